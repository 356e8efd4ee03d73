"""Brings the JSON document of an older project file up to date, one format at a time."""

from collections.abc import Callable, Iterator
from typing import Any

Document = dict[str, Any]


def _shipments_gain_their_chain(document: Document) -> None:
    """In format 1, one end of every lane belongs to a chain."""
    for result in _results_in(document["project"]):
        chain_of = _of_each_site(document, result["tables"], "chain")
        for shipment in result["plan"]["shipments"] if result["plan"] else ():
            origin, destination, *_ = shipment
            shipment.append(chain_of[destination] or chain_of[origin])


def _results_in(project: Document) -> Iterator[Document]:
    results = [project["accepted"], *project["rounds"], *project["comparison"]]
    results += [scenario["result"] for scenario in project["scenarios"]]
    results += [result for curve in project["curves"] for result in curve["results"]]
    return filter(None, results)


# The words that went with format 2. Today a rule has its own, and a stress test stores them.
_CAUSES = {
    "capacity": "for lack of {role} capacity",
    "production": "for lack of capacity to make {item}",
    "offer": "for lack of supply of {item}",
    "part_use": "by the max_use of {item}",
    "min_throughput": "because a site falls below its min_throughput",
    "max_stock": "for lack of room to stock {item}",
    "max_depot_stock": "for lack of room to stock {item}",
    "min_stock": "because the least stock of {item} cannot be kept",
    "min_depot_stock": "because the least stock of {item} cannot be kept",
    "recovery": "because recovered {item} has no outlet",
    "returns": "because returns cannot reach an open center",
    "demand": "because no open site can deliver the demand",
    "co2_cap": "because a co2_cap cannot be kept",
    "min_shipment": "because of min_shipment",
    "site_rules": "because they break a rule of Groups, or same_sites",
}


def _failures_gain_their_cause(document: Document) -> None:
    if risk := document["project"].get("risk"):
        role_of = _of_each_site(document, risk["tables"], "role")
        for failure in (one for candidate in risk["candidates"] for one in candidate["failures"]):
            role = role_of.get(failure["site"], "site")
            failure["cause"] = _CAUSES[failure["rule"]].format(role=role, item=failure["item"])


def _shipments_tell_what_is_used(document: Document) -> None:
    """In format 2, used products leave customers and collectors, and nothing else does."""
    project = document["project"]
    results = list(_results_in(project))
    if deal := project.get("deal"):
        results += [deal["start"], deal["joint"]]
    if frontier := project.get("frontier"):
        results += frontier["points"]
    if risk := project.get("risk"):
        results += [candidate["result"] for candidate in risk["candidates"]]
    for result in results:
        role_of = _of_each_site(document, result["tables"], "role")
        for shipment in result["plan"]["shipments"] if result["plan"] else ():
            shipment.append(role_of[shipment[0]] in ("customer", "collector"))


def _comparison_becomes_a_study(document: Document) -> None:
    results = document["project"].get("comparison")
    document["project"]["comparison"] = {"results": results} if results else None


def _alliance_is_marked_as_at_cost(document: Document) -> None:
    """In format 2, a coalition's cost had the chains run their partners' sites at cost."""
    if alliance := document["project"].get("alliance"):
        alliance["is_at_cost"] = True


def _of_each_site(document: Document, tables: Document, column: str) -> dict[str, Any]:
    sites = document["sheets"][tables["Sites"]]
    name, wanted = (sites["columns"].index(one) for one in ("site", column))
    return {row[name]: row[wanted] for row in sites["rows"]}


# For each earlier version, the steps that change its document into the next one's.
MIGRATIONS: dict[int, list[Callable[[Document], None]]] = {
    1: [_shipments_gain_their_chain],
    2: [
        _failures_gain_their_cause,
        _shipments_tell_what_is_used,
        _comparison_becomes_a_study,
        _alliance_is_marked_as_at_cost,
    ],
}
