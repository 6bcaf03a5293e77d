"""An argument that may be one thing or several, such as the couplings."""

from collections.abc import Iterable, Mapping, Set
from typing import Any

import mpmath
import sympy

_MATRICES = (sympy.MatrixBase, mpmath.matrix)


def is_many(x: object) -> bool:
    listed = isinstance(x, (Iterable, *_MATRICES)) and not isinstance(x, (str, bytes, Mapping, Set))
    return listed and getattr(x, "ndim", 1) > 0


def several(x: Any) -> list[Any]:
    """A list in either case. It reads a generator once and for all."""
    return list(x) if is_many(x) else [x]


def rows_of(table: Any) -> Iterable[Any]:
    """A DataFrame would iterate over the names of its columns, and a row of a numpy matrix is a matrix again."""
    return table.to_numpy() if hasattr(table, "iloc") else getattr(table, "A", table)


def flattened(x: Any) -> list[Any]:
    """As `several`, but a table is read row by row."""
    return [item for row in rows_of(x) for item in flattened(row)] if getattr(x, "ndim", 1) > 1 else several(x)
