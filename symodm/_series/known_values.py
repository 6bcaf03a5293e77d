"""Arithmetic on the known values of a series. Their uncertainties add by size, as those of coefficients do."""

from collections.abc import Callable, Iterable, Iterator

import sympy

from .._numbers.conversion import Scalar, tidy, to_sympy
from .knowledge import KnownValue, is_nonzero


def plus(a: KnownValue, b: KnownValue) -> KnownValue:
    x, dx, y, dy = map(to_sympy, (a.value, a.sigma, b.value, b.sigma))
    return KnownValue(a.g, tidy(x + y), tidy(dx + dy))


def times(a: KnownValue, b: KnownValue) -> KnownValue:
    x, dx, y, dy = map(to_sympy, (a.value, a.sigma, b.value, b.sigma))
    return KnownValue(a.g, tidy(x * y), tidy(abs(x) * dy + abs(y) * dx + dx * dy))


def shared(a: Iterable[KnownValue], b: Iterable[KnownValue]) -> Iterator[tuple[KnownValue, KnownValue]]:
    """The pairs of values at one g."""
    by_g = {known.g: known for known in b}
    return ((known, by_g[known.g]) for known in a if known.g in by_g)


def mapped(known: KnownValue, function: Callable[[sympy.Expr], sympy.Expr]) -> KnownValue:
    """A function of a value, to first order in its uncertainty."""
    x, value = sympy.Dummy(), to_sympy(known.value)
    slope = abs(function(x).diff(x).xreplace({x: value})) if known.sigma != 0 else 0
    return KnownValue(known.g, tidy(function(value)), tidy(slope * to_sympy(known.sigma)))


def on_the_first_branch(known: KnownValue, first_term: Scalar) -> bool:
    """Whether a root or logarithm of this value is the one that continues from g = 0.

    Off the real axis, or after a change of sign, E may have wound round zero on the way.
    """
    value, start = to_sympy(known.value), to_sympy(first_term)
    real = (known.g is None or to_sympy(known.g).is_real) and start.is_real
    return bool(real and (value / start).is_positive and is_nonzero(known))
