"""What a sheet's name and a column's header mean."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from clsc_desktop.domain.tables.columns import TONS, Column, Kind, Table
from clsc_desktop.domain.text.units import (
    conversion,
    currency_in,
    is_count,
    is_mass,
    is_unit,
    measure_in,
    without_span,
)
from clsc_desktop.domain.text.wording import folded

_SAME_WORDS = {
    "maximum": "max", "minimum": "min", "centre": "center", "tonne": "ton", "t": "ton", "per": "",
    "the": "",
}  # fmt: skip
_STATED_UNIT = re.compile(r"(?:[(\[]|\bin )([^()\[\]]+)")  # In a title: "(km)" or "in km".
_BARE_UNIT = re.compile(r"(?i)\b(miles|kg|lbs|cwt)\W*$")
TRUCK = r"(?:full[ -])?(?:truck[ -]?loads?|trucks?|loads?|ftl|lorry|lkw|camion|camión|vehicle)"
PER = r"(?:/|\b(?:per|pro|je|par|por)\b) ?"
_LOT = rf"(?i){TRUCK}|trips?|shipments?|consignments?"
_NAME_SUFFIXES = ("name", "id", "code")
_ROW_LABELS = ("rowlabels", "zeilenbeschriftungen", "étiquettesdelignes", "etiquetasdefila")


class Heading(NamedTuple):
    column: Column
    unit: str  # As written; empty if the header gives none.
    doubt: int  # 0 for the column's own name; higher for looser matches.

    @property
    def factor(self) -> float | None:
        return self.factor_in(TONS)

    def factor_in(self, counted: str) -> float | None:
        """To the column's unit; None for a unit that does not convert to it."""
        if not self.unit or not self.column.is_scalable:
            return 1.0
        return conversion(self.unit, self.column.unit, counted)

    @property
    def is_percent(self) -> bool:
        return self.column.kind is Kind.SHARE and bool(re.search("%|percent|pct", self.unit, re.I))


@lru_cache(maxsize=4096)
def stem(text: str) -> str:
    """A header with case, punctuation, plurals and spelling variants taken out."""
    words = (folded(word) for word in re.split(r"[\s_/·-]+", text))
    singular = (re.sub("ies$", "y", w) if w.endswith("ies") else re.sub(r"(?<=\w\w[^s])s$", "", w)
                for w in words)  # fmt: skip
    return "".join(_SAME_WORDS.get(word, word) for word in singular)


def is_new(part: Column | Table) -> bool:
    """Whether it came with format 3, so that older files may use its words for something else."""
    return part.since > 2


@lru_cache(maxsize=8192)
def match_heading(text: str, columns: tuple[Column, ...]) -> Heading | None:
    """A header that fits an older column keeps that meaning, unless it is a new one's very name."""
    matches = [
        Heading(column, unit, doubt)
        for label, unit in _all_splits(text)
        for column in columns
        if (doubt := _doubt(stem(label), column)) is not None
        if column.is_numeric or label == text or not is_count(unit)
        if column.name not in ("unit_cost", "cost_per_ton") or not is_sum_over_time(text)
    ]
    words = re.findall(r"\w+", text.casefold())
    is_older_name = any(m.doubt == 0 and not is_new(m.column) for m in matches)  # cost_per_ton km

    def rank(match: Heading) -> tuple[int, bool, int]:
        is_exact = match.column.name in words and match.doubt == 0 and not is_older_name
        age = 1 if not is_new(match.column) else 0 if is_exact else 2
        # "CO2 (kg/tkm)" fits two columns by its name and one by its unit.
        return age, match.factor is None, match.doubt

    return min(matches, key=rank, default=None)


def is_sum_over_time(text: str) -> bool:
    """A year's cost is a sum of money, and no cost per ton."""
    words = text.replace("_", " ")
    is_rate = charged_per(words) or re.search(r"(?i)\b(unit|rates?|tariffs?|prices?)\b", words)
    return bool(without_span(words)[1]) and not is_rate


def match_new_heading(text: str, table: Table) -> Heading | None:
    return match_heading(text, tuple(filter(is_new, table.columns)))


@lru_cache(maxsize=4096)
def _all_splits(text: str) -> tuple[tuple[str, str], ...]:
    """Each text is tried against every table, and long ones split in many ways."""
    return tuple(_splits(text))


