"""Guesses which of another company's steps a site does, from its name and its role."""

import re
from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher

from clsc_desktop.domain.network.roles import COLLECTOR
from clsc_desktop.domain.tables import items, roster
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import folded

Step = tuple[str, ...]  # The recipes that one site runs.

# How the usual steps begin in English, German, French, Spanish, Italian and Dutch.
_STAGES = (
    r"collect|samm[el]|grad(e|ing)|sort|triage|recogida|raccolta|inzamel|rücknahme|take.?back",
    r"dismantl|disassembl|d[eé]s?mont|zerleg|smontag|ontmantel",
    r"s(c?h)red|recycl|recicl|ricicl|broy|tritur|zerklein|crush",
    r"refurb|reman|repair|repar|aufarbeit|aufbereit|recondition|reacondicion",
    r"refin|raffin|smelt|schmelz|hütte|fonderie|fundici",
    r"landfill|bury|burial|deponie|dispos|décharge|vertedero|discarica|stortplaats",
    r"inciner|burn|verbrenn|verbrand",
)


def steps_of(lender: Tables) -> dict[Step, list[str]]:
    """With the sites that do each."""
    steps: dict[Step, list[str]] = {}
    for site, recipes in roster.recipes_by_site(lender).items():
        steps.setdefault(tuple(sorted(recipes)), []).append(site)
    return steps


def ranked_steps(site: str, role: str, lender: Tables, taken: Mapping[str, Step]) -> Sequence[Step]:
    """The likeliest first. Where the names say nothing, that is one which no site has taken."""
    recipes, steps = items.recipes_in(lender), steps_of(lender)

    def likelihood(step: Step) -> tuple[bool, bool, bool, float]:
        names = (*step, *steps[step])
        takes_returns = any(item.is_used for name in step for item in recipes[name].inputs)
        return (
            bool(_stages_in(site) & _stages_in(" ".join(names))),
            takes_returns and role == COLLECTOR,
            step not in taken.values(),
            round(max(SequenceMatcher(None, folded(site), folded(n)).ratio() for n in names)),
        )

    return sorted(steps, key=likelihood, reverse=True)


def _stages_in(text: str) -> set[str]:
    return {stage for stage in _STAGES if re.search(stage, text.casefold())}
