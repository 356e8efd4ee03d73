"""Makes a list of yields into whole recipes: what each step takes, where it runs, what is sold.

A company's list names a step's outputs. The rest follows from the names, or is asked.
"""

from collections.abc import Mapping

from clsc_desktop.domain.network.roles import CENTER, COLLECTOR, DEPOT, PLANT, PROCESSOR, ROLES
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.storage.importing.assistant.assembling.returns import number_in
from clsc_desktop.storage.importing.assistant.labels import is_akin, says
from clsc_desktop.storage.importing.finding.layout import RawCell, RawRow
from clsc_desktop.storage.importing.questions import Option, Question
from clsc_desktop.storage.importing.report import Report

_DISPOSAL = r"landfill|incinerat\w+|disposal|dump"
_RESIDUE = r"residues?|waste|rejects?|rest|slag|ash"


def complete(
    origins: dict[str, list[RawRow]], kinds: Mapping[str, str], base: Tables, report: Report
) -> None:
    """`kinds` has the file's own word for each site, such as "Shredding"."""
    if origins.get("Recipes") and origins.get("Sites"):
        steps = _Steps(origins, kinds, base, report)
        steps.add_inputs()
        steps.add_sites()
        steps.add_last_steps()
        steps.place_outlets()


def _row_like(source: RawRow, **values: object) -> RawRow:
    """It has the address of the row that it follows from."""
    first = next(iter(source.cells.values()))
    cells = {name: RawCell(value, first.row, first.column) for name, value in values.items()}
    return RawRow(source.grid, cells, part=-1)


