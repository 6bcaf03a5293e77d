"""A short series believes its exponents. At strong coupling, a row that grows with another power falls behind."""

import math

import numpy as np

from ..._estimate.traits import strength_at
from ..._estimate.value_table import ramp
from ..._numbers.arrays import Reals, log_sizes
from ..._numbers.precision import NOTHING, working
from ..block import Block
from ..ensemble import Ensemble
from ..rows import Rows


def with_another_power(rows: Rows, g: Block, ensemble: Ensemble) -> Reals:
    """Such a row is off by its distance from the steadiest of the rows that have the given β."""
    cells, view, policy = rows.cells, ensemble.view, ensemble.policy
    has_beta = rows.which(lambda family: family.exponents()[1] == family.view.known.beta)
    if not (view.is_short and view.reaches_infinity):
        return np.full(cells.step.shape, NOTHING)
    steadiest = np.where(cells.present & has_beta, cells.step, math.inf).argmin(axis=-1)
    with working(int(cells.bits.max())):
        apart = log_sizes(cells.value - cells.value[np.arange(len(g)), steadiest][:, None])
        share = ramp(strength_at(view, view.points(g.points())), *policy.growing_strong)[:, None]
    least = cells.step - policy.unfelt
    is_doubted = (
        (share > 0)
        & (cells.present & has_beta).any(axis=-1, keepdims=True)
        & ~has_beta
        & ~rows.solved
        & (apart > least)
    )
    return np.where(is_doubted, least + share * (apart - least), NOTHING)
