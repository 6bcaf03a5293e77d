"""Ground states of p²/2 + W(g x²)/g, with W(y) = y/2 + …: by perturbation theory, and on a grid."""

from collections.abc import Callable

import gmpy2
import numpy as np
from gmpy2 import fac, mpfr, mpq

from .. import taylor
from ..function import Function
from .entry import entry

HALF = mpq(1, 2)


@entry("anharmonic wells", "1/10 1/2 1 3", digits=16, beta="-1/3", alpha=3)
def salpeter_oscillator(order: int) -> Function:
    """The relativistic oscillator in momentum space, in g = ω/m, without its rest mass."""
    well = taylor.hypergeometric([-HALF], [], mpq(-1), order + 1)
    return _ground_state(well, lambda y: y / (1 + gmpy2.sqrt(1 + y)), order)


@entry("anharmonic wells", "1/2 2 8 30", digits=16, action=16)
def toda_pair(order: int) -> Function:
    """The periodic Toda chain of two particles, with W = cosh √y − 1."""
    well = [mpq(1, fac(2 * k)) for k in range(order + 2)]
    return _ground_state(well, lambda y: 2 * gmpy2.sinh(gmpy2.sqrt(y) / 2) ** 2, order)


@entry("anharmonic wells", "1/20 1/4 1 3", digits=16, beta=0)
def saturating_well(order: int) -> Function:
    """W = y/4 + y/4(1 + y), as for a saturable medium."""
    well = [0, HALF, *(mpq(-((-1) ** k), 4) for k in range(2, order + 2))]
    return _ground_state(well, lambda y: y / 4 + y / (4 + 4 * y), order)


@entry("anharmonic wells", "1/50 1/10 1/2 3", digits=16, beta="1/2", alpha=2)
def quartic_and_sextic(order: int) -> Function:
    """W = y/2 + y² + y³, whose instantons are complex."""
    return _ground_state(taylor.padded([0, HALF, 1, 1], order + 1), lambda y: y / 2 + y**2 + y**3, order)


def _ground_state(terms: list, well: Callable, order: int) -> Function:
    return Function(_energies(terms, order), lambda g: _on_a_grid(lambda x: well(g * x * x) / g))


def _energies(well: list, order: int) -> list[mpq]:
    """With ψ = exp(−∫ f), order k of f' − f² = 2(E − V) fixes an odd polynomial f_k of degree 2k + 1, and E_k."""
    f = [[mpq(1)]]
    for k in range(1, order + 1):
        source = [mpq(0)] * (k + 1) + [-2 * well[k + 1]]
        for j in range(1, k):
            for m, a in enumerate(f[j]):
                for n, b in enumerate(f[k - j]):
                    source[m + n + 1] += a * b
        new = [mpq(0)] * (k + 2)
        for m in range(k + 1, 0, -1):
            new[m - 1] = ((2 * m + 1) * new[m] - source[m]) / 2
        f.append(new[:-1])
    return [x[0] / 2 for x in f]


def _on_a_grid(potential: Callable[[mpfr], mpfr]) -> mpfr:
    """Rayleigh's quotient in a basis of sinc functions, which squares the error of an eigenvector in doubles."""
    bits = gmpy2.get_context().precision
    step, v, decay = mpfr(9) / bits, [], 0
    while decay < bits / 4:
        v.append(potential((len(v) + HALF) * step))
        decay += step * gmpy2.sqrt(max(2 * v[-1] - 3, 0))
    kinetic = [(mpq((-1) ** n, n * n) if n else gmpy2.const_pi() ** 2 / 6) / step**2 for n in range(2 * len(v))]
    h = [
        [kinetic[abs(i - j)] + kinetic[i + j + 1] + (x if i == j else 0) for j in range(len(v))]
        for i, x in enumerate(v)
    ]
    state = [mpfr(x) for x in np.linalg.eigh(np.array(h, dtype=float))[1][:, 0]]
    return sum(a * sum(x * b for x, b in zip(row, state)) for a, row in zip(state, h)) / sum(a * a for a in state)
