"""Beyond the radius of convergence, approximants can converge to another sheet than that on which the path ends."""

import math

import numpy as np

from ..._estimate.value_table import Blind, ramp
from ..._numbers.arrays import Reals, log_sizes
from ..._numbers.precision import NOTHING, working
from ..._readings.equations import slow_exponent
from ..block import Block
from ..ensemble import Ensemble
from ..rows import Rows


def contradicted_by_guides(rows: Rows, g: Block, ensemble: Ensemble) -> Reals:
    """A row is in doubt so far as every row that followed the path contradicts it, or cannot tell the sheet itself.

    The solution of a confirmed equation knows its singular points, so it needs no guide and is the only one.
    """
    cells, policy = rows.cells, ensemble.policy
    families = [approximant.family for approximant in rows.approximants]
    branch = cells.blind[..., Blind.BRANCH]
    is_guide = cells.present & rows.which(lambda family: family.follows_the_path) & (branch < math.inf)
    doubts = np.full(is_guide.shape, NOTHING)
    if not is_guide.any():
        return doubts
    is_solved = is_guide & rows.solved
    is_guide = np.where(is_solved.any(axis=-1, keepdims=True), is_solved, is_guide)
    lineages = np.array([family.lineage for family in families])
    with working(int(cells.bits.max())):
        for view in {families[j].view for j in np.flatnonzero(is_guide.any(axis=0))}:
            points = view.points(g.points()).each
            is_inside = np.array([not view.beyond_radius(h) or slow_exponent(view, h) is not None for h in points])
            is_guide[np.outer(is_inside, [family.view is view for family in families])] = False
        for i in np.flatnonzero(is_guide.any(axis=-1)):
            guides = np.flatnonzero(is_guide[i])
            apart = log_sizes(cells.value[i, :, None] - cells.value[i, guides])
            # Lower orders may not have found the sheet yet. Then a guide of another lineage is the better witness.
            others = np.where(lineages[guides, None] != lineages[guides], apart[guides], math.inf).min(axis=-1)
            agreement = np.maximum(others, cells.size[i, guides] - policy.most_agreement) + policy.contradicting[1]
            own = np.maximum(cells.step[i, guides], cells.noise[i, guides])
            step = np.minimum(own, agreement)
            belief = ramp(cells.size[i, guides] - step, *policy.guiding_digits)
            from_a_sharper = np.where(own < own[:, None], apart[guides], math.inf).min(axis=-1)
            defers = ramp(apart - from_a_sharper, *policy.deferring)
            # Branch points that leave a guide in doubt may be too fine for a cruder one to see.
            unsure = np.where((own <= own[:, None]) & (belief > 0), branch[i, guides], NOTHING).max(axis=-1)
            apart = np.maximum(apart, np.maximum(unsure, branch[i, guides]))
            # A guide that is not believed neither accuses a row nor clears it.
            does_not_clear = ramp(apart - step, *policy.contradicting) + defers + 1 - belief
            share = np.minimum(does_not_clear, 1).min(axis=1) * belief.max()
            least, is_confirmed = cells.step[i] - policy.contradicting[1], cells.exact[i] & (lineages == "differential")
            reach = least + share * (apart[:, belief.argmax()] - least)
            doubts[i] = np.where((share > 0) & ~is_confirmed, reach, NOTHING)
    return doubts
