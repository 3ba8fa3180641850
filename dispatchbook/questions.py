"""The book's guesses and answer boxes, in a notebook."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import ipywidgets

from dispatchbook._saving import Saveable


def ask(
    answer: str,
    *,
    choices: str = "",
    within: float = 0,
    unit: str = "",
    replies: Mapping[str, str] | None = None,
    hint: str = "",
) -> "Asking":
    """Return the buttons, or the box for a number, with which a reader answers a question.

    :param answer: the right letter, or the number as it should be shown.
    :param choices: the letters to choose from. With none, the answer is a number.
    :param within: how far off a number may be.
    :param replies: Markdown, under a choice's letter or under "low", "high" and "right".
    :param hint: Markdown that follows a wrong answer, which may then be changed. Without a hint
        the question is a guess: it is answered once, and then the answer is shown.
    """
    return Asking(answer, choices, within, unit, replies or {}, hint)


class Asking(Saveable, ipywidgets.VBox):
    """One question's controls, above what is said to the reader."""

    def __init__(
        self,
        answer: str,
        choices: str,
        within: float,
        unit: str,
        replies: Mapping[str, str],
        hint: str,
    ) -> None:
        self._answer, self._within, self._unit = answer, within, unit
        self._choices, self._replies, self._hint = choices, replies, hint
        if choices:
            self.controls = [self._button(letter, letter) for letter in choices]
        else:
            self.field = ipywidgets.Text(placeholder=unit or "a number", layout={"width": "11em"})
            self.controls = [self.field, self._button("Check" if hint else "Guess", None)]
        if not hint:
            self.controls.append(self._button("Skip", ""))
        self.said = ipywidgets.Output()
        row = ipywidgets.HBox(self.controls, layout={"flex_flow": "row wrap"})
        super().__init__([row, self.said])

    def _button(self, words: str, given: str | None) -> Any:
        button = ipywidgets.Button(description=words, layout={"width": "6em"})
        button.on_click(lambda _: self.give(self.field.value or "?" if given is None else given))
        return button

    def give(self, given: str) -> None:
        """Take a letter or a typed number, or "" to skip, and reply."""
        try:
            mine = given if self._choices or not given else self._side(given)
        except (ValueError, ZeroDivisionError):
            self._say("That is not a number. Type one such as 12, 0.75 or 3/4.")
            return
        right = self._answer if self._choices else "right"
        verdict = {right: "Right.", "": "", "low": "Too low.", "high": "Too high."}
        if self._hint and mine != right:
            self._say("**Not yet.**", self._replies.get(mine, ""), f"*Hint.* {self._hint}")
            return
        stated = f"The answer is {self._answer} {self._unit}".rstrip()
        said = f"You said {given.strip()}." if given else ""
        headline = f"{verdict.get(mine, 'Not quite.')} {said} {stated}.".strip()
        keys = dict.fromkeys([mine, right])
        self._say(f"**{headline}**", *(self._replies.get(key, "") for key in keys))
        for control in self.controls:
            control.disabled = True

    def _side(self, typed: str) -> str:
        text = typed.strip().removesuffix("%").replace("−", "-").strip()
        grouped = re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", text)  # as on the website
        error = Fraction(text.replace(",", "" if grouped else ".")) - Fraction(self._answer)
        return "right" if abs(error) <= self._within + 1e-9 else "low" if error < 0 else "high"

    def _say(self, *paragraphs: str) -> None:
        text = "\n\n".join(filter(None, paragraphs))
        data = {"text/markdown": text, "text/plain": text}
        self.said.outputs = ({"output_type": "display_data", "data": data, "metadata": {}},)

    def still(self) -> str:
        return "<p><i>Run this cell to answer.</i></p>"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        view = self.get_view_spec()
        return {"application/vnd.jupyter.widget-view+json": view, "text/plain": "Run to answer."}
