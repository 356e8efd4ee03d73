"""Every action of the window, declared once, with its place in the menus."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow

from clsc_desktop.ui.navigation import PAGES
from clsc_desktop.ui.shortcuts import keys_for


class Entry(NamedTuple):
    name: str
    text: str


# None is a separator.
MENUS: dict[str, tuple[Entry | None, ...]] = {
    "&File": (
        Entry("new", "&New"),
        Entry("open", "&Open…"),
        None,
        Entry("import", "&Import from Excel…"),
        Entry("import_folder", "Import a &folder…"),
        Entry("import_assistant", "Impo&rt assistant…"),
        Entry("add_company", "Add a &company…"),
        Entry("forget_imports", "For&get import answers"),
        None,
        Entry("save", "&Save"),
        Entry("save_as", "Save &as…"),
        None,
        Entry("export_excel", "Export the report to &Excel…"),
        Entry("export_pdf", "Export the report to &PDF…"),
        Entry("export_for_each", "Export a report for each co&mpany…"),
        Entry("export_network", "Export the net&work…"),
        Entry("template", "Save a &template…"),
        None,
        Entry("quit", "&Quit"),
    ),
    "&Edit": (Entry("undo", "&Undo"), Entry("redo", "&Redo")),
    "&View": (
        *(Entry(f"page {page}", page) for page in PAGES),
        None,
        Entry("problems", "&Problems panel"),
        None,
        Entry("theme system", "Theme of the s&ystem"),
        Entry("theme light", "&Light theme"),
        Entry("theme dark", "&Dark theme"),
    ),
    "&Plan": (
        Entry("solve", "&Solve"),
        Entry("least_cost", "Solve for the &least cost"),
        Entry("compare", "&Compare methods"),
        Entry("stop", "S&top"),
        None,
        Entry("scheduler", "Cl&uster for batches…"),
    ),
    "&Help": (
        Entry("help", "&Manual"),
        Entry("tutorial", "&Tutorial"),
        Entry("about", "&About CLSC Desktop"),
    ),
}


def build_menus(
    window: QMainWindow, handlers: Mapping[str, Callable[[], object]]
) -> dict[str, QAction]:
    actions = {}
    for title, entries in MENUS.items():
        menu = window.menuBar().addMenu(title)
        for entry in entries:
            if entry is None:
                menu.addSeparator()
                continue
            action = actions[entry.name] = menu.addAction(entry.text)
            action.setShortcuts(keys_for(entry.name))
            action.triggered.connect(lambda _=False, run=handlers[entry.name]: run())
    return actions
