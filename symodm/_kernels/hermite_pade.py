"""Hermite–Padé approximants F(z, φ) = Σ_j Q_j(z) φ**j = O(z**(K+1)), and their branches φ(z)."""

import math
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import partial
from operator import mul
from typing import NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpc, mpfr

from .._numbers.arrays import Array, Reals, filled, log_sizes, multiply_add
from .._numbers.precision import Number, current_bits
from .._runtime.progress import progress
from . import power_series
from .continued_fraction import noise_level
from .order_basis import cleared_above, powers_of, relations
from .polynomials import Polynomial, about, full_product, minus, powers, with_slope

_NEWTON_STEPS = 40
#: A guess picks out one root if it is so many times nearer to it than the next root is.
CLEAR = 8
_LONGEST_STEP, _SHORTEST_STEP = 1 / 8, 1 / 2048
_SHARE_OF_GAP = 0.4
#: Doubles hold the powers of a root that has grown or shrunk by no more than this factor.
_RANGE = 1e60


class Path(NamedTuple):
    """z for t from 0 to 1. Its details take up about 1 / `length` of that range."""

    at: Callable[[float], Number]
    length: float = 1


def equations(terms: Sequence[Number], degree: int, orders: Collection[int]) -> dict[int, list[Polynomial]]:
    """Q_0 … Q_d, of degrees as low and as equal as they can be, for each of the orders K."""
    found = relations(powers_of(terms, degree, mpfr(1)), mpfr(1), partial(cleared_above, noise_level()))
    steps = progress(range(max(orders) + 1), "algebraic approximants")
    return {order: least[0] for order, least in zip(steps, found) if order in orders}


def misses(terms: Sequence[Number], degree: int) -> dict[int, Number]:
    """For each k > 0, by how much term k exceeds what the equation of the terms before it foretells."""
    series, found = powers_of(terms, degree, mpfr(1)), {}
    for k, equation in enumerate(equations(terms, degree, range(len(terms) - 1)).values(), 1):
        residual = sum(sum(map(mul, q, power[k::-1])) for q, power in zip(equation, series))
        _, slope = with_slope([q[0] if q else mpfr(0) for q in equation], terms[0])
        found[k] = residual / slope if slope != 0 else gmpy2.nan()
    return found


def discriminants(terms: Sequence[Number], orders: Collection[int]) -> dict[int, Polynomial]:
    """Q_1² − 4 Q_0 Q_2 of the quadratic approximants, which vanishes where two branches of φ meet."""
    quadratic = equations(terms, 2, orders).items()
    return {k: minus(full_product(q, q), 4, full_product(p, r)) for k, (p, q, r) in quadratic}


def coefficients(equation: Sequence[Polynomial], z_powers: Sequence[Number]) -> list[Number]:
    """Q_0(z) … Q_d(z)."""
    return [sum(map(mul, q, z_powers)) for q in equation]


