"""Reasons for having no plan that arithmetic alone can show."""

from collections import defaultdict
from collections.abc import Iterator

from clsc_desktop.domain import schema
from clsc_desktop.domain.keys import Key, SitePeriod
from clsc_desktop.domain.network import Network
from clsc_desktop.domain.problems import Problem
from clsc_desktop.domain.resolve import place_of
from clsc_desktop.domain.roles import CENTER, PLANT
from clsc_desktop.domain.wording import amount, listed

_NEGLIGIBLE = 1e-6
MOST_REASONS = 8


def plain_shortfalls(network: Network) -> list[Problem]:
    checks = (_unreachable_demand, _output, _intake, _stock_limits, _least_shipments)
    found = (problem for check in checks for problem in check(network))
    return [problem for problem, _ in zip(found, range(MOST_REASONS), strict=False)]


def _room(network: Network, sites: list[str], period: str) -> float:
    facilities = (network.facilities[SitePeriod(site, period)] for site in sites)
    return sum(facility.capacity for facility in facilities if facility.status != "closed")


def _unreachable_demand(network: Network) -> Iterator[Problem]:
    served = {destination for _, destination in network.lanes}
    for key, tons in network.firm_demand.items():
        if key.site not in served:
            served.add(key.site)
            yield Problem(
                "demand_unreachable",
                f"{key.site} needs {amount(tons)} t of {key.item} in "
                f"{key.period}, but no lane leads there.",
                "Add a lane from one of its chain's plants.",
                place_of(network.tables, schema.DEMAND, key, "demand"),
            )


def _output(network: Network) -> Iterator[Problem]:
    needed: defaultdict[tuple[str, str], dict[Key, float]] = defaultdict(dict)
    for key, tons in network.firm_demand.items():
        needed[network.sites[key.site].chain, key.period][key] = tons
    for (chain, period), orders in needed.items():
        plants = [s for s in network.sites_of(PLANT) if network.sites[s].chain == chain]
        total, room = sum(orders.values()), _room(network, plants, period)
        if total > room + _NEGLIGIBLE:
            largest = max(orders, key=orders.__getitem__)
            yield Problem(
                "output_short",
                f"The demand of {chain} in {period} is {amount(total)} t, but the capacity of its "
                f"plants is {amount(room)} t: {amount(total - room)} t short. The largest order "
                f"is {amount(orders[largest])} t, from {largest.site}.",
                "Lower the demand, give it a shortage_cost, or raise a capacity in Facilities.",
                place_of(network.tables, schema.DEMAND, largest, "demand"),
            )


def _intake(network: Network) -> Iterator[Problem]:
    centers = network.sites_of(CENTER)
    for period in network.periods:
        tons = sum(network.least_returns(key) for key in network.demands if key.period == period)
        if tons > (room := _room(network, centers, period)) + _NEGLIGIBLE:
            names = f" ({listed(centers)})" if centers else ""
            where = (centers[0], period) if centers else ()
            yield Problem(
                "intake_short",
                f"{amount(tons)} t of used products come back in {period}, but the capacity of the "
                f"centers{names} is {amount(room)} t: {amount(tons - room)} t short.",
                "Add a center, raise a capacity in Facilities, or lower a collection_rate.",
                place_of(network.tables, schema.FACILITIES, where, "capacity"),
            )


def _stock_limits(network: Network) -> Iterator[Problem]:
    for key, rule in network.stock_rules.items():
        if (least := network.least_stock(key)) > rule.max_stock + _NEGLIGIBLE:
            source = "min_stock" if least == rule.min_stock else "safety_stock"
            yield Problem(
                "stock_conflict",
                f"{key.site} must hold {amount(least)} t of {key.item} in {key.period} "
                f"({source}), but its max_stock is {amount(rule.max_stock)} t: "
                f"{amount(least - rule.max_stock)} t short.",
                f"Raise max_stock, or lower {source}.",
                place_of(network.tables, schema.STOCK, key, "max_stock"),
            )


def _least_shipments(network: Network) -> Iterator[Problem]:
    least = network.settings.min_shipment
    for key, tons in () if network.settings.allow_surplus else network.firm_demand.items():
        if tons < least - _NEGLIGIBLE:
            yield Problem(
                "below_min_shipment",
                f"{key.site} needs {amount(tons)} t of {key.item} in {key.period}, which is "
                f"{amount(least - tons)} t less than the min_shipment of {amount(least)} t.",
                "Lower min_shipment or set allow_surplus in Settings, or give a shortage_cost.",
                place_of(network.tables, schema.DEMAND, key, "demand"),
            )
