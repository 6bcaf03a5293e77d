"""Series with negative or half powers of g, or with logarithms, and their sums from mpmath's special functions.

No fit sees them. `general_report.py` sums them through `resum`.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import mpmath
import sympy
from sympy import EulerGamma, Rational, bernoulli, factorial, gamma, harmonic, pi, rf, sqrt, zeta

import symodm as so

G = sympy.Symbol("g")
LOG, HALF = sympy.log(G), Rational(1, 2)
ORDER = 16


class General(NamedTuple):
    kind: str
    series: so.Series
    truth: Callable[[mpmath.mpf], mpmath.mpf]
    couplings: tuple[str, ...]


def _series(term: Callable[[int], sympy.Expr], **powers: object) -> so.Series:
    return so.Series(lambda k: sympy.expand(term(k)), order=ORDER, **powers)


def _with_logarithms() -> dict[str, General]:
    def elliptic(k: int) -> sympy.Expr:
        return (rf(HALF, k) / factorial(k)) ** 2 * (sympy.log(4) - LOG / 2 + 2 * harmonic(k) - 2 * harmonic(2 * k))

    def bessel(k: int) -> sympy.Expr:
        return (harmonic(k) - EulerGamma - LOG / 2) / factorial(k) ** 2

    def dilogarithm(k: int) -> sympy.Expr:
        return LOG / k - Rational(1, k * k) if k else pi**2 / 6

    def harmonic_sum(k: int) -> sympy.Expr:
        return -LOG - EulerGamma if k == 0 else 2 if k == 1 else zeta(k + 1) * (-1) ** (k + 1)

    k_of, k_0 = _series(elliptic), _series(bessel)
    e_1 = _series(lambda k: (-1) ** (k + 1) / (k * factorial(k)) if k else -LOG - EulerGamma)
    entropy = _series(lambda k: 1 - LOG if k == 1 else Rational((-1) ** k, k * (k - 1)) if k else 0)
    inside, beyond = ("0.02", "0.2", "0.6", "0.9"), ("0.05", "0.4", "1.5", "4")

    def true_k(g: mpmath.mpf) -> mpmath.mpf:
        return mpmath.ellipk(1 - g)

    def true_k_0(g: mpmath.mpf) -> mpmath.mpf:
        return mpmath.besselk(0, 2 * mpmath.sqrt(g))

    def true_entropy(g: mpmath.mpf) -> mpmath.mpf:
        return (1 + g) * mpmath.log(1 + g) - g * mpmath.log(g)

    def true_sum(g: mpmath.mpf) -> mpmath.mpf:
        return mpmath.digamma(1 + g) - mpmath.log(g) + (2 - mpmath.zeta(2)) * g

    rows = {
        "K(1 - g)": (k_of, true_k, inside),
        "K(1 - g)^2": (k_of**2, lambda g: true_k(g) ** 2, inside),
        "K_0": (k_0, true_k_0, beyond),
        "E_1": (e_1, mpmath.e1, beyond),
        "exp(g) E_1": (e_1 * _series(lambda k: 1 / factorial(k)), lambda g: mpmath.exp(g) * mpmath.e1(g), beyond),
        "Li_2(1 - g)": (_series(dilogarithm), lambda g: mpmath.polylog(2, 1 - g), inside),
        "digamma - log": (_series(harmonic_sum), true_sum, beyond),
        "Bose entropy": (entropy, true_entropy, beyond),
        "1 / (2 + entropy)": (1 / (2 + entropy), lambda g: 1 / (2 + true_entropy(g)), ("0.01", "0.05", "0.2", "0.6")),
        "g^g": (_series(lambda k: LOG**k / factorial(k)), lambda g: g**g, beyond),
    }
    return {name: General("logarithms", *row) for name, row in rows.items()}


def _with_other_powers() -> dict[str, General]:
    def bose(k: int) -> sympy.Expr:
        """Li_(3/2)(exp(−g)), in steps of 1/2."""
        n = k // 2
        return -2 * sqrt(pi) * int(k == 1) if k % 2 else zeta(3 * HALF - n).evalf(40) * (-1) ** n / factorial(n)

    def airy(k: int) -> sympy.Expr:
        """∫ exp(−t³ − t g**(1/3)) dt."""
        return (-1) ** k * gamma(Rational(k + 1, 3)).evalf(40) / (3 * factorial(k))

    def true_airy(g: mpmath.mpf) -> mpmath.mpf:
        return mpmath.quad(lambda t: mpmath.exp(-(t**3) - t * mpmath.cbrt(g)), [0, 1, 3, mpmath.inf])

    def true_scaled_erfc(g: mpmath.mpf) -> mpmath.mpf:
        return mpmath.exp(g) * mpmath.erfc(mpmath.sqrt(g))

    def true_k_1(g: mpmath.mpf) -> mpmath.mpf:
        return mpmath.exp(1 / g) * mpmath.besselk(1, 1 / g) / mpmath.sqrt(mpmath.pi / 2)

    erfc = _series(lambda k: (-1) ** k / gamma(1 + k * HALF).evalf(40), step=HALF)
    root = _series(lambda k: int(k < 3), step=HALF)
    k_1 = _series(lambda k: rf(-HALF, k) * rf(3 * HALF, k) / (factorial(k) * (-2) ** k), lowest=HALF)
    beyond = "0.05", "0.4", "1.5", "6"
    rows = {
        "Bose function": (_series(bose, step=HALF), lambda g: mpmath.polylog(1.5, mpmath.exp(-g)).real, beyond),
        "exp(g) erfc": (erfc, true_scaled_erfc, beyond),
        "log(exp(g) erfc)": (erfc.log(), lambda g: mpmath.log(true_scaled_erfc(g)), beyond),
        "cube root": (root ** Rational(1, 3), lambda g: mpmath.cbrt(1 + mpmath.sqrt(g) + g), beyond),
        "Scorer": (_series(airy, step=Rational(1, 3)), true_airy, beyond),
        "Planck": (_series(lambda k: bernoulli(k, 0) / factorial(k), lowest=-1), lambda g: 1 / mpmath.expm1(g), beyond),
        "K_1": (k_1, true_k_1, beyond),
        "1 / K_1": (1 / k_1, lambda g: 1 / true_k_1(g), beyond),
    }
    return {name: General("negative and fractional powers", *row) for name, row in rows.items()}


@cache
def general_subjects() -> dict[str, General]:
    return _with_logarithms() | _with_other_powers()
