"""Small helpers for the sentences that users read."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache


def listed(items: Iterable[str], last: str = "and", most: int = 6) -> str:
    words = list(items)
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1} more"]
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def amount(number: float) -> str:
    """A quantity with no more digits than a sentence needs."""
    if abs(number) >= 1000:
        return f"{number:,.0f}"
    return f"{number:.4g}" if abs(number) >= 1 else f"{number:.3g}"


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Letters and digits only, in one case: the form in which headers and choices compare."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


def closest(word: str, candidates: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_lowercase = {candidate.casefold(): candidate for candidate in candidates}
    matches = difflib.get_close_matches(word.casefold(), by_lowercase, n=1, cutoff=cutoff)
    return by_lowercase[matches[0]] if matches else None


def did_you_mean(word: str, candidates: Iterable[str], otherwise: str) -> str:
    match = closest(word, candidates)
    return f'Did you mean "{match}"?' if match else otherwise


def percent(share: float) -> str:
    return f"{round(100 * share, 4):g} %"
