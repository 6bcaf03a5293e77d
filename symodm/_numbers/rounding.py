"""The one rule for how well the decimals of a list are known, whether they come as text, as floats or from a file.

A decimal is rounded in its last place. But zeros at its end are often left out, so the entries share their precision:
0.5 beside 0.3333 is 0.5000. The list may be cut at a number of digits or at a number of places, and the coarser counts.
Late coefficients are often known to fewer digits, so an entry takes the precision of earlier ones only if it and all
after it are simple numbers, which are short by nature. No decimal is known better than the float that it once was.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr, mpq

from .._runtime.errors import MAX_EXPONENT
from .binary_fractions import binary_fraction, binary_roundings, rounding_of_whole
from .conversion import Scalar
from .floats import SINGLE_BITS, from_float, last_bit
from .precision import working
from .written import Figures, Spread

_ZERO = mpq(0)
#: A decimal with so many digits was computed and not typed. With the second number, it may be a double printed in full.
_COMPUTED, _FULL_DOUBLE = 13, 16
#: A zero may be a rounded term if the term before it has no more digits than these, down to the last place of the list.
_FADING = 3
#: Integers beside decimals of fewer digits are exact.
_FEWEST_DIGITS = 3


class _Precision(NamedTuple):
    """The most digits and the finest place among some decimals."""

    digits: int
    place: int

    def half_unit(self, decimal: Figures) -> mpq:
        """The rounding of a decimal that has this precision."""
        by_digits = decimal.place + decimal.digits - self.digits
        return mpq(10) ** max(by_digits, self.place) / 2


def list_uncertainties(values: Sequence[Scalar], spreads: Sequence[Spread]) -> tuple[Scalar, ...]:
    """The uncertainty of each entry of a list.

    >>> from .way_in import as_written
    >>> [str(u) for u in list_uncertainties(*zip(*map(as_written, [1, -0.5, 0.3333, "0.25(2)"])))]
    ['0', '1/20000', '1/20000', '1/50']
    """
    if not any(weight != 0 for spread in spreads for _, weight in spread.decimals):
        return tuple(spread.stated for spread in spreads)
    written = [decimal for spread in spreads for decimal, _ in spread.decimals if decimal.value]
    if not written:
        return tuple(spread.stated for spread in spreads)
    decimals = _with_doubles_restored(written)
    if (roundings := binary_roundings(decimals)) is not None:
        # Long text is not quite the shortest decimal of its double.
        roundings = [max(size, x.bit * (x.value != text.value)) for size, x, text in zip(roundings, decimals, written)]
    else:
        decimals = _without_filling(decimals)
        roundings = _shared(decimals)
    sigma = _totals(spreads, _at_least_single(decimals, roundings))
    return _with_rounded_whole_numbers(values, spreads, sigma, _finest(decimals)) if any(roundings) else sigma


def value_uncertainty(spread: Spread) -> Scalar:
    """The uncertainty of a known value, which is rounded unless it is a short binary fraction such as 0.5."""

    def rounding(decimal: Figures) -> mpq:
        is_short = decimal.digits < _COMPUTED
        return _ZERO if is_short and binary_fraction(decimal) == decimal.value else max(decimal.half_unit, decimal.bit)

    return spread.total(rounding)


def is_rounding(value: mpq, uncertainty: mpq) -> bool:
    """Whether an uncertainty is half a unit in the last place of a decimal, or the last bit of a float32."""
    unit = 2 * uncertainty
    is_a_place = 1 in unit.as_integer_ratio() and (unit.numerator * unit.denominator).digits().rstrip("0") == "1"
    is_a_decimal = unit < 1 or abs(value) >= 10 * unit
    if is_a_place and is_a_decimal and (value / unit).denominator == 1:
        return True
    return bool(value and uncertainty == last_bit(abs(value), SINGLE_BITS))


def _totals(spreads: Sequence[Spread], roundings: Sequence[mpq]) -> tuple[Scalar, ...]:
    """The uncertainty of each entry. The `roundings` are those of all their decimals but the zeros, in order."""
    rest = iter(roundings)
    return tuple(spread.total(lambda decimal: next(rest) if decimal.value else _ZERO) for spread in spreads)


def _finest(decimals: Sequence[Figures | _Precision]) -> _Precision:
    return _Precision(max(x.digits for x in decimals), min(x.place for x in decimals))


def _shared(decimals: Sequence[Figures]) -> list[mpq]:
    """The rounding of each decimal, at the precision that it shares with the others."""
    onward = [_finest(decimals[-1:])]
    for decimal in reversed(decimals[:-1]):
        onward.append(_finest([decimal, onward[-1]]))
    onward.reverse()
    if _is_cut_at_no_place(decimals):
        onward = [precision._replace(place=-MAX_EXPONENT) for precision in onward]
    last_telling = 0
    for k, decimal in enumerate(decimals):
        if not _is_simple(decimal, follows_computed=onward[last_telling].digits >= _COMPUTED):
            last_telling = k
    return [_rounding_at(onward[min(k, last_telling)], decimal) for k, decimal in enumerate(decimals)]


def _rounding_at(precision: _Precision, decimal: Figures) -> mpq:
    """Beside decimals that are longer than any double, 4.0 has merely lost its zeros."""
    is_stripped = precision.digits > _FULL_DOUBLE + 1 and decimal.digits < _COMPUTED
    is_unrounded = is_stripped and binary_fraction(decimal) == decimal.value
    return max(precision.half_unit(decimal), _ZERO if is_unrounded else decimal.bit)


def _is_cut_at_no_place(decimals: Sequence[Figures]) -> bool:
    """Whether the list shows that its digits are limited, and not its places: by 1.641e+04, or by full doubles."""
    telling = [decimal for decimal in decimals if not _is_simple(decimal, False)]
    if telling and all(decimal.digits >= _FULL_DOUBLE - 1 for decimal in telling):
        return True
    return any(decimal.place > 0 and decimal.digits < _COMPUTED for decimal in telling)


def _is_simple(decimal: Figures, follows_computed: bool) -> bool:
    """Whether a decimal looks like an exact fraction that ends, as 0.04, 0.015625 and 1968.3 do."""
    numerator, denominator = decimal.value.as_integer_ratio()
    if follows_computed and (decimal.digits <= 2 or denominator <= 100):
        return True
    if denominator >= 8 and binary_fraction(decimal) is not None:
        return True
    for prime in (2, 3, 5, 7):
        numerator = gmpy2.remove(numerator, prime)[0]
    return bool(numerator == 1)


def _without_filling(decimals: list[Figures]) -> list[Figures]:
    """The decimals without their last zeros, if too many have some for chance. A format has then filled them up."""
    stripped = [_stripped(decimal) for decimal in decimals]
    telling = [(short, long) for short, long in zip(stripped, decimals) if not _is_simple(short, False)]
    filled = sum(short.digits < long.digits for short, long in telling)
    return stripped if filled >= max(3, len(telling) / 2) else decimals


def _stripped(decimal: Figures) -> Figures:
    if decimal.bit:
        return decimal
    zeros = gmpy2.remove((decimal.value / mpq(10) ** decimal.place).numerator, 10)[1]
    return decimal._replace(digits=decimal.digits - zeros, place=decimal.place + zeros)


def _with_doubles_restored(decimals: list[Figures]) -> list[Figures]:
    """The floats behind text such as 3.333333333333333148e-01, if all long text in the list is that of doubles."""
    long = {decimal for decimal in decimals if decimal.digits >= _FULL_DOUBLE and not decimal.bit}
    if all(binary_fraction(decimal) is not None for decimal in long):
        return decimals
    doubles = {}
    for decimal in long:
        with working(53):
            double = float(mpfr(decimal.value))
        if not 0 < double < math.inf or abs(mpq(double) - decimal.value) > decimal.half_unit:
            return decimals
        doubles[decimal] = from_float(double)[1]
    return [doubles.get(decimal, decimal) for decimal in decimals]


def _at_least_single(decimals: Sequence[Figures], roundings: list[mpq]) -> list[mpq]:
    """The roundings, with those of cut decimals raised to the last bit of a float32 if every decimal is one."""
    with working(SINGLE_BITS):
        are_singles = all(abs(mpq(mpfr(x.value)) - x.value) <= max(x.half_unit, x.bit) for x in decimals)
    if not are_singles:
        return roundings
    return [max(size, last_bit(x.value, SINGLE_BITS)) if size > x.bit else size for x, size in zip(decimals, roundings)]


def _with_rounded_whole_numbers(
    values: Sequence[Scalar], spreads: Sequence[Spread], sigma: Sequence[Scalar], finest: _Precision
) -> tuple[Scalar, ...]:
    """The uncertainties, with those of entries that rounding has left without a fraction.

    These are 3581 after 241.3, and 0.0000 after 0.0002.
    """
    unit, result = mpq(10) ** finest.place, list(sigma)
    present = [k for k, value in enumerate(values) if value != 0]
    stride = math.gcd(*(k - present[0] for k in present)) or 1
    is_fading, follows_a_decimal = False, False
    for k, (value, spread) in enumerate(zip(values, spreads)):
        if value != 0:
            is_fading = isinstance(value, mpq) and abs(value) < unit * 10**_FADING
        if value == 0 and is_fading and spread and not sigma[k] and (k - present[0]) % stride == 0:
            result[k] = unit / 2
        if isinstance(value, mpq) and not spread and follows_a_decimal and finest.digits >= _FEWEST_DIGITS:
            result[k] = rounding_of_whole(abs(value), finest.digits)
        follows_a_decimal |= bool(spread.decimals)
    return tuple(result)
