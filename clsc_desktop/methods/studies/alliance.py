"""Solves each coalition of chains, as finely as the saving needs, and splits the whole cost."""

import math
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import NamedTuple

from clsc_desktop.analysis.allies.alliance import FINEST_GAP, PRECISION, Alliance
from clsc_desktop.analysis.allies.game import (
    EQUAL_SAVING,
    MOST_CHAINS,
    PARTNERS_LOSSES,
    RULES,
    Coalition,
)
from clsc_desktop.analysis.compromise.satisfaction import weights_of
from clsc_desktop.analysis.figures import figures_of, fixed_costs
from clsc_desktop.analysis.reporting.breakdowns import site_usage
from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.domain.network.coalitions import coalition_of, without_prices_between_chains
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.domain.tradeoff import AGREEMENT
from clsc_desktop.methods.diagnosis.diagnosis import why_no_plan
from clsc_desktop.methods.planning import questions
from clsc_desktop.methods.planning.ties import break_ties, refuse_endless_savings
from clsc_desktop.methods.planning.verdict import judged
from clsc_desktop.methods.running.control import Control, Countdown, Step
from clsc_desktop.methods.running.deadline import in_time
from clsc_desktop.methods.studies import sharing
from clsc_desktop.optimization.model.instance import instance_of
from clsc_desktop.optimization.search import solver
from clsc_desktop.optimization.search.answers import Answer, Budget

_SECONDS_FOR_A_REASON = 5.0
_MOST_PASSES = 4  # Each may find another saving, and so call for another gap.


class _Task(NamedTuple):
    chains: tuple[str, ...]
    gap: float
    earlier: Result | None = None


class _Solved(NamedTuple):
    coalition: Coalition
    result: Result


def value_alliance(
    network: Network, options: Options, rule: str | None, control: Control
) -> Alliance:
    if rule is not None and rule not in RULES:
        message, remedy = f'"{rule}" is not a rule.', f"Choose {listed(RULES, 'or')}."
        raise InputError.single("bad_option", message, remedy)
    options = Options(
        AGREEMENT, gap=options.gap, time_limit=options.time_limit, confidence=options.confidence
    )
    options.check(network)
    groups, solved = _coalitions_of(tuple(network.chains)), dict[tuple[str, ...], _Solved]()
    control.report(alliance := Alliance(network.tables, size=len(groups), chosen_rule=rule))
    tasks, what = [_Task(group, options.gap) for group in groups], "coalitions"
    for _ in range(_MOST_PASSES):
        control.report(Step(f"0 of {len(tasks)} {what}"))
        answers = control.executor.run(partial(_solve, options), network, tasks, control.stop)
        for count, (number, answer) in enumerate(answers, 1):
            is_cut_short = control.stop.is_set() and answer.coalition.status is not Status.OPTIMAL
            if is_cut_short and not tasks[number].earlier:
                continue  # Its cost would pass for a saving or a loss.
            solved[tasks[number].chains] = answer
            control.report(alliance := _with(alliance, [solved[g] for g in groups if g in solved]))
            control.report(Step(f"{count} of {len(tasks)} {what}"))
        tasks, what = list(_finer_tasks(alliance, solved)), "coalitions, more finely"
        if control.stop.is_set() or not tasks:
            break
    return alliance


def _finer_tasks(alliance: Alliance, solved: Mapping[tuple[str, ...], _Solved]) -> Iterator[_Task]:
    """A saving is a small difference of large costs, so the usual gap may hide it."""
    if alliance.saving is None or len(alliance.network.chains) == 1:
        return
    allowed = PRECISION * abs(alliance.saving)
    if sum(one.noise for one in alliance.coalitions) < allowed:
        return
    costs = sum(abs(one.cost or 0.0) for one in alliance.coalitions)
    gap = max(0.8 * allowed / (costs or 1.0), FINEST_GAP / 2)
    for chains, (coalition, result) in solved.items():
        has_time = result.seconds < 0.98 * result.options.time_limit
        if result.plan and has_time and (coalition.gap is None or coalition.gap > gap):
            yield _Task(chains, gap, result)


def _with(alliance: Alliance, solved: Sequence[_Solved]) -> Alliance:
    coalitions = sorted((one.coalition for one in solved), key=lambda one: len(one.chains))
    count = len(alliance.network.chains)
    plans = (r for one, r in solved if len(one.chains) == count and r.plan)
    return with_shares(replace(alliance, coalitions=tuple(coalitions), plan=next(plans, None)))


