"""Sums of series with negative or fractional powers of g, or with powers of log g.

Such a sum is Σ_j g**lowest (log g)**j F_j(x), where each F_j is a plain series in a root x of g. If a power of log g
has too few terms to be summed by itself, log g is put into the coefficients as a number, and they make one series.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import NamedTuple

import gmpy2
import sympy
from gmpy2 import mpc, mpfr, mpq

from .._engine.sides import where_to_sum
from .._numbers.conversion import Scalar, exact_bits, tidy, to_mpmath, to_sympy
from .._numbers.coupling import Coupling, StatedError, locate, polar
from .._numbers.precision import Number, bits_for, bits_of, working
from .._numbers.side import Side
from .._numbers.uncertainty import CONFIDENCE, LEVELS, Uncertainty
from .._result.history import Trace
from .._result.result import Result
from .._runtime.errors import SymodmError
from .._series import general
from .._series.data import LOG, WHOLE, Powers, SeriesData
from .._series.series import Series, SeriesLike, as_series, content, wrap
from .._series.sources import Source, own_sigma, sources_of, with_sources
from .report import judged
from .task import Request, Task, checked_request, request, results_of

#: Each power of log g is summed apart if it has so many terms.
_ENOUGH_TERMS = 7


def any_request(
    s: SeriesLike, method: object = "auto", order: int | None = None, digits: int | None = None, side: int | None = None
) -> Request:
    """`request` for a series with any powers of g."""
    series = as_series(s, order, whole=True, general=True)
    if general.is_plain(content(series)):
        return request(series, method, order, digits, side)
    series = as_series(series, order, general=True)
    if (plain := general.as_plain(content(series))) is not None:
        return request(wrap(plain), method, None, digits, side)
    return _GeneralRequest(**vars(checked_request(series, method, None, digits, side)))


class _GeneralRequest(Request):
    def of_derivative(self, n: object) -> Request:
        """The derivatives of the factors would cancel those of the sums, so the series is differentiated first."""
        series = self.series
        for _ in range(super().of_derivative(n).derivative):
            series = series.derivative()
        return replace(any_request(series, self.method, None, self.digits), side=self.side, effort=self.effort)

    def at(self, g: object) -> "_GeneralTask":
        task = _GeneralTask(**vars(super().at(g)))
        data = content(self.series)
        if task.rough.infinite and general.has_logs(data):
            raise SymodmError("a series with logarithms cannot be summed at g = oo: give a large finite g")
        if not task.rough.modulus and (
            data.powers.lowest < 0 or (not data.powers.lowest and _has_a_log(data.terms[0]))
        ):
            raise SymodmError("the leading term of this series is infinite at g = 0: give another g")
        return task


class _Part(NamedTuple):
    """The sum of a plain series, and its share in E: weight · g**lowest · (log g)**logs, at g."""

    result: Result
    g: Coupling
    logs: int
    weight: mpq


@dataclass(frozen=True)
class _GeneralTask(Task):
    @staticmethod
    def together(tasks: Sequence[Task]) -> list[Result]:
        data = on_a_root(content(tasks[0].series))
        wishes = [(i, g, mpq(1, len(sides))) for i, task in enumerate(tasks) if (sides := _sides(task)) for g in sides]
        parts = defaultdict[int, list[_Part]](list)
        if (by_logs := _by_logs(data)) is not None:
            for logs, series in by_logs.items():
                results = results_of([_inner(tasks[i], series, g, data.powers) for i, g, _ in wishes])
                for (i, g, weight), result in zip(wishes, results):
                    parts[i].append(_Part(result, g, logs, weight))
        else:
            for i, g, weight in wishes:
                parts[i].append(_Part(_with_the_log_put_in(tasks[i], data, g), g, 0, weight))
        return [_total(task, parts[i], data.powers) for i, task in enumerate(tasks)]


def _has_a_log(c: object) -> bool:
    return isinstance(c, sympy.Expr) and bool(c.has(LOG))


def on_a_root(data: SeriesData) -> SeriesData:
    """The series in steps of 1/n, so that the ray to g is a ray in x."""
    return general.regridded(data, data.powers._replace(step=mpq(1, data.powers.step.denominator)))


def _sides(task: Task) -> list[Coupling]:
    """Where to sum. The powers and the logarithm have a cut at negative g, so a principal value needs both sides."""
    if task.rough.turn != 1:
        return [task.g]
    sides = (Side.ABOVE, Side.BELOW) if task.side is Side.MEAN else (task.side,)
    return [where_to_sum(task.g, task.rough.turn, side)[0] for side in sides]


@lru_cache(maxsize=16)
def _by_logs(data: SeriesData) -> dict[int, Series] | None:
    """The series in x that multiplies each power of log g, or None if one of them is too short."""
    if not general.has_logs(data):
        return {0: wrap(general.in_x(data))}
    own = list(map(general.by_size_of_log, own_sigma(data)))
    highest = max(sympy.degree(to_sympy(c), LOG) for c in data.terms)
    parts = {}
    for j in range(highest + 1):
        terms, sigma, *changes = (tuple(_factor_of(c, j) for c in row) for row in (data.terms, own, *data.joint))
        if count := sum(c != 0 for c in terms):
            if count < _ENOUGH_TERMS:
                return None
            sources = (Source(source.origin, change) for source, change in zip(sources_of(data), changes))
            parts[j] = wrap(with_sources(_bare(data)._replace(terms=terms), sigma, sources))
    return parts


def _factor_of(c: object, logs: int) -> object:
    return tidy(sympy.expand(to_sympy(c)).coeff(LOG, logs))


def _bare(data: SeriesData) -> SeriesData:
    """What is known of E at large g does not hold for its parts."""
    return data._replace(known=data.known.at_large_orders, powers=WHOLE)


def _with_the_log_put_in(task: Task, data: SeriesData, g: Coupling) -> Result:
    """The sum in x, with log g as a number in the terms. The error of g moves that number too."""

    def summed(log: sympy.Expr) -> Result:
        def put(row: Sequence[Scalar]) -> tuple[Scalar, ...]:
            return tuple(tidy(c.xreplace({LOG: log})) if _has_a_log(c) else c for c in row)

        sources = (Source(origin, put(change)) for origin, change in sources_of(data))
        series = with_sources(_bare(data)._replace(terms=put(data.terms)), put(own_sigma(data)), sources)
        return _inner(task, wrap(series), g, data.powers)()

    result = summed(log := sympy.log(g.modulus) + sympy.I * g.angle if task.rough.modulus else sympy.S.Zero)
    if not (task.g_error and task.g_error.radius):
        return result
    with working(64):
        step = mpq(task.g_error.sources.at(CONFIDENCE) / task.rough.modulus)
    moved = summed(log + to_sympy(step))
    with working(bits_of(value := exact_bits(result.value)) + 64):
        slope = (exact_bits(moved.value) - value) / step / locate(g).power()
        uncertainty = result._sources() + task.g_error.sources.scaled(slope)
    return replace(result, error=to_mpmath(uncertainty.at(CONFIDENCE)), _uncertainty=uncertainty)


def _inner(task: Task, series: Series, g: Coupling, powers: Powers) -> Task:
    """The sum of a series in x = g**step, where x has the error that g gives it."""
    step, error = to_sympy(powers.step), task.g_error
    x = g if step == 1 else polar(g.modulus**step, g.angle * step)
    if error and task.rough.modulus:
        with working(64):
            slope = powers.step * locate(g).power(powers.step - 1)
            error = StatedError(error.sources.scaled(slope), mpfr(abs(slope) * error.radius), error.reason)
    side = task.side if task.rough.turn == 0 else None
    asked = Request(series, task.method, series.order, task.digits, side, task.effort, task.policy, 0)
    return asked.at(replace(x, _error=error))


def _total(task: Task, parts: Sequence[_Part], powers: Powers) -> Result:
    """The Result for E. It has the method and the verdict of the part that adds most to its error."""
    results = [part.result for part in parts]
    with working(bits := max(map(_bits_for_a_factor, results))):
        factors = [_factor(part, powers.lowest) for part in parts]
        value = _real_if_it_is(sum(factor * exact_bits(r.value) for factor, r in zip(factors, results)), task)
        shares = [r._sources().scaled(factor) for factor, r in zip(factors, results)]
        rounding = Uncertainty.bound([abs(value) * gmpy2.exp2(8 - bits)] * len(LEVELS), value)
        uncertainty = Uncertainty.total([*shares, rounding, *(_moved_by_g(task, x, powers.lowest) for x in parts)])
        factor, main, share = max(zip(factors, results, shares), key=lambda each: each[2].at(CONFIDENCE))
        # Near a zero of the sum, one part alone has been judged on a scale of its own.
        scale = 2.001 * share.at(CONFIDENCE) if len(parts) == 1 and main.converged else None
        ambiguity = main.ambiguity and to_mpmath(abs(factor) * exact_bits(main.ambiguity))
    steps = int(content(task.series).powers.step / powers.step)
    return judged(
        value,
        uncertainty,
        main.method,
        max(r.order for r in results) // steps,
        task.digits,
        scale=scale,
        remedy=main.reason.partition(": ")[2] if main.reason else None,
        notes=tuple(dict.fromkeys(note for r in results for note in r.notes if _holds_for_the_whole(note))),
        g=task.g,
        limited_by=main.limited_by,
        ambiguity=ambiguity,
        _trace=partial(_history, results, factors, steps, bits),
    )


def _bits_for_a_factor(result: Result) -> int:
    """So many that the rounding of a factor does not show beside the error, or else beside the value's own bits."""
    return 128 + max(bits_of(exact_bits(result.value)), bits_for(int(result.digits)) if result.error else 128)


