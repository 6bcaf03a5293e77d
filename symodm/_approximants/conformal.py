"""Conformal maps s = C w D(w), with D(0) = 1, from the unit disc onto a cut Borel plane.

Each has D′/D = (a + b w) / (1 + c w + d w²), so every power of D obeys a recurrence of three terms.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import repeat
from operator import mul

import gmpy2
import numpy as np
from gmpy2 import cmp_abs, mpfr, mpq

from .._kernels.continued_fraction import noise_level
from .._kernels.polynomials import powers
from .._numbers.arrays import Array, like, sqrt, tanh, turns_of
from .._numbers.precision import ONE, ZERO, Number, current_bits
from .._odm.inversion import Inverse
from .._odm.mapping import StandardMapping
from .._runtime.cache import Keyed, cached
from .._runtime.progress import progress

#: The table of powers takes memory like K³, so that of a higher order is not kept.
_KEPT_UP_TO = 200


class Disc(Keyed, ABC):
    @property
    @abstractmethod
    def scale(self) -> Number:
        """C."""

    @property
    def ends_at_one(self) -> bool:
        """Whether s = +∞ is w = 1."""
        return False

    @property
    @abstractmethod
    def slope(self) -> tuple[Number, Number, Number, Number]:
        """a, b, c and d."""

    @abstractmethod
    def locate(self, t: Array, unit: mpfr) -> tuple[Array, Array]:
        """w and D(w) at s = unit · t."""

    def expand(self, terms: Sequence[Number], beta: mpq) -> list[Number]:
        """The c_k in Σ terms[n] sⁿ = D**β Σ c_k w**k. One that cancels to rounding is zero."""
        order, noise, bits = len(terms) - 1, noise_level(), current_bits()
        slope = tuple(map(ONE.__mul__, self.slope))
        columns: Iterable[list[Number]] = _columns(slope, beta, order)
        if order <= _KEPT_UP_TO:
            columns = cached(("powers", slope, beta, order, bits), partial(list, columns), order * order // 2, bits)
        terms = list(map(mul, terms, powers(ONE * self.scale, order)))
        totals = [ZERO] * (order + 1)
        for n, (term, column) in enumerate(zip(terms, columns)):
            totals[n:] = map(gmpy2.fma, repeat(term), column, totals[n:])
        return [total if cmp_abs(total, noise * part) > 0 else ZERO for total, part in zip(totals, terms)]


def _columns(slope: Sequence[Number], beta: mpq, order: int) -> Iterator[list[Number]]:
    """For each n, the coefficients of wⁿ, wⁿ⁺¹, … in (s/C)ⁿ / D**β."""
    a, b, c, d = slope
    for n in progress(range(order + 1), "conformal map", cost=lambda n: order - n):
        column, pa, pb = [ZERO, ONE], (n - beta) * a, (n - beta) * b
        for j in range(order - n):
            column.append(((pa - c * j) * column[-1] + (pb - d * (j - 1)) * column[-2]) / (j + 1))
        yield column[1:]


@dataclass(frozen=True, eq=False)
class Identity(Disc):
    """No map: w = s / unit."""

    unit: mpq

    @property
    def scale(self) -> Number:
        return self.unit

    @property
    def slope(self) -> tuple[Number, Number, Number, Number]:
        return mpq(0), mpq(0), mpq(0), mpq(0)

    def locate(self, t: Array, unit: mpfr) -> tuple[Array, Array]:
        return t * like(t, unit / self.unit), t * 0 + 1

    def expand(self, terms: Sequence[Number], beta: mpq) -> list[Number]:
        return list(map(mul, terms, powers(ONE * self.unit, len(terms))))


@dataclass(frozen=True, eq=False)
class Cuts(Disc):
    """s = 4w / (left (1−w)² − right (1+w)²), for cuts from s = −1/left and s = −1/right. One cut has right = 0."""

    left: Number
    right: mpq

    @property
    def scale(self) -> Number:
        return 4 / (self.left - self.right)

    @property
    def ends_at_one(self) -> bool:
        return not self.right and isinstance(self.left, mpq)

    @property
    def slope(self) -> tuple[Number, Number, Number, Number]:
        c = -2 * (self.left + self.right) / (self.left - self.right)
        return -c, mpq(-2), c, mpq(1)

    def locate(self, t: Array, unit: mpfr) -> tuple[Array, Array]:
        left, right = (sqrt(1 + t * like(t, unit * x)) if x != 0 else 1 for x in (self.left, self.right))
        d = np.asarray((left + right) * (left + right) / 4)
        return t * like(t, unit / self.scale) / d, d


@dataclass(frozen=True, eq=False)
class Pair(Disc):
    """s = 4 R θ**θ (1−θ)**(1−θ) w (1+w)**(2θ−2) (1−w)**(−2θ), for two radial cuts from R exp(±iπθ)."""

    radius: mpq
    theta: mpq

    @property
    def scale(self) -> Number:
        return (
            4
            * self.radius
            * mpq(float(self.theta) ** float(self.theta) * float(1 - self.theta) ** float(1 - self.theta))
        )

    @property
    def ends_at_one(self) -> bool:
        return True

    @property
    def slope(self) -> tuple[Number, Number, Number, Number]:
        return 4 * self.theta - 2, mpq(2), mpq(0), mpq(-1)

    def locate(self, t: Array, unit: mpfr) -> tuple[Array, Array]:
        # With 1 − λ = ((1−w)/(1+w))², the map is ODM's own: 4s/C = λ / (1−λ)**θ.
        x = t * like(t, 4 * unit / self.scale)
        w = tanh(-Inverse(StandardMapping(self.theta), x, turns_of(x)).u / 4)
        return w, x / (4 * w)
