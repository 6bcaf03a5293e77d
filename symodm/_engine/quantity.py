"""What a table holds: the value of E, or anything else that is linear in E and that each approximant can give."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from .._approximants.family import Approximant, Bundle, Family, Orders, values_of
from .._numbers.arrays import Array, Reals, log_sizes
from .._numbers.coupling import Point
from .._numbers.points import Points
from .._numbers.precision import NOTHING, log_size
from .._readings.view import View
from .._result.history import Trace

_DOUBLE_ACCURACY = 44


class LinearQuantity(ABC):
    """A linear quantity of E at each coupling, such as its value, a derivative or an integral."""

    #: Whether it can be computed in doubles.
    takes_doubles: ClassVar[bool] = True

    @property
    def kept(self) -> float:
        """The share of the accurate bits of an approximant that the quantity keeps."""
        return 1

    @abstractmethod
    def values(self, bundle: Bundle[Family], g: Points, orders: Orders, sample: int = 0) -> Array:
        """The quantity of each approximant, by coupling, parameter and order."""

    @abstractmethod
    def log_gain(self, view: View, g: Points) -> Reals:
        """For each g, the logarithm of the factor by which a doubt about the value of E shows in the quantity."""

    def log_cancelled(self, view: View, g: Points) -> Reals:
        """The logarithm of what may cancel on the way to the quantity, and leave its rounding behind."""
        return log_sizes(view.lines(g)[1]) + self.log_gain(view, g)

    def first_terms(self, view: View, g: Points) -> tuple[Array, Reals]:
        """What the first term of the series gives, and the logarithm of what the second adds, if those are known."""
        return np.zeros(len(g), view.lines(g)[0].dtype), np.full(len(g), -NOTHING)

    def of(self, approximant: Approximant, g: Points, sample: int = 0) -> Array:
        """The quantity of one approximant at each g, to the last bit as its history has it."""
        family, parameter = approximant
        return self.values([(family, (parameter,))], g, (family.view.order, 0), sample)[:, 0, 0]

    def history(self, approximant: Approximant, g: Point) -> Trace:
        """The order of E, the quantity and ρ, for each order of the approximant."""
        (family, parameter), view = approximant, approximant.family.view
        values = self.values([(family, (parameter,))], Points([g]), tuple(range(view.order + 1)))[0, 0]
        return [(view.own_order(k), value, family.rho(parameter)) for k, value in enumerate(values)]


def accuracy_of(family: Family, g: Points) -> int:
    """The bits of an approximant that are counted on, in the arithmetic of these points."""
    return min(family.accuracy(), _DOUBLE_ACCURACY) if g.in_doubles else family.accuracy()


class _Value(LinearQuantity):
    def history(self, approximant: Approximant, g: Point) -> Trace:
        return approximant.family.history(approximant.parameter, g)

    def values(self, bundle: Bundle[Family], g: Points, orders: Orders, sample: int = 0) -> Array:
        return values_of(bundle, g, orders, sample)

    def log_gain(self, view: View, g: Points) -> Reals:
        return np.zeros(len(g))

    def first_terms(self, view: View, g: Points) -> tuple[Array, Reals]:
        if g.infinite or not view.order:
            return super().first_terms(view, g)
        (slope, intercept), h, terms = view.lines(g), view.points(g), view.numbers(0)
        # The offset of an equivalent form cancels its constant term, so there E starts one term later.
        start = int(bool(view.offset and view.power and view.order > 1))
        first = slope * g.cast(terms[start : start + 1])
        first = first * h.power() if start else first + intercept
        second = log_sizes(slope) + log_size(terms[start + 1]) + (start + 1) * h.log_moduli
        return first, second


VALUE: LinearQuantity = _Value()
