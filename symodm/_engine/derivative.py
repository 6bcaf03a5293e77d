"""A derivative of E as a quantity. Each approximant is differentiated by itself, by differences along the ray to g.

Their step balances the error of the stencil against the rounding of the approximant. So it shrinks as the precision
rises, and the check of a value with more bits shows both.
"""

import math
from dataclasses import dataclass
from functools import cache

import gmpy2
import numpy as np
import sympy
from gmpy2 import mpq

from .._approximants.family import Bundle, Family, Orders, values_of
from .._estimate.traits import strength_at
from .._estimate.value_table import ramp
from .._numbers.arrays import Array, Reals, log_sizes, real_where
from .._numbers.conversion import scalar
from .._numbers.points import Points
from .._numbers.precision import ONE, log_size
from .._readings.view import View
from .quantity import VALUE, LinearQuantity, accuracy_of

#: Between so many decades beyond the radius, an error comes to vary with g like the first power that is left out.
_WEAK = 1.0, 0.0


@dataclass(frozen=True)
class Derivative(LinearQuantity):
    """The n-th one. At g = ∞ it is the limit of that over g**(β − n)."""

    n: int

    @property
    def _sharpness(self) -> int:
        """The stencil errs by this power of its step."""
        return 2 * max(self.n // 2, 1) + 2

    @property
    def kept(self) -> float:
        return self._sharpness / (self._sharpness + self.n)

    def values(self, bundle: Bundle[Family], g: Points, orders: Orders, sample: int = 0) -> Array:
        family = bundle[0][0]
        if g.infinite:
            factor = falling(family.view.whole_knowledge.beta, self.n)
            return np.asarray(values_of(bundle, g, orders, sample) * g.cast([ONE * factor]))
        offsets, weights = _stencil(self.n, self._sharpness)
        octaves = math.ceil(accuracy_of(family, g) / (self._sharpness + self.n) + math.log2(offsets[-1]))
        beside = g.shared((offsets, octaves), lambda: _beside(g, offsets, octaves))
        values = values_of(bundle, beside, orders, sample)
        values = values.reshape(len(g), len(offsets), *values.shape[1:])
        with np.errstate(all="ignore"):
            scaled = g.cast([gmpy2.mul_2exp(ONE * weight, octaves * self.n) for weight in weights])
            differences = sum(values[:, j] * weight for j, weight in enumerate(scaled))
            found = differences * g.power(-self.n)[:, None, None]
        if family.view.growth or not family.view.real:
            return np.asarray(found)
        is_real = [family.view.is_real_at(h) for h in family.view.points(g).each] & (g.turns == g.turns.round())
        return real_where(is_real[:, None, None], found)

    def log_gain(self, view: View, g: Points) -> Reals:
        """At strong coupling an error varies like a low power of g. At weak coupling it may be an exponential."""
        if g.infinite:
            return np.full(len(g), log_size(ONE * falling(view.whole_knowledge.beta, self.n)))
        h = view.points(g)
        exponent = 10 ** np.minimum((log_size(view.action) - h.log_moduli) / view.growth, 9) if view.growth else 0
        power = 2 + view.stride * (view.order + exponent) * ramp(strength_at(view, h), *_WEAK)
        return np.asarray(self.n * (np.log10(power) - g.log_moduli))

    def log_cancelled(self, view: View, g: Points) -> Reals:
        if g.infinite:
            return VALUE.log_cancelled(view, g) + self.log_gain(view, g)
        first = log_sizes(VALUE.first_terms(view, g)[0])
        return np.asarray(np.maximum(VALUE.log_cancelled(view, g), first) - self.n * g.log_moduli)

    def first_terms(self, view: View, g: Points) -> tuple[Array, Reals]:
        start = int(bool(view.offset))  # the offset of an equivalent form cancels its constant term
        factors = {k: c * falling(view.own_order(k), self.n) for k, c in enumerate(view.numbers(0)) if k >= start}
        orders = [k for k, factor in factors.items() if factor != 0][:2]
        if g.infinite or len(orders) < 2:
            return super().first_terms(view, g)
        common, h = view.lines(g)[0] * g.power(-self.n), view.points(g)
        first, second = (common * g.cast([factors[k]]) * h.power(k) for k in orders)
        return first, log_sizes(second)


def falling(x: mpq | int, n: int) -> mpq:
    """The factor that n derivatives take from g**x."""
    return mpq(math.prod(x - j for j in range(n)))


@cache
def _stencil(n: int, sharpness: int) -> tuple[tuple[int, ...], tuple[mpq, ...]]:
    """The offsets of central differences, in steps, and their weights."""
    reach = (n - 1) // 2 + sharpness // 2
    offsets = range(-reach, reach + 1)
    weights = map(scalar, sympy.finite_diff_weights(n, list(offsets), 0)[n][-1])
    return tuple(zip(*((j, weight) for j, weight in zip(offsets, weights) if weight)))


def _beside(g: Points, offsets: tuple[int, ...], octaves: int) -> Points:
    """Each point in turn, moved along its ray by each offset times 2**−octaves of itself."""
    factors = [1 + gmpy2.div_2exp(ONE * j, octaves) for j in offsets]
    moved = (point._replace(modulus=point.modulus * factor) for point in g.each for factor in factors)
    return Points(moved, g.in_doubles, g.has_twins)
