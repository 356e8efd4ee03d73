"""`clsc merge`: the one command that reads several files."""

import argparse
import json

from clsc_desktop.analysis.own_plans import OWN_PLAN, changes_in_own_plans
from clsc_desktop.analysis.results import Result
from clsc_desktop.cli import documents
from clsc_desktop.cli.commands import write_project
from clsc_desktop.cli.run import BAD_INPUT, DONE, protect_input
from clsc_desktop.cli.terminal import say
from clsc_desktop.domain.checks import check
from clsc_desktop.domain.merging.companies import companies_of
from clsc_desktop.domain.merging.merger import Terms, merge
from clsc_desktop.domain.problems import editor_address, errors_among
from clsc_desktop.domain.tables import roster
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.parsing import DecimalMark
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.jobs import requests
from clsc_desktop.jobs.process import SolverFailure, SolverProcess
from clsc_desktop.methods.running.control import Control
from clsc_desktop.storage.company_files import notes_of, open_company
from clsc_desktop.storage.project import Project


def merge_files(arguments: argparse.Namespace, solver: SolverProcess) -> int:
    def own_plan(tables: Tables) -> Result | None:
        try:
            return solver.run(requests.Solve(tables, OWN_PLAN), Control())
        except SolverFailure:
            return None

    paths, answers = [arguments.file, *arguments.others], dict(arguments.answer)
    for path in paths:
        protect_input(path, arguments.out)
    mark = arguments.decimal and DecimalMark(arguments.decimal)
    files = [open_company(p, answers, arguments.assist, arguments.encoding, mark) for p in paths]
    terms = Terms(arguments.share, {}, dict(arguments.same), answers, arguments.likeliest)
    merger = merge(companies_of(file[:2] for file in files), terms)
    merger.refuse_open_questions()
    own_plans = list(changes_in_own_plans(merger.alterations, own_plan))
    notes, problems = notes_of(files, merger, own_plans), check(merger.tables)
    write_project(Project(merger.tables, import_notes=notes), arguments.out)
    for label, line in notes.labelled():
        say(f"{label}: {line}")
    for problem in problems:
        say(f"{'Error' if problem.is_error else 'Warning'}: {problem.describe()}")
    chains = roster.chains_in(merger.tables)
    shared = [name for name, site in roster.sites_in(merger.tables).items() if site.owner in chains]
    document = {
        "written": str(arguments.out),
        "chains": chains,
        "shared": shared,
        "renamed": merger.dialogue.renamed,
        "own_plans": own_plans,
        **documents.data_document(notes.as_report(), problems, editor_address),
    }
    sharing = listed(shared, most=20) or "no site of their own"
    text = f"Wrote {arguments.out}. {listed(chains)} share {sharing}."
    print(json.dumps(document) if arguments.json else text, flush=True)
    return BAD_INPUT if errors_among(problems) else DONE
