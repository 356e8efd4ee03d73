"""The two lists that the assistant reads besides the workbook's tables."""

from clsc_desktop.domain.tables.columns import Column, Kind, Table

PLACE = ("city", "postcode", "state", "country", "latitude", "longitude")
ORIGIN_PLACE = tuple(f"origin_{name}" for name in PLACE[:4])
EACH = ("unit_weight", "unit_price", "unit_cost")  # Of one piece.


def _names(*names: str) -> tuple[Column, ...]:
    return tuple(Column(name, Kind.NAME, "") for name in names)


def _figures(*names: str) -> tuple[Column, ...]:
    return tuple(Column(name, Kind.NUMBER, "", default=0.0) for name in names)


SHIPMENTS = Table(
    "Shipments",
    "Lines of shipments or orders, which are summed to History, Demand and the customers.",
    (
        *_names("origin", "customer", *PLACE[:4], "date", "article"),
        *_figures("weight", "quantity", "freight_paid", "revenue", "cost_of_goods", *EACH),
        *_names("family", "vehicle", "customer_id", "payer", "order", "type", "status"),
        *_names("unit", "currency", *PLACE[4:], *ORIGIN_PLACE),
    ),
    key=("customer",),
)
ARTICLES = Table(
    "Articles",
    "What the articles of a list of shipments weigh, sell for and cost.",
    (*_names("article", "family"), *_figures(*EACH), *_names("unit")),
    key=("article",),
)
LISTS = {table.name: table for table in (SHIPMENTS, ARTICLES)}
