"""Rebuilds resources/examples/shipments.xlsx: an invented wholesaler's year of deliveries.

The towns and postcodes are real. The firms and all figures are drawn from a fixed seed, so that:

- the warehouse in Rostock lies far from most of its customers;
- about one customer in seven is served from another warehouse than its nearest;
- the freight that was paid follows `TRUE_RATES`, and not the rate sheet;
- a few distant customers buy so much of the cheap, heavy articles that they lose money.
"""

import datetime as dt
import random
from itertools import product

import openpyxl

from clsc_desktop.domain.network.geography import air_km
from clsc_desktop.storage import postcodes
from clsc_desktop.storage.bundled import EXAMPLES

TRUE_RATES = {"cost_per_ton": 14.0, "cost_per_ton_km": 0.19}
LISTED_RATE, ROAD_FACTOR = 0.15, 1.25
WAREHOUSES = {  # Postcode, rent, handling and capacity.
    "Rostock": ("18146", 95_000, 16, 3000),
    "Dortmund": ("44147", 130_000, 19, 4500),
    "Nürnberg": ("90451", 120_000, 18, 4500),
}
TOWNS = (
    "01067 Dresden, 04109 Leipzig, 06108 Halle, 07743 Jena, 09111 Chemnitz, 10115 Berlin, "
    "14467 Potsdam, 03046 Cottbus, 19053 Schwerin, 20095 Hamburg, 23552 Lübeck, 24103 Kiel, "
    "24937 Flensburg, 26122 Oldenburg, 28195 Bremen, 29221 Celle, 30159 Hannover, "
    "33602 Bielefeld, 34117 Kassel, 35390 Gießen, 36037 Fulda, 37073 Göttingen, "
    "38100 Braunschweig, 39104 Magdeburg, 40213 Düsseldorf, 45127 Essen, 48143 Münster, "
    "49074 Osnabrück, 50667 Köln, 52062 Aachen, 54290 Trier, 55116 Mainz, 56068 Koblenz, "
    "60311 Frankfurt am Main, 66111 Saarbrücken, 67433 Neustadt, 68159 Mannheim, "
    "70173 Stuttgart, 72250 Freudenstadt, 74072 Heilbronn, 76133 Karlsruhe, 78462 Konstanz, "
    "79098 Freiburg, 79822 Titisee-Neustadt, 80331 München, 83022 Rosenheim, 86150 Augsburg, "
    "87561 Oberstdorf, 88212 Ravensburg, 89073 Ulm, 93047 Regensburg, 94032 Passau, "
    "96047 Bamberg, 97070 Würzburg, 99084 Erfurt"
)
LOSING = ("Konstanz", "Titisee-Neustadt", "Saarbrücken", "Oberstdorf")
FAMILIES = {  # The articles, and the range of their weights in kg, prices per kg and margins.
    "Soil": (("Potting soil", "Bark mulch", "Compost"), (18, 30), (0.32, 0.42), (0.2, 0.26)),
    "Stone": (("Paving slab", "Gravel", "Edging stone"), (20, 40), (0.3, 0.45), (0.2, 0.28)),
    "Fertiliser": (("Lawn feed", "Rose feed", "Lime"), (10, 25), (0.9, 1.5), (0.22, 0.3)),
    "Pots": (("Clay pot", "Planter", "Trough"), (4, 15), (1.4, 2.4), (0.24, 0.32)),
}
FIRMS = (
    *(f"{a}{b}" for a, b in product(("Birken", "Erlen", "Hasel", "Farn", "Moos", "Klee"),
                                    ("grund", "werder", "leite", "anger"))),
)  # fmt: skip
TRADES = ("Gartenmarkt", "Pflanzenhof", "Gartenbau", "Baustoffe")
HEADERS = (
    "Delivery date", "Delivery no.", "Ship-from", "Customer", "Postcode", "Town", "Country",
    "Article", "Quantity", "Weight kg", "Freight paid EUR",
)  # fmt: skip


