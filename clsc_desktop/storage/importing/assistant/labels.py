"""What the words in a title or a header say that a table holds."""

import re
from collections.abc import Iterable
from itertools import pairwise

from clsc_desktop.domain.network.roles import (
    CENTER,
    COLLECTOR,
    CUSTOMER,
    DEPOT,
    PLANT,
    PROCESSOR,
    ROLES,
    SUPPLIER,
)
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.text.parsing import parse_cell
from clsc_desktop.domain.text.units import conversion, currency_in
from clsc_desktop.storage.importing.finding.headers import charged_per, is_sum_over_time, stem
from clsc_desktop.storage.importing.finding.leftovers import unit_in

RATE = "cost_per_ton_km"
_MONEY = (
    r"costs?|\w*kosten|coûts?|costes?|prices?|preis|prix|precio"
    r"|fees?|revenue|value|turnover|payout|penalt\w+|margin"
)
_LENGTH = r"t ?km|km|kilomet\w+|mi|miles?"
_RETURNS = r"returns?|returned|take.?back|end.of.life|eol|collect(ed|ion)|used|waste|arisings?"
# What a label's words say that the figures are, the most telling first.
_FIGURE_WORDS = {
    "fixed_cost": r"fix(ed|e|es|kosten)?|fijos?|rent|miete|loyer|overhead|opening|set-?up|lease",
    "distance": r"distances?|distancia|entfernung(en)?|km|miles|mileage",
    "hours": r"hours|(lead|transit|travel) times?",
    "freight": r"freight|fracht\w*|fret|flete|transport\w*|shipping|haulage|delivery"
    r"|lanes?|routes?|rates?",
    "min_throughput": r"min(imum)? (weight|volume|throughput|tons|tonnes|units)",
    "capacity": r"capaci\w+|kapazität|cap|supply|available|availability|throughput|inventory"
    r"|max(imum)? (weight|volume|tons|tonnes|units|pallets|output|production|t|kg)",
    "demand": r"demand|forecast|orders?|sales|sold|require\w+|needs?|volume|quant(ity)?|qty|weight"
    r"|bedarf|nachfrage|absatz|menge|gewicht|demande|quantité|demanda|cantidad",
    "price": r"prices?|preis|prix|precio|purchas\w+|quotes?",
    "share": r"bom|bill of materials|recipe",
    "unit_cost": r"variable|var|costs?|kosten|coûts?|costes?|handling|production|dut(y"
    r"|ies)|tariffs?",
}
_MARGIN = re.compile(
    r"(?i)(total |max(imum)? )?(supply|demand|capacity|requirements?|required|available|"
    r"availability|inventory|fixed costs?)( ?\(.*\))?:?|(grand )?(total|sum)\b.*"
)
_VARIABLE = (
    r"variable|var|unit|handling|production|processing|manufacturing|picking|treatment|disposal"
    r"|gate|tipping|dut(y|ies)"
)
ITEM_WORDS = "sku|articles?|items?|products?|materials?|parts?|components?"
NODE_WORDS = "node|site|location|facility|origin|destination|from|to"
_QUANTITIES = ("min_throughput", "capacity", "demand")
_MORE_SPELLINGS = {
    CUSTOMER: ("store", "shop", "dealer", "ship to", "consignee", "kunde", "kunden", "cliente"),
    PLANT: ("werk", "werke", "usine", "fábrica", "planta"),
    DEPOT: ("lager", "entrepôt", "almacén"),
    SUPPLIER: ("lieferant", "lieferanten", "fournisseur", "proveedor"),
    COLLECTOR: ("drop off", "collecting"),
}
_WORD_START = (
    6  # Letters that "refurbisher" and "refurbishment" share, and "store" and "story" not.
)


def spaced(label: str) -> str:
    """A label written as a program's name, such as fixedCosts or Plant_Code, in words."""
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|_", " ", label)


