"""A company's report has nothing of the others' figures, and every report recommends one plan."""

import re
import zipfile
from dataclasses import replace

import openpyxl
import pytest

from clsc_desktop import api
from clsc_desktop.analysis.allies.company_report import report_for
from clsc_desktop.domain.tables import schema
from clsc_desktop.storage.bundled import EXAMPLES
from clsc_desktop.storage.exporting.contents import Contents
from clsc_desktop.storage.exporting.report import export_report
from clsc_desktop.storage.project import Project
from clsc_desktop.ui.pdf.export import export_pdf
from tests.support.allies import hosts
from tests.support.loops import recipe
from tests.support.networks import changed, priced, tables_of
from tests.support.pdf import pages_of

WRITERS = {".xlsx": export_report, ".pdf": export_pdf}
# Rent, handling, room, demand, selling price, making, the supplier's price, freight, a judgment.
FIGURES = {
    "A": (41_117, 13.37, 9_173, 1_231, 917.3, 23.19, 57.71, 3.119, 2.713),
    "B": (67_339, 17.93, 8_419, 1_877, 863.9, 29.47, 61.43, 4.337, 3.917),
}


def rivals():
    sheets = {
        name: [] for name in ("Sites", "Facilities", "Demand", "Offers", "Lanes", "Judgments")
    }
    sheets["Sites"] += [{"site": f"{n} store", "role": "depot", "owner": n} for n in ("P", "Q")]
    for c, (rent, handling, room, demand, price, making, ore, freight, view) in FIGURES.items():
        roles = {"mine": "supplier", "works": "plant", "shop": "customer"}
        sheets["Sites"] += [{"site": f"{c} {n}", "role": r, "chain": c} for n, r in roles.items()]
        sheets["Sites"].append({"site": f"{c} hub", "role": "depot", "owner": c})
        sheets["Facilities"] += [
            {"site": f"{c} hub", "fixed_cost": rent, "unit_cost": handling, "capacity": room},
            {"site": f"{c} works", "unit_cost": making},
        ]
        sheets["Demand"].append({"customer": f"{c} shop", "demand": demand, "price": price})
        sheets["Offers"].append({"site": f"{c} mine", "part": "Ore", "price": ore})
        pairs = [(f"{c} mine", f"{c} works")]
        pairs += [
            p for h in FIGURES for p in ((f"{c} works", f"{h} hub"), (f"{h} hub", f"{c} shop"))
        ]
        sheets["Lanes"] += [priced(*pair, freight) for pair in pairs]
        ends = dict.fromkeys(("low", "mid", "high"), view)
        sheets["Judgments"].append({"judge": c, "first": "P", "second": "Q", **ends})
    sheets["Parts"] = [{"chain": c, "part": "Ore", "share": 1} for c in FIGURES]
    return changed(None, sheets, {})


def text_of(path):
    if path.suffix == ".pdf":
        return "\n".join(pages_of(path))
    cells = (c for sheet in openpyxl.load_workbook(path) for row in sheet.values for c in row)
    return "\n".join(str(cell) for cell in cells if cell is not None)


def numbers_in(path):
    """In a workbook, also whatever no sheet shows."""
    text = text_of(path)
    if path.suffix == ".xlsx":
        with zipfile.ZipFile(path) as parts:
            kept = (n for n in parts.namelist() if "sheet" in n or "String" in n)
            text += " ".join(re.sub("<[^>]*>", " ", parts.read(n).decode()) for n in kept)
    return [float(n.replace(",", "")) for n in re.findall(r"\d[\d,]*(?:\.\d+)?", text)]


def found_among(secrets, numbers):
    """Also where they are rounded for the page."""
    return [s for s in secrets if any(abs(abs(s) - n) <= 3e-4 * abs(s) for n in numbers)]


@pytest.fixture(scope="module")
def agreed():
    alliance = api.alliance(rivals())
    return alliance, Contents.of(alliance.agreement.plan, Project(alliance=alliance))


@pytest.mark.parametrize("suffix", WRITERS)
@pytest.mark.parametrize(("company", "other"), ["AB", "BA"])
def test_a_companys_report_has_its_own_figures_and_none_of_the_others(
    qapp, tmp_path, agreed, company, other, suffix
):
    alliance, contents = agreed
    WRITERS[suffix](replace(contents, company=company), own := tmp_path / f"own{suffix}")
    WRITERS[suffix](contents, full := tmp_path / f"full{suffix}")
    mine, theirs = (alliance.agreement.party(name) for name in (company, other))
    components = contents.result.figures.accounts[other].components.values()
    secrets = [*FIGURES[other], theirs.alone, theirs.money, theirs.after, alliance.together]
    secrets += [alliance.apart, *filter(None, components)]
    assert found_among(secrets, numbers_in(own)) == []
    assert len(found_among(secrets, numbers_in(full))) >= 8, "the search would find nothing"
    wanted = [mine.alone, mine.money, mine.after, mine.receives, FIGURES[company][3]]
    assert found_among(wanted, numbers_in(own)) == wanted
    text = " ".join(text_of(own).split())
    assert "B hub closes. B uses A hub, and pays A" in text and "Confidential" not in text
    assert not any(f"{other} {kind}" in text for kind in ("mine", "works", "shop"))


