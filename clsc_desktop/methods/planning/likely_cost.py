"""What the sites of a cautious plan cost if the forecast comes true."""

from collections.abc import Callable
from dataclasses import replace

from clsc_desktop.analysis.compromise.satisfaction import PayoffTable
from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.options import Options
from clsc_desktop.methods.planning.preparation import prepared
from clsc_desktop.methods.planning.replanning import replanned_cost
from clsc_desktop.methods.running.context import Context, FollowingScale
from clsc_desktop.methods.running.control import Control, Event
from clsc_desktop.optimization.search.answers import Budget


def prepared_keeping_payoff(
    network: Network, options: Options, control: Control, context: Context
) -> tuple[Result, Context]:
    """Under a confidence no result holds the likely figures' table, which `cost_in` needs again."""

    def keep(event: Event) -> None:
        nonlocal context
        if isinstance(event, PayoffTable) and event.is_finished:
            context = replace(context, payoff=event)
        control.report(event)

    draft = prepared(network, options, replace(control, report=keep), context)
    return draft, context


def cost_in(
    likely: Network,
    result: Result,
    budget: Budget,
    context: Context,
    solve: Callable[[Network, Options, Control, Context], Result],
) -> float | None:
    """The chains' cost, or None if the sites have no plan there, or the time is up.

    A compromise is struck again. Flows alone, without its floors and its cost limit, could cost
    far more or less than a plan for the likely figures, and the two are to be compared.
    """
    if not (result.options.is_compromise and result.has_conflict):
        return replanned_cost(likely, result, budget)
    control = Control(stop=budget.stop)

    def options() -> Options:
        seconds = min(result.options.time_limit, budget.remaining)
        return replace(result.options, confidence=None, time_limit=max(seconds, 1e-3))

    if budget.remaining <= 0:
        return None
    draft = prepared(likely, options(), control, context.for_the_likely_figures())
    if draft.status is not Status.FEASIBLE or budget.remaining <= 0:
        return None
    kept = Context(
        scaling=FollowingScale.of(draft), start=result.plan, promises_may_break=True,
        keeps_sites=True,
        is_preview=result.may_improve,  # A search would drop the one that Keep searching needs.
    )  # fmt: skip
    found = solve(draft.network, options(), control, kept)
    return found.figures.chains_money if found.figures else None
