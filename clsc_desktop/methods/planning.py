"""One plan by one method: from tables and options to an audited result."""

import math
import time
from dataclasses import replace

from clsc_desktop.analysis import satisfaction
from clsc_desktop.analysis.advice import notes_on
from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.analysis.satisfaction import Score
from clsc_desktop.domain.checks import checked_network
from clsc_desktop.domain.options import METHODS, Options
from clsc_desktop.domain.resolve import resolve
from clsc_desktop.domain.tables import Tables
from clsc_desktop.methods import promises, questions, ties
from clsc_desktop.methods.control import Control, Countdown, Step
from clsc_desktop.methods.diagnosis import why_no_plan
from clsc_desktop.methods.footing import Footing
from clsc_desktop.methods.payoff import payoff_table
from clsc_desktop.optimization import search
from clsc_desktop.optimization.instance import instance_of
from clsc_desktop.optimization.preview import preview
from clsc_desktop.optimization.question import Answer, Budget, Question, Solution

_SHARE_FOR_FIRST_PHASE = 0.8


def find_plan(tables: Tables, options: Options, control: Control, footing: Footing) -> Result:
    began = time.monotonic()
    draft = prepared(tables, options, control, footing)
    if draft.status is Status.FEASIBLE:
        draft = _Planner(draft, control, footing, began).run()
    return replace(draft, seconds=time.monotonic() - began)


def prepared(tables: Tables, options: Options, control: Control, footing: Footing) -> Result:
    """A result with the weights, scale and floors. Its status is FEASIBLE if work can go on."""
    network = resolve(tables) if footing.is_preview else checked_network(tables)
    options.check(network)
    draft = Result(Status.FEASIBLE, tables, options, satisfaction.weights_of(network, options))
    is_compromise = METHODS[options.method].is_compromise
    if is_compromise:
        draft = replace(draft, floors=satisfaction.floors_of(network, options, draft.weights))
    if footing.scale is not None and (footing.scale.keys() == network.actors.keys()):
        return replace(draft, scale=footing.scale, payoff=footing.payoff)
    if footing.payoff and footing.payoff.is_whole_for(tables, options.gap):
        draft = replace(draft, payoff=footing.payoff)
    elif is_compromise and not satisfaction.goals_suffice(network):
        draft = with_payoff(draft, control)
    if draft.status is not Status.FEASIBLE:
        return draft
    return replace(draft, scale=satisfaction.scale_of(network, draft.payoff, options.gap))


def with_payoff(draft: Result, control: Control) -> Result:
    table = payoff_table(draft.tables, draft.options, control)
    if table is Status.INFEASIBLE:
        control.report(draft := replace(draft, status=table))
        budget = Budget(stop=control.stop).within(draft.options.time_limit)
        return replace(draft, reasons=why_no_plan(draft.tables, budget, control))
    if isinstance(table, Status) or not table.is_finished:
        return replace(draft, status=Status.NO_PLAN)
    control.report(table)
    return replace(draft, payoff=table)


