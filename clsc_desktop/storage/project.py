"""All that a project holds. Like the tables, it is a value: a change makes a new one."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from clsc_desktop.analysis.allies.alliance import Alliance
from clsc_desktop.analysis.allies.deal import Deal
from clsc_desktop.analysis.compromise.negotiation import RatioRange
from clsc_desktop.analysis.compromise.satisfaction import PayoffTable
from clsc_desktop.analysis.results import Baseline, Result
from clsc_desktop.analysis.risk.risk import Risk
from clsc_desktop.analysis.studies.comparison import MethodComparison
from clsc_desktop.analysis.studies.frontier import Frontier
from clsc_desktop.analysis.studies.studies import Studies
from clsc_desktop.analysis.studies.study import Study
from clsc_desktop.analysis.studies.suggestion import Suggestion
from clsc_desktop.analysis.studies.sweeps import Curve
from clsc_desktop.analysis.today.today import Today
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.storage.import_notes import ImportNotes
from clsc_desktop.storage.importing.workbook import Imported

NOT_CHOSEN = ""  # Until the user picks a method, the window goes by the network.


@dataclass(frozen=True)
class Negotiation:
    """Where the Sakawa–Nishizaki dialogue stands. The defaults are the paper's ranges."""

    phase: int = 1
    first_range: RatioRange = RatioRange(0.5, 0.6)  # noqa: RUF009 (a tuple)
    ranges: Mapping[str, RatioRange] = field(default_factory=dict)

    def range_of(self, follower: str) -> RatioRange:
        return self.ranges.get(follower, RatioRange(0.6, 0.7))


@dataclass(frozen=True)
class Scenario:
    name: str
    result: Result


@dataclass(frozen=True)
class Project:
    tables: Tables = field(default_factory=Tables)
    judges: tuple[str, ...] = ()  # Keeps the ones who have not compared anything yet.
    options: Options = field(default_factory=lambda: Options(NOT_CHOSEN))
    negotiation: Negotiation = field(default_factory=Negotiation)
    payoff: PayoffTable | None = None
    baselines: tuple[Baseline, ...] = ()
    rounds: tuple[Result, ...] = ()
    accepted: Result | None = None
    scenarios: tuple[Scenario, ...] = ()
    curves: tuple[Curve, ...] = ()
    comparison: MethodComparison | None = None
    alliance: Alliance | None = None
    deal: Deal | None = None
    frontier: Frontier | None = None
    suggestion: Suggestion | None = None
    risk: Risk | None = None
    import_notes: ImportNotes = field(default_factory=ImportNotes)
    today: Today | None = None

    @classmethod
    def of(cls, imported: Imported) -> "Project":
        return cls(imported.tables, import_notes=ImportNotes.of(imported.report))

    @property
    def studies(self) -> list[Study]:
        """Those that have an answer."""
        kept = (getattr(self, name) for name in Studies._fields)
        return [study for study in kept if study and study.is_usable]

    def studies_on(self, tables: Tables) -> Studies:
        """Those that are not stale for these tables."""
        current: dict[str, Any] = {one.name: one for one in self.studies if one.holds_for(tables)}
        return Studies(**current)

    def baseline_for(self, tables: Tables) -> Baseline | None:
        return next((b for b in self.baselines if b.fingerprint == tables.payoff_fingerprint), None)
