"""Independent solves on all cores. Threads suffice: HiGHS works without Python's lock."""

import math
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from clsc_desktop.optimization.search.answers import Budget

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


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
        return list(pool.map(take_turn, items))  # After an error, map cancels those that wait.
