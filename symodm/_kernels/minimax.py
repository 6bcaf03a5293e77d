"""A rational function P(y) / Q(y) with Q(0) = 1 that stays within given tolerances, and has short coefficients.

The fit is Loeb's: least squares on P − target · Q, weighed by the last Q. Lawson's weights drive it towards the least
largest miss.
"""

import math
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from .._numbers.arrays import Reals

#: The rounds of a fit. One that still misses by this factor after the first few is given up.
_ROUNDS, _FIRST_ROUNDS, _HOPELESS = 24, 4, 8
_MOST_DIGITS = 15


class Fitted(NamedTuple):
    """The largest distance over its tolerance, and the coefficients of P and then of Q, without its first."""

    miss: float
    coefficients: Reals


class Problem:
    """P and Q have the degrees m and n. `unit` is the y from which on Q is expected to grow."""

    def __init__(self, y: Reals, target: Reals, tolerances: Reals, m: int, n: int, unit: float) -> None:
        self._y, self._target, self._tolerances, self._m = y, target, tolerances, m
        self._top, self._bottom = polynomial.polyvander(y, m), polynomial.polyvander(y, n)[:, 1:]
        self._first_denominator = (1 + abs(y) / unit) ** n

    def _misses(self, coefficients: Reals) -> tuple[Reals, Reals]:
        """Each distance over its tolerance, and Q."""
        q = 1 + self._bottom @ coefficients[self._m + 1 :]
        with np.errstate(all="ignore"):
            return abs(self._top @ coefficients[: self._m + 1] / q - self._target) / self._tolerances, q

    def miss(self, coefficients: Reals) -> float:
        """The largest distance over its tolerance. It is infinite if Q changes its sign."""
        misses, q = self._misses(coefficients)
        return float(misses.max()) if q.min() > 0 or q.max() < 0 else math.inf

    def has_a_pole(self, coefficients: Reals) -> bool:
        """Whether Q has a zero between the points or just beside them, where a zero of P may hide it."""
        zeros = np.roots([*coefficients[: self._m : -1], 1])
        is_between = (self._y.min() <= zeros.real) & (zeros.real <= self._y.max())
        return bool((is_between & (abs(zeros.imag) <= 1e-3 * abs(zeros))).any())

    def solved(self, fixed: Mapping[int, float]) -> Fitted:
        """The best fit in which some coefficients, by their places, are `fixed`."""
        columns = np.hstack([self._top, -self._target[:, None] * self._bottom])
        coefficients = np.array([fixed.get(j, 0.0) for j in range(columns.shape[1])])
        free = [j for j in range(len(coefficients)) if j not in fixed]
        best, rest = Fitted(self.miss(coefficients), coefficients.copy()), self._target - columns @ coefficients
        q, weights = self._first_denominator, np.ones(len(rest))
        for turn in range(_ROUNDS * bool(free)):
            factors = np.sqrt(weights) / (abs(q) * self._tolerances)
            matrix = columns[:, free] * factors[:, None]
            norms = abs(matrix).max(axis=0)
            if not (np.isfinite(norms).all() and norms.all()):
                break
            coefficients[free] = np.linalg.lstsq(matrix / norms, rest * factors, rcond=1e-15)[0] / norms
            misses, q = self._misses(coefficients)
            best = min(best, Fitted(self.miss(coefficients), coefficients.copy()), key=lambda fit: fit.miss)
            if not 0 < misses.max() < math.inf or (turn >= _FIRST_ROUNDS and misses.max() > _HOPELESS):
                break
            if turn > 1:
                weights = np.maximum(weights * misses / (weights * misses).max(), 1e-12)
        return best

    def shortened(self, leading: Collection[int]) -> Reals:
        """Coefficients of few digits that still fit. The `leading` ones, by their places, must not vanish."""
        best, fixed = self.solved({}), dict[int, float]()
        room, count = 1 - best.miss, len(best.coefficients)
        for j in reversed(range(count)):
            allowed = 1 - room * j / count  # each coefficient gets its share of the room
            cuts = (float(f"{best.coefficients[j]:.{digits}g}") for digits in range(1, _MOST_DIGITS + 1))
            for value in dict.fromkeys([*[0.0] * (j not in leading), *cuts]):
                if (found := self.solved(fixed | {j: value})).miss <= allowed:
                    break
            best, fixed[j] = found, value
        return best.coefficients
