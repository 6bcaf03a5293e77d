"""Polynomials Q_j of the least degree with Σ Q_j f_j = O(z**(K+1)), by Beckermann and Labahn's order basis.

One solution is kept for each series f_j. At each order, the one of lowest degree among those that fail clears that
order from the others, and is then multiplied by z. No step can be singular, and one pass gives every order.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from operator import add, mul
from typing import TypeAlias, TypeVar

from gmpy2 import cmp_abs, mpfr

from .._numbers.precision import Number
from .polynomials import minus

T = TypeVar("T")
#: Each Q_j.
Solution: TypeAlias = list[list[T]]
#: A solution at work is one list: the residual Σ Q_j f_j from the current order on, the constant terms of all Q_j,
#: then their linear ones, and so on. A step takes such a row, the pivot and the length of their residuals, and gives
#: their combination whose residual starts with zero, without that zero.
Clearing: TypeAlias = Callable[[list[T], list[T], int], list[T]]


def relations(
    series: Sequence[Sequence[T]], one: T, step: Clearing[T], shifts: Sequence[int] = (), *, values: bool = False
) -> Iterator[list[Solution[T]]]:
    """For K = 0, 1, 2, …, the Q_j of each solution that has the least degree, over any ring.

    The degree of Q_j counts as `shifts[j]` higher than it is. If the lists hold the `values` of the f_j at
    z = 0, 1, 2, …, the sum vanishes at z = 0 … K.
    """
    for least, _ in packed_relations(series, one, step, shifts, values):
        yield [unpacked(row, len(series)) for row in least]


def unpacked(row: Sequence[T], count: int) -> Solution[T]:
    return [list(row[j::count]) for j in range(count)]


def packed_relations(
    series: Sequence[Sequence[T]],
    one: T,
    step: Clearing[T],
    shifts: Sequence[int],
    values: bool = False,
    skipped: int = 0,
) -> Iterator[tuple[list[tuple[T, ...]], int]]:
    """The same for a caller who keeps all orders and reads few, with that degree. The first Q_j may be `skipped`."""
    count, degrees, zero = len(series) - skipped, list(shifts or [0] * len(series)), one - one  # type: ignore[operator]
    basis = [[*f, *[zero] * i, one] if i >= 0 else list(f) for i, f in enumerate(series, -skipped)]
    for k, size in enumerate(range(len(series[0]), 0, -1)):
        failing = [i for i, row in enumerate(basis) if row[0] != zero]
        pivot = basis[chosen := min(failing, key=degrees.__getitem__, default=0)]
        for i, row in enumerate(basis):
            if i not in failing:
                basis[i] = row[1:]
            elif i != chosen:
                basis[i] = step(row, pivot, size)
            else:
                residual, raised = row[: size - 1], [zero] * count + row[size:]
                if values:  # times z − k
                    residual, raised = list(map(mul, range(1, size), row[1:])), minus(raised, k, row[size:])
                basis[i], degrees[i] = residual + raised, degrees[i] + 1
        least = min(degrees)
        yield [tuple(row[size - 1 :]) for row, degree in zip(basis, degrees) if degree == least], least


def cleared(row: list[Number], pivot: list[Number], size: int) -> list[Number]:
    """The step in a field."""
    ratio = row[0] / pivot[0]
    new = [x - ratio * y for x, y in zip(row[1:], pivot[1:])]
    return new + (row[len(pivot) :] if len(row) >= len(pivot) else [-ratio * y for y in pivot[len(row) :]])


def cleared_above(noise: mpfr, row: list[Number], pivot: list[Number], size: int) -> list[Number]:
    """The step for rounded numbers. If the next order cancels to the `noise`, so may the rest, and that is zero."""
    new = cleared(row, pivot, size)
    if size > 1 and cmp_abs(new[0], noise * row[1]) <= 0:
        new[: size - 1] = [x if abs(x) > noise * abs(old) else mpfr(0) for x, old in zip(new, row[1:size])]
    return new


def powers_of(terms: Sequence[T], degree: int, one: T) -> list[list[T]]:
    """The series 1, f, f², …, for an algebraic equation."""
    found = [[one, *[one - one] * (len(terms) - 1)], list(terms)]  # type: ignore[operator]
    while len(found) <= degree:
        found.append([reduce(add, map(mul, found[-1], terms[k::-1])) for k in range(len(terms))])
    return found
