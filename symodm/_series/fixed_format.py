"""Coefficients that were all printed with the same number of decimals, as by F12.6 or %.6f.

By itself 0.000025 is too short to count as rounded. Below 0.166667 and 0.041667 it is cut at the same place as those.
"""

import math
from collections.abc import Sequence, Set

from gmpy2 import mpq

from .._numbers.conversion import Scalar

#: A decimal counts as rounded from so many units of its last place.
_LONG = 10**4


def with_common_last_place(
    terms: Sequence[Scalar], sigma: Sequence[Scalar], decimals: Set[Scalar]
) -> tuple[Scalar, ...]:
    """The uncertainties, with that of the long decimals for the short ones, if all end at one place.

    `decimals` holds the sizes of the numbers that were written with a decimal mark.
    """
    if (unit := _last_place(terms, sigma)) is None:
        return tuple(sigma)
    short = [
        k for k, (c, u) in enumerate(zip(terms, sigma)) if not u and abs(c) in decimals and 0 < abs(c) < _LONG * unit
    ]
    units = [terms[k] / unit for k in short]
    if any(n.denominator > 1 for n in units) or not any(n.numerator % 10 for n in units):
        return tuple(sigma)
    cut = {*short, *zeros_at_the_end(terms) * (not any(terms[short[-1] + 1 :]))}
    return tuple(unit / 2 if k in cut else u for k, u in enumerate(sigma))


def zeros_at_the_end(terms: Sequence[Scalar]) -> list[int]:
    """Their orders, but for those that vanish by symmetry."""
    present = [k for k, c in enumerate(terms) if c != 0]
    stride = math.gcd(*(k - present[0] for k in present)) or 1
    return list(range(present[-1] + stride, len(terms), stride))


def _last_place(terms: Sequence[Scalar], sigma: Sequence[Scalar]) -> mpq | None:
    """The power of ten at which every uncertain term is rounded, if there is one."""
    if len(sizes := set(filter(None, sigma))) != 1 or not all(isinstance(x, mpq) for x in (*terms, *sizes)):
        return None
    unit = 2 * sizes.pop()
    is_a_place = unit.numerator == 1 and unit.denominator.digits().rstrip("0") == "1"
    units = (c / unit for c, u in zip(terms, sigma) if u)
    return unit if is_a_place and all(n.denominator == 1 and abs(n) >= _LONG for n in units) else None
