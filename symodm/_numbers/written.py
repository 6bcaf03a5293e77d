"""What the way in which a number is written says of its uncertainty.

An uncertainty is *stated*, as in "1.0(1)", or *implied* by the last place of a decimal. How many places a decimal
really has depends on the list in which it stands, so a `Spread` keeps its decimals for `rounding.py`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import sympy
from gmpy2 import mpq

from .conversion import Scalar, scalar, to_sympy

_ZERO, _ONE = mpq(0), mpq(1)
#: Outside a list, text counts as rounded from so many digits. A factor or a parameter such as "0.25" is meant exactly.
_LONG_TEXT = 5


class Figures(NamedTuple):
    """A decimal without its sign: `digits` significant digits, of which the last stands for 10**place."""

    value: mpq
    digits: int
    place: int
    #: The last bit of the float that held it, and 0 for text.
    bit: mpq = _ZERO

    @property
    def half_unit(self) -> mpq:
        return mpq(10) ** self.place / 2


@dataclass(frozen=True)
class Spread:
    """The uncertainty `stated` + Σ weight · (the rounding of a decimal). It is false for an exact number."""

    stated: Scalar = _ZERO
    #: A decimal that states its uncertainty has the weight 0. It still shows the precision of its list.
    decimals: tuple[tuple[Figures, Scalar], ...] = ()

    @classmethod
    def of(cls, decimal: Figures) -> "Spread":
        return cls(decimals=((decimal, _ONE),))

    def __bool__(self) -> bool:
        return bool(self.stated != 0 or self.decimals)

    def __add__(self, other: "Spread") -> "Spread":
        return self.together([self, other])

    @staticmethod
    def together(parts: Sequence["Spread"]) -> "Spread":
        """The spread of a sum. Uncertainties add by size, since rounding errors may all point one way."""
        weights: dict[Figures, list[Scalar]] = {}
        for part in parts:
            for decimal, weight in part.decimals:
                weights.setdefault(decimal, []).append(weight)
        decimals = tuple((decimal, _sum(each)) for decimal, each in weights.items())
        return Spread(_sum([part.stated for part in parts]), decimals)

    def times(self, factor: Scalar) -> "Spread":
        """The spread of `factor` times the number."""
        if not self:
            return self
        size = abs(factor)
        decimals = tuple((decimal, _product(weight, size)) for decimal, weight in self.decimals)
        return Spread(_product(self.stated, size), decimals)

    def overruled(self, stated: Scalar) -> "Spread":
        """The spread of the same number, if it states this uncertainty."""
        return Spread(stated, tuple((decimal, _ZERO) for decimal, _ in self.decimals))

    def total(self, rounding: Callable[[Figures], mpq]) -> Scalar:
        """The whole uncertainty, if each decimal is off by its `rounding`."""
        return _sum([self.stated, *(_product(weight, rounding(decimal)) for decimal, weight in self.decimals)])

    @property
    def alone(self) -> Scalar:
        """The whole uncertainty of a number that stands in no list, such as a factor."""
        return self.total(_rounding_alone)


def _rounding_alone(decimal: Figures) -> mpq:
    if decimal.bit or decimal.digits < _LONG_TEXT:
        return decimal.bit
    return decimal.half_unit


def _sum(values: list[Scalar]) -> Scalar:
    if all(isinstance(x, mpq) for x in values):
        return sum(values, _ZERO)
    return scalar(sympy.Add(*map(to_sympy, values)))


def _product(x: Scalar, y: Scalar) -> Scalar:
    if isinstance(x, mpq) and isinstance(y, mpq):
        return x * y
    return scalar(to_sympy(x) * to_sympy(y))
