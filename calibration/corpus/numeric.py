"""Quadrature, roots and special functions for gmpy2 numbers, at the precision of gmpy2's context."""

from collections.abc import Callable
from itertools import count

import gmpy2
import mpmath
from gmpy2 import mpc, mpfr, mpq

Number = mpq | mpfr | mpc

#: Iterations stop this many bits short of the precision.
SLACK = 30


def working(digits: int) -> gmpy2.context:
    return gmpy2.context(precision=int(digits * 3.33))


def accuracy() -> mpfr:
    return gmpy2.exp2(SLACK - gmpy2.get_context().precision)


def phase(turn: Number) -> mpc:
    return gmpy2.exp(mpc(0, gmpy2.const_pi() * turn))


def turn_of(z: Number) -> mpfr:
    return gmpy2.phase(mpc(z)) / gmpy2.const_pi()


def to_mpmath(z: Number) -> mpmath.mpf | mpmath.mpc:
    re, im = (mpmath.mpf(tuple(map(int, x.as_mantissa_exp()))) for x in (mpc(z).real, mpc(z).imag))
    return mpmath.mpc(re, im) if im else re


def special(f: Callable, *arguments: Number) -> mpfr | mpc:
    """An mpmath function of gmpy2 numbers."""
    with mpmath.workprec(gmpy2.get_context().precision):
        z = mpmath.mpc(f(*map(to_mpmath, arguments)))
        re, im = (gmpy2.mul_2exp(mpfr(int(mpmath.sign(x)) * x.man), 0) * gmpy2.exp2(x.exp) for x in (z.real, z.imag))
    return mpc(re, im) if im else re


def trapezoid(f: Callable, reach: float) -> Number:
    """∫ f over the real line, for an analytic f that is negligible beyond ±reach. The step halves until it settles."""
    nodes, step = 16, mpfr(reach) / 16
    total = sum(f(j * step) for j in range(-nodes, nodes + 1))
    while nodes < 2**17:
        nodes, step = 2 * nodes, step / 2
        between = sum(f(j * step) for j in range(1 - nodes, nodes, 2))
        if abs(between - total) <= accuracy() * abs(total):
            return (total + between) * step
        total += between
    raise ArithmeticError("the quadrature does not settle")


def laplace(f: Callable, b: Number = 0, turn: Number = 0) -> Number:
    """∫ exp(−t) t**b f(t) dt / Γ(b + 1) along arg t = π·turn, in the variable u of |t| = exp(u − exp(−u))."""
    angle = mpc(0, gmpy2.const_pi() * turn) if turn else 0

    def integrand(u: mpfr) -> Number:
        fall = gmpy2.exp(-u)
        log_t = u - fall + angle
        t = gmpy2.exp(log_t)
        return gmpy2.exp((b + 1) * log_t - t) * (1 + fall) * f(t)

    reach = gmpy2.log(1.3 * gmpy2.get_context().precision / min(1, b + 1))
    return trapezoid(integrand, float(reach)) / gmpy2.gamma(b + 1)


def root(f: Callable, near: Number) -> Number:
    """A zero of f, by secants."""
    old, new = near * (1 + mpfr(1e-9)), near * mpfr(1)
    f_old = f(old)
    for steps in count():
        f_new = f(new)
        old, new, f_old = new, new - f_new * (new - old) / (f_new - f_old), f_new
        if abs(new - old) <= accuracy() * abs(new):
            return new
        if steps > 60:
            break
    raise ArithmeticError("the secants do not settle")


def determinant(rows: list[list]) -> Number:
    value = mpfr(1)
    while rows:
        i = max(range(len(rows)), key=lambda j: abs(rows[j][0]))
        pivot, rest = rows[i], rows[:i] + rows[i + 1 :]
        value *= (-1) ** i * pivot[0]
        if not value:
            break
        rows = [[x - y * row[0] / pivot[0] for x, y in zip(row[1:], pivot[1:])] for row in rest]
    return value


def text(x: Number, digits: int) -> str:
    """A real coefficient: exact if it is a short rational, and a decimal otherwise."""
    if x == 0 or (isinstance(x, mpq | int) and len(str(x)) < 3 * digits):
        return str(mpq(x.real))
    with mpmath.workdps(digits + 10):
        return mpmath.nstr(to_mpmath(x.real), digits, strip_zeros=False, min_fixed=0, max_fixed=0)
