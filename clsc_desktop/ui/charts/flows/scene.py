"""What the flow diagram and the map both draw."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from PySide6.QtCore import Signal

from clsc_desktop.analysis.figures import weight_of
from clsc_desktop.analysis.loops.remainders import ENTERING, Remainders
from clsc_desktop.analysis.loops.stages import Outline
from clsc_desktop.analysis.reporting.flows import FlowFilter
from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.network.geography import can_connect
from clsc_desktop.domain.network.keys import Lane
from clsc_desktop.domain.network.records import Site
from clsc_desktop.domain.network.roles import CUSTOMER
from clsc_desktop.domain.tables import items, roster, schema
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
    outline: Outline = field(default_factory=Outline)
    remainders: Remainders | None = None  # Only where the lanes hold all of the sites' shipments.

    @classmethod
    def of_plan(cls, result: Result, shown: FlowFilter | None = None) -> "FlowScene":
        network, plan, shown = result.network, result.decided, shown or FlowFilter()
        lanes = defaultdict[Lane, float](float)
        for shipment in shown.shipments(network, plan):
            lanes[shipment.lane] += weight_of(network, shipment)
        return cls(
            shown.sites(network),
            dict(lanes),
            colours_for(network.actors),
            shown.closed_sites(network, plan),
            has_tons=True,
            unit=network.settings.unit,
            outline=Outline.of(network.tables),
            remainders=shown.remainders(network, plan),
        )

    @classmethod
    def of_tables(cls, tables: Tables) -> "FlowScene":
        """Whatever makes sense so far in tables that are still being filled in."""
        sites = {name: site for name, site in roster.sites_in(tables).items() if site.role}
        listed = [(str(row[0]), str(row[1])) for row in tables[schema.LANES]]
        outline = Outline.of(tables)
        implied = (lane for lane in items.unlisted_lanes(tables) if outline.may_carry(sites, lane))
        lanes = {
            Lane(origin, destination): 1.0
            for origin, destination in listed or implied
            if origin in sites
            and destination in sites
            and can_connect(sites[origin], sites[destination])
        }
        return cls(sites, lanes, colours_for(roster.actors_in(tables)), outline=outline)

    @property
    def has_map(self) -> bool:
        return any(site.position for site in self.sites.values())

    def amount_on(self, lane: Lane) -> str:
        return f"{formats.short(self.lanes[lane])} {self.unit}"

    def noun_for(self, site: str) -> str:
        return self.outline.noun_for(site, self.sites[site])

    def balance_of(self, names: Collection[str]) -> list[str]:
        """Lines of text: all that enters some sites, and then all that leaves them."""
        own, others = set(names), defaultdict[str, float](float)
        for name in names:
            for word, weight in (self.remainders or {}).get(name, {}).items():
                others[word] += weight
        are_customers = all(self.sites[name].role == CUSTOMER for name in names)
        sent = sum(weight for lane, weight in self.lanes.items() if lane.origin in own)
        weights = {
            "Received": sum(n for lane, n in self.lanes.items() if lane.destination in own),
            **{word: weight for word, weight in others.items() if word in ENTERING},
            "Returned" if are_customers else "Sent": sent,
            **{word: weight for word, weight in others.items() if word not in ENTERING},
        }
        shown = weights.items() if self.has_tons else ()
        return [f"{word}: {formats.short(n)} {self.unit}" for word, n in shown if n]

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
