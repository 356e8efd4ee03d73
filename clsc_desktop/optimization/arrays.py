"""The array types that the solver passes around, and what NumPy lacks for them."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]


def ranks(groups: Indices, values: Floats) -> Indices:
    """Each value's place within its group, lowest first."""
    order = np.lexsort((values, groups))
    places = np.empty(len(order), np.intp)
    places[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return places
