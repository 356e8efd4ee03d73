"""Two figures of a plan that pull against each other, such as cost and CO2."""

from typing import NamedTuple

from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.text.wording import amount

CHEAPEST, JOINT, CO2 = TOTALS = ("cheapest", "joint", "co2")  # Any other figure is an actor's.
AGREEMENT = "agreement"  # The method of an alliance's plan.
NET_COST = "Net cost of all together"
_TITLES = {CHEAPEST: "the chains' cost", JOINT: "the net cost", CO2: "CO₂"}


class Tradeoff(NamedTuple):
    """The best `first`, with `second` no worse than any `limit`; and then the best `second`."""

    first: str
    second: str
    limit: float | None = None

    def describe(self) -> str:
        first, second = (_TITLES.get(name, name) for name in (self.first, self.second))
        if self.limit is None:
            return f"Best for {first}, and then for {second}"
        unit = " kg" if self.second == CO2 else ""
        return f"Best for {first}, with {second} at {amount(self.limit)}{unit} or better"


def sense_of(network: Network, figure: str) -> float:
    """+1 where more is better, and −1 where less is."""
    return -1.0 if figure in TOTALS else network.actors[figure].sense


def label_of(network: Network, figure: str) -> str:
    if figure not in TOTALS:
        actor = network.actors[figure]
        return actor.money_label if actor.counts_plain_money else f"Objective of {figure}"
    if figure == CO2:
        return "CO₂"
    if len(network.actors) == 1:
        return "Total cost"
    return "Chains' total cost" if figure == CHEAPEST else NET_COST


def unit_of(network: Network, figure: str) -> str:
    return "kg" if figure == CO2 else network.settings.currency


def figures_in(network: Network) -> list[str]:
    """Those that differ in this network. The first two are the usual pair."""
    figures = [JOINT if network.followers else CHEAPEST]
    if network.has_emissions:
        figures.append(CO2)
    if len(network.actors) > 1:
        actors = [name for name in network.actors if name not in TOTALS]
        figures = [*figures, *actors] if network.has_emissions else [*actors, *figures]
    if network.followers and len(network.chains) > 1:
        figures.append(CHEAPEST)
    return figures
