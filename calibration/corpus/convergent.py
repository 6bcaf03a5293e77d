"""Random series that converge, mostly with a radius of 1."""

from dataclasses import replace
from functools import partial

import gmpy2
import mpmath
import numpy as np
from gmpy2 import mpfr, mpq

from . import taylor
from .function import Dice, Function, Tail, binomial, total, with_conjugate
from .numeric import Number, determinant, laplace, phase, root, special

ONE = mpq(1)


def branch_points(dice: Dice, order: int) -> Function:
    """Algebraic and logarithmic branch points: on the negative axis, in a complex pair, or on the positive axis."""

    def branch(radius: mpq) -> Function:
        f = binomial(dice.exponent(-2, 2), radius, order)
        return f * binomial(ONE, radius, order).log().plus(dice.between(-1, 2)) if dice.chance(0.3) else f

    place, radius = dice.choice(("negative", "negative", "pair", "positive")), dice.size(1.2, 8)
    if place == "pair":
        brick = partial(binomial, dice.exponent(-2, 2), order=order)
        near = with_conjugate(brick, phase(dice.between(0.1, 0.75)), phase(dice.between(-0.4, 0.4)) / 2)
    else:
        near = branch(ONE if place == "negative" else -ONE)
    f = near * branch(radius) if dice.chance(0.6) else near + branch(radius).times(dice.weight())
    if place == "positive":
        return replace(f, tail=None, span=(0.4, 0.98))
    return replace(f, span=(0.3, 50 * f.widest**2))


def matrix_level(dice: Dice, order: int) -> Function:
    """A level of H₀ + gV, with H₀ diagonal and V symmetric. The levels never cross at real g."""
    size = dice.randint(4, 9)
    level = dice.choice((0, 0, dice.randrange(size)))
    energies = list(np.cumsum([dice.size(0.3, 2) for _ in range(size)]))
    upper = [[mpq(round(1000 * dice.gauss(0, 1)), 1000) for _ in range(size)] for _ in range(size)]
    v = [[upper[min(i, j)][max(i, j)] for j in range(size)] for i in range(size)]
    late = rayleigh_schroedinger(energies, v, level, 24)
    radius = mpq(f"{min(float(abs(late[2] / late[k])) ** (1 / (k - 2)) for k in range(20, 25)):.1e}")
    v = [[x * radius for x in row] for row in v]
    tail = Tail(ONE, matrix_eigenvalue([0] * size, v, level, ONE), 1)
    terms = rayleigh_schroedinger(energies, v, level, order)
    return Function(terms, partial(matrix_eigenvalue, energies, v, level), tail, widest=0, span=(0.15, 3))


def matrix_eigenvalue(diagonal: list, v: list[list], level: int, g: mpq) -> mpfr:
    """That of diag + g v with so many below it."""
    h = [[mpfr(g * x + (diagonal[i] if i == j else 0)) for j, x in enumerate(row)] for i, row in enumerate(v)]
    near = mpfr(np.linalg.eigvalsh(np.array(h, dtype=float))[level])
    return root(lambda e: determinant([[*r[:i], r[i] - e, *r[i + 1 :]] for i, r in enumerate(h)]), near)


def rayleigh_schroedinger(energies: list, v: list[list], level: int, order: int) -> list:
    states, terms = [[mpfr(i == level) for i in range(len(v))]], [energies[level]]
    for k in range(1, order + 1):
        pushed = [sum(x * y for x, y in zip(row, states[-1]) if x) for row in v]
        terms.append(pushed[level])
        source = [x - sum(terms[j] * states[k - j][i] for j in range(1, k + 1)) for i, x in enumerate(pushed)]
        states.append([0 if i == level else x / (energies[level] - energies[i]) for i, x in enumerate(source)])
    return terms


def on_the_circle(dice: Dice, order: int) -> Function:
    """Slow sums at g = 1."""
    return dice.choice((_fourier, _fourier, _zeta_like, _zeta_like, _gauss, _logarithmic))(dice, order)


def _lerch(z: Number, p: mpq, c: mpq) -> Number:
    """Σ z**k / (k + c)**p = c**(−p) ∫ exp(−t) t**(p−1) / (1 − z exp(−t/c)) dt / Γ(p)."""
    return special(mpmath.zeta, p, c) if z == 1 else laplace(lambda t: 1 / (1 - z * gmpy2.exp(-t / c)), p - 1) / c**p


