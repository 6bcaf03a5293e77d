"""Levels that pass avoided crossings. Behind one, most approximants converge to the other level."""

from functools import partial

import numpy as np
from gmpy2 import mpfr, mpq

from .convergent import matrix_eigenvalue, rayleigh_schroedinger
from .function import Dice, Function
from .numeric import root

#: So many states of the Rabi model give 100 digits at the couplings that are drawn.
_RABI_STATES = 130


def avoided_crossing(dice: Dice, order: int) -> Function:
    """A level of a small matrix, whose diagonal crosses that of a neighbour at g = 1."""
    size = dice.randint(2, 5)
    level = dice.randrange(size)
    partner = dice.choice([j for j in (level - 1, level + 1) if 0 <= j < size])
    energies = list(np.cumsum([dice.size(0.5, 2) for _ in range(size)]))
    upper = [[mpq(round(300 * dice.gauss(0, 1)), 1000) for _ in range(size)] for _ in range(size)]
    v = [[upper[min(i, j)][max(i, j)] for j in range(size)] for i in range(size)]
    gap = energies[partner] - energies[level]
    v[level][level] = v[partner][partner] + gap
    v[level][partner] = v[partner][level] = gap * dice.size(0.01, 0.4)
    terms = rayleigh_schroedinger(energies, v, level, order)
    return Function(terms, partial(matrix_eigenvalue, energies, v, level), widest=0, span=(0.5, 5))


def weakly_coupled_level(dice: Dice, order: int) -> Function:
    """A level of a small matrix that is nearly diagonal, so that all its crossings are narrow."""
    size, weakness = dice.randint(3, 5), dice.size(0.02, 0.2)
    level = dice.randrange(size)
    energies = list(np.cumsum([dice.size(0.5, 2) for _ in range(size)]))
    upper = [[mpq(round(1000 * dice.gauss(0, 1)) or 1, 1000) for _ in range(size)] for _ in range(size)]
    v = [[upper[min(i, j)][max(i, j)] * (1 if i == j else weakness) for j in range(size)] for i in range(size)]
    terms = rayleigh_schroedinger(energies, v, level, order)
    return Function(terms, partial(matrix_eigenvalue, energies, v, level), widest=0, span=(0.3, 8))


def rabi_level(dice: Dice, order: int) -> Function:
    """A level of a†a + Δ σ_z / 2 + √g σ_x (a + a†), among those of one parity."""
    half_splitting, level = dice.sign() * dice.between(0.1, 0.9), dice.randint(0, 4)
    half_splitting += mpq(abs(half_splitting) == mpq(1, 2), 100)
    energies = [n + (-1) ** n * half_splitting for n in range(_RABI_STATES)]
    # A similar matrix without roots. So few states leave the terms up to this order as they are.
    states = range(level + order + 2)
    v = [[(j == i + 1) * j + (j == i - 1) for j in states] for i in states]
    terms = rayleigh_schroedinger(energies[: len(states)], v, level, 2 * order)[::2]
    rank = sorted(energies).index(energies[level])

    def determinant(g: mpq, energy: mpfr) -> mpfr:
        """That of the tridiagonal H − E, with each row divided by its number."""
        before, last = mpfr(0), mpfr(1)
        for n, diagonal in enumerate(energies):
            before, last = last / (n + 1), ((diagonal - energy) * last - g * n * before) / (n + 1)
        return last

    def at(g: mpq) -> mpfr:
        beside = np.diag(np.sqrt(float(g) * np.arange(1, _RABI_STATES)), -1)
        near = np.linalg.eigvalsh(np.diag(np.array(energies, float)) + beside)[rank]
        return root(partial(determinant, g), mpfr(near))

    return Function(terms, at, widest=0, span=(0.005, 1.5))
