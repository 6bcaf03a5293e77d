"""The table that the estimate reads: for each coupling, one row for each approximant.

Every array has the couplings on its leading axes, if there are several, and then the rows. Sizes are logarithms to
base 10, in a unit that belongs to the coupling. So the units of E drop out, and doubles can hold a sum of any accuracy.
"""

import math
from enum import IntEnum
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._numbers.arrays import Reals
from .._readings.view import SHORT_ORDER

#: Methods of one lineage rest on the same idea, and tend to be wrong together.
LINEAGES = ("odm", "borel", "in g", "sequence", "algebraic in g", "differential", "foretold", "meijer-g")
#: What a row is: whether no value of its parameter is special, and on which guess about the series it rests.
MARKS = ("smooth", "converges", "second guess")
#: A size is kept within so many decades of the unit.
RANGE = 100.0
#: Convergence is not believed to speed up by more than so many decades from one order to the next.
_SPURT = 1.5
_LN_10 = math.log(10)


class Blind(IntEnum):
    """What an approximant may miss, whatever its steps say."""

    #: The discontinuity on a cut or beyond it.
    CUT = 0
    #: The distance to the branch that is meant.
    BRANCH = 1
    #: The terms behind a gap in the series.
    GAP = 2
    #: What a check of the whole table has found.
    CHECK = 3


class Motion(NamedTuple):
    """How each approximant moves with its order K."""

    order: Reals
    #: From its value to those at K − 1 … K − 4, at about K/2 and at 0, on a last axis.
    distances: Reals
    size: Reals
    #: The distance from the first term of the series, and the size of the second term.
    moved: Reals
    correction: Reals
    rounding: Reals


class ValueTable(NamedTuple):
    #: Each value, less a common one.
    values: NDArray[np.complex128]
    motion: Motion
    #: Each `Blind` spot, on a last axis.
    blind: Reals
    #: How far the uncertainty of the input moves each value. It steers the choice, but a formula adds it to the error.
    noise: Reals
    #: Places in `kinds` and in LINEAGES. A kind of −1 is no row, which lets tables of different lengths be stacked.
    kind: NDArray[np.int_]
    lineage: NDArray[np.int_]
    #: Adjacent rows of one group differ by a small change of one parameter.
    group: NDArray[np.int_]
    #: Each of MARKS, on a last axis.
    marks: Reals
    #: For each coupling: what all rows may have missed on the way to a higher sheet, and each of `traits.TRAITS`.
    hidden: Reals
    traits: Reals
    #: For each coupling, how far it counts as the sum of a regular series, from 0 to 1.
    regular: Reals
    #: For each coupling, what the terms of a short series leave open, as `short_series.log_remainders` gives it.
    remainder: Reals
    kinds: tuple[str, ...]
    #: A short series is judged with constants of its own.
    is_short: bool

    def at(self, couplings: int | slice) -> "ValueTable":
        arrays: dict[str, Any] = {name: x[couplings] for name, x in self._asdict().items() if isinstance(x, np.ndarray)}
        return self._replace(motion=Motion._make(x[couplings] for x in self.motion), **arrays)


class Tabulated(NamedTuple):
    """A table, and for each coupling the logarithm of its unit and the slot of each of its rows."""

    numbers: ValueTable
    units: Reals
    slots: NDArray[np.int_]


def power_of_ten(x: Reals) -> Reals:
    """Below 1e-300 it stays there, since an underflow is slow."""
    return np.asarray(np.exp(np.maximum(x, -300) * _LN_10))


def within(x: Reals | float, low: float, high: float) -> Reals:
    """As `np.clip`, which takes several times as long on a short array."""
    return np.asarray(np.minimum(np.maximum(x, low), high))


def log_sum(first: Reals, *others: Reals | float) -> Reals:
    """The logarithm of the root of the sum of squares: a maximum without a corner."""
    for size in others:
        first = np.maximum(first, size) + np.log10(1 + power_of_ten(-2 * np.abs(first - size))) / 2
    return first


def ramp(x: Reals | float, start: float, end: float) -> Reals:
    """0 up to the start, 1 from the end on, and a line between. It takes the place of a threshold."""
    return within((x - start) / (end - start), 0, 1)


def usable_distances(motion: Motion) -> Reals:
    """No order is nearer than rounding can tell, and one that does not exist is no approximation at all.

    The orders are on the first axis.
    """
    found = np.ascontiguousarray(np.moveaxis(motion.distances, -1, 0))
    found = np.where(np.isfinite(found), found, motion.size)
    for lag in range(1 + int(motion.order.min(initial=4)), 5):
        found[lag - 1] = np.where(lag > motion.order, np.maximum(found[lag - 1], motion.size), found[lag - 1])
    return np.maximum(found, motion.rounding)


def is_exact(motion: Motion) -> NDArray[np.bool_]:
    """Whether the last four orders differ by no more than rounding."""
    return np.asarray(usable_distances(motion)[:3].max(axis=0) <= motion.rounding)


def is_held_back(step: Reals | float, rounding: Reals | float) -> NDArray[np.bool_]:
    """Whether more bits could make the step smaller."""
    return np.asarray(step < rounding + 0.5)


def steps(motion: Motion) -> Reals:
    """How far each approximant has moved in its last two orders. This needs no fitted constant."""
    d1, d2, d3, d4, _, whole_way = usable_distances(motion)
    # Two or three terms have no earlier steps to go by. Their last ones must do, unless they are zeros.
    is_short = (motion.order < 3) & ~is_held_back(whole_way, motion.rounding)
    d2 = np.where(is_short & (motion.order == 1), np.minimum(d2, d1 + _SPURT), d2)
    step, three, four = accumulate((d3, d4), log_sum, initial=log_sum(d1, d2))
    # Two orders may agree by chance, or because the approximant cannot feel the correction at all.
    step = np.where(is_short, step, np.maximum(step, three - (four - three) - _SPURT))
    unfelt = np.maximum(np.minimum(motion.size, motion.correction) - step, 0)
    # With the right power of g, even the approximant of order 0 is close. A few orders do not move far from that.
    has_few = (motion.order <= SHORT_ORDER) & ~is_held_back(whole_way, motion.rounding)
    way = np.where(has_few, np.maximum(whole_way, motion.moved), whole_way)
    return np.where(is_exact(motion), motion.rounding, step + unfelt * ramp(step - way, -0.8, -0.2))
