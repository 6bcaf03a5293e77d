"""Known values of the function: which of them add to what the series says, and whether the series agrees."""

from dataclasses import replace
from functools import lru_cache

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

#: Two couplings are the same if they agree to so many bits.
_SAME_BITS = 1000


@lru_cache(maxsize=32)
def informative(s: Series, policy: Policy) -> tuple[Series, tuple[str, ...]]:
    """The series without the values that it gives more sharply itself, and a note on each that it contradicts."""
    data = content(s)
    if not data.known.values:
        return s, ()
    kept, notes = [], []
    for known in data.known.values:
        g = coupling(oo if known.g is None else to_sympy(known.g))
        [own] = summed("auto", _knowing(s, []), s.order, [g], policy=policy)
        with working(own.bits):
            miss, sigma = abs(own.value - rounded(known.value)), rounded(known.sigma)
            if miss > own.errors[-1] + 4 * sigma:
                found = with_error(own.value, own.error, 8)
                notes.append(
                    f"the known value at g = {g} contradicts the series, which gives {found}, so the error reaches "
                    "both: if the value is rounded, state its uncertainty"
                )
                known = replace(known, sigma=mpq(mpfr(miss, 30)))
            elif own.error < sigma:
                continue
        kept.append(known)
    return _knowing(s, kept), tuple(notes)


def _knowing(s: Series, values: list[KnownValue]) -> Series:
    data = content(s)
    return wrap(data._replace(known=data.known.with_values(values)))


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
