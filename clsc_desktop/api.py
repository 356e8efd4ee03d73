"""The public Python interface. Everything else in the package may change between releases."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path

from clsc_desktop.analysis.allies.alliance import Alliance
from clsc_desktop.analysis.allies.deal import BY_WEIGHT, Deal
from clsc_desktop.analysis.compromise.fuzzy_ahp import partner_weights
from clsc_desktop.analysis.cost_to_serve.allocation import CostToServe, allocate
from clsc_desktop.analysis.own_plans import OWN_PLAN, changes_in_own_plans
from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.analysis.risk.risk import USUAL_FUTURES, USUAL_SEED, Risk
from clsc_desktop.analysis.studies.frontier import USUAL_POINTS, Frontier
from clsc_desktop.analysis.studies.suggestion import Suggestion, Wish
from clsc_desktop.analysis.today.today import Today
from clsc_desktop.domain.checks import checked_network
from clsc_desktop.domain.memory import without_collecting
from clsc_desktop.domain.merging import merger
from clsc_desktop.domain.merging.companies import Company, companies_of
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tables.schema import SETTING_COLUMNS
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.parsing import DecimalMark, parse_cell
from clsc_desktop.domain.text.wording import did_you_mean, listed
from clsc_desktop.jobs import requests
from clsc_desktop.jobs.execution import execute
from clsc_desktop.jobs.requests import ClusterError
from clsc_desktop.methods.running.context import Context
from clsc_desktop.methods.running.control import Control
from clsc_desktop.storage.company_files import CompanyFile, notes_of, open_company
from clsc_desktop.storage.exporting.contents import Contents
from clsc_desktop.storage.exporting.report import export_report
from clsc_desktop.storage.import_notes import ImportNotes
from clsc_desktop.storage.opening import open_any
from clsc_desktop.storage.project import Project

__all__ = [
    "Alliance", "ClusterError", "CostToServe", "Deal", "Frontier", "InputError", "Options",
    "Result", "Risk", "Status", "Suggestion", "Tables", "Today", "alliance", "baseline",
    "cost_to_serve", "deal", "export", "frontier", "load", "merge", "risk", "solve", "suggest",
    "sweep", "weights", "with_setting",
]  # fmt: skip


@without_collecting()
def load(
    path: str | PathLike[str],
    *,
    encoding: str | None = None,
    answers: Mapping[str, str] | None = None,
    assist: bool = False,
) -> Tables:
    """A workbook, CSV folder or project file. Raises InputError, which names every bad cell.

    `answers` settles the questions among them, by the cell that each names. With `assist`, a
    file of any other layout is read as the import assistant proposes.
    """
    given = [(where, str(answer)) for where, answer in (answers or {}).items()]
    opened = open_any(Path(path), None, given, encoding, assist)
    opened.refuse_errors()
    return opened.project.tables


_Source = str | PathLike[str] | Tables


def merge(
    companies: _Source | Iterable[_Source] | Mapping[str, _Source],
    *others: _Source,
    share: str | Iterable[str] | None = None,
    same: Mapping[str, str] | None = None,
    answers: Mapping[str, str | float] | None = None,
    likeliest: bool = False,
    assist: bool = False,
    encoding: str | None = None,
    tell: Callable[[str], object] | None = None,
) -> Tables:
    """One network from the files or tables of several companies, as `clsc merge` makes it.

    Give them one by one, in a list, or by the companies' names. `tell` is called with each note.
    """
    given = {key: str(answer) for key, answer in (answers or {}).items()}
    names = list(companies) if isinstance(companies, Mapping) else []
    first = companies.values() if isinstance(companies, Mapping) else companies
    files = [
        CompanyFile(source.settings["name"], source, ImportNotes())
        if isinstance(source, Tables)
        else open_company(Path(source), given, assist, encoding)
        for source in (*([first] if isinstance(first, str | PathLike | Tables) else first), *others)
    ]
    named = companies_of(file[:2] for file in files)
    named[: len(names)] = (Company(n, file.tables) for n, file in zip(names, files, strict=False))
    shared = None if share is None else [share] if isinstance(share, str) else list(share)
    merged = merger.merge(named, merger.Terms(shared, {}, same or {}, given, likeliest))
    merged.refuse_open_questions()
    if tell:
        own_plans = changes_in_own_plans(merged.alterations, lambda own: solve(own, OWN_PLAN))
        for label, line in notes_of(files, merged, own_plans).labelled():
            tell(f"{label}: {line}")
    return merged.tables


def with_setting(tables: Tables, name: str, value: float | str | None) -> Tables:
    """The tables with one row of Settings changed; None clears it."""
    if name not in SETTING_COLUMNS:
        remedy = did_you_mean(name, SETTING_COLUMNS, f"Name {listed(SETTING_COLUMNS, 'or', 20)}.")
        raise InputError.single("bad_option", f'"{name}" is not a setting.', remedy)
    return tables.with_setting(name, parse_cell(SETTING_COLUMNS[name], value, DecimalMark.POINT))


def weights(tables: Tables) -> dict[str, float]:
    """The partners' Fuzzy AHP weights."""
    network = checked_network(tables)
    return partner_weights(network.followers, network.judgments)


