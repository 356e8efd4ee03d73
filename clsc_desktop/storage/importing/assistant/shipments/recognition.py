"""Tells a list of shipments from lanes and from a forecast, and finds its list of articles."""

from collections.abc import Sequence

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.text.calendar import days_of, span_of
from clsc_desktop.storage.importing.assistant.blocks import Block
from clsc_desktop.storage.importing.assistant.mapping import RangeMapping, mapping_of
from clsc_desktop.storage.importing.assistant.shipments.fields import ARTICLES, EACH, SHIPMENTS
from clsc_desktop.storage.importing.assistant.shipments.headers import fields_in, has, plain
from clsc_desktop.storage.importing.finding.headers import match_heading, name_doubt
from clsc_desktop.storage.importing.values.names import plain_form
from clsc_desktop.storage.sheets.grid import MOST_ROWS

_OF_THE_PAST = r"histor\w+|actuals?|paid|spend|invoiced|bezahlt|paye|pagado"
_OF_SHIPMENTS = r"shipments|deliveries|sendungen|lieferungen|expeditions|livraisons|envios"
_OF_DEMAND = ("prior_returns", "shortage_cost", *schema.DEMAND_ENDS)


def as_shipments(block: Block) -> RangeMapping | None:
    if not block.has_header or is_history(block):
        return None
    columns = fields_in(block, SHIPMENTS)
    at = {name: column for column, name in columns.items()}
    if not (at.keys() & {"weight", "quantity"} and at.keys() & {"customer", "city", "postcode"}):
        return None
    mapping = mapping_of(block, SHIPMENTS, columns=columns)
    is_one = _are_shipments if schema.HISTORY.name in mapping.tables else _are_orders
    return mapping if is_one(block, at) else None


def as_articles(
    block: Block, shipments: Sequence[tuple[RangeMapping, Block]]
) -> RangeMapping | None:
    """A row for each article, of which the shipments name some."""
    columns = {at: name for at, name in fields_in(block, ARTICLES).items() if name != "article"}
    if not (shipments and block.has_header) or not {*EACH, "family"} & {*columns.values()}:
        return None
    if has(r"suppliers?|vendors?|plants?|sites?", plain(block.headers[block.area.left])):
        return None  # Offers, or what each plant makes.
    shipped = {
        plain_form(name)
        for mapping, its in shipments
        for at, field in mapping.columns.items()
        if field == "article"
        for name in its.column(at)
    }
    for at in (at for at in block.headers if at not in columns and shipped):
        names = [plain_form(name) for name in block.column(at, MOST_ROWS)]
        is_register = len(set(names)) * 10 > len(names) * 9
        if is_register and len(shipped.intersection(names)) * 2 >= min(len(shipped), len(names)):
            return mapping_of(block, ARTICLES, columns={at: "article", **columns})
    return None


def is_history(block: Block) -> bool:
    """The workbook's own sheet, which is summed already."""
    is_own = all(match_heading(text, schema.HISTORY.columns) for text in block.headers.values())
    return is_own and name_doubt(block.grid.name, schema.HISTORY) == 0


def _are_shipments(block: Block, at: dict[str, int]) -> bool:
    words = plain(" ".join([*block.labels, *block.headers.values()]))
    if "order" in at or has(_OF_THE_PAST, words):
        return True
    if has(r"valid|effective|gultig|forecast|demand", words):
        return False
    if ("date" in at and "freight_paid" in at) or _are_days(block, at):
        return True
    # A table of lanes has each once, and one of customers each customer.
    ends = [block.column(at[name]) for name in ("origin", "customer", "city") if name in at]
    repeats = len(set(zip(*ends, strict=False))) < min(map(len, ends), default=0)
    is_titled = has(_OF_SHIPMENTS, words) and not block.grid.results
    return (is_titled and "freight_paid" in at) or (repeats and "vehicle" not in at)


def _are_orders(block: Block, at: dict[str, int]) -> bool:
    headings = (match_heading(text, schema.DEMAND.columns) for text in block.headers.values())
    if any(heading and heading.column.name in _OF_DEMAND for heading in headings):
        return False
    return "customer" in at and ("order" in at or _are_days(block, at))


def _are_days(block: Block, at: dict[str, int]) -> bool:
    """As against the months or weeks of a forecast."""
    written = sorted(set(block.column(at["date"]))) if "date" in at else []
    days = days_of([text.split(" ")[0] if ":" in text else text for text in written])
    return len({day.day for day in days.values()}) > 1 and not span_of(written)