class _Steps:
    def __init__(
        self,
        origins: dict[str, list[RawRow]],
        kinds: Mapping[str, str],
        base: Tables,
        report: Report,
    ) -> None:
        self._origins, self._base, self._report = origins, base, report
        self._recipes = origins["Recipes"]
        self._runs = origins.get("Processing", [])
        self._sites = {row.name("site"): row for row in origins["Sites"]}
        self._kinds = {
            site: kinds.get(site) or site
            for site, row in self._sites.items()
            if row.name("role") in (COLLECTOR, CENTER, PROCESSOR) or self._is_unknown(site)
        }
        self._untyped = [  # Their roles are only a guess.
            site
            for site, row in self._sites.items()
            if not kinds.get(site) and row.name("role") in (PLANT, DEPOT)
        ]
        self._values = {
            row.name("item"): row for row in origins.get("Outlets", []) if row.name("price")
        }
        self._first_rows: dict[str, RawRow] = {}
        for row in self._recipes:
            self._first_rows.setdefault(row.name("recipe"), row)

    def _is_unknown(self, site: str) -> bool:
        """Whether its type is a word that no role has."""
        return self._sites[site].name("role") not in ("", *ROLES)

    def _items(self, side: str, step: str | None = None) -> list[str]:
        rows = (row for row in self._recipes if step in (None, row.name("recipe")))
        return list(dict.fromkeys(row.name("item") for row in rows if row.name(side)))

    def _names_in(self, table: str, column: str) -> list[str]:
        names = (row.name(column) for row in self._origins.get(table, []))
        return list(dict.fromkeys(filter(None, names)))

    def add_inputs(self) -> None:
        """Only for a list with no inputs at all: among whole recipes, one may well have none."""
        if self._items("input"):
            return
        products = self._names_in("Demand", "product") or self._names_in("Parts", "product")
        products = products or [p for own in roster.products_in(self._base).values() for p in own]
        used, parts = [f"used {name}" for name in products], self._names_in("Parts", "part")
        earlier: list[str] = []
        for step, first in self._first_rows.items():
            unused = [item for item in earlier if item not in self._items("input")]
            loose = [item for item in unused if item not in (*self._values, *parts)]
            named = [item for item in (*unused, *used) if is_akin(item, step)]
            likely = named or loose or ([] if earlier else used)
            item = likely[0] if likely else ""
            if len(likely) != 1:
                options = tuple(
                    Option(name, name) for name in dict.fromkeys([*likely, *used, *earlier])
                )
                edit, text = 'Add a column "Input".', f"What does the step {step} take in?"
                item = self._report.ask(Question(first.where(), text, options, edit, "Recipes"))
            else:
                self._report.assume(f'The step {step} takes in "{item}".')
            self._recipes.insert(
                self._recipes.index(first), _row_like(first, recipe=step, item=item, input=1.0)
            )
            earlier += self._items("output", step)

    def add_sites(self) -> None:
        if self._runs or self._base[schema.PROCESSING] or not self._kinds:
            return
        fitting = {
            step: [s for s, kind in self._kinds.items() if is_akin(kind, step)]
            or [s for s in self._kinds if is_akin(s, step)]
            for step in self._first_rows
        }
        for step, sites in fitting.items():
            if sites:
                self._report.assume(f"The step {step} runs at {listed(sites)}.")
            for site in sites or self._ask_for_sites(step):
                self._let_run(site, step)

    def _ask_for_sites(self, step: str) -> list[str]:
        by_kind: dict[str, list[str]] = {}
        for site in sorted([*self._kinds, *self._untyped], key=self._is_unknown, reverse=True):
            by_kind.setdefault(self._kinds.get(site, site), []).append(site)
        options = tuple(Option(kind, listed(sites, most=3)) for kind, sites in by_kind.items())
        text, edit = f"Where is the step {step} done?", f'Give a site the type "{step}".'
        where = self._first_rows[step].where()
        return by_kind[self._report.ask(Question(where, text, options, edit, "Processing"))]

    def _let_run(self, site: str, step: str) -> None:
        self._sites[site].put("role", PROCESSOR)
        self._runs.append(_row_like(self._sites[site], site=site, recipe=step))
        self._origins["Processing"] = self._runs

    def add_last_steps(self) -> None:
        """A refurbisher or landfill that the yields do not name takes the output that fits it."""
        busy = {row.name("site") for row in self._runs}
        idle = [
            s for s in self._kinds if s not in busy and self._sites[s].name("role") == PROCESSOR
        ]
        ends = [item for item in self._items("output") if item not in self._items("input")]
        for kind in dict.fromkeys(self._kinds[site] for site in idle):
            sites = [site for site in idle if self._kinds[site] == kind]
            is_disposal = says(_DISPOSAL, kind)
            items = [
                item
                for item in ends
                if (self._is_residue(item) if is_disposal else is_akin(item, kind))
            ]
            for item in items:
                step = kind if len(items) == 1 else f"{kind} of {item}"
                self._add_last_step(step, item, sites, is_disposal)

    def _is_residue(self, item: str) -> bool:
        value = self._values.get(item)
        return number_in(value, "price") < 0 if value else says(_RESIDUE, item)

    def _add_last_step(self, step: str, item: str, sites: list[str], is_disposal: bool) -> None:
        source, value = self._sites[sites[0]], self._values.get(item)
        self._recipes.append(_row_like(source, recipe=step, item=item, input=1.0))
        for site in sites:
            self._let_run(site, step)
        said = f'"{item}" goes to {listed(sites, "or")}'
        if not is_disposal:
            done = f"{item} after {step.lower()}"
            self._recipes.append(_row_like(source, recipe=step, item=done, output=1.0))
            if value:
                value.put("item", done)
                said += ", and earns its value only then"
        elif value:
            costs = (r for r in self._origins.get("Facilities", []) if r.name("site") in sites)
            if any(number_in(row, "unit_cost") for row in costs):
                said += ", whose own cost counts in place of its value"
            else:
                for run in self._runs[-len(sites) :]:
                    price = value.cells["price"]
                    run.cells["unit_cost"] = price._replace(
                        value=-number_in(value, "price"), layout=value.layout
                    )
                said += ", at the cost that its value gives"
            self._origins["Outlets"].remove(value)
        self._report.assume(f"{said}.")

    def place_outlets(self) -> None:
        """A value with no site holds wherever the item is made."""
        placed = []
        for row in self._origins.get("Outlets", []):
            steps = [
                r.name("recipe")
                for r in self._recipes
                if r.name("item") == row.name("item") and r.name("output")
            ]
            sites = dict.fromkeys(
                run.name("site") for run in self._runs if run.name("recipe") in steps
            )
            if row.name("site") or not sites:
                placed.append(row)
                continue
            for site in sites:
                placed.append(row._replace(cells=dict(row.cells)))
                placed[-1].put("site", site)
        if "Outlets" in self._origins:
            self._origins["Outlets"] = placed
