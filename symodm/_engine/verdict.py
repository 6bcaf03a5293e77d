"""The estimate's verdict on the rows, with the rounding and the noise of the chosen one."""

from collections.abc import Sequence
from typing import NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpfr

from .._estimate.error import Consensus, judge, median_among
from .._estimate.value_table import RANGE, Blind, Tabulated, is_held_back
from .._numbers.arrays import Mask, Reals
from .._numbers.precision import NOTHING, ONE, working
from .block import Block
from .ensemble import Ensemble
from .repeats import Checked, checked, in_full
from .rows import Rows, RowsAt
from .sum import Sum
from .tabulate import table_of

#: The logarithm of an error is a multiple of this, so that the last bits of sums over arrays do not show in it.
_GRAIN = 2.0**-16
_LOST = "the approximants lose the function on the arc to this sheet"


class Verdict(NamedTuple):
    best: Sum
    #: For a named method, the median of the rows that it owns.
    own: Checked | None
    #: Of the chosen row.
    slot: int
    doubt: float
    #: Whether rounding holds back a row near the lead.
    is_held_back: bool
    #: Whether a row has solved a confirmed equation.
    has_a_solution: bool

    def shown(self) -> Sum:
        if self.own is None:
            return self.best
        with working(max(self.own.bits, self.best.bits)):
            return self.best.moved_to(self.own.approximant, self.own.bits, self.own.value)


def verdicts(ensemble: Ensemble, rows: Rows, g: Block, hidden: Reals) -> list[Verdict]:
    """The verdict at each g. `hidden` is the logarithm of what all rows may have lost on the way to a higher sheet."""
    cells, each = rows.cells, np.arange(len(g))
    table, consensus, errors = _judged(ensemble, rows, g, hidden)
    chosen = table.slots[each, consensus.chosen]
    scales = np.full(cells.step.shape, np.inf)
    scales[each[:, None], table.slots] = np.where(
        table.numbers.kind >= 0, consensus.scales + table.units[:, None], np.inf
    )
    is_near = scales < scales.min(axis=-1, keepdims=True) + ensemble.policy.near_the_lead
    is_held = (is_near & is_held_back(cells.step, cells.rounding)).any(axis=-1)
    is_blind = _is_limited_by_a_cut(cells.blind[each, chosen], consensus, hidden)
    is_solved = np.asarray((cells.present & rows.solved).any(axis=-1))
    owns = _own_values(ensemble, rows, g, table, consensus)
    truncations = _powers_of_ten(errors + table.units[:, None])
    found = []
    for i, row in enumerate(checked(rows, g, chosen)):
        best = Sum(
            approximant=row.approximant,
            bits=row.bits,
            value=row.value,
            truncation=truncations[i],
            noise=row.noise,
            rounding=row.rounding,
            rows=RowsAt(rows, i, scales[i], table),
            is_blind=bool(is_blind[i]),
            sampled=row.approximant,
        )
        best = best.declined(_LOST) if hidden[i] == np.inf else best
        slot = int(chosen[i])
        found.append(Verdict(best, owns[i], slot, float(rows.doubts[i, slot]), bool(is_held[i]), bool(is_solved[i])))
    return found


def _judged(ensemble: Ensemble, rows: Rows, g: Block, hidden: Reals) -> tuple[Tabulated, Consensus, Reals]:
    """The table, its consensus, and the logarithms of its errors in the units of the table."""
    largest = np.where(rows.cells.present, rows.cells.size, -np.inf).max(axis=-1)
    units = None
    while True:
        table = table_of(rows, ensemble.view, g, hidden, units)
        consensus, errors = judge(table.numbers, ensemble.policy.constants)
        # If the leader is overruled, the others may lie beyond the range of its unit.
        is_far = (consensus.base > RANGE / 2) & (table.units < largest) & (hidden < np.inf)
        if not is_far.any():
            return table, consensus, errors
        units = table.units + is_far * consensus.base


def _is_limited_by_a_cut(blind: Reals, consensus: Consensus, hidden: Reals) -> Mask:
    """Whether most of each error is a discontinuity. For the other blind spots, further orders are what helps."""
    at_a_cut = np.maximum(blind[:, Blind.CUT], hidden)
    return (consensus.unseen > 1 / 2) & (at_a_cut >= blind.max(axis=-1)) & (at_a_cut > NOTHING / 2)


def _own_values(
    ensemble: Ensemble, rows: Rows, g: Block, table: Tabulated, consensus: Consensus
) -> Sequence[Checked | None]:
    """For a named method, the median of the rows that it owns at each g."""
    if not ensemble.name:
        return [None] * len(g)
    is_own = rows.which(ensemble.owns)[table.slots] & (table.numbers.kind >= 0)
    median = median_among(table.numbers, consensus, is_own)
    return in_full(rows, g, table.slots[np.arange(len(g)), median])


def _powers_of_ten(logarithms: Reals) -> list[tuple[mpfr, ...]]:
    with working(64):
        return [
            tuple(ONE * 10.0**x if abs(x) < 300 else gmpy2.exp10(x) for x in sizes)
            for sizes in (np.round(logarithms / _GRAIN) * _GRAIN).tolist()
        ]
