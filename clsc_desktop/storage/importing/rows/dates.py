"""Makes one period of a year and a month, quarter or week that stand in two columns."""

import re

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.calendar import as_dates, read_period
from clsc_desktop.storage.importing.finding.companions import span_named
from clsc_desktop.storage.importing.finding.layout import Aside, Layout, RawCell, RawRow
from clsc_desktop.storage.importing.report import Report

_FINEST_FIRST = ("period", "week", "month", "quarter")
_FISCAL = re.compile(r"(?i)fiscal|fy|geschäft")


def add_years(layout: Layout, rows: list[RawRow], known: Tables, report: Report) -> None:
    if not (layout.columns_for(Aside.YEAR) or layout.columns_for(Aside.PART_OF_YEAR)):
        return
    columns = {span_named(text): at for at, text in layout.headers.items()}
    span = next((span for span in _FINEST_FIRST if span in columns), "")
    parts = [layout.text(row.line, columns[span]) if span else row.name("period") for row in rows]
    years = [layout.text(row.line, columns["year"]) for row in rows]
    for number in range(1, len(years)):  # A pivot table names each once.
        years[number] = years[number] or years[number - 1]
    # Other sheets may go by the periods' own names, as long as those tell them apart.
    is_recurring = len(set(zip(parts, years, strict=True))) > len(set(parts))
    is_declared = {*parts} - {""} <= {name for (name,) in known[schema.PERIODS]}
    keeps_names = not is_recurring and (span in ("period", "") or is_declared)
    is_fiscal = bool(_FISCAL.search(layout.headers[columns["year"]]))
    for row, year, part in zip(rows, years, parts, strict=True):
        name = _period(year, part, span, is_fiscal) if year and part and not keeps_names else part
        if span:
            row.cells["period"] = RawCell(name or None, row.line, columns[span])
        else:
            row.put("period", name or None)
    where = layout.grid.where(layout.header_row, columns["year"])
    if keeps_names:
        for part, year in zip(parts, years, strict=True):
            if digits := re.search(r"\d+", year):
                report.years.setdefault(part, int(digits[0]))
        report.skipped.append(f"{where}: the periods need no year to tell them apart.")
    else:
        report.note(f"{where}: the year was read as a part of the period.")


def _period(year: str, part: str, span: str, is_fiscal: bool) -> str:
    year, part = (re.sub(r"^(\d+)[.,]0+$", r"\1", text) for text in (year, part))  # 2026.0
    period = read_period(part)
    if as_dates(part) or (period and period.year is not None):
        return part
    if is_fiscal and year.isdigit():
        year = f"FY{year}"
    elif len(year) == 2 and year.isdigit():
        year = f"20{year}"
    if period is None or not (year.isdigit() or part.isdigit()):
        return f"{year} {part}"  # A fiscal year need not start in January.
    span = period.span or span
    if span == "month" and year.isdigit():
        return f"{year}-{period.number:02}"
    if span == "week":
        return f"{year}-W{period.number:02}"
    return f"{year} {(span or 'period')[0].upper()}{period.number}"
