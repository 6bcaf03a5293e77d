"""The paper's convergence analysis of plain ODM: the law of ρ_k, the law of the error, and the domain.

These are fits to finitely many orders. Their errors say how much they move with the range of the fit,
not how far they are from the limit of infinite order.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import fmean, linear_regression

import gmpy2
import sympy
from gmpy2 import mpfr

from .._approximants.odm import ODM, Rule
from .._numbers.aliases import NumberLike
from .._numbers.conversion import exact_bits
from .._numbers.coupling import CouplingLike, exact_coupling, locate, oo, roughly
from .._numbers.precision import working
from .._numbers.way_in import rational
from .._odm.rules import FIT_ORDER, asymptotic_law, checked_for_law, converges_geometrically, scaled_zeros
from .._pickles import Picklable
from .._result.result import HoldsResults, Result
from .._runtime.errors import SymodmError
from .._runtime.progress import progress
from .._series.series import Series, SeriesLike, as_series, exponents
from .._sums.report import judged
from .._sums.task import request
from .branch_points import branch_points

_LEAST_ORDER = 20
_MOST_ZEROS = 48
#: An error enters the fit if it is well above that of the true value at this confidence.
_USUAL = 0.9

Points = Sequence[tuple[float, float]]


@dataclass(frozen=True)
class RhoFit(HoldsResults):
    """k**m Re ρ_k / A = mu − correction · k**(−exponent). `points` holds each k and the left side."""

    mu: Result
    correction: Result
    exponent: float
    points: tuple[tuple[int, float], ...] = field(repr=False)

    def __call__(self, k: float) -> float:
        return float(self.mu) - float(self.correction) * k**-self.exponent


@dataclass(frozen=True)
class ErrorFit(HoldsResults):
    """The error of order k is about amplitude · exp(C x) · cos(frequency · x + phase), with x = k**exponent.

    The exponent is 1 − 1/α, or 1 where ODM converges geometrically, like `rate`**k. `points` holds each k
    and the error of the odd–even average.
    """

    C: Result
    rate: Result | None
    exponent: float
    amplitude: float
    frequency: float
    phase: float
    points: tuple[tuple[int, float], ...] = field(repr=False)

    def __call__(self, k: float) -> float:
        x = k**self.exponent
        return self.amplitude * math.exp(float(self.C) * x) * math.cos(self.frequency * x + self.phase)


@dataclass(frozen=True)
class Domain(Picklable):
    """Where plain ODM converges, in terms of x = g**(−1/alpha). Test a coupling with ``g in domain``.

    Re x must exceed `bound`, the paper's estimate from the fitted error law. It must also exceed `crossing`,
    the largest Re x of a branch point: the fit takes a power of k for part of the exponential, and so
    promises too much.
    """

    alpha: sympy.Rational
    bound: float
    crossing: float

    def __contains__(self, g: CouplingLike) -> bool:
        with working(64):
            point = locate(exact_coupling(g))
            return not point.modulus or bool(
                point.power(-1 / rational(self.alpha, "alpha")).real > max(self.bound, self.crossing)
            )


def fit_rho(s: SeriesLike, order: int | None = None, mu: NumberLike | None = None) -> RhoFit:
    """Fit the stationary zeros ρ_k, odd–even averaged, from a third of the order upwards. `mu` may be held fixed.

    The law is k**m Re ρ_k / A = mu − correction · k**(−exponent). The answer has `mu`, `correction`, `exponent`, the
    `points` and `at_confidence`, and can be called with k.

    >>> import symodm as so
    >>> f"{so.fit_rho(so.models.cubic_integral(60)).mu:.2f}"
    '4.65'
    """
    s = _checked(s, order)
    view = checked_for_law(s)
    exponent = 1.0 if converges_geometrically(s, view.growth, view.action) else _inverse_alpha(s)
    pairs = range(s.order, s.order // 3, -max(2, 4 * s.order // (3 * _MOST_ZEROS)))
    points = scaled_zeros(
        s, progress(sorted({k - j for k in pairs for j in (0, 1)}), "zeros"), view.growth, view.action
    )
    averaged = [(((j + k) / 2) ** -exponent, (a + b) / 2) for (j, a), (k, b) in pairwise(points) if k == j + 1]
    with working(53):
        fixed = None if mu is None else float(rational(mu, "mu"))

    def line(data: Points) -> tuple[float, float]:
        if fixed is not None:
            return fixed, sum(x * (fixed - y) for x, y in data) / sum(x * x for x, _ in data)
        slope, intercept = linear_regression(*zip(*data))
        return intercept, -slope

    fitted_mu, correction = _with_errors(line, averaged, s.order, 2)
    return RhoFit(fitted_mu, correction, exponent, tuple(points))


def fit_error(s: SeriesLike, g: CouplingLike = oo, rho: Rule = "asymptotic", order: int | None = None) -> ErrorFit:
    """Fit the error of plain ODM at a positive or infinite g, under the rule `rho`.

    The far more accurate default method supplies the true value.

    The law is amplitude · exp(C x) · cos(frequency · x + phase), with x = k**exponent. The answer has these five, the
    `rate` of a geometric law, the `points` and `at_confidence`, and can be called with k.

    >>> import symodm as so
    >>> f"{so.fit_error(so.models.cubic(55)).C:.1f}"
    '-0.3'
    """
    s, point = _checked(s, order), exact_coupling(g)
    view, job = checked_for_law(s), request(s, ODM(rho=rho)).at(point)
    if roughly(job.g).turn or not roughly(job.g).modulus or not view.real:
        raise SymodmError("the error law is fitted for a real series at a positive or infinite g: give such a g")
    truth, geometric = request(s).at(point)(), converges_geometrically(s, view.growth, view.action)
    errors, blur = [], exact_bits(truth.at_confidence(_USUAL).error)
    for step in job().history:
        with working(53):
            error = None if step.average is None else exact_bits(step.average) - exact_bits(truth.value)
            if error is not None and step.order > s.order // 3 and abs(error) > max(3 * blur, 1e-280):
                errors.append((step.order, float(error)))
    exponent = 1.0 if geometric else 1 - _inverse_alpha(s)
    data = [(k**exponent, error) for k, error in errors]
    [C] = _with_errors(_damped_wave, data, s.order, 1)
    _, amplitude, frequency, phase = _damped_wave(data)
    with working(53):
        rate = gmpy2.exp(exact_bits(C.value))
        as_rate = judged(rate, rate * exact_bits(C.error), "fit", s.order) if geometric else None
    return ErrorFit(C, as_rate, exponent, amplitude, frequency, phase, tuple(errors))


def convergence_domain(s: SeriesLike, order: int | None = None) -> Domain:
    """Where plain ODM converges, from the error law at g = ∞ and the branch points.

    At finite g the error gains the factor λ**k ~ exp(−k**(1−1/α) (R/g)**(1/α)), where ρ_k ~ R/k. Where
    convergence is geometric, the domain is the whole Riemann surface.

    Re g**(−1/alpha) must exceed the answer's `bound` and its `crossing`. ``g in domain`` tests that.

    >>> import symodm as so
    >>> domain = so.convergence_domain(so.models.cubic(55))
    >>> -5 in domain, so.polar(5, 6) in domain
    (True, False)
    """
    s = _checked(s, order)
    view = checked_for_law(s)
    if view.growth != 1:
        raise SymodmError(
            "the domain is known only for coefficients that grow like k!: plain ODM stalls on this series"
        )
    law = fit_error(s)
    with working(53):
        R = asymptotic_law(s.truncate(min(s.order, FIT_ORDER)), 1, view.action)[0] * float(view.action)
    crossing = max((complex(x).real - float(x.error) for x in branch_points(s)), default=-math.inf)
    return Domain(s.alpha, -math.inf if law.rate is not None else float(law.C) / R ** _inverse_alpha(s), crossing)


def _inverse_alpha(s: Series) -> float:
    with working(53):
        return float(1 / exponents(s, "a fit")[0])


def _checked(s: SeriesLike, order: int | None) -> Series:
    s = as_series(s, order)
    if s.order < _LEAST_ORDER:
        raise SymodmError(f"too few coefficients: a fit needs a series of order {_LEAST_ORDER} or more")
    return s


def _with_errors(fit: Callable[[Points], Sequence[float]], data: Points, order: int, count: int) -> list[Result]:
    """The first `count` parameters, each with its change when a quarter of the data is dropped at either end."""
    if len(data) < 8:
        raise SymodmError("too few orders are usable for a fit: supply more, or more accurate, coefficients")
    whole, *parts = (fit(part) for part in (data, data[len(data) // 4 :], data[: -len(data) // 4]))
    with working(53):
        errors = [mpfr(max(abs(part[i] - whole[i]) for part in parts) + 1e-15) for i in range(count)]
        return [judged(mpfr(value), error, "fit", order, scale=1) for value, error in zip(whole, errors)]


def _damped_wave(data: Points) -> tuple[float, float, float, float]:
    """C, a, ω and φ in a exp(Cx) cos(ωx + φ). C and ω come from a shrinking grid, and the rest is then linear."""
    xs = [x for x, _ in data]
    decay = linear_regression(xs, [math.log(abs(y)) for _, y in data]).slope
    span, highest = xs[-1] - xs[0], math.pi / fmean(b - a for a, b in pairwise(xs))
    step = 0.5 / span
    grid = [(decay, j * step) for j in range(1, int(highest / step))]
    for _ in range(25):
        decay, frequency = min(grid, key=lambda pair: _wave(data, *pair)[0])
        grid = [(decay + i * step, abs(frequency + j * step)) for i in (-2, -1, 0, 1, 2) for j in (-1, 0, 1)]
        step *= 0.7
    _, a, b = _wave(data, decay, frequency)
    return decay, math.hypot(a, b), frequency, math.atan2(-b, a)


def _wave(data: Points, decay: float, frequency: float) -> tuple[float, float, float]:
    """The share of y exp(−Cx) that a cos ωx + b sin ωx leaves unexplained, with a and b."""
    rows = [(math.cos(frequency * x), math.sin(frequency * x), y * math.exp(-decay * x)) for x, y in data]
    cc, cs, ss, cy, sy, yy = (
        sum(r[i] * r[j] for r in rows) for i, j in ((0, 0), (0, 1), (1, 1), (0, 2), (1, 2), (2, 2))
    )
    determinant = cc * ss - cs * cs or 1e-300
    a, b = (cy * ss - sy * cs) / determinant, (sy * cc - cy * cs) / determinant
    return 1 - (a * cy + b * sy) / yy, a, b
