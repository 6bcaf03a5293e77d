"""Known values of the function: which of them add to what the series says, and whether the series agrees."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr, mpq

from .._display.text import with_error
from .._numbers.conversion import rounded, to_sympy
from .._numbers.coupling import Coupling, Point, coupling, locate, oo
from .._numbers.precision import working
from .._numbers.side import Side
from .._readings.view import known_point
from .._series.knowledge import KnownValue
from .._series.series import Series, content, wrap
from .policy import Policy
from .steps import summed
from .strong_sums import coefficient_sum, strong_forms
from .sum import Sum

#: Two couplings are the same if they agree to so many bits.
_SAME_BITS = 1000


class _Checked(NamedTuple):
    """A known value or term beside what the series gives. If the two disagree, its uncertainty reaches both."""

    known: KnownValue
    adds_something: bool = True
    note: str | None = None


@lru_cache(maxsize=32)
def informative(s: Series, policy: Policy) -> tuple[Series, tuple[str, ...]]:
    """The series without what it gives more sharply itself, and a note on each value or term that it contradicts."""
    known = content(s).known
    if not known.values:
        return s, ()
    bare = wrap(content(s)._replace(known=known.with_values([])))
    values = [_checked_value(bare, value, policy) for value in known.finite_values]
    terms = list(_checked_terms(bare, known.strong, policy))
    notes = tuple(each.note for each in (*values, *terms) if each.note)
    while terms and not terms[-1].adds_something:
        terms.pop()
    known = known.with_values(each.known for each in values if each.adds_something)
    return wrap(content(s)._replace(known=known.with_strong([each.known for each in terms]))), notes


def _checked_value(bare: Series, known: KnownValue, policy: Policy) -> _Checked:
    return _compared(known, _own_value(bare, known, policy), f"the known value at g = {_coupling_of(known)}")


def _own_value(bare: Series, known: KnownValue, policy: Policy) -> Sum:
    return summed("auto", bare, bare.order, [_coupling_of(known)], policy=policy)[0]


def _coupling_of(known: KnownValue) -> Coupling:
    return coupling(oo if known.g is None else to_sympy(known.g))


def _checked_terms(bare: Series, terms: Sequence[KnownValue], policy: Policy) -> Iterator[_Checked]:
    """The terms at g = ∞. Once the series has no digit of one, it has none of the later ones."""
    has_a_say = True
    for n, term in enumerate(terms):
        if not has_a_say:
            yield _Checked(term)
            continue
        own = coefficient_sum(bare, n, len(terms), policy) if n else _own_value(bare, term, policy)
        yield _compared(term, own, f"the known term {n} at strong coupling" if n else "the known value at g = oo")
        with working(64):
            has_a_digit = term.value == 0 or 10 * own.error < abs(rounded(term.value))
        has_a_say = has_a_digit and bool(strong_forms(bare))


def _compared(known: KnownValue, own: Sum, name: str) -> _Checked:
    with working(own.bits):
        miss, sigma = abs(own.value - rounded(known.value)), rounded(known.sigma)
        if not miss > own.errors[-1] + 4 * sigma:
            return _Checked(known, not own.error < sigma)
        note = (
            f"{name} contradicts the series, which gives {with_error(own.value, own.error, 8)}, so the error reaches "
            "both: if the value is rounded, state its uncertainty"
        )
        return _Checked(replace(known, sigma=mpq(mpfr(miss, 30))), True, note)


def known_at(s: Series, g: Coupling) -> KnownValue | None:
    if not content(s).known.values:
        return None
    with working(_SAME_BITS + 20):
        return next((known for known in content(s).known.values if _same(known_point(known), locate(g))), None)


def side_of_values(s: Series, g: Coupling) -> Side | None:
    """BELOW if g lies below a cut on which a value is known. The methods in g see one side of a cut only."""
    if not (values := content(s).known.finite_values):
        return None
    with working(64):
        on_a_cut = any(rounded(known.value).imag and not rounded(known.g).imag for known in values)
        return Side.BELOW if on_a_cut and locate(g).turn < 0 else None


def _same(a: Point, b: Point) -> bool:
    ratio = mpfr(1) if a.modulus == b.modulus else a.modulus / b.modulus
    return bool(abs(ratio - 1) + abs(a.turn - b.turn) < gmpy2.exp2(-_SAME_BITS))
