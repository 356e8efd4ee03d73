"""Numbers as the user's locale writes them, and users' text made safe for Qt's labels."""

import html
import math
from collections.abc import Callable, Iterable, Sequence

from PySide6.QtCore import QLocale

from clsc_desktop.analysis.reporting.headlines import Headline
from clsc_desktop.analysis.reporting.money import AFTER_REVENUE, reading, size_of_best
from clsc_desktop.analysis.results import Baseline, Result, own_bests
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.tables import Cell
from clsc_desktop.domain.text.parsing import DecimalMark, cell_text, parse_cell


def decimal_mark() -> DecimalMark:
    return DecimalMark.COMMA if QLocale().decimalPoint() == "," else DecimalMark.POINT


def number(value: float, decimals: int = 0) -> str:
    locale = QLocale()
    text = f"{value:z,.{decimals}f}"
    return text.translate({44: locale.groupSeparator(), 46: locale.decimalPoint()})


def signed(value: float, decimals: int = 0) -> str:
    return ("+" if round(value, decimals) > 0 else "") + number(value, decimals)


def exact(value: float) -> str:
    """As many decimals as it has, up to six digits' worth."""
    if math.isinf(value):
        return "unlimited"
    most = max(2, 5 - math.floor(math.log10(abs(value)))) if value else 0
    decimals = next((n for n in range(most) if round(value, n) == round(value, most)), most)
    return number(value, decimals)


def shown(cell: Cell) -> str:
    return exact(cell) if isinstance(cell, float) else cell_text(cell)


def typed_number(text: str) -> float | None:
    """Read as a table's cell would be. None if it is no number."""
    cell = parse_cell(schema.JUDGMENTS.column("mid"), text, decimal_mark())
    return cell if isinstance(cell, float) else None


def short(value: float) -> str:
    """Three or four digits, such as 9.74 M."""
    for size, suffix in ((1e9, " bn"), (1e6, " M")):
        if abs(value) >= size:
            return number(value / size, 2 if abs(value) < 100 * size else 0) + suffix
    if 1e-6 < abs(value) < 10:  # Such as money that is typed in millions.
        return exact(float(f"{value:.3g}"))
    return number(value, 0 if abs(value) >= 100 or round(value, 1) == round(value) else 1)


def alike(values: Iterable[float]) -> Callable[[float], str]:
    """One format for all the figures of a view. Small ones, such as millions, get decimals."""
    sizes = [abs(value) for value in values if 1e-6 < abs(value) < math.inf]
    largest, decimals = max(sizes, default=0.0), 0
    if 0 < largest < 100 and any(round(size) != round(size, 6) for size in sizes):
        decimals = 2 - math.floor(math.log10(largest))
    return lambda value: number(value, decimals)


def money(value: float, currency: str) -> str:
    return f"{alike([value])(value)} {currency}".strip()


def headline_texts(lines: Sequence[Headline], currency: str) -> dict[str, str]:
    """By label, with all the money in one format."""
    as_money = alike(line.value for line in lines if line.unit == "money")
    texts = {}
    for label, value, unit in lines:
        if unit == "money":
            texts[label] = f"{as_money(value)} {currency}".strip()
        else:
            texts[label] = f"{number(value, 1) if unit == '%' else alike([value])(value)} {unit}"
    return texts


def money_beside_best(result: Result, baseline: Baseline | None, actor: str) -> str:
    """Such as "cost 9.74 M EUR, 12 % above its own best"."""
    value, (word, sign) = result.audited.accounts[actor].money, reading(result, actor)
    as_money = alike(account.money for account in result.audited.accounts.values())
    word = word.replace(AFTER_REVENUE, "net cost")  # The chart has little room.
    text = f"{word} {as_money(sign * value)} {result.network.settings.currency}".strip()
    best = own_bests(result, baseline).get(actor)
    if best is None or not (size := size_of_best(result, actor, best)):
        return text
    percent = 100 * sign * (value - best) / size
    if abs(percent) < 0.1:
        return f"{text}, at its own best"
    side = "above" if percent > 0 else "below"
    share = f"{number(abs(percent), int(abs(percent) < 10))} %"
    if sign < 0:  # A bare percentage would pass for one of the profit.
        return f"{text}, {side} its own best by {share} of its costs"
    return f"{text}, {share} {side} its own best"


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is HTML, so it always is, with the text escaped."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def literal(text: str) -> str:
    """For buttons, tabs and menus, where & would mark a shortcut."""
    return text.replace("&", "&&")
