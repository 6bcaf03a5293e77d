"""The law of the coefficients at large order, by Richardson extrapolation of their ratios.

Two singular points at one distance make the ratios oscillate. Then A and b come from the strongest singular point of
Σ E_k t**k / (mk)!, and the amplitude from the terms that are left once the other points are filtered out.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import gmpy2
import sympy
from gmpy2 import mpfr, mpq

from .._estimate.constants import law_levels
from .._kernels.polynomials import with_roots
from .._numbers.aliases import NumberLike
from .._numbers.conversion import Scalar, exact_bits, rounded, to_sympy
from .._numbers.coupling import Point, turn_of
from .._numbers.precision import Number, current_bits, starting_bits, working
from .._numbers.uncertainty import Uncertainty
from .._numbers.way_in import rational
from .._readings.view import View
from .._readings.viewing import views
from .._result.result import Result, warn_if_unconverged
from .._runtime.errors import SymodmError, whole_number
from .._series.series import Series, SeriesLike, as_series
from .._sums.report import judged
from .corrections import Leading, corrections_of
from .law import LargeOrder, estimate_of, singled_out, with_its_fraction
from .richardson import Estimate, Extrapolation
from .singular_plane import LEAST_TERMS, METHOD, MOST_TERMS, SingularPlane, SingularPoint

_LEAST_TERMS = 5
#: A given part is contradicted by so many errors. The power of k! may lie so far from a multiple of 1/2.
_CONTRADICTING, _NEAR_M = 20, 0.12
#: If the ratios give the action to fewer digits, the singular points are tried.
_ENOUGH_DIGITS = 5
#: A point serves if its error is below this share of its size. Another disturbs it from within so many times as far.
_SHARP, _NEAR = 0.01, 1.5
_NOTE_DIGITS = 10

#: The most corrections. A given action with a longer denominator than this may be a rounded one.
_MOST_CORRECTIONS, _LONGEST = 30, 10**6
_GIVEN, _DIGITS_OF_THE_GIVEN = "given", 16
#: An A or b counts as a fraction that it singles out, if chance would do that in no more than this share of cases.
_NO_CHANCE = mpq(1, 10**6)


class _Asked(NamedTuple):
    """How many corrections are wanted, and what is known exactly of the view: A, the power m of k!, and b."""

    corrections: int = 0
    action: Scalar | None = None
    m: mpq | None = None
    b: mpq | None = None


class _Parts(NamedTuple):
    """The law of a view. The corrections are those in the series' own k."""

    action: Estimate
    b: Estimate
    amplitude: Estimate
    growth: Estimate
    m: mpq
    corrections: Sequence[Estimate] = ()
    of_gammas: Sequence[Estimate] = ()
    #: The names of the parts that were given.
    given: tuple[str, ...] = ()


def large_order(
    s: SeriesLike, order: int | None = None, *, corrections: int = 0, b: NumberLike | None = None
) -> LargeOrder:
    """Estimate the law E_k ~ C (−A)**(−k) Γ(mk + b + 1) (1 + c_1/k + c_2/k² + …), with so many `corrections`.

    A and b take m as the nearest multiple of 1/2, and for a convergent series (m = 0) the law is C (−A)**(−k) k**b.
    An exact `action` and `growth` of the series, and a `b` that you give, are used unless the coefficients contradict
    them. With few terms the extrapolation is shallow, down to plain ratios, and the errors are large. Where several
    actions have one modulus, such as A and −A or a complex pair, the law is that of the strongest, a note names the
    others, and the corrections are declined.

    The answer prints as a formula. It has the Results `action`, `b`, `amplitude` and `growth`, the table `corrections`,
    the Series `instanton`, and `at_confidence`. A note names the fraction that an error singles out.

    >>> import symodm as so
    >>> law = so.large_order(so.models.quartic(30), corrections=1)
    >>> f"{law.action:.5f} {law.b:.3f} {law.growth:.3f} {law.corrections[0]:.1f}"
    '0.33333 -0.500 1.000 -1.3'
    """
    count = whole_number(corrections, "corrections", 0, _MOST_CORRECTIONS)
    law = fitted_law(as_series(s, order), count, None if b is None else rational(b, "b"))
    warn_if_unconverged([law.action, law.b, *law.corrections])
    return law


