"""The built website, in a real browser that can reach nothing else."""

import json
import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from tests.book.browsing import FORMULAS, NO_MOTION, READ_THROUGH, requests_outside
from tests.book.markup import parsed
from tools.book import code_cells, pages, repository, tags
from tools.numbering import names
from tools.printed import document
from tools.site.search import uncoloured
from tools.workbook import workbook

LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 375, "height": 700}
MEGABYTE = 1_000_000
SETTLED = "Promise.resolve(window.MathJax?.startup?.promise).then(() => document.fonts.ready)"

STATE = """(slider, image) => image.decode().then(() =>
  [slider.nextElementSibling.innerText, slider.ariaValueText, image.src, image.alt])"""


@dataclass
class Visit:
    """A tab that notes any error, and any request outside the site."""

    tab: object
    home: str
    errors: list = field(default_factory=list)
    sizes: dict = field(default_factory=dict)

    def __post_init__(self):
        self.tab.set_default_timeout(60_000)
        self.outside = requests_outside(self.tab.context, self.home)
        self.tab.on("pageerror", lambda error: self.errors.append(error.message))
        self.tab.on("console", lambda note: note.type == "error" and self.errors.append(note.text))
        self.tab.on("response", lambda reply: reply.status < 400 or self.errors.append(reply.url))
        self.tab.on("response", self._weigh)

    def open(self, path):
        self.outside.clear()
        self.errors, self.sizes = [], {}
        self.tab.goto(self.home + path)
        self.tab.evaluate(f"{SETTLED}.then(() => 0)")
        return self.tab

    def _weigh(self, reply):
        self.sizes[reply.url] = int(reply.headers.get("content-length", 0))


@pytest.fixture(scope="module")
def window(browser, address):
    """One tab for all the pages, which then compiles their scripts once."""
    with browser.new_context(viewport=LAPTOP, reduced_motion="reduce") as context:
        context.add_init_script(NO_MOTION)
        yield Visit(context.new_page(), address)


@pytest.fixture(scope="module")
def just_opened(window, page):
    """The page before a reader has brought out the rest of it."""
    window.tab.goto("about:blank")
    resized(window.tab, LAPTOP)
    return window.open(f"{page.name}.html")


@pytest.fixture(scope="module")
def visit(window, just_opened):
    tab = resized(just_opened, LAPTOP)
    tab.evaluate(READ_THROUGH)
    tab.evaluate("setAllMaths()")
    return window


def resized(tab, size):
    if tab.viewport_size != size:
        tab.set_viewport_size(size)
    return tab


@pytest.fixture
def tab(visit):
    return resized(visit.tab, LAPTOP)


@pytest.fixture
def phone(visit):
    return resized(visit.tab, PHONE)


@cache
def anchors(file):
    return {element["id"] for element in parsed(file).select("[id]")}


def draws(kind, page):
    """Return whether the page's code, when the build ran it, drew a slider with such a control."""
    ran = json.loads(page.executed.read_bytes()) if page.executed.exists() else {"cells": []}
    outputs = (output for cell in ran["cells"] for output in cell.get("outputs", []))
    shown = ("".join(output.get("data", {}).get("text/html", "")) for output in outputs)
    return any("db-slider" in html and f"<{kind} " in html for html in shown)


with_a_slider = pytest.mark.only(where=cache(partial(draws, "input")))
with_a_menu = pytest.mark.only(where=partial(draws, "select"))


def sliders(tab, kind="input"):
    """Yield each control of a kind with its picture. There must be one.

    They are handles, since a locator would search the whole page again at every step.
    """
    assert tab.locator(f".db-slider {kind}").count() > 0
    for box in tab.query_selector_all(".db-slider"):
        box.evaluate("box => box.closest('.toggle-hidden')?.querySelector('button').click()")
        for control in box.query_selector_all(kind):
            (picture,) = box.query_selector_all("img")
            yield control, picture
        box.evaluate("box => box.closest('.solution')?.querySelector('button').click()")


def showing(picture):
    """Return what a picture shows, once the browser has been able to decode it."""
    return hash(picture.evaluate("image => image.decode().then(() => image.src)"))


@pytest.mark.parametrize("kind", ["input", "select"])
def test_the_book_has_sliders_and_menus_for_these_tests_to_move(site, root, kind):
    assert any(draws(kind, page) for page in pages(root))


def test_no_slider_is_missing_from_its_page(site, notebook):
    code = "\n".join(cell.source for cell in code_cells(notebook.notebook()))
    calls = len(re.findall(r"^slider\(", code, re.MULTILINE))
    assert len(parsed(notebook.html).select(".db-slider")) >= max(calls, notebook.is_chapter)
    for kind in ("input", "select"):
        assert bool(parsed(notebook.html).select(f".db-slider {kind}")) == draws(kind, notebook)


