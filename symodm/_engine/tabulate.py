"""From the rows to the table that the estimate reads."""

from collections.abc import Hashable, Iterable

import gmpy2
import numpy as np
from gmpy2 import mpfr

from .._estimate.regularity import regularity
from .._estimate.short_series import log_remainders
from .._estimate.traits import traits_of
from .._estimate.value_table import LINEAGES, RANGE, Motion, Tabulated, ValueTable
from .._numbers.arrays import Array, Reals, as_number
from .._numbers.precision import NOTHING, Number, log_size, working
from .._readings.view import View
from .block import Block
from .rows import Rows

#: With a unit within so many decades of 1, doubles hold all the differences that are in the range of the table.
_PLAIN_UNIT = 150


def table_of(rows: Rows, view: View, g: Block, hidden: Reals, units: Reals | None = None) -> Tabulated:
    """The rows as a table. Its values are counted from the leader's, by default in the leader's step."""
    cells, families = rows.cells, [approximant.family for approximant in rows.approximants]
    leaders = np.arange(len(g)), rows.leaders
    if units is None:  # a leader without a digit may have sunk so far that the rows with digits would be out of range
        has_digits = cells.size - rows.doubts > 1
        least = np.where(has_digits.any(axis=-1), np.where(has_digits, rows.doubts, np.inf).min(axis=-1), NOTHING)
        units = np.maximum(cells.step[leaders], least - RANGE / 4)
    slots = np.argsort(~cells.present, axis=-1, kind="stable")[:, : cells.present.sum(axis=-1).max()]
    there = (leaders[0][:, None], slots) if not cells.present.all() else ...
    present = cells.present[there]

    def in_units(sizes: Reals, empty: float = 0) -> Reals:
        further = (..., *[None] * (sizes.ndim - 2))
        return np.where(present[further], np.clip(sizes[there] - units[:, None][further], -RANGE, RANGE), empty)

    def labels(of_slots: Iterable[int]) -> Array:
        return np.where(present, np.array(list(of_slots))[slots], -1)

    with working(int(cells.bits.max())):
        values = _in_units(np.where(present, cells.value[there] - cells.value[leaders][:, None], 0), units)
    with working(64):
        h = view.points(g.points())
        traits, regular = traits_of(view, h), regularity(view, h)
        remainder = log_remainders(view, g.points()) + rows.quantity.log_gain(view, g.points())
    order, distances, *sizes = cells.motion
    distances = np.where(distances[there] < np.inf, in_units(distances), np.inf)
    table = ValueTable(
        values=values if values.imag.any() else values.real,
        motion=Motion(order[there], distances, *map(in_units, sizes)),
        blind=in_units(cells.blind, -RANGE),
        noise=in_units(cells.noise, -RANGE),
        kind=labels(_places(family.kind for family in families)),
        lineage=labels(LINEAGES.index(family.lineage) for family in families),
        group=labels(_places(family.group for family in families)),
        marks=np.array([(f.smooth, f.view.growth == 0, f.view.is_second_guess) for f in families], float)[slots],
        hidden=np.clip(hidden - units, -RANGE, RANGE),
        traits=traits,
        regular=regular,
        remainder=np.clip(remainder - units, -RANGE, RANGE),
        kinds=tuple(dict.fromkeys(family.kind for family in families)),
        is_short=view.is_short,
    )
    return Tabulated(table, units, slots)


def _in_units(differences: Array, units: Reals) -> Array:
    with np.errstate(all="ignore"):
        values = differences.astype(complex) * 10.0 ** -np.clip(units, -_PLAIN_UNIT, _PLAIN_UNIT)[:, None]
    for i, j in np.argwhere(~(abs(values) < 10**RANGE) | (abs(units) > _PLAIN_UNIT)[:, None]):
        values[i, j] = in_unit(as_number(differences[i, j]), float(units[i]))
    return values


def in_unit(x: Number, unit: float) -> complex:
    """x / 10**unit, kept within the range of the table."""
    return complex(x / gmpy2.exp10(mpfr(max(unit, log_size(x) - RANGE)))) if x != 0 else 0j


def _places(labels: Iterable[Hashable]) -> list[int]:
    seen: dict[Hashable, int] = {}
    return [seen.setdefault(label, len(seen)) for label in labels]
