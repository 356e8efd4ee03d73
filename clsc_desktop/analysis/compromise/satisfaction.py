"""The satisfaction scale, and each method's floors and score."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, TypeAlias

from clsc_desktop.analysis.compromise.fuzzy_ahp import partner_weights
from clsc_desktop.analysis.figures import Account
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.records import Actor, Goal
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.plan import Plan
from clsc_desktop.domain.tables.schema import INCOME
from clsc_desktop.domain.tables.tables import Tables

# The chains' cost limits are themselves exact only to the gap, and a partner's best magnifies
# that. So within `max_premium` it counts as proved at this many times the gap.
LIMITED_GAPS = 5


@dataclass(frozen=True)
class Span:
    """One actor's scale, from the objective that gives μ = 0 to the one that gives 1."""

    best: float
    worst: float
    is_aspiration: bool = False  # `best` is from Goals, so a score counts μ only up to 1.
    is_held: bool = False  # No conflict: the actor is kept at `worst` or better, with μ = 1.

    def satisfaction(self, objective: float) -> float:
        return 1.0 if self.is_held else (objective - self.worst) / (self.best - self.worst)

    def counted(self, objective: float) -> float:
        satisfaction = self.satisfaction(objective)
        return min(satisfaction, 1.0) if self.is_aspiration else satisfaction

    def objective_at(self, satisfaction: float) -> float:
        return self.worst + satisfaction * (self.best - self.worst)

    def promised(self, floor: float) -> float:
        """The objective that a floor guarantees."""
        return self.worst if self.is_held else self.objective_at(floor)


Scale: TypeAlias = Mapping[str, Span]
Gaps: TypeAlias = Mapping[str, float | None]  # By actor. None where no bound was reached.


def unproved_among(gaps: Gaps, wanted: float) -> dict[str, float | None]:
    return {name: gap for name, gap in gaps.items() if gap is None or gap > wanted + 1e-7}


def wider(one: float | None, other: float | None) -> float | None:
    return None if one is None or other is None else max(one, other)


class Optimum(NamedTuple):
    """An actor's objective in its own best plan, and its turnover there."""

    objective: float
    turnover: float  # The costs in a chain's objective, or the income in a partner's.

    @classmethod
    def of(cls, actor: Actor, account: Account) -> "Optimum":
        if actor.is_leader:
            revenue = actor.priorities.get("revenue", 0.0) * account.revenue
            return cls(account.objective, account.objective + revenue)
        incomes = (name for name in INCOME if name in actor.priorities)
        turnover = sum(actor.priorities[name] * account.components[name] for name in incomes)
        return cls(account.objective, turnover)


@dataclass(frozen=True)
class PayoffTable:
    """Row a holds every actor's objective in the plan that is best for a."""

    rows: Mapping[str, Mapping[str, float]]
    money: Mapping[str, Mapping[str, float]]
    gaps: Gaps  # Each row's proved gap.
    fingerprint: str  # Of the tables that it was solved on.
    gap: float  # The gap that was asked for.
    is_finished: bool = True  # False while rows or their tie-breaks are still to come.
    optima: Mapping[str, Optimum] = field(default_factory=dict)  # Before the tie-breaks.
    least_costs: Mapping[str, float] = field(default_factory=dict)  # Behind its `max_premium`.
    plans: Mapping[str, Plan] = field(default_factory=dict, repr=False, compare=False)  # By row.
    least_cost_gaps: Gaps = field(default_factory=dict)
    least_revenues: Mapping[str, float] = field(default_factory=dict)  # In the plans of least cost.

    def __getstate__(self) -> dict[str, object]:
        """The plans stay in the solver's process: each result would carry them all."""
        return {**self.__dict__, "plans": {}}

    def extremes(self, network: Network, actor: str) -> tuple[float, float]:
        """The best and the worst of a column."""
        column = sorted(row[actor] for row in self.rows.values())
        return (column[0], column[-1]) if actor in network.chains else (column[-1], column[0])

    def is_whole_for(self, tables: Tables, gap: float) -> bool:
        """Whether it has every row, for this data, at this gap or a finer one."""
        is_current = self.fingerprint == tables.payoff_fingerprint and self.gap <= gap
        return is_current and self.is_finished

    @property
    def unproved(self) -> list[str]:
        """A partner's best is no surer than the cost limits that hold it back."""
        unproved = unproved_among(self.gaps, self.gap)
        limited = self.gaps.keys() - self.least_costs.keys() if self.least_costs else set()
        if unproved_among(self.least_cost_gaps, self.gap):
            return [name for name in self.gaps if name in unproved or name in limited]
        far_off = unproved_among(self.gaps, LIMITED_GAPS * self.gap)
        return [name for name in unproved if name in far_off or name not in limited]


def weights_of(network: Network, options: Options) -> dict[str, float]:
    """The followers' weights: the ones typed in, made to sum to 1, or else Fuzzy AHP's."""
    if options.weights is None:
        return partner_weights(network.followers, network.judgments)
    total = sum(options.weights.values())
    return {name: options.weights[name] / total for name in network.followers}


