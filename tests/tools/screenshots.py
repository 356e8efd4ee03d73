"""Photographs the window.

python -m tests.tools.screenshots                    renews the pictures of the manual
python -m tests.tools.screenshots FILE THEME FOLDER  takes every page, for a review
"""

import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QPushButton

from clsc_desktop import api
from clsc_desktop.domain.tables import schema
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.storage.bundled import EXAMPLES, MANUAL
from clsc_desktop.storage.exporting.contents import Contents
from clsc_desktop.storage.project import Project, Scenario
from clsc_desktop.ui.pdf.export import export_pdf_aside
from clsc_desktop.ui.window.main_window import MainWindow
from tests.support.spreadsheets import write_xlsx

IN_THE_MANUAL = ("judgments", "compromise-4", "results-flows", "results-map", "what-if")


def settle(workspace):
    quiet_rounds = 0
    while quiet_rounds < 50:
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        time.sleep(0.01)
        is_busy = any(one.is_busy for one in (*workspace.workers, workspace.files))
        quiet_rounds = 0 if is_busy else quiet_rounds + 1


def tour(window, file):
    """Leads through the program, and yields a name wherever there is something to see."""
    workspace, document = window.workspace, window.workspace.document
    yield "start"
    window.files.open(file)
    yield "network"
    window.page("Network").show_table("Lanes")
    yield "lanes"
    if document.tables[schema.RECIPES]:
        window.page("Network").show_table("Recipes")
        yield "recipes"
    if document.tables[schema.HISTORY]:
        window.show_page("Today")
        window.page("Today").run.click()
        yield "today"
    document.choose(delta=0.6 if file.parent == EXAMPLES else 0.4)
    window.show_page("Judgments")
    grid = window.page("Judgments").grid
    grid.setCurrentIndex(grid.model().index(0, 1))
    yield "judgments"
    window.show_page("Compromise")
    wizard = window.page("Compromise")
    for step in range(1, 6):
        yield f"compromise-{step}"
        wizard.next.click()
    tabs = window.page("Results").tabs
    for number in filter(tabs.isTabVisible, range(tabs.count())):
        tabs.setCurrentIndex(number)
        yield f"results-{tabs.tabText(number).split()[0].lower()}"
    tabs.setCurrentIndex(0)
    window.show_page("Alliance")
    if window.page("Alliance").run.isVisible():
        window.page("Alliance").run.click()
    yield "alliance"
    window.page("Alliance").tabs.setCurrentIndex(1)
    yield "rules"
    if window.page("Alliance").tabs.isTabVisible(2):
        window.page("Alliance").tabs.setCurrentIndex(2)
        workspace.researcher.strike_deal()
        yield "deal"
    window.show_page("What-if")
    page = window.page("What-if")
    page.views.setCurrentIndex(2)
    if page.frontier.run.isVisible():
        page.frontier.run.click()
    yield "frontier"
    page.views.setCurrentIndex(0)
    page.levers.sliders["demand"].box.setValue(1.1)
    yield "what-if"
    for number in (1, 2):
        page.tabs.setCurrentIndex(number)
        yield f"what-if-{page.tabs.tabText(number).lower()}"
    page.views.setCurrentIndex(1)
    yield "sensitivity-empty"
    page.sensitivity.lever.pick("demand")
    page.sensitivity.run.click()
    yield "sensitivity"
    page.sensitivity.lever.pick("tornado")
    page.sensitivity.run.click()
    yield "what-if-tornado"
    window.show_page("Risk")
    yield "ranges"
    window.page("Risk").futures.setValue(200 if len(document.shown.network.actors) == 1 else 40)
    window.page("Risk").run.click()
    yield "risk"
    document.edit("Save", scenarios=(Scenario("More demand", workspace.what_if.result),))
    window.show_page("Scenarios")
    yield "scenarios"
    window.commands["compare"].trigger()
    yield "methods"


def study(window, file):
    """The tutorial's distribution study."""
    tables = api.load(file, assist=True, answers={"prices": "net"})
    window.workspace.document.load(Project(tables), file.stem, None)
    window.show_page("Today")
    window.page("Today").run.click()
    yield "today"
    window.page("Today").fit.click()
    yield "fitted"
    window.show_page("Network")
    buttons = window.page("Network").findChildren(QPushButton)
    next(button for button in buttons if button.text() == "Suggest sites").click()
    yield "suggest-sites"
    window.page("Network").suggestion.add.click()
    yield "candidates"
    window.commands["solve"].trigger()
    yield "solved"
    tabs = window.page("Results").tabs
    tabs.setCurrentIndex([tabs.tabText(n) for n in range(tabs.count())].index("Cost to serve"))
    yield "results-cost-to-serve"


def photograph(file, theme, folder, wanted=None, steps=tour):
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        workspace = Workspace(Path(home))
        workspace.memory.theme = theme
        window = MainWindow(workspace)
        window.show()
        for name in steps(window, file):
            settle(workspace)
            if wanted is None or name in wanted:
                window.grab().save(str(folder / f"{name}.png"))
            if wanted and name == wanted[-1]:
                break
        if wanted is None:
            project = workspace.document.project
            worth = workspace.planner.capacity_worth(project.accepted)
            contents = replace(Contents.of(project.accepted, project), worth=worth)
            export_pdf_aside(contents, folder / "report.pdf")
        workspace.close()


def photograph_the_assistant(folder):
    sheets = {
        "Capacity": [
            ["Capacity (pallets)", "Small", "Large"],
            ["Lyon", 400, 900],
            ["Turin", 300, 800],
        ],
        "Rent": [["Rent (k€)", "Small", "Large"], ["Lyon", 60, 95], ["Turin", 45, 80]],
        "Stores": [["Store", "Demand"], ["Geneva", 350], ["Milan", 500], ["Nice", 220]],
        "Freight": [
            ["€/pallet", "Geneva", "Milan", "Nice"],
            ["Lyon", 21, 58, "-"],
            ["Turin", 39, 18, 30],
        ],
    }
    with tempfile.TemporaryDirectory() as home:
        workspace = Workspace(Path(home))
        workspace.memory.theme = "light"
        window = MainWindow(workspace)
        window.files.open(write_xlsx(sheets, Path(home) / "study.xlsx"))
        settle(workspace)
        QApplication.activeModalWidget().grab().save(str(folder / "assistant.png"))
        workspace.close()


if __name__ == "__main__":
    application = QApplication([])
    if len(sys.argv) > 1:
        photograph(Path(sys.argv[1]).resolve(), sys.argv[2], Path(sys.argv[3]))
    else:
        photograph(EXAMPLES / "appliances.xlsx", "light", MANUAL / "images", IN_THE_MANUAL)
        photograph(
            EXAMPLES / "depots.xlsx",
            "light",
            MANUAL / "images",
            ("network", "results-overview", "risk"),
        )
        loop = ("recipes", "results-circularity", "alliance")
        photograph(EXAMPLES / "batteries.xlsx", "light", MANUAL / "images", loop)
        shown = ("today", "suggest-sites", "results-cost-to-serve")
        photograph(EXAMPLES / "shipments.xlsx", "light", MANUAL / "images", shown, study)
        photograph_the_assistant(MANUAL / "images")
