import random
from itertools import pairwise

import pytest
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QLocale, Qt
from PySide6.QtWidgets import QApplication, QComboBox

from clsc_desktop.analysis.reporting.frames import frame
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.problems import Place
from clsc_desktop.domain.tables import editing, schema
from clsc_desktop.domain.tables.tables import Unreadable
from clsc_desktop.ui.tables.cell_model import Role
from clsc_desktop.ui.tables.frame_view import FrameView
from tests.support.networks import case, line

CTRL = Qt.KeyboardModifier.ControlModifier


def at(user, table, row=None, column=None):
    user.window.show_place(Place(table, row, column))
    return user.window.page("Network").editor


def select(view, first, last):
    block = QItemSelection(view.model().index(*first), view.model().index(*last))
    view.selectionModel().select(block, QItemSelectionModel.SelectionFlag.ClearAndSelect)


def demands(user):
    return [row[3] for row in user.document.tables[schema.DEMAND]]


def test_from_new_to_a_solved_plan_by_typing(user):
    user.click("New network")
    assert user.focused is user.window.page("Network").editor.list
    for table, keys in {
        "Chains": "A\n",
        "Parts": "A\t\tOre\t50%\n",
        "Vehicles": "Truck\t0.001\n",
        "Sites": "Mine\tsupp\t\t50\t8\nWorks\tplant\t\t50\t9\nShop\tcust\t\t50\t9\n",
        "Offers": "Mine\tOre\t\t4\n",
        "Demand": "shop\t10\n",
    }.items():
        at(user, table)
        user.type(keys)
    at(user, "Lanes")
    user.click("Generate lanes")
    assert user.document.problems == ()
    user.run("solve")
    assert user.document.shown.figures.chains_money == pytest.approx(20 + 5 * 89.3 * 0.001)


def test_enter_returns_to_the_rows_first_cell_also_after_a_capital(user):
    user.load(line())
    view = at(user, "Sites").list
    user.type("Annex\tplant\t")
    user.press(Qt.Key.Key_Shift)
    user.type("A\n")
    assert (view.currentIndex().row(), view.currentIndex().column()) == (4, 0)


def test_the_pictures_headings_never_overlap(user):
    tables = line(more_Sites=[{"site": role, "role": role} for role in ("depot", "center")])
    diagram = user.load(tables).diagram
    user.until(diagram.isVisible)
    diagram.grab()
    areas = [area for area, _ in diagram.headings()]
    assert len(areas) >= 4 and all(a.right() < b.left() for a, b in pairwise(areas))


def test_typing_keeps_every_decimal_and_follows_the_locale(user):
    QLocale.setDefault(QLocale("de_DE"))
    user.load(line())
    view = at(user, "Demand", 0, "demand").list
    user.type("1.234,56789\n")
    assert (demands(user), view.model().index(0, 3).data()) == ([1234.56789], "1.234,57")


def test_a_shortcut_takes_what_is_still_being_typed(user):
    user.load(line())
    user.document.choose(method="cheapest")
    at(user, "Demand", 0, "demand")
    user.type("20")
    user.run("solve")
    assert user.document.shown.score == pytest.approx(40, rel=1e-3)


def test_a_bad_cell_is_kept_marked_and_listed(user):
    user.load(line())
    model = at(user, "Demand", 0, "demand").list.model()
    user.type("lots\n")
    assert isinstance(demands(user)[0], Unreadable) and model.index(0, 3).data(Role.BackgroundRole)
    at(user, "Sites")
    problems = user.window.problems.list
    where = problems.visualRect(problems.model().index(0, 1)).center()
    user.qtbot.mouseClick(problems.viewport(), Qt.MouseButton.LeftButton, pos=where)
    assert user.window.page("Network").editor.list.currentIndex() == model.index(0, 3)