def goals_suffice(network: Network) -> bool:
    return all(None not in network.goals.get(actor, Goal()) for actor in network.actors)


def scale_of(network: Network, payoff: PayoffTable | None, gap: float) -> dict[str, Span]:
    """Goals where they are given, and otherwise the pay-off table."""
    scale = {}
    for name, actor in network.actors.items():
        goal = network.goals.get(name, Goal())
        table_best, table_worst = payoff.extremes(network, name) if payoff else (None, None)
        best = table_best if goal.best is None else goal.best
        worst = table_worst if goal.worst is None else goal.worst
        if best is None or worst is None:
            continue
        if actor.sense * (best - worst) < 0:
            # One goal lies beyond the table's other end: the goal is all that counts.
            best = worst = best if goal.worst is None else worst
        scale[name] = Span(best, worst, goal.best is not None, agree(network, best, worst, gap))
    return scale


def agree(network: Network, best: float, worst: float, gap: float) -> bool:
    """Whether an actor with these two ends has no conflict."""
    return abs(best - worst) <= max(gap, 1e-7) * network.magnitudes.size_of(best)


class LeastCosts(Protocol):
    """Each chain's least money, and its revenue in the plan that has it."""

    @property
    def least_costs(self) -> Mapping[str, float]: ...

    @property
    def least_revenues(self) -> Mapping[str, float]: ...


def costs_behind(least: LeastCosts, chain: str) -> float:
    """What a premium is a share of: the costs alone, in the chain's best plan."""
    return abs(least.least_costs[chain] + least.least_revenues.get(chain, 0.0))


def cost_limits(network: Network, least: LeastCosts) -> dict[str, float]:
    """The most that `max_premium` lets each chain pay."""
    premium = network.settings.max_premium
    if premium is None:
        return {}
    return {
        chain: m + premium * costs_behind(least, chain) for chain, m in least.least_costs.items()
    }


def floors_of(network: Network, options: Options, weights: Mapping[str, float]) -> dict[str, float]:
    """The least satisfaction that the method promises each actor."""
    floors = dict.fromkeys(network.actors, 0.0)
    if options.uses("delta"):
        floors |= dict.fromkeys(network.chains, options.delta)
    if options.method == "guaranteed":
        floors |= {name: weight * options.delta for name, weight in weights.items()}
    if options.uses("floors"):
        floors |= options.floors
    return floors


@dataclass(frozen=True)
class Score:
    """Every compromise method maximises Σ shares × μ + least_share × the least μ of a group."""

    shares: Mapping[str, float]
    least_of: tuple[str, ...] = ()
    least_share: float = 0.0

    def of(self, satisfaction: Mapping[str, float]) -> float:
        least = min((satisfaction[name] for name in self.least_of), default=0.0)
        return self.least_share * least + sum(w * satisfaction[n] for n, w in self.shares.items())


def best_plan_at_hand(
    network: Network, payoff: PayoffTable, scale: Scale, floors: Mapping[str, float], score: Score
) -> Plan | None:
    """Of the table's own plans, the best that keeps every promise."""

    def keeps_promises(row: Mapping[str, float]) -> bool:
        promised = {name: span.promised(floors[name]) for name, span in scale.items()}
        return all(network.actors[n].sense * (row[n] - least) >= 0 for n, least in promised.items())

    def score_in(name: str) -> float:
        return score.of({n: span.counted(payoff.rows[name][n]) for n, span in scale.items()})

    fit = [name for name in payoff.plans if keeps_promises(payoff.rows[name])]
    return payoff.plans[max(fit, key=score_in)] if fit else None


def importance_of(network: Network, weights: Mapping[str, float]) -> dict[str, float]:
    """θ, before it is made to sum to 1: each chain counts as much as all partners together."""
    return dict.fromkeys(network.chains, 1.0) | dict(weights)


def score_of(network: Network, options: Options, weights: Mapping[str, float]) -> Score:
    leaders, everyone = tuple(network.chains), tuple(network.actors)
    importance = importance_of(network, weights)
    gamma = options.effective_gamma
    average = {n: (1 - gamma) * w / sum(importance.values()) for n, w in importance.items()}
    match options.method:
        case "guaranteed":
            return Score(importance)
        case "weighted":
            return Score(weights, leaders, 1.0)
        case "maxmin":
            return Score({}, everyone, 1.0)
        case "sakawa":
            unfloored = tuple(name for name in network.followers if name not in options.floors)
            return Score({}, unfloored or leaders, 1.0)
        case "torabi":
            return Score(average, everyone, gamma)
        case "selim":
            # With λ_a = μ_a − λ the score is (1 − γ) Σ θ μ + (2γ − 1) λ, for λ from 0 to least μ.
            return Score(average, everyone, max(2 * gamma - 1, 0.0))
    raise ValueError(f"{options.method} is not a compromise method")