class _Planner:
    def __init__(self, draft: Result, control: Control, footing: Footing, began: float) -> None:
        self._draft, self._control, self._footing, self._began = draft, control, footing, began
        self._options, self._network = draft.options, draft.network
        self._budget = Budget(stop=control.stop).within(draft.options.time_limit)
        control.report(Countdown(draft.options.time_limit))
        control.report(Step("Building the model"))
        self._instance = instance_of(self._network)
        self._start = self._instance.catalogue.values(footing.start) if footing.start else None
        self._score: Score | None = None
        if METHODS[self._options.method].is_compromise:
            self._score = satisfaction.score_of(self._network, self._options, draft.weights)
        self._shown: tuple[Solution | None, float] = (None, -math.inf)

    def run(self) -> Result:
        if self._options.uses("actor"):
            actors = [str(self._options.actor)]
            ties.refuse_unlimited_profit(self._draft.tables, self._instance, actors)
        question = self._question(promises_may_break=False)
        answer = self._solve(question)
        may_break = self._footing.promises_may_break and self._score is not None
        if may_break and (
            answer.is_infeasible or (self._footing.is_preview and not answer.solution)
        ):
            answer = self._solve(self._question(promises_may_break=True))
            answer = replace(answer, bound=math.inf if answer.solution else answer.bound)
        if answer.is_infeasible:
            return promises.explained(self._draft, self._budget, self._control)
        if answer.solution is None:
            return replace(self._draft, status=Status.NO_PLAN, is_preview=self._footing.is_preview)
        if self._footing.is_preview:
            return replace(self._result(answer), is_preview=True)
        self._control.report(replace(self._result(answer), status=Status.FEASIBLE))
        solution, leeway = self._improve_the_rest(question, answer, answer.solution)
        result = self._result(replace(answer, solution=solution))
        return replace(result, notes=notes_on(result, leeway))

    def _question(self, promises_may_break: bool) -> Question:
        instance, draft, gap = self._instance, self._draft, self._options.gap
        if self._score is not None:
            return questions.compromise(
                instance, draft.scale, self._score, draft.floors, gap, promises_may_break
            )
        if self._options.uses("actor"):
            return questions.best_for(instance, str(self._options.actor), gap)
        return questions.cheapest(instance, gap)

    def _solve(self, question: Question) -> Answer:
        if self._footing.is_preview and self._start is not None:
            return preview(self._instance, question, self._budget, self._start)
        self._control.report(Step("Optimising"))
        has_sequel = len(self._network.actors) > 1 and self._ignores_someone()
        budget = self._budget.share(_SHARE_FOR_FIRST_PHASE if has_sequel else 1.0)
        return search.solve(self._instance, question, budget, self._start, self._show)

    def _ignores_someone(self) -> bool:
        shares = self._score.shares if self._score else {}
        return any(not shares.get(name) for name in self._network.actors)

    def _improve_the_rest(
        self, question: Question, answer: Answer, found: Solution
    ) -> tuple[Solution, float]:
        """Breaks the ties, or runs Li's second phase and says how much it may have missed."""
        instance, gap, budget = self._instance, self._options.gap, self._budget
        if self._score is None:
            actor = self._options.actor if self._options.uses("actor") else None
            others = [name for name in self._network.actors if name != actor]
            if len(self._network.actors) == 1:
                return found, 0.0
            self._control.report(Step("Breaking ties", self._result(answer).gap))
            sizes = ties.sizes_for_ties(instance, others, gap, found, budget.share(0.5))
            return ties.break_ties(instance, question, answer, sizes, budget), 0.0
        scale, reached = self._draft.scale, self._result(answer).satisfaction
        is_capped = any(
            span.is_aspiration and not span.is_held and reached[name] > 1 - gap
            for name, span in scale.items()
        )
        if (len(scale) == 1 and not is_capped) or not (is_capped or self._ignores_someone()):
            return found, 0.0
        self._control.report(Step("Second phase", self._result(answer).gap))
        question = questions.second_phase(instance, scale, found.figures, gap)
        second = search.solve(
            instance, question, budget, found.values, thorough=question.is_exacting
        )
        if second.solution is None:
            return found, 0.0 if second.is_infeasible else math.inf
        return second.solution, 0.0 if second.is_proved else second.bound - second.solution.score

    def _show(self, answer: Answer) -> None:
        shown, when = self._shown
        if answer.solution and (answer.solution is not shown or time.monotonic() > when + 0.5):
            self._shown = answer.solution, time.monotonic()
            result = replace(self._result(answer), status=Status.FEASIBLE)
            self._control.report(result)
            self._control.report(Step("Optimising", result.gap))

    def _result(self, answer: Answer) -> Result:
        """The score is worked out from the audit's figures, and not taken from the solver."""
        assert answer.solution is not None
        figures, options = answer.solution.figures, self._options
        if self._score is not None:
            spans = self._draft.scale.items()
            counted = {n: span.counted(figures.accounts[n].objective) for n, span in spans}
            score, sense = self._score.of(counted), 1.0
        elif options.uses("actor"):
            score = figures.accounts[str(options.actor)].objective
            sense = self._network.actors[str(options.actor)].sense
        else:
            score, sense = figures.chains_money, -1.0
        bound = sense * max(answer.bound, sense * score) if math.isfinite(answer.bound) else None
        result = replace(
            self._draft, plan=answer.solution.plan, figures=figures, score=score, bound=bound,
            seconds=time.monotonic() - self._began,
        )  # fmt: skip
        is_proved = answer.is_proved if result.gap is None else result.gap <= options.gap + 1e-7
        return replace(result, status=Status.OPTIMAL if is_proved else Status.FEASIBLE)
