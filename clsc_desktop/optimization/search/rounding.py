"""From a relaxed solution to whole numbers."""

import numpy as np

from clsc_desktop.optimization.arrays import Floats
from clsc_desktop.optimization.model.catalogue import NEGLIGIBLE_TONS
from clsc_desktop.optimization.model.instance import Instance


def whole_sites(instance: Instance, values: Floats) -> Floats:
    """Open where it must be, or handles something."""
    catalogue, sites = instance.catalogue, instance.sites
    passing = np.bincount(catalogue.gate_switches, catalogue.gate_members @ values, instance.width)
    is_busy = passing[sites] > NEGLIGIBLE_TONS
    return np.clip(is_busy, instance.lower[sites], instance.upper[sites])


def whole_choices(instance: Instance, values: Floats) -> Floats:
    return np.round(values[instance.choices])
