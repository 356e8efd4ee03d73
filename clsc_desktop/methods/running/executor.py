"""Where the points of a batch are solved. `jobs/cluster.py` has the other place."""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import Protocol, TypeAlias, TypeVar

from clsc_desktop.domain.checks.lanes import possible_shipments
from clsc_desktop.domain.network.network import Network

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
# It must survive pickling, so it is a module's function or a partial of one.
Work: TypeAlias = Callable[[Network, Item, threading.Event], Outcome]


CORES = os.cpu_count() or 1
_COLUMNS_AT_ONCE = 1_200_000  # About 4 GB of solver memory.


def workers_for(columns: int) -> int:
    return max(1, min(CORES, _COLUMNS_AT_ONCE // max(columns, 1)))


class Executor(Protocol):
    def run(
        self,
        work: Work[Item, Outcome],
        network: Network,
        items: Sequence[Item],
        stop: threading.Event,
    ) -> Iterator[tuple[int, Outcome]]:
        """Each item's number and outcome, as they arrive. After `stop`, some never do."""


class LocalCores:
    def run(
        self,
        work: Work[Item, Outcome],
        network: Network,
        items: Sequence[Item],
        stop: threading.Event,
    ) -> Iterator[tuple[int, Outcome]]:
        def take_turn(number: int) -> list[tuple[int, Outcome]]:
            return [] if stop.is_set() else [(number, work(network, items[number], stop))]

        pool = ThreadPoolExecutor(workers_for(possible_shipments(network.tables)))
        try:
            for turn in as_completed(pool.submit(take_turn, n) for n in range(len(items))):
                yield from turn.result()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
