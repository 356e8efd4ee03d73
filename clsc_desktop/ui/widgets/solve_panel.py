"""The Solve button, with what it will solve for, and the least cost one click away."""

from collections.abc import Mapping

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from clsc_desktop.domain.options import Options
from clsc_desktop.ui.widgets.layouts import column
from clsc_desktop.ui.widgets.widgets import Label, button


class SolvePanel(QWidget):
    def __init__(self, commands: Mapping[str, QAction], width: int) -> None:
        super().__init__()
        self.solve = button("Solve", commands["solve"].trigger, "primary", "F5")
        self.aim = Label("", "muted")
        tip = "Solve for the chains' least cost, with no compromise (Shift+F5)"
        self.least_cost = button("Least cost", commands["least_cost"].trigger, tip=tip)
        self.setLayout(column(self.solve, self.aim, self.least_cost))
        self.setFixedWidth(width)

    def present(self, options: Options | None, is_enabled: bool, has_prices: bool) -> None:
        """There are no options until a network is open."""
        self.setEnabled(is_enabled)
        aim = options.aim().replace(" = ", "\u00a0=\u00a0") if options else ""
        self.aim.say(aim.replace("least cost", "least cost after revenue") if has_prices else aim)
        self.least_cost.setVisible(options is not None and options.method != "cheapest")
