"""What an import comes to, in figures that a planner can check against what they know."""

from collections import Counter
from collections.abc import Iterator, Sequence

from clsc_desktop.domain.checks import check
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.network.roles import DEPOT, PLANT, ROLES
from clsc_desktop.domain.problems import errors_among
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.columns import UNLIMITED, Table
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import amount, counted, listed
from clsc_desktop.storage.importing.assistant.mapping import RangeMapping
from clsc_desktop.storage.importing.assistant.proposals import Proposal
from clsc_desktop.storage.importing.workbook import Imported

_MOST_PROBLEMS = 8
_COSTS = {
    "Fixed cost of a facility": (schema.FACILITIES, "fixed_cost"),
    "Cost of throughput": (schema.FACILITIES, "unit_cost"),
    "Price": (schema.OFFERS, "price"),
    "Cost on a lane": (schema.LANES, "cost_per_ton"),
    "Distance": (schema.LANES, "distance"),
}
_NEGLIGIBLE = 0.002


def summary(imported: Imported, proposals: Sequence[Proposal]) -> dict[str, list[str]]:
    """Lines by heading, the most pressing first."""
    tables, report = imported.tables, imported.report
    found = check(tables)
    problems = [problem.describe() for problem in found[:_MOST_PROBLEMS]]
    if (more := len(found) - _MOST_PROBLEMS) > 0:
        problems.append(f"And {more} more, which the Problems panel will list.")
    balance = [] if errors_among(found) else list(_balance(tables))
    sections = {
        "Please check": [*problems, *report.warnings, *_doubts(tables)],
        "Sites": list(_sites(tables)),
        "Demand and capacity": balance,
        "Lanes and costs": list(_lanes_and_costs(tables)),
        "Left out": [*_left_out(proposals), *report.skipped],
        "As you answered": list(report.answered.values()),
        "Read": report.read,
    }
    return {heading: list(dict.fromkeys(lines)) for heading, lines in sections.items() if lines}


def _sites(tables: Tables) -> Iterator[str]:
    sites = roster.sites_in(tables)
    for role in ROLES:
        if names := [name for name, site in sites.items() if site.role == role]:
            yield f"{counted(len(names), role)}: {listed(names, most=10)}."
    groups = Counter(site.group for site in sites.values() if site.group)
    if max(groups.values(), default=0) > 1 and not tables[schema.GROUPS]:
        group = groups.most_common(1)[0][0]
        yield f"The sites of {group} may all be open. For one at most, set its max_open in Groups."


def _balance(tables: Tables) -> Iterator[str]:
    network, unit = resolve(tables), tables.settings["unit"]
    needed: dict[str, float] = dict.fromkeys(network.periods, 0.0)
    for key, demand in network.demands.items():
        needed[key.period] += demand.demand
    peak = max(needed, key=needed.__getitem__)
    over = ""
    if len(needed) > 1:
        over = f" over {len(needed)} periods, and {amount(needed[peak])} in {peak}, the busiest"
    at_peak = {key.site: f.capacity for key, f in network.facilities.items() if key.period == peak}
    yield f"Demand: {amount(sum(needed.values()))} {unit}{over}."
    for role in (PLANT, DEPOT):
        sites = network.sites_of(role)
        capacity = sum(own for site, own in at_peak.items() if site in sites)
        if sites and capacity == UNLIMITED:
            yield f"Capacity of the {role}s: unlimited."
        elif sites and needed[peak]:
            share = capacity / needed[peak]
            short = " That is too little: check the units." if share < 1 and role == PLANT else ""
            total = f"{amount(capacity)} {unit}, {share:.3g} times that demand"
            yield f"Capacity of the {role}s: {total}.{short}"


def _numbers(tables: Tables, table: Table, name: str) -> list[float]:
    return [row[name] for _, row in tables.records(table) if isinstance(row.get(name), float)]


def _lanes_and_costs(tables: Tables) -> Iterator[str]:
    lanes = {row[:2] for row in tables[schema.LANES]}
    if lanes:
        yield f"{counted(len(lanes), 'lane')}."
    else:
        yield "No lane is listed, so every possible one exists."
    for label, (table, name) in _COSTS.items():
        if numbers := _numbers(tables, table, name):
            unit = table.column(name).unit_in(tables.settings["unit"], tables.settings["currency"])
            unit = unit.replace("money/", "per ").replace("money", "").removesuffix("s")
            yield f"{label}: {amount(min(numbers))} to {amount(max(numbers))} {unit}".strip() + "."


def _doubts(tables: Tables) -> Iterator[str]:
    """Fixed costs are the figures most often given in thousands without a word."""
    fixed = _numbers(tables, schema.FACILITIES, "fixed_cost")
    freight = _numbers(tables, schema.LANES, "cost_per_ton")
    demand = _numbers(tables, schema.DEMAND, "demand")
    moving = sum(demand) * sum(freight) / len(freight) if freight else 0.0
    if 0 < sum(fixed) < _NEGLIGIBLE * moving:
        yield (
            f"The fixed costs sum to {amount(sum(fixed))}, against about {amount(moving)} "
            "on the lanes. If they are in thousands, go back and set their range's factor to 1000."
        )


def _left_out(proposals: Sequence[Proposal]) -> Iterator[str]:
    used: dict[tuple[str, object], list[RangeMapping]] = {}
    for mapping in (proposal.mapping for proposal in proposals if not proposal.doubt):
        used.setdefault((mapping.sheet, mapping.area), []).append(mapping)
    for (sheet, area), mappings in used.items():
        first = mappings[0]
        taken = {at for mapping in mappings for at in mapping.columns}
        headers = enumerate(first.headers, first.area.left)
        unread = [text for at, text in headers if text and at not in taken]
        if unread and first.has_header and not any(m.matrix or m.is_turned for m in mappings):
            yield f'"{sheet}", {area}: no figure is taken from {listed(unread, "or", 12)}.'
    for proposal in proposals:
        if proposal.doubt:
            mapping = proposal.mapping
            yield f'"{mapping.sheet}", {mapping.area} ({proposal.title[:40]}): {proposal.doubt}.'
