"""The switch that holds the plan's sites under the sliders and in sweeps."""

from PySide6.QtWidgets import QCheckBox

from clsc_desktop.session.what_if import WhatIf


class KeepSites(QCheckBox):
    def __init__(self, what_if: WhatIf) -> None:
        super().__init__("Keep these sites")
        tip = "The plan's open sites stay as they are, and only the flows are planned again"
        self.setToolTip(tip)
        self.clicked.connect(what_if.keep_sites)
        for signal in (what_if.changed, what_if.lever_moved):
            signal.connect(lambda: self.setChecked(what_if.keeps_sites))
