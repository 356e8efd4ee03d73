"""Which files go to the assistant, and its import where nobody looks at the proposals."""

from collections.abc import Callable
from itertools import islice

from clsc_desktop.domain.problems import Problem
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.tables import Tables, new_network
from clsc_desktop.domain.text.parsing import DecimalMark
from clsc_desktop.storage.importing.assistant.assembling.assembly import assembled
from clsc_desktop.storage.importing.assistant.blocks import blocks_in
from clsc_desktop.storage.importing.assistant.proposing.proposals import proposals_for
from clsc_desktop.storage.importing.assistant.shipments.recognition import as_shipments
from clsc_desktop.storage.importing.finding.headers import name_doubt
from clsc_desktop.storage.importing.questions import Answers
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.workbook import (
    Imported,
    LayoutError,
    decoded_sheets,
    import_sheets,
)
from clsc_desktop.storage.sheets.grid import Grid

_ROWS_SAMPLED = 100
Reader = Callable[[str | None], list[Grid]]  # The sheets, for an encoding.


class OtherLayoutError(LayoutError):
    """The file has a sheet or two like the workbook's, but was laid out for something else."""


def plain_import(
    read: Reader,
    mark: DecimalMark | None = None,
    base: Tables | None = None,
    answers: Answers = (),
    encoding: str | None = None,
) -> Imported:
    """As `import_sheets`, but raises a LayoutError for any file that the assistant reads better."""
    grids = decoded_sheets(read, encoding, report := Report(answers=answers))
    if not _is_of_shipments(grids, base):
        imported = import_sheets(read, mark, base, answers, encoding)
        if _is_plain(imported, grids):
            return imported
        report = imported.report
    error = OtherLayoutError([Problem("other_layout", "The file needs the import assistant.")])
    error.report = report
    raise error


def assisted_import(
    read: Reader, mark: DecimalMark | None, answers: Answers, encoding: str | None
) -> Imported:
    """What the window gives where the user accepts every proposal."""
    try:
        return plain_import(read, mark, None, answers, encoding)
    except LayoutError as error:
        report = Report(answers=answers)
        grids = decoded_sheets(read, encoding, report)
        proposals = proposals_for(grids, Tables())
        if all(proposal.doubt for proposal in proposals) and type(error) is LayoutError:
            raise
    return assembled(grids, proposals, new_network(), answers, mark, report)


def _is_of_shipments(grids: list[Grid], base: Tables | None) -> bool:
    """By the sheets' first rows, which spares a long list from being read twice."""
    if any(name_doubt(grid.name, schema.SITES) in (0, 1) for grid in grids):
        return False
    for grid in grids:
        if all(name_doubt(grid.name, table) != 0 for table in schema.TABLES.values()):
            start = Grid(grid.name, dict(islice(grid.rows.items(), _ROWS_SAMPLED)))
            for mapping in filter(None, map(as_shipments, blocks_in(start))):
                if "History" in mapping.tables or (len(grids) == 1 and not base):
                    return True
    return False


def _is_plain(imported: Imported, grids: list[Grid]) -> bool:
    tables, read = imported.tables, imported.report.origins.keys()
    if all(sheet.was_read for sheet in imported.report.sheets):
        return bool(tables[schema.SITES]) or "Sites" in read
    if "Sites" not in read or (tables[schema.SITES] and not tables[schema.DEMAND]):
        return False
    ticked = (p.mapping for p in proposals_for(grids, Tables()) if not p.doubt)
    proposed = {table for mapping in ticked for table in mapping.tables}
    return not proposed > read
