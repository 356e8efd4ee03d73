"""Real windows, real dialogs and a real solver, with nothing left running afterwards."""

import gc
import multiprocessing
import os
import sys
from collections import deque
from pathlib import Path

import pytest
from pyqtgraph.util.garbage_collector import GarbageCollector
from PySide6.QtCore import QEvent, QLocale, Qt, QTimer
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QFileDialog,
    QInputDialog,
    QLineEdit,
    QMessageBox,
)

from clsc_desktop.session.workspace import Workspace
from clsc_desktop.storage.project import Project
from clsc_desktop.ui.window.main_window import MainWindow

PATIENCE_MS = int(os.environ.get("CLSC_TEST_PATIENCE", 300)) * 1000


class User:
    """Works the window as a person would, and answers its dialogs from a queue."""

    def __init__(self, qtbot, home):
        self.qtbot, self.workspace = qtbot, Workspace(home)
        self.window, self.document = MainWindow(self.workspace), self.workspace.document
        self.answers, self.messages, self.surprises = deque(), [], []
        self._watch = QTimer(interval=10)
        self._watch.timeout.connect(self._answer)
        self._watch.start()
        self.window.show()
        self.window.activateWindow()
        qtbot.waitUntil(self.window.isActiveWindow)

    def load(self, tables, page="Network"):
        self.document.load(Project(tables), "Test", None)
        return self.go(page)

    def go(self, page):
        self.window.commands[f"page {page}"].trigger()
        QApplication.processEvents()
        return self.window.page(page)

    def open_every_tab(self):
        """Those of Results, which are built only then."""
        tabs = self.go("Results").tabs
        for number in reversed(range(tabs.count())):
            tabs.setCurrentIndex(number)

    def run(self, action, *answers):
        self.answers.extend(answers)
        assert self.window.commands[action].isEnabled()
        self.window.commands[action].trigger()
        self.wait()

    def click(self, text, *answers, within=None, wait=True):
        self.answers.extend(answers)
        buttons = (within or self.window).findChildren(QAbstractButton)
        button = next(b for b in buttons if b.isVisible() and b.text().startswith(text))
        assert button.isEnabled()
        self.qtbot.mouseClick(button, Qt.MouseButton.LeftButton, pos=button.rect().center() * 0.3)
        if wait:
            self.wait()

    def type(self, text):
        """Tabs and newlines are the keys."""
        keys = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}
        for character in text:
            self.qtbot.keyClick(self.focused, keys.get(character, character))

    def press(self, key, modifier=Qt.KeyboardModifier.NoModifier):
        self.qtbot.keyClick(self.focused, key, modifier)

    @property
    def focused(self):
        self.window.activateWindow()  # Without a window manager, nothing does so after a dialog.
        self.qtbot.waitUntil(lambda: QApplication.focusWidget() is not None)
        return QApplication.focusWidget()

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)

    def wait(self):
        workers = (*self.workspace.workers, self.workspace.files, self.document.checker)
        self.until(lambda: not any(worker.is_busy for worker in workers))
        if not QApplication.activeModalWidget():
            self.window.activateWindow()
        QApplication.processEvents()

    def leave(self):
        self.document.undo_stack.setClean()
        self.window.close()
        self._watch.stop()
        self.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def _answer(self):
        dialog = QApplication.activeModalWidget()
        if not isinstance(dialog, QMessageBox | QFileDialog | QInputDialog):
            return
        if isinstance(dialog, QMessageBox):
            self.messages.append(dialog.text())
        if not self.answers:
            self.surprises.append((dialog.windowTitle(), self.messages[-1:]))
            dialog.reject()
        elif isinstance(answer := self.answers.popleft(), Path):
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(answer))
            dialog.accept()
        elif isinstance(answer, list):
            dialog.setDirectory(str(answer[0].parent))
            names = " ".join(f'"{path.name}"' for path in answer)
            dialog.findChild(QLineEdit, "fileNameEdit").setText(names)
            dialog.accept()
        elif isinstance(dialog, QMessageBox):
            next(
                b for b in dialog.buttons() if b.text().replace("&", "").startswith(answer)
            ).click()
        else:
            dialog.setTextValue(answer) if isinstance(answer, str) else dialog.setDoubleValue(
                answer
            )
            dialog.accept()


@pytest.fixture(autouse=True, scope="module")
def garbage_collected_between_events(qapp):
    """As in the application. A collection inside a Qt destructor can deadlock."""
    collector = GarbageCollector(interval=0.1)
    yield
    collector.timer.stop()
    for _ in range(2):  # What is deleted leaves garbage, which may ask to be deleted in turn.
        qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        gc.collect()
    gc.enable()


@pytest.fixture(autouse=True)
def usual_switch_interval():
    """A window shortens it, which would slow the threads of every later solve in this process."""
    interval = sys.getswitchinterval()
    yield
    sys.setswitchinterval(interval)


@pytest.fixture
def user(qtbot, tmp_path):
    QLocale.setDefault(QLocale("en_GB"))
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    person = User(qtbot, tmp_path / "home")
    yield person
    needed = person.window.minimumSizeHint()
    person.leave()
    assert (person.surprises, list(person.answers)) == ([], [])
    assert needed.width() <= 1280 and needed.height() <= 720
    assert not multiprocessing.active_children()