def says(pattern: str, *labels: str) -> bool:
    return any(re.search(rf"(?i)\b({pattern})\b", spaced(label)) for label in labels)


def is_margin(label: str) -> bool:
    """The Supply column and Demand row of a transport tableau, or a total."""
    return bool(_MARGIN.fullmatch(label))


def is_money(label: str) -> bool:
    return says(_MONEY, label) or bool(currency_in(label))


def is_rate_of_return(label: str) -> bool:
    return says(_RETURNS, label) and (says("rate|share|ratio|pct|percent", label) or "%" in label)


def is_unit_cost(label: str) -> bool:
    """Whether it says that a cost goes by the quantity."""
    return says(_VARIABLE, label) or bool(charged_per(spaced(label)))


def may_be_a_tally(label: str) -> bool:
    """Under "Orders" or "Sales", a figure may be how many there were, or what they were worth."""
    is_amount = says(r"demand|volume|quant\w*|qty|weight|forecast", label) or unit_in(label)
    return says("orders?|sales", label) and not is_amount


def figure_in(labels: Iterable[str]) -> str:
    return next(filter(None, map(_figure_in, labels)), "")


def _figure_in(label: str) -> str:
    words, is_paid = spaced(label), is_money(label)
    if says(r"penalt\w+", label):  # A cost, but none of these.
        return ""
    if is_rate_of_return(label) or (says(_RETURNS, label) and says("returns?|returned", label)):
        return "" if is_paid else "prior_returns"
    if re.search(rf"(?i)(\b(per|pro|je|par|por)\b|/).*\b({_LENGTH})\b", words) and (
        is_paid or says("rate|freight|transport|ct|cents?", label)
    ):
        return RATE
    for text in (re.sub(r"[(\[].*", "", words), words):
        for figure, pattern in _FIGURE_WORDS.items():
            if says(pattern, text) and not (is_paid and figure in _QUANTITIES):
                return _as_a_sum(figure, words) if is_paid and is_sum_over_time(words) else figure
    if says(_RETURNS, label) and not is_paid:
        return "prior_returns"
    unit = unit_in(label)
    is_bare_price = unit == label and currency_in(unit) and conversion(unit, "money") is None
    return "unit_cost" if is_bare_price else ""


def _as_a_sum(figure: str, label: str) -> str:
    """A site's cost for a year is fixed. A year's freight or production has no column."""
    if figure not in ("unit_cost", "freight"):
        return figure
    return "fixed_cost" if figure == "unit_cost" and not is_unit_cost(label) else ""


def role_in(labels: Iterable[str]) -> str:
    for label in labels:
        words = re.findall(r"[^\W_]+", spaced(label))
        pairs = {stem(" ".join(pair)) for pair in pairwise(words)}
        for phrases in (pairs, set(map(stem, words))):
            for role in ROLES.values():
                spellings = (role.name, *role.spellings, *_MORE_SPELLINGS.get(role.name, ()))
                if role.name == PROCESSOR:  # A list of refineries is as often one of plants.
                    spellings = (PROCESSOR,)
                if phrases & (set(map(stem, spellings)) - {"source", "production"}):
                    return role.name
    return ""


def role_of_kind(kind: str) -> str:
    """The role for a company's own word for a kind of site, such as "Refurbishment"."""
    role = parse_cell(schema.SITES.column("role"), kind, None)
    if isinstance(role, str):
        return role
    if any(is_akin(kind, word) for word in ROLES[PROCESSOR].spellings if " " not in word):
        return PROCESSOR
    return CENTER if is_akin(kind, "recycling") else role_in([kind])


def is_akin(one: str, other: str) -> bool:
    """Whether they have a word in common, its ending aside: "Shredder", "To shredding"."""

    def starts(text: str) -> set[str]:
        words = re.findall(r"[^\W\d_]{4,}", text.casefold())
        return {re.sub(r"(ing|ers?|ed|e|s)$", "", word)[:_WORD_START] for word in words}

    return bool(starts(one) & starts(other))
