"""Offers another company's freight rates to one that gives none."""

from collections.abc import Sequence
from functools import partial

from clsc_desktop.domain.merging.companies import Member
from clsc_desktop.domain.merging.dialogue import NO, Dialogue
from clsc_desktop.domain.merging.fleets import RATES, has_quotes, has_rate, legs_of
from clsc_desktop.domain.merging.rows import rows_of, with_each, with_records
from clsc_desktop.domain.network.magnitudes import tidied
from clsc_desktop.domain.network.roles import LEGS
from clsc_desktop.domain.questions import Option, Question
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.columns import UNLIMITED
from clsc_desktop.domain.tables.tables import Record, Tables


def offer_freight_rates(members: Sequence[Member], dialogue: Dialogue) -> None:
    fleets = {m: list(filter(has_rate, rows_of(m.tables, schema.VEHICLES))) for m in members}
    lenders = {row["chain"]: fleet for fleet in fleets.values() for row in fleet}
    for member in members:
        if fleets[member] or not lenders or not _has_distances(member.tables):
            continue
        is_quoted = has_quotes(member.tables)
        otherwise = "it uses only the lanes that it lists" if is_quoted else "its freight is free"
        options = [Option(chain, f"Take those of {chain}") for chain in lenders]
        options.append(Option(NO, f"No: {otherwise}"))
        lacking = "quotes, but no freight rates for new lanes" if is_quoted else "no freight rates"
        text = f"{member.title} gives {lacking}. Take another company's?"
        edit = "Give it a vehicle with a cost_per_ton_km."
        key = f"freight:{member.name}"
        chain = dialogue.ask(Question(key, text, tuple(options), edit, "Vehicles", is_urgent=False))
        if chain != NO:
            member.tables = _with_rates(member, [v for v in lenders[chain] if v["chain"] == chain])
            dialogue.assumed.append(
                f"{member.title} pays the freight rates of {chain}"
                f"{' where it has no quote' if is_quoted else ''}. Correct them in Vehicles."
            )


def _has_distances(tables: Tables) -> bool:
    is_placed = any(site.position for site in roster.sites_in(tables).values())
    return is_placed or bool(tables.numbers(schema.LANES, "distance"))


def _with_rates(member: Member, lent: list[Record]) -> Tables:
    """Vehicles that the file says anything about stay, and get the rates alone."""
    tables, (vehicle, *others) = member.tables, rows_of(member.tables, schema.VEHICLES)
    is_bare = vehicle.keys() == {"vehicle", "chain"} and not others
    if not is_bare or has_quotes(tables) or roster.distinct(tables, schema.LANES, "vehicle"):
        return with_each(tables, schema.VEHICLES, partial(_dearest_rates, lent))
    fleet = [row | {"chain": vehicle["chain"]} for row in lent]
    fleet = [
        row | {"owner": None} if row.get("owner") == lent[0]["chain"] else row for row in fleet
    ]
    if unserved := [leg for leg in LEGS if not any(leg in legs_of(row) for row in lent)]:
        name = max((row["vehicle"] for row in lent), key=len) + ", other legs"
        rest = vehicle | {"vehicle": name, "legs": ", ".join(unserved)}
        fleet.append(rest | _dearest_rates(lent, rest))
    return with_records(tables, schema.VEHICLES, fleet)


def _dearest_rates(lent: list[Record], vehicle: Record) -> Record:
    """Of those that serve its legs, so that the guess makes no saving. Trips count as full."""
    fitting = [row for row in lent if set(legs_of(row)) & set(legs_of(vehicle))] or lent

    def for_a_ton(row: Record) -> Record:
        load = row.get("capacity", UNLIMITED)
        if load == UNLIMITED:
            return {name: row.get(name) for name in RATES}
        pairs = {"cost_per_ton_km": "cost_per_trip_km", "cost_per_ton": "cost_per_trip"}
        return {
            t: tidied(row.get(t, 0) + row.get(trip, 0) / load) or None for t, trip in pairs.items()
        }

    return max(map(for_a_ton, fitting), key=lambda row: [row.get(name) or 0 for name in RATES])
