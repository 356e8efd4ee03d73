"""What each chart draws is the plan's numbers."""

import itertools
from functools import cache
from xml.etree import ElementTree

import openpyxl
import pytest
from PySide6.QtGui import QImage

from clsc_desktop import api
from clsc_desktop.analysis.reporting.flows import diagram
from clsc_desktop.analysis.studies.comparison import MethodComparison
from clsc_desktop.domain.tables import editing
from clsc_desktop.storage.project import Scenario
from clsc_desktop.ui.charts.bars import StackedBars
from clsc_desktop.ui.charts.flows.scene import FlowScene
from tests.support.networks import case, depots, line
from tests.support.pdf import page_titled, pages_of
from tests.support.uncertain import two_plants


@cache
def solved():
    return api.solve(case("paper-1"))


def tab(user, name, result=None):
    result = result or solved()
    user.load(result.tables)
    user.document.show(result)
    tabs = user.go("Results").tabs
    tabs.setCurrentIndex([tabs.tabText(n) for n in range(tabs.count())].index(name))
    user.qtbot.wait(20)
    tabs.grab()
    return tabs.currentWidget()


def totals(chart):
    return pytest.approx(
        {
            name: sum(b.end - b.start for b in chart.bars if b.row == row)
            for row, name in enumerate(chart.names)
        }
    )


def tons(**wanted):
    chosen = (
        s for s in solved().plan.shipments if all(v in getattr(s, k) for k, v in wanted.items())
    )
    return sum(s.tons for s in chosen)


def test_satisfaction(user):
    chart = tab(user, "Overview").chart
    assert totals(chart) == solved().satisfaction
    assert [mark.at for mark in chart.floors] == list(solved().floors.values())


def test_costs(user):
    chains, partners = tab(user, "Costs").charts
    money = {name: account.money for name, account in solved().figures.accounts.items()}
    assert totals(chains) == {name: money[name] for name in solved().network.chains}
    assert totals(partners) == {name: money[name] for name in solved().network.followers}


def test_emissions(user):
    for chart in tab(user, "Emissions").charts:
        assert sum(bar.end - bar.start for bar in chart.bars) == pytest.approx(
            solved().figures.emissions
        )


def test_parts(user):
    sources, materials = tab(user, "Parts").charts
    assert totals(sources) == {f"Part {letter}": tons(item=f"Part {letter}") for letter in "ABCD"}
    assert sources.data["Part A"]["Recovered"] == pytest.approx(
        tons(origin="Center", item="Part A")
    )
    assert totals(materials) == {"SC1": 1, "SC2": 1}
    assert set(sources.legend.values()).isdisjoint(materials.legend.values())


def test_stock(user):
    (stock,) = tab(user, "Stock").charts
    assert sum(sum(one.y) for one in stock.lines.values()) == pytest.approx(
        sum(q.tons for q in solved().plan.stock)
    )


def test_capacity_says_what_is_full_and_what_more_is_worth(user):
    capacity = tab(user, "Capacity", api.solve(two_plants(old=70), api.Options("cheapest")))
    user.wait()
    assert capacity.verdict.text() == "Old is full. More is worth most at Old: 1 per t."
    assert capacity.table.frame.rows == [["Old", 70, 1]]
    assert [(use.tons, use.is_full) for use in capacity.chart.usage.values()] == [
        (70, True),
        (30, False),
    ]


def test_the_overview_leads_with_the_sites(user):
    tables = depots(existing="South")
    overview = tab(user, "Overview", api.solve(tables, api.Options("cheapest")))
    assert overview.decision.text() == "Open Works and North. Close South."
    assert overview.sites.frame.rows == [["Works", "Open"], ["North", "Open"], ["South", "Close"]]
    assert not overview.chart.isVisible() and totals(overview.money) == {"Transport": 30}


def test_a_filter_changes_the_totals(user):
    rows = tab(user, "Tables").rows
    at = rows.table.frame.headings.index("Tons")
    rows.filter.setText('q2 "Part A"')
    assert rows.totals.frame.rows[0][at] is None  # It is on several legs.
    rows.filter.setText('q2 "Part A" Supplier')
    bought = tons(period="Q2", item="Part A", origin="upplier")
    assert bought and rows.totals.frame.rows[0][at] == pytest.approx(bought)
    rows.filter.setText("nothing of the kind")
    assert (rows.table.frame.rows, rows.totals.frame.rows[0][0]) == ([], "Total of 0")


