"""Energy levels from physics: coefficients by perturbation theory, and true values by solving the equation itself."""

from collections.abc import Callable
from dataclasses import replace

import gmpy2
import mpmath
import numpy as np
from gmpy2 import mpfr, mpq

from . import taylor
from .convergent import rayleigh_schroedinger
from .function import Function, Tail
from .numeric import root, special

ONE = mpq(1)


def yukawa(order: int) -> Function:
    """The ground state of −exp(−g r)/r."""

    def well(g: mpq, r: mpfr, terms: int) -> list:
        return [-gmpy2.exp(-g * r) * c for c in taylor.hypergeometric([], [], -g, terms)]

    terms = _coulomb_terms(lambda k: [0] * (k - 1) + [mpq((-1) ** (k + 1), gmpy2.fac(k))], order)
    return Function(terms, lambda g: _ground_state(well, g))


def cornell(order: int) -> Function:
    """The ground state of −1/r + g r, as in quarkonium."""
    tail = Tail(mpq(2, 3), -special(lambda: mpmath.airyaizero(1)) / gmpy2.cbrt(2), 3)
    return replace(_confined(1, order), tail=tail, actions=(mpq(2, 3),), growth=ONE)


def trapped_hydrogen(order: int) -> Function:
    """The ground state of −1/r + g r²."""
    tail = Tail(mpq(1, 2), 3 / gmpy2.sqrt(2), 4)
    return replace(_confined(2, order), tail=tail, actions=(gmpy2.const_pi() ** 2 / 8,), growth=mpq(2))


def _confined(power: int, order: int) -> Function:
    def well(g: mpq, r: mpfr, terms: int) -> list:
        return [g * gmpy2.comb(power + 1, j) * r ** (power + 1 - j) - (j == 0) for j in range(power + 2)]

    terms = _coulomb_terms(lambda k: [0] * power + [ONE] if k == 1 else [], order)
    return Function(terms, lambda g: _ground_state(well, g))


def _coulomb_terms(perturbation: Callable[[int], list], order: int) -> list[mpq]:
    """With ψ = exp(−∫ y), order k of y' − y² + 2y/r = 2(E − V) fixes a polynomial y_k with y_k(0) = 0, and E_k."""
    y, energies = [[ONE]], [-ONE / 2]
    for k in range(1, order + 1):
        source = taylor.padded([-2 * c for c in perturbation(k)], 2 * k)
        for j in range(1, k):
            for m, a in enumerate(y[j]):
                for n, b in enumerate(y[k - j]):
                    source[m + n] += a * b
        new = [mpq(0)] * (2 * k + 2)
        for n in range(2 * k, 0, -1):
            new[n] = ((n + 3) * new[n + 1] - source[n]) / 2
        y.append(new[: max(n for n, c in enumerate(new) if c or n == 0) + 1])
        energies.append((3 * new[1] - source[0]) / 2)
    return energies


def _ground_state(well: Callable[[mpq, mpfr, int], list], g: mpq) -> mpfr:
    """Shoots r u'' = 2 (rV − rE) u to where u² is negligible. `well` gives the Taylor coefficients of rV at r."""
    bits, unit = gmpy2.get_context().precision, mpfr(1 + g) ** (-1 / 3)
    r = float(unit) * np.arange(1, 8000) / 20
    v = np.array([float(well(g, mpfr(x), 0)[0]) for x in r]) / r
    second_difference = (2 * np.eye(400) - np.eye(400, k=1) - np.eye(400, k=-1)) / r[0] ** 2
    near = np.linalg.eigvalsh(second_difference / 2 + np.diag(v[:400]))[0]
    decay = 2 * r[0] * np.cumsum(np.sqrt(np.maximum(2 * (v - near), 0)))
    steps = int(r[np.searchsorted(decay, 0.7 * bits)] / (unit / 2))

    def end(energy: mpfr) -> mpfr:
        value, slope = mpfr(0), mpfr(1)
        for i in range(steps):
            start, u = i * unit / 2, [value, slope]
            q = [2 * mpfr(c) for c in well(g, start, bits // 4)]
            q[:2] = q[0] - 2 * energy * start, q[1] - 2 * energy
            for n in range(bits // 3):
                if i == 0:
                    u.append(sum(a * b for a, b in zip(q, u[::-1])) / ((n + 2) * (n + 1)))
                else:
                    pushed = sum(a * b for a, b in zip(q, u[n::-1]))
                    u.append((pushed - (n + 1) * n * u[n + 1]) / (start * (n + 2) * (n + 1)))
            value = sum(c * (unit / 2) ** n for n, c in enumerate(u))
            slope = sum(n * c * (unit / 2) ** (n - 1) for n, c in enumerate(u))
        return value

    return root(end, mpfr(near))


def mathieu_a0(order: int) -> Function:
    """Mathieu's characteristic value in g = q²: the quantum pendulum."""
    return _chain(lambda n: 4 * n * n, lambda n: 1 if n else 2, 0, order, Tail(ONE / 2, -2, 4))


def mathieu_b4(order: int) -> Function:
    return _chain(lambda n: 4 * (n + 1) ** 2, lambda n: 1, 1, order, Tail(ONE / 2, -2, 4))


def polar_rotor(order: int) -> Function:
    """The ground state of L² − √g cos θ: a polar molecule in an electric field."""
    tail = Tail(ONE / 2, -1, 4)
    return _chain(lambda n: n * (n + 1), lambda n: mpq((n + 1) ** 2, (2 * n + 1) * (2 * n + 3)), 0, order, tail)


def rabi(order: int) -> Function:
    """The ground state of a†a + σ_z + √g σ_x (a + a†)."""
    return _chain(lambda n: n - (-1) ** n, lambda n: n + 1, 0, order, Tail(ONE, -1, 1))


def _chain(diagonal: Callable, hopping: Callable, level: int, order: int, tail: Tail) -> Function:
    """A level of the tridiagonal matrix whose off-diagonal elements are √(g · hopping(n))."""
    sites = range(order + level + 2)
    v = [[hopping(i) if j == i + 1 else int(j == i - 1) for j in sites] for i in sites]
    terms = rayleigh_schroedinger([mpq(diagonal(n)) for n in sites], v, level, 2 * order)[::2]

    def at(g: mpq) -> mpfr:
        def determinant(energy: mpfr) -> mpfr:
            old, new = 1, diagonal(0) - energy
            for n in range(1, 200):
                old, new = new, (diagonal(n) - energy) * new - g * hopping(n - 1) * old
            return new

        matrix = np.diag([float(diagonal(n)) for n in range(200)])
        matrix += np.diag([float(g * hopping(n)) ** 0.5 for n in range(199)], -1)
        return root(determinant, mpfr(np.linalg.eigvalsh(matrix)[level]))

    return Function(terms, at, tail)
