"""One plan for all allies, and the payments with which each ends up paying its share."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from clsc_desktop.analysis.allies.game import Game
from clsc_desktop.analysis.allies.payments import (
    payments_in_words,
    settled,
    tariffs_in,
    uses_in,
    who_bears_what,
)
from clsc_desktop.analysis.reporting import money
from clsc_desktop.analysis.reporting.frames import frame
from clsc_desktop.analysis.results import Payment, Result
from clsc_desktop.domain.text.precision import rounded_to
from clsc_desktop.domain.text.wording import listed

_MOST_SITES, _MOST_SENTENCES = 4, 2


class Party(NamedTuple):
    """One actor's money: a cost for a chain, and a profit for a partner."""

    name: str
    alone: float | None  # None for a partner.
    money: float  # In the plan.
    receives: float
    after: float


@dataclass(frozen=True)
class Agreement:
    rule: str
    unpaid: Result = field(repr=False)  # The plan of the coalition of all.
    game: Game = field(repr=False)

    @cached_property
    def actors(self) -> list[Party]:
        shares: Mapping[str, float] = self.game.shares[self.rule] or {}
        alone = self.game.alone
        return [
            Party(name, alone[name], own.money, own.money - shares[name], shares[name])
            if name in shares
            else Party(name, None, own.money, own.loss, own.money + own.loss)
            for name, own in self.unpaid.audited.accounts.items()
        ]

    @cached_property
    def payments(self) -> tuple[Payment, ...]:
        """As far as may be, between those who use each other's sites."""
        claims = {party.name: party.receives for party in self.actors}
        return settled(claims, [(use.guest, use.host) for use in uses_in(self.unpaid)])

    @cached_property
    def plan(self) -> Result:
        return replace(self.unpaid, payments=self.payments)

    def party(self, name: str) -> Party:
        return next(party for party in self.actors if party.name == name)

    def is_in_force_in(self, result: Result | None) -> bool:
        if result is None or result.options.method != self.plan.options.method:
            return False
        return result.plan == self.plan.plan and result.payments == self.payments

    def in_brief(self, among: str | None = None) -> list[str]:
        """The main changes against going alone. With `among`, what that chain may know of it."""
        changes, terms = list(self._site_changes(among)), list(self._uses(among))
        return [*changes[:_MOST_SENTENCES], *terms[:_MOST_SENTENCES]]

    def _site_changes(self, among: str | None) -> Iterator[str]:
        sites = self.plan.network.sites
        known = [n for n, site in sites.items() if among is None or site.chain in ("", among)]
        before = {site for one in self.game.singles for site in one.open_sites}
        after = {site for site, _ in self.plan.decided.open}
        has_marks = any(site.existing for site in sites.values())
        dropped = [name for name in known if name in before - after]
        added = [name for name in known if name in after - before]
        changes = {
            ("closes", "close"): [n for n in dropped if sites[n].existing or not has_marks],
            ("is not needed", "are not needed"): [
                n for n in dropped if has_marks and not sites[n].existing
            ],
            ("opens", "open"): [n for n in added if not sites[n].existing],
            ("stays open", "stay open"): [n for n in added if sites[n].existing],
        }
        for verbs, names in changes.items():
            if names:
                yield f"{listed(names, most=_MOST_SITES)} {verbs[len(names) > 1]}."

    def _uses(self, among: str | None) -> Iterator[str]:
        """Who uses whose sites, and for how much."""
        network, plan = self.plan.network, self.plan
        paid_for = {tariff.use: payment for payment, tariff in tariffs_in(plan).items()}
        uses = [use for use in uses_in(plan) if among in (None, use.guest, use.host)]
        uses.sort(key=lambda use: use not in paid_for)
        for use in (use for use in uses if use.host in network.chains):
            text = f"{use.guest} uses {listed(use.sites, most=_MOST_SITES)}"
            if payment := paid_for.get(use):
                net = use.fees + (payment.amount if payment.payer == use.guest else -payment.amount)
                rate = f"{network.money(abs(net) / use.weight)} for each {network.one_unit}"
                text += (
                    f", and pays {use.host} {rate}"
                    if net >= 0
                    else f", and {use.host} pays it {rate}"
                )
                text += ", fees included" if use.fees else ""
            yield f"{text}."
        guests: dict[str, list[str]] = {}
        for use in (use for use in uses if use.host in network.followers):
            for site in use.sites:
                guests.setdefault(site, []).append(use.guest)
        by_guests: dict[tuple[str, ...], list[str]] = {}
        for site, names in guests.items():
            by_guests.setdefault(tuple(n for n in network.chains if n in names), []).append(site)
        for sharers, sites in by_guests.items():
            if len(sharers) > 1:
                yield f"{listed(sharers)} share {listed(sites, most=_MOST_SITES)}."

    def who_pays_whom(self) -> list[str]:
        return list(payments_in_words(self.plan).values()) or ["Nobody needs to pay anybody."]

    def terms(self) -> list[str]:
        """The payments, and who bears what beside them."""
        return [*self.who_pays_whom(), *who_bears_what(self.plan)]

    def closing_costs(self) -> Iterator[str]:
        network = self.plan.network
        for name in network.followers:
            if cost := self.plan.audited.accounts[name].closing:
                yield (
                    f"{name} pays {network.money(cost)} to close sites. That is its own affair, "
                    "and the agreement does not make it good."
                )

    def saving_of(self, chain: str) -> float:
        """No more precisely than it is known."""
        party = self.party(chain)
        return rounded_to((party.alone or 0.0) - party.after, self.game.noise)

    def companies(self) -> pd.DataFrame:
        """The whole story in figures: alone, together, and after the payments."""
        word, sign = money.reading(self.plan)
        what = "Profit" if sign < 0 else word.split()[0].capitalize()
        rows = [
            (
                name,
                sign * alone,
                sign * together,
                -receives * sign,
                sign * after,
                self.saving_of(name),
            )
            for name, alone, together, receives, after in self.actors
            if alone is not None
        ]
        sums = [sum(row[at] for row in rows) for at in range(1, 5)]  # type: ignore[misc]
        total = ("All", *sums, rounded_to(self.game.saving or 0.0, self.game.noise))
        transfer = "Receives" if sign < 0 else "Pays to others"
        headings = [
            f"{what} alone",
            "In the joint plan",
            transfer,
            f"{what} in the end",
            "Better by",
        ]
        return frame(["Company", *headings], [*rows, total])

    def partners(self) -> pd.DataFrame:
        accounts = self.plan.audited.accounts
        rows = (
            (one.name, one.money + closing, one.receives, one.after + closing, closing or None)
            for one in self.actors
            for closing in [accounts[one.name].closing]
            if one.alone is None
        )
        headings = ["Profit in the joint plan", "Receives", "Profit in the end", "Own closing cost"]
        table = frame(["Partner", *headings], rows)
        return table if table[headings[-1]].any() else table.drop(columns=headings[-1])

    def sheets(self) -> dict[str, pd.DataFrame]:
        return {
            "Agreement": self.companies(),
            "Partners in the agreement": self.partners(),
            "Payments of the agreement": payment_table(self.plan),
        }


def payment_table(result: Result, among: str | None = None) -> pd.DataFrame:
    tariffs = tariffs_in(result)
    rows = (
        (
            *payment,
            *(
                (tariff.rate, f"{tariff.use.guest} at {listed(tariff.use.entries, most=99)}")
                if tariff
                else (None, None)
            ),
        )
        for payment in result.payments
        for tariff in [tariffs.get(payment)]
        if among in (None, payment.payer, payment.receiver)
    )
    rate = f"Price for each {result.network.one_unit}"
    table = frame(["Payer", "Receiver", "Amount", rate, "For the goods of"], rows)
    return table.dropna(axis=1, how="all") if len(table) else table
