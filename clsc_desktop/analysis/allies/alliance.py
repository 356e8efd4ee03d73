"""What an alliance is worth: each coalition's cost, and the ways to split the whole."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from clsc_desktop.analysis.reporting.frames import frame
from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.analysis.risk.confidence import planned_for
from clsc_desktop.analysis.studies.study import QUALITY, Finding, Study
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import listed

MOST_CHAINS = 8  # Their coalitions are 255.
ROUNDING = 1e-7  # Of the whole cost.
_SAVING = ("Alone", "Together", "Saving", "Saving (%)")
AT_COST = "These figures have the chains run the shared sites at cost, so they are not the plan's."


class Rule(NamedTuple):
    title: str
    summary: str


RULES = {
    "shapley": Rule(
        "Shapley value", "Each pays what it adds, averaged over all orders of joining."
    ),
    "nucleolus": Rule("Nucleolus", "The group that saves least saves as much as it can."),
    "equal_saving": Rule("Equal saving", "All save the same percentage, as far as that is stable."),
}


@dataclass(frozen=True)
class Coalition:
    """Some chains by themselves, running the shared depots, collectors and centers at cost."""

    chains: tuple[str, ...]
    status: Status
    cost: float | None = None
    gap: float | None = None
    components: Mapping[str, float] = field(default_factory=dict)  # They sum to the cost.
    sites: Mapping[str, float] = field(default_factory=dict)  # The fixed cost of each.
    full_sites: tuple[str, ...] = ()  # The shared ones that are full in some period.
    reason: str = ""  # Why it has no plan.

    @property
    def noise(self) -> float:
        return abs(self.cost or 0.0) * ((self.gap or 0.0) + ROUNDING)


class Objection(NamedTuple):
    chains: tuple[str, ...]
    excess: float  # What they pay above their own cost.


@dataclass(frozen=True)
class Alliance(Study):
    name, title = "alliance", "the worth of the alliance"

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
    def question(self) -> object:
        return self.tables.payoff_fingerprint

    def holds_for(self, tables: Tables) -> bool:
        return self.tables.hold_for(tables)

    @property
    def is_usable(self) -> bool:
        has_a_cost = any(one.cost is not None for one in self.coalitions)
        return has_a_cost if self.is_finished else self.saving is not None

    @property
    def is_split(self) -> bool:
        """Whether the rules have anything to say."""
        has_a_total = self.is_finished and self.together is not None
        return has_a_total and 1 < len(self.network.chains) <= MOST_CHAINS

    def coalition(self, chains: Collection[str]) -> Coalition | None:
        return next((one for one in self.coalitions if set(one.chains) == set(chains)), None)

    def cost_of(self, chains: Collection[str]) -> float | None:
        return found.cost if (found := self.coalition(chains)) else None

    def revenue_alone(self, *chains: str) -> float:
        """Percentages are shares of the costs before this."""
        own = (self.coalition([chain]) for chain in chains)
        return -sum(one.components.get("revenue", 0.0) for one in own if one)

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
    def noise(self) -> float:
        """How much of the saving may only be the solver's gaps."""
        ends = (1, len(self.network.chains))
        return sum(one.noise for one in self.coalitions if len(one.chains) in ends)

    @property
    def saves(self) -> bool:
        return self.saving is not None and self.saving > self.noise

    @property
    def stable(self) -> dict[str, bool | None]:
        return {
            rule: None if split is None else self.objection(rule) is None
            for rule, split in self.shares.items()
        }

    def objection(self, rule: str) -> Objection | None:
        """Of the coalition that would gain most by leaving."""
        split, worst = self.shares.get(rule), Objection((), ROUNDING * abs(self.together or 0.0))
        for one in self.coalitions:
            if split and one.cost is not None:
                if (excess := sum(split[chain] for chain in one.chains) - one.cost) > worst.excess:
                    worst = Objection(one.chains, excess)
        return worst if worst.chains else None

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

    def verdict(self) -> str:
        network, whole = self.network, self.coalition(self.network.chains)
        saving, apart, money = self.saving, self.apart, network.money
        if len(network.chains) == 1:
            return "There is only one chain, so there is no alliance to put a value on."
        if whole and whole.cost is None:
            if whole.status is Status.INFEASIBLE:
                return f"No plan serves all the chains together. {whole.reason}".strip()
            return "No plan for all the chains together was found in time. Raise the time limit."
        if saving is None or apart is None:
            return self._verdict_without_saving()
        if abs(saving) <= self.noise:
            return (
                f"Together the chains pay {money(apart - saving)}, the same as alone as far as the "
                "solver's gaps can tell. There is no saving to split."
            )
        costs = apart + self.revenue_alone(*network.chains)
        share = f" ({100 * abs(saving / costs):.1f} %)" if costs else ""
        if saving < 0:
            scarce = listed(whole.full_sites if whole else ()) or "the same capacity"
            return (
                f"The chains are cheaper apart: together they pay {money(-saving)}{share} more, "
                f"because they compete for {scarce}. "
                f"Apart, each is taken to have that to itself.{self._best_smaller_group()}"
            )
        return (
            f"Together the chains save {money(saving)}{share}: they pay "
            f"{money(apart - saving)}, and alone {money(apart)}."
        )

    def findings(self, reported: Result | None, beside: Collection[Study]) -> list[Finding]:
        rules = RULES.items() if self.is_split else ()
        return [
            *(("Alliance", text) for text in (self.verdict(), AT_COST, *self.cautions())),
            *((rule.title, f"{rule.summary} {self.stability(name)}") for name, rule in rules),
        ]

    def sheets(self) -> dict[str, pd.DataFrame]:
        return {"Alliance": splits(self), "Saving": sources(self), "Coalitions": coalitions(self)}

    def stability(self, rule: str) -> str:
        """A sentence on the rule's split."""
        if not self.is_finished:
            return ""
        if self.shares.get(rule) is None:
            return f"Not defined here: {self._why_undefined(rule)}."
        if (objection := self.objection(rule)) is None:
            return "Stable: no group would pay less by leaving."
        leavers = self.coalition(objection.chains)
        saving = self.network.money(objection.excess)
        if leavers and objection.excess <= leavers.noise + self.noise:
            saving += " (within the gaps)"
        return f"Not stable: {listed(objection.chains)} would save {saving} by leaving."

    def cautions(self) -> Iterator[str]:
        chains = self.network.chains
        yield from planned_for(self.tables)
        if self.saving is not None and not self.is_finished:
            yield f"{self._progress()} The splits need them all."
        if len(chains) > MOST_CHAINS:
            yield (
                f"With more than {MOST_CHAINS} chains, only alone is set "
                "against together, and the cost is not split."
            )
        if self.can_be_stable is False and self.saves:
            yield (
                "No split is stable: however the cost is shared, "
                "some group would pay less by leaving."
            )
        doubts = {
            Status.INFEASIBLE: "No plan exists for {} without the other chains.",
            Status.NO_PLAN: "No plan was found in time for {}. Raise the time limit.",
            Status.FEASIBLE: "The cost is not proved for {}.",
        }
        groups = [one for one in self.coalitions if one.cost or len(one.chains) < len(chains)]
        for status, text in doubts.items():
            if named := [" + ".join(one.chains) for one in groups if one.status is status]:
                yield text.format(listed(named, most=4))
        first = next((one for one in self.coalitions if one.reason), None)
        if first and len(first.chains) < len(chains):
            yield f"For {' + '.join(first.chains)}: {first.reason}"

    def _best_smaller_group(self) -> str:
        savings = {
            one.chains: sum(self.alone[chain] or 0.0 for chain in one.chains) - one.cost - one.noise
            for one in self.coalitions
            if one.cost is not None
        }
        best = max(savings, key=savings.__getitem__)
        return f" {listed(best)} by themselves would save." if savings[best] > self.noise else ""

    def _verdict_without_saving(self) -> str:
        planless = [c.chains[0] for c in self.coalitions if len(c.chains) == 1 and c.cost is None]
        if planless and self.together is not None:
            return (
                f"Together the chains pay {self.network.money(self.together)}. There is no plan "
                f"for {listed(planless)} alone, so the saving cannot be put in money."
            )
        return self._progress()

    def _progress(self) -> str:
        return f"{len(self.coalitions)} of {self.size} coalitions are solved."

    def _why_undefined(self, rule: str) -> str:
        if len(self.network.chains) > MOST_CHAINS:
            return "there are too many chains"
        if self.saving is not None and self.saving < 0:
            return "some chain must pay more than alone"
        if rule == "equal_saving" and self.can_be_stable is False:
            return "no split is stable"
        if any(one.cost is None for one in self.coalitions):
            return "a coalition has no plan"
        return "a chain's cost alone is not above 0"


