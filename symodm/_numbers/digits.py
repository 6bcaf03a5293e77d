"""The decimal digits of exact numbers of any size."""

from collections.abc import Callable

import gmpy2
import sympy
from gmpy2 import mpfr, mpq, mpz
from sympy.printing.str import StrPrinter

from .conversion import Scalar
from .precision import working


def decimal_exponent(x: mpfr | mpq) -> int:
    """The place of the leading digit of x ≠ 0."""
    with working(80):
        return int(mpfr(x).digits(10, 20)[1]) - 1


def nearest(x: mpq) -> mpz:
    """gmpy2's `round` goes in the direction that the user's context says, so it gets one of its own."""
    with working(53):
        return mpz(round(x))


class _LongStr(StrPrinter):
    """sympy's printer, free of Python's limit of 4300 digits."""

    def _print_Rational(self, x: sympy.Rational) -> str:
        return str(mpq(int(x.p), int(x.q)))

    _print_Integer = _print_Rational


def exact_text(x: Scalar) -> str:
    """An exact value in full, in sympy's notation."""
    return str(x) if isinstance(x, mpq) else str(_LongStr().doprint(x))


def decimal_text(x: sympy.Expr) -> str | None:
    """A rational as a decimal, if that ends."""
    if not x.is_Rational or pow(10, places := x.q.bit_length(), x.q):
        return None
    digits = exact_text(abs(x) * 10**places).rjust(places + 1, "0")
    return "-" * (x.p < 0) + f"{digits[:-places]}.{digits[-places:]}".rstrip("0").rstrip(".")


def to_digits(x: mpfr | mpq, digits: int, whole: Callable[[mpq], mpz] = nearest) -> str:
    """x to so many significant digits, as "%g" shows it. gmpy2's own formats would follow the locale.

    `whole` rounds to a whole number of last places.

    >>> import math
    >>> to_digits(mpq(-2, 3), 3), to_digits(mpq(-2, 3), 3, math.ceil), to_digits(mpq(10**7), 3)
    ('-0.667', '-0.666', '1e+07')
    """
    if isinstance(x, mpfr) and not gmpy2.is_finite(x):
        return str(float(x))
    if not x:
        return "0"
    unit = mpq(10) ** (decimal_exponent(x) - digits + 1)
    value = whole(mpq(x) / unit) * unit
    return "-" * (value < 0) + float_text(abs(value), "g", digits)


def float_text(x: mpq, kind: str, precision: int, keep_point: bool = False) -> str:
    """x ≥ 0 as the format of a float shows it, with the kind "e", "f", "g", "%" or none."""
    if kind in ("f", "%"):
        return _fixed(x, precision, keep_point)
    figures = precision + 1 if kind == "e" else max(precision, 1)
    exponent = _rounded_exponent(x, figures)
    plain = kind != "e" and -4 <= exponent < figures - (not kind)
    body = _fixed(x if plain else x / mpq(10) ** exponent, figures - 1 - exponent * plain, keep_point)
    if kind != "e" and not keep_point and "." in body:
        body = body.rstrip("0").removesuffix(".")
    if not plain:
        return f"{body}e{exponent:+03d}"
    return body if kind or "." in body else f"{body}.0"


def _rounded_exponent(x: mpq, figures: int) -> int:
    """The place of the leading digit, once x is rounded to so many figures."""
    if not x:
        return 0
    exponent = decimal_exponent(x) - 1
    while nearest(x / mpq(10) ** (exponent - figures + 1)) >= mpz(10) ** figures:
        exponent += 1
    return exponent


def _fixed(x: mpq, places: int, keep_point: bool) -> str:
    digits = str(nearest(x * mpz(10) ** places)).rjust(places + 1, "0")
    cut = len(digits) - places
    return digits[:cut] + "." * bool(places or keep_point) + digits[cut:]
