"""Borel–Leroy summation.

    F(h) = ∫ tᵇ e⁻ᵗ B(h tᵐ) dt / Γ(b+1),    B(s) = Σ F_k s**k / (b+1)_(mk).

A conformal map s = C w D(w) takes the cut plane to a disc, and B = D**β Σ c_k w**k. That series is continued by a
Padé approximant, or just truncated, as is usual for critical exponents. The ray of t keeps clear of the
singularities, which on a cut gives the lateral sum. Each known value fixes one further c_k.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpfr, mpq

from .._kernels.continued_fraction import ContinuedFraction, Fractions
from .._kernels.divided_differences import Divided
from .._numbers.arrays import Array, cast, partial_sums, scaled
from .._numbers.coupling import Point
from .._numbers.points import Points, gathered
from .._numbers.precision import Number, current_bits
from .._readings.view import View
from .._runtime.cache import cached
from .borel_plane import plane_of
from .conformal import Cuts, Disc
from .family import Bundle, Bundled, Orders, Parameters
from .laplace import DOUBLE_BITS, Columns, Ray, borel_transform, direction, ray_for, sharing_a_ray
from .through_values import amounts, corrected

#: The bits of the rule that are not counted on.
GUARD_BITS = 8
#: Integrals of up to so many bits are made for a whole group at once.
_CHEAP = 128


@dataclass(frozen=True, eq=False)
class BorelSum(Bundled):
    #: "plain", "conformal", "fitted" to singularities off the negative axis, or "truncated".
    variant: str
    disc: Disc
    b: mpq
    beta: mpq
    bits: int = 0
    #: So many terms stay outside the Padé step, which moves it off the diagonal.
    head: int = 0

    name = lineage = "borel"
    integral = True

    @cached_property
    def kind(self) -> str:
        return f"borel, {self.variant}"

    @property
    def converges_fast(self) -> bool:
        return self.variant != "truncated"

    @cached_property
    def group(self) -> Hashable:
        return self.view, self.variant, self.disc, self.b if self.variant == "plain" else self.beta

    @property
    def bundle(self) -> Hashable:
        """The dearer an integrand is, the less it should be made again for another bundle."""
        fellows = self.converges_fast if self.bits <= DOUBLE_BITS else self.group if self.bits <= _CHEAP else self
        return self.view, self.bits, self._span, fellows

    def obstacle(self, h: Point) -> str | None:
        if self.head and self.view.order < self.head + 4:
            return "the series is too short to leave the diagonal"
        return super().obstacle(h) or out_of_reach(self.view, h)

    def sees_cut(self, parameters: Parameters, h: Points) -> bool:
        return True

    def accuracy(self) -> int:
        return self.bits - GUARD_BITS

    def to_accuracy(self, bits: int | None) -> "BorelSum":
        return _with_bits(self, 0 if bits is None else bits + GUARD_BITS)

    @staticmethod
    def together(bundle: "Bundle[BorelSum]", h: Points, orders: Orders, sample: int) -> Array:
        families = tuple(family for family, _ in bundle)
        values = _integrals(families, h, orders, sample, 0)
        if not families[0].view.values:
            return values
        factors = zip(*(family._amounts(orders, sample) for family in families))
        return corrected(values, [h.cast(x) * _integrals(families, h, orders, 0, j) for j, x in enumerate(factors, 1)])

    def ray(self, h: Point) -> Ray | None:
        return ray_at(self.view, h, self._span, self.bits)

    def _amounts(self, orders: Orders, sample: int) -> list[list[Number]]:
        """For each further power of w and each order, the coefficient that makes the sum take the known values."""

        def compute() -> list[list[Number]]:
            return amounts(
                self.view.finite_points(sample),
                lambda h: _integrals((self,), h, orders, sample, 0),
                lambda h, j: _integrals((self,), h, orders, 0, j + 1),
            )

        return cached(("corrections", self, orders, sample, current_bits()), compute, len(orders), self.bits)

    @cached_property
    def _span(self) -> tuple[float, float]:
        """The range of b that shares its nodes."""
        return min(float(self.b), -0.5), 4.0 if self.converges_fast and self.b <= 4 else max(float(self.b), 10.0)

    def _in_w(self, sample: int) -> "_InW":
        def compute() -> _InW:
            in_w = self.disc.expand(_transform(self.view, self.b, sample, current_bits()), self.beta)
            unit = gmpy2.exp2(gmpy2.get_exp(max(map(abs, in_w[:3])) or mpfr(1)))
            divided = Divided([c / unit for c in in_w], [(w, value / unit) for w, value in self._limit(sample)])
            return _InW(unit, divided, ContinuedFraction(divided.terms[self.head :]) if self.converges_fast else None)

        key = ("in w", self.to_accuracy(None), sample, current_bits())
        return cached(key, compute, 2 * self.view.order, current_bits())

    def _limit(self, sample: int) -> list[tuple[Number, Number]]:
        """If F tends to c h**β, then B tends to c s**β Γ(b+1) / Γ(b+1+mβ), which fixes the series at w = 1."""
        if not (limits := [c for h, c in self.view.known_points(sample) if h.infinite]):
            return []
        shifted = self.b + 1 + max(self.view.growth, 1) * self.beta
        if not (self.disc.ends_at_one and self.beta == self.view.known.beta and shifted > 0):
            return []
        ratio = gmpy2.gamma(mpfr(self.b + 1)) / gmpy2.gamma(mpfr(shifted))
        return [(mpfr(1), limits[0] * mpfr(self.disc.scale) ** self.beta * ratio)]


class _InW(NamedTuple):
    """B / D**β in a `unit` that doubles can hold, less its known limit, and the fraction of what follows the head."""

    unit: mpfr
    divided: Divided
    fraction: ContinuedFraction | None


def _integrals(families: tuple[BorelSum, ...], h: Points, orders: Orders, sample: int, beyond: int) -> Array:
    """Those of the approximants to B, or of the power of w that lies so many orders `beyond` each."""
    first, make = families[0], _further_powers if beyond else _integrands

    def along(ray: Ray, there: Points) -> Array:
        key = ("integrand", families, ray, orders, sample, beyond, current_bits())
        size = 3 * len(families) * len(orders) * first.bits
        units, integrands = cached(key, lambda: make(families, ray, orders, beyond or sample), size, first.bits)
        sums = ray.integrals(there, [f.b for f in families], integrands, summing_bits(first.view, first.bits))
        return np.asarray(sums * h.cast(units)[:, None])

    return by_ray(first.view, h, (len(families), len(orders)), first.ray, along)


def _integrands(families: Sequence[BorelSum], ray: Ray, orders: Orders, sample: int) -> tuple[Sequence[mpfr], Columns]:
    """By family and order, B at the nodes times all else that does not depend on h. Each family has its unit."""
    units, divided, each = zip(*(family._in_w(sample) for family in families))
    terms, steps = cast([x.terms for x in divided], ray.in_doubles), [cast(x.steps, ray.in_doubles) for x in divided]
    fractions = each[0] and Fractions(each, ([max(k - f.head, 0) for k in orders] for f in families), ray.in_doubles)

    def make(nodes: range) -> list[Array]:
        w, growth = np.array([ray.mapped(f.disc, f.beta, nodes) for f in families]).transpose(1, 0, 2)
        values = (fractions.at(w.T) if fractions else partial_sums(terms, w.T, orders)).transpose(1, 2, 0)
        columns = values.astype(np.result_type(values, terms, *steps), order="C", copy=False)
        for j, family in enumerate(families):
            for c in terms[j, : family.head][::-1]:
                columns[j] = columns[j] * w[j] + c
            for point, value in steps[j]:
                columns[j] = columns[j] * (-w[j] + point) + value
        return [scaled(columns, (growth * [ray.measure(f.b, nodes) for f in families])[:, None])]

    return units, Columns(make)


def _further_powers(
    families: Sequence[BorelSum], ray: Ray, orders: Orders, beyond: int
) -> tuple[Sequence[mpfr], Columns]:
    """The same for D**β w**(k + beyond), with a factor 1 − w that keeps a known limit."""

    def of_one(family: BorelSum, nodes: range) -> list[Array]:
        disc = Cuts(1 / family.disc.scale, mpq(0)) if family.variant == "plain" else family.disc
        w, growth = ray.mapped(disc, family.beta, nodes)
        factors = growth * ray.measure(family.b, nodes) * (1 - w) ** len(family._limit(0))
        return [factors * w ** (k + beyond) for k in orders]

    return [mpfr(1)] * len(families), Columns(lambda nodes: [np.array([of_one(f, nodes) for f in families])])


def by_ray(
    view: View,
    h: Points,
    shape: tuple[int, int],
    ray_of: Callable[[Point], Ray | None],
    along: Callable[[Ray, Points], Array],
) -> Array:
    """The integrals that `along` gives for the points that share a ray. They are NaN where there is none."""

    def integrals(there: Points) -> Array:
        if (ray := ray_of(there.each[0])) is None:
            return h.cast(np.full((len(there), *shape), gmpy2.nan(), object))
        return along(ray._replace(in_doubles=True) if h.in_doubles else ray, there)

    groups = h.shared(("rays", view.action), lambda: sharing_a_ray(h, view.action))
    return gathered([(places, integrals(there)) for places, there in groups])


def summing_bits(view: View, bits: int) -> int:
    """For an integral that is to have so many. In whole words, so that several orders share their weights."""
    return -(-(bits + 40 + view.order // 2) // 64) * 64


@lru_cache(maxsize=256)
def _with_bits(family: BorelSum, bits: int) -> BorelSum:
    return replace(family, bits=bits)


@lru_cache(maxsize=8)
def out_of_reach(view: View, h: Point) -> str | None:
    if _direction(view, h) is None:
        return "borel cannot reach so far round the origin: use 'odm-pade' or 'auto'"
    if view.is_like_infinity(h):  # the number of nodes grows with ln(g/A)
        return "borel cannot reach so strong a coupling: use 'odm-pade' or 'auto'"
    return None


@lru_cache(maxsize=32)
def ray_at(view: View, h: Point, span: tuple[float, float], bits: int) -> Ray | None:
    angles = _direction(view, h)
    return angles and ray_for(h, max(view.growth, 1), angles, view.action, span, bits)


def _direction(view: View, h: Point) -> tuple[float, float] | None:
    """The sum is continued from positive g, so the ray stays in the sector of the Borel plane that starts there."""
    side = (1 if h.turn > 0 else -1) if h.turn else h.way
    start = side if view.flipped else 0
    return direction(float(h.turn), max(view.growth, 1), *plane_of(view).sector(start, -side if view.flipped else side))


@lru_cache(maxsize=16)
def _transform(view: View, b: mpq, sample: int, bits: int) -> list[Number]:
    return borel_transform(view.numbers(sample), b, max(view.growth, 1))
