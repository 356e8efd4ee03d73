"""Reads the tables of HTML and MHTML, which many ERP systems save as .xls. Nothing is fetched."""

import email
import email.policy
import html
import itertools
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from html.parser import HTMLParser

from clsc_desktop.domain.text.parsing import spreadsheet_error
from clsc_desktop.storage.sheets.grid import Area, Grid, is_blank
from clsc_desktop.storage.sheets.number_formats import number_or_date
from clsc_desktop.storage.sheets.text import as_typed

_HEADINGS = frozenset(("h1", "h2", "h3", "h4", "h5", "h6", "caption"))
_BREAKS = _HEADINGS | {"br", "p", "div", "li", "hr"}
_UNSEEN = ("script", "style", "title", "xml", "noscript", "select", "comment")
_SHEET_NAME = re.compile(r"(?i)<x:ExcelWorksheet>\s*<x:Name>([^<]*)")
_CLASS = re.compile(r"\.([\w-]+)\s*\{([^{}]*)\}")
_FORMAT = re.compile(r"""(?:mso-number-|number)format:\s*("(?:\\.|[^"])*"|'[^']*'|[^;]*)""")
_HIDDEN = re.compile(r"(?i)display:\s*none")
_NOT_SHOWN = re.compile(r"(?i)display:\s*none|visibility:\s*hidden|font-size:\s*0(?![.\d])")
_RAISED = re.compile(r"(?i)vertical-align:\s*super")
_WITHOUT_END = ("br", "hr", "img", "input", "wbr", "meta", "link")
_BY_EXCEL = re.compile(r"(?i)<meta name=\W?Generator content=\W?Microsoft Excel")
_PAGE_NUMBER = re.compile(r"(?i)\b(page|seite|p[aá]gina)\W*\d")
_MOST_SPANNED, _MOST_IN_HEAD = 1000, 5


def is_page(start: str) -> bool:
    """Exports leave out all but the table, and some put a title before it, which is no CSV."""
    opening = r"(?i)\s*<(!doctype html|html|head|body|meta|style|table)\b"
    is_markup = re.match(r"[^<,;\t|]*<", start) and re.search(r"(?i)<table\b", start)
    return bool(re.match(opening, start) or is_markup)


def is_archive(content: bytes) -> bool:
    head = content[:2048].partition(b"<")[0]
    return bool(re.search(rb"(?im)^content-type:\s*(multipart/related|text/html)", head))


def unpacked(content: bytes) -> bytes:
    """The pages and style sheets of an MHTML file as one page, in UTF-8 if they say what is."""
    start = content.removeprefix(b"\xef\xbb\xbf").lstrip()
    styles, pages = [], []
    for part in email.message_from_bytes(start, policy=email.policy.default).walk():
        body = part.get_payload(decode=True)
        if isinstance(body, bytes) and not part.get_content_type().startswith("image/"):
            with suppress(LookupError, UnicodeError):
                body = body.decode(part.get_content_charset("utf-8")).encode()
            if part.get_content_type() == "text/css":
                styles.append(b"<style>" + body + b"</style>")
            elif re.search(rb"(?i)<(\w+:)?(html|table)\b", body):
                pages.append(body)
    return b"\n".join(styles + pages)


def read(name: str, text: str) -> list[Grid]:
    """Each table is a sheet, with the text above it as title rows. Pages of one list are joined."""
    parser = _Parser(bool(_BY_EXCEL.search(text)))
    parser.feed(text)
    parser.close()
    stated = [html.unescape(found).strip() for found in _SHEET_NAME.findall(text)]
    sheets: list[_Table] = []
    for table in parser.tables:
        if len(stated) == len(parser.tables) or not (sheets and sheets[-1].joined(table)):
            sheets.append(table)
    grids: list[Grid] = []
    for number, table in enumerate(sheets, 1):
        title = stated[number - 1] if len(stated) == len(sheets) else table.heading
        if len(sheets) == 1:
            title = name
        elif not title or any(title == grid.name for grid in grids):
            title = f"{title or 'Table'} {number}"
        grids.append(table.as_sheet(title, parser.lines if number == len(sheets) else []))
    return grids


