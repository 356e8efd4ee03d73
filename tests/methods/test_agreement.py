"""The agreement: its plan, its payments, and how precisely it gives the saving."""

import math
import random
from dataclasses import replace

import pytest

from clsc_desktop import api
from clsc_desktop.analysis.allies.company_report import report_for
from clsc_desktop.analysis.allies.game import RULES, Coalition
from clsc_desktop.analysis.audit.audit import audit
from clsc_desktop.analysis.figures import fixed_costs
from clsc_desktop.domain.tables import editing, roster, schema
from clsc_desktop.domain.tables.tables import make_row
from clsc_desktop.domain.text.precision import roughly
from clsc_desktop.storage.bundled import EXAMPLES
from tests.support.allies import allies, hosts, random_allies
from tests.support.networks import case
from tests.support.samples import sample

SEEDS = [sample(seed, is_usual=seed < 8) for seed in range(40)]


def test_one_host_closes_its_hub_and_pays_the_other_for_each_ton():
    """Alone they pay 100 + 10 and 140 + 10. Together one hub does: 100 + 20."""
    alliance = api.alliance(hosts())
    assert alliance.verdict() == (
        "Together you save 140. B hub closes. B uses A hub, and pays A 8 for each t."
    )
    assert alliance.agreement.actors == [("A", 110, 120, 80, 40), ("B", 150, 0, -80, 80)]
    assert alliance.agreement.who_pays_whom() == [
        "B pays A 80, which is 8 for each t that it sends through A hub."
    ]
    assert alliance.saving_by("sites") == {"B hub": 140}


def test_fees_between_allies_change_the_payment_and_not_what_each_pays():
    agreement = api.alliance(hosts(fee=3)).agreement
    assert [one.after for one in agreement.actors] == pytest.approx([40, 80])
    for fee in (3, 20):
        assert (
            api.alliance(hosts(fee=fee)).verdict().endswith("pays A 8 for each t, fees included.")
        )
    assert agreement.who_pays_whom() == [
        "B pays A 50, which is 5 for each t that it sends through A hub, apart from the fees."
    ]
    assert api.alliance(hosts(fee=3)).saving_by("components") == {"fixed": 140}


def test_the_price_for_each_ton_pays_the_same_under_discounting():
    periods = [make_row(schema.PERIODS, period=name) for name in ("2027", "2028")]
    tables = hosts().with_rows(schema.PERIODS, periods).with_setting("discount_rate", 0.25)
    assert api.alliance(tables).verdict() == (
        "Together you save 252 over the 2 periods. B hub closes. B uses A hub, and pays A 8 for "
        "each t."
    )


def test_goods_that_start_at_the_hosts_depot_have_a_price_too():
    tables = hosts()
    for table in (schema.SITES, schema.LANES):
        tables = tables.with_rows(table, (row for row in tables[table] if "works" not in row[0]))
    assert api.alliance(tables).verdict().endswith("B uses A hub, and pays A 8 for each t.")


@pytest.mark.parametrize("costs", [(0, 1.9), (1.9, 0)])
def test_among_equal_plans_none_of_a_partners_money_is_wasted(costs):
    tables = allies([9, 9], rent=0, fee=2, hubs=dict.fromkeys("XY", ("C1", "C2")))
    cells = {(row, schema.FACILITIES.index("unit_cost")): float(c) for row, c in enumerate(costs)}
    alliance = api.alliance(editing.with_cells(tables, schema.FACILITIES, cells))
    assert alliance.plan.figures.accounts["Landlord"].money == pytest.approx(40)


def test_a_companys_gain_is_no_surer_than_its_own_cost_alone():
    sure = api.alliance(hosts())
    unsure = (replace(one, gap=0.5) if one.chains == ("A",) else one for one in sure.coalitions)
    alliance = replace(sure, coalitions=tuple(unsure))
    leads = [report_for(name, alliance.agreement.plan, alliance).lead for name in "AB"]
    assert "A is between 14 and 70 better off" in leads[0] and "B is 70 better off" in leads[1]


def test_a_partners_profit_is_no_saving_of_the_allies():
    """Each pays the landlord 50 in fees, alone or together. Its rent of 30 is its own affair."""
    assert api.alliance(allies([9, 9], fee=5)).saving == pytest.approx(0)


def test_a_partners_closing_cost_is_shown_apart():
    hubs = {"Hub": ["C1", "C2"], "Idle": []}
    alliance = api.alliance(allies([9, 9], hubs=hubs, existing="yes", closing_cost=7))
    assert (alliance.together, alliance.saving) == (30, 30)
    assert alliance.agreement.actors[-1] == ("Landlord", None, -37, 30, -7)
    assert "Landlord pays 7 to close sites" in " ".join(alliance.basis())


@pytest.mark.parametrize("forced_by", ["status", "group"])
@pytest.mark.parametrize(("direct", "saving"), [(9, 0), (1, None)])
def test_a_forced_site_that_only_one_can_reach_saves_nothing(forced_by, direct, saving):
    status = "open" if forced_by == "status" else None
    tables = allies([direct, 9], hubs={"Hub": ["C1"]}, status=status)
    if forced_by == "group":
        tables = tables.with_rows(
            schema.GROUPS, [make_row(schema.GROUPS, group="depot", min_open=1)]
        )
    alliance = api.alliance(tables)
    assert alliance.agreement is None and alliance.alone["C2"] == 90
    if saving is None and forced_by == "status":
        assert "pay 20 more, because Hub must then stay open" in alliance.verdict()
    else:
        assert alliance.saving == 0


