"""All that goes into a report, whether Excel or PDF."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from clsc_desktop.analysis.allies.company_report import CompanyReport, report_for
from clsc_desktop.analysis.loops.idle_recipes import TrialRuns
from clsc_desktop.analysis.reporting.capacity import Worth
from clsc_desktop.analysis.reporting.remarks import worth_knowing
from clsc_desktop.analysis.results import Baseline, Result
from clsc_desktop.analysis.studies.studies import Studies
from clsc_desktop.analysis.studies.sweeps import Curve
from clsc_desktop.domain.checks import check
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import counted
from clsc_desktop.storage.import_notes import ImportNotes
from clsc_desktop.storage.project import Project

THIS_PLAN = "This plan"
CONFIDENTIAL = (
    "Confidential: this report shows every company's costs, prices and demand. Give each company "
    "its own report instead."
)
ABOUT_THE_DATA = "About the data"
_WITHOUT_TODAY = (
    "This report does not compare the plan with History, since today's cost was not known when it "
    "was written. The page Today (clsc baseline) works that out, or says why it cannot."
)
_AT_THE_IMPORT = {
    "Warning": "To check in the imported file",
    "Assumed": "Assumed by the import",
    "Answered": "As answered at the import",
}


@dataclass(frozen=True)
class Contents:
    tables: Tables = field(repr=False)
    result: Result | None = None  # The worth of an alliance has no plan of its own.
    baseline: Baseline | None = None
    worth: Worth | None = None
    trials: TrialRuns | None = None
    curves: Sequence[Curve] = ()
    studies: Studies = field(default_factory=Studies)
    scenarios: Mapping[str, Result] = field(default_factory=dict)
    left_out: Sequence[str] = ()  # A sentence for each saved study that is stale.
    import_notes: ImportNotes = field(default_factory=ImportNotes)
    company: str | None = None  # The report is then for this chain alone.

    @classmethod
    def of(cls, result: Result, project: Project | None = None) -> "Contents":
        """With whatever of the project belongs to the plan's data."""
        project, tables = project or Project(), result.tables
        return cls(
            tables,
            result,
            project.baseline_for(tables),
            curves=[curve for curve in project.curves if curve.is_usable],
            studies=project.studies_on(tables),
            scenarios={scenario.name: scenario.result for scenario in project.scenarios},
            left_out=[
                f"This report leaves out {one.title}, which was solved on other data. "
                f"To get that back, {one.renewal}, and export again."
                for one in project.studies
                if not one.holds_for(tables)
            ],
            import_notes=project.import_notes,
        )

    @property
    def worth_knowing(self) -> list[str]:
        assert self.result
        return worth_knowing(self.result, self.baseline, self.trials, self.studies.suggestion)

    @property
    def lacks_today(self) -> bool:
        """Whether there is a History that the plan has not been set beside."""
        is_plan = self.result is not None and not self.result.is_as_shipped
        is_known = self.baseline is not None and self.baseline.as_shipped is not None
        return is_plan and not is_known and any(self.tables.numbers(schema.HISTORY, "quantity"))

    @property
    def omissions(self) -> list[str]:
        return [*self.left_out, *[_WITHOUT_TODAY] * self.lacks_today]

    @property
    def about_the_data(self) -> list[tuple[str, str]]:
        """Each with its kind. A warning's cell is that of the report's own sheets."""
        warnings = [
            ("To check in the tables", problem.describe())
            for problem in check(self.tables.at(None))
        ]
        notes = self.import_notes.on(self.tables).labelled()
        return [*warnings, *((_AT_THE_IMPORT[label], line) for label, line in notes)]

    @property
    def pointer_to_the_data(self) -> list[str]:
        """A sentence for the first page, if there is anything to point to."""
        if not (count := len(self.about_the_data)):
            return []
        remarks = counted(count, "remark")
        return [f'See "{ABOUT_THE_DATA}" for {remarks} that may bear on these figures.']

    @property
    def confidentiality(self) -> str:
        """For the first page, where the report shows several companies to each other."""
        return CONFIDENTIAL if len(roster.chains_in(self.tables)) > 1 else ""

    @property
    def company_report(self) -> CompanyReport | None:
        if self.company is None or self.result is None:
            return None
        return report_for(
            self.company,
            self.result,
            self.studies.alliance,
            [text for _, text in self.about_the_data],
        )

    @property
    def plan_and_scenarios(self) -> dict[str, Result]:
        if self.result is None or self.result in self.scenarios.values():
            return dict(self.scenarios)
        return {THIS_PLAN: self.result, **self.scenarios}
