"""Behind an avoided crossing, most approximants converge to the other level."""

import numpy as np

from ..._approximants.pade import PadeInG
from ..._approximants.pade_cut import beyond_the_cut
from ..._estimate.value_table import ramp
from ..._numbers.arrays import Reals, log_sizes
from ..._numbers.precision import NOTHING, working
from ..block import Block
from ..ensemble import Ensemble
from ..rows import Rows

#: Between so many decades below the jump, a distance from Padé's value comes to mean Padé's sheet.
_CONTRADICTING = 1.0, 2.0
#: Between so many decades above their steps, a guide's distance from Padé's value shows that it has found another
#: sheet. For that, Padé's value counts as good to at least so many digits.
_ELSEWHERE, _ROUGHEST = (2.0, 3.0), 4


def behind_a_crossing(rows: Rows, g: Block, ensemble: Ensemble) -> Reals:
    """If the ray crosses Padé's cut, all rows on Padé's sheet are wrong, and only a guide can have left it."""
    cells, view = rows.cells, next((f.view for f in rows.slots if isinstance(f, PadeInG) and f.view.may_converge), None)
    if not view or not (pade := beyond_the_cut(view, g.couplings)):
        return np.full(cells.step.shape, NOTHING)
    with working(int(cells.bits.max())):
        apart, jump = log_sizes(cells.value - pade.value[:, None]), pade.jump[:, None]
    step = np.maximum(np.maximum(cells.step, cells.noise), np.minimum(pade.step[:, None], cells.size - _ROUGHEST))
    is_elsewhere = ramp(apart - step, *_ELSEWHERE) * rows.which(lambda family: family.follows_the_path)
    share = np.minimum(ramp(jump - apart, *_CONTRADICTING), 1 - is_elsewhere)
    is_doubted = (share > 0) & (jump > NOTHING) & ~rows.solved
    least = cells.step - _CONTRADICTING[1]
    return np.where(is_doubted, least + share * (jump - least), NOTHING)
