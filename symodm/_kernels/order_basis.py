"""Polynomials Q_j of the least degree with Σ Q_j f_j = O(z**(K+1)), by Beckermann and Labahn's order basis.

One solution is kept for each series f_j. At each order, the one of lowest degree among those that fail clears that
order from the others, and is then multiplied by z. No step can be singular, and one pass gives every order.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import zip_longest
from operator import add, mul
from typing import TypeAlias, TypeVar

from gmpy2 import mpfr

from .._numbers.precision import Number
from .polynomials import minus

T = TypeVar("T")
#: The residual Σ Q_j f_j from the current order on, and then each Q_j.
Solution: TypeAlias = list[list[T]]
#: From a solution and the pivot, their combination whose residual starts with zero.
Clearing: TypeAlias = Callable[[Solution[T], Solution[T]], Solution[T]]


def relations(
    series: Sequence[Sequence[T]], one: T, step: Clearing[T], shifts: Sequence[int] = (), *, values: bool = False
) -> Iterator[list[list[list[T]]]]:
    """For K = 0, 1, 2, …, the Q_j of each solution that has the least degree, over any ring.

    The degree of Q_j counts as `shifts[j]` higher than it is. If the lists hold the `values` of the f_j at
    z = 0, 1, 2, …, the sum vanishes at z = 0 … K.
    """
    basis = [[list(f), *([one] if i == j else [] for j in range(len(series)))] for i, f in enumerate(series)]
    degrees, zero = list(shifts or [0] * len(series)), one - one  # type: ignore[operator]
    for k in range(len(series[0])):
        if failing := [i for i, row in enumerate(basis) if row[0][0] != zero]:
            pivot = min(failing, key=degrees.__getitem__)
            for i in set(failing) - {pivot}:
                basis[i] = step(basis[i], basis[pivot])
            residual, *polynomials = basis[pivot]
            raised = [[zero, *residual[:-1]], *(q and [zero, *q] for q in polynomials)]
            basis[pivot] = _times_z_less(k, residual, polynomials) if values else raised
            degrees[pivot] += 1
        basis = [[row[0][1:], *row[1:]] for row in basis]
        yield [row[1:] for row, degree in zip(basis, degrees) if degree == min(degrees)]


def _times_z_less(k: int, values: list[Number], polynomials: Solution[Number]) -> Solution[Number]:
    return [[j * x for j, x in enumerate(values)], *(minus([mpfr(0), *q], k, q) for q in polynomials)]


def cleared(row: Solution[Number], pivot: Solution[Number]) -> Solution[Number]:
    """The step in a field."""
    ratio = row[0][0] / pivot[0][0]
    return [[x - ratio * y for x, y in zip_longest(a, b, fillvalue=ratio - ratio)] for a, b in zip(row, pivot)]


def cleared_above(noise: mpfr, row: Solution[Number], pivot: Solution[Number]) -> Solution[Number]:
    """The step for rounded numbers. If the next order cancels to the `noise`, so may the rest, and that is zero."""
    new = cleared(row, pivot)
    if len(new[0]) > 1 and abs(new[0][1]) <= noise * abs(row[0][1]):
        new[0] = [x if abs(x) > noise * abs(old) else mpfr(0) for x, old in zip(new[0], row[0])]
    return new


def powers_of(terms: Sequence[T], degree: int, one: T) -> list[list[T]]:
    """The series 1, f, f², …, for an algebraic equation."""
    found = [[one, *[one - one] * (len(terms) - 1)], list(terms)]  # type: ignore[operator]
    while len(found) <= degree:
        found.append([reduce(add, map(mul, found[-1], terms[k::-1])) for k in range(len(terms))])
    return found
