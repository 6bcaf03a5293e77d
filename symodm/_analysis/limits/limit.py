"""`limit`: the limit of a sequence, from fits in its sizes or from the sum of its steps."""

from collections.abc import Iterable
from functools import partial

import gmpy2
import sympy

from ..._numbers.aliases import NumberLike
from ..._numbers.conversion import rounded
from ..._numbers.coupling import coupling, roughly
from ..._numbers.precision import working
from ..._numbers.several import is_many
from ..._numbers.uncertainty import CONFIDENCE, LEVELS, Uncertainty
from ..._result.result import Result, warn_if_unconverged
from ..._runtime.errors import SymodmError, brief, checked_digits
from ..._series.last_zeros import without_open_zeros
from ..._series.series import SeriesLike
from ..._sums.report import judged
from .extrapolated import Extrapolated, extrapolated
from .float_noise import with_measured_rounding
from .forms import Form, given_form
from .sized_terms import FEWEST_TERMS, SizedTerms, sized_terms
from .summed_steps import Candidate, by_its_steps

#: A fit with so many digits leaves the slower sum of the steps little to gain: for exact terms, and for others.
_ENOUGH_DIGITS = 35, 9
_LAST_ZEROS = "the zeros at the end may be padding or true terms, and the error reaches both: leave out any padding"
_UNSETTLED = "the terms have not settled, so supply more, or give the powers of their corrections"
_GROWING = "the corrections do not die out within these sizes, so supply larger ones, or check their powers"


def limit(
    sequence: SeriesLike,
    order: int | Iterable[NumberLike] | None = None,
    *,
    sizes: Iterable[NumberLike] | None = None,
    to: NumberLike = sympy.oo,
    powers: NumberLike | Iterable[NumberLike] | None = None,
    logs: int = 0,
    digits: int | None = None,
) -> Result:
    """The limit of a list, a dict or a rule n → a_n, as a Result with its error. One that has none is declined.

    - `sizes`: the n of the terms, at any distances. The keys of a dict and a named index are sizes too, and so is a
      list in the place of `order`. Without sizes, a rule is taken for n up to `order`, and a list counts from n = 1.
    - `to`: `oo`, or 0 if the sizes are steps h that tend to 0.
    - `powers`: those of 1/n, or of h, in the corrections. 2 stands for 2, 4, 6, …, and a list goes on in its last step.
      Without it they are found from the terms.
    - `logs`: the highest power of log n that multiplies each correction. The powers are then 1, 2, … by default.
    - `digits`: as for `resum`.

    >>> import symodm as so
    >>> from fractions import Fraction
    >>> f"{so.limit(lambda n: (1 + Fraction(1, n)) ** n, order=20):.12f}"
    '2.718281828459'
    >>> import math
    >>> f"{so.limit({n: n * math.sin(math.pi / n) for n in (6, 12, 24, 48, 96)}, powers=2):.9f}"
    '3.141592654'
    """
    if is_many(order) and sizes is None:
        order, sizes = None, order
    form, digits = given_form(powers, logs), None if digits is None else checked_digits(digits)
    given = sized_terms(sequence, order, sizes, _is_zero(to))  # type: ignore[arg-type]
    count = len(without_open_zeros(given.data).terms)
    is_padded = FEWEST_TERMS <= count < len(given.sizes)
    terms = with_measured_rounding(given.first(count) if is_padded else given)
    with working(64):
        found = _best(terms, form, digits)
        error = found.error + Uncertainty.bound([abs(found.value) * is_padded] * len(LEVELS), found.value)
        scale = abs(rounded(terms.data.terms[-1])) / 5
    result = judged(
        found.value,
        gmpy2.inf() if found.doubt else error,
        found.method,
        found.order,
        digits,
        found.doubt or (_LAST_ZEROS if is_padded else None),
        scale=scale,
        notes=found.notes,
        remedy=None if found.limited_by == "input" else _UNSETTLED,
        limited_by=found.limited_by,
        _trace=found.trace,
    )
    warn_if_unconverged([result])
    return result


def _is_zero(to: NumberLike) -> bool:
    point = roughly(coupling(to))
    if point.modulus and not (point.infinite and not point.turn):
        raise SymodmError(f"to must be oo or 0, not {brief(to)}: for another point, give the distances from it")
    return not point.modulus


def _best(terms: SizedTerms, form: Form | None, digits: int | None) -> Candidate:
    """The limit from a fit or, for evenly spaced sizes, from the sum of the steps if that is the better one."""
    if sum(n > 0 for n in terms.sizes) < FEWEST_TERMS:
        if form or not terms.is_evenly_spaced:
            raise SymodmError(f"too few terms: a fit needs at least {FEWEST_TERMS} at sizes above 0")
        return by_its_steps(terms, digits)
    found = extrapolated(terms, form, digits)
    fitted = _as_candidate(found, terms)
    if found.form and not form:
        fitted = fitted._replace(notes=(f"the corrections seem to have the powers {found.form}",))
    if form or not terms.is_evenly_spaced:
        return fitted
    enough = digits or _ENOUGH_DIGITS[any(terms.data.sigma)]
    if found.form and fitted.error.at(CONFIDENCE) < abs(fitted.value) * gmpy2.exp10(-enough):
        return fitted
    summed = by_its_steps(terms, digits)
    return _sharper(fitted, summed) if found.form and not summed.doubt else summed


def _sharper(one: Candidate, other: Candidate) -> Candidate:
    """The candidate with the smaller error, which reaches the other if the two disagree."""
    best, second = sorted((one, other), key=lambda x: x.error.at(CONFIDENCE))
    distance = abs(best.value - second.value)
    if distance <= best.error.at(CONFIDENCE) + second.error.at(CONFIDENCE):
        return best
    return best._replace(error=best.error + Uncertainty.bound([distance] * len(LEVELS), best.value))


def _as_candidate(found: Extrapolated, terms: SizedTerms) -> Candidate:
    fit, order = found.fit, terms.start + len(terms.sizes) - 1
    history = [(k, guess.value, None) for k, guess in enumerate(fit.guesses, order + 1 - len(fit.guesses))]
    limited_by = "input" if 2 * fit.guesses[-1].noise > fit.scale else "truncation"
    doubt = None if found.settles else _GROWING
    return Candidate(
        fit.value, found.uncertainty(terms.data), fit.method, order, doubt, (), limited_by, partial(list, history)
    )
