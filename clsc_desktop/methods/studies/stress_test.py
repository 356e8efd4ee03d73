"""Tries a plan, and safer ones, on the same futures."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from clsc_desktop.analysis.compromise.satisfaction import PayoffTable
from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.risk.futures import Futures, Outcome
from clsc_desktop.analysis.risk.risk import (
    ACCEPTED,
    IN_RESERVE,
    MOST_FUTURES,
    USUAL_CONFIDENCES,
    Candidate,
    Risk,
)
from clsc_desktop.analysis.risk.statistics import FutureStatistics
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.domain.tradeoff import JOINT
from clsc_desktop.domain.variation.confidence import (
    WORST_CASE,
    Confidence,
    title_of,
    toward_the_worst,
)
from clsc_desktop.methods.planning.lone_actor import has_nobody_to_please
from clsc_desktop.methods.planning.planning import find_plan
from clsc_desktop.methods.planning.preparation import with_optima
from clsc_desktop.methods.planning.replanning import replanned_cost, try_futures
from clsc_desktop.methods.running.context import Context, FixedScale, NewScale, origin_of
from clsc_desktop.methods.running.control import Control, Event, Step
from clsc_desktop.methods.studies.batches import each_choice
from clsc_desktop.methods.studies.reserves import with_reserves
from clsc_desktop.optimization.model.instance import instance_of
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.queries.elastic import shortfalls

THE_PLAN = "The plan"
_NOTICEABLE, _MOST_RESERVES = 0.02, 3
_STRAINS = (1.0, 0.9, 0.8, 0.7, 0.6)  # For demand, a confidence of 1 is 0.5 of these.
_FEWEST_IN_A_TASK, _MOST_TASKS = 10, 200


def stress_test(
    network: Network, options: Options, plan: Result | None, scenarios: Mapping[str, Result],
    futures: int, seed: int, control: Control, context: Context,
) -> Risk:  # fmt: skip
    """Of `plan`, or else of the one that the `options` give."""
    if not 1 <= futures <= MOST_FUTURES:
        remedy = f"Give a number from 1 to {MOST_FUTURES:,}."
        raise InputError.single("bad_option", f"The number of futures is {futures}.", remedy)
    options.check(network)

    def pass_on(event: Event) -> None:
        if isinstance(event, Step | PayoffTable):
            control.report(event)

    quiet = replace(control, report=pass_on)
    if plan is None:
        plan = find_plan(network, options, quiet, context)
    likely = resolve(network.tables.at(None))
    if plan.plan is None:
        failed = (Candidate(THE_PLAN, plan),)
        return Risk(likely.tables, futures, seed, failed, is_finished=not control.stop.is_set())
    plan = replace(plan, tables=likely.tables.at(plan.options.confidence))  # With today's ranges.
    test = _Test(likely, plan, futures, seed, control)
    if test.has_ranges and plan.options.keeps_cost_limits:
        test.risk = replace(test.risk, notes=_effect_of_promises(plan, control))
    test.add({THE_PLAN: plan})
    chosen = [options.confidence] if isinstance(options.confidence, float) else []
    safer = _Safer(likely, plan, test.has_ranges, quiet)
    test.add(safer.plans(sorted({*USUAL_CONFIDENCES, *chosen})) | test.usable(scenarios))
    if test.needs_a_safer_plan and plan.options.confidence != WORST_CASE:
        test.add(safer.plans(list(dict.fromkeys([WORST_CASE, safer.hardest_possible()]))))
    _try_reserves(test, quiet)
    return replace(test.risk, is_finished=not control.stop.is_set())


def _try_reserves(test: "_Test", control: Control) -> None:
    """A plan for high figures fails where any one limit is met, though few futures meet it."""
    last = next(iter(test.risk.tried), None)
    for _ in range(_MOST_RESERVES):
        if not (last and test.needs_a_safer_plan):
            return
        plans = with_reserves(last.result, last.failures[0], control)
        served = last.served
        last = next(filter(None, (test.add_if_better(plan, served) for plan in plans)), None)


def _effect_of_promises(plan: Result, control: Control) -> tuple[str, ...]:
    """Where dropping them moves the money by itself, the futures must not take the blame."""
    network, budget = plan.network, Budget(stop=control.stop).within(plan.options.time_limit)
    free, own = replanned_cost(network, plan, budget), plan.audited.chains_money
    if free is None or abs(free - own) <= _NOTICEABLE * abs(plan.audited.chains_costs):
        return ()
    return (
        "In a future, the flows follow no floors, goals or cost limit. That alone takes the "
        f"chains' cost from the plan's {network.money(own)} to {network.money(free)}.",
    )


class _Safer:
    """Solves by the plan's own method, at other confidences."""

    def __init__(self, network: Network, plan: Result, has_ranges: bool, control: Control) -> None:
        self._network, self._plan, self._control = network, plan, control
        self._has_ranges, self._origin = has_ranges, origin_of(plan)

    def plans(self, confidences: Sequence[Confidence]) -> dict[str, Result]:
        plan, control = self._plan, self._control
        choices = {one: replace(plan.options, confidence=one) for one in confidences}
        found = {
            one: replace(plan, options=options, tables=plan.tables.at(one))
            for one, options in choices.items()
            if one == plan.options.confidence or not self._has_ranges
        }
        missing = [one for one in confidences if one not in found and not control.stop.is_set()]
        if missing:
            control.report(Step("Safer plans"))
            tasks = [choices[one] for one in missing]
            results = each_choice(self._network, tasks, control, self._context())
            found |= {one: result for one, result in zip(missing, results, strict=True) if result}
        if control.stop.is_set():
            return {}
        return {title_of(one): found[one] for one in confidences}

    def hardest_possible(self) -> Confidence:
        """The worst case, or as much of it as all sites together could carry."""
        budget = Budget(stop=self._control.stop).within(self._plan.options.time_limit)
        for confidence in map(toward_the_worst, _STRAINS):
            instance = instance_of(resolve(self._network.tables.at(confidence)))
            if shortfalls(instance, (), budget) is not None:
                return confidence
        return WORST_CASE

    def _context(self) -> Context:
        plan, context = self._plan, Context.on(self._plan)
        if not plan.options.is_compromise:
            return replace(context, scaling=FixedScale())
        if has_nobody_to_please(plan.network, plan.options):
            return replace(context, scaling=NewScale(), payoff=None)
        budget = Budget(stop=self._control.stop).within(plan.options.time_limit)
        self._origin = with_optima(plan.network, self._origin, plan.scale, plan.options.gap, budget)
        return context.knowing(self._origin)


