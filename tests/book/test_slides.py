"""The decks that the site carries, opened from their files in a browser with no network."""

import re
from dataclasses import dataclass

import pytest
from playwright.sync_api import expect

from tests.book.browsing import requests_outside
from tests.book.markup import parsed
from tools.slides.build import outline_file
from tools.slides.outline import read_outline

PROJECTOR = {"width": 1280, "height": 720}
MOST_WORDS = 60

SHOW = """async (place) => {
  Reveal.slide(place, 0, Infinity);
  await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
}"""

# A figure's smallest letters are 19 pixels high, so at 0.7 of its size they are over 13.
FAULTS = """() => {
  const slide = Reveal.getCurrentSlide();
  const room = slide.getBoundingClientRect();
  const faults = new Set();
  const inner = "svg *, mjx-container mjx-assistive-mml, mjx-assistive-mml *";
  for (const each of slide.querySelectorAll(`.sheet *:not(${inner})`)) {
    const box = each.getBoundingClientRect();
    if (!box.width) continue;
    const margins = [box.left - room.left, box.top - room.top];
    margins.push(room.right - box.right, room.bottom - box.bottom);
    if (Math.min(...margins) < 10) faults.add(`${each.tagName} leaves the slide`);
    const words = [...each.childNodes].some((node) => node.nodeType === 3 && node.data.trim());
    const size = parseFloat(getComputedStyle(each).fontSize) * each.currentCSSZoom;
    const least = each.closest("footer") ? 15 : each.closest(".db-exhibit") ? 16 : 20;
    if (words && size < least) faults.add(`${each.tagName} has words of ${size} pixels`);
  }
  const shrunk = parseFloat(slide.querySelector(".body")?.style.fontSize);
  if (shrunk < 28) faults.add(`the words had to shrink to ${shrunk} pixels`);
  for (const image of slide.querySelectorAll(".db-picture img")) {
    const scale = Math.min(image.width / image.naturalWidth, image.height / image.naturalHeight);
    if (!(scale >= 0.7)) faults.add(`a picture is at ${scale.toFixed(2)} of its size`);
  }
  return [...faults];
}"""

COLOURS = """() => [
  getComputedStyle(document.querySelector(".slide-number a")).color,
  getComputedStyle(Reveal.getCurrentSlide().querySelector(".sheet")).backgroundColor]"""


@dataclass
class Deck:
    tab: object
    errors: list
    outside: list

    def show(self, element):
        place = "each => Reveal.getIndices(each.closest('section')).h"
        self.tab.evaluate(SHOW, element.evaluate(place))


@pytest.fixture(scope="module")
def projector(browser, site):
    """One tab for all the decks, which then compiles their scripts once."""
    with browser.new_context(viewport=PROJECTOR, offline=True, reduced_motion="reduce") as context:
        outside = requests_outside(context, (site / "slides").as_uri())
        shown = Deck(tab := context.new_page(), [], outside)
        tab.set_default_timeout(60_000)
        tab.on("pageerror", lambda error: shown.errors.append(error.message))
        tab.on("console", lambda note: note.type == "error" and shown.errors.append(note.text))
        yield shown


@pytest.fixture(scope="module")
def deck(projector, site, chapter):
    projector.errors.clear()
    projector.outside.clear()
    projector.tab.goto((site / "slides" / f"{chapter.source.stem}.html").as_uri())
    projector.tab.wait_for_function("Reveal.isReady()")
    return projector


def test_the_outline_has_each_part_of_a_lecture_and_few_words(chapter):
    slides = read_outline(outline_file(chapter).read_text(encoding="utf-8"))
    kinds = [slide.kind for slide in slides]
    assert (kinds[0], kinds[-1]) == ("question", "decision")
    assert {"vote", "result", "proof", "check"} <= set(kinds)
    for slide in slides:
        words = " ".join(part for part in slide.body if isinstance(part, str)).split()
        assert len(words) <= MOST_WORDS, slide.headline


@pytest.fixture(scope="module")
def tour(deck):
    """Show each slide once, and return its faults and its colours, by its number."""
    seen = {}
    for place in range(deck.tab.evaluate("Reveal.getTotalSlides()")):
        deck.tab.evaluate(SHOW, place)
        seen[place + 1] = deck.tab.evaluate(FAULTS), deck.tab.evaluate(COLOURS)
    assert seen
    return seen


def test_every_slide_fits_a_projector_and_can_be_read(tour):
    assert {number: faults for number, (faults, _) in tour.items() if faults} == {}


def luminance(colour):
    """WCAG's relative luminance of a colour written as rgb(…)."""
    parts = [int(part) / 255 for part in re.findall(r"\d+", colour)[:3]]
    r, g, b = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parts)
    return 0.2126 * r + 0.7152 * g + 0.0722 * b


def test_every_slides_number_has_enough_contrast(tour):
    for number, (_, colours) in tour.items():
        dark, light = sorted(map(luminance, colours))
        assert (light + 0.05) / (dark + 0.05) >= 4.5, f"slide {number}"


def test_the_sliders_and_menus_change_their_pictures(deck):
    controls = deck.tab.locator(".db-slider :is(input, select)").all()
    assert controls or deck.tab.locator(".db-live").count()
    for control in controls:
        deck.show(control)
        picture, pictures = deck.tab.locator("section.present .db-slider img"), set()
        for key in ("Home", "End"):
            control.press(key)
            pictures.add(picture.evaluate("image => image.decode().then(() => image.src)"))
        assert len(pictures) == 2


def test_the_live_formulas_fill_their_frames_and_move(deck):
    for figure in deck.tab.locator(".db-live").all():
        deck.show(figure)
        result = figure.locator(".db-live-result").first
        before = result.inner_text()
        figure.locator("input").first.press("End")
        expect(result).not_to_have_text(before, use_inner_text=True)
        frame = figure.locator(".db-live-chart").first
        box, axis = frame.bounding_box(), frame.locator(".axis").first.bounding_box()
        assert axis["y"] + axis["height"] <= box["y"] + box["height"]


def test_the_check_is_one_that_ran(deck):
    assert deck.tab.locator("section.check .output .passed").count() > 0


def test_the_maths_is_set_and_no_markup_shows(deck):
    assert deck.tab.locator("[data-mjx-error], [data-mml-node=mtext][fill=red]").count() == 0
    words = deck.tab.evaluate("""() => {
      const copy = document.querySelector(".slides").cloneNode(true);
      for (const each of copy.querySelectorAll("script, style, pre, mjx-container")) each.remove();
      return copy.textContent;
    }""")
    assert [mark for mark in ("$", "\\", "**", "](", ":::", "{cite") if mark in words] == []


def test_nothing_fails_and_no_request_leaves_the_folder(deck):
    assert deck.outside == []
    assert deck.errors == []


def test_the_index_lists_the_deck(site, chapter):
    index = parsed(site / "slides/index.html")
    assert f"{chapter.source.stem}.html" in [link["href"] for link in index.select("nav a")]