def test_problems_of_one_kind_share_a_line_and_return_goes_to_the_cell(user):
    cells = {(row, 3): -1.0 for row in range(9)} | {(10, 0): "Nobody"}
    user.load(editing.with_cells(case("paper-1"), schema.DEMAND, cells))
    problems = user.window.problems.list
    lines = [problems.topLevelItem(n) for n in range(problems.topLevelItemCount())]
    assert [(line.text(1), line.childCount()) for line in lines] == [
        ("Demand!D2 and 8 more", 9),
        ("Demand!A12", 0),
    ]
    problems.setCurrentItem(lines[0].child(4))
    problems.setFocus()
    user.press(Qt.Key.Key_Return)
    assert user.window.page("Network").editor.list.currentIndex().row() == 4


def test_a_wide_table_has_its_last_column_on_screen(user):
    tables = editing.with_generated_lanes(case("paper-1"))
    filled = {"vehicle": "Standard", "hours": 3.0, "cost_per_ton": 12.0}
    cells = {(0, schema.LANES.index(name)): cell for name, cell in filled.items()}
    page = user.load(editing.with_cells(tables, schema.LANES, cells))
    page.show_table("Lanes")
    view = page.editor.list
    user.until(lambda: view.horizontalHeader().length() <= view.viewport().width())
    assert not view.isColumnHidden(schema.LANES.index("cost_per_ton"))


def test_names_come_from_drop_downs_and_defaults_show_in_grey(user):
    user.load(line())
    view = at(user, "Offers", 0, "site").list
    user.press(Qt.Key.Key_F2)
    box = view.findChild(QComboBox)
    assert [box.itemText(n) for n in range(box.count())] == ["Mine"]
    period = view.model().index(0, 2)
    assert (period.data(), period.data(Role.EditRole)) == ("every period", "")
    assert period.data(Role.ForegroundRole) is not None


def test_a_drop_down_stays_open_until_a_name_is_chosen(user):
    user.load(case("paper-1"))
    view = at(user, "Demand", 0, "period").list
    user.press(Qt.Key.Key_F2)
    box = view.findChild(QComboBox)
    box.showPopup()
    user.qtbot.wait(50)
    assert box.view().isVisible()
    for key in (Qt.Key.Key_End, Qt.Key.Key_Return):
        user.qtbot.keyClick(box.view(), key)
    user.qtbot.waitUntil(lambda: user.document.tables[schema.DEMAND][0][2] == "Q3")


def test_columns_fit_the_names_of_an_import(user):
    user.load(line())
    view = at(user, "Lanes").list
    user.document.edit("Import", tables=case("paper-1"))
    assert view.columnWidth(0) > view.fontMetrics().horizontalAdvance("Shared supplier 1")


def test_copy_and_paste_of_blocks(user):
    user.load(line())
    view = at(user, "Sites").list
    QApplication.clipboard().setText('site\trole\r\n"Yard ""B"""\tCentre\r\n=A1\tvendor\r\n')
    user.press(Qt.Key.Key_V, CTRL)
    assert [row[:2] for row in user.document.tables[schema.SITES][3:]] == [
        ('Yard "B"', "center"),
        ("=A1", "supplier"),
    ]
    select(view, (3, 0), (4, 1))
    user.press(Qt.Key.Key_C, CTRL)
    assert QApplication.clipboard().text() == '"Yard ""B"""\tcenter\n\'=A1\tsupplier\n'
    user.run("undo")
    assert user.document.tables == line()


def test_a_block_that_does_not_fit_is_refused_whole(user):
    user.load(line())
    at(user, "Demand", 0, schema.DEMAND.names[-1])
    QApplication.clipboard().setText("1\t2")
    user.answers.append("OK")
    user.press(Qt.Key.Key_V, CTRL)
    assert user.document.tables == line()


def test_fill_scale_sort_filter_and_find(user):
    user.load(case("paper-1"))
    editor = at(user, "Demand", 0, "demand")
    select(editor.list, (0, 3), (2, 3))
    user.press(Qt.Key.Key_D, CTRL)
    editor.list.scale(10)
    assert demands(user)[:4] == [339.9, 339.9, 339.9, 392]
    editor.list.sort_rows(descending=True)
    assert demands(user) == sorted(demands(user), reverse=True)
    editor.filter.setText("sc2 customer 1")
    assert editor.list.model().rowCount() == 3 + 1
    editor.list.go_to((0, 3))
    user.type("1\n")
    assert ("SC2 customer 1", None, "Q3", 1.0) in [
        row[:4] for row in user.document.tables[schema.DEMAND]
    ]
    editor.finder.setFocus()
    user.type("282\n")
    assert editor.list.currentIndex().data() == "282"


