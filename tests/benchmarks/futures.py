"""The stress test: one plan in many futures."""

import threading
import time

import psutil

from clsc_desktop import api
from clsc_desktop.domain.variation.uncertainty import demand_rows_of, with_demand_ranges, with_range
from clsc_desktop.methods.planning.replanning import try_futures
from tests.support.networks import case


def risk():
    """On one core, in tasks of ten, beside solving each future as a network of its own."""
    tables = with_range(with_range(case("paper-1"), "demand", 0.15), "freight", 0.1)
    tables = with_demand_ranges(tables, demand_rows_of(tables, None), 0.1)
    plan = api.solve(tables, api.Options(delta=0.4))
    yield "paper-1, guaranteed", "Seconds", "Per future (ms)", "Memory afterwards (MB)"

    def row(label, count, work):
        began = time.perf_counter()
        work(count)
        seconds, memory = time.perf_counter() - began, psutil.Process().memory_info().rss / 1e6
        return label, f"{seconds:.1f}", f"{1000 * seconds / count:.0f}", f"{memory:.0f}"

    def replan(count):
        for first in range(0, count, 10):
            try_futures([plan], count, 1, plan.network, range(first, first + 10), threading.Event())

    def solve_afresh(count):
        api.sweep(tables, "demand", [0.9 + n / 100 for n in range(count)], plan.options, "fixed")

    yield row("200 futures", 200, replan)
    yield row("2,000 futures", 2000, replan)
    yield row("20 full solves, on all cores", 20, solve_afresh)
    yield row("All of clsc risk, 200 futures", 200, lambda n: api.risk(tables, plan.options, n))
