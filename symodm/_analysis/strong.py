"""The expansion about g = ∞."""

from dataclasses import replace

import gmpy2
from gmpy2 import mpfr, mpq

from .._engine.strong_sums import INFINITY, coefficient_sum, fixed_part, place_in, strong_forms
from .._engine.sum import Sum
from .._numbers.conversion import rounded
from .._numbers.precision import bits_for, working
from .._result.result import Result, warn_if_unconverged
from .._result.results import Results
from .._runtime.errors import MAX_ORDER, whole_number
from .._runtime.progress import progress
from .._series.series import Series, SeriesLike, as_series, exponents
from .._sums.report import judged, report
from .._sums.task import request


def strong_coupling(s: SeriesLike, terms: int = 6, order: int | None = None) -> Results:
    """ε_0 … ε_(terms−1) in E = g**beta · Σ ε_n g**(−n/alpha), each as a Result with its error.

    The series needs its `alpha` and `beta`. What an equivalent form fixes comes out exactly, such as the
    cubic oscillator's ε_3 = −1/3.

    >>> import symodm as so
    >>> [f"{r:.8f}" for r in so.strong_coupling(so.models.cubic(20), terms=4)]
    ['0.37254579', '0.00000000', '0.36753581', '-0.33333333']
    """
    series, terms = as_series(s, order), whole_number(terms, "terms", 1, MAX_ORDER)
    exponents(series, "the strong-coupling expansion")
    leading = request(series).at(INFINITY).summed()[0]
    steps = progress(range(terms), "strong coupling")
    results = Results((_result(series, n, terms, leading) for n in steps), n=range(terms))
    warn_if_unconverged(results)
    return results


def _result(s: Series, n: int, terms: int, leading: Sum) -> Result:
    best = leading if n == 0 else coefficient_sum(s, n, terms)
    with working(best.bits):
        if not gmpy2.is_finite(leading.error):
            best = best.declined(leading.doubt or "the leading coefficient does not converge")
        for view in strong_forms(s):
            exact = fixed_part(view, n)
            # A form that sums best has proved itself. Any other must agree with the plain series.
            trusted = leading.approximant.family.view is view or abs(best.value - rounded(exact)) <= best.error
            if (
                place_in(view, n).denominator != 1
                and gmpy2.is_finite(leading.error)
                and trusted
                and isinstance(exact, mpq)
            ):
                return _exactly(exact, s.order)
    return replace(report(best, s, s.order, INFINITY, notes=_doubt_of_alpha(s, leading) * bool(n)), g=None, form=None)


def _doubt_of_alpha(s: Series, leading: Sum) -> tuple[str, ...]:
    """The limit does not depend on α, and may have found a better one. The further terms do depend on it."""
    family = leading.approximant.family
    if family.exponents()[0] in (None, family.view.alpha):
        return ()
    return (
        f"this term assumes alpha = {s.alpha}, but the limit is steadier with {family.own_exponents()[0]}: check alpha",
    )


def _exactly(value: mpq, order: int) -> Result:
    """The number holds 300 digits, and prints 20."""
    with working(bits_for(300)):
        error = abs(mpq(mpfr(value)) - value) * 2
        notes = (f"exactly {value}",) if error else ()
        return judged(mpfr(value), mpfr(error), "exact", order, 18, limited_by="precision", notes=notes)
