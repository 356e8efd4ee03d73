"""What the wizard's steps share."""

from collections.abc import Iterator

from PySide6.QtCore import SignalInstance

from clsc_desktop.analysis.compromise.satisfaction import Scale, scale_of
from clsc_desktop.analysis.reporting.advice import DEAR, exposure
from clsc_desktop.domain.checks import check
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.problems import errors_among
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.ui.widgets.widgets import View


class WizardStep(View):
    def __init__(self, workspace: Workspace, *followed: SignalInstance) -> None:
        self.document, self.planner = workspace.document, workspace.planner
        super().__init__(self.document.changed, self.planner.changed, *followed)

    def present(self, network: Network) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        if not errors_among(check(self.document.tables)):
            self.present(resolve(self.document.tables))

    def scale(self, network: Network) -> Scale:
        """For the actors that have one so far."""
        return scale_of(network, self.planner.payoff, self.document.options.gap)

    def exposures(self, network: Network, scale: Scale) -> Iterator[str]:
        """Unless `max_premium` keeps each chain near its own best anyway."""
        premium = network.settings.max_premium
        if premium is None or 1 + premium > DEAR:
            bests, baseline = (
                self.own_bests(network),
                self.document.project.baseline_for(self.document.tables),
            )
            yield from exposure(
                scale, bests, self.document.options.delta, baseline.revenues if baseline else {}
            )

    def own_bests(self, network: Network) -> dict[str, float]:
        """Each chain's lowest cost, once it is known."""
        if not self.planner.worker.is_busy:
            self.planner.ensure_baseline(self.document.tables)
        baseline = self.document.project.baseline_for(self.document.tables)
        known = baseline.own_best if baseline else {}
        return {chain: known[chain] for chain in network.chains if chain in known}
