"""The PDF's pages on other plans, the alliance, the deal, the frontier and the risk."""

from collections.abc import Mapping
from functools import partial

from clsc_desktop.analysis.allies.alliance import Alliance
from clsc_desktop.analysis.allies.deal import Deal
from clsc_desktop.analysis.allies.game import RULES
from clsc_desktop.analysis.allies.game_tables import splits
from clsc_desktop.analysis.allies.payments import payments_in_words
from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.risk import risk_findings, risk_tables
from clsc_desktop.analysis.risk.risk import Risk
from clsc_desktop.analysis.studies import comparison, suggestion
from clsc_desktop.analysis.studies.studies import Studies
from clsc_desktop.analysis.today.today import BY_LANE, Today
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.bars import StackedBars
from clsc_desktop.ui.charts.comparison import EXTRA_COSTS, SatisfactionDots, show_extra_costs
from clsc_desktop.ui.charts.frontier import FrontierChart
from clsc_desktop.ui.charts.risk import (
    DRIVERS,
    CandidatesChart,
    MoneyRanges,
    RangesChart,
    show_drivers,
)
from clsc_desktop.ui.charts.splits import SOURCES, SplitTriangle, has_triangle, show_sources
from clsc_desktop.ui.charts.suggestion import DistanceCurve, SuggestionMap
from clsc_desktop.ui.charts.today import FreightChart
from clsc_desktop.ui.pdf.pages import Column, Pages, drawing

_ROOM_FOR_THE_RULES = 400


def write(pages: Pages, studies: Studies, shown: Result | None) -> None:
    if studies.today:
        _today(pages, studies.today)
    if studies.comparison:
        compare(pages, "Methods", studies.comparison.plans)
    if studies.risk:
        _risk(pages, studies.risk, shown)
    if studies.alliance:
        _worth(pages, studies.alliance)
    if studies.deal:
        _deal(pages, studies.deal, list(studies.deal.cautions(studies.alliance)))
    if frontier := studies.frontier:
        page = _lead(pages, "The frontier", [frontier.verdict()])
        page.table(frontier.steps(), most=12)
        page.charts(drawing(FrontierChart(), lambda c: c.present(frontier, shown, "This plan")))
    if studies.suggestion:
        _suggestion(pages, studies.suggestion)


def compare(pages: Pages, title: str, plans: Mapping[str, Result]) -> None:
    page = pages.page(title)
    page.text(comparison.verdict(plans), is_bold=True)
    page.table(*comparison.side_by_side(plans, measures=()), most=9)
    drawings = []
    if comparison.differ_in_cost(plans):
        drawings.append(drawing(StackedBars(EXTRA_COSTS), partial(show_extra_costs, plans=plans)))
    if any(result.has_conflict for result in plans.values()):
        drawings.append(drawing(SatisfactionDots(), lambda chart: chart.present(plans)))
    page.charts(*drawings, height=150 + 30 * len(plans))
    table, shades = comparison.money_by_actor(plans)
    if len(table) > 1:
        if page.room <= 22 * (len(table) + 3):
            page = pages.page(f"{title}: each actor's money")
        page.table(table, shades)


def _today(pages: Pages, today: Today) -> None:
    page = _lead(
        pages, "Today", [today.verdict(), *filter(None, [today.on_the_fit()]), *today.cautions()]
    )
    page.tiles(formats.headline_texts(today.figures(), today.network.settings.currency))
    *charted, (_, lanes) = today.comparisons().items()
    axis = today.network.in_money("Freight")
    charts = (
        drawing(FreightChart(title), partial(FreightChart.present, sums=sums, axis=axis))
        for title, sums in charted
        if sums
    )
    if lanes:
        page.charts(*charts, height=230)
        page.heading(BY_LANE)
        page.table(today.table("Lane", lanes), most=10)


def _risk(pages: Pages, risk: Risk, shown: Result | None) -> None:
    page = _lead(pages, "If the forecast is wrong", risk_findings.findings(risk, shown))
    own, network = risk.tried[0], risk.network
    page.table(risk_tables.candidates(risk), most=10)
    page.charts(
        drawing(CandidatesChart(), lambda chart: chart.present(risk)),
        drawing(MoneyRanges(), lambda chart: chart.present(risk, own)),
    )
    page = pages.page("What is uncertain")
    page.table(risk_tables.failures(risk, risk.tried), most=8)
    confidence = shown.options.confidence if shown else None
    page.charts(
        drawing(RangesChart(), lambda chart: chart.present(network, confidence)),
        drawing(StackedBars(DRIVERS), partial(show_drivers, candidate=own)),
    )


def _worth(pages: Pages, alliance: Alliance) -> None:
    findings = [alliance.verdict(), *alliance.basis(), *alliance.cautions()]
    if agreement := alliance.agreement:
        page = _lead(pages, "The agreement", findings)
        page.table(agreement.companies(), most=12)
        page.heading("Who pays whom")
        page.sentences(agreement.terms())
        page.table(agreement.partners())
        if page.room < _ROOM_FOR_THE_RULES:
            page = pages.page("Where the saving comes from, and other ways to share it")
    else:
        page = _lead(pages, "What the alliance is worth", findings)
    left, right = page.split(1, 1)
    left.table(splits(alliance), most=10)
    for name, rule in RULES.items() if alliance.is_split else ():
        right.heading(rule.title)
        right.text(f"{rule.summary} {alliance.stability(name)}", 12)
    drawings = [
        drawing(StackedBars(title), partial(show_sources, alliance=alliance, part=part))
        for part, title in SOURCES.items()
        if alliance.saves and alliance.saving_by(part)
    ]
    if has_triangle(alliance):
        drawings.append(drawing(SplitTriangle(), lambda chart: chart.present(alliance)))
    page.charts(*drawings)


def _deal(pages: Pages, deal: Deal, cautions: list[str]) -> None:
    page = _lead(pages, "The deal", [deal.verdict(), *cautions])
    if deal.gain:
        page.table(deal.standings(), most=14)
        left, right = page.split(4, 5)
        left.heading("Who pays whom")
        left.sentences(list(payments_in_words(deal.agreed).values()))
        right.heading("What changes on the ground")
        right.sentences(deal.on_the_ground())


def _suggestion(pages: Pages, found: suggestion.Suggestion) -> None:
    page = _lead(pages, suggestion.TITLE, [found.verdict(), *found.notes(), suggestion.BASIS])
    page.table(found.places(), most=10)
    page.charts(
        drawing(SuggestionMap(), lambda chart: chart.show_places(found)),
        drawing(DistanceCurve(), lambda chart: chart.present(found)),
    )


def _lead(pages: Pages, title: str, sentences: list[str]) -> Column:
    page = pages.page(title)
    page.text(sentences[0], is_bold=True)
    page.sentences(sentences[1:])
    return page