def root_near(q: Sequence[Number], guess: Number, tolerance: mpfr | float | None = None) -> Number:
    """The root of Σ q[j] φ**j that Newton's iteration finds from the guess; NaN if it finds none."""
    tolerance = tolerance or gmpy2.exp2(-current_bits() // 3)
    x = guess
    for _ in range(_NEWTON_STEPS):
        value, slope = with_slope(q, x)
        if slope == 0:
            break
        step = value / slope
        x -= step
        if abs(step) <= tolerance * abs(x):
            return x
    return gmpy2.nan()


def gap(q: Sequence[Number], root: Number) -> mpfr:
    """Within a small factor, the distance from this root to the next one."""
    shifted = about(q, root, len(q))
    sizes = [abs(shifted[1] / c) ** (1 / j) for j, c in enumerate(shifted[2:], 1) if c != 0]
    return min(sizes, default=gmpy2.inf())


def roots_near(q: Sequence[Array], guesses: Array, log_tolerance: float, at_first: float = -math.inf) -> Array:
    """`root_near` for arrays of one shape. The tolerances, of any step and of the first, are logarithms to base 10."""
    x = np.array(guesses, np.result_type(guesses, *q))
    is_open = np.ones(x.shape, bool)
    for tolerance in max(at_first, log_tolerance), *[log_tolerance] * _NEWTON_STEPS:
        here = x[is_open]
        slope = filled(q[-1][is_open], here)
        value = slope * here + q[-2][is_open]
        for c in q[-3::-1]:
            slope = multiply_add(slope, here, value)
            value = multiply_add(value, here, c[is_open])
        step = value / slope
        x[is_open] = here = here - step
        sizes = log_sizes(step)
        is_open[is_open] = (sizes > log_sizes(here) + tolerance) & (sizes < math.inf)
        if not is_open.any():
            break
    x[is_open] *= math.nan
    return x


def log_gaps(q: Sequence[Array], roots: Array) -> Reals:
    """The logarithm of `gap` for arrays."""
    _, slope, *higher = map(log_sizes, about(q, roots, len(q)))
    return np.asarray(np.min([(slope - c) / j for j, c in enumerate(higher, 1)], axis=0))


def follow(equation: Sequence[Polynomial], start: Number, path: Path) -> Number:
    """The root at the end of the path, on the branch that is `start` at z = 0. It is good to a few digits, or NaN."""
    degree, unit = max(map(len, equation)) - 1, abs(start) or mpfr(1)
    equation = [[c * power for c in q] for q, power in zip(equation, powers(unit, len(equation)))]
    done, step, shortest = 0.0, _LONGEST_STEP / 4 / path.length, _SHORTEST_STEP / path.length
    x, speed, room = complex(start / unit), 0j, math.inf
    while done < 1:
        target = min(done + step, 1.0)
        exact = coefficients(equation, powers(path.at(target), degree))
        largest, guess = max(map(abs, exact)), x + speed * (target - done)
        root, apart = _root_and_gap([complex(c / largest) for c in exact], guess)
        if apart and (CLEAR * abs(root - guess) < apart or step <= shortest):
            # A long step would leap over an avoided crossing, so the steps shrink with the gap.
            safe = _SHARE_OF_GAP * step * apart / (room - apart) if apart < room < math.inf else _LONGEST_STEP
            speed, step = (root - x) / (target - done), max(min(1.5 * step, _LONGEST_STEP, safe), shortest)
            done, x, room = target, root, apart
        elif (step := step / 2) < shortest / 2:
            return gmpy2.nan()
    return unit * mpc(x)


def _root_and_gap(q: Sequence[complex], guess: complex) -> tuple[complex, float]:
    """The gap is 0 if doubles find no root."""
    with suppress(OverflowError):
        if 1 / _RANGE < abs(root := complex(root_near(q, guess, 1e-9))) < _RANGE:
            return root, float(gap(q, root))
    return guess, 0.0


def about_one(equation: Sequence[Polynomial], root: Number, size: int) -> list[Number]:
    """The first `size` Taylor coefficients in y = 1 − z of the branch that is `root` at z = 1."""
    shifted = [[(-1) ** j * c for j, c in enumerate(about(q, 1, size))] for q in equation]
    x = [root]
    while len(x) < size:
        x += [mpfr(0)] * min(len(x), size - len(x))
        value, slope = shifted[-1], [mpfr(0)] * len(x)
        for q in shifted[-2::-1]:
            slope = [a + b for a, b in zip(power_series.product(slope, x), value)]
            value = [a + b for a, b in zip(power_series.product(value, x), q)]
        x = [a - b for a, b in zip(x, power_series.quotient(value, slope))]
    return x


def double_root(equation: Sequence[Polynomial], z: Number, phi: Number) -> Number | None:
    """The z of the double root that the iteration finds from (z, φ), if it finds one.

    It is Newton's iteration on F = ∂F/∂φ = 0, which converges quadratically at a square-root branch point.
    """
    tolerance = gmpy2.exp2(-current_bits() // 4)
    for _ in range(_NEWTON_STEPS // 2):
        q, q_z = zip(*(with_slope(polynomial, z) for polynomial in equation))
        (f, f_phi), (f_z, f_z_phi) = with_slope(q, phi), with_slope(q_z, phi)
        f_phi_phi = with_slope([j * c for j, c in enumerate(q)][1:], phi)[1]
        determinant = f_z * f_phi_phi - f_phi * f_z_phi
        if determinant == 0:
            return None
        step = (f * f_phi_phi - f_phi * f_phi) / determinant
        z, phi = z - step, phi - (f_z * f_phi - f * f_z_phi) / determinant
        if abs(step) <= tolerance * abs(z):
            return z
    return None
