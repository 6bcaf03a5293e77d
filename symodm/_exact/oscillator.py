"""Exact levels of p²/2 + x²/2 − λxᴺ, on integers.

The moments X_j = ⟨xʲ⟩ of a level with energy e/2 obey the hypervirial and Hellmann–Feynman relations

    (j+1) X_(j+1) = j e X_(j−1) + j(j−1)(j−2)/4 · X_(j−3) + λ(2j+N) X_(j+N−1),    de/dλ = −2 X_N.

Order λʰ of X_j becomes an integer when multiplied by 2**(j + (N−1)h), and that of e by 2**((N−1)h).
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
        scale = mpq(2) ** (1 - power)
        unit = -((scale / gmpy2.fac(power)) ** 2) if power % 2 else -scale
        known[: order + 1] = [e * unit**k / 2 for k, e in enumerate(_scaled_energy(power, order, level))]
    return known[: order + 1]


@lru_cache(maxsize=64)
def _longest(power: int, level: int) -> list[mpq]:
    """The coefficients computed so far. Threads may share the list: it only gains equal values, in one step."""
    return []


def _scaled_energy(power: int, order: int, level: int) -> list[mpz]:
    """The orders of e that are not zero: all for even N, and the even ones for odd N."""
    steps = order * (1 + power % 2)
    energy = SharedFactor(block=max(2, math.isqrt(order)))
    energy.terms.append(mpz(2 * level + 1))
    moments = [mpz(0)] * (steps * (power - 2) + power + 1)
    products = [OnlineProduct(energy) for _ in moments]
    for h in progress(range(steps), "coefficients"):
        top = power + (steps - h - 1) * (power - 2)  # higher moments no longer reach the last order
        del products[top:]
        parity = h * power % 2  # X_j is zero at this order unless j has this parity
        below, lower = mpz(h == 0), mpz(0)
        for j in range(1 - parity, top, 2):
            total = (4 * j + 2 * power) * moments[j + power - 1]
            if j:
                total += 4 * j * (products[j - 1].push(below) + (j - 1) * (j - 2) * lower)
            lower, below = below, gmpy2.divexact(total, j + 1)
            moments[j + 1] = below
        if parity == power % 2:
            energy.terms.append(-gmpy2.divexact(moments[power], h + 1))
    return energy.terms
