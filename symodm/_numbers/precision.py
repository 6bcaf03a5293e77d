"""Working precision that belongs to one computation in one thread.

gmpy2 keeps its context per thread, and `working` installs a fresh one, so the user's settings are
neither read nor changed. Every operation on an `mpfr` or `mpc` must happen inside such a block.
"""

import math
import threading
from typing import TypeAlias

import gmpy2
import mpmath
from gmpy2 import mpc, mpfr, mpq

Number: TypeAlias = mpfr | mpc

DIGITS_PER_BIT = math.log10(2)
#: Stands for the logarithm of zero.
NOTHING = -1e15
#: `mpfr(x)` takes as long as ten products, so hot loops use these, and round by `ONE * x`.
ZERO, ONE = mpfr(0), mpfr(1)

_local = threading.local()
_DOUBLE = gmpy2.context(precision=53)


def working(bits: int) -> gmpy2.context:
    """A context manager in which gmpy2 rounds to `bits` bits."""
    return gmpy2.context(precision=bits)


def current_bits() -> int:
    """The precision of the enclosing `working` block."""
    return int(gmpy2.get_context().precision)


def bits_of(x: Number) -> int:
    """The precision of x. Its `real` would read the user's context."""
    return int(x.precision[0] if isinstance(x, mpc) else x.precision)


def bits_for(digits: int) -> int:
    return math.ceil(digits * math.log2(10))


def private_mpmath(bits: int) -> mpmath.MPContext:
    """This thread's own mpmath context, set to `bits` bits. Its numbers must not reach the user."""
    if not hasattr(_local, "context"):
        _local.context = mpmath.MPContext()
    _local.context.prec = bits
    return _local.context


def log2_abs(x: Number | mpq | complex) -> float:
    """log₂|x| as a double, for a gmpy2 number of any size; −inf for zero."""
    if type(x) is mpfr and 1e-300 < (size := float(_DOUBLE.abs(x))) < 1e300:
        return math.log2(size)
    if not x:
        return -math.inf
    with working(53):
        return float(gmpy2.log2(abs(x)))


def log_size(x: Number) -> float:
    """log₁₀|x|, also far outside the range of doubles. It is NOTHING for zero, and infinite for NaN."""
    size = abs(float(x)) if type(x) is mpfr else abs(complex(x))
    if 1e-300 < size < 1e300:
        return math.log10(size)
    return math.inf if not gmpy2.is_finite(x) else float(gmpy2.log10(abs(x))) if x != 0 else NOTHING


def conjugate(x: Number) -> Number:
    return mpc(x.real, -x.imag) if isinstance(x, mpc) else x


def starting_bits(order: int) -> int:
    """Enough for the cancellation in P_k and in a Padé step, and for the digits that are left."""
    return min(128 + 14 * order, 256 + 6 * order)
