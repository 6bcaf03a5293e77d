"""All zeros of a polynomial with exact coefficients, each proved to lie in a small disc of its own."""

import math
from collections.abc import Sequence

import sympy
from gmpy2 import mpc, mpfr

from .._numbers.conversion import Scalar, exact_value, scalar, to_sympy
from .._numbers.precision import Number, bits_of, log2_abs, working
from .._runtime.errors import SymodmError
from .horner import Horner
from .power_series import valuation
from .secular import DOUBLE, Inclusion, approach, polygon_start

_MOST_BITS = 1 << 16


class Zero:
    """One isolated zero. `estimate` has about 14 digits, and `to` gives any number of them."""

    def __init__(self, p: Horner | None, slope: Horner | None, disc: Inclusion, real: bool, mirrored: bool = False):
        self._p, self._slope, self._disc, self._real, self._mirrored = p, slope, disc, real, mirrored
        self._refined: dict[int, Number] = {}
        with working(bits_of(disc.centre)):
            self.estimate = self._oriented(disc.centre)

    def mirror(self) -> "Zero":
        twin = Zero(self._p, self._slope, self._disc, self._real, mirrored=True)
        twin._refined = self._refined
        return twin

    def to(self, bits: int) -> Number:
        """The zero, with a relative error below 2**−bits: an `mpfr` if it is real."""
        if bits not in self._refined:
            self._refined[bits] = self._newton(bits)
        with working(bits + 8):
            return +self._oriented(self._refined[bits])

    def _oriented(self, z: Number) -> Number:
        return z.real if self._real else z.conjugate() if self._mirrored else z

    def _newton(self, bits: int) -> Number:
        """A disc of radius n|p/p′| holds a zero. Stop when that disc is small enough."""
        p, slope, (z, step, log2_slope) = self._p, self._slope, self._disc
        if p is None or slope is None:
            return z
        size, spare = log2_abs(z), p.degree.bit_length() + 2
        good = bits_of(z)
        for _ in range(60):
            with working(min(2 * good, bits + spare) + 16):
                z = mpc((z - step).real) if self._real else z - step
            good = min(2 * good, bits + spare)
            value = p(z, log2_slope + size - min(2 * good, bits + spare) - 16)
            derivative = slope(z, log2_slope - max(32, min(good, bits + spare - good // 2)))
            with working(good + 16):
                step = value / derivative
            if good == bits + spare and log2_abs(step) < size - bits - spare:
                return z
        raise SymodmError("a zero does not converge under Newton's iteration: ask for fewer digits")


def isolate(terms: Sequence[Scalar], near: Sequence[mpc] = ()) -> list[Zero]:
    """The zeros of Σ terms[k] z**k with multiplicity, by falling real part, the upper of a pair first.

    `near` may hold the zeros of a similar polynomial of lower degree, which speeds the search.
    """
    terms = terms[: len(terms) - valuation(terms[::-1])]
    if not terms:
        raise SymodmError("the polynomial is zero everywhere, so it has no isolated zeros")
    at_origin = valuation(terms)
    with working(DOUBLE):
        origin = Zero(None, None, Inclusion(mpc(0), mpc(0), 0.0), real=True)
    zeros = [origin] * at_origin + _simple_or_split(Horner(terms[at_origin:]), near, squarefree=False)
    with working(DOUBLE):  # the parts keep their own precision
        return sorted(zeros, key=lambda zero: (zero.estimate.real, zero.estimate.imag), reverse=True)


def _simple_or_split(p: Horner, near: Sequence[mpc], squarefree: bool) -> list[Zero]:
    if p.degree == 0:
        return []
    nodes, bits = _spread_out(near, p) if len(near) > 4 else polygon_start(p), DOUBLE
    while bits <= _MOST_BITS:
        try:
            discs = approach(p, nodes, bits)
        except ArithmeticError:
            nodes = polygon_start(p)
        else:
            if (zeros := _separated(p, discs, bits)) is not None:
                return zeros
            nodes = [disc.centre for disc in discs]
        if not squarefree:
            polynomial = sympy.Poly([to_sympy(c) for c in reversed(p.terms)], sympy.Dummy(), extension=True)
            factors = [([scalar(c) for c in f.all_coeffs()[::-1]], n) for f, n in polynomial.sqf_list()[1]]
            if squarefree := max(n for _, n in factors) == 1:
                continue
            return [zero for terms, n in factors for zero in _simple_or_split(Horner(terms), (), True) * n]
        bits *= 2
    raise SymodmError(f"some zeros are too close to separate with {_MOST_BITS} bits: simplify the coefficients")


def _separated(p: Horner, discs: list[Inclusion], bits: int) -> list[Zero] | None:
    """Gerschgorin's discs of radius n|a_i| hold one zero each if they are disjoint.

    They must be far apart, so that Newton's iteration stays with its zero. Then a disc that meets the
    real axis holds a real zero of a real polynomial, because the conjugate has nowhere else to be.
    """
    with working(bits):
        floor = mpfr(2) ** (-bits - 8)
        radii = [p.degree * abs(disc.correction) + floor * abs(disc.centre) for disc in discs]
        if any(radius > 1e-9 * abs(disc.centre) for disc, radius in zip(discs, radii)):
            return None
        order = sorted(range(p.degree), key=lambda i: discs[i].centre.real)
        margin = 16 * p.degree
        for position, i in enumerate(order):
            for j in order[position + 1 :]:
                gap = discs[j].centre - discs[i].centre
                if gap.real > 1e-8 * margin * (abs(discs[i].centre) + abs(discs[j].centre)):
                    break
                if abs(gap) <= margin * (radii[i] + radii[j]):
                    return None
        slope = p.derivative()
        if not p.is_real:
            return [Zero(p, slope, disc, real=False) for disc in discs]
        real = [Zero(p, slope, d, real=True) for d, r in zip(discs, radii) if abs(d.centre.imag) <= r]
        upper = [Zero(p, slope, d, real=False) for d, r in zip(discs, radii) if d.centre.imag > r]
    return real + upper + [zero.mirror() for zero in upper]


def _spread_out(near: Sequence[mpc], p: Horner) -> list[mpc]:
    """As many points as p has zeros, along the curves that `near` traces, and of the right size."""
    with working(DOUBLE):
        near = [mpc(z) for z in near if z]
        unit = max(abs(z) for z in near)
        coarse = list(dict.fromkeys(complex(z / unit) for z in near))
        points = []
        for i, z in enumerate(coarse):
            count = (i + 1) * p.degree // len(coarse) - i * p.degree // len(coarse)
            towards = min((w - z for w in coarse if w != z), key=abs, default=z) * (1 + 0.1j)
            points += [z + towards * ((j + 0.5) / count - 0.5 + 0.01) for j in range(count)]
        if not all(points):
            return polygon_start(p)
        log2_product = p.polygon[0][1] - p.polygon[-1][1]
        scale = mpfr(2) ** ((log2_product - sum(math.log2(abs(z)) for z in points)) / p.degree)
        return [scale * z for z in points]


def rounded_zeros(p: Sequence[Number], bits: int) -> list[Number]:
    """The zeros of a polynomial whose coefficients are rounded to `bits` bits and then taken as exact."""
    with working(bits):
        exact = [exact_value(+c) for c in p]
    return [zero.to(bits) for zero in isolate(exact)]
