"""Rewrite what the theme has built, so that a page does less before it can be read."""

import re
from pathlib import Path

from sphinx.application import Sphinx

# The theme loads its icons twice, as a font and as a script, and only one page searches.
ICON_SCRIPT = re.compile(r'<script defer src="[./]*_static/scripts/fontawesome\.js[^"]*"></script>')
SEARCH_INDEX = re.compile(r'<script src="[./]*searchindex\.js"></script>')

# Left as "auto", the theme would be settled after the page is drawn, and all of it drawn again.
LATE_THEME = 'localStorage.getItem("theme") || "auto"'
EARLY_THEME = (
    'document.documentElement.dataset.mode.replace("auto", '
    'matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light")'
)

# Below a page's opening, `nearby.js` starts an exhibit when it nears the window.
EXHIBIT = re.compile(r'(<figure class="db-figure db-exhibit".*?<script)>', re.DOTALL)

# To find the boxes that scroll, the theme lays out all that is folded or out of sight, and does so
# again whenever a formula is set. `nearby.js` looks at each box when it is shown.
THEME_SCRIPT = "_static/scripts/pydata-sphinx-theme.js"
SCAN = re.compile(r',"complete"===document\.readyState\?(\w+)\(\):[\w.]+\("load",\1\)')


def lighten(app: Sphinx, failure: Exception | None) -> None:
    if failure or app.builder.name != "html":
        return
    for file in Path(app.outdir).rglob("*.html"):
        text = ICON_SCRIPT.sub("", file.read_text(encoding="utf-8"))
        if file.name != "search.html":
            text = SEARCH_INDEX.sub("", text)
        if LATE_THEME in text:  # a page of the theme's, and not a deck of slides
            top, heading, rest = text.replace(LATE_THEME, EARLY_THEME).partition("<h2>")
            text = top + heading + EXHIBIT.sub(r'\1 type="db-waiting">', rest)
        file.write_text(text, encoding="utf-8")
    script = Path(app.outdir, THEME_SCRIPT)
    script.write_text(SCAN.sub("", script.read_text(encoding="utf-8")), encoding="utf-8")
