"""Small matrices over any exact field, as numpy arrays of objects, and the numbers of an algebraic extension."""

from typing import Any, NamedTuple

import numpy as np
from sympy.polys import densearith, euclidtools
from sympy.polys.domains.domain import Domain

from .._numbers.arrays import Array


class Extension(NamedTuple):
    """A field with a root of an irreducible polynomial adjoined, whose coefficients descend."""

    base: Domain
    modulus: list[Any]


class Adjoined:
    """A polynomial in that root. sympy's own classes for this do not compute with integers, or with symbols."""

    __slots__ = "field", "terms"

    def __init__(self, terms: list[Any], field: Extension) -> None:
        self.terms, self.field = terms, field

    def _terms_of(self, other: "Adjoined | int") -> list[Any]:
        return other.terms if isinstance(other, Adjoined) else [self.field.base(other)] if other else []

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __neg__(self) -> "Adjoined":
        return Adjoined([-c for c in self.terms], self.field)

    def __add__(self, other: "Adjoined | int") -> "Adjoined":
        return Adjoined(densearith.dup_add(self.terms, self._terms_of(other), self.field.base), self.field)

    def __sub__(self, other: "Adjoined | int") -> "Adjoined":
        return self + -other

    def __rsub__(self, other: int) -> "Adjoined":
        return -self + other

    def __mul__(self, other: "Adjoined | int") -> "Adjoined":
        base, modulus = self.field
        product = densearith.dup_mul(self.terms, self._terms_of(other), base)
        return Adjoined(densearith.dup_rem(product, modulus, base), self.field)

    def __truediv__(self, other: "Adjoined | int") -> "Adjoined":
        base, modulus = self.field
        return self * Adjoined(euclidtools.dup_invert(self._terms_of(other), modulus, base), self.field)

    __radd__, __rmul__ = __add__, __mul__


def null_space(matrix: Array, one: Any) -> Array:
    """A basis of it, as rows."""
    reduced, pivots = _echelon_form(matrix, one)
    free = [j for j in range(matrix.shape[1]) if j not in pivots]
    found = np.full((len(free), matrix.shape[1]), one - one, object)
    for row, j in zip(found, free):
        row[j], row[pivots] = one, -reduced[: len(pivots), j]
    return found


def inverse(matrix: Array, one: Any) -> Array | None:
    """None if the matrix is singular."""
    size = len(matrix)
    reduced, pivots = _echelon_form(np.hstack([matrix, np.eye(size, dtype=object) * np.array([one], object)]), one)
    return reduced[:, size:] if pivots[-1] < size else None


def _echelon_form(matrix: Array, one: Any) -> tuple[Array, list[int]]:
    """By Gauss and Jordan, with the columns of the pivots."""
    rows, pivots = matrix.copy(), list[int]()
    for j in range(rows.shape[1]):
        i = len(pivots)
        if (first := next((k for k in range(i, len(rows)) if rows[k, j]), None)) is None:
            continue
        rows[[i, first]] = rows[[first, i]]
        rows[i] = rows[i] * np.array([one / rows[i, j]], object)
        for k in (k for k in range(len(rows)) if k != i and rows[k, j]):
            rows[k] = rows[k] - rows[i] * rows[k, j : j + 1]
        pivots.append(j)
    return rows, pivots
