"""What the flow diagram and the map both draw."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from PySide6.QtCore import Signal

from clsc_desktop.analysis.reporting.breakdowns import lane_tons
from clsc_desktop.analysis.reporting.flows import FlowFilter
from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.network.geography import can_connect, possible_lanes
from clsc_desktop.domain.network.keys import Lane
from clsc_desktop.domain.network.network import Site
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.chart import Chart
from clsc_desktop.ui.theme import colours_for


@dataclass(frozen=True)
class FlowScene:
    sites: Mapping[str, Site] = field(default_factory=dict)
    lanes: Mapping[Lane, float] = field(default_factory=dict)
    colours: Mapping[str, str] = field(default_factory=dict)  # By actor.
    closed: Collection[str] = ()
    has_tons: bool = False  # Otherwise each lane counts 1.
    unit: str = "lanes"

    @classmethod
    def of_plan(cls, result: Result, shown: FlowFilter | None = None) -> "FlowScene":
        network, plan, shown = result.network, result.decided, shown or FlowFilter()
        lanes, closed = (
            lane_tons(network, shown.shipments(network, plan)),
            shown.closed_sites(network, plan),
        )
        sites, colours = shown.sites(network), colours_for(network.actors)
        return cls(sites, lanes, colours, closed, has_tons=True, unit=network.settings.unit)

    @classmethod
    def of_tables(cls, tables: Tables) -> "FlowScene":
        """Whatever makes sense so far in tables that are still being filled in."""
        sites = {name: site for name, site in roster.sites_in(tables).items() if site.role}
        listed = [(str(row[0]), str(row[1])) for row in tables[schema.LANES]]
        lanes = {
            Lane(origin, destination): 1.0
            for origin, destination in listed or possible_lanes(sites)
            if origin in sites
            and destination in sites
            and can_connect(sites[origin], sites[destination])
        }
        return cls(sites, lanes, colours_for(roster.actors_in(tables)))

    @property
    def has_map(self) -> bool:
        return any(site.position for site in self.sites.values())

    def amount_on(self, lane: Lane) -> str:
        return f"{formats.short(self.lanes[lane])} {self.unit}"

    def actor_legend(self) -> dict[str, str]:
        present = {site.actor for site in self.sites.values()}
        return {name: colour for name, colour in self.colours.items() if name in present}


class FlowChart(Chart):
    site_picked = Signal(str)

    def __init__(self, title: str) -> None:
        super().__init__(title)
        self.flows = FlowScene()
        self.highlighted: Collection[str] = ()

    def present(self, flows: FlowScene) -> None:
        self.flows = flows
        self.redraw()

    def highlight(self, sites: Collection[str]) -> None:
        self.highlighted = sites
        self.scene().update()
