"""What an import cannot settle by itself."""

from collections.abc import Collection
from typing import TypeAlias

from clsc_desktop.domain.questions import Option, Question

__all__ = ["SKIP", "About", "Answers", "Option", "Question"]

# Pairs of a question's cell or text, and its answer. One cell can raise two questions.
Answers: TypeAlias = Collection[tuple[str, str]]
SKIP = "skip"


class About(str):
    """A question's text, with the sheet and the headers that it was answered for."""

    scope: str
    is_remembered: bool  # From an earlier import. Then it holds for that scope alone.

    def __new__(cls, text: str, scope: str = "", is_remembered: bool = False) -> "About":
        about = super().__new__(cls, text)
        about.scope, about.is_remembered = scope, is_remembered
        return about