@dataclass
class _Aside:
    """An element in a cell whose text is no part of the value: it is hidden, or raised."""

    tag: str
    is_raised: bool
    depth: int = 1
    text: str = ""


@dataclass
class _Cell:
    attributes: dict[str, str]
    style: str
    area: Area
    parts: list[str] = field(default_factory=list)
    comment: str = ""
    has_plain_text: bool = False  # Any that is not struck through.
    aside: _Aside | None = None

    def end_aside(self) -> None:
        """Of raised text, only an exponent and an ordinal's ending stay, and no footnote's mark."""
        aside, self.aside = self.aside, None
        if aside and aside.is_raised:
            whole = f"{''.join(self.parts[-4:])}^{aside.text.strip()}"
            if re.search(r"(\b(k?m|ft)\^[23]|\d\^(st|nd|rd|th|er?)|\^[®™])$", whole):
                self.parts.append(aside.text)
            elif re.search(r"(\b10\^-?\d+|\d\^\d\d)$", whole):  # A power or cents: the checks ask.
                self.parts.append(f"^{aside.text}")

    def value(self) -> object:
        text, stated = _one_line("".join(self.parts)), self.attributes
        if "x:err" in stated:
            return spreadsheet_error(stated["x:err"] or text)
        # Spreadsheets keep the unrounded number beside the text that they show.
        with suppress(ValueError):
            number = float(stated.get("x:num", stated.get("sdval", "none")) or text)
            number_format = self._number_format()
            if not text.startswith("#") and (number_format or _is_rounded(text, number)):
                return number_or_date(number, number_format)
        return as_typed(text)

    def _number_format(self) -> str:
        if found := _FORMAT.findall(self.style):
            escaped = found[-1].strip().strip("\"'")
            return re.sub(r"\\([0-9A-F]{4})|\\(.)", lambda m: m[2] or chr(int(m[1], 16)), escaped)
        # LibreOffice's are in the language of the format, and only its English ones are read.
        found = re.findall(r"^1033;(?:0|1033);(.*)", self.attributes.get("sdnum", ""))
        return found[0] if found else ""


@dataclass
class _Table:
    titles: list[str]
    heading: str
    grid: Grid
    row: int = -1
    column: int = 0
    width: int = 0
    declared_columns: int = 0
    row_style: str = ""
    is_row_open: bool = False
    has_header_cells: bool = False
    cell: _Cell | None = None
    taken_until: dict[int, int] = field(default_factory=dict)  # By a cell from a row above.

    def begin_row(self, style: str) -> None:
        self.end_cell()
        self.row, self.column, self.row_style, self.is_row_open = self.row + 1, 0, style, True
        if _HIDDEN.search(style):
            self.grid.hidden_rows.add(self.row)

    def begin_cell(self, attributes: dict[str, str], style: str) -> None:
        self.end_cell()
        if not self.is_row_open:
            self.begin_row("")
        while self.taken_until.get(self.column, -1) >= self.row:
            self.column += 1
        down, across = (_count(attributes, span) - 1 for span in ("rowspan", "colspan"))
        area = Area(self.row, self.column, self.row + down, self.column + across)
        if down:
            self.taken_until |= dict.fromkeys(range(area.left, area.right + 1), area.bottom)
        self.cell = _Cell(attributes, f"{self.row_style};{style}", area)
        self.column = area.right + 1
        self.width = max(self.width, self.column)

    def end_cell(self) -> None:
        cell, self.cell = self.cell, None
        if cell is None or is_blank(value := cell.value()):
            return
        spot = cell.area.top, cell.area.left
        self.grid.put(*spot, value)
        if spot != (cell.area.bottom, cell.area.right):
            self.grid.merge(cell.area)
        if "line-through" in cell.style or (cell.parts and not cell.has_plain_text):
            self.grid.struck.add(spot)
        if cell.comment:
            self.grid.comments[spot] = cell.comment

    def joined(self, other: "_Table") -> bool:
        """Takes the other table in, if that is its next page, or if this is its title or header."""
        if (other.heading and other.heading != self.heading) or other.grid.is_hidden:
            return False
        first, head = min(other.grid.rows), self._head()
        begins_alike = other.grid.rows[first] in head
        if len(self.grid.rows) == 1:
            self.titles += other.titles
        elif self._is_titled_apart(other) or not (begins_alike or self._goes_on_with(other)):
            return False
        while other.grid.rows.get(first) in head:
            first += 1
        _copy(other.grid, first, self.grid, next(reversed(self.grid.rows)) + 1)
        self.width = other.width
        return True

    def _is_titled_apart(self, other: "_Table") -> bool:
        return any(not (line in self.titles or _PAGE_NUMBER.search(line)) for line in other.titles)

    def _head(self) -> list[dict[int, object]]:
        """The rows that each page may repeat: titles, and the header."""
        head = []
        for line in itertools.islice(self.grid.rows.values(), _MOST_IN_HEAD):
            head.append(line)
            if len(set(map(str, line.values()))) > 1:
                return head
        return head[:1]

    def _goes_on_with(self, other: "_Table") -> bool:
        """It begins with figures where this one ends with them, or with a word of its column."""
        if other.width != self.width or other.has_header_cells:
            return False
        line, last = next(iter(other.grid.rows.values())), next(reversed(self.grid.rows.values()))
        if any(map(_is_figure, line.values())):
            return all(_is_figure(line[at]) == _is_figure(last[at]) for at in line.keys() & last)
        body = itertools.islice(self.grid.rows.values(), len(self._head()), None)
        return not any(_is_figure(last.get(at, "")) for at in line) and any(
            earlier.get(at) == value for earlier in body for at, value in line.items() if at
        )

    def as_sheet(self, name: str, notes: list[str]) -> Grid:
        sheet = Grid(name, is_hidden=self.grid.is_hidden)
        for row, line in enumerate(self.titles):
            sheet.put(row, 0, line)
        _copy(self.grid, 0, sheet, len(self.titles))
        for row, line in enumerate(notes, max(sheet.rows) + 2):
            sheet.put(row, 0, line)
        return sheet


