"""Sites that a plan closes and then opens again, which few leases allow."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from clsc_desktop.analysis.reporting.decision import spans_in_words
from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.network.keys import SitePeriod
from clsc_desktop.domain.problems import Entry, Fix, Problem
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.text.wording import counted, listed

_SAME_SITES = Fix(
    "Open each site always or never",
    (Entry(schema.SETTINGS.name, ("same_sites",), "value", "yes"),),
)
_MOST_SITES, _MOST_SPANS = 2, 4
_Pauses = Sequence[Sequence[str]]  # Each is a run of closed periods, with open ones on both sides.


def reopenings(result: Result) -> Iterator[Problem]:
    network, is_open = result.network, set(result.decided.open)
    chosen, forced = dict[str, _Pauses](), dict[str, _Pauses]()
    for site in dict.fromkeys(key.site for key in network.facilities):
        states = {period: (site, period) in is_open for period in network.periods}
        if not (pauses := _pauses(states, network.sites[site].existing)):
            continue
        free = {t for t in states if network.facilities[SitePeriod(site, t)].status is None}
        # The setting only makes the periods without a status alike.
        would_change = len({states[period] for period in free}) > 1
        is_chosen = would_change and any(free.issuperset(pause) for pause in pauses)
        (chosen if is_chosen else forced)[site] = pauses
    if chosen:
        remedy = "To have each site open in all periods or in none, set same_sites in Settings."
        yield Problem("reopening", f"{_in_words(chosen)}.", remedy, is_error=False, fix=_SAME_SITES)
    if forced:
        message = f"{_in_words(forced)}. That follows from Status in Facilities."
        yield Problem("reopening", message, is_error=False)


def _pauses(states: Mapping[str, bool], is_existing: bool) -> _Pauses:
    runs = [(is_open, list(run)) for is_open, run in groupby(states, states.__getitem__)]
    return [
        periods
        for number, (is_open, periods) in enumerate(runs[:-1])
        if not is_open and (number > 0 or is_existing)
    ]


def _in_words(pauses: Mapping[str, _Pauses]) -> str:
    when = {site: spans_in_words(spans, _MOST_SPANS) for site, spans in pauses.items()}
    if len(when) == 1:
        ((site, periods),) = when.items()
        return f"{site} is closed in {periods}, and then opens again"
    names = [f"{site} (closed in {periods})" for site, periods in when.items()]
    if len(names) > _MOST_SITES:
        names[_MOST_SITES:] = [counted(len(names) - _MOST_SITES, "more site")]
    return f"{listed(names)} close and then open again"