def splits(alliance: Alliance) -> pd.DataFrame:
    """What each chain pays under each rule."""
    rules = {RULES[name].title: split for name, split in alliance.shares.items() if split}
    rows = (
        (chain, alone, *(split[chain] for split in rules.values()))
        for chain, alone in alliance.alone.items()
    )
    return frame(["Chain", "Alone", *rules], rows)


def savings(alliance: Alliance, rule: str) -> pd.DataFrame:
    split = alliance.shares.get(rule) or {}
    rows = [(chain, *_saving(alliance, [chain], split.get(chain))) for chain in alliance.alone]
    whole = _saving(alliance, list(alliance.alone), alliance.together)
    return frame(["Chain", *_SAVING], [*rows, ("All", *whole)])


def own_savings(alliance: Alliance, chain: str) -> pd.DataFrame:
    rows = (
        (RULES[rule].title, *_saving(alliance, [chain], split[chain]), alliance.stability(rule))
        for rule, split in alliance.shares.items()
        if split
    )
    return frame(["Rule", *_SAVING, ""], rows)


def _saving(
    alliance: Alliance, chains: list[str], together: float | None
) -> Sequence[float | None]:
    """Of one chain, or of all."""
    alone = alliance.alone[chains[0]] if len(chains) == 1 else alliance.apart
    costs = abs((alone or 0.0) + alliance.revenue_alone(*chains))
    saving = None if alone is None or together is None else alone - together
    share = 100 * saving / costs if costs and saving is not None else None
    return alone, together, saving, share


def sources(alliance: Alliance) -> pd.DataFrame:
    kinds = {"components": "Cost", "sites": "Of the fixed cost: site"}
    savings = {kind: alliance.saving_by(part) for part, kind in kinds.items()}
    rows = ((kind, *entry) for kind, by_name in savings.items() for entry in by_name.items())
    return frame(["Kind", "Name", "Saving"], rows)


def coalitions(alliance: Alliance) -> pd.DataFrame:
    rows = []
    for one in alliance.coalitions:
        alone = [cost for chain in one.chains if (cost := alliance.alone[chain]) is not None]
        is_known = one.cost is not None and len(alone) == len(one.chains) > 1
        saving = sum(alone) - (one.cost or 0.0) if is_known else None
        rows.append((" + ".join(one.chains), one.cost, saving, QUALITY[one.status], one.gap))
    money = map(alliance.network.in_money, ("Cost", "Saving"))
    return frame(["Coalition", *money, "Quality", "Gap"], rows)
