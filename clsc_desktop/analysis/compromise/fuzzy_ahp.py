"""Partner weights by Buckley's geometric mean, and Saaty's consistency ratio."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from clsc_desktop.domain.network.records import Judgments, Triangle

Pair: TypeAlias = tuple[str, str]
Pairs: TypeAlias = Mapping[Pair, Triangle]

CONSISTENCY_LIMIT = 0.10
EQUAL = Triangle(1.0, 1.0, 1.0)
# Saaty's 1 to 9, each with a spread of 2, kept within 1 to 9.
_MORE = {
    "slightly": Triangle(1.0, 2.0, 4.0),
    "moderately": Triangle(1.0, 3.0, 5.0),
    "strongly": Triangle(3.0, 5.0, 7.0),
    "very strongly": Triangle(5.0, 7.0, 9.0),
    "extremely": Triangle(7.0, 9.0, 9.0),
}
PHRASES = {
    **{f"{degree} more important": triangle for degree, triangle in reversed(_MORE.items())},
    "equally important": EQUAL,
    **{f"{degree} less important": triangle.mirrored() for degree, triangle in _MORE.items()},
}
# Saaty's table, for 3 to 15 partners.
_RANDOM_INDEX = (0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49, 1.51, 1.48, 1.56, 1.57, 1.59)


@dataclass(frozen=True)
class Weighing:
    fuzzy: dict[str, Triangle]
    crisp: dict[str, float]
    consistency: float


class Improvement(NamedTuple):
    pair: Pair
    phrase: str
    consistency: float


def weigh(followers: Sequence[str], pairs: Pairs) -> Weighing:
    if not followers:
        return Weighing({}, {}, 0.0)
    matrix = _matrix(followers, pairs)
    row_means = np.exp(np.log(matrix).mean(axis=1))
    fuzzy = row_means / row_means.sum(axis=0)[::-1]
    centroids = fuzzy.mean(axis=1)
    return Weighing(
        fuzzy={name: Triangle(*row) for name, row in zip(followers, fuzzy.tolist(), strict=True)},
        crisp=dict(zip(followers, (centroids / centroids.sum()).tolist(), strict=True)),
        consistency=_consistency(matrix[:, :, 1]),
    )


def partner_weights(followers: Sequence[str], judgments: Judgments) -> dict[str, float]:
    return weigh(followers, merged(followers, judgments)).crisp


def comparison(pairs: Pairs, first: str, second: str) -> Triangle | None:
    """A cell of the grid, whichever way round it was given."""
    if (second, first) in pairs and (first, second) not in pairs:
        return pairs[second, first].mirrored()
    return pairs.get((first, second))


def merged(followers: Sequence[str], judgments: Judgments) -> dict[Pair, Triangle]:
    """Each cell's geometric mean, over the judges who filled it."""
    return {
        pair: Triangle(*np.exp(np.log(list(opinions.values())).mean(axis=0)).tolist())
        for pair in itertools.combinations(followers, 2)
        if (opinions := _opinions(judgments, pair))
    }


def disagreements(followers: Sequence[str], judgments: Judgments) -> list[tuple[Pair, str, str]]:
    """The disputed pairs, most disputed first, with the judges who rate `first` most and least."""
    disputes = []
    for pair in itertools.combinations(followers, 2):
        mids = {judge: triangle.mid for judge, triangle in _opinions(judgments, pair).items()}
        if mids and (spread := max(mids.values()) / min(mids.values())) > 1.001:
            ranked = sorted(mids, key=mids.__getitem__)
            disputes.append((spread, (pair, ranked[-1], ranked[0])))
    return [dispute for _, dispute in sorted(disputes, key=lambda item: -item[0])]


def best_improvement(followers: Sequence[str], pairs: Pairs) -> Improvement | None:
    """The one change of a filled cell that lowers the consistency ratio most."""
    mids = _matrix(followers, pairs)[:, :, 1]
    priorities = np.exp(np.log(mids).mean(axis=1))
    misfit = np.abs(np.log(mids * priorities[None, :] / priorities[:, None]))
    above = itertools.combinations(range(len(followers)), 2)
    cells = [(i, j) for i, j in above if comparison(pairs, followers[i], followers[j])]
    options = []
    for i, j in sorted(cells, key=lambda cell: -misfit[cell])[:6]:
        for phrase, triangle in PHRASES.items():
            trial = mids.copy()
            trial[i, j], trial[j, i] = triangle.mid, 1 / triangle.mid
            options.append(Improvement((followers[i], followers[j]), phrase, _consistency(trial)))
    best = min(options, key=lambda option: round(option.consistency, 9), default=None)
    return best if best and best.consistency < _consistency(mids) - 1e-9 else None


def phrase_for(triangle: Triangle) -> str | None:
    return next((p for p, known in PHRASES.items() if np.allclose(known, triangle, 1e-3)), None)


def nearest_phrase(triangle: Triangle) -> str:
    return min(PHRASES, key=lambda phrase: abs(math.log(PHRASES[phrase].mid / triangle.mid)))


def _opinions(judgments: Judgments, pair: Pair) -> dict[str, Triangle]:
    return {judge: cell for judge, pairs in judgments.items() if (cell := comparison(pairs, *pair))}


def _matrix(followers: Sequence[str], pairs: Pairs) -> NDArray[np.float64]:
    return np.array([[comparison(pairs, a, b) or EQUAL for b in followers] for a in followers])


def _consistency(mids: NDArray[np.float64]) -> float:
    size = len(mids)
    if size <= 2:
        return 0.0
    principal = float(np.linalg.eigvals(mids).real.max())
    random_index = _RANDOM_INDEX[min(size - 3, len(_RANDOM_INDEX) - 1)]
    return max(0.0, (principal - size) / (size - 1) / random_index)
