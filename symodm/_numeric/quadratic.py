"""Quadratic Hermite–Padé approximants P + Qφ + Rφ² = O(z**(K+1)), by Beckermann and Labahn's order basis."""

from collections.abc import Collection, Sequence
from itertools import zip_longest

import gmpy2
from gmpy2 import mpfr

from .._exact import arithmetic
from .._numbers.precision import Number, current_bits

Polynomial = list[Number]


def discriminants(terms: Sequence[Number], orders: Collection[int]) -> dict[int, Polynomial]:
    """Q² − 4PR, which vanishes where two branches of φ meet, for each of the orders K.

    Three solutions are kept. At each order the one of lowest degree clears that order from the other
    two, and is then multiplied by z.
    """
    noise = gmpy2.exp2(-3 * current_bits() // 4)
    residuals = [[mpfr(1)] + [mpfr(0)] * (len(terms) - 1), list(terms), arithmetic.product(terms, terms)]
    basis: list[list[Polynomial]] = [[[mpfr(1)] if i == j else [] for j in range(3)] for i in range(3)]
    degrees, found = [0, 0, 0], {}
    for order in range(max(orders) + 1):
        pivot = min((i for i in range(3) if residuals[i][0]), key=lambda i: degrees[i], default=None)
        for i in range(3):
            if pivot is not None and i != pivot:
                ratio = residuals[i][0] / residuals[pivot][0]
                reduced = _minus(residuals[i], ratio, residuals[pivot])
                if len(reduced) > 1 and abs(reduced[1]) <= noise * abs(residuals[i][1]):
                    reduced = [x if abs(x) > noise * abs(old) else mpfr(0) for x, old in zip(reduced, residuals[i])]
                residuals[i], basis[i] = (
                    reduced,
                    [_minus(a, ratio, b) for a, b in zip(basis[i], basis[pivot])],
                )
        residuals = [residual[:-1] if i == pivot else residual[1:] for i, residual in enumerate(residuals)]
        if pivot is not None:
            basis[pivot] = [[mpfr(0), *p] for p in basis[pivot]]
            degrees[pivot] += 1
        if order in orders:
            p, q, r = basis[min(range(3), key=lambda i: degrees[i])]
            found[order] = _minus(_times(q, q), 4, _times(p, r))
    return found


def _minus(a: Polynomial, factor: Number, b: Polynomial) -> Polynomial:
    return [x - factor * y for x, y in zip_longest(a, b, fillvalue=0)]


def _times(a: Polynomial, b: Polynomial) -> Polynomial:
    zero = [mpfr(0)]
    return arithmetic.product(a + zero * len(b), b + zero * len(a))
