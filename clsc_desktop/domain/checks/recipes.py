"""Checks of Items, Recipes, Processing and Outlets."""

from collections.abc import Iterator
from functools import partial

from clsc_desktop.domain.network.keys import PRODUCT, Item
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import place_of
from clsc_desktop.domain.network.roles import PLANT, PROCESSOR
from clsc_desktop.domain.network.steps import dead_ends, without_source
from clsc_desktop.domain.problems import Entry, Fix, Place, Problem
from clsc_desktop.domain.tables import items, roster, schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.units import is_count
from clsc_desktop.domain.text.wording import amount, closest, listed

_warning = partial(Problem, is_error=False)
_ROUNDING = 1e-3  # Of a recipe's weight.
_USUAL_LOSS = 0.3  # Likewise. Shredding and refining often lose nearly that much.


def recipe_rows(tables: Tables) -> Iterator[Problem]:
    for i, row in tables.records(schema.RECIPES):
        if "input" not in row and "output" not in row:
            message = f"{row.get('item', 'The item')} is neither an input nor an output."
            place = Place("Recipes", i, "input")
            yield Problem("blank_cell", message, "Fill in input or output.", place)


def items_spelt_twice(tables: Tables) -> Iterator[Problem]:
    """Such as "Pack" and "used Pack", where the product is only returned."""
    for table in (schema.RECIPES, schema.OUTLETS, schema.LANES):
        at, rows, first_rows = table.index("item"), tables[table], dict[object, int]()
        for i, row in enumerate(rows):
            if item := items.item_named(tables, row[at]):
                first = first_rows.setdefault((*row[:at], item, *row[at + 1 : len(table.key)]), i)
                if rows[first][at] != row[at]:
                    message = f'"{row[at]}" and "{rows[first][at]}" both mean {item.label} here.'
                    place, other = (Place(table.name, number, "item") for number in (i, first))
                    yield Problem(
                        "duplicate_row", message, "Delete one, or combine them.", place, other
                    )


def item_rows(tables: Tables) -> Iterator[Problem]:
    for i, row in tables.records(schema.ITEMS):
        item = items.items_in(tables).get(row.get("item", ""))
        if item and item.is_used:
            message = f"A used product weighs the same as the new one, {item.name}."
            yield Problem("wrong_item", message, f"Name {item.name}.", Place("Items", i, "item"))
        elif item and item.kind != PRODUCT and row.get("collection_rate"):
            message = f"Only products come back, and {item.name} is a {item.kind}. This is ignored."
            yield _warning(
                "ignored_cell", message, "Clear the cell.", Place("Items", i, "collection_rate")
            )


def processors_without_recipe(network: Network) -> Iterator[Problem]:
    run_at = roster.recipes_by_site(network.tables)
    for site in network.sites_of(PROCESSOR):
        if site not in run_at:
            place = place_of(network.tables, schema.SITES, (site,), "site")
            remedy = "Add a row to Processing for each recipe that it can run."
            yield _warning(
                "no_recipe", f"{site} is a processor, but runs no recipe.", remedy, place
            )


def recipes_not_run(network: Network) -> Iterator[Problem]:
    run = {name for names in roster.recipes_by_site(network.tables).values() for name in names}
    for name in network.recipes:
        if name not in run:
            remedy = "Add a row to Processing, with a processor that can run it."
            yield _warning("recipe_not_run", f"No site runs {name}.", remedy, _place(network, name))


def loose_ends(network: Network) -> Iterator[Problem]:
    for (recipe, item), sites in dead_ends(network).items():
        yield _warning(
            "no_outlet",
            f"{recipe} makes {item.label}, which has nowhere to go from {listed(sites, most=3)}. "
            "So it cannot run there.",
            _slip(network, item) or "Give it a row in Outlets, or a lane to a site that takes it.",
            _place(network, recipe, item),
        )
    for (recipe, item), sites in without_source(network).items():
        yield _warning(
            "no_source",
            f"{recipe} needs {item.label}, which nothing provides at {listed(sites, most=3)}. "
            "So it cannot run there.",
            _slip(network, item)
            or "Add an offer or a recipe that makes it, and a lane from there.",
            _place(network, recipe, item),
        )


