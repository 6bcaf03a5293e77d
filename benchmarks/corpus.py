"""The calibration corpus: series whose sums are known from the direct solver or a closed form.

The constants of the error estimate were tuned on the `tuning` part alone. The `held_out` part shares no
series with it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

import mpmath
import sympy
from sympy import Rational, bernoulli, binomial, factorial, rf

import symodm as so

ORDERS = (5, 6, 8, 10, 12, 16, 20, 30, 50, 80, 150)
#: A coupling is written modulus@angle, with the angle in units of π.
REAL = ("1/50@0", "1/8@0", "1/2@0", "2@0", "10@0", "200@0", "inf@0")
COMPLEX = ("1/3@1/2", "4@3/4", "1/4@1", "3@1", "50@1", "8@9/8")


@dataclass(frozen=True)
class Subject:
    """A series to any order, its true sum, and the couplings at which to compare them."""

    name: str
    series: Callable[[int], so.Series]
    truth: Callable[[str, int], Any]
    couplings: tuple[str, ...]
    highest_order: int = 150


def _scaled(couplings: tuple[str, ...], unit: int) -> tuple[str, ...]:
    parts = (g.split("@") for g in couplings)
    return tuple(f"{r if r == 'inf' else Fraction(r) * unit}@{angle}" for r, angle in parts)


def _oscillator(power: int, level: int) -> Subject:
    # Odd powers carry 1/N!², so their couplings are scaled up to be as strong as the others.
    return Subject(
        f"x^{power} level {level}",
        partial(so.models.oscillator, power, level=level),
        lambda g, digits: so.reference.energy(power, g, level, digits),
        _scaled(REAL + COMPLEX, {3: 3, 5: 100, 7: 30000}.get(power, 1)),
        150 if power < 7 else 80,
    )


def _integral(power: int) -> Subject:
    return Subject(
        f"x^{power} integral",
        partial(so.models.integral, power),
        lambda g, digits: so.reference.integral(power, g, digits),
        _scaled((*REAL, *COMPLEX, "5@7/4"), {5: 30, 7: 3000}.get(power, 1)),
    )


def _closed(name: str, term: Callable[[int], Any], f: Callable[[Any], Any], **known: Any) -> Subject:
    """`f` takes ln g, so that the side of the cut is never in doubt."""

    def truth(g: str, digits: int) -> Any:
        with mpmath.workdps(2 * digits + 30):
            modulus, angle = (mpmath.mpf(Fraction(x).numerator) / Fraction(x).denominator for x in g.split("@"))
            return f(mpmath.mpc(mpmath.log(modulus), mpmath.pi * angle * (1 - mpmath.mpf(10) ** (-digits - 10))))

    couplings = known.pop("couplings", REAL[:-1] + COMPLEX[:-1])
    return Subject(name, lambda order: so.Series([term(k) for k in range(order + 1)], **known), truth, couplings)


def _tricomi(a: str, b: str, **known: Any) -> Subject:
    """Σ (a)_k (b)_k (−g)**k / k! = g**(−a) U(a, 1 + a − b, 1/g). Bessel K and Euler's series are cases."""
    p, q = Rational(a), Rational(b)

    def f(log_g: Any) -> Any:
        x, y = (mpmath.mpf(v.p) / v.q for v in (p, q))
        return mpmath.exp(-x * log_g) * mpmath.hyperu(x, 1 + x - y, mpmath.exp(-log_g))

    return _closed(known.pop("name"), lambda k: rf(p, k) * rf(q, k) * (-1) ** k / factorial(k), f, **known)


def _stirling(log_g: Any) -> Any:
    z = mpmath.exp(-log_g)
    return mpmath.loggamma(z) + (z - 0.5) * log_g + z - mpmath.log(2 * mpmath.pi) / 2


_RIGHT_HALF = ("1/8@0", "1/2@0", "2@0", "10@0", "50@0", "1@1/4", "5@1/3")
_OFF_CUT = (*REAL[:-1], "1/3@1/2", "4@3/4", "1/4@1")

