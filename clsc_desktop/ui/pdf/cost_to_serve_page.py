"""The page on the cost to serve, in the full report and in a company's own."""

from collections.abc import Mapping, Sequence

import pandas as pd

from clsc_desktop.analysis.cost_to_serve.findings import (
    BASIS,
    BY_CUSTOMER,
    BY_PRODUCT,
    TITLE,
    Findings,
)
from clsc_desktop.analysis.results import Result
from clsc_desktop.ui.charts.flows.cost_map import CostMap, has_map
from clsc_desktop.ui.pdf.pages import Drawing, Pages, drawing

_MOST_PRODUCTS = 8


def write(pages: Pages, result: Result) -> None:
    findings = Findings.of(result)
    tables = {view: findings.table(view) for view in findings.views[:2]}
    chart = drawing(CostMap(), lambda c: c.show_costs(findings)) if has_map(findings) else None
    lay_out(pages, (findings.verdict(), findings.on_the_rest()), tables, chart)


def lay_out(
    pages: Pages,
    sentences: Sequence[str],
    tables: Mapping[str, pd.DataFrame],
    chart: Drawing | None = None,
) -> None:
    page, (verdict, rest) = pages.page(TITLE), sentences
    page.text(verdict, is_bold=True)
    page.text(f"{rest} {BASIS}", 11, is_muted=True)
    left, *right = page.split(3, 2) if chart else [page]
    if BY_PRODUCT in tables:
        left.heading("By product, the worst first")
        left.table(tables[BY_PRODUCT], most=_MOST_PRODUCTS)
    if len(tables.get(BY_CUSTOMER, ())):
        left.heading("By customer, the worst first")
        left.table(tables[BY_CUSTOMER])
    if chart:
        right[0].charts(chart)
