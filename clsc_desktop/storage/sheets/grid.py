"""A sheet of any file type as sparse cells, and the limits on what is read."""

from dataclasses import dataclass, field
from typing import NamedTuple

from clsc_desktop.domain.problems import InputError, column_letters
from clsc_desktop.domain.tables.tables import Unreadable

MOST_FILE_BYTES = 50 * 2**20
MOST_UNPACKED_BYTES = 500 * 2**20
MOST_ROWS = 300_000
MOST_CELLS = 5_000_000
_LARGEST_MERGE = 10_000

UNSAVED_FORMULA = "is a formula with no saved value. Open the file in Excel and save it."


class Percentage(float):
    """A number that the spreadsheet shows with a percent sign, so it is a fraction already."""


class Measure(float):
    """A number that the spreadsheet shows with a unit, which only its format holds."""

    unit: str
    scale: float  # What the format multiplies it by: 0.001 where 40,000 shows as "40 t".

    def __new__(cls, number: float, unit: str, scale: float = 1.0) -> "Measure":
        measure = super().__new__(cls, number)
        measure.unit, measure.scale = unit, scale
        return measure


class Area(NamedTuple):
    """A block of cells, counted from 0, both ends included."""

    top: int
    left: int
    bottom: int
    right: int

    def turned(self) -> "Area":
        return Area(self.left, self.top, self.right, self.bottom)

    def overlaps(self, other: "Area") -> bool:
        is_level = self.top <= other.bottom and other.top <= self.bottom
        return is_level and self.left <= other.right and other.left <= self.right

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def __str__(self) -> str:
        return f"{address(self.top, self.left)}:{address(self.bottom, self.right)}"


def address(row: int, column: int) -> str:
    return f"{column_letters(column)}{row + 1}"


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


@dataclass(eq=False)
class Grid:
    name: str
    rows: dict[int, dict[int, object]] = field(default_factory=dict)
    widths: dict[int, int] = field(default_factory=dict)  # Fields per line, for CSV.
    encodings: tuple[tuple[str, str], ...] = ()  # If guessed: each that fits, with a sample.
    size: int = 0
    file: str = ""  # The name of the file that it is in.
    results: set[tuple[int, int]] = field(default_factory=set)  # Set by Solver, or from such cells.
    is_hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    struck: set[tuple[int, int]] = field(default_factory=set)  # Cells in struck-through type.
    comments: dict[tuple[int, int], str] = field(default_factory=dict)
    is_turned: bool = False
    remarks: list[str] = field(default_factory=list)  # The reader's, for the import's warnings.
    separator: str = ""  # For CSV.
    is_beside_csv: bool = False  # Of a workbook in a folder that has CSV files too.

    def put(self, row: int, column: int, value: object) -> None:
        if not is_blank(value):
            self.put_line(row, {column: value})

    def put_line(self, row: int, cells: dict[int, object]) -> None:
        """None of the cells is blank. The grid takes the dictionary over."""
        if (line := self.rows.setdefault(row, cells)) is not cells:
            line.update(cells)
        self.size += len(cells)
        if self.size > MOST_CELLS or len(self.rows) > MOST_ROWS:
            raise InputError.single(
                "sheet_too_large",
                f'The sheet "{self.name}" has more than {MOST_ROWS:,} rows or '
                f"{MOST_CELLS:,} cells.",
                "Save a copy that holds the network's tables alone.",
            )

    def sort(self) -> None:
        """Puts rows and cells in the sheet's order, where they were put in another."""
        self.rows = {row: dict(sorted(cells.items())) for row, cells in sorted(self.rows.items())}

    def get(self, row: int, column: int) -> object:
        return self.rows.get(row, {}).get(column)

    def line_in(self, area: Area, row: int) -> dict[int, object]:
        """The row's cells in the area's columns."""
        return {at: v for at, v in self.rows.get(row, {}).items() if area.left <= at <= area.right}

    def merge(self, area: Area) -> None:
        """A merged block says the same in each of its cells."""
        rows, columns = range(area.top, area.bottom + 1), range(area.left, area.right + 1)
        value = self.get(area.top, area.left)
        if len(rows) * len(columns) <= _LARGEST_MERGE:
            for row in rows:
                for column in columns:
                    self.put(row, column, value)

    def where(self, row: int, column: int) -> str:
        cell = address(column, row) if self.is_turned else address(row, column)
        return f"{self.name}!{cell}"

    def turned(self, area: Area) -> "Grid":
        """The area with its rows as columns. Its cells keep their addresses."""
        turned = Grid(self.name, is_turned=True)
        turned.results = {(column, row) for row, column in self.results}
        for row in range(area.top, area.bottom + 1):
            for column, value in self.line_in(area, row).items():
                turned.put(column, row, value)
        return turned


def unsaved_formula(formula: str) -> Unreadable:
    return Unreadable("=" + formula.removeprefix("="), UNSAVED_FORMULA)
