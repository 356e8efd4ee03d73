"""What an import read, what it skipped and why, and where each cell came from."""

from dataclasses import dataclass, field

from clsc_desktop.domain.problems import Place, Problem, editor_address
from clsc_desktop.storage.importing.layout import RawRow


@dataclass
class Report:
    read: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # Could change the plan: worth a look.
    errors: list[Problem] = field(default_factory=list)
    ambiguous: list[tuple[str, str]] = field(default_factory=list)  # Cell and text, such as 1.200.
    origins: dict[str, list[RawRow]] = field(default_factory=dict)

    def refuse(self, code: str, where: str, message: str, remedy: str) -> None:
        self.errors.append(Problem(code, f"{where}: {message}", remedy))

    def locate(self, place: Place) -> str:
        """A place in the tables as an address in the user's own file."""
        rows = self.origins.get(place.table)
        if not rows or (place.row or 0) >= len(rows):  # Such as a setting from a flag.
            return editor_address(place)
        return rows[0].grid.name if place.row is None else rows[place.row].where(place.column)

    def text(self) -> str:
        sections = {"Please check": self.warnings, "Skipped": self.skipped, "Read": self.read}
        return "\n\n".join(
            "\n".join([f"{title}:", *(f"  {line}" for line in lines)])
            for title, lines in sections.items()
            if lines
        )
