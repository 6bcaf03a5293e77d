"""Many couplings at once, in the arithmetic in which the approximants are to be computed there."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any, TypeVar

import gmpy2
import numpy as np
from gmpy2 import mpfr, mpq

from .arrays import DOUBLE_RANGE, Array, Reals, cast, log_sizes, real_where
from .coupling import Point, phase
from .precision import ONE, current_bits

T = TypeVar("T")

#: The twin of a coupling has its argument moved by this factor, which gives it rounding errors of its own.
_NUDGE = 1 + 2.0**-50


class Points:
    """Points at the working precision, all finite or all infinite. Their arrays have the couplings on the first axis.

    What is derived from them is remembered, so they must not be used at another precision.
    """

    def __init__(self, each: Iterable[Point], in_doubles: bool = False, has_twins: bool = False) -> None:
        self.each, self.in_doubles, self.has_twins = list(each), in_doubles, has_twins
        self._known: dict[Hashable, Any] = {}
        self._origin: tuple[Points, Callable[[Points], Points]] | None = None

    def __len__(self) -> int:
        return len(self.each)

    def shared(self, key: Hashable, compute: Callable[[], T]) -> T:
        """`compute()`, which all approximants at these points have in common."""
        if (known := self._known.get(key)) is None:
            known = self._known[key] = compute()
        return known

    def where(self, some: Array) -> "Points":
        """Those of a mask, or at some rising places."""
        places = (np.flatnonzero(some) if some.dtype == bool else some).tolist()
        if len(places) == len(self):
            return self
        return self._derived(lambda points: Points([points.each[i] for i in places], points.in_doubles))

    def as_doubles(self, twins: bool = False) -> "Points":
        """With `twins` they are all there a second time, so that the rounding can be measured."""
        return self._derived(lambda points: Points(points.each * (1 + twins), True, twins))

    def _derived(self, how: Callable[["Points"], "Points"]) -> "Points":
        points = how(self)
        points._origin = self, how
        return points

    def mapped(self, key: Hashable, function: Callable[[Point], Point]) -> "Points":
        """The function of each. All Points that were derived from the same ones share that work."""

        def compute() -> Points:
            if self._origin:
                return self._origin[1](self._origin[0].mapped(key, function))
            return Points(map(function, self.each), self.in_doubles)

        return self.shared(key, compute)

    def cast(self, numbers: Any) -> Array:
        return cast(numbers, self.in_doubles)

    def nudged(self, z: Array) -> Array:
        """The argument of an approximant, as each twin takes it."""
        if not self.has_twins:
            return z
        z = z.copy()
        z[len(z) // 2 :] *= _NUDGE
        return z

    @cached_property
    def infinite(self) -> bool:
        return self.each[0].infinite

    @cached_property
    def turns(self) -> Reals:
        return np.array([point.turn for point in self.each], float)

    @cached_property
    def _moduli(self) -> Array:
        return np.array([point.modulus for point in self.each], object)

    @cached_property
    def _split(self) -> tuple[Array, Reals]:
        return _split(self._moduli)

    @cached_property
    def log_moduli(self) -> Reals:
        """To base 10."""
        return log_sizes(self._moduli)

    def moduli(self, units: Sequence[mpfr | mpq | int]) -> Array:
        """|g| / unit, for each of the units on a second axis. Only that ratio need be in the range of doubles."""
        if not self.in_doubles:
            return self._moduli[:, None] / np.array(units, object)
        (exponents, mantissas), (their_exponents, theirs) = self._split, _split([ONE * unit for unit in units])
        octaves = exponents[:, None] - their_exponents
        is_in_range = np.abs(octaves) < DOUBLE_RANGE / math.log10(2)
        return np.where(is_in_range, np.ldexp(mantissas[:, None] / theirs, octaves * is_in_range), math.nan)

    def power(self, exponent: mpq | int = 1, unit: mpfr | int = 1) -> Array:
        """(g / unit)**exponent on the sheet of each g."""

        def compute() -> Array:
            moduli = self.shared(("moduli", unit, current_bits()), lambda: self.moduli([unit])[:, 0])
            sizes = moduli ** (float(exponent) if self.in_doubles else exponent)
            return self.nudged(sizes * self.phases(exponent) if self.turns.any() else sizes)

        return self.shared((exponent, unit, current_bits()), compute)

    def phases(self, exponent: mpq | int) -> Array:
        """(g / |g|)**exponent, exactly ±1 where it is real."""

        def compute() -> Array:
            if self.in_doubles:
                angles = self.turns * int(exponent.numerator) / int(exponent.denominator)
                phases = np.exp(1j * math.pi * np.remainder(angles, 2))
                return real_where(angles == np.round(angles), phases)
            known = {turn: phase(turn * exponent) for turn in {point.turn for point in self.each}}
            return self.cast([known[point.turn] for point in self.each])

        return self.shared((exponent, current_bits()), compute)


def _split(numbers: Iterable[mpfr]) -> tuple[Array, Reals]:
    exponents, mantissas = zip(*map(gmpy2.frexp, numbers))
    return np.array(exponents), np.array(mantissas, float)


def grouped(labels: Iterable[T]) -> dict[T, list[int]]:
    """The places of each label."""
    places: dict[T, list[int]] = {}
    for i, label in enumerate(labels):
        places.setdefault(label, []).append(i)
    return places


def gathered(parts: Sequence[tuple[list[int], Array]]) -> Array:
    """One array, from its parts along the first axis, each with its places."""
    if len(parts) == 1:
        return parts[0][1]
    places, arrays = zip(*parts)
    return np.concatenate(arrays)[np.argsort(np.concatenate(places))]
