"""How a method has treated each actor, and what to try next."""

import math
from collections.abc import Iterator, Mapping

from clsc_desktop.analysis.compromise.satisfaction import Scale
from clsc_desktop.analysis.reporting import breakdowns, money
from clsc_desktop.analysis.reporting.breakdowns import beyond_need
from clsc_desktop.analysis.reporting.reliance import reliance_on_blanks
from clsc_desktop.analysis.results import Baseline, Result, floors_at, own_bests
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.options import METHODS
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.text.wording import amount, listed

DEAR = 1.25  # A chain that pays this many times its own best is worth a warning.
_WASTEFUL = DEAR + 1e-6  # A limit of exactly that much was asked for, and gets none.
DWARFING = 10  # Shortages that cost this many times all else leave that to the gap.


def notes_on(result: Result, leeway: float) -> tuple[str, ...]:
    """`leeway` is the satisfaction that the second phase may have left unused."""
    notes = [*_goals_beaten(result), *_partial_priorities(result), *_losses_of_owners(result)]
    notes += _dwarfing_shortages(result)
    notes += (one.explain() for one in reliance_on_blanks(result.network, result.decided))
    if held := [name for name, span in result.scale.items() if span.is_held]:
        if result.options.is_compromise and not result.is_nearest:
            effect = "held at the best, with satisfaction 1"
            if len(result.network.actors) == 1:
                effect = "it is alone, so every method gives its best plan"
            notes.append(f"No conflict for {listed(held)}: {effect}.")
    if result.payoff and result.payoff.unproved:
        notes.append(f"The best of {listed(result.payoff.unproved)} was not proved in time.")
    if leeway == math.inf:
        notes.append("The second phase was cut short: some actor might gain at nobody's cost.")
    elif leeway:
        most = leeway + 5e-4
        notes.append(f"Any gain still to be had at nobody's cost is below {most:.3f} in all.")
    return tuple(notes)


def doubts_on_least_costs(result: Result) -> Iterator[str]:
    network = result.network
    scale = " The satisfaction scale may be off too." if result.options.is_compromise else ""
    for chain, gap in result.unproved_least_costs.items():
        least = result.least_costs[chain]
        doubt = "and a cheaper plan may exist"
        if gap is not None:
            doubt = f"and the true one may be up to {amount(100 * gap)} % lower"
        what = "least cost"
        if money.earners(network, {chain: least}):
            what, least = "highest profit", -least
            doubt = doubt.replace("cheaper", "better").replace("lower", "higher")
        yield (
            f"The {what} of {chain} was not proved in time: the best found is "
            f"{network.money(least)}, {doubt}. The cost limit (max_premium) is measured from it, "
            f"so {chain} may pay more than the limit means to allow.{scale} Keep searching, or on "
            "the command line raise --time-limit."
        )


def _dwarfing_shortages(result: Result) -> Iterator[str]:
    is_contested = result.options.is_compromise and len(result.network.actors) > 1
    for chain in result.network.chains if is_contested else ():
        account = result.audited.accounts[chain]
        penalty = account.components["shortage"]
        if penalty > DWARFING * abs(account.money + account.revenue - penalty) > 0:
            yield (
                f"Shortages cost {chain} {amount(penalty)}, so its other costs hardly count in its "
                "satisfaction. Lower shortage_cost to what a lost sale really costs."
            )


def advice_on(result: Result, baseline: Baseline | None) -> list[str]:
    if result.figures is None or result.plan is None:
        return [reason.explain() for reason in result.reasons]
    advice = [
        _too_dear(result, chain, *pair) for chain, pair in dear_chains(result, baseline).items()
    ]
    advice += _waste(result)
    if result.options.is_compromise and not result.is_nearest:
        advice += _room_to_move(result)
    return advice


def _too_dear(result: Result, chain: str, paid: float, least: float) -> str:
    remedy = "The setting max_premium limits that."
    if result.audited.accounts[chain].revenue:
        return (
            f"{chain} is {result.network.money(paid - least)} worse off than in its own best plan, "
            f"which is {100 * (paid / least - 1):.0f} % of its costs there. {remedy}"
        )
    times = f"{paid / least:.1f} times its own best of {amount(least)}"
    return f"{chain} pays {amount(paid)}, which is {times}. {remedy}"


def _waste(result: Result) -> Iterator[str]:
    """What a plan does only because a partner earns from it."""
    network, plan = result.network, result.decided
    if not network.followers or not result.options.keeps_cost_limits:
        return
    noticeable = 0.05 * breakdowns.demanded(network, with_optional=True)
    surplus, stock = beyond_need(network, plan)
    habits = []
    if surplus + stock > noticeable:
        excess = {"delivers {} beyond demand": surplus, "ends with {} of spare stock": stock}
        crumb = 1e-3 * network.magnitudes.quantity
        habits += [text.format(network.quantity(n)) for text, n in excess.items() if n > crumb]
    if (scrapped := breakdowns.scrapped_while_bought(network, plan)) > noticeable:
        habits.append(f"disposes of {network.quantity(scrapped)} of parts that it buys new")
    dearer = breakdowns.freight_above_cheapest_vehicle(network, plan)
    if network.settings.logistics_margin and dearer > 0.01 * abs(result.audited.chains_costs):
        habits.append(f"spends {amount(dearer)} more on freight than the cheapest vehicles would")
    if habits:
        remedy = "The setting max_premium limits that."
        if held := _held_at_a_profit(network, result.scale):
            remedy = f"To let {listed(held)} earn less, type a lower worst in Goals."
        yield f"The plan {listed(habits)}: partners earn from it, and the chains pay. {remedy}"


