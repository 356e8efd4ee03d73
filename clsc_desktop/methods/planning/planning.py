"""One plan by one method: from tables and options to an audited result."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from clsc_desktop.analysis.compromise import satisfaction
from clsc_desktop.analysis.compromise.satisfaction import Score
from clsc_desktop.analysis.reporting import money
from clsc_desktop.analysis.reporting.advice import doubts_on_least_costs, notes_on
from clsc_desktop.analysis.results import PREMIUM_TOO_LOW, Result, Status
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.problems import Problem
from clsc_desktop.domain.tradeoff import AGREEMENT, sense_of
from clsc_desktop.methods.diagnosis import promises
from clsc_desktop.methods.diagnosis.diagnosis import why_no_plan
from clsc_desktop.methods.diagnosis.kept_sites import shortfall_with
from clsc_desktop.methods.planning import questions, ties
from clsc_desktop.methods.planning.finer_gap import refined
from clsc_desktop.methods.planning.likely_cost import cost_in, prepared_keeping_payoff
from clsc_desktop.methods.planning.lone_actor import has_nobody_to_please, lone_compromise
from clsc_desktop.methods.planning.own_bests import within_premium
from clsc_desktop.methods.planning.preparation import prepared
from clsc_desktop.methods.planning.verdict import judged
from clsc_desktop.methods.running.context import Context, NewScale
from clsc_desktop.methods.running.control import Control, Countdown, Step
from clsc_desktop.methods.running.deadline import in_time
from clsc_desktop.optimization.model.instance import instance_of
from clsc_desktop.optimization.model.question import Question
from clsc_desktop.optimization.search import solver
from clsc_desktop.optimization.search.answers import Answer, Budget, Listener, Solution
from clsc_desktop.optimization.search.queries.preview import preview

_SHARE_FOR_FIRST_PHASE = 0.8
_OWN_SCALE = (
    "At this confidence a conflict arises that the likely figures do "
    "not have, so the scale is from a new pay-off table."
)
# The last search that ran out of time, by its result's signature.
_unfinished: dict[str, Answer] = {}


def find_plan(network: Network, options: Options, control: Control, context: Context) -> Result:
    if context.is_preview:
        return _find_plan(network, options, control, context)
    has_no_scale = isinstance(context.scaling, NewScale) or context.earlier or context.keeps_sites
    if has_nobody_to_please(network, options) and has_no_scale:
        return lone_compromise(network, options, control, context, find_plan)
    work = partial(_find_plan, network, options, context=context)
    return in_time(work, Result.draft(network, options), control)


def _find_plan(network: Network, options: Options, control: Control, context: Context) -> Result:
    began = time.monotonic() - (context.earlier.seconds if context.earlier else 0.0)
    result, with_payoff = prepared_keeping_payoff(network, options, control, context)
    if result.status is Status.FEASIBLE:
        result = _Planner(result, control, with_payoff, began).run()
    own_scale = NewScale(at_the_confidence=True)
    if _conflict_is_new(result) and not (context.is_preview or context.scaling == own_scale):
        afresh = replace(context, scaling=own_scale)
        control.report(Countdown(2 * options.time_limit))
        result = _find_plan(network, options, control, afresh)
        return replace(result, notes=(_OWN_SCALE, *result.notes), seconds=time.monotonic() - began)
    if context.promises_may_break and result.plan is None and result.least_premium is not None:
        eased = resolve(network.tables.with_setting("max_premium", result.least_premium))
        control.report(Countdown(2 * options.time_limit))
        nearest = prepared(eased, options, control.silenced(), context)
        if nearest.status is Status.FEASIBLE:
            nearest = _Planner(nearest, control.silenced(), context, began).run()
        if nearest.plan:
            result = replace(
                nearest, status=Status.FEASIBLE, tables=result.tables, payoff=None, bound=None,
                reasons=result.reasons, least_premium=result.least_premium,
            )  # fmt: skip
    if result.plan is None and result.blames_promises:
        result = replace(result, notes=tuple(doubts_on_least_costs(result)))
    if (earlier := context.earlier) and result.plan is None:  # Stopped before it had begun.
        return earlier
    return replace(result, seconds=time.monotonic() - began)


def _conflict_is_new(result: Result) -> bool:
    """An actor with no conflict at the likely figures has no scale that could follow."""
    is_held = any(span.is_held for span in result.scale.values()) and not result.network.goals
    return is_held and result.blames_promises and result.tables.confidence is not None


def with_cost_as_forecast(result: Result, budget: Budget, context: Context) -> Result:
    """The figure to budget on."""
    if result.likely_cost is not None:
        return result
    likely = resolve(result.tables.at(None))
    if (cost := cost_in(likely, result, budget, context, find_plan)) is None:
        return result
    label, sign = money.of_the_chains(result)
    figure = likely.money(sign * cost)
    note = f"With these sites and the likely figures, the {label.lower()} is {figure}."
    return replace(result, cost_as_forecast=cost, notes=(note, *result.notes))


def _terms_of(result: Result) -> object:
    """An earlier bound and search hold only within the same cost limits, and on the same scale."""
    return satisfaction.cost_limits(result.network, result), dict(result.scale)


class _Planner:
    def __init__(self, draft: Result, control: Control, context: Context, began: float) -> None:
        self._free_network = draft.network
        if context.keeps_sites and context.start and not context.is_preview:
            kept = draft.network.with_sites_kept(context.start.open)
            draft = replace(draft, resolved=kept, keeps_sites=True)
        self._draft, self._control, self._context, self._began = draft, control, context, began
        self._options, self._network = draft.options, draft.network
        self._budget = Budget(stop=control.stop).within(draft.options.time_limit)
        if not context.is_preview:
            control.report(Countdown(draft.options.time_limit))
            control.report(Step("Building the model"))
        self._instance = instance_of(self._network)
        if draft.has_cost_limits:
            self._instance = within_premium(self._network, draft)
        earlier = context.earlier
        self._earlier = earlier if earlier and _terms_of(earlier) == _terms_of(draft) else None
        self._score: Score | None = None
        start = context.start
        if self._options.is_compromise:
            self._score = satisfaction.score_of(self._network, self._options, draft.weights)
            if start is None and draft.payoff and draft.payoff.unproved:  # Time is short.
                start = satisfaction.best_plan_at_hand(
                    self._network, draft.payoff, draft.scale, draft.floors, self._score
                )
        self._start = self._instance.values(start) if start else None
        self._shown: tuple[Solution | None, float] = (None, -math.inf)

    def run(self) -> Result:
        return replace(self._run(), resolved=self._free_network)

    def _run(self) -> Result:
        if self._options.uses("actor"):
            ties.refuse_unlimited_profit(self._instance, [str(self._options.actor)])
        question = self._question(may_break=False)
        if self._score is None and not self._options.uses("actor"):
            ties.refuse_endless_savings(self._instance, question)
        answer = self._solve(question)
        may_break = self._context.promises_may_break and self._score is not None
        if self._context.is_preview:
            if may_break and not answer.solution:
                answer = self._solve(self._question(may_break=True))
            if answer.solution is None:
                reasons = self._shortfall()
                return replace(self._draft, status=Status.NO_PLAN, is_preview=True, reasons=reasons)
            return replace(self._result(answer), is_preview=True)
        if answer.is_infeasible and self._draft.keeps_sites:
            if reasons := self._shortfall() or self._why_not_with_these_sites():
                return replace(self._draft, status=Status.INFEASIBLE, reasons=reasons)
        if answer.is_infeasible:
            failure = promises.explained(self._draft, self._control)
            is_within_limits = all(reason.code != PREMIUM_TOO_LOW for reason in failure.reasons)
            if may_break and failure.blames_promises and is_within_limits:
                return self._nearest(failure)
            return failure
        if answer.solution is None:
            return replace(self._draft, status=Status.NO_PLAN)
        return self._finished(question, answer, answer.solution)

    def _shortfall(self) -> tuple[Problem, ...]:
        start = self._context.start
        return shortfall_with(start, self._free_network, self._budget) if start else ()

    def _why_not_with_these_sites(self) -> tuple[Problem, ...]:
        """What no choice of sites would cure comes first."""
        for network in (self._free_network, self._network):
            if reasons := why_no_plan(network, self._budget, self._control, False):
                return reasons
        return ()

    def _nearest(self, failure: Result) -> Result:
        """The plan that misses the promises least, with the reasons why it has to."""
        self._control.report(failure)
        self._control.report(Countdown(self._options.time_limit))
        self._budget = Budget(stop=self._control.stop).within(self._options.time_limit)
        self._draft = replace(failure, status=Status.FEASIBLE)
        question = self._question(may_break=True)
        answer = self._solve(question)
        if answer.solution is None:
            return failure
        nearest = self._finished(question, answer, answer.solution)
        if failure.highest_delta is None:  # The reasons must speak of the plan that is shown.
            return replace(nearest, reasons=promises.missed_in(nearest))
        return nearest

    def _finished(self, question: Question, answer: Answer, found: Solution) -> Result:
        self._control.report(replace(self._result(answer), status=Status.FEASIBLE))
        solution, leeway = self._improve_the_rest(question, answer, found)
        result = self._result(replace(answer, solution=solution))
        result = replace(result, notes=(*result.notes, *notes_on(result, leeway)))
        return with_cost_as_forecast(result, self._budget, self._context)

    def _question(self, may_break: bool) -> Question:
        instance, draft, gap = self._instance, self._draft, self._options.gap
        if (score := self._score) is not None:
            question = questions.compromise(
                instance, draft.scale, score, draft.floors, gap, may_break
            )
            return questions.spreading_the_miss(question, draft.scale) if may_break else question
        if self._options.tradeoff:
            return questions.trade(instance, self._options.tradeoff, gap)
        if self._options.uses("actor"):
            return questions.best_for(instance, str(self._options.actor), gap)
        if self._options.method == "joint":
            return questions.joint(instance, gap)
        if self._options.method == AGREEMENT:
            return questions.with_losses_paid(instance, gap)
        return questions.cheapest(instance, gap)

    def _solve(self, question: Question) -> Answer:
        if self._context.is_preview and self._start is not None:
            return preview(self._instance, question, self._budget, self._start)
        self._control.report(Step("Optimising"))
        has_sequel = self._ignores_someone() or self._holds_someone()
        # On a large-scale network the sequel is worth less than the time that it would take.
        has_sequel = has_sequel and not solver.is_large_scale(self._instance)
        budget = self._budget.share(_SHARE_FOR_FIRST_PHASE if has_sequel else 1.0)
        if resume := self._unfinished_search():
            answer = resume(budget, self._show)
        else:
            answer = solver.solve(self._instance, question, budget, self._start, self._show)
        is_wanted = self._context.may_go_on and not self._draft.reasons
        if is_wanted and answer.resume and answer.solution:
            _unfinished[self._draft.signature] = answer
        return answer

    def _unfinished_search(self) -> Callable[[Budget, Listener], Answer] | None:
        """Any other is dropped here, to free its memory."""
        kept = _unfinished.get(self._draft.signature) if self._earlier else None
        _unfinished.clear()
        return kept.resume if kept else None

    def _ignores_someone(self) -> bool:
        shares = self._score.shares if self._score else {}
        actors = self._network.actors
        if self._options.tradeoff:
            return True
        return len(actors) > 1 and any(not shares.get(name) for name in actors)

    def _holds_someone(self) -> bool:
        """An actor with no conflict has μ = 1 in every plan, so no score optimises it."""
        return self._score is not None and any(span.is_held for span in self._draft.scale.values())

    def _improve_the_rest(
        self, question: Question, answer: Answer, found: Solution
    ) -> tuple[Solution, float]:
        """Breaks the ties, or runs Li's second phase and says how much it may have missed."""
        instance, gap, budget = self._instance, self._options.gap, self._budget
        if tradeoff := self._options.tradeoff:
            other = questions.for_figure(instance, tradeoff.second, gap)
            then = questions.holding(other, question, found.score)
            if solver.is_large_scale(instance) or not ties.is_limited(instance, then):
                return found, 0.0
            self._control.report(Step("Breaking ties", self._result(answer).gap))
            improved = ties.improve_on(instance, then, found, budget, thorough=True)
            return improved.solution or found, 0.0
        if self._score is None:
            reached_gap = self._result(answer).gap
            actor = self._options.actor if self._options.uses("actor") else None
            others = [name for name in self._network.actors if name != actor]
            if rest := questions.beside_shortages(instance, question, found.values):
                half = budget.share(0.5).once_there_is_a_plan()
                cheaper = ties.improve_on(instance, rest, found, half, thorough=True)
                if cheaper.solution:
                    question, answer, found = rest, cheaper, cheaper.solution
            if answer.is_proved:
                found = refined(instance, question, found, budget)
                answer = replace(answer, solution=found)
            # On a large-scale network a perturbed objective has broken the ties already.
            if len(self._network.actors) == 1 or solver.is_large_scale(instance):
                return found, 0.0
            self._control.report(Step("Breaking ties", reached_gap))
            sizes = ties.sizes_for_ties(instance, others, gap, found, budget.share(0.5))
            return ties.break_ties(instance, question, answer, sizes, budget), 0.0
        scale, reached = self._draft.scale, self._result(answer).satisfaction
        is_capped = any(
            span.is_aspiration and not span.is_held and reached[name] > 1 - gap
            for name, span in scale.items()
        )
        if not (is_capped or self._ignores_someone() or self._holds_someone()):
            return found, 0.0
        self._control.report(Step("Second phase", self._result(answer).gap))
        question = questions.second_phase(instance, scale, found.figures, gap)
        thorough = question.is_exacting or self._holds_someone()
        second = ties.improve_on(instance, question, found, budget, thorough)
        if second.solution is None:
            return found, 0.0 if second.is_infeasible else math.inf
        leeway = 0.0 if second.is_proved else second.bound - second.solution.score
        return self._refined_if_alone(
            second.solution
        ) if second.is_proved else second.solution, leeway

    def _refined_if_alone(self, found: Solution) -> Solution:
        """Whatever a lone company gains keeps every promise to it."""
        name, *others = self._network.actors
        if others:
            return found
        question = questions.best_for(self._instance, name, self._options.gap)
        in_money = replace(found, score=-found.figures.accounts[name].objective)
        return refined(self._instance, question, in_money, self._budget)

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
        elif options.tradeoff:
            first = options.tradeoff.first
            score, sense = figures.of(first), sense_of(self._network, first)
        elif options.uses("actor"):
            score = figures.accounts[str(options.actor)].objective
            sense = self._network.actors[str(options.actor)].sense
        elif options.method == "joint":
            score, sense = figures.net_cost, -1.0
        elif options.method == AGREEMENT:
            score, sense = figures.cost_with_losses, -1.0
        else:
            score, sense = figures.chains_money, -1.0
        result = replace(
            self._draft, plan=answer.solution.plan, figures=figures, score=score,
            seconds=time.monotonic() - self._began,
        )  # fmt: skip
        if result.is_nearest:  # The solver's bound is then on another score.
            return replace(result, notes=tuple(doubts_on_least_costs(result)))
        if (earlier := self._earlier) and earlier.bound is not None:
            answer = replace(answer, bound=min(answer.bound, sense * earlier.bound))
        return judged(result, answer, sense)
