"""Every given term counts.

If the first terms follow a pattern and a later one breaks it, an approximant can stay with the pattern. A pole beside
a zero absorbs the term, or an equation times a power of g still holds to a higher order. Such a row hardly moves and
looks sharp. It is in truth a row of the order before the break, and bears the terms that it has ignored as its error.
"""

import math

import gmpy2
import numpy as np

from ..._numbers.arrays import Reals, log_sizes
from ..._numbers.precision import NOTHING, log_size, working
from ..._readings.broken_pattern import Break, last_break
from ..._readings.view import SLOWEST_FALL, View
from ..block import Block
from ..ensemble import Ensemble
from ..evaluation import distances_to
from ..rows import Rows


def ignored_terms(rows: Rows, g: Block, ensemble: Ensemble) -> Reals:
    """The size of the terms that broke the pattern, for the rows that have stayed with it."""
    cells, policy = rows.cells, ensemble.policy
    found = None if g.couplings[0]._is_infinite else last_break(ensemble.view)
    if found is None:
        return np.full(cells.step.shape, NOTHING)
    size = _size(ensemble.view, found, g)[:, None]
    moved = distances_to(rows, g, cells.present, order=found.order - 1)
    is_ignoring = moved < np.maximum(cells.step, cells.noise) + policy.standing_still
    # Far from the origin a true approximant too moves less than the terms add. So that counts against it only while
    # it has had few orders to take them in, or if the pattern goes on as before.
    if found.is_isolated or ensemble.view.order - found.order < policy.orders_to_take_in:
        is_ignoring |= (moved < size - policy.standing_still) & ~cells.exact
    return np.where(is_ignoring & (moved < size), size, NOTHING)


def a_further_break(rows: Rows, g: Block, ensemble: Ensemble) -> Reals:
    """A series that has left one pattern after another may leave the present one with its next term, as it did last."""
    view, policy = ensemble.view, ensemble.policy
    found = None if g.couplings[0]._is_infinite else last_break(view)
    is_due = found and found.earlier and view.order < found.order + policy.lasting * (found.order - found.earlier)
    if not (found and is_due):
        return np.full(rows.cells.step.shape, NOTHING)
    with working(64):
        log_moduli, size = view.points(g.points()).log_moduli, _size(view, found, g)
    # The terms fall by this ratio up to the next break, and each later break adds its share.
    log_ratio = np.minimum(log_moduli - math.log10(2) * view.trend.log_outline, math.log10(SLOWEST_FALL))
    doubts = size + (view.order + 1 - found.order) * log_ratio - np.log10(1 - 10**log_ratio)
    return np.broadcast_to(doubts[:, None], rows.cells.step.shape)


def _size(view: View, found: Break, g: Block) -> Reals:
    """For each g, the logarithm of what the terms from the break on add, doubled for those that are still to come."""
    with working(64):
        moduli = [h.modulus for h in view.points(g.points()).each]
        sums = [gmpy2.fsum([excess * h**k for k, excess in enumerate(found.excesses, found.order)]) for h in moduli]
        return np.asarray([log_size(2 * total) for total in sums] + log_sizes(view.lines(g.points())[0]))
