"""How finely the lines are summed. The planner chooses, and each choice has a default."""

import datetime as dt
import re
from collections.abc import Collection
from typing import NamedTuple

from clsc_desktop.domain.text.calendar import days_of, looks_like_period, time_orders
from clsc_desktop.domain.text.wording import counted, listed
from clsc_desktop.storage.importing.questions import Option, Question
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.values.names import Spellings
from clsc_desktop.storage.importing.values.periods import GROUPINGS

ONE, FAMILIES, ARTICLES = "one", "families", "articles"
NET, GROSS, NONE = "net", "gross", "none"
_DAYS_IN_A_MONTH = 30.44
_EXCEL_ORIGIN = dt.date(1899, 12, 30)
_SPANS = {"months": "month", "quarters": "quarter", "weeks": "week"}


class Periods(NamedTuple):
    of: dict[str, str]  # By the date as it is written. Empty for one period.
    names: list[str]
    months: int = 0  # How long the one period is, if that is known.


def products(articles: set[str], families: set[str], named: Collection[str], report: Report) -> str:
    """One product, unless other tables go by the articles or their families."""
    options = [Option(ONE, "One product")]
    known = Spellings(named)
    for value, label, names in ((FAMILIES, "family", families), (ARTICLES, "article", articles)):
        if names:
            is_used = len(named) > 1 and all(map(known.find, names))
            option = Option(value, f"One for each {label} ({len(names):,})")
            options.insert(0 if is_used else len(options), option)
    return _chosen("products", options, report)


def periods(written: set[str], shipped_on: set[str], named: list[str], report: Report) -> Periods:
    """`shipped_on` lacks the dates of credits, which often come later."""
    days = _days(written)
    if not days:
        are_named = len(written) > 1 and all(map(looks_like_period, written))
        options = [Option(ONE, "One period for all lines")]
        options += [Option("named", f"As in the list ({len(written)})")] * are_named
        if _chosen("periods", options[:: -1 if len(named) > 1 else 1], report) == ONE:
            report.assume("Rents and capacities are taken to be for the time that the lines cover.")
            return Periods({}, [])
        return Periods({text: text for text in written}, time_orders(sorted(written))[0])
    first, last = (
        end(days[text] for text in shipped_on & days.keys() or days) for end in (min, max)
    )
    months, length = (
        12 * (last.year - first.year) + last.month - first.month + 1,
        (last - first).days,
    )
    if {day.day for day in days.values()} != {1} and length / _DAYS_IN_A_MONTH < months - 0.9:
        months = max(months - 1, 1)  # From the middle of one January to that of the next.
    every_day = [first + dt.timedelta(count) for count in range(length + 1)]
    names = {
        value: list(dict.fromkeys(str(GROUPINGS[span][1](day)) for day in every_day))
        for value, span in _SPANS.items()
    }
    options = [Option(ONE, f"One period of {counted(months, 'month')}, {first} to {last}")]
    options += [Option("year", "One period, counted as a whole year")] * (months != 12)
    for value, own in names.items():
        if len(own) > 1:
            is_used = len(named) > 1 and all(map(Spellings(named, as_dates=True).find, own))
            options.insert(0 if is_used else len(options), Option(value, f"{len(own)} {value}"))
    answer = _chosen("periods", options, report)
    if answer not in names:
        return Periods({}, [], months if answer == ONE else 12)
    name_of = GROUPINGS[_SPANS[answer]][1]
    of = {text: str(name_of(min(max(day, first), last))) for text, day in days.items()}
    return Periods(of, names[answer])


def prices(has_prices: bool, cost_header: str, report: Report) -> str:
    """Net prices show who does not pay for the goods as well as for being served."""
    if not has_prices:
        return NONE
    options = [
        Option(GROSS, "The selling price, with no cost of the goods taken off"),
        Option(NONE, "None: plan by cost alone"),
    ]
    if cost_header:
        options.insert(1, Option(NET, f'The selling price less "{cost_header}"'))
    if (answer := _chosen("prices", options, report)) == NET:
        report.assume(
            "Prices are net, so Revenue means sales less the cost of the goods. A margin in "
            "percent is a share of that, and not of the sales."
        )
    return answer


def vehicles(written: set[str], named: Collection[str], report: Report) -> dict[str, str]:
    """The vehicle for each mode or carrier. One with no rate would carry everything for nothing."""
    known = Spellings(named)
    found = {text: name for text in written if (name := known.find(text))}
    if named and (others := sorted(written - found.keys())):
        report.assume(f"No rate is given for {listed(others)}, so History names no vehicle there.")
    if named or len(written) < 2:
        return found
    options = [
        Option(ONE, "One vehicle"),
        Option("each", f"One each for {listed(sorted(written), most=3)}"),
    ]
    return {} if _chosen("vehicles", options, report) == ONE else {text: text for text in written}


def _chosen(what: str, options: list[Option], report: Report) -> str:
    return report.choose(Question(what, what.capitalize(), tuple(options), "", "Demand"))


def _days(written: set[str]) -> dict[str, dt.date]:
    """Those that are dates, if most are: also with a time, as 20250131, or as Excel's count."""

    def bare(text: str) -> str:
        if re.fullmatch(r"[3-5]\d{4}(\.\d+)?", text):
            return str(_EXCEL_ORIGIN + dt.timedelta(int(text[:5])))
        text = re.sub(r"^((?:19|20)\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", text)
        return re.sub(r"[ T]\d\d?:\d\d.*", "", text)

    texts = {text: bare(text) for text in written}
    days = days_of([text for text in set(texts.values()) if days_of([text])])
    found = {text: days[own] for text, own in texts.items() if own in days}
    return found if len(found) * 2 > len(written) else {}