def _splits(text: str) -> Iterator[tuple[str, str]]:
    """The ways to read a header as a label and a unit."""
    text = re.sub(r"(?i)^(sum of|summe von|somme de|suma de) ", "", text)  # A pivot table's.
    if spanned := re.fullmatch(r"(?i)(daily|weekly|monthly|quarterly|yearly|annual)[ _](.+)", text):
        yield from ((label, f"{unit} {spanned[1]}".strip()) for label, unit in _splits(spanned[2]))
    text = re.sub(r"(?i)\((low|high)\)", r" \1", text)  # No unit, but part of the name.
    if bracketed := re.fullmatch(r"(.+?)\s*[(\[](.*)[)\]]\W*", text):
        yield bracketed[1], bracketed[2]
        if not is_unit(bracketed[2]) or len(stem(bracketed[2])) < 2:
            return
    is_own_unit = stem(text) in ("mile", "km")
    yield text, "%" if "%" in text else text if is_own_unit else ""
    for gap in re.finditer(r"[\s_,/]+", text):
        unit = text[gap.end() :]
        if "/" in gap[0] and is_unit(f"/{unit}") and not is_unit(text[: gap.start()]):
            unit = f"/{unit}" if not currency_in(unit) else unit
        if re.search(r"(?i)\b(short|long|metric|us)$", text[: gap.start()]):
            continue  # A short ton is one unit.
        if unit and (is_unit(unit) or folded(unit.removeprefix("in ")) in ("", "percent", "pct")):
            yield text[: gap.start()], unit


def _doubt(label: str, column: Column) -> int | None:
    spellings = [stem(name) for name in (column.name, *column.aliases)]
    if label in spellings:
        return min(spellings.index(label), 1) * 2
    if column.kind is Kind.NAME:
        for rank, suffix in enumerate(_NAME_SUFFIXES):
            if label.removesuffix(suffix) in spellings:
                return 1 + 2 * rank if label.removesuffix(suffix) == spellings[0] else 6 + rank
    return None


def is_row_labels(header: str) -> bool:
    """Excel's own header over the labels of a pivot table."""
    return folded(header) in _ROW_LABELS


def is_unit_column(header: str) -> bool:
    is_named = re.fullmatch(
        r"(?i)(demand|quantity|qty|capacity|weight|base|rate|price)[ _](unit|uom)", header
    )
    return bool(is_named) or stem(header) in ("unit", "uom", "unitofmeasure", "einheit")


def is_measure(text: str) -> bool:
    """Whether goods can be counted or charged in it, as in "100 kg", "pallet" or "truckload"."""
    word = measure_in(text, TONS)
    is_known = is_unit(f"/{text}") and word != "to" and (is_count(word) or is_mass(word))
    return bool(is_known or re.fullmatch(_LOT, text))


def charged_per(text: str) -> str:
    """The "100 kg" of "Freight per 100 kg by road"."""
    for after in re.split(PER, text.replace("_", " "), flags=re.I)[1:]:
        words = re.split(r"[()\[\];:]|, ", after)[0].split()[:3]
        starts = (" ".join(words[:count]) for count in range(len(words), 0, -1))
        if measure := next((s for s in starts if is_measure(s) and not currency_in(s)), ""):
            return re.sub(r"(?i) (in|of)$", "", measure)
    return ""


def unit_in_titles(titles: Sequence[str], column: Column, found: str = "") -> str:
    """As "(km)", "in thousands" or "per pallet" give it. A part of it may be `found` already."""
    stated = (unit for title in titles for unit in _STATED_UNIT.findall(title))
    unit = found or next(filter(_may_be_a_unit, stated), "")
    if column.unit == "money/t" and not measure_in(unit, column.unit) + measure_in(unit, TONS):
        for title in titles:
            # "Per unit" is said of whatever the network counts.
            if (measure := charged_per(title)) and stem(measure) != "unit":
                return f"{unit or currency_in(title)} per {measure}".strip()
    if unit or "money" in column.unit:
        return unit
    bare = (match[1] for title in titles if (match := _BARE_UNIT.search(title)))
    return next((word for word in bare if conversion(word, column.unit)), "")


def _may_be_a_unit(text: str) -> bool:
    """One such as "trucks/day" does not convert, but must be asked about."""
    parts = [part.strip() for part in text.split("/")]
    return is_unit(text) or (len(parts) > 1 and any(is_measure(p) or currency_in(p) for p in parts))


def name_doubt(sheet: str, table: Table) -> int | None:
    """0 for the table's own name, 1 for a synonym, 2 for a name that holds either as a word."""
    names = [stem(name) for name in (table.name, *table.aliases)]
    if stem(sheet) in names:
        return min(names.index(stem(sheet)), 1)
    words = re.findall(r"[^\W\d_]+", sheet)
    return 2 if {stem(" ".join(words)), *map(stem, words)} & set(names) else None


def figure_named_in(texts: Iterable[str], columns: tuple[Column, ...]) -> Heading | None:
    """The figure that a matrix holds, from the first of its labels that says."""
    for text in texts:
        unit = match[1] if (match := re.search(r"[(\[](.*?)[)\]]", text)) else ""
        if heading := match_heading(text, columns):
            return heading
        words = re.findall(r"\w+", text.replace(unit, "") if unit else text)
        for phrase in (*map(" ".join, pairwise(words)), *words):
            if heading := match_heading(f"{phrase} ({unit})" if unit else phrase, columns):
                return heading
        fitting = [c for c in columns if unit and c.unit and conversion(unit, c.unit)]
        if len(fitting) == 1:
            return Heading(fitting[0], unit, 0)
    return None
