"""The terms at g = ∞ belong to the sheet that the positive axis leads to. A ray far from it may lead to another."""

import numpy as np

from ..._estimate.regularity import is_regular
from ..._estimate.traits import strength_at
from ..._estimate.value_table import ramp
from ..._numbers.arrays import Reals
from ..._numbers.precision import NOTHING, working
from ..._readings.view import View
from ..block import Block
from ..ensemble import Ensemble
from ..rows import Rows
from .steadiest import behind_the_steadiest


def round_the_other_side(rows: Rows, g: Block, ensemble: Ensemble) -> Reals:
    """If singular points may lie between, a row that takes the terms is off by its distance from the other rows."""
    view, policy = ensemble.view, ensemble.policy
    if not view.corrections or _has_one_cut(view):
        return np.full(rows.cells.step.shape, NOTHING)
    with working(64):
        is_far = ramp(strength_at(view, view.points(g.points())), *policy.passing_the_radius)
        is_aside = ramp(abs(g.points().turns), *policy.leaving_the_axis)
    do_without = rows.which(lambda family: family.lineage not in ("odm", "foretold") or not family.view.values)
    return behind_the_steadiest(rows, do_without, is_far * is_aside, policy)


def _has_one_cut(view: View) -> bool:
    """Whether nothing seems to lie off the negative axis of g. Four terms pass Stieltjes' test too easily."""
    is_alternating = not view.flipped and view.stride == 1
    return view.is_said_to_diverge or (is_alternating and view.order > 3 and is_regular(view))
