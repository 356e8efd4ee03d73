"""The deal: run the joint plan, and share its gain by side payments, after Nash."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import pandas as pd

from clsc_desktop.analysis.allies.alliance import Alliance
from clsc_desktop.analysis.allies.payments import settled
from clsc_desktop.analysis.compromise.satisfaction import importance_of
from clsc_desktop.analysis.figures import figures_of
from clsc_desktop.analysis.reporting.changes import (
    Change,
    flow_changes,
    site_changes,
    vehicle_changes,
)
from clsc_desktop.analysis.reporting.frames import frame, quantity_heading
from clsc_desktop.analysis.results import Payment, Result, Status
from clsc_desktop.analysis.risk.confidence import planned_for
from clsc_desktop.analysis.studies.study import Finding, Study
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.network.roles import SUPPLIER
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import amount, counted, listed
from clsc_desktop.domain.tradeoff import CHEAPEST

BY_WEIGHT, EQUAL = SHARES = ("weights", "equal")
_CRUMB = 1e-9  # Of the chains' cost.
_MOST_LANES = 8
_NOTICEABLE = 0.005


class Standing(NamedTuple):
    """One actor's money: a cost for a chain, and a profit for a partner."""

    name: str
    before: float
    in_joint_plan: float
    receives: float
    after: float
    gains: float


