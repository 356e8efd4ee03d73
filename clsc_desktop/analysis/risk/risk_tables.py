"""A stress test in tables."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from clsc_desktop.analysis.reporting.frames import frame
from clsc_desktop.analysis.risk.risk_findings import cause, difference, same_futures
from clsc_desktop.domain.tradeoff import NET_COST

if TYPE_CHECKING:  # The record reports itself through this module.
    from clsc_desktop.analysis.risk.risk import Candidate, Risk


def mean_label(risk: Risk) -> str:
    total = risk.tried[0].cost
    if "profit" in risk.shown(total, is_total=True).name.lower():
        return "Mean profit"
    return "Mean net cost" if total.name == NET_COST else "Mean cost"


def mean_shown(risk: Risk, candidate: Candidate) -> float | None:
    """What `mean_label` names."""
    common = risk.common_of(candidate)
    return risk.shown(common.cost, is_total=True).mean if common else None


def candidates(risk: Risk) -> pd.DataFrame:
    is_short = any(one.short for one in risk.tried)

    def sites(one: Candidate) -> str:
        if one is risk.tried[0]:
            return one.result.describe()
        return difference(risk, one).rstrip(",") or "The same sites"

    rows = (
        (
            f"{number}  {one.name}", 100 * one.unserved,
            100 * one.short / one.tested if is_short else None, mean_shown(risk, one),
            None if (extra := risk.extra_of(one)) is None else 100 * extra,
            risk.partners_gain_of(one), sites(one),
        )
        for number, one in enumerate(risk.tried, 1)
    )  # fmt: skip
    service = ["Unserved (%)", "Falls short (%)"]
    costs = [mean_label(risk) + same_futures(risk), "Extra cost (%)", "Partners' gain"]
    return frame(["Candidate", *service, *costs, "What differs"], rows).dropna(axis=1, how="all")


def money(risk: Risk, shown: list[Candidate]) -> pd.DataFrame:
    rows = (
        (one.name, *risk.shown(spread))
        for one in shown
        if (common := risk.common_of(one))
        for spread in common.actors
    )
    mean = f"Mean{same_futures(risk)}"
    return frame(["Candidate", "Money", mean, "Low (5 %)", "Median", "High (95 %)"], rows)


def failures(risk: Risk, shown: list[Candidate]) -> pd.DataFrame:
    rows = (
        (
            one.name, f"Unserved {cause(risk.network, failure)}", failure.futures,
            failure.site or None,
            risk.network.quantity(failure.tons, failure.item) if failure.tons else None,
            ", ".join(f"{period}: {n}" for period, n in failure.periods.items())
            if len(risk.network.periods) > 1 else None,
        )
        for one in shown
        for failure in one.failures
    )  # fmt: skip
    where = ["Most often at", "Short by at most", "Futures by period"]
    return frame(["Candidate", "Cause", "Futures", *where], rows).dropna(axis=1, how="all")


def drivers(candidate: Candidate) -> pd.DataFrame:
    sides = {1: "high", -1: "low", 0: None}
    rows = ((d.name, d.swing, 100 * d.share, sides[d.fails_when]) for d in candidate.drivers)
    headings = ["Input", "Cost from low to high", "Share of the spread (%)", "Unserved when"]
    return frame(headings, rows)
