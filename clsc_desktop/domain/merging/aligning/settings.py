"""Brings the files to the same settings."""

from collections.abc import Sequence
from functools import partial

from clsc_desktop.domain.merging.companies import Member
from clsc_desktop.domain.merging.dialogue import Dialogue
from clsc_desktop.domain.merging.rows import with_each
from clsc_desktop.domain.network.roles import CUSTOMER
from clsc_desktop.domain.questions import Option, Question
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import Column
from clsc_desktop.domain.tables.tables import Cell, Record
from clsc_desktop.domain.text.wording import listed

_LABELS = ("format", "name", "currency", "unit")
_OF_CUSTOMERS = ("single_source", "max_distance")


def leave_defaults_to_customers(members: Sequence[Member]) -> None:
    """Where the files differ in a setting that each customer can have for itself."""
    for name in _OF_CUSTOMERS:
        if len({member.tables.settings[name] for member in members}) == 1:
            continue
        for member in members:
            if (value := member.tables.settings[name]) != schema.SETTING_COLUMNS[name].default:
                tables = with_each(member.tables, schema.SITES, partial(_filled, name, value))
                member.tables = tables.with_setting(name, None)


def _filled(column: str, value: Cell, site: Record) -> Record:
    return {column: site.get(column, value)} if site["role"] == CUSTOMER else {}


def align_settings(members: Sequence[Member], dialogue: Dialogue) -> None:
    for name, column in schema.SETTING_COLUMNS.items():
        holders: dict[str, list[Member]] = {}
        for member in members:
            holders.setdefault(_text(member.tables.settings[name]), []).append(member)
        if len(holders) == 1 or name in _LABELS:
            continue
        chosen = holders.pop(_ask(column, holders, dialogue))[0].tables.settings[name]
        for member in (member for others in holders.values() for member in others):
            member.tables = member.tables.with_setting(name, chosen)
    for member in members:
        if member.tables.settings["logistics_margin"]:
            member.tables = with_each(
                member.tables, schema.VEHICLES, partial(_carrier, member.chains)
            )


def _carrier(chains: list[str], vehicle: Record) -> Record:
    """With a margin, a vehicle's owner is a partner, which no chain can be."""
    return {"owner": f"{vehicle['owner']} (carrier)"} if vehicle.get("owner") in chains else {}


def _ask(column: Column, holders: dict[str, list[Member]], dialogue: Dialogue) -> str:
    """A value that somebody has set is likelier than the default."""
    settings = next(iter(holders.values()))[0].tables.settings
    unit = column.unit_in(settings["unit"], settings["currency"])
    options = tuple(
        Option(text, f"{f'{text} {unit}'.strip()}, as for {listed(m.title for m in holders[text])}")
        for text in sorted(holders, key=lambda text: text == _text(column.default))
    )
    text = f'The files differ in the setting "{column.label}". Which holds for all?'
    edit = "Give it the same value in each."
    return dialogue.ask(Question(column.name, text, options, edit, "Settings"))


def _text(value: object) -> str:
    return f"{value:.9g}" if isinstance(value, float) else str(value or "none")
