"""The commands that need one plan or none. Each returns its exit status."""

from pathlib import Path

from clsc_desktop.analysis.compromise import fuzzy_ahp
from clsc_desktop.analysis.cost_to_serve.findings import Findings
from clsc_desktop.analysis.loops import findings
from clsc_desktop.analysis.reporting import decision, frames, money
from clsc_desktop.analysis.reporting.headlines import all_together
from clsc_desktop.analysis.reporting.reliance import reliance_on_blanks
from clsc_desktop.analysis.reporting.remarks import worth_knowing
from clsc_desktop.analysis.results import Result, Status, own_bests
from clsc_desktop.analysis.studies.studies import Studies
from clsc_desktop.analysis.studies.suggestion import BASIS, Wish
from clsc_desktop.cli import documents
from clsc_desktop.cli.run import BAD_INPUT, DONE, EXIT_STATUS, Run, protect_input
from clsc_desktop.cli.terminal import say, table_text
from clsc_desktop.domain import checks
from clsc_desktop.domain.checks.actors import sites_left_to_a_partner
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.problems import InputError, errors_among
from clsc_desktop.domain.text.wording import amount, counted
from clsc_desktop.jobs import requests
from clsc_desktop.storage import project_file
from clsc_desktop.storage.exporting.network import export_csv_folder, export_network
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.project import Project


def check(run: Run) -> int:
    problems = [*run.opened.questions, *checks.check(run.tables)]
    if not errors_among(problems):
        problems += sites_left_to_a_partner(checks.checked_network(run.tables))
    errors, report = len(errors_among(problems)), run.opened.report
    lines = [("Error: " if p.is_error else "Warning: ") + p.describe(run.locate) for p in problems]
    for line in () if run.arguments.json else _account_of(report):
        say(line)
    total = f"{counted(errors, 'error')}, {counted(len(problems) - errors, 'warning')}."
    document = {"problems": [documents.problem_document(p, run.locate) for p in problems]}
    skipped = [f"Skipped: {line}" for line in report.skipped]
    run.print(document, "\n".join([*skipped, *lines, total]))
    return BAD_INPUT if errors else DONE


def weights(run: Run) -> int:
    network = checks.checked_network(run.tables)
    weights = fuzzy_ahp.partner_weights(network.followers, network.judgments)
    consistency = {
        judge: fuzzy_ahp.weigh(network.followers, pairs).consistency
        for judge, pairs in network.judgments.items()
    }
    for judge, ratio in consistency.items():
        if ratio > fuzzy_ahp.CONSISTENCY_LIMIT:
            say(f"Warning: the consistency ratio of {judge} is {ratio:.2f}, above 0.10.")
    tables = [
        frames.frame(["Partner", "Weight"], ((n, f"{w:.4f}") for n, w in weights.items())),
        frames.frame(["Judge", "Consistency ratio"], consistency.items()),
    ]
    text = "\n\n".join(table_text(table) for table in tables if len(table))
    run.print({"weights": weights, "consistency": consistency}, text or "No partners.")
    return DONE


def payoff(run: Run) -> int:
    result = run.solve(requests.SolvePayoff(run.tables, run.options))
    if result.payoff is None:
        return run.report_no_plan(result)
    if unproved := result.payoff.unproved:
        say(f"Warning: not proved within the time limit: the best of {', '.join(unproved)}.")
    document = documents.payoff_document(result.network, result.payoff)
    run.print(document, table_text(frames.payoff(result.network, result.payoff)))
    return DONE


def baseline(run: Run) -> int:
    found = run.solve(requests.SolveToday(run.tables, run.options))
    origins, distances, lanes, stock = found.sheets().values()
    tables = (table_text(one) for one in (origins, distances, lanes[:10], stock[:10]) if len(one))
    verdict, *remarks = (text for _, text in found.findings(None, ()))
    text = "\n\n".join([verdict, *tables, "\n".join(remarks)])
    run.print(documents.today_document(found, run.locate), text)
    status = run.write_report(None, studies=Studies(today=found))
    return status or EXIT_STATUS[found.today.status if found.today else Status.NO_PLAN]


