"""The window's sections: how soon it answers."""

import random
import tempfile
import time
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from statistics import median

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from clsc_desktop import api
from clsc_desktop.domain.problems import Place
from clsc_desktop.jobs import requests
from clsc_desktop.jobs.execution import execute
from clsc_desktop.methods.running.context import Context
from clsc_desktop.methods.running.control import Control
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.storage.bundled import EXAMPLES
from clsc_desktop.storage.project import Project
from clsc_desktop.ui.charts.flows.flow_diagram import FlowDiagram
from clsc_desktop.ui.charts.flows.flow_map import FlowMap
from clsc_desktop.ui.charts.flows.scene import FlowScene
from clsc_desktop.ui.window.main_window import MainWindow
from tests.support.networks import CASES, case, tables_of
from tests.tools.screenshots import settle

STEPS = range(1, 12)


@contextmanager
def open_window():
    application = QApplication.instance() or QApplication([])
    with tempfile.TemporaryDirectory() as home:
        window = MainWindow(Workspace(Path(home)))
        window.show()
        application.processEvents()
        yield window
        window.workspace.close()
        window.hide()


def milliseconds(action, until=None):
    """Until the window has been repainted, after the signal `until` if there is one."""
    loop, began = QEventLoop(), time.perf_counter()
    if until:
        until.connect(loop.quit)
    action()
    if until:
        loop.exec()
    QApplication.processEvents()
    return 1000 * (time.perf_counter() - began)


def what_if():
    yield "Network", "Slider", "Preview (ms)", "Slider to repaint (ms)"
    for name in ("paper-1", "regional-1"):
        base = api.solve(case(name), api.Options(delta=0.4))
        context = replace(Context.on(base), is_preview=True)
        with open_window() as window:
            workspace = window.workspace
            workspace.document.load(Project(base.tables, accepted=base), name, None)
            window.show_page("What-if")
            for lever in ("delta", "demand", "freight"):
                workspace.what_if.reset()
                settle(workspace)
                slider = window.page("What-if").levers.sliders[lever].box
                values = [slider.value() - 0.01 * step for step in STEPS]
                solves = [
                    requests.Solve(base.tables, base.options, context, {lever: v}) for v in values
                ]
                alone = [milliseconds(lambda r=r: execute(r, Control())) for r in solves]
                drawn = [
                    milliseconds(lambda s=slider, v=v: s.setValue(v), workspace.what_if.changed)
                    for v in values
                ]
                yield name, lever, f"{median(alone):.0f}", f"{median(drawn):.0f}"


def editing():
    yield "national-1", "ms"
    with open_window() as window:
        opening = milliseconds(
            lambda: window.files.open(CASES / "national-1.xlsx"), window.files.opened
        )
        yield "Open, until the table shows", f"{opening:,.0f}"
        settle(window.workspace)
        window.show_place(Place("Demand", 0, "demand"))
        settle(window.workspace)
        view = window.page("Network").editor.list
        bar, model = view.verticalScrollBar(), view.model()
        scrolls = [milliseconds(lambda n=n: bar.setValue(400 * n)) for n in STEPS]
        yield "Scroll a page, median", f"{median(scrolls):.0f}"
        edits = [
            milliseconds(lambda n=n: model.setData(model.index(4400 + n, 3), str(n))) for n in STEPS
        ]
        yield "Edit a cell, median", f"{median(edits):.0f}"
        ticks, clock, loop = [], QTimer(interval=5), QEventLoop()
        clock.timeout.connect(lambda: ticks.append(time.perf_counter()))
        clock.start()
        QTimer.singleShot(4000, loop.quit)
        loop.exec()
        stall = max(later - earlier for earlier, later in pairwise(ticks))
        yield "Longest stall while it is checked and autosaved", f"{1000 * stall:.0f}"


def alliance():
    """From the button until the coalitions and the deal are there."""
    yield "Appliance example", "Seconds"
    with open_window() as window:
        window.files.open(EXAMPLES / "appliances.xlsx")
        settle(window.workspace)
        window.show_page("Alliance")
        began = time.perf_counter()
        window.page("Alliance").run.click()
        settle(window.workspace)
        assert window.workspace.document.project.deal.has_plans
        yield "The Alliance page", f"{time.perf_counter() - began:.1f}"


def pictures():
    """A plan for 1,000 customers, 40 possible depots and three plants."""
    draw = random.Random(1).uniform
    counts = {"plant": 3, "depot": 40, "customer": 1000}
    sites = [
        {"site": f"{role} {n}", "role": role, "latitude": draw(44, 54), "longitude": draw(-1, 24)}
        for role, count in counts.items()
        for n in range(count)
    ]
    tables = tables_of(
        Sites=sites,
        Vehicles=[
            {"vehicle": "Trunk", "cost_per_ton_km": 0.05, "legs": "transfer"},
            {"vehicle": "Van", "cost_per_ton_km": 0.4, "legs": "delivery"},
        ],
        Facilities=[{"site": f"depot {n}", "fixed_cost": 50_000} for n in range(40)],
        Demand=[{"customer": f"customer {n}", "demand": draw(5, 100)} for n in range(1000)],
    )
    flows = FlowScene.of_plan(api.solve(tables, api.Options("cheapest", gap=0.01)))
    yield "1,000 customers", "ms"
    with open_window():
        diagram, chart = FlowDiagram(), FlowMap()
        for name, picture in (("flow diagram", diagram), ("map", chart)):
            picture.resize(1100, 530)
            picture.show()
            picture.present(flows)
            yield f"Paint the {name}", f"{median(milliseconds(picture.grab) for _ in STEPS):.0f}"

        def drag():
            chart.box.translateBy(x=0.1)
            chart.box.sigRangeChangedManually.emit([True, True])

        yield "Drag the map, each step", f"{median(milliseconds(drag) for _ in STEPS):.0f}"
