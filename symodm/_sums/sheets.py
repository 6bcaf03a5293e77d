"""Beyond the radius of convergence, approximants can converge to another sheet than that on which the path ends."""

import math

import numpy as np

from .._approximants.pade import PadeInG
from .._approximants.pade_cut import beyond_the_cut
from .._estimate.value_table import ramp
from .._numbers.arrays import log_sizes
from .._numbers.precision import NOTHING, working
from .block import Block
from .rows import Rows

#: Between these numbers of digits a row that followed the path comes to be believed, and to tell the sheet.
_GUIDING_DIGITS = 1.0, 2.0
#: Between so many decades above its step, a distance from it comes to contradict it.
_CONTRADICTING = 1.0, 2.0
#: Two guides that agree to more digits than these are in truth one approximant, and tell the sheet but no more.
_MOST_AGREEMENT = 4
#: Between so many decades above their steps, a guide's distance from Padé's value shows that it has found another
#: sheet. For that, Padé's value counts as good to at least so many digits.
_ELSEWHERE, _ROUGHEST = (2.0, 3.0), 4


def with_sheets(rows: Rows, g: Block) -> Rows:
    return _by_the_cut(_by_guides(rows, g), g)


def _by_guides(rows: Rows, g: Block) -> Rows:
    """A row is in doubt so far as every row that followed the path contradicts it, or cannot tell the sheet itself.

    The solution of a confirmed equation knows its singular points, so it needs no guide and is the only one.
    """
    cells, families = rows.cells, [approximant.family for approximant in rows.approximants]
    is_guide = cells.present & rows.which(lambda family: family.follows_the_path) & (cells.blind[..., 1] < math.inf)
    if not is_guide.any():
        return rows
    is_solved = is_guide & rows.solved
    is_guide = np.where(is_solved.any(axis=-1, keepdims=True), is_solved, is_guide)
    blind, lineages = cells.blind.copy(), np.array([family.lineage for family in families])
    with working(int(cells.bits.max())):
        for view in {families[j].view for j in np.flatnonzero(is_guide.any(axis=0))}:
            is_inside = np.array([not view.beyond_radius(h) for h in view.points(g.points()).each])
            is_guide[np.outer(is_inside, [family.view is view for family in families])] = False
        for i in np.flatnonzero(is_guide.any(axis=-1)):
            guides = np.flatnonzero(is_guide[i])
            apart = log_sizes(cells.value[i, :, None] - cells.value[i, guides])
            # Lower orders may not have found the sheet yet. Then a guide of another lineage is the better witness.
            others = np.where(lineages[guides, None] != lineages[guides], apart[guides], math.inf).min(axis=-1)
            agreement = np.maximum(others, cells.size[i, guides] - _MOST_AGREEMENT) + _CONTRADICTING[1]
            own = np.maximum(cells.step[i, guides], cells.noise[i, guides])
            step = np.minimum(own, agreement)
            belief = ramp(cells.size[i, guides] - step, *_GUIDING_DIGITS)
            # Branch points that leave a guide in doubt may be too fine for a cruder one to see.
            unsure = np.where((own <= own[:, None]) & (belief > 0), cells.blind[i, guides, 1], NOTHING).max(axis=-1)
            apart = np.maximum(apart, np.maximum(unsure, cells.blind[i, guides, 1]))
            # A guide that is not believed neither accuses a row nor clears it.
            share = np.minimum(ramp(apart - step, *_CONTRADICTING) + 1 - belief, 1).min(axis=1) * belief.max()
            least, is_confirmed = cells.step[i] - _CONTRADICTING[1], cells.exact[i] & (lineages == "differential")
            doubts = least + share * (apart[:, belief.argmax()] - least)
            blind[i, :, 3] = np.where((share > 0) & ~is_confirmed, doubts, NOTHING)
    return rows.changed(blind=blind)


def _by_the_cut(rows: Rows, g: Block) -> Rows:
    """If the ray crosses Padé's cut, all rows on Padé's sheet are wrong, and only a guide can have left it."""
    cells, view = rows.cells, next((f.view for f in rows.slots if isinstance(f, PadeInG) and f.view.may_converge), None)
    if not view or not (pade := beyond_the_cut(view, g.couplings)):
        return rows
    with working(int(cells.bits.max())):
        apart, jump = log_sizes(cells.value - pade.value[:, None]), pade.jump[:, None]
    step = np.maximum(np.maximum(cells.step, cells.noise), np.minimum(pade.step[:, None], cells.size - _ROUGHEST))
    is_elsewhere = ramp(apart - step, *_ELSEWHERE) * rows.which(lambda family: family.follows_the_path)
    share = np.minimum(ramp(jump - apart, *_CONTRADICTING), 1 - is_elsewhere)
    is_doubted = (share > 0) & (jump > NOTHING) & ~rows.solved
    blind, least = cells.blind.copy(), cells.step - _CONTRADICTING[1]
    blind[..., 3] = np.maximum(blind[..., 3], np.where(is_doubted, least + share * (jump - least), NOTHING))
    return rows.changed(blind=blind)
