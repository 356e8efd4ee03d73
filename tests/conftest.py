import os

os.environ["QT_QPA_PLATFORM"] = os.environ.get("CLSC_TEST_PLATFORM", "offscreen")

import compileall
import gc
import json
import logging.handlers
import multiprocessing
from pathlib import Path

import pytest
from hypothesis import settings

import clsc_desktop
from clsc_desktop.cli.main import main
from clsc_desktop.jobs import process
from clsc_desktop.optimization.search import proofs

settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
settings.load_profile("repeatable")


def pytest_addoption(parser):
    parser.addoption("--exhaustive", action="store_true", help="also the further samples")


def pytest_configure():
    """Many tests start a Python, which must not compile the package each time."""
    compileall.compile_dir(Path(clsc_desktop.__file__).parent, quiet=1)


def pytest_collection_finish():
    gc.freeze()  # Or each collection of garbage goes through all the libraries.


def pytest_collection_modifyitems(config, items):
    if not config.getoption("exhaustive"):
        further = [item for item in items if item.get_closest_marker("exhaustive")]
        config.hook.pytest_deselected(items=further)
        items[:] = [item for item in items if item not in further]


@pytest.fixture(autouse=True)
def isolated_home(tmp_path, monkeypatch):
    monkeypatch.setenv("CLSC_HOME", str(tmp_path / "home"))


@pytest.fixture(autouse=True)
def refuted_bounds():
    """No plan may beat a bound, in any test. One that provokes it must empty this list."""
    handler = logging.handlers.BufferingHandler(capacity=10**6)
    proofs.log.addHandler(handler)
    yield handler.buffer
    proofs.log.removeHandler(handler)
    assert [record.getMessage() for record in handler.buffer] == []


@pytest.fixture(autouse=True)
def libraries_loaded_once(monkeypatch):
    """The process of a solver or a PDF is forked from one that has them, which saves seconds."""
    if "forkserver" in multiprocessing.get_all_start_methods():
        modules = ["clsc_desktop.jobs.execution", "clsc_desktop.ui.pdf.export"]  # Pyomo before Qt.
        multiprocessing.set_forkserver_preload(modules)
        monkeypatch.setattr(process, "START_METHOD", "forkserver")


@pytest.fixture
def clsc(capsys):
    """Runs the command, and gives its exit status, output (parsed, with --json) and messages."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return status, json.loads(out) if "--json" in arguments else out, err

    return run
