"""The doubt of rows that lack something which others have."""

import math

import numpy as np

from ..._numbers.arrays import Mask, Reals, log_sizes
from ..._numbers.precision import NOTHING, working
from ..policy import Policy
from ..rows import Rows


def behind_the_steadiest(rows: Rows, are_better: Mask, share: Reals, policy: Policy) -> Reals:
    """For each other row, its distance from the steadiest of the better ones, eased in by the `share` of each g."""
    cells, share = rows.cells, share[:, None]
    better = cells.present & are_better
    steadiest = np.where(better, cells.step, math.inf).argmin(axis=-1)
    with working(int(cells.bits.max())):
        apart = log_sizes(cells.value - cells.value[np.arange(len(share)), steadiest][:, None])
    least = cells.step - policy.unfelt
    is_doubted = (share > 0) & better.any(axis=-1, keepdims=True) & ~are_better & ~rows.solved & (apart > least)
    return np.where(is_doubted, least + share * (apart - least), NOTHING)
