"""What each command does. Each returns its exit status."""

import argparse
import json
import signal
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from clsc_desktop.analysis import frames, fuzzy_ahp
from clsc_desktop.analysis.advice import worth_knowing
from clsc_desktop.analysis.headlines import NET_COST
from clsc_desktop.analysis.results import Baseline, Result, Status
from clsc_desktop.analysis.studies import Studies
from clsc_desktop.cli import documents
from clsc_desktop.cli.arguments import BATCHES, WITH_METHOD, options_from
from clsc_desktop.cli.terminal import ProgressLine, say, table_text
from clsc_desktop.domain.checks import check, checked_network
from clsc_desktop.domain.columns import UNLIMITED
from clsc_desktop.domain.levers import RECOMPUTE
from clsc_desktop.domain.parsing import DecimalMark
from clsc_desktop.domain.problems import InputError, errors_among
from clsc_desktop.domain.wording import amount, counted, listed
from clsc_desktop.jobs import requests
from clsc_desktop.jobs.process import SolverFailure, SolverProcess
from clsc_desktop.jobs.requests import Outcome, Request
from clsc_desktop.methods.control import Control
from clsc_desktop.storage import project_file
from clsc_desktop.storage.exporting.network import export_csv_folder, export_network
from clsc_desktop.storage.exporting.report import export_report, export_studies
from clsc_desktop.storage.files import refuse_unwritable
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.workbook import WHICH_ENCODING, LayoutError
from clsc_desktop.storage.opening import Opened, open_any
from clsc_desktop.storage.project import Curve

DONE, FAILED, BAD_INPUT = 0, 1, 2
_EXIT_STATUS = {
    Status.OPTIMAL: DONE,
    Status.FEASIBLE: DONE,
    Status.INFEASIBLE: 3,
    Status.NO_PLAN: 4,
}


def _open(arguments: argparse.Namespace) -> Opened:
    mark = arguments.decimal and DecimalMark(arguments.decimal)
    try:
        return open_any(arguments.file, mark, arguments.answer, arguments.encoding)
    except LayoutError as error:
        for sheet in error.report.sheets if arguments.command == "check" else ():
            say(f"Sheet {sheet}")
        raise


def _account_of(report: Report) -> list[str]:
    return [
        *(f"Sheet {sheet}" for sheet in report.sheets),
        *(f"Read: {line}" for line in report.read),
        *(f"Answered: {line}" for line in report.answered.values()),
    ]


def _text_of(studies: Studies) -> str:
    (_, verdict), *others = studies.findings()
    remarks = "\n".join(f"{topic}: {text}" for topic, text in others)
    return "\n\n".join(
        filter(None, [verdict, *map(table_text, studies.tables().values()), remarks])
    )


