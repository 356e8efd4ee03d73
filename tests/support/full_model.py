"""The whole model in plain Pyomo: the rules, and a switch and trips for every shipment.

This is the textbook formulation. The solver builds the same rows from tighter bounds and only
where it needs them; the tests and the benchmark hold it against this one.
"""

import math
from typing import Any

import numpy as np
import pyomo.core as pyo

from clsc_desktop.domain.network.keys import SitePeriod
from clsc_desktop.domain.network.roles import CUSTOMER
from clsc_desktop.optimization.model.conditions import standing_conditions
from clsc_desktop.optimization.model.costs import Linear
from clsc_desktop.optimization.model.flow_model import FlowModel, total
from clsc_desktop.optimization.model.instance import Instance
from clsc_desktop.optimization.model.question import MAGNIFIER, Question
from clsc_desktop.optimization.model.rules import model_of


def full_model(instance: Instance, question: Question, big_m: float, expert: bool = False) -> Any:
    """`big_m` must exceed every shipment, and every output or intake that has no capacity.

    An `expert` adds lane ≤ demand × open, and leaves out the switches that nothing calls for.
    """
    flows, catalogue = model_of(instance.network), instance.catalogue
    big_m /= instance.magnitudes.quantity
    model = flows.model
    shipments = range(catalogue.count)
    model.tons = pyo.Var(shipments, within=pyo.NonNegativeReals)
    carriers = [*shipments, *catalogue.columns["loaded"].tolist()]
    model.takes_place = pyo.Var(carriers, within=pyo.Binary)
    model.trips = pyo.Var(
        [i for i in carriers if instance.vehicle_capacity[i] < math.inf],
        within=pyo.NonNegativeIntegers,
    )
    for row in model.component_data_objects(pyo.Constraint):
        if not (row.has_lb() or row.has_ub()):
            row.deactivate()
    figures = (
        question.figure,
        *(c.figure for c in (*question.conditions, *standing_conditions(instance))),
    )
    counts_trips = any(figure.per_trip.any() for figure in figures if figure)
    _shipment_rules(
        flows, instance, big_m, bool(counts_trips or instance.least_shipment or not expert)
    )
    if expert:
        _lane_links(flows, instance)
    _gate_rules(flows, big_m)
    _question(flows, instance, question)
    return model


def _shipment_rules(flows: FlowModel, instance: Instance, big_m: float, has_switches: bool) -> None:
    model, catalogue, rows = flows.model, instance.catalogue, pyo.ConstraintList()
    model.shipment_rule = rows
    carried: dict[Any, list[Any]] = {flow: [] for flow in catalogue.flows}
    for i, tons in model.tons.items():
        carried[catalogue.flows[catalogue.flow[i]]].append(tons)
        if not has_switches:
            continue
        rows.add(tons <= big_m * model.takes_place[i])
        rows.add(tons >= float(instance.least[i]) * model.takes_place[i])
        if i in model.trips:
            rows.add(tons <= float(instance.vehicle_capacity[i]) * model.trips[i])
    for i, load in zip(catalogue.columns["loaded"].tolist(), flows.loaded.values(), strict=True):
        rows.add(load <= big_m * model.takes_place[i])
        if i in model.trips:
            rows.add(load <= float(instance.vehicle_capacity[i]) * model.trips[i])
    for flow, tons in carried.items():
        rows.add(flows.flow[flow] == pyo.quicksum(tons))


def _lane_links(flows: FlowModel, instance: Instance) -> None:
    flows.model.link_rule = rows = pyo.ConstraintList()
    sites = instance.network.sites
    for (key, flow), most in zip(flows.flow.items(), instance.flow_upper.tolist(), strict=True):
        for site, customer in ((key.origin, key.destination), (key.destination, key.origin)):
            if sites[customer].role == CUSTOMER:
                rows.add(flow <= most * flows.open[SitePeriod(site, key.period)])


def _gate_rules(flows: FlowModel, big_m: float) -> None:
    flows.model.gate_rule = rows = pyo.ConstraintList()
    for switch, variables, limit in flows.gates:
        rows.add(total(variables) <= min(pyo.value(limit), big_m) * switch)


def _question(flows: FlowModel, instance: Instance, question: Question) -> None:
    model, names = flows.model, instance.catalogue.columns
    columns = [*model.tons.values(), *(v for name in names for v in flows.variables[name].values())]
    trips = dict(model.takes_place.items()) | dict(model.trips.items())
    levels = question.levels
    model.level = pyo.Var(list(levels), bounds=lambda _, name: levels[name][1:])

    def expression(figure: Linear | None, shares: dict[str, float]) -> Any:
        terms = [share * model.level[name] for name, share in shares.items()]
        for prices, variables in (
            ((figure.per_unit, columns), (figure.per_trip, trips)) if figure else ()
        ):
            terms += [float(prices[i]) * variables[i] for i in np.flatnonzero(prices)]
        return pyo.expr.LinearExpression(terms)

    model.condition = rows = pyo.ConstraintList()
    for figure, least, shares in (*question.conditions, *standing_conditions(instance)):
        rows.add(MAGNIFIER * expression(figure, dict(shares)) >= MAGNIFIER * least)
    score = expression(question.figure, {name: level.share for name, level in levels.items()})
    model.score = pyo.Objective(expr=score, sense=pyo.maximize)
