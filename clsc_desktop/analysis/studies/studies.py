"""The studies of which a project holds one each, and a report all that are current."""

from typing import NamedTuple

import pandas as pd

from clsc_desktop.analysis.allies.alliance import Alliance
from clsc_desktop.analysis.allies.deal import Deal
from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.risk.risk import Risk
from clsc_desktop.analysis.studies.comparison import MethodComparison
from clsc_desktop.analysis.studies.frontier import Frontier
from clsc_desktop.analysis.studies.study import Finding, Study
from clsc_desktop.analysis.studies.suggestion import Suggestion
from clsc_desktop.analysis.today.today import Today


class Studies(NamedTuple):
    today: Today | None = None
    comparison: MethodComparison | None = None
    alliance: Alliance | None = None
    deal: Deal | None = None
    frontier: Frontier | None = None
    risk: Risk | None = None
    suggestion: Suggestion | None = None

    @property
    def present(self) -> list[Study]:
        return [study for study in self if study]

    def findings(self, reported: Result | None = None) -> list[Finding]:
        return [line for one in self.present for line in one.findings(reported, self.present)]

    def in_line_with(self, reported: Result | None) -> "Studies":
        """Without those that propose another plan."""
        others = (one.name for one in self.present if one.proposes_another_plan_than(reported))
        return self._replace(**dict.fromkeys(others))

    def sheets(self) -> dict[str, pd.DataFrame]:
        found = (entry for study in self.present for entry in study.sheets().items())
        return {title: table for title, table in found if len(table)}