def solve(run: Run) -> int:
    result = run.solve(requests.Solve(run.tables, run.options))
    if result.plan is None:
        return run.report_no_plan(result)
    is_alone = len(result.network.actors) == 1
    score = "Solved" if is_alone else f"Score {result.score:,.4f},"
    heading = f"{result.describe()}\n{result.quality}. {score} in {result.seconds:.1f} s."
    for doubt in reliance_on_blanks(result.network, result.plan):
        heading += f"\n{doubt.explain()}"
    sites = decision.lead(result, most=20)
    if result.network.followers and not result.options.is_compromise:
        label, together, _ = all_together(result)
        sites += f"\n{label}: {result.network.money(together)}."
    actors = frames.actors(result).drop(columns="Own best", errors="ignore")
    if is_alone and not result.has_conflict:
        actors = actors.filter(["Actor", "Money is", "Money"])
    actors = actors.rename(columns={"Money": money.heading("Money", result.network)})
    text = f"{heading}\n\n{sites}\n\n{table_text(actors)}"
    if findings.comes_back(result):
        text += f"\n\n{_circularity(result)}"
    if run.arguments.cost_to_serve:
        text += f"\n\n{_cost_to_serve(result)}"
    run.print(documents.result_document(result, run.locate) if run.arguments.json else {}, text)
    known = trials = None
    if run.arguments.out or not run.arguments.json:
        request = requests.SolveBaseline(run.tables, run.options)
        known = run.aside(request, "the actors' own bests")
        trials = run.trial_runs(result)
    if known and not run.arguments.json and len(own_bests(result, known)) > 1:
        print(f"\n{table_text(frames.beside_own_bests(result, known))}", flush=True)
    if known and not run.arguments.json and known.today is not None:
        reading = money.reading(result)
        kind = "a profit of " if reading.is_profit else ""
        today = result.network.money(reading.sign * known.today)
        print(f"\nWith today's sites: {kind}{today}.", flush=True)
    warned_of = {problem.explain() for problem in checks.check(run.tables)}
    for note in worth_knowing(result, known, trials, run.opened.project.suggestion):
        if note not in warned_of and (run.arguments.json or note not in heading):
            say(f"Note: {note}")
    return run.write_report(result, baseline=known, trials=trials)


def _cost_to_serve(result: Result) -> str:
    served = Findings.of(result)
    tables = (table_text(served.table(view)) for view in served.views[:2] if served.customers)
    return "\n\n".join([served.verdict(), *tables, served.on_the_rest()])


def _circularity(result: Result) -> str:
    found = findings.of(result)
    figures = findings.figures(result, found)
    shares = (f"{label}: {value:.1f} %." for label, value, unit in figures if unit == "%")
    lines = [findings.verdict(result, found), " ".join(shares)]
    if stages := findings.co2_by_stage(result, most=5):
        kgs = "; ".join(f"{stage} {amount(kg)}" for stage, kg in stages.items())
        lines.append(f"CO₂ by stage, in kg: {kgs}.")
    return "\n".join(lines)


def convert(run: Run) -> int:
    out: Path = run.arguments.out
    protect_input(run.arguments.file, out)
    write_project(run.opened.project, out)
    run.print({"written": str(out)}, f"Wrote {out}.")
    return DONE


def write_project(project: Project, out: Path) -> None:
    """A workbook or a folder holds only its tables."""
    match out.suffix.lower():
        case project_file.SUFFIX:
            project_file.save_project(project, out)
        case ".xlsx":
            export_network(project.tables, out)
        case "":
            export_csv_folder(project.tables, out)
        case other:
            remedy = "End the name with .xlsx or .clsc, or with nothing for a CSV folder."
            raise InputError.single("bad_option", f"Cannot write a {other} file.", remedy)


def suggest(run: Run) -> int:
    wish = Wish(run.arguments.depots, run.arguments.within, run.arguments.keep_existing)
    found = run.solve(requests.SuggestSites(run.tables, Options(), wish=wish))
    for note in found.notes():
        say(f"Note: {note}")
    tables = [*map(table_text, found.sheets().values()), BASIS] if found.is_usable else []
    run.print(documents.suggestion_document(found), "\n\n".join([found.verdict(), *tables]))
    if not found.is_usable:
        return EXIT_STATUS[Status.NO_PLAN]
    return run.write_report(None, studies=Studies(suggestion=found))


def _account_of(report: Report) -> list[str]:
    return [
        *(f"Sheet {sheet}" for sheet in report.sheets),
        *(f"Read: {line}" for line in report.read),
    ]
