"""The entry point of `clsc-desktop`."""

import argparse
import multiprocessing
import os
import sys
from pathlib import Path

from clsc_desktop import __version__


def main() -> int:
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # As in a windowed build.
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    multiprocessing.freeze_support()
    parser = argparse.ArgumentParser(prog="clsc-desktop", description="Opens the window.")
    parser.add_argument("file", nargs="?", type=Path, help="a project, a workbook or a CSV folder")
    parser.add_argument("--version", action="version", version=f"CLSC Desktop {__version__}")
    arguments = parser.parse_args()
    displays = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform == "linux" and not any(map(os.environ.get, displays)):
        print("There is no display for the window. Use: clsc solve FILE", file=sys.stderr)
        return 1
    # Loaded late, because the solver's process imports this module too and needs no Qt.
    from clsc_desktop.ui.application import run  # noqa: PLC0415

    return run(arguments.file)


if __name__ == "__main__":
    sys.exit(main())
