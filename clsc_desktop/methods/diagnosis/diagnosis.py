"""Why a network has no plan at all, in the planner's words."""

import math
from dataclasses import replace
from functools import partial
from itertools import islice

from clsc_desktop.analysis.audit.shortfalls import MOST_REASONS, plain_shortfalls
from clsc_desktop.analysis.figures import weight_of
from clsc_desktop.domain.checks.plausibility import lanes_without_vehicle
from clsc_desktop.domain.checks.recipes import loose_ends
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import place_of
from clsc_desktop.domain.problems import Problem
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.text.wording import amount, listed
from clsc_desktop.methods.diagnosis import site_diagnosis
from clsc_desktop.methods.diagnosis.site_diagnosis import Suspect
from clsc_desktop.methods.running.control import Control, Step
from clsc_desktop.optimization.model.conditions import co2_cap
from clsc_desktop.optimization.model.instance import instance_of
from clsc_desktop.optimization.model.question import Level, Question
from clsc_desktop.optimization.model.rules import rules_that_bend
from clsc_desktop.optimization.model.rules.sites import capacity
from clsc_desktop.optimization.search import solver
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.queries.elastic import Shortfall, shortfalls

_TIME_LIMIT, _SECOND_LOOK = 20.0, 5.0


def why_no_plan(
    network: Network, budget: Budget, control: Control, is_certain: bool = True
) -> tuple[Problem, ...]:
    """Unless it `is_certain` that there is no plan, finding no reason gives none."""
    control.report(Step("Finding out why no plan exists"))
    budget = budget.within(_TIME_LIMIT)
    suspects = site_diagnosis.suspects_in(network)
    eased = site_diagnosis.lifted(network, suspects)
    if reasons := plain_shortfalls(network) or _bent_rules(eased, budget):
        reasons = _with_hidden_causes(reasons, network, suspects, budget.within(_SECOND_LOOK))
    else:
        reasons = _site_rules(network, suspects, budget) or _fixed_charges(network, budget)
    if not reasons and is_certain:
        message = "The network's rules cannot all be kept, and the cause was not found in time."
        return (Problem("infeasible", message, "Try again with a longer time limit."),)
    return tuple(reasons[:MOST_REASONS])


def _with_hidden_causes(
    reasons: list[Problem], network: Network, suspects: list[Suspect], budget: Budget
) -> list[Problem]:
    """Adds what would still stand in the way, so that one cure does not only reveal the next."""
    closed_legs = [replace(p, is_error=True) for p in lanes_without_vehicle(network)]
    # A recipe that cannot run is the likelier fault than the capacity that then runs short.
    reasons = [*(replace(p, is_error=True) for p in islice(loose_ends(network), 2)), *reasons]
    facilities = {key: row._replace(capacity=math.inf) for key, row in network.facilities.items()}
    rules = _site_rules(replace(network, facilities=facilities), suspects, budget)
    further = [p for p in (*closed_legs, *rules) if all(p.code != r.code for r in reasons)]
    return [*reasons[: max(MOST_REASONS - len(further), 1)], *further]


def _bent_rules(network: Network, budget: Budget) -> list[Problem]:
    """One kind of rule is bent if that is enough, so that the advice is one change."""
    instance, rules = instance_of(network), rules_that_bend()
    everything = shortfalls(instance, rules, budget)
    if not everything:
        return []
    alone = (shortfalls(instance, [rule], budget) for rule in rules)
    return [_explained(network, missed) for missed in next(filter(None, alone), everything)]


def _explained(network: Network, missed: Shortfall) -> Problem:
    bend, key = missed.rule.bend, missed.key
    assert bend is not None
    column, remedy = bend.column, bend.remedy
    sentence = bend.shortfall
    if missed.rule is capacity and network.facilities[key].status == "closed":
        column, remedy = "status", "Let it open again, or add another site."
        sentence = "{site} is forced closed{when}, but must handle {tons}."
    text = bend.told(sentence, network, key, missed.tons)
    place = place_of(network.tables, bend.table, key, column)
    return Problem(f"{missed.rule.name}_short", text, remedy, place)


def _site_rules(network: Network, suspects: list[Suspect], budget: Budget) -> list[Problem]:
    if not suspects:
        return []
    smooth = _without_least_shipment(_without_caps(network))
    if not site_diagnosis.any_plan(smooth, budget).is_infeasible:
        return []
    return list(site_diagnosis.culprits(smooth, suspects, budget))


def _without_caps(network: Network) -> Network:
    chains = {name: chain._replace(co2_cap=math.inf) for name, chain in network.chains.items()}
    return replace(network, chains=chains)


def _without_least_shipment(network: Network) -> Network:
    return replace(network, settings=network.settings._replace(min_shipment=0.0))


def _fixed_charges(network: Network, budget: Budget) -> list[Problem]:
    """The flows fit, so only the least shipment or a CO2 cap can be in the way."""
    uncapped = instance_of(_without_caps(network))
    capped = [name for name, chain in network.chains.items() if chain.co2_cap < math.inf]
    conditions = zip(capped, co2_cap(instance_of(network)), strict=True)
    excess = Question(
        levels={name: Level(-1.0, 0.0) for name in capped},
        conditions=tuple(cap._replace(levels={name: 1.0}) for name, cap in conditions),
    )
    answer = solver.solve(uncapped, excess, budget)
    if answer.is_infeasible:
        return [_least_shipment(network, budget)] if network.settings.min_shipment else []
    if answer.solution is None or answer.solution.score > -1e-9:
        return []
    emitted = answer.solution.figures.chain_emissions
    return [
        Problem(
            "co2_cap_short",
            f"{name} cannot keep its CO2 cap of {amount(cap)} kg: the cleanest plan found emits "
            f"{amount(emitted[name])} kg, which is {amount(emitted[name] - cap)} kg more.",
            "Raise its co2_cap, or add a cleaner vehicle.",
            place_of(network.tables, schema.CHAINS, (name,), "co2_cap"),
        )
        for name in capped
        if emitted[name] > (cap := network.chains[name].co2_cap)
    ]


def _least_shipment(network: Network, budget: Budget) -> Problem:
    least = network.settings.min_shipment
    free = instance_of(_without_least_shipment(network))
    found = solver.solve(free, Question(), budget, thorough=False).solution
    small = sorted(found.plan.shipments if found else (), key=partial(weight_of, network))
    examples = [
        f"{network.quantity(weight_of(network, s))} of {s.label} "
        f"from {s.origin} to {s.destination} in {s.period}"
        for s in small[:2]
        if weight_of(network, s) < least
    ]
    message = (
        f"No plan makes every shipment at least the min_shipment of {network.quantity(least)}."
    )
    if examples:
        message += f" Without that rule a plan exists, which ships {listed(examples)}."
    place = place_of(network.tables, schema.SETTINGS, ("min_shipment",), "value")
    return Problem("min_shipment_short", message, "Lower min_shipment in Settings.", place)
