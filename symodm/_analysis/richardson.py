"""Richardson's limit of a sequence that is made from the coefficients of a view."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import gmpy2
from gmpy2 import mpfr

from .._numbers.precision import Number, current_bits
from .._readings.samples import SAMPLES, deviation
from .._readings.view import View
from .._runtime.progress import progress

_CAUTION = 3
_DEEPEST = 60

#: A value and its error.
Estimate = tuple[Number, mpfr]
#: From the coefficients, the k-th member of a sequence that tends to a limit in powers of 1/k.
Member = Callable[[Sequence[Number], int], Number]


class Extrapolation:
    """Richardson's limit of a sequence in 1/k, at the depth where it is steadiest."""

    def __init__(self, view: View, first: int) -> None:
        self._samples = [view.numbers(sample) for sample in range(SAMPLES + 1 if view.uncertain else 1)]
        self._first, self._last = first, view.order

    def __call__(self, member: Member, reach: int) -> Estimate:
        """`reach` is how many earlier coefficients a member needs.

        The steadiest of many extrapolations may be so by chance. So the error also reaches the limits
        that fewer coefficients give.
        """
        start = max(self._first + reach, self._last - _DEEPEST)
        if start >= self._last:
            return gmpy2.nan(), gmpy2.inf()
        sequences = [[member(c, k) for k in range(start, self._last + 1)] for c in self._samples]
        value, error = self._steadiest(sequences, start)
        dropped = [j for j in {1, 2, 3, len(sequences[0]) // 10} if 0 < j < len(sequences[0]) - 1]
        earlier = [self._steadiest([values[:-j] for values in sequences], start)[0] for j in dropped]
        return value, max([error, *(_CAUTION * abs(other - value) for other in earlier if gmpy2.is_finite(other))])

    def _steadiest(self, sequences: list[list[Number]], start: int) -> Estimate:
        end = start + len(sequences[0])
        estimates = [(gmpy2.nan(), gmpy2.inf())]
        for _ in progress(range(1 + len(sequences[0]) // 10), "extrapolation"):
            estimates += self._by_depth([_neville(values, end - len(values)) for values in sequences])
            # A singularity at twice the action adds terms like 2**(−k), which 2 x_k − x_(k−1) suppresses.
            for _ in range(2):
                sequences = [[2 * b - a for a, b in pairwise(values)] for values in sequences]
        return min(estimates, key=lambda estimate: estimate[1])

    def _by_depth(self, tables: list[list[list[Number]]]) -> list[Estimate]:
        table, estimates = tables[0], []
        for depth, row in enumerate(table[:-1]):
            value = row[-1]
            # An error like k**(−depth−1) is k / (depth+1) times its last change.
            drift = max(abs(a - b) for a, b in pairwise(row[-3:])) * max(1, self._last / (depth + 1))
            error = _CAUTION * max(drift / 2, abs(table[depth + 1][-1] - value)) * (1 if len(row) > 2 else 3)
            error += 1.5 * deviation(value, [t[depth][-1] for t in tables]) + abs(value) * gmpy2.exp2(
                -current_bits() // 4
            )
            if gmpy2.is_finite(error):
                estimates.append((value, error))
        return estimates


def _neville(values: list[Number], start: int) -> list[list[Number]]:
    """Row d holds the limits of the polynomials of degree d in 1/k through d + 1 consecutive values."""
    rows = [values]
    for depth in range(1, len(values)):
        rows.append([((k + depth) * b - k * a) / depth for k, (a, b) in enumerate(pairwise(rows[-1]), start)])
    return rows
