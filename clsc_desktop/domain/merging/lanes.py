"""The lanes to and from the sites that a chain gains by the merge."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from clsc_desktop.domain.merging.companies import Member
from clsc_desktop.domain.merging.dialogue import Dialogue
from clsc_desktop.domain.merging.fleets import has_quotes, has_rate, legs_of
from clsc_desktop.domain.merging.quotes import with_quotes_kept_apart
from clsc_desktop.domain.merging.rows import rows_of, with_added
from clsc_desktop.domain.network.geography import may_use
from clsc_desktop.domain.network.keys import Lane
from clsc_desktop.domain.network.roles import LEG_BETWEEN
from clsc_desktop.domain.tables import editing, items, roster, schema
from clsc_desktop.domain.tables.tables import Record, Tables
from clsc_desktop.domain.text.wording import listed

_NO_PLACE = (
    "No lanes were added for {chain} at {sites}, for lack of coordinates. Give their latitude and "
    "longitude and merge again, or add the lanes to Lanes."
)
_NO_RATE = (
    "No lanes were added for {chain} to or from {sites}: its vehicles have no rate, so they would "
    "be free. Give them a cost_per_ton_km and merge again, or add quotes to Lanes."
)
_NO_VEHICLE = (
    '{chain} has no vehicle for the leg "{leg}", so it lacks lanes to or from {sites}. Add that '
    "leg to one of its vehicles and merge again."
)


def list_own_lanes(members: Sequence[Member]) -> None:
    """Once any file lists its lanes, all must: no other lane exists then."""
    is_placed = all(s.position for m in members for s in roster.sites_in(m.tables).values())
    if not is_placed or any(member.tables[schema.LANES] for member in members):
        for member in members:
            if not member.tables[schema.LANES]:
                member.tables = editing.with_generated_lanes(member.tables, with_distances=False)


def with_allies_lanes(
    tables: Tables,
    members: Sequence[Member],
    had: Mapping[str, Collection[str]],
    dialogue: Dialogue,
) -> Tables:
    """`had` has the sites that each chain could use in its own file."""
    tables = with_quotes_kept_apart(tables, had)
    lanes = _NewLanes(tables, members, had)
    rows = [row for lane in lanes.possible() for row in lanes.rows_for(lane)]
    for (text, chain, leg), sites in lanes.obstacles.items():
        dialogue.warnings.append(text.format(chain=chain, leg=leg, sites=listed(sites)))
    return with_added(tables, schema.LANES, rows) if tables[schema.LANES] else tables


class _NewLanes:
    """Between two sites that a chain had already, it gets no lane that it did not have."""

    def __init__(
        self, tables: Tables, members: Sequence[Member], had: Mapping[str, Collection[str]]
    ) -> None:
        self._tables, self._had = tables, had
        self._sites, self._cargo = roster.sites_in(tables), items.cargo_in(tables)
        vehicles = rows_of(tables, schema.VEHICLES)
        self._fleets = {chain: [v for v in vehicles if v["chain"] == chain] for chain in had}
        self._legs = {row["vehicle"]: legs_of(row) for row in vehicles}
        quoted = {chain for m in members if has_quotes(m.tables) for chain in m.chains}
        # Without quotes, a vehicle with no rate is free in its own file too.
        self._unpriced = {
            v["vehicle"] for v in vehicles if v["chain"] in quoted and not has_rate(v)
        }
        self._listed: dict[Lane, dict[str | None, Record]] = {}
        for row in rows_of(tables, schema.LANES):
            if "item" not in row:
                lane = Lane(row["origin"], row["destination"])
                self._listed.setdefault(lane, {})[row.get("vehicle")] = row
        self.obstacles: dict[tuple[str, str, str], dict[str, None]] = {}

    def possible(self) -> list[Lane]:
        return list(dict.fromkeys([*items.unlisted_lanes(self._tables), *self._listed]))

    def rows_for(self, lane: Lane) -> Iterator[Record]:
        start, end = self._sites[lane.origin], self._sites[lane.destination]
        users = [chain for chain in self._had if may_use(chain, start, end)]
        newcomers = [c for c in users if not all(site in self._had[c] for site in lane)]
        if not newcomers:
            return
        rows, leg = self._listed.get(lane, {}), LEG_BETWEEN[start.role, end.role].name
        distance = next((row["distance"] for row in rows.values() if "distance" in row), None)
        is_placed = bool(start.position and end.position)
        if (general := rows.get(None)) is not None:  # It is open to their vehicles already.
            yield from self._closed(lane, newcomers, is_placed or "distance" in general)
            return
        ways = [
            name
            for chain in newcomers
            if self._cargo.on(*lane, chain)
            for name in self._vehicles(lane, leg, chain, is_placed or distance is not None)
            if name not in rows
        ]
        serving = [
            v["vehicle"] for c in users for v in self._fleets[c] if leg in self._legs[v["vehicle"]]
        ]
        if ways and ways == serving:
            yield lane._asdict() | {"distance": distance}
        else:
            yield from (lane._asdict() | {"vehicle": name, "distance": distance} for name in ways)

    def _vehicles(self, lane: Lane, leg: str, chain: str, is_measured: bool) -> list[str]:
        """Those of the chain that can be priced on the lane. If none can, the reason is noted."""
        serving = [v["vehicle"] for v in self._fleets[chain] if leg in self._legs[v["vehicle"]]]
        priced = [name for name in serving if name not in self._unpriced]
        sites = [site for site in lane if site not in self._had[chain]]
        if not is_measured:
            obstacle = _NO_PLACE, chain, ""
            sites = [site for site in lane if not self._sites[site].position]
        elif not priced:
            obstacle = (_NO_RATE, chain, "") if serving else (_NO_VEHICLE, chain, leg)
        else:
            return priced
        self.obstacles.setdefault(obstacle, {}).update(dict.fromkeys(sites))
        return []

    def _closed(self, lane: Lane, chains: list[str], is_measured: bool) -> Iterator[Record]:
        """Rows that keep out the vehicles for which an ally's lane would be free."""
        for name in (row["vehicle"] for chain in chains for row in self._fleets[chain]):
            if (name in self._unpriced or not is_measured) and name not in self._listed[lane]:
                yield lane._asdict() | {"vehicle": name, "cost_per_ton": 0.0, "capacity": 0.0}
