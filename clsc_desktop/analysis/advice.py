"""What a planner should know about a plan, and what to try next."""

import math
from collections.abc import Iterator, Mapping

from clsc_desktop.analysis.breakdowns import beyond_need
from clsc_desktop.analysis.results import Baseline, Result
from clsc_desktop.analysis.satisfaction import Scale
from clsc_desktop.domain import schema
from clsc_desktop.domain.options import METHODS
from clsc_desktop.domain.wording import amount, listed

DEAR = 1.25  # A chain that pays this many times its own best is worth a warning.


def notes_on(result: Result, leeway: float) -> tuple[str, ...]:
    """`leeway` is the satisfaction that the second phase may have left unused."""
    notes = [*_goals_beaten(result), *_partial_priorities(result)]
    if held := [name for name, span in result.scale.items() if span.is_held]:
        if METHODS[result.options.method].is_compromise:
            notes.append(f"No conflict for {listed(held)}: held at the best, with satisfaction 1.")
    if result.payoff and result.payoff.unproved:
        notes.append(f"The best of {listed(result.payoff.unproved)} was not proved in time.")
    if leeway == math.inf:
        notes.append("The second phase was cut short: some actor might gain at nobody's cost.")
    elif leeway:
        notes.append(
            f"Any gain still to be had at nobody's cost is below {leeway + 5e-4:.3f} in all."
        )
    return tuple(notes)


def advice_on(result: Result, baseline: Baseline | None) -> list[str]:
    if result.figures is None or result.plan is None:
        return [reason.explain() for reason in result.reasons]
    advice = [*_dear_chains(result, baseline)]
    surplus, stock = beyond_need(result.network, result.plan)
    if surplus + stock > 0.05 * sum(result.network.chain_demand.values()):
        excess = {"delivers {} t beyond demand": surplus, "ends with {} t of spare stock": stock}
        waste = listed(text.format(amount(tons)) for text, tons in excess.items() if tons > 1e-3)
        advice.append(f"The plan {waste}: partners earn from it, and the chains pay.")
    if METHODS[result.options.method].is_compromise:
        advice += _room_to_move(result)
    return advice


def _dear_chains(result: Result, baseline: Baseline | None) -> Iterator[str]:
    for chain in result.network.chains:
        paid, best = result.audited.accounts[chain].money, baseline and baseline.own_best.get(chain)
        if best and paid > DEAR * best:
            yield (
                f"{chain} pays {amount(paid)}, which is {paid / best:.1f} times its own best of "
                f"{amount(best)}. A worst value in Goals limits that."
            )


def _room_to_move(result: Result) -> Iterator[str]:
    satisfaction, options = result.satisfaction, result.options
    contested = {n: mu for n, mu in satisfaction.items() if not result.scale[n].is_held}
    at_floor = [n for n, mu in contested.items() if mu < result.floors[n] + 0.01]
    if chains := [name for name in at_floor if name in result.network.chains]:
        if options.uses("delta"):
            yield f"δ is what protects {listed(chains)}: raising it shifts money to the chains."
    elif options.uses("delta") and contested:
        least = min(satisfaction[chain] for chain in result.network.chains)
        yield f"The chains all reach {least:.2f} or more, so there is room to raise δ."
    if options.method == "guaranteed" and (held := [n for n in at_floor if n not in chains]):
        yield f"{listed(held)}: no more than the guaranteed floor, which rises with δ."
    if followers := [name for name in contested if name not in result.network.chains]:
        name = min(followers, key=contested.__getitem__)
        remedy = "a higher weight" if options.uses("weights") else "a tighter worst in Goals"
        if options.uses("floors"):
            remedy = "a lower δ or a floor of its own"
        yield f"The least satisfied partner is {name}, at {contested[name]:.2f}; {remedy} lifts it."


def _goals_beaten(result: Result) -> Iterator[str]:
    for name, mu in result.satisfaction.items():
        if result.scale[name].is_aspiration and mu > 1 + result.options.gap:
            yield f"{name} does better than the best in its Goals."


def _partial_priorities(result: Result) -> Iterator[str]:
    given = {(row[0], row[1]) for row in result.tables[schema.PRIORITIES]}
    for name, account in result.audited.accounts.items():
        missing = [c for c, money in account.components.items() if money and (name, c) not in given]
        if missing and any(actor == name for actor, _ in given):
            yield f"{name} has no priority for {listed(missing)}, so each of these weighs 1."


def exposure(scale: Scale, own_best: Mapping[str, float], delta: float) -> Iterator[str]:
    """Before a solve: the chains in `own_best` that δ would let pay far more than that."""
    for chain, money in own_best.items():
        span = scale.get(chain)
        if span and span.best > 0 and (times := span.objective_at(delta) / span.best) > DEAR:
            yield (
                f"At δ = {delta:.2f}, {chain} may pay about {amount(times * money)}: "
                f"{times:.1f} times its own best of {amount(money)}."
            )
