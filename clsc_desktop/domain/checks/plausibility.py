"""Warnings about a valid network that probably does not say what its author meant."""

from collections.abc import Iterator

from clsc_desktop.domain import schema
from clsc_desktop.domain.keys import Key
from clsc_desktop.domain.network import Network
from clsc_desktop.domain.problems import Place, Problem
from clsc_desktop.domain.resolve import place_of
from clsc_desktop.domain.roles import CENTER
from clsc_desktop.domain.wording import listed


def parts_without_outlet(network: Network) -> Iterator[Problem]:
    recovered = dict.fromkeys(
        part for chain in network.chains.values() if chain.recovery_rate > 0 for part in chain.parts
    )
    for center in network.sites_of(CENTER):
        stuck = [
            part
            for part in recovered
            if any(Key(center, part, period) not in network.offers for period in network.periods)
        ]
        if stuck:
            yield Problem(
                "no_outlet",
                f"In some period {center} can neither sell nor dispose of {listed(stuck)}, "
                "so it then takes no product that holds it.",
                "Add a row to Offers with a price or a disposal_cost.",
                place_of(network.tables, schema.SITES, (center,), "site"),
                is_error=False,
            )


def unconnected_sites(network: Network) -> Iterator[Problem]:
    connected = {site for lane in network.lanes for site in lane}
    for i, site in network.tables.records(schema.SITES):
        if site["site"] not in connected:
            message, remedy = f"No lane touches {site['site']}.", "Add its lanes to Lanes."
            yield Problem("unconnected", message, remedy, Place("Sites", i, "site"), is_error=False)


def large_premium(network: Network) -> Iterator[Problem]:
    premium = network.settings.max_premium or 0.0
    if premium > 1:
        yield Problem(
            "large_premium",
            f"A max_premium of {premium:g} lets a chain pay {1 + premium:g} times its least cost.",
            f"For {premium:g} %, type {premium / 100:g}.",
            place_of(network.tables, schema.SETTINGS, ("max_premium",), "value"),
            is_error=False,
        )


CHECKS = (parts_without_outlet, unconnected_sites, large_premium)
