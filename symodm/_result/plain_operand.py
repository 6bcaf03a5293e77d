"""A plain number beside a Result. 0.1 and 2.0 are exact, while `math.pi` is uncertain in its last bit."""

import numbers
from decimal import Decimal
from typing import Any

import mpmath
import numpy as np
import sympy
from gmpy2 import mpc, mpfr, mpq
from mpmath import libmp

from .._numbers.conversion import exact_bits, exact_value, rounded
from .._numbers.foreign import is_ball
from .._numbers.precision import Number, current_bits
from .._numbers.uncertainty import LEVELS, Uncertainty
from .._numbers.way_in import measured
from .propagation import Quantity, rounding
from .uncertain_operand import ball

#: A float with at most so many digits for each of its bytes is exact, and so is an mpmath number of so many bits.
_SHORT_DIGITS_PER_BYTE = 1.5
_SHORT_BITS = 40


def is_number(x: object) -> bool:
    if isinstance(x, sympy.Basic):
        return isinstance(x, sympy.Expr) and bool(x.is_number) and not x.has(sympy.oo, -sympy.oo, sympy.zoo, sympy.nan)
    return isinstance(x, (numbers.Number, mpq, mpfr, mpc)) or hasattr(x, "_mpf_") or hasattr(x, "_mpc_")


def constant(x: object) -> Quantity:
    """x at the working precision, with its own uncertainty and that of the rounding."""
    if is_ball(x):
        return ball(x)
    if isinstance(x, type(mpmath.pi)):
        value = exact_bits(x(prec=current_bits()))
        return Quantity(value, rounding(value, value), abs(value))
    exact, doubt, _ = measured(int(x) if isinstance(x, bool) else x)
    value = exact_bits(x) if _is_binary(x) else rounded(exact)
    uncertainty = Uncertainty()
    if doubt and not _is_short(x):
        uncertainty += Uncertainty.bound([abs(rounded(doubt))] * len(LEVELS), value)
    if not (_is_binary(x) or exact_value(value) == exact):
        uncertainty += rounding(value, value)
    return Quantity(value, uncertainty, abs(value))


def plain(x: object) -> Number | mpq:
    """x to compare with: exact if it is rational, and perhaps infinite."""
    if isinstance(x, float):
        return mpfr(x)
    if isinstance(x, numbers.Rational):
        return mpq(int(x.numerator), int(x.denominator))
    return exact_bits(x) if _is_binary(x) else constant(x).value


def _is_binary(x: object) -> bool:
    return isinstance(x, (mpmath.mpf, mpmath.mpc))


def _is_short(x: object) -> bool:
    if isinstance(x, sympy.Basic):
        return all(_is_short(mpmath.mp.make_mpf(f._mpf_)) for f in x.atoms(sympy.Float))
    if raws := getattr(x, "_mpc_", None) or getattr(x, "_mpf_", None):
        return all(libmp.from_man_exp(int(raw[1]), 0)[3] <= _SHORT_BITS for raw in (raws if len(raws) == 2 else [raws]))
    parts = getattr(x, "real", x), getattr(x, "imag", 0)
    digits = max(map(_significant_digits, parts))
    return digits < _SHORT_DIGITS_PER_BYTE * getattr(parts[0], "itemsize", 8)


def _significant_digits(x: Any) -> int:
    """The length of the shortest decimal of a float, or that of a Decimal or an int."""
    decimal = Decimal(np.format_float_scientific(x, unique=True) if isinstance(x, (float, np.floating)) else x)
    return len("".join(map(str, decimal.as_tuple().digits)).strip("0"))
