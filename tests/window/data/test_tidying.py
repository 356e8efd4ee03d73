"""Duplicates from the editor and from their error, and Excel's keys for selecting."""

from PySide6.QtCore import Qt

from clsc_desktop.domain.problems import Place
from clsc_desktop.domain.tables import schema
from tests.support.markets import market
from tests.support.networks import line
from tests.window.data.test_editors import CTRL, at, demands

SHIFT, Key = Qt.KeyboardModifier.ShiftModifier, Qt.Key
REPEATED = line(more_Demand=[{"customer": "Shop", "demand": n} for n in (10, 4)])


def test_the_error_offers_to_sum_its_rows(user):
    user.load(REPEATED)
    user.click("Sum duplicates", "OK", within=user.window.problems)
    user.until(lambda: user.messages)
    assert user.messages == ["Combined 3 rows of Demand into 1. Added up the figures under Demand."]
    assert demands(user) == [24] and not user.document.has_errors
    user.run("undo")
    assert user.document.tables == REPEATED


def test_removing_asks_before_it_loses_a_figure(user):
    user.load(REPEATED)
    actions = {one.text().replace("&", ""): one for one in at(user, "Demand").list.actions()}
    for answers, left in (
        (["Cancel"], [10, 10, 4]),
        (["Remove only", "OK"], [10, 4]),
        (["Keep the first", "OK"], [10]),
    ):
        user.answers.extend(answers)
        actions["Remove duplicates"].trigger()
        assert demands(user) == left
    assert "would lose the figures of 1 row" in user.messages[0]


def test_ctrl_shift_arrow_selects_to_the_edge_of_the_data(user):
    amounts = (1, 2, 3, None, None, 6, 7)
    user.load(market({f"C{n}": (50, n, amount) for n, amount in enumerate(amounts)}))
    view, column = at(user, "Demand", 1, "demand").list, schema.DEMAND.index("demand")
    for last in (2, 5, 6, 7):
        user.press(Key.Key_Down, CTRL | SHIFT)
        assert view.spots == [(row, column) for row in range(1, last + 1)]
    user.press(Key.Key_Up, CTRL | SHIFT)
    user.press(Key.Key_Up, SHIFT)
    assert view.selected_rows == [1, 2, 3, 4, 5]
    user.press(Key.Key_Left, CTRL | SHIFT)  # Over the hidden columns.
    assert (view.spots[0], view.spots[-1]) == ((1, 0), (5, column))
    user.press(Key.Key_Up, CTRL)
    assert view.spots == [(0, 0)]
    view.go_to((3, 0))
    user.press(Key.Key_Down, CTRL | SHIFT)
    assert view.selected_rows == [3, 4, 5, 6]


def test_the_edit_menu_opens_again_and_leaves_the_table_its_commands(user):
    page = user.load(line())
    page.go_to(Place("Demand"))
    editor = page.editor
    for _ in range(2):  # As a list, and as a matrix.
        commands = [action.text() for action in editor.view.actions()]
        for _ in range(2):
            (menu := editor.edit.menu()).popup(editor.edit.pos())
            assert [action.text() for action in menu.actions()] == commands and menu.isVisible()
            menu.close()
        assert [action.text() for action in editor.view.actions()] == commands != []
        user.click("Matrix")
