"""The kinds of site, and the legs between them. All else reads what they do from here."""

import re
from dataclasses import dataclass
from enum import Enum, auto
from itertools import product

SUPPLIER, PLANT, DEPOT, CUSTOMER = "supplier", "plant", "depot", "customer"
COLLECTOR, CENTER, PROCESSOR = "collector", "center", "processor"


class Side(Enum):
    """What counts as a facility's throughput."""

    SENT = auto()
    RECEIVED = auto()
    RUNS = auto()


@dataclass(frozen=True)
class Role:
    name: str
    spellings: tuple[str, ...] = ()
    # A role with a throughput is a facility: it opens and closes, and has rows in Facilities.
    throughput: Side | None = None
    stores_parts: bool = False  # Even while it is closed.
    passes_on: bool = False  # It runs no process: it sends on what it takes in, or stores it.
    sells_parts: bool = False
    owner_components: tuple[str, ...] = ()  # Of a shared site's owner. Without any, none is shared.
    default_owner: str = ""  # If it has one, a site that names no chain is shared.

    @property
    def is_facility(self) -> bool:
        return self.throughput is not None

    @property
    def plural(self) -> str:
        return f"{self.name}s"


@dataclass(frozen=True)
class Leg:
    name: str
    ends: tuple[tuple[str, str], ...]  # The roles that it runs from and to.
    is_paid_by_chain: bool = True  # Or else by whoever runs the destination.
    counts_delay: bool = False

    @property
    def title(self) -> str:
        return self.name.capitalize()

    @property
    def origins(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(origin for origin, _ in self.ends))

    @property
    def destinations(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(destination for _, destination in self.ends))


def _between(origins: tuple[str, ...], *destinations: str) -> tuple[tuple[str, str], ...]:
    return tuple(product(origins, destinations))


# fmt: off
# In the order in which goods pass them.
ROLES = {role.name: role for role in (
    Role(SUPPLIER, ("suppliers", "vendor", "source"), sells_parts=True,
         owner_components=("sales", "handling"), default_owner="Suppliers"),
    Role(PLANT, ("plants", "factory", "manufacturer", "production"), Side.SENT,
         stores_parts=True),
    Role(DEPOT, ("depots", "warehouse", "warehouses", "dc", "distribution center",
                 "distribution centre", "hub", "cross dock"), Side.SENT,
         passes_on=True, owner_components=("sales", "fixed", "handling")),
    Role(CUSTOMER, ("customers", "client", "market", "retailer")),
    Role(COLLECTOR, ("collectors", "collection point", "drop off point", "transfer station"),
         Side.RECEIVED, passes_on=True,
         owner_components=("sales", "transport", "fixed", "handling"), default_owner="Centers"),
    Role(CENTER, ("centers", "centre", "centres", "collection center", "collection centre",
                  "collection", "recycler"), Side.RECEIVED, sells_parts=True,
         owner_components=("sales", "transport", "fixed", "handling", "disposal"),
         default_owner="Centers"),
    Role(PROCESSOR, ("processors", "processing", "processing plant", "grader", "grading", "sorter",
                     "sorting", "dismantler", "dismantling", "disassembly", "refurbisher",
                     "refurbishing", "remanufacturer", "remanufacturing", "repair", "shredder",
                     "shredding", "refiner", "refinery", "refining", "smelter", "incinerator",
                     "incineration", "landfill", "assembler", "assembly"), Side.RUNS,
         owner_components=("sales", "revenue", "transport", "fixed", "handling", "disposal")),
)}

LEGS = {leg.name: leg for leg in (
    Leg("supply", _between((SUPPLIER,), PLANT, PROCESSOR), counts_delay=True),
    Leg("transfer", _between((PLANT, DEPOT, PROCESSOR), DEPOT, PROCESSOR)
        + _between((PROCESSOR,), PLANT, CENTER)),
    Leg("delivery", _between((PLANT, DEPOT, PROCESSOR), CUSTOMER)),
    Leg("return", _between((CUSTOMER,), COLLECTOR, CENTER, PROCESSOR), is_paid_by_chain=False),
    Leg("haul", _between((COLLECTOR,), CENTER, PROCESSOR), is_paid_by_chain=False),
    Leg("recovery", _between((CENTER,), PLANT, PROCESSOR)),
)}
# fmt: on

LEG_BETWEEN = {ends: leg for leg in LEGS.values() for ends in leg.ends}
FACILITY_ROLES = tuple(name for name, role in ROLES.items() if role.is_facility)
SELLER_ROLES = tuple(name for name, role in ROLES.items() if role.sells_parts)


def legs_named(text: str) -> list[str]:
    """The words of a vehicle's `legs`, each as the leg that it means, or else as it stands."""
    spellings = {"deliveries": "delivery", "supplies": "supply", "recoveries": "recovery"}
    spellings |= {f"{name}s": name for name in LEGS}
    words = re.findall(r"[^\s,;/&+]+", text.casefold())
    return [spellings.get(word, word) for word in words if word != "and"]
