"""One run of a command: its input, its solver, and what it prints and writes."""

import argparse
import json
import signal
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

from clsc_desktop.analysis.allies.company_report import refuse_unknown_company
from clsc_desktop.analysis.loops.idle_recipes import TrialRuns, idle_recipes
from clsc_desktop.analysis.reporting.capacity import full_sites
from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.cli import documents
from clsc_desktop.cli.arguments import REPORTING, WITH_METHOD, options_from
from clsc_desktop.cli.terminal import ProgressLine, say
from clsc_desktop.domain.checks import check, checked_network, errors_in_the_market
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tables.columns import UNLIMITED
from clsc_desktop.domain.text.parsing import DecimalMark
from clsc_desktop.domain.variation.uncertainty import has_ranges
from clsc_desktop.jobs import requests
from clsc_desktop.jobs.process import SolverFailure, SolverProcess
from clsc_desktop.jobs.requests import Outcome, Request
from clsc_desktop.methods.running.control import Control
from clsc_desktop.storage.exporting.contents import Contents
from clsc_desktop.storage.exporting.report import export_report
from clsc_desktop.storage.files import refuse_unwritable
from clsc_desktop.storage.import_notes import ImportNotes
from clsc_desktop.storage.importing.assistant.summary import other_choices, overview
from clsc_desktop.storage.importing.workbook import WHICH_ENCODING, LayoutError
from clsc_desktop.storage.opening import Opened, open_any

_MOST_LINES = 25  # Under one heading of the assistant's summary.
DONE, FAILED, BAD_INPUT = 0, 1, 2
EXIT_STATUS = {
    Status.OPTIMAL: DONE,
    Status.FEASIBLE: DONE,
    Status.INFEASIBLE: 3,
    Status.NO_PLAN: 4,
}


def _open(arguments: argparse.Namespace) -> Opened:
    mark = arguments.decimal and DecimalMark(arguments.decimal)
    try:
        return open_any(
            arguments.file, mark, arguments.answer, arguments.encoding, arguments.assist
        )
    except LayoutError as error:
        for sheet in error.report.sheets if arguments.command == "check" else ():
            say(f"Sheet {sheet}")
        raise


def protect_input(file: Path, out: Path) -> None:
    if out.resolve() == file.resolve():
        message = f"Writing {out} would replace the input."
        raise InputError.single("bad_option", message, "Choose another name.")


def _say_summary(opened: Opened) -> None:
    """Without its warnings, which every command gives anyway."""
    sections = overview(opened.project.tables, opened.report)
    if choices := list(other_choices(opened.report)):
        sections["To choose otherwise"] = choices
    for heading, lines in sections.items():
        if (more := len(lines) - _MOST_LINES) > 1:
            lines = [*lines[:_MOST_LINES], f"And {more:,} more, which clsc check lists."]
        say("\n  ".join([f"{heading}:", *lines]))


def _writer_for(out: Path) -> Callable[[Contents, Path], None]:
    if out.suffix.lower() != ".pdf":
        return export_report
    try:
        from clsc_desktop.ui.pdf.export import export_pdf  # noqa: PLC0415 (only this needs Qt)
    except ImportError as error:
        message = f"A PDF needs Qt, which cannot be loaded: {error}."
        remedy = "Install that library, or write an .xlsx."
        raise InputError.single("bad_option", message, remedy) from error
    return export_pdf


