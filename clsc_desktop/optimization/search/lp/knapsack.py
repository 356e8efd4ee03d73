"""Fills many sites at once, each with the tons that gain it most."""

import numpy as np

from clsc_desktop.optimization.arrays import Floats, Indices


def taken(site: Indices, gains: Floats, tons: Floats, rooms: Floats) -> Floats:
    """How much of each offer its site takes."""
    order = np.lexsort((-gains, site))
    site, tons = site[order], np.minimum(tons, rooms[site])[order]
    before = np.cumsum(tons) - tons
    before -= before[np.searchsorted(site, site)]
    amounts = np.empty(len(order))
    amounts[order] = np.clip(rooms[site] - before, 0.0, tons)
    return amounts
