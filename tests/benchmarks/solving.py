"""The solver's sections. Each yields the rows of a table, its heading first."""

import json
import math
import time
from statistics import median

from clsc_desktop import api
from clsc_desktop.domain.checks import checked_network
from clsc_desktop.domain.options import METHODS, Options
from clsc_desktop.domain.tables import editing, schema
from clsc_desktop.jobs import requests
from clsc_desktop.jobs.execution import execute
from clsc_desktop.methods.running.control import Control
from tests.benchmarks.contenders import Run, fresh, product, textbook
from tests.support.networks import CASES, OUTSIDE, case, paper_sized, warehouses

CAPA_OPTIMA = {8000: 19_240_822, 10000: 18_438_047, 12000: 17_765_202, 14000: 17_160_439}
SEEDS = range(1, 4)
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
    ratios, rows = [], []
    for seed in SEEDS:
        runs = race_on(paper_sized(seed))
        ratios.append(speed_up(runs))
        rows.append([(run.seconds, run.is_proved) for run in runs])
    cells = []
    for column in zip(*rows, strict=True):
        seconds, is_proved = sorted(column)[len(column) // 2]
        cells.append(f"{'' if is_proved else '> '}{seconds:.2f}")
    return (*cells, f"{median(ratios):.0f}", f"{min(ratios):.0f}")


def paper():
    yield ("Median time to the proof (s)", *SOLVERS, "Times faster", "At worst")
    yield ("One plan", *_seeds(lambda tables: race(with_goals(tables), Options())))
    yield ("Pay-off table and plan", *_seeds(lambda t: race(t, Options(), payoff_of(t))))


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


def outcome(run, options):
    """Such as "19,240,822, gap 0.0006, 4.1 s"."""
    if not run.plans:
        return f"no plan, {run.seconds:.0f} s"
    size = 1.0 if options.is_compromise else abs(run.score)
    score = f"{run.score:.4f}" if options.is_compromise else f"{-run.score:,.0f}"
    gap = f"gap {(run.bound - run.score) / size:.4f}" if abs(run.bound) < 1e19 else "no bound"
    return f"{score}, {gap}, {run.seconds:.1f} s"


def _races(entries):
    """Each entry has a name, tables, options, and the score that counts as near."""
    yield ("Case", "Near", "Product there (s)", "Peak (MB)", *SOLVERS)
    for name, tables, options, near in entries:
        runs = race(tables, options)
        shown = f"{near:g}" if options.is_compromise else f"{-near:,.0f}"
        yield (name, shown, f"{runs[0].time_to(near):.1f}", f"{runs[0].megabytes:.0f}",
               *(outcome(run, options) for run in runs))  # fmt: skip


def _published(folder):
    """None where the outside files are absent."""
    listing = OUTSIDE / folder / "published.json"
    for name, cost in json.loads(listing.read_text()).items() if listing.exists() else ():
        yield name, api.load(OUTSIDE / folder / f"{name}.xlsx"), cost


def holmberg_cases():
    # The costs are whole numbers, so this gap proves the optimum.
    for name, tables, cost in _published("holmberg"):
        yield name, tables, Options("cheapest", gap=4e-5), -cost - 0.5


def large_cases():
    cheapest = Options("cheapest")
    yield "regional-1, δ = 0.4", case("regional-1"), Options(delta=0.4), 2.99
    for name, tables, cost in _published("fernandes"):
        yield name, tables, cheapest, -1.01 * cost
    if (path := OUTSIDE / "orlib" / "capa-8000.xlsx").exists():
        capa, at = api.load(path), schema.FACILITIES.index("capacity")
        for capacity, optimum in CAPA_OPTIMA.items():
            cells = {(row, at): float(capacity) for row in range(len(capa[schema.FACILITIES]))}
            tables = editing.with_cells(capa, schema.FACILITIES, cells)
            yield f"capa-{capacity}", tables, cheapest, -1.005 * optimum
    if (path := OUTSIDE.parent / "cases" / "continental-1.xlsx").exists():
        yield "continental-1, joint", api.load(path), Options("joint"), -127.2e6
    yield "national-1, cheapest", case("national-1"), cheapest, -279.6e6


def holmberg():
    yield from _races(holmberg_cases())


def large():
    yield from _races(large_cases())


def national():
    """The textbook is not run: it has no plan even for the least cost."""
    yield HEADING
    yield ("Product", *figures(*fresh((product, case("national-1"), Options(delta=0.4)))))


def _timed_payoff(tables):
    run = Run()
    return payoff_of(tables), run.ended()


def payoff():
    yield "Network", "Whole table (s)", "Gaps of the bests", "Peak (MB)"
    for name in ("regional-1", "national-1"):
        ((table, run),) = fresh((_timed_payoff, case(name).with_rows(schema.GOALS, ())))
        gaps = [math.inf if gap is None else gap for gap in table.gaps.values()]
        yield (
            name,
            f"{run.seconds:.1f}",
            f"{min(gaps):.3f} to {max(gaps):.3f}",
            f"{run.megabytes:.0f}",
        )


def _grown(customers):
    tables, began = warehouses(100, customers), time.perf_counter()
    checked_network(tables)
    return time.perf_counter() - began, product(tables, Options("cheapest"))


def growth():
    yield (
        "Customers",
        "Checking (s)",
        "First plan (s)",
        "Within 1 % of its last (s)",
        "At the end",
        "Peak (MB)",
    )
    for customers in (100, 1000, 10_000):
        ((checking, run),) = fresh((_grown, customers))
        times = (checking, run.time_to(), run.time_to(1.01 * run.score))
        end = outcome(run, Options("cheapest"))
        yield (f"{customers:,}", *(f"{t:.1f}" for t in times), end, f"{run.megabytes:.0f}")
