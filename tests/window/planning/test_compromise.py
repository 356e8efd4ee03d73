"""The Judgments page and the wizard."""

import pytest
from PySide6.QtCore import Qt

from clsc_desktop.analysis.compromise.negotiation import ratios
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.tables import editing, schema
from clsc_desktop.ui.tables.cell_model import Role
from clsc_desktop.ui.wizard.wizard import RESULT
from tests.support.allies import allies
from tests.support.networks import PAPER_JUDGMENTS, case, line, small_random

PARTNERS = ["Suppliers", "Centers", "Logistics"]


def enter(user, page, first, second, text):
    page.grid.setFocus()
    page.grid.setCurrentIndex(
        page.grid.model().index(PARTNERS.index(first), PARTNERS.index(second))
    )
    user.type(text + "\n")


def weights(page):
    return [round(bar.end, 4) for bar in page.bars.bars]


def to_step(user, number):
    while user.window.page("Compromise").steps.currentIndex() + 1 < number:
        user.click("Next")


def test_typing_table_2_gives_the_papers_weights(user):
    page = user.load(case("paper-1").with_rows(schema.JUDGMENTS, ()), "Judgments")
    assert page.grid.model().index(0, 1).data() == "not compared"
    for judge, first, second, *numbers in PAPER_JUDGMENTS:
        page.tabs.setCurrentIndex(["SC1", "SC2"].index(judge))
        enter(user, page, first, second, " ".join(f"{n:g}" for n in numbers))
    assert "0.31" in page.consistency.text()
    page.tabs.setCurrentIndex(2)
    assert weights(page) == [0.4901, 0.2574, 0.2524]
    assert "Suppliers against Logistics" in page.disputes.text().splitlines()[1]
    assert user.document.tables[schema.JUDGMENTS] == PAPER_JUDGMENTS


def test_a_phrase_fills_its_mirror_and_is_read_back(user):
    page = user.load(case("paper-1"), "Judgments")
    enter(user, page, "Suppliers", "Centers", "strongly l")
    assert page.grid.model().index(1, 0).data(Role.EditRole) == "strongly more important"
    assert "Suppliers is strongly less important than Centers" in page.sentence.text()
    enter(user, page, "Suppliers", "Centers", "equ")
    assert page.sentence.text() == "For SC1, Suppliers and Centers are equally important."
    user.run("undo")
    enter(user, page, "Suppliers", "Centers", "9 1")
    assert "not understood" in page.sentence.text()
    user.run("undo")
    assert user.document.tables == case("paper-1")


def test_one_click_mends_the_judgment_that_hurts_most(user):
    page = user.load(case("paper-1"), "Judgments")
    assert page.grid.judgments.flagged and "0.25" in page.consistency.text()
    user.click("Make the marked one")
    assert "agree with each other" in page.consistency.text()


def test_judges_are_added_renamed_and_removed(user):
    page = user.load(case("paper-1"), "Judgments")
    user.click("Add a judge", "R&D")
    enter(user, page, "Suppliers", "Centers", "2")
    user.click("Rename", "Board")
    assert list(resolve(user.document.tables).judgments) == ["SC1", "SC2", "Board"]
    user.click("Remove")
    assert (user.document.tables, page.tabs.count()) == (case("paper-1"), 3)


def test_the_wizard_through_guaranteed(user):
    wizard = user.load(
        case("paper-1").with_rows(schema.GOALS, ()).with_rows(schema.PRIORITIES, ()), "Compromise"
    )
    to_step(user, 2)
    user.click("Use the paper's Table 3")
    assert set(user.document.tables[schema.PRIORITIES]) == set(case("paper-1")[schema.PRIORITIES])
    to_step(user, 3)
    payoff = user.workspace.planner.payoff
    assert wizard.payoff.table.frame.rows[0][1] == payoff.rows["SC1"]["SC1"]
    assert "times its own best" in wizard.payoff.warning.text()
    to_step(user, 4)
    assert [round(bar.end, 4) for bar in wizard.method.chart.bars] == [
        0.6,
        0.6,
        0.2941,
        0.1545,
        0.1515,
    ]
    user.go("Network")
    user.go("Compromise")
    wizard.method.delta.box.setValue(0.95)
    assert "asking for more" in wizard.method.reach.text()
    user.click("Solve", within=wizard)
    user.click("Solve with δ =")
    first = user.document.shown
    assert first.status == "optimal" and f"{first.options.delta:.3f}" in wizard.method.reach.text()


