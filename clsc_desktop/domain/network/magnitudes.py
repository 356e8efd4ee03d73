"""How large a network's figures are, so that no tolerance depends on the units it was typed in."""

import math
from collections.abc import Iterable
from statistics import median
from typing import NamedTuple

_USUAL_DEMAND, _LEAST_DEMAND = 100.0, 0.01  # In the solver's unit.
_LEAST_OUTLAY = 1e5  # In the solver's money.


class Magnitudes(NamedTuple):
    """The units that the solver counts in. Each is a power of ten of the network's own."""

    quantity: float
    money: float  # A sum this small is as good as nothing, so no gap is a share of less.

    def size_of(self, money: float) -> float:
        """What a gap or a tolerance on this sum is a share of."""
        return max(abs(money), self.money)


def tidied(number: float) -> float:
    """Without the last digits, which are the arithmetic's own, however small the number is."""
    return float(f"{number:.14g}")


def magnitudes_of(
    quantities: Iterable[float],
    unit_costs: Iterable[Iterable[float]],
    fixed_costs: Iterable[float],
) -> Magnitudes:
    """Of each kind of cost only the least counts: a high one may be meant to forbid something."""
    wanted = [quantity for quantity in quantities if quantity > 0] or [_USUAL_DEMAND]
    quantity = min(median(wanted) / _USUAL_DEMAND, min(wanted) / _LEAST_DEMAND)
    outlay = sum(wanted) * sum(map(_least_positive, unit_costs)) + _least_positive(fixed_costs)
    return Magnitudes(_power_of_ten(quantity), _power_of_ten(outlay / _LEAST_OUTLAY or 1.0))


def _least_positive(numbers: Iterable[float]) -> float:
    return min((number for number in numbers if number > 0), default=0.0)


def _power_of_ten(number: float) -> float:
    return 10.0 ** round(math.log10(number))
