"""Behind an avoided crossing, most approximants converge to the other level.

Only a guide, which is a row that followed the path, can tell which level is meant.
"""

import math

import gmpy2
import numpy as np

from ..._approximants.pade import PadeInG
from ..._approximants.pade_cut import Beyond, beyond_the_cut
from ..._estimate.value_table import ramp
from ..._numbers.arrays import Reals, log_sizes
from ..._numbers.precision import NOTHING, working
from ..block import Block
from ..ensemble import Ensemble
from ..rows import Rows

#: Between so many decades of evidence, a guide comes to have found the right level.
_CONVINCING = 1.2, 1.8
#: Between so many decades nearer to a guide than Padé's value, another guide comes to confirm it.
_CONFIRMING = 0.3, 1.3
#: That is worth so many decades of evidence.
_CONFIRMATION = 2
#: Padé's value counts as good to at least so many digits.
_ROUGHEST = 4
#: A doubt sets in so many decades below the step of its row.
_UNFELT = 2
#: Beyond so many radii a level may have met others, which leave no trace in Padé's poles.
_FAR = 3
#: An exponent within this distance of 1/2 is that of two levels that meet.
_SQUARE_ROOT = 0.01


def behind_a_crossing(rows: Rows, g: Block, ensemble: Ensemble) -> Reals:
    """If the ray crosses Padé's cut, every row may be off by the jump to the other level, unless it has found that."""
    view = next((f.view for f in rows.slots if isinstance(f, PadeInG) and f.view.may_converge), None)
    if not view or not (pade := beyond_the_cut(view, g.couplings)):
        return np.full(rows.cells.step.shape, NOTHING)
    share, jump = 1 - _has_found_the_level(rows, pade), pade.jump[:, None]
    is_doubted = (share > 0) & (jump > NOTHING) & ~rows.solved
    least = rows.cells.step - _UNFELT
    return np.where(is_doubted, least + share * (jump - least), NOTHING)


def _has_found_the_level(rows: Rows, pade: Beyond) -> Reals:
    """From 0 to 1, how sure it is that each row is a guide which has left Padé's level for the right one.

    Its evidence is the number of decades by which its distance from Padé's value exceeds their steps, less those by
    which that distance falls short of the jump.
    """
    cells, is_guide = rows.cells, rows.which(lambda family: family.follows_the_path)
    with working(int(cells.bits.max())):
        apart = log_sizes(cells.value - pade.value[:, None])
        from_guides = log_sizes(cells.value[:, :, None] - cells.value[:, None, is_guide])
    pade_step = np.minimum(pade.step[:, None], cells.size - _ROUGHEST)
    step = np.maximum(np.maximum(cells.step, cells.noise), pade_step)
    shortfall = np.maximum(pade.jump[:, None] - apart, 0)

    kinds = np.array([approximant.family.kind for approximant in rows.approximants])
    is_witness = cells.present[:, None, is_guide] & (kinds[:, None] != kinds[is_guide])
    from_a_witness = from_guides.min(axis=-1, where=is_witness, initial=math.inf)
    confirmed = ramp(apart - np.maximum(from_a_witness, step), *_CONFIRMING)

    evidence = apart - step - shortfall + _CONFIRMATION * confirmed
    return np.where(is_guide, ramp(evidence, *_CONVINCING), 0)


def past_the_guides(rows: Rows, g: Block, ensemble: Ensemble) -> Reals:
    """Far beyond the point where a level meets another, it may cross more. So no row is surer than the best guide.

    This holds where that guide has less than a digit. With more, it contradicts the rows that are on another level.
    """
    cells, view = rows.cells, ensemble.view
    with working(64):
        if view.growth or not view.singular_points or not abs(view.singular_points[0].exponent - 0.5) < _SQUARE_ROOT:
            return np.full(cells.step.shape, NOTHING)
        far = _FAR * gmpy2.exp2(view.trend.log_outline)
        is_far = np.array([h.modulus > far for h in view.points(g.points()).each])
    is_guide = cells.present & rows.which(lambda family: family.follows_the_path)
    best_step = cells.step.min(axis=-1, where=is_guide, initial=math.inf, keepdims=True)
    is_lost = (is_far & is_guide.any(axis=-1))[:, None] & (best_step > cells.size - 1) & ~rows.solved
    return np.where(is_lost, np.minimum(best_step, cells.size), NOTHING)
