"""Tiny random networks in which every column of format 2 may bind."""

import random

from clsc_desktop.domain.tables import editing, schema
from clsc_desktop.domain.tables.tables import make_row
from tests.support.networks import tables_of


def layered_random(seed):
    draw = random.Random(seed)

    def maybe(value, chance=0.4):
        return value if draw.random() < chance else None

    chains, periods = ["A", "B"][: draw.randint(1, 2)], ["1", "2", "3"][: draw.randint(1, 3)]
    products = {"A": ["Washer", "Dryer"][: draw.randint(1, 2)], "B": ["Washer"]}
    sites = [
        ("Mine", "supplier", None, None), ("Hub 1", "depot", None, "H"),
        ("Hub 2", "depot", None, "H"), ("A depot", "depot", "A", None),
        ("Bin", "collector", maybe("A"), None), ("Yard", "center", None, None),
        ("A yard", "center", "A", None), ("A annex", "plant", "A", None),
        *((f"{c} works", "plant", c, None) for c in chains),
        *((f"{c} shop {n}", "customer", c, None) for c in chains for n in range(3 - len(chains))),
    ]  # fmt: skip
    facilities = [s for s in sites if s[1] not in ("supplier", "customer")]
    orders = [(s[0], product) for s in sites if s[1] == "customer" for product in products[s[2]]]

    def site(name, role, chain, owner):
        row = {"site": name, "role": role, "chain": chain, "owner": owner,
               "latitude": draw.uniform(50, 51), "longitude": draw.uniform(8, 10)}  # fmt: skip
        if role == "customer":
            return row | {"single_source": maybe("yes"), "max_distance": maybe(130, 0.2)}
        group = "G" if name == "Hub 1" else maybe("G")
        is_facility = role != "supplier"
        return row | {"existing": maybe("yes") if is_facility else None, "group": group}

    tables = tables_of(
        {"carbon_price": draw.choice([0, 0.1]), "logistics_margin": maybe(0.3),
         "min_shipment": maybe(2, 0.15), "allow_surplus": maybe("yes", 0.25),
         "pool_returns": maybe("yes"), "same_sites": maybe("yes"),
         "single_source": maybe("yes", 0.25), "max_distance": maybe(150, 0.2)},
        Periods=[{"period": period} for period in periods],
        Chains=[
            {"chain": c, "collection_rate": draw.choice([0, 0.5]), "return_lag": maybe(0),
             "co2_cap": maybe(2500, 0.15)}
            for c in chains
        ],
        Parts=[
            {"chain": c, "product": p, "part": "Ore", "share": 0.6}
            for c in chains for p in products[c]
        ],
        Vehicles=[
            {"vehicle": "Trunk", "cost_per_ton_km": 0.02, "co2_per_km": maybe(1, 0.2),
             "capacity": maybe(25, 0.2), "legs": "supply, transfer, haul, recovery"},
            {"vehicle": "Van", "cost_per_ton_km": 0.3, "co2_per_ton_km": 0.1,
             "legs": maybe("delivery, return", 0.8)},
        ],
        Sites=[site(*one) for one in sites],
        Facilities=[
            {"site": name, "capacity": draw.randint(30, 70),
             "fixed_cost": maybe(draw.randint(9, 150), 0.7),
             "unit_cost": maybe(2), "min_throughput": maybe(12, 0.2), "opening_cost": maybe(60),
             "closing_cost": maybe(40), "fee": None if chain else maybe(4, 0.7)}
            for name, _, chain, _ in facilities
        ] + [
            {"site": draw.choice(facilities)[0], "period": draw.choice(periods),
             "status": maybe(draw.choice(["open", "closed"]))}
        ],
        Offers=[
            {"site": "Mine", "part": "Ore", "price": 9, "capacity": 80, "unit_cost": maybe(6)},
            *({"site": name, "part": "Ore", "price": 7, "unit_cost": maybe(1),
               "disposal_cost": draw.choice([3, -8])} for name in ("Yard", "A yard")),
        ],
        Stock=[
            {"plant": name, "part": "Ore", "min_stock": maybe(1), "max_stock": 5}
            for name, role, _, _ in sites if role == "plant"
        ],
        Demand=[
            {"customer": customer, "product": product, "period": period,
             "demand": draw.randint(0, 22), "shortage_cost": maybe(90, 0.3)}
            for customer, product in orders for period in periods
        ],
        Groups=[
            {"group": "depot", "min_open": maybe(1), "max_open": maybe(draw.randint(1, 2))},
            {"group": "G", "period": draw.choice(periods), "max_open": maybe(2)},
        ],
        Production=[
            {"plant": "A annex", "product": "Washer", "period": maybe(periods[-1]),
             "capacity": maybe(9), "unit_cost": maybe(3)}
        ][: draw.randint(0, 1)],
        **{"Depot stock": [
            {"depot": depot, "chain": "A", "product": "Washer", "min_stock": maybe(3),
             "max_stock": draw.randint(5, 30), "holding_cost": maybe(1), "opening_stock": maybe(8)}
            for depot in ("Hub 1", "A depot") if maybe(True, 0.7)
        ]},
    )  # fmt: skip
    if maybe(True):
        between = (("Hub 1", "Hub 2"), ("Hub 2", "Hub 1"), ("Hub 2", "A depot"))
        tables = editing.with_generated_lanes(tables)
        rows = (make_row(schema.LANES, origin=a, destination=b) for a, b in between)
        tables = tables.with_rows(schema.LANES, [*tables[schema.LANES], *rows])
    return tables
