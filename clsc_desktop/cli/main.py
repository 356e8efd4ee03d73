"""The entry point of `clsc`."""

import json
import multiprocessing
import os
import sys
from collections.abc import Sequence

from clsc_desktop.cli.arguments import BATCHES, SOLVING, parser
from clsc_desktop.cli.code_pages import spell_out_missing_letters
from clsc_desktop.domain.problems import InputError, Locator, editor_address
from clsc_desktop.jobs.process import SolverFailure, SolverProcess


def main(argv: Sequence[str] | None = None) -> int:
    multiprocessing.freeze_support()
    spell_out_missing_letters()
    arguments, solver = parser().parse_args(argv), SolverProcess()
    if arguments.command in SOLVING:
        solver.start()
    # Loaded only now, while the solver's process starts on another core.
    from clsc_desktop.cli import batches, commands, documents, merge, run, terminal  # noqa: PLC0415

    locate: Locator = editor_address
    try:
        if arguments.command == "merge":
            return merge.merge_files(arguments, solver)
        this_run = run.Run(arguments, solver)
        locate, module = this_run.locate, batches if arguments.command in BATCHES else commands
        if arguments.command != "check":  # That one lists the problems itself.
            this_run.check_input()
        status = int(getattr(module, arguments.command)(this_run))
        return run.FAILED if this_run.has_failed else status
    except InputError as error:
        for problem in error.problems:
            terminal.say(f"Error: {problem.describe(locate)}")
        if arguments.json:
            problems = [documents.problem_document(p, locate) for p in error.problems]
            document = {"status": "bad_input", "problems": problems, **documents.seen_in(error)}
            print(json.dumps(document))
        return run.BAD_INPUT
    except SolverFailure as failure:
        terminal.say(f"{failure}\n{failure.details}")
        if arguments.json:
            print(json.dumps({"status": "failed", "reasons": [str(failure)]}))
        return run.FAILED
    except BrokenPipeError:  # Its reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return run.FAILED
    finally:
        solver.close()
