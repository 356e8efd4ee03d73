"""Whether money is shown as a cost or as a profit, and what its percentages are shares of."""

from collections.abc import Mapping
from typing import NamedTuple

from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.tradeoff import CHEAPEST, CO2, JOINT, NET_COST, label_of

AFTER_REVENUE = "cost after revenue"


class Reading(NamedTuple):
    word: str
    sign: float  # Turns the money of an account into the figure that goes with the word.

    @property
    def is_profit(self) -> bool:
        return self.word == "profit"


def reading(result: Result, actor: str | None = None) -> Reading:
    """Of one actor, or of all chains together.

    A chain that also delivers goods without a price has income that the tables do not know.
    What is left of its costs is then no loss.
    """
    network = result.network
    if actor in network.followers:
        return Reading("profit", 1.0)
    chains = list(network.chains) if actor is None else [actor]
    accounts = [result.audited.accounts[chain] for chain in chains]
    if not any(account.revenue for account in accounts):
        return Reading("cost", 1.0)
    unpriced = (key for key, row in network.demands.items() if row.demand and not row.price)
    is_partial = any(network.sites[key.site].chain in chains for key in unpriced)
    if is_partial and sum(account.money for account in accounts) >= 0:
        return Reading(AFTER_REVENUE, 1.0)
    return Reading("profit", -1.0)


def settled_revenue(result: Result) -> float:
    """A lone company's revenue, where no decision changes it, and else 0.

    Its plans then differ in their costs alone, and are best compared by those.
    """
    network = result.network
    may_vary = any(outlet.price > 0 for outlet in network.outlets.values()) or any(
        row.price and row.shortage_cost is not None for row in network.demands.values()
    )
    is_settled = len(network.actors) == 1 and not may_vary and result.figures is not None
    return result.audited.chains_revenue if is_settled else 0.0


def earners(network: Network, bests: Mapping[str, float | None]) -> set[str]:
    """Where there is no plan to read: the chains whose best objective is a profit."""
    priced = (name for name in network.chains if "revenue" in network.actors[name].priorities)
    return {name for name in priced if (bests.get(name) or 0.0) < 0}


def titles(network: Network, earning: set[str]) -> list[str]:
    """Each actor's name. Once a chain shows a profit, all say which they show."""
    return [
        f"{name} ({'cost' if actor.is_leader and name not in earning else 'profit'})"
        if earning
        else name
        for name, actor in network.actors.items()
    ]


def of_the_chains(result: Result) -> tuple[str, float]:
    """The label and the sign for the money of all chains together."""
    word, sign = reading(result)
    return discounted(
        label_of(result.network, CHEAPEST).replace("cost", word), result.network
    ), sign


def of_figure(result: Result, figure: str) -> tuple[str, float]:
    """Likewise for one of a tradeoff's figures. CO2 and a weighted objective stay as they are."""
    network = result.network
    if figure == CHEAPEST or (figure == JOINT and len(network.actors) == 1):
        return of_the_chains(result)
    if figure == JOINT:
        return of_all_together(result)
    if figure == CO2 or not network.actors[figure].counts_plain_money:
        return label_of(network, figure), 1.0
    word, sign = reading(result, figure)
    return f"{word.capitalize()} of {figure}", sign


def of_all_together(result: Result) -> tuple[str, float]:
    """The label and the sign for the net cost of the chains and their partners."""
    figures = result.audited
    if reading(result).is_profit or (figures.chains_revenue and figures.net_cost < 0):
        return discounted("Profit of all together", result.network), -1.0
    return discounted(NET_COST, result.network), 1.0


def shown(result: Result, actor: str) -> float:
    return reading(result, actor).sign * result.audited.accounts[actor].money


def signed_components(result: Result, actor: str) -> dict[str, float]:
    """They sum to what `shown` gives."""
    sign, own = reading(result, actor).sign, result.network.actors[actor]
    amounts = result.audited.accounts[actor].components
    return {name: sign * own.sign(name) * amount for name, amount in amounts.items()}


def label(result: Result, actor: str) -> str:
    """Of what `shown` gives."""
    text = f"{reading(result, actor).word.capitalize()} of {actor}"
    return f"{text}, before payments" if result.payments else text


def discounted(heading: str, network: Network) -> str:
    is_discounted = network.settings.discount_rate and len(network.periods) > 1
    return f"{heading}, discounted" if is_discounted else heading


def heading(text: str, network: Network) -> str:
    """For an axis or a column."""
    return network.in_money(discounted(text, network))


def size_of_best(result: Result, actor: str, best: float) -> float:
    """What a distance from an actor's own best is a share of: for a chain, its costs alone."""
    if actor in result.network.followers:
        return abs(best)
    return abs(best + result.least_revenues.get(actor, result.audited.accounts[actor].revenue))
