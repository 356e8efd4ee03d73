"""What one ally may see of a plan: the joint decision, and its own costs, flows and payments.

Both forms of a company's report are written from this alone, so nothing else can get into them.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from clsc_desktop.analysis.allies.agreement import Agreement, payment_table
from clsc_desktop.analysis.allies.alliance import Alliance
from clsc_desktop.analysis.allies.payments import payments_in_words, who_bears_what
from clsc_desktop.analysis.cost_to_serve.findings import Findings
from clsc_desktop.analysis.figures import carriages, fixed_costs, freight_payer, throughputs
from clsc_desktop.analysis.reporting import decision, frames, money
from clsc_desktop.analysis.reporting.frames import frame
from clsc_desktop.analysis.reporting.remarks import bypassed_sites
from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.plan import Plan
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.text.precision import at_most, roughly
from clsc_desktop.domain.text.wording import counted, did_you_mean, listed

SITES, MONEY, PAYMENTS, SHIPMENTS = "Sites", "Components", "Payments", "Shipments"
_OF_ALL_CHAINS = ("Open sites",)  # Of a plan's tables, those that sum over the chains.


@dataclass(frozen=True, eq=False)
class CompanyReport:
    company: str
    title: str
    lead: str
    decision: str
    figures: Mapping[str, float]  # Money, by label.
    currency: str
    payments: Sequence[str]
    notes: Sequence[str]
    footer: Sequence[str]
    cost_to_serve: Sequence[str]  # On its customers, and on what is unallocated.
    tables: Mapping[str, pd.DataFrame]


def refuse_unknown_company(network: Network, name: str) -> None:
    if name not in network.chains:
        remedy = did_you_mean(name, network.chains, f"Name {listed(network.chains, 'or', 10)}.")
        raise InputError.single("bad_option", f'"{name}" is not one of the chains.', remedy)


def report_for(
    company: str, result: Result, alliance: Alliance | None = None, remarks: Sequence[str] = ()
) -> CompanyReport:
    """`remarks` are those on the data, which may quote anybody's figures."""
    network = result.network
    refuse_unknown_company(network, company)
    agreement = alliance.agreement if alliance and alliance.is_agreed_in(result) else None
    known = [name for name, site in network.sites.items() if site.chain in ("", company)]
    own = replace(result, plan=_part_of(network, result.decided, company))
    served = Findings.of(result).of_chain(company)
    tables = {
        SITES: _sites(own, company, known),
        MONEY: frame(["Component", money.heading("Amount", network)], _components(result, company)),
        PAYMENTS: payment_table(result, among=company),
        **{t: table for t, table in frames.plan_tables(own).items() if t not in _OF_ALL_CHAINS},
        **served.sheets(),
    }
    tables[SHIPMENTS] = _with_payers(tables[SHIPMENTS], own, company)
    said = payments_in_words(result).items()
    return CompanyReport(
        company,
        title=f"{network.settings.name or 'The plan'}: for {company}",
        lead=_lead(company, agreement) if agreement else "",
        decision=decision.lead(result, among=known),
        figures=_figures(company, result, agreement),
        currency=network.settings.currency,
        payments=[text for payment, text in said if company in payment[:2]]
        + list(who_bears_what(result, company)),
        notes=[
            *_notes(company, own, alliance if agreement else None),
            *_on_the_data(company, remarks),
        ],
        footer=[result.describe(), result.quality],
        cost_to_serve=[served.verdict(), served.on_the_rest()],
        tables={
            title: table.drop(columns="Chain", errors="ignore")
            for title, table in tables.items()
            if len(table)
        },
    )


def _part_of(network: Network, plan: Plan, company: str) -> Plan:
    """Its own goods. What a shared center disposes of is not kept by chain, and so is left out.

    So is what another sells of them, which would show that one's prices.
    """
    by_chain = ("shipments", "depot_stock", "runs")
    by_site = ("stock", "shortages", "surpluses", "disposals", "uncollected")
    return Plan(
        open=plan.open,
        outlets=tuple(s for s in plan.outlets if s.chain == network.sites[s.site].actor == company),
        **{name: tuple(r for r in getattr(plan, name) if r.chain == company) for name in by_chain},
        **{
            name: tuple(r for r in getattr(plan, name) if network.sites[r.site].chain == company)
            for name in by_site
        },
    )


def _sites(own: Result, company: str, known: Sequence[str]) -> pd.DataFrame:
    network, tons = own.network, dict[str, float]()
    for goods, throughput in throughputs(network, own.decided).items():
        tons[goods.site] = tons.get(goods.site, 0.0) + throughput
    fixed = fixed_costs(network, own.decided)
    rows = (
        (
            site, f"{verb} {when}".strip(), network.sites[site].role, runner,
            *frames.weight_or_runs(network, site, tons.get(site)),
            fixed.get(site) or None if runner == company else None,
        )
        for site, verb, when in decision.moves(own, known)
        for runner in [network.sites[site].actor]
    )  # fmt: skip
    figures = [f"{frames.quantity_heading(network)} of own goods", "Runs for own goods"]
    headings = [
        "Site",
        "Decision",
        "Role",
        "Run by",
        *figures,
        money.discounted("Fixed cost", network),
    ]
    return frame(headings, rows).dropna(axis=1, how="all")