class Run:
    def __init__(self, arguments: argparse.Namespace, solver: SolverProcess) -> None:
        self.arguments, self._solver = arguments, solver
        self.opened = _open(arguments)
        self.has_failed = False  # Even though there was something to print.
        self.tables, self.locate = self.opened.project.tables, self.opened.report.locate
        if (premium := getattr(arguments, "max_premium", None)) is not None:
            limit = None if premium == UNLIMITED else premium
            self.tables = self.tables.with_setting("max_premium", limit)
        if arguments.assist and self.opened.report.origins:
            _say_summary(self.opened)
        self.import_notes = ImportNotes.of(self.opened.report)
        for label, line in self.import_notes.labelled():
            say(f"{label}: {line}")
        if self.opened.report.ambiguous:
            say("To settle the unclear numbers, add --decimal point or --decimal comma.")
        if any(question.text == WHICH_ENCODING for question in self.opened.report.questions):
            say("To settle the encoding, add --encoding with its name.")

    @property
    def options(self) -> Options:
        kept = self.kept_plan
        return options_from(self.arguments, kept.options if kept else None)

    @property
    def kept_plan(self) -> Result | None:
        """The accepted plan, where --keep-sites asks for its sites and the data still has them."""
        accepted = self.opened.project.accepted
        if not (accepted and getattr(self.arguments, "keep_sites", False)):
            return None
        fits = accepted.network.facilities.keys() == checked_network(self.tables).facilities.keys()
        return accepted if fits else None

    def check_input(self) -> None:
        if self.arguments.command == "suggest":
            self._check_market()
            return
        self.opened.refuse_errors()
        for warning in check(self.tables):
            say(f"Warning: {warning.describe(self.locate)}")
        if getattr(self.arguments, "confidence", None) is not None and not has_ranges(self.tables):
            say("Warning: --confidence has no effect, since no figure has a range.")
        if self.arguments.command in WITH_METHOD:
            self._warn_of_idle_flags()
        if self.arguments.command in REPORTING:
            self._check_output()

    def _check_market(self) -> None:
        """Lanes and costs play no part in suggesting sites, so they may still have errors."""
        if errors := self.opened.questions + errors_in_the_market(self.tables):
            raise InputError({e.describe(self.locate): e for e in errors}.values(), self.locate)
        for problem in check(self.tables):
            if not problem.is_error:
                say(f"Warning: {problem.describe(self.locate)}")
        self._check_output()

    def _warn_of_idle_flags(self) -> None:
        arguments, options = self.arguments, self.options
        if arguments.floor and not options.uses("floors"):
            say("Warning: --floor has no effect without --method sakawa.")
        if arguments.actor and not options.uses("actor"):
            say("Warning: --actor has no effect without --method best.")
        if arguments.max_premium is not None and not options.keeps_cost_limits:
            say(f"Warning: --max-premium has no effect with --method {options.method}.")

    def _check_output(self) -> None:
        """Before the solve, so that its time is not lost."""
        out: Path | None = self.arguments.out
        if (company := self.arguments.company) is not None:
            refuse_unknown_company(checked_network(self.tables), company)
            if out is None:
                message = "--for says whom the report is for, but no report is asked for."
                raise InputError.single("bad_option", message, "Add --out with a file's name.")
        if out is None:
            return
        if out.suffix.lower() not in (".xlsx", ".pdf") or not out.resolve().parent.is_dir():
            remedy = "Give a name that ends with .xlsx or .pdf, in a folder that exists."
            raise InputError.single("bad_option", f"Cannot write the report to {out}.", remedy)
        protect_input(self.arguments.file, out)
        refuse_unwritable(out)
        _writer_for(out)

    def aside(self, request: requests.Aside[Outcome], what: str) -> Outcome | None:
        """A figure that may be missing, and so gets only a short time."""
        quick = replace(request.options, time_limit=min(request.options.time_limit, 10.0))
        try:
            return self.solve(replace(request, options=quick))
        except SolverFailure as failure:
            say(f"Warning: {what} could not be worked out. {failure}")
            return None

    def trial_runs(self, result: Result) -> TrialRuns | None:
        if not (result.plan and idle_recipes(result.network, result.plan)):
            return None
        return self.aside(requests.TryIdleRecipes.of(result), "the cost of the unused recipes")

    def write_report(self, result: Result | None, **further: Any) -> int:
        """The plan has been printed, and its document must stay the only one."""
        if (out := self.arguments.out) is None:
            return DONE
        contents = Contents.of(result, self.opened.project) if result else Contents(self.tables)
        further |= {"import_notes": self.import_notes, "company": self.arguments.company}
        if result is None and self.arguments.company:
            say(f"There is no plan to report on, so none was written for {self.arguments.company}.")
            return EXIT_STATUS[Status.INFEASIBLE]
        if "studies" in further:
            further["studies"] = further["studies"]._replace(comparison=contents.studies.comparison)
        if result and full_sites(result):
            request = requests.PriceCapacity.of(result)
            further["worth"] = self.aside(request, "the worth of capacity")
        if result and "baseline" not in further and contents.lacks_today:
            further["baseline"] = self.aside(requests.SolveBaseline.of(result), "today's cost")
        if result and "trials" not in further:
            further["trials"] = self.trial_runs(result)
        try:
            _writer_for(out)(replace(contents, **further), out)
        except InputError as error:
            say(f"Error: {error}")
            return BAD_INPUT
        return DONE

    def solve(self, request: Request[Outcome]) -> Outcome:
        line = ProgressLine()
        control = Control(line.show)
        previous = signal.signal(signal.SIGINT, lambda *_: control.stop.set())
        try:
            scheduler = getattr(self.arguments, "scheduler", "")
            return self._solver.run(replace(request, scheduler=scheduler), control)
        except SolverFailure as failure:
            if not (isinstance(request, requests.ManyPlans) and failure.has_part_of_a_batch):
                raise
            say(f"{failure}\n{failure.details}".strip())
            self.has_failed = True
            return cast("Outcome", failure.salvaged)
        finally:
            signal.signal(signal.SIGINT, previous)
            line.clear()

    def report_no_plan(self, result: Result) -> int:
        self.print(documents.result_document(result, self.locate), "")
        return self.explain_no_plan(result)

    def explain_no_plan(self, result: Result) -> int:
        if self.has_failed and result.status is Status.NO_PLAN:  # Not for lack of time.
            return FAILED
        say(f"{result.quality}.")
        for reason in result.reasons:
            say(reason.describe(self.locate))
        if result.status is Status.NO_PLAN:
            say("One may still exist: raise --time-limit.")
        return EXIT_STATUS[result.status]

    def print(self, document: documents.Document, text: str) -> None:
        if self.arguments.json:
            about = documents.data_document(self.opened.report, check(self.tables), self.locate)
            print(json.dumps(document | about, allow_nan=False), flush=True)
        elif text:
            print(text, flush=True)
