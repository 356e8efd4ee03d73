"""From a relaxed solution to whole numbers."""

import numpy as np

from clsc_desktop.optimization.arrays import Floats, Mask, ranks
from clsc_desktop.optimization.model.catalogue import NEGLIGIBLE_TONS
from clsc_desktop.optimization.model.instance import Instance

_OPEN_AT_ALL = 1e-6


def whole_sites(instance: Instance, values: Floats) -> Floats:
    """Open where it must be, handles something, or is kept open by a rule such as `min_open`."""
    catalogue, sites = instance.catalogue, instance.sites
    passing = np.bincount(catalogue.gate_switches, catalogue.gate_members @ values, instance.width)
    is_busy = passing[sites] > NEGLIGIBLE_TONS
    is_kept = catalogue.is_tied & (values[sites] > _OPEN_AT_ALL)
    opening: Floats = np.clip(is_busy | is_kept, instance.lower[sites], instance.upper[sites])
    is_idle = (opening > instance.lower[sites]) & ~is_busy
    if is_idle.any():
        _close_where_no_rule_minds(instance, values, opening, is_idle)
    return opening


def whole_choices(instance: Instance, values: Floats) -> Floats:
    """Each single-sourced customer takes the site that sends it most."""
    catalogue, whole = instance.catalogue, np.round(values)
    sources, counted = catalogue.columns["source"], catalogue.source >= 0
    if len(sources):
        tons = np.bincount(
            catalogue.source[counted], values[: catalogue.count][counted], len(sources)
        )
        whole[sources] = ranks(catalogue.sourcing, -tons.astype(float)) == 0
    return whole[instance.choices]


def _close_where_no_rule_minds(
    instance: Instance, values: Floats, opening: Floats, is_idle: Mask
) -> None:
    """A site that costs nothing in this question would otherwise stay open for no reason."""
    matrix, lower, upper = instance.tying_rules
    decided = values.copy()
    decided[instance.sites] = opening
    activity, of_sites = matrix @ decided, matrix[:, instance.sites]

    def misses(sums: Floats) -> Floats:
        return np.maximum(np.maximum(lower - sums, sums - upper), 0.0)

    for site in np.unique(instance.catalogue.site[is_idle]):
        idle = np.flatnonzero(is_idle & (instance.catalogue.site == site))
        # All its idle periods at once, as `same_sites` demands, or else one at a time.
        for periods in (idle, *idle[:, None]):
            without = activity - of_sites[:, periods] @ opening[periods]
            if (misses(without) <= misses(activity) + 1e-9).all():
                activity, opening[periods] = without, 0.0