@dataclass(frozen=True)
class Deal(Study):
    name, title = "deal", "the deal"

    start: Result
    joint: Result  # The starting plan again, where there is no gain.
    shares: str = BY_WEIGHT
    is_finished: bool = True
    unproved_gain: float = 0.0  # Of a plan that was found, where the start's gap could explain it.

    @classmethod
    def between(cls, start: Result, joint: Result, shares: str, is_finished: bool) -> "Deal":
        """A gain within the start's gap counts as none, unless the start is a compromise."""
        deal = cls(start, joint, shares, is_finished)
        if not deal.has_plans:
            return deal
        figures, gap = start.audited, 0.0
        if not start.options.is_compromise and start.bound is not None and start.score is not None:
            gap = abs(start.bound - start.score)
        crumb = _CRUMB * abs(figures.chains_money)
        if deal.gain > gap + crumb:
            return deal
        same = replace(joint, plan=start.plan, figures=figures, score=figures.net_cost, notes=())
        is_proved = same.gap is not None and same.gap <= same.options.gap + 1e-7
        same = replace(same, status=Status.OPTIMAL if is_proved else Status.FEASIBLE)
        return replace(deal, joint=same, unproved_gain=deal.gain if deal.gain > crumb else 0.0)

    @property
    def question(self) -> object:
        return self.start.signature

    def holds_for(self, tables: Tables) -> bool:
        return self.start.tables.hold_for(tables)

    @property
    def is_usable(self) -> bool:
        return self.has_plans

    @property
    def has_plans(self) -> bool:
        return bool(self.start.plan and self.joint.plan)

    @property
    def failed(self) -> Result:
        """Unless it `has_plans`: the one that has none."""
        return self.joint if self.start.plan else self.start

    @property
    def gain(self) -> float:
        return self.start.audited.net_cost - self.joint.audited.net_cost if self.has_plans else 0.0

    @property
    def actors(self) -> list[Standing]:
        if not self.has_plans:
            return []
        network, standings = self.start.network, []
        parts: Mapping[str, float] = dict.fromkeys(network.actors, 1.0)
        if self.shares == BY_WEIGHT:
            parts = importance_of(network, self.start.weights)
        for name, actor in network.actors.items():
            before, joint = (plan.audited.accounts[name].money for plan in (self.start, self.joint))
            gains = self.gain * parts[name] / sum(parts.values())
            after = before + actor.sense * gains
            receives = actor.sense * (after - joint)
            standings.append(Standing(name, before, joint, receives, after, gains))
        return standings

    @property
    def payments(self) -> tuple[Payment, ...]:
        return settled({standing.name: standing.receives for standing in self.actors})

    @property
    def agreed(self) -> Result:
        """The joint plan with its payments. Its notes on who loses are from before those."""
        return replace(self.joint, payments=self.payments, notes=())

    def verdict(self) -> str:
        if not self.has_plans:
            reasons = (reason.message for reason in self.failed.reasons[:1])
            return " ".join([f"{self.failed.quality}, so there is no deal.", *reasons])
        network = self.start.network
        if len(network.actors) == 1:
            return "There is one chain and no partner, so there is nobody to make a deal with."
        if self.unproved_gain:
            return (
                f"A plan was found that costs all together {network.money(self.unproved_gain)} "
                "less than the starting plan. But the starting plan may itself be that far from "
                "its best, so no gain is certain. Try a smaller gap, or a longer time limit."
            )
        if not self.gain:
            if network.followers:
                why = "No plan that was found costs all together less than the starting plan"
                return f"There is no gain to share. {why}."
            return (
                "There is no gain to share. Without partners, the cheapest plan for the chains is "
                "already the cheapest for all."
            )
        cost = abs(self.start.audited.chains_costs)
        share = f", or {100 * self.gain / cost:.1f} % of the chains' cost" if cost else ""
        return (
            f"The joint plan gains {network.money(self.gain)}{share}, against "
            f"{self.start_in_words}. With the payments below, nobody is worse off than in "
            "that plan."
        )

    @property
    def start_in_words(self) -> str:
        options = self.start.options
        if options.is_compromise:
            return f"the compromise ({options.describe()})"
        if options.method == CHEAPEST:
            return "the plan that is cheapest for the chains, whatever their partners lose"
        return f"the starting plan ({options.describe()})"

    def findings(self, reported: Result | None, beside: Collection[Study]) -> list[Finding]:
        if reported and self.proposes_another_plan_than(reported):
            return [("Deal", self.as_a_proposal(reported))]
        alliance = next((study for study in beside if isinstance(study, Alliance)), None)
        return [
            *(("Deal", text) for text in (self.verdict(), *self.cautions(alliance))),
            *(("On the ground", text) for text in self.on_the_ground() if self.gain),
        ]

    def proposes_another_plan_than(self, reported: Result | None) -> bool:
        return bool(reported and self.gain and not self.is_in_force_in(reported))

    def as_a_proposal(self, reported: Result) -> str:
        """For a report on another plan, which must not seem to recommend two."""
        if reported.plan == self.joint.plan and reported.payments:
            return (
                "A later deal is not in force: the payments of this report are from an earlier one."
            )
        return (
            f"A deal would gain {self.start.network.money(self.gain)} against "
            f"{self.start_in_words}. It is not in force, so this report leaves it out."
        )

    def sheets(self) -> dict[str, pd.DataFrame]:
        unit = quantity_heading(self.start.network)
        lanes = ((change.label, change.before, change.after) for change in self.lane_changes)
        headings = ["Lane", f"{unit} before", f"{unit} in the joint plan"]
        return {
            "Deal": self.standings(),
            "Payments": frame(["Payer", "Receiver", "Amount"], self.payments),
            "Lanes in the deal": frame(headings, lanes),
        }

    def standings(self) -> pd.DataFrame:
        chains = self.start.network.chains
        rows = ((n, "cost" if n in chains else "profit", *rest) for n, *rest in self.actors)
        headings = ["Actor", "Money is", "Before", "Joint plan", "Receives", "After", "Better by"]
        return frame(headings, rows)

    @property
    def lane_changes(self) -> list[Change]:
        return flow_changes(self.start, self.joint, most=None) if self.has_plans else []

    def on_the_ground(self) -> list[str]:
        if not self.has_plans:
            return []
        network, lanes = self.start.network, self.lane_changes
        moves = [*vehicle_changes(self.start, self.joint), *lanes[:_MOST_LANES]]
        lines = site_changes(self.start, self.joint) or ["The same sites are open."]
        before, after = self.start.audited.emissions, self.joint.audited.emissions
        if abs(after - before) > 0.005 * before:
            lines.append(f"CO₂ goes from {amount(before)} to {amount(after)} kg.")
        lines += [
            f"{c.label}: {network.quantity(abs(c.size))} {'more' if c.size > 0 else 'less'}."
            for c in moves
        ]
        if (more := len(lanes) - _MOST_LANES) > 0:
            lines.append(f"And {counted(more, 'more lane')}, in the Excel report.")
        return lines

    @property
    def losers(self) -> list[str]:
        """The partners that it leaves with a loss."""
        standings = self.actors if self.gain else ()
        partners = self.start.network.followers
        return [one.name for one in standings if one.name in partners and one.after < 0]

    def is_in_force_in(self, result: Result) -> bool:
        has_its_plan = bool(self.gain) and result.plan == self.joint.plan
        return has_its_plan and result.payments == self.payments

    def better_alone(self, alliance: Alliance | None) -> dict[str, str]:
        """A sentence for each chain that would pay less by itself."""
        figures, money = self.start.tables.payoff_fingerprint, self.start.network.money
        is_current = alliance and alliance.tables.payoff_fingerprint == figures
        alone = alliance.alone if alliance and is_current and not alliance.is_at_cost else {}
        return {
            one.name: (
                f"Under the deal, {one.name} would pay {money(one.after)}. "
                f"By itself it would pay {money(cost)}."
            )
            for one in (self.actors if self.gain else ())
            if (cost := alone.get(one.name)) is not None
            and one.after > cost + _NOTICEABLE * abs(cost)
        }

    def cautions(self, alliance: Alliance | None = None) -> Iterator[str]:
        if not self.has_plans:
            return
        yield from planned_for(self.start.tables)
        yield from self.better_alone(alliance).values()
        if costless := suppliers_without_costs(self.start.tables):
            yield (
                f"Offers gives no unit_cost for {listed(costless)}, so all those sales count as "
                "gain. Fill it in, or the gain may be overstated."
            )
        if losers := self.losers:
            yield (
                f"The deal leaves {listed(losers)} with a smaller loss, but still a loss. To rule "
                "that out, start from a compromise in which nobody loses."
            )
        if self.joint.status is not Status.OPTIMAL:
            yield "The joint plan is not proved, so a longer time limit may find a larger gain."


