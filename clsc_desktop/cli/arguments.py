"""The commands and their flags."""

import argparse
import csv
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from clsc_desktop import __version__
from clsc_desktop.analysis.allies.deal import BY_WEIGHT, SHARES
from clsc_desktop.analysis.allies.game import RULES
from clsc_desktop.analysis.risk.risk import USUAL_FUTURES, USUAL_SEED
from clsc_desktop.analysis.studies.frontier import USUAL_POINTS
from clsc_desktop.domain.options import METHODS, Options
from clsc_desktop.domain.tables.columns import UNLIMITED
from clsc_desktop.domain.variation.confidence import Confidence, strain_of
from clsc_desktop.domain.variation.levers import FOLLOW, RECOMPUTE, SCALES

_COMMANDS = {
    "check": "list every problem in the data, each with its sheet and cell",
    "weights": "the partners' Fuzzy AHP weights, and each judge's consistency",
    "payoff": "the pay-off table",
    "baseline": "today's shipments in the model, beside the freight that was paid",
    "solve": "one plan",
    "sweep": "one plan for each value of an input",
    "deal": "the joint plan, and the payments that leave everyone better off",
    "alliance": "what the chains save together, the plan that does it, and who pays whom",
    "frontier": "the plans between the optima of two figures, such as cost and CO2",
    "risk": "whether the plan's sites hold if the forecast is wrong, and what safer ones cost",
    "suggest": "where depots would be nearest to the demand",
    "convert": "write a clean workbook (.xlsx), a project file (.clsc) or a CSV folder",
    "merge": "make one network of allies from the files of several companies",
}
BATCHES = ("sweep", "deal", "alliance", "frontier", "risk")
REPORTING = ("solve", "baseline", *BATCHES)
SOLVING = ("payoff", *REPORTING)
WITH_METHOD = ("solve", "sweep", "deal", "risk")


def parser() -> argparse.ArgumentParser:
    root = argparse.ArgumentParser(
        prog="clsc",
        description="Plans for allied closed-loop supply chains, without a display.",
        epilog="Exit status: 0 done; 1 the solver failed; 2 bad input; 3 no plan exists; "
        "4 no plan found in time.",
    )
    root.add_argument("--version", action="version", version=f"clsc {__version__}")
    commands = root.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        add = command.add_argument
        add(
            "file",
            type=Path,
            metavar="FILE",
            help="a workbook, a folder of tables or a project file",
        )
        add("--json", action="store_true", help="print one JSON document")
        add(
            "--decimal", choices=("point", "comma"), help="the decimal mark, where 1.200 is unclear"
        )
        add("--encoding", metavar="NAME", help="of CSV files that are not Unicode, such as cp1250")
        add("--assist", action="store_true",
            help="reads a file of any layout as the import assistant proposes")  # fmt: skip
        add("--answer", type=_answer, action="append", default=[], metavar="CELL=ANSWER",
            help="settles a question about the file, as its error shows")  # fmt: skip
        if name in SOLVING:
            add("--gap", type=float, default=Options.gap, help="default: %(default)s")
            add("--time-limit", type=float, default=Options.time_limit, metavar="SECONDS",
                help="for one plan; a pay-off table gets the same again (%(default)g)")  # fmt: skip
            add("--max-premium", type=_premium, metavar="SHARE",
                help="how far a chain may exceed its least cost: 0.1, 10%% or none")  # fmt: skip
            add("--confidence", type=_confidence, metavar="LEVEL",
                help=("plan on the data's ranges: from 0 "
                "(hopeful) to 1 (cautious), or worst"))  # fmt: skip
        if name in WITH_METHOD:
            _add_method_flags(command, _usual_method(name))
        if name in REPORTING:
            add("--out", type=Path, metavar="REPORT", help="also write the report: .xlsx or .pdf")
            command.set_defaults(company=None)
        if name in REPORTING and name != "baseline":  # That has no plan for a company.
            add("--for", dest="company", metavar="NAME",
                help="write it for this chain, with nothing of the others' figures")  # fmt: skip
        if name in BATCHES:
            add("--scheduler", default="", metavar="ADDRESS",
                help="solve the plans on the Dask cluster of this scheduler")  # fmt: skip
    _add_own_flags(commands.choices)
    _add_merge_flags(commands.choices["merge"])
    return root


