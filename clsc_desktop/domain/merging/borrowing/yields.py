"""Offers another company's recipes to one that has sites for its returns, but gives no yields."""

from collections.abc import Mapping, Sequence

from clsc_desktop.domain.merging.borrowing.steps import Step, ranked_steps, steps_of
from clsc_desktop.domain.merging.borrowing.worth import Valuation
from clsc_desktop.domain.merging.companies import Member
from clsc_desktop.domain.merging.dialogue import NO, Dialogue
from clsc_desktop.domain.merging.fleets import has_quotes, has_rate
from clsc_desktop.domain.merging.joining import with_plants_making
from clsc_desktop.domain.merging.rows import rows_of, scaled, with_added, with_each
from clsc_desktop.domain.network.keys import Item
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.network.roles import CENTER, COLLECTOR, PROCESSOR
from clsc_desktop.domain.network.steps import dead_ends
from clsc_desktop.domain.questions import Option, Question
from clsc_desktop.domain.tables import items, roster, schema
from clsc_desktop.domain.tables.tables import Record, Tables
from clsc_desktop.domain.text.wording import amount, listed


def offer_yields(members: Sequence[Member], dialogue: Dialogue) -> None:
    """After the names have been parted, so that both companies run the very same recipes."""
    having = [member for member in members if member.tables[schema.PROCESSING]]
    for member in members:
        if not having or not (sites := _sites_without_yields(member)):
            continue
        products = set(roster.names_in(member.tables, "product"))
        lenders = {one.name: one for one in having if _takes_back(one.tables) & products}
        if not lenders:
            dialogue.warnings.append(
                f"{member.title} gives no yields, and no other company's recipes take its used "
                "products. Match its product with theirs, or give it rows in Recipes."
            )
            continue
        options = [Option(name, f"Take those of {one.title}") for name, one in lenders.items()]
        options.append(Option(NO, "No: I will type its recipes"))
        text = (
            f"{member.title} gives no yields for {listed(sites, most=2)}. Take another company's?"
        )
        edit = "Give it rows in Recipes and Processing."
        name = dialogue.ask(
            Question(f"yields:{member.name}", text, tuple(options), edit, "Recipes")
        )
        if name != NO and (steps := _asked_steps(member, sites, lenders[name], dialogue)):
            _borrow(member, lenders[name], steps, dialogue)


def _sites_without_yields(member: Member) -> list[str]:
    """Of a file without recipes, in which returns come to a dead end."""
    tables = member.tables
    selling, sites = roster.distinct(tables, schema.OFFERS, "site"), roster.sites_in(tables)
    roles = {site.role for site in sites.values()}
    if tables[schema.RECIPES] or not (PROCESSOR in roles or CENTER not in roles):
        return []
    takers = (COLLECTOR, CENTER, PROCESSOR)
    return [name for name, site in sites.items() if site.role in takers and name not in selling]


def _takes_back(tables: Tables) -> set[str]:
    return {
        i.name for recipe in items.recipes_in(tables).values() for i in recipe.inputs if i.is_used
    }


def _asked_steps(
    member: Member, sites: list[str], lender: Member, dialogue: Dialogue
) -> dict[str, Step]:
    taken: dict[str, Step] = {}
    done_at, old_names = steps_of(lender.tables), {n: o for o, n in member.site_names.items()}
    for site in sites:
        role, name = roster.sites_in(member.tables)[site].role, old_names.get(site, site)
        steps = {"+".join(step): step for step in ranked_steps(name, role, lender.tables, taken)}
        options = [
            Option(value, f"{listed(step)}, as at {done_at[step][0]}")
            for value, step in steps.items()
        ]
        options.append(Option(NO, "None of these"))
        text, edit = f"Which step does {site} do?", "Give it a row in Processing."
        answer = dialogue.ask(Question(f"step:{site}", text, tuple(options), edit, "Processing"))
        if answer != NO:
            taken[site] = steps[answer]
    return taken


def _borrow(member: Member, lender: Member, steps: Mapping[str, Step], dialogue: Dialogue) -> None:
    made = items.made_by_plants(member.tables)
    tables = _as_processors(member.tables, lender.tables, steps)
    tables = with_plants_making(_with_recipes(tables, lender.tables, steps), made)
    tables = with_added(tables, schema.OUTLETS, _lent_outlets(tables, lender.tables))
    dialogue.assumed.append(
        f"{member.title} has the yields and the selling prices of {lender.title}. To give it its "
        "own, add them to Recipes and name them in Processing, and correct its rows in Outlets."
    )
    member.tables = _with_new_lanes(tables, steps)
    _add_missing_outlets(member, lender, dialogue)


