"""The zeros of P_k and P′_k."""

from functools import lru_cache

import sympy

from .._kernels.power_series import derivative as differentiate
from .._kernels.roots import Zero, isolate
from .._numbers.aliases import MpNumber
from .._numbers.conversion import to_mpmath
from .._numbers.precision import bits_for
from .._runtime.errors import checked_digits, checked_order
from .._runtime.memory import require
from .._runtime.progress import progress
from .._series.series import Series, SeriesLike, as_series, taken_as_exact
from .mapping_choice import checked_mapping
from .polynomial import polynomial_terms

#: From this order on, the zeros at half the order serve as starting points.
_GUIDED_FROM = 24


def zeros(
    s: SeriesLike, k: int, derivative: bool = False, digits: int = 30, *, mapping: str | sympy.Expr = "standard"
) -> list[MpNumber]:
    """All zeros ρ of P_k, or of P′_k, as mpmath numbers: with multiplicity, by falling real part.

    Each has `digits` correct digits, which an inclusion disc guarantees. A real zero is an `mpf`, and of a
    conjugate pair the upper one comes first.

    >>> import symodm as so
    >>> so.zeros(so.Series([1, "-5/24", "385/1152"], alpha=3, beta="-1/6"), 2, derivative=True)
    [mpf('1.0909090909090909')]
    """
    bits = bits_for(checked_digits(digits)) + 8
    checked_mapping(mapping)
    require(lambda d: 5 * checked_order(k) * d, checked_digits(digits), f"the zeros of order {k}", "digits")
    found = isolated_zeros(taken_as_exact(as_series(s, checked_order(k))), bool(derivative), mapping)
    return [to_mpmath(zero.to(bits)) for zero in progress(found, "refining zeros")]


@lru_cache(maxsize=8)
def isolated_zeros(s: Series, derivative: bool, mapping: str | sympy.Expr) -> list[Zero]:
    """The zeros of the highest polynomial of `s`, or of its derivative."""
    terms = polynomial_terms(s, s.order, mapping)
    near = []
    if s.order >= _GUIDED_FROM and any(polynomial_terms(s, s.order // 2, mapping)[1:]):
        near = [zero.estimate for zero in isolated_zeros(s.truncate(s.order // 2), derivative, mapping)]
    return isolate(differentiate(terms) if derivative else terms, near)