def articles_of(draw):
    articles = []
    for family, (names, weights, prices, margins) in FAMILIES.items():
        for name, size in product(names, ("S", "L")):
            weight = round(draw.uniform(*weights), 1)
            price = round(weight * draw.uniform(*prices), 2)
            cost = round(price * (1 - draw.uniform(*margins)), 2)
            articles.append(
                (f"A{1010 + 10 * len(articles)}", f"{name} {size}", family, weight, price, cost)
            )
    return articles


def customers_of(draw, count):
    """Each with its warehouse, the road km from there, and whether it buys the cheap articles."""
    towns = [town.split(" ", 1) for town in TOWNS.split(", ")]
    names = [f"{firm} {trade}" for firm, trade in product(FIRMS, TRADES)]
    draw.shuffle(names)
    for number in range(count):
        code, town = towns[number] if number < len(towns) else draw.choice(towns)
        here = postcodes.located(code, "DE").position
        km = {
            name: ROAD_FACTOR * air_km(here, postcodes.located(own[0], "DE").position)
            for name, own in WAREHOUSES.items()
        }
        is_losing = number < len(towns) and town in LOSING
        source = sorted(km, key=km.get)[is_losing or draw.random() < 0.12]
        name = names[number % len(names)] + f" {number // len(names) + 1}" * (number >= len(names))
        yield name, code, town, source, km[source], is_losing


def sheets(lines=2000, customers=80, seed=2025):
    draw = random.Random(seed)
    articles, buyers = articles_of(draw), list(customers_of(draw, customers))
    sizes = [draw.lognormvariate(0, 0.6) for _ in buyers]
    heavy = [article for article in articles if article[2] in ("Soil", "Stone")]
    days = [
        day for n in range(1, 364) if (day := dt.date(2025, 1, 1) + dt.timedelta(n)).weekday() < 5
    ]
    season = [2 if 3 <= day.month <= 6 else 1 for day in days]
    orders = zip(
        draw.choices(days, season, k=lines), draw.choices(buyers, sizes, k=lines), strict=True
    )
    rows = []
    for number, (day, (name, code, town, source, km, is_losing)) in enumerate(orders):
        rate = TRUE_RATES["cost_per_ton"] + TRUE_RATES["cost_per_ton_km"] * km
        for article in draw.sample(heavy if is_losing else articles, draw.randint(1, 3)):
            count = max(round(draw.uniform(800, 6500) / article[3]), 1)
            weight = round(count * article[3], 1)
            freight = round(weight / 1000 * rate * draw.uniform(0.92, 1.08), 2)
            if draw.random() < 0.004:  # A credit note.
                count, weight, freight = -(count // 4), round(-(count // 4) * article[3], 1), 0
            ends = f"DC {source}", name, code, town, "DE"
            rows.append((day, 80_000_000 + number, *ends, article[0], count, weight, freight))
        if len(rows) >= lines:
            break
    rows = sorted(rows[:lines], key=lambda row: row[:2])
    total = ("Total", *[None] * 8, *(round(sum(row[at] for row in rows), 2) for at in (9, 10)))
    title = ("Grünwerder Gartenbedarf GmbH (invented): deliveries in 2025",)
    return {
        "Deliveries 2025": [title, (), HEADERS, *rows, total],
        "Warehouses": [
            ("Warehouse", "Postcode", "Town", "Country", "Rent EUR/year", "Handling EUR/t",
             "Capacity t/year"),
            *((f"DC {town}", own[0], town, "DE", *own[1:]) for town, own in WAREHOUSES.items()),
        ],
        "Articles": [
            ("Article", "Description", "Product group", "Unit weight kg", "Sales price EUR",
             "Standard cost EUR"),
            *articles,
        ],
        "Freight rates": [("Mode", "Rate EUR per tonne-km"), ("Road", LISTED_RATE)],
    }  # fmt: skip


def write(content, path):
    book = openpyxl.Workbook(write_only=True)
    for name, rows in content.items():
        sheet = book.create_sheet(name)
        for letter in "ABCDEFGHIJK":
            sheet.column_dimensions[letter].width = 26 if letter == "D" else 17
        for row in rows:
            sheet.append(row)
    book.save(path)


if __name__ == "__main__":
    write(sheets(), EXAMPLES / "shipments.xlsx")
