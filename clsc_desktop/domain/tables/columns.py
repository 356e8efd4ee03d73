"""What a table and a column are. `schema` declares the actual ones."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import Any

UNLIMITED = math.inf
TONS = "t"  # In a column's unit, this stands for whatever the network counts.
LARGEST_NUMBER = 1e13  # Beyond this the solver's arithmetic no longer keeps cents and kilograms.


class Kind(Enum):
    NAME = auto()
    NUMBER = auto()
    WHOLE = auto()
    SHARE = auto()  # A fraction, which people also write as a percentage.
    LIMIT = auto()  # A number, or the word "unlimited".
    CHOICE = auto()


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    kind: Kind
    help: str
    required: bool = False
    default: float | str | None = None
    blank: str = ""  # What a blank means, where `default` cannot say it.
    unit: str = ""
    least: float = 0.0
    most: float = LARGEST_NUMBER
    positive: bool = False
    defines: str = ""  # The kind of name that this column brings into being.
    refers: str = ""  # The kind of name that this column must repeat.
    roles: tuple[str, ...] = ()  # The roles that a site named here may have.
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # With other spellings.
    aliases: tuple[str, ...] = ()
    since: int = 1  # The first workbook format that has it, where older files are asked about it.

    @cached_property
    def is_numeric(self) -> bool:
        return self.kind not in (Kind.NAME, Kind.CHOICE)

    @property
    def is_scalable(self) -> bool:
        """Whether a file may give it in another unit."""
        return self.unit not in ("", "°", "periods")

    @property
    def label(self) -> str:
        return self.name.replace("_", " ").capitalize().replace("Co2", "CO₂").replace("co2", "CO₂")

    def label_in(self, unit: str) -> str:
        """For a network whose quantities count `unit`."""
        return self.label if unit == TONS else self.label.replace("per ton", "per unit")

    def unit_in(self, unit: str, currency: str = "") -> str:
        counted = re.sub(r"\bt\b", lambda _: unit, self.unit)
        return re.sub("^money", lambda _: currency or "money", counted)

    @property
    def blank_meaning(self) -> str:
        if self.blank or self.default is None:
            return self.blank
        if self.default == UNLIMITED:
            return "unlimited"
        return self.default if isinstance(self.default, str) else f"{self.default:g}"

    def explanation(self, counted: str = TONS) -> str:
        unit = f" In {self.unit_in(counted)}." if self.unit else ""
        blank = f" Blank: {self.blank_meaning}." if self.blank_meaning else ""
        return self.help + unit + (" Required." if self.required else blank)

    def admits(self, number: float) -> bool:
        most = UNLIMITED if self.kind is Kind.LIMIT else self.most
        return self.least <= number <= most and (number > 0 or not self.positive)


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    help: str
    columns: tuple[Column, ...]
    key: tuple[str, ...]
    required: bool = False
    overrides: str = ""  # The key column whose blank makes a row hold for all of its values.
    aliases: tuple[str, ...] = ()
    common: tuple[str, ...] = ()  # If given, the editor hides the other columns while empty.
    since: int = 1  # The first workbook format that has it.

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    @cached_property
    def defaults(self) -> dict[str, Any]:
        """The default of every column outside the key."""
        return {c.name: c.default for c in self.columns if c.name not in self.key}

    def index(self, column: str) -> int:
        return self.names.index(column)

    def column(self, name: str) -> Column:
        return self.columns[self.index(name)]
