"""Whether the answers to a merge's questions change a company's own plan."""

from collections.abc import Callable, Iterable, Iterator

from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.domain.merging.merger import Alteration
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.domain.tradeoff import AGREEMENT

OWN_PLAN = Options(AGREEMENT, time_limit=10.0)  # The cost that a saving is measured against.


def changes_in_own_plans(
    alterations: Iterable[Alteration], plan_for: Callable[[Tables], Result | None]
) -> Iterator[str]:
    """`plan_for` solves with OWN_PLAN, and gives None where the solver failed."""
    for one in alterations:
        if line := _change(one, plan_for(one.before), plan_for(one.after)):
            yield line


def _change(alteration: Alteration, before: Result | None, after: Result | None) -> str:
    name = alteration.company
    if not (before and after) or Status.NO_PLAN in (before.status, after.status):
        return f"The answers may change the plan of {name} alone. That was not worked out in time."
    if after.score is None or after.plan is None:
        lead = "With these answers," if before.plan else "As in its own file,"
        reason = after.reasons[0].explain() if after.reasons else ""
        return f"{lead} {name} has no plan alone. {reason}".strip()
    if before.score is None or before.plan is None:
        return (
            f"{name} had no plan in its own file. With these answers, it has {_sum(after)} alone."
        )
    renamed = dict(alteration.site_names)
    old = {renamed.get(key.site, key.site) for key in before.plan.open}
    new = {key.site for key in after.plan.open}
    moves = {"now uses": sorted(new - old), "does without": sorted(old - new)}
    sites = ", and ".join(f"{verb} {listed(some)}" for verb, some in moves.items() if some)
    slack = sum(abs(r.score - r.bound) for r in (before, after) if r.score and r.bound)
    if abs(after.score - before.score) <= slack + 1e-9 * abs(before.score):
        return ""  # Other sites at the same cost are a tie, and no change.
    return (
        f"The answers change the plan of {name} alone, from {_sum(before)} to {_sum(after)}. "
        f"It {sites or 'keeps its sites'}."
    )


def _sum(result: Result) -> str:
    cost = result.score or 0.0
    return f"a {'profit' if cost < 0 else 'cost'} of {result.network.money(abs(cost))}"
