"""Every conversion between Python, numpy, gmpy2, sympy and mpmath numbers.

Inside the package an exact value is a `Scalar`: an `mpq` when it is rational, else a sympy expression.
Conversions go through `int`, because sympy's ground type changes when python-flint is installed.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

import gmpy2
import mpmath
import sympy
from gmpy2 import mpc, mpfr, mpq, mpz
from mpmath import libmp

from .._pickles import Picklable, State
from .._runtime.errors import SymodmError, brief
from .aliases import MpNumber
from .evaluate import evaluated
from .precision import Number, current_bits, working

#: An `mpq`, or a sympy expression that is not rational.
Scalar: TypeAlias = mpq | sympy.Expr

#: mpmath's own form of a real number: the sign, the mantissa, the exponent and the length in bits.
Raw: TypeAlias = tuple[int, int, int, int]

DOUBLE_BITS = 53


def mantissa_bits(values: Iterable[object]) -> int:
    """The precision that the mpmath numbers among `values` show between them."""
    raws = [raw for x in values for raw in getattr(x, "_mpc_", (getattr(x, "_mpf_", libmp.fzero),))]
    return int(max([DOUBLE_BITS, *(raw[3] for raw in raws)]))


def scalar(x: sympy.Expr) -> Scalar:
    """An exact sympy expression in its internal form."""
    return mpq(int(x.p), int(x.q)) if x.is_Rational else x


def tidy(x: sympy.Expr) -> Scalar:
    """The result of arithmetic in sympy, in its internal form."""
    return scalar(sympy.expand(x))


def to_sympy(x: Scalar) -> sympy.Expr:
    if isinstance(x, sympy.Basic):
        return x
    return sympy.Rational.from_coprime_ints(int(x.numerator), int(x.denominator))


def exact_value(x: Number) -> Scalar:
    """A rounded number, taken as exact."""
    return to_sympy(mpq(x.real)) + sympy.I * to_sympy(mpq(x.imag)) if x.imag else mpq(x.real)


def rounded(x: Scalar) -> Number:
    """An exact value at the working precision: an `mpfr` if it is real, else an `mpc`."""
    if not isinstance(x, sympy.Basic):
        return mpfr(x)
    if x.free_symbols:
        raise SymodmError(f"{brief(x)} has no numerical value: give its symbols values with subs")
    value = evaluated(x, current_bits())
    return from_mpmath(value if value.imag else value.real)


def to_mpmath(x: Number | complex) -> MpNumber:
    """A gmpy2 or Python float or complex number as an `mpf` or `mpc`, with every bit kept."""
    if isinstance(x, (mpc, complex)):
        with working(DOUBLE_BITS):  # the parts keep their own precision
            return mpmath.mp.make_mpc((raw_of(x.real), raw_of(x.imag)))
    return mpmath.mp.make_mpf(raw_of(x))


def from_mpmath(x: MpNumber) -> Number:
    """A number of any mpmath context at the working precision."""
    if hasattr(x, "_mpc_"):
        return mpc(*map(_from_raw, x._mpc_))
    return _from_raw(x._mpf_)


def exact_bits(x: MpNumber) -> Number:
    """An mpmath number as a gmpy2 number with all its bits, whatever the working precision."""
    if not hasattr(x, "_mpf_") and not hasattr(x, "_mpc_"):
        with working(DOUBLE_BITS):  # a Result that a user made may hold plain numbers
            return mpc(x) if isinstance(x, complex) else mpfr(x, 1)
    with working(mantissa_bits([x])):
        return from_mpmath(x)


def raw_of(x: mpfr) -> Raw:
    if isinstance(x, float):
        return libmp.from_float(x)
    if not gmpy2.is_finite(x):
        return libmp.from_float(float(x))
    mantissa, exponent = x.as_mantissa_exp()
    return libmp.from_man_exp(int(mantissa), int(exponent))


def _from_raw(raw: Raw) -> mpfr:
    sign, mantissa, exponent, _ = raw
    if not mantissa:
        return mpfr(libmp.to_float(raw))
    return mpfr(mpz(-int(mantissa) if sign else int(mantissa))) * mpfr(2) ** int(exponent)


@dataclass(frozen=True)
class AllBits(Picklable):
    """Pickles an mpmath number whole. mpmath's own pickle may be rounded to the global precision."""

    number: MpNumber

    def _state(self) -> State:
        return {"parts": [tuple(map(int, raw)) for raw in getattr(self.number, "_mpc_", None) or [self.number._mpf_]]}

    @classmethod
    def _from_state(cls, state: State) -> MpNumber:
        raws = [(sign, libmp.MPZ(mantissa), exponent, size) for sign, mantissa, exponent, size in state["parts"]]
        return mpmath.mp.make_mpc(tuple(raws)) if len(raws) == 2 else mpmath.mp.make_mpf(raws[0])
