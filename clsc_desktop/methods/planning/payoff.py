"""The pay-off table: each actor's own best plan, and what it means for the others."""

import math
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from clsc_desktop.analysis.compromise.satisfaction import Optimum, PayoffTable
from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.methods.planning import questions
from clsc_desktop.methods.planning.own_bests import within_premium
from clsc_desktop.methods.planning.ties import break_ties, refuse_unlimited_profit
from clsc_desktop.methods.running.control import Control, Step
from clsc_desktop.methods.running.executor import workers_for
from clsc_desktop.methods.running.parallel import on_all_cores
from clsc_desktop.optimization.model.question import Question
from clsc_desktop.optimization.search import solver
from clsc_desktop.optimization.search.answers import Answer, Budget, Solution

_SHARE_FOR_BESTS = 0.6  # Of the time limit. The tie-breaks get the rest.
_LONGEST_GLIMPSES, _SHARE_FOR_GLIMPSES = 0.5, 0.5  # Of the limit; and of that, once with a plan.
_NEAR_TIE = 0.1  # Plans within this share of the gap count as equally good for an actor.


def payoff_table(draft: Result, budget: Budget, control: Control) -> PayoffTable | Status:
    """The table, or why there is none."""
    return _Payoff(draft, budget, control).solve()


class _Payoff:
    def __init__(self, draft: Result, budget: Budget, control: Control) -> None:
        self._draft, self._gap = draft, draft.options.gap
        self._budget, self._control = budget, control
        self._instance = within_premium(draft.network, draft)
        self._actors = self._instance.network.actors
        self._answers: dict[str, Answer] = {}
        self._rows: dict[str, Solution] = {}
        self._done, self._lock = 0, threading.Lock()

    def solve(self) -> PayoffTable | Status:
        refuse_unlimited_profit(self._instance, self._actors)
        self._report_step()
        if solver.is_large_scale(self._instance):
            self._solve_perturbed()
        else:
            self._solve_and_break_ties()
        if self._is_infeasible():
            return Status.INFEASIBLE
        if not self._rows:
            return Status.NO_PLAN
        is_finished = not self._control.stop.is_set()
        if is_finished:
            self._borrow_missing_rows()
        return self._table(is_finished)

    def _solve_and_break_ties(self) -> None:
        # The followers' rows are quick, and the chains' inherit the time that they leave.
        order = list(self._actors)[::-1]
        self._for_each(self._optimise, order, self._budget.share(_SHARE_FOR_BESTS))
        if len(self._rows) == len(self._actors):
            self._for_each(self._break_ties, order, self._budget)

    def _solve_perturbed(self) -> None:
        """A second solve for the ties would take as long as the first, so each row is perturbed.

        That needs the size of each best, which for a partner only its own plan tells.
        """
        partners = self._instance.network.followers
        glimpse = partial(self._optimise, thorough=False)
        brief = self._budget.part(_LONGEST_GLIMPSES).share(_SHARE_FOR_GLIMPSES)
        self._for_each(glimpse, partners, brief)
        known = self._actors if self._rows else ()
        sizes = {name: self._own(name, self._best_at_hand(name)) for name in known}
        self._for_each(partial(self._optimise, sizes=sizes), list(self._actors), self._budget)

    def _for_each(
        self, work: Callable[[str, Budget], None], actors: Sequence[str], budget: Budget
    ) -> None:
        on_all_cores(work, actors, budget, workers_for(self._instance.width))

    def _is_infeasible(self) -> bool:
        return any(answer.is_infeasible for answer in list(self._answers.values()))

    def _optimise(
        self, actor: str, budget: Budget, thorough: bool = True, sizes: Mapping[str, float] = {}
    ) -> None:
        if self._is_infeasible():
            return
        question = self._question(actor)
        if others := {name: size for name, size in sizes.items() if name != actor}:
            perturbation = questions.for_the_others(self._instance, others)
            question = replace(question, perturbation=perturbation)
        if actor in self._rows:
            budget = budget.once_there_is_a_plan()
        answer = solver.solve(self._instance, question, budget, thorough=thorough)
        if answer.solution or actor not in self._rows:
            self._answers[actor] = answer
        if answer.solution:
            self._enter(actor, answer.solution)

    def _borrow_missing_rows(self) -> None:
        """An actor for which time ran out takes the plan in hand that is best for it."""
        for actor in self._actors.keys() - self._rows.keys():
            self._rows[actor] = self._best_at_hand(actor)
            self._answers[actor] = Answer(self._rows[actor], math.inf, is_proved=False)

    def _best_at_hand(self, actor: str) -> Solution:
        return max(self._rows.values(), key=lambda solution: self._own(actor, solution))

    def _own(self, actor: str, solution: Solution) -> float:
        return self._actors[actor].sense * solution.figures.accounts[actor].objective

    def _break_ties(self, actor: str, budget: Budget) -> None:
        firsts = ((name, self._answers[name].solution) for name in self._actors if name != actor)
        sizes = {name: first.score for name, first in firsts if first}
        question, found = self._question(actor), self._answers[actor]
        self._enter(actor, break_ties(self._instance, question, found, sizes, budget, _NEAR_TIE))

    def _question(self, actor: str) -> Question:
        return questions.best_for(self._instance, actor, self._gap)

    def _enter(self, actor: str, solution: Solution) -> None:
        with self._lock:
            self._rows[actor] = solution
            self._done += 1
            self._control.report(self._table(is_finished=False))
            self._report_step()

    def _report_step(self) -> None:
        count = len(self._actors)
        stage, done = "own bests", len(self._rows)
        if done == count and not solver.is_large_scale(self._instance):
            stage, done = "ties", self._done - count
        self._control.report(Step(f"Pay-off table: {stage}, {done} of {count}"))

    def _table(self, is_finished: bool) -> PayoffTable:
        rows = {n: self._rows[n].figures.accounts for n in self._actors if n in self._rows}
        gaps: dict[str, float | None] = {}
        for name, accounts in rows.items():
            value, bound = accounts[name].objective, self._answers[name].bound
            distance = abs(bound - self._actors[name].sense * value)
            size = self._instance.magnitudes.size_of(value)
            gaps[name] = distance / size if math.isfinite(bound) else None
        return PayoffTable(
            rows={row: {n: a.objective for n, a in line.items()} for row, line in rows.items()},
            money={row: {n: a.money for n, a in line.items()} for row, line in rows.items()},
            gaps=gaps,
            fingerprint=self._draft.tables.payoff_fingerprint,
            gap=self._gap,
            is_finished=is_finished,
            optima={
                name: Optimum.of(actor, first.figures.accounts[name])
                for name, actor in self._actors.items()
                if name in rows and (first := self._answers[name].solution)
            },
            least_costs=self._draft.least_costs,
            least_revenues=self._draft.least_revenues,
            least_cost_gaps=self._draft.least_cost_gaps,
            plans={name: solution.plan for name, solution in self._rows.items()},
        )
