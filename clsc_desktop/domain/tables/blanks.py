"""What to say about emptying a cell. A blank can mean free or unlimited, so none is advised."""

from clsc_desktop.domain.tables.columns import Column
from clsc_desktop.domain.tables.schema import LANES

NO_SUCH_LANE = "If there is no such lane, delete its row, or in a matrix its cell."
_MEASURES = tuple(map(LANES.column, ("distance", "cost_per_ton", "cost_per_trip")))


def measures_a_lane(column: Column) -> bool:
    """Whether a blank or a 0 here may make a lane free."""
    return column in _MEASURES


def without_a_figure(column: Column) -> str:
    """For someone who has no figure for this cell. Empty where one is required."""
    if measures_a_lane(column):
        return NO_SUCH_LANE
    if column.required or not column.blank_meaning:
        return ""
    is_figure = not column.blank and column.blank_meaning != "unlimited"
    meaning = column.blank_meaning if is_figure else f'"{column.blank_meaning}"'
    return f"A blank would mean {meaning}."
