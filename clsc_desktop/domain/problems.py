"""What is wrong with the data, where, and what to do about it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from clsc_desktop.domain.tables.schema import TABLES


@dataclass(frozen=True)
class Place:
    """A table, a row of it (from 0), or one cell."""

    table: str
    row: int | None = None
    column: str | None = None


Locator: TypeAlias = Callable[[Place], str]


def column_letters(position: int) -> str:
    quotient, remainder = divmod(position, 26)
    return (column_letters(quotient - 1) if quotient else "") + chr(ord("A") + remainder)


def editor_address(place: Place) -> str:
    """A place as the window's tables and an exported workbook number it: the header is row 1."""
    if place.row is None:
        return place.table
    position = TABLES[place.table].index(place.column) if place.column else 0
    return f"{place.table}!{column_letters(position)}{place.row + 2}"


class Entry(NamedTuple):
    """A value for one cell. The row goes by its key, so it may have moved, or not exist yet."""

    table: str
    key: tuple[str | None, ...]
    column: str
    value: str | float | None


@dataclass(frozen=True)
class Fix:
    """An edit that mends a problem with one click. `editing.with_fix` makes it."""

    label: str  # Of its button and its undo step, such as "Set the lag to 0".
    entries: tuple[Entry, ...]


@dataclass(frozen=True)
class Problem:
    code: str
    message: str
    remedy: str = ""
    place: Place | None = None
    other_place: Place | None = None
    is_error: bool = True
    fix: Fix | None = None

    def explain(self, locate: Locator = editor_address) -> str:
        other = f"The other is at {locate(self.other_place)}." if self.other_place else ""
        return " ".join(filter(None, (self.message, other, self.remedy)))

    def describe(self, locate: Locator = editor_address) -> str:
        return (f"{locate(self.place)}: " if self.place else "") + self.explain(locate)


class InputError(Exception):
    """The input cannot be used; `problems` lists every reason."""

    def __init__(self, problems: Iterable[Problem], locate: Locator = editor_address) -> None:
        self.problems, self.locate = tuple(problems), locate
        super().__init__("\n".join(problem.describe(locate) for problem in self.problems))

    def __reduce__(self) -> tuple[type["InputError"], tuple[tuple[Problem, ...]]]:
        return type(self), (self.problems,)

    @classmethod
    def single(cls, code: str, message: str, remedy: str = "") -> "InputError":
        return cls([Problem(code, message, remedy)])


def errors_among(problems: Iterable[Problem]) -> list[Problem]:
    return [problem for problem in problems if problem.is_error]
