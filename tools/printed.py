"""The built site as one HTML page, laid out for paper."""

import base64
import io
import json
import posixpath
from html import escape
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup, Tag
from PIL import Image

from tools.book import Page, pages, settings, site_folder
from tools.site.search import article_of

STYLE = Path(__file__).with_name("print.css")
GAME_PICTURE = "../_static/game.png"  # drawn by tools.picture
SCREEN_ONLY = (
    "script, .headerlink, .toctree-wrapper, .db-slider :is(input, select), "
    ".db-page-bar span, .answer-box .db-key"
)

DOCUMENT = """<!DOCTYPE html>
<html lang="en-GB" data-theme="light"><meta charset="utf-8"><title>{title}</title>
<link rel="stylesheet" href="{site}/_static/pygments.css">
<style>{style} {heads} @page {{ size: {paper}; }}</style>
<script>MathJax = {{options: {{processHtmlClass: "math|output_area"}}}}</script>
<script src="{site}/_static/mathjax/tex-chtml.js"></script>
<header class="cover"><div class="title">{title}</div><div>{author}</div>
<p>{licence}</p>
<p>A figure that moves on the website is printed here at a few of its settings. The code that draws
the figures is left out; the website and the notebooks have it.
Solutions are at the back.</p></header>
<nav class="contents"><h1>Contents</h1>{contents}</nav>
{body}
</html>"""


def _anchor(name: str, fragment: str = "") -> str:
    """Return a name for a place that is unique in the whole book."""
    return name.replace("/", "-") + (f"--{fragment}" if fragment else "")


def _article(page: Page, names: set[str]) -> Tag:
    """Return a page's text, with its links pointing into the one document."""
    article = article_of(page.html.read_text(encoding="utf-8"))
    for fold in article.select("details.hide"):  # its code is left out, but not its figures
        for figure in fold.find_all("figure"):
            fold.insert_before(figure.extract())
        fold.extract()
    for slider in article.select(".db-slider"):
        _add_end_frames(slider)
    for still in article.select("[data-script='game/game.js'] img"):
        still["src"], still["alt"] = GAME_PICTURE, "The game: a depot's map, beside three rivals'."
    for element in article.select(SCREEN_ONLY):
        element.extract()
    for fold in article.select("details"):
        fold["open"] = ""
    for element in article.select("[id]"):
        element["id"] = _anchor(page.name, str(element["id"]))
    article["id"] = _anchor(page.name)
    for link in article.select("a[href]"):
        address = urlsplit(str(link["href"]))
        if not address.scheme:
            target = posixpath.join(posixpath.dirname(page.name), address.path)
            name = posixpath.normpath(target).removesuffix(".html") if address.path else page.name
            if name in names:
                link["href"] = "#" + _anchor(name, unquote(address.fragment))
            else:
                del link["href"]
    for image in article.select("img[src]"):
        image["src"] = _printable(str(image["src"]), page)
    return article


def _markup(text: str) -> Tag:
    return BeautifulSoup(text, "html.parser").select("*")[0]


def _add_end_frames(slider: Tag) -> None:
    """Under a slider's still, show the two ends of its first control."""
    for script in slider.select("script[data-positions]"):
        data = json.loads(str(script["data-positions"]))
        labels, name = data["labels"], slider.select("label span")[0].get_text()
        shown = [output.get_text() for output in slider.select("label output")]
        step = len(data["frames"]) // len(labels[0])
        offset = labels[1].index(shown[1]) if len(labels) > 1 else 0
        others = [i for i, label in enumerate(labels[0]) if label != shown[0]]
        cells = [
            f"<div>{escape(name)}: {escape(labels[0][i])}"
            f'<img src="{escape(data["frames"][i * step + offset]["src"])}"></div>'
            for i in sorted({others[0], others[-1]})
        ]
        slider.select("img")[0].insert_after(_markup(f'<div class="ends">{"".join(cells)}</div>'))


def _move_solutions(articles: list[Tag]) -> list[Tag]:
    """Take the solutions out of their chapters, and return a chapter of them, if there are any."""
    back = _markup('<article id="solutions"><h1>Solutions to the exercises</h1></article>')
    for article in articles:
        if solutions := article.select("div.solution"):
            back.append(_markup(f"<h2>{escape(_title(article))}</h2>"))
        for solution in solutions:
            exercise = solution.find_previous(class_="exercise")
            assert isinstance(exercise, Tag)
            name = exercise.select(".caption-number")[0].get_text().strip()
            link = '<a class="to-page" href="#{}">{} page <span>000</span></a>'
            exercise.append(_markup(link.format(solution["id"], "Solution on")))
            title = _markup(link.format(exercise["id"], f"{escape(name)},"))
            solution.select(".admonition-title")[0].clear()
            solution.select(".admonition-title")[0].append(title)
            back.append(solution.extract())
    return [back] if back.select("div.solution") else []


def _title(article: Tag) -> str:
    return article.select("h1", limit=1)[0].get_text()


def _running_heads(articles: list[Tag]) -> str:
    """Give each chapter a kind of page that has its title at the top, and return the styles."""
    rules = []
    for number, article in enumerate(articles):
        article["style"] = f"page: part{number}"
        title = "".join(c if c.isalnum() else f"\\{ord(c):06x}" for c in _title(article))
        rules.append(f'@page part{number} {{ @top-center {{ content: "{title}"; }} }}')
    return "\n".join(rules)


def _printable(address: str, page: Page) -> str:
    """Return a picture as JPEG: a PDF takes that as it is, and WebP only at many times the size."""
    if not address.startswith("data:"):
        return (page.html.parent / address).resolve().as_uri()
    if not address.startswith("data:image/webp"):
        return address
    file = io.BytesIO()
    picture = Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2])))
    picture.save(file, "JPEG", quality=88, subsampling=0)
    return "data:image/jpeg;base64," + base64.b64encode(file.getvalue()).decode()


def _contents(parts: list[str], articles: list[Tag]) -> str:
    lines, part = [], ""
    for caption, article in zip(parts, articles, strict=False):
        if caption != part:
            part = caption
            lines.append(f'<div class="part">{escape(part)}</div>')
        title = escape(_title(article))
        lines.append(f'<a href="#{article["id"]}"><span>{title}</span><span>0</span></a>')
    return "\n".join(lines)


def document(root: Path, paper: str) -> str:
    """Return the whole book as one HTML page, laid out for paper."""
    book, config = pages(root), settings(root)
    if missing := [page.html for page in book if not page.html.exists()]:
        raise FileNotFoundError(f"{missing[0]} is missing: build the site first, with make book")
    articles = [_article(page, {page.name for page in book}) for page in book]
    articles += _move_solutions(articles)
    return DOCUMENT.format(
        title=escape(config["title"]),
        author=escape(config["author"]),
        licence=config["html"]["extra_footer"],
        site=site_folder(root).as_uri(),
        style=STYLE.read_text(encoding="utf-8"),
        paper=paper,
        heads=_running_heads(articles),
        contents=_contents([*(page.part for page in book), book[-1].part], articles),
        body="\n".join(map(str, articles)),
    )
