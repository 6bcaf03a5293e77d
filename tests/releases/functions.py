"""Series whose sums have closed forms."""

from collections.abc import Callable
from fractions import Fraction
from math import comb, factorial
from typing import NamedTuple

import mpmath
import sympy
from mpmath import mp

from .case import TrueValue

DIGITS = 80


class Function(NamedTuple):
    """The rule k → E_k, the sum, and at which g and orders to take it. A g on a cut is g + i0."""

    term: Callable[[int], object]
    value: Callable
    couplings: str
    orders: tuple[int, ...] = (9, 29)


def _euler(g):
    z = 1 / g if g.imag or g.real > 0 else mp.mpc(1 / g.real, -(mp.eps**2))
    return z * mp.exp(z) * mp.e1(z)


def _tanh(k):
    return sympy.bernoulli(k + 1) * 2 ** (k + 1) * (2 ** (k + 1) - 1) / factorial(k + 1) if k % 2 else 0


def _deflection(k):
    """Of the angle by which a black hole of mass M bends light, in g = M/b. The radius is 1/√27."""
    half = mp.mpf(k) / 2
    return 2**k * mp.sqrt(mp.pi) * mp.gamma(3 * half + 0.5) / (factorial(k) * mp.gamma(half + 1)) if k else 0


FUNCTIONS = {
    # divergent
    "euler": Function(lambda k: (-1) ** k * factorial(k), _euler, "1/10 1 20 -1/5 1+2i"),
    "erfc": Function(
        lambda k: Fraction((-1) ** k * factorial(2 * k), factorial(k) * 4**k),
        lambda g: mp.sqrt(mp.pi / g) * mp.exp(1 / g) * mp.erfc(1 / mp.sqrt(g)),
        "1/4 3 2i",
    ),
    "trigamma": Function(
        lambda k: sympy.bernoulli(k) if k != 1 else Fraction(1, 2), lambda g: mp.psi(1, 1 / g) / g, "1/2 4"
    ),
    # convergent: inside the radius, at it, and beyond it
    "exp(-g)": Function(lambda k: Fraction((-1) ** k, factorial(k)), lambda g: mp.exp(-g), "1 5 -2 3i"),
    "1/(1+g)": Function(lambda k: (-1) ** k, lambda g: 1 / (1 + g), "1/2 1 -3"),
    "log(1+g)": Function(lambda k: k and Fraction((-1) ** (k + 1), k), mp.log1p, "1/2 -1/2 1 10 2i"),
    "sqrt(1-g)": Function(
        lambda k: Fraction(comb(2 * k, k), (1 - 2 * k) * 4**k), lambda g: mp.sqrt(1 - g), "1/2 9/10 1 -1 -8"
    ),
    "atan(g)": Function(lambda k: k % 2 and Fraction((-1) ** (k // 2), k), mp.atan, "1/2 -1/2 1 3 -3"),
    "tanh(g)": Function(_tanh, mp.tanh, "1 -1 3 -3"),
    "1/sqrt(1+g+g^2)": Function(
        lambda k: sympy.legendre(k, -sympy.S.Half), lambda g: 1 / mp.sqrt(1 + g + g * g), "1/2 -1/2 1 2 -2"
    ),
    "g^n/n^2": Function(lambda k: k and Fraction(1, k * k), lambda g: mp.polylog(2, g), "1/2 1 -1 -5"),
    "g^n/(n(n+1))": Function(
        lambda k: Fraction(1, (k + 1) * (k + 2)), lambda g: (g + (1 - g) * mp.log(1 - g or 1)) / g**2, "1/2 1 -1"
    ),
    "g^n/(2n-1)^2": Function(
        lambda k: Fraction(1, (2 * k + 1) ** 2), lambda g: mp.hyper([1, 0.5, 0.5], [1.5, 1.5], g), "1/2 1 -1"
    ),
    "elliptic K": Function(
        lambda k: Fraction(comb(2 * k, k), 4**k) ** 2, lambda g: 2 * mp.ellipk(g) / mp.pi, "1/2 9/10 -4"
    ),
    "deflection": Function(
        _deflection, lambda g: sum(_deflection(k) * g**k for k in range(400)), "1/20 1/10", (9, 20, 29)
    ),
}


def coefficients(function: Function, order: int) -> list[str]:
    """Fractions, or long decimals where there are none."""
    with mp.workdps(DIGITS):
        return [str(function.term(k)) for k in range(order + 1)]


def true_value(function: Function, g: str) -> TrueValue:
    with mp.workdps(DIGITS + 10):
        point = mp.mpmathify(g.replace("i", "j"))
        value = mpmath.mpc(function.value(point))
        return TrueValue(mp.nstr(value.real, DIGITS), mp.nstr(value.imag, DIGITS), "1e-70")
