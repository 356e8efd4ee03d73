"""Import and checks of a long list, beside openpyxl's bare reading of the same file."""

import csv
import tempfile
import time
from pathlib import Path

import openpyxl

from clsc_desktop import api
from clsc_desktop.storage.exporting.network import export_network
from tests.benchmarks.contenders import Run, fresh
from tests.support.networks import OUTSIDE, warehouses
from tests.tools import shipments as invented


def _bare(path):
    began = time.perf_counter()
    book = openpyxl.load_workbook(path, read_only=True, data_only=True)
    rows = sum(1 for sheet in book for _ in sheet.iter_rows(values_only=True))
    return rows, time.perf_counter() - began


def _imported(path):
    began = time.perf_counter()
    api.load(path)
    return time.perf_counter() - began


def reading():
    """The best of three runs each."""
    yield "File", "Rows", "openpyxl (s)", "Import and checks (s)", "Ratio"
    with tempfile.TemporaryDirectory() as folder:
        export_network(warehouses(100, 1000), exported := Path(folder) / "exported.xlsx")
        for path in filter(Path.exists, (OUTSIDE / "orlib" / "capa-8000.xlsx", exported)):
            runs = [(*fresh((_bare, path))[0], *fresh((_imported, path))) for _ in range(3)]
            rows, bare, ours = map(min, zip(*runs, strict=True))
            yield path.stem, f"{rows:,}", f"{bare:.1f}", f"{ours:.1f}", f"{ours / bare:.2f}"


def _assisted(path):
    run, began = Run(), time.process_time()
    tables = api.load(path, assist=True)
    return len(tables.sheets["History"]), time.process_time() - began, run.ended()


def _write_shipments(folder, lines):
    sheets = invented.sheets(lines, customers=5000)
    invented.write(sheets, folder / "shipments.xlsx")
    (folder / "csv").mkdir()
    for name, rows in sheets.items():
        with (folder / "csv" / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)


def shipments(lines=250_000):
    """Through the assistant, with the checks, for 5,000 customers."""
    yield "File", "Lines", "Rows of History", "CPU (s)", "Elapsed (s)", "Memory (MB)"
    with tempfile.TemporaryDirectory() as folder:
        fresh((_write_shipments, Path(folder), lines))
        for name in ("shipments.xlsx", "csv"):
            ((rows, cpu, run),) = fresh((_assisted, Path(folder) / name))
            figures = f"{cpu:.1f}", f"{run.seconds:.1f}", f"{run.megabytes:,.0f}"
            yield name, f"{lines:,}", f"{rows:,}", *figures
