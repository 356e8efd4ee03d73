"""Other people's problems with published answers. They are not part of the project."""

import json

import pytest

from clsc_desktop import api
from clsc_desktop.storage.sheets import read_grids
from tests.support.networks import OUTSIDE, tables_of
from tests.support.samples import sample

pytestmark = pytest.mark.skipif(not OUTSIDE.is_dir(), reason="the outside files are absent")
EXACT = api.Options("cheapest", gap=0.0, time_limit=600)


def published(name):
    lines = (OUTSIDE / "orlib" / "capopt.txt").read_text().splitlines()[1:]
    return next(float(line.split()[1]) for line in lines if line.split()[:1] == [name])


def warehouse_problem(path):
    numbers = iter(map(float, path.read_text().split()))
    plants, customers = ([f"{kind}{n}" for n in range(int(next(numbers)))] for kind in "WC")
    facilities = [
        {"site": p, "capacity": next(numbers), "fixed_cost": next(numbers)} for p in plants
    ]
    demand, lanes = [], [{"origin": "Source", "destination": p, "cost_per_ton": 0} for p in plants]
    for customer in customers:
        demand.append({"customer": customer, "demand": (tons := next(numbers))})
        lanes += [
            {"origin": p, "destination": customer, "cost_per_ton": next(numbers) / tons}
            for p in plants
        ]
    roles = (
        {"Source": "supplier"}
        | dict.fromkeys(plants, "plant")
        | dict.fromkeys(customers, "customer")
    )
    return tables_of(
        Chains=[{"chain": "Firm"}],
        Parts=[{"chain": "Firm", "part": "Goods", "share": 1}],
        Vehicles=[{"vehicle": "Truck"}],
        Sites=[{"site": site, "role": role, "chain": "Firm"} for site, role in roles.items()],
        Facilities=facilities,
        Offers=[{"site": "Source", "part": "Goods"}],
        Demand=demand,
        Lanes=lanes,
    )


@pytest.mark.parametrize(
    "path", sorted(OUTSIDE.glob("orlib/cap[0-9]*")), ids=lambda path: path.name
)
def test_or_library(path):
    result = api.solve(api.load(path) if path.suffix == ".xlsx" else warehouse_problem(path), EXACT)
    assert (result.status, result.score) == (
        "optimal",
        pytest.approx(published(path.stem), abs=0.01),
    )


def test_plant_location():
    result = api.solve(api.load(OUTSIDE / "plant_location" / "converted.xlsx"), EXACT)
    assert (result.status, result.score) == ("optimal", pytest.approx(92_981_000, abs=0.5))


@pytest.mark.skipif(not (OUTSIDE / "depots").exists(), reason="other people's data is absent")
@pytest.mark.parametrize(
    "name",
    ["depots/williams-1", "depots/williams-2", "depots/stock", "depots/azerbaijan-4",
     "depots/azerbaijan-7", "holmberg/p1", "holmberg/p4", "holmberg/p13", "holmberg/p41"],
)  # fmt: skip
def test_depots_and_single_sourcing(name):
    path = OUTSIDE / f"{name}.xlsx"
    published = json.loads(path.with_name("published.json").read_text())[path.stem]
    result = api.solve(api.load(path), api.Options("cheapest", gap=1e-6, time_limit=600))
    assert (result.status, result.score) == ("optimal", pytest.approx(published))


FOUR_ECHELON = OUTSIDE / "four_echelon" / "Case Study.xlsx"


@pytest.mark.skipif(not FOUR_ECHELON.exists(), reason="other people's data is absent")
def test_four_echelons():
    """Its first scenario: plants, cross-docks, distribution centers and retailers."""
    sheets = {grid.name: grid for grid in read_grids(FOUR_ECHELON)}
    data, matrices = sheets["Scenario 1"], sheets["Distances Matrix"]
    rows = {
        "plant": range(7, 9),
        "depot": [*range(12, 15), *range(18, 22)],
        "customer": range(25, 37),
    }
    tables = tables_of(
        Sites=[{"site": data.get(r, 0), "role": role} for role in rows for r in rows[role]],
        Facilities=[
            {"site": data.get(r, 0), "unit_cost": data.get(r, 1), "capacity": data.get(r, 4)}
            for r in (*rows["plant"], *rows["depot"])
        ],
        Demand=[{"customer": data.get(r, 0), "demand": data.get(r, 1)} for r in rows["customer"]],
        Vehicles=[{"vehicle": "Air", "cost_per_ton_km": data.get(3, 1)}],
        Lanes=[
            {"origin": matrices.get(r, 0), "destination": matrices.get(top, at), "distance": km}
            for top, height in ((0, 2), (4, 3), (9, 4))
            for r in range(top + 1, top + 1 + height)
            for at, km in matrices.rows[r].items()
            if at
        ],
    )
    assert api.solve(tables, api.Options("cheapest")).score == pytest.approx(
        72_215_658.04, abs=0.01
    )


def _listed(*folders):
    listings = (OUTSIDE / folder / "published.json" for folder in folders)
    return [
        sample(
            listing.with_name(f"{name}.xlsx"), cost, name=name, is_usual=name != "remanufacturing"
        )
        for listing in listings
        if listing.exists()
        for name, cost in json.loads(listing.read_text()).items()
    ]


@pytest.mark.parametrize(("path", "cost"), _listed("processing", "freight"))
def test_processing_steps_and_freight(path, cost):
    result = api.solve(api.load(path), api.Options("cheapest", gap=1e-7, time_limit=600))
    assert (result.status, result.score) == ("optimal", pytest.approx(cost, rel=3e-7))
