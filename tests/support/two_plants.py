"""Two plants and three customers, whose cheapest plan costs 1,400, in several forms."""

from tests.support.networks import changed

COSTS = {"North": (4, 6, 9), "South": (8, 5, 3)}
DEMAND = {"Alba": 40, "Brix": 50, "Cork": 30}
POSITIONS = {
    "North": (41.88, -87.63), "South": (32.78, -96.8), "Alba": (44.98, -93.27),
    "Brix": (39.1, -94.58), "Cork": (29.76, -95.37),
}  # fmt: skip
NORTH = {"site": "North", "capacity": 100, "fixed_cost": 500}
SOUTH = {"site": "South", "capacity": 100, "fixed_cost": 400}
TRUCK = {"vehicle": "Truck", "cost_per_ton_km": 0.01}


def lanes(column="cost_per_ton", factor=1, **last):
    """`last` replaces the figures of the lane from South to Cork."""
    rows = [
        {"origin": plant, "destination": customer, column: cost * factor}
        for plant, costs in COSTS.items()
        for customer, cost in zip(DEMAND, costs, strict=True)
    ]
    return [*rows[:-1], {"origin": "South", "destination": "Cork", **last}] if last else rows


def sites(**positions):
    return [
        {"site": name, "role": "plant" if name in COSTS else "customer"}
        | dict(zip(("latitude", "longitude"), positions.get(name, ()), strict=False))
        for name in (*COSTS, *DEMAND)
    ]


def two_plants(settings=None, **changes):
    sheets = {
        "Sites": sites(),
        "Facilities": [NORTH, SOUTH],
        "Demand": [{"customer": name, "demand": tons} for name, tons in DEMAND.items()],
        "Lanes": lanes(),
    }
    return changed(settings, sheets, changes)


def by_distance(*vehicles, **changes):
    return two_plants(**{"Vehicles": [TRUCK, *vehicles], "Lanes": lanes("distance", 100)} | changes)


def on_the_map(moved=None, **changes):
    positions = POSITIONS | (moved or {})
    return two_plants(**{"Sites": sites(**positions), "Vehicles": [TRUCK], "Lanes": []} | changes)
