"""A plan's longer tables, summed over periods and chains to fit a printed page."""

import pandas as pd

from clsc_desktop.analysis.reporting import frames
from clsc_desktop.analysis.results import Result


def outlets(result: Result) -> pd.DataFrame:
    """What leaves each processor at its gate. A fee is income below 0."""
    table = frames.outlet_sales(result.network, result.decided)
    return _summed(table.drop(columns=["Chain", "Period", "Price"]), ["Site", "Item"], "Income")


def trips(result: Result) -> pd.DataFrame:
    """By lane, for the vehicles that have a capacity."""
    table, keys = (
        frames.shipments(result.network, result.decided),
        ["Origin", "Destination", "Vehicle"],
    )
    figures = [frames.quantity_heading(result.network), "Trips", "Freight"]
    return _summed(table.loc[table["Trips"].notna(), [*keys, *figures]], keys, "Trips")


def _summed(table: pd.DataFrame, keys: list[str], largest_first: str) -> pd.DataFrame:
    sums = table.groupby(keys, as_index=False, sort=False).sum()
    return sums.sort_values(largest_first, ascending=False, kind="stable")
