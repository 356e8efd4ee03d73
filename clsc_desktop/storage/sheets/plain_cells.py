"""Takes the plain cells out of a sheet's XML by pattern, several times as fast as any parser.

Whatever is not exactly of that pattern stays in, for openpyxl to read.
"""

import re
from collections.abc import Callable, Iterator
from typing import IO, TypeAlias

# Column letters, row number, style, type, formula, value, inline text.
PlainCell: TypeAlias = tuple[str, str, str | None, str | None, str | None, str | None, str | None]

_CHUNK_BYTES = 2**19
_TEXT = r"[^<&\x00-\x1f]*"
_CONTENT = rf"(<f[^<>]*/>|<f[^<>]*>{_TEXT}</f>)?<v>({_TEXT})</v>|<is><t>({_TEXT})</t></is>"
_CELL = re.compile(
    r'<c r="([A-Z]{1,3})([1-9]\d*)"(?: s="(\d+)")?(?: t="(n|s|str|inlineStr)")?'
    rf"(?: ?/>|>(?:{_CONTENT})</c>)"
)
_EMPTY_ROW = re.compile(r'<row r="\d+"(?: (?!hidden)[\w:]+="[^"<]*")*></row>(?=<row r=)')
# These take their place from the one before.
_UNNUMBERED = re.compile(r"<(?:row|c)[ />](?!r=)")
_USUAL_START = re.compile(
    rb"(?i)(\xef\xbb\xbf)?(<\?xml[^>]*utf-8[^>]*>|<\?xml version=.1.0.\?>)?\s*<w"
)


class WithoutPlainCells:
    """The sheet's XML as a stream. The cells that are taken out go to `take`."""

    def __init__(self, source: IO[bytes], take: Callable[[Iterator[PlainCell], int], None]) -> None:
        """`take` also gets the number of bytes that have been read."""
        self._source, self._take = source, take
        self._rest = source.read(_CHUNK_BYTES)
        self._is_usual, self._done = bool(_USUAL_START.match(self._rest)), 0

    def read(self, _: int = -1) -> bytes:
        chunk = self._whole_rows()
        self._done += len(chunk)
        # A comment or CDATA section may hold anything, and end in any later chunk.
        self._is_usual &= b"<!" not in chunk
        text = chunk.decode() if self._is_usual else ""
        if not text or _UNNUMBERED.search(text):
            self._take(iter(()), self._done)
            return chunk
        parts, stride = _CELL.split(text), _CELL.groups + 1
        groups = [parts[group::stride] for group in range(1, stride)]
        self._take(zip(*groups, strict=True), self._done)
        return _EMPTY_ROW.sub("", "".join(parts[::stride])).encode()

    def _whole_rows(self) -> bytes:
        chunk, self._rest = self._rest, self._source.read(_CHUNK_BYTES)
        if self._rest:
            end = chunk.rfind(b"</row>")
            if end < 0:
                self._is_usual = False
            else:
                end += len(b"</row>")
                chunk, self._rest = chunk[:end], chunk[end:] + self._rest
        return chunk
