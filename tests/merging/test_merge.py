"""Each step of a merge, on companies that can be worked out by hand."""

import pytest

from clsc_desktop import api
from clsc_desktop.domain.checks import check
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.tables import items, roster, schema
from clsc_desktop.domain.tables.tables import make_row
from tests.support.loops import recipe, take_back
from tests.support.merging import alone, company, cost, edited
from tests.support.networks import depots, line, priced, shipped, two_warehouses

FREIGHT = 10 * 0.1 * 1.25 * 111.19493  # Of `company`: 10 t over one degree.
HUB = {"site": "Hub", "role": "depot", "latitude": 50.5, "longitude": 9}


def merged(*files, **terms):
    """The tables, and the notes as one text."""
    notes = []
    tables = api.merge(dict(zip("ABC", files, strict=False)), tell=notes.append, **terms)
    assert [problem for problem in check(tables) if problem.is_error] == []
    return tables, "\n".join(notes)


def refusal(*files, **terms):
    with pytest.raises(api.InputError) as raised:
        merged(*files, **terms)
    return str(raised.value)


def rows(tables, table):
    return [row for _, row in tables.records(table)]


def shared(tables):
    return [name for name, site in roster.sites_in(tables).items() if site.owner]


def test_nothing_is_overwritten_or_summed():
    tables, notes = merged(company(), company(Demand=[{"customer": "Shop", "demand": 7}]))
    assert [(r["customer"], r["product"], r["demand"]) for r in rows(tables, schema.DEMAND)] == [
        ("Shop (A)", "A", 10),
        ("Shop (B)", "B", 7),
    ]
    assert roster.vehicles_in(tables) == ["Truck (A)", "Truck (B)"]
    assert shared(tables) == ["Hub (A)", "Hub (B)"] and not tables[schema.LANES]
    assert cost(tables) == pytest.approx(1.7 * (FREIGHT + 30))
    assert "Hub (A), Hub (B)" in notes and "Warning" not in notes


def test_a_new_name_is_not_one_that_is_taken_in_any_case():
    other = company(more_Sites=[HUB | {"site": "HUB (a)"}])
    assert shared(merged(company(), other)[0]) == ["Hub (A) 2", "Hub (B)", "HUB (a)"]


@pytest.mark.parametrize(
    ("share", "sites"),
    [("none", []), (["warehouses"], ["Hub (A)", "Hub (B)"]), (["hub (b)"], ["Hub (B)"])],
)
def test_the_sites_to_share(share, sites):
    assert shared(merged(company(), company(), share=share)[0]) == sites


@pytest.mark.parametrize(
    ("share", "words"), [("Works", "cannot be shared"), ("depto", 'Did you mean "depot"?')]
)
def test_what_cannot_be_shared_is_refused(share, words):
    assert words in refusal(company(), company(), share=share)


def test_a_third_company_leaves_the_earlier_choices():
    two, _ = merged(company(), company(), share=["Hub (A)"])
    three = api.merge({"Allies": two, "C": company()})
    assert roster.chains_in(three) == ["A", "B", "C"] and shared(three) == ["Hub (A)", "Hub"]
    assert cost(alone(three, "B")) == pytest.approx(FREIGHT + 30)


def test_a_partner_does_not_become_the_chain_of_that_name():
    tables, notes = merged(company(more_Sites=[HUB | {"site": "Let", "owner": "b"}]), company())
    assert roster.sites_in(tables)["Let"].owner == "b (partner)" and "b (partner)" in notes


def test_a_partners_site_that_both_have_is_named():
    both = company(more_Sites=[HUB | {"site": "Let", "owner": "Landlord"}])
    assert "Let (A) and Let (B) may be one site of Landlord" in merged(both, both)[1]


@pytest.mark.parametrize(("unit_cost", "runner"), [(None, "A"), (1, "Suppliers")])
def test_a_supplier_stays_its_companys_where_the_cost_does(unit_cost, runner):
    offers = [{"site": "Mine", "part": "Ore", "price": 4, "unit_cost": unit_cost}]
    tables, _ = merged(line(Offers=offers), company())
    assert roster.sites_in(tables)["Mine"].actor == runner and cost(alone(tables, "A")) == 20


