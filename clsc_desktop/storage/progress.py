"""How a long import says where it is, and is cancelled."""

from collections.abc import Callable
from typing import TypeAlias

# Takes what is being done, and the share of it that is done. It cancels by raising Cancelled.
Teller: TypeAlias = Callable[[str, float | None], None]


class Cancelled(BaseException):
    """Not an Exception, which a reader would take for a damaged file."""


def tell_nobody(_: str, __: float | None) -> None:
    pass