def _with_payers(shipments: pd.DataFrame, own: Result, company: str) -> pd.DataFrame:
    """Freight that another pays is no cost of this company's."""
    network = own.network
    payer_on = {tuple(one.lane): freight_payer(network, one) for one in own.decided.shipments}
    payers = [
        payer_on[lane] for lane in zip(shipments["Origin"], shipments["Destination"], strict=True)
    ]
    if set(payers) <= {company}:
        return shipments
    table = shipments.assign(**{"Freight paid by": payers})
    table["Freight"] = [
        n if by == company else None for n, by in zip(table["Freight"], payers, strict=True)
    ]
    return table


def _components(result: Result, company: str) -> list[tuple[str, float]]:
    (word, sign), network = money.reading(result, company), result.network
    theirs = [
        s for s in result.decided.shipments if s.chain != company == freight_payer(network, s)
    ]
    carried = zip(theirs, carriages(network, theirs), strict=True)
    on_allies_goods = {
        "transport": sign * sum(c.freight * network.discount(s.period) for s, c in carried),
        "revenue": -sign * result.audited.accounts[company].allies_revenue,
    }
    rows = []
    for name, amount in money.signed_components(result, company).items():
        part, label = on_allies_goods.get(name, 0.0), name.capitalize()
        rows += [(label, amount - part), (f"{label}, on allies' goods", part)]
    rows = [(label, n) for label, n in rows if abs(n) > 1e-9 * network.magnitudes.money]
    return [*rows, (f"{word.capitalize()} in all", money.shown(result, company))]


def _figures(company: str, result: Result, agreement: Agreement | None) -> dict[str, float]:
    word, sign = money.reading(result, company)
    word, figures = word.capitalize(), {}
    if agreement:
        figures[f"{word}, alone"] = sign * (agreement.party(company).alone or 0.0)
    figures[f"{word}, in this plan"] = money.shown(result, company)
    if result.payments:
        figures[f"{word}, with the payments"] = sign * result.money_after_payments[company]
    if agreement:
        figures["Better than alone by"] = agreement.saving_of(company)
    return figures


def _lead(company: str, agreement: Agreement) -> str:
    game, party = agreement.game, agreement.party(company)
    gain, outcome = (party.alone or 0.0) - party.after, "pays the same as alone"
    alone = game.coalition([company])
    doubt = alone.noise if alone else 0.0  # What it pays is settled. Alone it might do better.
    if gain > doubt:
        outcome = f"is {game.in_money(roughly(gain, gain - doubt, gain))} better off than alone"
    elif gain > 0:
        outcome = f"is at most {game.in_money(at_most(gain))} better off than alone"
    elif gain < 0:
        outcome = f"is {game.in_money(roughly(-gain, -gain, doubt - gain))} worse off than alone"
    return " ".join([f"Under the agreement, {company} {outcome}.", *agreement.in_brief(company)])


def _notes(company: str, own: Result, alliance: Alliance | None) -> Iterator[str]:
    network = own.network
    if alliance:
        yield alliance.worth()
        yield alliance.how_it_is_shared()
    if len(network.periods) > 1:
        span = f"{network.periods[0]} to {network.periods[-1]}"
        yield f"Figures are totals over {counted(len(network.periods), 'period')}, {span}."
    else:
        yield "Amounts are for the span of the data: a year, if its figures are yearly."
    if own.tables.confidence is not None:
        yield "The figures are those that were planned for, and not the likely ones."
    if company in network.hosts:
        yield (
            f"The money of {company} includes all that it spends and earns at the sites that it "
            "shares. The quantities are those of its own goods."
        )
    yield from bypassed_sites(own)


def _on_the_data(company: str, remarks: Sequence[str]) -> Iterator[str]:
    """Of the remarks, only what a merge has assumed for this company, and without a figure."""
    own = [text for text in remarks if text.startswith(f"{company} ")]
    shown = [text for text in own if not re.search(r"\d", text.replace(company, ""))]
    yield from shown
    if others := len(remarks) - len(shown):
        yield (
            f"{counted(others, 'remark')} about the data may bear on these figures. Before you "
            "sign, ask whoever made this report for those that concern you."
        )
    but = ", but for any that it was given in place of its own" if shown else ""
    secrets = "costs, prices, demand or judgments"
    yield f"This report has nothing of the other companies' {secrets}{but}."