def test_sharing_a_center_keeps_its_price_as_a_cost():
    own = line(
        Periods=[{"period": "1"}],
        Demand=[{"customer": "Shop", "demand": 10, "prior_returns": 4}],
        more_Sites=[{"site": "Yard", "role": "center", "chain": "A"}],
        Facilities=[{"site": "Yard", "fee": 9}],
        more_Offers=[
            {"site": "Yard", "part": "Ore", "price": 3, "unit_cost": 0.5},
            {"site": "Yard", "part": "Ore", "period": "1", "price": 2},
        ],
        more_Lanes=[priced("Shop", "Yard", 0), priced("Yard", "Works", 0)],
    )
    tables, _ = merged(own, company())
    assert shared(tables) == ["Yard", "Hub"] and not any(tables.numbers(schema.FACILITIES, "fee"))
    assert cost(alone(tables, "A")) == cost(own) == 3 * 4 + 2 * 2.5


def test_plants_go_on_making_what_an_allys_recipe_puts_out():
    mending = take_back(more_Recipes=recipe("Mend", {"Good": 1}, {"Door": 1}),
                        more_Demand=[{"customer": "Town", "product": "Door", "demand": 1,
                                      "shortage_cost": 0}])  # fmt: skip
    maker = company(Demand=[{"customer": "Shop", "product": "Door", "demand": 10}])
    tables, _ = merged(mending, maker)
    assert items.made_by_plants(tables)["B"] == ("Door",)


def test_a_product_that_one_only_takes_back_and_the_other_sells():
    seller = company(Demand=[{"customer": "Shop", "product": "Pack", "demand": 10}])
    tables, _ = merged(take_back(), seller)
    assert "used Pack" in roster.distinct(tables, schema.RECIPES, "item")
    assert cost(alone(tables, "A")) == pytest.approx(49)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"Items": [{"item": "Ore", "weight": 2}]}, "its weight"),
        ({"Parts": [], "Offers": [], "Demand": [{"customer": "Shop", "product": "ore"}]},
         "whether it is a product"),
    ],
)  # fmt: skip
def test_unlike_items_of_one_name_stay_apart(changes, reason):
    _, notes = merged(line(), line(**changes))
    assert f"Ore is now Ore (A) and Ore (B), since the files differ in {reason}." in notes


def test_a_limit_covers_only_its_companys_sites():
    limits = [{"group": "depot", "min_open": 2}, {"group": "Hubs", "max_open": 2}]
    tables, _ = merged(depots(Groups=limits), depots())
    groups = {key.group: (g.members, g.chain) for key, g in resolve(tables).groups.items()}
    own = ("North (A)", "South (A)"), "A"
    assert groups == {"Hubs (A)": own, "depots (A)": own}


def test_wishes_and_ranges_carry_over_and_a_clash_is_named():
    def wishing(weight):
        return line(
            Chains=[{"chain": "A"}],
            Priorities=[
                {"actor": "A", "component": "transport", "weight": weight},
                {"actor": "Miner", "component": "sales", "weight": weight},
            ],
            more_Sites=[{"site": "Pit", "role": "supplier", "owner": "Miner"}],
            Uncertainty=[
                {"input": "Demand", "high": 1 + weight},
                {"input": "freight", "high": 1 + weight},
            ],
        )

    tables, notes = merged(wishing(0.5), wishing(0.25))
    assert [row[::2] for row in tables[schema.PRIORITIES]] == [
        ("A", 0.5),
        ("Miner", 0.5),
        ("B", 0.25),
    ]
    assert [row[::2] for row in tables[schema.UNCERTAINTY]] == [
        ("demand:A", 1.5),
        ("freight", 1.5),
        ("demand:B", 1.25),
    ]
    assert "B gives 0.25 for Miner, sales" in notes and "B gives 1.25 for freight" in notes


