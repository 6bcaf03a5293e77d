"""Padé approximants in g: [0/0], [1/0], [1/1], [2/1], …"""

from collections.abc import Hashable
from dataclasses import dataclass

from .._kernels.continued_fraction import ContinuedFraction, Fractions
from .._kernels.differential_fit import CONFIRMING
from .._kernels.divided_differences import Divided
from .._numbers.arrays import Array
from .._numbers.points import Points
from .._numbers.precision import current_bits
from .._readings.view import View
from .._readings.without_values import divided_in_g
from .._runtime.cache import cached
from .family import Family, Orders, Parameters


@dataclass(frozen=True, eq=False)
class PadeInG(Family):
    name = "pade"
    lineage = "in g"

    @property
    def bundle(self) -> Hashable:
        return self.view

    def approximants(self, parameters: Parameters, h: Points, orders: Orders, sample: int) -> Array:
        return fraction_in_g(self.view, sample)[0].restore(h.power(), pade_in_g(self.view, h, orders, sample))

    def remark(self) -> str | None:
        spare = fraction_in_g(self.view, 0)[1].spare
        found = f"the series is that of a rational function, which {spare} spare coefficients confirm"
        return found if spare >= CONFIRMING and not self.view.whole else None


def pade_in_g(view: View, h: Points, orders: Orders, sample: int) -> Array:
    """The approximants to F less its known values."""

    def prepare() -> Fractions:
        return Fractions([fraction_in_g(view, sample)[1]], [orders], h.in_doubles)

    key = ("fractions", view, sample, orders, h.in_doubles, current_bits())
    return cached(key, prepare, view.order, current_bits()).at(h.power()[:, None])


def fraction_in_g(view: View, sample: int) -> tuple[Divided, ContinuedFraction]:
    def compute() -> tuple[Divided, ContinuedFraction]:
        divided = divided_in_g(view, sample)
        return divided, ContinuedFraction(divided.terms)

    return cached(("fraction", view, sample, current_bits()), compute, view.order, current_bits())
