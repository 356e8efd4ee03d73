"""A stress test in sentences."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from clsc_desktop.analysis.reporting.money import reading
from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.network.keys import SitePeriod
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.text.wording import amount, counted, listed
from clsc_desktop.domain.tradeoff import NET_COST
from clsc_desktop.domain.variation.confidence import in_words
from clsc_desktop.domain.variation.uncertainty import has_ranges

if TYPE_CHECKING:  # The record reports itself through this module.
    from clsc_desktop.analysis.risk.risk import Candidate, Failure, Risk

NO_RANGES = (
    "No figure has a range, so every future is the plan itself. Give demand_low and demand_high "
    f"in {schema.DEMAND.name}, or add a row to {schema.UNCERTAINTY.name}."
)
STOPPED = "The test was stopped before its end."
_LONGEST_CHANGE = 80  # Letters. A longer list of sites is for the table.
_SAME_COST = 0.0005
_MOST_PERIODS = 3


def verdict(risk: Risk, sites: str = "These sites") -> str:
    if not risk.tried:
        has_failed = risk.candidates and risk.candidates[0].result.plan is None
        return risk.obstacle() if has_failed else "No future has been tried."
    if not has_ranges(risk.tables):
        return NO_RANGES
    own = risk.tried[0]
    if own.failures:
        failure, lost = own.failures[0], own.tested - own.served
        how_often = "mostly " if 2 * failure.futures > lost else "most often "
        if failure.futures == lost:
            how_often = ""
        return (
            f"{sites} cannot serve {lost:,} of {own.tested:,} futures, "
            f"{how_often}{cause(risk.network, failure)}. {_way_out(risk)}"
        ).strip()
    if own.short:
        return (
            f"Demand falls short in {own.short:,} of {own.tested:,} futures, by up to "
            f"{100 * own.most_short:.1f} %, at its shortage_cost. {_way_out(risk)}"
        ).strip()
    return f"{sites} serve all {own.tested:,} futures. {_range_of(risk, own)}"


def _range_of(risk: Risk, candidate: Candidate) -> str:
    """Over all the futures that it serves, which is the range to budget from."""
    cost, money = risk.shown(candidate.cost, is_total=True), risk.network.money
    if cost.p5 is None or cost.p95 is None:
        return ""
    low, high = money(cost.p5), money(cost.p95)
    return f"In nine of ten, the {cost.name.lower()} is between {low} and {high}."


def cause(network: Network, failure: Failure) -> str:
    often = [period for period, count in failure.periods.items() if 4 * count > failure.futures]
    is_telling = 0 < len(often) <= _MOST_PERIODS and len(often) < len(network.periods)
    when = f" in {listed(often)}" if is_telling else ""
    return failure.cause + when


def _way_out(risk: Risk) -> str:
    own, safest = risk.tried[0], risk.safest
    if safest is None or safest is own:
        return "No other candidate does better." if risk.is_finished else ""
    halfway = [
        one
        for one in risk.tried
        if one.tested == own.tested and one.served > own.served
        if (extra := risk.extra_of(one)) is not None and extra < (risk.extra_of(safest) or 0.0) / 2
    ]
    cheaper = min(halfway, key=lambda one: one.unserved, default=safest)
    return _offer(risk, safest) + ("" if cheaper is safest else f" {_offer(risk, cheaper)}")


def _offer(risk: Risk, candidate: Candidate) -> str:
    lost, extra = candidate.tested - candidate.served, risk.extra_of(candidate)
    effect = f"leaves {lost:,} unserved" if lost else "serves them all"
    if candidate.short and not lost:
        lead = "serves them all, but" if risk.tried[0].failures else "still"
        effect = f"{lead} falls short in {candidate.short:,}"
    if extra is None:
        mean = risk.mean_of(candidate) or candidate.cost.mean or 0.0
        price = f"at a mean of {risk.network.money(mean)}"
    elif abs(extra) < _SAME_COST:
        price = "at about the same cost"
    else:
        price = f"for {100 * abs(extra):.1f} % {'more' if extra > 0 else 'less'}"
    gain = risk.partners_gain_of(candidate) or 0.0
    is_noticeable = abs(gain) >= _SAME_COST * abs(candidate.cost.mean or 0.0) > 0
    if is_noticeable and candidate.cost.name != NET_COST:
        sum_ = f"{risk.network.money(abs(gain))} {'more' if gain > 0 else 'less'}"
        price += f" to the chains, while the partners earn {sum_}"
    change = difference(risk, candidate)
    if not 0 < len(change) <= _LONGEST_CHANGE:
        change = f'The candidate "{candidate.name}"'
    return f"{change} {effect}, {price}."


def difference(risk: Risk, candidate: Candidate) -> str:
    """From the plan under test, such as "Opening Nuremberg too". Empty if there is none."""
    old, new, network = risk.candidates[0].result, candidate.result, risk.network

    def only_in(these: tuple[SitePeriod, ...], those: tuple[SitePeriod, ...]) -> str:
        periods: dict[str, list[str]] = {}
        for site, period in (key for key in these if key not in those):
            periods.setdefault(site, []).append(period)
        horizon = len(network.periods)
        return listed(
            (s if len(t) == horizon else f"{s} ({listed(t, most=2)})" for s, t in periods.items()),
        )

    opened = only_in(candidate.open, old.decided.open)
    closed = only_in(old.decided.open, candidate.open)
    closing = {key.site for key in set(old.decided.open) - set(candidate.open)}
    if opened and any(key.site in closing for key in candidate.open):
        return f"Opening {opened}, and closing {closed},"
    if opened:
        return f"Opening {opened} {f'in place of {closed}' if closed else 'too'}"
    if closed:
        return f"Closing {closed}"
    lanes = {one.lane for one in new.decided.shipments}
    lanes -= {one.lane for one in old.decided.shipments}
    ends = dict.fromkeys(end for _, end in sorted(lanes) if end in network.sites)
    moved = [end for end in ends if network.sites[end].single_source]
    return f"Serving {listed(moved, most=3)} from another site" if moved else ""


def on_the_plan(risk: Risk, result: Result) -> str:
    """What the test says of a plan, if it was among the candidates."""
    one = risk.candidate_with(result)
    if one is None or not has_ranges(risk.tables):
        return ""
    if one is risk.tried[0] and result.options == one.result.options:
        return f"If the forecast is wrong: {verdict(risk)}"
    short = f", and fall short in {one.short:,}" if one.short else ""
    served = f"{one.served:,} of {one.tested:,} futures{short}"
    return f"In the stress test, these sites serve {served}. {_range_of(risk, one)}".strip()


def for_actor(risk: Risk, result: Result, name: str) -> str:
    """What the test says of one actor in a plan, if that was among the candidates."""
    one = risk.candidate_with(result)
    if one is None or not one.served or not has_ranges(risk.tables):
        return ""
    network, own = (
        risk.network,
        risk.shown(next(spread for spread in one.actors if spread.name == name)),
    )
    low, high = network.money(own.p5 or 0.0), network.money(own.p95 or 0.0)
    text = (
        f"In nine of ten served futures, its {reading(risk.tried[0].result, name).word}"
        f"{' before payments' if result.payments else ''} is between {low} and {high}."
    )
    for failure in one.failures:
        if failure.site and network.sites[failure.site].actor == name:
            text += (
                f" {failure.futures:,} of {one.tested:,} futures are unserved "
                f"{cause(network, failure)}, most often at {failure.site}."
            )
    return text


def details(risk: Risk, candidate: Candidate) -> str:
    """Where a candidate fails, and how good its plan is."""
    network, lines = risk.network, []
    if candidate.failures:
        failure = candidate.failures[0]
        most = network.quantity(failure.tons, failure.item)
        size = f", by up to {most} and most often at {failure.site}"
        lines.append(
            f"It fails {counted(failure.futures, 'time')} "
            f"{cause(network, failure)}{size if failure.site else ''}."
        )
    if candidate.served > risk.common_futures and candidate.served:
        lines.append(
            f"It serves {counted(candidate.served, 'future')}. {_range_of(risk, candidate)}"
        )
    if candidate.result.is_nearest:
        lines.append(f"It cannot be accepted: {candidate.result.reasons[0].message}")
    noticeable = _SAME_COST * abs(candidate.cost.mean or 0.0)
    changes = sorted(risk.changes_of(candidate).items(), key=lambda change: -abs(change[1]))
    moves = [
        f"{word.capitalize()} of {name} {'+' if sign * change > 0 else ''}"
        f"{network.money(sign * change)}"
        for name, change in changes[:3]
        for word, sign in [reading(risk.tried[0].result, name)]
        if abs(change) > noticeable
    ]
    if moves:
        lines.append(f"Against the plan: {'; '.join(moves)}.")
    if candidate.served and risk.common_of(candidate) is None:
        lines.append("Its cost cannot be compared, since it serves other futures than the rest.")
    return " ".join(lines)


def same_futures(risk: Risk) -> str:
    """Completes "Mean cost", where not every future counts."""
    count = risk.common_futures
    return f" in the same {counted(count, 'future')}" if 0 < count < risk.tried[0].tested else ""


def basis(risk: Risk) -> str:
    if not risk.tried or not same_futures(risk):
        return ""
    left_out = [one.name for one in risk.tried if risk.common_of(one) is None]
    who = f"all but {listed(left_out, most=3)}" if left_out else "all candidates"
    return f"Money is compared in the {counted(risk.common_futures, 'future')} that {who} serve."


def precision(risk: Risk) -> str:
    if not risk.tried or not has_ranges(risk.tables):
        return ""
    own = risk.tried[0]
    if own.short and not own.failures:  # That is then the share in question.
        own, what = replace(own, served=own.tested - own.short), "share that falls short"
    else:
        what = "unserved share"
    low, high = (amount(round(100 * end, 1)) for end in own.unserved_range)
    share = f"between {low} and {high} %" if own.unserved else f"below {high} %"
    return (
        f"With {own.tested:,} futures, the true {what} is {share}, with 95 % certainty. "
        "Four times as many would about halve that margin."
    )


def cautions(risk: Risk) -> Iterator[str]:
    safest = risk.safest
    missing = [one for one in risk.candidates[1:] if one.result.plan is None]
    if missing and (safest is None or safest.unserved):
        first, names = missing[0].result, listed(in_words(one.confidence) for one in missing)
        why = first.reasons[0].explain() if first.reasons else ""
        if why and len(missing) > 1:
            why = f"{in_words(missing[0].confidence).capitalize()}: {why}"
        yield f"{first.quality} {names}. {why}".strip()
    if broken := [one for one in risk.tried if one.result.is_nearest]:
        reason, names = broken[0].result.reasons[0], listed(one.name for one in broken)
        yield f"Not every promise can be kept in {names}. {reason.explain()}"
    if risk.is_finished and risk.tried and (open_ := risk.futures - risk.tried[0].tested):
        yield f"{open_:,} futures were not settled within the time limit, and do not count."
    if risk.tried and risk.tried[0].result.payments:
        yield "Money here is before the payments, and no other candidate has them."
    yield from risk.notes


def findings(risk: Risk, reported: Result | None = None) -> list[str]:
    lines = [verdict(risk), precision(risk), basis(risk), *cautions(risk)]
    if risk.tried and not risk.is_finished:
        lines.append(STOPPED)
    if reported and risk.tried and reported.plan != risk.tried[0].result.plan:
        same = risk.candidate_with(reported)
        which = f'the candidate "{same.name}"' if same else "none of the candidates"
        lines[:1] = [
            f"The plan of this report is {which}. {on_the_plan(risk, reported)}".strip(),
            f'Of "{risk.tried[0].name}", which the test began with: {verdict(risk, "Its sites")}',
        ]
    return list(filter(None, lines))
