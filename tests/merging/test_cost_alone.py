"""In a merged network, each company's cost alone is that of its own file."""

import random

import pytest

from clsc_desktop import api
from clsc_desktop.domain.checks import check
from clsc_desktop.domain.problems import errors_among
from clsc_desktop.domain.tables import roster, schema
from tests.support.layered import layered_random
from tests.support.loops import circular_random, refurbishing, take_back, two_products
from tests.support.merging import alone, company, cost, edited, without_partners
from tests.support.networks import depots, line, small_random

GENERATED = (layered_random, circular_random, small_random)
BY_HAND = (take_back, refurbishing, two_products, line, depots, company)
EVERY_ROLE = ("supplier", "depot", "collector", "center", "processor")
# What one unit is in tons. The figures stay, so each is another network.
UNITS = {"t": 1, "kg": 0.001, "lb": 0.00045359237, "pallets": 0.8}
# The settings that are asked about. An answer may change a company's plan.
COMMON = (
    "allow_surplus", "pool_returns", "same_sites", "discount_rate", "share_trips",
    "logistics_margin",
)  # fmt: skip


def drawn(seed, has_partners):
    """Two or three files with the same periods, and each file's rate of exchange."""
    draw, files, rates = random.Random(seed), {}, {}
    for name in ("North", "South", "West")[: draw.choice([2, 2, 3])]:
        first = next(iter(files.values()), None)
        while True:
            make = draw.choice(GENERATED) if draw.random() < 0.8 else None
            own = make(draw.randrange(10**6)) if make else draw.choice(BY_HAND)()
            if first is None or roster.periods_in(own) == roster.periods_in(first):
                break
        own = own if has_partners else without_partners(own)
        unit, rates[name] = "t", 1
        if first:
            unit, rates[name] = draw.choice(["t", *UNITS]), draw.choice([1, 1, 1.25])
            size, rate, given = UNITS[unit], rates[name], first.settings
            for setting in COMMON:
                own = own.with_setting(setting, given[setting])
            own = own.with_setting("carbon_price", given["carbon_price"] / rate)
            own = own.with_setting("delay_cost", given["delay_cost"] * size / rate)
            own = own.with_setting("min_shipment", given["min_shipment"] / size)
        currency = "EUR" if rates[name] == 1 else "GBP"
        files[name] = own.with_setting("unit", unit).with_setting("currency", currency)
    return files, rates


def merged_from(files):
    answers = {f"currency:{name}": 1.25 for name in files} | {f"unit:{n}": 0.8 for n in files}
    answers |= {f"yields:{name}": "no" for name in files}
    # The chains of one file would gain by sharing more with each other.
    are_single = all(len(roster.chains_in(own)) == 1 for own in files.values())
    merged = api.merge(files, answers=answers, share=EVERY_ROLE if are_single else None)
    assert errors_among(check(merged)) == []
    return merged


def chains_by_file(files, merged):
    chains = iter(roster.chains_in(merged))
    return {name: [next(chains) for _ in roster.chains_in(own)] for name, own in files.items()}


def seeds(usual, every):
    return [n if n in usual else pytest.param(n, marks=pytest.mark.exhaustive) for n in every]


@pytest.mark.parametrize("seed", seeds(range(30, 40), range(120)))
def test_without_partners_it_is_the_same(seed):
    files, rates = drawn(seed, has_partners=False)
    merged = merged_from(files)
    for name, chains in chains_by_file(files, merged).items():
        own = cost(files[name])
        right = own and pytest.approx(own * rates[name], rel=1e-5)
        assert cost(alone(merged, *chains)) == right


@pytest.mark.parametrize("seed", seeds(range(40, 43), range(40, 60)))
def test_the_alliance_finds_those_costs_too(seed):
    files, rates = drawn(seed, has_partners=False)
    files = dict(list(files.items())[:2])
    alliance = api.alliance(merged := merged_from(files))
    for name, chains in chains_by_file(files, merged).items():
        own = cost(files[name])
        assert alliance.cost_of(chains) == (own and pytest.approx(own * rates[name], rel=1e-3))


@pytest.mark.parametrize("seed", seeds(range(30, 34), range(2, 80)))
def test_only_the_sites_of_other_files_partners_lower_it(seed):
    files, rates = drawn(seed + 1000, has_partners=True)
    for name, own in files.items():  # A coalition is not held to this at a partner's site.
        files[name] = edited(own, schema.FACILITIES, lambda _: {"status": None})
    merged = merged_from(files)
    sites = iter(roster.sites_in(merged))
    for name, chains in chains_by_file(files, merged).items():
        its_sites = {next(sites) for _ in roster.sites_in(files[name])}
        own = cost(files[name])
        right = own and pytest.approx(own * rates[name], rel=1e-5)
        assert cost(alone(merged, *chains, only_sites=its_sites)) == right
        if own is not None:
            assert cost(alone(merged, *chains)) <= own * rates[name] + 1e-5 * abs(own)
