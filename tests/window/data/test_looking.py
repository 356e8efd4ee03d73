"""Looking at a project does not modify it."""

from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QListWidget,
    QRadioButton,
    QTabBar,
    QTableView,
    QTreeWidget,
)

from clsc_desktop import api
from clsc_desktop.domain.options import Options
from clsc_desktop.storage.project import Negotiation, Project
from clsc_desktop.storage.project_file import open_project, save_project
from clsc_desktop.ui.navigation import PAGES
from clsc_desktop.ui.tables.cell_view import CellView
from tests.support.allies import allies

SAMPLES = Path(__file__).parents[2] / "samples"
FURTHER = [pytest.param(n, marks=pytest.mark.exhaustive) for n in ("project-1", "project-2-depots")]


def visible(page, kind):
    return [one for one in page.findChildren(kind) if one.isVisible() and one.isEnabled()]


def touch_everything(user, page):
    """Enters each field and leaves it as it was."""
    for box in visible(page, QAbstractSpinBox):
        box.setFocus()
        user.press(Qt.Key.Key_Return)
    for radio in visible(page, QRadioButton):
        if radio.isChecked():
            radio.click()
    for table in visible(page, QTableView):
        table.selectRow(0)
        if isinstance(table, CellView):
            table.setFocus()
            table.setCurrentIndex(table.model().index(0, table.model().columnCount() - 1))
            user.press(Qt.Key.Key_F2)
            if table.state() is QTableView.State.EditingState:
                user.press(Qt.Key.Key_Return)


def walk(user, page, where, outer=()):
    """Through every tab and list entry, and those that each brings into view."""
    user.wait()
    touch_everything(user, page)
    assert not user.document.is_modified, (where, user.document.undo_stack.undoText())
    kinds = (QTabBar, QListWidget, QTreeWidget)
    switches = [one for kind in kinds for one in visible(page, kind) if one not in outer]
    for switch in switches:
        for entry in turns_of(switch):
            walk(user, page, (*where, entry), (*outer, *switches))


def turns_of(switch):
    if isinstance(switch, QTabBar):
        for number in filter(switch.isTabVisible, range(switch.count())):
            switch.setCurrentIndex(number)
            yield switch.tabText(number)
        return
    everywhere = Qt.MatchFlag.MatchContains | Qt.MatchFlag.MatchRecursive
    for number, item in enumerate(switch.findItems("", everywhere)):
        if item.flags() & Qt.ItemFlag.ItemIsSelectable and not item.isHidden():
            switch.setCurrentItem(item)
            yield number


def look_at_every_page(user, path):
    user.run("open", path)
    for name in PAGES:
        walk(user, user.go(name), (name,))
    derived = {"payoff": None, "baselines": ()}
    assert replace(user.document.project, **derived) == replace(open_project(path), **derived)


@pytest.mark.parametrize("name", ["project-2", "project-2-risk", *FURTHER])
def test_a_project_with_rounds_sweeps_and_studies(user, name):
    look_at_every_page(user, SAMPLES / f"{name}.clsc")


def test_a_project_whose_figures_have_yet_to_be_worked_out(user, tmp_path):
    options = Options("selim", delta=1 / 3, gamma=0.123456, actor="Gone", floors={"Gone": 0.5})
    save_project(Project(allies([2, 9]), options=options), path := tmp_path / "new.clsc")
    look_at_every_page(user, path)
    assert user.document.project.payoff and user.document.project.baselines


def test_a_project_with_an_alliance_a_deal_and_a_frontier(user, tmp_path):
    user.load(allies([2, 9]), "Alliance")
    user.document.choose(method="sakawa", delta=0.123456, weights={"Landlord": 3.0})
    user.workspace.researcher.trace_frontier(("C1", "Landlord"), 2)
    user.workspace.researcher.value_alliance()
    user.document.record(deal=api.deal(user.document.tables))
    user.workspace.planner.solve()
    user.wait()
    user.document.record(negotiation=Negotiation(phase=2))
    user.run("save", path := tmp_path / "allies.clsc")
    look_at_every_page(user, path)


def test_choosing_what_is_chosen_changes_nothing(user):
    user.load(allies([2, 9]))
    options = user.document.options
    user.document.choose(method=options.method, actor=options.actor, delta=options.delta)
    assert not user.document.is_modified
