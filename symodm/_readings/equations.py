"""The differential equations that fit a view: which fit best, where they are singular, and what terms they foretell."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import median_high

import gmpy2
from gmpy2 import mpfr, mpq

from .._kernels.differential_equation import Singularity, singularities
from .._kernels.differential_fit import CONFIRMING, DEGREES_OF_P, Fit, Shape, Transform
from .._kernels.hermite_pade import misses
from .._numbers.conversion import exact_value, rounded
from .._numbers.coupling import Point
from .._numbers.precision import Number, current_bits, log2_abs, starting_bits, working
from .._runtime.cache import cached
from .._series.data import SeriesData
from .samples import SAMPLES
from .view import View

#: The shapes are compared at this order at most.
TRIAL_ORDER = 60
_RANKS = (1, 2, 3, 4)
#: These ranks serve only if they give an exact equation.
_HIGH_RANKS = (6, 9)
#: So many of the best shapes have a say.
_VOICES = 6
#: A singular point is steady if most other equations have one within this share of its size.
_SCATTER = 0.05
#: Equations that share their terms also share some of their error. So a sharp singular point may be off by many times
#: its width, but not by more than this share of its size.
_SHARED_ERROR = 1e-6
#: A smaller exponent may be that of a logarithm.
LEAST_EXPONENT = 0.02
_LEAST_ORDER = 6
#: An equation passes on the noise of the terms that fix it, amplified by up to this factor.
NOISE_GAIN = 100
#: So many further orders show that its approximants have settled.
_SETTLING = 4


def fit_of(view: View, shape: Shape, sample: int = 0) -> Fit:
    """The precision tells an exact equation from a good one, and from one that holds only as far as the input does."""
    # The fit has many bits to spare, so the few more of a check on rounding need no new one.
    start = starting_bits(view.order)
    bits = (current_bits() if current_bits() > start + 64 else start) + 8 * view.order + 64
    if bits / 3 < (known := _known_bits(view)) < bits:
        bits = 3 * int(known)

    def prepare() -> Transform:
        """Views that differ only in what is guessed about their terms get the same one, and so share their fits."""
        with working(bits):
            terms = tuple(view.numbers(sample))
            return cached((terms, shape.growth, bits), lambda: Transform(terms, shape.growth), view.order, bits)

    transform = cached(("transform", view, shape.growth, sample, bits), prepare, view.order, bits)

    def compute() -> Fit:
        with working(bits):
            return Fit(transform, shape)

    return cached((transform, shape), compute, (shape.rank + 2) * view.order**2 // 2, bits)


def _known_bits(view: View) -> float:
    def compute() -> float:
        with working(64):
            pairs = zip(view.coarse, map(rounded, view.data.sigma))
            return min((log2_abs(c) - log2_abs(u) for c, u in pairs if u != 0), default=0)

    return cached(("known bits", view), compute, 1, 0)


def best_shapes(view: View, growth: int) -> list[Shape]:
    """The most skilful first. If one is confirmed, there is no other."""
    return cached(("shapes", view, growth), lambda: _ranked(view.truncated(TRIAL_ORDER), growth), 10, 0)


def _shapes(order: int, growth: int) -> list[Shape]:
    return [Shape(growth, rank, free) for rank in _RANKS if 2 * rank + 1 <= order for free in DEGREES_OF_P]


def _ranked(view: View, growth: int) -> list[Shape]:
    if (shape := _confirmed_shape(view, growth)) is not None:
        return [shape]
    with working(64):
        return sorted(_shapes(view.order, growth), key=lambda shape: -fit_of(view, shape).skill(view.order))


def _confirmed_shape(view: View, growth: int) -> Shape | None:
    high = [Shape(growth, rank, 0) for rank in _HIGH_RANKS if 2 * rank + 2 + CONFIRMING <= view.order]
    with working(64):
        return next((shape for shape in _shapes(view.order, growth) + high if fit_of(view, shape).is_confirmed), None)


def confirmed(view: View) -> Fit | None:
    """The exact equation of F, or of its Borel transform if F diverges."""
    if (shape := _confirmed_shape(view.truncated(TRIAL_ORDER), view.growth)) is None:
        return None
    with working(64):
        return fit if (fit := fit_of(view, shape)).is_confirmed else None


def without_noisy_end(view: View, growth: int) -> View:
    """The view, cut a little after the order at which an equation foretells all later terms within their errors.

    Further terms would only be fitted in their noise.
    """
    if not view.uncertain:
        return view
    return view.truncated(cached(("informative", view, growth), lambda: _informative_order(view, growth), 1, 0))


def _informative_order(whole: View, growth: int) -> int:
    view = whole.truncated(TRIAL_ORDER)
    with working(64):
        errors = _tolerated_errors(view)
        fits = [fit_of(view, shape) for shape in _shapes(view.order, growth)]
    orders = range(_LEAST_ORDER, view.order - _SETTLING)
    return next((k + _SETTLING for k in orders if any(fit.holds_within(errors, k) for fit in fits)), whole.order)


def shapes_to_solve(view: View) -> list[Shape]:
    """The shapes of a convergent view without its noisy end, the most promising first.

    Skill cannot rank shapes that all foretell the last terms within their errors. Of those, the lowest rank is the
    quickest to solve, and has the fewest other solutions for noise to stir up.
    """
    short = without_noisy_end(view, 0)
    shapes = best_shapes(short, 0)
    if short is view:
        return shapes
    with working(64):
        errors = _tolerated_errors(short)
        holding = [shape for shape in shapes if fit_of(short, shape).holds_within(errors, short.order - _SETTLING)]
    return sorted(holding, key=lambda shape: shape.rank) + [shape for shape in shapes if shape not in holding]


def _tolerated_errors(view: View) -> list[mpfr]:
    return [abs(rounded(u)) * NOISE_GAIN for u in view.data.sigma]


def without_algebraic_noise(view: View, degree: int) -> View:
    """A convergent view, cut a little after the last term that tells an algebraic equation of this degree anything.

    Such a term differs from what was foretold by far more than noise explains. An equation that is fitted to noise
    has its roots in a cluster, in which a branch is slow to follow and soon lost.
    """
    if not view.uncertain or view.growth or view.order <= _LEAST_ORDER + _SETTLING:
        return view

    def informative_order() -> int:
        with working(starting_bits(view.order)):
            given, displaced = (misses(view.numbers(sample), degree) for sample in (0, SAMPLES))
            is_noise = {k: abs(miss) <= NOISE_GAIN * abs(miss - displaced[k]) for k, miss in given.items()}
        return max([_LEAST_ORDER, *(k for k in given if not is_noise[k])]) + _SETTLING

    return view.truncated(cached(("informative, algebraic", view, degree), informative_order, 1, 0))


def steady_points(view: View) -> tuple[Singularity, ...]:
    """A quick look at the singular points of F, nearest first. Each `width` is how far other equations put it off."""
    view = without_noisy_end(view, 0).truncated(TRIAL_ORDER)
    with working(64):
        fits = [fit_of(view, shape) for shape in best_shapes(view, 0)[:3]]
        if view.order < _LEAST_ORDER and not any(fit.is_confirmed for fit in fits):
            return ()
        others = [fit.equation(view.order - j * (not fit.is_confirmed)).rough_zeros for fit in fits for j in range(3)]

    def scatter(point: Number | complex) -> float:
        return median_high(min((abs(point - z) for z in zeros), default=math.inf) for zeros in others)

    def steady(fit: Fit, order: int) -> list[Singularity]:
        found: list[Singularity] = []
        if not any(scatter(z) < 1.5 * _SCATTER * abs(z) for z in fit.equation(order).rough_zeros):
            return found
        for point, exponent, width in singularities(fit.equation(order), 128):
            if (width := width + 3 * scatter(point) + 1e-12 * abs(point)) < 3 * _SCATTER * abs(point):
                found.append(Singularity(point * fit.unit, exponent, width * fit.unit))
        return sorted(found, key=lambda x: abs(x.point))

    with working(fits[0].bits):
        return tuple(next(filter(None, (steady(fit, view.order) for fit in fits)), ()))


def is_at(singularity: Singularity, h: Point) -> bool:
    """Whether the series cannot tell h from this singular point."""
    point, _, width = singularity
    return bool(abs(point - h.power()) < max(width, min(NOISE_GAIN * width, _SHARED_ERROR * abs(point))))


def slow_exponent(view: View, h: Point) -> mpfr | None:
    """The e > 0 of the nearest singular point, if h is that point. The sum then converges like K**-e in its order."""
    for singularity in view.singular_points[:1]:
        if singularity.exponent.real > LEAST_EXPONENT and is_at(singularity, h):
            return singularity.exponent.real
    return None


@dataclass(frozen=True, eq=False, kw_only=True)
class Extended(View):
    """A view with further terms that its equations foretell. They show nothing new of its singularities."""

    given: View

    @cached_property
    def growth(self) -> int:
        return self.given.growth

    @cached_property
    def action(self) -> mpfr:
        return self.given.action


def extended(view: View, order: int, count: int, sample: int) -> Extended | None:
    """The terms up to `order`, and so many more by the most central of the equations that are best at that order."""

    def compute() -> Extended | None:
        fits = sorted((fit_of(view, shape) for shape in best_shapes(view, view.growth)), key=lambda f: -f.skill(order))
        voices = [(fit.shape, fit.foretold(order, 2)) for fit in fits[:_VOICES]]
        voices = [(shape, terms) for shape, terms in voices if gmpy2.is_finite(sum(terms))]
        if not voices:
            return None
        shape = min(voices, key=lambda voice: _remoteness(voice[1][-1], [terms[-1] for _, terms in voices]))[0]
        terms = [*view.numbers(sample)[: order + 1], *(+c for c in fit_of(view, shape, sample).foretold(order, count))]
        if not gmpy2.is_finite(sum(terms)):
            return None
        data = SeriesData(tuple(map(exact_value, terms)), (mpq(0),) * len(terms), view.known)
        return replace(view.part_of_itself(Extended, data=data, given=view), whole=None)  # type: ignore[return-value]

    return cached(("extended", view, order, count, sample, current_bits()), compute, order + count, current_bits())


def _remoteness(x: Number, others: Sequence[Number]) -> mpfr:
    """The earlier ones count for more, so that rounding decides no tie."""
    return sum(min(abs(x - other), abs(x)) * 0.9**i for i, other in enumerate(others))