def _add_merge_flags(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("others", type=Path, nargs="+", metavar="FILE", help="those of the other companies")
    add("--out", type=Path, required=True, metavar="OUT",
        help="a workbook (.xlsx), a project file (.clsc) or a CSV folder")  # fmt: skip
    add("--share", type=_names, action="extend", metavar="A,B",
        help="roles or sites to share, or none (depot,collector,center,processor)")  # fmt: skip
    add("--same", type=_same, action="append", default=[], metavar="ITEM=ITEM",
        help="the first item is the second, and takes its name")  # fmt: skip
    add("--likeliest", action="store_true",
        help="gives the merge's open questions their likeliest answers")  # fmt: skip


def _names(text: str) -> list[str]:
    return [name.strip() for name in next(csv.reader([text]), ()) if name.strip()]


def _same(text: str) -> tuple[str, str]:
    one, _, other = map(str.strip, text.partition("="))
    if not (one and other):
        raise argparse.ArgumentTypeError(f'write ITEM=ITEM, such as Al=Aluminium, not "{text}"')
    return one, other


def _add_own_flags(commands: Mapping[str, argparse.ArgumentParser]) -> None:
    commands["solve"].add_argument("--cost-to-serve", action="store_true",
        help="also print what each customer and product costs, the worst first")  # fmt: skip
    commands["deal"].add_argument("--shares", choices=SHARES, default=BY_WEIGHT,
        help="how the gain is shared (%(default)s)")  # fmt: skip
    commands["alliance"].add_argument("--rule", choices=RULES,
        help="how the cost is split (shapley if stable, or else nucleolus)")  # fmt: skip
    add = commands["frontier"].add_argument
    add("--between", type=_pair, metavar="FIRST,SECOND",
        help="each an actor, cheapest, joint or co2 (cost and co2)")  # fmt: skip
    add("--points", type=int, default=USUAL_POINTS, help="default: %(default)s")
    add = commands["risk"].add_argument
    add("--futures", type=int, default=USUAL_FUTURES, help="how many to try (%(default)s)")
    add("--seed", type=int, default=USUAL_SEED, help="another draws other futures (%(default)s)")
    _add_suggest_flags(commands["suggest"])
    commands["convert"].add_argument("out", type=Path, metavar="OUT")
    add = commands["sweep"].add_argument
    add("--vary", required=True, metavar="WHAT", help="delta, gamma, weight:ACTOR, demand, ...")
    add("--values", required=True, type=_numbers, metavar="A,B,C")
    add("--keep-sites", action="store_true",
        help="hold the sites of the accepted plan, or else of the unvaried one")  # fmt: skip
    add("--scale", choices=SCALES, default=FOLLOW,
        help="what the satisfaction scale does as the network changes (%(default)s)")  # fmt: skip
    add("--rescale", action="store_const", dest="scale", const=RECOMPUTE,
        help="the same as --scale recompute: a new pay-off table at each value")  # fmt: skip


def _add_suggest_flags(command: argparse.ArgumentParser) -> None:
    add = command.add_mutually_exclusive_group(required=True).add_argument
    add("--depots", type=int, metavar="N", help="the best places for so many")
    add("--within", type=float, metavar="KM",
        help="the fewest with which every customer is within this road distance")  # fmt: skip
    add = command.add_argument
    add("--keep-existing", action="store_true",
        help="keep the existing sites, which count towards N")  # fmt: skip
    add("--out", type=Path, metavar="REPORT", help="also write the report: .xlsx or .pdf")
    command.set_defaults(company=None)


def _add_method_flags(command: argparse.ArgumentParser, method: str) -> None:
    add = command.add_argument
    add("--method", choices=METHODS, help=f"default: {method}")
    add("--delta", type=float, help="the chains' least satisfaction (0.6)")
    add("--gamma", type=float, help="emphasis on the lowest satisfaction (0.5; 0.7 for selim)")
    add("--actor", metavar="NAME", help="whose best plan, for --method best")
    add("--floor", type=_assignment, action="append", default=[], metavar="NAME=LEVEL",
        help="a partner's least satisfaction, for --method sakawa")  # fmt: skip
    add("--weight", type=_assignment, action="append", default=[], metavar="NAME=WEIGHT",
        help="replaces the Fuzzy AHP weights; give one for each partner")  # fmt: skip


def options_from(arguments: argparse.Namespace, unless_given: Options | None = None) -> Options:
    usual = unless_given or Options(_usual_method(arguments.command))
    given = {name: getattr(arguments, name) for name in ("gap", "time_limit", "confidence")}
    if arguments.command in WITH_METHOD:
        given |= {name: getattr(arguments, name) for name in ("method", "delta", "gamma", "actor")}
        given |= {
            "floors": dict(arguments.floor) or None,
            "weights": dict(arguments.weight) or None,
        }
    if given.get("method"):
        usual = replace(usual, tradeoff=None)
    return replace(usual, **{name: value for name, value in given.items() if value is not None})


def _usual_method(command: str) -> str:
    return "cheapest" if command == "deal" else Options.method


def _assignment(text: str) -> tuple[str, float]:
    name, _, number = text.rpartition("=")
    try:
        return name.strip(), float(number)
    except ValueError:
        raise argparse.ArgumentTypeError(f'write NAME=NUMBER, not "{text}"') from None


def _answer(text: str) -> tuple[str, str]:
    where, equals, answer = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f'write CELL=ANSWER, such as Demand!B1=skip, not "{text}"')
    return where.strip(), answer.strip()


def _pair(text: str) -> tuple[str, ...]:
    names = tuple(name.strip() for name in next(csv.reader([text]), ()))
    if len(names) != 2:
        raise argparse.ArgumentTypeError(f'write two names such as joint,co2, not "{text}"')
    return names


def _premium(text: str) -> float:
    if text.casefold() in ("none", "unlimited"):
        return UNLIMITED
    with suppress(ValueError):
        if _share(text) >= 0:
            return _share(text)
    raise argparse.ArgumentTypeError(f'write a share such as 0.1 or 10%, or none, not "{text}"')


def _confidence(text: str) -> Confidence:
    if strain_of(text.casefold()) is not None:
        return text.casefold()
    with suppress(ValueError):
        return _share(text)
    raise argparse.ArgumentTypeError(f'write a share such as 0.75, or worst, not "{text}"')


def _share(text: str) -> float:
    return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)


def _numbers(text: str) -> tuple[float, ...]:
    try:
        return tuple(float(number) for number in text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError(f'write numbers such as 0.1,0.2, not "{text}"') from None
