"""Step 4 of a sum: the estimate's verdict on the rows, with the rounding and the noise of the chosen one."""

from typing import NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpfr

from .._estimate.constants import calibrated
from .._estimate.error import judge, median_among
from .._estimate.value_table import BLIND_SPOTS, RANGE, is_held_back
from .._numbers.arrays import Reals
from .._numbers.precision import NOTHING, ONE, working
from .block import Block
from .checking import Checked, checked, in_full
from .plan import Plan
from .rows import Rows, RowsAt
from .sum import Sum
from .tabulate import table_of

#: A row is near the lead if its scale is within so many decades of the least.
NEAR_THE_LEAD = 2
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


def verdicts(plan: Plan, rows: Rows, g: Block, hidden: Reals) -> list[Verdict]:
    cells, each = rows.cells, np.arange(len(g))
    table, units, slots = table_of(rows, plan.view, g, hidden)
    consensus, errors = judge(table, calibrated())
    # If the leader is overruled, the others may lie beyond the range of its unit.
    largest = np.where(cells.present, cells.size, -np.inf).max(axis=-1)
    while (is_far := (consensus.base > RANGE / 2) & (units < largest) & (hidden < np.inf)).any():
        table, units, slots = table_of(rows, plan.view, g, hidden, units + is_far * consensus.base)
        consensus, errors = judge(table, calibrated())
    chosen, scales = slots[each, consensus.chosen], np.full(cells.step.shape, np.inf)
    scales[each[:, None], slots] = np.where(table.kind >= 0, consensus.scales + units[:, None], np.inf)
    is_near = scales < scales.min(axis=-1, keepdims=True) + NEAR_THE_LEAD
    is_held = (is_near & is_held_back(cells.step, cells.rounding)).any(axis=-1)
    # An odd term or a doubtful branch is a blind spot too, but further orders are what helps there.
    blind = cells.blind[each, chosen]
    at_a_cut = np.maximum(blind[:, BLIND_SPOTS.index("cut")], hidden)
    is_blind = (consensus.unseen > 1 / 2) & (at_a_cut >= blind.max(axis=-1)) & (at_a_cut > NOTHING / 2)
    sums, owns = [], list[Checked | None]([None] * len(g))
    for i, (x, sizes) in enumerate(zip(checked(rows, g, chosen), _powers_of_ten(errors + units[:, None]))):
        approximant, at_g = x.approximant, RowsAt(rows, i, scales[i])
        best = Sum(approximant, x.bits, x.value, sizes, x.noise, x.rounding, at_g, bool(is_blind[i]), approximant)
        sums.append(best.declined(_LOST) if hidden[i] == np.inf else best)
    if plan.name:
        own = median_among(table, consensus, rows.which(plan.owns)[slots] & (table.kind >= 0))
        owns[:] = in_full(rows, g, slots[each, own])
    is_solved = (cells.present & rows.solved).any(axis=-1)
    doubts = rows.doubts[each, chosen].tolist()
    return list(map(Verdict._make, zip(sums, owns, chosen.tolist(), doubts, is_held.flat, is_solved.flat)))


def _powers_of_ten(logarithms: Reals) -> list[tuple[mpfr, ...]]:
    with working(64):
        return [
            tuple(ONE * 10.0**x if abs(x) < 300 else gmpy2.exp10(x) for x in sizes)
            for sizes in (np.round(logarithms / _GRAIN) * _GRAIN).tolist()
        ]
