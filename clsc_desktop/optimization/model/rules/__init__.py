"""The network's rules in Pyomo, named as in docs/model.md. Each carries its own facts.

To add one, write its builder under `@rule` in one of this package's modules.
"""

from clsc_desktop.domain.network.network import Network
from clsc_desktop.optimization.model.flow_model import FlowModel
from clsc_desktop.optimization.model.rule import Rule
from clsc_desktop.optimization.model.rules import goods, lanes, processors, sites, stocks

RULES = tuple(
    one
    for module in (goods, processors, lanes, stocks, sites)
    for one in vars(module).values()
    if isinstance(one, Rule)
)


def rule_named(name: str) -> Rule:
    """For a name that a result has stored. An unknown one is an error."""
    return {rule.name: rule for rule in RULES}[name]


def rules_that_bend() -> list[Rule]:
    """In the order in which they take the blame."""
    prices = {rule: rule.bend.price for rule in RULES if rule.bend}
    return sorted(prices, key=prices.__getitem__)


def model_of(network: Network) -> FlowModel:
    model = FlowModel(network)
    for rule in RULES:
        model.add_rule(rule, rule.build(model))
    return model
