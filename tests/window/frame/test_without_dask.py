"""The installers hold no Dask."""

import sys

import pytest

from clsc_desktop.session.memory import Memory
from tests.methods.test_cluster import free_address
from tests.support.networks import line


@pytest.fixture
def without_dask(monkeypatch, tmp_path):
    Memory(tmp_path / "home").scheduler = free_address()
    monkeypatch.setitem(sys.modules, "distributed", None)


def test_there_is_no_cluster_menu_and_a_remembered_address_is_idle(without_dask, user):
    user.load(line())
    user.run("compare")
    assert user.document.project.comparison and user.workspace.memory.scheduler
    assert not user.window.commands["scheduler"].isVisible()
