"""Among the plans that are equally good for one actor, finds the best for the others."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace

from clsc_desktop.domain.problems import InputError
from clsc_desktop.methods.planning import questions
from clsc_desktop.methods.running.executor import workers_for
from clsc_desktop.methods.running.parallel import on_all_cores
from clsc_desktop.optimization.model.instance import Instance
from clsc_desktop.optimization.model.question import Question
from clsc_desktop.optimization.search import solver
from clsc_desktop.optimization.search.answers import Answer, Budget, Solution, SolverError
from clsc_desktop.optimization.search.queries.unlimited import endless_trade, missing_limit


def refuse_unlimited_profit(instance: Instance, actors: Collection[str]) -> None:
    network = instance.network
    problems = [
        missing_limit(network, name, trade)
        for name in actors
        if (trade := endless_trade(instance, questions.gain_of(instance, name)))
    ]
    if problems:
        raise InputError(problems)


def refuse_endless_savings(
    instance: Instance, question: Question, actor: str | None = None
) -> None:
    """Scrap that is sold can turn even a least cost into a profit without limit."""
    if question.figure and (trade := endless_trade(instance, question.figure)):
        raise InputError([missing_limit(instance.network, actor, trade)])


def is_limited(instance: Instance, question: Question) -> bool:
    return question.figure is None or not endless_trade(instance, question.figure)


def with_a_best(instance: Instance, actors: Collection[str]) -> list[str]:
    return [n for n in actors if not endless_trade(instance, questions.gain_of(instance, n))]


def break_ties(
    instance: Instance,
    first: Question,
    found: Answer,
    sizes: Mapping[str, float],
    budget: Budget,
    give: float = 0.0,
) -> Solution:
    """`give` is the share of the gap by which the first score may fall."""
    assert found.solution is not None
    if not sizes:
        return found.solution
    score = found.solution.score
    slack = give * first.gap * instance.magnitudes.size_of(score)
    if found.is_proved:  # The plan must itself stay within the gap.
        slack = max(0.0, min(slack, 0.98 * (first.allowance(score) - (found.bound - score))))
    question = questions.tie_break(instance, first, score - slack, sizes)
    if not found.is_proved and first.figure:
        # Equally good sites are out of reach where not even the best ones could be proved.
        instance = instance.keeping_sites(found.solution.values, first.figure.per_unit != 0)
    budget = budget.once_there_is_a_plan()
    answer = improve_on(instance, question, found.solution, budget, first.is_exacting)
    return answer.solution or found.solution


def improve_on(
    instance: Instance, question: Question, found: Solution, budget: Budget, thorough: bool
) -> Answer:
    """For a question whose conditions hold `found` at its own values.

    Any slack in them would be spent on crumbs, such as a shipment of 1,299,999.99. So they get
    some only where rounding leaves no plan at all.
    """
    with suppress(SolverError):
        answer = solver.solve(instance, question, budget, found.values, thorough=thorough)
        if not answer.is_infeasible:
            return answer
    eased = replace(question, conditions=tuple(one.eased() for one in question.conditions))
    return solver.solve(instance, eased, budget, found.values, thorough=thorough)


def sizes_for_ties(
    instance: Instance, actors: Collection[str], gap: float, found: Solution, budget: Budget
) -> dict[str, float]:
    """Each actor's best, which scales its objective. One whose profit has no limit is left out."""
    network = instance.network

    def best_of(name: str, share: Budget) -> float:
        if name in network.goals and (goal := network.goals[name].best) is not None:
            return goal
        question = questions.best_for(instance, name, gap)
        answer = solver.solve(instance, question, share.once_there_is_a_plan(), thorough=False)
        return (answer.solution or found).figures.accounts[name].objective

    limited = with_a_best(instance, actors)
    bests = on_all_cores(best_of, limited, budget, workers_for(instance.width))
    return dict(zip(limited, bests, strict=True))
