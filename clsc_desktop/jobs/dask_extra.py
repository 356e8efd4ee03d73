"""Whether Dask, an optional extra, is here. Asking does not load it."""

import sys
from importlib.util import find_spec

from clsc_desktop.domain.problems import InputError


def has_dask() -> bool:
    return find_spec("distributed") is not None


def require_dask() -> None:
    if has_dask():
        return
    if getattr(sys, "frozen", False):  # Built by PyInstaller, so pip cannot add to it.
        message = "A scheduler needs Dask, which the installers of CLSC Desktop leave out."
        remedy = (
            "Leave the scheduler out, to solve on this computer. For a cluster, install "
            'CLSC Desktop with Python instead: run pip install ".[cluster]" in its source folder.'
        )
    else:
        message = "A scheduler needs the package distributed, which is not installed."
        remedy = (
            f'Install it with: "{sys.executable}" -m pip install distributed. '
            "Or leave the scheduler out."
        )
    raise InputError.single("no_cluster", message, remedy)
