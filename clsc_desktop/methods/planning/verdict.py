"""Decides whether a plan counts as proved."""

import math
from dataclasses import replace

from clsc_desktop.analysis.reporting.advice import doubts_on_least_costs
from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.optimization.search.answers import Answer
from clsc_desktop.optimization.search.proofs import is_refuted

REFUTED = (
    "The solver's proof failed its own check, so this plan is not proved. The plan itself keeps "
    "every rule, and its figures are right."
)


def judged(result: Result, answer: Answer, sense: float) -> Result:
    """With its bound and status. `sense` is −1 where a lower score is better."""
    assert result.score is not None
    score = sense * result.score
    if answer.is_refuted or is_refuted(answer.bound, score, result.least_size):
        return replace(result, status=Status.FEASIBLE, bound=None, notes=(REFUTED,))
    bound = max(answer.bound, score)  # They differ that way by rounding alone.
    result = replace(result, bound=sense * bound if math.isfinite(bound) else None)
    doubts = tuple(doubts_on_least_costs(result))
    is_proved = result.gap is not None and result.gap <= result.options.gap + 1e-7
    status = Status.OPTIMAL if is_proved and not doubts else Status.FEASIBLE
    return replace(result, status=status, notes=doubts)
