"""Which files go to the assistant, and its import where nobody looks at the proposals."""

from collections.abc import Callable

from clsc_desktop.domain.problems import Problem
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.tables import Tables, new_network
from clsc_desktop.domain.text.parsing import DecimalMark
from clsc_desktop.storage.importing.assistant.assembling.assembly import assembled
from clsc_desktop.storage.importing.assistant.proposing.proposals import proposals_for
from clsc_desktop.storage.importing.questions import Answers
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.workbook import (
    Imported,
    LayoutError,
    decoded_sheets,
    import_sheets,
)
from clsc_desktop.storage.sheets.grid import Grid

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
    imported = import_sheets(read, mark, base, answers, encoding)
    if not _is_plain(imported, lambda: decoded_sheets(read, encoding, Report(answers=answers))):
        error = OtherLayoutError([Problem("other_layout", "The file needs the import assistant.")])
        error.report = imported.report
        raise error
    return imported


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


def _is_plain(imported: Imported, grids: Callable[[], list[Grid]]) -> bool:
    tables, read = imported.tables, imported.report.origins.keys()
    if all(sheet.was_read for sheet in imported.report.sheets):
        return bool(tables[schema.SITES]) or "Sites" in read
    if "Sites" not in read or (tables[schema.SITES] and not tables[schema.DEMAND]):
        return False
    proposed = {p.mapping.table for p in proposals_for(grids(), Tables()) if not p.doubt}
    return not proposed > read
