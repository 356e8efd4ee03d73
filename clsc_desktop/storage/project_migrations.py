"""Brings the JSON document of an older project file up to date, one format at a time."""

from collections.abc import Callable, Iterator
from typing import Any

Document = dict[str, Any]


def _shipments_gain_their_chain(document: Document) -> None:
    """In format 1, one end of every lane belongs to a chain."""
    for result in _results_in(document["project"]):
        sites = document["sheets"][result["tables"]["Sites"]]
        name, chain = (sites["columns"].index(column) for column in ("site", "chain"))
        chain_of = {row[name]: row[chain] for row in sites["rows"]}
        for shipment in result["plan"]["shipments"] if result["plan"] else ():
            origin, destination, *_ = shipment
            shipment.append(chain_of[destination] or chain_of[origin])


def _results_in(project: Document) -> Iterator[Document]:
    results = [project["accepted"], *project["rounds"], *project["comparison"]]
    results += [scenario["result"] for scenario in project["scenarios"]]
    results += [result for curve in project["curves"] for result in curve["results"]]
    return filter(None, results)


# For each earlier version, the step that changes its document into the next one's.
MIGRATIONS: dict[int, Callable[[Document], None]] = {1: _shipments_gain_their_chain}
