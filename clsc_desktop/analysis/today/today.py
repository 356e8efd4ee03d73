"""The baseline: what the shipments of History cost in the model, beside what was paid."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from clsc_desktop.analysis.figures import freight_payer
from clsc_desktop.analysis.reporting import breakdowns, money
from clsc_desktop.analysis.reporting.frames import frame, quantity_heading
from clsc_desktop.analysis.reporting.headlines import Headline
from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.studies.study import Finding, Study
from clsc_desktop.analysis.today import freight
from clsc_desktop.analysis.today.freight import Fit, Line, Sums
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.network.roles import DEPOT
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.candidates import without_candidates
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import counted

CLOSE_ENOUGH = 0.01  # Of the freight paid.
BY_ORIGIN, BY_DISTANCE, BY_LANE = "By origin", "By distance", "Lanes that differ most"


@dataclass(frozen=True)
class Today(Study):
    name, title = "today", "the baseline of today"
    renewal = "press Work it out on the page Today"

    tables: Tables = field(repr=False)
    today: Result | None = field(default=None, repr=False)  # None if it was stopped.
    notes: tuple[str, ...] = ()  # On the rules that gave way, and the changes of stock.

    @property
    def network(self) -> Network:
        return resolve(self.tables)

    @property
    def is_finished(self) -> bool:
        return self.today is not None

    @property
    def question(self) -> object:
        return self.tables.payoff_fingerprint

    @property
    def is_usable(self) -> bool:
        return self.is_finished

    def holds_for(self, tables: Tables) -> bool:
        """Candidates that today cannot use play no part in it."""
        if self.tables.hold_for(tables):
            return True
        if bool(self.tables[schema.LANES]) != bool(tables[schema.LANES]):
            return False  # With no rows there, every lane exists.
        then, now = (without_candidates(t, self._needs_no_depot) for t in (self.tables, tables))
        return then.hold_for(now)

    @cached_property
    def _needs_no_depot(self) -> bool:
        """Whether History has every delivery, and none comes from a depot."""
        if not (self.today and (plan := self.today.plan)):
            return False
        network = self.today.network
        assert network.history is not None
        fixed = {(origin, end, period) for origin, end, *_, period in network.history.units}
        deliveries = breakdowns.deliveries_in(network, plan)
        return (
            all((one.origin, one.destination, one.period) in fixed for one in deliveries)
            and not any(network.sites[key.site].role == DEPOT for key in plan.open)
            and not plan.shortages
        )

    @property
    def lines(self) -> list[Line]:
        return freight.lines_in(self.tables)

    @property
    def quantity(self) -> float:
        return math.fsum(one.weight for one in self.lines)

    @property
    def paid(self) -> float | None:
        is_known = any(one.paid is not None for one in self.lines)
        return freight.summed(self.lines).paid if is_known else None

    @property
    def modelled(self) -> float:
        return math.fsum(one.modelled for one in self.lines)

    @property
    def fit(self) -> Fit | None:
        return freight.fit_of(self.tables)

    @property
    def fit_would_help(self) -> bool:
        fit, sums = self.fit, freight.summed(self.lines)
        if fit is None:
            return False
        after = freight.summed(freight.lines_in(freight.with_rates(self.tables, fit.vehicles)))
        gain = (freight.error_of(self.lines) or 0.0) - fit.error
        return max(gain, abs(after.modelled - sums.modelled) / sums.paid) > CLOSE_ENOUGH / 10

    def verdict(self) -> str:
        network, sums = self.network, freight.summed(self.lines)
        if not sums.paid:
            return (
                f"The model puts the freight for the {network.quantity(self.quantity)} of History "
                f"at {network.money(self.modelled)}. Fill in Freight paid there, to check that."
            )
        share = sums.difference / sums.paid
        comparison = f"{100 * abs(share):.1f} % {'more' if share > 0 else 'less'}"
        if abs(share) < 0.0005:
            comparison = "the same"
        return (
            f"You paid {network.money(sums.paid)} of freight for {network.quantity(sums.weight)}. "
            f"The model gives {network.money(sums.modelled)}, which is {comparison}."
        )

    def on_the_fit(self) -> str:
        error, fit = freight.error_of(self.lines), self.fit
        if error is None:
            return ""
        now = f"Lane by lane, the differences add up to {100 * error:.1f} % of the freight paid."
        if fit is None:
            return f"{now} Lanes gives their prices, so there are no rates to fit."
        if not self.fit_would_help:
            return f"{now} No other rates would fit better."
        network, several = self.network, len(self.network.vehicles) > 1
        rates = "; ".join(
            f"{network.money(per_ton)} for each {network.one_unit} and "
            f"{network.money(per_km)} for each {network.one_unit}·km"
            + (f" by {vehicle}" if several else "")
            for vehicle, per_ton, per_km in fit.vehicles
        )
        then = f"With them, that would be {100 * fit.error:.1f} %."
        return f"{now} The rates that fit best are {rates}. {then}"

    def figures(self) -> list[Headline]:
        sums, lines = freight.summed(self.lines), []
        if sums.paid:
            lines += [Headline("Freight paid", sums.paid, "money")]
        lines.append(
            Headline("The model's freight", sums.modelled if sums.paid else self.modelled, "money")
        )
        if self.today and self.today.figures:
            figures = self.today.figures
            label = money.discounted("Today's cost in the model", self.network)
            lines.append(Headline(label, figures.chains_costs, "money"))
            if sums.paid and abs(extra := self._paid_above_the_model()) > 1e-6 * sums.paid:
                lines.append(
                    Headline("With the freight as paid", figures.chains_costs + extra, "money")
                )
            if figures.chains_revenue:
                lines.append(Headline("Revenue", figures.chains_revenue, "money"))
        return lines

    def _paid_above_the_model(self) -> float:
        """On the lanes whose freight a chain pays."""
        network = self.network
        return math.fsum(
            (one.paid - one.modelled) * network.discount(one.shipment.period)
            for one in self.lines
            if one.paid is not None and freight_payer(network, one.shipment) in network.chains
        )

    def cautions(self) -> Iterator[str]:
        unknown = sum(one.paid is None for one in self.lines)
        if 0 < unknown < len(self.lines):
            yield f"The comparison leaves out {counted(unknown, 'row')} with no freight paid."
        rows = (row for _, row in self.tables.records(schema.HISTORY))
        if unshipped := sum(row.get("freight_paid", 0.0) for row in rows if not row["quantity"]):
            paid = self.network.money(unshipped)
            yield f"The comparison leaves out {paid} paid for a quantity of 0."
        if self.today and self.today.plan is None:
            reasons = (reason.explain() for reason in self.today.reasons[:1])
            yield " ".join(
                [f"{self.today.quality} for the legs that History does not cover.", *reasons]
            )
        elif self.today and self.today.may_improve:
            yield "The cost of the legs that History does not cover is not proved to be the least."
        yield from self.notes

    def findings(self, reported: Result | None, beside: Collection[Study]) -> list[Finding]:
        figures = (
            f"{label}: {self.network.money(value)}."
            for label, value, _ in self.figures()[1 + bool(self.paid) :]
        )
        texts = (self.verdict(), self.on_the_fit(), " ".join(figures), *self.cautions())
        return [("Today", text) for text in texts if text]

    def comparisons(self) -> dict[str, dict[str, Sums]]:
        ways = {
            BY_ORIGIN: freight.by_origin,
            BY_DISTANCE: freight.by_distance,
            BY_LANE: freight.by_lane,
        }
        return {title: way(self.lines) for title, way in ways.items()}

    def table(self, first: str, sums: Mapping[str, Sums]) -> pd.DataFrame:
        rows = (
            (name, *one, one.difference, 100 * one.difference / one.paid if one.paid else None)
            for name, one in sums.items()
        )
        headings = [quantity_heading(self.network), "Paid", "Model", "Difference", "Difference (%)"]
        return frame([first, *headings], rows)

    def sheets(self) -> dict[str, pd.DataFrame]:
        origins, distances, lanes = self.comparisons().values()
        return {
            "Today by origin": self.table("Origin", origins),
            "Today by distance": self.table("Distance", distances),
            "Today by lane": self.table("Lane", lanes),
            "Changes of stock today": self.stock_changes(),
        }

    def stock_changes(self) -> pd.DataFrame:
        allowances = self.today.tables.allowances if self.today else None
        crumb = 1e-6 * self.network.magnitudes.quantity
        rows = (
            (site, item, period, units)
            for rule, key, units in allowances or ()
            if rule == "balance" and abs(units) > crumb
            for site, _, item, period in [key]
        )
        return frame(["Site", "Item", "Period", "Change of stock"], rows)
