"""What the words in a title or a header say that a table holds."""

import re
from collections.abc import Iterable
from itertools import pairwise

from clsc_desktop.domain.network.roles import CUSTOMER, PROCESSOR, ROLES
from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.storage.importing.assistant.blocks import Block
from clsc_desktop.storage.importing.finding.headers import is_new, match_heading, stem

# What a label's words say that the figures are, the most telling first.
_FIGURE_WORDS = {
    "fixed_cost": r"fix(ed)?|rent|overhead|opening|set-?up|lease",
    "distance": r"distances?|km|miles|mileage",
    "hours": r"hours|(lead|transit|travel) times?",
    "freight": r"freight|transport\w*|shipping|haulage|delivery|lanes?|routes?|rates?",
    "capacity": r"capacit\w+|cap|supply|available|availability|throughput",
    "demand": r"demand|forecast|orders?|sales|require\w+|needs?|volume|quantity|qty|weight",
    "price": r"prices?|purchas\w+|quotes?",
    "share": r"bom|bill of materials|recipe",
    "unit_cost": r"variable|var|costs?|handling|production|dut(y|ies)|tariffs?",
}


def figure_in(labels: Iterable[str]) -> str:
    for label in labels:
        words = label.replace("_", " ")
        for text in (re.sub(r"[(\[].*", "", words), words):
            for figure, pattern in _FIGURE_WORDS.items():
                if re.search(rf"(?i)\b({pattern})\b", text):
                    return figure
    return ""


def role_in(labels: Iterable[str]) -> str:
    for label in labels:
        words = re.findall(r"[^\W_]+", label)
        phrases = {*map(stem, words), *(stem(" ".join(pair)) for pair in pairwise(words))}
        for role in ROLES.values():
            spellings = set(map(stem, (role.name, *role.spellings))) - {"source", "production"}
            if role.name == PROCESSOR:  # A list of refineries is as often one of plants.
                spellings = {PROCESSOR}
            if phrases & (spellings | ({"store", "shop"} if role.name == CUSTOMER else set())):
                return role.name
    return ""


def guessed_columns(block: Block, table: Table) -> dict[int, str]:
    matches = {at: match_heading(text, table.columns) for at, text in block.headers.items() if text}
    first: dict[str, int] = {}
    for at, heading in sorted(matches.items(), key=lambda m: m[1].doubt if m[1] else 0):
        # A column of format 3 is proposed only by its own name.
        if heading and not (is_new(heading.column) and heading.doubt):
            first.setdefault(heading.column.name, at)
    if first.keys() & {"distance", "hours"} and "item" in first:
        rows = range(block.area.top + 1, block.area.bottom + 1)
        if all(block.grid.get(row, first["item"]) for row in rows):
            del first["item"]  # A row of Lanes with an item gives only a cost.
    return {at: name for name, at in first.items()}
