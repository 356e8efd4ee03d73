"""No key does two things. A clash makes Qt do neither, and only says so on the console."""

import os
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QAbstractButton, QWidget

import clsc_desktop
from clsc_desktop.domain.tables import schema
from clsc_desktop.ui import shortcuts
from clsc_desktop.ui.navigation import PAGES
from tests.support.networks import case

# What the systems take before a program sees it, in Qt's spelling: on macOS, Ctrl is ⌘.
RESERVED = {
    "x11": ["Alt+Tab", "Alt+F4", "Alt+F2", "Ctrl+Alt+T", "Ctrl+Alt+Del"],
    "windows": ["Alt+Tab", "Alt+F4", "Alt+Space", "Ctrl+Esc", "Ctrl+Shift+Esc", "F10"],
    "macos": ["Ctrl+H", "Ctrl+M", "Ctrl+Space", "Ctrl+Tab", "Ctrl+`", "Ctrl+Shift+Q"],
}


@pytest.fixture(params=shortcuts.PLATFORMS)
def platform(request, monkeypatch):
    monkeypatch.setattr(shortcuts, "PLATFORM", request.param)
    return request.param


def keys_live_in(window):
    keys = [key for action in window.commands.values() for key in action.shortcuts()]
    keys += [one.key() for one in window.findChildren(QShortcut) if one.parent().isVisible()]
    keys += [one.shortcut() for one in window.findChildren(QAbstractButton) if one.isVisible()]
    keys += [QKeySequence.mnemonic(menu.text()) for menu in window.menuBar().actions()]
    return [key.toString() for key in keys if not key.isEmpty()]


def test_no_shortcut_clashes(platform, user):
    user.load(case("paper-1"))
    user.open_every_tab()
    seen = set()
    for page in PAGES:
        widgets, everywhere = user.go(page).findChildren(QWidget), keys_live_in(user.window)
        for actions in filter(None, map(QWidget.actions, widgets)):
            own = [key.toString() for action in actions for key in action.shortcuts()]
            keys = [*everywhere, *filter(None, own)]
            counts = Counter([*keys, *RESERVED[platform]])
            assert [key for key, count in counts.items() if count > 1] == []
            seen.update(keys)
    declared = {key.toString() for name in shortcuts.SHORTCUTS for key in shortcuts.keys_for(name)}
    assert declared <= seen


def test_no_shortcut_comes_from_qts_standard_keys():
    """They differ by platform, so the test above could not see all of them."""
    sources = Path(clsc_desktop.__file__).parent.rglob("*.py")
    assert [p.name for p in sources if "StandardKey" in p.read_text(encoding="utf-8")] == []


def test_the_keys_of_a_table_work_as_declared_for_each_platform(platform, user):
    page = user.load(case("paper-1"))
    page.show_table("Demand")
    view, at = page.editor.list, schema.DEMAND.index("demand")

    def pressing(command):
        for key in shortcuts.keys_for(command):
            user.document.undo_stack.setIndex(0)
            view.go_to((0, at))
            view.setFocus()
            user.press(key[0].key(), key[0].keyboardModifiers())
            yield

    for _ in pressing("clear"):
        assert user.document.tables[schema.DEMAND][0][at] is None
    for _ in pressing("edit"):
        assert user.focused.text() == "309"
        user.press(Qt.Key.Key_Return)
        assert view.currentIndex().row() == 1
    for command in ("leave_table", "leave_table_backwards"):
        for _ in pressing(command):
            assert user.focused is not view


def test_ctrl_d_fills_down(user):
    page = user.load(case("paper-1"))
    page.show_table("Demand")
    view, at = page.editor.list, schema.DEMAND.index("demand")
    view.go_to((1, at))
    view.setFocus()
    user.press(Qt.Key.Key_D, Qt.KeyboardModifier.ControlModifier)
    first, second, *_ = user.document.tables[schema.DEMAND]
    assert second[at] == first[at] != case("paper-1")[schema.DEMAND][1][at]


@pytest.mark.skipif(not shutil.which("xvfb-run"), reason="needs Xvfb")
def test_the_keys_on_x11():
    chosen = "fills_down or (as_declared and x11)"
    command = ["xvfb-run", "-a", sys.executable, "-m", "pytest", "-p", "no:cacheprovider"]
    command += [__file__, "-k", chosen, "--assert=plain"]  # Rewriting them takes seconds.
    run = subprocess.run(
        command, env=os.environ | {"CLSC_TEST_PLATFORM": "xcb"}, capture_output=True
    )
    assert b"2 passed" in run.stdout, run.stdout + run.stderr
