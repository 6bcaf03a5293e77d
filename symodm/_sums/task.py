"""One sum with its input checked: a `Request` holds all but the coupling, and a `Task` that too."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any

import gmpy2
from gmpy2 import mpfr, mpq

from .._engine.block import in_groups
from .._engine.known import informative, known_at, side_of_values
from .._engine.methods import MethodLike, method_for, name_of
from .._engine.policy import DEFAULT, Policy
from .._engine.sides import on_its_side, where_to_sum
from .._engine.steps import summed
from .._engine.sum import Sum
from .._numbers.conversion import Scalar, rounded
from .._numbers.coupling import Coupling, Point, StatedError, coupling, locate, roughly, split_error, with_its_side
from .._numbers.points import Points
from .._numbers.precision import Number, bits_for, working
from .._numbers.side import Side, checked_side
from .._numbers.uncertainty import CONFIDENCE, LEVELS, SIGMAS, Uncertainty
from .._result.history import Trace
from .._result.result import Result
from .._runtime.errors import SymodmError, checked_digits, whole_number
from .._runtime.memory import require
from .._series.operations import degree, derivative_of_terms
from .._series.parameters import require_numbers
from .._series.series import Series, SeriesLike, as_series, content, wrap
from .noise import noise_of, term_source, value_source, with_sources
from .plain_sum import polynomial_sum
from .report import judged, report

#: Beyond this, a derivative of any approximant is mostly that of its nearest pole.
_HIGHEST_DERIVATIVE = 20


@dataclass(frozen=True)
class Request:
    """What to sum and how. The series may reach beyond `order`, since a rule for ρ may read that far."""

    series: Series
    method: MethodLike
    order: int
    digits: int | None
    side: Side | None
    #: The digits to work for. A picture needs few, and is content with fewer.
    effort: int | None
    policy: Policy
    #: Which derivative of the sum is wanted; 0 for the sum itself.
    derivative: int

    def of_derivative(self, n: object) -> "Request":
        """The request for the n-th derivative of what this one asks for."""
        total = self.derivative + whole_number(n, "derivative", 0, _HIGHEST_DERIVATIVE)
        if self.order < min(total, degree(content(self.series))):
            raise SymodmError(f"too few coefficients: derivative {total} needs a series of that order at least")
        return replace(self, derivative=total)

    def at(self, g: object) -> "Task":
        given, side = with_its_side(coupling(g), self.side)
        point, error = split_error(given)
        where = roughly(point)
        if where.infinite and content(self.series).known.beta is None:
            raise SymodmError(
                "g = oo needs beta, the power of g at large g: give it, as in Series(s, beta='1/3') or --beta"
            )
        if self.order < 1 and where.modulus:
            raise SymodmError("too few coefficients: a sum needs at least E_0 and E_1")
        asked: dict[str, Any] = {field.name: getattr(self, field.name) for field in fields(Request)} | {"side": side}
        return Task(**asked, g=point, g_error=error, rough=where)


def request(
    s: SeriesLike, method: object = "auto", order: int | None = None, digits: int | None = None, side: int | None = None
) -> Request:
    """The request to sum a plain power series."""
    return checked_request(as_series(s, order, whole=True), method, order, digits, side)


def checked_request(series: Series, method: object, order: int | None, digits: int | None, side: int | None) -> Request:
    chosen, asked = method_for(method), checked_side(side)
    order = series.order if order is None else series.truncate(order).order
    require_numbers(content(series))
    if (pickled := checked_side(getattr(chosen, "side", None))) is not None:  # see _legacy/sided_borel.py
        if asked not in (None, pickled):
            raise SymodmError(f"side={side} contradicts the pickled {chosen}: make a new Borel")
        asked = pickled
    require(_bytes_for, order, "this sum")
    digits = None if digits is None else checked_digits(digits)
    return Request(series, chosen, order, digits, asked, digits, DEFAULT, 0)


def _bytes_for(order: int) -> float:
    """Measured: the tables of the low orders, and then some hundred lists of K numbers, each of 6K bits."""
    return 2e5 * min(order, 150) + 320 * order**2


@dataclass(frozen=True)
class Task(Request):
    """It is ready to run here or in another process, and does not warn."""

    g: Coupling
    g_error: StatedError | None
    #: g to compare with.
    rough: Point

    def __call__(self) -> Result:
        return self.together([self])[0]

    @staticmethod
    def together(tasks: Sequence["Task"]) -> list[Result]:
        """The Results of tasks that differ in g alone."""
        return results_of(tasks)

    def history(self) -> Trace:
        return self()._steps

    def summed(self) -> tuple[Sum, Coupling]:
        """The sum, and the point at which it was taken."""
        return _sums([self])[0]

    def without_a_sum(self, series: Series, notes: tuple[str, ...]) -> Result | None:
        """The Result at g = 0, at a known value, or of a series that ends."""
        if self.derivative:
            return self._term_by_term() if self.is_a_polynomial() or not self.rough.modulus else None
        if not self.rough.modulus:
            if self.g_error and self.g_error.radius:
                raise SymodmError("g = 0 is given with an uncertainty, which a sum cannot carry there: give a plain 0")
            data = content(self.series)
            return self._given(data.terms[0], data.sigma[0], term_source(data, 0), 0, ())
        if not self.g_error and self.side in (None, Side.ABOVE) and (known := known_at(series, self.g)):
            source, notes = value_source(content(series), known), ("this is a known value", *notes)
            return self._given(known.value, known.sigma, source, self.order, notes)
        if self.is_a_polynomial():
            return self._of_the_polynomial(notes)
        return None

    def _term_by_term(self) -> Result:
        """The derivative at g = 0, or of a series that ends."""
        series = wrap(derivative_of_terms(content(self.series), self.derivative))
        return replace(self, series=series, derivative=0)()

    def is_a_polynomial(self) -> bool:
        """A method that is asked for by name gives its own approximant, even so."""
        has_a_number = not self.rough.infinite and not (self.g_error and self.g_error.reason)
        return self.method == "auto" and has_a_number and degree(content(self.series)) <= self.order

    def _of_the_polynomial(self, notes: tuple[str, ...]) -> Result:
        with working(256 + bits_for(self.digits or 1)):
            value, error, is_uncertain = polynomial_sum(content(self.series), self.g, self.g_error)
            scale = max(abs(rounded(c)) * self.rough.modulus**k for k, c in enumerate(content(self.series).terms))
        notes, limit = ("the series ends", *notes), "input" if is_uncertain else "precision"
        return judged(
            value, error, "plain sum", self.order, self.digits, scale=scale, notes=notes, g=self.g, limited_by=limit
        )

    def informative(self) -> tuple[Series, tuple[str, ...]]:
        return informative(self.series.truncate(self.order), self.policy) if self.series.values else (self.series, ())

    def _given(self, exact: Scalar, sigma: Scalar, source: Uncertainty, order: int, notes: tuple[str, ...]) -> Result:
        """A value that needs no sum."""
        with working(bits := 256 + bits_for(self.digits or 1)):
            value, deviation = rounded(exact), abs(rounded(sigma))
            rounding = mpfr(0) if isinstance(exact, mpq) and value == exact else abs(value) * gmpy2.exp2(2 - bits)
            errors = [sigmas * deviation + rounding for sigmas in SIGMAS]
            error = with_sources(errors, [rounding] * len(LEVELS), source, value)
        name, limit = name_of(self.method).replace("auto", "odm"), "input" if sigma else "precision"
        return judged(value, error, name, order, self.digits, notes=notes, g=self.g, limited_by=limit)


def results_of(tasks: Sequence[Task]) -> list[Result]:
    """Those of tasks that differ in g alone."""
    first = tasks[0]
    series, notes = first.informative() if any(task.rough.modulus for task in tasks) else (first.series, ())
    given = [task.without_a_sum(series, notes) for task in tasks]
    others = [task for task, result in zip(tasks, given) if result is None]
    found = iter(results_with_sums(others) if others else ())
    return [next(found)[0] if result is None else result for result in given]


def results_with_sums(tasks: Sequence[Task]) -> list[tuple[Result, Sum, Coupling]]:
    """For tasks that differ in a g other than 0: each Result, its sum, and the point at which that was taken."""
    first, (sums, points) = tasks[0], zip(*_sums(tasks))
    series, notes = first.informative()
    data = content(series)._replace(mixed=content(first.series).mixed)  # equal series share what is cached
    found = []
    for task, best, g, noise in zip(tasks, sums, points, noise_of(sums, data, points)):
        of_g, carried = task.g_error, None
        if of_g and of_g.reason:
            best = best.declined(f"g itself is not converged: {of_g.reason}")
        elif of_g:
            carried = _carried(best, g, of_g.sources)
        details: dict[str, Any] = {"shown": task.g, "carried": carried, "notes": notes, "noise": noise}
        found.append((report(best, series, first.order, g, first.digits, **details), best, g))
    return found


def _sums(tasks: Sequence[Task]) -> list[tuple[Sum, Coupling]]:
    asked, series = tasks[0], tasks[0].informative()[0]

    def at(wishes: Sequence[tuple[Coupling, Side | None]]) -> list[Sum]:
        def on_one_side(side: Side | None, couplings: list[Coupling]) -> list[Sum]:
            return summed(
                asked.method, series, asked.order, couplings, asked.effort, side, asked.policy, asked.derivative
            )

        return in_groups((side or side_of_values(series, g) for g, side in wishes), [g for g, _ in wishes], on_one_side)

    def below(task: Task) -> Sum:
        return at([where_to_sum(task.g, task.rough.turn, Side.BELOW)])[0]

    wishes = [where_to_sum(task.g, task.rough.turn, task.side) for task in tasks]
    return [
        (on_its_side(best, g, task.rough.turn, task.side, partial(below, task)), g)
        for task, (g, _), best in zip(tasks, wishes, at(wishes))
    ]


def _carried(best: Sum, g: Coupling, of_g: Uncertainty) -> Uncertainty:
    """The error of g times the slope across it, and what the curvature adds."""
    with working(best.bits):
        point, reach = locate(g), of_g.at(CONFIDENCE)
        down = min(reach, point.modulus * 0.99)
        up, middle, low = best.on(Points(Point(point.modulus + x, point.turn) for x in (reach, 0, -down)))
        slope = (up - low) / (reach + down)
        bend = max(abs(up - middle - slope * reach), abs(low - middle + slope * down))
        curvature = Uncertainty.bound([bend * (of_g.at(level) / reach) ** 2 for level in LEVELS], best.value)
        return of_g.scaled(slope * point.modulus / point.power()) + curvature + _across_a_cut(best, point, of_g, slope)


def _across_a_cut(best: Sum, g: Point, of_g: Uncertainty, slope: Number) -> Uncertainty:
    """The jump of the sum, at the levels at which the error of a complex g reaches across the real axis."""
    height = abs(g.power().imag)
    if abs(g.turn) >= 1 or not 0 < height <= of_g.at(LEVELS[-1]):
        return Uncertainty()
    here, mirrored = best.on(Points([g, Point(g.modulus, -g.turn)]))
    jump = abs(here - mirrored)
    if not jump > 3 * height * abs(slope):  # without a cut, the slope accounts for the difference
        return Uncertainty()
    return Uncertainty.bound([jump * (height <= of_g.at(level)) for level in LEVELS], mirrored)
