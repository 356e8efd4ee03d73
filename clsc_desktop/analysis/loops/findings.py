"""What the window, the reports and the terminal say about a plan's returns."""

import pandas as pd

from clsc_desktop.analysis.loops import circularity as ends
from clsc_desktop.analysis.loops.circularity import Circularity, circularity_of
from clsc_desktop.analysis.loops.idle_recipes import TrialRuns, runs_by_site, why_idle
from clsc_desktop.analysis.reporting import breakdowns
from clsc_desktop.analysis.reporting.frames import frame, quantity_heading
from clsc_desktop.analysis.reporting.headlines import RECYCLED_SHARE, Headline
from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.text.wording import listed

TITLE = "Circularity"
MIXING = (
    "Goods that meet at a site are taken to mix evenly. Weight that a step takes in and does not "
    "put out is lost in processing."
)
_CRUMB = 1e-6  # Of all that comes back.


def comes_back(result: Result) -> bool:
    plan = result.plan
    return bool(plan and (plan.uncollected or breakdowns.returns_in(result.network, plan)))


def of(result: Result) -> Circularity:
    return circularity_of(result.network, result.decided)


def weights_by_end(found: Circularity) -> dict[str, float]:
    """The ends that something reaches, from the best to the worst."""
    return {end: n for end, n in found.ends.items() if n > _CRUMB * found.returned}


def verdict(result: Result, found: Circularity) -> str:
    fates = [
        f"{_percent(weight / found.returned)} is {end.lower()}"
        for end, weight in weights_by_end(found).items()
    ]
    quantity, recycled = result.network.quantity, found.ends[ends.RECYCLED]
    text = f"Of the {quantity(found.returned)} of returns, {listed(fates)}."
    if not (found.unlisted and recycled):
        return text
    named = recycled + found.bought_new
    return (
        f"{text} The {quantity(recycled)} recycled are {_percent(found.recycled_share or 0.0)} of "
        f"all {quantity(named + found.unlisted)} of inputs, and {_percent(recycled / named)} of "
        f"the {quantity(named)} of listed parts and materials."
    )


def figures(result: Result, found: Circularity) -> list[Headline]:
    kept = sum(found.ends[end] for end in (ends.REUSED, ends.RECYCLED, ends.SOLD))
    lines = [
        Headline("Collected", found.collected, result.network.settings.unit),
        Headline("Collection rate, of the returns", 100 * (found.collection_rate or 0.0), "%"),
        Headline("Returns reused, recycled or sold", 100 * kept / found.returned, "%"),
    ]
    if found.recycled_share is not None:
        lines.append(Headline(RECYCLED_SHARE, 100 * found.recycled_share, "%"))
    return lines


def co2_by_stage(result: Result, most: int = 99) -> dict[str, float]:
    """Freight, purchases, and each recipe or role. It sums to the plan's emissions."""
    stages = breakdowns.emissions_by_stage(result.network, result.decided)
    at_sites, bought = stages.pop(breakdowns.AT_SITES, {}), stages.pop(breakdowns.BOUGHT, {})
    entries = [
        *((f"{leg} freight", sum(line.values())) for leg, line in stages.items()),
        ("Bought goods", sum(bought.values())),
        *at_sites.items(),
    ]
    ranked = sorted((entry for entry in entries if entry[1]), key=lambda entry: -entry[1])
    if len(ranked) > most:
        rest = ranked[most - 1 :]
        ranked[most - 1 :] = [(f"{len(rest)} other stages", sum(kg for _, kg in rest))]
    return dict(ranked)


def unused_recipes(result: Result, trials: TrialRuns | None) -> list[str]:
    return list(why_idle(result.network, result.decided, trials or {}))


def recipe_table(result: Result) -> pd.DataFrame:
    """What each processor in use does, and what else it could."""
    rows = (
        (
            site,
            listed((name for name, runs in own.items() if runs), most=99),
            listed((name for name, runs in own.items() if not runs), most=99) or None,
            sum(own.values()),
        )
        for site, own in runs_by_site(result.network, result.decided).items()
        if any(own.values())
    )
    return frame(["Site", "Does", "Could also do", "Runs"], rows).dropna(axis=1, how="all")


def sheet(result: Result, trials: TrialRuns | None) -> pd.DataFrame:
    found, unit = of(result), result.network.settings.unit
    rows: list[tuple[str, object, object, str]] = [("Finding", None, None, verdict(result, found))]
    rows += [(label, value, None, own_unit) for label, value, own_unit in figures(result, found)]
    rows += [(end, n, 100 * n / found.returned, unit) for end, n in found.ends.items()]
    rows += [
        (f"CO₂: {stage}", kg, 100 * kg / result.audited.emissions, "kg")
        for stage, kg in co2_by_stage(result).items()
    ]
    rows += [("Unused recipe", None, None, text) for text in unused_recipes(result, trials)]
    rows.append(("Note", None, None, MIXING))
    return frame(["Figure", "Amount", "Share (%)", "Unit or text"], rows)


def where_returns_go(result: Result, most: int = 50) -> pd.DataFrame:
    """A row for each source."""
    network, plan = result.network, result.decided
    sent = breakdowns.summed(
        (s.origin, s.destination, breakdowns.weight_in(network, [s]))
        for s in breakdowns.returns_in(network, plan)
    )
    left = breakdowns.summed(
        (q.site, q.item, breakdowns.weight_in(network, [q])) for q in plan.uncollected
    )
    sources = [name for name in network.sites if name in sent or name in left]
    rows = []
    for source in sources:
        to = sent.get(source, {})
        largest_first = listed(sorted(to, key=to.__getitem__, reverse=True), most=most)
        stays = sum(left.get(source, {}).values()) or None
        rows.append((source, sum(to.values()), stays, largest_first or None))
    tons = quantity_heading(network)
    columns = ["Source", f"{tons} collected", f"{tons} not collected", "Goes to"]
    return frame(columns, rows).dropna(axis=1, how="all")


def _percent(share: float) -> str:
    """A small share does not become 0, nor a large one 100."""
    percent = 100 * share
    if percent < 0.1 or 99.9 < percent < 100 * (1 - _CRUMB):
        return "under 0.1 %" if percent < 1 else "over 99.9 %"
    return f"{percent:.1f} %".replace(".0 ", " ")
