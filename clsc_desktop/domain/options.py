"""The methods, and what a user chooses for one solve."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.problems import InputError, Problem
from clsc_desktop.domain.text.wording import did_you_mean, listed
from clsc_desktop.domain.tradeoff import AGREEMENT, CHEAPEST, CO2, TOTALS, Tradeoff
from clsc_desktop.domain.variation.confidence import WORST_CASE, Confidence, in_words, is_valid


class Method(NamedTuple):
    title: str
    source: str
    summary: str
    uses: tuple[str, ...] = ()  # The options that it reads.
    is_compromise: bool = True


METHODS = {
    "guaranteed": Method(
        "Guaranteed shares",
        "Çalık et al. 2018",
        "Everyone gets a guaranteed floor, and the rest goes where it does the most good.",
        ("delta", "weights"),
    ),
    "weighted": Method(
        "Weighted partners",
        "Çalık et al. 2017",
        "Lifts the least satisfied chain, and the partners by their weights; no floors.",
        ("weights",),
    ),
    "maxmin": Method(
        "Lift the lowest",
        "Zimmermann",
        "Makes the least satisfied actor as satisfied as it can be.",
    ),
    "sakawa": Method(
        "Negotiate in rounds",
        "Sakawa and Nishizaki",
        "The chains set their floor and the partners share the rest evenly, round by round.",
        ("delta", "floors"),
    ),
    "torabi": Method(
        "Blend lowest and average",
        "Torabi and Hassini",
        "Mixes the lowest satisfaction with the weighted average of all.",
        ("gamma", "weights"),
    ),
    "selim": Method(
        "Common level plus extras",
        "Selim and Özkarahan",
        "Rewards a level that all reach, then what each gets on top of it.",
        ("gamma", "weights"),
    ),
    "best": Method(
        "One actor's best",
        "no compromise",
        "The plan that one actor would choose alone.",
        ("actor",),
        is_compromise=False,
    ),
    "cheapest": Method(
        "Cheapest for the chains",
        "central planning",
        "The lowest total cost for the chains, whatever the partners earn.",
        is_compromise=False,
    ),
    "joint": Method(
        "Cheapest for all together",
        "central planning",
        "The lowest net cost: what the chains pay, less what the partners earn.",
        is_compromise=False,
    ),
    AGREEMENT: Method(
        "Cheapest for the allies",
        "central planning",
        "The lowest total cost for the chains, if they make good any partner's loss.",
        is_compromise=False,
    ),
}
# An agreement's plan is made on the Alliance page, where it comes with its payments.
OFFERED_METHODS = tuple(name for name in METHODS if name != AGREEMENT)


@dataclass(frozen=True)
class Options:
    """How to solve. `weights` replaces the Fuzzy AHP weights; `time_limit` is in seconds."""

    method: str = "guaranteed"
    delta: float = 0.6
    gamma: float | None = None
    actor: str | None = None
    floors: Mapping[str, float] = field(default_factory=dict)
    weights: Mapping[str, float] | None = None
    gap: float = 0.001
    time_limit: float = 60.0
    tradeoff: Tradeoff | None = None  # In place of a method that is no compromise.
    confidence: Confidence = None  # Without one, the ranges play no part.

    @property
    def effective_gamma(self) -> float:
        if self.gamma is not None:
            return self.gamma
        return 0.7 if self.method == "selim" else 0.5  # Up to 0.5, selim is a plain weighted sum.

    @property
    def is_compromise(self) -> bool:
        return METHODS[self.method].is_compromise

    @property
    def keeps_cost_limits(self) -> bool:
        """Whether `max_premium` binds. An actor's best plan is its row of the pay-off table."""
        if self.tradeoff:
            return not {self.tradeoff.first, self.tradeoff.second} <= set(TOTALS)
        return self.is_compromise or self.method == "best"

    def trading(self, tradeoff: Tradeoff) -> "Options":
        """With the method that comes nearest."""
        first = tradeoff.first
        method = {CO2: CHEAPEST}.get(first, first) if first in TOTALS else "best"
        actor = None if first in TOTALS else first
        return replace(self, method=method, actor=actor, floors={}, tradeoff=tradeoff)

    def uses(self, option: str) -> bool:
        return option in METHODS[self.method].uses

    def describe(self) -> str:
        method = self.tradeoff.describe() if self.tradeoff else self._describe_method()
        return method + self.caution

    @property
    def caution(self) -> str:
        return "" if self.confidence is None else f", {in_words(self.confidence)}"

    def _describe_method(self) -> str:
        details = [METHODS[self.method].title]
        if self.uses("actor"):
            details.append(str(self.actor))
        if self.uses("delta"):
            details.append(f"δ = {self.delta:.4g}")
        if self.uses("gamma"):
            details.append(f"γ = {self.effective_gamma:.4g}")
        if self.uses("floors"):
            details += [f"{name} ≥ {floor:.3g}" for name, floor in self.floors.items()]
        return ", ".join(details)

    def aim(self) -> str:
        """Completes "Solve"."""
        if self.is_compromise:
            return f"for a compromise: {self.describe()}"
        if self.uses("actor"):
            return f"for the best of {self.actor}{self.caution}"
        return f"for the least {'net cost' if self.method == 'joint' else 'cost'}{self.caution}"

    def check(self, network: Network) -> None:
        if problems := [Problem("bad_option", *parts) for parts in self._faults(network)]:
            raise InputError(problems)

    def check_confidence(self) -> None:
        """Apart from the rest, since the network depends on it."""
        if not is_valid(given := self.confidence):
            remedy = f"Give a number from 0 to 1, or {WORST_CASE}."
            raise InputError.single("bad_option", f"The confidence is {given}.", remedy)

    def _faults(self, network: Network) -> Iterator[tuple[str, str]]:
        if self.method not in METHODS:
            yield _unknown(self.method, "a method", METHODS)
            return
        figures = (*TOTALS, *network.actors)
        if self.tradeoff and (unknown := [n for n in self.tradeoff[:2] if n not in figures]):
            yield _unknown(str(unknown[0]), "an actor, nor cheapest, joint or co2", figures)
            return
        shares = {"delta": self.delta, "gamma": self.effective_gamma, "The gap": self.gap}
        shares |= {f"The floor of {name}": floor for name, floor in self.floors.items()}
        for what, share in shares.items():
            if not 0 <= share <= 1:
                yield f"{what} is {share:g}.", "Give a number from 0 to 1."
        if not 0 < self.time_limit < math.inf:
            yield f"The time limit is {self.time_limit:g}.", "Give a number of seconds above 0."
        if self.uses("actor") and self.actor is None:
            yield 'The method "best" needs an actor.', f"Choose {listed(network.actors, 'or')}."
        elif self.uses("actor") and self.actor not in network.actors:
            yield _unknown(str(self.actor), "an actor", network.actors)
        for name in (*self.floors, *(self.weights or ())):
            if name not in network.followers:
                yield _unknown(name, "a partner", network.followers)
        if self.weights is not None and network.followers:
            if missing := [name for name in network.followers if name not in self.weights]:
                yield f"There is no weight for {listed(missing)}.", "Give every partner one."
            elif min(self.weights.values()) < 0 or not 0 < sum(self.weights.values()) < math.inf:
                yield "The weights cannot be used.", "Make each 0 or more, and one above 0."


def _unknown(name: str, what: str, known: Collection[str]) -> tuple[str, str]:
    otherwise = f"Choose {listed(known, 'or', most=10)}." if known else "This network has none."
    return f'"{name}" is not {what}.', did_you_mean(name, known, otherwise)