QUOTED = company(Vehicles=[], Lanes=[priced("Works", "Shop", 50)])


def lanes_of(tables, chain):
    network = resolve(tables)
    return {
        lane
        for lane, routes in network.lanes.items()
        if chain in network.chains_at(*lane)
        for name in routes
        if network.vehicles[name].chain == chain
        if network.lane_capacities.get((*lane, name, "1")) != 0
    }


def test_no_lane_is_free_by_accident():
    tables, notes = merged(company(), QUOTED)
    assert lanes_of(tables, "B") == {("Works (B)", "Shop (B)")}
    assert ("Works (A)", "Hub (B)") in lanes_of(tables, "A")
    assert "No lanes were added for B to or from Hub (A): its vehicles have no rate" in notes
    assert '--answer "freight:B=A"' in notes
    assert "free_vehicle" not in [problem.code for problem in check(tables)]


def test_borrowed_rates_open_the_allys_sites_and_leave_the_quotes():
    tables, notes = merged(company(), QUOTED, answers={"freight:B": "A"})
    assert cost(alone(tables, "B")) == pytest.approx(530) and "change the plan" not in notes
    assert cost(tables) == pytest.approx(2 * (FREIGHT + 30) + 5)


def test_sites_without_coordinates_get_no_lanes():
    tables, notes = merged(company(), depots())
    assert "No lanes were added for A at North and South, for lack of coordinates" in notes
    assert not any("North" in lane for lane in lanes_of(tables, "A"))


def test_between_a_companys_shared_sites_only_its_ally_gets_a_new_lane():
    places = {"Town": 50, "Grader": 51, "Tip": 52, "Near tip": 51.01}

    def placed(**changes):
        vehicles = [{"vehicle": "Truck", "cost_per_ton_km": 0.01}]
        own = take_back(Vehicles=vehicles, **changes)
        return edited(own, schema.SITES, lambda r: {"latitude": places[r["site"]], "longitude": 9})

    own = placed(
        more_Sites=[{"site": "Near tip", "role": "processor"}],
        more_Processing=[{"site": "Near tip", "recipe": "Bury"}],
    )
    tables, _ = merged(own, placed())
    assert ("Grader (A)", "Near tip") in lanes_of(tables, "B") - lanes_of(tables, "A")
    assert cost(alone(tables, "A")) == pytest.approx(49)


def test_an_allys_measured_lane_is_closed_to_a_vehicle_without_a_rate():
    lanes = [priced("Town", "Grader", 1), {"origin": "Grader", "destination": "Tip", "distance": 2}]
    own = take_back(Vehicles=[{"vehicle": "Truck", "cost_per_ton_km": 1}], Lanes=lanes)
    tables, _ = merged(own, take_back())
    assert ("Grader (A)", "Tip (A)") in lanes_of(tables, "A") - lanes_of(tables, "B")


OTHER_NAME = take_back(
    town={"product": "Akku"},
    Recipes=recipe("Grade", {"Akku": 1}, {"Good": 0.3, "Rest": 0.7}) + recipe("Bury", {"Rest": 1}),
)


def test_items_are_matched_only_by_the_planner():
    tables, notes = merged(take_back(), OTHER_NAME)
    assert roster.names_in(tables, "product") == ["Pack", "Akku"]
    assert "B cannot use Grader (A) and Tip (A), since no recipe there takes its items" in notes
    for terms in ({"same": {"Akku": "Pack", "rest": "Scrap"}},
                  {"answers": {"same:Akku": "Pack", "same:Rest": "Scrap"}}):  # fmt: skip
        tables, notes = merged(take_back(), OTHER_NAME, **terms)
        assert list(items.items_in(tables)) == ["used Pack", "Pack", "Good", "Scrap"]
        assert "cannot use" not in notes


