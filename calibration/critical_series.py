"""Random convergent series like those of lattice models, with a critical point at g = 1 and known singular points.

None obeys a linear differential equation, so no approximant is exact.
"""

import cmath
import random
from decimal import Context

from gmpy2 import mpc, mpfr, mpq

from symodm._kernels.power_series import product, unit_exp, unit_log, unit_power
from symodm._numbers.precision import working
from symodm._series.series import Series

ORDERS = (8, 10, 12, 15, 20, 25, 30, 40)
#: In place of an exponent, where the singularity is no power.
NO_POWER = "no power"


def singular(point, exponent, size, logarithm=False):
    """(1 − t/point)**exponent, with a factor log(1 − t/point) if asked."""
    base = [mpfr(1), mpfr(-1)] + [mpfr(0)] * (size - 2)
    terms = unit_power(base, mpfr(exponent))
    terms = product(terms, unit_log(base)) if logarithm else terms
    return [c / mpc(point) ** k for k, c in enumerate(terms)]


def as_given(terms, digits):
    """Exact, or as text with so many digits."""
    terms = list(map(mpq, terms))
    return [f"{Context(digits).divide(int(c.numerator), int(c.denominator)):e}" for c in terms] if digits else terms


def _real(*arguments):
    return [c.real for c in singular(*arguments)]


def _plus(a, weight, b):
    return [x + weight * y for x, y in zip(a, b)]


def _amplitude(rng, size, truth):
    """A factor that is singular only farther out, in a way that no equation holds."""
    point = rng.uniform(1.5, 3) * rng.choice([-1, cmath.exp(1j * rng.uniform(0.8, 2.8))])
    truth |= {point: None, point.conjugate(): None}
    weight = rng.uniform(-1, 1)
    return unit_exp([weight * c for c in _real(point, rng.uniform(0.3, 1.7), size)])


def _exponent(rng):
    return rng.choice([-1.75, -1.25, -1, -0.5, 0.5, 1.5, rng.uniform(-3, -0.1), rng.uniform(-3, 0.9)])


def plain(rng, size):
    """A power with analytic corrections, on a background."""
    truth = {1: _exponent(rng)}
    terms = product(_real(1, truth[1], size), _amplitude(rng, size, truth))
    return _plus(terms, rng.uniform(-1, 1), _amplitude(rng, size, truth)), truth


def confluent(rng, size):
    """The same with all the powers of a correction (1 − g)**Δ."""
    truth, delta = {1: _exponent(rng)}, rng.choice([0.5, 1.5, rng.uniform(0.45, 1.6)])
    base = _plus(_real(1, 0, size), rng.uniform(-0.3, 0.5), _real(1, delta, size))
    terms = product(_real(1, truth[1], size), unit_power(base, mpfr(rng.uniform(-1.5, 1.5))))
    return product(terms, _amplitude(rng, size, truth)), truth


def antiferromagnetic(rng, size):
    """A weaker point at g = −1 too."""
    terms, truth = rng.choice([plain, plain, confluent])(rng, size)
    truth[-1] = rng.choice([0.5, 0.89, 1])
    weaker = product(_real(-1, truth[-1], size, truth[-1] == 1), _amplitude(rng, size, truth))
    return _plus(terms, rng.uniform(0.1, 1), weaker), truth


def unphysical(rng, size):
    """A nearer point or pair too."""
    terms, truth = rng.choice([plain, plain, confluent])(rng, size)
    point, exponent = rng.uniform(0.6, 0.95) * rng.choice([-1, cmath.exp(1j * rng.uniform(1, 2.8))]), _exponent(rng)
    truth |= {point: exponent, point.conjugate(): exponent}
    nearer = product(_real(point, exponent, size), _amplitude(rng, size, truth))
    return _plus(terms, 10 ** rng.uniform(-2, 0), nearer), truth


def logarithm(rng, size):
    """A logarithm times a whole power, as in the specific heat of the plane Ising model."""
    truth = {1: rng.choice([0, 0, 1, 2])}
    terms = product(_real(1, truth[1], size, True), _amplitude(rng, size, truth))
    return _plus(terms, rng.uniform(-1, 1), _amplitude(rng, size, truth)), truth


def marginal(rng, size):
    """A power times a power of a logarithm, as at an upper critical dimension."""
    truth = {1: rng.choice([-1, -1, -0.5, -2])}
    base = _plus(_real(1, 0, size), -rng.uniform(0.3, 1.5), _real(1, 0, size, True))
    terms = product(_real(1, truth[1], size), unit_power(base, mpfr(rng.choice([0.25, 1 / 3, 0.5, -0.5]))))
    return product(terms, _amplitude(rng, size, truth)), truth


def stretched(rng, size):
    """Terms like exp(−c k**σ) k**b."""
    c, sigma = rng.choice([1, 1, -1]) * rng.uniform(0.5, 3.5), mpfr(rng.choice([1 / 3, 1 / 2, 1 / 2, 2 / 3]))
    b, a, truth = rng.uniform(-2, 1), rng.uniform(0, 1), {1: NO_POWER}
    terms = [mpfr(2.718) ** (-c * k**sigma) * mpfr(k) ** b * (1 + a / k**sigma) for k in range(1, size + 1)]
    return product(terms, _amplitude(rng, size, truth)) if c < 0 else terms, truth


KINDS = (plain, confluent, antiferromagnetic, unphysical, logarithm, marginal, stretched)


def case(seed, orders=ORDERS):
    """The kind, a series, and the exponent of each singular point, if it is known. A third are rounded."""
    rng, kind = random.Random(seed), KINDS[seed % len(KINDS)]
    with working(1200):
        terms, truth = kind(rng, rng.choice(orders) + 1)
    return kind.__name__, Series(as_given(terms, rng.choice([0, 0, 0, 0, 8, 16]))), truth
