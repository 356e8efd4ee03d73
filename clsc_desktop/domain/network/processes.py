"""Items, and the processes that turn some into others. The model knows no other conversion."""

from collections.abc import Mapping
from typing import NamedTuple

from clsc_desktop.domain.network.keys import Item


class Recipe(NamedTuple):
    inputs: Mapping[Item, float]
    outputs: Mapping[Item, float]


class Process(NamedTuple):
    """What one run uses and makes, at one site in one period. Runs need not be whole."""

    inputs: Mapping[Item, float]
    outputs: Mapping[Item, float]
    throughput: float = 1.0  # How much of the site's capacity a run takes up. Above 0.
    unit_cost: float = 0.0  # Of a run, beside the site's cost of throughput.
    capacity: float | None = None  # The most runs, of all chains together.
    efficiency: float | None = None  # A factor on the outputs, where a lever may move them.
    lag: int = 0  # Periods until the outputs appear, and at most until the last.
    fee: float = 0.0  # For a run at a shared site, beside the site's own fee.
    co2: float = 0.0  # Of a run, beside that of the site's throughput.