class _Test:
    def __init__(
        self, network: Network, plan: Result, futures: int, seed: int, control: Control
    ) -> None:
        self._network, self._control = network, control
        self._is_net = plan.options.method == JOINT and bool(network.followers)
        self._labels = Futures(network, futures, seed).labels
        self._inputs = np.zeros((futures, len(self._labels)))
        self._plans: dict[str, Result] = {}
        self._statistics: dict[Hashable, FutureStatistics] = {}  # Shared by plans that agree.
        self._statistics_of: dict[str, FutureStatistics] = {}
        self.has_ranges = bool(self._labels)
        self.risk = Risk(network.tables, futures, seed)

    @property
    def needs_a_safer_plan(self) -> bool:
        return all(one.unserved for one in self.risk.tried) and not self._control.stop.is_set()

    def usable(self, scenarios: Mapping[str, Result]) -> dict[str, Result]:
        """Those whose sites and actors the network still has. A note names the others."""
        network, usable = self._network, {}
        for name, result in scenarios.items():
            gone = [key.site for key in result.decided.open if key not in network.facilities]
            gone += [actor for actor in result.audited.accounts if actor not in network.actors]
            if gone:
                lost = listed(dict.fromkeys(gone), most=3)
                note = f"The scenario {name} was left out: the network has changed at {lost}."
                self.risk = replace(self.risk, notes=(*self.risk.notes, note))
            else:
                usable[name if name == ACCEPTED else f"Scenario: {name}"] = result
        return usable

    def add(self, plans: Mapping[str, Result]) -> None:
        untried: dict[FutureStatistics, Result] = {}
        self._plans |= plans
        for name, plan in plans.items():
            if plan.plan is None:
                continue
            if (decisions := self._decisions(plan)) not in self._statistics:
                statistics = FutureStatistics(self._network, self.risk.futures, self._is_net)
                self._statistics[decisions], untried[statistics] = statistics, plan
            self._statistics_of[name] = self._statistics[decisions]
        for statistics, plan in list(untried.items()):
            if not self.has_ranges and plan.tables.at(None).hold_for(self._network.tables):
                own = Outcome.of(plan.network, plan.decided, plan.audited)
                for number in range(self.risk.futures):
                    statistics.enter(number, own)
                del untried[statistics]
        self._publish()
        if untried:
            self._try(untried)

    def add_if_better(self, reserve: Result, served: int) -> Candidate | None:
        """A reserve that saves no future is only a cost."""
        self.add({(name := IN_RESERVE + listed(reserve.reserves)): reserve})
        if self.risk.candidates[-1].served > served:
            return self.risk.candidates[-1]
        del self._plans[name]
        self._publish()
        return None

    def _try(self, plans: Mapping[FutureStatistics, Result]) -> None:
        control, count, done = self._control, self.risk.futures, 0
        size = max(_FEWEST_IN_A_TASK, count // _MOST_TASKS)
        tasks = [range(first, min(first + size, count)) for first in range(0, count, size)]
        work = partial(try_futures, list(plans.values()), count, self.risk.seed)
        whose = "" if self._statistics_of[THE_PLAN] in plans else ", for the other candidates"
        control.report(Step(f"0 of {count} futures{whose}"))
        for _, trials in control.executor.run(work, self._network, tasks, control.stop):
            for trial in trials:
                self._inputs[trial.number] = trial.inputs
                for statistics, outcome in zip(plans, trial.outcomes, strict=True):
                    statistics.enter(trial.number, outcome)
            done += len(trials)
            self._publish()
            control.report(Step(f"{done} of {count} futures{whose}"))

    def _publish(self) -> None:
        candidates, first = [], self._statistics_of[THE_PLAN]
        tried = filter(None, map(self._statistics_of.get, self._plans))
        common = FutureStatistics.in_common(first, tried)
        for name, plan in self._plans.items():
            if statistics := self._statistics_of.get(name):
                summary = statistics.summary(name, plan, first, self._labels, self._inputs)
                candidates.append(replace(summary, common=common.get(statistics)))
            else:
                candidates.append(Candidate(name, plan))
        self.risk = replace(self.risk, candidates=tuple(candidates))
        self._control.report(self.risk)

    def _decisions(self, plan: Result) -> Hashable:
        """All that a plan's futures depend on."""
        sites, options = self._network.sites, replace(plan.options, confidence=None)
        sources = frozenset(
            (one.origin, one.destination, one.period)
            for one in plan.decided.shipments
            if one.destination in sites and sites[one.destination].single_source
        )
        is_scaled = options.is_compromise and plan.has_conflict
        scale = (*plan.scale.items(), *plan.weights.items()) if is_scaled else ()
        flows = None if self.has_ranges else plan.decided
        return frozenset(plan.decided.open), sources, options.describe(), scale, flows
