"""What a planner should know about a plan, whichever method found it."""

from collections.abc import Iterator

from clsc_desktop.analysis.allies.payments import payments_in_words, uses_in
from clsc_desktop.analysis.figures import fixed_costs, weight_of
from clsc_desktop.analysis.loops.idle_recipes import TrialRuns, why_idle
from clsc_desktop.analysis.reporting import breakdowns, decision, money
from clsc_desktop.analysis.reporting.advice import advice_on
from clsc_desktop.analysis.reporting.reliance import reliance_on_blanks
from clsc_desktop.analysis.reporting.reopening import reopenings
from clsc_desktop.analysis.reporting.service import longest_delivery
from clsc_desktop.analysis.results import Baseline, Result
from clsc_desktop.analysis.risk.confidence import planned_for
from clsc_desktop.analysis.studies.suggestion import Suggestion
from clsc_desktop.analysis.today import bridge
from clsc_desktop.domain.checks.actors import sites_left_to_a_partner
from clsc_desktop.domain.checks.plausibility import BESIDE_THE_PLAN
from clsc_desktop.domain.network.keys import Key
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.roles import CENTER, COLLECTOR, DEPOT, PROCESSOR
from clsc_desktop.domain.problems import Problem
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.text.wording import amount, listed, percent
from clsc_desktop.domain.tradeoff import AGREEMENT, JOINT

AFTER_PAYMENTS = "After these payments:"


def doubts(result: Result) -> list[Problem]:
    """Why the decision may not be what the planner meant to ask for."""
    in_the_data = (problem for check in BESIDE_THE_PLAN for problem in check(result.network))
    counts_all = result.options.method in (JOINT, AGREEMENT)
    uncounted = () if counts_all else sites_left_to_a_partner(result.network)
    blanks = reliance_on_blanks(result.network, result.decided)
    return [*blanks, *in_the_data, *uncounted, *reopenings(result)]


def worth_knowing(
    result: Result,
    baseline: Baseline | None,
    trials: TrialRuns | None = None,
    suggestion: Suggestion | None = None,
) -> list[str]:
    """What the window, the reports and the command line all say, after the decision."""
    doubted = [doubt.explain() for doubt in doubts(result)]
    notes = [
        *doubted,
        *_deal_behind(result),
        *_unpaid_use(result),
        *_planned_for(result),
        *goods_from_depots(result.network),
        *_reserves(result),
        *_against_today(result, baseline),
        *_free_moves(result, baseline),
        *(suggestion.cautions_on(result) if suggestion else ()),
        *_one_off_costs(result),
        *bypassed_sites(result),
        *_unmet_demand(result),
        *_left_undone(result),
        *why_idle(result.network, result.decided, trials or {}),
        *_lost_stock(result),
        *closed_stores(result),
        *_full_sites(result),
        *advice_on(result, baseline),
        *_discounting(result.network),
    ]
    return [*notes, *(note for note in result.notes if note not in notes)]


def _deal_behind(result: Result) -> Iterator[str]:
    if result.payments:
        network = result.network
        yield "This plan comes with payments, and money is shown before them."
        yield from payments_in_words(result).values()
        after = (
            f"{word.capitalize()} of {name}: {network.money(sign * sum_)}."
            for name, sum_ in result.money_after_payments.items()
            for word, sign in [money.reading(result, name)]
        )
        yield " ".join([AFTER_PAYMENTS, *after])


def _unpaid_use(result: Result) -> Iterator[str]:
    network = result.network
    uses = uses_in(result) if network.hosts and not result.payments else []
    if use := next((one for one in uses if one.host in network.chains), None):
        yield (
            f"{use.guest} uses sites of {use.host}, which has their costs and their income. The "
            "Alliance page (clsc alliance) works out who should pay whom for that."
        )


def _planned_for(result: Result) -> Iterator[str]:
    if result.cost_as_forecast is not None:
        yield from planned_for(result.tables, "all figures but the likely cost and any saving")
        return
    for text in planned_for(result.tables):
        yield f"{text} So its cost cannot be set beside that of a plan for the likely figures."


