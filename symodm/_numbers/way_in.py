"""The one way in for a number: whatever a user gives becomes an exact value and its uncertainty.

Coefficients keep what they state and what their rounding implies. A coupling or a parameter is exact unless it states
an uncertainty. Where even a stated one cannot be carried along, `exact_number` and `rational` warn.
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

from .._runtime.errors import SymodmError, brief, warn
from .aliases import MpNumber
from .conversion import DOUBLE_BITS, Scalar, exact_bits, raw_of, scalar, to_sympy
from .digits import decimal_exponent, exact_text, nearest
from .floats import from_binary, from_float, not_finite
from .foreign import has_own_error, value_and_error
from .literal import parse_complex
from .precision import working
from .uncertainty import CONFIDENCE, LEVELS, SIGMAS, Uncertainty
from .written import Figures, Spread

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


def measured(x: object, name: str = "") -> Measured:
    """A number that stands in no list, as an exact value and its uncertainty. An error calls it `name`."""
    value, spread = as_written(x, name)
    return Measured(value, spread.alone, spread.stated)


def as_written(x: object, name: str = "", float_bits: int = DOUBLE_BITS) -> tuple[Scalar, Spread]:
    """A number, text, Result or sympy expression as an exact value, and what it says of its uncertainty.

    A float is its shortest decimal. An mpmath number does not record its precision, so it is taken to have
    `float_bits` bits, or as many as its mantissa holds.
    """
    try:
        return _from_any(unwrapped(x), float_bits)
    except SymodmError as error:
        raise SymodmError(f"{name}: {error}" if name else str(error)) from None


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
    states_uncertainty = isinstance(x, str) and _STATES_UNCERTAINTY.search(x)
    is_plain = unwrapped(x) is x and not (states_uncertainty or isinstance(x, Estimated) or has_own_error(x))
    return x if is_plain else to_sympy(exact_number(x, name))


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


def _from_result(x: Estimated) -> tuple[Scalar, Spread]:
    """The errors of a Result have long tails. Its sigma is that of the normal distribution with the same 99% error."""
    value, error = exact_bits(x.value), x._sources().at(CONFIDENCE)
    with working(64):
        if not (x.converged and gmpy2.is_finite(value) and gmpy2.is_finite(error)):
            raise SymodmError(f"this Result did not converge ({x.reason}): use one that did, or type the number")
        parts, sigma = (mpq(value.real), mpq(value.imag)), mpq(error / SIGMAS[LEVELS.index(CONFIDENCE)])
    if not sigma:
        return _complex(*parts), Spread()
    unit = mpq(10) ** (decimal_exponent(sigma) - _SPARE_DECIMALS)
    return _complex(*(nearest(part / unit) * unit for part in parts)), Spread((sigma // unit + 2) * unit)


def _from_any(x: Any, float_bits: int) -> tuple[Scalar, Spread]:
    if isinstance(x, Estimated):
        return _from_result(x)
    if isinstance(x, (mpq, mpz)):
        return mpq(x), Spread()
    if isinstance(x, (str, decimal.Decimal)):
        real, imaginary, spread = parse_complex(_finite_text(str(x)))
        return _complex(real, imaginary), spread
    if isinstance(x, sympy.Basic):
        return _from_sympy(x)
    if isinstance(x, type(mpmath.pi)):
        return _constant(x), Spread()
    if has_own_error(x):
        real, imaginary, error = value_and_error(x)
        return _complex(real, imaginary), Spread(error)
    if isinstance(x, mpfr):
        return _rounded(*from_binary(raw_of(x), x.precision))
    if hasattr(x, "_mpf_"):
        return _rounded(*from_binary(x._mpf_, max(float_bits, x._mpf_[3])))
    if hasattr(x, "numerator") and hasattr(x, "denominator") and not isinstance(x, bool):
        return mpq(int(x.numerator), int(x.denominator)), Spread()
    if isinstance(x, numbers.Real) and not isinstance(x, bool):
        return _rounded(*from_float(x))
    if isinstance(x, (numbers.Complex, mpc)) and not isinstance(x, bool):
        with working(DOUBLE_BITS):  # the parts keep their own precision
            (real, dx), (imaginary, dy) = _from_any(x.real, float_bits), _from_any(x.imag, float_bits)
        return _complex(real, imaginary), dx + dy
    raise SymodmError(f"{brief(x)} is not a number: give an int, Fraction, float, string, Result or sympy number")


def _rounded(value: mpq, decimal: Figures) -> tuple[mpq, Spread]:
    return value, Spread.of(decimal)


def _complex(real: mpq, imaginary: mpq) -> Scalar:
    return to_sympy(real) + sympy.I * to_sympy(imaginary) if imaginary else real


def _finite_text(text: str) -> str:
    if text.strip().lower().lstrip("+-") in ("nan", "inf", "infinity"):
        raise not_finite("nan" in text.lower())
    return text


def _constant(x: mpmath.mpf) -> Scalar:
    known = {"pi": sympy.pi, "e = exp(1)": sympy.E}
    if x.name not in known:
        raise SymodmError(f"mpmath's {x.name} has no fixed precision: give it as a sympy constant")
    return known[x.name]


def _from_sympy(x: sympy.Basic) -> tuple[Scalar, Spread]:
    if x.is_Rational:
        return scalar(x), Spread()
    if not isinstance(x, sympy.Expr) or x.is_Matrix:
        raise SymodmError(f"{brief(x)} is not a number: give a number or a sympy expression")
    if x.has(sympy.nan, sympy.oo, -sympy.oo, sympy.zoo):
        raise not_finite(x.has(sympy.nan))
    in_order = (node for node in sympy.preorder_traversal(x) if isinstance(node, sympy.Float))
    floats = {f: from_binary(f._mpf_, f._prec) for f in in_order}
    stand_ins = {f: sympy.Dummy(real=True) for f in floats}
    values = {stand_ins[f]: to_sympy(value) for f, (value, _) in floats.items()}
    general, spread = x.xreplace(stand_ins), Spread()
    for f, (_, figures) in floats.items():
        slope = scalar(general.diff(stand_ins[f]).xreplace(values))
        spread += Spread.of(figures).times(slope)
    return scalar(general.xreplace(values)), spread