class _Parser(HTMLParser):
    """As forgiving as a browser: exports often close neither cells nor rows."""

    def __init__(self, is_by_excel: bool) -> None:
        super().__init__()
        self._is_by_excel = is_by_excel  # It hides the end of a text that its column cuts off.
        self.tables: list[_Table] = []
        self.lines: list[str] = []  # The text outside tables since the last one.
        self._open: list[_Table] = []
        self._classes: dict[str, str] = {}
        self._words: list[str] = []
        self._heading = self._unseen = self._striking = ""
        self._is_sheet_hidden = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        if self._unseen and tag not in ("body", "table"):
            return
        is_comment_mark = attributes.get("class") == "msocomanch"
        self._unseen = tag if tag in _UNSEEN or is_comment_mark else ""
        style, table = self._style(attributes), self._open[-1] if self._open else None
        if tag == "table":
            self._end_line()
            is_hidden = self._is_sheet_hidden or bool(_HIDDEN.search(style))
            self._open.append(_Table(self.lines, self._heading, Grid("Table", is_hidden=is_hidden)))
            self.lines, self._heading, self._is_sheet_hidden = [], "", False
        elif table and tag == "tr":
            table.begin_row(style)
        elif table and tag in ("td", "th"):
            table.begin_cell(attributes, style)
            table.has_header_cells |= tag == "th" and table.row == 0 and table.column > 1
            self._striking = ""
        elif table and tag == "col":
            start = table.declared_columns
            table.declared_columns += _count(attributes, "span")
            if _HIDDEN.search(style):
                table.grid.hidden_columns.append(range(start, table.declared_columns))
        elif table and table.cell and self._begins_aside(table.cell, tag, style):
            return
        elif tag in ("s", "strike", "del") or "line-through" in style:
            self._striking = self._striking or tag
        if tag in _BREAKS:
            self._end_line()

    def _begins_aside(self, cell: _Cell, tag: str, style: str) -> bool:
        is_hidden = _NOT_SHOWN.search(style) and not self._is_by_excel
        if cell.aside:
            cell.aside.depth += tag == cell.aside.tag
        elif is_hidden or tag == "sup" or _RAISED.search(style):
            is_empty = tag in _WITHOUT_END or self._unseen
            cell.aside = None if is_empty else _Aside(tag, is_raised=not is_hidden)
        return cell.aside is not None

    def handle_endtag(self, tag: str) -> None:
        cell = self._open[-1].cell if self._open else None
        if self._unseen:
            self._unseen = "" if tag == self._unseen else self._unseen
        elif cell and cell.aside and tag == cell.aside.tag:
            cell.aside.depth -= 1
            if not cell.aside.depth:
                cell.end_aside()
        elif tag == self._striking:
            self._striking = ""
        elif tag in _BREAKS:
            self._end_line(is_heading=tag in _HEADINGS)
        elif self._open and tag in ("td", "th", "tr"):
            self._open[-1].end_cell()
            self._open[-1].is_row_open &= tag != "tr"
        elif self._open and tag == "table":
            self._end_table()

    def handle_data(self, data: str) -> None:
        cell = self._open[-1].cell if self._open else None
        if self._unseen == "style":
            self._classes |= dict(_CLASS.findall(data))
        elif cell and self._unseen == "comment":  # As LibreOffice writes one.
            cell.comment += data
        elif cell and cell.aside:
            cell.aside.text += data
        elif cell and not self._unseen:
            cell.parts.append(data)
            cell.has_plain_text |= bool(data.strip()) and not self._striking
        elif not self._unseen:
            self._words.append(data)

    def handle_comment(self, data: str) -> None:
        self._is_sheet_hidden |= bool(re.search(r"<x:Visible>Sheet(Very)?Hidden", data))

    def close(self) -> None:
        super().close()
        while self._open:
            self._end_table()
        self._end_line()

    def _style(self, attributes: dict[str, str]) -> str:
        styles = [self._classes.get(name, "") for name in attributes.get("class", "").split()]
        hidden = "display:none" if "hidden" in attributes else ""
        return ";".join((*styles, attributes.get("style", ""), hidden)) if attributes else ""

    def _end_line(self, is_heading: bool = False) -> None:
        table = self._open[-1] if self._open else None
        if table and table.cell:
            table.cell.parts.append(" ")
            return
        line, self._words = _one_line("".join(self._words)), []
        if line:
            (table.titles if table else self.lines).append(line)
        if line and is_heading:
            heading = re.sub(r"^Sheet \d+: ", "", line)
            if table:
                table.heading = heading
            else:
                self._heading = heading

    def _end_table(self) -> None:
        table = self._open.pop()
        table.end_cell()
        table.grid.sort()
        for row in [row for row in table.grid.rows if row > table.row]:  # A span past the end.
            del table.grid.rows[row]
        around = self._open[-1].cell if self._open else None
        if around and table.grid.size == 1:  # It only lays out the text of one cell.
            around.parts += map(str, _values(table.grid))
            around.has_plain_text |= not table.grid.struck
        elif table.grid.rows:
            if around and (above := _one_line("".join(around.parts))):
                table.titles.append(above)
                around.parts.clear()
            self.tables.append(table)
        else:
            self.lines, self._heading = table.titles + self.lines, self._heading or table.heading


