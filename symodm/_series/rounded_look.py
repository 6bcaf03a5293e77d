"""Coefficients that were copied from a table with few digits, but count as exact.

A float stands for its shortest decimal, and a decimal of up to four digits is exact. Either may have been rounded.
"""

from functools import lru_cache

from gmpy2 import mpfr, mpq

from .._numbers.conversion import Scalar, rounded
from .._numbers.coupling import Coupling, locate
from .._numbers.precision import working
from .series import Series, content

#: So many digits look like a table's.
_DIGITS = range(3, 13)
_FEWEST = 3


def effect_of_rounding(s: Series, g: Coupling, size: mpfr) -> mpfr:
    """A rough size of what that does to a sum of this `size` at g. No term counts as larger than the sum."""
    if not (shares := _last_places(s)):
        return mpfr(0)
    modulus = locate(g).modulus
    return max(share * min(abs(rounded(c)) * modulus**k, size) for k, c, share in shares)


@lru_cache(maxsize=32)
def _last_places(s: Series) -> list[tuple[int, Scalar, mpq]]:
    """Most of the fractions must be decimals of about one length. Each has its order, and its relative half unit."""
    data = content(s)
    fractions = [(k, c) for k, c in enumerate(data.terms) if not isinstance(c, mpq) or c.denominator > 1]
    mantissas = {k: _mantissa(c) for k, c in fractions}
    longest = max((len(str(m)) for m in mantissas.values() if m), default=0)
    least = max(longest - 1, _DIGITS.start)
    found = [(k, c, mpq(1, 2 * m)) for k, c in fractions if (m := mantissas[k]) and len(str(m)) >= least]
    if longest not in _DIGITS or len(found) < max(_FEWEST, len(fractions) / 2):
        return []
    with working(64):
        return [(k, c, share) for k, c, share in found if abs(rounded(data.sigma[k])) < share * abs(rounded(c)) / 2]


def _mantissa(c: Scalar) -> int | None:
    """The digits of a short decimal. A fraction such as 3/8 is not taken for one."""
    if not isinstance(c, mpq) or c.denominator % 5 or c.denominator.bit_length() > 1000:
        return None
    places = c.denominator.bit_length()
    if (whole := abs(c) * 10**places).denominator > 1 or c.numerator.bit_length() > 64:
        return None
    return int(str(whole.numerator).rstrip("0"))