def fitted_law(s: Series, corrections: int = 0, b: mpq | None = None) -> LargeOrder:
    """The same without a warning."""
    view = views(s)[0]
    asked = _asked(view, corrections, b)
    first = max((k + 1 for k, c in enumerate(view.coarse) if c == 0), default=0)
    law = _by_ratios(view, first, s.order, asked) if view.order - first + 1 >= _LEAST_TERMS else None
    is_sharp = law and (law.action.method == _GIVEN or law.action.digits >= _ENOUGH_DIGITS) and law.b.converged
    law = law if is_sharp else _by_singular_points(view, law, corrections) or law
    if law is None:
        raise SymodmError(f"too few coefficients: the large-order law needs {_LEAST_TERMS} in a row that are not zero")
    return law


def _asked(view: View, corrections: int, b: mpq | None) -> _Asked:
    """A decimal action is taken for a rounded one, unless it is short."""
    known = view.known
    numbers = to_sympy(known.action).atoms(sympy.Rational) if known.action is not None else ()
    is_rounded = any(x.q > _LONGEST or (x.q > 100 and 10**6 % x.q == 0) for x in numbers)
    action = None if known.action is None or is_rounded else -known.action if view.flipped else known.action
    return _Asked(
        corrections, action, known.growth if known.growth and (2 * known.growth).denominator == 1 else None, b
    )


def _by_ratios(view: View, first: int, order: int, asked: _Asked) -> LargeOrder:
    doubt = None if view.trend.regular() else "the signs of the last coefficients follow no plain pattern"
    with working(starting_bits(view.order) + 40 * asked.corrections):
        parts, notes = _estimates(view, first, asked)
        return _law(view, parts, "richardson", order, doubt=doubt, notes=notes)


