"""A result as a workbook: the plan, and the inputs and options that reproduce it."""

from pathlib import Path

import pandas as pd

from clsc_desktop import __version__
from clsc_desktop.analysis.allies.company_report import CompanyReport
from clsc_desktop.analysis.cost_to_serve.findings import TITLE as COST_TO_SERVE
from clsc_desktop.analysis.cost_to_serve.findings import Findings
from clsc_desktop.analysis.loops import findings
from clsc_desktop.analysis.reporting import capacity, decision, frames, money, service
from clsc_desktop.analysis.reporting.headlines import further_figures, headlines
from clsc_desktop.analysis.reporting.reliance import reliance_on_blanks
from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.risk.confidence import as_planned
from clsc_desktop.analysis.studies.comparison import side_by_side
from clsc_desktop.analysis.studies.sweeps import sweep_table
from clsc_desktop.analysis.today.bridge import bridge
from clsc_desktop.storage.exporting import sheets
from clsc_desktop.storage.exporting.contents import ABOUT_THE_DATA, Contents
from clsc_desktop.storage.exporting.network import write_tables

# Programs that read a report may count on these, so they are written even when empty.
_ALWAYS = ("Components", "Shipments", "Open sites", "Emissions", "Closing stock", "Weights")
_SUMMARY = ("Figure", "Amount", "Unit or text")


def export_report(contents: Contents, path: Path) -> None:
    own = contents.company_report
    tables = _company_sheets(own) if own else _all_sheets(contents)
    with sheets.new_workbook(path) as workbook:
        for title, table in tables.items():
            sheets.write_frame(workbook, title, table)
        if own is None:
            write_tables(workbook, contents.tables)


def _company_sheets(report: CompanyReport) -> dict[str, pd.DataFrame]:
    rows: list[tuple[str, object, str]] = [("Report", None, report.title)]
    rows += [("Agreement", None, report.lead)] if report.lead else []
    rows.append(("Decision", None, report.decision))
    rows += [(label, amount, report.currency) for label, amount in report.figures.items()]
    rows += [("Payment", None, text) for text in report.payments]
    rows += [(COST_TO_SERVE, None, text) for text in report.cost_to_serve]
    rows += [
        (label, None, text)
        for label, text in zip(("Method", "Quality"), report.footer, strict=True)
    ]
    rows += [("Note", None, text) for text in report.notes]
    return {"Summary": frames.frame(_SUMMARY, rows), **report.tables}


def _all_sheets(contents: Contents) -> dict[str, pd.DataFrame]:
    result = contents.result
    tables = _plan_sheets(result, contents) if result else {}
    if contents.curves:
        tables["Sweeps"] = sweep_table(contents.curves, result)
    if contents.scenarios:
        tables["Scenarios"] = side_by_side(contents.plan_and_scenarios).table
    if found := contents.studies.findings(result):
        if contents.confidentiality and not result:  # It is then the first sheet.
            found.insert(0, ("Confidential", contents.confidentiality))
        tables["Findings"] = frames.frame(["On", "Finding"], found)
    tables |= contents.studies.in_line_with(result).sheets()
    if remarks := contents.about_the_data:
        tables[ABOUT_THE_DATA] = frames.frame(["Kind", "Remark"], remarks)
    if result:
        tables["How it was solved"] = _recipe(result)
    return tables


def _plan_sheets(result: Result, contents: Contents) -> dict[str, pd.DataFrame]:
    served = Findings.of(result)
    tables = {
        "Summary": _summary(result, contents, served),
        "Decision": decision.site_table(result),
        "Actors": frames.actors(result, contents.baseline),
        "Components": frames.components(result),
        **frames.plan_tables(result),
    }
    tables["Who serves whom"] = service.who_serves_whom(result, most=None)
    tables["Where returns go"] = findings.where_returns_go(result, most=len(result.network.sites))
    if findings.comes_back(result):
        tables[findings.TITLE] = findings.sheet(result, contents.trials)
    steps = bridge(result, contents.baseline)
    rows = ((step.label, step.end - step.start, step.end) for step in steps)
    tables["From today"] = frames.frame(["Step", "Amount", "Total after it"], rows)
    tables["What is full"] = capacity.table(result, contents.worth)
    tables["Service"] = service.bands(service.reaches(result))
    tables |= served.sheets()
    if result.payoff:
        tables["Pay-off table"] = frames.payoff(result.network, result.payoff)
    tables["Weights"] = frames.frame(["Partner", "Weight"], result.weights.items())
    return {title: table for title, table in tables.items() if len(table) or title in _ALWAYS}


def _summary(result: Result, contents: Contents, served: Findings) -> pd.DataFrame:
    settings, baseline = result.network.settings, contents.baseline
    rows: list[tuple[str, object, str]] = [
        ("Network", None, settings.name),
        ("Decision", None, decision.lead(result)),
        ("Method", None, result.describe()),
        ("Quality", None, result.quality),
    ]
    rows += [("Confidential", None, contents.confidentiality)] if contents.confidentiality else []
    if (alliance := contents.studies.alliance) and alliance.is_agreed_in(result):
        rows.append(("Agreement", None, alliance.verdict()))
    blanks = [doubt.explain() for doubt in reliance_on_blanks(result.network, result.decided)]
    rows += [("Warning", None, text) for text in blanks]
    for label, value, unit in (*headlines(result, baseline), *further_figures(result)):
        rows.append((label, value, settings.currency if unit == "money" else unit))
    for name in result.audited.accounts:
        label = money.discounted(money.label(result, name), result.network)
        rows.append(
            (as_planned(label, result.tables), money.shown(result, name), settings.currency)
        )
    rows.append((COST_TO_SERVE, None, f"{served.verdict()} {served.on_the_rest()}"))
    rows += [("Promise not kept", None, reason.message) for reason in result.reasons]
    notes = (*contents.worth_knowing, *contents.omissions)
    notes += tuple(contents.pointer_to_the_data)
    rows += [("Note", None, note) for note in notes if note not in blanks]
    return frames.frame(_SUMMARY, rows)


def _recipe(result: Result) -> pd.DataFrame:
    options = result.options
    rows: list[tuple[str, object]] = [("program", f"CLSC Desktop {__version__}")]
    rows.append(("method", options.method))
    chosen = {"delta": options.delta, "gamma": options.effective_gamma, "actor": options.actor}
    rows += [(name, value) for name, value in chosen.items() if options.uses(name)]
    if options.uses("floors"):
        rows += [(f"floor of {name}", floor) for name, floor in options.floors.items()]
    rows += [(f"weight of {name}", weight) for name, weight in (options.weights or {}).items()]
    rows += [("tradeoff", options.tradeoff.describe())] if options.tradeoff else []
    rows += [("confidence", options.confidence)] if options.confidence is not None else []
    rows += [("gap asked for", str(options.gap)), ("time limit (s)", options.time_limit)]
    rows += [("status", result.status.value), ("score", result.score), ("bound", result.bound)]
    return frames.frame(["Option", "Value"], [*rows, ("seconds", result.seconds)])
