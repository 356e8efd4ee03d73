"""All that goes into a report, whether Excel or PDF."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from clsc_desktop.analysis.capacity import Worth
from clsc_desktop.analysis.results import Baseline, Result
from clsc_desktop.analysis.studies import Studies
from clsc_desktop.analysis.sweeps import Curve
from clsc_desktop.domain.options import METHODS
from clsc_desktop.domain.tables import Tables
from clsc_desktop.storage.project import Project

THIS_PLAN = "This plan"


@dataclass(frozen=True)
class Contents:
    tables: Tables = field(repr=False)
    result: Result | None = None  # The worth of an alliance has no plan of its own.
    baseline: Baseline | None = None
    worth: Worth | None = None
    curves: Sequence[Curve] = ()
    studies: Studies = field(default_factory=Studies)
    scenarios: Mapping[str, Result] = field(default_factory=dict)
    methods: Mapping[str, Result] = field(default_factory=dict)
    left_out: Sequence[str] = ()  # A sentence for each saved study that is stale.

    @classmethod
    def of(cls, result: Result, project: Project | None = None) -> "Contents":
        """With whatever of the project belongs to the plan's data."""
        project, tables = project or Project(), result.tables
        current = (one for one in project.comparison if one.tables.hold_for(tables))
        return cls(
            tables,
            result,
            project.baseline_for(tables),
            curves=[curve for curve in project.curves if curve.answers],
            studies=project.studies_on(tables),
            scenarios={scenario.name: scenario.result for scenario in project.scenarios},
            methods={METHODS[one.options.method].title: one for one in current},
            left_out=[
                f"This report leaves out {one.title}, which was solved on other data."
                for one in project.studies
                if not one.holds_for(tables)
            ],
        )

    @property
    def comparisons(self) -> dict[str, Mapping[str, Result]]:
        """By title. The scenarios stand beside the report's own plan."""
        found = {}
        if self.scenarios:
            is_new = self.result and self.result not in self.scenarios.values()
            own = {THIS_PLAN: self.result} if self.result and is_new else {}
            found["Scenarios"] = {**own, **self.scenarios}
        return {**found, **({"Methods": self.methods} if self.methods else {})}