def test_the_wizard_limits_what_a_chain_pays_and_returns_to_the_round_before(user):
    wizard = user.load(line(), "Compromise")
    to_step(user, 4)
    user.click("Guaranteed shares")
    wizard.method.delta.box.setValue(0.4)
    user.click("Solve", within=wizard)
    first, payoff = user.document.shown, user.workspace.planner.payoff

    wizard.steps.setCurrentIndex(2)
    assert wizard.payoff.warning.isVisible()
    user.click("Limit what each chain pays")
    assert user.workspace.planner.payoff.rows["Suppliers"]["A"] < payoff.rows["Suppliers"]["A"]
    assert not wizard.payoff.warning.isVisible()
    to_step(user, 4)
    wizard.method.delta.box.setValue(0.1)
    wizard.method.gap.setValue(0.02)
    user.click("Solve", within=wizard)
    limited = user.document.shown
    assert limited.figures.accounts["A"].money <= 1.100001 * limited.least_costs["A"]
    wizard.result.history.selectRow(0)
    user.click("Return to this round")
    user.click("Accept")
    assert (user.document.project.accepted, user.document.tables) == (first, first.tables)


def test_the_payoff_table_goes_when_its_data_changes(user):
    user.load(line(), "Compromise")
    to_step(user, 3)
    assert user.workspace.planner.payoff
    user.document.edit("Demand", tables=editing.with_cells(line(), schema.DEMAND, {(0, 3): 11.0}))
    assert user.workspace.planner.payoff is None


def test_a_mistyped_goal_can_be_mended_in_its_step(user):
    wizard = user.load(line(), "Compromise")
    to_step(user, 3)
    wizard.payoff.goals.setFocus()
    for text, is_usable in (("lots\n", False), ("100\n", True)):
        wizard.payoff.goals.go_to((0, 1))
        user.type(text)
        assert (wizard.payoff.isVisible(), wizard.next.isEnabled()) == (True, is_usable)


def test_typed_weights(user):
    wizard = user.load(case("paper-1"), "Compromise")
    user.click("Typed in here")
    wizard.weights.sliders["Suppliers"].box.setValue(0.1)
    user.run("solve")
    assert round(user.document.shown.weights["Centers"], 4) == 0.4544


def test_the_wizard_through_both_sakawa_phases(user):
    wizard = user.load(case("paper-1"), "Compromise")
    to_step(user, 4)
    user.click("Negotiate in rounds")
    user.click("Start from the even plan")
    panel = wizard.result.negotiation
    assert "raise δ" in panel.verdict.text()
    panel.delta.setValue(0.75)
    user.click("Solve again")
    assert "lower δ" in panel.verdict.text()
    user.click("Find δ for me")
    assert "phase 1 is done" in panel.verdict.text()
    user.click("Go to phase 2")
    for name in PARTNERS[1:]:
        panel.boxes[name][0].setValue(0.1)
    delta = user.document.options.delta
    user.wait()
    user.click("Follow the advice")
    result = user.document.shown
    assert result.options.floors == {"Suppliers": pytest.approx(0.7 * delta, abs=1e-6)}
    assert ratios(result.satisfaction, ["SC1", "SC2"])["Suppliers"] == pytest.approx(0.7, abs=0.01)
    assert len(user.document.project.rounds) == 4


def test_advice_is_tried_before_it_is_offered(user):
    wizard = user.load(case("appliances-1"), "Compromise")
    user.document.choose(method="sakawa")
    wizard.steps.setCurrentIndex(4)
    user.click("Find δ for me")
    user.click("Go to phase 2")
    panel, before = wizard.result.negotiation, user.document.shown
    assert "cannot be kept, so give it the floor" in panel.verdict.text()
    for _ in range(3):
        if panel.follow.isEnabled():
            user.click("Follow the advice")
            user.wait()
            assert user.document.shown.status == "optimal" and user.document.shown is not before
    assert "out of reach" in panel.verdict.text() and not panel.follow.isEnabled()


