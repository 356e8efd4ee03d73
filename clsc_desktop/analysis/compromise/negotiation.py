"""The Sakawa–Nishizaki dialogue: the ratios of a round, and what to do next."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

_LEAST_RISE = 0.002  # In satisfaction. Less is not worth a round.


class RatioRange(NamedTuple):
    low: float
    high: float

    def side_of(self, ratio: float) -> int:
        """−1 below, 0 within, 1 above. Ratios count as shown, to three decimals."""
        return (round(ratio, 3) > self.high) - (round(ratio, 3) < self.low)


class Move(Enum):
    LOWER_DELTA = auto()
    RAISE_DELTA = auto()
    CHANGE_FLOORS = auto()
    SETTLED = auto()
    OUT_OF_REACH = auto()
    WAIT = auto()  # The advice is still being tried.


@dataclass(frozen=True)
class Verdict:
    move: Move
    sentences: tuple[str, ...]
    floors: Mapping[str, float] = field(default_factory=dict)  # For the next round of phase 2.


def ratios(satisfaction: Mapping[str, float], leaders: Collection[str]) -> dict[str, float]:
    """Each follower's μ over the least leader μ."""
    least = min(satisfaction[name] for name in leaders)
    return {
        name: mu / least if least > 1e-9 else math.inf
        for name, mu in satisfaction.items()
        if name not in leaders
    }


def judge_first_phase(follower_ratios: Mapping[str, float], wanted: RatioRange) -> Verdict:
    if not follower_ratios:
        return Verdict(Move.SETTLED, ("There are no partners to negotiate with.",))
    ratio = min(follower_ratios.values())
    side = wanted.side_of(ratio)
    move, advice = (
        (Move.SETTLED, "within the range {}: phase 1 is done."),
        (Move.RAISE_DELTA, "above the range {}: the chains can raise δ."),
        (Move.LOWER_DELTA, "below the range {}: lower δ."),
    )[side]
    lead = f"The least satisfied partner gets {ratio:.3f} of what the least satisfied chain gets"
    return Verdict(move, (f"{lead}, {advice.format(_span(wanted))}",))


def judge_second_phase(
    follower_ratios: Mapping[str, float],
    wanted: Mapping[str, RatioRange],
    delta: float,
    floors: Mapping[str, float],
    keepable: Mapping[str, float] | None = None,
    satisfaction: Mapping[str, float] | None = None,
) -> Verdict:
    """Once the advice has been tried, `keepable` holds the nearest floors that a plan keeps."""
    new_floors, sentences, is_stuck = dict(floors), [], False
    for name, ratio in follower_ratios.items():
        side, span = wanted[name].side_of(ratio), _span(wanted[name])
        if side < 0:
            aim = min(round(delta * wanted[name].high, 6), 1.0)
            floor = aim if keepable is None else keepable.get(name, 0.0)
            reached = (satisfaction or {}).get(name, -1.0)
            if floor == aim and floor > floors.get(name, -1.0):
                new_floors[name] = floor
                advice = f"give it the floor {floor:.3f}."
            elif floor > max(floors.get(name, -1.0), reached + _LEAST_RISE):
                new_floors[name] = floor
                advice = f"{aim:.3f} cannot be kept, so give it the floor {floor:.3f}."
            else:
                is_stuck = True
                advice = "it cannot rise unless another actor falls, so the range is out of reach."
            sentences.append(f"{name} is at {ratio:.3f}, below its range {span}: {advice}")
        elif side > 0:
            floor = round(delta * (wanted[name].low + wanted[name].high) / 2, 6)
            if floor < floors.get(name, -1.0):
                new_floors[name] = floor
                advice = f"lower its floor to {floor:.3f}."
            else:
                advice = "it is left there, since a cap would only be met by waste."
            sentences.append(f"{name} is at {ratio:.3f}, above its range {span}: {advice}")
    if new_floors != floors:
        return Verdict(Move.CHANGE_FLOORS, tuple(sentences), new_floors)
    if is_stuck:
        remedy = "Lower δ, or lower the ranges: they do not all fit at once."
        return Verdict(Move.OUT_OF_REACH, (*sentences, remedy), floors)
    done = "Every partner is within its range: phase 2 is done."
    return Verdict(Move.SETTLED, tuple(sentences) or (done,), floors)


def _span(wanted: RatioRange) -> str:
    return f"{wanted.low:g} to {wanted.high:g}"
