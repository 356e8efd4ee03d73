"""Orders whose number, customer and the like stand only on their first line."""

from clsc_desktop.domain.tables import schema
from clsc_desktop.storage.importing.finding.layout import Aside, Layout, RawRow
from clsc_desktop.storage.importing.questions import SKIP, Option, Question
from clsc_desktop.storage.importing.report import Report


def with_heads_repeated(layout: Layout, rows: list[RawRow], report: Report) -> list[RawRow]:
    """Fills `layout.heads` too, so that a status or a ship-to holds for the whole order."""
    numbers = layout.columns_for(Aside.ORDER)
    if layout.table is not schema.DEMAND or not numbers or not rows:
        return rows
    if "customer" not in rows[0].cells or all(row.name("customer") for row in rows):
        return rows
    kept, head, answer = [], None, ""
    for row in rows:
        number = layout.text(row.line, numbers[0])
        if row.name("customer"):
            head = row
        elif head and row.name("demand") and number in ("", layout.text(head.line, numbers[0])):
            # With no line number and no product, it could be a total.
            if not (row.name("product") or any(layout.text(row.line, at) for at in numbers)):
                if (answer := answer or _ask(row, report)) == SKIP:
                    continue
            layout.heads[row.line] = head.line
            for name in {"customer", "period"} & row.cells.keys():
                row.put(name, row.cells[name].value or head.cells[name].value)
        kept.append(row)
    if layout.heads:
        report.warn(f"{layout.grid.name}: lines with no customer were read as the order's above.")
    return kept


def _ask(row: RawRow, report: Report) -> str:
    options = (Option("above", "Lines of the order above"), Option(SKIP, "Totals: leave them out"))
    text = "Some rows of Demand have a quantity, but no order and no customer. What are they?"
    edit = "Write the order and the customer in every row, and delete any totals."
    return report.ask(Question(row.where("customer"), text, options, edit, "Demand"))
