"""The charts of the returns, for the Circularity tab and its page in the PDF."""

from clsc_desktop.analysis.loops import findings
from clsc_desktop.analysis.loops.circularity import ENDS, Circularity
from clsc_desktop.analysis.results import Result
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.bars import StackedBars, unstacked
from clsc_desktop.ui.theme import BETTER, CATEGORIES, NEUTRAL, WORSE

ENDS_TITLE, STAGES_TITLE = "Where the returns end", "CO₂ by stage"
_END_COLOURS = dict(zip(ENDS, (BETTER, BETTER, BETTER, WORSE, NEUTRAL, NEUTRAL), strict=True))
_MOST_STAGES = 7


def show_ends(chart: StackedBars, result: Result, found: Circularity) -> None:
    weights = findings.weights_by_end(found)
    axis = f"Weight ({result.network.settings.unit})"
    chart.present(unstacked(weights), axis, _END_COLOURS, _with_shares(weights))


def show_stages(chart: StackedBars, result: Result) -> None:
    stages = findings.co2_by_stage(result, _MOST_STAGES)
    colours = dict.fromkeys(stages, CATEGORIES[0])
    chart.present(unstacked(stages), "CO₂ (kg)", colours, _with_shares(stages))


def _with_shares(amounts: dict[str, float]) -> dict[str, str]:
    text, total = formats.alike(amounts.values()), sum(amounts.values())
    return {
        name: f"{text(amount)}  ·  {formats.number(100 * amount / total, 1)} %"
        for name, amount in amounts.items()
    }
