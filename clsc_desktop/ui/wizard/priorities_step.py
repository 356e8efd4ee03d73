"""Step 2: how each actor weighs its own costs."""

from PySide6.QtWidgets import QHeaderView

from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.preferences import with_paper_priorities
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.ui.tables.cell_view import CellView
from clsc_desktop.ui.tables.matrices import priority_matrix
from clsc_desktop.ui.tables.matrix_model import MatrixModel
from clsc_desktop.ui.widgets.layouts import column, row
from clsc_desktop.ui.widgets.widgets import Label, button
from clsc_desktop.ui.wizard.step import WizardStep


class PrioritiesStep(WizardStep):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._model, self.note = MatrixModel(self.document, schema.PRIORITIES), Label()
        self.grid = CellView("Priorities", self._model)
        self.grid.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        intro = (
            "Optional. With every weight at 1, each actor simply counts its money. Other weights "
            "make it mind some costs more than others; results always show the plain money too."
        )
        paper = button("Use the paper's Table 3", self._use_preset)
        presets = row(paper, button("Plain money", self._clear), None)
        heading = Label("Does any cost count for more than its money?", "heading")
        self.setLayout(column(heading, Label(intro, "muted"), presets, (self.grid, 1), self.note))

    def refresh(self) -> None:
        self._model.present(priority_matrix(self.document.tables))
        super().refresh()

    def present(self, network: Network) -> None:
        given = {row[:2] for row in self.document.tables[schema.PRIORITIES]}
        idle, lines = roster.idle_components(self.document.tables), []
        for name, actor in network.actors.items():
            missing = [c for c in actor.priorities if (name, c) not in given and c not in idle]
            if missing and any(one == name for one, _ in given):
                lines.append(
                    f"{name} has no weight for {listed(missing)}, so each of these weighs 1."
                )
        self.note.say("\n".join(lines[:4]), "warning")

    def _use_preset(self) -> None:
        tables = with_paper_priorities(self.document.tables)
        self.document.edit("The paper's priorities", tables=tables)

    def _clear(self) -> None:
        tables = self.document.tables.with_rows(schema.PRIORITIES, ())
        self.document.edit("Clear the priorities", tables=tables)