def test_a_forced_site_that_lowers_the_saving_is_named():
    tables = allies([9, 9], hubs={"Hub": ["C1", "C2"], "Idle": []})
    forced = {
        (1, schema.FACILITIES.index(n)): v for n, v in (("status", "open"), ("fixed_cost", 5.0))
    }
    alliance = api.alliance(editing.with_cells(tables, schema.FACILITIES, forced))
    assert alliance.saving == 25 and "forces Idle open" in " ".join(alliance.cautions())


def test_a_rule_may_be_chosen_and_a_wrong_one_is_refused():
    alliance = api.alliance(hosts(), rule="equal_saving")
    assert [one.after / one.alone for one in alliance.agreement.actors] == pytest.approx(
        [6 / 13] * 2
    )
    with pytest.raises(api.InputError, match="shapley, nucleolus or equal_saving"):
        api.alliance(hosts(), rule="fair")


def test_a_wide_gap_is_narrowed_until_the_saving_is_known():
    alliance = api.alliance(case("allied-1"), api.Options(gap=0.05))
    assert alliance.saving == pytest.approx(66_362, rel=0.01)
    assert sum(one.noise for one in alliance.coalitions) < 0.01 * alliance.saving


@pytest.mark.parametrize(
    ("figures", "words"),
    [
        ((1_412_345, 1_405_000, 1_418_000), "about 1.4 million"),
        ((1_412_345, 1_412_300, 1_412_400), "about 1.41 million"),
        ((1_412_345, 1_150_000, 1_520_000), "between 1.1 million and 1.6 million"),
        ((66_362, 66_100, 66_400), "about 66,000"),
        ((999_800, 999_700, 999_900), "about 1 million"),
        ((50, 50, 50), "50"),
        ((50, 41.5, math.inf), "at least 41"),
    ],
)
def test_a_saving_is_shown_no_more_precisely_than_it_is_known(figures, words):
    assert roughly(*figures) == words


@pytest.mark.parametrize(("gap", "words"), [(0.2, "at most 170"), (None, "it is at most 140")])
def test_a_saving_that_the_gaps_could_explain_gets_no_agreement(gap, words):
    sure = api.alliance(hosts())
    alone = [Coalition(one.chains, api.Status.FEASIBLE, 5 * one.cost, gap) for one in sure.singles]
    whole = Coalition(("A", "B"), api.Status.FEASIBLE, 1160.5, (gap or 0) / 10)
    unsure = api.Alliance(sure.tables, (*alone, whole), 3, sure.shares, plan=sure.plan)
    assert unsure.agreement is None and words in unsure.verdict()


def paid_to(name, payments):
    return sum(one.amount * ((one.receiver == name) - (one.payer == name)) for one in payments)


@pytest.mark.parametrize("seed", SEEDS)
def test_after_the_payments_each_chain_pays_its_share_and_no_partner_loses(seed):
    tables, rule = random_allies(seed), random.Random(seed).choice([None, *RULES])
    alliance = api.alliance(tables, rule=rule)
    if (agreement := alliance.agreement) is None:
        assert not alliance.saves or alliance.shares[rule] is None
        return
    network, plan = agreement.plan.network, agreement.plan.plan
    accounts = audit(network, plan).accounts
    for chain in network.chains:
        pays = accounts[chain].money - paid_to(chain, agreement.payments)
        assert pays == pytest.approx(alliance.shares[agreement.rule][chain])
        if rule != "shapley":
            assert pays <= alliance.alone[chain] + 1e-6
    closed = {s for s, site in network.sites.items() if site.existing} - {s for s, _ in plan.open}
    for partner in network.followers:
        closing = sum(
            fixed_costs(network, plan)[s] for s in closed if network.sites[s].owner == partner
        )
        profit, paid = accounts[partner].money + closing, paid_to(partner, agreement.payments)
        assert profit + paid == pytest.approx(max(profit, 0), abs=1e-6)
    assert all(one.amount > 0 for one in agreement.payments)
    assert len(agreement.payments) < len(network.actors)


def test_most_of_the_random_alliances_have_an_agreement_and_some_a_partner_to_pay():
    agreements = [a for seed in range(8) if (a := api.alliance(random_allies(seed)).agreement)]
    assert len(agreements) >= 5
    assert any(one.receiver == "Landlord" for a in agreements for one in a.payments)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_chain_alone_pays_what_a_network_of_its_own_rows_costs(seed):
    tables = random_allies(seed)
    sites, alone = roster.sites_in(tables), api.alliance(tables).alone
    for chain, cost in alone.items():
        others = alone.keys() - {chain}
        gone = others | {name for name, site in sites.items() if site.actor in others}
        own = api.Tables(
            {n: tuple(r for r in rows if gone.isdisjoint(r)) for n, rows in tables.sheets.items()}
        )
        assert cost == pytest.approx(
            api.solve(own, api.Options("agreement", gap=0)).score, rel=1e-3
        )


@pytest.mark.parametrize("seed", SEEDS)
def test_companies_that_cannot_use_each_others_sites_save_nothing(seed):
    alliance = api.alliance(random_allies(seed, are_joined=False))
    assert alliance.saving == pytest.approx(0, abs=1e-3) and alliance.agreement is None


def test_the_battery_example():
    alliance = api.alliance(api.load(EXAMPLES / "batteries.xlsx"))
    assert "Mannheim shredder closes. Ionova uses Halle shredder" in alliance.verdict()
    assert alliance.saving_by("sites") == {"Mannheim shredder": 1_050_000}
