"""What a reader does on the built site: guess, answer, run a cell, and come back another day."""

import re
from urllib.parse import urlsplit

import nbformat
import pytest
from playwright.sync_api import expect

from dispatchbook.player.linking import link
from tests.book.browsing import READ_THROUGH
from tests.book.markup import parsed
from tools import kernels
from tools.book import code_cells, pages, tags
from tools.questions import questions
from tools.site.notebooks import element_id

PHONE = {"width": 390, "height": 800}


@pytest.fixture
def visit(browser, site):
    """Open pages from the folder, offline. An error, or a request to any host, fails the test."""
    contexts, faults = [], []

    def opened(page, fragment="", **options):
        contexts.append(browser.new_context(offline=True, reduced_motion="reduce", **options))
        tab = contexts[-1].new_page()
        tab.set_default_timeout(60_000)
        tab.on("pageerror", lambda error: faults.append(error.message))
        tab.on("request", lambda asked: urlsplit(asked.url).netloc and faults.append(asked.url))
        tab.goto(page.html.as_uri() + fragment)
        return tab

    yield opened
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def find(root):
    """Return the first page with a question of some kind, and that question."""

    def first(*, guess, choices):
        return next(
            (page, each)
            for page in pages(root)
            for each in questions(page.prose())
            if (each.is_guess, bool(each.choices)) == (guess, choices)
        )

    return first


def reach(tab, question):
    """Skip the guesses that hide a question, and return it."""
    box = tab.locator(f"#{element_id(question)}")
    while box.evaluate("box => Boolean(box.closest('.db-veil[hidden]'))"):
        tab.get_by_role("button", name="Skip", exact=True).first.click()
    return box


def veil(box):
    return box.locator("xpath=following-sibling::*[1]")


def test_every_guess_hides_something_and_every_box_has_its_solution(site, lesson):
    html = parsed(lesson.html)
    boxes = html.select(".guess, .answer-box")
    assert [box["id"] for box in boxes] == [*map(element_id, questions(lesson.prose()))]
    for box in boxes:
        after = box.find_next_sibling()
        assert after is not None and after.name != "section", box["id"]
        assert ("solution" in after.get("class", [])) == ("answer-box" in box["class"])


def test_a_wrong_choice_gets_its_own_reply_by_keyboard_and_is_remembered(visit, find):
    page, guess = find(guess=True, choices=True)
    wrong = next(letter for letter in guess.choices if letter != guess.answer)
    tab = visit(page)
    box, badge = reach(tab, guess), tab.locator("a.current .db-done")
    assert veil(box).bounding_box()["height"] == 0
    expect(box.locator(".db-reply:visible")).to_have_count(0)
    box.locator(f"button[data-letter={wrong}]").press("Enter")
    expect(box.locator(".db-verdict")).to_be_focused()
    for _ in range(2):
        expect(box).to_contain_text(f"Not quite. You said {wrong}. The answer is {guess.answer}.")
        shown = box.locator(".db-reply:visible").evaluate_all("all => all.map(e => e.dataset.to)")
        assert shown == [wrong, guess.answer]
        assert veil(box).bounding_box()["height"] > 0
        expect(badge).to_have_text(re.compile(r"^\d+/\d+$"))
        tab.reload()

    tab.evaluate("localStorage['dispatchbook.game.1.level'] = 2; localStorage.other = 1")
    tab.once("dialog", lambda dialog: dialog.accept())
    with tab.expect_navigation():
        tab.get_by_role("button", name="Forget my answers").click()
    expect(badge).to_be_empty()
    assert veil(box).bounding_box()["height"] == 0
    assert tab.evaluate("[localStorage['dispatchbook.game.1.level'], localStorage.other]") == [
        None,
        "1",
    ]


def test_a_number_is_guessed_on_a_phone_and_what_is_typed_stays_text(visit, find):
    page, guess = find(guess=True, choices=False)
    box = reach(visit(page, viewport=PHONE, has_touch=True), guess)
    box.locator("input").fill("<img src=x>")
    box.get_by_role("button", name="Guess").tap()
    expect(box).to_contain_text("“<img src=x>” is not a number")
    assert box.locator("img").count() == 0 and veil(box).bounding_box()["height"] == 0
    high = f"{float(guess.answer) + guess.within + 1:g}"
    box.locator("input").fill(high)
    box.get_by_role("button", name="Guess").tap()
    expect(box).to_contain_text(f"Too high. You said {high}")
    expect(box.locator("[data-to=high]")).to_be_visible()
    expect(box.locator("[data-to=low]")).to_be_hidden()
    assert veil(box).bounding_box()["height"] > 0


