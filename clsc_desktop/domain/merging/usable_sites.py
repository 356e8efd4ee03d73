"""Says where a shared site is of no use to an ally, because it does not know the ally's items."""

from collections.abc import Collection, Iterator, Mapping

from clsc_desktop.domain.merging.rows import rows_of
from clsc_desktop.domain.network.geography import may_use
from clsc_desktop.domain.network.keys import label_of
from clsc_desktop.domain.network.roles import CENTER, PROCESSOR, SUPPLIER
from clsc_desktop.domain.tables import items, roster, schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import listed


def unusable_sites(tables: Tables, had: Mapping[str, Collection[str]]) -> Iterator[str]:
    """`had` has the sites that each chain could use in its own file."""
    sites, run_at = roster.sites_in(tables), roster.recipes_by_site(tables)
    offered: dict[str, set[str]] = {}
    for row in rows_of(tables, schema.OFFERS):
        offered.setdefault(row["site"], set()).add(row["part"])
    for chain, products in roster.products_in(tables).items():
        new = {n: site.role for n, site in sites.items() if site.owner and n not in had[chain]}
        runnable = _runnable(tables, chain, offered)
        idle = [
            n
            for n, role in new.items()
            if role == PROCESSOR and runnable.isdisjoint(run_at.get(n, ()))
        ]
        if idle := [name for name in idle if name in run_at]:
            yield (
                f"{chain} cannot use {listed(idle)}, since no recipe there takes its items. Match "
                "the items that are the same, or add a recipe for them in Recipes and Processing."
            )
        centers = [name for name, role in new.items() if role == CENTER]
        if idle := [
            n
            for n in centers
            if not any(bill.keys() <= offered.get(n, set()) for bill in products.values())
        ]:
            yield (
                f"{chain} cannot use {listed(idle)}, since some of its parts have no offer there. "
                "Match the parts that are the same, or add them to Offers."
            )


def _runnable(tables: Tables, chain: str, offered: Mapping[str, set[str]]) -> set[str]:
    """The recipes for which the chain can come by all inputs."""
    sites = {n: site for n, site in roster.sites_in(tables).items() if may_use(chain, site)}
    products, recipes = roster.products_in(tables)[chain], items.recipes_in(tables)
    at_hand = {label_of(name, is_used) for name in products for is_used in (False, True)}
    at_hand.update(part for bill in products.values() for part in bill)
    at_hand.update(
        p for n, site in sites.items() if site.role == SUPPLIER for p in offered.get(n, ())
    )
    waiting = {
        r for site, own in roster.recipes_by_site(tables).items() if site in sites for r in own
    }
    runnable: set[str] = set()
    while ready := {
        n for n in waiting - runnable if all(i.label in at_hand for i in recipes[n].inputs)
    }:
        runnable |= ready
        at_hand.update(item.label for name in ready for item in recipes[name].outputs)
    return runnable
