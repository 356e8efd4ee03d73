"""The inputs, ranked by what 10 % less or more of each does to one figure."""

from collections.abc import Callable, Sequence

from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.studies.sweeps import Curve
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.bars import Bar, RowChart
from clsc_desktop.ui.theme import CATEGORIES

_SIDES = {"10 % less": CATEGORIES[1], "10 % more": CATEGORIES[0]}


class TornadoChart(RowChart):
    def __init__(self) -> None:
        super().__init__("Which inputs matter most")
        self._rows: list[tuple[str, list[float | str]]] = []
        self._axis = ""
        self._broken: set[tuple[str, int]] = set()  # An input and a side, where a promise breaks.

    def present(
        self, curves: Sequence[Curve], base: Result, figure: Callable[[Result], float], axis: str
    ) -> None:
        def effect(result: Result | None) -> float | str:
            if result is None:
                return "…"
            if result.plan is None:
                return result.quality.lower()
            change = figure(result) - figure(base)
            return change if abs(change) > 1e-9 * abs(figure(base)) else 0.0

        rows = [(c.label.removesuffix(" (×)"), [effect(r) for r in c.results]) for c in curves]
        rows.sort(key=lambda row: -sum(abs(e) for e in row[1] if not isinstance(e, str)))
        self._rows, self._axis = rows, axis
        self._broken = {
            (curve.label.removesuffix(" (×)"), side)
            for curve in curves
            for side, result in enumerate(curve.results)
            if result and result.is_nearest
        }
        self.redraw()

    def draw(self) -> None:
        rows, bars, remarks = self._rows[: self.rows_that_fit], [], []
        number = formats.alike(e for _, effects in rows for e in effects if not isinstance(e, str))

        def signed(effect: float) -> str:
            return f"+{number(effect)}" if effect > 0 else number(effect)

        for row, (name, effects) in enumerate(rows):
            texts = []
            for side, effect in enumerate(effects):
                text = effect if isinstance(effect, str) else signed(effect)
                texts.append(f"{text} ◆" if (name, side) in self._broken else text)
            remarks.append("  /  ".join(texts))
            bars += [
                Bar(row, 0.0, effect, colour, f"{name}, {side}: {text}")
                for (side, colour), effect, text in zip(_SIDES.items(), effects, texts, strict=True)
                if not isinstance(effect, str)
            ]
        bars.sort(key=lambda bar: -abs(bar.end))  # So that a short bar is not hidden by a long one.
        reach = 1.1 * max((abs(bar.end) for bar in bars), default=0.0) or 1.0
        rest = f" (the top {len(rows)} of {len(self._rows)})" if len(rows) < len(self._rows) else ""
        self.title = f"Which inputs matter most{rest}"
        self.legend = _SIDES | ({"A promise breaks": "◆"} if self._broken else {})
        self.draw_rows([name for name, _ in rows], remarks, bars, self._axis, (-reach, reach))
