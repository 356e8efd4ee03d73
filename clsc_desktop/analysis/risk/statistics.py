"""Collects a plan's outcomes as they arrive, and sums them up in the order of the futures."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from clsc_desktop.analysis.reporting.headlines import total_label
from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.risk.futures import MissedRule, Outcome
from clsc_desktop.analysis.risk.risk import Candidate, Common, Driver, Failure, Spread
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.tradeoff import NET_COST

_Floats = NDArray[np.float64]
_CLEARLY = 3.0  # Standard errors.
_NEGLIGIBLE = 1e-9


class FutureStatistics:
    """Percentiles need every figure, so this keeps 8 bytes per future and actor."""

    def __init__(self, network: Network, futures: int, is_net: bool) -> None:
        self._actors = list(network.actors)
        self._label = NET_COST if is_net else total_label(network)
        signs = [1.0 if name in network.chains else -1.0 * is_net for name in self._actors]
        self._signs, self._money = np.array(signs), np.full((futures, len(signs)), np.nan)
        self._short = np.zeros(futures)
        self._is_unserved = np.zeros(futures, bool)
        self._breaches: Counter[MissedRule] = Counter()
        self._most_tons: dict[str, float] = {}

    @property
    def costs(self) -> _Floats:
        """NaN where a future is not served."""
        return np.asarray(self._money @ self._signs)

    @staticmethod
    def in_common(
        first: "FutureStatistics", others: Iterable["FutureStatistics"]
    ) -> dict["FutureStatistics", Common]:
        """Leaves out any that fails in most of the common futures: too few would remain."""
        served = {tally: ~np.isnan(tally.costs) for tally in (first, *others)}
        common, members = np.ones(len(first._short), bool), list[FutureStatistics]()
        for tally in sorted(served, key=lambda one: (one is not first, -served[one].sum())):
            kept = common & served[tally]
            lost = common & tally._is_unserved
            if kept.any() and (not members or kept.sum() >= lost.sum()):
                common = kept
                members.append(tally)
        return {
            tally: Common(
                int(common.sum()),
                _spread(tally._label, tally.costs[common]),
                tuple(map(_spread, tally._actors, tally._money[common].T)),
            )
            for tally in members
        }

    def enter(self, number: int, outcome: Outcome) -> None:
        if outcome.money is not None:
            self._money[number] = [outcome.money.get(name, 0.0) for name in self._actors]
            self._short[number] = outcome.short
        elif breach := outcome.breach:
            self._is_unserved[number] = True
            self._breaches[breach._replace(tons=0.0)] += 1
            self._most_tons[breach.rule] = max(self._most_tons.get(breach.rule, 0.0), breach.tons)

    def summary(
        self,
        name: str,
        result: Result,
        first: "FutureStatistics",
        labels: Sequence[str],
        inputs: _Floats,
    ) -> Candidate:
        costs, its_costs = self.costs, first.costs
        is_served = ~np.isnan(costs)
        both = is_served & ~np.isnan(its_costs)
        size = abs(float((its_costs[both] + result.audited.chains_revenue).sum()))  # Costs alone.
        changes = (self._money - first._money)[both].mean(axis=0).tolist() if both.any() else []
        return Candidate(
            name,
            result,
            tested=int(is_served.sum() + self._is_unserved.sum()),
            served=int(is_served.sum()),
            cost=_spread(self._label, costs[is_served]),
            actors=tuple(map(_spread, self._actors, self._money[is_served].T)),
            extra=float((costs - its_costs)[both].sum()) / size if size else None,
            changes=dict(zip(self._actors, changes, strict=False)),
            short=int((self._short > _NEGLIGIBLE).sum()),
            most_short=float(self._short.max()),
            failures=self._failures(),
            drivers=self._drivers(labels, inputs),
        )

    def _failures(self) -> tuple[Failure, ...]:
        failures = []
        for rule, tons in self._most_tons.items():
            places: Counter[tuple[str, str, str]] = Counter()
            periods: Counter[str] = Counter()
            for breach, count in sorted(self._breaches.items()):
                if breach.rule == rule:
                    places[breach.site, breach.item, breach.cause] += count
                    periods.update(dict.fromkeys(breach.periods, count))
            site, item, cause = places.most_common(1)[0][0]
            often = dict(periods.most_common())
            failures.append(Failure(rule, places.total(), site, item, often, tons, cause))
        return tuple(sorted(failures, key=lambda failure: (-failure.futures, failure.rule)))

    def _drivers(self, labels: Sequence[str], inputs: _Floats) -> tuple[Driver, ...]:
        """By a linear fit of the cost, over the served futures."""
        is_served = ~np.isnan(self.costs)
        tested, costs = inputs[is_served | self._is_unserved], self.costs[is_served]
        if not labels or len(costs) < 2 * len(labels) + 2:
            return ()
        sizes = np.where(tested.std(axis=0) > 0, tested.std(axis=0), 1.0)
        served = (inputs[is_served] - inputs[is_served].mean(axis=0)) / sizes
        slopes = np.zeros(len(labels))
        if costs.std() > _NEGLIGIBLE * abs(costs.mean()):
            slopes = np.linalg.lstsq(served, costs - costs.mean())[0]
        variances = (slopes * served.std(axis=0)) ** 2
        shares = variances / (max(variances.sum(), costs.var()) or 1.0)
        low, high = np.percentile(tested, [5, 95], axis=0)
        sides = np.zeros(len(labels), int)
        if failed := self._is_unserved.sum():
            shift = inputs[self._is_unserved].mean(axis=0) - inputs[is_served].mean(axis=0)
            distance = shift / sizes
            is_clear = np.abs(distance) > _CLEARLY * np.sqrt(1 / failed + 1 / len(costs))
            sides = (np.sign(distance) * is_clear).astype(int)
        swings = slopes * (high - low) / sizes
        drivers = map(Driver, labels, swings.tolist(), shares.tolist(), sides.tolist())
        return tuple(sorted(drivers, key=lambda driver: -abs(driver.swing)))


def _spread(name: str, money: _Floats) -> Spread:
    if not len(money):
        return Spread(name)
    mean = money[0] + (money - money[0]).mean()  # Exact where all are equal.
    return Spread(name, float(mean), *np.percentile(money, [5, 50, 95]).tolist())
