"""The limit of an evenly spaced sequence a_n, as a_0 plus the sum of Σ (a_n − a_(n−1)) gⁿ at g = 1."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr, mpq

from ..._kernels.power_series import valuation
from ..._numbers.conversion import Scalar, exact_bits, rounded
from ..._numbers.precision import Number, bits_of, working
from ..._numbers.uncertainty import LEVELS, Uncertainty
from ..._readings.viewing import views
from ..._result.history import Trace
from ..._result.result import Result
from ..._series import operations
from ..._series.data import SeriesData
from ..._series.knowledge import Knowledge
from ..._series.last_zeros import has_open_zeros
from ..._series.progression import seems_to_end
from ..._series.series import Series, content, wrap
from ..._series.sources import Source, own_sigma, sources_of, with_sources
from ..._series.term_lists import multiple, term_sum
from ..._sums.noise import term_source
from ..._sums.task import request
from .no_limit import no_limit
from .sized_terms import SizedTerms

#: Of an exact and of an uncertain sequence. A longer one is thinned out.
_MOST_TERMS = {False: 150, True: 60}
#: An uncertain one is also thinned to at most so many, which are taken if their error is so many times smaller.
_FEW_TERMS, _CLEAR_GAIN = 20, 10
_STALLED = "the last terms are equal, but too few of them to tell a pause from the limit, so supply more"
_UNBOUNDED = "as far as these terms can tell, the sequence grows without bound"


class Candidate(NamedTuple):
    """A limit before it is judged. With a `doubt` there may be none."""

    value: Number
    error: Uncertainty
    method: str
    order: int
    doubt: str | None
    notes: tuple[str, ...]
    limited_by: str
    trace: Callable[[], Trace]


def by_its_steps(terms: SizedTerms, digits: int | None) -> Candidate:
    data, stride, steps, found = _summed(terms.data, digits)
    doubt = no_limit(terms, views(steps)[0]) or (None if found.error < float("inf") else _UNBOUNDED)
    if doubt and has_open_zeros(content(steps)):
        doubt = _STALLED
    with working(bits := max(bits_of(exact_bits(found.value)), 256)):
        value = exact_bits(found.value) + rounded(data.terms[0])
        value = value.real if views(steps)[0].real and not rounded(data.terms[0]).imag else value
        rounding = gmpy2.exp2(2 - bits) * abs(value) if mpq(value.real) != data.terms[0] else 0
        error = found._sources() + term_source(data, 0) + Uncertainty.estimated(rounding, value)
        error += Uncertainty.bound([_below_the_rounding(content(steps))] * len(LEVELS), value)
    notes = [note for note in found.notes if "spare coefficients" in note]
    notes += [f"one term in {stride} was used"] * (stride > 1)
    first = terms.start + (len(terms.sizes) - 1) % stride
    trace = partial(_history, found, data.terms[0], first, stride, bits)
    limited_by = found.limited_by.replace("cut", "truncation")
    return Candidate(value, error, found.method, first + stride * found.order, doubt, tuple(notes), limited_by, trace)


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


def _history(found: Result, constant: Scalar, first: int, stride: int, bits: int) -> Trace:
    with working(bits):
        return [(first + stride * k, value + rounded(constant), rho) for k, value, rho in found._steps]
