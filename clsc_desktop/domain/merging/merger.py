"""The steps of a merge, in their order, and what comes of them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from clsc_desktop.domain.checks import checked_network
from clsc_desktop.domain.memory import without_collecting
from clsc_desktop.domain.merging import groups, lanes, names, sharing, spelling
from clsc_desktop.domain.merging.aligning import matches, measures, periods, settings
from clsc_desktop.domain.merging.borrowing.freight import offer_freight_rates
from clsc_desktop.domain.merging.borrowing.yields import offer_yields
from clsc_desktop.domain.merging.companies import Company, Member
from clsc_desktop.domain.merging.dialogue import Dialogue
from clsc_desktop.domain.merging.joining import joined
from clsc_desktop.domain.merging.rows import renamed
from clsc_desktop.domain.merging.unlike_items import keep_unlike_items_apart
from clsc_desktop.domain.merging.usable_sites import unusable_sites
from clsc_desktop.domain.network.geography import may_use
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.variation.uncertainty import with_ranges_widened


@dataclass(frozen=True)
class Terms:
    """What the planner has decided."""

    share: Collection[str] | None = None  # Roles and sites. None stands for the usual roles.
    ticks: Mapping[sharing.SiteKey, bool] = field(default_factory=dict)  # They outrank `share`.
    same: Mapping[str, str] = field(default_factory=dict)  # An item, and the name that it takes.
    answers: Mapping[str, str] = field(default_factory=dict)
    takes_likeliest: bool = False


class Alteration(NamedTuple):
    """A company's own tables, without the answers and with them."""

    company: str
    before: Tables
    after: Tables
    site_names: tuple[tuple[str, str], ...]  # Where they differ between the two.


@dataclass(frozen=True)
class Merger:
    tables: Tables
    candidates: Sequence[sharing.Candidate]
    dialogue: Dialogue
    alterations: Sequence[Alteration]

    def refuse_open_questions(self) -> None:
        if problems := [one.question.as_problem() for one in self.dialogue.asked if one.is_open]:
            raise InputError(problems)


@without_collecting()
def merge(companies: Sequence[Company], terms: Terms) -> Merger:
    if len(companies) < 2:
        raise InputError.single("bad_option", "A merge needs two files or more.")
    for company in companies:
        checked_network(company.tables)
    dialogue = Dialogue(terms.answers, terms.takes_likeliest)
    members = [Member(name, spelling.written_out(tables)) for name, tables in companies]
    _restate(members, terms, dialogue)

    # Only the answers from here on can change what a company pays alone.
    before = {member: member.tables for member in members}
    periods.align_periods(members, dialogue)
    settings.align_settings(members, dialogue)
    offer_freight_rates(members, dialogue)
    altered = {m for m in members if _differ(before[m], m.tables)}
    _keep_apart(members, dialogue)
    named = {member: member.tables for member in members}
    offer_yields(members, dialogue)
    alterations = [
        Alteration(m.title, before[m], with_ranges_widened(m.tables), tuple(m.site_names.items()))
        for m in members
        if m in altered or m.tables != named[m]
    ]

    files = [company.tables for company in companies]
    candidates = sharing.candidates(members, files, terms.share, terms.ticks)
    tables = _allied(members, {one.name for one in candidates if one.is_shared}, dialogue)
    return Merger(tables, candidates, dialogue, alterations)


def _restate(members: list[Member], terms: Terms, dialogue: Dialogue) -> None:
    """In common names and units. No company's plan changes by that."""
    names.name_actors(members, dialogue)
    for member in members:
        member.tables = spelling.with_own_vehicles(member.tables)
    measures.align_measures(members, dialogue)
    settings.leave_defaults_to_customers(members)
    matches.match_items(members, terms.same, dialogue)


def _differ(before: Tables, after: Tables) -> bool:
    """In more than the names of the periods, or the limit on a compromise."""
    old, new = roster.periods_in(before), roster.periods_in(after)
    if len(old) != len(new):
        return True
    plain = (
        renamed(tables, "period", {name: str(at) for at, name in enumerate(own)})
        .with_rows(schema.PERIODS, ())
        .with_setting("max_premium", None)
        for tables, own in ((before, old), (after, new))
    )
    return len({tables.payoff_fingerprint for tables in plain}) > 1


def _keep_apart(members: list[Member], dialogue: Dialogue) -> None:
    keep_unlike_items_apart(members, dialogue)
    for member, new in names.keep_apart(members, "site", dialogue).items():
        member.site_names = new
    names.tell_of_twin_sites(members, dialogue)
    names.keep_apart(members, "vehicle", dialogue)
    groups.keep_limits_apart(members, dialogue)
    every_group = [name for member in members for name in roster.groups_in(member.tables)]
    names.keep_apart(members, "recipe", dialogue, also=every_group)
    names.keep_apart(members, "judge", dialogue)


def _allied(members: list[Member], shared: Collection[str], dialogue: Dialogue) -> Tables:
    had = {
        chain: {name for name, site in roster.sites_in(m.tables).items() if may_use(chain, site)}
        for m in members
        for chain in m.chains
    }
    lanes.list_own_lanes(members)
    tables = sharing.with_shared(joined(members, dialogue), shared)
    dialogue.warnings += unusable_sites(tables, had)
    return lanes.with_allies_lanes(tables, members, had, dialogue)
