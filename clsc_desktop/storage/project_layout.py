"""What a project file calls each thing that it stores. The file follows this, and not the classes.

After renaming a field, write `"stored name=new name"` here, and saved projects stay as they are.
A field that is not listed is not saved, and one that a file lacks gets its default.
"""

from collections.abc import Callable
from operator import attrgetter
from typing import Any, get_type_hints

import cattrs

from clsc_desktop.analysis.allies.alliance import Alliance
from clsc_desktop.analysis.allies.deal import Deal
from clsc_desktop.analysis.allies.game import Coalition
from clsc_desktop.analysis.compromise.negotiation import RatioRange
from clsc_desktop.analysis.compromise.satisfaction import Optimum, PayoffTable, Span
from clsc_desktop.analysis.figures import Account, Figures
from clsc_desktop.analysis.results import Baseline, Payment, Result
from clsc_desktop.analysis.risk.risk import Candidate, Common, Driver, Failure, Risk, Spread
from clsc_desktop.analysis.studies.comparison import MethodComparison
from clsc_desktop.analysis.studies.frontier import Frontier
from clsc_desktop.analysis.studies.suggestion import Average, SuggestedDepot, Suggestion, Wish
from clsc_desktop.analysis.studies.sweeps import Curve
from clsc_desktop.analysis.today.today import Today
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.plan import Holding, Opening, Plan, Quantity, Run, Sale, Shipment
from clsc_desktop.domain.problems import Entry, Fix, Place, Problem
from clsc_desktop.domain.tradeoff import Tradeoff
from clsc_desktop.domain.variation.confidence import Confidence
from clsc_desktop.storage.import_notes import ImportNotes
from clsc_desktop.storage.project import Negotiation, Project, Scenario

# Stored as JSON objects.
OBJECTS: dict[type, str] = {
    Project: "tables judges options negotiation payoff baselines rounds accepted scenarios "
    "comparison curves alliance deal frontier risk import_notes today suggestion",
    ImportNotes: "warnings assumed answered",
    MethodComparison: "results is_finished",
    Today: "tables today notes",
    Alliance: "tables coalitions size shares can_be_stable plan chosen_rule is_at_cost",
    Coalition: "chains status cost gap components sites full_sites reason open_sites",
    Deal: "start joint shares is_finished unproved_gain",
    Frontier: "tables between points failure is_finished",
    Suggestion: "tables wish depots curve today is_finished",
    Wish: "depots within keep_existing",
    SuggestedDepot: "name town latitude longitude demand distance furthest existing customers",
    Risk: "tables futures seed candidates notes is_finished",
    Candidate: "name result tested served cost actors extra changes short most_short failures "
    "drivers common",
    Common: "futures cost actors",
    Failure: "rule futures site item periods tons cause",
    Options: "method delta gamma actor floors weights gap time_limit tradeoff confidence",
    Negotiation: "phase first_range ranges",
    PayoffTable: "rows money gaps fingerprint gap is_finished optima least_costs least_cost_gaps "
    "least_revenues",
    Baseline: "own_best cheapest fingerprint today today_falls_short revenues as_shipped "
    "demand_differs shipped_revenue sales_differ shipped_notes",
    Scenario: "name result",
    Curve: "lever label values results base keeps_sites",
    Result: "status tables options weights scale floors payoff plan figures score bound seconds "
    "reasons notes highest_delta is_preview least_costs "
    "least_premium payments reserves cost_as_forecast least_cost_gaps keeps_sites least_revenues",
    Span: "best worst is_aspiration is_held",
    Plan: "shipments open stock shortages surpluses disposals depot_stock runs outlets uncollected",
    Figures: "accounts chain_emissions return_emissions",
    Account: "components objective money allies_sales allies_revenue closing",
    Problem: "code message remedy place other_place is_error fix",
    Fix: "label entries",
    Entry: "table key column value",
    Place: "table row column",
}
# Stored as JSON arrays of plain values, in this order.
ROWS: dict[type, str] = {
    Shipment: "origin destination vehicle item period tons chain used",
    Run: "site chain recipe period tons",
    Sale: "site chain item period tons used",
    Opening: "site period",
    Quantity: "site item period tons",
    Holding: "depot chain product period tons",
    RatioRange: "low high",
    Optimum: "objective turnover",
    Payment: "payer receiver amount",
    Tradeoff: "first second limit",
    Average: "depots km",
    Spread: "name mean p5 p50 p95",
    Driver: "name swing share fails_when",
}


def fields_of(layout: str) -> dict[str, str]:
    """Each stored name, with the field behind it."""
    return {entry.split("=")[0]: entry.split("=")[-1] for entry in layout.split()}


def converter() -> cattrs.Converter:
    made = cattrs.Converter()
    made.register_structure_hook(Confidence, lambda value, _: value)
    hooks = [(kind, *_object_hooks(made, kind, fields_of(text))) for kind, text in OBJECTS.items()]
    hooks += [(kind, *_row_hooks(kind, fields_of(text))) for kind, text in ROWS.items()]
    for kind, write, read in hooks:
        made.register_unstructure_hook(kind, write)
        made.register_structure_hook(kind, read)
    return made


_Hooks = tuple[Callable[[Any], Any], Callable[[Any, type], Any]]


def _object_hooks(made: cattrs.Converter, kind: type, fields: dict[str, str]) -> _Hooks:
    types = get_type_hints(kind)

    def write(value: object) -> dict[str, Any]:
        return {
            stored: made.unstructure(getattr(value, name), types[name])
            for stored, name in fields.items()
        }

    def read(document: dict[str, Any], _: type) -> object:
        present = ((stored, name) for stored, name in fields.items() if stored in document)
        return kind(**{name: made.structure(document[s], types[name]) for s, name in present})

    return write, read


def _row_hooks(kind: type, fields: dict[str, str]) -> _Hooks:
    names = tuple(fields.values())
    return attrgetter(*names), lambda row, _: kind(**dict(zip(names, row, strict=True)))
