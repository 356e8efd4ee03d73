"""The deal and the frontier."""

from dataclasses import replace
from itertools import permutations

import pytest

from clsc_desktop import api
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tradeoff import sense_of
from tests.support.allies import allies
from tests.support.layered import layered_random
from tests.support.networks import case, lane, line, small_random
from tests.support.samples import sample

EXACT = api.Options("cheapest", gap=0.0)


def test_the_gain_on_layered_1():
    deal = api.deal(case("layered-1"), EXACT)
    assert deal.gain == pytest.approx(84_300, rel=0.002)
    assert "3.4 % of the chains' cost" in deal.verdict()


def test_a_landlord_pays_the_chains_to_keep_out_of_its_hub():
    """The hub is free to the chains, who would pay 20 without it. It costs its owner 30."""
    deal, each = api.deal(allies([1, 1])), 10 / 3
    assert (deal.gain, deal.on_the_ground()[0]) == (10, "Hub closes.")
    assert [actor.after for actor in deal.actors] == pytest.approx([-each, -each, each - 30])
    assert "leaves Landlord with a smaller loss" in next(deal.cautions())
    assert sorted(deal.payments) == [
        ("Landlord", chain, pytest.approx(10 + each)) for chain in ("C1", "C2")
    ]


@pytest.mark.parametrize("seed", [0, 1, 3, 4, 5, 6])
def test_payments_sum_to_zero_and_nobody_is_worse_off(seed):
    options = api.Options("maxmin" if seed % 3 == 0 else "cheapest")
    deal = api.deal(layered_random(seed), options, "equal" if seed % 2 else "weights")
    network, actors = deal.start.network, deal.actors
    assert deal.gain >= 0 and len(actors) == len(network.actors)
    assert sum(actor.receives for actor in actors) == pytest.approx(0, abs=1e-6)
    assert sum(actor.gains for actor in actors) == pytest.approx(deal.gain)
    assert len(deal.payments) < len(actors)
    for actor in actors:
        sense = network.actors[actor.name].sense
        paid = sum(
            p.amount * ((p.receiver == actor.name) - (p.payer == actor.name)) for p in deal.payments
        )
        assert actor.after == pytest.approx(
            deal.joint.figures.accounts[actor.name].money + sense * paid
        )
        assert sense * (actor.after - actor.before) >= 0


def test_by_weight_a_chain_gets_as_much_as_all_partners():
    deal = api.deal(case("allied-1"))
    assert [a.gains / deal.gain for a in deal.actors] == pytest.approx([1 / 4] * 3 + [1 / 16] * 4)


def test_no_gain_one_actor_no_partners_and_no_plan():
    assert api.deal(allies([9, 9])).verdict().startswith("There is no gain to share.")
    own_mine = [{"site": "Mine", "role": "supplier", "chain": "A"}]
    others = [
        {"site": "Works", "role": "plant", "chain": "A"},
        {"site": "Shop", "role": "customer", "chain": "A"},
    ]
    assert "nobody to make a deal with" in api.deal(line(Sites=own_mine + others)).verdict()
    two = allies([1, 1], hubs={"Hub": []})
    two = two.with_rows(schema.SITES, two[schema.SITES][1:]).with_rows(schema.FACILITIES, ())
    assert "Without partners" in api.deal(two).verdict()
    impossible = api.deal(allies([None, None], room=10))
    assert impossible.verdict().startswith("No plan exists, so there is no deal.")
    assert (impossible.actors, impossible.payments) == ([], ())


def test_a_deal_says_what_it_is_measured_against():
    assert "against the plan that is cheapest for the chains" in api.deal(allies([1, 1])).verdict()


def test_at_a_wide_gap_a_cheaper_plan_is_named_and_nothing_is_called_proved():
    exact = api.deal(allies([9, 9], rent=200))
    start = replace(exact.start, bound=-25.0)
    joint = replace(exact.joint, options=replace(exact.joint.options, gap=0.05), bound=172.0)
    deal = api.Deal.between(start, joint, "equal", is_finished=True)
    assert (exact.gain, deal.gain, deal.payments) == (20, 0, ())
    assert "A plan was found that costs all together 20 less" in deal.verdict()
    assert deal.joint.gap > 0.05 and deal.joint.status == "feasible"
    assert api.Deal.between(exact.start, joint, "equal", is_finished=True).gain == 20


