"""The futures of a stress test: networks drawn from the ranges, and what a plan does in each."""

from typing import NamedTuple

from clsc_desktop.analysis.figures import Figures
from clsc_desktop.analysis.reporting.breakdowns import demand_met
from clsc_desktop.analysis.risk.sampling import Hypercube
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.plan import Plan
from clsc_desktop.domain.variation.inputs import inputs_of
from clsc_desktop.domain.variation.uncertainty import ranges_of, with_inputs

_FUTURES_PER_DRIVER = 8  # With fewer, the effects of single customers cannot be told apart.


class MissedRule(NamedTuple):
    """The rule that a plan's sites miss by most. Only `rule` and `cause` are always known."""

    rule: str
    cause: str  # Such as "for lack of depot capacity".
    site: str = ""
    item: str = ""
    periods: tuple[str, ...] = ()  # All in which the rule is missed.
    tons: float = 0.0


class Outcome(NamedTuple):
    """Each actor's money, or else the breach. With neither, time ran out."""

    money: dict[str, float] | None = None
    breach: MissedRule | None = None
    short: float = 0.0  # The share of demand that is not met, at its `shortage_cost`.

    @classmethod
    def of(cls, network: Network, plan: Plan, figures: Figures) -> "Outcome":
        money = {name: account.money for name, account in figures.accounts.items()}
        return cls(money, short=1 - demand_met(network, plan))


class Future(NamedTuple):
    network: Network
    inputs: list[float]  # In the order of `Futures.labels`.


class Futures:
    def __init__(self, network: Network, count: int, seed: int) -> None:
        self._network, self._ranges = network, ranges_of(network.tables)
        self._demands = network.demand_ranges
        self._cube = Hypercube([*self._ranges, *map(tuple, self._demands)], count, seed)
        customers = dict.fromkeys(key.site for key in self._demands)
        if len(customers) * _FUTURES_PER_DRIVER <= count:
            self._label_of = {name: f"Demand at {name}" for name in customers}
        else:
            chains = ((name, network.sites[name].chain) for name in customers)
            self._label_of = {name: f"Single customers of {chain}" for name, chain in chains}
        inputs = inputs_of(network.tables)
        self.labels = [inputs[name].label for name in self._ranges]
        self.labels += dict.fromkeys(self._label_of.values())

    def draw(self, number: int) -> Future:
        shares = iter(self._cube.point(number))
        values = {name: triangle.quantile(next(shares)) for name, triangle in self._ranges.items()}
        network = resolve(with_inputs(self._network.tables, values)) if values else self._network
        demands, sums = {}, dict.fromkeys(self._label_of.values(), 0.0)
        for (key, triangle), share in zip(self._demands.items(), shares, strict=True):
            demands[key] = network.demands[key].triangle.quantile(share)  # With the factors in it.
            sums[self._label_of[key.site]] += triangle.quantile(share)
        return Future(network.with_demands(demands), [*values.values(), *sums.values()])
