"""Rids an LP's solution of shipments below the least size. All others may make up for it."""

import numpy as np

from clsc_desktop.optimization.arrays import Floats
from clsc_desktop.optimization.model.catalogue import NEGLIGIBLE_TONS
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.lp.highs import Ending, Highs


def lift_or_drop(lp: Highs, least: Floats, most: Floats, budget: Budget) -> bool:
    """Leaves the solved `lp` without small shipments, and says whether that worked.

    `least` and `most` are by the LP's columns.
    """
    while True:
        tons = lp.values[: len(least)]
        small = np.flatnonzero((tons > NEGLIGIBLE_TONS) & (tons < least - NEGLIGIBLE_TONS))
        if not len(small):
            return True
        # All at once if that works; else the clearest half; and a last one the other way.
        small = small[
            np.argsort(-np.abs(tons / np.maximum(least, 1e-9) - 0.5)[small], kind="stable")
        ]
        is_lifted, may_flip = tons[small] >= least[small] / 2, True
        while True:
            lp.set_bounds(small, least[small] * is_lifted, most[small] * is_lifted)
            if (ending := lp.run(budget)) is Ending.SOLVED:
                break
            if ending is Ending.CUT_SHORT or not may_flip:
                return False
            if len(small) == 1:
                is_lifted, may_flip = ~is_lifted, False
            else:
                lp.set_bounds(small, np.zeros(len(small)), most[small])
                small, is_lifted = small[: len(small) // 2], is_lifted[: len(small) // 2]
