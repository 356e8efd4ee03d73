"""Every action of the window, declared once, with its place in the menus."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow

from clsc_desktop.ui.navigation import PAGES

Keys = QKeySequence.StandardKey


class Entry(NamedTuple):
    name: str
    text: str
    keys: Keys | str = ""


# None is a separator.
MENUS: dict[str, tuple[Entry | None, ...]] = {
    "&File": (
        Entry("new", "&New", Keys.New),
        Entry("open", "&Open…", Keys.Open),
        None,
        Entry("import", "&Import from Excel…", "Ctrl+I"),
        Entry("import_folder", "Import a CSV &folder…"),
        Entry("import_range", "Import a &range…", "Ctrl+Shift+I"),
        None,
        Entry("save", "&Save", Keys.Save),
        Entry("save_as", "Save &as…", "Ctrl+Shift+S"),
        None,
        Entry("export_excel", "Export the report to &Excel…", "Ctrl+E"),
        Entry("export_pdf", "Export the report to &PDF…", "Ctrl+P"),
        Entry("export_network", "Export the net&work…"),
        Entry("template", "Save a &template…"),
        None,
        Entry("quit", "&Quit", "Ctrl+Q"),
    ),
    "&Edit": (Entry("undo", "&Undo", Keys.Undo), Entry("redo", "&Redo", Keys.Redo)),
    "&View": (
        *(Entry(f"page {page}", page, f"Ctrl+{number}") for number, page in enumerate(PAGES, 1)),
        None,
        Entry("problems", "&Problems panel", "F8"),
        None,
        Entry("theme system", "Theme of the s&ystem"),
        Entry("theme light", "&Light theme"),
        Entry("theme dark", "&Dark theme"),
    ),
    "&Plan": (
        Entry("solve", "&Solve", "F5"),
        Entry("compare", "&Compare methods"),
        Entry("stop", "S&top", "Esc"),
    ),
    "&Help": (
        Entry("help", "&Manual", "F1"),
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
            keys = entry.keys
            action.setShortcuts(
                QKeySequence.keyBindings(keys) if isinstance(keys, Keys) else [QKeySequence(keys)]
            )
            action.triggered.connect(lambda _=False, run=handlers[entry.name]: run())
    return actions
