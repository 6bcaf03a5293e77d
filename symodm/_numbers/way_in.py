"""The one way in for a number: whatever a user gives becomes an exact value and its uncertainty.

An uncertainty is *stated*, as in "1.0(1)" or a Result, or *implied* by the rounding of a float or a long decimal.
Coefficients keep both kinds. A coupling or a parameter is exact unless it states one. Where even a stated one
cannot be carried along, `exact_number` and `rational` warn.
"""

import decimal
import numbers
import re
from fractions import Fraction
from itertools import count
from typing import Any, NamedTuple, TypeVar

import gmpy2
import mpmath
import sympy
from gmpy2 import mpc, mpfr, mpq, mpz
from mpmath import libmp

from .._runtime.errors import MAX_LITERAL_DIGITS, SymodmError, brief, warn
from .aliases import MpNumber
from .conversion import DOUBLE_BITS, Raw, Scalar, exact_bits, raw_of, scalar, to_sympy
from .digits import decimal_exponent, exact_text, nearest
from .literal import parse_complex
from .precision import bits_for, working
from .uncertainty import CONFIDENCE, LEVELS, SIGMAS, Uncertainty

T = TypeVar("T")

_ZERO = mpq(0)
_STATES_UNCERTAINTY = re.compile(r"[\d.]\(|±|\+/?-")
#: The value of a Result is cut so many decimals behind the first of its uncertainty.
_SPARE_DECIMALS = 3


class Measured(NamedTuple):
    """value ± sigma, as one standard deviation. `stated` is sigma if the number states it, and else zero."""

    value: Scalar
    sigma: Scalar
    stated: Scalar = _ZERO


class Estimated:
    """What this package needs to know of a Result, to take it as a number."""

    value: MpNumber
    error: mpmath.mpf
    converged: bool
    reason: str | None

    def _sources(self) -> Uncertainty:
        raise NotImplementedError


def measured(x: object, name: str = "", float_bits: int = DOUBLE_BITS) -> Measured:
    """A number, text, Result or sympy expression as an exact value and its uncertainty. An error calls it `name`.

    A float is its shortest decimal, uncertain in its last bit. An mpmath number does not record its
    precision, so it is taken to have `float_bits` bits, or as many as its mantissa holds.
    """
    x = unwrapped(x)
    try:
        value, sigma = _from_result(x) if isinstance(x, Estimated) else _from_plain(x, float_bits)
    except SymodmError as error:
        raise SymodmError(f"{name}: {error}" if name else str(error)) from None
    return Measured(value, sigma, sigma if _states_uncertainty(x) else _ZERO)


def unwrapped(x: Any) -> object:
    """The item of a numpy array without axes. Anything else stays as it is."""
    return x[()] if type(x).__name__ == "ndarray" and x.ndim == 0 else x


def exact_number(x: object, name: str) -> Scalar:
    """`x`, for a use that cannot carry an uncertainty."""
    value, _, stated = measured(x, name)
    if stated != 0:
        warn_of_lost_uncertainty(name, exact_text(value))
    return value


def rational(x: object, name: str) -> mpq:
    """The same for a real rational. A Result gives the simplest fraction within its error, as for an exponent."""
    value, _, stated = measured(x, name)
    if not isinstance(value, mpq):
        raise SymodmError(f"{name} must be a real rational number such as '5/2', not {brief(x)}")
    if stated:
        value = _simplest(value, mpq(exact_bits(x.error))) if isinstance(x, Estimated) else value
        warn_of_lost_uncertainty(name, exact_text(value))
    return value


def as_option(x: T, name: str) -> "T | sympy.Expr":
    """What the options of a method keep: x itself, or its exact value if it is an array or states an uncertainty."""
    is_plain = unwrapped(x) is x and not _states_uncertainty(x)
    return x if is_plain else to_sympy(exact_number(x, name))


def _states_uncertainty(x: object) -> bool:
    return isinstance(x, Estimated) or (isinstance(x, str) and bool(_STATES_UNCERTAINTY.search(x)))


def warn_of_lost_uncertainty(name: str, value: str) -> None:
    warn(f"{name} is taken as exactly {value}, since its uncertainty cannot be carried here: try the ends of its range")


def checked_confidence(confidence: object) -> float:
    """A level such as 0.68, which may also be written 68 or "68%"."""
    percent = isinstance(confidence, str) and confidence.rstrip().endswith("%")
    level = rational(str(confidence).rstrip()[:-1] if percent else confidence, "confidence")
    level /= 100 if percent or level > 1 else 1
    if not 500 <= 1000 * level <= 999:
        raise SymodmError(
            f"confidence {brief(confidence)} is out of range: give 0.5 to 0.999, such as 0.68 for one sigma"
        )
    return int(level.numerator) / int(level.denominator)


def _simplest(value: mpq, reach: mpq) -> mpq:
    exact = Fraction(int(value.numerator), int(value.denominator))
    fractions = (mpq(*exact.limit_denominator(2**n).as_integer_ratio()) for n in count())
    return next(fraction for fraction in fractions if abs(fraction - value) <= reach)


