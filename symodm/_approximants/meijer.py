"""The Meijer-G approximants of Mera, Pedersen and Nikolić: the Borel transform is taken to be hypergeometric."""

from dataclasses import dataclass

from .._kernels import meijer_fit
from .._numbers.arrays import Array
from .._numbers.coupling import Point
from .._numbers.points import Points
from .._numbers.precision import Number, current_bits
from .._readings.without_values import divided_in_g
from .._runtime.cache import cached
from .family import OneByOne, Orders, Parameter, Parameters

#: The method is for short series. Of a longer one it uses this many orders.
HIGHEST_ORDER = 30


@dataclass(frozen=True, eq=False)
class MeijerG(OneByOne):
    name = lineage = "meijer-g"

    def at_one(self, parameter: Parameter, h: Point, orders: Orders, sample: int) -> list[Number]:
        divided, view, bits = divided_in_g(self.view, sample), self.view, current_bits()
        key = (self.name, view, sample, bits)
        fits = cached(key, lambda: meijer_fit.MeijerFits(divided.terms, view.growth), view.order**2, bits)
        return list(map(fits.at(h), orders))

    def approximants(self, parameters: Parameters, h: Points, orders: Orders, sample: int) -> Array:
        return divided_in_g(self.view, sample).restore(h.power(), super().approximants(parameters, h, orders, sample))

    def sees_cut(self, parameters: Parameters, h: Points) -> bool:
        return True

    def accuracy(self) -> int:
        return meijer_fit.accuracy(current_bits())
