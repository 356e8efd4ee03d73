"""The figures of Çalık et al. (2018) that do not depend on its unpublished network."""

import pytest

from clsc_desktop import api
from clsc_desktop.analysis.compromise import fuzzy_ahp, negotiation
from clsc_desktop.analysis.compromise.negotiation import Move, RatioRange
from clsc_desktop.analysis.compromise.satisfaction import Span, floors_of
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.variation.levers import reweighted
from tests.support.networks import case

ACTORS = ("SC1", "SC2", "Suppliers", "Centers", "Logistics")
WEIGHTS = api.weights(case("paper-1"))


def ratios(*satisfaction):
    return negotiation.ratios(dict(zip(ACTORS, satisfaction, strict=True)), ACTORS[:2])


def test_weights_from_table_2():
    assert [round(weight, 4) for weight in WEIGHTS.values()] == [0.4901, 0.2574, 0.2524]


def test_consistency_of_the_two_judges():
    judgments = resolve(case("paper-1")).judgments.values()
    assert [round(fuzzy_ahp.weigh(ACTORS[2:], p).consistency, 2) for p in judgments] == [0.25, 0.31]


def test_floors():
    floors = floors_of(resolve(case("paper-1")), api.Options(delta=0.6), WEIGHTS)
    assert [int(floors[name] * 1e4) / 1e4 for name in ACTORS[2:]] == [0.2940, 0.1544, 0.1514]


@pytest.mark.parametrize(
    ("best", "worst", "reached", "printed"),
    [
        (5738543.50, 142816974.95, 60569916.08, 0.60),  # Table 1, and SANIIFP in Table 5.
        (9282576.44, 146569980.05, 64197537.88, 0.60),
        (170314864.83, 13774823.07, 79521640.61, 0.42),
        (3795678.44, 322043.91, 1726190.92, 0.40),
        (81253812.11, 4645485.26, 23894222.19, 0.25),
        (1323494.84, 44849222.57, 18733785.93, 0.60),  # Table 4, and Table 5's last column.
        (2166298.46, 45285697.63, 12164680.91, 0.77),
        (170314864.83, 13777240.86, 59799302.31, 0.29),
        (5797374.30, 1847657.89, 4217487.56, 0.60),
        (81253812.11, 4635465.50, 16235483.18, 0.15),
    ],
)
def test_satisfaction(best, worst, reached, printed):
    assert round(Span(best, worst).satisfaction(reached), 2) == printed


def test_a_low_ratio_lowers_delta():
    found = ratios(0.80, 0.80, 0.14, 0.42, 0.14)
    assert min(found.values()) == pytest.approx(0.175)
    assert negotiation.judge_first_phase(found, RatioRange(0.5, 0.6)).move is Move.LOWER_DELTA
    assert negotiation.judge_first_phase(found, RatioRange(0.1, 0.15)).move is Move.RAISE_DELTA


def test_phase_1_ends_and_the_suppliers_get_their_floor():
    found = ratios(0.60, 0.60, 0.35, 0.41, 0.35)
    assert round(min(found.values()), 2) == 0.58
    assert negotiation.judge_first_phase(found, RatioRange(0.5, 0.6)).move is Move.SETTLED
    wanted = {
        "Suppliers": RatioRange(0.6, 0.7),
        "Centers": RatioRange(0.5, 0.6),
        "Logistics": RatioRange(0.5, 0.6),
    }
    verdict = negotiation.judge_second_phase(found, wanted, 0.6, {})
    assert verdict.floors == {"Suppliers": 0.42}
    assert "Centers is at 0.683, above" in verdict.sentences[1]


def test_a_partner_above_its_range_has_its_floor_lowered():
    verdict = negotiation.judge_second_phase(
        {"S": 0.9}, {"S": RatioRange(0.6, 0.7)}, 0.6, {"S": 0.54}
    )
    assert verdict.floors == {"S": 0.39}


def test_weight_sensitivity():
    assert round(reweighted(WEIGHTS, "Suppliers", 0.1)["Centers"], 4) == 0.4544
