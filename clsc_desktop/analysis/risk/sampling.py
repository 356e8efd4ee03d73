"""A Latin hypercube in which each point can be worked out alone, on any machine.

So nothing is stored, and an input draws the same whatever other inputs there are.
"""

import hashlib
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

_Words = NDArray[Any]  # Of 64 bits, unsigned.
_ROUNDS = 8


class Hypercube:
    def __init__(self, inputs: Iterable[object], size: int, seed: int) -> None:
        digests = (hashlib.sha256(repr((seed, name)).encode()).digest() for name in inputs)
        self._keys = np.array([int.from_bytes(digest[:8]) for digest in digests], np.uint64)
        self._size, self._half_bits = size, (size.bit_length() + 1) // 2

    def point(self, number: int) -> list[float]:
        """A share from 0 to 1 for each input. Over all points, each has one in every slice."""
        slices = self._shuffled(np.full(len(self._keys), number, np.uint64), self._keys)
        while (is_beyond := slices >= self._size).any():  # Shuffling again keeps it one to one.
            slices[is_beyond] = self._shuffled(slices[is_beyond], self._keys[is_beyond])
        within = (_mixed(~self._keys + np.uint64(number)) >> 11) / 2.0**53
        return [float(share) for share in (slices + within) / self._size]

    def _shuffled(self, numbers: _Words, keys: _Words) -> _Words:
        """A Feistel network: for each key, a permutation of the numbers with so many bits."""
        mask = (1 << self._half_bits) - 1
        left, right = numbers >> self._half_bits, numbers & mask
        for step in range(_ROUNDS):
            left, right = right, left ^ (_mixed(keys + right * _ROUNDS + step) & mask)
        return (left << self._half_bits) | right


def _mixed(words: _Words) -> _Words:
    """The finaliser of SplitMix64."""
    words = (words ^ (words >> 30)) * np.uint64(0xBF58476D1CE4E5B9)
    words = (words ^ (words >> 27)) * np.uint64(0x94D049BB133111EB)
    return np.asarray(words ^ (words >> 31))
