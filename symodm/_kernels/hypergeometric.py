"""The generalised hypergeometric function at any z, with a bound on the work.

    F(z) = Σ_k Π (a)_k / Π (b)_k · (−z)**k / k!        with p numbers a and q numbers b

The terms grow like (k!)**m, with m = p − q − 1. Where they do not become small, F is the Mellin–Barnes
integral, a Meijer G-function, and that is the sum of the residues at s = −a_i − n:

    F(z) = Σ_i z**(−a_i) · Π_(j≠i) Γ(a_j − a_i) / Γ(a_j) · Π_j Γ(b_j) / Γ(b_j − a_i) · F_i((−1)**m / z)

F_i has the upper parameters a_i and 1 + a_i − b_j, and the lower ones 1 + a_i − a_j. For m = 0 both series
are slow near |z| = 1, and there F is continued by its differential equation in θ = d / d ln z:

    θ Π (θ + b − 1) F = −z Π (θ + a) F

`mpmath.meijerg` gives the same values, but its time has no bound.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, islice
from operator import mul

import gmpy2
from gmpy2 import mpc, mpfr

from .._numbers.conversion import from_mpmath, to_mpmath
from .._numbers.coupling import Point
from .._numbers.precision import Number, current_bits, log2_abs, private_mpmath, working
from .polynomials import with_roots

_GUARD = 24
_MOST_TERMS = 3000
_MOST_CANCELLED = 2500
_MOST_STEPS = 150
#: For m = 0, the series in z serves up to this |z|, and those in 1/z from its inverse on.
_RING = 0.7

#: A sum, and the size of the largest part of it.
_Total = tuple[Number, mpfr]


class Hypergeometric:
    """F to about `bits` bits, or NaN where that would take too long. No b may be 0, −1, −2, …

    The first `least` terms always count. After those, a series whose terms become negligible is cut there.
    """

    def __init__(self, upper: Sequence[Number], lower: Sequence[Number], bits: int, least: int = 0) -> None:
        self._upper, self._lower, self._bits, self._least = upper, lower, bits + _GUARD, least
        self._growth = len(upper) - len(lower) - 1
        self._residues: dict[int, list[tuple[Number, Number, list[Number], list[Number]]]] = {}

    def __call__(self, z: Point) -> Number:
        if self._growth == 0 and _RING < z.modulus < 1 / _RING:
            return self._in_ring(z)
        if self._growth != 0 or z.modulus < 1:
            value = self._without_cancellation(lambda: self._by_series(z), 0)
            if self._growth <= 0 or gmpy2.is_finite(value):
                return value
        return self._without_cancellation(lambda: self._by_residues(z), self._bits)

    def _without_cancellation(self, attempt: Callable[[], _Total], lost: float) -> Number:
        """Repeat a sum at a precision that makes up for the bits that it has lost."""
        while lost < _MOST_CANCELLED:
            bits = 64 * math.ceil((self._bits + lost + _GUARD) / 64)
            with working(bits):
                value, largest = attempt()
            if not gmpy2.is_finite(value):
                break
            lost = min(log2_abs(largest) - log2_abs(value), bits)
            if lost <= bits - self._bits:
                return +value
            lost *= 2 if lost > bits - _GUARD else 1
        return gmpy2.nan()

    def _by_series(self, z: Point) -> _Total:
        # Beyond its cut a divergent series misses an exponential, which is this power of its least term.
        beyond = max(float(abs(z.turn)) - 1, 0) / self._growth if self._growth > 0 else 0
        small = gmpy2.exp2(-self._bits / math.cos(math.pi * beyond)) if beyond < 0.499 else 0
        total, largest, hopeless = mpfr(0), mpfr(0), gmpy2.exp2(self._bits if self._growth > 0 else _MOST_CANCELLED)
        for k, term in enumerate(_terms(self._upper, self._lower, z.power())):
            total, largest = total + term, max(largest, abs(term))
            if k > self._least and abs(term) <= small * abs(total):
                return total, largest
            if largest > hopeless:
                break
        return gmpy2.nan(), largest

    def _by_residues(self, z: Point) -> _Total:
        if current_bits() not in self._residues:
            self._residues[current_bits()] = list(self._poles())
        total, largest = mpfr(0), mpfr(0)
        logarithm = mpc(gmpy2.log(z.modulus), z.turn * gmpy2.const_pi()) if z.turn else gmpy2.log(z.modulus)
        for a, weight, upper, lower in self._residues[current_bits()]:
            terms = _convergent(upper, lower, (-1) ** self._growth / z.power())
            if not terms:
                return gmpy2.nan(), largest
            factor = weight * gmpy2.exp(-a * logarithm)
            total, largest = total + factor * sum(terms), max(largest, abs(factor) * max(map(abs, terms)))
        return total, largest

    def _poles(self) -> Iterator[tuple[Number, Number, list[Number], list[Number]]]:
        """Each a, its weight, and the parameters of its series. A negligible shift splits every multiple pole."""
        shift = gmpy2.exp2(-self._bits)
        upper = [a + shift * i * min(1, distance_to_pole(a)) for i, a in enumerate(self._upper)]
        inverses = [_inverse_gamma(a) for a in upper]
        common = 1 / math.prod(map(_inverse_gamma, self._lower), start=mpfr(1))
        for i, a in enumerate(upper):
            others = [j for j in range(len(upper)) if j != i]
            weight = common * math.prod(inverses[j] / _inverse_gamma(upper[j] - a) for j in others)
            weight *= math.prod(_inverse_gamma(b - a) for b in self._lower)
            if weight != 0:
                yield a, weight, [a, *(1 + a - b for b in self._lower)], [1 + a - upper[j] for j in others]

    def _in_ring(self, z: Point) -> Number:
        """Along the positive axis and then along the arc, in u = ln z. The singular points are u = ±iπ, ±3iπ, …"""
        size = float(max(map(abs, [*self._upper, *self._lower])))
        if size > _MOST_STEPS:
            return gmpy2.nan()
        if abs(1 + z.power()) < gmpy2.exp2(-self._bits):
            return self._at_singular_point(int(size))
        turn = z.turn if z.modulus > 1 else gmpy2.remainder(z.turn, 2)
        with working(self._bits + _GUARD + int(4 * size)):
            terms = _convergent(self._upper, self._lower, mpfr(0.5))
            state = [sum(term * k**j for k, term in enumerate(terms)) for j in range(len(self._upper))]
            u, radial, steps = -gmpy2.const_log2(), gmpy2.log(z.modulus), 0
            for target in (radial, mpc(radial, turn * gmpy2.const_pi()) if turn else radial):
                while u != target and steps < _MOST_STEPS:
                    reach = min(abs(gmpy2.log(-gmpy2.exp(mpc(u)))) / 3, 16 / (1 + size))
                    following = target if abs(target - u) <= reach else u + (target - u) * reach / abs(target - u)
                    state, u, steps = self._stepped(state, gmpy2.exp(u), following - u), following, steps + 1
        return +state[0] if terms and u == target else gmpy2.nan()

    def _stepped(self, state: list[Number], z: Number, step: Number) -> list[Number]:
        """F, θF, … θ**(p−1) F at z exp(step), from their values at z, by Taylor's series."""
        left, right = with_roots([mpfr(0), *(1 - b for b in self._lower)]), with_roots([-a for a in self._upper])
        derivatives, p, small = list(state), len(state), gmpy2.exp2(-current_bits())
        sides: list[Number] = []  # the Taylor coefficients of Π (θ + a) F
        inverse_factorials, powers, largest, negligible = [mpfr(1)], [mpfr(1)], mpfr(0), 0
        while negligible < 3 and len(sides) < _MOST_TERMS:
            n, inverse = len(sides), inverse_factorials[-1]
            known = sum(map(mul, right, derivatives[n:]))
            earlier = sum(map(mul, sides, reversed(inverse_factorials))) / inverse
            derivatives.append(-(sum(map(mul, left, derivatives[n:])) + z * (known + earlier)) / (1 + z))
            sides.append((known + derivatives[-1]) * inverse)
            inverse_factorials.append(inverse / (n + 1))
            powers.append(powers[-1] * step / (n + 1))
            size = abs(derivatives[-1] * powers[-1])
            largest = max(largest, size)
            negligible = negligible + 1 if size <= small * largest else 0
        return [sum(map(mul, powers, derivatives[j:])) for j in range(p)]

    def _at_singular_point(self, size: int) -> Number:
        """At z = −1 the tail is n times the n-th term times a series in 1/n, which Levin's differences remove."""
        if (sum(self._lower) - sum(self._upper)).real < gmpy2.exp2(-self._bits // 2):
            return gmpy2.nan()
        first, depth = self._bits + 8 * size, self._bits // 2
        with working(8 * self._bits):
            terms = list(islice(_terms(self._upper, self._lower, mpfr(-1)), first + depth + 1))
            weights = [
                (-1) ** j * math.comb(depth, j) * mpfr(first + j) ** (depth - 2) / term
                for j, term in enumerate(terms[first:])
            ]
            value = sum(map(mul, weights, list(accumulate(terms))[first:])) / sum(weights)
        return +value


def distance_to_pole(x: Number) -> mpfr:
    """How far x is from the nearest of 0, −1, −2, …"""
    return abs(x - min(gmpy2.rint(x.real), 0))


def _terms(upper: Sequence[Number], lower: Sequence[Number], z: Number) -> Iterator[Number]:
    term = mpfr(1)
    for k in range(_MOST_TERMS):
        yield term
        term *= z * math.prod([a + k for a in upper]) / math.prod([b + k for b in lower], start=mpfr(-k - 1))


def _convergent(upper: Sequence[Number], lower: Sequence[Number], z: Number) -> list[Number]:
    """All the terms that count at the working precision, or none if they are too many.

    Terms may rise again until k has passed every −b.
    """
    reach = max([0, *(-b.real for b in lower)]) + 1
    terms, largest, small = [], mpfr(0), gmpy2.exp2(-current_bits())
    for k, term in enumerate(_terms(upper, lower, z) if reach < _MOST_TERMS else ()):
        terms.append(term)
        size = abs(term)
        largest = max(largest, size)
        if not size or (k > reach and size <= small * largest and size < abs(terms[-2])):
            return terms
    return []


def _inverse_gamma(x: Number) -> Number:
    context = private_mpmath(current_bits())
    return from_mpmath(context.rgamma(context.convert(to_mpmath(x))))
