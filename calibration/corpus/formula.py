"""Functions from a formula: a closed form, a parametric curve, or an average over a Gaussian."""

from collections.abc import Callable
from dataclasses import replace

import gmpy2
import mpmath
from gmpy2 import mpfr, mpq

from . import taylor
from .function import Function, borel_sum
from .numeric import Number, phase, root, special, working


def closed(formula: Callable, radius: float, order: int) -> Function:
    """A real formula in mpmath. Its terms come from Cauchy's integral, and `radius` must not exceed their radius."""

    def at(g: Number) -> Number:
        # Formulas cancel near a removable singularity.
        with gmpy2.context(precision=gmpy2.get_context().precision + 60):
            return special(formula, g)

    return Function(_cauchy(formula, radius, order), at, widest=0)


def _cauchy(formula: Callable, radius: float, order: int) -> list:
    """The trapezoidal rule on the upper half of a circle so small that higher terms do not alias."""
    digits, n = max(gmpy2.get_context().precision * 3 // 10, 60) + 10, order + 2
    with working(3 * digits // 2 + 30):
        r = radius * gmpy2.exp10(mpq(-digits, 2 * n))
        turns = [phase(mpq(2 * j + 1, 2 * n)) for j in range(n)]
        values, terms = [special(formula, r * z) for z in turns], []
        for k in range(order + 1):
            terms.append(sum(x.real for x in values) / n / r**k)
            values = [x * z.conjugate() for x, z in zip(values, turns)]
        sizes = [abs(c) * mpfr(radius) ** k for k, c in enumerate(terms)]
        noise = max(sizes) * gmpy2.exp10(8 - digits)
    return [+c if size > noise else mpq(0) for c, size in zip(terms, sizes)]


def parametric(coupling: Function, value: Function, end: float) -> Function:
    """value(u) in g = coupling(u), which rises from 0 for 0 < u < end."""

    def at(g: mpq) -> Number:
        low, high = mpfr(end) / 10**13, mpfr(end)
        for _ in range(22):
            middle = gmpy2.sqrt(low * high)
            low, high = (middle, high) if coupling.at(middle).real < g else (low, middle)
        return value.at(root(lambda u: coupling.at(u).real - g, low)).real

    return Function(taylor.at_root(value.terms, coupling.terms[1:]), at, widest=0)


def curve(coupling: Callable, value: Callable, radius: float, end: float, order: int) -> Function:
    """The same for two formulas in mpmath."""
    return parametric(closed(coupling, radius, order), closed(value, radius, order), end)


def watson(kernel: Callable, radius: float, b: mpq, growth: int, order: int) -> Function:
    """∫ exp(−t) t**b kernel(g t**growth) dt / Γ(b + 1), at positive g."""
    return borel_sum(replace(closed(kernel, radius, order), widest=1), b, mpq(growth))


def gaussian_mean(formula: Callable, radius: float, order: int) -> Function:
    """The mean of formula(x) over a Gaussian of variance g. The formula is regular for |x| < radius."""

    def even_part(s: mpmath.mpc) -> mpmath.mpc:
        x = mpmath.sqrt(2 * s)
        return (formula(x) + formula(-x)) / 2

    return watson(even_part, radius**2 / 2, mpq(-1, 2), 1, order)


def exponential(f: Function) -> Function:
    return replace(f, terms=taylor.exp(f.terms), at=lambda g: gmpy2.exp(f.at(g)), tail=None)
