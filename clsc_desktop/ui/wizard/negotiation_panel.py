"""The two phases of the Sakawa–Nishizaki dialogue."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QDoubleSpinBox, QGridLayout, QWidget

from clsc_desktop.analysis.compromise import negotiation
from clsc_desktop.analysis.compromise.negotiation import Move, RatioRange, Verdict
from clsc_desktop.domain.network.network import Network
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.ui.navigation import Navigation
from clsc_desktop.ui.widgets.layouts import clear, column, panel, row
from clsc_desktop.ui.widgets.widgets import Label, button, set_quietly, spin


class NegotiationPanel(QWidget):
    def __init__(self, workspace: Workspace, navigation: Navigation) -> None:
        super().__init__()
        self._document = workspace.document
        self._planner = workspace.planner
        self._navigation = navigation
        self.heading, self.verdict = Label("", "heading"), Label()
        self.delta = spin("δ", decimals=3)
        self.low = spin("Lowest ratio", 9)
        self.high = spin("Highest ratio", 9)
        self.delta.valueChanged.connect(lambda value: self._document.choose(delta=value))
        for end in (self.low, self.high):
            end.valueChanged.connect(self._take_first_range)
        self.boxes: dict[str, list[QDoubleSpinBox]] = {}  # Each partner's range and floor.
        self._grid = QGridLayout()
        self._grid.setContentsMargins(0, 0, 0, 0)
        self.again = button("Solve again", self._solve)
        self.search = button("Find δ for me", self._find_delta)
        self.follow = button("Follow the advice", self._follow_advice)
        self.switch = button("", self._switch_phase)
        wanted, to = Label("Wanted ratio", wrap=False), Label("to", wrap=False)
        self._first = panel(row(wanted, self.low, to, self.high, None))
        self._second = panel(self._grid)
        heading = row((self.heading, 1), self.switch)
        tools = row(Label("δ", wrap=False), self.delta, self.again, self.search, self.follow, None)
        self.setLayout(column(heading, self.verdict, self._first, self._second, tools))

    def present(self, network: Network) -> None:
        options, state = self._document.options, self._document.project.negotiation
        self.setVisible(options.uses("floors") and bool(network.followers))
        is_first = state.phase == 1
        verdict = self._verdict() if options.uses("floors") else None
        self.heading.setText("Phase 1: the chains" if is_first else "Phase 2: each partner's ratio")
        self.switch.setText("Go to phase 2" if is_first else "Back to phase 1")
        self._first.setVisible(is_first)
        self.search.setVisible(is_first)
        self._second.setVisible(not is_first)
        self.follow.setVisible(not is_first)
        set_quietly(self.delta, options.delta)
        for box, value in zip((self.low, self.high), state.first_range, strict=True):
            set_quietly(box, value)
        if list(self.boxes) != list(network.followers):
            self._build_grid(network.followers)
        for name, boxes in self.boxes.items():
            values = *state.range_of(name), options.floors.get(name, 0.0)
            for box, value in zip(boxes, values, strict=True):
                set_quietly(box, value)
        move, text = (verdict.move, "\n".join(verdict.sentences)) if verdict else (None, "")
        self.verdict.say(text, "good" if move is Move.SETTLED else "warning")
        is_idle = not self._planner.worker.is_busy
        self.follow.setEnabled(is_idle and move is Move.CHANGE_FLOORS)
        self.again.setEnabled(is_idle)
        self.search.setEnabled(is_idle)

    def _verdict(self) -> Verdict | None:
        result, state = self._document.shown_plan, self._document.project.negotiation
        if result is None or result.plan is None or result.is_nearest:
            return None
        if result.scale.keys() != result.network.actors.keys():
            return None
        ratios = negotiation.ratios(result.satisfaction, result.network.chains)
        if state.phase == 1:
            return negotiation.judge_first_phase(ratios, state.first_range)
        wanted, options = {name: state.range_of(name) for name in ratios}, result.options
        judge = partial(
            negotiation.judge_second_phase, ratios, wanted, options.delta, options.floors
        )
        verdict = judge()
        if verdict.move is not Move.CHANGE_FLOORS:
            return verdict
        keepable = self._planner.keepable_floors(result, verdict.floors)
        if keepable is None:
            return Verdict(Move.WAIT, ("Trying which floors can be kept…",))
        return judge(keepable, result.satisfaction)

    def _build_grid(self, followers: tuple[str, ...]) -> None:
        clear(self._grid)
        for at, heading in enumerate(("Ratio from", "to", "Floor"), 1):
            self._grid.addWidget(Label(heading, "muted", wrap=False), 0, at)
        self.boxes = {}
        for number, name in enumerate(followers, 1):
            boxes = [
                spin(f"{name}: lowest ratio", 9),
                spin(f"{name}: highest ratio", 9),
                spin(f"{name}: floor", decimals=3),
            ]
            boxes[2].setSpecialValueText("none")
            self.boxes[name] = boxes
            self._grid.addWidget(Label(name), number, 0)
            for at, box in enumerate(boxes, 1):
                box.valueChanged.connect(partial(self._take_partner, name))
                self._grid.addWidget(box, number, at)

    def _update(self, **fields: object) -> None:
        self._document.record(negotiation=replace(self._document.project.negotiation, **fields))  # type: ignore[arg-type]

    def _take_first_range(self) -> None:
        self._update(first_range=_range(self.low, self.high))

    def _take_partner(self, name: str, _: float) -> None:
        low, high, floor = self.boxes[name]
        floors = {**self._document.options.floors, name: floor.value()}
        self._update(ranges={**self._document.project.negotiation.ranges, name: _range(low, high)})
        self._document.choose(floors={partner: level for partner, level in floors.items() if level})

    def _switch_phase(self) -> None:
        self._update(phase=3 - self._document.project.negotiation.phase)
        self._document.choose(floors={})

    def _solve(self) -> None:
        if self._navigation.can_solve():
            self._planner.solve()

    def _find_delta(self) -> None:
        if self._navigation.can_solve():
            self._planner.find_delta()

    def _follow_advice(self) -> None:
        if (verdict := self._verdict()) and (shown := self._document.shown_plan):
            self._document.choose(floors=verdict.floors, delta=shown.options.delta)
            self._solve()


def _range(low: QDoubleSpinBox, high: QDoubleSpinBox) -> RatioRange:
    """Raising the low end past the high one takes that along, and the other way round."""
    if high.hasFocus():
        return RatioRange(min(low.value(), high.value()), high.value())
    return RatioRange(low.value(), max(low.value(), high.value()))
