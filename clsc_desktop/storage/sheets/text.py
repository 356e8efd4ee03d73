"""Reads CSV files, whatever their encoding and separator."""

import codecs
import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from clsc_desktop.domain.problems import InputError
from clsc_desktop.storage.sheets.code_pages import likely_code_pages
from clsc_desktop.storage.sheets.grid import Grid

_SEPARATORS = "\t;,|"
_MARKED_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_GUARDED_TEXT = re.compile(r"^'(?='*[=+@-])")  # How CSV keeps text from being run as a formula.


def read(files: list[Path], encoding: str | None = None) -> list[Grid]:
    """`encoding` is for the files that are not Unicode."""
    contents = {file: file.read_bytes() for file in files}
    texts = {file: _unicode_text(content) for file, content in contents.items()}
    # One guess for all files, so that a name reads the same in each.
    legacy = b"\n".join(contents[file] for file, text in texts.items() if text is None)
    guesses = likely_code_pages(legacy) if legacy and not encoding else ()
    grids = []
    for file, text in texts.items():
        if text is not None:
            grids.append(_parse(file, text))
        elif encoding:
            grids.append(_parse(file, _decoded(file, contents[file], encoding)))
        else:
            grids.append(_parse(file, contents[file].decode(guesses[0][0], "replace")))
            grids[-1].encodings = guesses
    return grids


def _decoded(file: Path, content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except LookupError:
        message = f'"{encoding}" is not an encoding.'
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        message = f"Line {line} of {file.name} is not in the encoding {encoding}."
    raise InputError.single("bad_encoding", message, "Name another, such as cp1250 or cp1254.")


def _unicode_text(content: bytes) -> str | None:
    encoding = next((e for mark, e in _MARKED_ENCODINGS.items() if content.startswith(mark)), None)
    if encoding is None and content[:200].count(0) > len(content[:200]) / 4:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        return content.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError:
        return None


def _parse(file: Path, text: str) -> Grid:
    text = text.rstrip("\x1a")
    if hint := re.match(r'"?sep=(.)"?\s*?[\r\n]+', text):
        separator, text = hint[1], text[hint.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _regularity(text, candidate))
    grid = Grid(file.stem, separator=separator)
    try:
        for row, fields in enumerate(_lines(text, separator)):
            grid.widths[row] = len(fields)
            for column, field in enumerate(fields):
                grid.put(row, column, _GUARDED_TEXT.sub("", field))
    except csv.Error as error:
        message = f"{file.name} is not a readable CSV file: {error}."
        raise InputError.single("damaged_file", message, "Look for an unclosed quote.") from error
    return grid


def _lines(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)


def _regularity(text: str, separator: str) -> int:
    """How many of the first lines split into the same number of fields, two or more."""
    lines = [fields for fields in itertools.islice(_lines(text[: 2**16], separator), 200) if fields]
    widths = Counter(len(fields) for fields in lines if len(fields) > 1)
    split = sum(widths.values())
    return split + max(widths.values()) if split and split * 3 >= len(lines) else 0
