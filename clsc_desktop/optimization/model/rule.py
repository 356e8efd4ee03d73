"""What there is to know about a rule, beside its rows."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING, Any, TypeAlias

from clsc_desktop.domain.tables.columns import Table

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

    Its rows' keys must have a site and a period. The sentences may use {site}, {item}, {tons} and
    {when}, and `cause` the site's {role}.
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
