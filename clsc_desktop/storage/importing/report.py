"""What an import read, what it skipped and why, and where each cell came from."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from clsc_desktop.domain.problems import InputError, Place, Problem, editor_address
from clsc_desktop.domain.text.calendar import looks_like_period
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.storage.importing.finding.layout import RawRow
from clsc_desktop.storage.importing.questions import About, Answers, Question
from clsc_desktop.storage.sheets.grid import Area

NO_FREIGHT_RATES = "The file has no freight rates. Fit the rates, on the page Today, finds them."

_MOST_HEADERS = 14


class SeenSheet(NamedTuple):
    sheet: str
    table: str  # What it was read as, or else what it came closest to.
    was_read: bool
    headers: dict[str, str]  # Each header's text, and the column that it is or is closest to.
    lacks: tuple[str, ...] = ()

    def __str__(self) -> str:
        headers = ", ".join(
            text if text == name else f"{text} → {name or '?'}"
            for text, name in [*self.headers.items()][:_MOST_HEADERS]
        )
        if self.was_read:
            return f'"{self.sheet}" is {self.table}' + (f": {headers}." if headers else ".")
        if not self.table:
            found = listed(self.headers) or "none"
            return f'"{self.sheet}" is like no table. Its headers: {found}.'
        lacks = f", but lacks {listed(self.lacks)}" if self.lacks else ""
        return f'"{self.sheet}" was not read. It is closest to {self.table}{lacks}: {headers}.'


@dataclass
class Report:
    read: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)  # Of the skipped, whole ranges of figures.
    warnings: list[str] = field(default_factory=list)  # Could change the plan: worth a look.
    assumed: list[str] = field(default_factory=list)
    errors: list[Problem] = field(default_factory=list)
    ambiguous: list[tuple[str, str]] = field(default_factory=list)  # Cell and text, such as 1.200.
    origins: dict[str, list[RawRow]] = field(default_factory=dict)
    sheets: list[SeenSheet] = field(default_factory=list)
    answers: Answers = ()
    questions: list[Question] = field(default_factory=list)  # Those still open.
    answered: dict[str, str] = field(default_factory=dict)  # A line for each, by its text.
    headers: dict[str, list[str]] = field(default_factory=dict)  # Of the table on each sheet.
    # For each kind of name: the IDs and other names, in their `plain_form`, and whose they are.
    aliases: dict[str, dict[str, set[str]]] = field(default_factory=dict)
    years: dict[str, int] = field(default_factory=dict)  # Of the periods whose names have none.
    # For a name that several sites have: what each is called now, and its city and IDs.
    namesakes: dict[str, dict[str, set[str]]] = field(default_factory=dict)
    choices: dict[Question, str] = field(default_factory=dict)  # Each with its answer or default.
    columns_used: set[tuple[str, Area, int]] = field(default_factory=set)  # By sheet and range.
    months_in_period: int = 0  # Where there is one period, and dates say how long it is.

    def choose(self, question: Question) -> str:
        """As `ask`, but the first option holds unless the user says otherwise."""
        labels = dict(question.options)
        given = [
            one for about, one in self.answers if about.casefold() == question.where.casefold()
        ]
        if given and given[-1] not in labels:
            message = f'"{given[-1]}" is no choice of {question.where} for this file.'
            raise InputError.single("bad_option", message, f"Answer {listed(labels, 'or')}.")
        answer = given[-1] if given else question.options[0].value
        if len(labels) > 1:
            self.choices[question] = answer
            self.assume(self.choice_line(question))
        return answer

    def choice_line(self, question: Question) -> str:
        return f"{question.text}: {dict(question.options)[self.choices[question]]}."

    def ask(self, question: Question) -> str:
        """The user's answer. Until there is one, the likeliest, so that a preview can be shown."""
        for about, answer in self.answers_to(question.where, question.text):
            if question.admits(answer):
                label = dict(question.options).get(answer, answer)
                self.answered[question.text] = line = f"{question.where}: {question.text} {label}"
                if not isinstance(about, About):
                    self._keep_scope(about, question)
                elif about.is_remembered:
                    self.assume(f"The answer to an earlier import was reused. {line}")
                return answer
        if all(question.text != other.text for other in self.questions):
            self.questions.append(question)
        return question.options[0].value if question.options else "1"

    def answers_to(self, where: str, text: str = "") -> list[tuple[str, str]]:
        return [
            (about, answer)
            for about, answer in self.answers
            if about.casefold() in (where.casefold(), text.casefold())
            if not (isinstance(about, About) and about.is_remembered)
            or about.scope == self._scope_of(where)
        ]

    def _scope_of(self, where: str) -> str:
        """Digits and periods change from one month's file to the next, and so do not count."""
        sheet = where.rpartition("!")[0] or where
        texts = (
            sheet,
            *(text for text in self.headers.get(sheet, ()) if not looks_like_period(text)),
        )
        return "|".join(re.sub(r"[\d\s._-]+", "", text.casefold()) for text in texts)

    def _keep_scope(self, about: str, question: Question) -> None:
        if about == question.text:
            scoped = About(about, self._scope_of(question.where))
            self.answers = [(scoped if old is about else old, one) for old, one in self.answers]

    def is_open(self, question: Question) -> bool:
        return question.text not in self.answered

    def warn(self, line: str) -> None:
        if line not in self.warnings:
            self.warnings.append(line)

    def assume(self, line: str) -> None:
        if line not in self.assumed:
            self.assumed.append(line)

    def note(self, line: str) -> None:
        if line not in self.read:
            self.read.append(line)

    def refuse(self, code: str, where: str, message: str, remedy: str) -> None:
        self.errors.append(Problem(code, f"{where}: {message}", remedy))

    def locate(self, place: Place) -> str:
        """A place in the tables as an address in the user's own file."""
        rows = self.origins.get(place.table)
        if not rows or (place.row or 0) >= len(rows):  # Such as a setting from a flag.
            return editor_address(place)
        if place.row is None:
            return rows[0].grid.name
        # A row without cells was in the network before the assistant added to it.
        return (
            rows[place.row].where(place.column) if rows[place.row].cells else editor_address(place)
        )

    def text(self) -> str:
        sections = {
            "Please check": self.warnings,
            "Assumed": self.assumed,
            "As you answered": list(self.answered.values()),
            "Skipped": self.skipped,
            "Read": self.read,
        }
        return "\n\n".join(
            "\n".join([f"{title}:", *(f"  {line}" for line in lines)])
            for title, lines in sections.items()
            if lines
        )
