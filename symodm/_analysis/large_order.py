"""The law of the coefficients at large order, by Richardson extrapolation of their ratios.

Two singular points at one distance make the ratios oscillate. Then A and b come from the strongest singular point of
Σ E_k t**k / (mk)!, and the amplitude from the terms that are left once the other points are filtered out.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import gmpy2
from gmpy2 import mpfr, mpq

from .._kernels.polynomials import with_roots
from .._numbers.conversion import exact_bits
from .._numbers.precision import Number, current_bits, starting_bits, working
from .._readings.samples import SAMPLES, deviation
from .._readings.view import View
from .._readings.viewing import views
from .._result.result import HoldsResults, Result, warn_if_unconverged
from .._result.results import Results
from .._runtime.errors import SymodmError
from .._runtime.progress import progress
from .._series.series import Series, SeriesLike, as_series
from .._sums.report import judged
from .singular_plane import LEAST_TERMS, METHOD, MOST_TERMS, SingularPlane, SingularPoint

_LEAST_TERMS = 5
_CAUTION = 3
_DEEPEST = 60
#: If the ratios give the action to fewer digits, the singular points are tried.
_ENOUGH_DIGITS = 5
#: A point serves if its error is below this share of its size. Another disturbs it from within so many times as far.
_SHARP, _NEAR = 0.01, 1.5
_NOTE_DIGITS = 10

#: A value and its error.
Estimate = tuple[Number, mpfr]
#: From the coefficients, the k-th member of a sequence that tends to a limit in powers of 1/k.
Member = Callable[[Sequence[Number], int], Number]


@dataclass(frozen=True)
class LargeOrder(HoldsResults):
    """E_k ~ amplitude · (−action)**(−k) · Γ(growth·k + b + 1). Each part is a Result."""

    action: Result
    b: Result
    amplitude: Result
    growth: Result

    def _table(self) -> Results:
        return Results(vars(self).values(), quantity=vars(self))

    def __repr__(self) -> str:
        return repr(self._table())

    def _repr_html_(self) -> str | None:
        return self._table()._repr_html_()


def large_order(s: SeriesLike, order: int | None = None) -> LargeOrder:
    """Estimate A, b, the amplitude C and the power m of k! in E_k ~ C (−A)**(−k) Γ(mk + b + 1).

    It uses the coefficients alone. A and b take m as the nearest multiple of 1/2, and for a convergent
    series (m = 0) the law is C (−A)**(−k) k**b. With few terms the extrapolation is shallow, down to plain
    ratios, and the errors are large. Where several actions have one modulus, such as A and −A or a complex pair,
    the law is that of the strongest, and a note names the others.

    The answer has the Results `action`, `b`, `amplitude` and `growth`, and `at_confidence`.

    >>> import symodm as so
    >>> law = so.large_order(so.models.quartic(30))
    >>> f"{law.action:.5f} {law.b:.3f} {law.growth:.3f}"
    '0.33333 -0.500 1.000'
    """
    law = fitted_law(as_series(s, order))
    warn_if_unconverged([law.action, law.b])
    return law


def fitted_law(s: Series) -> LargeOrder:
    """The same without a warning."""
    view = views(s)[0]
    first = max((k + 1 for k, c in enumerate(view.coarse) if c == 0), default=0)
    law = _by_ratios(view, first, s.order) if view.order - first + 1 >= _LEAST_TERMS else None
    if law is None or not (law.action.digits >= _ENOUGH_DIGITS and law.b.converged):
        law = _by_singular_points(view, law) or law
    if law is None:
        raise SymodmError(f"too few coefficients: the large-order law needs {_LEAST_TERMS} in a row that are not zero")
    return law


def _by_ratios(view: View, first: int, order: int) -> LargeOrder:
    with working(starting_bits(view.order)):
        parts = _in_own_terms(view, *_estimates(view, first))
    doubt = None if view.trend.regular() else "the signs of the last coefficients follow no plain pattern"
    return _law(view, parts, "richardson", order, doubt=doubt)


def _law(
    view: View, parts: list[Estimate], method: str, order: int, doubt: str | None = None, notes: tuple[str, ...] = ()
) -> LargeOrder:
    notes += (f"k counts steps of {view.stride} powers of g, from g**{view.power}",) if view.stride > 1 else ()
    # b and m are exponents, so an error well below 1 is a result even if the value is zero.
    scales = (None, 1, None, 1)
    return LargeOrder(
        *(
            judged(value, gmpy2.inf() if doubt else error, method, order, doubt=doubt, notes=notes, scale=scale)
            for (value, error), scale in zip(parts, scales)
        )
    )


def _by_singular_points(view: View, by_ratios: LargeOrder | None) -> LargeOrder | None:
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
            if not (explained and action[1] < exact_bits(by_ratios.action.error)):
                return None
        # A power of k! that is off by δ moves the point by δ/K of its size at each order.
        parts = _in_own_terms(replace(view, flipped=False), action, b, amplitude, (mpfr(m), steps.order * blur), m)
        shift = m * view.power * (view.stride == 1)
        notes = tuple(_rival_note(rival, shift) for rival in nearest if rival is not point)
    return _law(view, parts, METHOD, view.own_order(steps.order), notes=notes)


def _estimate(result: Result) -> Estimate:
    return exact_bits(result.value), exact_bits(result.error)


def _size(x: Estimate) -> mpfr:
    """Rounded, so that conjugates are equal."""
    return mpfr(abs(x[0]), 20) if gmpy2.is_finite(x[0]) else mpfr(0)


def _nearest(points: Sequence[SingularPoint]) -> list[SingularPoint]:
    """All that may be, within their errors."""
    sizes = [(abs(t), error) for t, error in map(_estimate, points)]
    radius = min(size + error for size, error in sizes)
    return [point for point, (size, error) in zip(points, sizes) if size - error <= radius]


def _strongest(points: Sequence[SingularPoint]) -> list[SingularPoint]:
    """Those that may have the least exponent, or the sharpest if no exponent is known."""
    exponents = [(point, *_estimate(point.exponent)) for point in points if point.exponent.converged]
    least = min((e.real + error for _, e, error in exponents), default=0)
    return [point for point, e, error in exponents if e.real - error <= least] or [min(points, key=lambda x: x.error)]


def _disturbing(point: SingularPoint, points: Sequence[SingularPoint]) -> list[Number]:
    reach = _NEAR * abs(exact_bits(point.value))
    return [t for other in points if other is not point and abs(t := exact_bits(other.value)) < reach]


def _term_of(
    point: SingularPoint, points: Sequence[SingularPoint], view: View, m: mpq
) -> tuple[Estimate, Estimate, Estimate]:
    """The A, b and C of this point."""
    (t, error), (e, e_error) = _estimate(point), _estimate(point.exponent)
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

    value, error = _Extrapolation(view, 0)(member, len(weights))
    error += _carried(view, value, action, b, m)
    return value.real if view.real and not action[0].imag else value, error


def _carried(view: View, amplitude: Number, action: Estimate, b: Estimate, m: mpq) -> mpfr:
    """The error of the amplitude that is due to those of A and b."""
    share = view.order * action[1] / abs(action[0]) + gmpy2.log(view.order * max(abs(m), 1) + 1) * b[1]
    return abs(amplitude) * share


def _estimates(view: View, first: int) -> tuple[Estimate, Estimate, Estimate, Estimate, mpq]:
    def ratio(c: Sequence[Number], k: int) -> Number:
        return -c[k] / c[k - 1]

    limit = _Extrapolation(view, first)
    growth = limit(lambda c, k: k * (ratio(c, k) / ratio(c, k - 1) - 1), 2)
    whole = round(growth[0].real) if gmpy2.is_finite(growth[0]) else 1
    m = mpq(round(2 * growth[0].real), 2) if growth[1] < 0.1 and abs(growth[0] - whole) > 0.3 else mpq(whole)
    m = m if growth[1] < 0.3 else mpq(view.growth)

    def scaled(c: Sequence[Number], k: int) -> Number:
        """It tends to (1/A) (1 + (b − (m−1)/2) / k + …)."""
        return ratio(c, k) / (abs(m) * mpfr(k)) ** m if m else ratio(c, k)

    inverse, inverse_error = limit(scaled, 1)
    shift = (m - 1) / 2 if m else 0
    b = limit(lambda c, k: k * (k - 1) * (1 - scaled(c, k) / scaled(c, k - 1)) + shift, 2)

    def amplitude(action: Number, b: Number) -> Estimate:
        def law(k: int) -> Number:
            if m > 0:
                return gmpy2.gamma(m * k + b.real + 1)
            return mpfr(k) ** b if m == 0 else 1 / gmpy2.gamma(-m * k - b.real)

        return limit(lambda c, k: c[k] * (-action) ** k / law(k), 1)

    action = 1 / inverse, inverse_error / abs(inverse) ** 2
    value, error = amplitude(action[0], b[0])
    error += _carried(view, value, action, b, m)
    # Factorial growth may set in late, so a series counts as convergent only on good evidence.
    if abs(growth[0] - m) > growth[1] + 0.12 or (m <= 0 and growth[1] > 0.05):
        return (action[0], gmpy2.inf()), (b[0], gmpy2.inf()), (value, gmpy2.inf()), growth, m
    return action, b, (value, error), (growth[0], max(growth[1], 1.5 * abs(growth[0] - m))), m


def _in_own_terms(
    view: View, action: Estimate, b: Estimate, amplitude: Estimate, growth: Estimate, m: mpq
) -> list[Estimate]:
    """Undo the change of sign, and the shift of k by the leading zeros."""
    action = (-action[0] if view.flipped else action[0]), action[1]
    shift = view.power if view.stride == 1 else 0
    factor = (-action[0]) ** shift
    return [action, (b[0] - m * shift, b[1]), (amplitude[0] * factor, amplitude[1] * abs(factor)), growth]


class _Extrapolation:
    """Richardson's limit of a sequence in 1/k, at the depth where it is steadiest."""

    def __init__(self, view: View, first: int) -> None:
        self._samples = [view.numbers(sample) for sample in range(SAMPLES + 1 if view.uncertain else 1)]
        self._first, self._last = first, view.order

    def __call__(self, member: Member, reach: int) -> Estimate:
        """`reach` is how many earlier coefficients a member needs.

        The steadiest of many extrapolations may be so by chance. So the error also reaches the limits
        that fewer coefficients give.
        """
        start = max(self._first + reach, self._last - _DEEPEST)
        sequences = [[member(c, k) for k in range(start, self._last + 1)] for c in self._samples]
        value, error = self._steadiest(sequences, start)
        dropped = [j for j in {1, 2, 3, len(sequences[0]) // 10} if 0 < j < len(sequences[0]) - 1]
        earlier = [self._steadiest([values[:-j] for values in sequences], start)[0] for j in dropped]
        return value, max([error, *(_CAUTION * abs(other - value) for other in earlier if gmpy2.is_finite(other))])

    def _steadiest(self, sequences: list[list[Number]], start: int) -> Estimate:
        end = start + len(sequences[0])
        estimates = [(gmpy2.nan(), gmpy2.inf())]
        for _ in progress(range(1 + len(sequences[0]) // 10), "extrapolation"):
            estimates += self._by_depth([_neville(values, end - len(values)) for values in sequences])
            # A singularity at twice the action adds terms like 2**(−k), which 2 x_k − x_(k−1) suppresses.
            for _ in range(2):
                sequences = [[2 * b - a for a, b in pairwise(values)] for values in sequences]
        return min(estimates, key=lambda estimate: estimate[1])

    def _by_depth(self, tables: list[list[list[Number]]]) -> list[Estimate]:
        table, estimates = tables[0], []
        for depth, row in enumerate(table[:-1]):
            value = row[-1]
            # An error like k**(−depth−1) is k / (depth+1) times its last change.
            drift = max(abs(a - b) for a, b in pairwise(row[-3:])) * max(1, self._last / (depth + 1))
            error = _CAUTION * max(drift / 2, abs(table[depth + 1][-1] - value)) * (1 if len(row) > 2 else 3)
            error += 1.5 * deviation(value, [t[depth][-1] for t in tables]) + abs(value) * gmpy2.exp2(
                -current_bits() // 4
            )
            if gmpy2.is_finite(error):
                estimates.append((value, error))
        return estimates


def _neville(values: list[Number], start: int) -> list[list[Number]]:
    """Row d holds the limits of the polynomials of degree d in 1/k through d + 1 consecutive values."""
    rows = [values]
    for depth in range(1, len(values)):
        rows.append([((k + depth) * b - k * a) / depth for k, (a, b) in enumerate(pairwise(rows[-1]), start)])
    return rows
