"""The cost to serve in sentences and tables, for the window, the command and the reports."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from clsc_desktop.analysis.cost_to_serve.allocation import CostToServe, Served, allocate
from clsc_desktop.analysis.reporting import breakdowns, money
from clsc_desktop.analysis.reporting.frames import frame, quantity_heading
from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.text.wording import amount, listed

TITLE, UNALLOCATED = "Cost to serve", "Unallocated"
BY_CUSTOMER, BY_PRODUCT, BY_BOTH = "Cost by customer", "Cost by product", TITLE
BASIS = (
    "Costs follow the goods, and a customer also bears its returns and its shortages. "
    "They include a share of the sites' fixed costs, which would remain without that customer."
)
_KEYS = {BY_CUSTOMER: ("customer",), BY_PRODUCT: ("product",), BY_BOTH: ("customer", "product")}
_MOST_NAMED = 3


class Line(NamedTuple):
    """The sum of some rows."""

    chain: str
    names: tuple[str, ...]
    weight: float
    cost: float
    revenue: float
    is_priced: bool  # Goods without a price earn what the tables do not know, so have no margin.
    is_net: bool  # Its cost for a unit is after its revenue.

    @property
    def margin(self) -> float | None:
        return self.revenue - self.cost if self.is_priced else None

    @property
    def margin_share(self) -> float | None:
        return 1 - self.cost / self.revenue if self.is_priced and self.revenue > 0 else None

    @property
    def rate(self) -> float | None:
        cost = self.cost - self.revenue if self.is_net else self.cost
        return cost / self.weight if self.weight else None

    @property
    def loss(self) -> float:
        is_loss = self.is_priced and self.cost - self.revenue > 1e-9 * abs(self.cost)
        return self.cost - self.revenue if is_loss else 0.0

    @property
    def rank(self) -> tuple[int, float]:
        """The losses, then the highest costs for a unit where there is no price, then the rest.

        The rest go by their share, or the smallest customers would pass for the worst.
        """
        if self.margin is not None:
            return (0, self.margin) if self.loss else (2, self.margin_share or 0.0)
        return 1, -self.rate if self.rate is not None else -math.copysign(math.inf, self.cost)


@dataclass(frozen=True)
class Findings:
    result: Result
    found: CostToServe

    @classmethod
    def of(cls, result: Result) -> "Findings":
        return cls(result, allocate(result.network, result.decided))

    def of_chain(self, chain: str | None) -> "Findings":
        return replace(self, found=self.found.of_chain(chain)) if chain else self

    @cached_property
    def network(self) -> Network:
        return self.result.network

    @cached_property
    def counts_returns(self) -> bool:
        """Whether the weight is that collected, as taking goods back is the network's task."""
        return breakdowns.is_about_returns(self.network)

    @cached_property
    def customers(self) -> list[Line]:
        return self.lines(BY_CUSTOMER)

    @cached_property
    def _has_price(self) -> dict[tuple[str, str], bool]:
        """By customer and product, where there is a demand: whether all of it has a price."""
        priced: dict[tuple[str, str], bool] = {}
        for (customer, product, _), row in self.network.demands.items():
            if row.demand:
                priced[customer, product] = priced.get((customer, product), True) and row.price > 0
        return priced

    @cached_property
    def is_net(self) -> bool:
        """Revenue that no margin shows, such as that of returns, lowers the cost for a unit."""
        return any(r.revenue and not self._has_price.get(r[1:3]) for r in self.found.rows)

    def lines(self, view: str) -> list[Line]:
        """The worst first."""
        groups = defaultdict[tuple[str, ...], list[Served]](list)
        for row in self.found.rows:
            groups[row.chain, *(getattr(row, key) for key in _KEYS[view])].append(row)
        lines = (self._sum(key, rows) for key, rows in groups.items())
        return sorted(lines, key=lambda line: line.rank)

    def _sum(self, key: tuple[str, ...], rows: list[Served]) -> Line:
        weight = sum(
            ((self.counts_returns and row.returned) or row.tons)
            * self.network.weight_of(row.product)
            for row in rows
        )
        priced = {self._has_price.get((row.customer, row.product)) for row in rows}
        cost, revenue = sum(row.cost for row in rows), sum(row.revenue for row in rows)
        is_priced = True in priced and False not in priced
        return Line(key[0], key[1:], weight, cost, revenue, is_priced, self.is_net)

    def table(self, view: str) -> pd.DataFrame:
        network, lines = self.network, self.customers if view == BY_CUSTOMER else self.lines(view)
        has_revenue = any(line.revenue or line.is_priced for line in lines)
        rate = f"{'Net cost' if self.is_net else 'Cost'} per {network.one_unit}"
        headings = [
            *(key.capitalize() for key in _KEYS[view]), "Chain", quantity_heading(network),
            money.heading("Cost", network), rate,
            network.in_money("Revenue"), network.in_money("Margin"), "Margin (%)",
        ]  # fmt: skip
        rows = (
            (
                *line.names, line.chain if len(self.found.unallocated_items) > 1 else None,
                line.weight, line.cost, line.rate, line.revenue if has_revenue else None,
                line.margin, None if line.margin_share is None else 100 * line.margin_share,
            )
            for line in lines
        )  # fmt: skip
        table = frame(headings, rows)
        return table.dropna(axis=1, how="all") if lines else table

    @property
    def views(self) -> list[str]:
        """With one product, the customers say it all."""
        return list(_KEYS) if len({row.product for row in self.found.rows}) > 1 else [BY_CUSTOMER]

    def unallocated_table(self) -> pd.DataFrame:
        rows = (
            (chain, reason.capitalize(), cost)
            for chain, items in self.found.unallocated_items.items()
            for reason, cost in items.items()
        )
        return frame(["Chain", "For", money.heading("Cost", self.network)], rows)

    def sheets(self) -> dict[str, pd.DataFrame]:
        tables = {view: self.table(view) for view in self.views}
        return tables | {UNALLOCATED: self.unallocated_table()}

    def verdict(self) -> str:
        priced = [line for line in self.customers if line.is_priced]
        others = [line for line in self.customers if not line.is_priced and line.weight]
        sentences = [self._on_margins(priced, len(priced) < len(self.customers))] if priced else []
        sentences += [self._on_costs(others, bool(priced))] if others else []
        if not any(line.loss for line in priced):
            sentences.reverse()
        if unserved := [n for n in self.customers if not (n.is_priced or n.weight) and n.cost]:
            names = listed((line.names[0] for line in unserved), most=_MOST_NAMED + 1)
            cost = self.network.money(sum(line.cost for line in unserved))
            nothing = "collected from" if self.counts_returns else "delivered to"
            sentences.append(
                f"Nothing is {nothing} {names}, where returns or shortages cost {cost}."
            )
        return " ".join(sentences) or "No customer receives or returns anything in this plan."

    def _on_margins(self, lines: Sequence[Line], has_others: bool) -> str:
        in_money, worst = self.network.money, lines[0]
        kind = "customer with prices" if has_others else "customer"
        losers = [line for line in lines if line.loss]
        if len(losers) == 1:
            alone = f", and is the only {kind} that loses money" if len(lines) > 1 else ""
            return f"{worst.names[0]} costs {in_money(worst.loss)} more than it brings in{alone}."
        if losers:
            named = listed(f"{n.names[0]} ({amount(n.loss)})" for n in losers[:_MOST_NAMED])
            return (
                f"{len(losers):,} of {len(lines):,} {kind.replace('customer', 'customers')} lose "
                f"money, {in_money(sum(line.loss for line in losers))} in all"
                f"{'. The worst are' if len(losers) > _MOST_NAMED else ':'} {named}."
            )
        if has_others:
            return f"In this plan, every {kind} covers its cost."
        share = "" if worst.margin_share is None else f", or {100 * worst.margin_share:z.1f} %"
        return (
            f"In this plan, every {kind} covers its cost. "
            f"{worst.names[0]} has the thinnest margin: "
            f"{in_money(max(worst.margin or 0.0, 0.0))}{share}."
        )

    def _on_costs(self, served: Sequence[Line], has_others: bool) -> str:
        network = self.network
        per = f"per {network.one_unit}" + (" collected" if self.counts_returns else "")
        per += " after revenue" if self.is_net else ""
        dearest, cheapest = served[0], served[-1]
        most, least = (network.money(line.rate or 0.0) for line in (dearest, cheapest))
        among = " of those without prices" if has_others else ""
        if most == least:
            who = dearest.names[0] if len(served) == 1 else f"Each customer{among}"
            return f"{who} costs {most} {per}."
        return (
            f"{dearest.names[0]} costs the most{among or ' to serve'}: {most} {per}, against "
            f"{amount(mean_rate(served))} on average and {amount(cheapest.rate or 0.0)} for "
            f"{cheapest.names[0]}."
        )

    def on_the_rest(self) -> str:
        """What is unallocated, and what that consists of."""
        items = defaultdict[str, float](float)
        for own in self.found.unallocated_items.values():
            for reason, cost in own.items():
                items[reason] += cost
        total, in_money = sum(items.values()), self.network.money
        parts = [
            f"{amount(cost)} for {reason}" if cost >= 0 else f"{amount(-cost)} earned on {reason}"
            for reason, cost in items.items()
        ]
        what = f"{'A cost' if total >= 0 else 'An income'} of {in_money(abs(total))}"
        if len(items) > 1:
            text = f"{what} is unallocated: {listed(parts, most=len(parts))}."
        elif items:
            text = f"{what} is unallocated, all of it from {next(iter(items))}."
        else:
            text = "Nothing is unallocated."
        if chains := self._selling_free_goods():
            whose = f"of {listed(chains)}" if self.found.unallocated_items.keys() - chains else ""
            goods = f"The goods {whose or 'themselves'}"
            text += f" {goods} cost nothing here, unless the prices are net of that."
        return f"{text} All figures are before payments." if self.result.payments else text

    def _selling_free_goods(self) -> list[str]:
        """Of the chains in view, those with a price for a product that starts at the depots."""
        network = self.network
        sold = {
            (network.sites[key.site].chain, key.item)
            for key, row in network.demands.items()
            if row.price
        }
        return [
            chain
            for chain in self.found.unallocated_items
            if any((chain, product) in sold for product in network.chains[chain].from_depots)
        ]


def mean_rate(lines: Sequence[Line]) -> float:
    weight = sum(line.weight for line in lines)
    return sum((line.rate or 0.0) * line.weight for line in lines) / weight if weight else 0.0