def test_the_full_report_is_confidential_on_its_first_page(qapp, tmp_path, agreed):
    _, contents = agreed
    for name, one in (("plan", contents), ("worth", replace(contents, result=None))):
        export_pdf(one, tmp_path / f"{name}.pdf")
        export_report(one, tmp_path / f"{name}.xlsx")
        assert "Confidential" in pages_of(tmp_path / f"{name}.pdf")[0]
        first = openpyxl.load_workbook(tmp_path / f"{name}.xlsx").worksheets[0]
        assert "Confidential" in [row[0] for row in first.values]


@pytest.mark.parametrize("suffix", WRITERS)
def test_a_report_on_another_plan_does_not_recommend_the_agreement_too(qapp, tmp_path, suffix):
    alliance, other = api.alliance(hosts()), api.solve(hosts(), api.Options("best", actor="A"))
    deal = api.deal(hosts(), other.options)
    project = Project(alliance=alliance, deal=deal)
    WRITERS[suffix](Contents.of(other, project), path := tmp_path / f"report{suffix}")
    text = " ".join(text_of(path).split())
    assert deal.gain and "Open B hub" in text
    assert "Together you save 140." in text
    assert "this report is on another" in text and "not in force" in text
    assert "B hub closes" not in text and "pays A" not in text


def test_a_report_of_a_loop_has_the_companys_own_runs_and_sales(tmp_path):
    alliance = api.alliance(tables := api.load(EXAMPLES / "batteries.xlsx"))
    api.export(
        alliance.agreement.plan, path := tmp_path / "a.xlsx", company="Ionova", alliance=alliance
    )
    book = openpyxl.load_workbook(path)
    assert {"Summary", "Sites", "Payments", "Shipments", "Runs"} <= set(book.sheetnames)
    assert not set(book.sheetnames) & (set(schema.TABLES) - {"Sites"})
    outlets = [
        row["price"] for _, row in tables.records(schema.OUTLETS) if "Mannheim" not in row["site"]
    ]
    assert found_among(outlets, numbers_in(path)) == [], "the prices at the host's gate"
    with pytest.raises(api.InputError, match='Did you mean "Ionova"'):
        api.export(alliance.agreement.plan, path, company="Ionva")


def test_a_report_says_who_pays_which_freight_and_its_figures_add_up():
    tables = tables_of(
        Sites=[
            *({"site": f"{c} mill", "role": "processor", "owner": c} for c in "AB"),
            *({"site": f"{c} town", "role": "customer", "chain": c} for c in "AB"),
        ],
        Facilities=[{"site": "A mill", "fixed_cost": 100}, {"site": "B mill", "fixed_cost": 200}],
        Demand=[{"customer": f"{c} town", "product": "Can", "prior_returns": 10} for c in "AB"],
        Recipes=recipe("Melt", {"used Can": 1}, {"Metal": 1}),
        Processing=[{"site": f"{c} mill", "recipe": "Melt"} for c in "AB"],
        Outlets=[{"site": f"{c} mill", "item": "Metal", "price": 7} for c in "AB"],
        Lanes=[priced(f"{c} town", f"{m} mill", 2 if c == m else 3) for c in "AB" for m in "AB"],
    )
    alliance = api.alliance(tables)
    remarks = ["B pays the freight rates of A.", "B sells it for 2,970.", "A has a warning."]
    host, guest = (report_for(c, alliance.agreement.plan, alliance, remarks) for c in "AB")
    terms = (
        "A bears the costs of A mill, and keeps what is sold there, or pays to be rid of it. It "
        "also pays the freight that brings the returns of B there."
    )
    assert host.payments[-1] == guest.payments[-1] == alliance.agreement.terms()[-1] == terms
    assert guest.tables["Shipments"][["Freight", "Freight paid by"]].to_numpy().tolist() == [
        [None, "A"]
    ]
    assert dict(host.tables["Components"].to_numpy().tolist()) == {
        "Transport": -20, "Transport, on allies' goods": -30, "Fixed": -100, "Revenue": 70,
        "Revenue, on allies' goods": 70, "Profit in all": -10,
    }  # fmt: skip
    assert [text for text in remarks if text in guest.notes] == remarks[:1]
