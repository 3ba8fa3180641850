"""The site's search: an index of its prose, paragraph by paragraph, for `_static/search.js`.

Sphinx's own search knows only whole pages, ignores numbers, matches hidden code, and fetches each
page for its snippet, which a site opened from a folder may not do.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from bs4 import BeautifulSoup, Tag
from docutils import nodes
from sphinx.application import Sphinx

INDEX = "passages.js"
UNSEARCHED = (
    "script, style, pre, .headerlink, .toctree-wrapper, .solution, .db-table, .db-unsearched"
)
PASSAGES = "h1, h2, h3, p, tr, dt, figcaption, div.math"
TAG = re.compile(r"\\tag\{(\w+)\}")
CODE = re.compile(r"<pre><span></span>.*?</pre>", re.DOTALL)
COLOUR = re.compile(r'<span class="\w+">([^<]*)</span>')
SPHINX_SEARCH = re.compile(r'<script src="[./]*_static/(searchtools|language_data)\.js"></script>')


class Passage(NamedTuple):
    """A place that a search can lead to. One with a `name` comes first when that is asked for."""

    anchor: str
    heading: str
    text: str
    name: str = ""


def give_anchors(app: Sphinx, doctree: nodes.document, name: str) -> None:
    """Give an anchor to each paragraph and each defined term."""
    for number, paragraph in enumerate(doctree.findall(nodes.paragraph), 1):
        paragraph["ids"] = paragraph["ids"] or [f"p-{number}"]
    for term in doctree.findall(nodes.term):
        term["ids"] = term["ids"] or [nodes.make_id(f"term-{term.astext()}")]


def _text(element: Tag | None) -> str:
    return " ".join(element.get_text().split()) if element else ""


def _anchor(element: Tag) -> str:
    """Return the element's own anchor, or else the nearest before it that the page has once."""
    for each in (element, element.find("p", id=True)):
        if isinstance(each, Tag) and each.get("id"):
            return str(each["id"])
    earlier = element.find_previous(id=lambda name: name not in (None, "proof", "proof-content"))
    return str(earlier["id"]) if isinstance(earlier, Tag) else ""


def passages(article: Tag) -> Iterator[Passage]:
    """Yield the passages of a page's text, which is stripped of all but its prose on the way."""
    for element in article.select(UNSEARCHED):
        element.extract()
    for cell in article.select("td, th"):
        cell.append(" ")
    heading = ""
    for element in article.select(PASSAGES):
        if element.find_parent("tr"):
            continue
        anchor, text = _anchor(element), _text(element)
        if element.name in ("h1", "h2", "h3"):
            heading = text
            yield Passage(anchor, heading, _text(element.find_next("p")))
        elif element.name == "div":
            if tag := TAG.search(text):
                name, label = f"Equation {tag[1]}", f"equation-{tag[1]}"
                yield Passage(label if article.find(id=label) else anchor, name, text, name)
        elif number := element.select_one(".caption-number"):
            box = element.find_parent(id=True) or element
            yield Passage(_anchor(box), text, _text(element.find_next("p")), _text(number))
        elif element.name == "dt":
            if element.get("id"):
                heading = _text(element.select_one(".sig-name") or element)
                yield Passage(anchor, heading, _text(element.find_next("p")), heading)
        elif text and "admonition-title" not in element.get_attribute_list("class"):
            yield Passage(anchor, heading, text)


def uncoloured(markup: str) -> str:
    """Return a page without the tags that only colour its code, which are most of its tags."""
    return CODE.sub(lambda code: COLOUR.sub(r"\1", code[0]), markup)


def article_of(markup: str) -> Tag:
    """Return a built page's text, without parsing the menus round it."""
    start, end = markup.index('<article class="bd-article"'), markup.rindex("</article>")
    return BeautifulSoup(markup[start:end], "html.parser").select("article", limit=1)[0]


def write_index(site: Path, names: list[str]) -> None:
    """Index the pages of these names, and make the search page the only one that can search."""
    pages = []
    for name in names:
        file = site / f"{name}.html"
        markup = SPHINX_SEARCH.sub("", file.read_text(encoding="utf-8"))
        file.write_text(markup, encoding="utf-8")
        article = article_of(uncoloured(markup))
        found = list(passages(article))
        pages.append([f"{name}.html", _text(article.h1), found])
    index = json.dumps(pages, ensure_ascii=False, separators=(",", ":"))
    (site / INDEX).write_text(f"self.dispatchbookPassages = {index};\n", encoding="utf-8")
    page = site / "search.html"
    markup = page.read_text(encoding="utf-8").replace('"searchindex.js"', f'"{INDEX}"')
    page.write_text(markup.replace("_static/searchtools.js", "_static/search.js"), encoding="utf-8")


def _spare_sphinx_its_index(app: Sphinx, doctree: nodes.document) -> None:
    app.env.metadata[app.env.docname]["nosearch"] = ""


def _index_site(app: Sphinx, failure: Exception | None) -> None:
    if not failure and app.builder.name == "html":
        write_index(Path(app.outdir), sorted(app.env.found_docs))


def _set_maths_in_results(app: Sphinx, name: str, *_: object) -> None:
    if name == "search":
        app.add_js_file(None, body=f"window.MathJax = {json.dumps(app.config.mathjax3_config)}")
        app.add_js_file(app.config.mathjax_path, loading_method="defer")


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", _spare_sphinx_its_index)
    app.connect("doctree-resolved", give_anchors, priority=900)
    app.connect("html-page-context", _set_maths_in_results)
    app.connect("build-finished", _index_site)
