"""How errors pass through a formula. With |δx| ≤ e and |δy| ≤ d,

    f(x + δx, y + δy) = f + f_x δx + f_y δy + R.

The linear part keeps the sources of x and y, so that shared ones cancel. R is bounded at each level, and adds in full:

    x y:   e d
    x / y: |linear part| · d / (|y| − d)
    x**n:  |x|**n |(1 ± t)**n − 1 ∓ n t|,   t = e / |x|, with the upper sign for n ≥ 2
    x**y:  |x**y| (exp w − 1 − w + |y| (l − t) + l d),   l = −ln(1 − t),   w = (|y| + d) l + d |ln x|
    |x|:   e² / 2|x|
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import gmpy2
from gmpy2 import mpc, mpfr

from .._numbers.precision import Number, conjugate, current_bits
from .._numbers.uncertainty import CONFIDENCE, LEVELS, Uncertainty


class Quantity(NamedTuple):
    """A value and its uncertainty. `scale` is the size of the numbers that it was made from, and at least |value|."""

    value: Number
    uncertainty: Uncertainty
    scale: mpfr


class Outcome(NamedTuple):
    """What an operation gives: the value, its scale, f_x and f_y, and the bound on R at a level."""

    value: Number
    scale: mpfr
    slopes: tuple[Number, ...]
    remainder: Callable[[float], mpfr] | None = None
    #: The linear part, if it is not that of the slopes.
    linear: Uncertainty | None = None
    #: Why no digit can be trusted, if the operation knows a cause.
    doubt: str | None = None


Operation = Callable[..., Outcome]


def propagated(operation: Operation, operands: Sequence[Quantity]) -> tuple[Outcome, Uncertainty, Uncertainty]:
    """The outcome at the working precision, the uncertainty that the operands give it, and that of its rounding."""
    outcome = operation(*operands)
    is_rounded = outcome.value.rc not in (0, (0, 0))
    if is_rounded and (outcome.value == 0 or gmpy2.is_infinite(abs(outcome.value))):
        outcome = outcome._replace(value=gmpy2.nan(), doubt="the value is too large or too small to be held")
    if not gmpy2.is_finite(outcome.value):
        return outcome, Uncertainty.bound([gmpy2.inf()] * len(LEVELS), operation.__name__), Uncertainty()
    carried = _linear(outcome.slopes, operands) if outcome.linear is None else outcome.linear
    # The same formula of the same operands has the same R and the same rounding, so that f − f is 0 ± 0.
    marks = tuple((x.value, x.uncertainty.fingerprint()) for x in operands)
    key = operation.__name__, frozenset(marks) if operation in (add, multiply) else marks
    if outcome.remainder:
        carried += Uncertainty.bound([outcome.remainder(level) for level in LEVELS], key)
    return outcome, carried, rounding(outcome.value, key) if is_rounded else Uncertainty()


def rounding(value: Number, key: object) -> Uncertainty:
    """The uncertainty of a value that was rounded to the working precision."""
    return Uncertainty.bound([abs(value) * gmpy2.exp2(2 - current_bits())] * len(LEVELS), ("rounding", key))


def _linear(slopes: Sequence[Number], operands: Sequence[Quantity]) -> Uncertainty:
    return sum((x.uncertainty.scaled(slope) for slope, x in zip(slopes, operands)), Uncertainty())


def _times(a: mpfr, b: mpfr) -> mpfr:
    """A product of errors, in which 0 · ∞ is 0."""
    return a * b if a and b else mpfr(0)


def add(x: Quantity, y: Quantity) -> Outcome:
    return Outcome(x.value + y.value, x.scale + y.scale, (1, 1))


def subtract(x: Quantity, y: Quantity) -> Outcome:
    return Outcome(x.value - y.value, x.scale + y.scale, (1, -1))


def multiply(x: Quantity, y: Quantity) -> Outcome:
    def remainder(level: float) -> mpfr:
        return _times(x.uncertainty.at(level), y.uncertainty.at(level))

    return Outcome(x.value * y.value, x.scale * y.scale, (y.value, x.value), remainder)


def divide(x: Quantity, y: Quantity) -> Outcome:
    if y.value == 0 and not y.uncertainty.at(CONFIDENCE):
        raise ZeroDivisionError("division by zero")
    value = x.value / y.value
    slopes = (1 / y.value, -value / y.value)
    linear = _linear(slopes, (x, y))

    def remainder(level: float) -> mpfr:
        d = y.uncertainty.at(level)
        return _times(linear.at(level), d / (abs(y.value) - d) if d < abs(y.value) else gmpy2.inf())

    return Outcome(value, x.scale / y.scale, slopes, remainder, linear)


def power(x: Quantity, y: Quantity) -> Outcome:
    n = y.value
    if isinstance(n, mpc) or y.uncertainty.at(LEVELS[-1]) > 1e-14 * abs(n):
        return _general_power(x, y)
    if x.value == 0 and n < 0 and not x.uncertainty.at(CONFIDENCE):
        raise ZeroDivisionError("zero to a negative power")
    value, whole = _principal_power(x.value, n), gmpy2.is_integer(n)

    def remainder(level: float) -> mpfr:
        size, e = abs(x.value), x.uncertainty.at(level)
        if not e or n in (0, 1):
            return mpfr(0)
        if not size or (e >= size and not (whole and n > 0)):
            return gmpy2.inf() if n < 0 else (size + e) ** n + _times(e, abs(slopes[0])) + abs(value)
        jump = 2 * max((size + e) ** n, (size - e) ** n) if not whole and _meets_the_cut(x.value, e) else 0
        return abs(value) * _beyond_linear(e / size if n >= 2 else -e / size, n) + jump

    slopes = (n * value / x.value, value * _log(x.value)) if x.value != 0 else (int(n == 1), 0)
    return Outcome(value, x.scale**n if n > 0 else abs(value), slopes, remainder)


def _beyond_linear(t: mpfr, n: mpfr) -> mpfr:
    """|(1 + t)**n − 1 − n t|, without its cancellation at small t."""
    if abs(t) * (abs(n) + 2) < 1e-6:
        return abs(n * (n - 1)) * t * t * 0.500001
    return abs(gmpy2.expm1(n * gmpy2.log1p(t)) - n * t)


def _general_power(x: Quantity, y: Quantity) -> Outcome:
    value = _principal_power(x.value, y.value)

    def remainder(level: float) -> mpfr:
        e, d = x.uncertainty.at(level), y.uncertainty.at(level)
        if e >= abs(x.value):
            return mpfr(0) if not e and y.value.real > d else gmpy2.inf()
        t = e / abs(x.value)
        shift = -gmpy2.log1p(-t) + 2 * gmpy2.const_pi() * _meets_the_cut(x.value, e)
        w = (abs(y.value) + d) * shift + d * abs(_log(x.value))
        return abs(value) * (gmpy2.expm1(w) - w + abs(y.value) * (shift - t) + shift * d)

    slopes = (y.value * value / x.value, value * _log(x.value)) if x.value != 0 else (0, 0)
    return Outcome(value, abs(value), slopes, remainder)


def _principal_power(x: Number, y: Number) -> Number:
    real = isinstance(x, mpfr) and isinstance(y, mpfr) and (x >= 0 or gmpy2.is_integer(y))
    return x**y if real else mpc(x) ** y


def _log(x: Number) -> Number:
    return gmpy2.log(x if isinstance(x, mpfr) and x > 0 else mpc(x))


def _meets_the_cut(x: Number, e: mpfr) -> bool:
    """Whether the error reaches across the negative axis. A real number is taken to stay on it."""
    return isinstance(x, mpc) and x.real < 0 and abs(x.imag) <= e


def absolute(x: Quantity) -> Outcome:
    size = abs(x.value)
    if x.uncertainty.at(CONFIDENCE) >= size:  # the sign is in doubt, so the error is the same but no longer linear
        return Outcome(size, x.scale, (1,), x.uncertainty.at, Uncertainty())
    direction = conjugate(x.value) / size
    if isinstance(x.value, mpfr):
        return Outcome(size, x.scale, (direction,), lambda level: 2 * max(x.uncertainty.at(level) - size, mpfr(0)))
    linear = _real_part(x.uncertainty.scaled(direction))
    return Outcome(size, x.scale, (direction,), lambda level: x.uncertainty.at(level) ** 2 / (2 * size), linear)


def real_part(x: Quantity) -> Outcome:
    linear = _real_part(x.uncertainty) if isinstance(x.value, mpc) else None
    return Outcome(+x.value.real, x.scale, (1,), linear=linear)


def imaginary_part(x: Quantity) -> Outcome:
    """That of a real sum is 0 with the sum's error, since an imaginary part may be too small for a series to show."""
    return Outcome(+x.value.imag, x.scale, (1,), linear=_real_part(x.uncertainty.scaled(mpc(0, -1))))


def conjugated(x: Quantity) -> Outcome:
    linear = x.uncertainty.conjugate() if isinstance(x.value, mpc) else None
    return Outcome(conjugate(x.value), x.scale, (1,), linear=linear)


def _real_part(u: Uncertainty) -> Uncertainty:
    return (u + u.conjugate()).scaled(0.5)
