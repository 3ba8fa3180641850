"""Formulas, figures and search, on a phone, with the site opened from its folder."""

import json
import re
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from tests.book.browsing import READ_THROUGH
from tests.book.markup import parsed
from tools.book import pages
from tools.site.speed import THEME_SCRIPT

PHONE = {"viewport": {"width": 390, "height": 800}, "has_touch": True, "is_mobile": True}
FRAMES = "async () => { for (let i = 0; i < 6; i++) await new Promise(requestAnimationFrame); }"


@pytest.fixture
def go(browser, site):
    with browser.new_context(offline=True, **PHONE) as context:
        tab, errors = context.new_page(), []
        tab.set_default_timeout(60_000)
        tab.on("pageerror", lambda error: errors.append(error.message))

        def opened(path):
            tab.goto(f"{site.as_uri()}/{path}")
            return tab

        yield opened
        assert errors == []


def hits(go, query):
    return go(f"search.html?q={quote(query)}").locator("ul.search > li")


def test_a_formula_is_set_when_it_comes_into_view_and_not_before(go):
    formulas = go("chapters/notation.html").locator("article .math")
    expect(formulas.first.locator("mjx-container")).to_be_attached(timeout=60_000)
    assert formulas.last.locator("mjx-container").count() == 0
    formulas.last.scroll_into_view_if_needed()
    expect(formulas.last.locator("mjx-container")).to_be_attached(timeout=60_000)


def test_an_exhibit_starts_when_it_comes_into_view_and_not_before(go):
    exhibit = go("chapters/01-trade-off.html").locator(".db-exhibit")
    assert exhibit.locator("canvas").count() == 0
    exhibit.scroll_into_view_if_needed()
    expect(exhibit.locator("canvas").first).to_be_visible(timeout=60_000)


def test_a_link_within_the_page_lands_on_its_heading_past_sections_not_yet_laid_out(go):
    tab = go("chapters/19-fleet.html")
    tab.add_style_tag(content="* { overflow-anchor: none }")  # as in WebKit
    sections = tab.locator("section > section > h2")
    assert not sections.last.evaluate("h => h.checkVisibility({ contentVisibilityAuto: true })")
    # Each heading in turn, upwards, so that what is just above it has not been shown.
    for heading in reversed(sections.all()[:-2]):
        heading.evaluate("h => h.querySelector('a').click()")
        tab.evaluate(FRAMES)
        assert 0 <= heading.bounding_box()["y"] < 200


def test_a_change_in_one_place_does_not_restyle_the_whole_page(go, browser):
    tab = go("chapters/02-deterministic.html")
    tab.evaluate(READ_THROUGH)
    tab.evaluate("setAllMaths()")
    tab.evaluate(FRAMES)
    browser.start_tracing(page=tab, categories=["devtools.timeline"])
    tab.locator(".db-live-foot").first.evaluate("box => [box.append(new Image()), box.clientWidth]")
    events = json.loads(browser.stop_tracing())["traceEvents"]
    styled = [each["args"]["elementCount"] for each in events if each["name"] == "UpdateLayoutTree"]
    assert 0 < max(styled) < tab.locator("article *").count() / 20


def test_the_keyboard_reaches_code_that_scrolls_once_it_is_unfolded(go, site):
    assert "scrollWidth" in (script := (site / THEME_SCRIPT).read_text(encoding="utf-8"))
    assert '"load"' not in script, "the theme's own search for such boxes is back"
    fold = go("chapters/03-renewal.html").locator("details.hide:not(.db-veil *)").first
    fold.locator("summary").click()
    assert fold.locator("pre").first.evaluate("code => code.scrollWidth > code.clientWidth")
    expect(fold.locator("pre").first).to_have_attribute("tabindex", "0")


def test_the_dark_theme_is_chosen_before_the_page_is_drawn(go):
    tab = go("chapters/run.html")
    tab.emulate_media(color_scheme="dark")
    tab.add_init_script(
        "document.addEventListener('readystatechange', "
        "() => { self.early ??= document.documentElement.dataset.theme })"
    )
    assert go("chapters/glossary.html").evaluate("early") == "dark"


