"""Everyday functions, with their Taylor coefficients and their true values."""

from fractions import Fraction
from math import factorial, prod

import mpmath


def binomial(a, k):
    return prod(a - j for j in range(k)) / Fraction(factorial(k))


#: The coefficient of order k, the function, and a coupling of moderate size.
FUNCTIONS = [
    (lambda k: Fraction((-1) ** k, k + 1), lambda x: mpmath.log(1 + x) / x, 1),
    (lambda k: Fraction((-1) ** (k + 1), k) if k else 0, lambda x: mpmath.log(1 + x), 1),
    (lambda k: Fraction((-1) ** k, (k + 1) ** 2), lambda x: -mpmath.polylog(2, -x).real / x, 1),
    (lambda k: Fraction(1, factorial(k)), mpmath.exp, 2),
    (lambda k: Fraction((-1) ** k, factorial(k)), lambda x: mpmath.exp(-x), 1),
    (lambda k: Fraction((-1) ** (k // 2), factorial(k)) * (k % 2), mpmath.sin, 1),
    (lambda k: Fraction((-1) ** (k // 2), k) if k % 2 else 0, mpmath.atan, 1),
    (lambda k: binomial(Fraction(1, 2), k), lambda x: mpmath.sqrt(1 + x), 1),
    (lambda k: binomial(Fraction(-1, 3), k), lambda x: 1 / mpmath.cbrt(1 + x), 1),
    (lambda k: Fraction(-2, 3) ** k, lambda x: 3 / (3 + 2 * x), 1.5),
    (lambda k: Fraction((-1) ** k, factorial(k) ** 2), lambda x: mpmath.besselj(0, 2 * mpmath.sqrt(x)), 1),
    (lambda k: binomial(Fraction(-1, 2), k) ** 2, lambda x: 2 * mpmath.ellipk(x) / mpmath.pi, 0.45),
    (lambda k: Fraction((-k) ** (k - 1), factorial(k)) if k else 0, lambda x: mpmath.lambertw(x).real, 0.4),
    (lambda k: (-1) ** k * factorial(k), lambda x: mpmath.exp(1 / x) * mpmath.e1(1 / x) / x, 0.2),
]


def drawn(chance):
    """6 to 15 exact coefficients of a · f(b g), a coupling, and the true sum there."""
    rule, function, moderate = chance.choice(FUNCTIONS)
    a = chance.choice([1, Fraction(chance.randint(11, 99), 37)])
    b = chance.choice([1, Fraction(chance.randint(20, 60), 41)])
    x = Fraction(str(moderate)) * Fraction(chance.choice(["0.03", "0.1", "0.3", "0.5", "1", "2"]))
    with mpmath.workdps(150):
        truth = function(mpmath.mpf(x.numerator) / x.denominator) * a.numerator / a.denominator
    return [a * rule(k) * b**k for k in range(chance.randint(6, 15))], x / b, truth