# These two restyle all that has been brought out, so they are the first to look at a page.
def test_captions_have_no_light_box_behind_them_in_the_dark_theme(just_opened):
    in_the_dark = """all => {
      document.documentElement.dataset.theme = "dark";
      const colours = all.map(box => getComputedStyle(box).backgroundColor);
      document.documentElement.dataset.theme = "light";
      return colours;
    }"""
    behind = just_opened.locator(".text_html:has(figcaption)").evaluate_all(in_the_dark)
    assert set(behind) <= {"rgba(0, 0, 0, 0)"}


def test_the_menu_opens_on_a_phone(just_opened, root):
    phone = resized(just_opened, PHONE)
    links = phone.locator("nav.bd-docs-nav a.reference")
    expect(links.first).not_to_be_in_viewport()
    phone.locator("button.primary-toggle:visible").click()
    expect(links.first).to_be_in_viewport()
    assert links.count() == len(pages(root))
    phone.keyboard.press("Escape")
    expect(links.first).not_to_be_in_viewport()


@with_a_slider
def test_every_slider_changes_its_picture_by_mouse(tab):
    for control, picture in sliders(tab):
        control.click(position={"x": 2, "y": 10})
        assert control.input_value() == "0"
        seen, box, last = {showing(picture)}, control.bounding_box(), control.get_attribute("max")
        tab.mouse.down()
        for share in (0.5, 1):
            tab.mouse.move(box["x"] + share * box["width"] - 2, box["y"] + 10, steps=2)
            seen.add(showing(picture))
        tab.mouse.up()
        assert control.input_value() == last
        assert len(seen) > 1
        control.fill(control.get_attribute("value"))


@with_a_slider
def test_every_slider_changes_its_picture_by_keyboard(tab, page):
    for control, picture in sliders(tab):
        seen, described, last = {}, set(), int(control.get_attribute("max"))
        control.focus()
        for key in ["Home", *["ArrowRight"] * last]:
            tab.keyboard.press(key)
            label, spoken, source, description = control.evaluate(STATE, picture)
            seen[label] = hash(source)
            described.add(description)
            assert spoken == label
        assert len(described) > 1, "the description does not follow the slider"
        assert len(seen) == last + 1, "two positions have one label"
        assert len(set(seen.values())) > 1
        assert tab.url.endswith(f"{page.name}.html"), "an arrow key turned the page"
        control.fill(control.get_attribute("value"))


@with_a_menu
def test_every_menu_changes_its_picture(tab):
    for menu, picture in sliders(tab, "select"):
        first, seen = menu.input_value(), set()
        for index in range(len(menu.query_selector_all("option"))):
            menu.select_option(index=index)
            seen.add((showing(picture), picture.get_attribute("alt")))
        assert all(len(set(each)) > 1 for each in zip(*seen, strict=True))
        menu.select_option(first)


def test_maths_renders(tab):
    article = tab.locator("article.bd-article")
    assert article.locator("mjx-merror").all_text_contents() == []
    # MathJax shows a command that it does not know in red, and carries on.
    assert article.locator("mjx-assistive-mml [mathcolor=red]").all_text_contents() == []
    assert article.locator(".math:not(:has(mjx-container))").all_text_contents() == []


@pytest.mark.only(where=lambda page: page.number)
def test_a_lesson_shows_a_picture_early_and_reaches_its_exercises_in_one_sitting(tab):
    screens = "all => all.map(box => (box.getBoundingClientRect().top + scrollY) / innerHeight)"
    unhidden = ".db-figure:not(.db-table, .db-veil *, details *, .solution *)"
    pictures = tab.locator(unhidden).evaluate_all(screens)
    ends = tab.locator("#exercises, .prev-next-footer").evaluate_all(screens)
    assert pictures[0] <= 2.85 and ends[0] <= 18, (pictures[:1], ends)


def test_a_fold_with_nothing_under_it_says_what_it_holds(site, page):
    for cell in parsed(page.html).select("div.cell:has(> details.hide)"):
        if not cell.select(":scope > .cell_output"):
            assert "Show the code" not in cell.summary.text, cell.pre.text[:80]


def test_every_released_anchor_still_leads_somewhere(site, root):
    book = {page.source.stem: page for page in pages(root)}
    for line in Path(__file__).with_name("released_anchors.txt").read_text().splitlines():
        name, *released = line.split()
        present = set().union(*(anchors(page.html) for page in book[name].family()))
        assert set(released) <= present, name


def test_propositions_and_exercises_have_the_same_numbers_in_every_copy(site, page):
    for label, name in names([page]).items():
        assert parsed(page.html).select_one(f"#{label} .caption-number").text.strip() == name


