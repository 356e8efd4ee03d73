"""The open project: its one edit path, its undo stack and its problems."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from clsc_desktop.analysis.compromise.satisfaction import weights_of
from clsc_desktop.analysis.results import Baseline, Result
from clsc_desktop.domain.checks import check
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.problems import Problem, errors_among
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.tradeoff import AGREEMENT, JOINT
from clsc_desktop.domain.variation.uncertainty import has_ranges
from clsc_desktop.session.background import Background
from clsc_desktop.storage.project import Project

_ROWS_CHECKED_AT_ONCE = 3000  # More than this would stall typing.
_PAUSE_BEFORE_CHECKING_MS = 300
# A page works these out when it needs them. They are saved, but are no reason to save.
_DERIVED = frozenset({"payoff", "baselines"})


class Document(QObject):
    replaced = Signal()  # Another project was opened.
    changed = Signal()
    tables_changed = Signal()
    problems_changed = Signal()
    shown_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.project = Project()
        self.path: Path | None = None
        self.name = ""  # Empty until something is opened.
        self.problems: tuple[Problem, ...] = ()
        self._checked: Tables | None = None
        self.shown: Result | None = None  # The plan on the Results page.
        self.undo_stack = QUndoStack(self)
        self.checker = Background(self)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_BEFORE_CHECKING_MS)
        self._pause.timeout.connect(self._check_in_background)

    @property
    def tables(self) -> Tables:
        return self.project.tables

    @property
    def is_modified(self) -> bool:
        return not self.undo_stack.isClean()

    @property
    def has_errors(self) -> bool:
        return bool(errors_among(self.problems))

    @property
    def is_checked(self) -> bool:
        """Whether `problems` are those of the tables as they stand."""
        return self._checked is self.tables

    @property
    def missing_table(self) -> Table | None:
        """A required table that has no rows yet."""
        required = (table for table in schema.TABLES.values() if table.required)
        return next((table for table in required if not any(self.tables.records(table))), None)

    @property
    def is_solvable(self) -> bool:
        return not self.has_errors and self.missing_table is None

    @property
    def options(self) -> Options:
        """The wizard's choices, less whatever names an actor that has gone since."""
        options, followers = self.project.options, roster.followers_in(self.tables)
        actors = list(roster.actors_in(self.tables))
        fits = options.weights is not None and options.weights.keys() == set(followers)
        usual = Options.method if roster.calls_for_a_compromise(self.tables) else "cheapest"
        return replace(
            options,
            method=options.method or usual,
            actor=options.actor if options.actor in actors else next(iter(actors), None),
            floors={name: floor for name, floor in options.floors.items() if name in followers},
            weights=options.weights if fits else None,
            tradeoff=None,
            confidence=options.confidence if has_ranges(self.tables) else None,
        )

    @property
    def reference(self) -> Result | None:
        """The plan that what-if starts from: the accepted one, or else the latest."""
        return self.project.accepted or next(reversed(self.project.rounds), None)

    @property
    def shown_plan(self) -> Result | None:
        """For the pages that work on with it. Today's shipments are only to be looked at."""
        return self.reference if self.shown and self.shown.is_as_shipped else self.shown

    def baseline_for(self, result: Result) -> Baseline | None:
        return None if result.is_as_shipped else self.project.baseline_for(result.tables)

    def is_stale(self, result: Result) -> bool:
        if result.is_as_shipped and (today := self.project.today) and today.today is result:
            return not today.holds_for(self.tables)
        return not result.tables.hold_for(self.tables)

    def with_current_ranges(self, result: Result) -> Result:
        """Ranges that were given after a solve belong in its report."""
        if self.is_stale(result):
            return result
        return replace(result, tables=self.tables.at(result.tables.confidence))

    def load(self, project: Project, name: str, path: Path | None, is_saved: bool = True) -> None:
        self.project, self.name, self.path, self.problems = project, name, path, ()
        self.undo_stack.clear()
        if not is_saved:
            self.undo_stack.resetClean()
        self.shown = self.reference
        self.replaced.emit()
        self._announce(tables_changed=True)
        self.shown_changed.emit()

    def edit(self, description: str, **fields: Any) -> None:
        """One gesture of the user's, and one undo step."""
        if "tables" in fields:  # A plan's own copy may carry its confidence.
            fields["tables"] = Tables(fields["tables"].sheets)
        old = {name: getattr(self.project, name) for name in fields}
        if old != fields:
            self.undo_stack.push(_Edit(self, description, old, fields))

    def record(self, **fields: Any) -> None:
        """Keeps a solver's result or a wizard's choice. It needs saving, but is no undo step."""
        changed = {name for name, value in fields.items() if getattr(self.project, name) != value}
        if changed - _DERIVED:
            self.undo_stack.resetClean()
        if changed:
            self.apply(fields)

    def choose(self, **options: Any) -> None:
        """Choosing what is in force already is no change."""
        if replace(self.options, **options) != self.options:
            self.record(options=replace(self.project.options, **options))

    def accept(self, plan: Result, description: str = "Accept the plan") -> None:
        """Makes it the project's plan, and its choices those of Solve, in one undo step."""
        self.edit(description, accepted=plan, options=self._choices_behind(plan))
        self.show(plan)

    def show(self, result: Result | None) -> None:
        self.shown = result
        self.shown_changed.emit()

    def mark_saved(self, path: Path, saved: Project) -> None:
        self.path, self.name = path, path.stem
        if self.has_changed_since(saved):  # While it was being written, if only by an undo.
            self.undo_stack.resetClean()
        else:
            self.undo_stack.setClean()
        self.changed.emit()

    def has_changed_since(self, earlier: Project) -> bool:
        derived = {name: getattr(self.project, name) for name in _DERIVED}
        return replace(earlier, **derived) != self.project

    def apply(self, fields: dict[str, Any]) -> None:
        self.project = replace(self.project, **fields)
        self._announce(tables_changed="tables" in fields)

    def close(self) -> None:
        self.undo_stack.blockSignals(True)  # It signals even as it is destroyed.
        self._pause.stop()
        self.checker.abandon()

    def _choices_behind(self, plan: Result) -> Options:
        project = self.project
        limits = project.options
        options = replace(plan.options, gap=limits.gap, time_limit=limits.time_limit)
        compared = project.comparison.results if project.comparison else ()
        was_asked_for = plan in (*project.rounds, *compared)
        # A deal may need no payments, and the stress test's candidates for it have none.
        is_of_a_deal = plan.payments or (options.method == JOINT and not was_asked_for)
        if is_of_a_deal or options.tradeoff or options.method == AGREEMENT:
            # That plan's method was never the user's choice.
            return replace(project.options, confidence=options.confidence)
        judged = replace(options, weights=None)
        if not was_asked_for and options.weights == weights_of(plan.network, judged):
            return judged  # What-if spells the weights out, but nobody has typed them in.
        return options

    def _announce(self, tables_changed: bool) -> None:
        if tables_changed:
            self.tables_changed.emit()
            self._check()
        self.changed.emit()

    def _check(self) -> None:
        tables = self.tables
        if sum(map(len, tables.sheets.values())) <= _ROWS_CHECKED_AT_ONCE:
            self._take_problems(tables, check(tables))
        else:
            self._pause.start()

    def _check_in_background(self) -> None:
        tables = self.tables
        if not self.checker.is_busy:
            self.checker.start(partial(check, tables), partial(self._take_problems, tables))

    def _take_problems(self, tables: Tables, problems: tuple[Problem, ...]) -> None:
        if tables is self.tables:
            # Nothing typed yet is no mistake. Solve asks for these tables when it is pressed.
            self.problems = tuple(p for p in problems if p.code != "empty_table")
            self._checked = tables
            self.problems_changed.emit()
        else:
            self._check()


class _Edit(QUndoCommand):
    """Swaps immutable snapshots, so one command serves every kind of edit."""

    def __init__(
        self, document: Document, description: str, old: dict[str, Any], new: dict[str, Any]
    ) -> None:
        super().__init__(description.replace("&", "&&"))
        self._document, self._old, self._new = document, old, new

    def redo(self) -> None:
        self._apply(self._new)

    def undo(self) -> None:
        self._apply(self._old)

    def _apply(self, fields: dict[str, Any]) -> None:
        document = self._document
        follows = fields.get("accepted") and document.shown is document.project.accepted
        document.apply(fields)
        if follows:
            document.show(fields["accepted"])
