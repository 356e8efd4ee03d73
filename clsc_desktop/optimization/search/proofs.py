"""Holds every bound against the plans that are known. The audit checks plans; this, bounds."""

import logging

_TOLERANCE = 1e-6  # As a share of the score. An LP keeps its rows to about a tenth of that.
log = logging.getLogger(__name__)


def is_refuted(bound: float, score: float, least_size: float) -> bool:
    """Whether a plan with this score beats the bound. That is a fault, and so it is logged.

    More is better in both. Scores below `least_size` get the tolerance of that size.
    """
    if score - bound <= _TOLERANCE * max(abs(score), least_size):
        return False
    log.error("A plan with the score %r beats the bound %r, so the proof is void.", score, bound)
    return True
