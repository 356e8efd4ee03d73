"""The Pyomo model and the HiGHS driver. Only this package imports either."""

import importlib
import sys


def _load_pyomo_quickly() -> None:
    """Pyomo loads scipy.stats once it sees SciPy, which doubles the start of a solver process."""
    scipy = sys.modules.pop(importlib.import_module("scipy").__name__)
    try:
        importlib.import_module("pyomo.core")
    finally:
        sys.modules["scipy"] = scipy


_load_pyomo_quickly()
