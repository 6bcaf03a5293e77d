"""Many recurrences foretell the next terms. Their weighted median is the value, and their scatter leads to its error.

A recurrence weighs more the better it foretold the last known terms. All logarithms are to base 10.
"""

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate, takewhile
from operator import mul
from statistics import median
from typing import NamedTuple, TypeAlias

import gmpy2
from gmpy2 import mpc, mpfr, mpq

from .._kernels.differential_fit import CONFIRMING
from .._kernels.growth import Growth
from .._kernels.term_guesses import DifferentialRecurrence, Guesser, Recurrence, ShortRecurrence, rounding
from .._numbers.precision import Number, conjugate

#: The say of the last miss, of the one before, and so on, in the logarithm of a weight.
_MEMORY = (0.7, 0.2, 0.1)
#: A term that is hit exactly counts as so many decades better than the best miss. Small whole numbers allow such luck.
_LUCK = 2
#: Fewer terms confirm no recurrence. The walks on a honeycomb begin with 1, 3, 6, 12, 24, 48, and go on with 90.
_LEAST_TO_CONFIRM = 8
#: Among so few terms a miss of this share is a hit, which the rounding of floats has blurred.
_NEAR_HIT = 1e-11
_HIGHEST_GROWTH = 100
#: The powers of the weights in the scatter, and in that of the core.
_BROAD, _SHARP = 0.6, 1.2
#: The scatter is a mean of the distances to this power, which is small so that a few wild guesses do not rule it.
_POWER = 0.25
#: No distance counts as more than so many decades above the size of the term.
_WILDEST = 3

#: The guesses at one term, each with its weight.
_Votes: TypeAlias = list[tuple[Number, float]]


class Foresight(NamedTuple):
    """A foretold term. `size` is that of a term there which is not small by chance.

    Three are logarithms: the `scatter` of the guesses, in units of the size, and the `misses` of the medians at the
    last known terms, in units of theirs. `core` is the scatter among the very best recurrences alone. It is `lucky`
    if any recurrence hit the last known term exactly.
    """

    value: Number
    size: mpfr
    scatter: float
    core: float
    misses: tuple[float, ...]
    lucky: bool


def jury_bits(count: int, skipped: int = 0) -> int:
    """Half of them are more than a recurrence that is not exact gets right from so many terms, each worth about 1/k."""
    return 256 + count * (16 + 2 * skipped.bit_length())


def candidates(terms: Sequence[Number], growth: mpq | None, actions: Sequence[Number]) -> dict[Recurrence, float]:
    """The recurrences to try, each with a handicap in decades. That matters only while the terms are few."""
    guess = round(max(-_HIGHEST_GROWTH, min(Growth(terms).power(), _HIGHEST_GROWTH)))
    likely = (0, 1) if growth is None else (growth,)
    found: list[Recurrence] = []
    for m in dict.fromkeys(map(mpq, (0, 1, 2, guess if growth is None else growth))):
        found += [DifferentialRecurrence(m, 0, shift) for shift in (2, 0)]
        found += [DifferentialRecurrence(m, rank, shift) for rank in (1, 2, 3) for shift in (None, 2, 0)]
        found += [ShortRecurrence(m, rank, shift) for rank in (1, 2) for shift in (0, 1)]
    if growth and actions:
        nearest = _nearest(actions, real=all(c.imag == 0 for c in terms))
        found += [DifferentialRecurrence(growth, rank, shift, nearest) for rank in (1, 2, 3) for shift in (None, 2, 0)]
    return {r: (2 * r.rank / len(terms)) ** 2 + 3 * (r.growth not in likely) / len(terms) for r in found}


def _nearest(actions: Sequence[Number], real: bool) -> tuple[Number, ...]:
    """More than two would leave an equation little to fit. Those of a real series come in conjugate pairs."""
    if real and actions[0].imag != 0:
        return actions[0], conjugate(actions[0])
    return tuple(action for action in actions[:2] if not real or action.imag == 0)


