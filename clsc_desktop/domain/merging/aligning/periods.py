"""Brings the files to the same periods."""

import math
from collections.abc import Sequence
from functools import partial

from clsc_desktop.domain.merging.companies import Member
from clsc_desktop.domain.merging.dialogue import Dialogue
from clsc_desktop.domain.merging.rows import renamed, rows_of, scaled, with_each, with_records
from clsc_desktop.domain.network.resolve import overridden, resolve
from clsc_desktop.domain.questions import Option, Question
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.domain.tables.tables import Record, Tables
from clsc_desktop.domain.text.calendar import time_orders
from clsc_desktop.domain.text.parsing import name_form
from clsc_desktop.domain.text.wording import listed

NAME, POSITION, REPEAT, SPREAD = "name", "position", "repeat", "spread"
# The figures that grow with the length of a period.
_PER_PERIOD = (
    "demand", *schema.DEMAND_ENDS, "prior_returns", "capacity", "min_throughput", "max_use",
    "fixed_cost", "holding_cost",
)  # fmt: skip
_DATED = [t for t in schema.TABLES.values() if t.overrides == "period"]


def align_periods(members: Sequence[Member], dialogue: Dialogue) -> None:
    model = max(members, key=lambda member: len(member.tables[schema.PERIODS]))
    models = periods = roster.periods_in(model.tables)
    spelt = {name_form(name): name for name in models}
    ways = {}
    for member in members:
        own = roster.periods_in(member.tables)
        respelt = [spelt.get(name_form(name), name) for name in own]
        is_unnamed = len(models) == 1 and [schema.ONLY_PERIOD] in (own, models)
        is_clear = respelt == models or is_unnamed
        ways[member] = way = POSITION if is_clear else _ask(member, model, dialogue)
        names = respelt if way == NAME else models
        member.tables = renamed(member.tables, "period", dict(zip(own, names, strict=False)))
        member.tables = member.tables.with_rows(schema.PERIODS, ((n,) for n in names[: len(own)]))
        periods = _united(periods, names)
    for member, way in ways.items():
        if way in (REPEAT, SPREAD):
            member.tables = _for_each_period(member.tables, periods, way)
        elif lacking := [n for n in periods if n not in roster.periods_in(member.tables)]:
            member.tables = _with_demand_dated(member.tables)
            dialogue.assumed.append(
                f"{member.title} has no demand in {listed(lacking)}, but its costs and limits "
                "that name no period hold there too. Add any demand in Demand."
            )
        is_implied = periods == [schema.ONLY_PERIOD]
        member.tables = member.tables.with_rows(
            schema.PERIODS, [] if is_implied else [(n,) for n in periods]
        )


def _ask(member: Member, model: Member, dialogue: Dialogue) -> str:
    own, models = roster.periods_in(member.tables), roster.periods_in(model.tables)
    has_common = not set(map(name_form, own)).isdisjoint(map(name_form, models))
    options = [
        Option(POSITION, f"By position: its {own[0]} is {models[0]}"),
        Option(NAME, "By name: the network has the periods of both"),
    ][:: -1 if has_common else 1]
    if len(own) == 1 < len(models):
        stretched = [
            Option(REPEAT, "Its figures hold in each period"),
            Option(SPREAD, "Its figures are spread evenly over the periods"),
        ][:: -1 if _is_a_total(member.tables, model.tables) else 1]
        by_name = [option for option in options if option.value == NAME]
        options = stretched + (by_name if member.tables[schema.PERIODS] else [])
    has = listed(own, most=4) if member.tables[schema.PERIODS] else "one period"
    text = (
        f"{member.title} plans for {has}, and {model.title} for {listed(models, most=4)}. "
        "How do they match?"
    )
    edit = "Give both files the same periods."
    return dialogue.ask(Question(f"periods:{member.name}", text, tuple(options), edit, "Periods"))


def _is_a_total(single: Tables, several: Tables) -> bool:
    """Whether its volume is nearer to the other's in all periods than to that in one."""
    one, total = (
        sum(row.demand + row.prior_returns for row in resolve(tables).demands.values())
        for tables in (single, several)
    )
    return one > total / math.sqrt(len(roster.periods_in(several)))


def _united(periods: list[str], more: list[str]) -> list[str]:
    """Each list keeps its order."""
    if set(periods).isdisjoint(more):
        swapped = [*more, *periods]
        return swapped if time_orders([*periods, *more]) == [swapped] else [*periods, *more]
    united = list(periods)
    for at, name in enumerate(more):
        if name not in united:
            following = (united.index(later) for later in more[at:] if later in united)
            united.insert(next(following, len(united)), name)
    return united


def _for_each_period(tables: Tables, periods: Sequence[str], way: str) -> Tables:
    count = len(periods)
    shares = dict.fromkeys(("quantity", "freight_paid", "trips"), 1 if way == REPEAT else 1 / count)
    past = (row | scaled(row, shares) for row in rows_of(tables, schema.HISTORY))
    tables = with_records(
        tables, schema.HISTORY, (r | {"period": t} for r in past for t in periods)
    )
    for table in _DATED:
        tables = with_records(tables, table, _undated(tables, table))
    if way == REPEAT:  # The cap is for all periods together.
        return with_each(tables, schema.CHAINS, partial(scaled, factors={"co2_cap": count}))
    for table in (*_DATED, schema.LANES):
        tables = with_each(
            tables, table, partial(scaled, factors=dict.fromkeys(_PER_PERIOD, 1 / count))
        )
    lag = schema.CHAINS.defaults["return_lag"]
    return with_each(
        tables, schema.CHAINS, lambda r: {"return_lag": r.get("return_lag", lag) * count}
    )


def _undated(tables: Tables, table: Table) -> list[Record]:
    """With a single period, its rows and those without one say the same thing."""
    rows: dict[tuple[object, ...], Record] = {}
    for row in sorted(rows_of(tables, table), key=lambda row: "period" in row):
        key = tuple(row.get(name) for name in table.key[:-1])
        rows[key] = overridden(rows.get(key, {}), row) | {"period": None}
    return list(rows.values())


def _with_demand_dated(tables: Tables) -> Tables:
    """So that none is invented for the periods of another file."""
    rows: dict[tuple[object, ...], Record] = {}
    for row in sorted(rows_of(tables, schema.DEMAND), key=lambda row: "period" in row):
        for period in [row["period"]] if "period" in row else roster.periods_in(tables):
            key = (row["customer"], row["product"], period)
            rows[key] = overridden(rows.get(key, {}), row) | {"period": period}
    return with_records(tables, schema.DEMAND, rows.values())
