"""A zero of the summed function, such as the fixed point of a renormalisation-group beta function."""

from dataclasses import dataclass, replace
from functools import cache, partial

from gmpy2 import mpfr

from .._engine.methods import MethodLike
from .._engine.sum import Sum
from .._numbers.conversion import to_mpmath
from .._numbers.coupling import Coupling, CouplingLike, locate
from .._numbers.precision import working
from .._numbers.uncertainty import LEVELS, Uncertainty
from .._result.result import Result, warn_if_unconverged
from .._runtime.errors import SymodmError, brief
from .._series.series import SeriesLike, as_series, content
from .._sums.noise import noise_of, with_sources
from .._sums.report import NO_DIGIT, judged, report
from .._sums.task import Task, request
from .descent import Parabola, descended, flat_reach, least_size

_ROUNDS = 6
#: If the way from the guess ends at a minimum that is no zero, the search starts again at these multiples of it.
_STARTS = (1, 2, 0.5)


@dataclass(frozen=True, repr=False)
class FixedPoint(Result):
    """A Result whose value is g*. `slope` is the Result for dE/dg there, with the error of g* included."""

    slope: Result | None = None


def find_zero(s: SeriesLike, near: CouplingLike, method: MethodLike = "auto", order: int | None = None) -> FixedPoint:
    """The zero g* of the summed series that lies near a given coupling, with its error and its `slope`.

    The error reaches every g nearby at which the sum may vanish, so that of a double zero is the root of the sum's.
    `resum` takes the answer as its g, and carries the error along.

    >>> import symodm as so
    >>> star = so.find_zero(so.Series([0, -1, 1, "-1/2", "1/4", "-1/8", "1/16"]), 1.5)  # g (g − 2) / (g + 2)
    >>> f"{star:.12f} {star.slope:.2f}"
    '2.000000000000 0.50'
    """
    series = as_series(s, order)
    job = request(series, method).at(near)
    with working(64):
        if locate(job.g).infinite or not locate(job.g).modulus or abs(locate(job.g).turn) > 1:
            raise SymodmError(f"near = {brief(near)} must be finite, not zero, and on the first sheet: give a guess")
    if not any(c != 0 for c in content(series).terms):
        raise SymodmError("every coefficient is zero, so every g is a zero: give a series with a term")
    best, g, there = _found(job)
    used, notes = job.informative()[0], list[str]()
    with working(best.bits):
        zero, moved = there.point, _moved(best, g, there)
        size_at = cache(partial(least_size, best.approximant, zero))
        if touches := there.may_touch(best.error):
            notes.append("the sum is flat here: this is a multiple zero, or a pair within the error")
        reach = partial(flat_reach, size_at, there) if touches else there.reach
        [noise] = noise_of([best], content(used), [g])
        errors, quiet = ([reach(error) + moved for error in of.errors] for of in (noise.of(best), best.quiet))
        sources = Uncertainty() if touches else noise.sources.scaled(-1 / there.slope)
        uncertainty = with_sources(errors, quiet, sources, zero)
    value = report(best, used, series.order, g)
    star = judged(zero, uncertainty, value.method, value.order, doubt=best.doubt, limited_by=value.limited_by)
    notes = [*notes * star.converged, *(value.notes if value.converged else star.notes)]
    star = replace(star, rho=value.rho, alpha=value.alpha, beta=value.beta, notes=tuple(notes))
    warn_if_unconverged([star])
    return star._as(FixedPoint, slope=request(series, method).of_derivative(1).at(star)())


def _found(job: Task) -> tuple[Sum, Coupling, Parabola]:
    """The last sum, its coupling, and its approximant about the zero."""
    first, near = job.summed()
    for factor in _STARTS:
        best, g = first, near
        for turn in range(_ROUNDS):
            # The choice of approximant changes with g by jumps, so the zero of one choice is found at a time.
            with working(best.bits):
                there = descended(best.approximant, locate(g).power() * (1 if turn else factor), not best.value.imag)
                if there is None or not _moved(best, g, there) or turn == _ROUNDS - 1:
                    break
            best, g = job.at(to_mpmath(there.point)).summed()
            # A sum that is exactly zero shows no rounding, and would be content with too few bits.
            best = replace(best, bits=max(best.bits, first.bits))
        with working(best.bits):
            if there is not None and there.is_zero(best.error):
                return best, g, there
    with working(first.bits):
        is_known = first.error < NO_DIGIT * abs(first.value)
    remedy = (
        "plot the sum, and start nearer to a change of sign"
        if is_known
        else f"the sum has no digit there, {f'since {first.doubt}' if first.doubt else 'so supply more orders'}"
    )
    raise SymodmError(f"no zero is found near {near}: {remedy}")


def _moved(best: Sum, g: Coupling, there: Parabola) -> mpfr:
    """How far the zero lies from the g at which the error was found, unless that is within the error."""
    distance = abs(there.point - locate(g).power())
    return mpfr(0) if distance < there.reach(best.errors[LEVELS.index(0.68)]) else distance
