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
from ..policy import Policy
from ..rows import Rows


def behind_a_crossing(rows: Rows, g: Block, ensemble: Ensemble) -> Reals:
    """If the ray crosses Padé's cut, every row may be off by the jump to the other level, unless it has found that."""
    view = next((f.view for f in rows.slots if isinstance(f, PadeInG) and f.view.may_converge), None)
    if not view or not (pade := beyond_the_cut(view, g.couplings)):
        return np.full(rows.cells.step.shape, NOTHING)
    share, jump = 1 - _has_found_the_level(rows, pade, ensemble.policy), pade.jump[:, None]
    is_doubted = (share > 0) & (jump > NOTHING) & ~rows.solved
    least = rows.cells.step - ensemble.policy.unfelt
    return np.where(is_doubted, least + share * (jump - least), NOTHING)


def _has_found_the_level(rows: Rows, pade: Beyond, policy: Policy) -> Reals:
    """From 0 to 1, how sure it is that each row is a guide which has left Padé's level for the right one.

    Its evidence is the number of decades by which its distance from Padé's value exceeds their steps, less those by
    which that distance falls short of the jump.
    """
    cells, is_guide = rows.cells, rows.which(lambda family: family.follows_the_path)
    with working(int(cells.bits.max())):
        apart = log_sizes(cells.value - pade.value[:, None])
        from_guides = log_sizes(cells.value[:, :, None] - cells.value[:, None, is_guide])
    pade_step = np.minimum(pade.step[:, None], cells.size - policy.least_digits_of_pade)
    step = np.maximum(np.maximum(cells.step, cells.noise), pade_step)
    shortfall = np.maximum(pade.jump[:, None] - apart, 0)

    kinds = np.array([approximant.family.kind for approximant in rows.approximants])
    is_witness = cells.present[:, None, is_guide] & (kinds[:, None] != kinds[is_guide])
    from_a_witness = from_guides.min(axis=-1, where=is_witness, initial=math.inf)
    confirmed = ramp(apart - np.maximum(from_a_witness, step), *policy.confirming)

    evidence = apart - step - shortfall + policy.confirmation * confirmed
    return np.where(is_guide, ramp(evidence, *policy.convincing), 0)


def past_the_guides(rows: Rows, g: Block, ensemble: Ensemble) -> Reals:
    """Far beyond the point where a level meets another, it may cross more. So no row is surer than the best guide.

    This holds where that guide has less than a digit. With more, it contradicts the rows that are on another level.
    """
    cells, view, policy = rows.cells, ensemble.view, ensemble.policy
    with working(64):
        points = () if view.growth else view.singular_points
        if not (points and abs(points[0].exponent - 0.5) < policy.square_root):
            return np.full(cells.step.shape, NOTHING)
        far = policy.far_radii * gmpy2.exp2(view.trend.log_outline)
        is_far = np.array([h.modulus > far for h in view.points(g.points()).each])
    is_guide = cells.present & rows.which(lambda family: family.follows_the_path)
    best_step = cells.step.min(axis=-1, where=is_guide, initial=math.inf, keepdims=True)
    is_lost = (is_far & is_guide.any(axis=-1))[:, None] & (best_step > cells.size - 1) & ~rows.solved
    return np.where(is_lost, np.minimum(best_step, cells.size), NOTHING)
