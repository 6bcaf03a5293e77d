"""Approximants at a block of couplings: their values, how they move with the order, and what they cannot see."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._approximants.family import Approximant, Family
from .._estimate.value_table import Blind, Motion, Tabulated, ValueTable, is_held_back
from .._numbers.arrays import Array, Mask, Reals, as_number
from .._numbers.points import grouped
from .._numbers.precision import Number, working
from .quantity import LinearQuantity


class Cells(NamedTuple):
    """Arrays by coupling and approximant. Sizes are logarithms to base 10."""

    #: The working precision, which is 0 where the approximant was not asked for, and the accuracy of an integral.
    bits: Array
    accuracy: Array
    in_doubles: Mask
    #: Whether the approximant has a value. That is a Python number if it was computed in doubles.
    present: Mask
    value: Array
    #: The fields of a `Motion`.
    order: Reals
    distances: Reals
    size: Reals
    moved: Reals
    correction: Reals
    rounding: Reals
    #: Each `Blind` spot, on a last axis.
    blind: Reals
    step: Reals
    #: Whether the last orders differ by no more than rounding.
    exact: Mask
    noise: Reals
    #: Whether it is there at a low order only.
    is_witness: Mask

    @property
    def motion(self) -> Motion:
        return Motion(self.order, self.distances, self.size, self.moved, self.correction, self.rounding)


class Recipe(NamedTuple):
    """How one value was computed."""

    approximant: Approximant
    bits: int
    in_doubles: bool


class Row(NamedTuple):
    """One approximant at one g. All but the value are logarithms."""

    #: Its place among the approximants.
    slot: int
    approximant: Approximant
    bits: int
    value: Number
    size: float
    step: float
    exact: bool
    is_held_back: bool
    doubt: float
    #: Its likely distance from the truth.
    scale: float
    noise: float

    @property
    def family(self) -> Family:
        return self.approximant.family

    @property
    def digits(self) -> float:
        return self.size - self.doubt


@dataclass(frozen=True, eq=False)
class Rows:
    """The approximants have their accuracy left open, since that may differ from one coupling to the next."""

    approximants: Sequence[Approximant]
    cells: Cells
    quantity: LinearQuantity

    @cached_property
    def doubts(self) -> Reals:
        """A rough error. It needs no fitted constant, so which rows a table holds does not depend on the fit."""
        cells = self.cells
        doubts = np.maximum(np.maximum(cells.step, cells.noise), cells.blind.max(axis=-1))
        return np.where(cells.present, doubts, math.inf)

    @cached_property
    def leaders(self) -> Array:
        """The slot of the least doubt, for each coupling."""
        return np.asarray(np.where(self.cells.present, np.minimum(self.doubts, 1e300), math.inf).argmin(axis=-1))

    @cached_property
    def slots(self) -> dict[Family, list[int]]:
        """Those of each family."""
        return grouped(approximant.family for approximant in self.approximants)

    @property
    def solved(self) -> Mask:
        """The cells that hold the solution of a confirmed equation."""
        return self.cells.exact & self.which(lambda family: family.is_confirmed)

    def most_digits(self, some: Mask | bool = True) -> Reals:
        digits = np.where(self.cells.present & some, self.cells.size - self.doubts, -math.inf)
        return np.asarray(digits.max(axis=-1, initial=-math.inf))

    def which(self, condition: Callable[[Family], object]) -> Mask:
        """The slots whose family meets the condition."""
        return np.array([bool(condition(approximant.family)) for approximant in self.approximants], bool)

    def where(self, couplings: Mask) -> "Rows":
        return self if couplings.all() else replace(self, cells=Cells._make(x[couplings] for x in self.cells))

    def changed(self, **arrays: Array) -> "Rows":
        return replace(self, cells=self.cells._replace(**arrays))

    def overlaid(self, new: "Rows") -> "Rows":
        """What was asked for again takes its old slot, and any other approximant a new one."""
        if not (new.approximants and self.approximants):
            return self if self.approximants else new
        slots = {approximant: j for j, approximant in enumerate(self.approximants)}
        places = np.array([slots.setdefault(approximant, len(slots)) for approximant in new.approximants])
        cells, (i, j) = empty_cells(len(self.cells.bits), len(slots)), np.nonzero(new.cells.bits)
        for whole, old, fresh in zip(cells, self.cells, new.cells):
            whole[:, : old.shape[1]] = old
            whole[i, places[j]] = fresh[i, j]
        return Rows(list(slots), cells, self.quantity)

    def recipes(self, couplings: Array, slots: Array) -> list[Recipe]:
        """Those of these cells."""
        made = (x[couplings, slots].tolist() for x in self.cells[:3])
        known: dict[tuple[int, ...], Recipe] = {}
        for key in (keys := list(zip(slots.tolist(), *made))):
            if key not in known:
                (family, parameter), (_, bits, accuracy, in_doubles) = self.approximants[key[0]], key
                known[key] = Recipe(Approximant(family.to_accuracy(accuracy), parameter), bits, in_doubles)
        return [known[key] for key in keys]


def empty_cells(couplings: int, slots: int) -> Cells:
    kinds: dict[str, type] = dict.fromkeys(("in_doubles", "present", "exact", "is_witness"), bool)
    kinds |= {"bits": int, "accuracy": int, "value": object}
    axes = {"distances": (6,), "blind": (len(Blind),)}
    return Cells(*(np.zeros((couplings, slots, *axes.get(name, ())), kinds.get(name, float)) for name in Cells._fields))


class RowsAt:
    """The rows at one coupling. Few sums need to look at them one by one, so that is prepared on demand."""

    def __init__(self, rows: Rows, coupling: int, scales: Reals, table: Tabulated) -> None:
        self._rows, self._i, self._scales, self._table = rows, coupling, scales, table

    def as_judged(self) -> tuple[ValueTable, float]:
        """The table that the estimate read, and the logarithm of its unit. The calibration fits on these."""
        return self._table.numbers.at(self._i), float(self._table.units[self._i])

    @property
    def quantity(self) -> LinearQuantity:
        return self._rows.quantity

    def __iter__(self) -> Iterator[Row]:
        return iter(self._each)

    def within(self, value: Number, distance: float, by_real_parts: bool) -> list[tuple[float, Recipe]]:
        """The rows that lie within a distance of a value, each with its own distance."""
        cells = self._rows.cells
        slots = np.flatnonzero(cells.present[self._i])
        apart = (cells.value[self._i, slots] - value).astype(complex)
        apart = abs(apart.real if by_real_parts else apart)
        near = slots[apart <= distance]
        return list(zip(apart[apart <= distance].tolist(), self._rows.recipes(np.full(len(near), self._i), near)))

    def families(self, only_exact: bool = False) -> Iterator[Family]:
        cells = self._rows.cells
        some = cells.present[self._i] & cells.exact[self._i] if only_exact else cells.present[self._i]
        return (self._rows.approximants[j].family for j in some.nonzero()[0].tolist())

    @cached_property
    def _each(self) -> list[Row]:
        rows, cells, i = self._rows, self._rows.cells, self._i
        slots = np.flatnonzero(cells.present[i])
        held = is_held_back(cells.step[i], cells.rounding[i])
        columns = cells.value[i], cells.size[i], cells.step[i], cells.exact[i], held, rows.doubts[i], self._scales
        found = zip(
            slots.tolist(),
            rows.recipes(np.full(len(slots), i), slots),
            *(x[slots].tolist() for x in (*columns, cells.noise[i])),
        )
        with working(64):
            return [Row._make((j, *recipe[:2], as_number(value), *rest)) for j, recipe, value, *rest in found]
