"""The alliance as a cooperative game: each coalition's cost, and the splits of the whole."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from clsc_desktop.analysis.results import Status
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.tables.tables import Tables

MOST_CHAINS = 8  # Their coalitions are 255.
ROUNDING = 1e-7  # Of the whole cost.
PARTNERS_LOSSES = "partners' losses"  # A component of a coalition's cost.


class Rule(NamedTuple):
    title: str
    summary: str


SHAPLEY, NUCLEOLUS, EQUAL_SAVING = "shapley", "nucleolus", "equal_saving"
RULES = {
    SHAPLEY: Rule("Shapley value", "Each pays what it adds, averaged over all orders of joining."),
    NUCLEOLUS: Rule("Nucleolus", "The group that saves least saves as much as it can."),
    EQUAL_SAVING: Rule("Equal saving", "All save the same percentage, as far as that is stable."),
}


@dataclass(frozen=True)
class Coalition:
    """Some chains by themselves. Their cost includes any losses of their partners."""

    chains: tuple[str, ...]
    status: Status
    cost: float | None = None
    gap: float | None = None
    components: Mapping[str, float] = field(default_factory=dict)  # They sum to the cost.
    sites: Mapping[str, float] = field(
        default_factory=dict
    )  # The fixed cost of each that they run.
    full_sites: tuple[str, ...] = ()  # The shared ones that are full in some period.
    reason: str = ""  # Why it has no plan.
    open_sites: tuple[str, ...] = ()  # In any period, and whoever runs them.

    @property
    def noise(self) -> float:
        """How far its least cost may lie below the one that was found."""
        if self.cost is None:
            return 0.0
        return math.inf if self.gap is None else abs(self.cost) * (self.gap + ROUNDING)


class Objection(NamedTuple):
    chains: tuple[str, ...]
    excess: float  # What they pay above their own cost.


@dataclass(frozen=True)
class Game:
    tables: Tables = field(repr=False)
    coalitions: tuple[Coalition, ...] = ()  # Those solved so far.
    size: int = 0  # How many there are to solve.
    shares: Mapping[str, Mapping[str, float] | None] = field(default_factory=dict)  # By rule.
    can_be_stable: bool | None = None  # Whether any split is.

    @property
    def network(self) -> Network:
        return resolve(self.tables)

    @property
    def is_finished(self) -> bool:
        return len(self.coalitions) == self.size

    @property
    def is_split(self) -> bool:
        """Whether the rules have anything to say."""
        has_a_total = self.is_finished and self.together is not None
        return has_a_total and 1 < len(self.network.chains) <= MOST_CHAINS

    def in_money(self, words: str) -> str:
        return f"{words} {self.network.settings.currency}".strip()

    def coalition(self, chains: Collection[str]) -> Coalition | None:
        return next((one for one in self.coalitions if set(one.chains) == set(chains)), None)

    def cost_of(self, chains: Collection[str]) -> float | None:
        return found.cost if (found := self.coalition(chains)) else None

    def revenue_alone(self, *chains: str) -> float:
        """Percentages are shares of the costs before this."""
        own = (self.coalition([chain]) for chain in chains)
        return -sum(one.components.get("revenue", 0.0) for one in own if one)

    @property
    def whole(self) -> Coalition | None:
        return self.coalition(self.network.chains)

    @property
    def singles(self) -> list[Coalition]:
        return [one for one in self.coalitions if len(one.chains) == 1]

    @property
    def together(self) -> float | None:
        return self.cost_of(self.network.chains)

    @property
    def alone(self) -> dict[str, float | None]:
        return {chain: self.cost_of([chain]) for chain in self.network.chains}

    @property
    def apart(self) -> float | None:
        costs = [cost for cost in self.alone.values() if cost is not None]
        return sum(costs) if len(costs) == len(self.network.chains) else None

    @property
    def saving(self) -> float | None:
        """Below 0 where the chains are cheaper apart."""
        apart, together = self.apart, self.together
        return None if apart is None or together is None else apart - together

    @property
    def saving_range(self) -> tuple[float, float]:
        """Where the true saving lies, given the solver's gaps."""
        saving, whole = self.saving, self.whole
        if saving is None or whole is None:
            return -math.inf, math.inf
        return saving - sum(one.noise for one in self.singles), saving + whole.noise

    @property
    def noise(self) -> float:
        least, most = self.saving_range
        return most - least

    @property
    def saves(self) -> bool:
        """For certain."""
        return self.saving_range[0] > 0

    @property
    def stable(self) -> dict[str, bool | None]:
        return {
            rule: None if split is None else self.objection(rule) is None
            for rule, split in self.shares.items()
        }

    def objections(self, rule: str) -> list[Objection]:
        """Of the coalitions that would gain by leaving, with the greatest gain first."""
        split, crumb = self.shares.get(rule), ROUNDING * abs(self.together or 0.0)
        found = (
            Objection(one.chains, sum(split[chain] for chain in one.chains) - one.cost)
            for one in self.coalitions
            if split and one.cost is not None
        )
        return sorted((one for one in found if one.excess > crumb), key=lambda one: -one.excess)

    def objection(self, rule: str) -> Objection | None:
        return next(iter(self.objections(rule)), None)

    def saving_by(self, part: str) -> dict[str, float]:
        """By "components" or by "sites": the largest first, and no crumbs."""
        chains, savings = self.network.chains, dict[str, float]()
        for one in self.coalitions if self.saving is not None else ():
            sign = (len(one.chains) == 1) - (len(one.chains) == len(chains))
            for name, cost in getattr(one, part).items():
                savings[name] = savings.get(name, 0.0) + sign * cost
        largest = max(map(abs, savings.values()), default=0.0)
        crumb = 0.002 * largest + ROUNDING * abs(self.apart or 0)
        ranked = sorted(savings.items(), key=lambda entry: -entry[1])
        return {name: saving for name, saving in ranked if abs(saving) > crumb}
