"""The JSON that the commands print. Scripts rely on these names: only ever add to them."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from clsc_desktop.analysis.allies.agreement import Agreement
from clsc_desktop.analysis.allies.alliance import Alliance
from clsc_desktop.analysis.allies.deal import Deal
from clsc_desktop.analysis.allies.game import RULES
from clsc_desktop.analysis.compromise.satisfaction import PayoffTable
from clsc_desktop.analysis.cost_to_serve.allocation import allocate
from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.risk import risk_findings
from clsc_desktop.analysis.risk.risk import Candidate, Risk
from clsc_desktop.analysis.studies.frontier import Frontier
from clsc_desktop.analysis.studies.suggestion import Suggestion
from clsc_desktop.analysis.today.today import Today
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.plan import QUANTITY_HEADINGS, Plan
from clsc_desktop.domain.problems import InputError, Locator, Problem, editor_address
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.workbook import LayoutError

Document = dict[str, Any]


def result_document(result: Result, locate: Locator = editor_address) -> Document:
    accounts = result.figures.accounts if result.figures else {}
    return {
        "status": result.status.value,
        "method": result.options.method,
        "score": result.score,
        "bound": result.bound,
        "gap": result.gap,
        "seconds": result.seconds,
        "confidence": result.options.confidence,
        "weights": dict(result.weights),
        "actors": [_actor(result, name) for name in accounts],
        "plan": _plan(result.plan) if result.plan else None,
        "emissions": result.figures and result.figures.emissions,
        "reasons": [reason.describe(locate) for reason in result.reasons],
        "highest_delta": result.highest_delta,
        "least_premium": result.least_premium,
        "scale": {n: {"best": span.best, "worst": span.worst} for n, span in result.scale.items()},
        "notes": list(result.notes),
        "keeps_sites": result.keeps_sites,
        "least_costs": {
            chain: {"money": result.least_costs[chain], "gap": gap}
            for chain, gap in result.least_cost_gaps.items()
        },
        **_cost_to_serve(result),
    }


def _cost_to_serve(result: Result) -> Document:
    if result.plan is None:
        return {"cost_to_serve": None, "unallocated": None}
    found = allocate(result.network, result.plan)
    fields = ("chain", "customer", "product", "tons", "cost", "revenue")
    rows = [{name: getattr(row, name) for name in fields} for row in found.rows]
    return {"cost_to_serve": rows, "unallocated": found.unallocated}


def payoff_document(network: Network, table: PayoffTable) -> Document:
    extremes = {name: table.extremes(network, name) for name in network.actors}
    return {
        "rows": table.rows,
        "best": {name: best for name, (best, _) in extremes.items()},
        "worst": {name: worst for name, (_, worst) in extremes.items()},
        "money": table.money,
        "gaps": table.gaps,
    }


def today_document(today: Today, locate: Locator) -> Document:
    fit = today.fit
    return {
        "quantity": today.quantity,
        "paid": today.paid,
        "modelled": today.modelled,
        "fit": fit
        and {
            "cost_per_ton": fit.cost_per_ton,
            "cost_per_ton_km": fit.cost_per_ton_km,
            "error": fit.error,
            "vehicles": [rates._asdict() for rates in fit.vehicles],
        },
        "today": today.today and result_document(today.today, locate),
        "notes": [text for _, text in today.findings(None, ())],
    }


def deal_document(deal: Deal, locate: Locator) -> Document:
    fields = ("name", "before", "after", "receives")
    return {
        "gain": deal.gain if deal.has_plans else None,
        "start": result_document(deal.start, locate),
        "joint": result_document(deal.joint, locate),
        "actors": [{name: getattr(actor, name) for name in fields} for actor in deal.actors],
        "payments": [payment._asdict() for payment in deal.payments],
        "notes": [deal.verdict(), *deal.cautions()],
    }


def alliance_document(alliance: Alliance, locate: Locator) -> Document:
    objections = {rule: alliance.objection(rule) for rule in RULES}
    return {
        "coalitions": [
            {"chains": one.chains, "cost": one.cost, "gap": one.gap, "status": one.status.value}
            for one in alliance.coalitions
        ],
        "saving": alliance.saving,
        "shares": {rule: alliance.shares.get(rule) for rule in RULES},
        "stable": {rule: alliance.stable.get(rule) for rule in RULES},
        "would_leave": {rule: found and found.chains for rule, found in objections.items()},
        "agreement": alliance.agreement and _agreement(alliance.agreement, locate),
        "notes": [alliance.verdict(), *alliance.basis(), *alliance.cautions()],
    }


def _agreement(agreement: Agreement, locate: Locator) -> Document:
    return {
        "rule": agreement.rule,
        "plan": result_document(agreement.plan, locate),
        "actors": [party._asdict() for party in agreement.actors],
        "payments": [payment._asdict() for payment in agreement.payments],
    }


def frontier_document(frontier: Frontier, locate: Locator) -> Document:
    prices = [None, *frontier.prices]
    points = [
        {"figures": frontier.figures_of(point), "price": prices[number]}
        | result_document(point, locate)
        for number, point in enumerate(frontier.points)
    ]
    return {"between": frontier.between, "points": points, "notes": [frontier.verdict()]}


def suggestion_document(found: Suggestion) -> Document:
    return {
        "depots": [asdict(depot) for depot in found.depots],
        "distance": found.distance if found.depots else None,
        "average": found.average if found.depots else None,
        "curve": [point._asdict() for point in found.curve],
        "today": found.today and found.today._asdict(),
        "unplaced": found.unplaced,
        "notes": [found.verdict(), *found.notes()],
    }


def risk_document(risk: Risk, locate: Locator) -> Document:
    return {
        "futures": risk.futures,
        "seed": risk.seed,
        "plans": [_candidate(one) for one in risk.plans],
        "worst_case": risk.worst_case and _candidate(risk.worst_case),
        "reserves": [_candidate(one) for one in risk.reserves],
        "without_plan": [
            {
                "name": one.name,
                "confidence": one.confidence,
                "status": one.result.status.value,
                "reasons": [reason.describe(locate) for reason in one.result.reasons],
            }
            for one in risk.candidates
            if one.result.plan is None
        ],
        "notes": risk_findings.findings(risk),
    }


def _candidate(candidate: Candidate) -> Document:
    return {
        "name": candidate.name,
        "confidence": candidate.confidence,
        "open": [opening._asdict() for opening in candidate.open],
        "tested": candidate.tested,
        "unserved": candidate.unserved,
        "unserved_range": candidate.unserved_range,
        "cost": candidate.cost._asdict(),
        "common": candidate.common
        and {
            "futures": candidate.common.futures,
            "cost": candidate.common.cost._asdict(),
            "actors": [spread._asdict() for spread in candidate.common.actors],
        },
        "extra": candidate.extra,
        "changes": dict(candidate.changes),
        "short": candidate.short,
        "most_short": candidate.most_short,
        "actors": [spread._asdict() for spread in candidate.actors],
        "failures": [failure._asdict() for failure in candidate.failures],
        "drivers": [driver._asdict() for driver in candidate.drivers],
    }


def problem_document(problem: Problem, locate: Locator) -> Document:
    return {
        "code": problem.code,
        "severity": "error" if problem.is_error else "warning",
        "where": problem.place and locate(problem.place),
        "message": problem.explain(locate),
    }


def _actor(result: Result, name: str) -> Document:
    account, span = result.audited.accounts[name], result.scale.get(name)
    return {
        "name": name,
        "level": "leader" if name in result.network.chains else "follower",
        "objective": account.objective,
        "money": account.money,
        "components": dict(account.components),
        "best": span and span.best,
        "worst": span and span.worst,
        "satisfaction": result.satisfaction.get(name),
        "floor": result.floors.get(name),
    }


def _plan(plan: Plan) -> Document:
    document: Document = {
        "shipments": [shipment._asdict() for shipment in plan.shipments],
        "open": [opening._asdict() for opening in plan.open],
    }
    for name, headings in QUANTITY_HEADINGS.items():
        keys = (*headings, "period", "tons")
        document[name] = [dict(zip(keys, row, strict=True)) for row in getattr(plan, name)]
    document["depot_stock"] = [stored._asdict() for stored in plan.depot_stock]
    document["runs"] = [run._asdict() for run in plan.runs]
    document["outlets"] = [sale._asdict() for sale in plan.outlets]
    return document


def data_document(report: Report, problems: Iterable[Problem], locate: Locator) -> Document:
    """What every command adds about its input."""
    warnings = [problem_document(one, locate) for one in problems if not one.is_error]
    return {"warnings": warnings, "import": import_document(report)}


def import_document(report: Report) -> Document:
    return {
        "read": report.read,
        "skipped": report.skipped,
        "warnings": report.warnings,
        "assumed": report.assumed,
        "answered": list(report.answered.values()),
        "sheets": [sheet._asdict() for sheet in report.sheets],
    }


def seen_in(error: InputError) -> Document:
    return {"import": import_document(error.report)} if isinstance(error, LayoutError) else {}
