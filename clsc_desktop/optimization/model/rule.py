"""What there is to know about a rule, beside its rows."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING, Any, TypeAlias

from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.roles import PROCESSOR
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.domain.text.wording import amount

if TYPE_CHECKING:
    from clsc_desktop.optimization.model.flow_model import FlowModel

Rows: TypeAlias = dict[Any, Any]  # A rule's key, and its Pyomo relation.
Builder: TypeAlias = Callable[["FlowModel"], Rows]


class Scope(Enum):
    """What a rule speaks of. The steps for large networks split the model along these lines."""

    GOODS = auto()  # How much moves or is stored, whichever sites are open.
    BALANCE = auto()  # What goes into one facility, and what comes out of it.
    SITES = auto()  # Which facilities are open, their room, and whom they serve.


@dataclass(frozen=True)
class Bend:
    """How a rule may be missed when there is no plan, and how that is told.

    The sentences may use the fields of its rows' keys, the miss as {tons} or as a bare {number},
    {when}, and the {role} of the key's site.
    """

    price: float  # Of a ton missed. The cheapest rule that would cure it takes the blame.
    table: Table  # With `column`, the cell to change.
    column: str
    shortfall: str
    remedy: str
    cause: str  # Completes "These sites cannot serve 20 of 200 futures, …".
    # It is an equation that may fall short. Write it `moved - due == 0`, as `==` may swap sides.
    falls_short: bool = False
    is_lack_of_room: bool = False  # One more site of the kind would help.

    def told(self, sentence: str, network: Network, key: Any, missed: float) -> str:
        site, item, period = (getattr(key, name, "") for name in ("site", "item", "period"))
        words = {
            "site": site,
            "role": network.sites[site].role if site else "",
            "when": network.during(period) if period else "",
            "number": amount(missed),
            "tons": network.quantity(missed, item),
        }
        if self.table is schema.FACILITIES and words["role"] == PROCESSOR:
            words["tons"] = f"{amount(missed)} runs"
        return sentence.format(**key._asdict() | words)


@dataclass(frozen=True, eq=False)
class Rule:
    build: Builder
    scope: Scope
    bend: Bend | None = None

    @property
    def name(self) -> str:
        return self.build.__name__


def rule(scope: Scope, bend: Bend | None = None) -> Callable[[Builder], Rule]:
    return lambda build: Rule(build, scope, bend)
