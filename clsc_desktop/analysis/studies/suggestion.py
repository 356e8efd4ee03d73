"""Where depots would be nearest to the demand."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from clsc_desktop.analysis.reporting.frames import frame
from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.studies.study import Finding, Study
from clsc_desktop.domain.network.geography import Position
from clsc_desktop.domain.tables import candidates, roster
from clsc_desktop.domain.tables.markets import Market, market_of
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import amount, counted, listed

TITLE = "Suggested sites"
USUAL_DEPOTS, MOST_DEPOTS = 5, 100
BASIS = "Only distance and demand count here. Costs, capacities and inbound freight do not."


class Wish(NamedTuple):
    """One of `depots` and `within` is given."""

    depots: int | None = None
    within: float | None = None  # Road km.
    keep_existing: bool = False


@dataclass(frozen=True)
class SuggestedDepot:
    name: str
    town: str  # The nearest.
    latitude: float
    longitude: float
    demand: float  # The weight of the customers to which it is the nearest.
    distance: float  # Their weight × road km.
    furthest: float
    existing: bool
    customers: tuple[str, ...]

    @property
    def position(self) -> Position:
        return self.latitude, self.longitude


class Average(NamedTuple):
    """The road km that a unit of weight travels from the nearest of so many depots."""

    depots: int
    km: float


@dataclass(frozen=True)
class Suggestion(Study):
    name = "suggestion"
    title = "the suggested sites"
    renewal = "press Suggest sites on the page Network"

    tables: Tables = field(repr=False)
    wish: Wish
    depots: tuple[SuggestedDepot, ...] = ()
    curve: tuple[Average, ...] = ()  # With the best places for each number.
    today: Average | None = None  # With the existing sites.
    is_finished: bool = False

    @property
    def market(self) -> Market:
        return market_of(self.tables)

    @property
    def question(self) -> object:
        return self.market, self.wish

    @property
    def is_usable(self) -> bool:
        return bool(self.depots)

    @property
    def distance(self) -> float:
        """The sum of weight × road km."""
        return sum(depot.distance for depot in self.depots)

    @property
    def average(self) -> float:
        return self.distance / sum(depot.demand for depot in self.depots)

    @property
    def unplaced(self) -> list[str]:
        """The customers with demand that are left out, for lack of a position."""
        return self.market.unplaced

    @property
    def new_places(self) -> dict[str, Position]:
        return {depot.name: depot.position for depot in self.depots if not depot.existing}

    def holds_for(self, tables: Tables) -> bool:
        """Costs, lanes and candidates play no part in it."""
        return market_of(tables) == self.market

    def verdict(self) -> str:
        if not self.depots:
            return "The search was stopped before it had found the places."
        whom = "the customers that have a position" if self.unplaced else "customers"
        depots, average = counted(len(self.depots), "depot"), f"{_km(self.average)} on average"
        if self.wish.within is None:
            lead = f"With {depots}, {self._where()}, deliveries to {whom} travel {average}"
        else:
            lead = (
                f"With {depots}, {self._where()}, all {whom} are within "
                f"{amount(self.wish.within)} km. Deliveries travel {average}"
            )
        if self.today is None:
            return f"{lead}."
        first, *others = self.market.existing
        role = roster.sites_in(self.tables)[first].role
        sites = f"the nearest of today's {self.today.depots} {role}s" if others else first
        return f"{lead}, against {_km(self.today.km)} from {sites}."

    def notes(self) -> list[str]:
        notes, market, wish = [], self.market, self.wish
        if missing := self.unplaced:
            share = sum(market.weights[name] for name in missing) / sum(market.weights.values())
            has, them = ("has", "it") if len(missing) == 1 else ("have", "them")
            notes.append(
                f"{listed(missing)} {has} no position, which leaves out {amount(100 * share)} % "
                f"of the demand. Give {them} a city or coordinates in Sites."
            )
        if wish.keep_existing and not market.existing:
            notes.append("No depot or plant is marked as existing in Sites, so none is kept.")
        if wish.depots and 0 < len(self.depots) < wish.depots:
            notes.append("Every customer has a depot on the spot, so more would not help.")
        if wish.within and self.depots and not self.is_finished:
            notes.append("The search did not finish, so fewer depots may do.")
        return notes

    def cautions_on(self, result: Result) -> list[str]:
        """The best places for two depots are seldom two of the best places for five."""
        if result.is_as_shipped or not self.holds_for(result.tables):
            return []
        added = candidates.sites_at(result.tables, list(self.new_places.values()))
        if not (added and all(added)):
            return []
        sites = result.network.sites
        roles = {sites[name].role for name in added if name}
        count = len({key.site for key in result.decided.open if sites[key.site].role in roles})
        if count in (0, len(self.depots)):
            return []
        return [
            f"This plan is the best among these candidates, which were suggested for "
            f"{counted(len(self.depots), 'depot')}. It uses {count}, and other places may suit "
            f"that number better. Run Suggest sites for {count} too, add those, and solve again."
        ]

    def findings(self, reported: Result | None, beside: Collection[Study]) -> list[Finding]:
        return [(TITLE, text) for text in (self.verdict(), *self.notes(), BASIS)]

    def places(self) -> pd.DataFrame:
        columns = ["Site", "Is", "Customers", f"Demand ({self.market.unit})"]
        columns += ["Average (km)", "Furthest (km)", "Latitude", "Longitude"]
        rows = (
            (
                one.name, "existing" if one.existing else "new", len(one.customers), one.demand,
                one.distance / one.demand if one.demand else None, one.furthest, *one.position,
            )
            for one in self.depots
        )  # fmt: skip
        return frame(columns, rows)

    def sheets(self) -> dict[str, pd.DataFrame]:
        curve = frame(["Depots", "Average distance (km)"], self.curve)
        return {TITLE: self.places(), "Distance by number of depots": curve}

    def _where(self) -> str:
        new = [depot.town for depot in self.depots if not depot.existing]
        kept = len(self.depots) - len(new)
        if not new:
            return "as today"
        return f"today's and {len(new)} near {listed(new)}" if kept else f"near {listed(new)}"


def _km(distance: float) -> str:
    return f"{distance:,.{0 if distance >= 20 else 1}f} km"
