"""Step 1: how much each partner counts."""

from functools import partial

from PySide6.QtWidgets import QRadioButton

from clsc_desktop.analysis.compromise.satisfaction import weights_of
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.variation.levers import reweighted
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.bars import StackedBars, unstacked
from clsc_desktop.ui.navigation import JUDGMENTS, Navigation
from clsc_desktop.ui.theme import colours_for
from clsc_desktop.ui.widgets.layouts import column, refill, row, scrolling
from clsc_desktop.ui.widgets.slider import Slider
from clsc_desktop.ui.widgets.widgets import Label, button
from clsc_desktop.ui.wizard.step import WizardStep


class WeightsStep(WizardStep):
    def __init__(self, workspace: Workspace, navigation: Navigation) -> None:
        super().__init__(workspace)
        self.judged = QRadioButton("From the judgments (Fuzzy AHP)")
        self.typed = QRadioButton("Typed in here")
        self.judged.clicked.connect(lambda: self.document.choose(weights=None))
        self.typed.clicked.connect(self._start_typing)
        self.sliders: dict[str, Slider] = {}
        self._list, self.note, self.chart = column(), Label(), StackedBars("Partner weights")
        to_grid = button("Edit the judgments", partial(navigation.show_page, JUDGMENTS))
        judged = row(self.judged, None, to_grid)
        left = column(judged, self.typed, self.note, (scrolling(self._list), 1))
        intro = (
            "Partners are the owners of shared sites and of vehicles. The higher a "
            "partner's weight, the higher its guaranteed floor and "
            "the more its satisfaction counts."
        )
        heading = Label("How much does each partner matter?", "heading")
        self.setLayout(column(heading, Label(intro, "muted"), (row((left, 2), (self.chart, 3)), 1)))

    def present(self, network: Network) -> None:
        weights, is_typed = self._weights(), self.document.options.weights is not None
        (self.typed if is_typed else self.judged).setChecked(True)
        self.typed.setEnabled(len(weights) > 1)
        if list(weights) != list(self.sliders):
            self.sliders = {name: Slider(name) for name in weights}
            refill(self._list, [*self.sliders.values(), None])
            for name, slider in self.sliders.items():
                slider.moved.connect(partial(self._set_weight, name))
        for name, slider in self.sliders.items():
            slider.set_value(weights[name])
            slider.setEnabled(is_typed)
        note = "Changing one scales the others, so that they sum to 1." if is_typed else ""
        if len(weights) < 2:
            note = "With fewer than two partners there is nothing to weigh. Go on."
        elif not is_typed and not any(network.judgments.values()):
            note = "Nobody has compared the partners yet, so all weigh the same."
        self.note.say(note, "muted")
        self.chart.setVisible(bool(weights))
        texts = {name: formats.number(weight, 4) for name, weight in weights.items()}
        self.chart.present(unstacked(weights), "Weight", colours_for(network.actors), texts)

    def _weights(self) -> dict[str, float]:
        return weights_of(resolve(self.document.tables), self.document.options)

    def _start_typing(self) -> None:
        if self.document.options.weights is None:
            self.document.choose(weights=self._weights())

    def _set_weight(self, name: str, weight: float) -> None:
        self.document.choose(weights=reweighted(self._weights(), name, weight))
