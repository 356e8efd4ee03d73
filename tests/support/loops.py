"""Networks with the columns of format 3: one to work out by hand, and tiny random ones."""

import random

from clsc_desktop.domain.tables import editing, schema
from clsc_desktop.domain.tables.tables import make_row
from tests.support.networks import changed, priced, tables_of


def recipe(name, inputs, outputs=None):
    rows = [{"recipe": name, "item": item, "input": units} for item, units in inputs.items()]
    return rows + [{"recipe": name, "item": i, "output": n} for i, n in (outputs or {}).items()]


GRADE, BURY = (
    recipe("Grade", {"Pack": 1}, {"Good": 0.3, "Scrap": 0.7}),
    recipe("Bury", {"Scrap": 1}),
)


def take_back(settings=None, grader=None, town=None, grade=None, **changes):
    """Town → Grader → Tip, for 10 used packs.

    Freight is 10 + 14, grading 20 and burial 35. The 3 good packs sell for 30, so it costs 49.
    """
    sheets = {
        "Sites": [
            {"site": "Town", "role": "customer"},
            {"site": "Grader", "role": "processor", **(grader or {})},
            {"site": "Tip", "role": "processor"},
        ],
        "Demand": [{"customer": "Town", "product": "Pack", "prior_returns": 10, **(town or {})}],
        "Recipes": GRADE + BURY,
        "Processing": [
            {"site": "Grader", "recipe": "Grade", "unit_cost": 2, **(grade or {})},
            {"site": "Tip", "recipe": "Bury", "unit_cost": 5},
        ],
        "Outlets": [{"site": "Grader", "item": "Good", "price": 10}],
        "Lanes": [priced("Town", "Grader", 1), priced("Grader", "Tip", 2)],
    }
    return changed(settings, sheets, changes)


def refurbishing(price=100):
    """A profit of 10 M on new packs, and 100 used ones that are buried at 10 each.

    Refurbishing them instead costs 70 each, 4,000 for the site and two trips of 1,000. So it
    pays from a price of 120.
    """
    return tables_of(
        {"currency": "EUR"},
        Sites=[
            {"site": "Works", "role": "plant"},
            {"site": "Town", "role": "customer"},
            *({"site": name, "role": "processor"} for name in ("Tip", "Workshop")),
        ],
        Facilities=[{"site": "Workshop", "fixed_cost": 4000}],
        Demand=[
            {"customer": "Town", "product": "Pack", "demand": 1000, "price": 10_000,
             "prior_returns": 100}
        ],
        Recipes=recipe("Bury", {"used Pack": 1}) + recipe("Mend", {"used Pack": 1}, {"Good": 1}),
        Processing=[
            {"site": "Tip", "recipe": "Bury", "unit_cost": 10},
            {"site": "Workshop", "recipe": "Mend", "unit_cost": 70},
        ],
        Outlets=[{"site": "Workshop", "item": "Good", "price": price}],
        Vehicles=[{"vehicle": "Truck", "capacity": 70}],
        Lanes=[
            priced("Works", "Town", 0),
            priced("Town", "Tip", 0),
            priced("Town", "Workshop", 0, cost_per_trip=1000),
        ],
    )  # fmt: skip


def two_products(settings=None, **changes):
    """Works → Shop over 100 km, with 6 t of Doors and 3 t of Panes, and no freight rates."""
    sheets = {
        "Sites": [{"site": "Works", "role": "plant"}, {"site": "Shop", "role": "customer"}],
        "Demand": [
            {"customer": "Shop", "product": "Doors", "demand": 6},
            {"customer": "Shop", "product": "Panes", "demand": 3},
        ],
        "Lanes": [{"origin": "Works", "destination": "Shop", "distance": 100}],
    }
    return changed(settings, sheets, changes)


