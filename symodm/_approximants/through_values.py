"""Approximants that are made to pass through the known values, by a multiple of one further shape for each value."""

from collections.abc import Callable

from .._numbers.arrays import Array, is_real, real_where
from .._numbers.points import Points
from .._numbers.precision import Number

#: The approximants of one family, or its j-th shape, at some points. Both have the orders on their last axis.
Values = Callable[[Points], Array]
Shapes = Callable[[Points, int], Array]


def amounts(known: list[tuple[Points, Number]], approximants: Values, shapes: Shapes) -> list[list[Number]]:
    """For each shape and each order, the factor that makes the approximant take the `known` values."""
    misses = [value - approximants(h).ravel() for h, value in known]
    columns = [[shapes(h, j).ravel() for j in range(len(known))] for h, _ in known]
    orders = range(len(misses[0]) if known else 0)
    solved = [_solved([[shape[i] for shape in row] for row in columns], [miss[i] for miss in misses]) for i in orders]
    return list(map(list, zip(*solved)))


def corrected(values: Array, corrections: list[Array]) -> Array:
    """Their sum. Known values come in conjugate pairs, so a real approximant stays real."""
    return real_where(is_real(values).all(axis=-1, keepdims=True), sum(corrections, values))


def _solved(matrix: list[list[Number]], right: list[Number]) -> list[Number]:
    """A small linear system, by Gauss and Jordan."""
    rows = [[*row, b] for row, b in zip(matrix, right)]
    for i in range(len(rows)):
        rows[i:] = sorted(rows[i:], key=lambda row: -abs(row[i]))
        pivot = [x / rows[i][i] for x in rows[i]]
        rows = [pivot if j == i else [x - row[i] * p for x, p in zip(row, pivot)] for j, row in enumerate(rows)]
    return [row[-1] for row in rows]
