"""At a branch point on the circle, rational approximants creep, and their steps hide how far off they are."""

import numpy as np

from ..._approximants.levin import Levin
from ..._numbers.arrays import Reals
from ..._numbers.precision import NOTHING, log_size, working
from ..._readings.equations import slow_exponent
from ..block import Block
from ..ensemble import Ensemble
from ..rows import Rows


def short_of_a_branch_point(rows: Rows, g: Block, ensemble: Ensemble) -> Reals:
    """With the exponent e, the terms behind the last one, a_K, add up to K a_K / e. Padé's step gains only K**−e."""
    view, doubts = ensemble.view, np.full(rows.cells.step.shape, NOTHING)
    if not view.singular_points:
        return doubts
    is_rational = rows.which(lambda family: not (family.follows_the_path or isinstance(family, Levin)))
    with working(64):
        points = g.points()
        for i, h in enumerate(view.points(points).each):
            if exponent := slow_exponent(view, h):
                tail = view.order * view.coarse[-1] * h.modulus**view.order / exponent
                doubts[i, is_rational] = log_size(view.line(points.each[i])[0] * tail / view.order**exponent)
    return doubts
