"""Radiation, and forces from the fluctuations of fields."""

from dataclasses import replace
from functools import cache

import gmpy2
import mpmath
from gmpy2 import double_fac, fac, mpfr, mpq
from mpmath import sqrt

from .. import taylor
from ..formula import gaussian_mean, watson
from ..function import Function, total
from ..numeric import Number, laplace, special, trapezoid
from .entry import decimal, entry

HALF = mpq(1, 2)


@entry("synchrotron radiation", "1/5 1 7/2 50", beta="1/6", action=1)
def synchrotron_spectrum(order: int) -> Function:
    """x ∫ K_(5/3) from x on, over √(πx/2) exp(−x), in g = 1/x."""
    return watson(
        lambda u: mpmath.cosh(10 * mpmath.asinh(sqrt(u / 2)) / 3) / (1 + u) / sqrt(1 + u / 2), 1, -HALF, 1, order
    )


@cache
def _scaled_bessel(thirds: int, y: mpfr) -> mpfr:
    """exp(y) K_(thirds/3)(y)."""
    return special(lambda x, nu: mpmath.exp(x) * mpmath.besselk(nu, x), y, mpq(thirds, 3))


@entry("synchrotron radiation", "1/50 1/10 1 10", beta="-4/3", alpha=3, action="2/3")
def quantum_synchrotron_power(order: int) -> Function:
    """The radiated power over the classical one, in the quantum parameter g = χ."""

    def part(thirds: int, power: int, fall: int) -> Function:
        """∫ y**power K_(thirds/3)(y) (1 + 3gy/2)**(−fall) dy."""

        def moment(n: int) -> mpfr:
            return 2 ** (n - 1) * gmpy2.gamma(mpq(3 * n + 3 + thirds, 6)) * gmpy2.gamma(mpq(3 * n + 3 - thirds, 6))

        terms = [c * moment(power + k) for k, c in enumerate(taylor.hypergeometric([fall], [], -3 * HALF, order))]
        return Function(
            terms, lambda g: laplace(lambda y: y**power * _scaled_bessel(thirds, y) / (1 + 3 * g * y / 2) ** fall)
        )

    f = part(5, 2, 2).times(HALF) + part(2, 3, 4).shifted(2).times(mpq(9, 4))
    return f.times(9 * gmpy2.sqrt(3) / (8 * gmpy2.const_pi()))


@entry("vacuum forces", "1/10 1/2 3 30", action=1)
def uehling_potential(order: int) -> Function:
    """∫ exp(−x/g) (1 + 1/2x²) √(x² − 1) dx/x² from 1 on, over its form at large distances, in g = 1/2mr."""
    return watson(lambda u: (2 + (1 + u) ** -2) / 3 * sqrt(1 + u / 2) / (1 + u) ** 2, 1, HALF, 1, order)


@entry("vacuum forces", "1/50 1/5 2 50", beta="-1/2", alpha=2, growth=2, action=4)
def casimir_polder(order: int) -> Function:
    """∫ exp(−2x) (3 + 6x + 5x² + 2x³ + x⁴) dx / (1 + g x²)²: the retarded force of two atoms, in g = (c/ωR)²."""
    parts = (watson(lambda s: (1 + s / 4) ** -2, 4, mpq(n), 2, order) for n in range(5))
    return total([f.times(mpq(c * fac(n), 2 ** (n + 1))) for n, (f, c) in enumerate(zip(parts, (3, 6, 5, 2, 1)))])


@entry(
    "line shapes",
    "1/40 1/10 1/2 5",
    beta="-1/2",
    alpha=2,
    action=[decimal(-((1 + s * 1j / 3) ** 2) / 2) for s in (1, -1)],
)
def voigt_wing(order: int) -> Function:
    """A Lorentzian of half-width 1/3 at a detuning of 1, with Doppler broadening of variance g."""

    def profile(g):
        z = (mpmath.mpf(1) / 3 - 1j) / sqrt(2 * g)
        return 3 * sqrt(mpmath.pi / (2 * g)) * (mpmath.exp(z * z) * mpmath.erfc(z)).real

    return replace(gaussian_mean(lambda x: 9 / (1 + 9 * (1 - x) ** 2), 1, order), at=lambda g: special(profile, g))


@entry("zero dimensions", "1/20 1/4 2 50", beta="-1/2", alpha=2, action="1/4")
def yukawa_propagator(order: int) -> Function:
    """⟨x²⟩ with the weight exp(−x²/2 − g x⁴/4) (1 + g x²)**(3/2), whose last factor is a fermion determinant."""
    determinant = taylor.hypergeometric([-3 * HALF], [], mpq(-1), order)

    def moment(n: int) -> Function:
        def term(k: int) -> mpq:
            gaussian = (double_fac(max(n + 2 * k + 2 * j - 1, 0)) for j in range(k + 1))
            return sum(determinant[k - j] * mpq(-1, 4) ** j / fac(j) * x for j, x in enumerate(gaussian))

        def at(g: mpq) -> Number:
            def weight(x: mpfr) -> mpfr:
                return x**n * gmpy2.exp(-x * x / 2 - g * x**4 / 4) * gmpy2.sqrt(1 + g * x * x) ** 3

            return trapezoid(weight, 1.5 * gmpy2.get_context().precision ** 0.5) / gmpy2.sqrt(2 * gmpy2.const_pi())

        return Function([term(k) for k in range(order + 1)], at)

    return moment(2) * moment(0) ** mpq(-1)
