"""Suggest sites: beside the best known, and on many customers."""

import time

from clsc_desktop import api
from tests.support.markets import WEBER, scattered, weber


def suggest():
    """Each run includes the checks, the curve and the towns' names."""
    yield "Customers", "Asked for", "Depots", "Above the best known (%)", "Seconds", "CPU seconds"

    def row(name, tables, best=None, **wish):
        began, used = time.perf_counter(), time.process_time()
        found = api.suggest(tables, **wish)
        times = time.perf_counter() - began, time.process_time() - used
        asked = f"within {wish['within']} km" if "within" in wish else "the best places"
        above = f"{100 * (found.distance / best - 1):z.3f}" if best else ""
        return name, asked, len(found.depots), above, *(f"{seconds:.1f}" for seconds in times)

    if WEBER.is_dir():
        tables, known = weber()
        yield from (row("p654", tables, km, depots=n) for n, km in known.items() if n <= 20)
    yield row("10,000", scattered(10_000), depots=10)
    yield row("10,000", scattered(10_000, seed=2), within=200)
