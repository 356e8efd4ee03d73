"""The solver's sections. Each yields the rows of a table, its heading first."""

import json
import math
import time
from statistics import median

from clsc_desktop import api
from clsc_desktop.analysis.audit import audit
from clsc_desktop.domain import schema
from clsc_desktop.domain.checks import checked_network
from clsc_desktop.domain.options import METHODS, Options
from clsc_desktop.jobs import requests
from clsc_desktop.jobs.execution import execute
from clsc_desktop.methods import questions
from clsc_desktop.methods.control import Control
from clsc_desktop.optimization.model.instance import instance_of
from clsc_desktop.optimization.search import solver
from clsc_desktop.optimization.search.answers import Budget
from tests.benchmarks.contenders import Run, fresh, product, textbook
from tests.support.networks import CASES, OUTSIDE, case, paper_sized

SEEDS = range(1, 6)
SOLVERS = ("Product", "HiGHS", "SCIP")
HEADING = ("Solver", "First plan (s)", "Proof (s)", "Score", "Gap", "Peak (MB)")


def race(tables, options, payoff=None):
    (ours,) = fresh((product, tables, options))
    return [
        ours,
        *fresh(*((textbook, contender, tables, options, payoff) for contender in SOLVERS[1:])),
    ]


def figures(run):
    proof = f"{'' if run.is_proved else '> '}{run.seconds:.2f}"
    if not run.plans:
        return "none", proof, "", "", f"{run.megabytes:.0f}"
    return (
        f"{run.time_to():.2f}",
        proof,
        f"{run.score:.4f}",
        f"{run.bound - run.score:.4f}",
        f"{run.megabytes:.0f}",
    )


def speed_up(runs):
    return min(run.seconds for run in runs[1:]) / runs[0].seconds


def payoff_of(tables):
    return execute(requests.SolvePayoff(tables, Options()), Control()).payoff


def with_goals(tables):
    network, table = checked_network(tables), payoff_of(tables)
    return tables.with_rows(
        schema.GOALS, [(n, *table.extremes(network, n)) for n in network.actors]
    )


def _seeds(race_on):
    yield ("Seed", *HEADING, "Times faster")
    ratios = []
    for seed in SEEDS:
        runs = race_on(paper_sized(seed))
        ratios.append(speed_up(runs))
        at_least = "" if any(run.is_proved for run in runs[1:]) else "> "
        for contender, run in zip(SOLVERS, runs, strict=True):
            yield (seed, contender, *figures(run), f"{at_least}{ratios[-1]:.0f}" * (run is runs[0]))
    yield ("Median", *[""] * len(HEADING), f"{median(ratios):.0f}")


def paper():
    yield from _seeds(lambda tables: race(with_goals(tables), Options()))


def payoff():
    yield from _seeds(lambda tables: race(tables, Options(time_limit=90), payoff_of(tables)))


def methods():
    networks = [with_goals(paper_sized(seed)) for seed in SEEDS]
    yield "Method", "Median (s)", "Slowest (s)", "Proved"
    for method in METHODS:
        runs = [fresh((product, tables, Options(method, actor="SC1")))[0] for tables in networks]
        seconds, proved = [run.seconds for run in runs], sum(run.is_proved for run in runs)
        yield method, f"{median(seconds):.2f}", f"{max(seconds):.2f}", f"{proved} of {len(runs)}"


def varied():
    yield "Run", "Product near (s)", "Textbook near (s)", "Product proof (s)", "Textbook proof (s)"
    rows = []
    for name in ("varied-1", "varied-2"):
        for known in json.loads((CASES / f"{name}.json").read_text())["runs"]:
            given = {k: known[k] for k in ("method", "actor", "delta", "gamma") if known.get(k)}
            ours, *others = race(case(name), Options(**given, time_limit=20))
            best = known["score"] * (-1 if str(known.get("actor")).startswith("SC") else 1)
            near = best - 0.003 * (abs(best) if known["method"] == "best" else 1)
            proof = min(run.seconds if run.is_proved else math.inf for run in others)
            rows.append(
                (
                    ours.time_to(near),
                    min(r.time_to(near) for r in others),
                    ours.seconds if ours.is_proved else math.inf,
                    proof,
                )
            )
            yield (f"{name} {' '.join(map(str, given.values()))}", *(f"{s:.2f}" for s in rows[-1]))
    yield ("Median", *(f"{median(column):.2f}" for column in zip(*rows, strict=True)))
    in_a_quarter = (sum(row[0] <= min(row[at], 20) / 4 for row in rows) for at in (1, 3))
    yield (
        "Near in a quarter of that time",
        *(cell for n in in_a_quarter for cell in ("", f"{n} of {len(rows)}")),
    )


def regional():
    yield (*HEADING, "Score 2.99 (s)")
    for contender, run in zip(SOLVERS, race(case("regional-1"), Options(delta=0.4)), strict=True):
        yield (contender, *figures(run), f"{run.time_to(2.99):.2f}")


def _timed_payoff(tables):
    run = Run()
    return payoff_of(tables), run.ended()


def regional_payoff():
    ((table, run),) = fresh((_timed_payoff, case("regional-1").with_rows(schema.GOALS, ())))
    yield "Whole table (s)", "Largest gap of a best", "Peak (MB)"
    yield f"{run.seconds:.1f}", f"{max(table.gaps.values()):.4f}", f"{run.megabytes:.0f}"


def national():
    yield HEADING
    yield (
        "Product",
        *figures(*fresh((product, case("national-1"), Options(delta=0.4, time_limit=280)))),
    )


def _stages(tables):
    times = [time.perf_counter()]
    network = checked_network(tables)
    times.append(time.perf_counter())
    question = questions.best_for(instance := instance_of(network), "Logistics", 0.05)
    times.append(time.perf_counter())
    plan = solver.solve(instance, question, Budget(), thorough=False).solution.plan
    began = time.perf_counter()
    audit(network, plan)
    return (
        instance.catalogue.count,
        times[1] - times[0],
        times[2] - times[1],
        time.perf_counter() - began,
    )


def growth():
    yield "Network", "Shipments", "Checking (ms)", "Building (ms)", "Auditing (ms)"
    for name in ("paper-1", "regional-1", "national-1"):
        ((count, *seconds),) = fresh((_stages, case(name)))
        yield (name, f"{count:,}", *(f"{1000 * s:,.0f}" for s in seconds))


def vast():
    """The default minute. The cases that are not at hand are left out."""
    cases = {
        "capa-8000": (OUTSIDE / "orlib" / "capa-8000.xlsx", "cheapest"),
        "continental-1": (OUTSIDE.parent / "cases" / "continental-1.xlsx", "joint"),
        "national-1": (CASES / "national-1.xlsx", "cheapest"),
    }
    yield "Network", "Method", "Within 5 % of the bound (s)", "End (s)", "Cost", "Gap", "Peak (MB)"
    for name, (path, method) in cases.items():
        if path.exists():
            (run,) = fresh((product, api.load(path), Options(method)))
            near, gap = run.time_to(1.05 * run.bound), run.bound / -run.score + 1
            yield (name, method, f"{near:.1f}", f"{run.seconds:.1f}", f"{-run.score:,.0f}",
                   f"{gap:.4f}", f"{run.megabytes:.0f}")  # fmt: skip
