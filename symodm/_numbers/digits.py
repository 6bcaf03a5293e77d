"""The decimal digits of exact numbers of any size."""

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
