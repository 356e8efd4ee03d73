"""Solves the baseline: History's shipments held fixed, and the other legs at least cost."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from clsc_desktop.analysis.figures import figures_of
from clsc_desktop.analysis.reporting.breakdowns import site_usage
from clsc_desktop.analysis.reporting.remarks import goods_from_depots
from clsc_desktop.analysis.results import Baseline, Result, Status
from clsc_desktop.analysis.today.today import CLOSE_ENOUGH, Today
from clsc_desktop.domain.network.keys import Key, names_of
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.problems import InputError, Place, Problem
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.tables import Allowance
from clsc_desktop.domain.text.wording import counted, listed
from clsc_desktop.domain.tradeoff import CHEAPEST
from clsc_desktop.methods.planning import questions
from clsc_desktop.methods.planning.ties import refuse_endless_savings
from clsc_desktop.methods.planning.verdict import judged
from clsc_desktop.methods.running.control import Control, Step
from clsc_desktop.optimization.model.instance import instance_of
from clsc_desktop.optimization.model.rules import rules_that_bend
from clsc_desktop.optimization.model.rules.goods import balance, recovery, returns
from clsc_desktop.optimization.model.rules.processors import intake
from clsc_desktop.optimization.search import solver
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.queries.elastic import Shortfall, misses_either_way

# Any limit gives way before goods come from a stock that the tables do not know, but the demand.
_PRICES = {balance: 5000.0, intake: 2000.0}
_CRUMB = 1e-4  # Of a usual quantity.
_MOST_NAMED = 3


def baseline_of_today(network: Network, options: Options, control: Control) -> Today:
    tables = network.tables.at(None)
    if not any(tables.numbers(schema.HISTORY, "quantity")):
        message = "History has no shipments, so there is no baseline."
        remedy = "Import a list of shipments with the assistant (--assist), or fill in History."
        raise InputError([Problem("no_history", message, remedy, Place(schema.HISTORY.name))])
    options = Options(CHEAPEST, gap=options.gap, time_limit=options.time_limit)
    options.check(network)
    control.report(Step("Today's shipments"))
    result, notes = _solved(network, options, Budget(stop=control.stop).within(options.time_limit))
    if control.stop.is_set() and result.plan is None:
        return Today(tables)
    return Today(tables, replace(result, notes=(*result.notes, *notes)), tuple(notes))


def beside(known: Baseline, network: Network, options: Options, control: Control) -> Baseline:
    """With the cost of History's shipments, if there are any."""
    if not any(network.tables.numbers(schema.HISTORY, "quantity")):
        return known
    found = baseline_of_today(network, options, control)
    if (result := found.today) is None or (figures := result.figures) is None:
        return known
    wanted, met = resolve(network.tables.at(None)).demands, result.network.demands
    lacking = {key: row.demand - met[key].demand for key, row in wanted.items()}
    history = result.network.history
    if history and any(stretch == "delivery" for stretch, *_ in history.covered):
        for short in result.decided.shortages:
            lacking[short.key] += short.tons
    demand = sum(row.demand for row in wanted.values())
    worth = sum(units * wanted[key].price for key, units in lacking.items())
    told_anyway = set(goods_from_depots(network))
    return replace(
        known,
        as_shipped=figures.chains_money,
        demand_differs=sum(map(abs, lacking.values())) > CLOSE_ENOUGH * demand,
        shipped_revenue=figures.chains_revenue,
        sales_differ=abs(worth) > CLOSE_ENOUGH * abs(figures.chains_costs),
        shipped_notes=tuple(note for note in found.notes if note not in told_anyway),
    )


def _solved(whole: Network, options: Options, budget: Budget) -> tuple[Result, list[str]]:
    strict = resolve(replace(whole.tables.at(None), allowances=()))
    assert strict.history is not None
    notes = [*strict.history.lifted, *goods_from_depots(strict)]
    prices = {r: r.bend.price for r in rules_that_bend() if r.bend and r is not recovery} | _PRICES
    misses = misses_either_way(instance_of(strict), prices, budget)
    if misses is None:
        status = Status.INFEASIBLE if budget.remaining > 0 else Status.NO_PLAN
        return Result(status, strict.tables, options), notes
    allowances = tuple(Allowance(rule.name, names_of(key), units) for rule, key, units in misses)
    result = _least_cost(resolve(replace(strict.tables, allowances=allowances)), options, budget)
    noticeable = [one for one in misses if abs(one.tons) > _CRUMB * strict.magnitudes.quantity]
    notes += [*_lifted_limits(strict, noticeable), *_changes_of_stock(strict, noticeable)]
    return result, [*notes, *(_broken_by(result, whole) if result.plan else ())]


