"""Reads CSV files, whatever their encoding and separator."""

import codecs
import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import charset_normalizer

from clsc_desktop.domain.problems import InputError
from clsc_desktop.storage.sheets.grid import Grid

_SEPARATORS = "\t;,|"
_MARKED_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1254", "cp1251", "cp932", "gb18030", "mac_roman", "cp850"]
_GUARDED_TEXT = re.compile(r"^'(?='*[=+@-])")  # How CSV keeps text from being run as a formula.


def read(files: list[Path]) -> list[Grid]:
    contents = {file: file.read_bytes() for file in files}
    texts = {file: _unicode_text(content) for file, content in contents.items()}
    # One guess for all files, so that a name reads the same in each.
    legacy = b"\n".join(contents[file] for file, text in texts.items() if text is None)
    code_page = _code_page(legacy) if legacy else ""
    grids = []
    for file, text in texts.items():
        decoded = contents[file].decode(code_page, "replace") if text is None else text
        grids.append(_parse(file, decoded))
        if text is None:
            grids[-1].remark = f"read in the encoding {code_page}"
    return grids


def _unicode_text(content: bytes) -> str | None:
    encoding = next((e for mark, e in _MARKED_ENCODINGS.items() if content.startswith(mark)), None)
    if encoding is None and content[:200].count(0) > len(content[:200]) / 4:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        return content.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError:
        return None


def _code_page(content: bytes) -> str:
    words = b" ".join(dict.fromkeys(re.findall(rb"[^\s,;]*[\x80-\xff][^\s,;]*", content[: 2**20])))
    matches = list(charset_normalizer.from_bytes(words, cp_isolation=_CODE_PAGES))
    least_chaos = min((match.chaos for match in matches), default=0.0)
    likely = {e for m in matches if m.chaos <= least_chaos for e in m.could_be_from_charset}
    return next((page for page in _CODE_PAGES if page in likely), _CODE_PAGES[0])


def _parse(file: Path, text: str) -> Grid:
    text = text.rstrip("\x1a")
    if hint := re.match(r'"?sep=(.)"?\s*?[\r\n]+', text):
        separator, text = hint[1], text[hint.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _regularity(text, candidate))
    grid = Grid(file.stem)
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
