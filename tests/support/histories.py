"""Networks with a History."""

import random

from tests.support.networks import lane, shipped, tables_of

# For `two_warehouses`: mostly from the wrong one.
CROSSED = [
    shipped("South", "Ash", 10, 55),
    shipped("South", "Elm", 4, 9),
    shipped("North", "Elm", 6, 30),
]


def with_known_rates(seed, rates, noise=0.0):
    draw = random.Random(seed)
    rows = [
        (f"Shop {n}", draw.choice(list(rates)), draw.uniform(1, 30), draw.uniform(20, 700))
        for n in range(30)
    ]
    history = [
        shipped(
            "Hub",
            shop,
            tons,
            tons * (rates[by][0] + rates[by][1] * km) * draw.uniform(1 - noise, 1 + noise),
            vehicle=by,
        )
        for shop, by, tons, km in rows
    ]
    history[0]["freight_paid"] *= 9  # Its lane has a quote, and so tells nothing about the rates.
    return tables_of(
        Vehicles=[{"vehicle": name, "cost_per_ton_km": 1} for name in rates],
        Sites=[
            {"site": "Hub", "role": "depot"},
            *({"site": r[0], "role": "customer"} for r in rows),
        ],
        Demand=[{"customer": shop, "demand": tons} for shop, _, tons, _ in rows],
        Lanes=[
            lane("Hub", shop, km, cost_per_ton=None if n else history[0]["freight_paid"] / tons)
            for n, (shop, _, tons, km) in enumerate(rows)
        ],
        History=history,
    )
