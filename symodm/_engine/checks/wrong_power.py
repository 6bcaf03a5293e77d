"""A short series believes its exponents. At strong coupling, a row that grows with another power falls behind."""

import numpy as np

from ..._estimate.traits import strength_at
from ..._estimate.value_table import ramp
from ..._numbers.arrays import Reals
from ..._numbers.precision import NOTHING, working
from ..block import Block
from ..ensemble import Ensemble
from ..rows import Rows
from .steadiest import behind_the_steadiest


def with_another_power(rows: Rows, g: Block, ensemble: Ensemble) -> Reals:
    """Such a row is off by its distance from the steadiest of the rows that have the given β."""
    view = ensemble.view
    if not (view.is_short and view.reaches_infinity):
        return np.full(rows.cells.step.shape, NOTHING)
    with working(64):
        share = ramp(strength_at(view, view.points(g.points())), *ensemble.policy.growing_strong)
    has_beta = rows.which(lambda family: family.exponents()[1] == family.view.known.beta)
    return behind_the_steadiest(rows, has_beta, share, ensemble.policy)
