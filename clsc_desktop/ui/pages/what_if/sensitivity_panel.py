"""Sensitivity curves and the tornado chart."""

from PySide6.QtWidgets import QWidget

from clsc_desktop.analysis.reporting import money
from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.studies.sweeps import Curve
from clsc_desktop.domain.variation import levers
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.ui.charts.lines import CurveChart
from clsc_desktop.ui.charts.tornado import TornadoChart
from clsc_desktop.ui.navigation import Navigation
from clsc_desktop.ui.pages.what_if.keep_sites import KeepSites
from clsc_desktop.ui.widgets.layouts import column, row, stack
from clsc_desktop.ui.widgets.run_button import RunButton
from clsc_desktop.ui.widgets.widgets import Choice, Empty, Label, View, button

_TORNADO = "tornado"


class SensitivityPanel(View):
    def __init__(self, workspace: Workspace, navigation: Navigation) -> None:
        self._what_if, self._sensitivity = workspace.what_if, workspace.sensitivity
        self._document = workspace.document
        self._worker = workspace.planner.worker
        super().__init__(
            self._sensitivity.changed, self._what_if.rebased, self._what_if.changed,
            self._what_if.lever_moved, self._document.tables_changed,
        )  # fmt: skip
        self.keep_sites, self._is_new_project = KeepSites(self._what_if), True
        self._document.replaced.connect(self._start_over)
        self.lever = Choice("What to vary", self.refresh, letters=32)
        self.measure = Choice("What to show", self.refresh)
        self.curve, self.tornado = CurveChart(""), TornadoChart()
        self.curve.picked.connect(navigation.show_result)
        self.run = RunButton("Run", self._run, self._worker, navigation)
        tip = (
            "Each partner's weight from 0 to 1, the others scaled in "
            "proportion: the paper's Figure 5"
        )
        self.all_weights = button("All weights", self._sweep_weights, tip=tip)
        self._hint = Empty("How does the plan depend on an input?", "")
        self._stack = stack(self._hint, self.curve, self.tornado)
        tools = row(
            Label("Vary", wrap=False), self.lever, Label("and show", wrap=False), self.measure,
            self.keep_sites, self.run, self.all_weights, None,
        )  # fmt: skip
        self.verdict, self.stale = Label(), Label()
        self.setLayout(column(tools, self.verdict, self.stale, (self._stack, 1)))
        self._worker.state_changed.connect(self._show_state)

    def refresh(self) -> None:
        base, known = self._what_if.base, self._what_if.levers
        if base is None:
            return
        self._list_inputs()
        page: QWidget = self._hint
        chosen, verdict, stale = self.lever.currentData(), "", ""
        advice = (
            "Press Run to solve across this slider's whole range. Click a point to open its plan."
        )
        if chosen == _TORNADO:
            advice = "Press Run to rank the inputs by their effect."
            if (tornado := self._sensitivity.tornado) and self._sensitivity.tornado_base:
                page, stale = self.tornado, tornado[0].staleness(base, self._document.tables)
                verdict = "The sites are kept." if tornado[0].keeps_sites else ""
            self._draw_tornado(self._sensitivity.tornado_base or base)
        else:
            curve = self._curve_of(chosen)
            plans = [result for _, result in curve.answers] if curve else [base]
            has_conflict = any(result.has_conflict for result in plans)
            self.measure.fill_with(["Satisfaction", "Money"] if has_conflict else ["Money"])
            if curve:
                page, verdict = self.curve, curve.verdict()
                stale = curve.staleness(base, self._document.tables)
                in_money = self.measure.currentText() == "Money"
                self.curve.present(curve, in_money, None if stale else base)
        self.verdict.say(verdict, "heading")
        self.stale.say(stale, "warning")
        self._hint.advice.setText(advice)
        self._stack.setCurrentWidget(page)
        self.keep_sites.setEnabled(not (chosen in known and known[chosen].counts_sites))
        self.all_weights.setVisible(any(name.startswith("weight:") for name in known))
        self._show_state()

    def _start_over(self) -> None:
        self._is_new_project = True
        self.invalidate()

    def _list_inputs(self) -> None:
        """With any that only a saved sweep has. A project opens on its latest sweep."""
        curves = self._sensitivity.curves
        labels = {
            name: lever.label
            for name, lever in self._what_if.levers.items()
            if lever.matters and lever.group not in (levers.SITES, levers.OTHER)
        }
        labels |= {c.lever: f"{labels.get(c.lever, c.label)}  ✓" for c in curves}
        entries = [(label, name) for name, label in labels.items()]
        self.lever.fill([*entries, ("All inputs at ±10 % (tornado)", _TORNADO)])
        if self._is_new_project:
            self._is_new_project = False
            self.lever.pick_quietly(curves[-1].lever if curves else None)

    def _curve_of(self, lever: str) -> Curve | None:
        """The one that fits the switch, or else the other. Its title says which it is."""
        curves = [curve for curve in self._sensitivity.curves if curve.lever == lever]
        fitting = (curve for curve in curves if curve.keeps_sites == self._what_if.keeps_sites)
        return next(fitting, curves[0] if curves else None)

    def _draw_tornado(self, base: Result) -> None:
        actors = base.network.actors if len(base.network.actors) > 1 else ()
        total, _ = money.of_the_chains(base)
        self.measure.fill([(total, None), *((n, n) for n in actors)])
        actor = self.measure.currentData()

        word, sign = money.reading(base, actor)

        def figure(result: Result) -> float:
            figures = result.audited
            return sign * (figures.accounts[actor].money if actor else figures.chains_money)

        what = f"{word} of {actor}" if actor else total.lower()
        axis = base.network.in_money(f"Change in the {what}")
        self.tornado.present(self._sensitivity.tornado, base, figure, axis)

    def _show_state(self) -> None:
        is_busy, chosen = self._worker.is_busy, self.lever.currentData()
        self.all_weights.setEnabled(not is_busy)
        self.run.setEnabled(is_busy or chosen == _TORNADO or chosen in self._what_if.levers)

    def _run(self) -> None:
        if (chosen := self.lever.currentData()) == _TORNADO:
            self._sensitivity.rank_inputs()
        else:
            self._sensitivity.sweep([self._what_if.levers[chosen]])

    def _sweep_weights(self) -> None:
        known = self._what_if.levers
        weights = [lever for name, lever in known.items() if name.startswith("weight:")]
        self._sensitivity.sweep(weights)
        self.lever.pick(weights[0].name)
