"""The singular points of a convergent series, and the exponent at one that is known."""

import math
from dataclasses import replace
from typing import overload

import gmpy2
from gmpy2 import mpq

from .._kernels.differential_fit import CONFIRMING
from .._kernels.persistent_points import Estimate, PersistentPoint
from .._numbers.aliases import NumberLike
from .._numbers.conversion import exact_bits, rounded, to_mpmath
from .._numbers.precision import working
from .._numbers.uncertainty import CONFIDENCE, Uncertainty
from .._numbers.way_in import measured
from .._readings.view import View
from .._readings.viewing import views
from .._result.result import Result, warn_if_unconverged
from .._result.results import Results
from .._runtime.errors import SymodmError
from .._series.last_zeros import has_open_zeros
from .._series.series import Series, SeriesLike, as_series, content
from .radius import radius_of_convergence
from .singular_plane import METHOD, MOST_TERMS, NORMAL_ERROR, VAGUE_EXPONENT, SingularPlane, SingularPoint, blur

#: A divergent series fakes a singular point that moves by 1/K of its size at each order. A true one has an error below
#: so many such steps. A user who names a point vouches for the series, and then any point will do.
_STEADY = 0.5
#: Where no power law holds, the zeros of Q_M stop short of the point together, and their scatter is too small.
_NO_POWER_CAUTION = 2
_OPEN_ZEROS = (
    "this holds only if the zeros at the end are padding: leave them out, or say that the series ends with exact=True"
)
_EXACT = "from a differential equation that the coefficients obey exactly"


@overload
def singularities(s: SeriesLike, order: int | None = None, *, at: None = None) -> Results: ...
@overload
def singularities(s: SeriesLike, order: int | None = None, *, at: NumberLike) -> SingularPoint: ...
def singularities(s: SeriesLike, order: int | None = None, *, at: NumberLike | None = None) -> Results | SingularPoint:
    """The singular points g_c of a convergent series, nearest first, from differential approximants.

    Each is a Result with an `exponent`, itself a Result: E ~ (1 − g/g_c)**exponent. So −1 is a simple pole, and
    at 0, 1, 2, … a factor log(1 − g/g_c) is understood. The table holds what the coefficients resolve. If that is no
    single point, it holds the radius of convergence, with a note. It is empty for an entire function, and may be so
    for a short series. For a divergent one, see `borel_singularities`.

    With `at`, the point is known, and the answer is that one point with a sharper exponent. An uncertainty, as in
    "0.379(1)" or a Result, enters the exponent's error. If the series contradicts the point, neither is converged.

    >>> import symodm as so
    >>> from math import comb, factorial
    >>> trees = [f"{k**k}/{factorial(k)}" for k in range(25)]  # 1 / (1 + W(−g))
    >>> first = so.singularities(trees)[0]
    >>> f"{1 / first:.8f} {first.exponent:.5f}"
    '2.71828183 -0.50000'
    >>> f"{so.singularities([comb(2 * k, k) ** 2 for k in range(20)], at='1/16').exponent:.20f}"  # a logarithm
    '0.00000000000000000000'
    """
    s = as_series(s, order)
    given = None if at is None else _Given(at)
    plane, points, seems_to_diverge = _points(s, math.inf if given else _STEADY)
    if not given and (seems_to_diverge or not points) and (radius := _radius_alone(s)) is not None:
        return Results([radius])
    if seems_to_diverge:
        raise SymodmError(
            f"the series {'diverges' if _said_to_diverge(views(s)[0]) else 'seems to diverge'}, so g = 0 is its "
            "nearest singular point: borel_singularities(s) has those of its Borel transform, and if it does converge, "
            "say so with Series(s, growth=0) or --growth 0"
        )
    if given:
        warn_if_unconverged([(found := _at_known_point(plane, points, given)).exponent])
        return found
    notes = (_EXACT,) if any(x.exact for x in points) else ()
    if not notes and plane.order + plane.view.stride <= views(s)[0].own_order(views(s)[0].order):
        notes = (f"only the first {MOST_TERMS} terms are used",)
    results = Results(plane.results(points, notes))
    if has_open_zeros(content(s)):
        results = Results(replace(point, converged=False, reason=_OPEN_ZEROS) for point in results)
    warn_if_unconverged(results[:1])
    return results


def _points(s: Series, steps: float) -> tuple[SingularPlane, list[PersistentPoint], bool]:
    """The points, and whether the series seems to diverge.

    The growth of a few terms can mislead, so a point with an error below so many `steps` overrules it.
    """
    view = views(s)[0]
    plane = SingularPlane(view, "the search for singular points")
    points = [] if _said_to_diverge(view) else plane.points(mpq(0))
    has_ended = not any(view.coarse[-CONFIRMING:]) and not _said_to_diverge(view)
    seems_to_diverge = bool(view.growth) and not has_ended and not plane.view.order * blur(points) < steps
    with working(plane.bits):
        widened = [x if x.exact or x.exponent.error <= VAGUE_EXPONENT else _widened(x) for x in points]
    return plane, widened, seems_to_diverge


