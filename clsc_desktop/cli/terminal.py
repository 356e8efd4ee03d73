"""Tables and progress for people at a terminal."""

import sys
import time

import pandas as pd

from clsc_desktop.analysis.reporting.frames import decimals_in
from clsc_desktop.methods.running.control import Event, Step


def say(message: str) -> None:
    print(message, file=sys.stderr)


def table_text(table: pd.DataFrame) -> str:
    columns, decimals = [], decimals_in(table)
    for position, name in enumerate(map(str, table.columns)):
        values = table.iloc[:, position].tolist()
        texts = [name, *(_text(value, decimals[position]) for value in values)]
        align = str.ljust if any(isinstance(value, str) for value in values) else str.rjust
        columns.append([align(text, max(map(len, texts))) for text in texts])
    return "\n".join("  ".join(line).rstrip() for line in zip(*columns, strict=True))


def _text(value: object, decimals: int) -> str:
    if isinstance(value, int | float):
        return f"{value:z,.{decimals}f}"
    return "" if value is None else str(value)


class ProgressLine:
    """One line that rewrites itself; silent unless standard error is a terminal."""

    def __init__(self) -> None:
        self._began, self._width = time.monotonic(), 0

    def show(self, event: Event) -> None:
        if isinstance(event, Step):
            gap = "" if event.gap is None else f", gap {event.gap:.4f}"
            self._write(f"{event.text}{gap}, {time.monotonic() - self._began:.0f} s (Ctrl+C stops)")

    def clear(self) -> None:
        self._write("")

    def _write(self, text: str) -> None:
        if sys.stderr.isatty():
            print(f"\r{text.ljust(self._width)}\r", end="", file=sys.stderr, flush=True)
            self._width = len(text)
