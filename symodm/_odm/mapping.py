"""Mappings g = ρ ζ(λ), which send g = 0 to λ = 0 and g = ∞ to λ = 1.

With φ = (1−λ)**γ · E and γ = αβ, the series in λ is Σ P_k(ρ) λ**k, where
P_k(ρ) = Σ_n E_n ρ**n w[k][n] and the weight w[k][n] is the coefficient of λ**k in (1−λ)**γ ζ**n.
A mapping supplies these weights, and ζ itself. Numerically the variable is u = ln(1−λ), in which
the sheets of g unfold.
"""

import math
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, repeat
from operator import mul

import gmpy2
from gmpy2 import mpq, mpz

from .._kernels.power_series import over_one_denominator
from .._numbers.conversion import Scalar, scalar, to_sympy
from .._numbers.precision import Number
from .._runtime.progress import progress

_TENTH = mpq(1, 10)
#: The weights for so many terms are kept, since they serve every series and every ρ.
_KEPT_UP_TO = 21
#: Numerators and denominators, kept apart because their gcd would cost more than all the rest.
Fractions = list[tuple[mpz, mpz]]
#: Numerators over one denominator.
_Whole = tuple[list[mpz], mpz]


@dataclass(frozen=True)
class Mapping(ABC):
    """ζ(λ), which behaves like `residue` · (1−λ)**(−alpha) at λ = 1."""

    alpha: mpq

    @property
    def residue(self) -> Scalar:
        return mpq(1)

    @property
    def slope(self) -> mpq:
        """ζ′(0)."""
        return mpq(1)

    @property
    def second_slope(self) -> mpq:
        """c, if φ = (1−λ)**γ E has the further factor (1−cλ)**γ."""
        return mpq(0)

    @abstractmethod
    def zeta(self, u: Number) -> tuple[Number, Number]:
        """ζ and d ln ζ / du at λ = 1 − exp(u), at the working precision."""

    @abstractmethod
    def rows(self, gamma: mpq, order: int) -> Iterable[Sequence[mpq]]:
        """The weights w[k][0] … w[k][k], for k = 0 … order."""

    def row(self, gamma: mpq, k: int) -> Sequence[mpq]:
        return deque(progress(self.rows(gamma, k), "weights", k + 1, cost=lambda j: j**2), maxlen=1)[0]

    def transform(self, terms: Sequence[mpq], gamma: mpq, rho: mpq) -> Fractions:
        """P_0(ρ) … P_K(ρ), exactly."""
        order = len(terms) - 1
        if order < _KEPT_UP_TO:
            (scaled, common), rows = _kept_terms(tuple(terms), rho), _kept_rows(self, gamma, order)
        else:
            (scaled, common), rows = _scaled(terms, rho), map(over_one_denominator, self.rows(gamma, order))
        return [(sum(map(mul, row, scaled)), common * bottom) for row, bottom in rows]


def _scaled(terms: Sequence[mpq], rho: mpq) -> _Whole:
    """E_n ρ**n."""
    tops, common = over_one_denominator(terms)
    ups, downs = (list(accumulate(repeat(x, len(terms) - 1), mul, initial=1)) for x in rho.as_integer_ratio())
    return list(map(mul, tops, map(mul, ups, downs[::-1]))), common * downs[-1]


_kept_terms = lru_cache(maxsize=16)(_scaled)


@lru_cache(maxsize=64)
def _kept_rows(mapping: Mapping, gamma: mpq, order: int) -> Iterable[_Whole]:
    return list(map(over_one_denominator, mapping.rows(gamma, order)))


