"""Rewrite what the theme has built, so that a page does less before it can be read."""

import json
import re
from pathlib import Path

from sphinx.application import Sphinx

# Left as "auto", the theme would be settled after the page is drawn, and all of it drawn again.
LATE_THEME = 'localStorage.getItem("theme") || "auto"'
EARLY_THEME = (
    'document.documentElement.dataset.mode.replace("auto", '
    'matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light")'
)

# `nearby.js` starts an exhibit when it nears the window, unless it opens a page that is no lesson.
OPENING = re.compile(r'(<p class="db-page-bar|</a></h2>)')
EXHIBIT = re.compile(r'(<figure class="db-figure db-exhibit".*?<script)>', re.DOTALL)

# To find the boxes that scroll, the theme lays out all that is folded or out of sight, and does so
# again whenever a formula is set. `nearby.js` looks at each box when it is shown.
THEME_SCRIPT = "_static/scripts/pydata-sphinx-theme.js"
SCAN = re.compile(r',"complete"===document\.readyState\?(\w+)\(\):[\w.]+\("load",\1\)')

# MathJax's own bundle spends a third of its start on a menu. This one has its other parts.
MATHJAX = "mathjax/book.js"
PARTS = ("core", "input/tex", "output/chtml", "output/chtml/fonts/tex", "a11y/assistive-mml")


def lighten(app: Sphinx, failure: Exception | None) -> None:
    if failure or app.builder.format != "html":
        return
    for file in Path(app.outdir).rglob("*.html"):
        text = file.read_text(encoding="utf-8")
        if LATE_THEME in text:  # a page that the theme has just written, and not a deck of slides
            top, *rest = OPENING.split(text.replace(LATE_THEME, EARLY_THEME), maxsplit=1)
            text = top + EXHIBIT.sub(r'\1 type="db-waiting">', "".join(rest))
            file.write_text(text, encoding="utf-8")
    script = Path(app.outdir, THEME_SCRIPT)
    script.write_text(SCAN.sub("", script.read_text(encoding="utf-8")), encoding="utf-8")
    bundle = Path(app.outdir, "_static", MATHJAX)
    texts = [(bundle.parent / f"{name}.js").read_text("utf-8") for name in ("startup", *PARTS)]
    texts.insert(1, f"MathJax.loader.preLoad(...{json.dumps(PARTS)})")
    bundle.write_text(";\n".join(texts), encoding="utf-8")
