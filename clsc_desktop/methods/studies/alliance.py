"""Solves each coalition of chains, and splits the cost of the whole."""

import threading
from dataclasses import replace
from functools import partial
from itertools import combinations

from clsc_desktop.analysis.allies.alliance import MOST_CHAINS, RULES, Alliance, Coalition
from clsc_desktop.analysis.figures import fixed_costs
from clsc_desktop.analysis.reporting.breakdowns import site_usage
from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.domain.network.coalitions import OPERATOR, coalition_of
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.tables.schema import CHAIN_COMPONENTS
from clsc_desktop.methods.diagnosis.diagnosis import why_no_plan
from clsc_desktop.methods.planning import questions
from clsc_desktop.methods.planning.ties import refuse_endless_savings
from clsc_desktop.methods.planning.verdict import judged
from clsc_desktop.methods.running.control import Control, Countdown, Step
from clsc_desktop.methods.running.deadline import in_time
from clsc_desktop.methods.studies import sharing
from clsc_desktop.optimization.model.instance import instance_of
from clsc_desktop.optimization.search import solver
from clsc_desktop.optimization.search.answers import Answer, Budget

_SECONDS_FOR_A_REASON = 5.0


def value_alliance(network: Network, options: Options, control: Control) -> Alliance:
    options = Options(
        "joint", gap=options.gap, time_limit=options.time_limit, confidence=options.confidence
    )
    options.check(network)
    groups, solved = _coalitions_of(tuple(network.chains)), dict[int, Coalition]()
    control.report(alliance := Alliance(network.tables, size=len(groups)))
    control.report(Step(f"0 of {len(groups)} coalitions"))
    work = partial(_solve_coalition, options)
    for number, coalition in control.executor.run(work, network, groups, control.stop):
        if control.stop.is_set() and coalition.status is not Status.OPTIMAL:
            continue  # Its cost was cut short, and would pass for a saving or a loss.
        solved[number] = coalition
        in_order = sorted((solved[n] for n in sorted(solved)), key=lambda one: len(one.chains))
        control.report(alliance := replace(alliance, coalitions=tuple(in_order)))
        control.report(Step(f"{len(solved)} of {len(groups)} coalitions"))
    return with_shares(alliance)


def with_shares(alliance: Alliance) -> Alliance:
    chains = tuple(alliance.network.chains)
    is_known = alliance.is_finished and alliance.together is not None
    is_open = any(one.status is Status.NO_PLAN for one in alliance.coalitions)  # It may have one.
    if not is_known or is_open or len(chains) > MOST_CHAINS:
        return replace(alliance, shares=dict.fromkeys(RULES))
    costs = {frozenset(one.chains): one.cost for one in alliance.coalitions if one.cost is not None}
    # Each chain's own revenue is left out meanwhile, so that equal savings are shares of costs.
    revenues = {chain: alliance.revenue_alone(chain) for chain in chains}
    gross = {group: cost + sum(revenues[chain] for chain in group) for group, cost in costs.items()}
    splits = {rule: getattr(sharing, rule)(chains, gross) for rule in RULES}
    shares = {
        rule: split and {chain: share - revenues[chain] for chain, share in split.items()}
        for rule, split in splits.items()
    }
    return replace(alliance, shares=shares, can_be_stable=sharing.can_be_stable(chains, costs))


def _coalitions_of(chains: tuple[str, ...]) -> list[tuple[str, ...]]:
    """The whole and the single chains first: they tell the saving."""
    sizes = [len(chains), *range(1, len(chains) if len(chains) <= MOST_CHAINS else 2)]
    return [group for size in sizes for group in combinations(chains, size)]


def _solve_coalition(
    options: Options, whole: Network, chains: tuple[str, ...], stop: threading.Event
) -> Coalition:
    network = coalition_of(whole, chains)
    draft = Result.draft(network, options)
    result = in_time(partial(_least_cost, draft), draft, Control(stop=stop))
    if result.plan is None:
        return Coalition(chains, result.status, reason=_reason(result, stop))
    accounts = result.audited.accounts
    components = {
        name: sum(accounts[actor].components.get(name, 0.0) for actor in (*chains, OPERATOR))
        for name in CHAIN_COMPONENTS
    }
    # At cost, the operator's income is no cost: neither its fees, nor the parts that it sells.
    components["purchasing"] -= accounts[OPERATOR].components["sales"] - components.pop("fees")
    components["revenue"] *= -1  # So that they sum to the cost.
    for name in {"revenue", "uncollected"} - accounts[chains[0]].components.keys():
        del components[name]
    usage = site_usage(network, result.plan).items()
    full = (key.site for key, use in usage if use.is_full and network.sites[key.site].owner)
    fixed, full_sites = fixed_costs(network, result.plan), tuple(dict.fromkeys(full))
    return Coalition(chains, result.status, result.score, result.gap, components, fixed, full_sites)


def _reason(result: Result, stop: threading.Event) -> str:
    if result.status is not Status.INFEASIBLE:
        return ""
    budget = Budget(stop=stop).within(_SECONDS_FOR_A_REASON)
    reasons = why_no_plan(result.network, budget, Control(stop=stop), is_certain=False)
    return reasons[0].explain() if reasons else ""


def _least_cost(draft: Result, control: Control) -> Result:
    control.report(Countdown(draft.options.time_limit))
    network, budget = draft.network, Budget(stop=control.stop).within(draft.options.time_limit)
    instance = instance_of(network)
    question = questions._most(
        instance, instance.ledger.gain_together((*network.chains, OPERATOR)), draft.options.gap
    )
    refuse_endless_savings(instance, question)

    def result_of(answer: Answer) -> Result:
        if (found := answer.solution) is None:
            status = Status.INFEASIBLE if answer.is_infeasible else Status.NO_PLAN
            return replace(draft, status=status)
        cost = found.figures.chains_money - found.figures.accounts[OPERATOR].money
        result = replace(draft, plan=found.plan, figures=found.figures, score=cost)
        return judged(result, answer, sense=-1.0)

    last = solver.solve(instance, question, budget, listener=lambda a: control.report(result_of(a)))
    return result_of(last)
