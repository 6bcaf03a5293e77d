"""Every given term counts.

If the first terms follow a pattern and a later one breaks it, an approximant can stay with the pattern. A pole beside
a zero absorbs the term, or an equation times a power of g still holds to a higher order. Such a row hardly moves and
looks sharp. It is in truth a row of the order before the break, and bears the terms that it has ignored as its error.
"""

import gmpy2
import numpy as np

from ..._numbers.arrays import Mask, Reals, log_sizes
from ..._numbers.precision import NOTHING, log_size, working
from ..._readings.broken_pattern import Break, last_break
from ..._readings.view import View
from ..block import Block
from ..ensemble import Ensemble
from ..evaluation import distances_to
from ..policy import Policy
from ..rows import Rows


def ignored_terms(rows: Rows, g: Block, ensemble: Ensemble) -> Reals:
    """The size of the terms that broke the pattern, for the rows that have stayed with it."""
    doubts = np.full(rows.cells.step.shape, NOTHING)
    view = ensemble.view
    found = None if g.couplings[0]._is_infinite else last_break(view)
    if found is None:
        return doubts
    return np.where(_stay_with_the_pattern(rows, g, found, ensemble.policy), _size(view, found, g)[:, None], doubts)


def _stay_with_the_pattern(rows: Rows, g: Block, found: Break, policy: Policy) -> Mask:
    """The rows that have not moved since the break, and those that cannot be told from the sharpest of them."""
    cells = rows.cells
    reach = np.maximum(cells.step, cells.noise) + policy.standing_still
    is_unmoved = cells.present & (distances_to(rows, g, cells.present, order=found.order - 1) < reach)
    sharpest = np.where(is_unmoved, reach, np.inf).argmin(axis=-1)[:, None]
    with working(int(cells.bits.max())):
        apart = log_sizes(cells.value - np.take_along_axis(cells.value, sharpest, axis=-1))
    is_beside = apart < np.maximum(reach, np.take_along_axis(reach, sharpest, axis=-1))
    return np.asarray(is_unmoved | (is_beside & is_unmoved.any(axis=-1, keepdims=True)))


def _size(view: View, found: Break, g: Block) -> Reals:
    """For each g, the logarithm of what the terms from the break on add, doubled for those that are still to come."""
    with working(64):
        moduli = [h.modulus for h in view.points(g.points()).each]
        sums = [gmpy2.fsum([excess * h**k for k, excess in enumerate(found.excesses, found.order)]) for h in moduli]
        return np.asarray([log_size(2 * total) for total in sums] + log_sizes(view.lines(g.points())[0]))
