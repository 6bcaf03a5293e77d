"""Differential approximants: the solution of a linear equation that is fitted to the series.

For a convergent series it is continued from 0 to h. For a divergent one the equation is that of the Borel transform.
If spare terms confirm it, its solution is continued along the ray of Laplace's integral. Otherwise a spurious singular
point would often spoil that integral, and `foretold.py` has the approximants.
"""

from abc import abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import gmpy2
import numpy as np
from gmpy2 import mpc, mpfr, mpq

from .._kernels.continuation import Continuation, angle_from
from .._kernels.differential_fit import Shape
from .._numbers.arrays import Array, like, log_sizes, real_where
from .._numbers.coupling import Point, phase
from .._numbers.points import Points
from .._numbers.precision import current_bits, working
from .._readings.equations import confirmed, fit_of, shapes_to_solve, without_noisy_end
from .._readings.view import View
from .._runtime.cache import cached
from .borel_sum import GUARD_BITS, by_ray, out_of_reach, ray_at, summing_bits
from .family import Family, Orders, Parameters
from .laplace import Columns, Ray
from .through_values import amounts, corrected

_SHAPES = 3
#: An equation mimics a divergent series if its exponent at z = 0 lies so far above its number of terms.
_STIFF = 20
#: The ray of the integral may turn by these shares of its free angle, to keep the second angle from spurious zeros.
_TILTS, _CLEARANCE = (0, 1 / 8, -1 / 8, 1 / 4, -1 / 4), 0.01
#: If the last term has fallen by this share of the bits, a finer rule, which reaches further, shows what is left out.
_TAIL = 1 / 4
#: The nodes of an integral are stretched by this factor at most.
_LONGEST = 16


@dataclass(frozen=True, eq=False)
class _Solved(Family):
    shape: Shape
    bits: int = 0

    name = lineage = "differential"
    integral = True

    @property
    def group(self) -> Hashable:
        return self.view, self.kind

    @cached_property
    def is_confirmed(self) -> bool:
        with working(64):
            return fit_of(self.view, self.shape).is_confirmed

    def takes_doubles(self, g: Points) -> bool:
        return False

    def sees_cut(self, parameters: Parameters, h: Points) -> bool:
        return True

    def accuracy(self) -> int:
        return self.bits - GUARD_BITS

    def to_accuracy(self, bits: int | None) -> "_Solved":
        return replace(self, bits=0 if bits is None else bits + GUARD_BITS)

    def approximants(self, parameters: Parameters, h: Points, orders: Orders, sample: int) -> Array:
        fit, given = fit_of(self.view, self.shape, sample), fit_of(self.view, self.shape)

        def values_at(order: int, there: Points) -> Array:
            # A sample is followed as far as the series itself, or its noise could not be measured.
            traits = given.is_confirmed, not given.equation(order).exponent_at_zero < order + 1 + _STIFF

            def solve() -> Continuation:
                with working(fit.bits):
                    return Continuation(fit.equation(order), fit.terms[: order + 1], self.bits, *traits)

            key = ("continuation", fit.transform, fit.equation(order).key, order, self.bits, traits)
            solution = cached(key, solve, 30 * self.bits, 2 * self.bits)
            return (self._values(solution, fit.unit, there) if order else h.cast(fit.terms[:1] * len(there))) * fit.size

        # An equation that has foretold the later terms is theirs too.
        own = [fit.order if k >= fit.order - fit.spare else k for k in orders]
        found, is_reached = {k: np.full(len(h), gmpy2.nan(), object) for k in own}, np.ones(len(h), bool)
        for k, values in found.items():
            if is_reached.any():
                values[is_reached] = values_at(k, h.where(is_reached))
            if own[0] - 2 <= k <= own[0]:  # without one of its last three orders, a row has no digit
                is_reached &= log_sizes(values) < np.inf
        return np.stack([found[k] for k in own], axis=-1)[:, None]

    def remark(self) -> str | None:
        fit = fit_of(self.view, self.shape)
        found = f"the series obeys a linear differential equation, which {fit.spare} spare coefficients confirm"
        return found if fit.is_confirmed else None

    @abstractmethod
    def _values(self, solution: Continuation, unit: mpfr, h: Points) -> Array: ...