def solve(tables: Tables, options: Options | None = None) -> Result:
    """One plan, solved in this process."""
    return execute(requests.Solve(tables, options or Options()), Control())


def baseline(tables: Tables, options: Options | None = None) -> Today:
    """History's shipments in the model. Of `options`, the gap and the time limit count."""
    return execute(requests.SolveToday(tables, options or Options()), Control())


def cost_to_serve(result: Result) -> CostToServe:
    """What each customer's products cost and earn in a result that has a plan."""
    if result.plan is None:
        raise InputError.single("no_plan", f"{result.quality}, so there is no cost to serve.")
    return allocate(result.network, result.plan)


def sweep(
    tables: Tables,
    vary: str,
    values: Iterable[float],
    options: Options | None = None,
    scale: str = "follow",
    scheduler: str | None = None,
    keep_sites: bool = False,
) -> list[Result]:
    """One plan per value; the other arguments are as the flags of `clsc sweep`."""
    points, context = tuple({vary: value} for value in values), Context(keeps_sites=keep_sites)
    request = requests.Sweep(
        tables, options or Options(), context, points, scale, scheduler=scheduler or ""
    )
    results = execute(request, Control())
    return [result for result in results if result]


def deal(
    tables: Tables,
    options: Options | None = None,
    shares: str = BY_WEIGHT,
    scheduler: str | None = None,
) -> Deal:
    """The joint plan and its payments. `options` give the starting plan, or it is the cheapest."""
    options = options or Options("cheapest")
    request = requests.StrikeDeal(tables, options, shares=shares, scheduler=scheduler or "")
    return execute(request, Control())


def alliance(
    tables: Tables,
    options: Options | None = None,
    scheduler: str | None = None,
    rule: str | None = None,
) -> Alliance:
    """Each coalition's cost, the splits, and the agreement under the `rule`.

    Of `options`, the gap, the time limit and the confidence count.
    """
    request = requests.ValueAlliance(
        tables, options or Options(), rule=rule, scheduler=scheduler or ""
    )
    return execute(request, Control())


def frontier(
    tables: Tables,
    between: tuple[str, str] | None = None,
    points: int = USUAL_POINTS,
    options: Options | None = None,
    scheduler: str | None = None,
) -> Frontier:
    """`between` names two figures, as for `clsc frontier`."""
    request = requests.TraceFrontier(
        tables, options or Options(), between=between, points=points, scheduler=scheduler or ""
    )
    return execute(request, Control())


def suggest(
    tables: Tables,
    depots: int | None = None,
    within: float | None = None,
    keep_existing: bool = False,
) -> Suggestion:
    """The best places for so many `depots`, or the fewest `within` so many km of everyone."""
    wish = Wish(depots, within, keep_existing)
    return execute(requests.SuggestSites(tables, Options(), wish=wish), Control())


def risk(
    tables: Tables,
    options: Options | None = None,
    futures: int = USUAL_FUTURES,
    seed: int = USUAL_SEED,
    scheduler: str | None = None,
) -> Risk:
    """The stress test of the plan that `solve` gives, and of safer ones."""
    request = requests.StressTest(
        tables, options or Options(), futures=futures, seed=seed, scheduler=scheduler or ""
    )
    return execute(request, Control())


def export(
    result: Result,
    path: str | PathLike[str],
    *,
    company: str | None = None,
    alliance: Alliance | None = None,
    today: Today | None = None,
    suggestion: Suggestion | None = None,
) -> None:
    """The Excel report of a result that has a plan, with the `alliance` that it may come from.

    For a `company`, it has nothing of the other chains' figures. Otherwise it has the studies
    `today` and `suggestion`, and solves for the saving where there are History or existing sites.
    """
    if result.plan is None:
        raise InputError.single("no_plan", f"{result.quality}, so there is nothing to export.")
    contents = Contents.of(result, Project(alliance=alliance, today=today, suggestion=suggestion))
    network = result.network
    has_todays_sites = len(network.actors) == 1 and any(s.existing for s in network.sites.values())
    if company is None and not result.is_as_shipped and (contents.lacks_today or has_todays_sites):
        contents = replace(contents, baseline=execute(requests.SolveBaseline.of(result), Control()))
    export_report(replace(contents, company=company), Path(path))
