"""Another method's approximants to the series with further terms, which differential equations foretell.

Those terms add no evidence. So the approximant of order k rests on the given terms up to k alone, and the steps between
orders show how well the equations foretell.
"""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import lru_cache

import gmpy2
import numpy as np
from gmpy2 import mpq

from .._numbers.arrays import Array, Mask, Reals
from .._numbers.coupling import Point
from .._numbers.points import Points
from .._readings.equations import Extended, extended
from .family import Family, Orders, Parameters

#: The order is doubled, but rises by no more than this.
_MOST_TERMS = 30


@dataclass(frozen=True, eq=False)
class Foretold(Family):
    """The parameter is the place in the window of the `inner` family, from 0 to 1."""

    inner: Family

    name, lineage = "differential", "foretold"

    @property
    def kind(self) -> str:
        return f"foretold, {self.inner.name}"

    @property
    def group(self) -> Hashable:
        return self.lineage, self.inner.group

    def window(self) -> tuple[mpq, ...]:
        return (mpq(1, 2),) if len(self.inner.window()) == 1 else (mpq(1, 4), mpq(1, 2), mpq(3, 4))

    def takes_doubles(self, g: Points) -> bool:
        return self.inner.takes_doubles(g)

    def approximants(self, parameters: Parameters, h: Points, orders: Orders, sample: int) -> Array:
        def values(order: int) -> Array:
            if order < 3:
                return self.inner.approximants(_at(self.inner, parameters), h, (order,), sample)
            if (family := self._longer(order, sample)) is None:
                return h.cast(np.full((len(h), len(parameters), 1), gmpy2.nan(), object))
            return family.approximants(_at(family, parameters), h, (family.view.order,), sample)

        return np.concatenate(list(map(values, orders)), axis=-1)

    def _longer(self, order: int, sample: int) -> Family | None:
        view = extended(self.view, order, min(order, _MOST_TERMS), sample)
        return None if view is None else _with_view(self.inner, view)

    def branch_error(self, parameters: Parameters, h: Points) -> Reals | float:
        return self.inner.branch_error(_at(self.inner, parameters), h)

    def obstacle(self, h: Point) -> str | None:
        return self.inner.obstacle(h)

    def sees_cut(self, parameters: Parameters, h: Points) -> Mask | bool:
        family = self._longer(self.view.order, 0) or self.inner
        return family.sees_cut(_at(family, parameters), h)

    def accuracy(self) -> int:
        return self.inner.accuracy()

    def to_accuracy(self, bits: int | None) -> "Foretold":
        return replace(self, inner=self.inner.to_accuracy(bits))

    def exponents(self) -> tuple[mpq | None, mpq | None]:
        return self.inner.exponents()


class ForetoldIntegral(Foretold):
    integral = True


def foretold(inner: Family) -> Foretold:
    return (ForetoldIntegral if inner.integral else Foretold)(inner.view, inner.to_accuracy(None))


def _at(family: Family, places: Parameters) -> Parameters:
    window = family.window()
    return tuple(window[int(place * len(window))] for place in places)  # type: ignore[operator]


@lru_cache(maxsize=64)
def _with_view(family: Family, view: Extended) -> Family:
    return replace(family, view=view)
