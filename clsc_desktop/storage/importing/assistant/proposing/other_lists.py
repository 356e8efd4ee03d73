"""Proposals for lists that are not of sites or lanes: yields, parts, items, vehicles and rates."""

from collections.abc import Iterator

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.storage.importing.assistant.blocks import Block
from clsc_desktop.storage.importing.assistant.labels import (
    ITEM_WORDS,
    RATE,
    figure_in,
    is_money,
    role_in,
    says,
)
from clsc_desktop.storage.importing.assistant.mapping import RangeMapping, mapping_of
from clsc_desktop.storage.importing.assistant.proposing.columns import guessed_columns
from clsc_desktop.storage.importing.finding import newer
from clsc_desktop.storage.importing.finding.headers import name_doubt, stem

_OWN_SHAPE = (schema.SETTINGS, schema.SITES, schema.FACILITIES, schema.DEMAND, schema.LANES)
_STEP = r"steps?|process(es)?|recipes?|operations?|stages?|treatments?|activit(y|ies)"
_OUTPUT = rf"outputs?|fractions?|streams?|yields?|produces|to|{ITEM_WORDS}"
_INPUT = "inputs?|feed|feedstock|from|takes|uses"
_VALUE = "value|price|revenue|proceeds"
_SHARE = "share|yield|fraction|ratio|split|percent(age)?|pct|quantity|qty|output|per"


def other_list_mappings(block: Block) -> Iterator[RangeMapping]:
    if not block.has_header:
        yield from _as_rates(block)
    elif own := _as_new_table(block) or _as_older_table(block):
        yield own
    else:
        # Under "Item, Value", only the rows tell parameters from prices.
        yield from [*_as_yields(block)] or [*_as_rates(block)] or _as_prices(block)


def _is_named(block: Block, table: Table, most_doubt: int) -> bool:
    doubts = (name_doubt(label, table) for label in (block.title, block.grid.name))
    return any(doubt is not None and doubt <= most_doubt for doubt in doubts)


def _as_new_table(block: Block) -> RangeMapping | None:
    """By its name, or by a column that no older table has."""
    for table in newer.NEW_TABLES:
        columns = guessed_columns(block, table)
        names, required = set(columns.values()), {c.name for c in table.columns if c.required}
        is_told = (
            "recipe" in required
            or (table is schema.ITEMS and "weight" in names and len(block.name_columns) <= 2)
            or _is_named(block, table, 1)
        )
        has_figure = any(table.column(name).is_numeric for name in names)
        is_yields = table is schema.RECIPES and "input" not in names
        if is_told and required <= names and has_figure and not is_yields:
            if len(columns) * 2 > len(block.headers):
                return mapping_of(block, table, columns=columns)
    return None


def _as_older_table(block: Block) -> RangeMapping | None:
    for table in (table for table in newer.OLDER_TABLES if table not in _OWN_SHAPE):
        columns = guessed_columns(block, table)
        is_named = _is_named(block, table, 2)
        if table is schema.PARTS and {"product", "part"} <= set(columns.values()):
            if len(block.number_columns) == 1 and not is_money(
                block.headers[block.number_columns[0]]
            ):
                columns.setdefault(block.number_columns[0], "share")
        if not {c.name for c in table.columns if c.required} <= set(columns.values()):
            continue
        is_simple = table in (schema.VEHICLES, schema.OFFERS, schema.PARTS)
        is_plain = is_simple and len(columns) == len(block.headers) > 1
        has_own_key = is_named or stem(block.headers[min(columns)]) != "name"
        fits_by_name = is_named and len(columns) * 2 > len(block.headers)
        is_demand = says("demand|orders|forecast", *block.labels, *block.headers.values())
        has_places = bool({"city", "latitude"} & {*guessed_columns(block, schema.SITES).values()})
        if (fits_by_name and not has_places) or (is_plain and has_own_key and not is_demand):
            return mapping_of(block, table, columns=columns)
    return None


def _as_yields(block: Block) -> Iterator[RangeMapping]:
    """A row for each output of a step, with its share, and perhaps its value and the input.

    Or else a matrix of shares, with the steps down its side.
    """

    def find(pattern: str, columns: list[int], *taken: int | None) -> int | None:
        return next(
            (a for a in columns if a not in taken and says(pattern, block.headers[a])), None
        )

    texts = [at for at in block.text_columns if not role_in([block.headers[at]])]
    values = [at for at in block.number_columns if is_money(block.headers[at])]
    amounts = [at for at in block.number_columns if at not in values]
    step = find(_STEP, texts)
    feed = find(_INPUT, texts, step)
    output = find(_OUTPUT, texts, step, feed)
    percent = next((at for at in amounts if "%" in block.headers[at]), None)
    share = find(_SHARE, amounts) if percent is None else percent
    is_of_yields = says("yields?|outputs?|fractions?|splits?", *block.labels)
    if (
        step == block.area.left
        and texts == [step]
        and is_of_yields
        and not values
        and share is None
    ):
        yield mapping_of(block, schema.RECIPES, matrix=("recipe", "item", "output"))
    if step is None or output is None or share is None:
        return
    if feed is not None:
        columns = {step: "recipe", feed: "item"}
        yield mapping_of(block, schema.RECIPES, columns=columns, constants={"input": "1"})
    yield mapping_of(
        block, schema.RECIPES, columns={step: "recipe", output: "item", share: "output"}
    )
    if (value := find(_VALUE, values)) is not None:
        yield mapping_of(block, schema.OUTLETS, columns={output: "item", value: "price"})


def _as_prices(block: Block) -> Iterator[RangeMapping]:
    """Items and their prices, with no seller. They are the outlets, if steps make those items."""
    texts, numbers = block.text_columns, block.number_columns
    if len(texts) == len(numbers) == 1 and says(_OUTPUT, block.headers[texts[0]]):
        if says(_VALUE, block.headers[numbers[0]]):
            yield mapping_of(block, schema.OUTLETS, columns={texts[0]: "item", numbers[0]: "price"})


def _as_rates(block: Block) -> Iterator[RangeMapping]:
    """A freight rate for each mode or flow, or a single one among other parameters."""
    for side in (block, block.turned):
        rates = [at for at in side.number_columns if figure_in([side.headers[at]]) == RATE]
        if len(rates) != 1 or any(role_in([side.headers[at]]) for at in side.text_columns):
            continue
        columns, count = {rates[0]: RATE}, len(side.column(rates[0]))
        names = [at for at in side.text_columns if len(set(side.column(at))) == count]
        if count == 1:
            constants = {"vehicle": schema.ONLY_VEHICLE}
            yield mapping_of(side, schema.VEHICLES, columns=columns, constants=constants)
            return
        if len(side.text_columns) == len(names) == 1:
            yield mapping_of(side, schema.VEHICLES, columns={names[0]: "vehicle", **columns})
            return
