"""A function on one side of 0: its pieces, and the band of its error."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise, starmap
from typing import Any, NamedTuple

import numpy as np

from .._numbers.arrays import Array, Reals
from .._numbers.uncertainty import LEVELS
from .._series.series import content
from .._series.uncertain_constants import is_coarse
from .._sums.task import Request
from .blend import Smooth
from .chebyshev import Piece
from .nodes import Node

_TINY = 1e-300


class HalfAxis(NamedTuple):
    """The function at g = sign · r.

    Its error is that of the consensus plus its distance from that. Both are known at the `places`, and follow a power
    of r between them. Below the first place and beyond the last they follow the two `slopes`.
    """

    sign: int
    pieces: list[Piece]
    seams: list[float]
    places: Reals
    #: By level and place.
    errors: Reals
    slopes: tuple[float, float]

    def values(self, r: Array) -> Array:
        return self._by_piece(r, Piece.__call__, np.result_type(*(piece.coefficients for piece in self.pieces)))

    def value(self, r: float) -> Any:
        """At one r, which is far quicker without arrays."""
        return self.pieces[bisect_right(self.pieces, r, 1, key=lambda piece: piece.low) - 1](np.float64(r))

    def error(self, r: Array, confidence: float) -> Reals:
        logs = np.log(self.errors + _TINY)
        # Between two levels an error is a power of 1 − p.
        at_the_places = [np.interp(-math.log1p(-confidence), -np.log1p(-np.array(LEVELS)), x) for x in logs.T]
        inside = np.clip(r, self.places[0], self.places[-1])
        found = np.exp(np.interp(np.log(inside), np.log(self.places), at_the_places))
        found *= (r / inside) ** np.where(r < inside, *self.slopes)
        return np.asarray(found + self._by_piece(r, lambda piece, r: piece.blur * r**piece.power, float))

    def is_mostly_rounding(self) -> bool:
        """Whether rounding has swamped a piece. A polynomial that has been differentiated to zero is not."""
        return any(
            0 < abs(piece.coefficients).max() < 2 * piece.blur and len(piece.coefficients) > 3 for piece in self.pieces
        )

    def integral(self, low: float, high: float) -> tuple[complex, Reals]:
        """The integral over r, and that of the error at each of LEVELS."""
        value, blur = 0j, 0.0
        for piece in self.pieces:
            if (start := max(low, piece.low)) < (stop := min(high, piece.high)):
                value += piece.integral(start, stop)
                blur += piece._replace(coefficients=[piece.blur]).integral(start, stop).real
        return value, np.array([self._integral_of_errors(errors, low, high) for errors in self.errors]) + blur

    def _integral_of_errors(self, errors: Reals, low: float, high: float) -> float:
        slopes = np.diff(np.log(errors + _TINY)) / np.diff(np.log(self.places))
        anchors = [0, *range(len(self.places))]
        laws = zip(pairwise([0, *self.places, math.inf]), anchors, [self.slopes[0], *slopes, self.slopes[1]])
        total = 0.0
        for (start, stop), i, slope in laws:
            if (start := max(low, start)) < (stop := min(high, stop)):
                power = slope + 1 or 1e-9
                with np.errstate(all="ignore"):
                    ends = (np.array([start, stop]) / self.places[i]) ** power
                total += errors[i] * self.places[i] * (ends[1] - ends[0]) / power
        return total

    def _by_piece(self, r: Array, f: Any, kind: Any) -> Array:
        found, which = np.empty(r.shape, kind), np.searchsorted([piece.low for piece in self.pieces[1:]], r, "right")
        for i, piece in enumerate(self.pieces):
            here = which == i
            found[here] = f(piece, r[here])
        return found

    def plain(self) -> list[object]:
        """As lists and numbers, for a pickle."""
        pieces = [[*piece[:4], piece.coefficients.tolist(), piece.blur] for piece in self.pieces]
        return [self.sign, pieces, self.seams, self.places.tolist(), self.errors.tolist(), self.slopes]


def half_axis_from(plain: list[Any]) -> HalfAxis:
    sign, pieces, seams, places, errors, slopes = plain
    pieces = [piece._replace(coefficients=np.array(piece.coefficients)) for piece in starmap(Piece, pieces)]
    return HalfAxis(sign, pieces, seams, np.array(places), np.array(errors), slopes)


def banded(asked: Request, sign: int, smooth: Smooth, nodes: Sequence[Node]) -> HalfAxis:
    """The pieces with the band that these nodes give them."""
    finite, (head, tail) = [node for node in nodes if node.r < math.inf], (smooth.pieces[0], smooth.pieces[-1])
    places = np.array([node.r for node in finite])
    ray = HalfAxis(sign, *smooth, places, places, (0, 0))
    distances = abs(ray.values(places) - [complex(node.result) for node in finite])
    # In a seam a derivative swings, so its distance there counts for the neighbours too.
    swings = np.pad(distances * np.isin(places, smooth.seams), 1)
    errors = np.transpose(list(map(_errors, finite))) + np.max([distances, swings[:-2], swings[2:]], axis=0)
    if nodes[-1].r == math.inf and (limit := nodes[-1]).result.value:
        # The limit is that of E / g**β, and the tail is in powers of r.
        own = tail._replace(power=0)(math.inf) * np.exp(-1j * math.pi * tail.power * _turn_of(limit))
        at_infinity = _errors(limit) + abs(own - complex(limit.result))
        errors[:, -1] = np.maximum(errors[:, -1], at_infinity * places[-1] ** tail.power)
    return ray._replace(errors=errors, slopes=(_slope_at_zero(asked, finite, head.power), tail.power))


def _turn_of(node: Node) -> float:
    return float(node.g.angle) / math.pi


def _errors(node: Node) -> Reals:
    sources = node.result._sources()
    return np.array([float(sources.at(level)) for level in LEVELS])


def _slope_at_zero(asked: Request, nodes: Sequence[Node], leading: float) -> float:
    """An error falls towards 0 no faster than between the first nodes, nor than the first unknown term.

    Noise falls only like the `leading` term.
    """
    data, (first, second, *_) = content(asked.series), nodes
    if any(map(is_coarse, data.terms, data.sigma)):
        return leading
    measured = math.log(second.error / first.error) / math.log(second.r / first.r)
    return max(min(measured, float(data.powers.of(len(data.terms))) - asked.derivative), leading)
