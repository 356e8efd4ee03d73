"""A table as an import would leave it."""

from clsc_desktop.analysis.reporting.frames import frame
from clsc_desktop.domain.tables.columns import TONS, Column, Table
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.ui import formats
from clsc_desktop.ui.tables.frame_view import FrameView

MOST_ROWS = 200


class Preview(FrameView):
    def __init__(self) -> None:
        super().__init__("Preview")

    def show_table(self, tables: Tables, table: Table) -> None:
        """Only its columns in use."""
        rows = tables[table][:MOST_ROWS]
        used = [at for at in range(len(table.columns)) if any(row[at] is not None for row in rows)]
        unit = tables.settings["unit"]
        labels = [_heading(table.columns[at], unit) for at in used]
        self.present(frame(labels, ([formats.shown(row[at]) for at in used] for row in rows)))


def _heading(column: Column, unit: str) -> str:
    is_quantity = column.unit in (TONS, "km", "h")
    return column.label_in(unit) + (f" ({column.unit_in(unit)})" if is_quantity else "")
