"""The PDF for one ally."""

import pandas as pd

from clsc_desktop.analysis.allies.company_report import MONEY, SHIPMENTS, SITES, CompanyReport
from clsc_desktop.analysis.reporting.frames import frame
from clsc_desktop.ui import formats
from clsc_desktop.ui.pdf import cost_to_serve_page
from clsc_desktop.ui.pdf.pages import Column, Pages

_MOST_PAGES_OF_FLOWS = 3
_ROOM_FOR_A_TABLE = 200


def write(pages: Pages, report: CompanyReport) -> None:
    page = pages.page(report.title)
    page.text(report.lead or report.decision, 16, is_bold=True)
    text = formats.alike(report.figures.values())
    page.tiles(
        {label: f"{text(n)} {report.currency}".strip() for label, n in report.figures.items()}
    )
    left, right = page.split(3, 2)
    for heading, sentences in (
        ("The joint decision", [report.decision] if report.lead else []),
        ("Payments", report.payments),
        ("Worth knowing", report.notes),
    ):
        if sentences:
            left.heading(heading)
            left.sentences(sentences)
    right.heading(f"The money of {report.company}, before any payments")
    right.table(report.tables[MONEY])
    cost_to_serve_page.lay_out(pages, report.cost_to_serve, report.tables)
    page = pages.page("Sites and flows")
    if SITES in report.tables:
        page = _continued(pages, page, "Sites", report.tables[SITES], most_pages=99)
    if SHIPMENTS in report.tables:
        flows = _flows(report.tables[SHIPMENTS])
        _continued(pages, page, f"The flows of {report.company}", flows, _MOST_PAGES_OF_FLOWS)


def _flows(shipments: pd.DataFrame) -> pd.DataFrame:
    """Over all periods and vehicles."""
    keys = ["Leg", "Origin", "Destination", "Item"]
    figures = [name for name in shipments.columns if name.startswith(("Units", "Tons", "Quantity"))]
    sums = shipments.groupby(keys, sort=False)[figures].sum().reset_index()
    return frame([*keys, *figures], sums.to_numpy().tolist())


def _continued(
    pages: Pages, page: Column, title: str, table: pd.DataFrame, most_pages: int
) -> Column:
    """Says on which page it ends."""
    for number in range(1, most_pages + 1):
        if number > 1 or page.room < _ROOM_FOR_A_TABLE:
            page = pages.page(f"{title}, continued" if number > 1 else title)
        else:
            page.heading(title)
        rest = "on the next page" if number < most_pages else "in the Excel report"
        if not len(table := table.iloc[page.table(table, rest=rest) :]):
            break
    return page
