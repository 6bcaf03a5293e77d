"""Lists of binary fractions, such as 0.5, 0.75, −2.625, 20.8125.

A rounded decimal with n places is a binary fraction in one of 5**n cases, so a whole list of them shows that it is
exact. Two kinds of rounding give binary fractions all the same: that to a float32, and that of a large whole number to
a few digits, as 362900.0 for 362880.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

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
#: A new factor below this is no sign of rounding. Among numbers of two digits, one below the second is none.
_SMALL_FACTOR, _SMALL_IN_TWO_DIGITS = 30, 10


def binary_fraction(decimal: Figures) -> mpq | None:
    """The binary fraction for which the decimal stands, or None if it is none. Text such as 3.3e+02 is none."""
    if not decimal.bit:
        return decimal.value if decimal.place <= 0 and decimal.value.denominator.bit_count() == 1 else None
    unit = decimal.bit * 2**_SPARE_BITS
    fraction = (decimal.value / unit + mpq(1, 2)) // 1 * unit
    return fraction if abs(fraction - decimal.value) <= decimal.bit / 2 else None


def binary_roundings(decimals: Sequence[Figures]) -> list[mpq] | None:
    """By how much each decimal may be off, mostly by 0, if the list is one of binary fractions. Otherwise None."""
    fractions, roundings = [], []
    for decimal in decimals:
        if (fraction := binary_fraction(decimal)) is not None:
            fractions.append(fraction)
            roundings.append(abs(fraction - decimal.value))
        elif decimal.bit * 2**_SPARE_BITS >= 1:  # so large a float has no room for a fraction, and tells nothing
            fractions.append(mpq(decimal.value // 1))
            roundings.append(decimal.bit if decimal.value.denominator == 1 else max(decimal.bit, decimal.half_unit))
        else:
            return None
    if not _is_no_accident(fractions):
        return None
    return list(map(max, roundings, _cut_to_single(fractions), _cut_to_digits(fractions)))


def rounding_of_whole(x: mpq, digits: int) -> mpq:
    """Half a unit in the last of so many digits, if x is a whole number that rounding to them could give. Else 0."""
    length = len(x.numerator.digits())
    if x.denominator != 1 or not len(_figures(x)) <= digits <= length:
        return mpq(0)
    return mpq(10) ** (length - digits) / 2


def _is_no_accident(fractions: Sequence[mpq]) -> bool:
    """Whether so many binary fractions, with so many places, rule out that they are rounded decimals."""
    places = [x.denominator.bit_length() - 1 for x in fractions[:3]]
    return math.prod(5 ** min(n, 3) if n else 10 for n in places) >= _ODDS


def _cut_to_single(fractions: Sequence[mpq]) -> list[mpq]:
    """The rounding of each, if the long ones end where a float32 does."""
    bits = [_odd_part(x).bit_length() for x in fractions]
    strangers = _strangers(fractions, _SMALL_FACTOR)
    is_cut = max(bits) <= SINGLE_BITS and any(bits[k] >= _NEARLY_SINGLE for k in strangers)
    return [last_bit(x, SINGLE_BITS) if is_cut and n > _SPARE_BITS else mpq(0) for x, n in zip(fractions, bits)]


def _cut_to_digits(fractions: Sequence[mpq]) -> list[mpq]:
    """The rounding of each, if the large ones are filled up with zeros. With two digits, one may be so by chance."""
    digits = max(len(_figures(x)) for x in fractions)
    small, enough = (_SMALL_FACTOR, 1) if digits > 2 else (_SMALL_IN_TWO_DIGITS, 2)
    filled = [k for k in _strangers(fractions, small) if fractions[k] >= mpz(10) ** digits]
    return [rounding_of_whole(x, digits) if len(filled) >= enough else mpq(0) for x in fractions]


def _strangers(fractions: Sequence[mpq], small_factor: int) -> list[int]:
    """The places of the numbers that share few factors with the one before.

    Factorials end in zeros too. But each shares most of its factors with the one before, which rounding undoes.
    """
    cores = [mpz(1), *(gmpy2.remove(_odd_part(x), 5)[0] for x in fractions)]
    new_factors = [core // gmpy2.gcd(core, before) for before, core in pairwise(cores)]
    return [k for k, new in enumerate(new_factors) if new >= small_factor and new**2 > cores[k + 1]]


def _odd_part(x: mpq) -> mpz:
    return gmpy2.remove(x.numerator, 2)[0]


def _figures(x: mpq) -> str:
    """The significant digits of a binary fraction."""
    places = x.denominator.bit_length() - 1
    return str((x.numerator * mpz(5) ** places).digits().rstrip("0"))
