"""The flow diagram and the map of a network with processors."""

from functools import cache
from itertools import combinations

import pytest

from clsc_desktop import api
from clsc_desktop.jobs import process
from tests.support.loops import refurbishing, take_back
from tests.support.networks import CASES, line
from tests.support.pdf import page_titled
from tests.support.solving import solved


def chart_of(user, name, result):
    user.load(result.tables)
    user.document.show(result)
    tabs = user.go("Results").tabs
    tabs.setCurrentIndex([tabs.tabText(n) for n in range(tabs.count())].index(name))
    user.qtbot.wait(20)
    tabs.grab()
    return tabs.currentWidget().chart


@cache
def batteries():
    return api.solve(api.load(CASES / "batteries-1.xlsx"), api.Options("cheapest", gap=0.02))


def test_the_diagram_is_in_weight_and_says_where_the_rest_went(user):
    weights = [{"item": "Pack", "weight": 2}, {"item": "Good", "weight": 2}]
    chart = chart_of(user, "Flows", solved(take_back(Items=weights)))
    assert [band.tons for band, _, _ in chart.ribbons] == pytest.approx([20, 7])
    assert [text for _, text in chart.headings()] == ["Sources of returns", "Grade", "Bury"]
    labels = {text for _, text in chart.stub_labels()}
    assert labels >= {"Sold: 6 t", "Lost in processing: 7 t"}
    assert {"Sold", "Disposed of", "Lost in processing"} <= chart.legend.keys()
    tips = {
        node.label: chart.text_at(chart.getItem(1, 0).mapToScene(box.center()))
        for node, box in chart.boxes.items()
    }
    assert tips["Town"] == "Town, source of returns\nReturned: 20 t"
    assert tips["Grader"] == "Grader\nReceived: 20 t\nSent: 7 t\nSold: 6 t\nLost in processing: 7 t"
    band, width, _ = chart.ribbons[0]
    scales = [stub.area.height() / stub.tons for stub in chart.stubs]
    assert scales == pytest.approx([width / band.tons] * 3)


def test_no_figure_in_the_battery_diagram_covers_another(user):
    chart = chart_of(user, "Flows", batteries())
    areas = [area for area, _ in (*chart.stub_labels(), *chart.headings())]
    assert len(areas) >= 9 and not any(a.intersects(b) for a, b in combinations(areas, 2))


def test_the_map_has_processors_and_sources_and_its_lanes_are_weights(user):
    result = batteries()
    chart = chart_of(user, "Map", result)
    assert {"Processor", "Source of returns", "Returns"} <= chart.legend.keys()
    tip = chart.text_at(chart.box.mapViewToScene(chart.places["Berlin"]))
    assert tip.splitlines()[1] == "Source of returns for Revolta"
    packs = sum(one.tons for one in result.plan.shipments if one.origin == "Berlin")
    weight = sum(n for lane, n in chart.flows.lanes.items() if lane.origin == "Berlin")
    assert weight == pytest.approx(0.45 * packs)


def test_the_weight_that_a_plant_adds_is_labelled_beside_the_bands(user):
    chart = chart_of(user, "Flows", solved(line(Items=[{"item": "A", "weight": 9}])))
    for width in (1280, 900):
        user.window.resize(width, 720)
        user.qtbot.wait(20)
        chart.grab()
        (area,) = (area for area, text in chart.stub_labels() if text.startswith("Added"))
        assert not any(ribbon.intersects(area) for _, _, ribbon in chart.ribbons)


def test_the_pdf_says_what_is_sold_where_returns_go_and_how_many_trips_it_takes(
    user, tmp_path, monkeypatch
):
    result = solved(refurbishing(price=150))
    user.load(result.tables)
    user.document.show(result)
    user.wait()
    monkeypatch.setattr(process, "START_METHOD", "spawn")  # As the program does.
    user.run("export_pdf", tmp_path / "plan.pdf")
    page = page_titled(tmp_path / "plan.pdf", "Sites")
    assert "Goes to Town 100 Workshop" in page and "Workshop Good 100 15,000" in page
    assert "Town Workshop Truck 100 2 2,000" in page
