"""The next coefficients of a series, each with its error."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr

from .._engine.ending import OPEN_ZEROS
from .._estimate.next_terms import Jury, candidates, jury_bits, medians
from .._estimate.term_error import features, log_errors, term_constants
from .._kernels.term_guesses import Guesser, Recurrence
from .._numbers.conversion import rounded
from .._numbers.precision import Number, log2_abs, working
from .._numbers.uncertainty import LEVELS, Uncertainty
from .._readings.samples import SAMPLES, Input, deviation, jointly_moved, signs
from .._result.result import Result, warn_if_unconverged
from .._result.results import Results
from .._runtime.errors import SymodmError, whole_number
from .._series.data import SeriesData
from .._series.last_zeros import has_open_zeros
from .._series.parameters import require_numbers
from .._series.progression import Progression, present_orders, progression
from .._series.series import SeriesLike, as_series, content
from .._sums.report import judged

_METHOD = "differential"
_LUCKY = "a recurrence gives the last coefficient exactly, but needs more of them to be confirmed"
_SHORT = "so few coefficients can look regular by chance"
_LEAST_TERMS, _FEW_TERMS = 3, 5
#: Of a longer series only the last so many terms are used.
_MOST_TERMS = 48
_MOST_AHEAD = 100
#: The bits that are given of a term from an exact recurrence.
_EXACT_BITS = 128
#: So many of the best recurrences are fitted again to find the effect of uncertain input.
_REFITTED = 9
#: Near a zero the error is held to this share of the size of the terms around, in place of the value.
_NEAR_A_ZERO = 0.2


class _Term(NamedTuple):
    """`errors` are those at each of LEVELS if the input is exact."""

    value: Number
    errors: list[mpfr]
    size: mpfr
    notes: tuple[str, ...]


def predict(s: SeriesLike, terms: int = 1, order: int | None = None) -> Results:
    """The next coefficients E_(K+1), E_(K+2), … of a series of order K, each as a Result with its error.

    Some fifty linear recurrences are fitted to the series, and weighed by how well they foretell its own last terms.
    A given `growth` or `action` is used. A term of which no digit can be trusted is marked as not converged, as it
    often is for a series of four or five terms. `at_confidence(0.68)` gives the errors that physicists quote.

    >>> import symodm as so
    >>> [r] = so.predict(so.models.quartic(12))
    >>> f"{r:.5e}", f"{float(so.models.quartic(13)[13]):.5e}"
    ('1.05565e+15', '1.05565e+15')
    """
    terms = whole_number(terms, "terms", 1, _MOST_AHEAD)
    require_numbers(data := content(as_series(s, order)))
    orders = range(len(data.terms), len(data.terms) + terms)
    results = Results(_results(data, orders), k=orders)
    warn_if_unconverged(results)
    return results


def _results(data: SeriesData, orders: range) -> list[Result]:
    present, order = present_orders(data), orders.start - 1
    if data.ends:
        return [_zero(order, "the series ends") for _ in orders]
    if len(present) < _LEAST_TERMS:
        raise SymodmError(
            f"too few coefficients: a prediction needs {_LEAST_TERMS} that are not zero, and there are {len(present)}"
        )
    if has_open_zeros(data):
        with working(64):
            return [judged(mpfr(0), gmpy2.inf(), "zeros", order, doubt=OPEN_ZEROS) for _ in orders]
    start, stride = pattern = progression(present)
    wanted = [k for k in orders if (k - start) % stride == 0]
    found = dict(zip(wanted, _Tail(data, pattern).following(len(wanted)))) if wanted else {}
    note = f"taken to vanish, since only the orders {start}, {start + stride}, {start + 2 * stride}, ... have terms"
    return [found[k] if k in found else _zero(order, note) for k in orders]


def _zero(order: int, note: str) -> Result:
    with working(64):
        return judged(mpfr(0), Uncertainty(), "zeros", order, notes=(note,))


class _Tail:
    """The last terms of a progression, from which it is continued."""

    def __init__(self, data: SeriesData, pattern: Progression) -> None:
        orders = range(pattern.start, len(data.terms), pattern.stride)
        self._data, self._pattern, self._orders = data, pattern, orders[-_MOST_TERMS:]
        self._known, self._skipped = len(self._orders), len(orders) - len(self._orders)

    def following(self, count: int) -> list[Result]:
        with working(self._bits()):
            guesser, known = self._guesser(0), self._data.known
            jury = Jury(guesser, candidates(guesser.terms, self._pattern.growth(known), self._pattern.actions(known)))
            exact = jury.confirmed(self._known)
            terms = self._estimated(jury, count) if exact is None else self._recurred(jury, exact, count)
            return list(map(self._result, terms, self._noise(guesser, jury.weights(self._known), count)))

    def _bits(self) -> int:
        """The noise of the input must lie well above or well below what is taken for rounding."""
        with working(64):
            pairs = [(rounded(self._data.terms[k]), rounded(self._data.sigma[k])) for k in self._orders]
            given = min((log2_abs(abs(c) / abs(u)) for c, u in pairs if c != 0 and u != 0), default=0)
        bits = jury_bits(self._known, self._skipped)
        return 3 * int(given) if bits / 3 < given < bits else bits

    def _guesser(self, sample: int) -> Guesser:
        """In a sample the moduli move, so that the noise does not depend on the sign of g."""
        terms, sigma = jointly_moved(self._data, sample) if sample else self._data[:2]
        values = [rounded(terms[k]) for k in self._orders]
        if sample:
            steps = (
                way * abs(rounded(sigma[k])) for way, k in zip(signs(Input.TERM, self._orders, sample), self._orders)
            )
            values = [c + step * (c / abs(c) if c != 0 else 1) for c, step in zip(values, steps)]
        return Guesser(values, self._skipped)

    def _estimated(self, jury: Jury, count: int) -> Iterator[_Term]:
        found = jury.foresights(self._known, count)
        notes = (_LUCKY,) if found[0].lucky else (_SHORT,) if self._known <= _FEW_TERMS else ()
        for ahead, term in enumerate(found, 1):
            logs = log_errors(term.scatter, features(term, found[0], self._known, ahead), term_constants())
            yield _Term(term.value, [term.size * mpfr(10) ** x for x in logs], term.size, notes)

    def _recurred(self, jury: Jury, exact: Recurrence, count: int) -> Iterator[_Term]:
        """A recurrence can magnify rounding. A second run, from two terms earlier, shows by how much."""
        note = f"assumes an exact recurrence, which {jury.spare(exact, self._known)} spare coefficients confirm"
        again = jury.guesser.guesses(exact, self._known - 2, count + 2)[2:]
        for value, other in zip(jury.guesser.guesses(exact, self._known, count), again):
            error = 1000 * abs(value - other) + abs(value) * gmpy2.exp2(-_EXACT_BITS)
            yield _Term(value, [error] * len(LEVELS), abs(value), (note,))

    def _noise(self, guesser: Guesser, weights: Mapping[Recurrence, float], count: int) -> list[mpfr]:
        """The standard deviation that the uncertainty of the input gives to each term."""
        if not any(self._data.sigma[k] != 0 for k in self._orders):
            return [mpfr(0)] * count
        best = {r: weights[r] for r in sorted(weights, key=lambda r: -weights[r])[:_REFITTED]}
        guessers = [guesser, *map(self._guesser, range(1, SAMPLES + 1))]
        rows = (medians(each, best, self._known, count) for each in guessers)
        return [deviation(centre, moved) for centre, *moved in zip(*rows)]

    def _result(self, term: _Term, noise: mpfr) -> Result:
        value = term.value.real if term.value.imag == 0 else term.value
        uncertainty = Uncertainty.of(term.errors, value) + Uncertainty.normal(noise, value)
        limit = "input" if 3 * noise > term.errors[LEVELS.index(0.68)] else "truncation"
        order, scale = len(self._data.terms) - 1, _NEAR_A_ZERO * term.size
        return judged(value, uncertainty, _METHOD, order, scale=scale, notes=term.notes, limited_by=limit)