def test_merged_judgments_read_sensibly(user):
    page = user.load(case("appliances-1"), "Judgments")
    page.tabs.setCurrentIndex(2)
    page.grid.setCurrentIndex(page.grid.model().index(0, 1))
    assert "a little more important than Polvia Plastics: about 1.41 times" in page.sentence.text()


def test_compare_methods(user):
    user.load(small_random(1))
    user.document.choose(delta=0.2)
    user.run("compare")
    table = user.window.page("Scenarios").table.frame
    costs = {row[0]: row[table.headings.index("Chains' total cost")] for row in table.rows}
    assert len(costs) == 8 and min(costs, key=costs.get) == "Cheapest for the chains"
    assert (
        len({tuple(result.scale.values()) for result in user.document.project.comparison.results})
        == 1
    )


def test_the_wizard_with_no_partner(user):
    wizard = user.load(editing.with_cells(line(), schema.SITES, {(0, 2): "A"}), "Compromise")
    assert "nothing to weigh" in wizard.weights.note.text()
    to_step(user, 4)
    user.click("Guaranteed shares")
    user.click("Solve", within=wizard)
    assert "No conflict for A" in wizard.result.advice.text()


@pytest.mark.parametrize("page", ["Results", "Compromise"])
def test_solve_follows_the_accepted_round_in_one_undo_step(user, page):
    user.load(allies([2, 9]))
    for choices in ({"method": "best", "actor": "C2"}, {"method": "joint", "actor": "C1"}):
        user.document.choose(**choices)
        user.run("solve")
    first, last = user.document.project.rounds
    wizard = user.go("Compromise")
    wizard.steps.setCurrentIndex(RESULT)
    wizard.result.history.selectRow(0)
    user.go(page)
    user.click("Accept")
    assert user.document.options == first.options
    assert user.window.solve_panel.aim.text() == "for the best of C2"
    user.run("undo")
    assert (user.document.project.accepted, user.document.options) == (None, last.options)
    user.document.accept(first)
    user.document.accept(last)
    assert user.document.options == last.options


def test_the_plan_of_a_deal_or_a_frontier_leaves_the_method(user):
    user.load(allies([2, 9]))
    user.document.choose(method="maxmin")
    chosen = user.document.options
    user.run("solve")
    user.click("Accept")
    user.workspace.researcher.strike_deal()
    user.workspace.researcher.trace_frontier(("C1", "Landlord"), 2)
    user.wait()
    deal, frontier = user.document.project.deal, user.document.project.frontier
    for plan in (deal.agreed, deal.joint, frontier.points[0]):  # A deal may need no payments.
        user.document.accept(plan)
        assert (user.document.project.accepted, user.document.options) == (plan, chosen)


def test_a_point_of_a_sweep_leaves_the_weights_to_the_judgments(user):
    user.load(allies([2, 9]))
    user.document.choose(method="weighted")
    user.run("solve")
    user.workspace.sensitivity.sweep([user.workspace.what_if.levers["demand"]])
    user.wait()
    (curve,) = user.document.project.curves
    user.document.choose(method="cheapest")
    user.document.show(point := curve.results[5])
    user.click("Accept")
    assert point.options.weights
    assert (user.document.options.method, user.document.options.weights) == ("weighted", None)


def test_a_chain_that_earns_has_a_profit_in_the_table_and_in_its_goals(user):
    wizard = user.load(line(Demand=[{"customer": "Shop", "demand": 10, "price": 5}]), "Compromise")
    to_step(user, 3)
    user.until(lambda: user.workspace.planner.payoff)
    user.wait()
    goals, table = wizard.payoff.goals.model(), wizard.payoff.table.frame
    assert table.headerData(1, Qt.Orientation.Horizontal) == "A (profit)"
    assert (table.index(0, 1).data(), goals.placeholder((0, 0))) == ("30", "30")
    goals.setData(goals.index(0, 1), "25")
    assert user.document.tables[schema.GOALS] == (("A", None, -25),)
    assert goals.cell((0, 1)) == 25
    names = wizard.payoff.goals.verticalHeader()
    assert names.width() >= names.fontMetrics().horizontalAdvance("Suppliers (profit)")
