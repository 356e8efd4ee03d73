"""Cancelling an import, going on with a search, and the cluster's address."""

from PySide6.QtCore import Qt

from clsc_desktop.session.memory import Memory
from tests.support.networks import CASES, case, line


def test_an_import_shows_its_progress_and_can_be_cancelled(user):
    user.load(line())
    user.window.files.open(CASES / "national-1.xlsx")
    user.until(user.window.status.cancel.isVisible)
    assert user.window.status.progress.text().startswith(("Reading", "Making out"))
    user.press(Qt.Key.Key_Escape)
    user.until(lambda: not user.workspace.files._tasks)
    assert (user.document.tables, user.window.status.cancel.isVisible()) == (line(), False)


def test_a_stopped_solve_offers_to_keep_searching(user):
    user.load(case("regional-1"))
    user.document.choose(delta=0.4, time_limit=300.0)
    user.window.commands["solve"].trigger()
    user.until(lambda: user.document.shown and user.document.shown.plan)
    page = user.window.page("Results")
    assert not page.caution.keep_searching.isVisible()
    user.workspace.stop()
    user.until(page.caution.keep_searching.isVisible)
    first = user.document.shown
    user.click("Keep searching", wait=False)
    user.until(lambda: not user.workspace.planner.worker.is_busy)
    (last,) = user.document.project.rounds
    assert (last.status, last.score > first.score) == ("optimal", True)
    assert not page.caution.keep_searching.isVisible()


def test_the_scheduler_is_remembered_and_used_for_batches_alone(user):
    address = "tcp://127.0.0.1:port"  # It fails at once, where a closed port is waited for.
    user.load(line())
    user.run("scheduler", address)
    assert Memory(user.workspace.memory.folder).scheduler == address
    user.run("solve")
    assert user.document.shown.status == "optimal"
    user.run("compare", "OK")
    assert user.messages[-1].startswith(f"No Dask scheduler answers at {address}.")
