"""Columns that help to say who, what or when a row is about, beside the one that names it."""

import re

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import Column, Kind, Table
from clsc_desktop.storage.importing.finding.headers import match_heading
from clsc_desktop.storage.importing.finding.layout import Aside

_WHO = r"( ?(party|customer|site|location|name|id|code|no|nr|number))*"
_SHIP_TO = re.compile(
    r"((customer )?(ship|shipped|deliver|delivered) ?to|consignee|"
    r"delivery (customer|site|point|location|address)|"
    r"(goods )?recipient|destination|(waren)?empfänger|lieferadresse|livré à|"
    rf"client livré|destinataire|destinatario( de mercancías?)?){_WHO}"
)
_PAYER = re.compile(
    r"((customer )?(sold|bill|billed|invoice) ?to|payer|auftraggeber|rechnungsempfänger|"
    rf"facturé à|client facturé|solicitante){_WHO}"
)
_CARRIER = re.compile(
    r"(carrier|haul(i)?er|(freight )?forwarder|(transport|shipping|trucking) company|transporter|"
    r"((service|logistics) )?provider|vendor|lsp|3pl|scac|spediteur|spedition|frachtführer|"
    rf"transporteur|transportista|transportadora|vettore|trasportatore|vervoerder){_WHO}"
)
_SPANS = {
    span: re.compile(rf"((fiscal|calendar|cal|iso|order|delivery) ?)?({words})( (no|number|name))?")
    for span, words in {
        "year": "year|yr|fy|(geschäfts|kalender)?jahr|année|annee|año|ano|anno|jaar|rok",
        "quarter": "quarter|qtr|quartal|trimestre|kwartaal",
        "month": "month|mth|monat|mois|mes|mês|mese|maand",
        "week": "week|wk|cw|kw|(kalender)?woche|semaine|semana|settimana",
        "period": "period|periode|période|periodo",
    }.items()
}
_CODE = r"id|code|no|nr|num|number|key|#"
_OTHER_NAME = re.compile(rf"(?P<label>.*?) ?(?:{_CODE}|name|description)|(?:id|code) (?P<rest>.+)")


def _words(header: str) -> str:
    return re.sub(r"[\s_.:-]+", " ", header.casefold()).strip()


def span_named(header: str) -> str:
    """Such as "month" for "Fiscal month"."""
    return next((span for span, words in _SPANS.items() if words.fullmatch(_words(header))), "")


def column_named(table: Table, header: str) -> Column | None:
    """The column whose ID or name this is: `site` for "Site no", and for "ID" in Sites."""
    parts = _OTHER_NAME.fullmatch(_words(header))
    label = "sku" if _words(header) == "sku" else parts and (parts["rest"] or parts["label"])
    if not label:
        return table.column(table.key[0]) if parts and len(table.key) == 1 else None
    names = (c for c in table.columns if c.kind is Kind.NAME and c.name in table.key)
    heading = match_heading(label, tuple(names))
    return heading.column if heading and heading.column.name != "period" else None


def kind_of(table: Table, header: str, headers: list[str]) -> Aside | None:
    words = _words(header)
    if table is schema.DEMAND and _SHIP_TO.fullmatch(words):
        return Aside.SHIP_TO
    if table is schema.DEMAND and _PAYER.fullmatch(words):
        return Aside.PAYER
    if table is schema.LANES and _CARRIER.fullmatch(words):
        return Aside.CARRIER
    is_day = table is schema.DEMAND and words in ("date", "day", "datum", "tag", "fecha", "jour")
    if "period" in table.key and ((span := span_named(header)) or is_day):
        spans = [*filter(None, map(span_named, headers))]
        # Beside a month, a week may be one of the month or of the year.
        is_clear = len(set(spans)) == len(spans) > 1 and not {"week", "month"} <= set(spans)
        if is_clear and "year" in spans and is_day:
            return Aside.ORDER
        if is_clear and "year" in spans:
            return Aside.YEAR if span == "year" else Aside.PART_OF_YEAR
    return Aside.OTHER_NAME if column_named(table, header) else None


def are_rivals(table: Table, pair: tuple[str, str], headers: list[str]) -> bool:
    """Whether two headers that fit one column leave a doubt which of them holds."""
    kinds = {kind_of(table, header, headers) for header in pair}
    is_plain_name = all(_words(header).endswith("name") or not column_named(table, header)
                        for header in pair)  # fmt: skip
    if is_plain_name:
        kinds.discard(Aside.OTHER_NAME)
    return _words(pair[0]) == _words(pair[1]) or not kinds - {None}
