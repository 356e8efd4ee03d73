"""The things that a what-if or a sweep can move, and how each changes the tables or options."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TypeAlias

from clsc_desktop.domain import roster, schema
from clsc_desktop.domain.columns import UNLIMITED, Table
from clsc_desktop.domain.network import Network
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.roles import SUPPLIER
from clsc_desktop.domain.tables import Row, Tables, make_row
from clsc_desktop.domain.wording import did_you_mean, listed

Positions: TypeAlias = Mapping[str, float]  # By lever name.
# What the satisfaction scale does when a lever changes the tables.
SCALES = FOLLOW, FIXED, RECOMPUTE = ("follow", "fixed", "recompute")


@dataclass(frozen=True)
class Situation:
    """All that a solve depends on. `options.weights` is filled in."""

    tables: Tables
    options: Options


@dataclass(frozen=True)
class Lever:
    """`low` and `high` are a slider's ends. Any value from 0 to `most` can be asked for."""

    name: str
    label: str
    group: str
    start: float
    low: float
    high: float
    move: Callable[[Situation, float], Situation]
    unit: str = ""  # "×" for a factor.
    most: float = UNLIMITED
    can_be_lifted: bool = False  # A limit, which the value UNLIMITED takes away.

    @property
    def changes_tables(self) -> bool:
        return self.group != PREFERENCES or self.name == "max_premium"


PREFERENCES, MARKET, RETURNS, SITES, OTHER = (
    "The compromise", "Demand and prices", "Returns", "Sites", "Other settings",
)  # fmt: skip
PREMIUM_LABEL = "Limit on a chain's extra cost"


def levers_of(network: Network, situation: Situation) -> dict[str, Lever]:
    levers = [
        *_preferences(situation.options),
        *_premium(network, situation.options),
        *_market(network),
        *_settings(network, situation.tables),
        _factor("collection_rate", "Collection rate", RETURNS, _rate("collection_rate")),
        _factor("recovery_rate", "Recovery rate", RETURNS, _rate("recovery_rate")),
        *(
            Lever(f"open:{site}", site, SITES, -1.0, 0.0, 1.0, _status(site), most=1.0)
            for site in dict.fromkeys(site for site, _ in network.facilities)
        ),
    ]
    return {lever.name: lever for lever in levers}


def moved(network: Network, situation: Situation, positions: Positions) -> Situation:
    levers = levers_of(network, situation)
    for name, value in positions.items():
        if name not in levers:
            known = dict.fromkeys(n.split(":")[0] + ":NAME" * (":" in n) for n in levers)
            remedy = did_you_mean(name, levers, f"Choose {listed(known, 'or', most=20)}.")
            message = f'"{name}" cannot be varied with this network and method.'
            raise InputError.single("bad_option", message, remedy)
        lever = levers[name]
        if not 0 <= value <= lever.most or (value == UNLIMITED and not lever.can_be_lifted):
            span = "of 0 or more" if lever.most == UNLIMITED else f"from 0 to {lever.most:g}"
            raise InputError.single("bad_option", f"{name} is {value:g}.", f"Give a number {span}.")
        if value != lever.start:
            situation = lever.move(situation, value)
    return _for_its_partners(situation) if "logistics_margin" in positions else situation


def _for_its_partners(situation: Situation) -> Situation:
    """A margin makes partners of the carriers, and a margin of 0 ends that."""
    options, partners = situation.options, roster.followers_in(situation.tables)
    weights = {name: w for name, w in (options.weights or {}).items() if name in partners}
    are_usable = len(weights) == len(partners) and any(weights.values())
    floors = {name: floor for name, floor in options.floors.items() if name in partners}
    options = replace(options, weights=weights if are_usable else None, floors=floors)
    return replace(situation, options=options)


def reweighted(weights: Mapping[str, float], follower: str, weight: float) -> dict[str, float]:
    """One weight set, and the others scaled in proportion to fill the rest."""
    others = {name: old for name, old in weights.items() if name != follower}
    if not others:
        return {follower: 1.0}
    total = sum(others.values())
    shares = {name: old / total if total else 1 / len(others) for name, old in others.items()}
    return {name: weight if name == follower else shares[name] * (1 - weight) for name in weights}


Change: TypeAlias = Callable[[Tables, float], Tables]


