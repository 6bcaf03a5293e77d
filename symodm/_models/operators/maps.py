"""Linear maps on states. The states of one level are the rows of an array, in doubles or in exact numbers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from ..._numbers.arrays import Array


class LinearMap(Protocol):
    def applied(self, states: Array, size: int) -> Array:
        """The first `size` components of what the map makes of each state."""

    def transposed(self) -> "LinearMap": ...


@dataclass(frozen=True)
class Entries:
    """A sparse matrix of any numbers, sorted by its rows."""

    rows: Array
    columns: Array
    values: Array

    @classmethod
    def of(cls, entries: Mapping[tuple[int, int], Any], kind: type) -> "Entries":
        places = sorted(entries)
        rows, columns = np.array(places, int).reshape(-1, 2).T
        return cls(rows, columns, np.fromiter(map(entries.get, places), kind, len(places)))

    @cached_property
    def _starts(self) -> Array:
        """Where each row that has entries starts."""
        return np.flatnonzero(np.diff(self.rows, prepend=-1))

    def applied(self, states: Array, size: int) -> Array:
        found, stop = np.zeros((len(states), size), states.dtype), self.rows.searchsorted(size)
        if stop:
            starts = self._starts[: self._starts.searchsorted(stop)]
            products = states[:, self.columns[:stop]] * self.values[:stop]
            found[:, self.rows[starts]] = np.add.reduceat(products, starts, axis=1)
        return found

    def transposed(self) -> "Entries":
        places = np.argsort(self.columns, kind="stable")
        return Entries(self.columns[places], self.rows[places], self.values[places])

    def with_values(self, values: Array) -> "Entries":
        return replace(self, values=values)


@dataclass(frozen=True)
class Whole:
    """A map that gives all components at once: by one function, and its transpose by the other. They take columns."""

    forward: Callable[[Array], Array]
    backward: Callable[[Array], Array]

    @classmethod
    def of(cls, matrix: Any) -> "Whole":
        """From a matrix of numpy or scipy."""
        return cls(lambda x: matrix @ x, lambda x: matrix.T @ x)

    def applied(self, states: Array, size: int) -> Array:
        return self.forward(states.T).T

    def transposed(self) -> "Whole":
        return Whole(self.backward, self.forward)
