"""Networks for tests: written out by hand, or generated from a seed."""

import math
import random
from functools import cache
from pathlib import Path

from clsc_desktop import api
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.tables import Tables, make_row

CASES = Path(__file__).parents[1] / "cases"
OUTSIDE = Path(__file__).parents[3] / "shared" / "outside"

PAPER_JUDGMENTS = (
    ("SC1", "Suppliers", "Centers", 1.0, 3.0, 5.0),
    ("SC1", "Logistics", "Suppliers", 3.0, 5.0, 7.0),
    ("SC1", "Logistics", "Centers", 1.0, 3.0, 5.0),
    ("SC2", "Suppliers", "Centers", 3.0, 5.0, 7.0),
    ("SC2", "Suppliers", "Logistics", 5.0, 6.0, 7.0),
    ("SC2", "Centers", "Logistics", 5.0, 7.0, 9.0),
)


@cache
def case(name):
    return api.load(CASES / f"{name}.xlsx")


def tables_of(settings=None, **sheets):
    """Tables from lists of dictionaries, by sheet name."""
    rows = {n: tuple(make_row(schema.TABLES[n], **row) for row in sheets[n]) for n in sheets}
    given = (make_row(schema.SETTINGS, setting=n, value=v) for n, v in (settings or {}).items())
    return Tables(rows).with_rows(schema.SETTINGS, given)


def line(settings=None, **changes):
    """Mine → Works → Shop: 10 t of product, half a ton of Ore in each at 4. It costs 20."""
    sheets = {
        "Chains": [{"chain": "A"}],
        "Parts": [{"chain": "A", "part": "Ore", "share": 0.5}],
        "Vehicles": [{"vehicle": "Truck"}],
        "Sites": [
            {"site": "Mine", "role": "supplier"},
            {"site": "Works", "role": "plant", "chain": "A"},
            {"site": "Shop", "role": "customer", "chain": "A"},
        ],
        "Offers": [{"site": "Mine", "part": "Ore", "price": 4, "capacity": 100}],
        "Demand": [{"customer": "Shop", "demand": 10}],
        "Lanes": [lane("Mine", "Works", 100), lane("Works", "Shop", 10)],
    }
    return changed(settings, sheets, changes)


def depots(settings=None, existing=None, shop=None, stock=None, **changes):
    """Works → North or South → Shop, for 10 t. It costs 30 through North, and 50 through South."""
    hubs = [
        {
            "site": name,
            "role": "depot",
            "group": "Hubs",
            "existing": "yes" if name == existing else None,
        }
        for name in ("North", "South")
    ]
    sheets = {
        "Sites": [
            {"site": "Works", "role": "plant"},
            *hubs,
            {"site": "Shop", "role": "customer", **(shop or {})},
        ],
        "Demand": [{"customer": "Shop", "demand": 10}],
        "Lanes": [
            priced("Works", "North", 1, distance=500),
            priced("North", "Shop", 2, distance=80),
            priced("Works", "South", 4, distance=500),
            priced("South", "Shop", 1, distance=20),
        ],
        "Depot stock": [] if stock is None else [{"depot": "North", **stock}],
    }
    return changed(settings, sheets, changes)


def two_warehouses(settings=None, room=None, **changes):
    """North and South each cost 40, and Ash and Elm want 10 t each. North alone is best, at 90."""
    sheets = {
        "Sites": [
            *({"site": name, "role": "depot", "existing": "yes"} for name in ("North", "South")),
            *({"site": name, "role": "customer"} for name in ("Ash", "Elm")),
        ],
        "Facilities": [{"site": n, "fixed_cost": 40, "capacity": room} for n in ("North", "South")],
        "Demand": [{"customer": name, "demand": 10} for name in ("Ash", "Elm")],
        "Lanes": [
            priced("North", "Ash", 1, distance=100),
            priced("North", "Elm", 4, distance=400),
            priced("South", "Ash", 5, distance=500),
            priced("South", "Elm", 2, distance=200),
        ],
    }
    return changed(settings, sheets, changes)


