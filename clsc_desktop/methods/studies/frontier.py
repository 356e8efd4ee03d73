"""Traces a frontier by the ε-constraint method: the two ends, and then the plans between."""

from dataclasses import replace

from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.analysis.studies.frontier import Frontier
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tradeoff import Tradeoff, figures_in
from clsc_desktop.methods.running.context import Context, FollowingScale, origin_of
from clsc_desktop.methods.running.control import Control, Event, Point
from clsc_desktop.methods.studies.batches import each_choice, prepared_in_time

_MOST_POINTS = 200


def trace_frontier(
    network: Network,
    options: Options,
    between: tuple[str, str] | None,
    points: int,
    control: Control,
) -> Frontier:
    first, second = between = _checked(network, between, points)
    ends = [options.trading(Tradeoff(*pair)) for pair in (between, (second, first))]
    frontier, found = Frontier(network.tables, between, is_finished=False), list[Result]()
    base = prepared_in_time(network, ends[0], control, Context())
    if base.status is not Status.FEASIBLE:
        return replace(frontier, failure=base, is_finished=not control.stop.is_set())

    def follow(event: Event) -> None:
        if isinstance(event, Point):
            found.append(event.result)
            if len(found) > 1:  # One end alone would pass for a plan that is the best in both.
                control.report(frontier.with_points(found))
        else:
            control.report(event)

    following = replace(control, report=follow)
    context = Context(scaling=FollowingScale({}, origin_of(base)))  # For its least costs.
    start, end = each_choice(network, ends, following, context)
    if not (start and start.plan and end and end.plan):
        failures = (result for result in (start, end) if result and not result.plan)
        failure = next(failures, replace(base, status=Status.NO_PLAN))
        return replace(frontier, failure=failure, is_finished=not control.stop.is_set())
    if len(frontier.with_points(found).points) > 1:
        high, low = (result.audited.of(second) for result in (start, end))
        limits = (high + (low - high) * step / (points - 1) for step in range(1, points - 1))
        choices = [options.trading(Tradeoff(first, second, limit)) for limit in limits]
        each_choice(network, choices, following, replace(context, start=end.plan))
    return replace(frontier.with_points(found), is_finished=not control.stop.is_set())


def _checked(network: Network, between: tuple[str, str] | None, points: int) -> tuple[str, str]:
    if not 2 <= points <= _MOST_POINTS:
        remedy = f"Give a number from 2 to {_MOST_POINTS}."
        raise InputError.single("bad_option", f"The number of points is {points}.", remedy)
    figures = list(between or figures_in(network)[:2])
    if len(set(figures)) != 2 or len(figures) != 2:
        message = "A frontier needs two different figures."
        remedy = "Name two." if between else "Give the vehicles their CO2, in Vehicles."
        raise InputError.single("bad_option", message, remedy)
    return figures[0], figures[1]
