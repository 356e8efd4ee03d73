"""What each actor could reach if it chose alone: its least cost, and its optimum."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

from clsc_desktop.analysis.compromise.following import Origin
from clsc_desktop.analysis.compromise.satisfaction import (
    LeastCosts,
    Optimum,
    cost_limits,
    unproved_among,
)
from clsc_desktop.analysis.figures import Account
from clsc_desktop.analysis.results import Baseline
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.variation import table_changes
from clsc_desktop.methods.planning import questions
from clsc_desktop.methods.planning.ties import refuse_endless_savings, with_a_best
from clsc_desktop.methods.running.control import Control, Step
from clsc_desktop.methods.running.executor import workers_for
from clsc_desktop.methods.running.parallel import on_all_cores
from clsc_desktop.optimization.model.instance import Instance, instance_of
from clsc_desktop.optimization.model.question import Question
from clsc_desktop.optimization.search import solver
from clsc_desktop.optimization.search.answers import Answer, Budget
from clsc_desktop.optimization.search.proofs import is_refuted


def within_premium(network: Network, least: LeastCosts) -> Instance:
    return instance_of(network).with_cost_limits(cost_limits(network, least))


def with_least_costs(network: Network, known: Origin, gap: float, budget: Budget) -> Origin:
    """With each chain's least cost. A quick search will do, unless `max_premium` rests on it.

    A proved one is not looked for again, and a known one stays if it turns out within the gap.
    """
    is_binding, instance = network.settings.max_premium is not None, instance_of(network)
    for chain in network.chains if is_binding else ():
        refuse_endless_savings(instance, questions.most_money_for(instance, chain, gap), chain)
    costs, gaps = dict(known.least_costs), dict(known.least_cost_gaps)
    revenues = dict(known.least_revenues)
    proved = gaps.keys() - unproved_among(gaps, gap).keys()
    chains = with_a_best(instance, [chain for chain in network.chains if chain not in proved])
    answers = _each_alone(instance, chains, questions.most_money_for, gap, budget, is_binding)
    for chain, account in _accounts(answers).items():
        floor, size_of = -answers[chain].bound, network.magnitudes.size_of
        old = costs.get(chain, math.inf)
        if (old_gap := gaps.get(chain)) is not None:
            floor = max(floor, old - old_gap * size_of(old))
        if old > account.own_cost and not old - floor <= gap * size_of(old) < math.inf:
            costs[chain] = account.own_cost
            if account.own_revenue or chain in revenues:
                revenues[chain] = account.own_revenue
        cost = costs[chain]
        is_sound = floor > -math.inf and not is_refuted(-floor, -cost, size_of(cost))
        gaps[chain] = abs(cost - floor) / size_of(cost) if is_sound else None
    for chain in costs:
        gaps.setdefault(chain, None)
    return replace(
        known,
        least_costs=costs,
        least_revenues=revenues,
        least_cost_gaps=gaps if is_binding else {},
    )


def with_gaps(origin: Origin, gap: float, budget: Budget) -> Origin:
    """With how far its least costs may be off. They stay, since its scale rests on them."""
    network = resolve(origin.tables)
    found, gaps = with_least_costs(network, origin, gap, budget), dict[str, float | None]()
    for chain, old in origin.least_costs.items():
        fall = (old - found.least_costs[chain]) / network.magnitudes.size_of(old)
        gaps[chain] = None if (rest := found.least_cost_gaps[chain]) is None else rest + fall
    return replace(origin, least_cost_gaps=gaps)


def optima_in(
    network: Network,
    actors: Collection[str],
    least: LeastCosts,
    gap: float,
    budget: Budget,
) -> dict[str, Optimum]:
    """Within `max_premium`. An actor is left out where none exists, or none was found in time."""
    instance = within_premium(network, least)
    limited = with_a_best(instance, [name for name in actors if name in network.actors])
    accounts = _accounts(_each_alone(instance, limited, questions.best_for, gap, budget, True))
    return {name: Optimum.of(network.actors[name], account) for name, account in accounts.items()}


def baseline(network: Network, options: Options, control: Control) -> Baseline:
    """In money, which the pay-off table does not optimise where there are Priorities."""
    gap = options.gap
    control.report(Step("Each actor's own best, for comparison"))
    budget = Budget(stop=control.stop).within(options.time_limit)
    unknown = Origin(network.tables)
    least = with_least_costs(network, unknown, gap, budget.share(0.5))
    instance = instance_of(network)
    question = questions.cheapest(instance, gap)
    cheapest = solver.solve(instance, question, budget.share(0.5), thorough=False).solution
    instance = within_premium(network, least)
    partners = with_a_best(instance, network.followers)
    answers = _each_alone(instance, partners, questions.most_money_for, gap, budget, False)
    own_best = {
        **least.least_costs,
        **{name: own.money for name, own in _accounts(answers).items()},
    }
    total = cheapest.figures.chains_money if cheapest else None
    found = Baseline(
        own_best, total, network.tables.payoff_fingerprint, revenues=least.least_revenues
    )
    if len(network.actors) > 1 or (tables := _as_today(network)) is None:
        return found
    instance = instance_of(resolve(tables))
    today = solver.solve(instance, questions.cheapest(instance, gap), budget)
    cost = today.solution.figures.chains_money if today.solution and today.is_proved else None
    return replace(found, today=cost, today_falls_short=today.is_infeasible)


def _as_today(network: Network) -> Tables | None:
    """The existing sites alone, in each role that has some, and the likely figures."""
    roles = {site.role for site in network.sites.values() if site.existing}
    tables = network.tables.at(None).with_rows(schema.GROUPS, [])
    for name, site in network.sites.items():
        if site.role in roles and site.kind.is_facility:
            tables = table_changes.status(name)(tables, float(site.existing))
    return tables if roles else None


def _each_alone(
    instance: Instance,
    actors: Collection[str],
    ask: Callable[[Instance, str, float], Question],
    gap: float,
    budget: Budget,
    thorough: bool,
) -> dict[str, Answer]:
    """The plan that is best for each actor."""

    def solve(actor: str, share: Budget) -> Answer:
        return solver.solve(instance, ask(instance, actor, gap), share, thorough=thorough)

    answers = on_all_cores(solve, list(actors), budget, workers_for(instance.width))
    return dict(zip(actors, answers, strict=True))


def _accounts(answers: Mapping[str, Answer]) -> dict[str, Account]:
    """Each actor's, in its own plan."""
    return {n: a.solution.figures.accounts[n] for n, a in answers.items() if a.solution}
