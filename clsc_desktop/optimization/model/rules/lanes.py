"""The rules on the weight that travels together."""

from collections import defaultdict

from clsc_desktop.domain.network.keys import Flow, LanePeriod
from clsc_desktop.domain.tables import schema
from clsc_desktop.optimization.model.flow_model import FlowModel
from clsc_desktop.optimization.model.rule import Bend, Rows, Scope, rule


@rule(
    Scope.GOODS,
    Bend(
        1.05, schema.LANES, "capacity",
        "The lane from {site} to {destination} would have to carry {tons} more{when}.",
        "Raise its capacity, or add another lane.",
        "for lack of capacity on a lane",
    ),
)  # fmt: skip
def lane_capacity(m: FlowModel) -> Rows:
    limits, carried = m.given["most_carried"], defaultdict[LanePeriod, list[Flow]](list)
    for flow in m.flow if limits else ():
        for vehicle in (None, *flow.vehicles):
            if (key := LanePeriod(flow.origin, flow.destination, vehicle, flow.period)) in limits:
                carried[key].append(flow)
    return {key: m.weight(flows) <= limits[key] for key, flows in carried.items()}


@rule(Scope.GOODS)
def shared_load(m: FlowModel) -> Rows:
    """Defines `loaded`, whose trips are counted in place of those of its shipments."""
    return {key: m.weight(m.flows_in[key]) == load for key, load in m.loaded.items()}


@rule(Scope.GOODS)
def history(m: FlowModel) -> Rows:
    """Only in the baseline, which has no other flows on the legs that History covers."""
    past = m.network.history.units if m.network.history else {}
    return {
        flow: units == past[flow[:5]][flow.vehicles[0]] / m.network.magnitudes.quantity
        for flow, units in (m.flow.items() if past else ())
        if flow[:5] in past
    }