def _as_processors(tables: Tables, lender: Tables, steps: Mapping[str, Step]) -> Tables:
    """Their figures were for weight, and are now for runs."""
    recipes, weights = items.recipes_in(lender), items.weights_in(lender)

    def for_runs(row: Record) -> Record:
        inputs = recipes[steps[row["site"]][0]].inputs if row["site"] in steps else {}
        weight = next((n * weights.get(item.name, 1.0) for item, n in inputs.items()), 1.0)
        powers = {"t": -1, "money/t": 1, "kg/t": 1}
        return scaled(
            row, {c.name: weight ** powers.get(c.unit, 0) for c in schema.FACILITIES.columns}
        )

    tables = with_each(tables, schema.FACILITIES, for_runs)
    return with_each(
        tables, schema.SITES, lambda row: {"role": PROCESSOR} if row["site"] in steps else {}
    )


def _with_recipes(tables: Tables, lender: Tables, steps: Mapping[str, Step]) -> Tables:
    runs = [{"site": site, "recipe": name} for site, step in steps.items() for name in step]
    names, known = {run["recipe"] for run in runs}, items.items_in(tables)
    recipes = [row for row in rows_of(lender, schema.RECIPES) if row["recipe"] in names]
    new = {row["item"] for row in recipes} - known.keys()
    weights = [{"item": n, "weight": w} for n, w in items.weights_in(lender).items() if n in new]
    tables = with_added(with_added(tables, schema.RECIPES, recipes), schema.PROCESSING, runs)
    return with_added(tables, schema.ITEMS, weights)


def _outputs(tables: Tables) -> list[tuple[str, Item]]:
    recipes, run_at = items.recipes_in(tables), roster.recipes_by_site(tables)
    pairs = ((s, item) for s, names in run_at.items() for n in names for item in recipes[n].outputs)
    return list(dict.fromkeys(pairs))


def _lent_outlets(tables: Tables, lender: Tables) -> list[Record]:
    """For each output, the rows of the first site at which the lender sells it."""
    rows = rows_of(lender, schema.OUTLETS)
    first = {row["item"]: row["site"] for row in reversed(rows)}
    return [
        row | {"site": site}
        for site, item in _outputs(tables)
        for row in rows
        if (row["item"], row["site"]) == (item.label, first.get(item.label))
    ]


def _with_new_lanes(tables: Tables, steps: Mapping[str, Step]) -> Tables:
    """A file that lists its lanes may lack those that the recipes call for."""
    known, sites = {row[:2] for row in tables[schema.LANES]}, roster.sites_in(tables)
    is_priced = all(map(has_rate, rows_of(tables, schema.VEHICLES))) or not has_quotes(tables)
    lanes = (
        lane._asdict()
        for lane in items.lanes_of_processors(tables)
        if lane.origin in steps and lane not in known and all(sites[end].position for end in lane)
    )
    return with_added(tables, schema.LANES, lanes) if known and is_priced else tables


def _add_missing_outlets(member: Member, lender: Member, dialogue: Dialogue) -> None:
    """In place of the steps that it lacks, so that it has a plan alone."""
    tables, valuation = member.tables, Valuation(resolve(lender.tables))
    stuck: dict[Item, list[str]] = {}
    for (_, item), sites in dead_ends(resolve(tables)).items():
        stuck.setdefault(item, []).extend(sites)
    for item, sites in stuck.items():
        has_none = f'{member.title} has no site that takes "{item.label}"'
        if (worth := valuation.worth(item)) is None:
            dialogue.warnings.append(
                f"{has_none}. Give it a price in Outlets, at {listed(sites, 'or')}."
            )
            continue
        price = float(f"{worth:.4g}")
        rows = ({"site": s, "item": item.label, "price": price} for s in dict.fromkeys(sites))
        member.tables = with_added(member.tables, schema.OUTLETS, rows)
        unit = "unit" if item.name in items.weights_in(tables) else tables.settings["unit"]
        money = f"{amount(abs(price))} {tables.settings['currency']}".strip()
        deal = f"sells it for {money} per {unit}, which is what it is worth to"
        if price < 0:
            deal = f"pays {money} per {unit} to be rid of it, which is what that costs"
        dialogue.assumed.append(
            f"{has_none}. So it {deal} {lender.title} with freight, running costs and fixed costs "
            f"counted. Correct that price in Outlets, at {listed(dict.fromkeys(sites))}."
        )
