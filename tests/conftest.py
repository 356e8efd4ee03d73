import os

os.environ["QT_QPA_PLATFORM"] = os.environ.get("CLSC_TEST_PLATFORM", "offscreen")

import json

import pytest
from hypothesis import settings

from clsc_desktop.cli.main import main

settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
settings.load_profile("repeatable")


@pytest.fixture(autouse=True)
def isolated_home(tmp_path, monkeypatch):
    monkeypatch.setenv("CLSC_HOME", str(tmp_path / "home"))


@pytest.fixture
def clsc(capsys):
    """Runs the command, and gives its exit status, output (parsed, with --json) and messages."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return status, json.loads(out) if "--json" in arguments else out, err

    return run
