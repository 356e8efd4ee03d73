"""Opens whatever a user points at: a project, a workbook, a CSV file or a folder of them."""

from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

from clsc_desktop.domain.checks import check
from clsc_desktop.domain.memory import without_collecting
from clsc_desktop.domain.problems import InputError, Problem, errors_among
from clsc_desktop.domain.text.parsing import DecimalMark
from clsc_desktop.storage import project_file
from clsc_desktop.storage.importing.assistant.referral import assisted_import
from clsc_desktop.storage.importing.questions import Answers
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.workbook import import_file
from clsc_desktop.storage.project import Project
from clsc_desktop.storage.sheets import read_several


@dataclass(frozen=True)
class Opened:
    project: Project
    report: Report  # For a project file, only what that has kept of its import.

    @property
    def questions(self) -> list[Problem]:
        return [question.as_problem() for question in self.report.questions if question.is_urgent]

    def refuse_errors(self) -> None:
        """Names each error's cell in the user's own file."""
        if errors := self.questions + errors_among(check(self.project.tables)):
            # A cell of a matrix's header is in many rows, and would be named for each.
            distinct = {error.describe(self.report.locate): error for error in errors}
            raise InputError(distinct.values(), self.report.locate)


def is_project(path: Path) -> bool:
    return path.suffix.lower() == project_file.SUFFIX


@without_collecting()
def open_any(
    path: Path,
    mark: DecimalMark | None = None,
    answers: Answers = (),
    encoding: str | None = None,
    assist: bool = False,
) -> Opened:
    if is_project(path):
        project = project_file.open_project(path)
        return Opened(project, project.import_notes.as_report())
    if assist:
        imported = assisted_import(cache(partial(read_several, [path])), mark, answers, encoding)
    else:
        imported = import_file(path, mark, None, answers, encoding)
    return Opened(Project.of(imported), imported.report)
