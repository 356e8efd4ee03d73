"""Reads tables in plain text: CSV with any separator, and lists that are framed by | and -."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import cast

from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.storage.sheets.grid import Grid

_SEPARATORS = "\t;,|"
_SEPARATOR_LINE = re.compile(r'(?i)"?sep ?=(\\t|.)"?[ \t;,]*[\r\n]+')
_GUARDED_TEXT = re.compile(r"^'(?='*[=+@-])")  # How CSV keeps text from being run as a formula.
_TEXT_FORMULA = re.compile(r'="((?:[^"]|"")*)"\s*')  # How exports keep a leading zero.
_RULE = re.compile(r"\s*[|+]?[ :]?-{3}[-+|: ]*")
_FRAMED = re.compile(r"\s*\|.*\|\s*")
_SUM_MARK = re.compile(r"\*+(\s.*)?")
_SAMPLE = 2**16


def read(file: Path, text: str) -> Grid:
    if _is_framed(text):
        return _framed_list(file, text)
    if hint := _SEPARATOR_LINE.match(text):
        separator, text = hint[1].replace("\\t", "\t"), text[hint.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _regularity(text, candidate))
    if '="' in text:  # Without its "=", such a cell is quoted, and may hold the separator.
        edge = re.escape(separator) + r"\r\n"
        text = re.sub(rf'(?<![^{edge}])=(?="[^"\r\n]*"(?![^{edge}]))', "", text)
    grid = Grid(file.stem, separator=separator)
    has_guards = "=" in text or "'" in text
    try:
        for row, fields in enumerate(_lines(text, separator)):
            grid.widths[row] = len(fields)
            typed = map(as_typed, fields) if has_guards else fields
            if cells := {at: field for at, field in enumerate(typed) if field.strip()}:
                grid.put_line(row, cast("dict[int, object]", cells))
    except csv.Error as error:
        message = f"{file.name} is not a readable CSV file: {error}."
        raise InputError.single("damaged_file", message, "Look for an unclosed quote.") from error
    return grid


def is_table(text: str) -> bool:
    """For a file whose ending does not say that it is CSV."""
    if re.match(r'\s*(\{|\[\s*[\[{"\d]|<\?xml)', text):
        return False
    is_declared = _is_framed(text) or bool(_SEPARATOR_LINE.match(text))
    return is_declared or any(_regularity(text, separator) for separator in _SEPARATORS)


def as_typed(field: str) -> str:
    """Without what tells Excel that it is text."""
    if not field.startswith(("=", "'")):
        return field
    if formula := _TEXT_FORMULA.fullmatch(field):
        return formula[1].replace('""', '"')
    return _GUARDED_TEXT.sub("", field)


def _lines(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)


def _regularity(text: str, separator: str) -> int:
    """How many of the first lines split into the same number of fields, two or more."""
    lines = [row for row in itertools.islice(_lines(text[:_SAMPLE], separator), 200) if row]
    widths = Counter(len(fields) for fields in lines if len(fields) > 1)
    split = sum(widths.values())
    return split + max(widths.values()) if split and split * 3 >= len(lines) else 0


def _is_framed(text: str) -> bool:
    lines = [line for line in text[:_SAMPLE].splitlines() if line.strip()]
    others = [line for line in lines if not _RULE.fullmatch(line)]
    framed = sum(bool(_FRAMED.fullmatch(line)) for line in others)
    return len(others) < len(lines) and framed >= max(2, len(others) / 4)


def _framed_list(file: Path, text: str) -> Grid:
    """As SAP prints one: each page repeats the titles and the header, and * marks a sum."""
    grid, titles, header, sums = Grid(file.stem), set[str](), "", []
    for row, line in enumerate(re.split(r"\r\n?|\n", text.replace("\f", ""))):
        if _RULE.fullmatch(line) or not line.strip():
            continue
        cells = _framed_cells(line, header) if _FRAMED.fullmatch(line) else [line.strip()]
        if len(cells) == 1:
            title = re.sub(r"[\d\s]+", "", cells[0])  # Without the number of the page.
            if header and title in titles:
                continue
            if not header and not _FRAMED.fullmatch(line):
                titles.add(title)
        elif not header:
            header = line
        elif line.split() == header.split():
            continue
        elif _SUM_MARK.fullmatch(cells[0]):
            sums.append(str(row + 1))
            continue
        grid.widths[row] = len(cells)
        for column, cell in enumerate(cells):
            grid.put(row, column, cell)
    if sums:
        grid.remarks.append(
            f"{file.name}: the lines that * marks as sums were left out: {listed(sums)}."
        )
    return grid


def _framed_cells(line: str, header: str) -> list[str]:
    """A bar that does not stand under one of the header's is part of a name."""
    bars, usual = ([bar.start() for bar in re.finditer(r"\|", text)] for text in (line, header))
    if usual and set(usual) <= set(bars) and usual[-1] == bars[-1]:
        bars = usual
    return [line[left + 1 : right].strip() for left, right in itertools.pairwise(bars)]
