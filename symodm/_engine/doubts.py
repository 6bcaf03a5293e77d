"""The doubts that no single row shows: the noise of the input, the sheet, and the way to a higher one."""

import gmpy2
import numpy as np
from gmpy2 import mpfr

from .._estimate.arc import hidden_on_the_arc
from .._numbers.arrays import Mask, Reals, log_sizes
from .._numbers.coupling import Coupling, Point, locate
from .._numbers.points import Points, grouped
from .._numbers.precision import NOTHING, log_size, working
from .._readings.samples import SAMPLES
from .block import Block
from .checks.crossing import behind_a_crossing
from .checks.guides import contradicted_by_guides
from .evaluation import Job, evaluated
from .rows import Rows, Source

#: Noise is followed through every row if it is within so many decades of the leader's step.
_NOISE_IN_SIGHT = 2


def with_doubts(rows: Rows, g: Block) -> Rows:
    with np.errstate(all="ignore"):
        rows = _with_noise(rows, g)
        blind = rows.cells.blind.copy()
        blind[..., 3] = np.maximum(contradicted_by_guides(rows, g), behind_a_crossing(rows, g))
        return rows.changed(blind=blind)


def _with_noise(rows: Rows, g: Block) -> Rows:
    """Each row is trusted no further than one displaced series moves it."""
    if not (is_uncertain := rows.which(lambda family: family.view.uncertain)).any():
        return rows
    is_leader = (np.arange(len(is_uncertain)) == rows.leaders[:, None]) & is_uncertain
    in_sight = (is_leader & (_noise(rows, g, is_leader) >= rows.cells.step - _NOISE_IN_SIGHT)).any(-1, keepdims=True)
    return rows.changed(noise=_noise(rows, g, rows.cells.present & in_sight))


def _noise(rows: Rows, g: Block, some: Mask) -> Reals:
    """That of some cells, each in its own arithmetic. The rows of one family have the same one at each g."""
    cells, noise = rows.cells, np.full(some.shape, NOTHING)
    for slots in map(np.array, rows.slots.values()):
        if not len(couplings := np.flatnonzero(some[:, slots].any(axis=-1))):
            continue
        slots = slots[some[:, slots].any(axis=0)]
        parameters = tuple(rows.approximants[j].parameter for j in slots)
        sources = grouped(rows.sources(couplings, np.full(len(couplings), slots[0])))
        for ((family, _), bits, in_doubles), places in sources.items():
            with working(bits):
                points, there = g.points().where(couplings[places]), np.ix_(couplings[places], slots)
                points, top = points.as_doubles() if in_doubles else points, (family.view.order,)
                noise[there] = log_sizes(family.values(parameters, points, top, SAMPLES)[..., 0] - cells.value[there])
    return np.where(some, noise, NOTHING)


def hidden_on_the_way(rows: Rows, g: Block) -> Reals:
    """For each g, the logarithm of what the leader may have lost on the arc to a higher sheet."""
    hidden = np.full(len(g), NOTHING)
    with working(64):
        beyond = np.flatnonzero(abs(g.points().turns) > 1)
    for i, leader in zip(beyond, rows.sources(beyond, rows.leaders[beyond])):
        hidden[i] = _hidden(leader, g.couplings[i], rows.cells.size[i, rows.leaders[i]])
    return hidden


def _hidden(leader: Source, g: Coupling, size: float) -> float:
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