@dataclass(frozen=True)
class StandardMapping(Mapping):
    """The paper's ζ = λ / (1−λ)**α."""

    def zeta(self, u: Number) -> tuple[Number, Number]:
        lam = -expm1(u)
        return lam * gmpy2.exp(-self.alpha * u), (lam - 1) / lam - self.alpha

    def rows(self, gamma: mpq, order: int) -> Iterable[Sequence[mpq]]:
        return (self.row(gamma, k) for k in range(order + 1))

    def row(self, gamma: mpq, k: int) -> list[mpq]:
        # w[k][n] = (αn − γ)_(k−n) / (k−n)!, a rising factorial.
        d = gmpy2.lcm(self.alpha.denominator, gamma.denominator)
        starts = (mpz((self.alpha * n - gamma) * d) for n in range(k + 1))
        return [
            mpq(_product(range(start, start + (k - n) * d, d)), d ** (k - n) * gmpy2.fac(k - n))
            for n, start in enumerate(progress(starts, "weights", k + 1, cost=lambda n: (k - n) ** 1.5))
        ]

    def transform(self, terms: Sequence[mpq], gamma: mpq, rho: mpq) -> Fractions:
        if len(terms) <= _KEPT_UP_TO:
            return super().transform(terms, gamma, rho)
        # At order k, held[n] is the n-th term of P_k times a common denominator. Going to order k + 1
        # multiplies each term by a ratio of small integers, so nothing large is ever multiplied.
        d = int(gmpy2.lcm(self.alpha.denominator, gamma.denominator))
        step, start = int((self.alpha - 1) * d), int(-gamma * d)
        held: list[mpz] = []
        result: Fractions = []
        denominator, weight, common = mpz(1), mpz(1), mpz(1)
        for k, term in enumerate(progress(terms, "mapping", cost=lambda k: k**2)):
            new = gmpy2.divexact(term.denominator, gmpy2.gcd(term.denominator, common))
            common *= new
            if k:
                factor, first = k * new * rho.denominator, start + (k - 1) * d
                held = [gmpy2.divexact(x * (factor * (first + n * step)), k - n) for n, x in enumerate(held)]
                denominator *= k * d * rho.denominator
                weight *= k * d * rho.numerator
            held.append(term.numerator * gmpy2.divexact(common, term.denominator) * weight)
            result.append((sum(held), denominator * common))
        return result


@dataclass(frozen=True)
class ShiftedMapping(Mapping):
    """ζ = (1−λ)**(−α) − 1."""

    @property
    def slope(self) -> mpq:
        return self.alpha

    def zeta(self, u: Number) -> tuple[Number, Number]:
        value = expm1(-self.alpha * u)
        return value, -self.alpha * (value + 1) / value

    def rows(self, gamma: mpq, order: int) -> Iterable[Sequence[mpq]]:
        # f_n = (1−λ)**γ ζ**n obeys (1−λ) f_n′ = (αn − γ) f_n + αn f_(n−1).
        row = [mpq(1)]
        yield row
        for k in range(order):
            pairs = enumerate(zip([*row, 0], [0, *row]))
            row = [((k - gamma) * w + self.alpha * n * (w + lower)) / (k + 1) for n, (w, lower) in pairs]
            yield row


@dataclass(frozen=True)
class TwoFactorMapping(Mapping):
    """ζ = λ / D**α with D = (1−λ)(1−cλ), and φ = D**γ E. The algebraic approximants to a level gain by it."""

    c: mpq = _TENTH

    @property
    def residue(self) -> Scalar:
        return scalar(to_sympy(1 - self.c) ** -to_sympy(self.alpha))

    def zeta(self, u: Number) -> tuple[Number, Number]:
        lam = -expm1(u)
        second = 1 - self.c * lam
        slope = (lam - 1) * (1 / lam + self.alpha * self.c / second) - self.alpha
        return lam * gmpy2.exp(-self.alpha * u) / second**self.alpha, slope

    @property
    def second_slope(self) -> mpq:
        return self.c

    def rows(self, gamma: mpq, order: int) -> Iterable[Sequence[mpq]]:
        # The coefficients of D**p obey a recurrence of three terms.
        plus, row, before = 1 + self.c, list[mpq](), list[mpq]()
        for k in range(order + 1):
            steps = ((k - 1 - n, gamma - self.alpha * n, a, b) for n, (a, b) in enumerate(zip(row, [*before, 0])))
            row, before = [(plus * (j - p) * a + self.c * (2 * p - j + 1) * b) / (j + 1) for j, p, a, b in steps], row
            row.append(mpq(1))
            yield row


def expm1(u: Number) -> Number:
    if not isinstance(u, gmpy2.mpc):
        return gmpy2.expm1(u)
    return gmpy2.exp(u) - 1 if abs(u) > 0.001 else 2 * gmpy2.exp(u / 2) * gmpy2.sinh(u / 2)


def _product(factors: range) -> mpz:
    if len(factors) < 16:
        return mpz(math.prod(factors))
    return _product(factors[::2]) * _product(factors[1::2])
