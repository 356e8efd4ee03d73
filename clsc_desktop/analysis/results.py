"""The record of one solve. Outcome, plan and gap are three separate facts."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import NamedTuple

from clsc_desktop.analysis.compromise.satisfaction import (
    Gaps,
    PayoffTable,
    Span,
    floors_of,
    unproved_among,
)
from clsc_desktop.analysis.figures import Figures
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.plan import Plan
from clsc_desktop.domain.problems import Problem
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.domain.tradeoff import AGREEMENT, CO2
from clsc_desktop.domain.variation.uncertainty import has_ranges

SATISFACTION_TOLERANCE = 1e-6
# The reasons that blame a promise, and not the network.
DELTA_TOO_HIGH, PREMIUM_TOO_LOW, PROMISE_BROKEN = _PROMISES = (
    "delta_too_high", "premium_too_low", "promise_broken",
)  # fmt: skip
SITES_FALL_SHORT = "sites_fall_short"  # The reason why the sites of another plan will not do.


class Status(StrEnum):
    OPTIMAL = "optimal"  # Proved within the gap.
    FEASIBLE = "feasible"  # The best plan found before the time limit or Stop.
    INFEASIBLE = "infeasible"
    NO_PLAN = "no_plan"  # None found in time; one may exist.


class Payment(NamedTuple):
    payer: str
    receiver: str
    amount: float


@dataclass(frozen=True)
class Result:
    """A plan, if there is one, with the audit's figures and all that is needed to repeat it."""

    status: Status
    tables: Tables = field(repr=False)
    options: Options
    weights: Mapping[str, float] = field(default_factory=dict)
    scale: Mapping[str, Span] = field(default_factory=dict)
    floors: Mapping[str, float] = field(default_factory=dict)
    payoff: PayoffTable | None = field(default=None, repr=False)
    plan: Plan | None = field(default=None, repr=False)
    figures: Figures | None = field(default=None, repr=False)
    score: float | None = None
    bound: float | None = None
    seconds: float = 0.0
    reasons: tuple[Problem, ...] = ()  # Why there is no plan, or only the nearest one.
    notes: tuple[str, ...] = ()
    highest_delta: float | None = None  # Given when δ asks for too much.
    is_preview: bool = False
    least_costs: Mapping[str, float] = field(default_factory=dict)  # Each chain's, where known.
    least_premium: float | None = None  # Given when `max_premium` is too tight.
    payments: tuple[Payment, ...] = ()  # Of a deal or an agreement, beside the plan's own money.
    reserves: tuple[str, ...] = ()  # Sites that are open against the risk, and for no other reason.
    # Under a confidence: the chains' cost with the same sites, and the likely figures.
    cost_as_forecast: float | None = None
    least_cost_gaps: Gaps = field(default_factory=dict)  # Where `max_premium` rests on them.
    keeps_sites: bool = False  # Its sites were those of another plan, and were not chosen anew.
    least_revenues: Mapping[str, float] = field(default_factory=dict)  # In the plans of least cost.
    resolved: Network | None = field(default=None, repr=False, compare=False)  # Of `tables`.

    @classmethod
    def draft(cls, network: Network, options: Options) -> "Result":
        """With nothing in it yet."""
        return cls(Status.FEASIBLE, network.tables, options, resolved=network)

    def __getstate__(self) -> dict[str, object]:
        """The network is far larger than its tables, so another process makes its own."""
        return {**self.__dict__, "resolved": None}

    @property
    def network(self) -> Network:
        if self.resolved and self.resolved.tables is self.tables:
            return self.resolved
        return resolve(self.tables)

    @property
    def decided(self) -> Plan:
        """The plan, where the caller knows that there is one."""
        assert self.plan is not None
        return self.plan

    @property
    def audited(self) -> Figures:
        assert self.figures is not None
        return self.figures

    @property
    def signature(self) -> str:
        """Equal for two results that answer the same question."""
        ends = [float(end) for span in self.scale.values() for end in (span.best, span.worst)]
        weights = list(map(float, self.weights.values()))
        question = f"{self.tables.payoff_fingerprint} {self.options.describe()} {weights} {ends}"
        return f"{question} kept" if self.keeps_sites else question

    @property
    def gap(self) -> float | None:
        if self.score is None or self.bound is None:
            return None
        distance = abs(self.bound - self.score)
        if self.options.is_compromise or not distance:
            return distance
        return distance / max(abs(self.score), self.least_size)

    @property
    def least_size(self) -> float:
        """What a gap is a share of, where the score itself is smaller."""
        tradeoff = self.options.tradeoff
        is_money = not (self.options.is_compromise or (tradeoff and tradeoff.first == CO2))
        return self.network.magnitudes.money if is_money else 1.0

    @property
    def has_cost_limits(self) -> bool:
        """Whether `max_premium` can hold this plan back. A lone chain pays its least anyway."""
        network, options = self.network, self.options
        if network.settings.max_premium is None or not options.keeps_cost_limits:
            return False
        first, *others = network.actors.values()
        return bool(others or options.tradeoff) or not first.counts_plain_money

    @property
    def unproved_least_costs(self) -> dict[str, float | None]:
        """Those that the cost limits rest on, each with its gap if it has one."""
        if self.is_preview or not self.has_cost_limits:
            return {}
        return unproved_among(self.least_cost_gaps, self.options.gap)

    @property
    def satisfaction(self) -> dict[str, float]:
        """μ, uncapped, of each actor that has a scale."""
        if self.figures is None:
            return {}
        accounts = self.figures.accounts
        return {
            name: 0.0 if self._is_let_down(name) else span.satisfaction(accounts[name].objective)
            for name, span in self.scale.items()
        }

    def _is_let_down(self, name: str) -> bool:
        """An actor with no conflict has 1 only in a plan that holds it at its worst or better."""
        span = self.scale[name]
        if not span.is_held or self.is_preview:
            return False
        network = self.network
        miss = network.actors[name].sense * (span.worst - self.audited.accounts[name].objective)
        return miss > 2 * max(self.options.gap, 1e-6) * network.magnitudes.size_of(span.worst)

    @property
    def broken_promises(self) -> list[str]:
        """The actors below their floor or their worst, as a what-if may leave them."""
        if self.figures is None or not self.options.is_compromise:
            return []
        broken = []
        for name, span in self.scale.items():
            objective = self.figures.accounts[name].objective
            promised = span.promised(self.floors[name])
            size = max(abs(span.best - span.worst), self.network.magnitudes.size_of(promised))
            slack = SATISFACTION_TOLERANCE * size
            if self.network.actors[name].sense * (promised - objective) > slack:
                broken.append(name)
        return broken

    @property
    def has_conflict(self) -> bool:
        """Whether satisfaction says anything here."""
        return any(not span.is_held for span in self.scale.values())

    @property
    def blames_promises(self) -> bool:
        """Whether the network has a plan, but none that keeps every floor, worst and limit."""
        return any(reason.code in _PROMISES for reason in self.reasons)

    @property
    def is_nearest(self) -> bool:
        """Whether the plan is only the one that misses the promises least."""
        return self.plan is not None and self.blames_promises

    @property
    def money_after_payments(self) -> dict[str, float]:
        money = {name: account.money for name, account in self.audited.accounts.items()}
        for payer, receiver, amount in self.payments:
            money[payer] -= self.network.actors[payer].sense * amount
            money[receiver] += self.network.actors[receiver].sense * amount
        return money

    def money_label(self, actor: str) -> str:
        label = self.network.actors[actor].money_label
        return f"{label}, before payments" if self.payments else label

    @property
    def likely_cost(self) -> float | None:
        """The chains' cost, on the one basis that plans at different confidences share."""
        if self.figures and (self.tables.confidence is None or not has_ranges(self.tables)):
            return self.figures.chains_money
        return self.cost_as_forecast

    @property
    def may_improve(self) -> bool:
        """Whether more time could give a better plan, or the proof."""
        is_final = self.plan is not None and not self.is_preview and not self.is_nearest
        return is_final and self.status is Status.FEASIBLE and not self.reserves

    @property
    def is_as_shipped(self) -> bool:
        """Whether it is the baseline, which is to be looked at and is nobody's plan."""
        return self.tables.allowances is not None

    def describe(self) -> str:
        """The method. For a lone company, all of them come to the same."""
        method = self.options.describe()
        counts_more_than_cost = self.options.tradeoff or self.tables[schema.PRIORITIES]
        if len(self.network.actors) == 1 and not counts_more_than_cost:
            earns = self.figures and self.figures.chains_revenue and self.figures.chains_money < 0
            method = f"{'Highest profit' if earns else 'Least cost'}{self.options.caution}"
        if self.reserves:
            return f"{method}, with a reserve"
        return f"{method}, with the sites kept" if self.keeps_sites else method

    @property
    def quality(self) -> str:
        if self.status is Status.INFEASIBLE:
            if self.blames_promises:
                return "No plan keeps every promise"
            return "No plan exists with these sites" if self.keeps_sites else "No plan exists"
        if self.is_nearest:
            return "A promise cannot be kept: this is the nearest plan"
        if self.plan is None:
            return "No plan found in time"
        if self.is_preview:
            return "Preview, with the open sites kept"
        if self.reserves:
            return f"With {listed(self.reserves)} in reserve, so not the best for the forecast"
        if self.status is Status.OPTIMAL:
            proved = f"Proved within the gap of {self.options.gap:g}"
            return f"{proved}, for these sites" if self.keeps_sites else proved
        if self.unproved_least_costs:
            return "Not proved: the cost limit may be too loose"
        return "Best found so far" + ("" if self.gap is None else f", gap {self.gap:.2g}")