@pytest.mark.parametrize(
    ("same", "words"),
    [({"Aku": "Pack"}, 'Did you mean "Akku"?'), ({"Rest": "Pack"}, "Only one of"),
     ({"Rest": "Good"}, "B has both")],
)  # fmt: skip
def test_a_match_that_cannot_be_is_refused(same, words):
    assert words in refusal(take_back(), OTHER_NAME, same=same)


def test_weights_are_converted_and_pieces_stay_pieces():
    in_kg = company(
        {"unit": "kg"},
        Vehicles=[{"vehicle": "Truck", "cost_per_ton_km": 0.0001}],
        Facilities=[],
        Items=[{"item": "Door", "weight": 500}],
        Demand=[
            {"customer": "Shop", "product": "Door", "demand": 4, "price": 7},
            {"customer": "Shop", "product": "Sand", "demand": 8000, "price": 0.002},
        ],
    )
    tables, _ = merged(company(), in_kg)
    assert [(r["demand"], r["price"]) for r in rows(tables, schema.DEMAND)[1:]] == [(4, 7), (8, 2)]
    assert items.weights_in(tables) == {"Door": 0.5}
    assert cost(alone(tables, "B")) == pytest.approx(FREIGHT - 44)


def test_other_units_and_currencies_are_asked_about():
    files = company({"currency": "EUR"}), company({"unit": "pallets", "currency": "CHF"})
    text = refusal(*files)
    assert "How many t make one pallet?" in text and '"currency:B=NUMBER"' in text
    tables, _ = merged(*files, answers={"unit:B": 0.5, "currency:B": 1.1})
    assert tables.numbers(schema.DEMAND, "demand") == [10, 5]
    assert cost(alone(tables, "B")) == pytest.approx(1.1 * (FREIGHT + 30))
    assert (
        merged(company({"currency": "EUR"}), company({"currency": "€"}))[1].count("Answered") == 0
    )


def quarters(*names):
    return company(Periods=[{"period": name} for name in names])


@pytest.mark.parametrize(
    ("other", "answer", "periods", "demands"),
    [
        (company(), "repeat", "Q2 Q3", [10, 10]),
        (company(), "spread", "Q2 Q3", [5, 5]),
        (quarters("Spring", "Summer"), "position", "Q2 Q3", [10, 10]),
        (quarters("Q1", "q2"), "name", "Q1 Q2 Q3", [10, 10, 0]),
    ],
)
def test_periods_that_differ_are_asked_about(other, answer, periods, demands):
    assert "How do they match?" in refusal(quarters("Q2", "Q3"), other)
    tables, notes = merged(quarters("Q2", "Q3"), other, answers={"periods:B": answer})
    assert roster.periods_in(tables) == periods.split()
    assert [r.demand for k, r in resolve(tables).demands.items() if k.item == "B"] == demands
    assert ("change the plan of B alone, from a cost of 169" in notes) == (answer == "repeat")


def test_a_customers_own_settings_need_no_question():
    tables, _ = merged(company({"single_source": "yes"}), company({"max_distance": 100}))
    sites = roster.sites_in(tables)
    assert [sites[f"Shop ({c})"][4:6] for c in "AB"] == [(True, float("inf")), (False, 100)]


def test_an_answer_that_changes_a_companys_plan_says_so():
    dirty = company(
        more_Sites=[{"site": "Clean works", "role": "plant", "latitude": 50, "longitude": 9}],
        Facilities=[
            {"site": "Works", "co2_per_ton": 10},
            {"site": "Clean works", "fixed_cost": 20},
        ],
    )
    files = company({"carbon_price": 1}), dirty
    assert '--answer "carbon_price=1"' in refusal(*files)
    _, notes = merged(*files, answers={"carbon_price": 1})
    assert "B alone, from a cost of 139 to a cost of 159. It now uses Clean works" in notes
    assert "change the plan" not in merged(*files, answers={"carbon_price": 0})[1]


