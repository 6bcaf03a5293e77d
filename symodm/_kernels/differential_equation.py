"""Differential approximants: a linear equation that a series obeys, and the singular points of that equation.

    P + Σ_(i=0…M) A_i f⁽ⁱ⁾ = O(z**(K+1)),   with A_i = z**i Q_i and polynomials P and Q_i of about equal degree

f can be singular only where Q_M vanishes. At a zero z₀ of multiplicity μ, write A_i = Σ_j A_ij (z − z₀)**j.
Then f ~ (z − z₀)**e, where e solves the indicial equation

    Σ_(j=0…μ) A_(M−μ+j, j) · ν (ν − 1) … (ν − j + 1) = 0,   with ν = e − M + μ.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import count, islice, repeat
from operator import mul
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr

from .._numbers.precision import Number, current_bits, working
from .order_basis import Solution, cleared_above, relations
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
    def rough_zeros(self) -> list[complex]:
        """Those of Q_M."""
        return quick_roots(self.factors[-1]) if self.factors else []

    def terms(self, known: Sequence[Number]) -> Iterator[Number]:
        """The coefficients that follow the `known` ones, by the recurrence that the equation is."""
        if not self.factors:
            yield from repeat(gmpy2.nan())
        factors = [q or [0] for q in self.factors]
        columns = [[math.perm(k, i) * c for k, c in enumerate(known)] for i in range(len(factors))]
        for k in count(len(known)):
            total = sum(self.free[k : k + 1], mpfr(0))
            total += sum(sum(map(mul, islice(q, 1, None), reversed(column))) for q, column in zip(factors, columns))
            weights = [math.perm(k, i) for i in range(len(factors))]
            yield (c := -total / sum(weight * q[0] for weight, q in zip(weights, factors)))
            for weight, column in zip(weights, columns):
                column.append(weight * c)


class Equations:
    """For each order K of a series, an equation with M ≤ `rank`, where the degree of P is lower by `shift`.

    With a `factor`, that polynomial divides Q_M. The radius of convergence should be about 1, so that rounding can be
    told from a small coefficient.
    """

    def __init__(self, terms: Sequence[Number], rank: int, shift: int = 0, factor: Sequence[Number] = (1,)) -> None:
        series = [[math.perm(k, i) * c for k, c in enumerate(terms)] for i in range(rank, -1, -1)]
        self._derivatives = series[::-1]
        series.append([mpfr(k == 0) for k in range(len(terms))])
        if len(factor) > 1:
            series[0] = full_product(series[0], list(factor))[: len(terms)]
        self._factor, self._bits, self._found = list(factor), current_bits(), dict[int, Equation]()
        step = partial(cleared_above, gmpy2.exp2(-self._bits // 2))
        self._solutions = list(relations(series, mpfr(1), step, [len(factor) - 1, *[0] * rank, shift]))

    def __getitem__(self, order: int) -> Equation:
        if order not in self._found:
            with working(self._bits):
                # The derivative of an exact equation is one too, but has solutions that are singular where f is not.
                found = map(self._without_noise, self._solutions[order])
                self._found[order] = self._reduced(min(found, key=lambda x: len(x.factors) or math.inf), order)
        return self._found[order]

    def _reduced(self, equation: Equation, order: int) -> Equation:
        """A common power of z lets an equation step over the last terms. Without it, P has to take them up."""
        if not (shared := min(map(valuation, filter(any, equation.factors)), default=0)):
            return equation
        factors = [q[shared:] for q in equation.factors]
        parts = [full_product(q, f[: order + 1])[: order + 1] for q, f in zip(factors, self._derivatives)]
        noise = gmpy2.exp2(-self._bits // 2)
        free = [-sum(c) if abs(sum(c)) > noise * max(map(abs, c)) else mpfr(0) for c in zip(*parts)]
        return Equation(free[: len(free) - valuation(free[::-1])], factors)

    def _without_noise(self, row: Solution[Number]) -> Equation:
        row = [full_product(row[0], self._factor)[:-1], *row[1:]] if len(self._factor) > 1 else row
        noise = gmpy2.exp2(-self._bits // 2) * max(abs(c) for q in row for c in q)
        free, *factors = ([c if abs(c) > noise else mpfr(0) for c in q] for q in reversed(row))
        free, *factors = (q[: len(q) - valuation(q[::-1])] for q in (free, *factors))
        return Equation(free, factors[: len(factors) - valuation(factors[::-1])])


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