def _preferences(options: Options) -> list[Lever]:
    def lever(
        name: str, label: str, start: float, to: Callable[[Options, float], Options]
    ) -> Lever:
        def move(situation: Situation, value: float) -> Situation:
            return replace(situation, options=to(situation.options, value))

        return Lever(name, label, PREFERENCES, start, 0.0, 1.0, move, most=1.0)

    def weight(name: str) -> Callable[[Options, float], Options]:
        return lambda old, value: replace(old, weights=reweighted(old.weights or {}, name, value))

    levers = []
    if options.uses("delta"):
        label = "Least satisfaction for the chains (δ)"
        levers.append(lever("delta", label, options.delta, lambda o, v: replace(o, delta=v)))
    if options.uses("gamma"):
        label, gamma = "Emphasis on the lowest (γ)", options.effective_gamma
        levers.append(lever("gamma", label, gamma, lambda o, v: replace(o, gamma=v)))
    if options.uses("weights"):
        weights = (options.weights or {}).items()
        levers += [lever(f"weight:{n}", f"Weight of {n}", w, weight(n)) for n, w in weights]
    return levers


def _premium(network: Network, options: Options) -> list[Lever]:
    def change(tables: Tables, value: float) -> Tables:
        return tables.with_setting("max_premium", None if value == UNLIMITED else value)

    if not options.keeps_cost_limits or len(network.actors) == 1:
        return []
    given = network.settings.max_premium
    start = UNLIMITED if given is None else given
    high = max(0.5, 2 * (given or 0.0))
    move = _on_tables(change)
    return [
        Lever("max_premium", PREMIUM_LABEL, PREFERENCES, start, 0.0, high, move, can_be_lifted=True)
    ]


def _market(network: Network) -> list[Lever]:
    def demand_of(chain: str) -> Change:
        return _scaling(
            schema.DEMAND, "demand", lambda row: network.sites[str(row[0])].chain == chain
        )

    def is_supplier(row: Row) -> bool:
        return network.sites[str(row[0])].role == SUPPLIER

    def freight(tables: Tables, factor: float) -> Tables:
        tables = _scaling(schema.VEHICLES, "cost_per_ton_km")(tables, factor)
        return _scaling(schema.LANES, "cost_per_ton")(tables, factor)

    changes = [
        ("demand", "Demand", _scaling(schema.DEMAND, "demand")),
        *((f"demand:{c}", f"Demand of {c}", demand_of(c)) for c in network.chains),
        ("supplier_price", "Supplier prices", _scaling(schema.OFFERS, "price", is_supplier)),
        (
            "supplier_capacity",
            "Supplier capacity",
            _scaling(schema.OFFERS, "capacity", is_supplier),
        ),
        ("freight", "Freight rates", freight),
    ]
    return [_factor(name, label, MARKET, change) for name, label, change in changes]


def _settings(network: Network, tables: Tables) -> list[Lever]:
    levers = []
    for name, column in schema.SETTING_COLUMNS.items():
        if column.is_numeric and name not in ("format", "max_premium"):
            start = tables.settings[name]
            group = MARKET if name == "carbon_price" else OTHER
            unit = column.unit.replace("money", network.settings.currency or "money")
            high = min(max(4 * start, 0.5), column.most)
            move = _on_tables(lambda old, value, name=name: old.with_setting(name, value))  # type: ignore[misc]
            levers.append(
                Lever(name, column.label, group, start, 0.0, high, move, unit, column.most)
            )
    return levers


def _factor(name: str, label: str, group: str, change: Change) -> Lever:
    return Lever(name, label, group, 1.0, 0.5, 1.5, _on_tables(change), "×")


def _on_tables(change: Change) -> Callable[[Situation, float], Situation]:
    return lambda situation, value: replace(situation, tables=change(situation.tables, value))


def _scaling(table: Table, column: str, applies: Callable[[Row], bool] = lambda _: True) -> Change:
    at = table.index(column)

    def change(tables: Tables, factor: float) -> Tables:
        return tables.with_rows(
            table,
            (
                (*row[:at], round(cell * factor, 9), *row[at + 1 :])
                if isinstance(cell := row[at], float) and cell < UNLIMITED and applies(row)
                else row
                for row in tables[table]
            ),
        )

    return change


def _rate(column: str) -> Change:
    """Scales a chain's rate, its default too, up to 100 %."""

    def change(tables: Tables, factor: float) -> Tables:
        rows = []
        for _, record in tables.records(schema.CHAINS):
            rate = (schema.CHAINS.defaults | record)[column]
            rows.append(
                make_row(schema.CHAINS, **record | {column: min(round(rate * factor, 9), 1)})
            )
        return tables.with_rows(schema.CHAINS, rows)

    return change


def _status(site: str) -> Callable[[Situation, float], Situation]:
    def change(tables: Tables, is_open: float) -> Tables:
        table, status = schema.FACILITIES, "open" if is_open >= 0.5 else "closed"
        records = [record for _, record in tables.records(table)]
        if not any(record["site"] == site and "period" not in record for record in records):
            records.append({"site": site})
        for record in records:
            if record["site"] == site:
                record["status"] = None if "period" in record else status
        return tables.with_rows(table, (make_row(table, **record) for record in records))

    return _on_tables(change)
