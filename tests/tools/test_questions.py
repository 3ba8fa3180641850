"""The format of guesses and answer boxes, their tie to the code, and their widget."""

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from tools.book import pages
from tools.numbering import names
from tools.questions import questions, unconfirmed
from tools.workbook import workbook

CHOICE = """:::{guess} How many?
:label: many

Think first.

- [ ] 40
  Too many, says [the front page](index.md),
  by far.
- [x] 4, as $2^2$
  Just so.
:::
"""

NUMBER = """:::{guess} How long?
:label: long
:answer: 6.4
:within: 0.5
:unit: minutes

- [low] Longer.
- [high] Shorter.
- [x] It adds up.
:::
"""


def test_a_choice_is_read_with_its_replies():
    (guess,) = questions(CHOICE)
    assert (guess.title, guess.setup, guess.answer) == ("How many?", "Think first.", "B")
    assert guess.choices == {"A": "40", "B": "4, as $2^2$"}
    assert guess.replies["A"].endswith("\nby far.") and guess.replies["B"] == "Just so."


@pytest.mark.parametrize(
    ("text", "need"),
    [
        (CHOICE.replace(":label: many\n", ""), "a title and a label"),
        (CHOICE.replace("[x]", "[ ]"), "one choice"),
        (CHOICE.replace("[ ]", "[x]"), "one choice"),
        (CHOICE.replace("  Just so.\n", ""), "a reply to each of A, B"),
        (CHOICE.replace("Just so.", "Just so.\n- [low] No."), "replies only to A, B"),
        (NUMBER.replace("- [low] Longer.\n", ""), "a reply to each"),
        (NUMBER.replace("6.4", "six"), "a number"),
        (NUMBER.replace(":within:", ":witin:"), "only the options"),
        (":::{answer} sum\n:answer: 3\n\nThe sum:\n:::", "hint"),
    ],
)
def test_a_faulty_question_says_what_it_needs(text, need):
    with pytest.raises(ValueError, match=f"needs .*{need}"):
        questions(text)


@pytest.mark.parametrize(
    ("text", "printed", "fault"),
    [
        (CHOICE, "many: 4", None),
        (CHOICE, "many: 40", "but the code gives '40'"),
        (CHOICE, "many: 5", "but the code gives '5'"),
        (NUMBER, "long: 6.43", None),
        (NUMBER, "long: 6.46", "says '6.4', but the code gives '6.46'"),
        (NUMBER.replace(":within: 0.5\n", ""), "long: 6.43", "but the code gives"),
        (NUMBER, "wide: 6.4", "no cell calls checks.answer('long'"),
        ("No question", "wide: 6.4", "answers no question"),
    ],
)
def test_the_written_answer_is_held_to_the_computed_one(text, printed, fault):
    output = new_output("stream", text=f"Answer to {printed}\n")
    faults = unconfirmed(
        new_notebook(cells=[new_markdown_cell(text), new_code_cell(outputs=[output])])
    )
    assert fault in faults[0] if fault else faults == []


@pytest.fixture
def asking(make_book):
    """Return the widgets of a reader's notebook: the choice, the number and the exercise's box."""
    page = pages(make_book(prose=f"# Title\n\n{CHOICE}\nBetween.\n\n{NUMBER}\nAfter."))[1]
    cells = workbook(page).cells
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    assert "- **B.** 4, as" in prose and "Between." in prose and "After." in prose
    assert not any(secret in prose for secret in ("Just so", "6.4", "six sevens", "[x]"))
    widgets = []
    for cell in cells:
        if "question" in cell.metadata.get("tags", []):
            assert cell.metadata.jupyter["source_hidden"]
            head, _, call = cell.source.partition("\n\n")
            exec(head, scope := {})
            widgets.append(eval(call, scope))
    return widgets


def said(widget):
    return widget.said.outputs[0]["data"]["text/markdown"]


def test_a_notebook_answers_a_wrong_choice_in_its_own_terms_and_only_once(asking):
    choice = asking[0]
    assert choice.said.outputs == ()
    choice.controls[0].click()
    assert said(choice).startswith("**Not quite. You said A. The answer is B.**")
    assert "Too many, says the front page" in said(choice) and "Just so." in said(choice)
    assert all(control.disabled for control in choice.controls)


@pytest.mark.parametrize(
    ("typed", "start"),
    [
        ("13/2", "**Right."),
        ("6,4", "**Right."),
        ("6,400", "**Too high."),
        ("5", "**Too low."),
        ("7", "**Too high."),
        *((bad, "That is not a number") for bad in ("", "1/0", "<b>6.4</b>", "nan")),
    ],
)
def test_a_notebook_takes_a_number(asking, typed, start):
    asking[1].field.value = typed
    asking[1].controls[1].click()
    assert said(asking[1]).startswith(start)
    assert ("6.4" in said(asking[1])) == start.startswith("**")


def test_a_notebooks_answer_box_gives_a_hint_and_another_try(asking):
    asking[2].give("41")
    assert "Add six sevens." in said(asking[2]) and "42" not in said(asking[2])
    asking[2].give("42")
    assert said(asking[2]).startswith("**Right.")


def test_a_reference_is_written_with_its_number(make_book):
    statement = ":::{{prf:proposition}} Title\n:label: {}\n\nTrue.\n:::\n\n"
    root = make_book(prose="# Title\n\n" + statement.format("one") + statement.format("two"))
    assert names(pages(root)) == {
        "one": "Proposition 1.1",
        "two": "Proposition 1.2",
        "product": "Exercise 1.1",
    }
