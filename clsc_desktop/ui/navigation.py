"""What a page may ask of the window, without knowing it."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.problems import Place

PAGES = (
    "Start", "Network", "Today", "Judgments", "Compromise", "Results", "Alliance", "What-if",
    "Risk", "Scenarios",
)  # fmt: skip
START, NETWORK, TODAY, JUDGMENTS, COMPROMISE, RESULTS, ALLIANCE, WHAT_IF, RISK, SCENARIOS = PAGES


@dataclass(frozen=True)
class Navigation:
    show_page: Callable[[str], None]
    show_place: Callable[[Place], None]
    show_result: Callable[[Result], None]  # On the Results page.
    open_file: Callable[[Path], None]
    run: Callable[[str], None]  # One of the window's actions, by name.
    can_solve: Callable[[], bool]  # Says why not, if not.