def _broken_by(today: Result, whole: Network) -> Iterator[str]:
    """The limits that the baseline's network never has."""
    is_open = set(today.decided.open)
    for name, kg in today.audited.chain_emissions.items():
        if kg > whole.chains[name].co2_cap:
            yield f"Today {name} emits more than its co2_cap, so that is lifted."
    usage = site_usage(today.network, today.decided)
    low = (
        key.site
        for key, row in whole.facilities.items()
        if key in is_open and usage[key].tons < row.min_throughput * (1 - _CRUMB)
        and not today.network.facilities[key].min_throughput
    )  # fmt: skip
    if sites := dict.fromkeys(low):
        yield f"Today {listed(sites, most=_MOST_NAMED)} stays below its min_throughput."
    beyond = (
        name
        for (name, period), group in whole.groups.items()
        if not group.min_open
        <= sum((s, period) in is_open for s in group.members)
        <= group.max_open
    )
    if groups := dict.fromkeys(beyond):
        yield f"Today's sites break the limits of Groups for {listed(groups)}, so those are lifted."


def _least_cost(network: Network, options: Options, budget: Budget) -> Result:
    """The solver counts the fewest trips. History's own change the cost by a constant."""
    assert network.history is not None
    fewest = network
    if network.history.trips:
        fewest = replace(network, history=network.history._replace(trips={}))
    instance = instance_of(fewest)
    question = questions.cheapest(instance, options.gap)
    refuse_endless_savings(instance, question)
    answer, draft = solver.solve(instance, question, budget), Result.draft(network, options)
    if (found := answer.solution) is None:
        return replace(draft, status=Status.INFEASIBLE if answer.is_infeasible else Status.NO_PLAN)
    figures = figures_of(network, found.plan)
    extra = figures.chains_money - found.figures.chains_money
    result = replace(draft, plan=found.plan, figures=figures, score=figures.chains_money)
    return judged(result, replace(answer, bound=answer.bound - extra), sense=-1.0)


def _lifted_limits(network: Network, misses: Sequence[Shortfall]) -> Iterator[str]:
    """The largest miss of each rule at each site."""
    told: dict[tuple[str, str], str] = {}
    for rule, key, units in sorted(misses, key=lambda one: -abs(one.tons)):
        if rule is returns and _has_returns(network, key):
            more = "more" if units > 0 else "less"
            amount = network.quantity(abs(units), key.item)
            text = f"{key.site} returned {amount} {more} than the tables give."
        elif rule.bend:
            text = rule.bend.told(rule.bend.shortfall, network, key, abs(units))
        elif rule is intake:
            text = f"{key.site} received {key.item.label} that it did not use."
        else:
            continue
        told.setdefault((rule.name, key[0]), text)
    if texts := list(told.values()):
        more = (
            f" And {counted(len(texts) - _MOST_NAMED, 'more limit')}."
            if texts[_MOST_NAMED:]
            else ""
        )
        yield f"Today these limits are lifted. {' '.join(texts[:_MOST_NAMED])}{more}"


def _has_returns(network: Network, key: Key) -> bool:
    kind = ("return", network.sites[key.site].chain, network.item_of(key.item, True), key.period)
    return network.history is not None and kind in network.history.covered


def _changes_of_stock(network: Network, misses: Sequence[Shortfall]) -> Iterator[str]:
    changes = defaultdict[str, float](float)
    for rule, at, units in misses:
        if rule is balance:
            changes[at.site] += units * network.weight_of(at.item.name)
    if changes:
        crumb = _CRUMB * network.magnitudes.quantity
        each = (
            f"{network.quantity(abs(n))} {'more' if n > 0 else 'less'} at {site}"
            if abs(n) > crumb
            else f"none over all periods at {site}"
            for site, n in sorted(changes.items(), key=lambda entry: -abs(entry[1]))
        )
        yield (
            "Receipts and dispatches differ. That counts as a change of stock, at no cost: "
            f"{listed(each, most=_MOST_NAMED + 1)}."
        )
