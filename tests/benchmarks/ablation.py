"""What each heuristic step is worth: the benchmark's cases, each without one step."""

import dataclasses
import functools

from clsc_desktop.domain.options import Options
from clsc_desktop.optimization.search.large_scale import LargeScaleSteps
from clsc_desktop.optimization.search.solver import _Search
from tests.benchmarks import solving
from tests.benchmarks.contenders import fresh, product
from tests.support.networks import case, paper_sized

STEPS = {
    _Search: ("dive", "reroute", "secure_a_plan", "assign_customers",
              "fill_trips", "count_trips"),
    LargeScaleSteps: ("search_subproblems", "dive_by_pools"),
}  # fmt: skip
SECONDS = 30


def _without(left_out, tables, options):
    """The run, and the steps that it took. It patches the solver, so it needs its own process."""
    taken = set()

    def watched(step):
        @functools.wraps(step)
        def take(search):
            taken.add(step.__name__)
            if step.__name__ != left_out:
                step(search)

        return take

    for owner, names in STEPS.items():
        for name in names:
            setattr(owner, name, watched(getattr(owner, name)))
    return product(tables, options), taken


def _cases():
    yield "paper, joint", solving.with_goals(paper_sized(1)), Options("joint")
    yield "varied-1, δ = 0.4", case("varied-1"), Options(delta=0.4)
    yield "varied-2, cheapest", case("varied-2"), Options("cheapest")
    for name, tables, options, _ in (*solving.holmberg_cases(), *solving.large_cases()):
        if name not in ("p1", "p4", "p13", "capa-10000", "capa-14000"):  # Others are like them.
            yield name, tables, options


def ablation():
    yield "Case", "Without", "First plan (s)", "Within 0.5 % (s)", "At the end"
    for name, tables, options in _cases():
        options = dataclasses.replace(options, time_limit=SECONDS)
        # Twice, to show the noise, and because the others run in pairs too.
        (whole, taken), (again, _) = fresh(*[(_without, "", tables, options)] * 2)
        runs, steps = [("", whole), ("", again)], sorted(taken)
        for pair in (steps[at : at + 2] for at in range(0, len(steps), 2)):
            found = fresh(*((_without, step, tables, options) for step in pair))
            runs += [(step, run) for step, (run, _) in zip(pair, found, strict=True)]
        near = whole.score - 0.005 * (1.0 if options.is_compromise else abs(whole.score))
        for step, run in runs:
            times = (f"{seconds:.1f}" for seconds in (run.time_to(), run.time_to(near)))
            yield name, step, *times, solving.outcome(run, options)