def test_a_link_into_a_fold_opens_it_and_its_maths_is_set(go, root):
    folded = ".solution p[id]:has(.math)"
    page, place = next((p, each) for p in pages(root) for each in parsed(p.html).select(folded))
    tab = go(f"{page.name}.html#{place['id']}")
    expect(tab.locator(":target mjx-container").first).to_be_in_viewport(timeout=60_000)


@pytest.mark.parametrize("query", ["Equation 12", "eq. (22)", "theorem 1"])
def test_a_hit_stays_in_view_while_the_maths_around_it_is_set(go, query):
    link = hits(go, query).locator("> a").first
    tab = link.page
    # WebKit does not hold a page still by itself.
    tab.add_init_script(
        "addEventListener('DOMContentLoaded', () => document.body.style.overflowAnchor = 'none')"
    )
    link.tap()
    tab.wait_for_selector("article mjx-container", state="attached")
    tab.evaluate("setAllMaths()")
    assert 0 <= tab.evaluate("document.querySelector(':target').getBoundingClientRect().top") < 200


def test_every_numbered_result_and_term_comes_first_and_leads_to_itself(go, root):
    wanted = {}
    for page in pages(root):
        text = parsed(page.html)
        for number in re.findall(r"\\tag\{(\d+)\}", text.article.get_text()):
            wanted[f"Equation {number}"] = f"{page.name}.html#equation-{number}"
        for box in text.select("div.theorem, div.proposition"):
            if re.search(r"\d", name := box.select_one(".caption-number").text.strip()):
                wanted[name] = f"{page.name}.html#{box['id']}"
        for term in text.select("article dt") if page.source.stem == "glossary" else []:
            wanted[term.text] = f"{page.name}.html#{term['id']}"
    assert {"Equation 12", "Theorem 1", "Batch"} <= set(wanted)
    first = go("search.html").evaluate(
        "all => all.map(name => searchBook(name).hits[0]).map(hit => `${hit.page}#${hit.anchor}`)",
        list(wanted),
    )
    assert dict(zip(wanted, first, strict=True)) == wanted


def test_snippets_are_prose_with_their_maths_set(go):
    found = hits(go, "transforms")
    expect(found.locator("mjx-container").first).to_be_attached(timeout=60_000)
    snippets = found.locator(".context").all_text_contents()
    assert len(snippets) > 3 and all(snippets)
    assert "transform" in found.locator(".context b").first.inner_text().lower()
    assert [text for text in snippets if re.search(r"^import |from \w+ import", text)] == []
    assert hits(go, "import matplotlib pyplot plt").count() == 0


def test_one_word_that_the_book_lacks_does_not_empty_a_search(go):
    assert "Laplace" in hits(go, "Laplace transform zzz").first.text_content()


def test_a_query_stays_text_and_clear_of_the_magnifier(go):
    tab = go(f"search.html?q={quote(query := '<img src=x> zzz')}")
    expect(tab.locator(".search-summary")).to_contain_text(query)
    form = tab.locator(".bd-search-container form")
    glass, field = form.locator("i").bounding_box(), form.locator("input").bounding_box()
    assert glass["x"] + glass["width"] <= field["x"]


def test_a_figure_enlarges_at_a_tap_or_by_keyboard(go):
    tab = go("chapters/03-renewal.html")
    picture, large = tab.locator(".db-picture:visible").first, tab.locator("dialog[open] img")
    picture.locator("img").tap()
    assert large.get_attribute("src") == picture.locator("img").get_attribute("src")
    assert large.bounding_box()["width"] > 2 * picture.bounding_box()["width"]
    tab.get_by_role("dialog").get_by_role("button", name="Close").tap()
    expect(large).to_have_count(0)
    picture.get_by_role("button").press("Enter")
    tab.keyboard.press("ArrowRight")
    tab.wait_for_function("document.querySelector('dialog[open] div').scrollLeft > 0")
    tab.keyboard.press("Escape")
    expect(picture.get_by_role("button")).to_be_focused()
