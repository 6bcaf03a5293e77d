"""Rounded numbers as text, with only their trusted digits."""

import gmpy2
from gmpy2 import mpc, mpfr, mpq, mpz

from .._numbers.digits import decimal_exponent, nearest, to_digits
from .._numbers.precision import Number, working


def with_error(value: Number, error: mpfr, most_digits: int | None = None) -> str:
    """The digits of `value` down to the first one in doubt, with the error there in brackets.

    The bracket is rounded up and includes the rounding of the value, so what is printed covers
    all that the error covers.

    >>> with_error(mpfr("0.601683933205192"), mpfr("5.1e-14"))
    '0.60168393320519(6)'
    >>> with_error(mpc("1234.4-0.3j"), mpfr(20))
    '1.23(3)e+3 + 0(3)e+1i'
    >>> with_error(mpfr("2.4"), mpfr("1.05"))
    '2.4(11)'
    """
    if not (gmpy2.is_finite(value) and gmpy2.is_finite(error)):
        return "?"
    if isinstance(value, mpc):
        with working(max(value.precision)):
            real, imaginary = (with_error(part, error, most_digits) for part in (value.real, value.imag))
        return f"{real} {'-' if imaginary.startswith('-') else '+'} {imaginary.lstrip('-')}i"
    if not error:
        return to_digits(value, most_digits or 30)
    place = decimal_exponent(error)
    if most_digits and value:
        place = max(place, decimal_exponent(value) - most_digits + 1)
    while (found := _in_units(value, error, place))[1] >= 10:
        place += 1
    if found[1] >= abs(found[0]) - 1 and 2 * mpq(error) <= abs(mpq(value)):
        # Rounded up to one digit, the error would swallow a value that it leaves standing.
        found = _in_units(value, error, place := place - 1)
    return _place_point(found[0], place, f"({found[1]})")


def _in_units(value: mpfr, error: mpfr, place: int) -> tuple[mpz, mpz]:
    unit = mpq(10) ** place
    figures = nearest(mpq(value) / unit)
    return mpz(figures), -(-(mpq(error) + abs(mpq(value) - figures * unit)) // unit)


def _place_point(figures: mpz, place: int, bracket: str) -> str:
    sign, digits = "-" * (figures < 0), str(abs(figures))
    leading = place + len(digits) - 1
    if place > 0 or leading < -5:
        return f"{sign}{digits[0]}{'.' * (len(digits) > 1)}{digits[1:]}{bracket}e{leading:+d}"
    digits = digits.rjust(1 - place, "0")
    cut = len(digits) + place
    return f"{sign}{digits[:cut]}{'.' * (place < 0)}{digits[cut:]}{bracket}"


def significant(x: Number | mpq | float, digits: int) -> str:
    """A real or complex gmpy2 number to so many significant digits."""
    if isinstance(x, mpc):
        return f"{significant(x.real, digits)}{'' if x.imag < 0 else '+'}{significant(x.imag, digits)}i"
    with working(4 * digits + 20):
        return to_digits(mpfr(x), digits)


def level_text(confidence: float) -> str:
    return f"{100 * confidence:.6g}%"
