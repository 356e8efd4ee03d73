"""The pay-off table: each actor's own best plan, and what it means for the others."""

import math
import threading

from clsc_desktop.analysis.results import Baseline, Status
from clsc_desktop.analysis.satisfaction import PayoffTable
from clsc_desktop.domain.checks import checked_network
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.tables import Tables
from clsc_desktop.methods import questions
from clsc_desktop.methods.control import Control, Step
from clsc_desktop.methods.parallel import on_all_cores, workers_for
from clsc_desktop.methods.ties import break_ties, refuse_unlimited_profit, with_a_best
from clsc_desktop.optimization import search
from clsc_desktop.optimization.instance import instance_of
from clsc_desktop.optimization.question import Answer, Budget, Question, Solution

_SHARE_FOR_BESTS = 0.6  # Of the time limit. The tie-breaks get the rest.
_NEAR_TIE = 0.1  # Plans within this share of the gap count as equally good for an actor.


def payoff_table(tables: Tables, options: Options, control: Control) -> PayoffTable | Status:
    """The table, or why there is none."""
    return _Payoff(tables, options, control).solve()


class _Payoff:
    def __init__(self, tables: Tables, options: Options, control: Control) -> None:
        self._budget = Budget(stop=control.stop).within(options.time_limit)
        self._tables, self._gap, self._control = tables, options.gap, control
        self._instance = instance_of(checked_network(tables))
        self._actors = self._instance.network.actors
        self._answers: dict[str, Answer] = {}
        self._rows: dict[str, Solution] = {}
        self._done, self._lock = 0, threading.Lock()

    def solve(self) -> PayoffTable | Status:
        refuse_unlimited_profit(self._tables, self._instance, self._actors)
        # The followers' rows are quick, and the chains' inherit the time that they leave.
        order, workers = list(self._actors)[::-1], workers_for(self._instance.width)
        self._report_step()
        on_all_cores(self._optimise, order, self._budget.share(_SHARE_FOR_BESTS), workers)
        if any(answer.is_infeasible for answer in self._answers.values()):
            return Status.INFEASIBLE
        if len(self._rows) < len(self._actors):
            return Status.NO_PLAN
        on_all_cores(self._break_ties, order, self._budget, workers)
        return self._table(is_finished=not self._control.stop.is_set())

    def _optimise(self, actor: str, budget: Budget) -> None:
        if not any(answer.is_infeasible for answer in list(self._answers.values())):
            answer = search.solve(self._instance, self._question(actor), budget)
            self._answers[actor] = answer
            if answer.solution:
                self._enter(actor, answer.solution)

    def _break_ties(self, actor: str, budget: Budget) -> None:
        firsts = ((name, self._answers[name].solution) for name in self._actors if name != actor)
        sizes = {name: first.score for name, first in firsts if first}
        found = self._answers[actor]
        self._enter(
            actor,
            break_ties(self._instance, self._question(actor), found, sizes, budget, _NEAR_TIE),
        )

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
        stage = "own bests" if self._done < count else "ties"
        done = self._done if self._done < count else self._done - count
        self._control.report(Step(f"Pay-off table: {stage}, {done} of {count}"))

    def _table(self, is_finished: bool) -> PayoffTable:
        rows = {n: self._rows[n].figures.accounts for n in self._actors if n in self._rows}
        gaps: dict[str, float | None] = {}
        for name, accounts in rows.items():
            value, bound = accounts[name].objective, self._answers[name].bound
            distance = abs(bound - self._actors[name].sense * value)
            gaps[name] = distance / max(abs(value), 1.0) if math.isfinite(bound) else None
        return PayoffTable(
            rows={row: {n: a.objective for n, a in line.items()} for row, line in rows.items()},
            money={row: {n: a.money for n, a in line.items()} for row, line in rows.items()},
            gaps=gaps,
            fingerprint=self._tables.payoff_fingerprint,
            gap=self._gap,
            is_finished=is_finished,
        )


def baseline(tables: Tables, options: Options, control: Control) -> Baseline:
    """In money, which the pay-off table does not optimise where there are Priorities."""
    instance = instance_of(checked_network(tables))
    limited = with_a_best(instance, instance.network.actors)

    def optimum(actor: str | None, budget: Budget) -> float | None:
        if actor is None:
            question = questions.cheapest(instance, options.gap)
        else:
            question = questions.most_money_for(instance, actor, options.gap)
        found = search.solve(instance, question, budget, thorough=False).solution
        if found is None:
            return None
        return found.figures.accounts[actor].money if actor else found.figures.chains_money

    control.report(Step("Each actor's own best, for comparison"))
    budget = Budget(stop=control.stop).within(options.time_limit)
    cheapest, *bests = on_all_cores(optimum, [None, *limited], budget, workers_for(instance.width))
    own_best = {n: best for n, best in zip(limited, bests, strict=True) if best is not None}
    return Baseline(own_best, cheapest, tables.payoff_fingerprint)
