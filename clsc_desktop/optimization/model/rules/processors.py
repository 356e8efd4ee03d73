"""The rules that only processors have. Their balance is that of every facility."""

from collections import defaultdict
from typing import Any

from clsc_desktop.domain.network.keys import Key
from clsc_desktop.domain.network.roles import PROCESSOR
from clsc_desktop.domain.tables import schema
from clsc_desktop.optimization.model.flow_model import FlowModel, outlet_key, total
from clsc_desktop.optimization.model.rule import Bend, Rows, Scope, rule
from clsc_desktop.optimization.model.rules.goods import most_runs


@rule(
    Scope.GOODS,
    Bend(
        1.1, schema.PROCESSING, "capacity",
        "{site} would have to run {item} {number} more times{when}.",
        "Raise its capacity in Processing, or let another site run the recipe.",
        "for lack of capacity to run {item}",
        is_lack_of_room=True,
    ),
)  # fmt: skip
def processing(m: FlowModel) -> Rows:
    return most_runs(m, PROCESSOR)


@rule(
    Scope.GOODS,
    Bend(
        1.4, schema.OUTLETS, "capacity",
        "{site} would have to sell {tons} more of {item}{when}.",
        "Raise this outlet's capacity, or give the item another outlet or a recipe that uses it.",
        "for lack of an outlet for {item}",
    ),
)  # fmt: skip
def outlet(m: FlowModel) -> Rows:
    sold: defaultdict[Key, list[Any]] = defaultdict(list)
    for at, units in m.sold.items():
        sold[outlet_key(at)].append(units)
    return {key: total(units) <= m.given["most_sold"][key] for key, units in sold.items()}


@rule(Scope.GOODS)
def intake(m: FlowModel) -> Rows:
    """A processor is no way through: it receives no more of an item than it uses."""
    return {
        at: total(flows) <= sum(m.used[at])
        for at, flows in m.received.items()
        if flows and m.network.sites[at.site].role == PROCESSOR and (m.sent[at] or at in m.sold)
    }
