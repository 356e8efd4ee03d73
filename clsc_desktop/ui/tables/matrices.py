"""The matrices that the editors offer."""

from collections.abc import Mapping

from clsc_desktop.analysis.loops.stages import SOURCE, plural_of
from clsc_desktop.analysis.reporting import money
from clsc_desktop.domain.network.geography import can_connect, road_km
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.roles import CUSTOMER, LEG_BETWEEN, PLANT, PROCESSOR
from clsc_desktop.domain.tables import items, relevance, roster, schema
from clsc_desktop.domain.tables.editing import RowKey
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.ui import formats
from clsc_desktop.ui.tables.cell_model import Spot
from clsc_desktop.ui.tables.matrix_model import Matrix, MatrixModel


def demand_matrix(tables: Tables, figure: str) -> Matrix:
    made = roster.products_in(tables)
    orders = [
        (name, product, name if len(made[site.chain]) == 1 else f"{name}: {product}")
        for name, site in roster.sites_in(tables).items()
        if site.role == CUSTOMER
        for product in made.get(site.chain, ())
    ]
    periods = roster.periods_in(tables)

    def inherited(model: MatrixModel, spot: Spot) -> str:
        general = model.cell((spot[0], 0))
        if isinstance(general, float):
            return formats.exact(general)
        return schema.DEMAND.column(figure).blank_meaning if spot[1] else ""

    return Matrix(
        [label for *_, label in orders],
        ["Every period", *periods],
        lambda spot: ((*orders[spot[0]][:2], [None, *periods][spot[1]]), figure),
        inherited,
    )


def legs_in(tables: Tables) -> dict[str, tuple[str, str]]:
    """The pairs of roles that lanes can join in this network, by their titles."""
    sites = roster.sites_in(tables)
    roles = {site.role for site in sites.values()}
    pairs = [pair for pair in LEG_BETWEEN if roles.issuperset(pair)] or [(PLANT, CUSTOMER)]
    role_of: dict[object, str] = {name: site.role for name, site in sites.items()}
    lanes = (*items.lanes_of_processors(tables), *tables[schema.LANES])
    busy = {(role_of.get(lane[0]), role_of.get(lane[1])) for lane in lanes}
    pairs.sort(key=lambda pair: PROCESSOR in pair and pair not in busy)
    customers = {name for name, site in sites.items() if site.role == CUSTOMER}
    are_sources = customers and customers == relevance.sources_of_returns(tables)
    nouns = {CUSTOMER: SOURCE} if are_sources else {}
    return {
        f"{plural_of(nouns.get(a, a)).capitalize()} to {plural_of(b)}": (a, b)
        for a, b in pairs
        if not (are_sources and b == CUSTOMER and len(pairs) > 1)
    }


def lane_matrix(
    tables: Tables, leg: tuple[str, str], figure: str, vehicle: str | None, item: str | None = None
) -> Matrix:
    sites = roster.sites_in(tables)
    origins, ends = ([name for name, site in sites.items() if site.role == role] for role in leg)
    listed = {row[:2] for row in tables[schema.LANES]}
    is_open_to_all = not listed and leg[0] != leg[1] and PROCESSOR not in leg
    lanes = listed or set(items.lanes_of_processors(tables))

    def address(spot: Spot) -> tuple[RowKey, str] | None:
        lane = origins[spot[0]], ends[spot[1]]
        return (
            ((*lane, vehicle, item), figure)
            if can_connect(sites[lane[0]], sites[lane[1]])
            else None
        )

    def unstated(_: MatrixModel, spot: Spot) -> str:
        origin, end = origins[spot[0]], ends[spot[1]]
        if not is_open_to_all and (origin, end) not in lanes:
            return "no lane"
        km = road_km(sites[origin], sites[end], tables.settings["road_factor"])
        is_distance = (figure, vehicle) == ("distance", None)
        return formats.number(km) if is_distance and km is not None else "default"

    return Matrix(origins, ends, address, unstated)


def priority_matrix(tables: Tables) -> Matrix:
    actors = list(roster.actors_in(tables).values())
    components = list(dict.fromkeys(name for actor in actors for name in actor.priorities))
    components = [name for name in components if name not in roster.idle_components(tables)]

    def address(spot: Spot) -> tuple[RowKey, str] | None:
        actor, component = actors[spot[0]], components[spot[1]]
        return ((actor.name, component), "weight") if component in actor.priorities else None

    names = [actor.name for actor in actors]
    return Matrix(names, [name.capitalize() for name in components], address, lambda *_: "1")


def goal_matrix(
    network: Network, extremes: Mapping[str, tuple[float, float]], earning: set[str]
) -> Matrix:
    """`extremes` are the pay-off table's best and worst, which a blank cell stands for.

    The chains in `earning` show a profit, although Goals holds it as a cost below 0.
    """
    names = list(network.actors)

    def from_the_table(_: MatrixModel, spot: Spot) -> str:
        pair = extremes.get(names[spot[0]])
        sign = -1 if names[spot[0]] in earning else 1
        return formats.number(sign * pair[spot[1]]) if pair else "from the table"

    return Matrix(
        money.titles(network, earning),
        ["Best", "Worst"],
        lambda at: ((names[at[0]],), ("best", "worst")[at[1]]),
        from_the_table,
        [number for number, name in enumerate(names) if name in earning],
    )
