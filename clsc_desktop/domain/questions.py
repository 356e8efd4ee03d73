"""A question to the planner, where the data allows more than one reading."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from clsc_desktop.domain.problems import Problem
from clsc_desktop.domain.text.wording import listed


class Option(NamedTuple):
    value: str
    label: str


@dataclass(frozen=True)
class Question:
    """The first option is the likeliest. With none, the answer is a number above 0."""

    where: str
    text: str  # Without the cell, so that it is the same in next month's file.
    options: tuple[Option, ...]
    edit: str  # What settles it in the file itself.
    table: str  # The one that shows the answer's effect.
    is_urgent: bool = True  # Or else a command can go on, and has its own flag for it.
    takes_text: bool = False  # With no options, the answer is any text instead.

    def admits(self, answer: str) -> bool:
        if self.options:
            return any(option.value == answer for option in self.options)
        if self.takes_text:
            return bool(answer.strip())
        try:
            return 0 < float(answer) < math.inf
        except ValueError:
            return False

    def as_problem(self) -> Problem:
        if self.options:
            first, *others = self.options
            rest = listed((_explained(option) for option in others), "or", most=12)
            flag = f'--answer "{self.where}={first.value}" ({first.label}), or instead {rest}'
        else:
            flag = f'--answer "{self.where}={"TEXT" if self.takes_text else "NUMBER"}"'
        return Problem("question", f"{self.where}: {self.text}", f"{self.edit} Or add {flag}.")


def _explained(option: Option) -> str:
    is_plain = option.value.replace("_", " ").casefold() in option.label.casefold()
    return f'"{option.value}"' if is_plain else f'"{option.value}" ({option.label})'
