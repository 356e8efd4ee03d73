"""What an alliance is worth, in words, and the agreement that it proposes."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from clsc_desktop.analysis.allies import game_tables
from clsc_desktop.analysis.allies.agreement import Agreement
from clsc_desktop.analysis.allies.game import (
    EQUAL_SAVING,
    MOST_CHAINS,
    NUCLEOLUS,
    RULES,
    SHAPLEY,
    Game,
)
from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.analysis.risk.confidence import planned_for
from clsc_desktop.analysis.studies.study import Finding, Study
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.precision import at_most, roughly
from clsc_desktop.domain.text.wording import counted, listed

PRECISION = 0.01  # What the coalitions' gaps should stay below together, as a share of the saving.
FINEST_GAP = 1e-6  # A saving that is smaller than this share of the costs counts as none.
_MOST_OBJECTIONS = 3
_AT_COST = (
    "An earlier version worked these figures out, as if the chains ran their partners' sites at "
    "cost. Work the alliance out again for an agreement."
)
_NOT_IN_FORCE = (
    "That saving needs the plan of the agreement, and this report is on another. Accept the "
    "agreement to get a report on it."
)


@dataclass(frozen=True)
class Alliance(Game, Study):
    name, title = "alliance", "the worth of the alliance"

    plan: Result | None = field(default=None, repr=False)  # Of the coalition of all.
    chosen_rule: str | None = None
    is_at_cost: bool = False  # As project format 2 defined a coalition's cost.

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
    def rule(self) -> str:
        if self.chosen_rule:
            return self.chosen_rule
        if len(self.network.chains) > MOST_CHAINS:
            return EQUAL_SAVING
        return SHAPLEY if self.stable.get(SHAPLEY) else NUCLEOLUS

    @cached_property
    def agreement(self) -> Agreement | None:
        has_allies = len(self.network.chains) > 1
        if self.plan and has_allies and self.saves and self.shares.get(self.rule):
            return Agreement(self.rule, self.plan, self)
        return None

    def verdict(self) -> str:
        return " ".join([self.worth(), *(self.agreement.in_brief() if self.agreement else ())])

    def worth(self) -> str:
        """The saving, or why there is none. It names no chain's costs where there is a saving."""
        network, whole, saving = self.network, self.whole, self.saving
        if len(network.chains) == 1:
            return "There is only one chain, so there is no alliance to put a value on."
        if whole and whole.cost is None:
            if whole.status is Status.INFEASIBLE:
                return f"No plan serves all the chains together. {whole.reason}".strip()
            return "No plan for all the chains together was found in time. Raise the time limit."
        if saving is None:
            return self._without_saving()
        least, most = self.saving_range
        if least > 0:
            periods = len(network.periods)
            span = f" over the {counted(periods, 'period')}" if periods > 1 else ""
            return f"Together you save {self.in_money(roughly(saving, least, most))}{span}."
        if most < 0:
            return self._cheaper_apart(self.in_money(roughly(-saving, -most, -least)))
        if self.noise <= 2 * FINEST_GAP * sum(abs(one.cost or 0.0) for one in self.coalitions):
            return "Together you pay the same as alone, so there is nothing to agree on."
        limit = f"at most {self.in_money(at_most(most))}, and " if 0 < most < math.inf else ""
        return (
            f"The time ran out before a saving was proved: it is {limit}perhaps nothing. Raise "
            "the time limit."
        )

    def _cheaper_apart(self, extra: str) -> str:
        full = self.whole.full_sites if self.whole else ()
        causes = [f"{listed(forced)} must then stay open"] if (forced := self._forced()) else []
        causes += [f"you compete for {listed(full)}"] if full else []
        cause = f", because {listed(causes)}" if causes else ""
        return (
            f"You are cheaper apart: together you would pay {extra} more{cause}. So no agreement "
            f"is proposed.{self._best_smaller_group()}"
        )

    def _best_smaller_group(self) -> str:
        savings = {
            one.chains: sum(self.alone[chain] or 0.0 for chain in one.chains) - one.cost
            for one in self.coalitions
            if one.cost is not None
        }
        best = max(savings, key=savings.__getitem__)
        return f" {listed(best)} by themselves would save." if savings[best] > self.noise else ""

    def _without_saving(self) -> str:
        planless = [one for one in self.singles if one.cost is None]
        if not planless or self.together is None:
            return self._progress()
        names = listed(one.chains[0] for one in planless)
        is_certain = all(one.status is Status.INFEASIBLE for one in planless)
        lack = "There is no plan" if is_certain else "No plan was found in time"
        return (
            f"{lack} for {names} alone, so the saving cannot be put in money, and no agreement is "
            f"proposed. Together you would pay {self.network.money(self.together)}."
        )

    def _progress(self) -> str:
        return f"{len(self.coalitions)} of {self.size} coalitions are solved."

    def _forced(self) -> list[str]:
        """Partners' sites that no chain opens alone, but that cost something together."""
        if self.plan is None:
            return []
        network, accounts = self.network, self.plan.audited.accounts
        used = {site for one in self.singles for site in one.open_sites}
        forced = (
            key.site
            for key, row in network.facilities.items()
            if row.status == "open" and key.site not in used and network.is_a_partners(key.site)
            for loss in [accounts[network.sites[key.site].owner].loss]
            if row.min_throughput or (loss and row.fixed_cost + row.opening_cost)
        )
        return list(dict.fromkeys(forced))

    def findings(self, reported: Result | None, beside: Collection[Study]) -> list[Finding]:
        agreement = self.agreement
        if self.proposes_another_plan_than(reported):
            return [("Alliance", text) for text in (self.worth(), _NOT_IN_FORCE)]
        rules = RULES.items() if self.is_split else ()
        return [
            *(("Alliance", text) for text in (self.verdict(), *self.basis(), *self.cautions())),
            *(("Payment", text) for text in (agreement.terms() if agreement else ())),
            *((rule.title, f"{rule.summary} {self.stability(name)}") for name, rule in rules),
        ]

    def is_agreed_in(self, result: Result | None) -> bool:
        return self.agreement is not None and self.agreement.is_in_force_in(result)

    def proposes_another_plan_than(self, reported: Result | None) -> bool:
        return bool(reported and self.agreement and not self.is_agreed_in(reported))

    def sheets(self) -> dict[str, pd.DataFrame]:
        return {
            **(self.agreement.sheets() if self.agreement else {}),
            "Alliance": game_tables.splits(self),
            "Saving": game_tables.sources(self),
            "Coalitions": game_tables.coalitions(self),
        }

    def basis(self) -> Iterator[str]:
        if self.agreement:
            yield self.how_it_is_shared()
            yield from self.agreement.closing_costs()

    def how_it_is_shared(self) -> str:
        how = f"by the rule {RULES[self.rule].title}"
        if len(self.network.chains) == 2 and self.rule != EQUAL_SAVING:
            how = "half and half"
        return f"The saving is against each company's own cheapest plan, and is shared {how}."

    def stability(self, rule: str) -> str:
        """A sentence on the rule's split."""
        if not self.is_finished:
            return ""
        if self.shares.get(rule) is None:
            return f"Not defined here: {self._why_undefined(rule)}."
        if objections := self._objections(rule):
            return f"Not stable: {objections}."
        return "Stable: no group would pay less by leaving."

    def _objections(self, rule: str) -> str:
        clauses = []
        for chains, excess in self.objections(rule):
            leavers = self.coalition(chains)
            is_unsure = leavers and excess <= leavers.noise + self.noise
            saving = self.network.money(excess) + (" (within the gaps)" if is_unsure else "")
            clauses.append(f"{listed(chains)} would save {saving} by leaving")
        if (more := len(clauses) - _MOST_OBJECTIONS) > 0:
            clauses[_MOST_OBJECTIONS:] = [f"so would {counted(more, 'more group')}"]
        return "; ".join(clauses)

    def cautions(self) -> Iterator[str]:
        if self.is_at_cost:
            yield _AT_COST
        yield from planned_for(self.tables)
        if self.saving is not None and not self.is_finished:
            yield f"{self._progress()} An agreement needs them all."
        if self.saves and self.is_finished:
            yield from self._on_the_split()
        if self.saving_range[1] >= 0 and (forced := self._forced()):
            yield (
                f"Facilities forces {listed(forced)} open, which no company would choose alone. "
                "That holds only for all together, and so lowers the saving."
            )
        yield from self._on_the_coalitions()

    def _on_the_split(self) -> Iterator[str]:
        if len(self.network.chains) > MOST_CHAINS:
            yield (
                f"With more than {MOST_CHAINS} chains, each saves the same percentage, and "
                "smaller groups are not tried."
            )
        if self.shares.get(self.rule) is None:
            why = self._why_undefined(self.rule)
            yield f"The rule {RULES[self.rule].title} gives no agreement here: {why}."
        elif objections := self._objections(self.rule):
            is_certain = sum(one.noise for one in self.coalitions) <= PRECISION * (self.saving or 0)
            has_none = self.can_be_stable is False and is_certain
            lead = "No split is stable" if has_none else "This split is not stable"
            yield f"{lead}: {objections}."

    def _on_the_coalitions(self) -> Iterator[str]:
        chains = self.network.chains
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

    def _why_undefined(self, rule: str) -> str:
        if len(self.network.chains) > MOST_CHAINS and rule != EQUAL_SAVING:
            return "there are too many chains"
        if self.saving is not None and self.saving < 0:
            return "some chain must pay more than alone"
        if rule == EQUAL_SAVING and self.can_be_stable is False:
            return "no split of the costs that were found is stable"
        if any(one.cost is None for one in self.coalitions):
            return "a coalition has no plan"
        return "a chain's cost alone is not above 0"
