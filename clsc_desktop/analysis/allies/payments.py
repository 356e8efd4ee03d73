"""Who pays whom, and what that comes to for each unit that passes another's site."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from clsc_desktop.analysis.figures import weight_of
from clsc_desktop.analysis.results import Payment, Result
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.domain.tradeoff import AGREEMENT

_CRUMB = 1e-9  # Of all payments.
_MOST_SITES = 4


class Use(NamedTuple):
    """One chain's use of the facilities that another actor runs."""

    guest: str
    host: str
    sites: tuple[str, ...]
    entries: tuple[str, ...]  # Those at which its goods reach the host.
    weight: float  # Of those goods, counted once however many sites they pass. It is discounted.


class Tariff(NamedTuple):
    use: Use
    rate: float  # The payment for each unit of weight.
    in_return: Use | None  # The other way round. The payment settles this too.


def settled(
    claims: Mapping[str, float], first: Iterable[tuple[str, str]] = ()
) -> tuple[Payment, ...]:
    """Fewer payments than actors. A claim below 0 is a debt.

    The pairs in `first` settle what they can. Then the largest debt goes to the largest claim.
    """
    left, payments = dict(claims), []
    crumb = _CRUMB * sum(map(abs, claims.values()))

    def pay(among: Iterable[str]) -> bool:
        payer, *_, receiver = sorted(among, key=left.__getitem__)
        if (paid := min(-left[payer], left[receiver])) <= crumb:
            return False
        payments.append(Payment(payer, receiver, paid))
        left[payer] += paid
        left[receiver] -= paid
        return True

    for pair in first:
        pay(pair)
    while len(left) > 1 and pay(left):
        pass
    return tuple(payments)


def uses_in(result: Result) -> list[Use]:
    """The heaviest first."""
    network = result.network
    weights = defaultdict[tuple[str, str], float](float)
    sites = defaultdict[tuple[str, str], dict[str, bool]](dict)  # With whether goods enter there.
    for one in result.decided.shipments:
        start, end = network.sites[one.origin], network.sites[one.destination]
        if end.kind.is_facility and end.actor != one.chain:
            pair, enters = (
                (one.chain, end.actor),
                start.actor != end.actor or not start.kind.is_facility,
            )
            sites[pair][one.destination] = sites[pair].get(one.destination, False) or enters
            weights[pair] += enters * weight_of(network, one) * network.discount(one.period)
    uses = (
        Use(
            *pair,
            tuple(sites[pair]),
            tuple(s for s, enters in sites[pair].items() if enters),
            weight,
        )
        for pair, weight in weights.items()
        if weight
    )
    return sorted(uses, key=lambda use: -use.weight)


def tariffs_in(result: Result) -> dict[Payment, Tariff]:
    """For the payments of an agreement between two of which one uses the other's sites."""
    uses = uses_in(result) if result.options.method == AGREEMENT else []
    tariffs = {}
    for payment in result.payments:
        if between := [use for use in uses if {use.guest, use.host} == set(payment[:2])]:
            main, *other = between
            tariffs[payment] = Tariff(main, payment.amount / main.weight, next(iter(other), None))
    return tariffs


def payments_in_words(result: Result) -> dict[Payment, str]:
    network, tariffs, sentences = result.network, tariffs_in(result), {}
    is_large = any(payment.amount >= 1000 for payment in result.payments)
    for payment in result.payments:
        payer, receiver, sum_ = payment
        shown = round(sum_) if is_large and sum_ > 1 else sum_
        text = f"{payer} pays {receiver} {network.money(shown)}"
        if result.options.method == AGREEMENT and receiver in network.followers:
            text += " towards its loss"
        if tariff := tariffs.get(payment):
            use, rate, in_return = tariff
            where = listed(use.entries, "or", _MOST_SITES)
            text += (
                f", which is {network.money(rate)} for each {network.one_unit} that "
                f"{'it' if use.guest == payer else use.guest} brings to {where}"
            )
            if _has_fees(result, use):
                text += ", apart from the fees"
            if in_return:
                sites = listed(in_return.sites, most=_MOST_SITES)
                text += f". That also settles the use of {sites} by {in_return.guest}"
        sentences[payment] = f"{text}."
    return sentences


def _has_fees(result: Result, use: Use) -> bool:
    network = result.network
    charging = {key.site for key, row in network.facilities.items() if row.fee}
    charging |= {goods.site for goods, process in network.processes.items() if process.fee}
    return not charging.isdisjoint(use.sites)