class Commands:
    def __init__(self, arguments: argparse.Namespace, solver: SolverProcess) -> None:
        self._arguments, self._solver = arguments, solver
        self._opened = _open(arguments)
        self._tables, self.locate = self._opened.project.tables, self._opened.report.locate
        if (premium := getattr(arguments, "max_premium", None)) is not None:
            limit = None if premium == UNLIMITED else premium
            self._tables = self._tables.with_setting("max_premium", limit)
        for warning in self._opened.report.warnings:
            say(f"Warning: {warning}")
        if self._opened.report.ambiguous:
            say("To settle the unclear numbers, add --decimal point or --decimal comma.")
        if any(question.text == WHICH_ENCODING for question in self._opened.report.questions):
            say("To settle the encoding, add --encoding with its name.")

    def check(self) -> int:
        problems = [*self._opened.questions, *check(self._tables)]
        errors, report = len(errors_among(problems)), self._opened.report
        lines = [
            ("Error: " if p.is_error else "Warning: ") + p.describe(self.locate) for p in problems
        ]
        for line in () if self._arguments.json else _account_of(report):
            say(line)
        total = f"{counted(errors, 'error')}, {counted(len(problems) - errors, 'warning')}."
        self._print(
            {
                "problems": [documents.problem_document(p, self.locate) for p in problems],
                "import": documents.import_document(report),
            },
            "\n".join([*(f"Skipped: {line}" for line in report.skipped), *lines, total]),
        )
        return BAD_INPUT if errors else DONE

    def weights(self) -> int:
        self._check_input()
        network = checked_network(self._tables)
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
        self._print({"weights": weights, "consistency": consistency}, text or "No partners.")
        return DONE

    def payoff(self) -> int:
        self._check_input()
        result = self._run(requests.SolvePayoff(self._tables, options_from(self._arguments)))
        if result.payoff is None:
            return self._report_no_plan(result)
        if unproved := result.payoff.unproved:
            say(f"Warning: not proved within the time limit: the best of {', '.join(unproved)}.")
        document = documents.payoff_document(result.network, result.payoff)
        self._print(document, table_text(frames.payoff(result.network, result.payoff)))
        return DONE

    def solve(self) -> int:
        self._check_input()
        result = self._run(requests.Solve(self._tables, options_from(self._arguments)))
        if result.plan is None:
            return self._report_no_plan(result)
        score = f"Score {result.score:,.4f}, in {result.seconds:.1f} s."
        heading = f"{result.options.describe()}\n{result.quality}. {score}"
        opened = dict.fromkeys(key.site for key in result.plan.open)
        sites = f"Open: {listed(opened, most=20) or 'no site'}."
        if result.network.followers and not result.options.is_compromise:
            sites += f"\n{NET_COST}: {amount(result.audited.net_cost)}."
        actors = frames.actors(result).drop(columns="Own best", errors="ignore")
        self._print(
            documents.result_document(result, self.locate),
            f"{heading}\n\n{table_text(actors)}\n\n{sites}",
        )
        baseline = None
        if self._arguments.out or not self._arguments.json:
            baseline = self._baseline(result)
        if baseline and not self._arguments.json and len(baseline.own_best) > 1:
            print(f"\n{table_text(frames.beside_own_bests(result, baseline))}", flush=True)
        for note in worth_knowing(result, baseline):
            say(f"Note: {note}")
        return self._write_report(result, baseline)

    def sweep(self) -> int:
        self._check_input()
        arguments, options = self._arguments, options_from(self._arguments)
        points = tuple({arguments.vary: value} for value in arguments.values)
        request = requests.Sweep(
            self._tables,
            options,
            points=points,
            scale=arguments.scale,
            scheduler=arguments.scheduler,
        )
        stopped = Result(Status.NO_PLAN, self._tables, options)
        try:
            found, has_failed = self._run(request), False
        except SolverFailure as failure:
            if not (isinstance(failure.salvaged, list) and any(failure.salvaged)):
                raise
            say(f"{failure}\n{failure.details}".strip())
            found, has_failed = failure.salvaged, True
        results = [result or stopped for result in found]
        pairs = list(zip(arguments.values, results, strict=True))
        solved = next((result for result in results if result.plan), None)
        for value, result in pairs:
            for reason in result.reasons:
                say(f"At {value:g}: {reason.describe(self.locate)}")
        if arguments.scale != RECOMPUTE and any(
            r.blames_promises and r.tables != self._tables for r in results
        ):
            say("With --scale recompute, each value gets a pay-off table of its own.")
        by_value = {f"{value:g}": result for value, result in pairs}
        text = table_text(frames.side_by_side(by_value, arguments.vary))
        if any(result.scale != results[0].scale for result in results):
            scales = table_text(frames.scales(by_value, arguments.vary))
            text += f"\n\nThe satisfaction scale at each value:\n{scales}"
        points_solved = [
            {"value": value if value < UNLIMITED else None}
            | documents.result_document(result, self.locate)
            for value, result in pairs
        ]
        self._print({"points": points_solved}, text)
        if has_failed:
            return FAILED
        if solved is None:
            return max(_EXIT_STATUS[result.status] for result in results)
        curve = Curve(arguments.vary, arguments.vary, arguments.values, tuple(results))
        return self._write_report(solved, curves=[curve])

    def deal(self) -> int:
        self._check_input()
        arguments = self._arguments
        deal = self._run(
            requests.StrikeDeal(
                self._tables,
                options_from(arguments),
                shares=arguments.shares,
                scheduler=arguments.scheduler,
            )
        )
        self._print(documents.deal_document(deal, self.locate), _text_of(Studies(deal=deal)))
        if not deal.has_plans:
            return self._explain_no_plan(deal.joint if deal.start.plan else deal.start)
        return self._write_report(deal.agreed, studies=Studies(deal=deal))

    def alliance(self) -> int:
        self._check_input()
        arguments = self._arguments
        alliance = self._run(
            requests.ValueAlliance(
                self._tables, options_from(arguments), scheduler=arguments.scheduler
            )
        )
        self._print(documents.alliance_document(alliance), _text_of(Studies(alliance)))
        whole = alliance.coalition(alliance.network.chains)
        if whole is None or whole.cost is None:
            return _EXIT_STATUS[whole.status if whole else Status.NO_PLAN]
        return self._write_report(None, studies=Studies(alliance))

    def frontier(self) -> int:
        self._check_input()
        arguments = self._arguments
        frontier = self._run(
            requests.TraceFrontier(
                self._tables,
                options_from(arguments),
                between=arguments.between,
                points=arguments.points,
                scheduler=arguments.scheduler,
            )
        )
        studies = Studies(frontier=frontier)
        self._print(documents.frontier_document(frontier, self.locate), _text_of(studies))
        if frontier.failure:
            return self._explain_no_plan(frontier.failure)
        return self._write_report(frontier.points[0], studies=studies)

    def convert(self) -> int:
        self._check_input()
        out: Path = self._arguments.out
        self._protect_input(out)
        match out.suffix.lower():
            case project_file.SUFFIX:
                project_file.save_project(self._opened.project, out)
            case ".xlsx":
                export_network(self._tables, out)
            case "":
                export_csv_folder(self._tables, out)
            case other:
                remedy = "End the name with .xlsx or .clsc, or with nothing for a CSV folder."
                raise InputError.single("bad_option", f"Cannot write a {other} file.", remedy)
        self._print({"written": str(out)}, f"Wrote {out}.")
        return DONE

    def _check_input(self) -> None:
        self._opened.refuse_errors()
        for warning in check(self._tables):
            say(f"Warning: {warning.describe(self.locate)}")
        if self._arguments.command in WITH_METHOD:
            self._warn_of_idle_flags()
        if self._arguments.command in ("solve", *BATCHES):
            self._check_output()

    def _warn_of_idle_flags(self) -> None:
        arguments, options = self._arguments, options_from(self._arguments)
        if arguments.floor and not options.uses("floors"):
            say("Warning: --floor has no effect without --method sakawa.")
        if arguments.actor and not options.uses("actor"):
            say("Warning: --actor has no effect without --method best.")
        if arguments.max_premium is not None and not options.keeps_cost_limits:
            say(f"Warning: --max-premium has no effect with --method {options.method}.")

    def _check_output(self) -> None:
        """Before the solve, so that its time is not lost."""
        out: Path | None = self._arguments.out
        if out and (out.suffix.lower() != ".xlsx" or not out.resolve().parent.is_dir()):
            remedy = "Give a name that ends with .xlsx, in a folder that exists."
            raise InputError.single("bad_option", f"Cannot write the report to {out}.", remedy)
        if out:
            self._protect_input(out)
            refuse_unwritable(out)

    def _baseline(self, result: Result) -> Baseline | None:
        quick = replace(result.options, time_limit=min(result.options.time_limit, 10.0))
        try:
            return self._run(requests.SolveBaseline(self._tables, quick))
        except SolverFailure as failure:
            say(f"Warning: the actors' own bests are missing. {failure}")
            return None

    def _write_report(
        self,
        result: Result | None,
        baseline: Baseline | None = None,
        curves: Sequence[Curve] = (),
        studies: Studies | None = None,
    ) -> int:
        """The plan has been printed, and its document must stay the only one."""
        try:
            if self._arguments.out and result:
                export_report(result, self._arguments.out, baseline, curves, studies)
            elif self._arguments.out and studies:
                export_studies(studies, self._tables, self._arguments.out)
        except InputError as error:
            say(f"Error: {error}")
            return BAD_INPUT
        return DONE

    def _protect_input(self, out: Path) -> None:
        if out.resolve() == self._arguments.file.resolve():
            message = f"Writing {out} would replace the input."
            raise InputError.single("bad_option", message, "Choose another name.")

    def _run(self, request: Request[Outcome]) -> Outcome:
        line = ProgressLine()
        control = Control(line.show)
        previous = signal.signal(signal.SIGINT, lambda *_: control.stop.set())
        try:
            return self._solver.run(request, control)
        finally:
            signal.signal(signal.SIGINT, previous)
            line.clear()

    def _report_no_plan(self, result: Result) -> int:
        self._print(documents.result_document(result, self.locate), "")
        return self._explain_no_plan(result)

    def _explain_no_plan(self, result: Result) -> int:
        say(f"{result.quality}.")
        for reason in result.reasons:
            say(reason.describe(self.locate))
        if result.status is Status.NO_PLAN:
            say("One may still exist: raise --time-limit.")
        return _EXIT_STATUS[result.status]

    def _print(self, document: documents.Document, text: str) -> None:
        if self._arguments.json:
            print(json.dumps(document, allow_nan=False), flush=True)
        elif text:
            print(text, flush=True)
