"""The files that are merged, and what each is called."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.parsing import name_form, tidy
from clsc_desktop.domain.text.wording import listed


class Company(NamedTuple):
    """One file, without errors. If it has a single chain, that takes this name."""

    name: str
    tables: Tables


@dataclass(eq=False)
class Member:
    """A file on its way into the merged network. Each step leaves its tables valid alone."""

    name: str
    tables: Tables
    site_names: dict[str, str] = field(default_factory=dict)  # New ones, by the old.

    @property
    def chains(self) -> list[str]:
        return roster.chains_in(self.tables)

    @property
    def title(self) -> str:
        """For a sentence."""
        return listed(self.chains)


class Names:
    """Gives out names that are not taken, however they are spelt."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = set(map(name_form, taken))

    def __contains__(self, name: str) -> bool:
        return name_form(name) in self._taken

    def new(self, wanted: str) -> str:
        candidates = (f"{wanted} {number}" if number > 1 else wanted for number in count(1))
        name = next(name for name in candidates if name not in self)
        self._taken.add(name_form(name))
        return name


def companies_of(files: Iterable[tuple[str, Tables]]) -> list[Company]:
    """A single chain keeps its name. One with none, or with another's, is named after its file."""
    own = [(tidy(stem), tables, roster.chains_in(tables)) for stem, tables in files]
    every = [name_form(chain) for *_, chains in own for chain in chains]
    names = Names(chain for *_, chains in own if len(chains) > 1 for chain in chains)
    companies = []
    for stem, tables, (chain, *others) in own:
        is_named = chain != schema.ONLY_CHAIN and every.count(name_form(chain)) == 1
        wanted = chain if is_named and not others else stem or schema.ONLY_CHAIN
        companies.append(Company(names.new(wanted), tables))
    return companies
