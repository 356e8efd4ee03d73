"""With one actor, every compromise is simply its best plan, and needs no pay-off table."""

from collections.abc import Callable
from dataclasses import replace

from clsc_desktop.analysis.compromise import satisfaction
from clsc_desktop.analysis.compromise.satisfaction import Span
from clsc_desktop.analysis.reporting.advice import notes_on
from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.options import Options
from clsc_desktop.methods.running.context import Context, NewScale
from clsc_desktop.methods.running.control import Control, Event


def has_nobody_to_please(network: Network, options: Options) -> bool:
    return options.is_compromise and len(network.actors) == 1 and not network.goals


def lone_compromise(
    network: Network,
    options: Options,
    control: Control,
    context: Context,
    solve: Callable[[Network, Options, Control, Context], Result],
) -> Result:
    options.check(network)
    (name,) = network.actors
    score = satisfaction.score_of(network, options, {}).of({name: 1.0})

    def dressed(best: Result) -> Result:
        result = replace(best, options=options, floors=satisfaction.floors_of(network, options, {}))
        if best.score is None:
            return result
        scale = {name: Span(best.score, best.score, is_held=True)}
        bound = None if best.gap is None else score + best.gap
        result = replace(result, scale=scale, score=score, bound=bound)
        notes = dict.fromkeys((*best.notes, *notes_on(result, leeway=0.0)))
        return replace(result, notes=tuple(notes))

    def follow(event: Event) -> None:
        control.report(dressed(event) if isinstance(event, Result) else event)

    own_best = replace(options, method="best", actor=name)
    if earlier := context.earlier:
        cost = earlier.audited.accounts[name].objective
        size = network.magnitudes.size_of(cost)
        bound = None if earlier.gap is None else cost - earlier.gap * size
        earlier = replace(earlier, options=own_best, score=cost, bound=bound)
    context = replace(context, scaling=NewScale(), earlier=earlier)
    return dressed(solve(network, own_best, replace(control, report=follow), context))
