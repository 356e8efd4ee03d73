"""The first page: ways to begin."""

from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QWidget

from clsc_desktop.session.workspace import Workspace
from clsc_desktop.storage.bundled import EXAMPLES
from clsc_desktop.ui.navigation import Navigation
from clsc_desktop.ui.widgets.layouts import card, column, refill, row
from clsc_desktop.ui.widgets.widgets import Label, button

_WAYS = (
    ("import", "Import from Excel", "Your own workbook, as it is. Or drop a file on this window."),
    ("open", "Open a project", "Carry on with a saved network, its plans and its scenarios."),
    ("new", "New network", "Fill in the tables here, without Excel."),
    ("template", "Save a template", "An empty workbook with help and drop-downs."),
)
_EXAMPLES = (
    (
        "depots.xlsx",
        "Which depots to open",
        "One company, two plants, seven possible depots and eighteen cities. Start here if you "
        "plan alone.",
    ),
    (
        "shipments.xlsx",
        "A year's shipments",
        "A wholesaler's export of its deliveries, as it is. Start here to check today's cost and "
        "find better sites.",
    ),
    (
        "appliances.xlsx",
        "Appliance alliance",
        "Three manufacturers share suppliers, depots, recycling and freight across Europe. Start "
        "here if outside partners must agree too.",
    ),
    (
        "batteries.xlsx",
        "Battery take-back",
        "Two makers grade, shred and refine used packs, and could share their sites. Start here "
        "if your returns pass several steps, or you have an ally.",
    ),
    (
        "paper.xlsx",
        "The paper's network",
        "The size, judgments and stated parameters of Çalık et al. (2018). The paper's other data "
        "is unpublished, so the rest is generated.",
    ),
)


class StartPage(QWidget):
    def __init__(self, workspace: Workspace, navigation: Navigation) -> None:
        super().__init__()
        self._memory, self._navigation = workspace.memory, navigation
        self._recent = column(spacing=0)
        ways = []
        for name, title, text in _WAYS:
            role = "primary" if name == "import" else ""
            ways.append(_offer(button(title, partial(navigation.run, name), role), text))
        examples = [
            _offer(button(title, partial(navigation.open_file, EXAMPLES / file)), text)
            for file, title, text in _EXAMPLES
        ]
        purpose = "Which sites to open and what to ship where: alone, or together with allies."
        layout = column(
            Label("CLSC Desktop", "title"),
            Label(purpose, "muted"),
            row(*((way, 1) for way in ways)),
            Label("Examples", "heading"),
            Label("The cities are real; the companies and figures are invented.", "muted"),
            row(*((example, 1) for example in examples)),
            Label("Recent files", "heading"),
            self._recent,
            None,
            spacing=14,
            margins=(24, 20, 24, 0),
        )
        self.setLayout(layout)

    def showEvent(self, event: QShowEvent) -> None:
        open_file = self._navigation.open_file
        lines = [
            row(button(path.name, partial(open_file, path), "link", str(path)), None)
            for path in self._memory.recent_files
        ]
        refill(self._recent, lines or [Label("Files that you open will be listed here.", "muted")])


def _offer(action: QWidget, text: str) -> QFrame:
    return card(row(action, None), Label(text, "muted"), None, margin=16)