def test_deleting_a_site_shows_what_goes_with_it(user):
    user.load(line())
    view = at(user, "Sites", 0).list
    user.answers.extend(["Cancel", "Delete"])
    view.delete_rows()
    assert user.document.tables == line()
    view.delete_rows()
    assert "1 row of Offers and 1 row of Lanes" in user.messages[0]
    assert user.document.tables[schema.OFFERS] == ()


def test_rename_everywhere_from_any_cell_that_holds_the_name(user):
    user.load(line())
    user.answers.append("Quarry")
    at(user, "Lanes", 0, "origin").list.rename()
    assert resolve(user.document.tables).offers.keys() == {("Quarry", "Ore", "1")}


def test_demand_and_lanes_as_matrices(user):
    user.load(case("paper-1").with_rows(schema.LANES, ()))
    for table, spot, keys in (("Demand", (1, 2), "77\n"), ("Lanes", (0, 1), "123\n")):
        editor = at(user, table)
        user.click("Matrix")
        editor.matrix.setFocus()
        editor.matrix.go_to(spot)
        user.type(keys)
    network = resolve(user.document.tables)
    assert network.demands["SC1 customer 2", "SC1", "Q2"].demand == 77
    assert network.lanes["Shared supplier 1", "SC1 plant 2"]["Hybrid"].distance == 123
    assert len(network.lanes) == len(resolve(case("paper-1")).lanes)


def test_the_table_and_the_picture_highlight_each_other(user):
    page = user.load(case("paper-1"))
    at(user, "Lanes", 0)
    assert page.map.highlighted == {"Shared supplier 1", "SC1 plant 1"}
    user.until(lambda: page.map.places)
    where = page.map.mapFromScene(page.map.box.mapViewToScene(page.map.places["Center 2"]))
    user.qtbot.mouseClick(page.map.viewport(), Qt.MouseButton.LeftButton, pos=where)
    assert page.editor.list.currentIndex().data() == "Center 2"


@pytest.mark.parametrize("seed", range(4))
def test_any_run_of_edits_undone_restores_the_document(user, qtmodeltester, seed):
    draw, start = random.Random(seed), case("varied-1")
    user.load(start)
    names = draw.sample(list(schema.TABLES), 4)
    for name in names:
        qtmodeltester.check(at(user, name).list.model())
    for _ in range(25):
        view = at(user, draw.choice(names)).list
        rows, columns = view.model().rowCount(), view.model().columnCount()
        view.go_to(spot := (draw.randrange(rows), draw.randrange(columns)))
        select(view, spot, (min(spot[0] + 2, rows - 1), spot[1]))
        QApplication.clipboard().setText(draw.choice(["7", "x\ny", "-1", "Q2", "1e400"]))
        user.answers.append("Delete")
        draw.choice([view.paste, view.cut, view.fill_down, view.insert_rows, view.delete_rows,
                     lambda v=view: v.scale(5), lambda v=view: v.sort_rows(True)])()  # fmt: skip
        user.answers.clear()
    stack, end = user.document.undo_stack, user.document.tables
    assert end != start
    stack.setIndex(0)
    assert (user.document.tables, user.document.is_modified) == (start, False)
    stack.setIndex(stack.count())
    assert user.document.tables == end


def test_the_other_table_models_pass_the_model_tester(user, qtmodeltester):
    user.load(case("paper-1"))
    editor = at(user, "Demand")
    user.click("Matrix")
    qtmodeltester.check(editor.matrix.model())
    qtmodeltester.check(user.go("Judgments").grid.model())
    user.document.edit("Fewer", tables=user.document.tables.with_rows(schema.PERIODS, [("Q1",)]))
    results = FrameView("Any")
    results.present(frame(["Site", "Tons"], [("North", 1.5), ("South", None)]))
    qtmodeltester.check(results.model())
    user.go("Network")
    assert editor.matrix.model().columnCount() == 2
