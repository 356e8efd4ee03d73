"""The public Python interface. Everything else in the package may change between releases."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from clsc_desktop.analysis.fuzzy_ahp import partner_weights
from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.domain.checks import checked_network
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tables import Tables
from clsc_desktop.jobs import requests
from clsc_desktop.jobs.execution import execute
from clsc_desktop.methods.control import Control
from clsc_desktop.storage.exporting.report import export_report
from clsc_desktop.storage.opening import open_any

__all__ = [
    "InputError", "Options", "Result", "Status", "Tables", "export", "load", "solve", "sweep",
    "weights",
]  # fmt: skip


def load(path: str | PathLike[str]) -> Tables:
    """A workbook, CSV folder or project file. Raises InputError, which names every bad cell."""
    opened = open_any(Path(path))
    opened.refuse_errors()
    return opened.project.tables


def weights(tables: Tables) -> dict[str, float]:
    """The partners' Fuzzy AHP weights."""
    network = checked_network(tables)
    return partner_weights(network.followers, network.judgments)


def solve(tables: Tables, options: Options | None = None) -> Result:
    """One plan, solved in this process."""
    return execute(requests.Solve(tables, options or Options()), Control())


def sweep(
    tables: Tables, vary: str, values: Iterable[float], options: Options | None = None
) -> list[Result]:
    """One plan per value; `vary` is as for `clsc sweep --vary`."""
    points = tuple({vary: value} for value in values)
    results = execute(requests.Sweep(tables, options or Options(), points=points), Control())
    return [result for result in results if result]


def export(result: Result, path: str | PathLike[str]) -> None:
    """The Excel report of a result that has a plan."""
    if result.plan is None:
        raise InputError.single("no_plan", f"{result.quality}, so there is nothing to export.")
    export_report(result, Path(path))