def _copy(source: Grid, first: int, target: Grid, to: int) -> None:
    """The rows from `first` on, with what is known of them."""
    shift = to - first
    for row, cells in source.rows.items():
        if row >= first:
            target.put_line(row + shift, cells)
    target.hidden_columns += source.hidden_columns
    target.hidden_rows |= {row + shift for row in source.hidden_rows if row >= first}
    target.struck |= {(row + shift, at) for row, at in source.struck if row >= first}
    target.comments |= {(r + shift, at): t for (r, at), t in source.comments.items() if r >= first}


def _values(grid: Grid) -> Iterator[object]:
    return (value for cells in grid.rows.values() for value in cells.values())


def _is_rounded(text: str, number: float) -> bool:
    """Whether the text is that number and no more, whatever its separators."""
    digits = re.sub(r"[-.,' ]", "", text)
    return not text or any(f"{abs(number):.{n}f}".replace(".", "") == digits for n in range(16))


def _is_figure(value: object) -> bool:
    return not isinstance(value, str) or bool(re.match(r"\W*\d", value))


def _count(attributes: dict[str, str], name: str) -> int:
    digits = re.match(r"\s*(\d{1,9})", attributes.get(name, ""))
    return min(max(int(digits[1]), 1), _MOST_SPANNED) if digits else 1


def _one_line(text: str) -> str:
    return " ".join(text.split())