def _from_result(x: Estimated) -> tuple[Scalar, mpq]:
    """The errors of a Result have long tails. Its sigma is that of the normal distribution with the same 99% error."""
    value, error = exact_bits(x.value), x._sources().at(CONFIDENCE)
    with working(64):
        if not (x.converged and gmpy2.is_finite(value) and gmpy2.is_finite(error)):
            raise SymodmError(f"this Result did not converge ({x.reason}): use one that did, or type the number")
        parts, sigma = (mpq(value.real), mpq(value.imag)), mpq(error / SIGMAS[LEVELS.index(CONFIDENCE)])
    if not sigma:
        return _complex(*parts), sigma
    unit = mpq(10) ** (decimal_exponent(sigma) - _SPARE_DECIMALS)
    return _complex(*(nearest(part / unit) * unit for part in parts)), (sigma // unit + 2) * unit


def _from_plain(x: object, float_bits: int) -> tuple[Scalar, Scalar]:
    if isinstance(x, (mpq, mpz)):
        return mpq(x), mpq(0)
    if isinstance(x, (str, decimal.Decimal)):
        real, imaginary, uncertainty = parse_complex(_finite_text(str(x)))
        return _complex(real, imaginary), uncertainty
    if isinstance(x, sympy.Basic):
        return _from_sympy(x)
    if isinstance(x, type(mpmath.pi)):
        return _constant(x), mpq(0)
    if isinstance(x, mpfr):
        return _from_binary(raw_of(x), x.precision)
    if hasattr(x, "_mpf_"):
        return _from_binary(x._mpf_, max(float_bits, x._mpf_[3]))
    if hasattr(x, "numerator") and hasattr(x, "denominator") and not isinstance(x, bool):
        return mpq(int(x.numerator), int(x.denominator)), mpq(0)
    if isinstance(x, numbers.Real) and not isinstance(x, bool):
        return _from_float(x)
    if isinstance(x, (numbers.Complex, mpc)) and not isinstance(x, bool):
        with working(DOUBLE_BITS):  # the parts keep their own precision
            (real, dx), (imaginary, dy) = _from_plain(x.real, float_bits), _from_plain(x.imag, float_bits)
        return _complex(real, imaginary), dx + dy
    raise SymodmError(f"{brief(x)} is not a number: give an int, Fraction, float, string, Result or sympy number")


def _complex(real: mpq, imaginary: mpq) -> Scalar:
    return to_sympy(real) + sympy.I * to_sympy(imaginary) if imaginary else real


def _finite_text(text: str) -> str:
    if text.strip().lower().lstrip("+-") in ("nan", "inf", "infinity"):
        raise _not_finite(text.strip())
    return text


def _not_finite(x: object) -> SymodmError:
    kind = "NaN" if "nan" in str(x).lower() else "infinity"
    return SymodmError(f"{kind} is not a finite number: replace it, or leave it out")


def _from_float(x: object) -> tuple[mpq, mpq]:
    value = parse_complex(_finite_text(str(x)))[0]
    sized = {2: 11, 4: 24}.get(getattr(x, "itemsize", 8), DOUBLE_BITS)
    if not value:
        return value, value
    with working(2 * DOUBLE_BITS):
        return value, mpq(2) ** (gmpy2.get_exp(mpfr(value)) - sized)


def _from_binary(raw: Raw, bits: int) -> tuple[mpq, mpq]:
    sign, mantissa, exponent, length = raw
    if not mantissa:
        if raw != libmp.fzero:
            raise _not_finite(libmp.to_float(raw))
        return mpq(0), mpq(0)
    if abs(exponent) > bits_for(MAX_LITERAL_DIGITS):
        raise SymodmError(f"a number is past the size limit of {MAX_LITERAL_DIGITS} digits: rescale it")
    if bits == DOUBLE_BITS and abs(exponent) < 900:
        return _from_float(libmp.to_float(raw))
    value = (-1) ** sign * int(mantissa) * mpq(2) ** int(exponent)
    return value, mpq(2) ** int(exponent + length - bits)


def _constant(x: mpmath.mpf) -> Scalar:
    known = {"pi": sympy.pi, "e = exp(1)": sympy.E}
    if x.name not in known:
        raise SymodmError(f"mpmath's {x.name} has no fixed precision: give it as a sympy constant")
    return known[x.name]


def _from_sympy(x: sympy.Basic) -> tuple[Scalar, Scalar]:
    if x.is_Rational:
        return scalar(x), mpq(0)
    if not isinstance(x, sympy.Expr) or x.is_Matrix:
        raise SymodmError(f"{brief(x)} is not a number: give a number or a sympy expression")
    if x.has(sympy.nan, sympy.oo, -sympy.oo, sympy.zoo):
        raise _not_finite(sympy.nan if x.has(sympy.nan) else sympy.oo)
    floats = {f: _from_binary(f._mpf_, f._prec) for f in x.atoms(sympy.Float)}
    stand_ins = {f: sympy.Dummy(real=True) for f in floats}
    values = {stand_ins[f]: to_sympy(value) for f, (value, _) in floats.items()}
    general = x.xreplace(stand_ins)
    slopes = (abs(general.diff(stand_ins[f]).xreplace(values)) * to_sympy(u) for f, (_, u) in floats.items())
    return scalar(general.xreplace(values)), scalar(sympy.Add(*slopes))
