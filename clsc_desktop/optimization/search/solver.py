"""The solver's steps. docs/solver.md explains them, and why the bound holds."""

import logging
import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np

from clsc_desktop.optimization.arrays import Floats
from clsc_desktop.optimization.model.instance import Instance
from clsc_desktop.optimization.model.question import Question
from clsc_desktop.optimization.search.answers import Answer, Budget, Listener, SolverError
from clsc_desktop.optimization.search.bounds.cover import with_fewest_sites
from clsc_desktop.optimization.search.bounds.spending import affordable
from clsc_desktop.optimization.search.heuristics.slopes import fuller_loads
from clsc_desktop.optimization.search.large_scale import LargeScaleSteps
from clsc_desktop.optimization.search.lp.highs import Highs
from clsc_desktop.optimization.search.lp.perturbation import perturbation_of
from clsc_desktop.optimization.search.lp.program import Formulation
from clsc_desktop.optimization.search.lp.relaxation import Relaxation
from clsc_desktop.optimization.search.progress import Progress

Step = Callable[[], None]

# Sizes, in columns.
_TINY = 300  # Up to here even a quick search can afford the full model,
_SMALL = 1000  # and up to here the full model on a short list.
_MEDIUM = 8000  # Beyond this the tree is too slow to be the source of plans.
_LARGE_SCALE = 50_000  # Beyond this even one LP with every shipment takes too long.
_LARGEST_FULL_MODEL = 100_000  # Beyond this it takes more memory than it is worth.
_MANY_CANDIDATES = 40  # Sites in one pool. Among so many, a dive chooses badly.
_SITE_NODES, _QUICK_SITE_NODES = 3000, 300
_TRIP_NODES = 200
_MOST_HEADROOM, _HEADROOM_FOR_RECIPES = 1e6, 1e4
_log = logging.getLogger(__name__)


def solve(
    instance: Instance,
    question: Question,
    budget: Budget,
    start: Floats | None = None,
    listener: Listener | None = None,
    thorough: bool = True,
) -> Answer:
    """The best plan within the budget. `start` holds the values of an earlier solution.

    Unless `thorough`, the search ends after a fixed amount of work, proved or not.
    """
    first = _Search(Formulation(with_fewest_sites(instance), question), budget, listener, thorough)
    answer = first.run(start)
    if (found := answer.solution) is None:
        # Several steps of processing can multiply a quantity beyond the artificial bound.
        is_in_doubt = (
            answer.is_infeasible and instance.network.recipes and instance.is_unlimited.any()
        )
        if is_in_doubt and instance.headroom == 1:
            roomier = Instance(instance.network, instance.catalogue, _HEADROOM_FOR_RECIPES)
            return solve(
                roomier.within_decisions_of(instance), question, budget, start, listener, thorough
            )
        return answer
    if instance.is_at_artificial_bound(found.values) and instance.headroom < _MOST_HEADROOM:
        roomier = Instance(instance.network, instance.catalogue, 100 * instance.headroom)
        again = solve(roomier, question, budget, found.values, listener, thorough)
        enough = found.score + question.allowance(found.score)
        is_better = again.solution and again.solution.score > enough
        return (
            again
            if is_better
            else Answer(found, again.bound, again.bound <= enough, again.is_refuted)
        )
    has_time = budget.once_there_is_a_plan().remaining > 0
    is_done = (
        answer.is_proved
        or answer.is_refuted
        or first.is_near_enough()
        or question.perturbation is not None
    )
    if thorough and has_time and not is_done and instance.width <= _LARGEST_FULL_MODEL:
        # Only rounding leaves a finished search unproved, and tighter bounds are its cure.
        most = affordable(instance, question, found.score)
        tighter = Instance(instance.network, instance.catalogue, instance.headroom, most)
        again = _Search(
            Formulation(with_fewest_sites(tighter), question), budget, listener, True
        ).run(found.values)
        return again if again.solution and again.bound < answer.bound else answer
    return answer


def is_large_scale(instance: Instance) -> bool:
    return instance.width > _LARGE_SCALE


