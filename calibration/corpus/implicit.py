"""Random convergent series of transcendental functions: roots, solutions of nonlinear equations, and rows of poles."""

from dataclasses import replace

import gmpy2
import mpmath
from gmpy2 import mpfr, mpq

from .formula import closed, curve
from .function import Dice, Function
from .numeric import Number


def _radius(terms: list) -> float:
    """A rough radius of convergence, from the envelope of the terms."""
    half = len(terms) // 2
    low = range(max(half - 3, 1), half + 1)
    return float(
        min(max((abs(terms[j]) / abs(terms[k])) ** (1 / (k - j)) for j in low) for k in range(2 * half - 3, 2 * half))
    )


def _parameters(*numbers: mpq) -> list[mpmath.mpf]:
    """Rounded to doubles, so that a formula means the same at every precision."""
    return [mpmath.mpf(float(x)) for x in numbers]


def reverted(dice: Dice, order: int) -> Function:
    """h(u) at the root of g = u f(u), beyond the radius or up to the fold at which the root ends."""
    a, b, p, q = _parameters(dice.weight() / 3, dice.size(0.2, 2), dice.exponent(-2, 2), dice.exponent(-2, 2))
    f = dice.choice(
        (
            lambda u: mpmath.exp(a * u) * (1 + b * u) ** p,
            lambda u: 1 + a * mpmath.sin(u) + b * u * u,
            lambda u: (1 + b * mpmath.log(1 + u)) ** p + a * u,
            lambda u: mpmath.cosh(mpmath.sqrt(u)) ** p + a * u / (1 + b * u),
            lambda u: (1 + b * mpmath.tanh(u)) ** p * (1 + u) ** a,
        )
    )
    h = dice.choice((lambda u: u, lambda u: (1 + u) ** q, lambda u: mpmath.log(1 + u) + q * u / (2 + u)))
    with mpmath.workdps(20):
        grid = [mpmath.mpf(1.04) ** n / 50 for n in range(200)]
        heights = [u * f(u) for u in grid]
    fold = next((n for n in range(199) if heights[n + 1] <= heights[n]), 199)
    top = max(fold - 1, 0)

    def series(order: int) -> Function:
        return curve(lambda u: u * f(u), h, 0.3, float(grid[top]), order)

    found = series(order)
    radius = _radius((found if order >= 24 else series(24)).terms[:25])
    highest = min(0.97 * float(heights[top]), 10 * radius)
    return replace(found, span=(0.4 * min(radius, highest), highest))


def nonlinear_ode(dice: Dice, order: int) -> Function:
    """y'' + a y' + b y + c y² + d y³ = e g with d > 0, whose movable poles lie off the real axis."""
    a, b, c = dice.choice((0, dice.between(0, 1.5))), dice.between(-1, 2), dice.between(-1.5, 1.5)
    d, e, start = dice.size(0.3, 3), dice.between(-1, 1), (dice.between(0.3, 1.5), dice.between(-1, 1))

    def expansion(x: Number, value: Number, slope: Number, order: int) -> list:
        y, square, force = [mpfr(value), mpfr(slope)], [], (e * x, e)
        for k in range(order - 1):
            square.append(gmpy2.fsum(map(gmpy2.mul, y, y[k::-1])))
            cube = gmpy2.fsum(map(gmpy2.mul, square, y[k::-1]))
            push = (force[k] if k < 2 else 0) - a * (k + 1) * y[k + 1] - b * y[k] - c * square[k] - d * cube
            y.append(push / ((k + 1) * (k + 2)))
        return y

    def at(g: mpq) -> Number:
        bits, left, (value, slope) = gmpy2.get_context().precision, mpfr(g), start
        while left:
            y = expansion(g - left, value, slope, bits // 3)
            step = min(left, *((gmpy2.exp2(-bits) / abs(y[k])) ** (1 / k) for k in range(len(y) - 3, len(y))))
            value = sum(x * step**k for k, x in enumerate(y))
            slope = sum(k * x * step ** (k - 1) for k, x in enumerate(y))
            left -= step
        return value

    radius = _radius(expansion(0, *start, 24))
    return Function(expansion(0, *start, order), at, widest=0, span=(0.45 * radius, 2.5 * radius))


def many_poles(dice: Dice, order: int) -> Function:
    """Meromorphic, with endless rows of poles on the negative axis or off the axes."""
    a, b, c = _parameters(dice.size(0.3, 3), dice.size(0.3, 3), dice.between(0.2, 0.9))

    def robin(g: mpmath.mpc) -> mpmath.mpc:
        x = mpmath.sqrt(g)
        return mpmath.cosh(c * x) / (mpmath.cosh(x) + a * x * mpmath.sinh(x))

    formula = dice.choice(
        (
            robin,
            lambda g: (1 + c * g) / (1 + a * mpmath.exp(g) + b * mpmath.exp(-c * g)),
            lambda g: mpmath.gamma(a + g) * mpmath.rgamma(b + c * g) * mpmath.rgamma(1 + (1 - c) * g),
            lambda g: mpmath.psi(0, a + g) - c * mpmath.psi(0, b + c * g),
            lambda g: mpmath.hyp0f1(a + 1, c * g) / mpmath.hyp0f1(b, g),
            lambda g: mpmath.tanh(a * g + c) / (b + g),
        )
    )
    found = closed(formula, 0.2, order)
    radius = _radius((found if order >= 24 else closed(formula, 0.2, 24)).terms[:25])
    return replace(found, span=(0.5 * radius, 10 * radius))
