"""Differential approximants: a linear equation that a series obeys, and the singular points of that equation.

    P + Σ_(i=0…M) A_i f⁽ⁱ⁾ = O(z**(K+1)),   with A_i = z**i Q_i and polynomials P and Q_i of about equal degree

f can be singular only where Q_M vanishes. At a zero z₀ of multiplicity μ, write A_i = Σ_j A_ij (z − z₀)**j.
Then f ~ (z − z₀)**e, where e solves the indicial equation

    Σ_(j=0…μ) A_(M−μ+j, j) · ν (ν − 1) … (ν − j + 1) = 0,   with ν = e − M + μ.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from itertools import chain, count, repeat, zip_longest
from operator import itemgetter, mul
from typing import NamedTuple

import gmpy2
from gmpy2 import cmp_abs, mpfr

from .._numbers.precision import ONE, ZERO, Number, bits_of, current_bits, working
from .order_basis import Solution, cleared_above, packed_relations, unpacked
from .polynomials import Polynomial, about, full_product
from .power_series import valuation
from .quick_roots import quick_roots
from .roots import rounded_zeros

#: Zeros within this share of their size stand for one multiple zero.
_CLUSTER = 1e-3
#: A point is regular if its exponent is whole to within the first, and its logarithm absent to within the second.
_WHOLE, _NO_LOGARITHM = 1e-3, 1e-20
_HIGHEST_EXPONENT = 40


class Singularity(NamedTuple):
    """f ~ (z − point)**exponent. `width` is that of the cluster of zeros which the point stands for."""

    point: Number
    exponent: Number
    width: mpfr


@dataclass(frozen=True, eq=False)
class Equation:
    """P, and Q_0 … Q_M."""

    free: Polynomial
    factors: list[Polynomial]

    @cached_property
    def key(self) -> tuple[tuple[Number, ...], ...]:
        """At a low order, several shapes give the same equation."""
        return tuple(map(tuple, (self.free, *self.factors)))

    @cached_property
    def rough_zeros(self) -> list[complex]:
        """Those of Q_M."""
        return quick_roots(self.factors[-1]) if self.factors else []

    @cached_property
    def sharp_zeros(self) -> list[complex]:
        """The same to all the digits of doubles, even where they lie close together."""
        leading = self.factors[-1][valuation(self.factors[-1]) :]
        return list(map(complex, rounded_zeros(leading, max(map(bits_of, leading)))))

    @cached_property
    def exponent_at_zero(self) -> float:
        """Roughly the largest |e| of a solution z**e. Up to that order, the terms can grow as if they diverged."""
        with working(64):
            *lower, leading = (abs(q[0]) if q else ZERO for q in self.factors or [[]])
            return float(max((gmpy2.root(c / leading, j) for j, c in enumerate(lower[::-1], 1)), default=0))

    def terms(self, known: Sequence[Number]) -> Iterator[Number]:
        """The coefficients that follow the `known` ones, by the recurrence that the equation is."""
        if not self.factors:
            yield from repeat(gmpy2.nan())
        # The terms of all z**i f⁽ⁱ⁾ stand in one list, so that a new term takes one sum of products.
        rank = len(self.factors) - 1
        leading, *later = zip_longest(*self.factors[::-1], fillvalue=ZERO)
        factors, first = list(chain(*later)), max(len(known) - len(later), 0)
        history = [weight * c for k, c in enumerate(known[first:], first) for weight in _falling(k, rank)]
        for k in count(len(known)):
            total = sum(map(mul, factors, reversed(history)), self.free[k] if k < len(self.free) else ZERO)
            weights = _falling(k, rank)
            yield (c := -total / sum(map(mul, leading, reversed(weights)), ZERO))
            history += map(c.__mul__, weights)


@lru_cache(maxsize=4096)
def _falling(k: int, rank: int) -> list[mpfr]:
    """The factors k (k − 1) … (k − i + 1) that z**i f⁽ⁱ⁾ has, for i = 0 … rank. They are exact."""
    return [mpfr(x, max(x.bit_length(), 2)) for x in (math.perm(k, i) for i in range(rank + 1))]


class Equations:
    """For each order K of a series, an equation with M ≤ `rank`, where the degree of P is lower by `shift`.

    With a `factor`, that polynomial divides Q_M. The radius of convergence should be about 1, so that rounding can be
    told from a small coefficient.
    """

    def __init__(self, terms: Sequence[Number], rank: int, shift: int = 0, factor: Sequence[Number] = (1,)) -> None:
        weights = zip(*map(_falling, range(len(terms)), repeat(rank)))
        self._derivatives, self._has_free = [list(map(mul, row, terms)) for row in weights], shift < len(terms)
        series = self._derivatives[::-1] + [[ONE] + [ZERO] * (len(terms) - 1)] * self._has_free
        if len(factor) > 1:
            series[0] = full_product(series[0], list(factor))[: len(terms)]
        self._factor, self._bits, self._found = list(factor), current_bits(), dict[int, Equation]()
        self._noise, shifts = gmpy2.exp2(-self._bits // 2), [len(factor) - 1, *[0] * rank, *[shift] * self._has_free]
        self._solutions = [
            rows for rows, _ in packed_relations(series, ONE, partial(cleared_above, self._noise), shifts)
        ]

    def __getitem__(self, order: int) -> Equation:
        if order not in self._found:
            with working(self._bits):
                # The derivative of an exact equation is one too, but has solutions that are singular where f is not.
                _, noise, row = min(map(self._with_rank, self._solutions[order]), key=itemgetter(0))
                free, *factors = (_without_noise(q, noise) for q in reversed(row))
                equation = Equation(free, factors[: len(factors) - valuation(factors[::-1])])
                self._found[order] = self._reduced(equation, order)
        return self._found[order]

    def _with_rank(self, packed: Sequence[Number]) -> tuple[float, mpfr, Solution[Number]]:
        """The number of its Q_i up to the last that is more than noise, that noise, and Q_M … Q_0 and P."""
        row = unpacked(packed, len(self._derivatives) + self._has_free) + [[]] * (not self._has_free)
        if len(self._factor) > 1:
            row[0] = full_product(row[0], self._factor)[:-1]
        noise = self._noise * max(map(abs, chain(*row)))
        for i, q in enumerate(row[:-1]):
            if q and max(map(abs, q)) > noise:
                return len(row) - 1 - i, noise, row
        return math.inf, noise, row

    def _reduced(self, equation: Equation, order: int) -> Equation:
        """A common power of z lets an equation step over the last terms. Without it, P has to take them up."""
        if not (shared := min(map(valuation, filter(any, equation.factors)), default=0)):
            return equation
        factors = [q[shared:] for q in equation.factors]
        parts = [full_product(q, f[: order + 1])[: order + 1] for q, f in zip(factors, self._derivatives)]
        free = [-sum(c) if abs(sum(c)) > self._noise * max(map(abs, c)) else mpfr(0) for c in zip(*parts)]
        return Equation(free[: len(free) - valuation(free[::-1])], factors)


def _without_noise(q: Polynomial, noise: mpfr) -> Polynomial:
    q = [c if cmp_abs(c, noise) > 0 else ZERO for c in q]
    while q and not q[-1]:
        q.pop()
    return q


def singularities(equation: Equation, bits: int) -> list[Singularity]:
    """The singular points but 0, to `bits` bits, without those at which every solution is regular."""
    if not equation.factors:
        return []
    leading, found = equation.factors[-1], []
    for cluster in _clusters(rounded_zeros(leading[valuation(leading) :], bits)):
        point = sum(cluster) / len(cluster)
        point = point if point.imag else point.real
        exponent = _exponent(_local(equation, point, len(cluster) + 1), len(cluster))
        if len(cluster) > 1 or not _is_apparent(equation, point, exponent):
            found.append(Singularity(point, exponent, max(abs(z - point) for z in cluster)))
    return found


def _clusters(zeros: Sequence[Number]) -> list[list[Number]]:
    clusters: list[list[Number]] = []
    for z in zeros:
        if home := next((cluster for cluster in clusters if abs(z - cluster[0]) < _CLUSTER * abs(z)), None):
            home.append(z)
        else:
            clusters.append([z])
    return clusters


def _exponent(local: list[Polynomial], multiplicity: int) -> Number:
    """The most singular root of the indicial equation, or NaN at an irregular point."""
    rank = len(local) - 1
    if multiplicity > rank:
        return gmpy2.nan() if rank else mpfr(-multiplicity)
    indicial = [local[rank][multiplicity]]
    for j in reversed(range(multiplicity)):
        indicial = [a - j * b for a, b in zip([local[rank - multiplicity + j][j], *indicial], [*indicial, 0])]
    if indicial[-1] == 0:
        return gmpy2.nan()
    roots = [-indicial[0] / indicial[1]] if multiplicity == 1 else rounded_zeros(indicial, current_bits() // 4)
    return min(roots, key=lambda root: root.real) + rank - multiplicity


def _is_apparent(equation: Equation, point: Number, exponent: Number) -> bool:
    """Whether a Taylor series with arbitrary first terms can go on past a whole exponent, with no logarithm."""
    rank = len(equation.factors) - 1
    whole = int(gmpy2.rint(exponent.real)) if abs(exponent) < _HIGHEST_EXPONENT else -1
    if whole < max(rank - 1, 0) or abs(exponent - whole) > _WHOLE:
        return False
    local, free = _local(equation, point, whole + 2), _about(equation.free, point, whole + 2)
    taylor = [1 / mpfr(n + 1.3) for n in range(rank - 1)]
    for power in range(whole - rank + 2):
        parts = [free[power]] + [
            a[power + i - n] * math.perm(n, i) * c
            for i, a in enumerate(local)
            for n, c in enumerate(taylor)
            if 0 <= power + i - n < len(a)
        ]
        if (last := len(taylor)) < whole:
            taylor.append(sum(parts) / (local[rank][1] * math.perm(last, rank - 1) * (exponent - last)))
    return bool(abs(sum(parts)) <= _NO_LOGARITHM * sum(map(abs, parts)))


def _local(equation: Equation, point: Number, size: int) -> list[Polynomial]:
    """The A_ij, in the variable z / point − 1."""
    return [[c / point**i for c in _about([0] * i + q, point, size)] for i, q in enumerate(equation.factors)]


def _about(p: Polynomial, point: Number, size: int) -> Polynomial:
    """The first Taylor coefficients in z / point − 1."""
    return [c * point**j for j, c in enumerate(about(p, point, size))]
