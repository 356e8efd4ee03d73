"""Other people's problems with published answers. They are not part of the project."""

import pytest

from clsc_desktop import api
from tests.support.networks import OUTSIDE, tables_of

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
