"""Independent solves on all cores. Threads suffice: HiGHS works without Python's lock."""

import math
import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from clsc_desktop.optimization.search.answers import Budget

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

CORES = os.cpu_count() or 1
_COLUMNS_AT_ONCE = 1_200_000  # About 4 GB of solver memory.


def workers_for(columns: int) -> int:
    return max(1, min(CORES, _COLUMNS_AT_ONCE // max(columns, 1)))


def on_all_cores(
    work: Callable[[Item, Budget], Outcome], items: Sequence[Item], budget: Budget, workers: int
) -> list[Outcome]:
    """Each item gets an even share of the time that is left when its turn comes."""
    waiting, lock = len(items), threading.Lock()
    window = budget.once_there_is_a_plan()

    def take_turn(item: Item) -> Outcome:
        nonlocal waiting
        with lock:
            seconds = window.remaining / math.ceil(waiting / workers)
            waiting -= 1
        return work(item, budget.aiming_at(seconds))

    with ThreadPoolExecutor(workers) as pool:
        try:
            return list(pool.map(take_turn, items))
        except BaseException:
            pool.shutdown(wait=False, cancel_futures=True)
            raise
