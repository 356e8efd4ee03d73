"""The commands that solve many plans. Each returns its exit status."""

from clsc_desktop.analysis.reporting import frames
from clsc_desktop.analysis.reporting.advice import doubts_on_least_costs
from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.analysis.risk.risk import ACCEPTED
from clsc_desktop.analysis.risk.risk_findings import NO_RANGES
from clsc_desktop.analysis.studies.comparison import side_by_side
from clsc_desktop.analysis.studies.studies import Studies
from clsc_desktop.analysis.studies.sweeps import Curve
from clsc_desktop.cli import documents
from clsc_desktop.cli.run import EXIT_STATUS, Run
from clsc_desktop.cli.terminal import say, table_text
from clsc_desktop.domain.tables.columns import UNLIMITED
from clsc_desktop.domain.variation.levers import RECOMPUTE
from clsc_desktop.domain.variation.uncertainty import has_ranges
from clsc_desktop.jobs import requests
from clsc_desktop.methods.running.context import Context


def sweep(run: Run) -> int:
    arguments, options = run.arguments, run.options
    points = tuple({arguments.vary: value} for value in arguments.values)
    request = requests.Sweep(run.tables, options, _sites_to_keep(run), points, arguments.scale)
    found = run.solve(request)
    results = [result or Result(Status.NO_PLAN, run.tables, options) for result in found]
    pairs = list(zip(arguments.values, results, strict=True))
    solved = next((result for result in results if result.plan), None)
    for value, result in pairs:
        reasons = (reason.describe(run.locate) for reason in result.reasons)
        for text in (*reasons, *doubts_on_least_costs(result)):
            say(f"At {value:g}: {text}")
    if arguments.scale != RECOMPUTE and any(
        r.blames_promises and r.tables != run.tables.at(options.confidence) for r in results
    ):
        say("With --scale recompute, each value gets a pay-off table of its own.")
    by_value = {f"{value:g}": result for value, result in pairs}
    vary, keeps_sites = arguments.vary, arguments.keep_sites
    curve = Curve(vary, vary, arguments.values, tuple(results), keeps_sites=keeps_sites)
    plans = side_by_side(by_value, vary).table
    if curve.price:
        plans.insert(1, "Price", [curve.shown(float(value)) for value in by_value])
    table = table_text(plans)
    text = "\n\n".join(filter(None, [curve.verdict(), table]))
    has_conflict = any(result.has_conflict for result in results)
    if has_conflict and any(result.scale != results[0].scale for result in results):
        scales = table_text(frames.scales(by_value, arguments.vary))
        text += f"\n\nThe satisfaction scale at each value:\n{scales}"
    points_solved = [
        {"value": value if value < UNLIMITED else None}
        | documents.result_document(result, run.locate)
        for value, result in pairs
    ]
    run.print({"points": points_solved}, text)
    if solved is None:
        return max(EXIT_STATUS[result.status] for result in results)
    return run.write_report(solved, curves=[curve])


def _sites_to_keep(run: Run) -> Context:
    if not run.arguments.keep_sites:
        return Context()
    if accepted := run.kept_plan:
        say(f"Keeping the sites of the accepted plan. Method: {run.options.describe()}.")
        return Context(start=accepted.plan, keeps_sites=True)
    say("Keeping the sites of the plan for the data as it is.")
    return Context(keeps_sites=True)


def deal(run: Run) -> int:
    found = run.solve(requests.StrikeDeal(run.tables, run.options, shares=run.arguments.shares))
    studies = Studies(deal=found)
    text = _text_of(studies) if found.has_plans else ""
    run.print(documents.deal_document(found, run.locate), text)
    if not found.has_plans:
        return run.explain_no_plan(found.failed)
    return run.write_report(found.agreed, studies=studies)


def alliance(run: Run) -> int:
    found = run.solve(requests.ValueAlliance(run.tables, run.options, rule=run.arguments.rule))
    run.print(documents.alliance_document(found, run.locate), _text_of(Studies(alliance=found)))
    whole = found.coalition(found.network.chains)
    if whole is None or whole.cost is None:
        return EXIT_STATUS[whole.status if whole else Status.NO_PLAN]
    plan = found.agreement.plan if found.agreement else None
    return run.write_report(plan, studies=Studies(alliance=found))


def frontier(run: Run) -> int:
    between, points = run.arguments.between, run.arguments.points
    request = requests.TraceFrontier(run.tables, run.options, between=between, points=points)
    found = run.solve(request)
    studies = Studies(frontier=found)
    text = "" if found.failure else _text_of(studies)
    run.print(documents.frontier_document(found, run.locate), text)
    if found.failure:
        return run.explain_no_plan(found.failure)
    return run.write_report(found.points[0], studies=studies)


def risk(run: Run) -> int:
    scenarios = {scenario.name: scenario.result for scenario in run.opened.project.scenarios}
    if accepted := run.opened.project.accepted:
        scenarios[ACCEPTED] = accepted
    futures, seed = run.arguments.futures, run.arguments.seed
    found = run.solve(
        requests.StressTest(
            run.tables, run.options, scenarios=scenarios, futures=futures, seed=seed
        )
    )
    studies = Studies(risk=found)
    text = _text_of(studies) if has_ranges(run.tables) else NO_RANGES
    run.print(documents.risk_document(found, run.locate), text if found.tried else "")
    if found.tried:
        return run.write_report(found.tried[0].result, studies=studies)
    failed = (one.result for one in found.candidates if one.result.plan is None)
    return run.explain_no_plan(next(failed, Result(Status.NO_PLAN, run.tables, run.options)))


def _text_of(studies: Studies) -> str:
    (lead, verdict), *others = studies.findings()
    remarks = "\n".join(text if topic == lead else f"{topic}: {text}" for topic, text in others)
    tables = map(table_text, studies.sheets().values())
    return "\n\n".join(filter(None, [verdict, *tables, remarks]))
