"""Where two neighbouring plans of a sweep are worth the same."""

from clsc_desktop.analysis.figures import figures_of
from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.tradeoff import CHEAPEST, JOINT

# These change no rule, so either plan holds at both values, and its money is a straight line.
_MONEY_ALONE = ("price", "outlet_price", "supplier_price", "freight", "carbon_price", "delay_cost")


def break_even(lever: str, low: tuple[float, Result], high: tuple[float, Result]) -> float | None:
    """The lever's value. None where it moves more than money, or the method weighs more."""
    (start, first), (end, second) = low, high
    figure = _figure_behind(first)
    if figure is None or lever.partition(":")[0] not in _MONEY_ALONE:
        return None
    before = figures_of(first.network, second.decided).of(figure) - first.audited.of(figure)
    after = second.audited.of(figure) - figures_of(second.network, first.decided).of(figure)
    if before * after > 0 or before == after:  # One plan is the better at both, within the gap.
        return None
    return start + (end - start) * before / (before - after)


def _figure_behind(result: Result) -> str | None:
    options, (first, *others) = result.options, result.network.actors
    if options.tradeoff or result.has_cost_limits:
        return None
    if options.method in (CHEAPEST, JOINT):
        return options.method
    if options.uses("actor"):
        return options.actor
    return None if others else first
