"""Borel–Leroy summation.

    F(h) = ∫ tᵇ e⁻ᵗ B(h tᵐ) dt / Γ(b+1),    B(s) = Σ F_k s**k / (b+1)_(mk).

A conformal map s = C w D(w) takes the cut plane to a disc, and B = D**β Σ c_k w**k. That series is continued by a
Padé approximant, or just truncated, as is usual for critical exponents. The ray of t keeps clear of the
singularities, which on a cut gives the lateral sum. Each known value fixes one further c_k.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import gmpy2
import numpy as np
from gmpy2 import mpfr, mpq

from .._kernels.continued_fraction import ContinuedFraction, Fractions
from .._kernels.divided_differences import Divided
from .._numbers.arrays import Array, cast, is_real, partial_sums, real_where
from .._numbers.coupling import Point
from .._numbers.points import Points, gathered
from .._numbers.precision import Number, current_bits
from .._runtime.cache import cached
from .._series.view import View
from .borel_plane import plane_of
from .conformal import Cuts, Disc
from .family import Family, Orders, Parameters
from .laplace import Columns, Ray, borel_transform, direction, ray_for, sharing_a_ray

#: The bits of the rule that are not counted on.
GUARD_BITS = 8


@dataclass(frozen=True, eq=False)
class BorelSum(Family):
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

    def approximants(self, parameters: Parameters, h: Points, orders: Orders, sample: int) -> Array:
        values = self._integrals(h, orders, sample, 0)
        if self.view.values:
            real, key = (
                is_real(values).all(axis=-1, keepdims=True),
                ("corrections", self, orders, sample, current_bits()),
            )
            for j, amounts in enumerate(cached(key, lambda: self._amounts(orders, sample), len(orders), self.bits), 1):
                values = values + h.cast(amounts) * self._integrals(h, orders, 0, j)
            values = real_where(real, values)
        return values[:, None]

    def ray(self, h: Point) -> Ray | None:
        return ray_at(self.view, h, self._span, self.bits)

    def _amounts(self, orders: Orders, sample: int) -> list[list[Number]]:
        """For each further power of w and each order, the coefficient that makes the sum take the known values."""
        known_points = [(Points([h]), value) for h, value in self.view.known_points(sample) if not h.infinite]
        sums = [self._integrals(h, orders, sample, 0)[0] for h, _ in known_points]
        shapes = [[self._integrals(h, orders, 0, j + 1)[0] for j in range(len(known_points))] for h, _ in known_points]
        misses = [[value - found[i] for (_, value), found in zip(known_points, sums)] for i in range(len(orders))]
        solved = [_solved([[s[i] for s in row] for row in shapes], miss) for i, miss in enumerate(misses)]
        return list(map(list, zip(*solved)))

    def _integrals(self, h: Points, orders: Orders, sample: int, beyond: int) -> Array:
        """Those of the approximants to B, or of the power of w that lies so many orders `beyond` each."""
        make = self._further_power if beyond else self._integrand

        def along(ray: Ray, there: Points) -> Array:
            key, size = ("integrand", self, ray, orders, sample, beyond, current_bits()), 3 * len(orders) * self.bits
            unit, integrand = cached(key, lambda: make(ray, orders, beyond or sample), size, self.bits)
            return ray.integrals(there, self.b, integrand, summing_bits(self.view, self.bits)) * h.cast([unit])

        return by_ray(self.view, h, len(orders), self.ray, along)

    @cached_property
    def _span(self) -> tuple[float, float]:
        """The range of b that shares its nodes."""
        return min(float(self.b), -0.5), 4.0 if self.converges_fast and self.b <= 4 else max(float(self.b), 10.0)

    def _integrand(self, ray: Ray, orders: Orders, sample: int) -> tuple[mpfr, Columns]:
        """For each order, B at the nodes times all else that does not depend on h, in a unit that doubles can hold."""
        key = ("in w", self.to_accuracy(None), sample, current_bits())
        unit, divided, fraction = cached(key, lambda: self._in_w(sample), 2 * self.view.order, current_bits())

        terms, steps = (cast(x, ray.in_doubles) for x in (divided.terms, divided.steps))
        fractions = fraction and Fractions([fraction], [max(k - self.head, 0) for k in orders], ray.in_doubles)

        def make(nodes: range) -> list[Array]:
            w, growth = ray.mapped(self.disc, self.beta, nodes)
            columns = (fractions.at(w[:, None])[:, 0] if fractions else partial_sums(terms, w, orders)).T
            for c in terms[: self.head][::-1]:
                columns = columns * w + c
            for point, value in steps:
                columns = columns * (-w + point) + value
            return [columns * (growth * ray.measure(self.b, nodes))]

        return unit, Columns(make)

    def _further_power(self, ray: Ray, orders: Orders, beyond: int) -> tuple[mpfr, Columns]:
        """The same for D**β w**(k + beyond), with a factor 1 − w that keeps a known limit."""
        disc = Cuts(1 / self.disc.scale, mpq(0)) if self.variant == "plain" else self.disc
        keep = len(self._limit(0))

        def make(nodes: range) -> list[Array]:
            w, growth = ray.mapped(disc, self.beta, nodes)
            factors = growth * ray.measure(self.b, nodes) * (1 - w) ** keep
            return [np.stack([factors * w ** (k + beyond) for k in orders])]

        return mpfr(1), Columns(make)

    def _in_w(self, sample: int) -> tuple[mpfr, Divided, ContinuedFraction | None]:
        in_w = self.disc.expand(_transform(self.view, self.b, sample, current_bits()), self.beta)
        unit = gmpy2.exp2(gmpy2.get_exp(max(map(abs, in_w[:3])) or mpfr(1)))
        divided = Divided([c / unit for c in in_w], [(w, value / unit) for w, value in self._limit(sample)])
        return unit, divided, ContinuedFraction(divided.terms[self.head :]) if self.converges_fast else None

    def _limit(self, sample: int) -> list[tuple[Number, Number]]:
        """If F tends to c h**β, then B tends to c s**β Γ(b+1) / Γ(b+1+mβ), which fixes the series at w = 1."""
        limits = [c for h, c in self.view.known_points(sample) if h.infinite]
        shifted = self.b + 1 + max(self.view.growth, 1) * self.beta
        if not (limits and self.disc.ends_at_one and self.beta == self.view.known.beta and shifted > 0):
            return []
        ratio = gmpy2.gamma(mpfr(self.b + 1)) / gmpy2.gamma(mpfr(shifted))
        return [(mpfr(1), limits[0] * mpfr(self.disc.scale) ** self.beta * ratio)]


def by_ray(
    view: View, h: Points, size: int, ray_of: Callable[[Point], Ray | None], along: Callable[[Ray, Points], Array]
) -> Array:
    """The `size` integrals that `along` gives for the points that share a ray. They are NaN where there is none."""

    def integrals(there: Points) -> Array:
        if (ray := ray_of(there.each[0])) is None:
            return h.cast(np.full((len(there), size), gmpy2.nan(), object))
        return along(ray._replace(in_doubles=True) if h.in_doubles else ray, there)

    groups = h.shared(("rays", view.action), lambda: sharing_a_ray(h, view.action))
    return gathered([(places, integrals(there)) for places, there in groups])


def summing_bits(view: View, bits: int) -> int:
    """For an integral that is to have so many. In whole words, so that several orders share their weights."""
    return -(-(bits + 40 + view.order // 2) // 64) * 64


def _solved(matrix: list[list[Number]], right: list[Number]) -> list[Number]:
    """A small linear system, by Gauss and Jordan."""
    rows = [[*row, b] for row, b in zip(matrix, right)]
    for i in range(len(rows)):
        rows[i:] = sorted(rows[i:], key=lambda row: -abs(row[i]))
        pivot = [x / rows[i][i] for x in rows[i]]
        rows = [pivot if j == i else [x - row[i] * p for x, p in zip(row, pivot)] for j, row in enumerate(rows)]
    return [row[-1] for row in rows]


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