def _losses_of_owners(result: Result) -> Iterator[str]:
    accounts = result.audited.accounts
    joint = METHODS["joint"].title
    causes = {
        "cheapest": f"The costs of shared sites were ignored; {joint} (joint) counts them.",
        "joint": "Its fees and prices do not cover its costs.",
    }
    is_plain = result.options.method in causes and not result.options.tradeoff
    for name in result.network.followers if is_plain else ():
        if (loss := -accounts[name].money) > 1e-6 * result.network.magnitudes.money:
            yield f"{name} loses {amount(loss)} in this plan. {causes[result.options.method]}"


def dear_chains(result: Result, baseline: Baseline | None) -> dict[str, tuple[float, float]]:
    """What each chain pays, and its least cost, where the two are far apart. The dearest first.

    Both are before the revenue of its best plan, so revenue that it forgoes counts as paid.
    """
    if result.figures is None or not result.options.keeps_cost_limits:
        return {}
    bests = own_bests(result, baseline)
    costs = {}
    for chain in (chain for chain in result.network.chains if chain in bests):
        account = result.figures.accounts[chain]
        revenue = result.least_revenues.get(chain, account.revenue)
        if bests[chain] + revenue > 0:
            costs[chain] = (account.money + revenue, bests[chain] + revenue)
    ranked = sorted(costs.items(), key=lambda entry: entry[1][1] / max(entry[1][0], 1e-9))
    return {chain: (paid, least) for chain, (paid, least) in ranked if paid > _WASTEFUL * least}


def _room_to_move(result: Result) -> Iterator[str]:
    satisfaction, options = result.satisfaction, result.options
    contested = {n: mu for n, mu in satisfaction.items() if not result.scale[n].is_held}
    at_floor = [n for n, mu in contested.items() if mu < result.floors[n] + 0.01]
    if chains := [name for name in at_floor if name in result.network.chains]:
        if options.uses("delta"):
            yield f"{listed(chains)}: held at δ, and would pay more without that floor."
    elif options.uses("delta") and contested:
        if (kept := _highest_delta_kept(result)) >= options.delta + 0.01:
            yield f"This plan keeps every floor up to δ = {kept:.2f}, so there is room to raise δ."
    if options.method == "guaranteed" and (held := [n for n in at_floor if n not in chains]):
        yield f"{listed(held)}: no more than the guaranteed floor, which rises with δ."
    followers = [name for name in contested if name not in result.network.chains]
    if len(followers) > 1:
        name = min(followers, key=contested.__getitem__)
        remedy = "a higher weight" if options.uses("weights") else "a tighter worst in Goals"
        if options.uses("floors"):
            remedy = "a lower δ"
        yield f"The least satisfied partner is {name}, at {contested[name]:.2f}; {remedy} lifts it."


def _highest_delta_kept(result: Result) -> float:
    none, full = floors_at(result, 0), floors_at(result, 1)
    reach = [
        mu / full[name]
        for name, mu in result.satisfaction.items()
        if full[name] > none[name] and not result.scale[name].is_held
    ]
    return math.floor(100 * min([1.0, *reach])) / 100


def _goals_beaten(result: Result) -> Iterator[str]:
    for name, mu in result.satisfaction.items():
        if result.scale[name].is_aspiration and mu > 1 + result.options.gap:
            yield f"{name} does better than the best in its Goals."


def _partial_priorities(result: Result) -> Iterator[str]:
    given = {(row[0], row[1]) for row in result.tables[schema.PRIORITIES]}
    for name, account in result.audited.accounts.items():
        missing = [c for c, sum_ in account.components.items() if sum_ and (name, c) not in given]
        if missing and any(actor == name for actor, _ in given):
            yield f"{name} has no priority for {listed(missing)}, so each of these weighs 1."


def _held_at_a_profit(network: Network, scale: Scale) -> list[str]:
    held = (name for name, span in scale.items() if span.is_held and span.best > 0)
    return [name for name in held if name in network.followers]


def held_partners(network: Network, scale: Scale) -> Iterator[str]:
    """Before a solve: what the table takes for agreement may be waste in every row."""
    held = _held_at_a_profit(network, scale)
    if held and not all(span.is_held for span in scale.values()):
        yield (
            f"For {listed(held)}, best and worst agree, so every compromise guarantees that much, "
            "even if the chains must buy more than they need. A lower worst lifts that."
        )


def exposure(
    scale: Scale, own_best: Mapping[str, float], delta: float,
    revenues: Mapping[str, float] | None = None,
) -> Iterator[str]:  # fmt: skip
    """Before a solve: the chains in `own_best` that δ would let pay far more than that.

    `revenues` are those of their best plans.
    """
    for chain, best in own_best.items():
        if (span := scale.get(chain)) is None:
            continue
        if revenue := (revenues or {}).get(chain):
            loss, costs = span.objective_at(delta) - span.best, best + revenue
            if loss > (DEAR - 1) * costs > 0:
                yield (
                    f"At δ = {delta:.2f}, {chain} may be about {amount(loss)} worse off than in "
                    f"its own best plan: {100 * loss / costs:.0f} % of its costs there."
                )
        elif span.best > 0 and (times := span.objective_at(delta) / span.best) > DEAR:
            yield (
                f"At δ = {delta:.2f}, {chain} may pay about {amount(times * best)}: "
                f"{times:.1f} times its own best of {amount(best)}."
            )
