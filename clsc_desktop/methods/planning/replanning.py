"""Plans the flows of fixed sites again, in one future after another."""

import threading
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.risk.futures import Futures, MissedRule, Outcome
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.tables.columns import UNLIMITED
from clsc_desktop.methods.planning.questions import without_promises
from clsc_desktop.optimization.model.instance import Instance, instance_of
from clsc_desktop.optimization.model.rules import RULES
from clsc_desktop.optimization.model.rules.sites import capacity
from clsc_desktop.optimization.search import solver
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.queries.elastic import shortfalls_as_decided
from clsc_desktop.optimization.search.queries.preview import decided_as, preview


class Trial(NamedTuple):
    number: int
    inputs: list[float]
    outcomes: list[Outcome]  # One for each plan.


def try_futures(
    plans: Sequence[Result], count: int, seed: int, network: Network, numbers: range,
    stop: threading.Event,
) -> list[Trial]:  # fmt: skip
    """The first LP starts cold, so the answers do not depend on who has solved what before."""
    futures, trials = Futures(network, count, seed), []
    bases: list[dict[Hashable, Any]] = [{} for _ in plans]
    for number in numbers:
        future = futures.draw(number)
        instance = instance_of(future.network)
        outcomes = [
            replanned(instance, plan, its_bases, Budget(stop=stop).within(plan.options.time_limit))
            for plan, its_bases in zip(plans, bases, strict=True)
        ]
        if stop.is_set():
            break
        trials.append(Trial(number, future.inputs, outcomes))
    return trials


def replanned(
    instance: Instance, plan: Result, bases: dict[Hashable, Any], budget: Budget
) -> Outcome:
    start, question = instance.values(plan.decided), without_promises(instance, plan)
    decided = decided_as(instance, start)
    answer = preview(decided, question, budget, start, bases)
    if answer.solution and decided.is_at_artificial_bound(answer.solution.values):
        # Only the cost limit had bounded some profit.
        question = without_promises(instance, plan, is_capped=True)
        answer = preview(decided, question, budget, start, {})
    if answer.solution is None and not answer.is_infeasible:
        # The flows fit, and rounding them to trips and least shipments has failed.
        answer = solver.solve(decided, question, budget, thorough=False)
    if answer.solution:
        return Outcome.of(instance.network, answer.solution.plan, answer.solution.figures)
    return Outcome(breach=_breach(decided, budget)) if answer.is_infeasible else Outcome()


def replanned_cost(network: Network, plan: Result, budget: Budget) -> float | None:
    """The chains' cost with the plan's sites in this network, if they can serve it."""
    money = replanned(instance_of(network), plan, {}, budget).money
    return sum(money[chain] for chain in network.chains) if money else None


def _breach(decided: Instance, budget: Budget) -> MissedRule:
    prices = {rule: rule.bend.price for rule in RULES if rule.bend}
    missed, network = shortfalls_as_decided(decided, prices, budget), decided.network
    if missed is None:
        return MissedRule("site_rules", "because they break a rule of Groups, or same_sites")
    if not missed:  # The flows fit, so it is a rule that the LP leaves out.
        if any(chain.co2_cap < UNLIMITED for chain in network.chains.values()):
            return MissedRule("co2_cap", "because a co2_cap cannot be kept")
        if network.settings.min_shipment:
            return MissedRule("min_shipment", "because of min_shipment")
        return MissedRule(capacity.name, "for lack of site capacity")
    rule, key, _ = missed[0]
    assert rule.bend is not None
    cause = rule.bend.told(rule.bend.cause, network, key, missed[0].tons)
    if not hasattr(key, "period"):  # It holds for a whole chain.
        return MissedRule(rule.name, cause)
    tons = sum(one.tons for one in missed if one.rule is rule and one.key.period == key.period)
    failing = {one.key.period for one in missed if one.rule is rule}
    periods = tuple(period for period in network.periods if period in failing)
    item = getattr(key, "item", "")
    return MissedRule(rule.name, cause, key.site, item, periods, tons)
