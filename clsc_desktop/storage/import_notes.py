"""What an import assumed or left out. It stays with the project, and goes into its reports."""

from dataclasses import dataclass, replace

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.storage.importing.report import NO_FREIGHT_RATES, Report
from clsc_desktop.storage.importing.workbook import Imported


@dataclass(frozen=True)
class ImportNotes:
    warnings: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()
    answered: tuple[str, ...] = ()

    @classmethod
    def of(cls, report: Report) -> "ImportNotes":
        warnings = (*report.warnings, *(f"Left out: {line}" for line in report.unread))
        return cls(warnings, tuple(report.assumed), tuple(report.answered.values()))

    def after(self, imported: Imported) -> "ImportNotes":
        """An import of some tables adds to these notes, and one of all replaces them."""
        new = ImportNotes.of(imported.report)
        implied = (schema.SETTINGS, schema.PERIODS)  # Other sheets can give their rows.
        filled = (t.name for t in schema.TABLES.values() if imported.tables[t] and t not in implied)
        if all(name in imported.report.origins for name in filled):
            return new
        return ImportNotes(
            tuple(dict.fromkeys(self.warnings + new.warnings)),
            tuple(dict.fromkeys(self.assumed + new.assumed)),
            tuple(dict.fromkeys(self.answered + new.answered)),
        )

    def on(self, tables: Tables) -> "ImportNotes":
        """Without the want of freight rates, once the tables have some."""
        rates = ("cost_per_ton", "cost_per_ton_km", "cost_per_trip", "cost_per_trip_km")
        has_rates = any(
            any(tables.numbers(table, name))
            for table in (schema.VEHICLES, schema.LANES)
            for name in rates
            if name in table.names
        )
        kept = (line for line in self.warnings if not (has_rates and line == NO_FREIGHT_RATES))
        return replace(self, warnings=tuple(kept))

    def as_report(self) -> Report:
        answered = {line: line for line in self.answered}
        return Report(warnings=[*self.warnings], assumed=[*self.assumed], answered=answered)

    def labelled(self) -> list[tuple[str, str]]:
        kinds = {"Warning": self.warnings, "Assumed": self.assumed, "Answered": self.answered}
        return [(label, line) for label, lines in kinds.items() for line in lines]