def changed(settings, sheets, changes):
    for name, rows in sorted(changes.items(), key=lambda change: change[0].startswith("more_")):
        if name.startswith("more_"):
            sheets[name[5:]] = sheets.get(name[5:], []) + rows
        else:
            sheets[name] = rows
    return tables_of(settings, **sheets)


def priced(origin, destination, cost_per_ton, **cells):
    return {"origin": origin, "destination": destination, "cost_per_ton": cost_per_ton, **cells}


def shipped(origin, destination, quantity, freight_paid=None, **cells):
    ends = {"origin": origin, "destination": destination}
    return {**ends, "quantity": quantity, "freight_paid": freight_paid, **cells}


def lane(origin, destination, distance=1, **cells):
    return {"origin": origin, "destination": destination, "distance": distance, **cells}


def paper_sized(seed):
    """The paper's size and stated parameters. The rest is drawn at random; there are no Goals."""
    draw = random.Random(seed)
    chains, periods = ("SC1", "SC2"), ("Q1", "Q2", "Q3")
    shares = {"Part A": 0.22, "Part B": 0.25, "Part C": 0.15, "Part D": 0.38}
    groups = [("Shared supplier", "supplier", None, 4), ("Center", "center", None, 2)]
    for chain in chains:
        sizes = {"supplier": 3, "plant": 3, "customer": 2}
        groups += [(f"{chain} {role}", role, chain, count) for role, count in sizes.items()]
    sites = [
        {"site": f"{name} {number + 1}", "role": role, "chain": chain,
         "latitude": round(draw.uniform(45.5, 52.5), 3), "longitude": round(draw.uniform(2, 20), 3)}
        for name, role, chain, count in groups
        for number in range(count)
    ]  # fmt: skip
    named = {role: [s["site"] for s in sites if s["role"] == role] for _, role, _, _ in groups}
    offers = [
        {"site": site["site"], "part": part, "period": period, "price": price,
         "capacity": draw.randint(100, 420) if site["chain"] else draw.randint(200, 820)}
        for site in sites
        if site["role"] == "supplier"
        for part in shares
        for price in [draw.randint(550, 1070)]
        for period in periods
    ]  # fmt: skip
    offers += [
        {"site": c, "part": p, "price": draw.randint(330, 520)}
        for c in named["center"]
        for p in shares
    ]
    tables = tables_of(
        {"name": f"Generated network {seed}", "carbon_price": 1, "delay_cost": 2,
         "logistics_margin": 0.3, "min_shipment": 1, "allow_surplus": "yes"},
        Periods=[{"period": period} for period in periods],
        Chains=[
            {"chain": chain, "collection_rate": 1, "safety_stock": safety,
             "recovery_rate": round(draw.uniform(0.6, 0.8), 2)}
            for chain, safety in zip(chains, (0.2, 0.18), strict=True)
        ],
        Parts=[{"chain": c, "part": p, "share": shares[p]} for c in chains for p in shares],
        Vehicles=[
            {"vehicle": "Standard", "cost_per_ton_km": 0.25, "co2_per_km": 0.4, "speed": 70},
            {"vehicle": "Hybrid", "cost_per_ton_km": 0.32, "co2_per_km": 0.1, "speed": 80},
            {"vehicle": "Electric", "cost_per_ton_km": 0.45, "co2_per_km": 0.02, "speed": 60},
        ],
        Sites=sites,
        Facilities=[
            *({"site": site, "capacity": draw.randint(2000, 2400),
               "fixed_cost": 100 * draw.randint(350, 450)} for site in named["center"]),
            *({"site": s, "fixed_cost": 100 * draw.randint(750, 1100)} for s in named["plant"]),
        ],
        Offers=offers,
        Stock=[
            {"plant": plant, "part": part, "max_use": 315, "max_stock": 315,
             "holding_cost": draw.randint(15, 45)}
            for plant in named["plant"]
            for part in shares
        ],
        Demand=[
            {"customer": customer, "period": period, "demand": draw.randint(280, 400)}
            for customer in named["customer"]
            for period in periods
        ],
    )  # fmt: skip
    tables = tables.with_rows(schema.JUDGMENTS, PAPER_JUDGMENTS)
    return tables.with_rows(schema.PRIORITIES, case("paper-1")[schema.PRIORITIES])


