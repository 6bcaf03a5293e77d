"""`function`: the sum as a smooth function on an interval."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, overload

import numpy as np
import sympy
from gmpy2 import mpc, mpfr
from numpy.typing import ArrayLike

from .._engine.methods import MethodLike, name_of
from .._numbers.aliases import Many
from .._numbers.arrays import Array
from .._numbers.coupling import CouplingLike, exact_coupling, roughly
from .._numbers.precision import working
from .._numbers.several import is_many
from .._numbers.uncertainty import CONFIDENCE, LEVELS, Uncertainty
from .._numbers.way_in import Estimated, checked_confidence
from .._pickles import Picklable, State
from .._result.result import Result, warn_if_unconverged
from .._result.results import Results
from .._runtime.errors import MAX_ORDER, SymodmError, brief, checked_digits, whole_number
from .._series.series import Series, SeriesLike
from .._sums.general_sums import any_request
from .._sums.report import judged
from .._sums.task import Request
from .building import Built, derivatives_of, interval_of, rays_of, stretches
from .formula import shortest_formula
from .half_axis import HalfAxis, half_axis_from
from .picture import as_png

#: A g may lie outside by this share of an end, as the last point of a grid does through rounding.
_SLACK = 1e-14
#: The finite ends of an interval are 0, or lie within this factor of 1.
_RANGE = 1e200
#: So many couplings are evaluated at a time, so that their arrays stay in the processor's cache.
_BLOCK = 2**16


@dataclass(frozen=True, repr=False)
class Function(Picklable):
    """The sum of a series on an interval, as `function` returns it. It is smooth, and computes in doubles.

    ``f(g)`` is a float, or an array in the shape of g. It is complex if the sum is. A notebook shows it as a plot.
    """

    _series: Series
    _method: MethodLike
    _side: int | None
    _derivative: int
    #: Its two ends, as floats.
    interval: tuple[float, float]
    _rays: tuple[HalfAxis, ...] = field(compare=False)

    @overload
    def __call__(self, g: float) -> float: ...
    @overload
    def __call__(self, g: ArrayLike) -> Array: ...
    def __call__(self, g: Any) -> Any:
        if isinstance(g, float) and g and self.interval[0] <= g <= self.interval[1]:
            return self._kind(self._rays[-1 if g > 0 else 0].value(abs(g)))
        return self._on(g, HalfAxis.values, self._kind)

    @overload
    def error(self, g: float, confidence: float | str = ...) -> float: ...
    @overload
    def error(self, g: ArrayLike, confidence: float | str = ...) -> Array: ...
    def error(self, g: Any, confidence: float | str = CONFIDENCE) -> Any:
        """The absolute error of ``f(g)`` at this level: that of `resum`, plus the distance between the two."""
        level = checked_confidence(confidence)
        return self._on(g, lambda ray, r: ray.error(r, level), float)

    def derivative(self, n: int = 1) -> "Function":
        """The n-th derivative, as another such function. Its error comes from ``resum(s, g, derivative=n)``."""
        if not (n := whole_number(n, "derivative", 0, MAX_ORDER)):
            return self
        found = derivatives_of(self._request().of_derivative(n), self._rays, n)
        rays = _whole(found, f"derivative {self._derivative + n} of the sum")
        if any(ray.is_mostly_rounding() for ray in rays):
            raise SymodmError(
                f"doubles leave no digit of this derivative: use resum with derivative={self._derivative + n}"
            )
        return Function(self._series, self._method, self._side, self._derivative + n, self.interval, rays)

    def integral(self, a: CouplingLike | None = None, b: CouplingLike | None = None) -> Result:
        """The integral from a to b, by default over the whole interval. Its error is the integral of the band."""
        start, stop = (end if x is None else _end(x) for x, end in zip((a, b), self.interval))
        low, high = self._inside(np.array(sorted((start, stop))))
        parts = [self._rays[-1 if sign > 0 else 0].integral(*ends) for sign, *ends in stretches(low, high)]
        value, errors = sum(part[0] for part in parts), sum((part[1] for part in parts), np.zeros(len(LEVELS)))
        if not np.isfinite(value):
            raise SymodmError("the integral diverges, since the sum goes like too high a power at an end: stop short")
        value *= -1 if stop < start else 1
        with working(64):
            size = sum(abs(part[0]) for part in parts) + 0.1 * self._area(low, high)
            uncertainty = Uncertainty.of(list(map(mpfr, errors)), value)
            number = mpc(value) if value.imag else mpfr(value.real)
        result = judged(number, uncertainty, f"integral of {name_of(self._method)}", self._series.order, scale=size)
        warn_if_unconverged([result])
        return result

    def as_expr(self, digits: int = 4) -> sympy.Expr:
        """A short sympy formula in the symbol g, which has so many significant digits on the whole interval.

        It has no pole there, and grows like g**beta if that is known. Near a zero, digits count from the size nearby.
        """
        if self._kind is complex:
            raise SymodmError("the sum is complex on this interval: a formula needs a real one, as side=0 may give")
        return shortest_formula(self._request(), self._rays, checked_digits(digits))

    def __repr__(self) -> str:
        name = "E" + ("'" * self._derivative if self._derivative < 4 else f"^({self._derivative})")
        return f"Function({name}(g) on {_shown(self.interval)}, from order {self._series.order})"

    def _repr_png_(self) -> bytes | None:
        return as_png(self._rays, self._derivative)

    def _state(self) -> State:
        return super()._state() | {"_rays": [ray.plain() for ray in self._rays]}

    @classmethod
    def _from_state(cls, state: State) -> object:
        return super()._from_state(state | {"_rays": tuple(map(half_axis_from, state["_rays"]))})

    @cached_property
    def _kind(self) -> type:
        return complex if any(np.iscomplexobj(ray.pieces[0].coefficients) for ray in self._rays) else float

    def _request(self) -> Request:
        """That for the sum, or for the derivative that this is."""
        return any_request(self._series, self._method, side=self._side).of_derivative(self._derivative)

    def _area(self, low: float, high: float) -> float:
        """About the integral of |f|, if that is finite. An integral that cancels is judged on this scale."""
        return float((high - low) * abs(self(np.linspace(low, high, 33)[1::2])).mean()) if high - low < math.inf else 0

    def _inside(self, g: Array) -> Array:
        a, b = self.interval
        if g.size and not (a - _SLACK * abs(a) <= g.min() and g.max() <= b + _SLACK * abs(b)):
            stray = next(x for x in g.flat if not a <= x <= b)
            remedy = "give a number" if math.isnan(stray) else "make a wider function"
            raise SymodmError(f"g = {stray:g} is outside the interval {_shown(self.interval)}: {remedy}")
        return np.asarray(np.clip(g, a, b))

    def _on(self, g: Any, work: Callable[[HalfAxis, Array], Array], kind: type) -> Any:
        couplings = self._inside(_real_array(g))
        flat, found = couplings.ravel(), np.empty(couplings.size, np.dtype(kind))
        with np.errstate(all="ignore"):
            for start in range(0, len(flat), _BLOCK):
                some, theirs = flat[start : start + _BLOCK], found[start : start + _BLOCK]
                for ray in self._rays:
                    here = ray.sign * some >= 0
                    theirs[here] = work(ray, abs(some[here]))
        return found.reshape(couplings.shape) if couplings.ndim else found.item()


def function(
    s: SeriesLike,
    interval: Many[CouplingLike],
    method: MethodLike = "auto",
    order: int | None = None,
    *,
    side: int | None = None,
) -> Function:
    """The sum as a smooth `Function` of a real g on the `interval` (a, b), for numpy, scipy and plots.

    An end may be `oo` if the series has its beta. `method`, `order` and `side` are as for `resum`. If the sum is
    declined or singular somewhere inside, the error says where, and which interval would do.

    >>> import symodm as so
    >>> f = so.function(so.models.quartic(20), (0, so.oo))
    >>> f"{f(1.0):.10f} {f.derivative(2)(1.0):.8f} {f.integral(0, 1):.8f}"
    '0.8037706512 -0.09876278 0.68361048'
    """
    asked = any_request(s, method, order, side=side)
    ends = list(map(_end, interval)) if is_many(interval) else []
    if len(ends) != 2 or not ends[0] < ends[1]:
        raise SymodmError(f"the interval must be a pair (a, b) with a < b, such as (0, 2), not {brief(interval)}")
    if ends[1] - ends[0] < 1e-6 * min(map(abs, ends)):
        raise SymodmError("the interval is too narrow for doubles to show a function: widen it, or use resum")
    series = asked.series.truncate(asked.order)
    rays = _whole(rays_of(any_request(series, method, side=side), *ends), "the sum")
    return Function(series, asked.method, None if asked.side is None else asked.side.value, 0, interval_of(rays), rays)


def _whole(found: Built, name: str) -> tuple[HalfAxis, ...]:
    if found.trouble is None:
        return tuple(found.rays)
    remedy = f"The interval {_shown(interval_of(found.rays))} would do" if found.rays else "No part of it would do"
    raise SymodmError(f"{name} {found.trouble}. {remedy}")


def _shown(interval: tuple[float, float]) -> str:
    return "({:.12g}, {:.12g})".format(*interval).replace("inf", "oo")


def _end(x: object) -> float:
    g = roughly(exact_coupling(x))
    if g.modulus and g.turn not in (0, 1, -1):
        raise SymodmError(f"the end {brief(x)} is not real: a function lives on the real axis, so use resum")
    if g.modulus and not (g.infinite or 1 / _RANGE < g.modulus < _RANGE):
        raise SymodmError(f"the end {brief(x)} is beyond the range of a function in doubles: rescale g, or use resum")
    return -float(g.modulus) if g.turn else float(g.modulus)


def _real_array(g: Any) -> Array:
    if isinstance(g, (Estimated, Results)):
        raise SymodmError("a function would drop the error of this g: give it to resum, or give float(g)")
    try:
        return np.asarray(g).astype(float, casting="unsafe" if np.asarray(g).dtype == object else "same_kind")
    except (OverflowError, TypeError, ValueError):
        raise SymodmError(f"a function takes real numbers, not {brief(g)}: use resum for any other g") from None
