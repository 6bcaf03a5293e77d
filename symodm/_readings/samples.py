"""Copies of an uncertain series, each with its input moved by one standard deviation.

Sample 0 is the series itself. A negative sample moves one input alone, and those give the noise of a sum. Samples 1, 2,
… are probes, in which all inputs move: all up, alternating, or at random. They give its rough size at a fixed cost,
which steers the engine, and is all that is needed for the last bits of floats.
"""

import random
from collections.abc import Sequence
from enum import IntEnum

import gmpy2
from gmpy2 import mpfr, mpq

from .._numbers.conversion import Scalar
from .._numbers.precision import Number
from .._series.data import SeriesData
from .._series.sources import own_sigma
from .._series.term_lists import multiple, term_sum

#: How many probes are summed.
SAMPLES = 3


class Input(IntEnum):
    """What may be uncertain: a coefficient, a constant that moves all of them, or a known value."""

    TERM, JOINT, VALUE = range(3)


def alone(kind: Input, index: int) -> int:
    """The sample that moves just this input. The index of a term is its order in the user's series."""
    return -1 - kind - len(Input) * index


def signs(kind: Input, indices: Sequence[int], sample: int) -> list[int]:
    """Which way each input of one kind moves."""
    if sample <= 0:
        return [int(sample == alone(kind, index)) for index in indices]
    way = -1 if kind is Input.VALUE else 1  # against the coefficients
    if sample == 1 or (sample == 2 and way > 0):
        return [way * (-1) ** (k * (sample - 1)) for k in range(len(indices))]
    chance = random.Random(way * sample)
    return [chance.choice((-1, 1)) for _ in indices]


def jointly_moved(data: SeriesData, sample: int) -> tuple[Sequence[Scalar], Sequence[Scalar]]:
    """The terms with their joint changes, and the uncertainty that each has left."""
    terms: Sequence[Scalar] = data.terms
    for sign, change in zip(signs(Input.JOINT, range(len(data.joint)), sample), data.joint):
        terms = term_sum(terms, multiple(change, mpq(sign))) if sign else terms
    return terms, own_sigma(data)


def deviation(value: Number, samples: Sequence[Number]) -> mpfr:
    """The largest change in the probes counts as the standard deviation of the value."""
    changes = [abs(sample - value) for sample in samples]
    return max(changes) if gmpy2.is_finite(sum(changes)) else gmpy2.inf()