def goods_from_depots(network: Network) -> Iterator[str]:
    wanted = {key.item for key, row in network.demands.items() if row.demand}
    if chains := [name for name, own in network.chains.items() if wanted & set(own.from_depots)]:
        whose = f" for {listed(chains)}" if len(network.chains) > 1 else ""
        yield (
            f"There is no plant{whose}, so the goods start at the depots. The freight that brings "
            "them there is not counted. To count it, add the plants to Sites."
        )


def _reserves(result: Result) -> Iterator[str]:
    if result.reserves:
        yield (
            f"A new solve would not keep {listed(result.reserves)} in reserve. For that, set "
            "the status to open, in Facilities."
        )


def bypassed_sites(result: Result) -> list[str]:
    return [*_bypassed_depots(result), *_bypassed_collectors(result)]


def _bypassed_depots(result: Result) -> Iterator[str]:
    depots, shipments = set(result.network.sites_of(DEPOT)), result.decided.shipments
    deliveries = breakdowns.deliveries_in(result.network, result.decided)
    if depots and deliveries and not any(one.origin in depots for one in shipments):
        roles = sorted({result.network.sites[one.origin].role for one in deliveries})
        km = longest_delivery(result)
        reach = f", over up to {amount(km)} km" if km else ""
        yield (
            f"No depot is used: every delivery goes straight from a {listed(roles, 'or')}{reach}. "
            "If that cannot be done, set max_distance, or list the possible lanes in Lanes."
        )


def _bypassed_collectors(result: Result) -> Iterator[str]:
    """A listed lane past them is meant, and worth a word only where it leaves them all idle."""
    network = result.network
    collectors = set(network.sites_of(COLLECTOR))
    returns = breakdowns.returns_in(network, result.decided) if collectors else []
    direct = [one for one in returns if one.destination not in collectors]
    is_listed = any(network.tables.records(schema.LANES))
    if not direct or (is_listed and len(direct) < len(returns)):
        return
    tons = network.quantity(breakdowns.weight_in(network, direct))
    ends = listed(dict.fromkeys(one.destination for one in direct), most=3)
    lead = "No collector is used: all " if len(direct) == len(returns) else ""
    remedy = "delete those lanes from Lanes"
    if not is_listed:
        remedy = "list the possible lanes in Lanes: with no rows there, every lane exists"
    yield f"{lead}{tons} of returns go straight to {ends}. If they must pass a collector, {remedy}."


def _against_today(result: Result, baseline: Baseline | None) -> Iterator[str]:
    if steps := bridge.in_words(result, baseline):
        yield steps
        if baseline and baseline.shipped_notes:
            yield " ".join(["Today's figure comes with reservations.", *baseline.shipped_notes])
    if baseline and baseline.today_falls_short:
        yield "Today's sites alone have no plan that keeps the rules."


def _free_moves(result: Result, baseline: Baseline | None) -> Iterator[str]:
    """Where the plan is compared with today, and changes sites at no cost."""
    if baseline is None or (baseline.today is None and baseline.as_shipped is None):
        return
    network = result.network
    roles = {site.role for site in network.sites.values() if site.existing}
    moves = [one for one in decision.moves(result) if network.sites[one.site].role in roles]
    free = {}
    for verb, doing in ((decision.OPEN, "opening"), (decision.CLOSE, "closing")):
        rows = network.facilities.items()
        priced = {key.site for key, row in rows if getattr(row, f"{doing}_cost")}
        if sites := [one.site for one in moves if one.verb == verb and one.site not in priced]:
            free[f"{doing}_cost"] = f"for {doing} {listed(sites, most=4)}"
    if free:
        yield (
            f"No cost of moving is counted {', or '.join(free.values())}. To weigh it against the "
            f"saving, give {listed(free)} in Facilities."
        )


def _one_off_costs(result: Result) -> Iterator[str]:
    network, is_open = result.network, set(result.decided.open)
    if any(site.opening_cost or site.closing_cost for site in network.facilities.values()):
        running = sum(network.facilities[key].fixed_cost for key in is_open)
        fixed = sum(fixed_costs(network, result.decided).values())
        if fixed - running > 1e-9 * fixed:
            once = network.money(fixed - running)
            yield f"Of the fixed cost, {once} is paid once, for opening and closing sites."


