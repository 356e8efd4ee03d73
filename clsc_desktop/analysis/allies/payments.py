"""Who pays whom, and what that comes to for each unit that passes another's site."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from clsc_desktop.analysis.figures import freight_payer, throughputs, weight_of
from clsc_desktop.analysis.results import Payment, Result
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.plan import Shipment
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
    fees: float  # What the plan itself has it pay there.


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
        for site, enters in _stops(network, one):
            if (pair := (one.chain, network.sites[site].actor))[1] != one.chain:
                sites[pair][site] = sites[pair].get(site, False) or enters
                weights[pair] += enters * weight_of(network, one) * network.discount(one.period)
    fees = _fees_in(result)
    uses = (
        Use(*pair, tuple(own), tuple(site for site in own if own[site]), weight, fees[pair])
        for pair, weight in weights.items()
        for own in [sites[pair]]
        if weight
    )
    return sorted(uses, key=lambda use: -use.weight)


def _stops(network: Network, one: Shipment) -> Iterator[tuple[str, bool]]:
    """The facilities that it brings goods to, or starts them at, and whether they are new there."""
    start, end = network.sites[one.origin], network.sites[one.destination]
    if not one.used and network.starts_at(one.origin, one.chain, one.item):
        yield one.origin, True
    if end.kind.is_facility and (
        one.used or not network.starts_at(one.destination, one.chain, one.item)
    ):
        yield one.destination, start.actor != end.actor or not start.kind.is_facility


def _fees_in(result: Result) -> defaultdict[tuple[str, str], float]:
    """By guest and host, and discounted."""
    network, fees = result.network, defaultdict[tuple[str, str], float](float)
    for goods, throughput in throughputs(network, result.decided).items():
        process = network.processes.get(goods)
        fee = network.facilities[goods.site_period].fee + (process.fee if process else 0.0)
        fees[goods.chain, network.sites[goods.site].actor] += (
            throughput * fee * network.discount(goods.period)
        )
    return fees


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
                f"{'it' if use.guest == payer else use.guest} sends through {where}"
            )
            if use.fees:
                text += ", apart from the fees"
            if in_return:
                sites = listed(in_return.sites, most=_MOST_SITES)
                text += f". That also settles the use of {sites} by {in_return.guest}"
        sentences[payment] = f"{text}."
    return sentences


def who_bears_what(result: Result, among: str | None = None) -> Iterator[str]:
    """What the payments rest on, for each chain's use of an ally's sites. It gives no figures."""
    network = result.network
    for use in uses_in(result):
        guest, host = use.guest, use.host
        if host not in network.chains or among not in (None, guest, host):
            continue
        own = (s for s in result.decided.shipments if s.chain == guest)
        there = [s for s in own if not set(use.sites).isdisjoint(s.lane)]
        payers = {freight_payer(network, one) for one in there}
        sells = any(s.chain == guest and s.site in use.sites for s in result.decided.outlets)
        text = f"{host} bears the costs of {listed(use.sites, most=_MOST_SITES)}"
        text += ", and keeps what is sold there, or pays to be rid of it." if sells else "."
        if host in payers:
            text += f" It also pays the freight that brings the returns of {guest} there."
        if guest in payers:
            which = (
                "all other freight of its goods" if host in payers else "the freight of its goods"
            )
            text += (
                f" {guest} pays {which}, also between those sites."
                if len(use.sites) > 1
                else f" {guest} pays {which}."
            )
        yield text
