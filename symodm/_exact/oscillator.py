"""Exact levels of p²/2 + x²/2 − λxᴺ, on integers.

The moments X_j = ⟨xʲ⟩ of a level with energy e/2 obey the hypervirial and Hellmann–Feynman relations

    (j+1) X_(j+1) = j e X_(j−1) + j(j−1)(j−2)/4 · X_(j−3) + λ(2j+N) X_(j+N−1),    de/dλ = −2 X_N.

Order λʰ of X_j becomes an integer when multiplied by √2**(j + Nh), and that of e by √2**(Nh).
So every division is exact, and no gcd is taken. The products e · X_j take nearly all the time.
"""

import math
from functools import lru_cache

import gmpy2
from gmpy2 import mpq, mpz

from .._numbers.progress import progress
from .convolution import OnlineProduct, SharedFactor


def growth(power: int) -> int:
    """m, the power of k! in the coefficients of x**power."""
    return power - 2 if power % 2 else power // 2 - 1


def level_coefficients(power: int, order: int, level: int) -> list[mpq]:
    """E_0 … E_order, in the conventions of `models.oscillator`."""
    known = _longest(power, level)
    if len(known) <= order:
        unit = mpq(-1, 2**power * gmpy2.fac(power) ** 2 if power % 2 else 2 ** (power // 2))
        known[: order + 1] = [e * unit**k / 2 for k, e in enumerate(_scaled_energy(power, order, level))]
    return known[: order + 1]


@lru_cache(maxsize=64)
def _longest(power: int, level: int) -> list[mpq]:
    """The coefficients computed so far. Threads may share the list: it only gains equal values, in one step."""
    return []


def _scaled_energy(power: int, order: int, level: int) -> list[mpz]:
    """The orders of e that are not zero: all for even N, and the even ones for odd N."""
    steps, block = order * (1 + power % 2), max(2, math.isqrt(order))
    energy = SharedFactor(block)
    energy.terms.append(mpz(2 * level + 1))
    moments = [mpz(0)] * (steps * (power - 2) + power + 1)  # the latest order of each
    products = [OnlineProduct(energy) for _ in moments]
    rows = {0: (mpz(1), mpz(0))}  # the two highest moments so far, at each order in progress
    for h, columns, last in progress(_schedule(power, steps, 2 * growth(power) * (block + 1)), "coefficients"):
        below, lower = rows.pop(h, (mpz(0), mpz(0)))
        for j in columns:
            total = (4 * j + 2 * power) * moments[j + power - 1]
            if j:
                total += 2 * j * (products[j - 1].push(below) + (j - 1) * (j - 2) // 2 * lower)
            lower, below = below, gmpy2.divexact(total, j + 1)
            moments[j + 1] = below
            if j + 1 == power:
                energy.terms.append(-gmpy2.divexact(2 * below, h + 1))
        if last:
            del products[columns[-1] :]
        else:
            rows[h] = below, lower
    return energy.terms


def _schedule(power: int, steps: int, lagging: int) -> list[tuple[int, range, bool]]:
    """Each order h with some of its j, and whether those are its last, in a sequence that respects the recurrence.

    A high moment reaches the energy only many orders later, and beyond `top` it never does. So the moments
    may trail the energy, the further the higher they are, up to j = `lagging`.
    """
    pieces = []
    for h in range(steps):
        top = power + (steps - h - 1) * (power - 2)
        for j in range(1 - h * power % 2, top, 2):
            last = j >= lagging or j + 2 >= top
            pieces.append((h * (power - 2) + min(j, lagging), h, range(j, top if last else j + 1, 2), last))
            if last:
                break
    return [piece[1:] for piece in sorted(pieces, key=lambda piece: piece[:2])]
