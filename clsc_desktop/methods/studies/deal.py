"""The deal: the joint plan beside the one that it starts from."""

from dataclasses import replace

from clsc_desktop.analysis.allies.deal import SHARES, Deal
from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.domain.tradeoff import CHEAPEST, JOINT, Tradeoff
from clsc_desktop.methods.running.context import Context
from clsc_desktop.methods.running.control import Control
from clsc_desktop.methods.studies.batches import each_choice


def strike_deal(
    network: Network, options: Options, start: Result | None, shares: str, control: Control,
    context: Context,
) -> Deal:  # fmt: skip
    """From `start`, or else from the plan that the `options` give."""
    if shares not in SHARES:
        remedy = f"Choose {listed(SHARES, 'or')}."
        raise InputError.single("bad_option", f'"{shares}" is not a way to share.', remedy)
    options.check(network)
    choices = [replace(options, method=JOINT, floors={}, tradeoff=None)]
    if start is None:
        # Many plans are equally cheap for the chains, and any other would overstate the gain.
        is_cheapest = options.method == CHEAPEST and network.followers
        choices.append(options.trading(Tradeoff(CHEAPEST, JOINT)) if is_cheapest else options)
    found = each_choice(network, choices, control, context)
    joint, *solved = (r or Result(Status.NO_PLAN, network.tables, options) for r in found)
    return Deal.between(start or solved[0], joint, shares, not control.stop.is_set())
