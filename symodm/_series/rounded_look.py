"""Coefficients that were copied from a table with few digits, but count as exact.

A float stands for its shortest decimal, and a decimal of up to four digits is exact. Either may have been rounded.
"""

from functools import lru_cache

from gmpy2 import mpfr, mpq

from .._numbers.conversion import Scalar, rounded
from .._numbers.coupling import Coupling, locate
from .._numbers.precision import working
from .fixed_format import zeros_at_the_end
from .series import Series, content

#: So many digits look like a table's.
_DIGITS = range(3, 13)
_FEWEST = 3


def effect_of_rounding(s: Series, g: Coupling, size: mpfr) -> mpfr:
    """A rough size of what that does to a sum of this `size` at g. No term counts as larger than the sum."""
    if not (places := _last_places(s)):
        return mpfr(0)
    modulus = locate(g).modulus
    return max(half * min(modulus**k, size / max(abs(c), half)) for k, c, half in places)


@lru_cache(maxsize=32)
def _last_places(s: Series) -> list[tuple[int, mpq, mpq]]:
    """The order, the value and half a unit in the last place of each term that looks rounded but counts as exact.

    Most of the fractions must be decimals of about one length, or end at about one place.
    """
    data = content(s)
    fractions = {k: _mantissa(c) for k, c in enumerate(data.terms) if not isinstance(c, mpq) or c.denominator > 1}
    units = {k: abs(data.terms[k]) / m for k, m in fractions.items() if m}
    lengths, finest = {k: len(str(fractions[k])) for k in units}, min(units.values(), default=1)
    if (longest := max(lengths.values(), default=0)) not in _DIGITS:
        return []
    found = {k: units[k] for k in units if lengths[k] >= max(longest - 1, _DIGITS.start)}
    if len(cut := [k for k in units if units[k] <= 10 * finest]) > len(found):
        found = dict.fromkeys(cut, finest)
    if len(found) < max(_FEWEST, len(fractions) / 2):
        return []
    found |= dict.fromkeys(zeros_at_the_end(data.terms) if len(cut) == len(found) else (), finest)
    with working(64):
        return [(k, data.terms[k], unit / 2) for k, unit in found.items() if abs(rounded(data.sigma[k])) < unit / 4]


def _mantissa(c: Scalar) -> int | None:
    """The digits of a short decimal. A fraction such as 3/8 is not taken for one."""
    if not isinstance(c, mpq) or c.denominator % 5 or c.denominator.bit_length() > 1000:
        return None
    places = c.denominator.bit_length()
    if (whole := abs(c) * 10**places).denominator > 1 or c.numerator.bit_length() > 64:
        return None
    return int(str(whole.numerator).rstrip("0"))
