"""Many plans from one starting point: sweeps, method comparisons and the search for δ."""

from collections.abc import Sequence
from dataclasses import replace

from clsc_desktop.analysis.negotiation import RatioRange, ratios
from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.analysis.satisfaction import weights_of
from clsc_desktop.domain.checks import checked_network
from clsc_desktop.domain.levers import Positions, Situation, moved
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.tables import Tables
from clsc_desktop.methods.control import Control, Point, Step
from clsc_desktop.methods.footing import Footing
from clsc_desktop.methods.parallel import on_all_cores, workers_for
from clsc_desktop.methods.planning import find_plan, prepared
from clsc_desktop.optimization.instance import instance_of
from clsc_desktop.optimization.question import Budget

_FINEST_DELTA_STEP = 0.002


def sweep(
    tables: Tables,
    options: Options,
    points: Sequence[Positions],
    control: Control,
    footing: Footing,
    rescale: bool = False,
) -> list[Result | None]:
    """One plan per point, on the scale of the unchanged network unless `rescale`."""
    network = checked_network(tables)
    options.check(network)
    origin = Situation(tables, replace(options, weights=weights_of(network, options)))
    situations = [moved(network, origin, positions) for positions in points]
    if not rescale:
        base = prepared(tables, options, control, footing)
        if base.status is Status.NO_PLAN:
            return [replace(base, tables=s.tables, options=s.options) for s in situations]
        if base.status is Status.FEASIBLE:
            footing = replace(footing, scale=base.scale, payoff=base.payoff)
    return _each(situations, control, footing)


def compare(
    tables: Tables, choices: Sequence[Options], control: Control, footing: Footing
) -> list[Result | None]:
    """One plan per method, all on one scale."""
    base = prepared(tables, choices[0], control, footing)
    if base.status is not Status.FEASIBLE:
        return [replace(base, options=options) for options in choices]
    footing = replace(footing, payoff=base.payoff)
    return _each([Situation(tables, options) for options in choices], control, footing)


def find_delta(
    tables: Tables, options: Options, wanted: RatioRange, control: Control, footing: Footing
) -> Result:
    """Bisects on δ for a ratio in the range. Failing that, the nearest plan, with a note."""
    options = replace(options, method="sakawa")
    base = prepared(tables, options, control, footing)
    if base.status is not Status.FEASIBLE:
        return base
    footing = replace(footing, payoff=base.payoff)
    low, high, tried = 0.0, 1.0, []
    while high - low > _FINEST_DELTA_STEP and not control.stop.is_set():
        delta = round((low + high) / 2, 4)
        control.report(Step(f"Trying δ = {delta:g}"))
        result = find_plan(tables, replace(options, delta=delta), control.silenced(), footing)
        if result.plan is None:
            high = min(delta, result.highest_delta or delta)
            continue
        ratio = min(ratios(result.satisfaction, base.network.chains).values(), default=wanted.low)
        if (side := wanted.side_of(ratio)) == 0:
            return result
        tried.append((min(abs(ratio - end) for end in wanted), ratio, result))
        control.report(replace(min(tried, key=lambda t: t[0])[2], status=Status.FEASIBLE))
        low, high = (delta, high) if side > 0 else (low, delta)
    if not tried:
        return find_plan(tables, replace(options, delta=0.0), control, footing)
    _, ratio, nearest = min(tried, key=lambda attempt: attempt[0])
    verdict = "The search was stopped before a δ gave" if control.stop.is_set() else "No δ gives"
    note = (
        f"{verdict} a ratio from {wanted.low:g} to {wanted.high:g}. Ratios jump as sites open and "
        f"close; the nearest is {ratio:.3f}, at δ = {nearest.options.delta:g}."
    )
    return replace(nearest, notes=(note, *nearest.notes))


def _each(
    situations: Sequence[Situation], control: Control, footing: Footing
) -> list[Result | None]:
    """None stands for a point that was stopped before it began."""
    finished: list[int] = []

    def solve_one(number: int, _: Budget) -> Result | None:
        if control.stop.is_set():
            return None
        situation = situations[number]
        result = find_plan(situation.tables, situation.options, control.silenced(), footing)
        finished.append(number)
        control.report(Point(number, result))
        control.report(Step(f"{len(finished)} of {len(situations)} plans"))
        return result

    if not situations:
        return []
    control.report(Step(f"0 of {len(situations)} plans"))
    workers = workers_for(instance_of(checked_network(situations[0].tables)).width)
    return on_all_cores(solve_one, range(len(situations)), Budget(stop=control.stop), workers)
