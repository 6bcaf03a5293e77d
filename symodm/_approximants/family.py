"""What every method has in common: approximants that depend on an order and on one parameter."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, ClassVar, NamedTuple, TypeAlias, TypeVar

import numpy as np
from gmpy2 import mpq

from .._numbers.arrays import Array, Mask, Reals, real_where
from .._numbers.coupling import Point
from .._numbers.points import Points
from .._numbers.precision import NOTHING, Number, current_bits
from .._readings.view import View
from .._result.history import Trace
from .._runtime.cache import Keyed

#: ρ, Leroy's b, or None.
Parameter: TypeAlias = mpq | Number | None
Parameters: TypeAlias = tuple[Parameter, ...]
Orders: TypeAlias = tuple[int, ...]
F = TypeVar("F", bound="Family")
#: Families that are computed together, each with its parameters.
Bundle: TypeAlias = Sequence[tuple[F, Parameters]]


@cache
def recent_orders(order: int) -> Orders:
    """The orders that show how approximants converge: the last five, about half, and the first."""
    return *(max(order - j, 0) for j in range(5)), min(max(order - 4, 0), order // 2), 0


@dataclass(frozen=True, eq=False)
class Family(Keyed, ABC):
    """The approximants of one method to one view of a series. Nothing in it depends on g."""

    view: View

    name: ClassVar[str]
    #: Methods of one lineage rest on the same idea, and tend to be wrong together.
    #: One of `LINEAGES` in `_estimate/value_table.py`. A transformation of partial sums is a "sequence".
    lineage: ClassVar[str]
    #: Whether each value is a numerical integral, whose cost rises steeply with its accuracy.
    integral: ClassVar[bool] = False
    #: Whether the approximants vary smoothly with their parameter, so that no value of it is special.
    smooth: ClassVar[bool] = False
    #: Whether the value is carried from 0 to h, so that it lies on the right sheet of a convergent series.
    follows_the_path: ClassVar[bool] = False

    @property
    def kind(self) -> str:
        """Approximants of one kind resemble each other. The estimate has one constant for each kind."""
        return self.name

    @property
    def converges_fast(self) -> bool:
        """False for approximants that are in the table for their variety, and never lead by many digits."""
        return True

    @property
    def group(self) -> Hashable:
        """Approximants of one group differ in one parameter alone."""
        return self

    @property
    def bundle(self) -> Hashable:
        """Families that have this in common may be computed together."""
        return self

    def window(self) -> Parameters:
        """The parameters worth a try, in their order."""
        return (None,)

    @property
    def shows_early(self) -> bool:
        """Whether a low order shows what the method is worth at a high one."""
        return not self.is_confirmed

    @property
    def is_confirmed(self) -> bool:
        """Whether it solves an equation that spare terms confirm, and so has as many digits as its accuracy."""
        return False

    def takes_doubles(self, g: Points) -> bool:
        """Whether its approximants are worth a try in doubles. It may say no for g at which all tries would fail."""
        return True

    @abstractmethod
    def approximants(self, parameters: Parameters, h: Points, orders: Orders, sample: int) -> Array:
        """The approximants to F(h) by coupling, parameter and order. NaN stands for one that does not exist.

        F is the view, without leading zeros and with h = ±g**stride. Its coefficients are
        `h.cast(self.view.numbers(sample))`, and its argument is `h.power()`. The `orders` may fall and repeat.
        """

    @staticmethod
    def together(bundle: Bundle[Any], h: Points, orders: Orders, sample: int) -> Array:
        """The approximants of each family in turn, on the axis of the parameters."""
        return np.concatenate([f.approximants(parameters, h, orders, sample) for f, parameters in bundle], axis=1)

    def branch_error(self, parameters: Parameters, h: Points) -> Reals | float:
        """The logarithm of how far each approximant may be from the one that is meant, if it has branches."""
        return NOTHING

    def obstacle(self, h: Point) -> str | None:
        """Why the method cannot reach h, if it cannot."""
        return f"{self.name} cannot reach g = oo: use 'odm-pade' or 'auto'" if h.infinite else None

    def sees_cut(self, parameters: Parameters, h: Points) -> Mask | bool:
        """Whether the approximants differ on the two sides of the cut, as the function does."""
        return False

    def accuracy(self) -> int:
        """The bits that rounding leaves at the working precision."""
        return current_bits() // 2

    def to_accuracy(self: F, bits: int | None) -> F:
        """This family, with its integrals good to so many bits, or with that left open."""
        return self

    def exponents(self) -> tuple[mpq | None, mpq | None]:
        """The α and β of F that the approximants assume."""
        return None, None

    def own_exponents(self) -> tuple[mpq | None, mpq | None]:
        """The same, in terms of E and g."""
        (alpha, beta), view = self.exponents(), self.view
        # A multiple of α is as true as α, and a Series needs one above 1.
        alpha = alpha and alpha / view.stride * (view.stride // alpha + 1)
        return alpha, None if beta is None else beta * view.stride + view.power

    def remark(self) -> str | None:
        """What the approximants have found out about the series, if a user should know it."""
        return None

    def rho(self, parameter: Parameter) -> Number | None:
        return None

    def truncated(self: F, order: int) -> F:
        return replace(self, view=self.view.truncated(order))

    def values(self, parameters: Parameters, g: Points, orders: Orders, sample: int = 0) -> Array:
        """The approximants to E(g)."""
        return values_of([(self, parameters)], g, orders, sample)

    def history(self, parameter: Parameter, g: Point) -> Trace:
        """The order of E, the approximant and ρ, for each order of F."""
        values = self.values((parameter,), Points([g]), tuple(range(self.view.order + 1)))[0, 0]
        return [(self.view.own_order(k), value, self.rho(parameter)) for k, value in enumerate(values)]


def values_of(bundle: Bundle[Family], g: Points, orders: Orders, sample: int = 0) -> Array:
    """`values` for the families of a bundle."""
    family = bundle[0][0]
    view, h = family.view, family.view.points(g)
    with np.errstate(all="ignore"):
        values = family.together(bundle, h, orders, sample)
        if view.growth == 0:
            is_real = h.shared(("is real", view), lambda: np.array(list(map(view.is_real_at, h.each))))
            values = real_where(is_real[:, None, None], values)
        if view.whole:
            values = view.restore(h, values, sample)
        if not (view.power or view.is_form or g.infinite):
            return values
        slope, intercept = (x[:, None, None] for x in view.lines(g))
        return np.asarray(slope * values + intercept)


class Bundled(Family):
    """A method with many families for one view. It defines `bundle` and `together`, so that they share their arrays.

    No value may depend on which other families the bundle holds.
    """

    def approximants(self, parameters: Parameters, h: Points, orders: Orders, sample: int) -> Array:
        return self.together([(self, parameters)], h, orders, sample)


class OneByOne(Family):
    """A family whose approximants share no work between couplings, and need more than doubles."""

    def takes_doubles(self, g: Points) -> bool:
        return False

    @abstractmethod
    def at_one(self, parameter: Parameter, h: Point, orders: Orders, sample: int) -> list[Number]:
        """`approximants` for one parameter and one h."""

    together = staticmethod(Family.together)

    def approximants(self, parameters: Parameters, h: Points, orders: Orders, sample: int) -> Array:
        return h.cast([[self.at_one(x, point, orders, sample) for x in parameters] for point in h.each])


class Approximant(NamedTuple):
    """One member of a family."""

    family: Family
    parameter: Parameter

    def on(self, g: Points, sample: int = 0) -> Array:
        """Its values. With a second order they are computed as those of a history are, to the last bit."""
        return self.family.values((self.parameter,), g, (self.family.view.order, 0), sample)[:, 0, 0]

    def at(self, g: Point, sample: int = 0) -> Number:
        return self.on(Points([g]), sample)[0]
