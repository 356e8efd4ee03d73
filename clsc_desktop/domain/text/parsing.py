"""The one parser behind typing, pasting and import: raw input to a cell, and back to text."""

import datetime as dt
import math
import re
import unicodedata
from collections.abc import Iterable
from enum import StrEnum
from functools import lru_cache

from clsc_desktop.domain.tables.blanks import without_a_figure
from clsc_desktop.domain.tables.columns import TONS, UNLIMITED, Column, Kind
from clsc_desktop.domain.tables.tables import Cell, Unreadable
from clsc_desktop.domain.text.units import conversion
from clsc_desktop.domain.text.wording import did_you_mean, folded, listed


class DecimalMark(StrEnum):
    POINT = "point"
    COMMA = "comma"


AMBIGUOUS = "could have a decimal mark or a thousands separator. Say which, or retype it."
_NO_LIMIT = {"unlimited", "nolimit", "none", "inf", "infinite", "infinity", "instant", "unbegrenzt"}
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|REF!|BEZUG!|DIV/0!|VALUE!|WERT!|NAME\?|NUM!|NULL!)")
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff\ufffe\uffff\ud800-\udfff]")
_BLANKS = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+")
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("‘’‚‛ʼʻ′´`", "'")
    | dict.fromkeys("“”„‟″«»", '"')
    | dict.fromkeys("‐‑‒–—―−", "-")
    | {"…": "..."}
)
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，－％", "0123456789.,-%")
_NUMBER_PARTS = re.compile(
    r"(?P<sign>[-+]?) ?(?P<before>[^\d.,+-]*?) ?(?P<inner>-?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?[.,]?)(?P<power>[eE][-+]?\d{1,3})?"
    r" ?(?P<after>[^\d.,-][^,]*?)?(?P<trailing>-?)"
)
_GROUPED = r"(?:\d*|[1-9]\d{0,2}(?:[%s' ]\d{3})+|[1-9]\d?(?:%s\d\d)+%s\d{3})(?:%s\d*)?"
_DIGITS = {
    DecimalMark.POINT: re.compile(_GROUPED % (",", ",", ",", r"\.")),
    DecimalMark.COMMA: re.compile(_GROUPED % (".", r"\.", r"\.", ",")),
}
_ANGLE = re.compile(
    r"(?i)(?P<before>[nsew])? ?(?P<sign>-)?(?P<degrees>\d{1,3}(?:\.\d+)?)"
    r"(?:(?: ?[°º˚d:] ?| )(?P<minutes>\d\d?(?:\.\d+)?)"
    r"(?:(?: ?['′’m:] ?| )(?P<seconds>\d\d?(?:\.\d+)?))?)?[°º˚'′’\"″” ]*(?P<after>[nsew])?"
)


def tidy(text: str) -> str:
    """Text without stray spaces, control characters and invisible marks."""
    return unicodedata.normalize("NFC", _BLANKS.sub(" ", _INVISIBLE.sub("", text)).strip())


@lru_cache(maxsize=8192)
def name_form(name: str) -> str:
    """The form in which names compare: in one case, with plain quotes and dashes."""
    plain = name.casefold().translate(_TYPOGRAPHY)
    return re.sub(r" ?-+ ?", "-", re.sub(r'" ?', '"', plain).replace(' "', '"'))


def as_name(raw: object) -> str:
    """Whatever a spreadsheet cell holds, as text: 2026.0 is "2026"."""
    if isinstance(raw, bool):
        return str(raw).upper()
    if isinstance(raw, int | float):
        return f"{raw:.15g}"
    if isinstance(raw, dt.datetime) and raw.time() == dt.time():
        return raw.date().isoformat()
    if isinstance(raw, Unreadable):
        return raw.text
    return "" if raw is None else tidy(str(raw))


def parse_cell(
    column: Column, raw: object, mark: DecimalMark | None, factor: float = 1.0, counted: str = TONS
) -> Cell:
    """Read `raw` for `column`.

    `mark` settles text such as 1.200, which is Unreadable without it. `factor` is the header's
    unit, and applies to numbers that do not state their own. `counted` is the network's unit.
    """
    if raw is None or isinstance(raw, Unreadable):
        return raw
    if column.is_numeric and isinstance(raw, int | float) and not isinstance(raw, bool):
        return Unreadable("NaN", "is not a number.") if math.isnan(raw) else scaled(raw, factor)
    if column.unit == "h" and isinstance(raw, dt.time | dt.timedelta):
        return _hours(raw)
    text = as_name(raw)
    if not text:
        return None
    if column.kind is Kind.NAME:
        return text
    if column.kind is Kind.CHOICE:
        return _choice(column, text)
    if isinstance(raw, dt.date):
        return Unreadable(text, "is a date. Format the cell as a number and type it again.")
    return _number(column, text, mark, factor, counted)


def scaled(number: float, factor: float) -> float:
    """The product without binary noise, so that 70 × 0.01 is 0.7."""
    if factor == 1 or math.isinf(number):
        return float(number)
    return float(f"{number * factor:.15g}")


def marks_shown(cells: Iterable[tuple[Column, object]], counted: str = TONS) -> set[DecimalMark]:
    """The decimal marks that these cells prove, by making sense with that mark alone."""
    shown: set[DecimalMark] = set()
    for column, raw in cells:
        if isinstance(raw, str) and column.is_numeric and ("." in raw or "," in raw):
            readings = _readings(column, tidy(raw), counted)
            if len(readings) == 1:
                shown.update(readings)
    return shown