class _Search(Progress):
    def __init__(
        self, formulation: Formulation, budget: Budget, listener: Listener | None, thorough: bool
    ) -> None:
        super().__init__(formulation, budget, listener)
        self.thorough = thorough
        perturbation = perturbation_of(formulation) if is_large_scale(self.instance) else None
        self.relaxation = Relaxation(
            formulation, self.instance.lower, self.instance.upper, perturbation=perturbation
        )
        self.tree = self.relaxation.tree(self.best.cutoff)
        self._large_scale: LargeScaleSteps | None = None

    def run(self, start: Floats | None) -> Answer:
        if start is not None:
            self.best.repair(start)
        return self._take(self._steps())

    def _resume(self, steps: Iterator[Step], budget: Budget, listener: Listener | None) -> Answer:
        self.renew(budget, listener)
        return self._take(steps)

    def _take(self, steps: Iterator[Step]) -> Answer:
        interrupted: list[Step] = []
        for step in steps:
            if self.is_over() or (step == self.count_trips and self.is_near_enough()):
                interrupted.append(step)
                break
            interrupted = [step]
            began = time.monotonic()
            step()
            answer = self.answer()
            _log.debug(
                "%s: %.2f s, score %s, bound %s", step.__name__, time.monotonic() - began,
                answer.solution and answer.solution.score, answer.bound,
            )  # fmt: skip
        if self.best.solution is None and not self.is_over():
            raise SolverError(
                "No plan passed the audit. Look for very large or very small figures."
            )
        answer = self._with_ties_broken(self.answer())
        if answer.is_proved or self.budget.remaining > 0:
            return answer
        return replace(answer, resume=partial(self._resume, chain(interrupted, steps)))

    def _steps(self) -> Iterator[Step]:
        width = self.instance.width
        if is_large_scale(self.instance):
            yield from self._large_scale_steps()
            # The steps below know nothing of a perturbation.
            if self.best.has_plan() and (
                self.formulation.question.perturbation or not self.thorough
            ):
                return
            yield self.take_over
        else:
            if (
                width > _MEDIUM
                and np.bincount(self.instance.catalogue.pool).max() > _MANY_CANDIDATES
            ):
                large_scale = LargeScaleSteps(self, self.relaxation)
                yield from (large_scale.generate_columns, large_scale.search_subproblems)
            yield from (self.relax, self.tighten)
        if width > _MEDIUM and not is_large_scale(self.instance):
            yield from (self.dive, self.reroute, self.secure_a_plan)
        if width <= _MEDIUM or self.thorough:
            yield from (self.branch_on_sites, self.assign_customers, self.fill_trips)
        if width <= _SMALL or self.thorough:
            yield from (self.count_trips, self.list_rivals)
        yield self.finish

    def _large_scale_steps(self) -> Iterator[Step]:
        self._large_scale = large_scale = LargeScaleSteps(self, self.relaxation)
        yield from (large_scale.generate_columns, large_scale.search_subproblems)
        if not self.best.has_plan():
            yield from (self.secure_a_plan, large_scale.dive_by_pools, self.secure_a_plan)
        if self.thorough:
            yield from (
                large_scale.relax_lagrangian,
                large_scale.search_subproblems,
                self.secure_a_plan,
                large_scale.add_links,
            )

    def _with_ties_broken(self, answer: Answer) -> Answer:
        """Goes back to the best plan of the perturbed objective, if the gap cannot tell them apart.

        Later steps drop the perturbation, and may gain a crumb at any cost to the other actors.
        """
        perturbed = self._large_scale.perturbed_best if self._large_scale else None
        if perturbed is None or answer.solution is None or len(self.instance.network.actors) == 1:
            return answer
        to_match = answer.bound if answer.is_proved else answer.solution.score  # Or lose the proof.
        allowance = self.formulation.question.allowance(perturbed.score)
        is_as_good = perturbed.score + allowance >= to_match
        return replace(answer, solution=perturbed) if is_as_good else answer

    def relax(self) -> None:
        """The root LP: a first bound and, with every site in use opened, a first plan."""
        values, objective = self.relaxation.relax(self.budget)
        self.lower_bound_to(objective)
        if values is not None:
            self.best.repair(values)

    def tighten(self) -> None:
        """Adds the links between lanes and their sites that the LP breaks."""
        for objective in self.relaxation.tightenings(self.budget):
            self.lower_bound_to(objective)
            if self.is_over():
                return

    def take_over(self) -> None:
        """Hands the master LP's links and solution to the later steps."""
        assert self._large_scale is not None
        master, instance = self._large_scale.master, self.instance
        self.relaxation = Relaxation(self.formulation, instance.lower, instance.upper, master.links)
        self.relaxation.adopt(master.values, master.reduced_costs)
        self.tree = self.relaxation.tree(self.best.cutoff)

    def dive(self) -> None:
        """Rounds the sites a few at a time, on the shipments that look promising."""
        if (values := self.relaxation.kernel(self.best.in_use).dive(self.budget)) is not None:
            self._follow(values)

    def branch_on_sites(self, all_rivals: bool = False) -> None:
        """Branch and bound on open/close alone. This is what proves most plans."""
        nodes = _SITE_NODES if self.thorough else _QUICK_SITE_NODES
        for values in self.tree.solutions(self.budget, nodes, all_rivals):
            if not all_rivals or self.guide is None:
                self.guide = self.relaxation.program.spread(values)
            self.best.repair(self.relaxation.program.spread(values))
            self.lower_bound_to(self.tree.bound)
        self.lower_bound_to(self.tree.bound)

    def list_rivals(self) -> None:
        """Narrows down the choices of sites that could still beat the best plan."""
        self.branch_on_sites(all_rivals=True)

    def reroute(self) -> None:
        """The most promising sites, with every shipment on offer again."""
        if self.guide is not None:
            values, _ = self._relaxation_with_sites_of(self.guide).relax(self.budget)
            if values is not None:
                self._follow(values)

    def assign_customers(self) -> None:
        """Where rounding the sources has given no plan: the full model, with the sites fixed."""
        if self.guide is not None and len(self.instance.choices) and not self.best.has_plan():
            lower, upper = self.instance.bounds_with(self.best.sites_of(self.guide))
            self._solve_exactly(lower, upper, outside=None)

    def fill_trips(self) -> None:
        """Moves tons off half-empty trips, with the most promising sites fixed."""
        if self.guide is not None and self.formulation.is_fixed_charge.any():
            opening = self.best.sites_of(self.guide)
            has_plan = self.best.has_plan
            among = self._large_scale.shortlist if self._large_scale else None
            for values in fuller_loads(
                self.formulation, self.guide, opening, self.budget, has_plan, among
            ):
                self.best.repair(values)
                if self.is_over():
                    return

    def secure_a_plan(self) -> None:
        """Large least shipments, a tight cap or single sourcing can defeat every plain repair."""
        self.assign_customers()
        if not self.best.has_plan() or np.isfinite(self.instance.vehicle_capacity).any():
            self.fill_trips()

    def count_trips(self) -> None:
        """The full model on a short list of shipments."""
        is_relaxed = self.formulation.is_fixed_charge.any() or len(self.instance.choices)
        if self.guide is None or not is_relaxed:
            return
        relaxation, wanted = (
            self._relaxation_with_sites_of(self.guide),
            self.best.in_use | (self.guide > 0),
        )
        if relaxation.relax(self.budget)[0] is not None:
            upper = np.maximum(
                relaxation.shortlist(wanted, 0.3), self.relaxation.shortlist(wanted, 0.1)
            )
            self._solve_exactly(self.instance.lower, upper, outside=None)

    def finish(self) -> None:
        """The full model, for the choices of sites that the tree has not ruled out."""
        instance = self.instance
        if self.best.solution and instance.width > (
            _LARGEST_FULL_MODEL if self.thorough else _TINY
        ):
            return
        boxes, settled = self.tree.unsettled_boxes()
        branched = self.relaxation.program.columns[self.tree.integers]
        for number, box in enumerate(boxes):
            lower, upper = instance.lower.copy(), instance.upper.copy()
            lower[branched], upper[branched] = box.lower, box.upper
            outside = max([settled, *(later.bound for later in boxes[number + 1 :])])
            settled = max(settled, min(box.bound, self._solve_exactly(lower, upper, outside)))
        self.lower_bound_to(settled)

    def _relaxation_with_sites_of(self, values: Floats) -> Relaxation:
        instance = self.instance
        return Relaxation(self.formulation, *instance.bounds_with(self.best.sites_of(values)))

    def _follow(self, values: Floats) -> None:
        self.guide = values
        self.best.repair(values)

    def _solve_exactly(self, lower: Floats, upper: Floats, outside: float | None) -> float:
        """The box's bound. `outside` bounds all other plans; without it, this proves nothing."""
        everything = np.ones(self.instance.width, bool)
        program = self.formulation.relaxed(lower, upper, everything, self.relaxation.links)
        question = self.formulation.question
        gap = question.gap * (0.5 if outside is None else 0.98)
        mip = Highs(
            program.matrices,
            as_mip=True,
            mip_rel_gap=gap if question.is_money else 0.0,
            mip_abs_gap=gap * (1.0 if question.is_money else self.formulation.unit),
            mip_heuristic_run_feasibility_jump=False,
        )
        if outside is None or (self.best.solution and not self.thorough):
            mip.set(mip_max_nodes=_TRIP_NODES, mip_allow_restart=False)
        if known := self.best.solution:
            mip.start_from(program.start(known.values, self.instance.trips(known.values)))

        def is_enough(bound: float) -> bool:
            if outside is not None and bound > -math.inf:
                self.lower_bound_to(max(bound, outside))
            return self.is_over() or bound <= self.best.cutoff()

        mip.watch(lambda values: self.best.repair(program.spread(values)), is_enough)
        try:
            ending = mip.run(self.budget, confirm=outside is not None)
        except SolverError:
            if not self.best.has_plan():
                raise
            return math.inf  # As with prices a billion times apart. The plan stands, unproved.
        if mip.has_solution:
            self.best.repair(program.spread(mip.values))
        return mip.bound(ending)

    def is_near_enough(self) -> bool:
        distance, ample = self.bound - self.best.objective, self.formulation.question.ample_gap
        is_costly = self.instance.width > _SMALL
        return is_costly and self.best.has_plan() and distance <= ample * abs(self.best.objective)
