"""The limit of a sequence a_n, as a_0 plus the sum of Σ (a_n − a_(n−1)) gⁿ at g = 1."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import gmpy2
from gmpy2 import mpfr, mpq

from .._approximants.pade import fraction_in_g
from .._kernels.differential_fit import CONFIRMING
from .._kernels.power_series import valuation
from .._kernels.quick_roots import quick_roots
from .._numbers.conversion import Scalar, exact_bits, rounded
from .._numbers.precision import bits_of, starting_bits, working
from .._numbers.uncertainty import LEVELS, Uncertainty
from .._numbers.way_in import measured
from .._readings.view import View
from .._readings.viewing import views
from .._result.history import Trace
from .._result.result import Result, warn_if_unconverged
from .._runtime.errors import SymodmError, checked_order, whole_number
from .._series import operations
from .._series.data import SeriesData
from .._series.from_objects import is_rule
from .._series.knowledge import Knowledge
from .._series.last_zeros import has_open_zeros, without_open_zeros
from .._series.parameters import require_numbers
from .._series.progression import seems_to_end
from .._series.series import Series, SeriesLike, as_series, content, wrap
from .._series.sources import Source, own_sigma, sources_of, with_sources
from .._series.term_lists import multiple, term_sum
from .._sums.noise import term_source
from .._sums.report import judged
from .._sums.task import request

_FEWEST_TERMS = 3
#: Of an exact and of an uncertain sequence. A longer one is thinned out.
_MOST_TERMS = {False: 150, True: 60}
#: An uncertain one is also thinned to at most so many, which are taken if their error is so many times smaller.
_FEW_TERMS, _CLEAR_GAIN = 20, 10
#: A rule may be undefined below this n, as 1/n and 1/log n are.
_LATEST_START = 3
_LARGEST_N = 10**18
#: Steps like n**(−e−1) do not die out unless e is above −1. This is e, with room for its error.
_LEAST_EXPONENT = -0.98
#: A singular point decides only if it is known to this share of its size.
_SHARP = 1e-8
#: Where no exponent is known, the steps must fall by this factor over a third of the sequence.
_LEAST_FALL = 0.85
_LASTING = "the steps of the sequence do not die out within these terms, so supply more if it has a limit"
_STALLED = "the last terms are equal, but too few of them to tell a pause from the limit, so supply more"
_LAST_ZEROS = "the zeros at the end may be padding or true terms, and the error reaches both: leave out any padding"
_UNBOUNDED = "as far as these terms can tell, the sequence grows without bound"


def limit(sequence: SeriesLike, order: int | None = None, *, digits: int | None = None) -> Result:
    """The limit of a list a_0, a_1, …, or of a rule n → a_n for n up to `order`, as a Result with its error.

    The terms must belong to evenly spaced n, which may be the keys of a dict or a named index. A sequence that
    has no limit is declined. `digits` is as for `resum`.

    >>> import symodm as so
    >>> from fractions import Fraction
    >>> f"{so.limit(lambda n: (1 + Fraction(1, n)) ** n, order=20):.12f}"
    '2.718281828459'
    """
    given, start = _read(sequence, order)
    whole = _without_padding(given)
    data, stride, steps, found = _summed(whole, digits)
    doubt = _no_limit(views(steps)[0]) or (None if found.error < float("inf") else _UNBOUNDED)
    if doubt and has_open_zeros(content(steps)):
        doubt = _STALLED
    with working(bits := max(bits_of(exact_bits(found.value)), 256)):
        value, scale = exact_bits(found.value) + rounded(data.terms[0]), abs(rounded(data.terms[-1])) / 5
        value = value.real if views(steps)[0].real and not rounded(data.terms[0]).imag else value
        rounding = gmpy2.exp2(2 - bits) * abs(value) if mpq(value.real) != data.terms[0] else 0
        error = found._sources() + term_source(data, 0) + Uncertainty.estimated(rounding, value)
        unseen = _below_the_rounding(content(steps)) + (0 if whole is given else abs(value))
        error += Uncertainty.bound([unseen] * len(LEVELS), value)
    notes = [note for note in found.notes if "spare coefficients" in note]
    notes += [f"one term in {stride} was used"] * (stride > 1)
    first = start + (len(whole.terms) - 1) % stride
    result = judged(
        value,
        gmpy2.inf() if doubt else error,
        found.method,
        first + stride * found.order,
        digits,
        doubt or (None if whole is given else _LAST_ZEROS),
        scale=scale,
        notes=tuple(notes),
        limited_by=found.limited_by.replace("cut", "truncation"),
        _trace=partial(_history, found, data.terms[0], first, stride, bits),
    )
    warn_if_unconverged([result])
    return result


class _Summed(NamedTuple):
    data: SeriesData
    stride: int
    steps: Series
    found: Result


def _summed(whole: SeriesData, digits: int | None) -> _Summed:
    """Rounded terms are often noisier than they state, and a few that lie far apart magnify that least."""

    def of_at_most(count: int) -> _Summed:
        data, stride = _thinned(whole, count)
        return _Summed(data, stride, steps := wrap(_steps(data)), request(steps, digits=digits).at(1)())

    many = of_at_most(_MOST_TERMS[any(whole.sigma)])
    if not any(whole.sigma) or len(whole.terms) < 2 * _FEW_TERMS:
        return many
    few = of_at_most(_FEW_TERMS)
    return few if float(few.found.error) * _CLEAR_GAIN < float(many.found.error) < math.inf else many


def _read(sequence: Any, order: int | None) -> tuple[SeriesData, int]:
    """The terms from the first that counts, and its n. Leading zeros may only fill a table that starts later."""
    start = 0
    if is_rule(sequence):
        if order is None:
            raise SymodmError("a rule n -> a_n has no end: give order=, as in limit(rule, order=20)")
        rule, order = sequence, checked_order(order)
        start = next((n for n in range(min(order, _LATEST_START) + 1) if _is_defined(rule, n)), 0)
        sequence = lambda n: rule(n) if n >= start else 0  # noqa: E731
    elif isinstance(sequence, Mapping) or _has_named_index(sequence):
        sequence, order = _evenly_spaced(sequence, order), None
    require_numbers(data := content(as_series(sequence, order)))
    if len(data.terms) - start < _FEWEST_TERMS:
        raise SymodmError(f"too few terms: a limit needs at least {_FEWEST_TERMS}")
    present = (n for n, (a, u) in enumerate(zip(data.terms, data.sigma)) if a != 0 or u != 0)
    start = min(next(present, 0), len(data.terms) - _FEWEST_TERMS)
    return operations.sliced(data, start), start


def _without_padding(data: SeriesData) -> SeriesData:
    """The sequence without the zeros at its end, which may be the rest of an array that was not filled."""
    trimmed = without_open_zeros(data)
    return trimmed if len(trimmed.terms) >= _FEWEST_TERMS else data


def _has_named_index(sequence: Any) -> bool:
    """A column of pandas whose index holds the n, such as the sizes of a lattice."""
    is_a_column = hasattr(sequence, "iloc") and sequence.ndim == 1 and sequence.index.name is not None
    return bool(is_a_column and sequence.index.is_unique and sequence.index.dtype.kind in "iu")


def _evenly_spaced(terms: Mapping[Any, Any], order: int | None) -> list[Any]:
    places = {whole_number(n, "each key n", -_LARGEST_N, _LARGEST_N): a for n, a in terms.items()}
    ascending = sorted(n for n in places if order is None or n <= checked_order(order))
    if len({b - a for a, b in pairwise(ascending)}) > 1:
        raise SymodmError("the n are not evenly spaced: leave some out or, if they double, give the terms as a list")
    return [places[n] for n in ascending]


def _is_defined(rule: Callable[[int], object], n: int) -> bool:
    try:
        measured(rule(n))
    except (ArithmeticError, LookupError, TypeError, ValueError):
        return False
    return True


def _thinned(data: SeriesData, most: int) -> tuple[SeriesData, int]:
    """Evenly spaced terms that end with the last. A prime stride above 3 keeps the usual oscillations in sight."""
    count = len(data.terms)
    stride = 1 if count <= most else int(gmpy2.next_prime(max(3, 2 * count // most)))
    return operations.rearranged(data, lambda row: row[(count - 1) % stride :: stride], data.known), stride


def _steps(data: SeriesData) -> SeriesData:
    """The series of the differences. The error of one term moves two of them, in opposite ways."""

    def differences(terms: tuple[Scalar, ...]) -> tuple[Scalar, ...]:
        return mpq(0), *term_sum(terms[1:], multiple(terms[:-1], mpq(-1)))

    zeros, own = (mpq(0),) * len(data.terms), own_sigma(data)
    of_terms = (
        Source("" if data.mixed else f"terms {n}", (*zeros[:n], u, *zeros[n + 1 :]))
        for n, u in enumerate(own)
        if u != 0
    )
    sources = (Source(origin, differences(tuple(change))) for origin, change in (*sources_of(data), *of_terms))
    steps = with_sources(SeriesData(differences(data.terms), (), Knowledge(growth=mpq(0))), zeros, sources)
    return steps._replace(ends=seems_to_end(steps))  # nobody pads a sequence with its last term


def _below_the_rounding(steps: SeriesData) -> mpfr:
    """What further steps may add to a rounded sequence that has come to rest.

    Its last m steps add up to less than a unit in the last place. Steps that fall like n**(−5/4) leave 4n times one.
    """
    if not steps.ends:
        return mpfr(0)
    at_rest = valuation(steps.terms[::-1])
    return 4 * len(steps.terms) * abs(rounded(steps.sigma[-1])) / at_rest


def _no_limit(view: View) -> str | None:
    """The series of the steps has a sum at g = 1 even if they grow or oscillate for ever, but that is no limit."""
    with working(64):
        points = view.singular_points
        near = [(z, e, width) for z, e, width in points if abs(z) - width < 1]
        sharp = [(z, e, width) for z, e, width in near if width < _SHARP * abs(z)]
        lasting = any(abs(z) + width < 1 or e.real < _LEAST_EXPONENT for z, e, width in sharp) or _has_a_pole(view)
        is_known = any(width < _SHARP * abs(z) for z, _, width in points) and len(sharp) == len(near)
        if not (is_known and all(gmpy2.is_finite(e) for _, e, _ in near)):
            sizes = [max(abs(c) - 3 * abs(rounded(u)), 0) for c, u in zip(view.coarse, view.data.sigma)]
            third = max(len(sizes) // 3, 1)
            lasting |= max(sizes[-third:]) > _LEAST_FALL * max(sizes[-2 * third : -third], default=gmpy2.inf())
    return _LASTING if lasting else None


def _has_a_pole(view: View) -> bool:
    """Whether the steps are those of a rational function with a pole in the unit disc, however small its residue."""
    with working(starting_bits(view.order)):
        fraction = fraction_in_g(view, 0)[1]
        poles = quick_roots(fraction.denominator(view.order)) if fraction.spare >= CONFIRMING else []
    return any(abs(z) < 1 + _SHARP for z in poles)


def _history(found: Result, constant: Scalar, first: int, stride: int, bits: int) -> Trace:
    with working(bits):
        return [(first + stride * k, value + rounded(constant), rho) for k, value, rho in found._steps]
