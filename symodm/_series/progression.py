"""Where the terms of a series stand once its needless zeros are gone, and what is known of how those terms grow."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from gmpy2 import mpq

from .._kernels.differential_fit import CONFIRMING
from .._numbers.conversion import rounded
from .._numbers.precision import Number
from .data import SeriesData
from .knowledge import Knowledge
from .last_zeros import MOST_EXCEPTIONS


class Progression(NamedTuple):
    """The orders start, start + stride, …. Beyond `start`, the terms of all other orders vanish."""

    start: int
    stride: int

    def growth(self, known: Knowledge) -> mpq | None:
        """The given m in c_j ~ (−A)**(−j) (mj)!, for the terms of the progression. An action alone means k!."""
        if known.growth is None:
            return mpq(self.stride) if known.actions else None
        return known.growth * self.stride

    def actions(self, known: Knowledge) -> tuple[Number, ...]:
        """The given A in that law, nearest first, at the working precision."""
        return tuple(dict.fromkeys(-((-rounded(action)) ** self.stride) for action in known.actions))


def present_orders(data: SeriesData) -> list[int]:
    """Those whose term is not exactly zero."""
    return [k for k, (c, u) in enumerate(zip(data.terms, data.sigma)) if c != 0 or u != 0]


def progression(present: Sequence[int]) -> Progression:
    """A stride needs two gaps to show it, and one more for each exception that it makes."""
    for exceptions in range(MOST_EXCEPTIONS + 1):
        gaps = [b - a for a, b in pairwise(present[exceptions:])]
        if len(gaps) >= 2 + exceptions and math.gcd(*gaps) > 1:
            return Progression(present[exceptions], math.gcd(*gaps))
    return Progression(present[0], 1)


def seems_to_end(data: SeriesData) -> bool:
    """Whether zeros at the end that were computed, and so are no padding, are too many to be a gap.

    The gaps of a theta function widen, but do not double.
    """
    present = [k for k, c in enumerate(data.terms) if c != 0]
    widest = max((b - a - 1 for a, b in pairwise(present)), default=0)
    return len(data.terms) - 1 - max(present, default=0) >= CONFIRMING + 2 * widest
