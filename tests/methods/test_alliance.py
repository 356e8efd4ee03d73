"""Coalitions, and the rules that split their cost."""

import json
import random
from itertools import combinations

import pytest

from clsc_desktop import api
from clsc_desktop.analysis.allies.game import RULES
from clsc_desktop.analysis.allies.stable_region import stable_region
from clsc_desktop.domain.checks import checked_network
from clsc_desktop.domain.network.coalitions import coalition_of
from clsc_desktop.domain.tables import editing, schema
from clsc_desktop.methods.studies import sharing
from tests.support.allies import RING, allies
from tests.support.networks import CASES, OUTSIDE, case, line

GAMES = OUTSIDE / "games.json"
PUBLISHED = json.loads(GAMES.read_text(encoding="utf-8")) if GAMES.exists() else []


@pytest.mark.skipif(not PUBLISHED, reason="the published games are not at hand")
@pytest.mark.parametrize("game", PUBLISHED, ids=[game["name"] for game in PUBLISHED])
def test_published_shapley_values_and_nucleoli(game):
    sign = 1 if game["kind"] == "cost" else -1
    costs = {frozenset(key.split(",")): sign * value for key, value in game["values"].items()}
    for rule, printed in game["published"].items():
        split = getattr(sharing, rule)(game["players"], costs)
        assert [sign * share for share in split.values()] == pytest.approx(printed, abs=1e-5)


def random_game(seed):
    draw = random.Random(seed)
    players = "ABCDEF"[: draw.randint(2, 6)]
    alone = {player: draw.randint(5, 12) for player in players}
    groups = (g for n in range(len(players)) for g in combinations(players, n + 1))
    # Whole numbers, so that many coalitions tie.
    return players, {
        frozenset(g): sum(alone[p] for p in g) - draw.randint(0, 3) * (len(g) - 1) for g in groups
    }


def margins(split, costs):
    return sorted(round(cost - sum(split[p] for p in group), 6) for group, cost in costs.items())


@pytest.mark.parametrize("seed", range(60))
def test_shares_sum_to_the_cost_and_the_nucleolus_is_stable_whenever_any_split_is(seed):
    players, costs = random_game(seed)
    splits = {rule: getattr(sharing, rule)(players, costs) for rule in RULES}
    for split in filter(None, splits.values()):
        assert sum(split.values()) == pytest.approx(costs[frozenset(players)])
    nucleolus, is_possible = splits["nucleolus"], sharing.can_be_stable(players, costs)
    assert (margins(nucleolus, costs)[0] >= 0) == is_possible == bool(splits["equal_saving"])
    if is_possible:
        assert margins(splits["equal_saving"], costs)[0] >= 0
    # No transfer between two players lifts the least margins.
    for giver, taker in ((a, b) for a in players for b in players if a != b):
        other = nucleolus | {giver: nucleolus[giver] + 0.01, taker: nucleolus[taker] - 0.01}
        if other[giver] <= costs[frozenset(giver)]:
            assert margins(other, costs) < margins(nucleolus, costs)


def test_the_random_games_are_of_both_kinds():
    assert 15 <= sum(sharing.can_be_stable(*random_game(seed)) for seed in range(60)) <= 45


def test_equal_saving_is_proportional_until_a_coalition_would_leave():
    costs = {"A": 100, "B": 100, "C": 200, "AB": 200, "AC": 300, "BC": 300, "ABC": 360}
    game = {frozenset(group): cost for group, cost in costs.items()}
    assert sharing.equal_saving("ABC", game) == pytest.approx({"A": 90, "B": 90, "C": 180})
    game[frozenset("AB")] = 170
    assert sharing.equal_saving("ABC", game) == pytest.approx({"A": 85, "B": 85, "C": 190})


