"""A smooth function of r = |g| as Chebyshev pieces, and how they are found."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev, chebyshev, legendre

from .._numbers.arrays import Array, Reals

_DEGREE = 32
#: Each T_k at each node. The angles are reduced as whole numbers, since a recurrence would lose two digits.
_QUARTERS = np.outer(range(_DEGREE + 1), range(1, 2 * _DEGREE + 2, 2)) % (4 * _DEGREE + 4)
_COSINES = np.cos(math.pi * _QUARTERS / (2 * _DEGREE + 2))
_NODES = _COSINES[1]
#: The last so many coefficients show what is left out.
_LAST = 4
#: A piece starts with ends in this ratio at most. One that needs to be narrower than this share holds a singular point.
_RATIO, _NARROWEST = 8, 1e-7
#: Nor is a piece halved more often than this.
_DEPTH = 30
#: One half of a piece is at most so many times as large as the other, so that small values keep their digits.
_LOPSIDED = 1e3
_EPSILON = 2.0**-52
_GAUSS = legendre.leggauss(_DEGREE)
#: Below this logarithm of x over its largest value, a piece is its leading power.
_LEADING = -40.0


class Piece(NamedTuple):
    """r**power · φ(r**root) from `low` to `high`, where φ is a Chebyshev series that is good to its `blur`."""

    low: float
    high: float
    power: float = 0
    root: float = 1
    coefficients: Any = ()
    blur: float = 0

    @property
    def ends(self) -> list[float]:
        """Those of x = r**root."""
        return sorted((self.low**self.root, self.high**self.root))

    def __call__(self, r: Any) -> Any:
        start, stop = self.ends
        x = r if self.root == 1 else r**self.root
        values = chebyshev.chebval((2 * x - (start + stop)) / (stop - start), self.coefficients)
        return values * r**self.power if self.power else values

    def points(self, places: Reals) -> Reals:
        """The r at these places from −1 to 1."""
        start, stop = self.ends
        return np.asarray(((start + stop + (stop - start) * places) / 2) ** (1 / self.root))

    def derivative(self) -> "Piece":
        """By Markov's inequality, the slope of a polynomial is at most its degree squared times its size."""
        phi = Chebyshev(self.coefficients, self.ends)
        blur = self.blur * abs(self.root) * 2 * len(phi) ** 2 / np.ptp(self.ends)
        if not self.power:
            return self._replace(power=self.root - 1, coefficients=(self.root * phi.deriv()).coef, blur=blur)
        found = self.power * phi + self.root * Chebyshev.identity(self.ends) * phi.deriv()
        blur = abs(self.power) * self.blur + self.ends[1] * blur
        return self._replace(power=self.power - 1, coefficients=found.coef, blur=blur)

    def integral(self, low: float, high: float) -> complex:
        """Between two r within the piece. It is infinite if it diverges at 0 or at ∞."""
        phi = Chebyshev(self.coefficients, self.ends)
        start, stop = sorted((low**self.root, high**self.root))
        exponent = (self.power + 1) / self.root
        if start == 0 and exponent <= 0:
            return math.inf
        # In v = ln x the integrand is φ(x) x**exponent / |root|, which is smooth on a scale of 1.
        first = math.log(start) if start else math.log(stop) + _LEADING
        edges = np.linspace(first, math.log(stop), math.ceil(2 * (math.log(stop) - first)) + 2)
        halves = np.diff(edges)[:, None] / 2
        v = edges[:-1, None] + halves * (1 + _GAUSS[0])
        total = (phi(np.exp(v)) * np.exp(exponent * v) * halves * _GAUSS[1]).sum()
        rest = 0 if start else phi(0) * math.exp(exponent * first) / exponent
        return complex(total + rest) / abs(self.root)

    def halves(self) -> list["Piece"]:
        if self.high == math.inf:
            return [Piece(self.low, _RATIO * self.low), self._replace(low=_RATIO * self.low)]
        middle = math.sqrt(self.low) * math.sqrt(self.high) if self.low else self.high / 4
        return [self._replace(high=middle), Piece(middle, self.high)]


class NotSmooth(Exception):
    """The function is singular at this r, or very close to it."""

    def __init__(self, r: float) -> None:
        self.r = r


def in_steps(low: float, high: float) -> Iterator[Piece]:
    """Pieces without coefficients that fill a finite range away from 0."""
    count = math.ceil((math.log(high) - math.log(low)) / math.log(_RATIO))
    edges = np.geomspace(low, high, count + 1).tolist()
    return map(Piece, edges, edges[1:])


def interpolated(
    f: Callable[[Reals], Array], pieces: Sequence[Piece], rounding: float, enough: Callable[[Reals], Reals]
) -> list[Piece]:
    """The pieces with the coefficients of f, halved until they have converged.

    f has this relative `rounding`, and an absolute accuracy that is `enough` at each r will do.
    """
    done: list[Piece] = []
    for _ in range(_DEPTH):
        r = np.array([piece.points(_NODES) for piece in pieces])
        factors = r ** np.array([[piece.power] for piece in pieces])
        values, tolerances = f(r.ravel()).reshape(r.shape) / factors, (enough(r) / factors).min(axis=-1)
        with np.errstate(all="ignore"):
            fitted = [_fitted(*each, rounding) for each in zip(pieces, values, tolerances)]
        done += filter(None, fitted)
        failed = [piece for piece, found in zip(pieces, fitted) if found is None]
        if not failed:
            return sorted(done, key=lambda piece: piece.low)
        failed.sort(key=lambda piece: -piece.low / piece.high)
        # A singular point keeps only a few pieces from converging.
        if failed[0].low > (1 - _NARROWEST) * failed[0].high or len(failed) > _DEGREE:
            break
        pieces = [half for piece in failed for half in piece.halves()]
    raise NotSmooth(failed[0].low)


def _fitted(piece: Piece, values: Array, tolerance: float, rounding: float) -> Piece | None:
    """The piece through these values, or None if it needs a higher degree."""
    smaller, larger = sorted(abs(half).max() for half in np.array_split(values, 2))
    coefficients = 2 * (_COSINES @ (values - values.mean())) / len(values)
    coefficients[0] = values.mean()
    left_out = abs(coefficients[-_LAST:]).max()
    # Where f is steep, the rounding of its argument shows.
    blurred = _EPSILON * abs(np.diff(values) / np.diff(_NODES)).max() * piece.ends[1] / np.ptp(piece.ends)
    is_even = larger <= _LOPSIDED * smaller or rounding * larger < tolerance
    if not (np.isfinite(values).all() and is_even and left_out <= max(tolerance, rounding * larger, blurred)):
        return None
    floor = max(2 * left_out, _EPSILON * larger, blurred / 2)
    count = 1 + max(np.flatnonzero(abs(coefficients) > floor), default=0)
    count = min(count + 2, len(coefficients))
    return piece._replace(coefficients=coefficients[:count], blur=float(_LAST * floor + 4 * _EPSILON * larger))
