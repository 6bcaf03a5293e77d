"""A float of any precision as a decimal, whatever the settings of numpy and of the locale."""

import math
from decimal import Decimal
from typing import Any

from gmpy2 import mpq
from mpmath import libmp

from .._runtime.errors import MAX_LITERAL_DIGITS, SymodmError
from .conversion import DOUBLE_BITS, Raw
from .digits import decimal_exponent, nearest
from .precision import DIGITS_PER_BIT, bits_for
from .written import Figures

SINGLE_BITS = 24
#: A float of many bits was made from a short decimal if so many of its last digits are zeros.
_SPARE_DIGITS = 8
_ZERO = Figures(mpq(0), 0, 0)


def from_float(x: Any) -> tuple[mpq, Figures]:
    """The shortest decimal that gives this float of Python or numpy, and its figures."""
    text, bits = _shortest(x)
    if not (number := Decimal(text)).is_finite():
        raise not_finite(number.is_nan())
    if number.is_zero():
        return mpq(0), _ZERO
    value = mpq(*number.as_integer_ratio())
    digits = len(bytes(number.as_tuple().digits).rstrip(b"\0"))
    return value, _figures(abs(value), digits, number.adjusted(), last_bit(abs(value), bits))


def from_binary(raw: Raw, bits: int) -> tuple[mpq, Figures]:
    """The value and figures of a number of mpmath, sympy or gmpy2 with so many bits. Only a double is shortened."""
    sign, mantissa, exponent, _ = raw
    if not mantissa:
        return from_float(libmp.to_float(raw))
    if abs(exponent) > bits_for(MAX_LITERAL_DIGITS):
        raise SymodmError(f"a number is past the size limit of {MAX_LITERAL_DIGITS} digits: rescale it")
    if bits == DOUBLE_BITS and abs(exponent) < 900:
        return from_float(libmp.to_float(raw))
    size = int(mantissa) * mpq(2) ** int(exponent)
    return -size if sign else size, _figures_of_many_bits(size, bits)


def last_bit(size: mpq, bits: int) -> mpq:
    """What the last of so many bits stands for, in a float of this size."""
    exponent = size.numerator.bit_length() - size.denominator.bit_length()
    return mpq(2) ** (exponent + (size >= mpq(2) ** exponent) - bits)


def not_finite(is_nan: bool) -> SymodmError:
    return SymodmError(f"{'NaN' if is_nan else 'infinity'} is not a finite number: replace it, or leave it out")


def _shortest(x: Any) -> tuple[str, int]:
    """The text of a float, and the bits that it can be trusted to. A long double is mostly a widened double."""
    if isinstance(x, float) or not hasattr(x, "dtype"):
        return repr(float(x)), DOUBLE_BITS
    import numpy as np

    return np.format_float_scientific(x, unique=True), min(np.finfo(x.dtype).nmant + 1, DOUBLE_BITS)


def _figures_of_many_bits(size: mpq, bits: int) -> Figures:
    bit, full = last_bit(size, bits), math.ceil(bits * DIGITS_PER_BIT) + 1
    if full > 2 * _SPARE_DIGITS:
        unit = mpq(10) ** (decimal_exponent(size) - (full - _SPARE_DIGITS) + 1)
        count = nearest(size / unit)
        if abs(count * unit - size) <= bit:
            return _figures(count * unit, len(count.digits().rstrip("0")), decimal_exponent(count * unit), bit)
    return _figures(size, full, decimal_exponent(size), bit)


def _figures(size: mpq, digits: int, first_place: int, bit: mpq) -> Figures:
    """A whole number has two digits at least, as 1.0 has."""
    digits = max(digits, 2) if size.denominator == 1 else digits
    return Figures(size, digits, first_place - digits + 1, bit)