def test_each_companys_history_keeps_its_meaning():
    one = two_warehouses(History=[shipped("South", "Ash", 10, 55), shipped("South", "Elm", 10, 25)])
    in_kg = [shipped("North", name, 10, 3) for name in ("Ash", "Elm")]
    other = two_warehouses({"unit": "kg"}, History=in_kg)
    halves = [make_row(schema.PERIODS, period=name) for name in ("H1", "H2")]
    both = api.merge(
        {
            "A": one.with_rows(schema.PERIODS, halves).with_rows(schema.HISTORY, ()),
            "B": one,
            "C": other,
        },
        answers={"periods:B": "spread", "periods:C": "spread"},
        likeliest=True,
    )
    today = api.baseline(both)
    assert (today.quantity, today.paid, today.modelled) == pytest.approx((20.02, 86, 70 + 50))
    assert not any("differ" in note for note in today.notes)


@pytest.mark.parametrize("more", [{}, {"capacity": 50}, {"item": "Company"}])
def test_a_quote_between_shared_sites_stays_its_companys_own(more):
    yard = {"site": "Yard", "role": "depot", "latitude": 50.8, "longitude": 9}
    lanes = [
        priced("Works", "Hub", None),
        priced("Hub", "Yard", 1.234, **more),
        priced("Yard", "Shop", None),
    ]
    own = company(more_Sites=[yard], Lanes=lanes)
    tables, _ = merged(own, company())
    routes, network = resolve(tables).lanes["Hub (A)", "Yard"], resolve(tables)
    rates = {name: r.rate_for(network.item_of("A", False)) for name, r in routes.items()}
    allys = {} if "item" in more else {"Truck (B)": 0.3 * FREIGHT / 10}  # Or it is for A's alone.
    assert rates == pytest.approx({"Truck (A)": 1.234, **allys})
    assert cost(alone(tables, "A")) == pytest.approx(cost(own))


def test_centers_that_name_nobody_are_not_one_partner():
    def with_a_center(**terms):
        return line(
            more_Sites=[{"site": "Yard", "role": "center"}],
            Facilities=[{"site": "Yard", **terms}],
            more_Lanes=[priced("Shop", "Yard", 0)],
            Demand=[{"customer": "Shop", "prior_returns": 10}],
            more_Offers=[{"site": "Yard", "part": "Ore", "disposal_cost": 0}],
        )

    tables, _ = merged(with_a_center(fee=5), with_a_center(fixed_cost=50), share=[])
    assert {"Centers (A)", "Centers (B)"} <= set(roster.followers_in(tables))
    assert api.alliance(tables).saving == pytest.approx(0)


def test_an_allys_recipe_does_not_end_the_start_of_goods_at_the_depots():
    wanted = [{"customer": name, "product": "Pack", "demand": 10} for name in ("Ash", "Elm")]
    maker = company(
        more_Sites=[{"site": "Line", "role": "processor", "latitude": 50, "longitude": 9}],
        Demand=[{"customer": "Shop", "product": "Pack", "demand": 10}],
        Recipes=recipe("Build", {}, {"Pack": 1}),
        Processing=[{"site": "Line", "recipe": "Build"}],
    )
    tables, _ = merged(two_warehouses(Demand=wanted), maker, likeliest=True)
    assert api.alliance(tables).alone["A"] == pytest.approx(90)


def test_items_in_the_same_place_of_a_step_are_likely_the_same_and_so_are_unnamed_products():
    def shredding(steel, share):
        return company(
            more_Sites=[{"site": "Mill", "role": "processor", "latitude": 50, "longitude": 9}],
            Demand=[{"customer": "Shop", "demand": 10, "prior_returns": 5}],
            Recipes=recipe("Shredding", {"used Company": 1}, {"Rubber": 0.8, steel: share}),
            Processing=[{"site": "Mill", "recipe": "Shredding"}],
            Outlets=[{"site": "Mill", "item": name} for name in ("Rubber", steel)],
        )

    tables, _ = merged(shredding("Scrap steel", 0.16), shredding("Wire", 0.15), likeliest=True)
    assert set(items.items_in(tables)) == {"Product", "used Product", "Rubber", "Scrap steel"}