def test_a_lesson_gives_its_reading_time_and_links_to_running_it_and_its_slides(site, page):
    bars = [bar.text for bar in parsed(page.html).select(".db-page-bar")]
    wanted = r"About [1-5]?[05] minutes · Run this book · Download this notebook · Slides"
    assert [bool(re.fullmatch(wanted, bar)) for bar in bars] == [True] * bool(page.number)


def test_theorems_keep_the_papers_numbers(site, page):
    shown = [title.text.strip() for title in parsed(page.html).select(".theorem .caption-number")]
    numbers = re.findall(r"^:enumerator: *(\S+)", page.prose(), re.MULTILINE)
    assert shown == [f"Theorem {number}" for number in numbers]


def test_no_markup_shows_as_text(site, page):
    article = parsed(page.html).select_one("article.bd-article")
    code = article.select("pre, code, script, .math, .text_latex")
    exempt = {id(text) for element in code for text in element.strings}
    prose = "".join(text for text in article.strings if id(text) not in exempt)
    raw = r"(?::::|\$\$|\$\S*[\\_^]|\]\(|\{(?:cite|prf|ref)|\([\w-]+\)=).{0,30}"
    assert re.findall(raw, prose) == []


def test_solutions_are_folded_with_their_code_and_open_on_a_click(tab, page):
    solutions = tab.query_selector_all("div.solution")
    assert len(solutions) == page.prose().count("{solution}")
    assert tab.locator(".tag_solution:not(.solution .tag_solution)").count() == 0
    height = "box => box.lastElementChild.getBoundingClientRect().height"
    folded = f"all => all.map(box => box.matches('.toggle-hidden') && ({height})(box) === 0)"
    silent = tab.locator("div.solution:not(:has(.cell_output))")
    assert silent.count() == 0, "a solution's code shows nothing"
    assert all(tab.evaluate(folded, solutions))
    for solution in solutions:
        solution.query_selector(".admonition-title").click()
        assert solution.evaluate(height) > 0
        tab.mouse.down()
        tab.mouse.up()
    assert all(tab.evaluate(folded, solutions))


# This test and the next leave the page unfolded, so they are the last to look at it.
def test_the_page_fits_a_phone(phone):
    unfold = "boxes => boxes.forEach(box => box.querySelector('button').click())"
    phone.locator("div.solution").evaluate_all(unfold)
    phone.wait_for_function(
        "document.documentElement.scrollWidth <= document.documentElement.clientWidth",
        timeout=10_000,
    )
    for control in phone.locator(".db-slider input").all():
        assert control.bounding_box()["width"] > PHONE["width"] / 2
    starts = "all => all.map(maths => maths.getBoundingClientRect().left)"
    assert min(phone.locator("div.math > mjx-container").evaluate_all(starts), default=0) >= 0


@pytest.fixture(scope="module")
def scrolling(site, root):
    """The formulas found so far to scroll, by page, and how many the whole book may have."""
    return Counter(), sum(len(displayed(page)) for page in pages(root)) / 10


def displayed(page):
    return parsed(page.html).article.find_all("div", class_="math")


def test_at_most_a_tenth_of_the_books_formulas_scroll_and_those_say_so(visit, page, scrolling):
    found = resized(visit.tab, PHONE | {"width": 390}).evaluate(FORMULAS)
    assert len(found) == len(displayed(page))
    assert all(each["cue"] == each["scrolls"] for each in found)
    assert all(0 < each["room"] <= 390 and each["size"] >= 11.5 for each in found)
    so_far, allowed = scrolling
    so_far[page.name] = sum(each["scrolls"] for each in found)
    assert allowed and so_far.total() <= allowed, +so_far


def test_no_request_leaves_the_site_and_nothing_fails(visit):
    assert visit.outside == []
    assert visit.errors == []


def test_a_request_to_elsewhere_would_be_stopped_and_noticed(browser, address):
    elsewhere = address.replace("127.0.0.1", "localhost")  # the same server, by another name
    with browser.new_context() as context:
        opened = Visit(context.new_page(), address)
        fetch = "url => fetch(url, { mode: 'no-cors' }).then(() => true, () => false)"
        tab = opened.open("search.html")
        assert [tab.evaluate(fetch, url) for url in (address, elsewhere)] == [True, False]
        assert opened.outside == [elsewhere]


def test_every_link_and_anchor_exists(site, page):
    broken = []
    for element in parsed(page.html).select("[href], [src]"):
        link = urlsplit(element.get("href", element.get("src")))
        if link.scheme:
            continue
        file = (page.html.parent / unquote(link.path)).resolve() if link.path else page.html
        there = file.is_file() and file.resolve().is_relative_to(site.resolve())
        if not there or (link.fragment and unquote(link.fragment) not in anchors(file)):
            broken.append(link.geturl())
    assert broken == []


