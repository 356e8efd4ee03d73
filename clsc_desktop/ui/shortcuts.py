"""Every shortcut of the program, for each platform.

They are spelt out because Qt's standard keys bring others along unseen: on X11, Delete is also
Ctrl+D. On macOS, Qt reads "Ctrl" as ⌘, and "Meta" as the control key.
"""

import sys
from typing import NamedTuple

from PySide6.QtGui import QKeySequence

from clsc_desktop.ui.navigation import PAGES

PLATFORMS = X11, WINDOWS, MACOS = ("x11", "windows", "macos")
PLATFORM = {"win32": WINDOWS, "darwin": MACOS}.get(sys.platform, X11)


class Keys(NamedTuple):
    """Several keys are separated by spaces."""

    everywhere: str
    off_macos: str = ""
    on_macos: str = ""


SHORTCUTS = {
    "new": Keys("Ctrl+N"),
    "open": Keys("Ctrl+O"),
    "import": Keys("Ctrl+I"),
    "import_assistant": Keys("Ctrl+Shift+I"),
    "save": Keys("Ctrl+S"),
    "save_as": Keys("Ctrl+Shift+S"),
    "export_excel": Keys("Ctrl+E"),
    "export_pdf": Keys("Ctrl+P"),
    "quit": Keys("Ctrl+Q"),
    "undo": Keys("Ctrl+Z"),
    "redo": Keys("Ctrl+Shift+Z", off_macos="Ctrl+Y"),
    **{f"page {page}": Keys(f"Ctrl+{number % 10}") for number, page in enumerate(PAGES, 1)},
    "problems": Keys("F8"),
    "solve": Keys("F5", on_macos="Ctrl+Return"),
    "least_cost": Keys("Shift+F5"),
    "stop": Keys("Esc"),
    "help": Keys("F1"),
    # In a table.
    "edit": Keys("F2", on_macos="Meta+U"),  # Qt's own edit key on macOS is Return, and not F2.
    "leave_table": Keys("F6", off_macos="Ctrl+Tab", on_macos="Meta+Tab"),
    "leave_table_backwards": Keys(
        "Shift+F6", off_macos="Ctrl+Shift+Tab", on_macos="Meta+Shift+Tab"
    ),
    "find": Keys("Ctrl+F"),
    "cut": Keys("Ctrl+X", off_macos="Shift+Del"),
    "copy": Keys("Ctrl+C", off_macos="Ctrl+Ins"),
    "paste": Keys("Ctrl+V", off_macos="Shift+Ins"),
    "clear": Keys("Del", on_macos="Backspace"),
    "fill_down": Keys("Ctrl+D"),
    "insert_rows": Keys("Ctrl++"),
    "delete_rows": Keys("Ctrl+-"),
    "rename": Keys("Ctrl+R"),
}


def keys_for(command: str) -> list[QKeySequence]:
    """None for a command that has no shortcut."""
    keys = SHORTCUTS.get(command, Keys(""))
    further = keys.on_macos if PLATFORM == MACOS else keys.off_macos
    return [QKeySequence(key) for key in f"{keys.everywhere} {further}".split()]
