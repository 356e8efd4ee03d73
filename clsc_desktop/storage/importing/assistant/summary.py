"""What an import comes to, in figures that a planner can check against what they know."""

from collections import Counter
from collections.abc import Iterator, Sequence

from clsc_desktop.domain.checks import check
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.network.roles import DEPOT, PLANT, ROLES
from clsc_desktop.domain.problems import Locator, Problem, errors_among
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.columns import UNLIMITED
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import amount, counted, listed
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.workbook import Imported

_COSTS = {
    "Fixed cost of a facility": (schema.FACILITIES, "fixed_cost"),
    "Cost of throughput": (schema.FACILITIES, "unit_cost"),
    "Price": (schema.OFFERS, "price"),
    "Cost on a lane": (schema.LANES, "cost_per_ton"),
    "Freight rate": (schema.VEHICLES, "cost_per_ton_km"),
    "Distance": (schema.LANES, "distance"),
}


def summary(imported: Imported) -> dict[str, list[str]]:
    """Lines by heading, the most pressing first."""
    tables, report = imported.tables, imported.report
    choices = set(map(report.choice_line, report.choices))  # The window has a list for each.
    sections = {
        "Please check": [*_by_kind(check(tables), report.locate), *report.warnings],
        "Assumed": [line for line in report.assumed if line not in choices],
        **overview(tables, report),
        "As you answered": list(report.answered.values()),
    }
    return {heading: list(dict.fromkeys(lines)) for heading, lines in sections.items() if lines}


def overview(tables: Tables, report: Report) -> dict[str, list[str]]:
    """What the network holds, what it lacks, and where each part came from."""
    has_errors = errors_among(check(tables))
    sections = {
        "Sites": list(_sites(tables)),
        "Demand and capacity": list(_bare_demand(tables) if has_errors else _balance(tables)),
        "History": list(_history(tables, bool(has_errors))),
        "Steps": list(_steps(tables)),
        "Lanes and costs": [*_lanes_and_costs(tables)],
        "Left out": report.skipped,
        "Read": report.read,
    }
    return {heading: lines for heading, lines in sections.items() if lines}


def other_choices(report: Report) -> Iterator[str]:
    """As a command takes them."""
    for question, answer in report.choices.items():
        others = (f"{o.value} ({o.label})" for o in question.options if o.value != answer)
        yield f"--answer {question.where}={listed(others, 'or')}"


def _by_kind(problems: Sequence[Problem], locate: Locator) -> Iterator[str]:
    """The first of each kind, with the cells of the others."""
    kinds: dict[object, list[Problem]] = {}
    for problem in sorted(problems, key=lambda problem: not problem.is_error):
        place = problem.place
        kinds.setdefault((problem.code, place and (place.table, place.column)), []).append(problem)
    for first, *others in kinds.values():
        cells = listed(
            dict.fromkeys(locate(other.place) for other in others if other.place), most=3
        )
        alike = f" There {'is' if len(others) == 1 else 'are'} {len(others):,} more like it"
        rest = f"{alike}: {cells}." if cells else f"{alike}."
        yield first.describe(locate) + (rest if others else "")


def _sites(tables: Tables) -> Iterator[str]:
    sites = roster.sites_in(tables)
    for role in ROLES:
        if names := [name for name, site in sites.items() if site.role == role]:
            yield f"{counted(len(names), role)}: {listed(names, most=10)}."
    groups = Counter(name for own in roster.groups_by_site(tables).values() for name in own)
    if max(groups.values(), default=0) > 1 and not tables[schema.GROUPS]:
        group = groups.most_common(1)[0][0]
        yield f"The sites of {group} may all be open. For one at most, set its max_open in Groups."


def _bare_demand(tables: Tables) -> Iterator[str]:
    """While errors keep the network from being worked out."""
    if rows := tables.numbers(schema.DEMAND, "demand"):
        total = f"{amount(sum(rows))} {tables.settings['unit']}"
        yield f"Demand: {total} in {counted(len(rows), 'row')}."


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
    returned = sum(demand.prior_returns for demand in network.demands.values())
    if any(needed.values()) or not returned:
        yield f"Demand: {amount(sum(needed.values()))} {unit}{over}."
    if returned:
        yield f"Returns: {amount(returned)} {unit}."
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


def _history(tables: Tables, has_errors: bool) -> Iterator[str]:
    if shipped := tables.numbers(schema.HISTORY, "quantity"):
        lanes = counted(len({row[:2] for row in tables[schema.HISTORY]}), "lane")
        yield f"Shipped: {amount(sum(shipped))} {tables.settings['unit']} on {lanes}."
        paid = tables.numbers(schema.HISTORY, "freight_paid")
        total = f"{amount(sum(paid))} {tables.settings['currency']}".strip()
        yield f"Freight paid: {total if paid else 'not known'}."
        if not has_errors:
            network = resolve(tables)
            if revenue := sum(row.demand * row.price for row in network.demands.values()):
                yield f"Revenue, at the prices of Demand: {network.money(revenue)}."


def _steps(tables: Tables) -> Iterator[str]:
    sides: dict[str, dict[str, list[str]]] = {}
    for _, row in tables.records(schema.RECIPES):
        own = sides.setdefault(str(row.get("recipe")), {"input": [], "output": []})
        for side in (side for side in own if isinstance(row.get(side), float)):
            own[side].append(f"{row[side]:g} {row.get('item')}")
    for name, own in sides.items():
        takes, gives = (listed(own[side]) or "nothing" for side in own)
        yield f"{name} takes {takes}, and gives {gives}."


def _lanes_and_costs(tables: Tables) -> Iterator[str]:
    lanes = {row[:2] for row in tables[schema.LANES]}
    if lanes:
        yield f"{counted(len(lanes), 'lane')}."
    else:
        yield "No lane is listed, so every possible one exists."
    for label, (table, name) in _COSTS.items():
        if numbers := tables.numbers(table, name):
            unit = table.column(name).unit_in(tables.settings["unit"], tables.settings["currency"])
            unit = unit.replace("money/", "per ").replace("money", "").removesuffix("s")
            ends = " to ".join(dict.fromkeys(amount(end(numbers)) for end in (min, max)))
            yield f"{label}: {ends} {unit}".strip() + "."
