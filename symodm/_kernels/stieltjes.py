"""A Stieltjes function between two convergents of its continued fraction, in interval arithmetic.

    f(g) = ∫ dμ(t) / (1 + g t) = a_0 / (1 + a_1 g / (1 + a_2 g / (1 + …))),        m_k = ∫ t**k dμ(t)

For μ ≥ 0 on t ≥ 0 every a_j ≥ 0, and at g > 0 every tail 1 / (1 + a_j g / …) lies between 0 and 1. The ends of that
range give two neighbouring Padé approximants. The a_j are ratios of Hankel determinants of the moments, and follow from

    R_(j+1)[k] = R_j[k+1] / R_j[0] − R_(j−1)[k+1] / R_(j−1)[0],        R_(−1) = 1, 0, 0, …,   R_0 = m,   a_j = R_j[0].

R_j holds the sizes of the Taylor coefficients of a product of tails, so a negative entry refutes the premise. So does
an entry above zero after a_j = 0, where the fraction ends.
"""

import operator
from collections.abc import Sequence
from types import SimpleNamespace
from typing import NamedTuple, Protocol

import gmpy2
from gmpy2 import mpfr, mpq

from .._runtime.progress import progress


class Interval(NamedTuple):
    low: mpfr | mpq
    high: mpfr | mpq


class Refuted(Exception):
    """No Stieltjes function has these moments, already up to m_`last`."""

    def __init__(self, last: int) -> None:
        self.last = last


class _Rounding(Protocol):
    def add(self, x: mpfr, y: mpfr, /) -> mpfr: ...
    def sub(self, x: mpfr, y: mpfr, /) -> mpfr: ...
    def mul(self, x: mpfr, y: mpfr, /) -> mpfr: ...
    def div(self, x: mpfr, y: mpfr, /) -> mpfr: ...


_EXACT = SimpleNamespace(add=operator.add, sub=operator.sub, mul=operator.mul, div=operator.truediv)


def outward(x: Interval, bits: int) -> Interval:
    """The ends as binary numbers of so many bits."""
    down, up = _directed(bits)
    return Interval(mpfr(x.low, bits, down), mpfr(x.high, bits, up))


def partial_numerators(moments: Sequence[Interval], bits: int | None) -> list[Interval]:
    """a_0, a_1, …, up to the first that may be zero. With no `bits`, rational ends are kept exact."""
    down, up = (_EXACT, _EXACT) if bits is None else _directed(bits)
    zero = mpq(0) if bits is None else mpfr(0, bits)
    row = [m if bits is None else outward(m, bits) for m in moments]
    before = [Interval(zero, zero)] * len(row)
    found: list[Interval] = []
    _check_convexity(moments)
    for j in progress(range(len(row)), "Hankel determinants", cost=lambda j: len(moments) - j):
        first = row[0]
        for k, x in enumerate(row):
            if x.high < 0 or (first.high == 0 and x.low > 0):
                raise Refuted(j + k)
        found.append(Interval(max(first.low, zero), first.high))
        if first.low <= 0:
            break
        ratios = [Interval(down.div(max(x.low, zero), first.high), up.div(x.high, first.low)) for x in row[1:]]
        row = [Interval(down.sub(x.low, y.high), up.sub(x.high, y.low)) for x, y in zip(ratios, before)]
        before = ratios
    return found


def enclosure(numerators: Sequence[Interval], g: Interval, bits: int) -> Interval:
    """f(g), whatever the rest of the fraction."""
    down, up = _directed(bits)
    (first, *rest), g = (outward(a, bits) for a in numerators), outward(g, bits)
    tail = Interval(mpfr(0, bits), mpfr(1, bits))
    for a in reversed(rest):
        tail = Interval(_level(a.high, g.high, tail.high, down, up), _level(a.low, g.low, tail.low, up, down))
    return Interval(down.mul(first.low, tail.low), up.mul(first.high, tail.high))


def _level(a: mpfr, g: mpfr, tail: mpfr, outer: _Rounding, inner: _Rounding) -> mpfr:
    return outer.div(1, inner.add(1, inner.mul(inner.mul(a, g), tail)))


def _directed(bits: int) -> tuple[_Rounding, _Rounding]:
    """Contexts of their own, which leave the user's alone."""
    return gmpy2.context(precision=bits, round=gmpy2.RoundDown), gmpy2.context(precision=bits, round=gmpy2.RoundUp)


def _check_convexity(moments: Sequence[Interval]) -> None:
    """m_(k−1) m_(k+1) ≥ m_k². These small determinants reach the high orders, where uncertain rows have given out."""
    for k, (before, m, after) in enumerate(zip(moments, moments[1:], moments[2:]), 1):
        if min(before.high, m.low, after.high) > 0 and before.high * after.high < m.low**2:
            raise Refuted(k + 1)
