"""The customers on a map, coloured by their margin or else by their cost."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QPointF

from clsc_desktop.analysis.cost_to_serve.findings import Findings, Line, mean_rate
from clsc_desktop.domain.network.roles import CUSTOMER
from clsc_desktop.domain.text.wording import percent
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.flows.flow_map import FlowMap
from clsc_desktop.ui.charts.flows.scene import FlowScene
from clsc_desktop.ui.theme import BETTER, NEUTRAL, WORSE

_MIDDLING, _THIN_MARGIN, _NEAR_AVERAGE = "#E6B422", 0.1, 0.1


def has_map(findings: Findings) -> bool:
    return any(findings.network.sites[line.names[0]].position for line in findings.customers)


class CostMap(FlowMap):
    customer_sizes = (3.0, 7.0)

    def __init__(self) -> None:
        super().__init__("Cost to serve")
        self.customer_colours: dict[str, str] = {}
        self._classes: dict[str, str] = {}
        self._figures: dict[str, Line] = {}
        self._currency = self._per_unit = self._rate = ""

    def show_costs(self, findings: Findings) -> None:
        network, lines = findings.network, findings.customers
        self._figures = {line.names[0]: line for line in lines}
        self._currency, self._per_unit = network.settings.currency, network.per_unit
        # A few priced sales must not leave most of the map grey.
        by_margin = 2 * sum(line.is_priced for line in lines) >= len(lines)
        legend, colours = _by_margin(lines) if by_margin else _by_cost(lines)
        self._rate = "Net cost" if findings.is_net else "Cost"
        self.title = "Margin by customer" if by_margin else f"{self._rate} ({network.per_unit})"
        self.customer_colours = dict(zip(self._figures, colours, strict=True))
        self._classes = {text: colour for text, colour in legend.items() if colour in colours}
        flows = FlowScene.of_plan(findings.result)
        end = 0 if findings.counts_returns else 1
        lanes = {lane: n for lane, n in flows.lanes.items() if lane[end] in self._figures}
        names = (
            *self._figures,
            *(lane[1 - end] for lane in lanes),
        )  # The worst are labelled first.
        sites = {name: network.sites[name] for name in names}
        self.present(replace(flows, sites=sites, lanes=lanes, colours={}, closed=()))

    def draw(self) -> None:
        super().draw()
        self.legend = {**self._classes, **{t: m for t, m in self.legend.items() if m not in "●◉"}}

    def key(self) -> dict[float, float]:
        """None for the lanes, since on so small a map it would cover a customer."""
        return {}

    def colour_of(self, name: str) -> str:
        is_customer = self.flows.sites[name].role == CUSTOMER
        return self.customer_colours[name] if is_customer else self.look.text

    def text_at(self, point: QPointF) -> str:
        line = self._figures.get(self._site_at(point) or "")
        if line is None:
            return super().text_at(point)
        amounts = {"Cost": line.cost, "Revenue": line.revenue or None, "Margin": line.margin}
        texts = [line.names[0], f"{formats.short(line.weight)} {self.flows.unit}"]
        texts += [f"{w}: {formats.money(n, self._currency)}" for w, n in amounts.items() if n]
        if line.rate is not None:
            texts.append(f"{self._rate}: {formats.short(line.rate)} {self._per_unit}")
        return "\n".join(texts)


def _by_margin(lines: Sequence[Line]) -> tuple[dict[str, str], list[str]]:
    """The legend, and each line's colour."""

    def colour(line: Line) -> str:
        if line.loss or not line.is_priced:
            return WORSE if line.loss else NEUTRAL
        return _MIDDLING if (line.margin_share or 0.0) < _THIN_MARGIN else BETTER

    thin = percent(_THIN_MARGIN)
    texts = ("Loses money", f"Below {thin}", f"{thin} or more", "No price")
    legend = dict(zip(texts, (WORSE, _MIDDLING, BETTER, NEUTRAL), strict=True))
    return legend, list(map(colour, lines))


def _by_cost(lines: Sequence[Line]) -> tuple[dict[str, str], list[str]]:
    mean = mean_rate([line for line in lines if not line.is_priced])
    low, high = mean - _NEAR_AVERAGE * abs(mean), mean + _NEAR_AVERAGE * abs(mean)

    def colour(line: Line) -> str:
        if line.rate is None:
            return NEUTRAL
        return WORSE if line.rate > high else BETTER if line.rate < low else _MIDDLING

    least, most = formats.short(low), formats.short(high)
    texts = (f"Above {most}", f"{least} to {most}", f"Below {least}", "No quantity")
    legend = dict(zip(texts, (WORSE, _MIDDLING, BETTER, NEUTRAL), strict=True))
    return legend, list(map(colour, lines))
