"""Small sheets written as "a, b / c, d", and what an import makes of them."""

from clsc_desktop.domain.tables import schema
from clsc_desktop.storage.importing.workbook import import_sheets
from clsc_desktop.storage.sheets.grid import Grid

BASE = {
    "Sites": "site, role / North, plant / South, plant / Alba, customer / Brix, customer",
    "Demand": "customer, demand / Alba, 40 / Brix, 50",
}
SUPPLIED = {
    "Sites": BASE["Sites"] + " / Mill, supplier / Yard, supplier",
    "Parts": "part, share / steel, 1 / glass, 1",
}


def rows_of(sheet):
    def cell(text):
        try:
            return float(text)
        except ValueError:
            return text.strip() or None

    if not isinstance(sheet, str):
        return sheet
    return [[cell(text) for text in line.split(", ")] for line in sheet.split(" / ")]


def grid_of(name, sheet):
    grid = Grid(name)
    for row, line in enumerate(rows_of(sheet)):
        for column, value in enumerate(line):
            grid.put(row, column, value)
    return grid


def read(*answers, **sheets):
    """Imports the base with these sheets."""
    grids = [grid_of(name.replace("_", " "), s) for name, s in (BASE | sheets).items() if s]
    return import_sheets(lambda _: grids, answers=answers)


def cells(imported, table, *columns):
    assert not imported.report.questions
    found = [
        tuple(row.get(c) for c in columns)
        for _, row in imported.tables.records(schema.TABLES[table])
    ]
    return [row[0] for row in found] if len(columns) == 1 else found


def asked(imported):
    return [question.where for question in imported.report.questions]
