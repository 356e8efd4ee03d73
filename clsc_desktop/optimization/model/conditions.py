"""The network's rules that count trips, and so stand beside each question's own conditions."""

import numpy as np

from clsc_desktop.optimization.model.instance import Instance
from clsc_desktop.optimization.model.question import Condition


def standing_conditions(instance: Instance) -> list[Condition]:
    return [*co2_cap(instance), *max_premium(instance)]


def max_premium(instance: Instance) -> list[Condition]:
    return [
        Condition.at_least(
            -1.0 * instance.ledger.money(name), -chain.cost_limit, instance.magnitudes
        )
        for name, chain in instance.network.chains.items()
        if chain.cost_limit < np.inf
    ]


def co2_cap(instance: Instance) -> list[Condition]:
    return [
        Condition(
            -1 / max(chain.co2_cap, 1.0) * instance.ledger.emissions(name), -min(chain.co2_cap, 1.0)
        )
        for name, chain in instance.network.chains.items()
        if chain.co2_cap < np.inf
    ]