@dataclass(frozen=True, eq=False)
class DifferentialInG(_Solved):
    #: Whether later terms were left out as noise. A trial at a low order would then mostly repeat the work.
    is_cut: bool = False

    kind = "differential in g"
    follows_the_path = True

    @property
    def shows_early(self) -> bool:
        return super().shows_early and not self.is_cut

    def approximants(self, parameters: Parameters, h: Points, orders: Orders, sample: int) -> Array:
        solutions = partial(super().approximants, parameters, orders=orders, sample=sample)
        if self.is_confirmed or not (known := self.view.finite_points(sample)):
            return solutions(h)
        shapes = partial(self._further_power, orders=orders)
        key = ("corrections", self, orders, sample, current_bits())
        factors = cached(key, lambda: amounts(known, solutions, shapes), len(orders), self.bits)
        return corrected(solutions(h), [h.cast(x) * shapes(h, j) for j, x in enumerate(factors)])

    def _further_power(self, h: Points, j: int, orders: Orders) -> Array:
        """w**(k+1+j) for each order k, where w maps the cut plane to a disc. An error grows with h as that does."""
        radius = gmpy2.exp2(mpfr(self.view.trend.log_outline, 20))
        roots = [gmpy2.sqrt(mpc(1 + point.power() / radius)) for point in h.each]
        return h.cast([[[((root - 1) / (root + 1)) ** (k + 1 + j) for k in orders]] for root in roots])

    def _values(self, solution: Continuation, unit: mpfr, h: Points) -> Array:
        return h.cast([solution.at(point._replace(modulus=point.modulus / unit)) for point in h.each])


class DifferentialInBorel(_Solved):
    kind = "differential in the Borel plane"

    def obstacle(self, h: Point) -> str | None:
        return super().obstacle(h) or out_of_reach(self.view, h)

    def _values(self, solution: Continuation, unit: mpfr, h: Points) -> Array:
        def along(usual: Ray, there: Points) -> Array:
            ray = _clear_of(solution.equation.rough_zeros, usual)

            def make(nodes: range) -> list[Array]:
                transform = solution.on_ray([s / unit for s in ray.points(nodes)], phase(mpfr(ray.turn)))
                measure = ray.measure(mpq(0), nodes)
                return [np.array([[[like(measure, x) for x in transform]]]) * measure]

            integrand = cached(("integrand", solution, ray), lambda: Columns(make), 3 * self.bits, current_bits())
            values = ray.integrals(there, [mpq(0)], integrand, bits := summing_bits(self.view, self.bits))
            fall = ray.fall(there, integrand, bits)[:, 0, 0]
            values = np.where(fall[:, None, None] >= _TAIL, values, gmpy2.nan())
            # If the transform grows nearly as fast as the weight falls, the integral needs further nodes.
            is_short = (fall < 1 - _TAIL) & (fall * _LONGEST > _TAIL * ray.stretch) & (ray.stretch < _LONGEST)
            if is_short.any():
                further = along(usual._replace(stretch=2 * ray.stretch), there.where(is_short))
                values[is_short] = np.where(log_sizes(further) < np.inf, further, values[is_short])
            return real_where((there.turns[:, None, None] == 0) & (self.view.real and not usual.turn), values)

        return by_ray(self.view, h, (1, 1), lambda x: ray_at(self.view, x, (0.0, 0.0), self.bits), along)[:, 0, 0]


def solved_families(view: View) -> Sequence[Family]:
    if view.growth == 0:
        short = without_noisy_end(view, 0)
        return [DifferentialInG(short, shape, is_cut=short is not view) for shape in shapes_to_solve(view)[:_SHAPES]]
    return [DifferentialInBorel(view, fit.shape)] if (fit := confirmed(view)) else []


def _clear_of(zeros: Sequence[complex], ray: Ray) -> Ray:
    def clearance(tilt: float) -> float:
        return min([_CLEARANCE, *(abs(angle_from(z, ray.turn + tilt * ray.m)) for z in zeros)])

    tilt = max((share * ray.free for share in _TILTS), key=clearance)
    return ray._replace(turn=ray.turn + tilt * ray.m, free=ray.free - abs(tilt))
