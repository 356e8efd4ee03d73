"""What differs between two plans."""

from collections.abc import Iterator
from typing import NamedTuple

from clsc_desktop.analysis.figures import weight_of
from clsc_desktop.analysis.reporting import money
from clsc_desktop.analysis.reporting.breakdowns import lane_tons
from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.text.wording import amount, listed
from clsc_desktop.domain.tradeoff import CHEAPEST, label_of

_NOTICEABLE = 0.05  # Of a satisfaction scale.


class Change(NamedTuple):
    label: str
    before: float
    after: float
    noise: float = 0.0  # A change up to this size may only be the solver's gap.
    whole: float | None = None  # What a percentage is of, if not of `before`: the costs alone.

    @property
    def size(self) -> float:
        return self.after - self.before

    @property
    def share(self) -> float | None:
        whole = abs(self.before if self.whole is None else self.whole)
        return self.size / whole if whole else None

    @property
    def is_within_gap(self) -> bool:
        return abs(self.size) <= self.noise


def money_changes(before: Result, after: Result) -> dict[str, Change]:
    changes = {}
    for name, account in after.audited.accounts.items():
        if old := before.audited.accounts.get(name):
            word, sign = money.reading(before, name)
            noise = max(_noise(before, name), _noise(after, name))
            costs = old.money + old.revenue if name in before.network.chains else None
            label = f"{word.capitalize()} of {name}"
            changes[name] = Change(label, sign * old.money, sign * account.money, noise, costs)
    return changes


def total_changes(before: Result, after: Result) -> list[Change]:
    old, new = before.audited, after.audited
    changes = money_changes(before, after)
    noise = sum(change.noise for name, change in changes.items() if name in new.chain_emissions)
    network, (word, sign) = after.network, money.reading(before)
    label = money.discounted(label_of(network, CHEAPEST).replace("cost", word), network)
    sums = (sign * old.chains_money, sign * new.chains_money)
    totals = [Change(label, *sums, noise, old.chains_costs)]
    if network.followers:
        label, sign = money.of_all_together(before)
        costs = old.net_cost + sum(account.revenue for account in old.accounts.values())
        totals.append(Change(label, sign * old.net_cost, sign * new.net_cost, noise, costs))
    if old.emissions or new.emissions:
        totals.append(Change("CO₂ (kg)", old.emissions, new.emissions))
    return totals


def site_changes(before: Result, after: Result) -> list[str]:
    old, new = set(before.decided.open), set(after.decided.open)
    existing = {name for name, site in after.network.sites.items() if site.existing}
    periods: dict[tuple[str, str], list[str]] = {}
    for opening in dict.fromkeys((*after.decided.open, *before.decided.open)):
        if opening in old ^ new:
            verb = "opens" if opening in new else "closes"
            if existing and (opening.site in existing) == (opening in new):
                verb = "stays open" if opening in new else "is not opened"
            periods.setdefault((opening.site, verb), []).append(opening.period)
    horizon = len(after.network.periods)
    return [
        f"{site} {verb}." if len(when) == horizon else f"{site} {verb} in {listed(when)}."
        for (site, verb), when in periods.items()
    ]


def sites_changed(before: Result, after: Result, most: int = 4) -> str:
    """Such as "it adds Hamburg". Empty where the sites are the same."""
    old, new = set(before.decided.open), set(after.decided.open)
    was_used, is_used = ({key.site for key in keys} for keys in (old, new))
    changed = {key.site for key in old ^ new}
    sites = [name for name in {**after.network.sites, **before.network.sites} if name in changed]
    parts = {
        "it adds {}": [name for name in sites if name not in was_used],
        "it does without {}": [name for name in sites if name not in is_used],
        "it uses {} in other periods": [name for name in sites if name in was_used & is_used],
    }
    return "; ".join(text.format(listed(some, most=most)) for text, some in parts.items() if some)


def happier_with_less(before: Result, after: Result) -> Iterator[str]:
    """Where the scale has moved so far that a partner's satisfaction hides a loss."""
    for name in after.network.followers:
        if name in before.satisfaction and name in after.satisfaction and after.has_conflict:
            loss = before.audited.accounts[name].money - after.audited.accounts[name].money
            span, gain = before.scale[name], after.satisfaction[name] - before.satisfaction[name]
            if gain > _NOTICEABLE and loss > _NOTICEABLE * abs(span.best - span.worst):
                yield (
                    f"{name} earns {after.network.money(loss)} less. Its satisfaction rises only "
                    "because its scale moves with the network."
                )


def flow_changes(before: Result, after: Result, most: int | None = 15) -> list[Change]:
    old, new = (lane_tons(one.network, one.decided.shipments) for one in (before, after))
    changes = (Change(" → ".join(k), old.get(k, 0.0), new.get(k, 0.0)) for k in old | new)
    ranked = sorted(changes, key=lambda change: -abs(change.size))
    noticeable = 0.005 * max(old.values(), default=0.0)
    return [change for change in ranked[:most] if abs(change.size) > noticeable]


def vehicle_changes(before: Result, after: Result) -> list[Change]:
    """The weight that each vehicle carries, where there is a choice."""
    vehicles = after.network.vehicles
    old, new = (dict.fromkeys(vehicles, 0.0) for _ in range(2))
    for result, carried in ((before, old), (after, new)):
        for shipment in result.decided.shipments if len(vehicles) > 1 else ():
            carried[shipment.vehicle] += weight_of(result.network, shipment)
    changes = (Change(f"By {name}", old[name], new[name]) for name in vehicles)
    return [change for change in changes if abs(change.size) > 0.005 * sum(old.values())]


def broken_promises(result: Result) -> Iterator[str]:
    for name in result.broken_promises:
        span, objective = result.scale[name], result.audited.accounts[name].objective
        if span.is_held or span.satisfaction(objective) < 0:
            yield f"{name} is {amount(abs(objective - span.worst))} beyond its worst value."
        else:
            reached, floor = span.satisfaction(objective), result.floors[name]
            digits = next((n for n in (2, 3) if round(reached, n) < round(floor, n)), 4)
            yield f"{name} falls to {reached:.{digits}f}, below its floor of {floor:.{digits}f}."


def _noise(result: Result, name: str) -> float:
    account, span = result.audited.accounts[name], result.scale.get(name)
    gap = max(result.gap or 0.0, result.options.gap)
    if span and not span.is_held and result.options.is_compromise:
        money_per_objective = abs(account.money / account.objective) if account.objective else 1.0
        return gap * abs(span.best - span.worst) * money_per_objective
    return gap * abs(account.money)
