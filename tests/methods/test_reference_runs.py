"""Against an independent implementation's scores and proved bounds."""

import json

import pytest

from clsc_desktop import api
from tests.support.networks import CASES, case
from tests.support.samples import sample

TOLERANCES = {"paper-1": 0.001, "varied-1": 0.003, "varied-2": 0.003}
TOLERANCES |= dict.fromkeys(("layered-1", "layered-2", "layered-3", "allied-1", "sharing-1"), 0.001)
TOLERANCES |= {"circular-1": 0.001, "circular-3": 0.005, "circular-4": 0.005}
REFERENCES = {name: json.loads((CASES / f"{name}.json").read_text()) for name in TOLERANCES}


SLOW = {("varied-1", "maxmin", None), ("allied-1", "maxmin", None), ("layered-2", "best", "SC1")}


def is_slow(name, run):
    """With whole trips or many recipes, most take from half a minute to several."""
    if (name, run["method"], run.get("actor")) in SLOW:
        return True
    return name.startswith(("circular", "sharing")) and run["method"] != "best"


RUNS = [
    sample(
        name, run, name=f"{name}-{run['method']}-{run.get('actor') or run.get('delta')}",
        is_usual=name == "paper-1" or ((number + shift) % 4 == 0 and not is_slow(name, run)),
    )
    for shift, (name, reference) in enumerate(REFERENCES.items())
    for number, run in enumerate(reference["runs"])
]  # fmt: skip


@pytest.mark.parametrize("name", REFERENCES)
def test_weights(name):
    assert api.weights(case(name)) == pytest.approx(REFERENCES[name]["weights"], abs=1e-4)


@pytest.mark.parametrize(("name", "run"), RUNS)
def test_run(name, run):
    given = {
        key: run[key] for key in ("method", "actor", "delta", "gamma") if run.get(key) is not None
    }
    result = api.solve(case(name), api.Options(**given, gap=TOLERANCES[name], time_limit=600))
    if run.get("infeasible"):
        assert result.status == "infeasible"
        assert result.highest_delta < run["delta"]
        return
    is_money = run["method"] in ("best", "cheapest", "joint")
    sense = -1 if is_money and run.get("actor") not in result.network.followers else 1
    size = abs(run["score"]) if is_money else 1.0
    assert result.status == "optimal"
    assert sense * (result.score - run["bound"]) <= 1e-5 * size, "better than the proved bound"
    assert sense * (run["score"] - result.score) <= TOLERANCES[name] * size
    assert sense * (run["score"] - result.bound) <= 1e-5 * size, "a false bound"
