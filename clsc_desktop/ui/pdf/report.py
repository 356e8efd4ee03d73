"""The report for a board: the decision on one page, then what supports it, then each actor."""

from functools import partial
from itertools import groupby
from operator import itemgetter

import pandas as pd

from clsc_desktop.analysis.loops import findings
from clsc_desktop.analysis.reporting import (
    capacity,
    decision,
    frames,
    money,
    service,
    summaries,
)
from clsc_desktop.analysis.reporting.headlines import headlines
from clsc_desktop.analysis.reporting.reliance import reliance_on_blanks
from clsc_desktop.analysis.reporting.remarks import AFTER_PAYMENTS, closed_stores
from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.risk import risk_findings
from clsc_desktop.analysis.risk.confidence import as_planned
from clsc_desktop.analysis.today.bridge import bridge
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.storage.exporting.contents import ABOUT_THE_DATA, Contents
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts import circularity
from clsc_desktop.ui.charts.bars import SatisfactionChart, StackedBars
from clsc_desktop.ui.charts.capacity import CapacityGrid
from clsc_desktop.ui.charts.flows.flow_diagram import FlowDiagram
from clsc_desktop.ui.charts.flows.flow_map import FlowMap
from clsc_desktop.ui.charts.flows.scene import FlowScene
from clsc_desktop.ui.charts.lines import CurveChart, ServiceChart
from clsc_desktop.ui.charts.plan_charts import charts_for, show_money
from clsc_desktop.ui.charts.today import BridgeChart
from clsc_desktop.ui.pdf import actor_pages, cost_to_serve_page, study_pages
from clsc_desktop.ui.pdf.pages import Drawing, Pages, drawing

_HALF_A_PAGE = 312
_SITES_IN_THE_SUMMARY, _SITES_ON_A_PAGE = 12, 27
_WARNINGS_IN_THE_SUMMARY = 3


def write(pages: Pages, contents: Contents) -> None:
    result = contents.result
    if result:
        _summary(pages, result, contents)
        _sites(pages, result)
        _money(pages, result, contents)
        _about_the_data(pages, contents)
    if contents.scenarios:
        study_pages.compare(pages, "Scenarios", contents.plan_and_scenarios)
    study_pages.write(pages, contents.studies.in_line_with(result), result)
    if result:
        _flows(pages, result)
        _circularity(pages, result, contents)
        _capacity_and_service(pages, result, contents)
        cost_to_serve_page.write(pages, result)
        _breakdowns(pages, result)
        _curves(pages, result, contents)
        for name in result.network.actors if len(result.network.actors) > 1 else ():
            actor_pages.write(pages, name, result, contents)
    else:
        _about_the_data(pages, contents)


def _summary(pages: Pages, result: Result, contents: Contents) -> None:
    settings, studies = result.network.settings, contents.studies
    page = pages.page(settings.name or "The plan")
    if studies.alliance and studies.alliance.is_agreed_in(result):
        page.text(studies.alliance.verdict(), 16, is_bold=True)
        page.text(decision.lead(result))
    else:
        page.text(decision.lead(result), 16, is_bold=True)
    blanks = reliance_on_blanks(result.network, result.decided)[:_WARNINGS_IN_THE_SUMMARY]
    page.sentences([f"Warning: {doubt.message}" for doubt in blanks], 13, is_bold=True)
    if len(periods := result.network.periods) > 1:
        span = f"Figures are totals over {len(periods)} periods, {periods[0]} to {periods[-1]}."
        page.text(span, 11, is_muted=True)
    page.tiles(formats.headline_texts(headlines(result, contents.baseline), settings.currency))
    left, right = page.split(1, 1)
    left.heading("Sites")
    sites = decision.site_table(result)
    acted_on = sites[sites["Decision"] != decision.UNUSED]
    acted_on = acted_on.filter(["Site", "Decision", "Does", "Use (%)"])
    left.table(acted_on, most=_SITES_IN_THE_SUMMARY, rest="on the next page")
    if len(result.network.actors) > 1:
        right.heading(as_planned("Each actor's money", result.tables))
        actors = _actors(result, contents, ("Money", "After payments", "Satisfaction"))
        right.table(actors, most=_SITES_IN_THE_SUMMARY)
    elif bridge(result, contents.baseline):
        right.charts(
            drawing(BridgeChart(), lambda chart: chart.present(result, contents.baseline)),
            height=240,
        )
    else:
        right.charts(_money_chart(result), height=240)
    notes = [reason.message for reason in result.reasons]
    if studies.risk and studies.risk.tried:
        notes.append(risk_findings.on_the_plan(studies.risk, result))
    notes += contents.pointer_to_the_data
    said = {doubt.explain() for doubt in blanks}
    known = [note for note in contents.worth_knowing if note not in said]
    notes += [note for note in known if not note.startswith(AFTER_PAYMENTS)]  # The table has those.
    if studies.deal and studies.deal.is_in_force_in(result):
        notes[:0] = studies.deal.better_alone(studies.alliance).values()
    for study in studies.present:
        if study.proposes_another_plan_than(result):
            notes.append(" ".join(text for _, text in study.findings(result, ())))
    notes += contents.omissions
    if notes:
        page.heading("Worth knowing")
        page.sentences(list(filter(None, notes)))


def _about_the_data(pages: Pages, contents: Contents) -> None:
    if remarks := contents.about_the_data:
        page = pages.page(ABOUT_THE_DATA)
        for kind, rows in groupby(remarks, itemgetter(0)):
            if page.room < _HALF_A_PAGE:  # Many of one kind must not crowd out the next.
                page = pages.page(f"{ABOUT_THE_DATA}, continued")
            page.heading(kind)
            page.sentences([text for _, text in rows])