def _unmet_demand(result: Result) -> Iterator[str]:
    network = result.network
    if shortages := breakdowns.shortfalls(network, result.decided):
        tons = network.quantity(breakdowns.weight_in(network, shortages))
        share = 100 * (1 - breakdowns.demand_met(network, result.decided))
        cost = sum(result.audited.accounts[name].components["shortage"] for name in network.chains)
        where = listed(dict.fromkeys(short.site for short in shortages), most=4)
        yield (
            f"{tons} of demand ({amount(round(share, 2))} %) is not met, at {where}. "
            f"That costs {amount(cost)}."
        )


def _left_undone(result: Result) -> Iterator[str]:
    """What the plan is free to leave, and leaves."""
    network, plan = result.network, result.decided
    declined = breakdowns.summed(
        (q.item, q.site, q.tons) for q in breakdowns.passed_up(network, plan)
    )
    sales = [
        f"{network.quantity(sum(at.values()), item)} of {item}" for item, at in declined.items()
    ]
    if sales:
        yield f"The plan passes up optional sales of {listed(sales, most=3)}. That is no shortage."
    if plan.uncollected:
        tons = network.quantity(breakdowns.weight_in(network, plan.uncollected))
        where = listed(dict.fromkeys(left.site for left in plan.uncollected), most=4)
        accounts = result.audited.accounts
        cost = sum(accounts[name].components.get("uncollected", 0.0) for name in network.chains)
        yield (
            f"{tons} of returns are not collected, at {where}. That costs {network.money(cost)}. "
            "To collect more, raise min_collected in Chains."
        )


def _discounting(network: Network) -> Iterator[str]:
    if (rate := network.settings.discount_rate) and len(network.periods) > 1:
        yield (
            f"Money is discounted to {network.periods[0]}, at {percent(rate)} a period. "
            "The freight of a single shipment and the income of a single sale are not."
        )


def _lost_stock(result: Result) -> Iterator[str]:
    network, lost = result.network, dict[str, float]()
    for goods, rule in network.depot_stocks.items():
        if goods.period == network.periods[0] and goods.site_period not in result.decided.open:
            weight = rule.opening_stock * network.weight_of(goods.item)
            lost[goods.site] = lost.get(goods.site, 0.0) + weight
    for depot, tons in lost.items():
        if tons:
            yield f"Closing {depot} at once forfeits its stock of {network.quantity(tons)}."


def closed_stores(result: Result) -> Iterator[str]:
    """Why parts go to a plant that is closed."""
    network, plan = result.network, result.decided
    is_open, arrivals = set(plan.open), []
    stocks = {row.key: row.tons for row in plan.stock}
    for one in plan.shipments:
        site = network.sites[one.destination]
        if not site.kind.stores_parts or (one.destination, one.period) in is_open:
            continue
        key, later = Key(one.destination, one.item, one.period), network.periods.index(one.period)
        if stocks.get(key, 0.0) <= network.least_stock(key) * (1 + 1e-6):
            why = "its least stock (min_stock, safety_stock) holds even then"
        elif any((key.site, period) in is_open for period in network.periods[later:]):
            why = "they wait there until it opens"
        elif network.sites[one.origin].role in (CENTER, PROCESSOR):
            why = "recovered parts must go somewhere"
        else:
            why = "partners earn from them" if network.followers else "of min_shipment"
        arrivals.append((why, key.site, weight_of(network, one)))
    for why, plants in breakdowns.summed(arrivals).items():
        tons = network.quantity(sum(plants.values()))
        yield (
            f"{tons} of parts go into the store of {listed(plants, most=3)} "
            f"while closed, because {why}."
        )


def _full_sites(result: Result) -> Iterator[str]:
    usage = breakdowns.site_usage(result.network, result.decided)
    with_room = {key.site for key, use in usage.items() if not use.is_full}
    if full := dict.fromkeys(key.site for key in usage if key.site not in with_room):
        when = " in every period" if len(result.network.periods) > 1 else ""
        yield f"Full{when}: {listed(full)}."