class Jury:
    """The recurrences, and how each has done on the terms of one series."""

    def __init__(self, guesser: Guesser, handicaps: Mapping[Recurrence, float]) -> None:
        self.guesser, self._handicaps, self._terms = guesser, handicaps, guesser.terms
        self._misses: dict[int, list[float]] = {}

    def spare(self, recurrence: Recurrence, known: int) -> int:
        """How many of the last terms it foretold exactly. Zeros are too easy, and do not count."""
        hits = takewhile(lambda k: self._hits(recurrence, k), range(known - 1, 0, -1))
        return sum(self._terms[k] != 0 for k in hits)

    def confirmed(self, known: int) -> Recurrence | None:
        """The recurrence that has held exactly for the most terms, if they are enough."""
        best = max(self._handicaps, key=lambda r: self.spare(r, known))
        return best if known >= _LEAST_TO_CONFIRM and self.spare(best, known) >= CONFIRMING else None

    def weights(self, known: int) -> dict[Recurrence, float]:
        record = [(say, self._judged(k)) for say, k in zip(_MEMORY, range(known - 1, 0, -1))]
        scores = [h + sum(say * row[i] for say, row in record) for i, h in enumerate(self._handicaps.values())]
        least = min(scores)
        return {r: 10 ** (least - score) for r, score in zip(self._handicaps, scores)}

    def foresights(self, known: int, count: int) -> list[Foresight]:
        """So many terms that follow the first `known`. None of them scatters less than the one before it."""
        weights = self.weights(known)
        values = medians(self.guesser, weights, known, count + 2)
        sizes = _sizes([*self._terms[:known], *values])
        past = [(k, medians(self.guesser, self.weights(k), k, 1)[0]) for k in (known - 1, known - 2)]
        misses = tuple(_log(abs(value - self._terms[k]) / sizes[k]) for k, value in past)
        # Those that hit the last term agree with each other, and say nothing of what comes if their luck ends.
        others = {r: w for r, w in weights.items() if self._terms[known - 1] == 0 or not self._hits(r, known - 1)}
        rows = list(zip(_votes(self.guesser, others, known, count), values, sizes[known:]))
        broad, sharp = (accumulate([_scatter(*row, power) for row in rows], max) for power in (_BROAD, _SHARP))
        lucky = len(others) < len(weights)
        return [Foresight(value, size, a, b, misses, lucky) for (_, value, size), a, b in zip(rows, broad, sharp)]

    def _miss(self, recurrence: Recurrence, k: int) -> mpfr:
        return abs(self.guesser.guesses(recurrence, k, 1)[0] - self._terms[k])

    def _hits(self, recurrence: Recurrence, k: int) -> bool:
        tolerance = _NEAR_HIT if k + 1 < _LEAST_TO_CONFIRM else rounding()
        return bool(self._miss(recurrence, k) <= tolerance * abs(self._terms[k]))

    def _judged(self, k: int) -> list[float]:
        """The miss of each recurrence at term k. One that was wild, or had no answer, counts as merely wrong."""
        if k not in self._misses:
            misses = [-math.inf if self._hits(r, k) else _log(self._miss(r, k)) for r in self._handicaps]
            usual = list(filter(math.isfinite, misses)) or [0.0]
            best = min(usual) - _LUCK * (self._terms[k] != 0)
            wrong = max(median(usual) + 1, _log(abs(self._terms[k])))
            self._misses[k] = [max(best, min(x, wrong)) if x < math.inf else wrong for x in misses]
        return self._misses[k]


def medians(guesser: Guesser, weights: Mapping[Recurrence, float], known: int, count: int) -> list[Number]:
    """Of the guesses at each of the terms that follow the first `known`, or NaN if there is none."""
    return [_complex_median(cast) if cast else gmpy2.nan() for cast in _votes(guesser, weights, known, count)]


def _votes(guesser: Guesser, weights: Mapping[Recurrence, float], known: int, count: int) -> list[_Votes]:
    rows = [(guesser.guesses(r, known, count), weight) for r, weight in weights.items() if weight]
    return [[(row[i], weight) for row, weight in rows if gmpy2.is_finite(row[i])] for i in range(count)]


def _scatter(cast: _Votes, centre: Number, size: mpfr, sharpness: float) -> float:
    """The logarithm of the mean distance from the centre, in units of `size`, with the weights to this power."""
    if not (cast and size):
        return math.inf
    top = max(weight for _, weight in cast)
    weights = [(weight / top) ** sharpness for _, weight in cast]
    distances = (10 ** (_POWER * min(_log(abs(x - centre) / size), _WILDEST)) for x, _ in cast)
    mean = sum(map(mul, weights, distances)) / sum(weights)
    return max(math.log10(mean) / _POWER if mean else -math.inf, _log(rounding()))


def _sizes(terms: Sequence[Number]) -> list[mpfr]:
    """The modulus of each term, or a share of the geometric mean of its neighbours if it lies far below them."""
    moduli = [abs(c) if gmpy2.is_finite(c) else mpfr(0) for c in terms]

    def size(k: int) -> mpfr:
        reaches = (j for j in (1, 2) if j <= k < len(moduli) - j)
        return max([moduli[k], *(gmpy2.sqrt(moduli[k - j] * moduli[k + j]) / 2**j for j in reaches)])

    return [size(k) for k in range(len(moduli))]


def _complex_median(cast: _Votes) -> Number:
    """That of each part, along and across the weighted mean of the directions, so that no phase is special."""
    if not any(isinstance(x, mpc) for x, _ in cast):
        return _weighted_median(cast)
    direction = sum((weight * x / abs(x) for x, weight in cast if x != 0), mpc(0))
    direction = direction if direction != 0 else mpc(1)
    turned = [(x / direction, weight) for x, weight in cast]
    along = _weighted_median([(x.real, weight) for x, weight in turned])
    return direction * mpc(along, _weighted_median([(x.imag, weight) for x, weight in turned]))


def _weighted_median(cast: _Votes) -> mpfr:
    """Where two halves weigh the same it lies between them, so that it changes its sign with the guesses."""
    values, weights = zip(*sorted(cast))
    totals = list(accumulate(weights))
    low, high = (next(x for x, t in zip(values, totals) if t >= half * totals[-1]) for half in (0.499999, 0.500001))
    return (low + high) / 2


def _log(x: mpfr) -> float:
    if not gmpy2.is_regular(x):
        return float(x) if x else -math.inf
    exponent, mantissa = gmpy2.frexp(x)
    return math.log10(mantissa) + exponent * math.log10(2)