def _law(
    view: View, parts: _Parts, method: str, order: int, doubt: str | None = None, notes: tuple[str, ...] = ()
) -> LargeOrder:
    notes += (f"k counts steps of {view.stride} powers of g, from g**{view.power}",) if view.stride > 1 else ()

    def result(x: Estimate, scale: Number | None, name: str = "", **details: Any) -> Result:
        """`scale` is the size beside which an error is small, even if the value is zero."""
        rounding = 0 if scale is None or name in parts.given else scale * gmpy2.exp2(-current_bits() // 4)
        size = gmpy2.inf() if doubt else x[1] + rounding
        error = Uncertainty.of([mpfr(size * share, 64) for share in law_levels()], x[0])
        origin, digits = (_GIVEN, _DIGITS_OF_THE_GIVEN) if name in parts.given and not doubt else (method, None)
        found = judged(x[0], error, origin, order, digits, doubt, scale=scale, **details)
        return with_its_fraction(found, may_vanish=scale is not None)

    own = zip(_in_own_terms(view, parts), (None, 1, None, 1), _Parts._fields)
    first, b, amplitude, growth = (result(*each, notes=notes) for each in own)
    leading = first, b, amplitude, growth
    remedy = None if method == "richardson" else "the ratios have not settled, so supply more orders"
    corrections = tuple(result(c, 1, remedy=remedy) for c in parts.corrections)
    if parts.m <= 0:
        return LargeOrder(*leading, corrections)
    # The term α_n Γ(mk + b + 1 − n) belongs to the n-th power of (−g/A)**(1/m).
    action, error = _in_own_terms(view, parts)[0]
    root = Point(abs(action), turn_of(-action))
    terms = []
    for n, (value, own_error) in enumerate(parts.of_gammas, 1):
        unit = root.power(-n / parts.m)
        terms.append(
            result((value * unit, abs(unit) * (own_error + abs(value) * n / parts.m * error / abs(action))), abs(unit))
        )
    return LargeOrder(*leading, corrections, tuple(terms), to_sympy(view.stride / parts.m))


def _by_singular_points(view: View, by_ratios: LargeOrder | None, corrections: int) -> LargeOrder | None:
    """None unless the points explain why the ratios did badly, or those gave nothing."""
    steps = replace(view.truncated(MOST_TERMS - 1), power=0, stride=1)
    if sum(c != 0 for c in steps.coarse) < LEAST_TERMS:
        return None
    plane = SingularPlane(steps, "the large-order law")
    m, points = plane.guessed()
    if not (found := plane.results(points)):
        return None
    with working(plane.bits):
        nearest = _nearest(found)
        # Of equal exponents the larger amplitude wins, and of a complex pair the upper action.
        laws = [(point, _term_of(point, found, steps, m)) for point in _strongest(nearest)]
        point, (action, b, amplitude) = max(laws, key=lambda law: (_size(law[1][2]), law[1][0][0].imag))
        if (blur := action[1] / abs(action[0])) > _SHARP:
            return None
        if by_ratios and by_ratios.action.converged:
            explained = _disturbing(point, found) or (point.exponent.converged and not by_ratios.b.converged)
            if not (
                explained and (by_ratios.action.method == _GIVEN or action[1] < exact_bits(by_ratios.action.error))
            ):
                return None
        # A power of k! that is off by δ moves the point by δ/K of its size at each order.
        parts = _Parts(
            action, b, amplitude, (mpfr(m), steps.order * blur), m, [(gmpy2.nan(), gmpy2.inf())] * corrections
        )
        shift = m * view.power * (view.stride == 1)
        notes = tuple(_rival_note(rival, shift) for rival in nearest if rival is not point)
        return _law(replace(view, flipped=False), parts, METHOD, view.own_order(steps.order), notes=notes)


def _size(x: Estimate) -> mpfr:
    """Rounded, so that conjugates are equal."""
    return mpfr(abs(x[0]), 20) if gmpy2.is_finite(x[0]) else mpfr(0)


def _nearest(points: Sequence[SingularPoint]) -> list[SingularPoint]:
    """All that may be, within their errors."""
    sizes = [(abs(t), error) for t, error in map(estimate_of, points)]
    radius = min(size + error for size, error in sizes)
    return [point for point, (size, error) in zip(points, sizes) if size - error <= radius]


def _strongest(points: Sequence[SingularPoint]) -> list[SingularPoint]:
    """Those that may have the least exponent, or the sharpest if no exponent is known."""
    exponents = [(point, *estimate_of(point.exponent)) for point in points if point.exponent.converged]
    least = min((e.real + error for _, e, error in exponents), default=0)
    return [point for point, e, error in exponents if e.real - error <= least] or [min(points, key=lambda x: x.error)]


def _disturbing(point: SingularPoint, points: Sequence[SingularPoint]) -> list[Number]:
    reach = _NEAR * abs(exact_bits(point.value))
    return [t for other in points if other is not point and abs(t := exact_bits(other.value)) < reach]


def _term_of(
    point: SingularPoint, points: Sequence[SingularPoint], view: View, m: mpq
) -> tuple[Estimate, Estimate, Estimate]:
    """The A, b and C of this point."""
    (t, error), (e, e_error) = estimate_of(point), estimate_of(point.exponent)
    if not point.exponent.converged:
        return (-t, error), (-e - 1, gmpy2.inf()), (gmpy2.nan(), gmpy2.inf())
    action, b = (-t, error), (-e - 1, e_error)
    return action, b, _filtered_amplitude(view, m, action, b, _disturbing(point, points))


def _rival_note(rival: SingularPoint, shift: mpq) -> str:
    b = f" and b = {(-rival.exponent - (1 + shift))._number(_NOTE_DIGITS)}" if rival.exponent.converged else ""
    return f"a further term has A = {(-rival)._number(_NOTE_DIGITS)}{b}"


def _filtered_amplitude(view: View, m: mpq, action: Estimate, b: Estimate, others: Sequence[Number]) -> Estimate:
    """Each factor 1 − t/t_j weakens the point t_j by a power of k. It is applied to the terms and to the law alike."""
    weights = with_roots([1 / t for t in others] * (view.order // (3 * len(others) + 1) if others else 0))[::-1]
    turn, orders = -1 if view.flipped else 1, range(view.order + 1)
    divisors = [turn**k * gmpy2.gamma(mpfr(m * k + 1)) for k in orders]
    law = [(-action[0]) ** -k * mpfr((m or 1) * max(k, 1)) ** b[0] for k in orders]

    def member(c: Sequence[Number], k: int) -> Number:
        terms = sum(weight * c[k - j] / divisors[k - j] for j, weight in enumerate(weights))
        return terms / sum(weight * law[k - j] for j, weight in enumerate(weights))

    value, error = Extrapolation(view, 0)(member, len(weights))
    error += _carried(view, value, action, b, m)
    return value.real if view.real and not action[0].imag else value, error


def _carried(view: View, amplitude: Number, action: Estimate, b: Estimate, m: mpq) -> mpfr:
    """The error of the amplitude that is due to those of A and b."""
    share = view.order * action[1] / abs(action[0]) + gmpy2.log(view.order * max(abs(m), 1) + 1) * b[1]
    return abs(amplitude) * share


def _estimates(view: View, first: int, asked: _Asked) -> tuple[_Parts, tuple[str, ...]]:
    """The law from the ratios, and a note on each given part that they contradict."""

    def ratio(c: Sequence[Number], k: int) -> Number:
        return -c[k] / c[k - 1]

    limit, given, notes = Extrapolation(view, first), list[str](), list[str]()

    def unless_given(name: str, found: Estimate, exact: Scalar | None, room: float = 0) -> Estimate:
        if exact is None:
            return found
        if abs(found[0] - rounded(exact)) > _CONTRADICTING * found[1] + room:
            notes.append(f"the coefficients contradict the given {name}, so it is not used")
            return found
        given.append(name)
        return rounded(exact), abs(rounded(exact)) * gmpy2.exp2(-current_bits() // 2) * (rounded(exact) != exact)

    growth = unless_given("growth", limit(lambda c, k: k * (ratio(c, k) / ratio(c, k - 1) - 1), 2), asked.m, _NEAR_M)
    m = _nearest_half(growth) if growth[1] < 0.3 else mpq(view.growth)
    shift = view.power if view.stride == 1 else 0

    def scaled(c: Sequence[Number], k: int) -> Number:
        """It tends to (1/A) (1 + (b − (m−1)/2) / k + …)."""
        return ratio(c, k) / (abs(m) * mpfr(k)) ** m if m else ratio(c, k)

    inverse, inverse_error = limit(scaled, 1)
    action = unless_given("action", (1 / inverse, inverse_error / abs(inverse) ** 2), asked.action)
    offset, sure_action = (m - 1) / 2 if m else 0, action if "action" in given else _sure(action)
    if sure_action:
        b = limit(lambda c, k: k * (sure_action[0] * scaled(c, k) - 1) + offset, 1)
    else:
        b = limit(lambda c, k: k * (k - 1) * (1 - scaled(c, k) / scaled(c, k - 1)) + offset, 2)
    b = unless_given("b", b, None if asked.b is None else asked.b + m * shift)
    sure_b = b if "b" in given else _sure(b)
    best_action, best_b = sure_action or action, sure_b or b
    law = Leading(best_action[0], best_b[0] - m * shift, m, shift, bool(sure_action) * (1 + bool(sure_b)))
    value, error = limit(lambda c, k: c[k] * (-law.action) ** k / replace(law, b=best_b[0], shift=0).size(k), 1)
    amplitude = value, error + _carried(view, value, best_action, best_b, m)
    # Factorial growth may set in late, so a series counts as convergent only on good evidence.
    if abs(growth[0] - m) > growth[1] + _NEAR_M or (m <= 0 and growth[1] > 0.05):
        action, b, best_b, amplitude = ((x[0], gmpy2.inf()) for x in (action, b, best_b, amplitude))
    else:
        growth = growth[0], max(growth[1], 1.5 * abs(growth[0] - m))
    found = corrections_of(limit, law, asked.corrections)
    corrections, of_gammas = ([_with_the_error_of_b(x, best_b, n) for n, x in enumerate(some, 1)] for some in found)
    return _Parts(action, b, amplitude, growth, m, corrections, of_gammas, tuple(given)), tuple(notes)


def _sure(x: Estimate) -> Estimate | None:
    """The fraction that an estimate singles out beyond any doubt, as an estimate without an error."""
    fraction = singled_out(x, _NO_CHANCE)
    return None if fraction is None else (mpfr(fraction), mpfr(0))


def _nearest_half(growth: Estimate) -> mpq:
    """A whole number, unless the estimate clearly speaks for a half."""
    whole = round(growth[0].real) if gmpy2.is_finite(growth[0]) else 1
    return mpq(round(2 * growth[0].real), 2) if growth[1] < 0.1 and abs(growth[0] - whole) > 0.3 else mpq(whole)


def _with_the_error_of_b(correction: Estimate, b: Estimate, n: int) -> Estimate:
    """The Gamma function with another b has other corrections."""
    return correction[0], correction[1] + b[1] * (1 + abs(b[0])) ** n


def _in_own_terms(view: View, parts: _Parts) -> list[Estimate]:
    """A, b, C and m, without the change of sign, and without the shift of k by the leading zeros."""
    action, b, amplitude, growth, m = parts[:5]
    action = (-action[0] if view.flipped else action[0]), action[1]
    shift = view.power if view.stride == 1 else 0
    factor = (-action[0]) ** shift
    return [action, (b[0] - m * shift, b[1]), (amplitude[0] * factor, amplitude[1] * abs(factor)), growth]