@dataclass(frozen=True)
class Baseline:
    """What a plan's money is measured against: each actor's own best, and the cheapest plan."""

    own_best: Mapping[str, float]
    cheapest: float | None  # The chains' least total.
    fingerprint: str  # The pay-off fingerprint of the tables that it was solved on.
    today: float | None = None  # A lone company's least cost with its existing sites.
    today_falls_short: bool = False  # With those, there is no plan.
    revenues: Mapping[str, float] = field(default_factory=dict)  # In the chains' own best plans.
    as_shipped: float | None = None  # The chains' cost with History's shipments held fixed.
    demand_differs: bool = False  # From what History has delivered.
    shipped_revenue: float | None = None  # What `as_shipped` is net of.
    sales_differ: bool = False  # Demand is worth notably more or less than History's deliveries.
    shipped_notes: tuple[str, ...] = ()  # On the limits that gave way, and the changes of stock.


def floors_at(result: Result, delta: float) -> dict[str, float]:
    """What its method would promise with another δ."""
    return floors_of(result.network, replace(result.options, delta=delta), result.weights)


def own_bests(result: Result, baseline: Baseline | None) -> dict[str, float]:
    """Each actor's best money, as far as it is known. An agreement is measured otherwise."""
    if result.options.method == AGREEMENT:
        return {}
    return {**(baseline.own_best if baseline else {}), **result.least_costs}
