"""Step 4: the method, and what it guarantees to whom."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QRadioButton

from clsc_desktop.analysis.compromise.satisfaction import floors_of, weights_of
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.options import METHODS, OFFERED_METHODS
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.bars import StackedBars, unstacked
from clsc_desktop.ui.navigation import Navigation
from clsc_desktop.ui.theme import colours_for
from clsc_desktop.ui.widgets.confidence import ConfidenceControl
from clsc_desktop.ui.widgets.layouts import Part, column, row, scrolling
from clsc_desktop.ui.widgets.slider import Slider
from clsc_desktop.ui.widgets.widgets import Choice, Label, button, set_quietly, spin
from clsc_desktop.ui.wizard.step import WizardStep


class MethodStep(WizardStep):
    solve_started = Signal()

    def __init__(self, workspace: Workspace, navigation: Navigation) -> None:
        super().__init__(workspace)
        self._navigation, choose = navigation, self.document.choose
        self.methods = {name: QRadioButton(METHODS[name].title) for name in OFFERED_METHODS}
        entries: list[Part] = []
        for name, radio in self.methods.items():
            radio.clicked.connect(partial(self._choose_method, name))
            summary = Label(METHODS[name].summary, "muted")
            summary.setContentsMargins(22, 0, 0, 7)
            entries += [row(radio, None, Label(METHODS[name].source, "muted", wrap=False)), summary]
        methods = column(*entries, None, spacing=0, margins=(0, 0, 16, 0))
        self.delta = Slider("Least satisfaction for the chains (δ)")
        self.gamma = Slider("Emphasis on the least satisfied actor (γ)")
        self.delta.moved.connect(lambda value: choose(delta=value))
        self.gamma.moved.connect(lambda value: choose(gamma=value))
        self.actor = Choice("Whose best plan", lambda: choose(actor=self.actor.currentText()))
        self.gap = spin("Gap", 0.5, 6, step=0.001)
        self.time_limit = spin("Time limit", 86400, 0, 1, 10)
        self.time_limit.setSuffix(" s")
        self.gap.valueChanged.connect(lambda value: choose(gap=value))
        self.time_limit.valueChanged.connect(lambda value: choose(time_limit=value))
        self.reach, self.warning, self.chart = Label(), Label(), StackedBars("Guaranteed floors")
        alone = "There is one company and no partner, so every method gives its best plan."
        self.alone = Label(alone)
        tip = "The dialogue's first round: lift the lowest"
        self.even_start = button("Start from the even plan", self._start_evenly, tip=tip)
        self.confidence = ConfidenceControl(self.document)
        gap = Label("Gap", wrap=False), self.gap
        time_limit = Label("Time limit", wrap=False), self.time_limit
        compare = button("Compare methods", partial(navigation.run, "compare"))
        limits = row(*gap, *time_limit, None, self.even_start, compare)
        controls = self.delta, self.gamma, self.actor
        notes = self.reach, self.warning, self.alone
        right = column(*controls, *notes, (self.chart, 1000), None, self.confidence, limits)
        heading = Label("How should the conflict be settled?", "heading")
        self.setLayout(column(heading, (row((scrolling(methods), 5), (right, 6)), 1)))

    def present(self, network: Network) -> None:
        options, scale = self.document.options, self.scale(network)
        self.methods[options.method].setChecked(True)
        self.delta.setVisible(options.uses("delta"))
        self.gamma.setVisible(options.uses("gamma"))
        self.actor.setVisible(options.uses("actor"))
        self.even_start.setVisible(options.uses("floors"))
        self.confidence.refresh()
        self.delta.set_value(options.delta)
        self.gamma.set_value(options.effective_gamma)
        set_quietly(self.gap, options.gap)
        set_quietly(self.time_limit, options.time_limit)
        self.actor.fill_with(network.actors)
        self.actor.pick_quietly(options.actor)
        floors = floors_of(network, options, weights_of(network, options))
        remarks = {name: formats.number(floor, 4) for name, floor in floors.items()}
        for name, span in scale.items() if options.is_compromise else ():
            limit, actor = span.promised(floors[name]), network.actors[name]
            is_money = set(actor.priorities.values()) == {1.0}
            pays = actor.is_leader
            if pays and span.best < 0 and "revenue" in actor.priorities:
                pays, limit = False, -limit
            what = ("cost" if pays else "profit") if is_money else "objective"
            remarks[name] += (
                f"  ·  {what} {'at most' if pays else 'at least'} {formats.short(limit)}"
            )
        colours = colours_for(network.actors)
        self.chart.present(unstacked(floors), "Least satisfaction", colours, remarks, reach=1.0)
        self.chart.setVisible(len(network.actors) > 1 and options.is_compromise)
        self.alone.setVisible(len(network.actors) == 1)
        risks = " ".join(self.exposures(network, scale))
        warning = f"{risks} The limit in step 3 prevents that."
        self.warning.say(warning if risks and options.uses("delta") else "", "warning")
        self._report_reach(len(scale) == len(network.actors))

    def _report_reach(self, has_scale: bool) -> None:
        options = self.document.options
        if not options.uses("delta"):
            self.reach.hide()
            return
        is_known, most = self.planner.highest_delta()
        if not is_known:
            waiting = (
                "is being worked out…" if has_scale else "follows from the pay-off table of step 3."
            )
            self.reach.say(f"The highest δ that can be reached {waiting}", "muted")
        elif most is None:
            self.reach.say("No δ was found at which a plan exists. Solve to see why.", "error")
        else:
            text = f"The highest δ that can be reached is {formats.number(most, 3)}."
            if options.delta > most + options.gap:
                self.reach.say(f"{text} You are asking for more.", "error")
            else:
                self.reach.say(text, "good")

    def _choose_method(self, name: str) -> None:
        if name != self.document.options.method:  # Or a click on the chosen one would reset γ.
            self.document.choose(method=name, gamma=None)

    def _start_evenly(self) -> None:
        if self._navigation.can_solve():
            self.planner.solve(replace(self.document.options, method="maxmin"))
            self.solve_started.emit()