def _actors(result: Result, contents: Contents, columns: tuple[str, ...]) -> pd.DataFrame:
    table = frames.actors(result, contents.baseline)
    table = table.filter(["Actor", "Money is", *columns])
    if not result.has_conflict:
        table = table.drop(columns=["Satisfaction", "Floor", "Weight"], errors="ignore")
    return table.rename(columns={"Money": money.heading("Money", result.network)})


def _sites(pages: Pages, result: Result) -> None:
    table = decision.site_table(result)
    unused = table["Decision"] == decision.UNUSED
    shown = table[~unused] if len(table) > _SITES_ON_A_PAGE else table
    for first in range(0, max(len(shown), 1), _SITES_ON_A_PAGE):
        page = pages.page("Sites, continued" if first else "Sites")
        page.table(shown.iloc[first : first + _SITES_ON_A_PAGE])
        if first + _SITES_ON_A_PAGE >= len(shown) < len(table):
            page.text(f"{unused.sum():,} other sites are not opened.", 12, is_muted=True)
    for title, heading, rows in (
        ("Customers", "Who serves whom", service.who_serves_whom(result, most=6)),
        ("Sources", "Where each source's returns go", findings.where_returns_go(result, most=6)),
        ("Outlets", "What is sold, or disposed of for a fee", summaries.outlets(result)),
        ("Trips", "Trips on each lane", summaries.trips(result)),
    ):
        if len(rows):
            page = page if page.room > 22 * (len(rows) + 4) else pages.page(title)
            page.heading(heading)
            page.table(rows)


def _money(pages: Pages, result: Result, contents: Contents) -> None:
    if len(result.network.actors) == 1:
        return
    page = pages.page(as_planned("The actors' money", result.tables))
    columns = ("Money", "Own best", "After payments", "Satisfaction", "Floor", "Weight")
    page.table(_actors(result, contents, columns), most=14)
    if result.has_conflict:
        page.charts(drawing(SatisfactionChart(), lambda c: c.present(result, contents.baseline)))
    else:
        page.charts(_money_chart(result))


def _money_chart(result: Result) -> Drawing:
    return drawing(StackedBars("Where the money goes"), partial(show_money, result=result))


def _flows(pages: Pages, result: Result) -> None:
    flows = FlowScene.of_plan(result)
    page = pages.page("Flows")
    page.sentences(list(closed_stores(result)), is_muted=True)
    page.charts(drawing(FlowDiagram(), lambda chart: chart.present(flows)))
    if flows.has_map:
        pages.page("Map").charts(drawing(FlowMap(), lambda chart: chart.present(flows)))


def _circularity(pages: Pages, result: Result, contents: Contents) -> None:
    if not findings.comes_back(result):
        return
    page, found = pages.page(findings.TITLE), findings.of(result)
    page.text(findings.verdict(result, found), is_bold=True)
    page.tiles(formats.headline_texts(findings.figures(result, found), ""))
    ends = partial(circularity.show_ends, result=result, found=found)
    charts = [drawing(StackedBars(circularity.ENDS_TITLE), ends)]
    if result.audited.emissions:
        stages = partial(circularity.show_stages, result=result)
        charts.append(drawing(StackedBars(circularity.STAGES_TITLE), stages))
    page.charts(*charts, height=260)
    page.text(findings.MIXING, 11, is_muted=True)
    recipes, unused = (
        findings.recipe_table(result),
        findings.unused_recipes(result, contents.trials),
    )
    left, *right = page.split(3, 2) if unused else [page]
    left.table(recipes)
    for column in right:
        column.heading("Why a recipe is not used")
        column.sentences(unused)


def _capacity_and_service(pages: Pages, result: Result, contents: Contents) -> None:
    page, full = pages.page("Capacity"), capacity.table(result, contents.worth)
    page.text(capacity.verdict(result, contents.worth), is_bold=True)
    left, *right = page.split(3, 2) if len(full) else [page]
    left.charts(drawing(CapacityGrid(), lambda chart: chart.present(result)))
    for column in right:
        column.table(full, most=22)
        column.text(capacity.basis(result) if contents.worth else "", 11, is_muted=True)
    if reaches := service.reaches(result):
        page = pages.page("Service")
        page.text(service.verdict(next(iter(reaches.values()))), is_bold=True)
        left, beside = page.split(3, 2)
        left.charts(drawing(ServiceChart(), lambda chart: chart.present(result)), height=460)
        beside.table(service.bands(reaches).iloc[:, :6])


def _breakdowns(pages: Pages, result: Result) -> None:
    rows = {
        title: [drawing(one.create(), partial(one.fill, result=result)) for one in recipes]
        for title, recipes in charts_for(result.network).items()
    }
    for first in range(0, len(rows), 2):
        titles = list(rows)[first : first + 2]
        page = pages.page(listed(titles).capitalize())
        for title in titles:
            page.charts(*rows[title], height=_HALF_A_PAGE)


def _curves(pages: Pages, result: Result, contents: Contents) -> None:
    for curve in contents.curves:
        stale = curve.staleness(result, contents.tables)
        has_conflict = any(one.has_conflict for _, one in curve.answers)
        fills = (
            partial(CurveChart.present, curve=curve, in_money=m, base=None if stale else result)
            for m in ((False, True) if has_conflict else (True,))
        )
        page = pages.page(f"Sensitivity: {curve.heading}")
        page.text(f"{stale} {curve.verdict()}".strip(), is_bold=True)
        if sites := curve.sites_by_number(most=12):
            page, beside = page.split(3, 2)
            beside.heading("Open sites")
            beside.sentences(sites)
        page.charts(*(drawing(CurveChart(""), fill) for fill in fills))
