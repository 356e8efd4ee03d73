"""How cautiously a plan reads the ranges."""

import re
from typing import TypeAlias

# From 0 to 1; or beyond that "worst", or "worst:0.9" for so much of the way to it.
Confidence: TypeAlias = float | str | None
WORST_CASE = "worst"


def toward_the_worst(share: float) -> str:
    return WORST_CASE if share == 1 else f"{WORST_CASE}:{share:g}"


def strain_of(confidence: Confidence) -> float | None:
    """How far it goes from the likely figures to the worst. None for an ordinary confidence."""
    match = re.fullmatch(rf"{WORST_CASE}(?::(0?\.\d+))?", str(confidence))
    return float(match[1] or 1) if match else None


def is_valid(confidence: Confidence) -> bool:
    if isinstance(confidence, int | float):
        return 0 <= confidence <= 1
    return confidence is None or strain_of(confidence) is not None


def title_of(confidence: Confidence) -> str:
    if (strain := strain_of(confidence)) is None:
        return f"Confidence {confidence:g}"
    return "Worst case" if strain == 1 else f"{100 * strain:g} % of the worst case"


def in_words(confidence: Confidence) -> str:
    """Completes "Planned"."""
    title = title_of(confidence).lower()
    if strain_of(confidence) is None:
        return f"at {title}"
    return f"for the {title}" if confidence == WORST_CASE else f"for {title}"
