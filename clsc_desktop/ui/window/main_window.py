"""The window: the navigation rail, the pages, and the actions that tie them together."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QMainWindow,
    QSplitter,
    QStackedWidget,
    QWidget,
)

from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.problems import InputError, Place
from clsc_desktop.domain.tables import roster
from clsc_desktop.domain.tables.schema import SITES
from clsc_desktop.jobs.dask_extra import has_dask
from clsc_desktop.jobs.process import SolverFailure
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.ui import navigation
from clsc_desktop.ui.navigation import PAGES, Navigation
from clsc_desktop.ui.pages.alliance.page import AlliancePage
from clsc_desktop.ui.pages.judgments import JudgmentsPage
from clsc_desktop.ui.pages.network import NetworkPage
from clsc_desktop.ui.pages.results.page import ResultsPage
from clsc_desktop.ui.pages.risk.page import RiskPage
from clsc_desktop.ui.pages.scenarios import METHOD_COMPARISON, ScenariosPage
from clsc_desktop.ui.pages.start import StartPage
from clsc_desktop.ui.pages.today import TodayPage
from clsc_desktop.ui.pages.what_if.page import WhatIfPage
from clsc_desktop.ui.theme import apply_theme
from clsc_desktop.ui.widgets import dialogs
from clsc_desktop.ui.widgets.layouts import column, panel, row
from clsc_desktop.ui.widgets.solve_panel import SolvePanel
from clsc_desktop.ui.widgets.widgets import Rail
from clsc_desktop.ui.window.file_commands import FileCommands
from clsc_desktop.ui.window.help_window import AboutBox, HelpWindow
from clsc_desktop.ui.window.menus import build_menus
from clsc_desktop.ui.window.problems_panel import ProblemsPanel
from clsc_desktop.ui.window.status_bar import StatusBar
from clsc_desktop.ui.wizard.wizard import Wizard

_PAGE_TYPES = (
    StartPage,
    NetworkPage,
    TodayPage,
    JudgmentsPage,
    Wizard,
    ResultsPage,
    AlliancePage,
    WhatIfPage,
    RiskPage,
    ScenariosPage,
)


class MainWindow(QMainWindow):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace, self._document = workspace, workspace.document
        apply_theme(workspace.memory.theme)
        self.files = FileCommands(self, workspace, self._commit_typing)
        self.problems = ProblemsPanel(self._document)
        self.status, self.rail = StatusBar(workspace), Rail("Pages", PAGES, 132, 36)
        self.commands = build_menus(self, self._handlers())
        self.commands["scheduler"].setVisible(has_dask())
        self._navigation = Navigation(
            self.show_page,
            self.show_place,
            self.show_result,
            self.files.open,
            lambda name: self.commands[name].trigger(),
            self.can_solve,
        )
        self._pages: dict[str, QWidget] = {}
        self._stack = QStackedWidget()
        self.solve_panel = SolvePanel(self.commands, self.rail.width())
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=6)
        splitter.addWidget(self._stack)
        splitter.addWidget(self.problems)
        splitter.setStretchFactor(0, 1)
        splitter.setSizes([510, 160])
        left = column((self.rail, 1), self.solve_panel)
        self.setCentralWidget(panel(row(left, (splitter, 1), spacing=14, margins=(8, 8, 12, 0))))
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)
        self.resize(1280, 720)
        self.restoreGeometry(self.workspace.memory.geometry)
        self._connect()
        self.show_page(navigation.START)
        self._refresh()

    def page(self, name: str) -> Any:
        """Built on first use, so that the window opens at once."""
        if name not in self._pages:
            self._pages[name] = _PAGE_TYPES[PAGES.index(name)](self.workspace, self._navigation)
            self._stack.addWidget(self._pages[name])
        return self._pages[name]

    def show_page(self, name: str) -> None:
        self._stack.setCurrentWidget(self.page(name))
        self.rail.setCurrentRow(PAGES.index(name))

    def show_place(self, place: Place) -> None:
        self.show_page(navigation.NETWORK)
        self.page(navigation.NETWORK).go_to(place)

    def show_result(self, result: Result | None) -> None:
        self._document.show(result)
        self.show_page(navigation.RESULTS)

    def can_solve(self) -> bool:
        self._commit_typing()
        if self._document.has_errors:
            self.problems.reveal()
            self.status.showMessage("Mend the errors in the Problems panel first.", 8000)
        elif table := self._document.missing_table:
            self.show_place(Place(table.name))
            self.status.showMessage(f"Fill in {table.name} first.", 8000)
        elif self.workspace.planner.worker.is_busy:
            self.status.showMessage("A solve is running. Wait for it, or press Stop.", 8000)
        return self._document.is_solvable and not self.workspace.planner.worker.is_busy

    @cached_property
    def manual(self) -> HelpWindow:
        return HelpWindow(self)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.files.may_discard())
        if event.isAccepted():
            self.workspace.memory.geometry = self.saveGeometry()
            self.workspace.close()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        # Later, so that the file manager can go first.
        QTimer.singleShot(0, self, partial(self.files.open_several, paths))

    def _handlers(self) -> dict[str, Callable[[], object]]:
        files, undo = self.files, self._document.undo_stack
        themes = ("system", "light", "dark")
        handlers: dict[str, Callable[[], object]] = {
            "new": files.new,
            "open": files.choose_and_open,
            "import": files.choose_and_import,
            "import_folder": files.choose_and_import_folder,
            "import_assistant": files.choose_and_assist,
            "add_company": files.choose_and_add_company,
            "forget_imports": files.forget_imports,
            "save": files.save,
            "save_as": files.save_as,
            "export_excel": partial(files.export_report, as_pdf=False),
            "export_pdf": partial(files.export_report, as_pdf=True),
            "export_for_each": files.export_for_each_company,
            "export_network": files.export_network,
            "template": files.export_template,
            "quit": self.close,
            "undo": undo.undo,
            "redo": undo.redo,
            "problems": self._toggle_problems,
            "solve": self._solve,
            "least_cost": partial(self._solve, method="cheapest"),
            "compare": self._compare,
            "stop": self.workspace.stop,
            "scheduler": self._choose_scheduler,
            "help": lambda: self.manual.open_at("window", PAGES[self.rail.currentRow()]),
            "tutorial": lambda: self.manual.open_at("tutorial"),
            "about": lambda: AboutBox(self).open(),
            **{f"page {name}": partial(self.show_page, name) for name in PAGES},
            **{f"theme {name}": partial(self._set_theme, name) for name in themes},
        }
        return {name: partial(self._after_typing, handler) for name, handler in handlers.items()}

    def _connect(self) -> None:
        workspace = self.workspace
        self.rail.currentRowChanged.connect(lambda at: self.show_page(PAGES[at]))
        self.files.opened.connect(self._begin)
        self.files.imported.connect(self.problems.show_report)
        self.files.finished.connect(lambda text: self.status.showMessage(text, 8000))
        self.problems.list.place_chosen.connect(self.show_place)
        self.problems.summary_changed.connect(self.status.problems.setText)
        self.status.problems.clicked.connect(self._toggle_problems)
        workspace.autosave.failed.connect(self.status.showMessage)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system_theme)
        for signal in (
            self._document.changed,
            self._document.shown_changed,
            self._document.undo_stack.indexChanged,
            workspace.files.busy_changed,
        ):
            signal.connect(self._refresh)
        for worker in workspace.workers:
            worker.failed.connect(self._report_failure)
        for worker in (workspace.planner.worker, workspace.what_if.refiner):
            worker.state_changed.connect(self._refresh)

    def _refresh(self) -> None:
        document, undo = self._document, self._document.undo_stack
        is_open, is_busy = bool(document.name), self.workspace.planner.worker.is_busy
        self.setWindowTitle(f"{document.name}[*] – CLSC Desktop" if is_open else "CLSC Desktop[*]")
        self.setWindowModified(document.is_modified)
        has_plan = bool((shown := document.shown) and shown.plan and not shown.is_as_shipped)
        is_busy_aside = self.workspace.what_if.refiner.is_busy or self.workspace.files.is_busy
        enabled = {
            **dict.fromkeys(("save", "save_as", "export_network", "problems"), is_open),
            "add_company": is_open,
            **dict.fromkeys((f"page {name}" for name in PAGES[1:]), is_open),
            **dict.fromkeys(("solve", "least_cost", "compare"), is_open and not is_busy),
            **dict.fromkeys(("export_excel", "export_pdf", "export_for_each"), has_plan),
            "stop": is_busy or is_busy_aside,
            "undo": undo.canUndo(),
            "redo": undo.canRedo(),
        }
        for name, is_enabled in enabled.items():
            self.commands[name].setEnabled(is_enabled)
        self.commands["export_for_each"].setVisible(len(roster.chains_in(document.tables)) > 1)
        self.commands["undo"].setText(f"&Undo {undo.undoText()}")
        self.commands["redo"].setText(f"&Redo {undo.redoText()}")
        options, has_prices = (
            document.options if is_open else None,
            roster.has_prices(document.tables),
        )
        self.solve_panel.present(options, enabled["solve"], has_prices)
        self.status.problems.setVisible(is_open)
        usable = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        for at in range(1, len(PAGES)):
            self.rail.item(at).setFlags(usable if is_open else Qt.ItemFlag.NoItemFlags)

    def _begin(self) -> None:
        has_plan = self._document.project.accepted and not self._document.undo_stack.count()
        self.show_page(navigation.RESULTS if has_plan else navigation.NETWORK)
        if not self._document.tables[SITES]:  # A new network: typing starts at once.
            self.page(navigation.NETWORK).go_to(Place(SITES.name))
        self.workspace.planner.worker.process.start()

    def _after_typing(self, handler: Callable[[], object]) -> None:
        self._commit_typing()
        handler()

    def _commit_typing(self) -> None:
        """A shortcut must act on what has just been typed, also without Enter."""
        focused = QApplication.focusWidget()
        if isinstance(focused, QAbstractSpinBox):
            focused.interpretText()
        elif focused and focused.property("is_filled"):
            self.rail.setFocus()

    def _solve(self, method: str = "") -> None:
        if self.can_solve():
            options = self._document.options
            self.workspace.planner.solve(replace(options, method=method or options.method))
            self.show_result(None)

    def _compare(self) -> None:
        if self.can_solve():
            self.workspace.planner.compare_methods()
            self.show_page(navigation.SCENARIOS)
            self.page(navigation.SCENARIOS).tabs.setCurrentIndex(METHOD_COMPARISON)

    def _choose_scheduler(self) -> None:
        prompt = (
            "Sweeps and comparisons can run on a Dask cluster that you trust.\n"
            "The scheduler's address, such as tcp://planning:8786, or nothing for this computer:"
        )
        last = self.workspace.memory.scheduler
        address = dialogs.ask_text(self, "Cluster for batches", prompt, last)
        if address is not None:
            self.workspace.use_scheduler(address)
            self.status.showMessage(f"Batches run on {address or 'this computer'}.", 8000)

    def _toggle_problems(self) -> None:
        self.problems.hide() if self.problems.isVisible() else self.problems.reveal()

    def _set_theme(self, name: str) -> None:
        self.workspace.memory.theme = name
        apply_theme(name)

    def _follow_system_theme(self) -> None:
        apply_theme(self.workspace.memory.theme)

    def _report_failure(self, error: Exception) -> None:
        if isinstance(error, SolverFailure):
            text = f"{error}\nYour data is untouched, and the next solve starts afresh."
            dialogs.tell(self, "The solve failed", text, error.details)
        elif isinstance(error, InputError):
            place = next((problem.place for problem in error.problems if problem.place), None)
            reasons = "\n\n".join(str(error).splitlines()[:4])
            if place is None:
                dialogs.tell(self, "Cannot solve", str(error))
            elif dialogs.ask(self, "Cannot solve", reasons, ["Go to the cell"], "Close"):
                self.show_place(place)