def test_a_supplier_without_a_unit_cost_is_warned_of():
    assert "no unit_cost for Mine" in next(api.deal(line()).cautions())


def two_vehicles():
    """Over 100 km, each of the 10 t costs 1 and emits 20 kg by truck, or 3 and 5 kg by rail."""
    vehicles = [
        {"vehicle": "Truck", "cost_per_ton_km": 0.01, "co2_per_ton_km": 0.2},
        {"vehicle": "Rail", "cost_per_ton_km": 0.03, "co2_per_ton_km": 0.05},
    ]
    return line(Vehicles=vehicles, Lanes=[lane("Mine", "Works", 0), lane("Works", "Shop", 100)])


def test_the_frontier_between_truck_and_rail():
    frontier = api.frontier(two_vehicles(), points=4)
    assert frontier.between == ("joint", "co2")
    expected = [(10 + 20 * n / 3, 200 - 50 * n) for n in range(4)]
    assert frontier.figures == [pytest.approx(pair) for pair in expected]
    assert frontier.prices == pytest.approx([2000 / 15] * 3)
    assert frontier.verdict() == (
        "CO₂ can fall by 150 kg (75.0 %). Net cost of all together would then rise by 20 "
        "(200.0 %). A step costs 133.3 per t of CO₂."
    )
    turned = api.frontier(two_vehicles(), ("co2", "joint"), points=4)
    assert turned.figures == [pytest.approx(pair[::-1]) for pair in reversed(expected)]
    assert turned.prices == pytest.approx(frontier.prices)


@pytest.mark.parametrize(
    ("make", "seed"),
    [
        (small_random, 1),
        (layered_random, 5),
        sample(small_random, 3, is_usual=False),
        sample(layered_random, 3, is_usual=False),
    ],
)
@pytest.mark.parametrize(
    "pair", [lambda _: ("joint", "co2"), lambda actors: (actors[0], actors[-1])]
)
def test_no_point_beats_another_in_both_figures(make, seed, pair):
    tables = make(seed)
    between = pair(list(api.solve(tables, api.Options("joint", gap=0.5)).network.actors))
    frontier = api.frontier(tables, between, points=5)
    senses = [sense_of(frontier.network, name) for name in between]
    merits = [[s * n for s, n in zip(senses, figures, strict=True)] for figures in frontier.figures]
    assert 2 <= len(merits) <= 5
    assert not any(a[0] >= b[0] and a[1] >= b[1] for a, b in permutations(merits, 2))


def test_figures_that_do_not_conflict_give_one_plan():
    frontier = api.frontier(line(), ("cheapest", "co2"))
    assert (len(frontier.points), "do not conflict" in frontier.verdict()) == (1, True)


@pytest.mark.parametrize(
    ("between", "points", "words"),
    [
        (("joint", "joint"), 5, "two different"),
        (("joint", "c02"), 5, 'mean "co2"'),
        (None, 1, "from 2"),
    ],
)
def test_bad_choices_for_a_frontier(between, points, words):
    with pytest.raises(api.InputError, match=words):
        api.frontier(two_vehicles(), between, points)


def test_a_what_if_from_a_point_keeps_its_limit_and_says_when_it_cannot():
    options = api.frontier(two_vehicles(), points=4).points[2].options
    kept, broken = api.sweep(two_vehicles(), "demand", [1.5, 3], options)
    assert kept.figures.emissions == pytest.approx(100)
    assert "No plan keeps this limit of the frontier" in broken.reasons[0].message


def test_a_deal_names_changed_vehicles_and_co2_and_a_chain_that_would_do_better_alone():
    tables = two_vehicles().with_setting("logistics_margin", 0.5)
    deal = api.deal(tables, api.Options("best", actor="Logistics"))
    assert deal.on_the_ground()[1:] == [
        "CO₂ goes from 50 to 200 kg.", "By Truck: 10 t more.", "By Rail: 10 t less.",
    ]  # fmt: skip
    assert "not in force" in deal.findings(deal.start, ())[0][1]
    assert "A would pay 45. By itself it would pay 30." in " ".join(
        deal.cautions(api.alliance(tables))
    )