def circular_random(seed):
    """Every column of format 3 may bind."""
    draw = random.Random(seed)

    def maybe(value, chance=0.4):
        return value if draw.random() < chance else None

    chains, periods = ["A", "B"][: draw.randint(1, 2)], ["1", "2"][: draw.randint(1, 2)]
    # The slow Trunk is then late with flows of its own: on shared trips, or within a capacity.
    is_urgent, cases = seed % 2, ["Case"] if seed % 4 == 1 else []
    sites = [
        ("Mine", "supplier", None, None), ("Grader", "processor", None, "R"),
        ("Shredder", "processor", None, "R"), ("A shop floor", "processor", "A", None),
        ("Bin", "collector", None, "R"), ("A depot", "depot", "A", None),
        ("A yard", "center", "A", None),
        *((f"{c} works", "plant", c, None) for c in chains),
        *((f"{c} shop", "customer", c, None) for c in chains),
    ]  # fmt: skip
    runs = {
        "Grader": ["Grade", "Downgrade"], "Shredder": ["Shred", "Refine", "Bury"],
        "A shop floor": ["Refurbish", "Repurpose", "Grade"],
    }  # fmt: skip
    tables = tables_of(
        {"carbon_price": maybe(0.1), "logistics_margin": maybe(0.3),
         "delay_cost": maybe(0.5) or 4 * is_urgent,
         "min_shipment": maybe(0.4, 0.15), "allow_surplus": maybe("yes", 0.2),
         "pool_returns": maybe("yes"), "discount_rate": maybe(0.2),
         "share_trips": maybe("yes", 0.6) or ("yes" if cases else None)},
        Periods=[{"period": period} for period in periods],
        Chains=[
            {"chain": c, "collection_rate": 0.6, "return_lag": maybe(0, 0.7),
             "min_collected": maybe(0.7), "co2_cap": maybe(2500, 0.15)}
            for c in chains
        ],
        Items=[
            {"item": "Pack", "weight": maybe(0.5, 0.7), "collection_rate": maybe(0.9)},
            {"item": "Cell", "weight": maybe(0.1, 0.7)}, {"item": "Mass", "weight": maybe(0.2)},
            {"item": "Store", "weight": maybe(2), "collection_rate": 0},
        ],
        Parts=[
            {"chain": c, "product": "Pack", "part": part, "share": 4 if part == "Cell" else 0.1}
            for c in chains for part in ("Cell", *cases)
        ],
        Vehicles=[
            {"vehicle": "Trunk", "cost_per_ton_km": 0.02, "co2_per_km": maybe(0.3, 0.2),
             "capacity": maybe(6, 0.5), "cost_per_trip": maybe(8) or len(cases), "speed": 50,
             "cost_per_trip_km": maybe(0.1, 0.3), "legs": "supply, transfer, haul, recovery"},
            {"vehicle": "Van", "cost_per_ton_km": 0.1, "co2_per_ton_km": 0.1, "speed": 80,
             "cost_per_ton": maybe(2)},
            *([{"vehicle": "Own", "chain": "A", "legs": "delivery"}] if maybe(True) else []),
        ],
        Sites=[
            {"site": name, "role": role, "chain": chain, "owner": owner,
             "latitude": draw.uniform(50, 51), "longitude": draw.uniform(8, 10),
             "single_source": maybe("yes", 0.3) if role == "customer" else None}
            for name, role, chain, owner in sites
        ],
        Facilities=[
            {"site": name, "capacity": draw.randint(15, 60), "unit_cost": maybe(2),
             "fixed_cost": maybe(draw.randint(9, 90), 0.7), "min_throughput": maybe(5, 0.15),
             "fee": None if chain else maybe(4, 0.7), "co2_per_ton": maybe(9)}
            for name, role, chain, _ in sites if role not in ("supplier", "customer")
        ],
        Recipes=[
            *recipe("Grade", {"used Pack": 1}, {"Good": 0.4, "Spent": 0.6}),
            *recipe("Downgrade", {"Good": 1}, {"Spent": 1}),
            *recipe("Shred", {"Spent": 1}, {"Mass": 1.5, "Residue": 0.2}),
            *recipe("Refine", {"Mass": 2, "Acid": 0.1}, {"Cell": 2, "Residue": 0.1}),
            *recipe("Bury", {"Residue": 1}),
            *recipe("Refurbish", {"Good": 1, "Cell": 1}, {"Pack": 1}),
            *recipe("Repurpose", {"Good": 2}, {"Store": 1}),
        ],
        Processing=[
            {"site": site, "recipe": name, "period": maybe(periods[-1], 0.1),
             "capacity": maybe(draw.randint(3, 12), 0.3), "unit_cost": maybe(3),
             "fee": None if site[0] == "A" else maybe(5), "co2_per_ton": maybe(6),
             "lag": maybe(1, 0.2)}
            for site, names in runs.items() for name in names
        ],
        Outlets=[
            {"site": "Shredder", "item": "Mass", "price": draw.choice([-2, 6]),
             "capacity": maybe(6)},
            {"site": "Shredder", "item": "Residue", "price": -9, "period": maybe(periods[0])},
            {"site": "Grader", "item": "Good", "price": 15, "capacity": 2},
        ],
        Offers=[
            {"site": "Mine", "part": "Cell", "price": 9, "capacity": 200, "co2_per_ton": maybe(3)},
            {"site": "Mine", "part": "Acid", "price": 2, "capacity": 20},
            {"site": "A yard", "part": "Cell", "disposal_cost": 6},
            *({"site": "Mine", "part": part, "price": 1, "capacity": 20} for part in cases),
            *({"site": "A yard", "part": part, "disposal_cost": 1} for part in cases),
        ],
        Stock=[{"plant": f"{c} works", "part": "Cell", "max_stock": 5} for c in chains],
        Demand=[
            *({"customer": f"{c} shop", "product": "Pack", "period": period,
               "demand": draw.randint(4, 16), "shortage_cost": maybe(90, 0.3),
               "prior_returns": maybe(5), "price": maybe(70), "uncollected_cost": maybe(9, 0.6)}
              for c in chains for period in periods),
            {"customer": "A shop", "product": "Store", "demand": 2, "shortage_cost": 0,
             "price": draw.choice([10, 120])},
        ],
        Groups=[{"group": "Grade", "min_open": maybe(2, 0.2), "max_open": 2}],
    )  # fmt: skip
    if not maybe(True, 0.6):
        return tables
    tables = editing.with_generated_lanes(tables)
    lanes = [row for _, row in tables.records(schema.LANES)]
    for row in lanes:
        row |= {"capacity": maybe(draw.randint(2, 9), 0.15), "cost_per_trip": maybe(12, 0.1)}
    into_works = {"origin": "Mine", "destination": "A works"}
    lanes += [
        into_works | {"vehicle": "Trunk", "capacity": maybe(3, 0.7), "hours": 3},
        {"origin": "Mine", "destination": "Shredder", "item": "Acid", "cost_per_ton": 7},
        {"origin": "A shop floor", "destination": "A shop", "vehicle": "Van", "item": "Store",
         "cost_per_ton": 0.5},
    ]  # fmt: skip
    return tables.with_rows(schema.LANES, (make_row(schema.LANES, **row) for row in lanes))