def _holds_for_the_whole(note: str) -> bool:
    """Chosen exponents are those of a series in x, and `judged` itself names the limit."""
    return not note.endswith(("chosen for stability", "limits the accuracy"))


def _real_if_it_is(value: Number, task: Task) -> Number:
    """The two sides of a real series cancel to rounding in their mean."""
    is_a_real_mean = task.side is Side.MEAN and abs(value.imag) < abs(value) * gmpy2.exp2(-40)
    return value.real if isinstance(value, mpc) and (is_a_real_mean or not value.imag) else value


def _factor(part: _Part, lowest: mpq, nudge: mpfr | int = 0) -> Number:
    """The weight of a part at g (1 + nudge). At g = oo the power of g is divided out, with g**beta."""
    g = locate(part.g)
    if g.infinite or not g.modulus:
        return mpfr(part.weight if g.infinite or not (lowest or part.logs) else 0)
    g = g._replace(modulus=g.modulus * (1 + nudge))
    log = gmpy2.log(g.modulus) + (mpc(0, gmpy2.const_pi() * g.turn) if g.turn else 0)
    return part.weight * g.power(lowest) * log**part.logs


def _moved_by_g(task: Task, part: _Part, lowest: mpq) -> Uncertainty:
    """What the error of g does to the factor of a part: the slope, and a bound on the curvature."""
    if not (task.g_error and task.g_error.radius):
        return Uncertainty()
    of_g, g, value = task.g_error.sources, locate(part.g), exact_bits(part.result.value)
    reach = min(of_g.at(CONFIDENCE) / g.modulus, mpfr(0.99))
    up, middle, down = (_factor(part, lowest, nudge) * value for nudge in (reach, 0, -reach))
    bend = abs((up + down) / 2 - middle)
    curvature = Uncertainty.bound([bend * (of_g.at(level) / of_g.at(CONFIDENCE)) ** 2 for level in LEVELS], middle)
    return of_g.scaled((up - down) / (2 * reach * g.power())) + curvature


def _history(results: Sequence[Result], factors: Sequence[Number], steps: int, bits: int) -> Trace:
    """The approximants at each order that all parts have."""
    by_order = [{k: value for k, value, _ in r._steps} for r in results]
    orders = sorted(set.intersection(*map(set, by_order)))
    with working(bits):
        return [(k // steps, sum(f * part[k] for f, part in zip(factors, by_order)), None) for k in orders]