def _fourier(dice: Dice, order: int) -> Function:
    """Σ cos((k + 1) θ + φ) / (k + c)**p."""
    z = phase(dice.choice((dice.size(0.04, 1), mpq(1, dice.randint(1, 12)))))
    p, c = dice.choice((ONE, mpq(2), mpq(3), dice.exponent(0.5, 3))), dice.choice((ONE, dice.between(0.5, 3)))
    weight = z * phase(dice.choice((0, dice.between(-0.4, 0.4))))
    waves = [(weight * z**k).real for k in range(order + 1)]
    terms = [x / (k + c) ** p if abs(x) > 1e-50 else 0 for k, x in enumerate(waves)]
    return Function(terms, lambda g: (weight * _lerch(g * z, p, c)).real, couplings=(dice.between(0.7, 0.97), ONE))


def _zeta_like(dice: Dice, order: int) -> Function:
    def zeta(p: mpq, c: mpq) -> Function:
        return Function([(k + c) ** -p for k in range(order + 1)], lambda g: _lerch(g, p, c))

    p = dice.choice((mpq(2), dice.exponent(1, 4)))
    second = p + dice.choice((ONE, dice.exponent(0, 2)))
    f = zeta(p, dice.between(0.5, 3)) + zeta(second, dice.between(0.5, 3)).times(dice.weight())
    return replace(f, couplings=(dice.between(0.7, 0.97), ONE))


def _gauss(dice: Dice, order: int) -> Function:
    """₂F₁(a, b; c; g) with c > a + b."""
    a, b = dice.exponent(-1, 2), dice.between(1, 2.5)
    c = a + b + dice.exponent(0, 2)
    terms = taylor.hypergeometric([a, b], [c], ONE, order)
    return Function(terms, lambda g: special(mpmath.hyp2f1, a, b, c, g), couplings=(dice.between(0.7, 0.97), ONE))


def _logarithmic(dice: Dice, order: int) -> Function:
    """Σ f(k + c) with f(x) = x**(−p) (ln x)**(−q), by Euler and Maclaurin's formula from the 400th term on."""
    p, q = dice.choice(((ONE, dice.between(1.5, 4)), (dice.between(1.3, 3), dice.choice((ONE, -ONE, mpq(2))))))
    c = mpq(dice.randint(2, 4))

    def f(x: mpq) -> mpfr:
        return x**-p * gmpy2.log(x) ** -q

    def at_one(_: mpq) -> Number:
        start = taylor.padded([c + 400, ONE], 80)
        local = taylor.product(taylor.power(start, -p), taylor.power(taylor.log(start), -q))
        ends = sum(mpq(*mpmath.bernfrac(k + 1)) / (k + 1) * local[k] for k in range(80))
        y = gmpy2.log(start[0])
        integral = y ** (1 - q) * (1 / (q - 1) if p == 1 else special(mpmath.expint, q, (p - 1) * y))
        return sum(f(c + k) for k in range(400)) + integral - ends

    return Function([f(c + k) for k in range(order + 1)], at_one, couplings=(ONE,))


def entire(dice: Dice, order: int) -> Function:
    """Sums and products of exponentials, Kummer's functions and Bessel functions."""

    def factor(scale: mpq) -> Function:
        a, b = dice.exponent(-1.5, 2), dice.between(0.5, 4)
        upper, lower = dice.choice((([], []), ([a], [b]), ([a], [b]), ([], [b])))
        scale *= dice.choice((-1, -1, -1, 1))
        tail = None
        if upper and scale < 0 and (b - a).denominator > 1:
            tail = Tail(-a, gmpy2.gamma(b) / gmpy2.gamma(b - a) * (-scale) ** -a, 0)

        def hyper(z: mpmath.mpc, *parameters: mpmath.mpf) -> mpmath.mpc:
            return mpmath.hyper(parameters[: len(upper)], parameters[len(upper) :], z)

        terms = taylor.hypergeometric(upper, lower, scale, order)
        return Function(terms, lambda g: special(hyper, scale * g, *upper, *lower), tail)

    f, h = factor(ONE), factor(dice.size(0.1, 0.9))
    return replace(f * h if dice.chance(0.5) else total([f, h.times(dice.weight())]), span=(0.5, 10))
