"""Customers with positions and demand, and nothing else."""

import json
import random

from clsc_desktop import api
from tests.support.networks import OUTSIDE, changed

WEBER = OUTSIDE / "weber"
KM_PER_DEGREE = 111.19493


def site(name, role, north=None, east=None, **cells):
    return {"site": name, "role": role, "latitude": north, "longitude": east, **cells}


def market(customers, settings=None, **changes):
    """Each customer's name, with its latitude, longitude and demand."""
    sheets = {
        "Sites": [site(name, "customer", *row[:2]) for name, row in customers.items()],
        "Demand": [{"customer": name, "demand": row[2]} for name, row in customers.items()],
    }
    return changed({"road_factor": 1} | (settings or {}), sheets, changes)


def scattered(count, seed=1, **changes):
    """Over Germany and its neighbours."""
    draw = random.Random(seed)
    rows = (
        (draw.uniform(47, 54), draw.uniform(5, 15), round(draw.lognormvariate(3, 1), 1))
        for _ in range(count)
    )
    return market({f"C{number}": row for number, row in enumerate(rows)}, **changes)


def weber():
    """TSPLIB's p654, and the best known sums of km by number of depots."""
    published = json.loads((WEBER / "published.json").read_text())
    return api.load(WEBER / "p654.xlsx"), {int(count): km for count, km in published.items()}