def small_random(seed):
    """A tiny network in which each optional rule may bind: dear trips and large least loads too."""
    draw = random.Random(seed)

    def maybe(value, chance=0.5):
        return value if draw.random() < chance else None

    chains, parts = ["A", "B"][: draw.randint(1, 2)], ["Ore", "Resin"][: draw.randint(1, 2)]
    periods = ["1", "2"][: draw.randint(1, 2)]
    sites = [("Mine", "supplier", None), ("Yard", "center", None), ("Pit", "supplier", "A")]
    sites += [(f"{c} works {n}", "plant", c) for c in chains for n in range(3 - len(chains))]
    sites += [(f"{c} shop", "customer", c) for c in chains]
    plants = [name for name, role, _ in sites if role == "plant"]
    return tables_of(
        {"carbon_price": draw.choice([0, 0.1, 3]), "delay_cost": maybe(1),
         "logistics_margin": maybe(0.3), "min_shipment": draw.choice([0, 1, 6]),
         "allow_surplus": maybe("yes"), "pool_returns": maybe("yes")},
        Periods=[{"period": period} for period in periods],
        Chains=[
            {"chain": chain, "collection_rate": draw.choice([0, 0.6, 1]),
             "recovery_rate": maybe(0.8),
             "return_lag": maybe(0), "safety_stock": maybe(0.1), "co2_cap": maybe(900, 0.25)}
            for chain in chains
        ],
        Parts=[
            {"chain": c, "part": p, "share": draw.choice([0.4, 1])} for c in chains for p in parts
        ],
        Vehicles=[
            {"vehicle": "Truck", "cost_per_ton_km": 0.05, "co2_per_km": 1, "speed": 60,
             "capacity": maybe(draw.choice([4, 9, 25]))},
            {"vehicle": "Rail", "cost_per_ton_km": 0.09, "co2_per_ton_km": 0.02, "speed": 30},
        ],
        Sites=[
            {"site": name, "role": role, "chain": chain, "latitude": draw.uniform(50, 51),
             "longitude": draw.uniform(8, 10)}
            for name, role, chain in sites
        ],
        Facilities=[
            {"site": site, "capacity": draw.randint(25, 60), "fixed_cost": draw.randint(0, 300),
             "unit_cost": maybe(2), "status": maybe(draw.choice(["open", "closed"]), 0.1)}
            for site in [*plants, "Yard"]
        ],
        Offers=[
            {"site": site, "part": part, "price": draw.randint(5, 30),
             "capacity": draw.randint(25, 70),
             "disposal_cost": maybe(3) if site == "Yard" else None}
            for site in ("Mine", "Pit", "Yard")
            for part in parts
        ],
        Stock=[
            {"plant": plant, "part": part, "max_stock": draw.randint(8, 30), "max_use": maybe(25),
             "holding_cost": draw.randint(0, 3), "opening_stock": maybe(3)}
            for plant in plants
            for part in parts
        ],
        Demand=[
            {"customer": f"{chain} shop", "period": period, "demand": draw.randint(10, 28),
             "shortage_cost": maybe(90), "prior_returns": maybe(7, 0.2)}
            for chain in chains
            for period in periods
        ],
    )  # fmt: skip


def warehouses(sites, customers, seed=1):
    """One product from plants of equal size, any of which may serve any customer."""
    draw = random.Random(seed).uniform
    places = {f"{kind}{n}": (draw(0, 1000), draw(0, 1000)) for kind, count in
              (("W", sites), ("C", customers)) for n in range(count)}  # fmt: skip
    plants, shops = list(places)[:sites], list(places)[sites:]
    return tables_of(
        Sites=[{"site": n, "role": "plant" if n[0] == "W" else "customer"} for n in places],
        Facilities=[
            {"site": n, "capacity": 8 * customers, "fixed_cost": round(draw(500, 900) * customers)}
            for n in plants
        ],
        Demand=[{"customer": n, "demand": round(draw(1, 100))} for n in shops],
        Lanes=[
            {
                "origin": a,
                "destination": b,
                "cost_per_ton": round(math.dist(places[a], places[b]), 2),
            }
            for a in plants
            for b in shops
        ],
    )