tuning = [
    *(_oscillator(*x) for x in [(3, 0), (3, 2), (4, 0), (4, 1), (4, 6), (5, 0), (6, 0), (6, 3), (8, 0)]),
    *(_integral(power) for power in (3, 4, 6)),
    _tricomi("1", "1", name="Euler"),
    _tricomi("1/2", "1/2", name="Bessel K_0"),
    _tricomi("1/5", "7/10", name="Tricomi U(1/5, 1/2)", alpha=2, beta="-1/5", action=1),
    _closed(
        "Stirling",
        lambda k: bernoulli(k + 1) / (k * (k + 1)) if k % 2 else 0,
        _stirling,
        couplings=_RIGHT_HALF,
    ),
    _closed(
        "ln(1+g)",
        lambda k: Rational(-((-1) ** k), k) if k else 0,
        lambda x: mpmath.log(1 + mpmath.exp(x)),
        couplings=_OFF_CUT,
    ),
    *(_oscillator(*x) for x in [(3, 1), (3, 4), (4, 3), (4, 10), (5, 1), (6, 1), (7, 0), (8, 2), (10, 0)]),
    *(_integral(power) for power in (5, 8)),
    _tricomi("-1/2", "3/2", name="Bessel K_1"),
    _tricomi("1/3", "2/3", name="Bessel K_(1/6)", alpha=3, beta="-1/3", action=1),
    _tricomi("2", "3/7", name="Tricomi U(2, 18/7)"),
    _closed(
        "trigamma",
        lambda k: abs(bernoulli(k)) if k == 1 else bernoulli(k),
        lambda x: mpmath.exp(-x) * mpmath.psi(1, mpmath.exp(-x)),
        couplings=_RIGHT_HALF,
    ),
    _closed(
        "(1+g)^(1/3) / (1+g/3)^(1/2)",
        lambda k: sum(
            binomial(Rational(1, 3), j) * binomial(-sympy.S.Half, k - j) / 3 ** (k - j) for j in range(k + 1)
        ),
        lambda x: mpmath.cbrt(1 + mpmath.exp(x)) / mpmath.sqrt(1 + mpmath.exp(x) / 3),
        couplings=_OFF_CUT,
    ),
    _closed(
        "exp(-g)",
        lambda k: (-1) ** k / factorial(k),
        lambda x: mpmath.exp(-mpmath.exp(x)),
        couplings=("1/8@0", "2@0", "10@0", "4@3/4", "3@1"),
    ),
]

held_out = [
    *(_oscillator(*x) for x in [(3, 3), (3, 7), (4, 4), (4, 15), (5, 2), (6, 2), (7, 1), (8, 1), (12, 0)]),
    *(_integral(power) for power in (7, 10)),
    _tricomi("-3/2", "5/2", name="Bessel K_2"),
    _tricomi("1/4", "3/4", name="Bessel K_(1/4)", alpha=2, beta="-1/4", action=1),
    _tricomi("1/2", "1", name="erfc"),
    _tricomi("3/2", "7/3", name="Tricomi U(3/2, 1/6)"),
    _closed(
        "digamma",
        lambda k: (abs(bernoulli(k)) if k == 1 else bernoulli(k)) / k if k else 0,
        lambda x: -x - mpmath.digamma(mpmath.exp(-x)),
        couplings=_RIGHT_HALF,
    ),
    _closed(
        "dilogarithm",
        lambda k: Rational((-1) ** k, k * k) if k else 0,
        lambda x: mpmath.polylog(2, -mpmath.exp(x)),
        couplings=_OFF_CUT,
    ),
    _closed(
        "(1+2g)^(-2/5)",
        lambda k: binomial(Rational(-2, 5), k) * 2**k,
        lambda x: (1 + 2 * mpmath.exp(x)) ** (mpmath.mpf(-2) / 5),
        couplings=_OFF_CUT,
    ),
]