def cell_text(cell: Cell, mark: DecimalMark = DecimalMark.POINT) -> str:
    """Text that `parse_cell` reads back as the same cell."""
    if isinstance(cell, float):
        if cell == UNLIMITED:
            return "unlimited"
        text = repr(cell).removesuffix(".0")
        return text.replace(".", ",") if mark is DecimalMark.COMMA else text
    return cell.text if isinstance(cell, Unreadable) else cell or ""


def _hours(time: dt.time | dt.timedelta) -> float:
    if isinstance(time, dt.timedelta):
        return time.total_seconds() / 3600
    return time.hour + time.minute / 60 + time.second / 3600


def _choice(column: Column, text: str) -> Cell:
    for choice, spellings in column.choices.items():
        if folded(text) in map(folded, (choice, *spellings)):
            return choice
    remedy = did_you_mean(text, column.choices, f"Use {listed(column.choices, 'or', most=12)}.")
    return Unreadable(text, f"is not a known {column.label.lower()}. {remedy}")


def _number(
    column: Column, text: str, mark: DecimalMark | None, factor: float, counted: str
) -> Cell:
    if column.kind is Kind.LIMIT and (text == "∞" or folded(text) in _NO_LIMIT):
        return UNLIMITED
    if _SPREADSHEET_ERROR.fullmatch(text):
        return spreadsheet_error(text)
    if column.default == 0 and re.fullmatch(r"[€$£]? ?[-–—] ?[€$£]?", text):
        return 0.0  # The accounting format's zero.
    if column.unit == "h" and (clock := re.fullmatch(r"(\d+):([0-5]\d)(?::00)?", text)):
        return int(clock[1]) + int(clock[2]) / 60
    if column.unit == "°" and (angle := _angle(column, text)) is not None:
        return angle
    readings = _readings(column, text, counted)
    if not readings:
        unit = f" in {column.unit_in(counted)}" if column.unit not in ("", "money") else ""
        limit = ' or "unlimited"' if column.kind is Kind.LIMIT else ""
        remedy = f"Type a number{limit}. {without_a_figure(column)}".strip()
        return Unreadable(text, f"is not a number{unit}. {remedy}")
    if len(set(readings.values())) > 1 and mark is None:
        return Unreadable(text, AMBIGUOUS)
    number, own_factor = readings[mark if mark and mark in readings else next(iter(readings))]
    return scaled(number, factor if own_factor is None else own_factor)


def _angle(column: Column, text: str) -> Cell:
    """Degrees with minutes or a compass letter: 48°51'24"N, N 48 51.4 or 2.35 W."""
    parts = _ANGLE.fullmatch(text.replace("−", "-").replace(",", "."))
    side = ((parts["before"] or parts["after"] or "") if parts else "").casefold()
    if parts is None or not (side or parts["minutes"]):
        return None
    if side and (side in "ns") != (column.name == "latitude"):
        return Unreadable(text, f"is not a {column.name}. Swap it with the other coordinate.")
    minutes, seconds = float(parts["minutes"] or 0), float(parts["seconds"] or 0)
    if max(minutes, seconds) >= 60:
        return Unreadable(text, "has 60 or more minutes or seconds. Type it as decimal degrees.")
    sign = -1 if parts["sign"] or side in ("s", "w") else 1
    return sign * round(float(parts["degrees"]) + minutes / 60 + seconds / 3600, 9)


def spreadsheet_error(text: str) -> Unreadable:
    return Unreadable(text, "is an error in the spreadsheet. Mend the formula or type the value.")


@lru_cache(maxsize=8192)
def _readings(
    column: Column, text: str, counted: str
) -> dict[DecimalMark, tuple[float, float | None]]:
    """The number under each mark that fits the text, with the factor of the cell's own unit."""
    if fraction := re.fullmatch(r"(\d{1,9}) ?/ ?([1-9]\d{0,8})", text):
        value = int(fraction[1]) / int(fraction[2])
        return {} if column.unit else dict.fromkeys(DecimalMark, (value, None))
    text = text.translate(_FULL_WIDTH)
    text = text.replace("−", "-").replace("–", "-").replace("’", "'").removeprefix("'")
    text = re.sub(r"(?<=\d[.,])-+", "", text)  # 5.300,- €
    bracketed = text.startswith("(") and text.endswith(")")
    parts = _NUMBER_PARTS.fullmatch(text[1:-1] if bracketed else text)
    if parts is None:
        return {}
    written_unit = f"{parts['before']} {parts['after'] or ''}".strip()
    own_factor = _unit_factor(column, written_unit, counted) if written_unit else None
    if written_unit and own_factor is None:
        return {}
    sign = "-" if bracketed or "-" in parts["sign"] + parts["inner"] + parts["trailing"] else ""
    readings = {}
    for mark, pattern in _DIGITS.items():
        if pattern.fullmatch(parts["digits"]):
            kept = "." if mark is DecimalMark.POINT else ","
            digits = re.sub(rf"[^\d{kept}]", "", parts["digits"]).replace(",", ".")
            # A bare currency sign says nothing against a header's "in thousands".
            stated = None if own_factor == 1 and "money" in column.unit else own_factor
            readings[mark] = (float(sign + digits + (parts["power"] or "")), stated)
    if column.unit == "°":  # 12.078 cannot be twelve thousand degrees.
        return {mark: r for mark, r in readings.items() if abs(r[0]) <= 360} or readings
    return readings


def _unit_factor(column: Column, written: str, counted: str) -> float | None:
    if written == "%":
        return 0.01 if column.kind is Kind.SHARE else None
    if column.unit == "°":
        return None if written.strip("°º ") else 1.0
    return (
        conversion(written, column.unit, counted)
        if folded(written) or written in "€$£¥₹₺₩"
        else None
    )
