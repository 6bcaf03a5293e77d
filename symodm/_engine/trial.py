"""The trial at a low order, which spares a long series the families that have no chance.

Those that fall far behind stay in the table at the low order, as witnesses.
"""

import math
from typing import NamedTuple

import numpy as np

from .._approximants.family import Family
from .._estimate.value_table import is_held_back
from .._numbers.arrays import Mask, Reals
from .._numbers.points import grouped
from .._numbers.precision import starting_bits, working
from .block import Block
from .ensemble import Ensemble
from .evaluation import Wanted, everywhere
from .policy import Policy
from .precisions import in_enough_bits
from .rows import Rows, empty_cells

#: The digits of a row that has a value, but an infinite doubt.
_HOPELESS = -1e300


class Trial(NamedTuple):
    """What the low order has shown at each coupling."""

    #: The couplings at which each family goes on to the full order.
    wanted: Wanted
    #: The rows of the low order, where their family does not go on.
    dropped: Rows
    #: The digits that the best integral promises.
    expected: Reals

    def where(self, some: Mask) -> "Trial":
        wanted = {family: couplings[some] for family, couplings in self.wanted.items()}
        return Trial(wanted, self.dropped.where(some), self.expected[some])


def low_order(order: int) -> int:
    return 20 if order <= 80 else 32


def keeps_up(digits: Reals, leader: Reals, order: int, policy: Policy) -> Mask:
    """Whether so many digits are close enough to those of the leader to be worth more work."""
    return np.asarray(digits >= policy.qualifying_share * np.minimum(leader, order + 10) - 1.2)


def tried(ensemble: Ensemble, g: Block) -> Trial:
    """The outcome of the trial. A short series needs none, and all its families go on."""
    policy, order, low = ensemble.policy, ensemble.order, low_order(ensemble.order)
    work = order * sum(len(family.window()) for family in ensemble.families)
    if not policy.low_order_trial or order < 1.3 * low or work <= policy.most_work:
        no_rows = Rows([], empty_cells(len(g), 0), ensemble.quantity)
        return Trial(everywhere(ensemble.families, g), no_rows, np.zeros(len(g)))
    full = {family.truncated(low): family for family in ensemble.families if family.shows_early}
    with working(starting_bits(low)):
        rows = in_enough_bits(ensemble, everywhere(full, g), g.points(), np.zeros(len(g)))
    of_rows = [full[family] for family, _ in rows.approximants]
    goes_on = _qualified(ensemble, rows, of_rows)
    wanted = {family: goes_on.get(family, np.full(len(g), not family.shows_early)) for family in ensemble.families}
    is_dropped = ~np.transpose([goes_on[family] for family in of_rows])
    expected = rows.most_digits(rows.which(lambda family: family.integral)) * order / low
    return Trial(wanted, rows.changed(present=rows.cells.present & is_dropped), expected)


def _qualified(ensemble: Ensemble, rows: Rows, of_rows: list[Family]) -> dict[Family, Mask]:
    """The couplings at which each family goes on: it keeps up with the leader, and is among the best of its kind."""
    slots, order = grouped(of_rows), ensemble.order
    digits = np.where(rows.cells.present, np.maximum(rows.cells.size - rows.doubts, _HOPELESS), -math.inf)
    best = np.transpose([digits[:, some].max(axis=-1) for some in slots.values()])
    is_own = np.array([family in ensemble.own for family in slots])
    is_close = keeps_up(best, rows.most_digits()[:, None], low_order(order), ensemble.policy)
    goes_on = np.where(is_own, best > -math.inf, is_close & (best > _HOPELESS))
    places = 3 if order <= 80 else 2
    for rivals in grouped((family.kind, family in ensemble.own) for family in slots).values():
        ranks = np.argsort(np.argsort(-best[:, rivals], axis=-1, kind="stable"), axis=-1)
        goes_on[:, rivals] &= ranks < places
    return dict(zip(slots, goes_on.T))


def with_witnesses(ensemble: Ensemble, rows: Rows, dropped: Rows) -> Rows:
    """The rows, and those of the low order that are known to be behind."""
    if not dropped.approximants:
        return rows
    cells = dropped.cells
    stays = cells.present & ~is_held_back(cells.step, cells.rounding) & ~dropped.which(ensemble.owns)
    witnesses = dropped.changed(present=stays, is_witness=stays, bits=cells.bits * stays)
    return without_leading_witnesses(rows.overlaid(witnesses), ensemble.policy)


def without_leading_witnesses(rows: Rows, policy: Policy) -> Rows:
    """The rows, without witnesses near the lead. Those have not seen the later terms, so they must never lead."""
    cells = rows.cells
    least = np.where(cells.is_witness, math.inf, rows.doubts).min(axis=-1, keepdims=True)
    is_behind = cells.step > least + policy.witness_behind
    return rows.changed(present=cells.present & (~cells.is_witness | is_behind))
