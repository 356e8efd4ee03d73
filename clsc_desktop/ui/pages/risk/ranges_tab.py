"""Gives figures their ranges, draws them, and sets the confidence."""

from functools import partial

from PySide6.QtWidgets import QHeaderView

from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.problems import Place
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import UNLIMITED
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import counted
from clsc_desktop.domain.variation import uncertainty
from clsc_desktop.domain.variation.inputs import inputs_of
from clsc_desktop.domain.variation.levers import idle_inputs
from clsc_desktop.session.document import Document
from clsc_desktop.ui.charts.risk import RangesChart
from clsc_desktop.ui.navigation import Navigation
from clsc_desktop.ui.tables.list_model import ListModel
from clsc_desktop.ui.tables.list_view import ListView
from clsc_desktop.ui.widgets import dialogs
from clsc_desktop.ui.widgets.confidence import ConfidenceControl
from clsc_desktop.ui.widgets.layouts import card, column, panel, row, stack
from clsc_desktop.ui.widgets.widgets import Choice, Empty, Label, View, button, spin

_EACH = "each "  # Before an input's name: every row of Demand gets a range of its own.


def _rows_with_ranges(tables: Tables) -> set[int]:
    rows = tables.records(schema.DEMAND)
    return {number for number, row in rows if not row.keys().isdisjoint(schema.DEMAND_ENDS)}


class RangesTab(View):
    def __init__(self, document: Document, navigation: Navigation) -> None:
        super().__init__(document.changed, document.problems_changed)
        self._document = document
        self.input = Choice("What is uncertain")
        self.percent = spin("By how much", most=1000, decimals=1, step=5)
        self.percent.setSuffix(" %")
        self.table = ListView(ListModel(document, schema.UNCERTAINTY))
        self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.chart, self.confidence = RangesChart(), ConfidenceControl(document)
        self.empty = Empty("", "")
        self._stack = stack(self.empty, self.chart)
        self.rows = Label("", "muted")
        to_demand = partial(navigation.show_place, Place(schema.DEMAND.name, 0, "demand"))
        give = button("Give this range", self._give, tip="A range of 0 % takes it away")
        left = panel(
            column(
                Label("What may turn out differently?", "heading"),
                self.input,
                row(Label("by up to ±", wrap=False), self.percent, give, None),
                Label(
                    "Errors of single customers largely cancel out. A market that moves as one is "
                    "the harder test, and both can be given.",
                    "muted",
                ),
                (self.table, 1),
                row((self.rows, 1), button("Go to Demand", to_demand)),
            )
        )
        left.setFixedWidth(400)
        solve = button("Solve", partial(navigation.run, "solve"))
        self._planning = card(row((self.confidence, 1), solve))
        self.setLayout(row(left, (column((self._stack, 1), self._planning), 1)))
        document.replaced.connect(self._start_over)
        self._start_over()

    def _start_over(self) -> None:
        self.input.start_over()
        self.percent.setValue(15)

    def refresh(self) -> None:
        document, tables = self._document, self._document.tables
        hint = "For chosen rows, select them in Demand and use Edit > Give a range."
        if ranged := len(_rows_with_ranges(tables)):
            hint = f"Ranges of their own: {counted(ranged, 'row')} of Demand. {hint}"
        self.rows.setText(hint)
        has_ranges = uncertainty.has_ranges(tables)
        self.confidence.refresh()
        self._planning.setVisible(has_ranges)
        if not document.is_checked:
            return
        self._stack.setCurrentIndex(has_ranges and document.is_solvable)
        if not document.is_solvable:
            self.empty.say("The network is not ready", "Complete it, and mend its errors first.")
            return
        self.empty.say(
            "Does the plan hold if the forecast is wrong?",
            "No figure has a range yet, so every future is the plan itself. Choose one on the "
            "left and press Give this range, or import demand_low and demand_high with Demand.",
        )
        self._offer_inputs()
        self.chart.present(resolve(tables), document.options.confidence)

    def _offer_inputs(self) -> None:
        tables, entries = self._document.tables, list[tuple[str, str | None]]()
        idle = idle_inputs(resolve(tables))
        for name, one in inputs_of(tables).items():
            if name in idle or one.likely == UNLIMITED:
                continue
            if name.startswith("demand"):
                entries.append((f"{one.label}, all customers together", name))
                entries.append((f"{one.label}, each customer on its own", _EACH + name))
            elif one.likely or name == "carbon_price":
                entries.append((one.label, name))
        self.input.fill(entries)

    def _give(self) -> None:
        tables = self._document.tables
        name = self.input.currentData()
        share = self.percent.value() / 100
        if name is None:
            return
        if name.startswith(_EACH):
            rows = uncertainty.demand_rows_of(tables, name.partition(":")[2] or None)
            lost = len(rows & _rows_with_ranges(tables))
            question = f"This replaces the range of {counted(lost, 'row')} of Demand."
            if lost and not dialogs.ask(self, "Give a range", question, ["Replace"]):
                return
            tables = uncertainty.with_demand_ranges(tables, rows, share)
        else:
            tables = uncertainty.with_range(tables, name, share)
        self._document.edit("Give a range", tables=tables)
        if share and name in inputs_of(tables) and not inputs_of(tables)[name].likely:
            # No share of 0 is a range, so its high has to be typed.
            names = [text for text, *_ in tables[schema.UNCERTAINTY]]
            self.table.go_to((names.index(name), schema.UNCERTAINTY.index("high")))
            self.table.setFocus()
