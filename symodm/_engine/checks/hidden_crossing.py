"""A level that is nearly straight is weakly coupled to the others, so its crossings leave only a faint trace.

Beyond the radius of convergence, the nearest singular point hides that trace from a short series. A crossing is ruled
out only by approximants that settle to a small share of all that bends the level.
"""

import math
from typing import NamedTuple

import gmpy2
import numpy as np

from ..._estimate.value_table import ramp
from ..._kernels.growth import Growth
from ..._numbers.arrays import Reals, log_sizes
from ..._numbers.precision import NOTHING, log_size, working
from ..._readings.view import View
from ..._readings.viewing import is_clearly_divergent
from ..block import Block
from ..ensemble import Ensemble
from ..policy import Policy
from ..rows import Rows

#: The bend is measured on so many terms behind the slope: at least, and at most.
_FEWEST, _MOST = 3, 5
#: From this order on, terms that grow steadily like k! are believed.
_TELLING = 8
#: A series that is unlike a level must be straighter by so many decades: one that seems to diverge, or starts late.
_UNLIKELY = 0.5


class _Line(NamedTuple):
    """How straight a level is. Its bend is the largest later term at the radius, as a share of the slope's term."""

    log_bend: float
    log_radius: float
    order_of_the_slope: int


def past_a_hidden_crossing(rows: Rows, g: Block, ensemble: Ensemble) -> Reals:
    """Every row may be off by what the slope of a straight level adds beyond the radius."""
    cells, view, policy = rows.cells, ensemble.view, ensemble.policy
    with working(64):
        line = _straightest(view) if _may_be_a_level(view) and not g.couplings[0]._is_infinite else None
        if line is None or line.log_bend > policy.straight[0]:
            return np.full(cells.step.shape, NOTHING)
        h, order = view.points(g.points()), line.order_of_the_slope
        rise = log_size(view.coarse[order]) + order * h.log_moduli + log_sizes(view.lines(g.points())[0])
    log_radius = min(line.log_radius, math.log10(2) * view.trend.log_radius(view.order))
    share_beyond = 1 - np.minimum(policy.share_of_the_radius * 10 ** (log_radius - h.log_moduli), 1)
    jump = rise + np.log10(share_beyond + 1e-300)

    best_step = np.maximum(cells.step, cells.noise).min(axis=-1, where=cells.present, initial=math.inf)
    is_straight = ramp(line.log_bend, *policy.straight)
    is_overlooked = ramp(best_step - rise - line.log_bend, *policy.overlooking)
    is_on_the_axis = ramp(abs(h.turns - np.rint(h.turns)), *policy.nearing_the_axis)
    share = is_straight * is_overlooked * is_on_the_axis * (share_beyond > 0) * ~rows.solved.any(axis=-1)
    least = best_step - policy.unfelt
    share = share[:, None] * (1 - _has_left_the_line(rows, jump, policy))
    return np.where(share > 0, least[:, None] + share * (jump - least)[:, None], NOTHING)


def _has_left_the_line(rows: Rows, jump: Reals, policy: Policy) -> Reals:
    """From 0 to 1, how clearly each row is a guide that has seen a crossing, and so has parted from the leader."""
    cells = rows.cells
    with working(int(cells.bits.max())):
        apart = log_sizes(cells.value - cells.value[np.arange(len(jump)), rows.leaders][:, None])
    is_far = ramp(apart - jump[:, None], *policy.parting)
    is_sharp = ramp(apart - np.maximum(cells.step, cells.noise), *policy.convincing)
    return is_far * is_sharp * rows.which(lambda family: family.follows_the_path)


def _may_be_a_level(view: View) -> bool:
    """Whether the series is real and may converge. A few terms of a level can grow as if it diverged."""
    known = view.known
    if known.growth is not None or known.action is not None:
        return view.real and view.growth == 0
    return view.real and not (is_clearly_divergent(view) and (view.order >= _TELLING or view.growth > 1))


def _straightest(view: View) -> _Line | None:
    """The line that the level keeps to best. If a power of g has been divided out, the first term may be its slope."""
    lines = []
    for order in (0, 1) if view.power else (1,):
        later = view.coarse[order + 1 : order + 1 + _MOST]
        if sum(c != 0 for c in later) >= _FEWEST and (slope := view.coarse[order]) != 0:
            radius = gmpy2.exp2(Growth(later).log_outline)
            bend = max(abs(c / slope) * radius**k for k, c in enumerate(later, 1))
            is_unlikely = order + view.power > 1 or is_clearly_divergent(view)
            lines.append(_Line(log_size(bend) + _UNLIKELY * is_unlikely, log_size(radius), order))
    return min(lines, default=None)
