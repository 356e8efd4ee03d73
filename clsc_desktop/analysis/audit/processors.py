"""The audit's rules for processors."""

from collections import defaultdict

from clsc_desktop.analysis.audit.totals import PlanTotals, Where
from clsc_desktop.analysis.loops.balances import processor_balances
from clsc_desktop.domain.network.keys import Key
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.roles import PROCESSOR
from clsc_desktop.domain.plan import Plan


def unknown_entries(network: Network, plan: Plan) -> Where:
    for run in plan.runs:
        is_known = run.goods in network.processes and network.sites[run.site].role == PROCESSOR
        if not is_known or run.tons < 0:
            yield run.goods
    for sale in plan.outlets:
        if sale.key not in network.outlets or sale.chain not in network.chains or sale.tons < 0:
            yield sale.key


def _balance(network: Network, totals: PlanTotals) -> Where:
    for at, units in processor_balances(network, totals.plan).items():
        if totals.differs(units.received + units.made, units.used + units.sent + units.sold):
            yield at.site, at.owner, at.item.label, at.period


def _intake(network: Network, totals: PlanTotals) -> Where:
    for at, units in processor_balances(network, totals.plan).items():
        if totals.exceeds(units.received, units.used):
            yield at.site, at.owner, at.item.label, at.period


def _processing(network: Network, totals: PlanTotals) -> Where:
    runs = defaultdict[Key, float](float)
    for run in totals.plan.runs:
        runs[run.goods.key] += run.tons
        most = network.processes[run.goods].capacity
        if most is not None and totals.exceeds(runs[run.goods.key], most):
            yield run.goods.key


def _outlet(network: Network, totals: PlanTotals) -> Where:
    sold = defaultdict[Key, float](float)
    for sale in totals.plan.outlets:
        sold[sale.key] += sale.tons
        if totals.exceeds(sold[sale.key], network.outlets[sale.key].capacity):
            yield sale.key


RULES = (_balance, _intake, _processing, _outlet)
