"""Two ranges that give different costs for the same rows, such as by road and by rail."""

from collections.abc import Sequence

from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.domain.tables.tables import Row
from clsc_desktop.storage.importing.assistant.mapping import RangeMapping
from clsc_desktop.storage.importing.finding.layout import RawRow
from clsc_desktop.storage.importing.questions import Option, Question
from clsc_desktop.storage.importing.report import Report


class Alternatives:
    """Asks once for each range that differs from an earlier one."""

    def __init__(self, table: Table, mappings: Sequence[RangeMapping], report: Report) -> None:
        self._table, self._mappings, self._report = table, mappings, report
        self._costs = [at for at, column in enumerate(table.columns) if "money" in column.unit]
        self._answers: dict[int, str] = {}

    def settled(self, old: Row, new: Row, origin: RawRow) -> tuple[Row, Row]:
        """Both rows, with the cost that holds wherever they differ in one."""
        first, second = list(old), list(new)
        for at in self._costs:
            one, other = old[at], new[at]
            if isinstance(one, float) and isinstance(other, float) and one != other:
                costs = {"lowest": min(one, other), "earlier": one, "later": other}
                total = float(f"{one + other:.15g}")
                first[at] = second[at] = costs.get(self._answer(origin, at), total)
        return tuple(first), tuple(second)

    def _answer(self, origin: RawRow, at: int) -> str:
        if origin.part not in self._answers:
            mapping, column = self._mappings[origin.part], self._table.columns[at]
            name = f'"{mapping.sheet}", {mapping.area}'
            options = (
                Option("lowest", "The lower of the two"),
                Option("earlier", "That of the earlier range"),
                Option("later", f"That of {name}"),
                Option("sum", "Both, added up"),
            )
            text = (
                f"{name} and an earlier range give different figures for the "
                f"{column.label.lower()} in {self._table.name}. Which holds where both have one?"
            )
            where, edit = origin.where(column.name), "Delete the range that should not count."
            question = Question(where, text, options, edit, self._table.name)
            self._answers[origin.part] = self._report.ask(question)
        return self._answers[origin.part]