@pytest.mark.parametrize("name", ["allied-1", "sharing-1"])
def test_the_coalitions_of_the_reference_cases(name):
    alliance = api.alliance(case(name))
    assert sum(one.noise for one in alliance.coalitions) < 0.01 * alliance.saving
    for known in json.loads((CASES / f"{name}.json").read_text())["coalitions"]:
        found = alliance.coalition(known["chains"])
        assert known["bound"] * (1 - 1e-7) <= found.cost <= known["score"] * 1.001
        assert sum(found.components.values()) == pytest.approx(found.cost)
    assert sum(alliance.saving_by("components").values()) == pytest.approx(
        alliance.saving, rel=0.01
    )
    assert alliance.verdict().startswith("Together you save about ")


def test_three_chains_that_share_one_rent():
    alliance = api.alliance(allies([2, 9, 9]))
    assert (alliance.alone, alliance.together) == ({"C1": 20, "C2": 30, "C3": 30}, 30)
    assert list(alliance.shares["shapley"].values()) == pytest.approx([20 / 3, 35 / 3, 35 / 3])
    assert alliance.saving_by("components") == {"partners' losses": 30, "transport": 20}
    assert alliance.verdict() == "Together you save 50. C1, C2 and C3 share Hub."
    assert alliance.stable == dict.fromkeys(RULES, True)
    corners = {tuple(round(50 * part) for part in corner) for corner in stable_region(alliance)}
    assert corners == {(20, 30, 0), (20, 0, 30), (0, 20, 30), (0, 30, 20)}


def test_a_group_needs_fewer_open_sites_by_the_members_that_it_loses():
    tables = allies([1, 1]).with_rows(schema.GROUPS, [("plant", None, 2.0, None, None)])
    (group,) = coalition_of(checked_network(tables), ["C1"]).groups.values()
    assert (group.members, group.min_open) == (("C1 works",), 1)


def said(alliance):
    return " ".join([alliance.verdict(), *alliance.cautions(), *map(alliance.stability, RULES)])


def test_one_chain():
    assert api.alliance(line()).verdict().startswith("There is only one chain")


def test_nine_chains_each_save_the_same_percentage():
    alliance = api.alliance(allies([9] * 9))
    assert (len(alliance.coalitions), alliance.saving) == (10, 240)
    assert (alliance.shares["shapley"], alliance.agreement.rule) == (None, "equal_saving")
    assert [one.after for one in alliance.agreement.actors[:9]] == pytest.approx([30 / 9] * 9)
    assert "With more than 8 chains" in said(alliance)


def test_no_stable_split():
    alliance = api.alliance(RING)
    assert (alliance.saving, stable_region(alliance)) == (30, [])
    assert alliance.stable == {"shapley": False, "nucleolus": False, "equal_saving": None}
    assert alliance.agreement.rule == "nucleolus"
    assert "No split is stable" in said(alliance)
    assert "C1 and C2 would save 10 by leaving" in said(alliance)


def test_chains_that_are_cheaper_apart():
    alliance = api.alliance(allies([9, 9], room=10))
    assert (alliance.saving, alliance.shares["nucleolus"]) == (-60, None)
    assert "together you would pay 60 more, because you compete for Hub." in said(alliance)
    assert alliance.agreement is None
    assert "C1 and C2 by themselves would save" in api.alliance(allies([12] * 3, room=20)).verdict()


def test_a_saving_within_the_gaps():
    assert "the same as alone" in api.alliance(allies([1, 1])).verdict()


def test_a_coalition_with_no_plan():
    least = {(0, schema.FACILITIES.index("min_throughput")): 15.0}
    alliance = api.alliance(editing.with_cells(allies([None, 9, 9]), schema.FACILITIES, least))
    assert (alliance.saving, alliance.shares["shapley"]) == (None, None)
    assert sum(alliance.shares["nucleolus"].values()) == pytest.approx(30)
    assert "No plan exists for C1 without the other chains. For C1: " in said(alliance)
    assert alliance.agreement is None and "no agreement is proposed" in alliance.verdict()
    assert "min_throughput" in alliance.coalition(["C1"]).reason


def test_no_plan_for_all_together():
    assert api.alliance(allies([None, None], room=10)).verdict().startswith("No plan serves all")
