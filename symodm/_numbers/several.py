"""An argument that may be one thing or several, such as the couplings."""

from collections.abc import Iterable, Mapping, Set
from typing import Any

import mpmath
import sympy

from .._runtime.errors import SymodmError

_MATRICES = (sympy.MatrixBase, mpmath.matrix)


def is_many(x: object) -> bool:
    listed = isinstance(x, (Iterable, *_MATRICES)) and not isinstance(x, (str, bytes, Mapping, Set))
    return listed and getattr(x, "ndim", 1) > 0


def several(x: Any) -> list[Any]:
    """A list in either case. It reads a generator once and for all."""
    return list(x) if is_many(x) else [x]


def shaped(x: Any) -> tuple[list[Any], tuple[int, ...]]:
    """The items of an array or of nested lists, row by row, and its shape. One thing has no axes."""
    if not is_many(x):
        return [x], ()
    rows = [shaped(row) for row in _rows(x)]
    if not rows:
        return [], (0, *getattr(x, "shape", ())[1:])
    if len({shape for _, shape in rows}) > 1:
        raise SymodmError("the rows of the couplings differ in length: give rows of one length, or one flat list")
    return [item for items, _ in rows for item in items], (len(rows), *rows[0][1])


def flattened(x: Any) -> list[Any]:
    """As `several`, but a table is read row by row."""
    return shaped(x)[0]


def _rows(x: Any) -> Iterable[Any]:
    """The rows of x. A matrix of sympy or mpmath with one row or column is a plain list."""
    if isinstance(x, _MATRICES):
        return x.tolist() if min(x.rows, x.cols) > 1 else list(x)
    # A DataFrame would iterate over the names of its columns, and a row of a numpy matrix is a matrix again.
    return x.to_numpy() if hasattr(x, "iloc") else getattr(x, "A", x)
