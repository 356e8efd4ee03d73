"""Which files of a folder are read, and which are named because they are not."""

import itertools
import re
from pathlib import Path

from clsc_desktop.domain.text.wording import listed

# Pictures, programs, what the system leaves, and this program's own projects.
_WITHOUT_TABLES = re.compile(
    r"(?i)\.(png|jpe?g|gif|bmp|svg|ico|md|rst|log|ini|lnk|url|tmp|css|js|pyc?|r|sh|bat|exe|clsc)"
)
_MOST_LOOKED_AT = 1000


def entries_of(folder: Path) -> list[Path]:
    """The files that may hold figures, and the folders that have such files."""
    return [entry for entry in sorted(folder.iterdir()) if _may_hold_figures(entry)]


def not_read(folder: Path, entries: list[Path]) -> str:
    names = [f"the folder {entry.name}" if entry.is_dir() else entry.name for entry in entries]
    were = "was" if len(names) == 1 else "were"
    return (
        f"In the folder {folder.name}, {listed(names, most=20)} {were} not read. If the network "
        "needs figures from there, save them in that folder as CSV or as a workbook."
    )


def _may_hold_figures(entry: Path) -> bool:
    if entry.is_dir():
        inside = itertools.islice(entry.rglob("*"), _MOST_LOOKED_AT)
        return not entry.name.startswith((".", "__")) and any(map(_is_data_file, inside))
    return _is_data_file(entry)


def _is_data_file(entry: Path) -> bool:
    is_the_systems = entry.name.startswith((".", "~$")) or entry.name == "Thumbs.db"
    return entry.is_file() and not is_the_systems and not _WITHOUT_TABLES.fullmatch(entry.suffix)
