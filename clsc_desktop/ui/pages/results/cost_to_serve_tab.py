"""What each customer and product costs and earns, the worst first."""

from PySide6.QtCore import QModelIndex
from PySide6.QtGui import QResizeEvent

from clsc_desktop.analysis.cost_to_serve.findings import BASIS, BY_BOTH, BY_PRODUCT, TITLE, Findings
from clsc_desktop.analysis.results import Result
from clsc_desktop.session.document import Document
from clsc_desktop.ui.charts.flows.cost_map import CostMap, has_map
from clsc_desktop.ui.pages.results.tabs import PlanTab
from clsc_desktop.ui.tables.frame_view import FrameView
from clsc_desktop.ui.widgets.layouts import column, row
from clsc_desktop.ui.widgets.widgets import Choice, Label

_LEAST_MAP, _BESIDE_THE_COLUMNS = 280, 30


class CostToServeTab(PlanTab):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._findings: Findings | None = None
        self._has_map = False
        self.verdict, self.rest = Label("", "heading"), Label()
        self.view, self.chain = Choice("Rows", self.refresh, 22), Choice("Company", self.refresh)
        self.table, self.map = FrameView(TITLE, sortable=True), CostMap()
        self.table.selectionModel().currentRowChanged.connect(self._show_on_the_map)
        self.map.site_picked.connect(self._show_in_the_table)
        left = column(row(self.view, self.chain, None), (self.table, 1))
        self._middle = row((left, 3), (self.map, 2))
        self.setLayout(column(self.verdict, (self._middle, 1), self.rest, Label(BASIS, "muted")))

    def present(self, result: Result) -> None:
        if self._findings is None or self._findings.result is not result:
            self._findings = Findings.of(result)
        chains = result.network.chains
        self.chain.fill([("All companies", None), *((name, name) for name in chains)])
        self.chain.setVisible(len(chains) > 1)
        findings = self._findings.of_chain(self.chain.currentData())
        labels = {BY_BOTH: "Cost by customer and product"}
        self.view.fill((labels.get(view, view), view) for view in findings.views)
        self.view.setVisible(len(findings.views) > 1)
        self.verdict.setText(findings.verdict())
        self.rest.setText(findings.on_the_rest())
        self.table.present(findings.table(self.view.currentData()))
        self._has_map = has_map(findings)
        self.map.highlight([])
        if self._has_map:
            self.map.show_costs(findings)
        self._share_the_width()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._share_the_width()

    def _share_the_width(self) -> None:
        """The map gives way before any money column runs off the screen."""
        needed = max(self.table.least_width() + _BESIDE_THE_COLUMNS, self.width() * 11 // 20)
        self.map.setVisible(self._has_map and self.width() - needed >= _LEAST_MAP)
        whole = self.table.least_width(cuts_texts=False) + _BESIDE_THE_COLUMNS
        needed = max(needed, min(whole, self.width() - _LEAST_MAP))
        self._middle.setStretch(0, needed)
        self._middle.setStretch(1, max(self.width() - needed, 0))

    def _show_on_the_map(self, index: QModelIndex) -> None:
        is_customer = index.isValid() and self.view.currentData() != BY_PRODUCT
        self.map.highlight([self.table.frame.rows[index.row()][0]] if is_customer else [])

    def _show_in_the_table(self, site: str) -> None:
        names = [cells[0] for cells in self.table.frame.rows]
        if site in names:
            self.table.selectRow(names.index(site))
