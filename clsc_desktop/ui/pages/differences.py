"""What differs between two plans: money, sites and flows."""

from PySide6.QtWidgets import QWidget

from clsc_desktop.analysis.reporting import changes, frames
from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.studies import comparison
from clsc_desktop.ui.tables.frame_view import FrameView
from clsc_desktop.ui.widgets.layouts import column
from clsc_desktop.ui.widgets.widgets import Label

_MOST_SITES = 6


class MoneyDifferences(FrameView):
    def __init__(self) -> None:
        super().__init__("Changes in money")

    def compare(self, before: Result, after: Result, names: tuple[str, str]) -> None:
        self.present(frames.changes(comparison.all_changes(before, after), "Figure", *names))


class FlowDifferences(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.sites, self.flows = Label(), FrameView("Changes in flows")
        self.setLayout(column(self.sites, (self.flows, 1)))

    def compare(self, before: Result, after: Result, names: tuple[str, str]) -> None:
        sites = changes.site_changes(before, after) or ["The same sites are open."]
        if len(sites) > _MOST_SITES:
            sites[_MOST_SITES:] = [f"And {len(sites) - _MOST_SITES} more."]
        self.sites.setText(" ".join(sites))
        lanes = changes.flow_changes(before, after)
        heading = f"Lanes that change most ({after.network.settings.unit})"
        self.flows.present(frames.changes(lanes, heading, *names))
