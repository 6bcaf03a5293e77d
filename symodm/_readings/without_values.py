"""A series with its known values divided out, so that every approximant to it passes through them."""

from gmpy2 import mpc, mpq

from .._kernels.divided_differences import Divided
from .._numbers.arrays import Array
from .._numbers.points import Points
from .._numbers.precision import current_bits, starting_bits, working
from .._runtime.cache import cached
from .._series.data import SeriesData
from .._series.knowledge import Knowledge
from .view import View


def divided_in_g(view: View, sample: int) -> Divided:
    """F, less its known values at finite h."""

    def compute() -> Divided:
        return Divided(
            view.numbers(sample), [(h.power(), value) for h, value in view.known_points(sample) if not h.infinite]
        )

    return cached(("divided", view, sample, current_bits()), compute, view.order, current_bits())


class WithoutValues(View):
    whole: View

    def _parts(self, sample: int) -> list[list[mpq]]:
        return [list(map(mpq, divided_in_g(self.whole, sample).terms[: self.order + 1]))]

    def restore(self, h: Points, values: Array, sample: int) -> Array:
        return divided_in_g(self.whole, sample).restore(h.power(), values)


def without_values(view: View) -> list[View]:
    """ψ as a series of its own, with unknown exponents, if the view has known values and ψ is real."""
    with working(starting_bits(view.order)):
        divided = divided_in_g(view, 0)
        if not divided.steps or any(isinstance(c, mpc) for c in divided.terms):
            return []
        data = SeriesData(
            tuple(map(mpq, divided.terms)), (mpq(0),) * (view.order + 1), Knowledge(growth=mpq(view.growth))
        )
    return [view.part_of_itself(WithoutValues, data=data, values=())]
