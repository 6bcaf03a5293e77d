"""A smooth stand-in for the consensus, which hops between approximants.

Each approximant serves for as many nodes as it stays close to the consensus. Mostly one serves for all. Otherwise one
passes into the next by a smooth step, across the gap between two nodes.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from gmpy2 import mpfr, mpq

from .._approximants.family import Approximant
from .._engine.ending import terms_at
from .._engine.quantity import VALUE, accuracy_of
from .._engine.rows import Recipe
from .._numbers.arrays import Array, Reals
from .._numbers.conversion import exact_bits
from .._numbers.coupling import Point, locate
from .._numbers.points import Points
from .._numbers.precision import working
from .._readings.viewing import views
from .._series.general import common_step
from .._series.series import content
from .._sums.task import Request
from .chebyshev import NotSmooth, Piece, in_steps, interpolated
from .nodes import ROUNDING, Node, singular_at

#: An approximant is close within this share of the 99% error, and the pieces follow it to the second.
_CLOSE, _FOLLOWED = 0.2, 1e-6
#: If so many approximants are singular in turn, the sum is.
_TRIES = 4
#: The last approximant takes over within this multiple of the last finite node.
_LAST_GAP = 8


class _Run(NamedTuple):
    """An approximant, and the places of the first and the last node that it serves."""

    recipe: Recipe
    first: int
    last: int


class Smooth(NamedTuple):
    """The pieces, and the r at which they bend most from one approximant to the next."""

    pieces: list[Piece]
    seams: list[float]


def smooth_sum(asked: Request, nodes: Sequence[Node], low: float) -> Smooth:
    """The sum from `low` to the last node. An approximant with a spurious pole gives way to the next best."""
    path = _Path(asked, nodes, low)
    if nodes[0].best is None:
        return Smooth(path.pieces(path.of_the_polynomial, low, nodes[-1].r, ROUNDING), [])
    close = [_close_rows(asked, node, path.is_real) for node in nodes]
    if len(runs := _runs(close)) > 1:  # a row may be close where it is not in the table, as that of a lower order
        for recipe in {run.recipe for run in runs}:
            for rows, share in zip(close, path.distances(recipe)):
                rows |= {_name(recipe): (share, recipe)} if share < 2 * _CLOSE else {}
    for _ in range(_TRIES):
        runs = _runs(close)
        try:
            return path.along(runs)
        except NotSmooth as error:
            place = error.r
        gap = np.searchsorted([node.r for node in nodes], place)
        spoilt = {_name(run.recipe) for run in runs if run.first <= gap <= run.last + 1}
        close = [{name: row for name, row in rows.items() if name not in spoilt} for rows in close]
        if not all(close):
            break
    raise singular_at(place, low, nodes[-1].r)


def _name(recipe: Recipe) -> Approximant:
    """The approximant, at whatever accuracy."""
    family, parameter = recipe.approximant
    return Approximant(family.to_accuracy(None), parameter)


def _close_rows(asked: Request, node: Node, is_real: bool) -> dict[Approximant, tuple[float, Recipe]]:
    """The approximants close to the consensus, each with its distance over the error."""
    best = node.best
    assert best is not None
    with working(best.bits):
        near = best.rows.within(exact_bits(node.result.value), _CLOSE * node.error, is_real)
    allowed = (row for row in near if asked.method == "auto" or row[1].approximant.family.name == node.result.method)
    found = {_name(recipe): (distance / node.error, recipe) for distance, recipe in allowed}
    own = Recipe(best.approximant, best.bits, False)
    return {_name(own): (0.0, own)} | found


def _runs(close: Sequence[dict[Approximant, tuple[float, Recipe]]]) -> list[_Run]:
    """Few runs that serve all nodes. They are chosen from the strong end, where approximants differ most."""
    runs, last = [], len(close) - 1
    while last >= 0:
        first, names = last, list(close[last])
        while first and (further := [name for name in names if name in close[first - 1]]):
            first, names = first - 1, further
        served = close[first : last + 1]
        best = min(names, key=lambda name: sum(rows[name][0] for rows in served))
        runs.append(_Run(max((rows[best][1] for rows in served), key=_sharpness), first, last))
        last = first - 1
    return runs[::-1]


def _sharpness(recipe: Recipe) -> tuple[bool, int, int]:
    family = recipe.approximant.family
    return not recipe.in_doubles, family.accuracy() if family.integral else 0, recipe.bits


class _Path:
    """The ray of some nodes, along which approximants become pieces."""

    def __init__(self, asked: Request, nodes: Sequence[Node], low: float) -> None:
        self.asked, self.nodes, self.low = asked, nodes, low
        self.is_real = not any(node.result.value.imag for node in nodes)
        with working(64):
            self.turn = locate(nodes[0].g).turn

    def along(self, runs: Sequence[_Run]) -> Smooth:
        gaps = [(self.nodes[run.last].r, self.nodes[run.last + 1].r) for run in runs[:-1]]
        gaps = [(start, stop if stop < math.inf else _LAST_GAP * start) for start, stop in gaps]
        edges = [self.low, *(r for gap in gaps for r in gap), self.nodes[-1].r]
        pieces = []
        for run, start, stop in zip(runs, edges[::2], edges[1::2]):
            if start < stop:
                f = partial(self._values, run.recipe)
                pieces += self.pieces(f, start, stop, self._rounding(run.recipe), run.recipe.approximant)
        for (before, after), gap in zip(pairwise(run.recipe for run in runs), gaps):
            rounding = max(map(self._rounding, (before, after)))
            pieces += self.pieces(partial(self._passing, before, after, gap), *gap, rounding)
        seams = [start + share * (stop - start) for start, stop in gaps for share in (0.3, 0.5, 0.7)]
        return Smooth(sorted(pieces, key=lambda piece: piece.low), seams)

    def pieces(
        self, f: Callable[[Reals], Array], low: float, high: float, rounding: float, last: Approximant | None = None
    ) -> list[Piece]:
        """The pieces of f between two r. The `last` approximant is the one that reaches ∞."""
        finite = [node for node in self.nodes if node.r < math.inf]
        places, errors = np.log([node.r for node in finite]), np.log([node.error for node in finite])
        start = low or min(high, _LAST_GAP * finite[0].r)
        stop = high if high < math.inf else max(start, finite[len(finite) // 2].r)
        head = [] if low else [Piece(0, start, self._leading_power())]
        tail = [] if high < math.inf or last is None else [self._tail(stop, last)]

        def enough(r: Reals) -> Reals:
            return np.asarray(_FOLLOWED * np.exp(np.interp(np.log(r), places, errors, left=-np.inf)))

        return interpolated(f, [*head, *in_steps(start, stop), *tail], rounding, enough)

    def distances(self, recipe: Recipe) -> Reals:
        """For each finite node, how far an approximant is from the consensus, over the error."""
        finite = [node for node in self.nodes if node.r < math.inf]
        values = self._values(recipe, np.array([node.r for node in finite]))
        return np.array([abs(value - complex(node.result)) / node.error for value, node in zip(values, finite)])

    def _leading_power(self) -> int:
        data = content(self.asked.series)
        return next((k for k, term in enumerate(zip(data.terms, data.sigma)) if any(x != 0 for x in term)), 0)

    def _tail(self, start: float, last: Approximant) -> Piece:
        """Its variable is a root of 1/r in which both the approximant and the true sum have an expansion."""
        known = views(self.asked.series)[0].whole_knowledge
        steps = [1 / alpha for alpha in (known.alpha, last.family.own_exponents()[0]) if alpha] or [mpq(1)]
        return Piece(start, math.inf, float(known.beta or 0), -float(common_step(*steps)))

    def _points(self, r: Reals, in_doubles: bool) -> Points:
        return Points([Point(mpfr(x), self.turn) for x in r.tolist()], in_doubles)

    def _plain(self, values: Array) -> Array:
        return values.astype(complex).real if self.is_real else values.astype(complex)

    def _values(self, recipe: Recipe, r: Reals) -> Array:
        """Where doubles give no value, mpfr may."""
        with working(recipe.bits):
            values = self._plain(VALUE.of(recipe.approximant, self._points(r, recipe.in_doubles)))
        if recipe.in_doubles and (is_lost := ~np.isfinite(values)).any():
            values[is_lost] = self._values(recipe._replace(in_doubles=False), r[is_lost])
        return values

    def _rounding(self, recipe: Recipe) -> float:
        with working(recipe.bits):
            bits = accuracy_of(recipe.approximant.family, Points([], recipe.in_doubles))
        return max(2.0 ** (2 - bits), ROUNDING / 2)

    def _passing(self, before: Recipe, after: Recipe, gap: tuple[float, float], r: Reals) -> Array:
        """The step has four derivatives that vanish at both ends."""
        t = (r - gap[0]) / (gap[1] - gap[0])
        step = t**5 * np.polyval([70, -315, 540, -420, 126], t)
        first = self._values(before, r)
        return np.asarray(first + step * (self._values(after, r) - first))

    def of_the_polynomial(self, r: Reals) -> Array:
        with working(256):
            powers = (point.power() for point in self._points(r, False).each)
            return self._plain(np.array([sum(terms_at(content(self.asked.series), g)) for g in powers], object))
