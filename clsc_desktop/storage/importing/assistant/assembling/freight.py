"""What the imported freight rates hold for, and what freight costs where there are none."""

from clsc_desktop.domain.network.roles import LEGS, PROCESSOR
from clsc_desktop.domain.tables import editing, roster, schema
from clsc_desktop.domain.tables.tables import Tables, make_row
from clsc_desktop.domain.text.wording import amount, listed
from clsc_desktop.storage.importing.assistant.labels import says
from clsc_desktop.storage.importing.report import Report

_NEGLIGIBLE = 0.002
# The legs of a flow, by the words in its name. The first that fits holds.
_LEGS_OF = {
    r"used|returns?|returned|reverse|waste|collection|take.?back|end.of.life": ("return", "haul"),
    r"materials?|parts|components|raw|inbound|supply|scrap|fractions?": ("supply", "recovery"),
    r"primary|trunk\w*|line.?haul|transfers?|replenishment|inter.?\w+": ("transfer",),
    r"new|finished|outbound|deliver\w+|secondary|last mile|distribution|forward": ("delivery",),
}
_IN_WORDS = {
    "supply": "what is bought", "recovery": "what is bought", "delivery": "deliveries to customers",
    "transfer": "what moves between the company's sites", "return": "returns", "haul": "returns",
}  # fmt: skip


def with_legs(tables: Tables, report: Report) -> Tables:
    """Rates for "New packs" and "Used packs" are no choice of vehicles: each has its own legs."""
    vehicles = dict(tables.records(schema.VEHICLES))
    legs = {
        number: next((list(own) for words, own in _LEGS_OF.items() if says(words, str(name))), [])
        for number, row in vehicles.items()
        if (name := row.get("vehicle")) and "legs" not in row
    }
    is_by_flow = len({tuple(own) for own in legs.values()}) == len(vehicles) > 1
    if not (is_by_flow and all(legs.values())):
        return tables
    has_processors = any(site.role == PROCESSOR for site in roster.sites_in(tables).values())
    for leg in (leg for leg in LEGS if not any(leg in own for own in legs.values())):
        like = "supply" if leg == "transfer" and has_processors else "delivery"
        next((own for own in legs.values() if like in own), legs[min(legs)]).append(leg)
    for number, own in legs.items():
        goods = listed(dict.fromkeys(_IN_WORDS[leg] for leg in own))
        report.assume(f'The rate "{vehicles[number]["vehicle"]}" holds for {goods}.')
    cells = {
        (number, schema.VEHICLES.index("legs")): ", ".join(own) for number, own in legs.items()
    }
    return editing.with_cells(tables, schema.VEHICLES, cells)


def with_distance_as_cost(tables: Tables, report: Report) -> Tables:
    """A network with distances and no money at all asks for the shortest way."""
    has_money = any(
        row[at] is not None
        for table in schema.TABLES.values()
        for at, column in enumerate(table.columns)
        if "money" in column.unit
        for row in tables[table]
    )
    has_distances = any("distance" in lane for _, lane in tables.records(schema.LANES))
    if has_money or tables[schema.VEHICLES] or not has_distances:
        return tables
    report.assume(
        "The file has distances and no costs, so the plan's cost is quantity times distance. "
        "For money, type the freight rate in Vehicles."
    )
    row = make_row(schema.VEHICLES, vehicle=schema.ONLY_VEHICLE, cost_per_ton_km=1)
    return tables.with_rows(schema.VEHICLES, [row])


def warn_of_small_fixed_costs(tables: Tables, report: Report) -> None:
    """Fixed costs are the figures most often given in thousands without a word."""
    fixed = tables.numbers(schema.FACILITIES, "fixed_cost")
    freight = tables.numbers(schema.LANES, "cost_per_ton")
    demand = tables.numbers(schema.DEMAND, "demand")
    moving = sum(demand) * sum(freight) / len(freight) if freight else 0.0
    if 0 < sum(fixed) < _NEGLIGIBLE * moving:
        report.warn(
            f"The fixed costs sum to {amount(sum(fixed))}, against about {amount(moving)} on the "
            "lanes. If they are in thousands, set their range's factor to 1000 in the assistant."
        )
