"""A page for each actor, which stands by itself before that actor's own board."""

from clsc_desktop.analysis.allies.deal import Deal
from clsc_desktop.analysis.allies.payments import payments_in_words
from clsc_desktop.analysis.reporting import breakdowns, money
from clsc_desktop.analysis.reporting.frames import quantity_heading
from clsc_desktop.analysis.results import Result, own_bests
from clsc_desktop.analysis.risk import risk_findings
from clsc_desktop.analysis.risk.confidence import planned_for
from clsc_desktop.storage.exporting.contents import Contents
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.bars import StackedBars, unstacked
from clsc_desktop.ui.charts.plan_charts import COMPONENT_COLOURS
from clsc_desktop.ui.pdf.pages import Column, Pages, drawing
from clsc_desktop.ui.theme import NEUTRAL


def write(pages: Pages, name: str, result: Result, contents: Contents) -> None:
    network, studies = result.network, contents.studies.in_line_with(result)
    alliance, deal, risk = studies.alliance, studies.deal, studies.risk
    actor = network.actors[name]
    page = pages.page(f"{name} ({'chain' if actor.is_leader else 'partner'})")
    page.sentences(list(planned_for(result.tables, "these figures")), 11, is_muted=True)
    page.tiles(_figures(name, result, contents))
    if deal and deal.gain:
        _own_deal(page, deal, name)
        page.text(deal.better_alone(alliance).get(name, ""), 12)
    if risk and (text := risk_findings.for_actor(risk, result, name)):
        page.heading("If the forecast is wrong")
        page.text(text, 12)
    if alliance and (agreement := alliance.agreement):
        page.heading("The agreement")
        page.sentences(_own_payments(result, name))
        table = agreement.companies() if actor.is_leader else agreement.partners()
        page.table(table[table.iloc[:, 0] == name].iloc[:1])
    parts = unstacked({c: m for c, m in money.signed_components(result, name).items() if m})
    reading = money.reading(result, name)
    what = "Costs and income" if reading.is_profit else reading.word.capitalize()
    axis = money.heading(what, network)
    carried = breakdowns.lanes_of(network, result.decided, name).items()
    lanes = unstacked({lane: sum(tons.values()) for lane, tons in carried})
    unit, grey = quantity_heading(network), dict.fromkeys(lanes, NEUTRAL)
    page.charts(
        drawing(StackedBars("By component"), lambda c: c.present(parts, axis, COMPONENT_COLOURS)),
        drawing(StackedBars("Its lanes"), lambda chart: chart.present(lanes, unit, grey)),
    )


def _figures(name: str, result: Result, contents: Contents) -> dict[str, str]:
    (word, sign), currency = money.reading(result, name), result.network.settings.currency
    amounts = {money.discounted(word.capitalize(), result.network): money.shown(result, name)}
    if result.payments:
        amounts["After the payments"] = sign * result.money_after_payments[name]
    if (best := own_bests(result, contents.baseline).get(name)) is not None:
        amounts["Its own best"] = sign * best
    text = formats.alike(amounts.values())
    figures = {label: f"{text(sum_)} {currency}".strip() for label, sum_ in amounts.items()}
    if result.has_conflict and name in result.satisfaction:
        figures["Satisfaction"] = formats.number(result.satisfaction[name], 2)
    if result.has_conflict and result.floors.get(name):
        figures["Guaranteed floor"] = formats.number(result.floors[name], 2)
    return figures


def _own_deal(page: Column, deal: Deal, name: str) -> None:
    text, own = deal.start.network.money, next(one for one in deal.actors if one.name == name)
    kind, sign = money.reading(deal.start, name)
    page.heading("The deal")
    lead = (
        f"{name} is {text(own.gains)} better off. Its {kind} is {text(sign * own.before)} in the "
        f"starting plan, {text(sign * own.in_joint_plan)} in the joint plan, and "
        f"{text(sign * own.after)} after the payments."
    )
    page.text(" ".join([lead, *_own_payments(deal.agreed, name)]), 12)


def _own_payments(result: Result, name: str) -> list[str]:
    return [line for payment, line in payments_in_words(result).items() if name in payment[:2]]
