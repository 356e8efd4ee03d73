"""Suggest sites: the part of the Network page that asks where depots should be."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QCheckBox, QVBoxLayout

from clsc_desktop.analysis.studies.suggestion import (
    BASIS,
    MOST_DEPOTS,
    USUAL_DEPOTS,
    Suggestion,
    Wish,
)
from clsc_desktop.domain.problems import InputError, Place
from clsc_desktop.domain.tables import candidates, roster, schema
from clsc_desktop.domain.tables.markets import market_of
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.ui.charts.suggestion import DistanceCurve, SuggestionMap
from clsc_desktop.ui.navigation import Navigation
from clsc_desktop.ui.tables.frame_view import FrameView
from clsc_desktop.ui.widgets.layouts import column, panel, row, stack
from clsc_desktop.ui.widgets.study_status import StudyStatus
from clsc_desktop.ui.widgets.widgets import Choice, Empty, Label, View, button, set_quietly, spin

_USUAL_KM = 200
_BY_NUMBER, _BY_DISTANCE = "depots", "within"


class SuggestionPanel(View):
    """It takes seconds, so it runs as it is opened and whenever the question changes."""

    def __init__(self, workspace: Workspace, navigation: Navigation) -> None:
        self._document = document = workspace.document
        self._worker, self._researcher = workspace.planner.worker, workspace.researcher
        self._navigation = navigation
        self._drawn: Suggestion | None = None
        self._said_of: Tables | None = None
        self._place: Place | None = None  # Of what the message asks to mend.
        super().__init__(document.changed, self._worker.state_changed, self._researcher.changed)
        self.aim = Choice("What to ask for", self._ask, letters=24)
        self.aim.fill(
            [("The best places for", _BY_NUMBER), ("The fewest depots within", _BY_DISTANCE)]
        )
        self.count = spin("Number of depots", MOST_DEPOTS, decimals=0, least=1, step=1)
        self.km = spin("Road distance to every customer", 20_000, decimals=0, least=1, step=25)
        self.keep = QCheckBox("Keep the existing sites")
        for changed in (self.count.valueChanged, self.km.valueChanged, self.keep.toggled):
            changed.connect(lambda _: self._ask())
        self._unit, self.run = Label(wrap=False), button("Suggest", self._run_or_stop)
        self.verdict, self.stale, self.notes = Label("", "heading"), StudyStatus(workspace), Label()
        self.message, self._mend = Label(), button("Go to the cell", self._go_to_the_cell)
        self.map, self.curve, self.table = SuggestionMap(), DistanceCurve(), FrameView("Places")
        self.curve.picked.connect(self._ask_for)
        self.source = Choice("The site whose costs and capacity are copied", letters=20)
        self.limited = QCheckBox("and its capacity")
        self.limited.setChecked(True)
        self.limited.setToolTip("Without it, a new site is built as large as the plan needs.")
        self.add = button("Add as candidates", self._add, "primary")
        self._empty = Empty("Where should the depots be?", "")
        self._stack = stack(self._empty, panel(self._answer()))
        tools = row(self.aim, self.count, self.km, self._unit, self.keep, self.run, None)
        said = row((column(self.message, self.notes, self.stale), 1), self._mend)
        self.setLayout(column(tools, said, (self._stack, 1)))
        document.replaced.connect(self._start_over)
        self._start_over()

    def _answer(self) -> QVBoxLayout:
        figures = row((self.map, 1), (column((self.curve, 1), (self.table, 1)), 1))
        like = Label("with the costs of", wrap=False)
        adding = row(self.add, like, self.source, self.limited, None)
        return column(self.verdict, (figures, 1), Label(BASIS, "muted"), adding)

    @property
    def wish(self) -> Wish:
        keeps = self.keep.isChecked() and bool(market_of(self._document.tables).existing)
        if self.aim.currentData() == _BY_DISTANCE:
            return Wish(within=self.km.value(), keep_existing=keeps)
        return Wish(round(self.count.value()), keep_existing=keeps)

    def begin(self) -> None:
        """A saved answer stays, even if stale, until the planner asks again."""
        if self._document.project.suggestion is None:
            self._ask()

    def refresh(self) -> None:
        tables, found = self._document.tables, self._document.project.suggestion
        is_by_number, is_busy = self.wish.within is None, self._worker.is_busy
        self.count.setVisible(is_by_number)
        self.km.setVisible(not is_by_number)
        self._unit.setText("depots" if is_by_number else "km of every customer")
        self.keep.setVisible(bool(market_of(tables).existing))
        self.run.setText("Stop" if is_busy else "Suggest")
        self._empty.advice.setText("Looking for the places…" if is_busy else "Press Suggest.")
        self._stack.setCurrentIndex(found is not None)
        self.stale.present(found)
        is_growing = is_busy and found and not found.is_finished
        self.notes.say(" ".join(found.notes()) if found and not is_growing else "", "warning")
        if self._said_of is not None and self._said_of != tables:
            self._say("")
        self._mend.setVisible(self._place_to_mend() is not None)
        if found is None:
            return
        if found is not self._drawn:
            self._drawn = found
            self.verdict.setText(found.verdict())
            self.map.show_places(found)
            self.curve.present(found)
            self.table.present(found.places().iloc[:, :-2])  # The map shows where they are.
        is_new = not all(candidates.sites_at(tables, list(found.new_places.values())))
        self.add.setEnabled(is_new and not is_busy)
        self._offer_sources(tables)

    def _offer_sources(self, tables: Tables) -> None:
        sites, names = roster.sites_in(tables), [*candidates.sources_in(tables), None]
        labels = [f"{n} ({sites[n].role})" if n else "no site: I will type them" for n in names]
        if self.source.count() == 1:  # With nothing to choose from, that was no choice.
            self.source.clear()
        self.source.fill(
            zip(labels, names, strict=True), names.index(candidates.usual_source(tables))
        )

    def _ask(self) -> None:
        self._say("")
        self._researcher.suggest_sites(self.wish, self._refuse)

    def _ask_for(self, count: int) -> None:
        self._show_wish(self.wish._replace(depots=count, within=None))
        self._ask()

    def _run_or_stop(self) -> None:
        self._worker.stop() if self._worker.is_busy else self._ask()

    def _add(self) -> None:
        document, found = self._document, self._document.project.suggestion
        assert found is not None
        try:
            added = candidates.with_candidates(
                document.tables,
                found.new_places,
                self.source.currentData(),
                is_unlimited=not self.limited.isChecked(),
            )
        except InputError as error:
            self._refuse(error)
        else:
            document.edit("Add as candidates", tables=added.tables)
            self._say(f"{added.account} Solve now tells which to open.", "good")

    def _refuse(self, error: Exception) -> None:
        if not isinstance(error, InputError):
            self._worker.failed.emit(error)
            return
        first, *others = error.problems
        more = f" The Problems panel lists {len(others):,} more." if others else ""
        self._say(first.explain() + more, "error", first.place)

    def _say(self, text: str, role: str = "", place: Place | None = None) -> None:
        """It stands until the tables change."""
        self._said_of, self._place = self._document.tables if text else None, place
        self.message.say(text, role)
        self._mend.setVisible(self._place_to_mend() is not None)

    def _place_to_mend(self) -> Place | None:
        tables = self._document.tables
        unplaced = market_of(tables).unplaced
        if self._place or not (unplaced and self._document.project.suggestion):
            return self._place
        names = [name for name, *_ in tables[schema.SITES]]
        return Place(schema.SITES.name, names.index(unplaced[0]), "city")

    def _go_to_the_cell(self) -> None:
        if place := self._place_to_mend():
            self._navigation.show_place(place)

    def _show_wish(self, wish: Wish) -> None:
        self.aim.pick_quietly(_BY_NUMBER if wish.within is None else _BY_DISTANCE)
        set_quietly(self.count, wish.depots or USUAL_DEPOTS)
        set_quietly(self.km, wish.within or _USUAL_KM)
        with QSignalBlocker(self.keep):
            self.keep.setChecked(wish.keep_existing)

    def _start_over(self) -> None:
        found = self._document.project.suggestion
        self.source.clear()
        self._show_wish(found.wish if found else Wish(USUAL_DEPOTS))
        self._say("")