def suppliers_without_costs(tables: Tables) -> dict[str, list[int]]:
    """Partners' suppliers whose sales would all count as gain, each with those rows of Offers."""
    sites, chains = roster.sites_in(tables), roster.chains_in(tables)
    rows = list(tables.records(schema.OFFERS))
    general = {(row.get("site"), row.get("part")): row for _, row in rows if "period" not in row}
    found: dict[str, list[int]] = {}
    for number, own in rows:
        row, site = (
            general.get((own.get("site"), own.get("part")), {}) | own,
            sites.get(own.get("site", "")),
        )
        is_a_partners = site and site.role == SUPPLIER and site.actor not in chains
        if is_a_partners and own.get("price") and "unit_cost" not in row:
            found.setdefault(own["site"], []).append(number)
    return found


def as_a_start(accepted: Result, tables: Tables) -> Result | None:
    """The accepted plan, unless it is stale. Sellers' own costs may be filled in afterwards."""
    if accepted.tables.hold_for(tables):
        return accepted
    if not _without_unit_costs(accepted.tables).hold_for(_without_unit_costs(tables)):
        return None
    tables = tables.at(accepted.tables.confidence)
    return Result(
        Status.FEASIBLE, tables, accepted.options, accepted.weights, plan=accepted.plan,
        figures=figures_of(resolve(tables), accepted.decided),
    )  # fmt: skip


def _without_unit_costs(tables: Tables) -> Tables:
    at = schema.OFFERS.index("unit_cost")
    rows = ((*row[:at], None, *row[at + 1 :]) for row in tables[schema.OFFERS])
    return tables.with_rows(schema.OFFERS, rows)