def test_flow_bands_are_tons_and_follow_the_filters(user):
    flows = tab(user, "Flows")
    flows.filters["period"].pick("Q2")
    flows.grab()
    ribbons = flows.chart.ribbons
    assert sum(band.tons for band, _, _ in ribbons) == pytest.approx(tons(period="Q2"))
    assert len({round(width / band.tons, 9) for band, width, _ in ribbons}) == 1
    returned = sum(band.tons for band, _, _ in ribbons if band.is_return)
    assert returned == pytest.approx(
        tons(period="Q2", destination="Center") + tons(period="Q2", origin="Center")
    )
    closed = {node.label for node in flows.chart.boxes if node.is_closed}
    assert closed == {
        s for s, t in solved().network.facilities if (s, "Q2") not in solved().plan.open
    }
    assert not any(
        a.intersects(b) for a, b in itertools.combinations(flows.chart.boxes.values(), 2)
    )
    flows.chart.site_picked.emit("SC1 customer 1")
    assert flows.balance.frame.rows[0][2] == pytest.approx(
        tons(period="Q2", destination="SC1 customer 1")
    )


def test_grouping_a_large_network_loses_no_tons():
    flows = FlowScene.of_tables(case("national-1"))
    _, nodes, bands = diagram(flows.sites, flows.lanes, (), 12)
    assert max(sum(node.column == column for node in nodes) for column in range(5)) == 12
    assert sum(band.tons for band in bands) == len(flows.lanes)


def test_map_lines_are_tons(user):
    lanes = tab(user, "Map").chart.drawn_lanes()
    assert {lane[:2] for lane in lanes} == {s[:2] for s in solved().plan.shipments}
    assert (
        len({round(width / tons(origin=a, destination=b), 9) for a, b, width in lanes if width > 1})
        == 1
    )


def test_the_map_names_every_open_facility_and_the_countries_and_zooms(user):
    flows = tab(user, "Map")
    chart = flows.chart
    assert {key.site for key in solved().plan.open} | {"FRANCE"} <= chart.labels.keys()
    assert not any(a.intersects(b) for a, b in itertools.combinations(chart.labels.values(), 2))
    origin, destination, width = max(chart.drawn_lanes(), key=lambda lane: lane[2])
    per_ton = width / tons(origin=origin, destination=destination)
    assert [width / quantity for quantity, width in chart.key().items()] == pytest.approx(
        [per_ton] * 2
    )
    user.click("All", within=chart)
    whole = chart.box.viewRect()
    user.click("+", within=chart)
    assert chart.box.viewRect().width() == pytest.approx(whole.width() / 1.6)
    user.click("All", within=chart)
    assert chart.box.viewRect().width() == pytest.approx(whole.width())
    assert "while closed, because its least stock" in flows.note.text()


def test_pictures_keep_users_text_as_text(user, tmp_path):
    result = api.solve(editing.renamed(line(), "chain", "A", "<b>R&D</b>"), api.Options(delta=0.4))
    chart = tab(user, "Overview", result).chart
    for name in ("a.png", "a.svg"):
        chart.save_picture(tmp_path / name)
    assert QImage(str(tmp_path / "a.png")).width() >= chart.width()
    assert "<b>R&D</b>" in "".join(ElementTree.parse(tmp_path / "a.svg").getroot().itertext())


def test_the_pdf_leads_with_the_decision_and_the_window_goes_on_meanwhile(user, tmp_path):
    tab(user, "Overview")
    other = api.solve(case("paper-1"), api.Options("maxmin"))
    user.document.record(
        scenarios=(Scenario("<b>Even", other),), comparison=MethodComparison((solved(), other))
    )
    user.click("Export to PDF", pdf := tmp_path / "report.pdf", wait=False)
    assert user.workspace.files.is_busy and not pdf.exists()
    user.wait()
    user.click("Export to Excel", tmp_path / "report.xlsx")
    summary, figures = pages_of(pdf)[0], solved().figures
    assert all(key.site in summary for key in solved().plan.open)
    assert f"{figures.chains_money:,.0f}" in summary
    for name, account in figures.accounts.items():
        money = f"{account.money:,.0f}"
        assert money in summary and money in page_titled(pdf, f"{name} (")
    book, cost = openpyxl.load_workbook(tmp_path / "report.xlsx"), other.figures.chains_money
    for title, name in (("Scenarios", "<b>Even"), ("Methods", "Lift the lowest")):
        assert f"{name} {cost:,.0f}" in " ".join(t for t in pages_of(pdf) if t.startswith(title))
        assert list(book[title].values)[2][:2] == (name, pytest.approx(cost))


@pytest.mark.parametrize("width", [260, 340, 700])
@pytest.mark.parametrize("size", [0.37, 82_000, 950_000, 4.1e7])
def test_an_axis_leaves_room_between_its_numbers(qapp, width, size):
    chart = StackedBars("Saving")
    chart.resize(width, 200)
    chart.show()
    chart.present({"Up": {"Up": size}, "Down": {"Down": -size / 3}}, "Saving")
    chart.grab()
    axis = chart.plot.getAxis("bottom")
    (low, high), pixels = axis.range, axis.geometry().width()
    spacing, values = axis.tickValues(low, high, pixels)[0]
    widest = max(map(chart.text_width, axis.tickStrings(values, 1, spacing)))
    chart.hide()  # pyqtgraph's `close` crashes.
    chart.deleteLater()
    assert values and spacing / (high - low) * pixels > widest + 4