def weight_balances(network: Network) -> Iterator[Problem]:
    for name, recipe in network.recipes.items():
        is_weighed = {item.name in network.weights for side in recipe for item in side}
        is_in_weight = all(is_weighed) or not (any(is_weighed) or is_count(network.settings.unit))
        taken, given = (
            sum(network.weight_of(item.name) * units for item, units in side.items())
            for side in recipe
        )
        if len(is_weighed) == 1 and given > taken * (1 + _ROUNDING):
            yield _warning(
                "gains_weight",
                f"One run of {name} takes in {network.quantity(taken)} and puts out "
                f"{network.quantity(given)}.",
                "Check its yields, and the weights in Items. Leave them if an input is free.",
                _place(network, name),
            )
        elif is_in_weight and 0 < given < taken * (1 - _USUAL_LOSS - _ROUNDING):
            yield _warning(
                "loses_weight",
                f"One run of {name} takes in {network.quantity(taken)} and puts out "
                f"{network.quantity(given)}, so {100 * (1 - given / taken):.3g} % of the weight "
                "vanishes at no cost.",
                "Check its yields, and the weights in Items. If the loss is real, add it as an "
                "output, with a row in Outlets.",
                _place(network, name),
            )


def idle_outlets(network: Network) -> Iterator[Problem]:
    for site, label in dict.fromkeys(key[:2] for key in network.outlets):
        chain = network.chains_at(site)[0]
        outputs = [item.label for item in network.cargo.exchanges[site][chain].gives]
        if label not in outputs:
            key = next(key for key in network.outlets if key[:2] == (site, label))
            yield _warning(
                "idle_outlet",
                f"No recipe at {site} makes {label}, so this outlet is ignored.",
                f"Name {listed(outputs, 'or')}, or delete the row."
                if outputs
                else "Delete the row.",
                place_of(network.tables, schema.OUTLETS, key, "item"),
            )


def products_taken_from_plants(network: Network) -> Iterator[Problem]:
    """Without Parts, a recipe that puts out a product ends the plants' making of it."""
    put_out = items.products_of_recipes(network.tables)
    for name, chain in network.chains.items():
        plants = [site for site in network.sites_of(PLANT) if network.sites[site].chain == name]
        general = [plant for plant in plants if plant not in network.specialised_plants]
        for product in chain.products if general and not chain.parts else ():
            if product in put_out and product not in chain.made:
                entries = tuple(
                    Entry(schema.PRODUCTION.name, (plant, made, None), "unit_cost", 0.0)
                    for plant in general
                    for made in (*chain.made, product)
                )
                item = Item(product, PRODUCT)
                recipe = next(n for n, one in network.recipes.items() if item in one.outputs)
                yield _warning(
                    "not_made_by_plants",
                    f"{recipe} puts out {product}, so the plants of {name} do not make it.",
                    "If they make it too, list it in Production.",
                    _place(network, recipe, item),
                    fix=Fix(f"Let the plants make {product} too", entries),
                )


def products_that_never_return(network: Network) -> Iterator[Problem]:
    rows = network.tables.records(schema.ITEMS)
    stated = {row["item"] for _, row in rows if "collection_rate" in row}
    sold = {
        (network.sites[k.site].chain, k.item) for k, row in network.demands.items() if row.demand
    }
    for _, row in network.tables.records(schema.CHAINS):
        name, rate = row["chain"], row.get("collection_rate")
        for product, own in network.chains[name].collection_rates.items():
            if rate and not own and product not in stated and (name, product) in sold:
                entry = Entry(schema.ITEMS.name, (product,), "collection_rate", rate)
                yield _warning(
                    "never_returned",
                    f"No {product} comes back to {name}: its collection_rate is only for what its "
                    "plants make.",
                    f"Give {product} a collection_rate in Items, even if that is 0.",
                    place_of(network.tables, schema.CHAINS, (name,), "collection_rate"),
                    fix=Fix(f"Let {amount(100 * rate)} % come back", (entry,)),
                )


def _place(network: Network, recipe: str, item: Item | None = None) -> Place:
    for i, row in network.tables.records(schema.RECIPES):
        if row["recipe"] == recipe and item in (
            None,
            items.item_named(network.tables, row["item"]),
        ):
            return Place(schema.RECIPES.name, i, "item" if item else "recipe")
    return Place(schema.RECIPES.name)


def _slip(network: Network, item: Item) -> str:
    """Any name in Recipes makes a material, so a slip of the pen makes a new one."""
    rows = [row for row in network.tables[schema.RECIPES] if row[1] == item.label]
    others = [label for label in network.items if label != item.label]
    meant = closest(item.label, others, cutoff=0.85) if len(rows) == 1 else None
    return f'Did you mean "{meant}"?' if meant else ""


ON_TABLES = (recipe_rows, items_spelt_twice, item_rows)
ON_THE_NETWORK = (
    recipes_not_run, loose_ends, weight_balances, idle_outlets,
    products_taken_from_plants, products_that_never_return,
)  # fmt: skip
