"""The couplings on one side of 0 at which a function is held to the consensus, and the sums there."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpq

from .._engine.sum import Sum
from .._numbers.coupling import Coupling, oo
from .._numbers.precision import working
from .._readings.viewing import views
from .._result.result import Result
from .._series.data import WHOLE
from .._series.general import is_plain
from .._series.knowledge import Knowledge
from .._series.series import content, wrap
from .._sums.task import Request, Task, results_with_sums

#: The nodes are so far apart in asinh(log₁₀(r / unit) / _WIDTH), which gives four to a decade near the unit.
_STEP, _WIDTH, _FEWEST = 0.17, 1.5, 7
#: From 0 they start at this share of the unit, and towards ∞ they end at this multiple.
_WEAKEST, _STRONGEST = 1 / 32, 1e4
#: A gap is halved, so many times at most, while its error rises by so many decades more than the last gap foretells.
_ROUNDS, _SURPRISE = 5, 0.6
#: Doubles hold no smaller relative error.
ROUNDING = 1e-15
_LARGEST = 1e250


class Node(NamedTuple):
    """The consensus at r = |g|, and the point at which it was taken. A series that needs no sum has none."""

    r: float
    result: Result
    best: Sum | None
    g: Coupling

    @property
    def error(self) -> float:
        return max(float(self.result.error), ROUNDING * abs(complex(self.result)), 1e-300)


class Obstacle(Exception):
    """What keeps a function from a `place` on its ray, and a range of r that may be free, if any."""

    def __init__(self, cause: str, place: float, free: tuple[float, float] | None) -> None:
        self.cause, self.place, self.free = cause, place, free


def unit_of(asked: Request) -> float:
    """The |g| at which weak coupling gives way to strong: the action, or the radius of convergence."""
    data = content(asked.series)
    view = views(asked.series if is_plain(data) else wrap(data._replace(known=Knowledge(), powers=WHOLE)))[0]
    with working(64):
        unit = view.action if view.growth else gmpy2.exp2(view.trend.log_radius(view.order))
        return float(min(max(unit ** (1 / (view.stride * data.powers.step)), 1e-100), 1e100))


def nodes_between(asked: Request, sign: int, low: float, high: float) -> list[Node]:
    """Nodes from `low` to `high`, closer together where the error rises steeply."""
    _refuse_singular_points(asked, sign, low, high)
    nodes = nodes_at(asked, sign, _places(low, high, unit_of(asked)))
    if not all(abs(node.result.value) < _LARGEST for node in nodes if node.result.converged):
        raise Obstacle("is too large for doubles: divide the series by a power of ten", low, None)
    for _ in range(_ROUNDS):
        if not (further := _in_steep_gaps([node for node in nodes if node.r < math.inf])):
            break
        nodes = sorted([*nodes, *nodes_at(asked, sign, further)], key=lambda node: node.r)
    refuse_declined(nodes, low, high)
    return nodes


def nodes_at(asked: Request, sign: int, places: Iterable[float]) -> list[Node]:
    places = list(places)
    tasks = [asked.at(sign * (oo if r == math.inf else mpq(r))) for r in places]  # type: ignore[operator]
    if type(tasks[0]) is not Task or tasks[0].is_a_polynomial():
        return [Node(r, result, None, task.g) for r, result, task in zip(places, tasks[0].together(tasks), tasks)]
    return [Node(r, *found) for r, found in zip(places, results_with_sums(tasks))]


def _places(low: float, high: float, unit: float) -> list[float]:
    first = low or _WEAKEST * min(high, unit)
    last = high if high < math.inf else _STRONGEST * max(low, unit)
    start, stop = np.arcsinh((np.log10([first, last]) - math.log10(unit)) / _WIDTH)
    inner = np.linspace(start, stop, max(math.ceil((stop - start) / _STEP) + 1, _FEWEST))[1:-1]
    inside = np.clip(10 ** (math.log10(unit) + _WIDTH * np.sinh(inner)), first, last)
    return sorted({first, *inside.tolist(), last, high})


def _in_steep_gaps(nodes: Sequence[Node]) -> list[float]:
    """The middles of the gaps that lead to a declined sum, or in which the error turns upwards."""
    x, y = np.log10([node.r for node in nodes]), np.log10([node.error for node in nodes])
    is_good = np.array([node.result.converged for node in nodes])
    with np.errstate(all="ignore"):
        slopes = np.diff(y) / np.diff(x)
        surprises = np.diff(slopes, prepend=slopes[0]) * np.diff(x)
    is_steep = (is_good[:-1] != is_good[1:]) | (is_good[1:] & (surprises > _SURPRISE) & (slopes > 0))
    return [float(10 ** ((x[i] + x[i + 1]) / 2)) for i in np.flatnonzero(is_steep & (np.diff(x) > 1e-6))]


def refuse_declined(nodes: Sequence[Node], low: float, high: float) -> None:
    """Raise an Obstacle at the first declined sum. The free range is the first run of converged ones."""
    good = [_stands(nodes, i) for i in range(len(nodes))]
    if all(good):
        return
    if good[0]:
        bad = nodes[stop := good.index(False)]
        free = (low, nodes[stop - 1].r) if nodes[stop - 1].r > low else None
    elif not low:
        bad, free = nodes[0], (0, nodes[0].r / 2)
    else:
        start = [*good, True].index(True)
        bad, free = nodes[start - 1], (nodes[start].r, high) if start < len(nodes) - 1 else None
    raise Obstacle(f"is declined at g = {{g}}, since {bad.result.reason}", bad.r, free)


def _stands(nodes: Sequence[Node], i: int) -> bool:
    """Close to a zero no digit stands, yet the error may be small beside the converged sums on both sides."""
    if nodes[i].result.converged:
        return True
    sides = [[abs(complex(x.result)) for x in side if x.result.converged][:3] for side in (nodes[i::-1], nodes[i:])]
    return all(sides) and 2 * nodes[i].error < min(map(max, sides))


def _refuse_singular_points(asked: Request, sign: int, low: float, high: float) -> None:
    """Refuse a singular point that the series shows. Others come to light when the pieces do not converge."""
    view = views(asked.series)[0]
    way = (-1 if view.flipped else 1) * sign**view.stride
    with working(64):
        on_the_ray = [abs(z) for z, _, _ in view.singular_points if not z.imag and way * z.real > 0]
        inside = [r for z in on_the_ray if low <= (r := float(gmpy2.root(z, view.stride))) <= high]
    if inside:
        raise singular_at(min(inside), low, high)


def singular_at(r: float, low: float, high: float) -> Obstacle:
    free = (low, 0.99 * r) if low < 0.98 * r else (1.01 * r, high) if 1.02 * r < high else None
    return Obstacle("is singular at about g = {g}", r, free)