def test_all_that_the_page_loads_is_under_three_megabytes(visit):
    weighed = {urlsplit(url).path.rpartition(".")[2] for url, size in visit.sizes.items() if size}
    assert {"html", "css", "js", "woff2"} <= weighed
    assert sum(visit.sizes.values()) < 3 * MEGABYTE


def test_every_picture_is_described(site, page):
    pictures = parsed(page.html).select("article.bd-article img")
    assert all(len(picture.get("alt", "").split()) > 3 for picture in pictures)


def test_the_page_names_no_folder_of_the_machine_that_built_it(site, page, root):
    assert f"{root}/" not in page.html.read_text(encoding="utf-8")


def test_launch_buttons_need_an_address(site, page, root):
    shown = bool(parsed(page.html).select(".dropdown-launch-buttons"))
    assert shown == (bool(repository(root)) and page.is_notebook)


def test_the_download_has_the_code_and_no_markup_of_sphinx(site, page):
    link = parsed(page.html).select_one("a.btn-download-source-button")["href"]
    text = (page.html.parent / link).read_text(encoding="utf-8")
    assert re.findall(r":::.*|\{(?:cite|prf:|ref\}).*", text) == []
    if page.is_notebook:
        cells = code_cells(nbformat.reads(text, as_version=4))
        wanted = code_cells(workbook(page))
        assert [cell.id for cell in cells] == ["install", *(cell.id for cell in wanted)]
        for cell, original in zip(cells[1:], wanted, strict=True):
            assert cell.source == original.source or "question" in tags(cell)
        shown = [
            title.text.strip() for title in parsed(page.html).select(".exercise .caption-number")
        ]
        assert re.findall(r"\*\*(Exercise [\d.]+) \(", text) == shown


def test_the_front_door_leads_to_the_first_page(browser, address, root):
    with browser.new_context() as context:
        tab = context.new_page()
        tab.goto(address)
        tab.wait_for_url(f"{address}{pages(root)[0].name}.html")


def test_one_click_on_the_running_depot_starts_the_game_and_python_runs_offline(browser, site):
    with browser.new_context(offline=True, viewport=LAPTOP) as context:
        opened = Visit(context.new_page(), f"{site.as_uri()}/")
        tab = opened.open("chapters/index.html")
        total = tab.locator(".db-figures b").last
        expect(total).not_to_have_text(total.inner_text(), timeout=60_000)
        tab.get_by_role("link", name="Be the dispatcher").and_(tab.locator(".db-invite")).click()
        expect(tab.locator(".db-prices")).to_be_in_viewport()
        tab.keyboard.press("Space")
        tab.get_by_role("button", name=re.compile(r"Send \d")).click()
        expect(tab.locator(".db-game .db-load")).to_have_count(1)
        assert tab.locator("script[src*=python-runtime]").count() == 0
        tab.get_by_role("button", name="Write a rule").click()
        tab.get_by_role("button", name="Watch it drive").click()
        tab.get_by_role("button", name="Skip to the result").click()
        expect(tab.locator(".db-game .db-headline").last).to_have_text("Skill, or luck?")
        assert (opened.errors, opened.outside) == ([], [])


def test_the_printed_book_has_a_picture_for_all_that_moves(site, root):
    printed = BeautifulSoup(uncoloured(document(root, "A4")), "html.parser")
    pictures = [figure.img["src"] for figure in printed.select(".db-exhibit")]
    assert (site / "_static" / "game.png").resolve().as_uri() in pictures
    assert (site / "_static" / "game.png").is_file()
    assert printed.select(".db-exhibit script") == []
    on_site = sum(len(parsed(page.html).select("article figure")) for page in pages(root))
    assert len(printed.select("figure")) == on_site


def test_search_finds_a_chapter(browser, address):
    with browser.new_context() as context:
        opened = Visit(context.new_page(), address)
        results = opened.open("search.html?q=cycle").locator("#search-results")
        expect(results).to_contain_text("one cycle is enough", timeout=60_000)
        assert opened.outside == []


def test_sliders_and_maths_work_from_a_folder_with_no_server(browser, site, root):
    chapter = next(page for page in pages(root) if page.is_chapter)
    with browser.new_context(offline=True) as context:
        tab = Visit(context.new_page(), f"{site.as_uri()}/").open(f"{chapter.name}.html")
        tab.evaluate(READ_THROUGH)
        control, picture = next(sliders(tab))
        control.press("Home")
        first = showing(picture)
        control.press("End")
        assert showing(picture) != first
        (formula := tab.locator("article .math:visible").first).scroll_into_view_if_needed()
        expect(formula.locator("mjx-container")).to_be_attached(timeout=60_000)