def with_shares(alliance: Alliance) -> Alliance:
    chains = tuple(alliance.network.chains)
    is_known = alliance.is_finished and alliance.together is not None
    is_open = any(one.status is Status.NO_PLAN for one in alliance.coalitions)  # It may have one.
    if not is_known or is_open:
        return replace(alliance, shares=dict.fromkeys(RULES))
    costs = {frozenset(one.chains): one.cost for one in alliance.coalitions if one.cost is not None}
    # Each chain's own revenue is left out meanwhile, so that equal savings are shares of costs.
    revenues = {chain: alliance.revenue_alone(chain) for chain in chains}
    gross = {group: cost + sum(revenues[chain] for chain in group) for group, cost in costs.items()}
    if len(chains) > MOST_CHAINS:
        splits, can_be_stable = {EQUAL_SAVING: sharing.proportional(chains, gross)}, None
    else:
        splits = {rule: getattr(sharing, rule)(chains, gross) for rule in RULES}
        can_be_stable = sharing.can_be_stable(chains, costs)
    shares = {
        rule: split and {chain: share - revenues[chain] for chain, share in split.items()}
        for rule, split in (dict.fromkeys(RULES) | splits).items()
    }
    return replace(alliance, shares=shares, can_be_stable=can_be_stable)


def _coalitions_of(chains: tuple[str, ...]) -> list[tuple[str, ...]]:
    """The whole and the single chains first: they tell the saving."""
    sizes = [len(chains), *range(1, len(chains) if len(chains) <= MOST_CHAINS else 2)]
    return [group for size in sizes for group in combinations(chains, size)]


def _solve(options: Options, whole: Network, task: _Task, stop: threading.Event) -> _Solved:
    network, earlier, began = coalition_of(whole, task.chains), task.earlier, time.monotonic()
    draft = replace(Result.draft(network, options), weights=weights_of(whole, options))
    result = in_time(partial(_least_cost, draft, task, network is whole), draft, Control(stop=stop))
    seconds = time.monotonic() - began
    if earlier:
        seconds += earlier.seconds
        if result.score is None or result.score > (earlier.score or 0.0) + _rounding(earlier):
            result = replace(earlier, resolved=network)
    result = replace(result, seconds=seconds)
    if result.plan is None:
        return _Solved(Coalition(task.chains, result.status, reason=_reason(result, stop)), result)
    return _Solved(_coalition(task.chains, result), result)


def _rounding(result: Result) -> float:
    return 1e-9 * result.network.magnitudes.size_of(result.score or 0.0)


def _coalition(chains: tuple[str, ...], result: Result) -> Coalition:
    network, plan = result.network, result.decided
    figures = figures_of(without_prices_between_chains(network), plan)
    components = dict[str, float]()
    for chain in chains:
        for name, amount in figures.accounts[chain].components.items():
            components[name] = components.get(name, 0.0) + network.actors[chain].sign(name) * amount
    components.pop("sales", None)
    components[PARTNERS_LOSSES] = figures.cost_with_losses - figures.chains_money
    fixed = {
        s: cost for s, cost in fixed_costs(network, plan).items() if not network.is_a_partners(s)
    }
    usage = site_usage(network, plan).items()
    full = (key.site for key, use in usage if use.is_full and network.sites[key.site].owner)
    return Coalition(
        chains, result.status, result.score, result.gap, components, fixed,
        full_sites=tuple(dict.fromkeys(full)),
        open_sites=tuple(dict.fromkeys(site for site, _ in plan.open)),
    )  # fmt: skip


def _reason(result: Result, stop: threading.Event) -> str:
    if result.status is not Status.INFEASIBLE:
        return ""
    budget = Budget(stop=stop).within(_SECONDS_FOR_A_REASON)
    reasons = why_no_plan(result.network, budget, Control(stop=stop), is_certain=False)
    return reasons[0].explain() if reasons else ""


def _least_cost(draft: Result, task: _Task, is_whole: bool, control: Control) -> Result:
    earlier = task.earlier
    seconds = draft.options.time_limit - (earlier.seconds if earlier else 0.0)
    control.report(Countdown(seconds))
    budget, instance = Budget(stop=control.stop).within(seconds), instance_of(draft.network)
    question = questions.with_losses_paid(instance, task.gap)
    refuse_endless_savings(instance, question)
    known = math.inf if earlier is None or earlier.bound is None else -earlier.bound

    def result_of(answer: Answer) -> Result:
        if (found := answer.solution) is None:
            status = Status.INFEASIBLE if answer.is_infeasible else Status.NO_PLAN
            return replace(draft, status=status)
        cost = found.figures.cost_with_losses
        result = replace(draft, plan=found.plan, figures=found.figures, score=cost)
        return judged(result, replace(answer, bound=min(answer.bound, known)), sense=-1.0)

    start = instance.values(earlier.decided) if earlier else None
    answer = solver.solve(instance, question, budget, start, lambda a: control.report(result_of(a)))
    partners = dict.fromkeys(draft.network.followers, 0.0)
    if answer.solution and is_whole and partners and not solver.is_large_scale(instance):
        # The plan that is agreed on must not waste a partner's money for nothing.
        control.report(result_of(answer))
        answer = replace(answer, solution=break_ties(instance, question, answer, partners, budget))
    return result_of(answer)
