"""What all rows may have lost on the arc to a higher sheet. `_estimate/arc.py` has the reasoning."""

import gmpy2
import numpy as np
from gmpy2 import mpfr

from ..._estimate.arc import hidden_on_the_arc
from ..._numbers.arrays import Reals
from ..._numbers.coupling import Coupling, Point, locate
from ..._numbers.points import Points
from ..._numbers.precision import NOTHING, log_size, working
from ..block import Block
from ..evaluation import Job, evaluated
from ..rows import Recipe, Rows


def hidden_on_the_way(rows: Rows, g: Block) -> Reals:
    """For each g, the logarithm of what the leader may have lost."""
    hidden = np.full(len(g), NOTHING)
    with working(64):
        beyond = np.flatnonzero(abs(g.points().turns) > 1)
    for i, leader in zip(beyond, rows.recipes(beyond, rows.leaders[beyond])):
        hidden[i] = _hidden(leader, g.couplings[i], rows.cells.size[i, rows.leaders[i]])
    return hidden


def _hidden(leader: Recipe, g: Coupling, size: float) -> float:
    with working(leader.bits):
        (family, parameter), point = leader.approximant, locate(g)
        h = family.view.point(point)
        if abs(h.turn) <= 1 or h.infinite or family.exponents()[0] is None:
            return NOTHING
        if not np.all(family.sees_cut((parameter,), Points([h]))):
            return NOTHING

        def relative_errors(steps: list[Point]) -> list[mpfr | None]:
            cells = evaluated([Job(family, (parameter,), np.ones(len(steps), bool))], Points(steps)).cells
            sizes = zip((cells.step - cells.size)[:, 0].tolist(), cells.present[:, 0])
            return [2 * gmpy2.exp10(mpfr(x)) if is_present else None for x, is_present in sizes]

        return log_size(hidden_on_the_arc(family.view, point, gmpy2.exp10(mpfr(float(size))), relative_errors))
