"""The plans along one lever, and what they come to."""

from dataclasses import dataclass, replace
from itertools import pairwise

from clsc_desktop.analysis.headlines import total_label
from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.domain.levers import OPEN_COUNT, Situation, counted_in, levers_of
from clsc_desktop.domain.tables import Tables
from clsc_desktop.domain.wording import amount, listed

# How much a point tells. One that was stopped or ran out of time may tell nothing.
_WORTH = {Status.NO_PLAN: 0, Status.FEASIBLE: 1, Status.OPTIMAL: 2, Status.INFEASIBLE: 2}


@dataclass(frozen=True)
class Curve:
    """A sweep of one lever. None stands for a point that was not solved."""

    lever: str
    label: str
    values: tuple[float, ...]
    results: tuple[Result | None, ...]
    base: str = ""  # The signature of the plan that it starts from.
    keeps_sites: bool = False

    @property
    def title(self) -> str:
        return f"{self.label}, with the sites kept" if self.keeps_sites else self.label

    @property
    def answers(self) -> list[tuple[float, Result]]:
        """The points that have a plan, or are known to have none."""
        points = zip(self.values, self.results, strict=True)
        return [(value, one) for value, one in points if one and _WORTH[one.status]]

    def over(self, earlier: "Curve | None") -> "Curve":
        """What to keep of this run and the last. A stopped run never costs a finished point."""
        if earlier is None:
            return self
        if (earlier.base, earlier.values) != (self.base, self.values):
            return self if len(self.answers) >= min(2, len(earlier.answers)) else earlier
        pairs = zip(self.results, earlier.results, strict=True)
        return replace(self, results=tuple(better_of(new, old) for new, old in pairs))

    def staleness(self, plan: Result, tables: Tables) -> str:
        """Why it does not belong to this plan and these tables, if it does not."""
        confidences = {None, *(result.options.confidence for _, result in self.answers)}
        fingerprints = tuple(tables.at(one).payoff_fingerprint for one in confidences)
        if self.base in ("", plan.signature):
            if plan.tables.hold_for(tables):
                return ""
        elif self.base.startswith(fingerprints):
            return "This sweep starts from an earlier plan, and not from the present one."
        return "This sweep was solved on other data than the tables hold now."

    def value_in(self, plan: Result) -> float | None:
        """Where the plan that it starts from stands on it."""
        options = replace(plan.options, weights=plan.weights)
        lever = levers_of(plan.network, Situation(plan.tables, options)).get(self.lever)
        value = lever.start if lever else None
        if lever and self.lever.startswith(OPEN_COUNT):
            value = counted_in(plan.decided, plan.network, lever)
        return value if value is not None and self.values[0] <= value <= self.values[-1] else None

    def verdict(self) -> str:
        """The cost at its ends, and where the sites change."""
        solved = [(amount(value), one) for value, one in self.answers if one.plan]
        sentences = []
        if len(solved) > 1:
            sentences = [_cost_along(solved), self._sites_along(solved)]
        if none := [amount(value) for value, one in self.answers if one.plan is None]:
            sites = " with these sites" if self.keeps_sites else ""
            sentences.append(f"There is no plan{sites} at {listed(none, 'or', most=4)}.")
        if (missing := len(self.values) - len(self.answers)) and self.answers:
            sentences.append(f"Of its {len(self.values)} points, {missing} remain unsolved.")
        return " ".join(sentences)

    def _sites_along(self, solved: list[tuple[str, Result]]) -> str:
        if self.lever.startswith(OPEN_COUNT):
            count, best = min(solved, key=lambda point: point[1].audited.chains_money)
            return f"It is lowest with {count}, at {best.network.money(best.audited.chains_money)}."
        steps = pairwise(solved)
        turns = [at for (_, a), (at, b) in steps if {*a.decided.open} != {*b.decided.open}]
        if turns:
            return f"The sites change at {listed(turns, most=4)}."
        return "The sites are kept." if self.keeps_sites else "The sites stay the same."


def better_of(new: Result | None, old: Result | None) -> Result | None:
    """Of two answers to one question, the new one, unless it tells less."""
    if new is None or old is None:
        return new or old
    if _WORTH[new.status] != _WORTH[old.status]:
        return max(new, old, key=lambda result: _WORTH[result.status])
    is_further_off = old.gap is not None and (new.gap is None or new.gap > old.gap)
    return old if new.status is Status.FEASIBLE and is_further_off else new


def _cost_along(solved: list[tuple[str, Result]]) -> str:
    (low, first), (high, last) = solved[0], solved[-1]
    start, end = (first.network.money(one.audited.chains_money) for one in (first, last))
    label = total_label(first.network).lower()
    return f"From {low} to {high}, the {label} goes from {start} to {end}."
