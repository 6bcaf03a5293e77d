"""Values of a polynomial with exact coefficients, to a tolerance that the caller names."""

import math
from collections.abc import Sequence

import gmpy2
from gmpy2 import mpc, mpfr

from .._numbers.conversion import Scalar, rounded
from .._numbers.precision import Number, log2_abs, working


class Horner:
    """p(z) = Σ terms[k] z**k. The precision follows from a bound on the rounding error."""

    def __init__(self, terms: Sequence[Scalar]) -> None:
        self.terms = terms
        self.degree = len(terms) - 1
        with working(64):
            coarse = [rounded(c) for c in terms]
        self.leading = coarse[-1]
        self.is_real = not any(c.imag for c in coarse)
        #: The upper convex hull of the points (k, log₂|terms[k]|): the Newton polygon.
        self.polygon = _upper_hull([(k, log2_abs(c)) for k, c in enumerate(coarse) if c])
        self._rounded: dict[int, list[list[mpfr]]] = {}

    def derivative(self) -> "Horner":
        return Horner([c * k for k, c in enumerate(self.terms)][1:])

    def log2_largest_term(self, z: mpc) -> float:
        size = max(log2_abs(z), -1e6)
        return max((height + k * size for k, height in self.polygon), default=0.0)

    def __call__(self, z: mpc, log2_tolerance: float) -> Number:
        """p(z), with an absolute error below 2**log2_tolerance."""
        needed = self.log2_largest_term(z) - log2_tolerance + 3 * math.log2(self.degree + 2) + 4
        bits = 64 * max(1, math.ceil(needed / 64))
        with working(bits):
            if bits not in self._rounded:
                values = [rounded(c) for c in reversed(self.terms)]
                self._rounded[bits] = [values] if self.is_real else [[c.real for c in values], [c.imag for c in values]]
            real, *imaginary = (_real_horner(part, z, bits) for part in self._rounded[bits])
            return real + mpc(0, 1) * imaginary[0] if imaginary else real


def _real_horner(descending: Sequence[mpfr], z: mpc, bits: int) -> Number:
    x, y = z.real, z.imag
    value = previous = mpfr(0)
    if not y:
        for c in descending:
            value = value * x + c
        return value
    # Divide by the real quadratic with the zero z. Its coefficients stay as short as z, and so cheap.
    exact = 2 * (x.precision + abs(gmpy2.get_exp(x) - gmpy2.get_exp(y))) + 2
    trace, norm = mpfr(2 * x, min(bits, max(2, x.precision))), mpfr(x * x + y * y, min(bits, exact))
    for c in descending:
        value, previous = c + trace * value - norm * previous, value
    return mpc(value - x * previous, y * previous)


def _upper_hull(points: list[tuple[int, float]]) -> list[tuple[int, float]]:
    hull: list[tuple[int, float]] = []
    for x, y in points:
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (x - x0) > (y - y0) * (x1 - x0):
                break
            hull.pop()
        hull.append((x, y))
    return hull
