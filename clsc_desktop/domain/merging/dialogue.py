"""What a merge asks the planner, and what it tells them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from clsc_desktop.domain.questions import Question
from clsc_desktop.domain.text.parsing import name_form

YES, NO = "yes", "no"


class Asked(NamedTuple):
    question: Question  # Its `where` is the key for its answer.
    answer: str  # The one in force.
    is_open: bool  # Then that answer only stands in, so that there is something to show.


@dataclass
class Dialogue:
    answers: Mapping[str, str]
    takes_likeliest: bool  # For a question that has options and no answer.
    asked: list[Asked] = field(default_factory=list)
    answered: list[str] = field(default_factory=list)
    renamed: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # What is not possible, with its remedy.

    def ask(self, question: Question) -> str:
        """A question that is not urgent is an offer, and counts as declined until it is taken."""
        given = self._given(question)
        likeliest = question.options[0].value if question.options else None
        answer = likeliest if given is None and self.takes_likeliest else given
        is_open = answer is None or not question.admits(answer)
        if answer is None and not question.is_urgent:
            answer, is_open = NO, False
            if likeliest != NO:
                self.warnings.append(f"Taken as no: {question.as_problem().explain()}")
        elif answer is None or is_open:
            answer = likeliest or "1"
        elif question.is_urgent or {answer, likeliest} != {NO}:
            self.answered.append(f"{question.text} {dict(question.options).get(answer, answer)}")
        self.asked.append(Asked(question, answer, is_open))
        return answer

    def _given(self, question: Question) -> str | None:
        """In the option's own spelling."""
        values = {name_form(option.value): option.value for option in question.options}
        for key, answer in self.answers.items():
            if name_form(key) == name_form(question.where):
                return values.get(name_form(answer), answer)
        return None
