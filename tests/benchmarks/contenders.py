"""One timed solve by the product, by HiGHS or by SCIP, each in a fresh process."""

import math
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field

import highspy
import psutil
import pyscipopt

from clsc_desktop.analysis.compromise import satisfaction
from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.jobs import requests
from clsc_desktop.jobs.execution import execute
from clsc_desktop.methods.planning import questions
from clsc_desktop.methods.running.control import Control
from clsc_desktop.optimization.model.instance import instance_of
from tests.support.textbook import loaded_highs, model_file

BIG_M = 100_000


@dataclass
class Run:
    """Scores are signed so that more is better."""

    began: float = field(default_factory=time.perf_counter)
    plans: list = field(default_factory=list)  # Seconds and score of each.
    bound: float = math.inf
    is_proved: bool = False
    seconds: float = math.nan
    megabytes: float = math.nan

    @property
    def score(self):
        return max((score for _, score in self.plans), default=-math.inf)

    def found(self, score):
        self.plans.append((time.perf_counter() - self.began, score))

    def time_to(self, score=-math.inf):
        return next((seconds for seconds, reached in self.plans if reached >= score), math.inf)

    def ended(self):
        self.seconds, self.megabytes = time.perf_counter() - self.began, _peak_megabytes()
        return self


def fresh(*calls):
    """Runs each (function, arguments...) in its own new process, side by side."""
    with ProcessPoolExecutor(
        len(calls), multiprocessing.get_context("spawn"), max_tasks_per_child=1
    ) as pool:
        return [future.result() for future in [pool.submit(*call) for call in calls]]


def product(tables, options):
    run = Run()
    is_cost = options.method in ("cheapest", "joint") or options.actor in resolve(tables).chains
    sense = -1 if is_cost else 1

    def report(event):
        if isinstance(event, Result) and event.plan:
            run.found(sense * event.score)

    report(result := execute(requests.Solve(tables, options), Control(report)))
    run.bound = math.inf if result.bound is None else sense * result.bound
    run.is_proved = result.status in ("optimal", "infeasible")
    return run.ended()


def textbook(solver, tables, options, payoff=None):
    """With a `payoff` table, its rows and tie-breaks are solved first, with its figures."""
    run = Run()
    network = resolve(tables)
    instance, deadline = instance_of(network), run.began + options.time_limit
    for question in _questions(instance, options, payoff):
        run.plans, run.bound, run.is_proved = [], math.inf, False
        with model_file(instance, question, BIG_M, expert=True) as path:
            if (seconds := deadline - time.perf_counter()) > 0:
                {"HiGHS": _highs, "SCIP": _scip}[solver](path, question, seconds, run)
    return run.ended()


def _questions(instance, options, payoff):
    network, gap = instance.network, options.gap
    for name, actor in network.actors.items() if payoff else ():
        yield (first := questions.best_for(instance, name, gap))
        sizes = {other: payoff.rows[other][other] for other in network.actors if other != name}
        yield questions.tie_break(instance, first, actor.sense * payoff.rows[name][name], sizes)
    if options.method in ("cheapest", "joint"):
        yield getattr(questions, options.method)(instance, gap)
        return
    if options.method == "best":
        yield questions.best_for(instance, options.actor, gap)
        return
    weights = satisfaction.weights_of(network, options)
    score, floors = (
        f(network, options, weights) for f in (satisfaction.score_of, satisfaction.floors_of)
    )
    yield questions.compromise(
        instance, satisfaction.scale_of(network, payoff, gap), score, floors, gap
    )


def _highs(path, question, seconds, run):
    relative, absolute = (question.gap, 0.0) if question.is_money else (0.0, question.gap)
    highs = loaded_highs(path, time_limit=seconds, mip_rel_gap=relative, mip_abs_gap=absolute)
    highs.cbMipImprovingSolution.subscribe(lambda e: run.found(e.data_out.objective_function_value))
    highs.run()
    ended = (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
    run.bound, run.is_proved = highs.getInfo().mip_dual_bound, highs.getModelStatus() in ended


def _scip(path, question, seconds, run):
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(path)
    model.setParams(
        {
            "limits/time": seconds,
            "limits/gap" if question.is_money else "limits/absgap": question.gap,
        }
    )
    model.attachEventHandlerCallback(
        lambda m, _: run.found(m.getSolObjVal(m.getBestSol())),
        [pyscipopt.SCIP_EVENTTYPE.BESTSOLFOUND],
    )
    model.optimize()
    run.bound, run.is_proved = (
        model.getDualbound(),
        model.getStatus() in ("optimal", "gaplimit", "infeasible"),
    )


def _peak_megabytes():
    try:  # ru_maxrss would count the parent's memory too.
        with open("/proc/self/status", encoding="ascii") as status:  # noqa: PTH123
            return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024
    except OSError:
        memory = psutil.Process().memory_info()
        return getattr(memory, "peak_wset", memory.rss) / 2**20
