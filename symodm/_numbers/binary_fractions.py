"""Lists of binary fractions, such as 0.5, 0.75, −2.625, 20.8125.

A rounded decimal with n places is a binary fraction in one of 5**n cases, so a whole list of them shows that it is
exact. Two kinds of rounding give binary fractions all the same: that to a float32, and that of a large whole number to
a few digits, as 362900 for 362880.
"""

import math
from collections.abc import Callable, Sequence

import gmpy2
from gmpy2 import mpq, mpz

from .floats import SINGLE_BITS, last_bit
from .written import Figures

#: A list shows that it is exact if rounding would give such a one in no more than one of so many cases.
_ODDS = 100
#: A float that leaves so many of its last bits unused holds a binary fraction, and not the rounding of one.
_SPARE_BITS = 12
#: The longest mantissa in a list of float32 is at least so long.
_NEARLY_SINGLE = SINGLE_BITS - 2
#: Whole numbers are not rounded to fewer digits than these.
FEWEST_DIGITS = 3
#: A factor below this is no sign of rounding.
_SMALL_FACTOR = 30


def binary_fraction(decimal: Figures) -> mpq | None:
    """The binary fraction for which the decimal stands, or None if it is none."""
    if not decimal.bit:
        return decimal.value if decimal.value.denominator.bit_count() == 1 else None
    unit = decimal.bit * 2**_SPARE_BITS
    fraction = (decimal.value / unit + mpq(1, 2)) // 1 * unit
    return fraction if abs(fraction - decimal.value) <= decimal.bit / 2 else None


def is_no_accident(fractions: Sequence[mpq]) -> bool:
    """Whether so many binary fractions, with so many places, rule out that they are rounded decimals."""
    places = [x.denominator.bit_length() - 1 for x in fractions]
    return math.prod(5 ** min(n, 3) if n else 10 for n in places[:3]) >= _ODDS


def hidden_rounding(fractions: Sequence[mpq]) -> list[mpq]:
    """By how much each of these positive binary fractions may be off: by 0, unless the list shows a cut."""
    bits = [_odd_part(x).bit_length() for x in fractions]
    if _NEARLY_SINGLE <= max(bits) <= SINGLE_BITS and _shows_a_cut(fractions, lambda k: bits[k] >= _NEARLY_SINGLE):
        return [last_bit(x, SINGLE_BITS) * (n > _SPARE_BITS) for x, n in zip(fractions, bits)]
    digits = max(len(_figures(x)) for x in fractions)
    if digits >= FEWEST_DIGITS and _shows_a_cut(fractions, lambda k: fractions[k] >= mpz(10) ** digits):
        return [rounding_of_whole(x, digits) for x in fractions]
    return [mpq(0)] * len(fractions)


def rounding_of_whole(x: mpq, digits: int) -> mpq:
    """Half a unit in the last of so many digits, if x is a whole number that rounding to them could give. Else 0."""
    length = len(x.numerator.digits())
    if x.denominator != 1 or not len(_figures(x)) <= digits <= length:
        return mpq(0)
    return mpq(10) ** (length - digits) / 2


def _shows_a_cut(fractions: Sequence[mpq], looks_cut: Callable[[int], bool]) -> bool:
    """Factorials end in zeros too. But each shares most of its factors with the one before, which rounding undoes."""
    cores = [mpz(1), *(gmpy2.remove(_odd_part(x), 5)[0] for x in fractions)]
    for k in filter(looks_cut, range(len(fractions))):
        before, core = cores[k : k + 2]
        new_factor = core // gmpy2.gcd(core, before)
        if new_factor >= _SMALL_FACTOR and new_factor**2 > core:
            return True
    return False


def _odd_part(x: mpq) -> mpz:
    return gmpy2.remove(x.numerator, 2)[0]


def _figures(x: mpq) -> str:
    """The significant digits of a binary fraction."""
    places = x.denominator.bit_length() - 1
    return str((x.numerator * mpz(5) ** places).digits().rstrip("0"))
