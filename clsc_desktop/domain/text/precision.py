"""Figures that are known only within a range, shown no more precisely than that."""

import math

from clsc_desktop.domain.text.wording import amount

_MOST_DIGITS = 3
_LARGE = {"billion": 1e9, "million": 1e6}


def rounded_to(number: float, doubt: float) -> float:
    """To the first power of ten that is not below the doubt. Its first two digits always stay."""
    if not (number and doubt):
        return number
    return round(number, -math.ceil(math.log10(min(doubt, _last_of(number, digits=2)))))


def roughly(number: float, least: float, most: float) -> str:
    """Such as "about 1.4 million", or "between 1.1 million and 1.6 million". All are above 0."""
    if most == math.inf:
        return f"at least {at_least(least)}"
    if most - least > _last_of(number, digits=2):
        return f"between {at_least(least)} and {at_most(most)}"
    shown = rounded_to(number, max(most - least, _last_of(number, _MOST_DIGITS)))
    is_exact = max(most - shown, shown - least) < 1e-4 * number
    return _in_words(shown) if is_exact else f"about {_in_words(shown)}"


def at_least(number: float) -> str:
    step = _last_of(number, digits=2)
    return _in_words(step * math.floor(number / step))


def at_most(number: float) -> str:
    step = _last_of(number, digits=2)
    return _in_words(step * math.ceil(number / step))


def _last_of(number: float, digits: int) -> float:
    """What the last of so many significant digits counts."""
    return float(10.0 ** (math.floor(math.log10(abs(number))) - digits + 1))


def _in_words(number: float) -> str:
    for word, size in _LARGE.items():
        if number >= size:
            return f"{number / size:.{_MOST_DIGITS}g} {word}"
    return amount(number)
