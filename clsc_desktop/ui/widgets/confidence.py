"""The slider for the confidence, and what it does. It shows once there are ranges."""

from PySide6.QtWidgets import QWidget

from clsc_desktop.analysis.risk.confidence import effects
from clsc_desktop.domain.tables.columns import UNLIMITED
from clsc_desktop.domain.variation.confidence import in_words
from clsc_desktop.domain.variation.uncertainty import has_ranges
from clsc_desktop.session.document import Document
from clsc_desktop.ui.widgets.layouts import column
from clsc_desktop.ui.widgets.slider import LimitSlider
from clsc_desktop.ui.widgets.widgets import Label

_USUAL = 0.75
_MEANING = "The higher it is, the more demand and the less supply a plan allows for"


class ConfidenceControl(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.slider = LimitSlider("Plan with a confidence", (0.0, 1.0), _USUAL, "", most=1.0)
        self.slider.moved.connect(self._choose)
        self.sentence = Label("", "muted")
        self.setLayout(column(self.slider, self.sentence, spacing=0))

    def refresh(self) -> None:
        document, confidence = self._document, self._document.options.confidence
        self.setVisible(has_ranges(document.tables))
        if confidence is None:
            self.slider.set_value(UNLIMITED)
            self.sentence.setText(f"{_MEANING}. Without it, plans use the likely figures.")
            return
        self.slider.set_value(1.0 if isinstance(confidence, str) else confidence)
        effect = ""
        if document.is_checked and document.is_solvable:
            effect = effects(document.tables.at(confidence)) or "the mean of each range"
        lead = f"Plans are made {in_words(confidence)}" if isinstance(confidence, str) else _MEANING
        self.sentence.setText(f"{lead}: here, {effect}." if effect else f"{lead}.")

    def _choose(self, value: float) -> None:
        self._document.choose(confidence=None if value == UNLIMITED else value)
