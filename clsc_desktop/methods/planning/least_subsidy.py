"""The least that each run of an idle recipe must earn more for the best plan to use it.

That is the least loss for each run over all plans, with sites, sources and trips free. Dinkelbach's
method finds it: pay a subsidy, solve, lower it to that plan's loss for each run, and repeat.
"""

from collections.abc import Mapping
from dataclasses import replace

from clsc_desktop.analysis.loops.idle_recipes import TrialRun
from clsc_desktop.domain.network.keys import Goods
from clsc_desktop.optimization.model.costs import Linear
from clsc_desktop.optimization.model.instance import Instance
from clsc_desktop.optimization.model.question import Question
from clsc_desktop.optimization.search import solver
from clsc_desktop.optimization.search.answers import Answer, Budget

_MOST_SOLVES, _RISE = 12, 4.0
_NO_RUNS, _SETTLED = 1e-4, 1e-6  # In the solver's unit, and as a share of the loss.


def least_subsidy(
    instance: Instance,
    question: Question,
    best: Answer,
    runs: Mapping[int, Goods],
    estimate: float,
    budget: Budget,
) -> TrialRun | None:
    """`best` answers the question, and `runs` are the recipe's columns. None if none was used."""
    assert question.figure is not None and best.solution is not None
    network, unit, columns = instance.network, instance.magnitudes.quantity, list(runs)
    counted = Linear.zero(instance.width)
    counted.per_unit[columns] = [unit * network.discount(key.period) for key in runs.values()]

    def outcome(answer: Answer, subsidy: float) -> TrialRun | None:
        assert best.solution is not None
        if answer.solution is None or answer.solution.values[columns].sum() <= _NO_RUNS:
            return None
        values = answer.solution.values
        gain = (answer.solution.score - best.solution.score) / float(counted.per_unit @ values)
        site, _, _, period = runs[columns[int(values[columns].argmax())]]
        loss = subsidy - gain
        loss = float(f"{loss:.7g}") if loss > _SETTLED * subsidy else 0.0
        return TrialRun(loss, site, period, counts_opening=True, counts_trips=True)

    found, start = outcome(best, 0.0), best.solution.values
    subsidy = 1.1 * estimate if estimate > 0 else instance.magnitudes.money / unit
    for _ in range(_MOST_SOLVES):
        if not budget.remaining or (found and not found.loss):
            break
        subsidised = replace(question, figure=question.figure + subsidy * counted)
        answer = solver.solve(instance, subsidised, budget, start)
        trial = outcome(answer, subsidy)
        if trial and answer.solution and not (found and _is_no_lower(trial, subsidy)):
            found, subsidy, start = trial, trial.loss or 0.0, answer.solution.values
        elif found:
            return found._replace(is_least=best.is_proved and answer.is_proved)
        else:
            subsidy *= _RISE
    return found


def _is_no_lower(trial: TrialRun, subsidy: float) -> bool:
    return (trial.loss or 0.0) >= (1 - _SETTLED) * subsidy