def test_a_typed_number_is_read_rightly_or_refused(open_html):
    tab = open_html(f"<script>self.read = {link('reader/question.js')}.toNumber</script>")
    right = {"3.5": 3.5, " 3,5 ": 3.5, "1,200": 1200, "0,125": 0.125, "7/2": 3.5, "40 %": 40}
    right |= {"−2": -2, ".5": 0.5, "1e3": 1000}
    for text, number in right.items():
        assert tab.evaluate("text => read(text)", text) == number, text
    for text in ("", "four", "3 4", "1/0", "1/2/3", "0x10", "1,2,3", "4 minutes", "Infinity"):
        assert tab.evaluate("text => Number.isNaN(read(text))", text), text


def test_an_answer_box_says_wrong_then_hints_then_offers_the_solution(visit, find):
    page, question = find(guess=False, choices=False)
    box = reach(visit(page), question)
    hint, offer = box.locator(".db-hint p"), box.get_by_role("button", name="Show the solution")
    expect(hint).to_be_hidden()
    expect(offer).to_be_hidden()
    box.locator("input").fill(str(float(question.answer) + question.within + 0.01))
    box.locator("input").press("Enter")
    expect(box.locator(".db-verdict.db-wrong")).to_contain_text("Try again")
    expect(hint).to_be_visible()
    offer.click()
    expect(veil(box)).not_to_have_class(re.compile("toggle-hidden"))
    box.locator("input").fill(question.answer)
    box.locator("input").press("Enter")
    expect(box.locator(".db-verdict.db-right")).to_contain_text(f"Right: {question.answer}")


def test_a_link_never_lands_on_hidden_text(visit, root):
    page = next(page for page in pages(root) if page.is_chapter)
    first = visit(page)
    for hidden in (".db-veil p[id]", ".solution p[id]"):
        name = first.locator(hidden).last.get_attribute("id")
        tab = visit(page, f"#{name}")
        expect(tab.locator(f"#{name}")).to_be_in_viewport()
        assert tab.evaluate(
            "!document.querySelector(':target').closest('[hidden], .toggle-hidden')"
        )


def test_a_link_to_what_has_moved_to_a_second_page_follows_it(visit, root):
    second = next(page for page in pages(root) if page.parent and page.labels())
    tab = visit(second.family()[0], f"#{second.labels()[0]}")
    tab.wait_for_url(f"{second.html.as_uri()}#{second.labels()[0]}")


def test_with_scripts_off_the_whole_text_shows(visit, find):
    page, guess = find(guess=True, choices=True)
    box = visit(page, java_script_enabled=False).locator(f"#{guess.label}")
    expect(box.locator(".db-reply:visible")).to_have_count(len(guess.choices))
    expect(box).to_contain_text(f"Answer: {guess.answer}.")
    expect(veil(box)).to_be_visible()


def cell_to_try(visit, root):
    tab = visit(next(page for page in pages(root) if page.is_chapter))
    tab.evaluate(READ_THROUGH)
    return tab, tab.locator(".try-it").first


def run(cell, code):
    cell.locator("textarea").fill(code)
    cell.locator("textarea").press("Control+Enter")
    cell.locator(".db-note:has-text('Ran in'), .db-fault:not(:empty)").wait_for()
    return cell.locator(".db-printed").text_content() + cell.locator(".db-fault").text_content()


def test_every_cell_to_try_prints_in_the_page_what_it_prints_in_the_notebook(visit, root):
    _, editor = cell_to_try(visit, root)
    for page in (page for page in pages(root) if page.number):
        html = parsed(page.html)
        ran = code_cells(nbformat.read(page.executed, as_version=4))
        wanted = [kernels.printed(cell) for cell in ran if "try-it" in tags(cell)]
        shown = [run(editor, code.text) for code in html.select(".try-it .cell_input pre")]
        assert shown == wanted and all(wanted), page.name


def test_a_cell_names_a_fault_can_be_stopped_and_keeps_its_code(visit, root):
    tab, cell = cell_to_try(visit, root)
    original = cell.locator("textarea").input_value()
    assert tab.locator("script[src*=python-runtime]").count() == 0
    assert run(cell, "print('<b>x</b>')\n1 / 0").startswith("<b>x</b>\nLine 2. ZeroDivisionError")
    cell.locator("textarea").fill("print('going')\nwhile True: pass")
    cell.get_by_role("button", name="Run").click()
    expect(cell.locator(".db-printed")).to_have_text("going")
    cell.get_by_role("button", name="Stop").click()
    expect(cell.locator(".db-fault")).to_have_text("Stopped.")
    assert run(cell, "print(6 * 7)") == "42\n"
    tab.reload()
    expect(cell.locator("textarea")).to_have_value("print(6 * 7)")
    cell.get_by_role("button", name="Reset").click()
    expect(cell.locator("textarea")).to_have_value(original)


def test_a_notebook_downloaded_from_a_folder_knows_that_folder(visit, site, root):
    tab = visit(next(page for page in pages(root) if page.is_chapter))
    with tab.expect_download() as download:
        tab.get_by_role("link", name="Download this notebook").click()
    notebook = nbformat.read(download.value.path(), as_version=4)
    nbformat.validate(notebook)
    assert f'\nSITE = "{site.as_uri()}/"\n' in notebook.cells[0].source
