"""Suggests sites for a number or a distance, and traces the distance against their number."""

import math
from dataclasses import replace

import numpy as np

from clsc_desktop.analysis.studies.suggestion import (
    MOST_DEPOTS,
    Average,
    SuggestedDepot,
    Suggestion,
    Wish,
)
from clsc_desktop.domain.checks import errors_in_the_market
from clsc_desktop.domain.network.geography import EARTH_RADIUS_KM
from clsc_desktop.domain.problems import InputError, Place, Problem
from clsc_desktop.domain.tables import candidates, schema
from clsc_desktop.domain.tables.markets import market_of
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import amount, counted, listed
from clsc_desktop.methods.running.control import Control, Step
from clsc_desktop.optimization.siting import covering, medians
from clsc_desktop.optimization.siting.sphere import Vectors, nearest, positions_of, vectors_of
from clsc_desktop.storage.gazetteer import town_near

_SHORTEST_CURVE, _BEYOND = 10, 2  # It shows what a few more depots would bring.
_MOST_IN_A_COVER = 3 * MOST_DEPOTS


def suggest_sites(tables: Tables, wish: Wish, control: Control) -> Suggestion:
    if errors := errors_in_the_market(tables):
        raise InputError(errors)
    _check_wish(wish)
    _check_market(tables, wish)
    field = _Field(tables, wish)
    found = Suggestion(tables, wish, today=field.today())
    if wish.within is not None:
        found = _fewest(field, found, wish.within, control)
    count = wish.depots or len(found.depots)
    last = max(min(count, MOST_DEPOTS) + _BEYOND, _SHORTEST_CURVE)
    sites, is_stopped = field.kept, control.stop.is_set
    layouts = medians.layouts(field.spots, field.spot_weights, field.kept, is_stopped)
    while len(sites) <= last:
        if len(sites):
            found = replace(found, curve=(*found.curve, field.average(sites)))
        if len(sites) == wish.depots:
            found = replace(found, depots=field.depots(sites))
            control.report(found)
        control.report(Step(f"Placing {counted(min(len(sites) + 1, last), 'depot')} of {last}"))
        if len(sites) == last or (more := next(layouts, None)) is None:
            break
        sites = more
    if not (found.depots or is_stopped()):  # Fewer are enough to have one at every customer.
        found = replace(found, depots=field.depots(sites))
    return replace(found, is_finished=not is_stopped())


def _fewest(field: "_Field", found: Suggestion, km: float, control: Control) -> Suggestion:
    radius, is_stopped = km / field.km_per_radian, control.stop.is_set
    control.report(Step("Covering the customers"))
    for sites in covering.covers(field.spots, field.kept, radius, _MOST_IN_A_COVER, is_stopped):
        pulled = covering.pulled_to_the_weight(
            field.spots, field.spot_weights, sites, len(field.kept), radius
        )
        control.report(found := replace(found, depots=field.depots(pulled)))
        control.report(Step(f"Looking for fewer than {counted(len(sites), 'depot')}"))
    if not found.depots:
        message = f"Having every customer within {amount(km)} km takes hundreds of depots."
        raise InputError.single("bad_option", message, "Allow a longer distance.")
    return found


class _Field:
    """The market as arrays, in an order that does not depend on that of the rows."""

    def __init__(self, tables: Tables, wish: Wish) -> None:
        self._tables, self._market = tables, (market := market_of(tables))
        self._customers = sorted(market.placed)
        self._kept_names = sorted(market.existing) if wish.keep_existing else []
        self._points, self.kept = map(self._vectors, (self._customers, self._kept_names))
        self._weights = np.array([market.weights[name] for name in self._customers])
        self.spots, spot_of = np.unique(self._points, axis=0, return_inverse=True)
        self.spot_weights = np.bincount(spot_of.ravel(), self._weights) / self._weights.sum()
        self.km_per_radian = EARTH_RADIUS_KM * market.road_factor

    def average(self, sites: Vectors) -> Average:
        far = nearest(self.spots, sites)[1]
        return Average(len(sites), round(float(self.spot_weights @ far) * self.km_per_radian, 3))

    def today(self) -> Average | None:
        market = self._market
        is_known = market.existing and market.existing <= market.positions.keys()
        return self.average(self._vectors(sorted(market.existing))) if is_known else None

    def depots(self, sites: Vectors) -> tuple[SuggestedDepot, ...]:
        """The existing ones first, and then the largest."""
        kept = [self._market.positions[name] for name in self._kept_names]
        new = positions_of(sites[len(kept) :])
        loads = np.bincount(nearest(self._points, sites)[0], self._weights, len(sites))
        new = [new[at] for at in np.argsort(-loads[len(kept) :], kind="stable")]
        towns = [town_near(position).name for position in (*kept, *new)]
        names = [*self._kept_names]
        names += candidates.names_for(self._tables, towns[len(kept) :], new, self._kept_names)
        which, far = nearest(self._points, vectors_of([*kept, *new]))
        km, depots = (far * self.km_per_radian).round(6), []
        for number, (name, position) in enumerate(zip(names, [*kept, *new], strict=True)):
            own = np.flatnonzero(which == number)
            weights, customers = self._weights[own], tuple(self._customers[at] for at in own)
            figures = map(float, (weights.sum(), weights @ km[own], km[own].max(initial=0.0)))
            demand, distance, furthest = figures
            is_kept = number < len(kept)
            depots.append(
                SuggestedDepot(
                    name, towns[number], *position, demand, distance, furthest, is_kept, customers
                )
            )
        return tuple(depots)

    def _vectors(self, names: list[str]) -> Vectors:
        return vectors_of(self._market.positions[name] for name in names)


def _check_wish(wish: Wish) -> None:
    if (wish.depots is None) == (wish.within is None):
        message = "Suggesting sites takes either a number of depots or a distance."
        raise InputError.single("bad_option", message, "Give one of the two.")
    if wish.depots is not None and wish.depots not in range(1, MOST_DEPOTS + 1):
        remedy = f"Give a whole number from 1 to {MOST_DEPOTS}."
        raise InputError.single("bad_option", f"The number of depots is {wish.depots}.", remedy)
    if wish.within is not None and not 0 < wish.within < math.inf:
        message = f"The distance is {wish.within:g} km."
        raise InputError.single("bad_option", message, "Give a number above 0.")


def _check_market(tables: Tables, wish: Wish) -> None:
    market = market_of(tables)
    if not market.weights:
        message, remedy = "No customer has any demand.", "Fill in Demand."
        raise InputError([Problem("no_demand", message, remedy, Place(schema.DEMAND.name))])
    if not market.placed:
        raise _lack_of_positions(tables, market.unplaced, "No customer with demand has a position")
    if not wish.keep_existing:
        return
    if lost := sorted(market.existing - market.positions.keys()):
        raise _lack_of_positions(tables, lost, "A site cannot be kept without a position")
    if wish.depots and wish.depots < len(market.existing):
        message = f"The {len(market.existing)} existing sites count towards the number of depots."
        remedy = f"Ask for {len(market.existing)} or more, or do not keep them."
        raise InputError.single("bad_option", message, remedy)


def _lack_of_positions(tables: Tables, names: list[str], fault: str) -> InputError:
    row = [site for site, *_ in tables[schema.SITES]].index(names[0])
    remedy = f"Give {listed(names)} a city or coordinates in Sites."
    return InputError(
        [Problem("no_position", f"{fault}.", remedy, Place("Sites", row, "latitude"))]
    )
