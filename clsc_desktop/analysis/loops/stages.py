"""The stages that goods pass, for the pictures. It works on unchecked tables."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from clsc_desktop.analysis.loops.layers import layers_of, steps_from, successors
from clsc_desktop.domain.network.keys import Lane
from clsc_desktop.domain.network.records import Site
from clsc_desktop.domain.network.roles import (
    CENTER,
    COLLECTOR,
    CUSTOMER,
    DEPOT,
    PLANT,
    PROCESSOR,
    SUPPLIER,
)
from clsc_desktop.domain.tables import items, relevance, roster, schema
from clsc_desktop.domain.tables.tables import Tables

SOURCE = "source of returns"  # What the pictures call a customer that buys nothing.
_OUTWARD, _BACKWARD = (SUPPLIER, PLANT, DEPOT, CUSTOMER), (SOURCE, COLLECTOR, CENTER)
NOUNS = (*_OUTWARD, *_BACKWARD, PROCESSOR)


def plural_of(noun: str) -> str:
    return "sources of returns" if noun == SOURCE else f"{noun}s"


@dataclass(frozen=True)
class Outline:
    """What a site's role alone does not say about its place in the loop."""

    sources: Collection[str] = ()
    recipes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # By processor.
    makers: Collection[str] = ()  # The processors that need no returns for their work.
    links: tuple[Lane, ...] = ()  # The processors' lanes, so that idle ones find their stage.
    customers_return: bool = True  # Or else only the sources do.

    @classmethod
    def of(cls, tables: Tables) -> "Outline":
        sources, sites = relevance.sources_of_returns(tables), roster.sites_in(tables)
        run_at = {site: tuple(names) for site, names in roster.recipes_by_site(tables).items()}
        plain = cls(sources, run_at, customers_return=not sources or _do_sales_return(tables))
        if not any(site.role == PROCESSOR for site in sites.values()):
            return plain
        listed = {row[:2] for row in tables[schema.LANES]}
        links = tuple(
            lane
            for lane in items.lanes_of_processors(tables)
            if (lane in listed or not listed) and plain.may_carry(sites, lane)
        )
        return cls(sources, run_at, _makers(tables), links, plain.customers_return)

    def noun_for(self, name: str, site: Site) -> str:
        return SOURCE if name in self.sources else site.role

    def may_carry(self, sites: Mapping[str, Site], lane: Lane) -> bool:
        """A source is sent nothing, and a customer may have nothing to send back."""
        is_sale_return = self.noun_for(lane.origin, sites[lane.origin]) == CUSTOMER
        return lane.destination not in self.sources and (
            self.customers_return or not is_sale_return
        )

    def is_return(self, sites: Mapping[str, Site], lane: Lane) -> bool:
        start, end = sites[lane.origin].role, sites[lane.destination].role
        if start == PROCESSOR:
            return lane.origin not in self.makers and end not in (DEPOT, CUSTOMER)
        return start in (CUSTOMER, COLLECTOR, CENTER)


class _Stage(NamedTuple):
    noun: str
    recipes: frozenset[str]
    tier: int = 0  # Above 0 for those that are supplied by their like.


def columns_of(
    sites: Mapping[str, Site], lanes: Collection[Lane], outline: Outline
) -> dict[str, int]:
    """By site. The roles keep their order, and processors follow whatever supplies them."""
    stage_of = _stages(sites, lanes, outline)
    stages = list(dict.fromkeys(stage_of.values()))

    def in_order(nouns: Iterable[str]) -> list[_Stage]:
        return [s for noun in nouns for s in sorted(s for s in stages if s.noun == noun)]

    outward, backward = in_order(_OUTWARD), in_order(_BACKWARD)
    rows = [outward + backward] if outline.customers_return else [outward, backward]
    arrows = [arrow for row in rows for arrow in pairwise(row)]
    used = [
        (stage_of[a], stage_of[b]) for a, b in (*lanes, *outline.links) if {a, b} <= sites.keys()
    ]
    used = list(dict.fromkeys(used))
    makers = {stage_of[name] for name in outline.makers if name in sites}
    returning = in_order((CUSTOMER, *_BACKWARD) if outline.customers_return else _BACKWARD)
    steps = steps_from(returning, successors(used))

    def rank(arrow: tuple[_Stage, _Stage]) -> tuple[int, int]:
        """The loop is cut where it leads from the returns back to new goods."""
        start, end = arrow
        is_to_new = end in makers or end in outward
        return 0 if start in makers else 2 if is_to_new else 1, steps.get(start, 0)

    layers = layers_of(stages, arrows + sorted(used, key=rank))
    return {name: layers[stage] for name, stage in stage_of.items()}


def _stages(
    sites: Mapping[str, Site], lanes: Collection[Lane], outline: Outline
) -> dict[str, _Stage]:
    kinds = {
        name: _Stage(
            site.role if outline.customers_return else outline.noun_for(name, site),
            frozenset(outline.recipes.get(name, ()) if site.role == PROCESSOR else ()),
        )
        for name, site in sites.items()
    }
    among_alike = [(start, end) for start, end in lanes if kinds[start] == kinds[end]]
    supplied = {end for _, end in among_alike}
    tiers = steps_from((name for name in sites if name not in supplied), successors(among_alike))
    return {name: kind._replace(tier=tiers.get(name, 1)) for name, kind in kinds.items()}


def _do_sales_return(tables: Tables) -> bool:
    sources = relevance.sources_of_returns(tables)
    rated = (row for table in (schema.CHAINS, schema.ITEMS) for _, row in tables.records(table))
    return any(row.get("collection_rate") for row in rated) or any(
        row.get("prior_returns") and row.get("customer") not in sources
        for _, row in tables.records(schema.DEMAND)
    )


def _makers(tables: Tables) -> set[str]:
    sites, recipes = roster.sites_in(tables), items.recipes_in(tables)
    new = {
        item
        for name, by_chain in items.cargo_in(tables).exchanges.items()
        if sites[name].role in (SUPPLIER, PLANT)
        for exchange in by_chain.values()
        for item in exchange.gives
    }
    fed: set[str] = set()
    while more := {n for n, one in recipes.items() if n not in fed and new.issuperset(one.inputs)}:
        fed |= more
        new.update(item for name in more for item in recipes[name].outputs)
    return {site for site, names in roster.recipes_by_site(tables).items() if fed.issuperset(names)}