def _radius_alone(s: Series) -> SingularPoint | None:
    view = views(s)[0]
    is_cut_off = has_open_zeros(content(s)) or not any(view.coarse[-CONFIRMING:])
    return None if is_cut_off or _said_to_diverge(view) else radius_of_convergence(view)


def _said_to_diverge(view: View) -> bool:
    return bool(view.growth) and (view.known.growth is not None or view.known.action is not None)


def _widened(x: PersistentPoint) -> PersistentPoint:
    return x._replace(point=x.point._replace(error=_NO_POWER_CAUTION * x.point.error))


class _Given:
    """The point that the user knows."""

    def __init__(self, at: NumberLike) -> None:
        self._number = measured(at, "at")
        self._result = at if isinstance(at, Result) else None
        with working(64):
            if not abs(rounded(self._number.value)) > NORMAL_ERROR * rounded(self._number.stated):
                raise SymodmError("at: the point may be 0, where the series is regular: give one that is clear of 0")

    def estimate(self) -> Estimate:
        """A float may be off in its last bit."""
        value, sigma, _ = map(rounded, self._number)
        return Estimate(value, (NORMAL_ERROR if self._number.stated else 1) * sigma)

    def result(self, order: int) -> Result:
        value = rounded(self._number.value)
        if self._result and self._result.error:
            value, uncertainty = exact_bits(self._result.value), self._result._sources()
        else:
            uncertainty = Uncertainty.normal(rounded(self._number.stated), self._number.value)
        error, limit = to_mpmath(uncertainty.at(CONFIDENCE)), "input"
        return Result(to_mpmath(value), error, True, METHOD, order, limited_by=limit, _uncertainty=uncertainty)


def _at_known_point(plane: SingularPlane, points: list[PersistentPoint], given: _Given) -> SingularPoint:
    with working(plane.bits):
        point, u = given.result(plane.order), plane.in_u(given.estimate())
        near = [x for x in points if abs(x.point.value - u.value) <= x.point.error + u.error]
        own = min(near, key=lambda x: abs(x.point.value - u.value), default=None)
        if len(near) > 1 and own and own.point.error < u.error:
            return _declined(plane, point, "several singular points lie within the error of `at`, so give more digits")
        if own and (own.exact or own.point.error <= u.error):
            note = _EXACT if own.exact else "the series alone fixes the point better, so the exponent does not use `at`"
            exponent = plane.exponent_result(own.exponent, own.exact)
            return replace(point, notes=(note,))._as(SingularPoint, exponent=exponent)
        if not own and (cause := _contradiction(plane, points, u, point)):
            return _declined(plane, point, cause)
        biased = plane.exponent_at(u)
        if not own and not biased.error <= VAGUE_EXPONENT:
            return _declined(plane, point, "the series shows no singularity at this point, or is too short to show it")
        exponent = plane.exponent_result(_sharper(biased, own.exponent) if own else biased)
        return point._as(SingularPoint, exponent=exponent)


def _contradiction(plane: SingularPlane, points: list[PersistentPoint], u: Estimate, given: Result) -> str | None:
    """For a known point that is none of those found. One that is farther out may merely be unresolved."""
    rivals = [x for x in points if x.exact or abs(x.point.value - u.value) < abs(u.value) / 2]
    if not rivals:
        return None
    nearest = min(plane.results(rivals), key=lambda r: abs(exact_bits(r.value) - exact_bits(given.value)))
    return (
        f"the series contradicts this point, and is singular at {nearest._number(15)}: "
        "if `at` is rounded, give its uncertainty, as in '0.379(1)'"
    )


def _sharper(biased: Estimate, free: Estimate) -> Estimate:
    """Should the two disagree, the error reaches both."""
    if not (gmpy2.is_finite(biased.error) and gmpy2.is_finite(free.error)):
        return free if gmpy2.is_finite(free.error) else biased
    best, other = sorted((biased, free), key=lambda x: x.error)
    distance = abs(best.value - other.value)
    return best if distance <= other.error else best._replace(error=max(best.error, distance))


def _declined(plane: SingularPlane, point: Result, cause: str) -> SingularPoint:
    exponent = replace(plane.result(Estimate(gmpy2.nan(), gmpy2.inf())), reason=cause)
    return replace(point, converged=False, reason=cause)._as(SingularPoint, exponent=exponent)
