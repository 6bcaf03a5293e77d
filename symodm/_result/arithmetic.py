"""A Result from other Results and plain numbers: its precision, its verdict and its record.

It is converged if its operands are, and its error is below half its scale. So a difference that cancels is converged,
and a quotient whose divisor may be zero is not.
"""

import operator
from collections.abc import Callable, Sequence
from types import NotImplementedType
from typing import Any

import gmpy2
import sympy
from gmpy2 import mpc, mpfr, mpq

from .._numbers.aliases import ByName, MaybeMpNumber, MpNumber
from .._numbers.conversion import exact_bits, mantissa_bits, to_mpmath
from .._numbers.coupling import Coupling
from .._numbers.digits import nearest
from .._numbers.precision import Number, bits_for, bits_of, log2_abs, working
from .._numbers.uncertainty import CONFIDENCE, LEVELS, Uncertainty
from .._numbers.way_in import Estimated, measured, unwrapped
from .._runtime.errors import MAX_DIGITS
from . import propagation
from .plain_operand import constant, is_number, plain
from .propagation import Operation, Outcome, Quantity, propagated
from .uncertain_operand import refuse_correlated

_LEAST_BITS = 128
#: Rounding stays so far below the error.
_SPARE_BITS = 48
_SYMBOLIC = {
    propagation.add: operator.add,
    propagation.subtract: operator.sub,
    propagation.multiply: operator.mul,
    propagation.divide: operator.truediv,
    propagation.power: operator.pow,
}


class Operand(Estimated):
    """What arithmetic reads of a Result."""

    method: str
    order: int
    g: Coupling | None
    limited_by: str
    notes: tuple[str, ...]
    confidence: float
    ambiguity: MaybeMpNumber
    _wanted: int | None
    _sympy_: Callable[..., sympy.Expr]
    _applied: Callable[..., Any]


def combined(operation: Operation, *operands: object) -> ByName | sympy.Expr | NotImplementedType:
    """The fields of the Result that an operation gives. With a symbol or a matrix it is sympy's business."""
    operands = tuple(map(unwrapped, operands))
    if not all(map(_is_operand, operands)):
        for x in operands:
            refuse_correlated(x)
        if operation not in _SYMBOLIC or not any(isinstance(x, (sympy.Basic, sympy.MatrixBase)) for x in operands):
            return NotImplemented
        return _SYMBOLIC[operation](*(x._sympy_() if isinstance(x, Operand) else x for x in operands))
    bits = _whole_words(max(_LEAST_BITS, *(_bits_held(x) for x in operands)))
    for _ in range(2):
        with working(bits):
            quantities = [_quantity(x) for x in operands]
            outcome, carried, own = propagated(operation, quantities)
            needed = _bits_needed(outcome, quantities, operands)
        if needed <= bits:
            break
        bits = needed
    with working(64):
        return _record(outcome, carried + own, operands)


def _is_operand(x: object) -> bool:
    return isinstance(x, Operand) or is_number(x)


def _whole_words(bits: float) -> int:
    return 64 * -int(-bits // 64)


def _bits_held(x: object) -> int:
    return mantissa_bits([x.value if isinstance(x, Operand) else x])


def _bits_needed(outcome: Outcome, quantities: Sequence[Quantity], operands: Sequence[object]) -> int:
    """The precision at which no rounding, of the value or of a constant, shows beside the errors of the Results."""
    rows = list(zip(outcome.slopes, quantities, operands))
    size = max(log2_abs(outcome.value), *(log2_abs(slope * q.value) for slope, q, _ in rows))
    error = max(log2_abs(slope * q.uncertainty.at(LEVELS[0])) for slope, q, x in rows if isinstance(x, Operand))
    return _whole_words(size - error + _SPARE_BITS) if abs(size - error) < bits_for(MAX_DIGITS) else 0


def _quantity(x: object) -> Quantity:
    if not isinstance(x, Operand):
        return constant(x)
    value, uncertainty = exact_bits(x.value), x._sources()
    # A sum near a zero is converged on a scale that it does not record.
    least = 2 * uncertainty.at(CONFIDENCE) if x.converged else 0
    return Quantity(value, uncertainty, max(abs(value), getattr(x, "_scale", least)))


def _record(outcome: Outcome, uncertainty: Uncertainty, operands: Sequence[object]) -> ByName:
    weighted = [(abs(slope), x) for slope, x in zip(outcome.slopes, operands) if isinstance(x, Operand)]
    results = [x for _, x in weighted]
    value = outcome.value.real if outcome.value.imag == 0 else outcome.value
    confidence, reason = max(x.confidence for x in results), _reason(outcome, uncertainty, results)
    ambiguities = [slope * exact_bits(x.ambiguity) for slope, x in weighted if x.ambiguity is not None]
    wanted = [x._wanted or 0 for x in results]
    return dict(  # noqa: C408
        value=to_mpmath(value),
        error=to_mpmath(uncertainty.at(confidence)),
        converged=reason is None,
        method=" and ".join(sorted({name for x in results for name in x.method.split(" and ")})),
        order=min(x.order for x in results),
        g=results[0].g if results[0].g == results[-1].g else None,
        reason=reason,
        limited_by=max(weighted, key=lambda pair: pair[0] * pair[1]._sources().at(CONFIDENCE))[1].limited_by,
        notes=tuple(dict.fromkeys(note for x in results for note in x.notes)),
        _wanted=max(wanted) if all(wanted) else None,
        confidence=confidence,
        ambiguity=to_mpmath(gmpy2.fsum(ambiguities)) if ambiguities else None,
        _uncertainty=uncertainty,
        _scale=outcome.scale,
    )


def _reason(outcome: Outcome, uncertainty: Uncertainty, results: Sequence[Operand]) -> str | None:
    for x in results:
        if not x.converged:
            return x.reason if hasattr(x, "_scale") else f"it rests on a result that did not converge ({x.reason})"
    if outcome.doubt:
        return f"no digit can be trusted: {outcome.doubt}"
    error = uncertainty.at(CONFIDENCE)
    if gmpy2.is_infinite(error):
        return "no digit can be trusted: a divisor, or the base of a power, is zero within its error"
    if 2 * error > max(abs(outcome.value), outcome.scale):
        return "no digit can be trusted: the formula magnifies the errors of its operands, so supply more orders"
    return None


def compared(relation: Callable[[Number, Number], bool], x: Operand, y: object) -> bool | NotImplementedType:
    y = float(y) if isinstance(y, (type(sympy.oo), type(-sympy.oo))) else y
    if not _is_operand(y):
        return NotImplemented
    left = exact_bits(x.value)
    with working(bits_of(left) + _LEAST_BITS):
        right = exact_bits(y.value) if isinstance(y, Operand) else plain(y)
        if left.imag or right.imag:
            raise TypeError("complex numbers have no order: compare .real, .imag or abs() instead")
        return bool(relation(left.real, right.real))


def rounded_value(x: Operand, places: int | None) -> int | float | complex | MpNumber:
    value = exact_bits(x.value)
    if places is None:
        if value.imag:
            raise TypeError("the result is complex: give a number of places, or round .real")
        return operator.index(nearest(mpq(value.real)))
    unit = mpq(10) ** -operator.index(places)
    parts = [nearest(mpq(part) / unit) * unit for part in (value.real, value.imag)]
    with working(53):
        if all(not part or (abs(log2_abs(part)) < 1000 and measured(float(part)).value == part) for part in parts):
            return complex(*map(float, parts)) if value.imag else float(parts[0])
    with working(max(bits_of(value), _LEAST_BITS)):
        return to_mpmath(mpc(*parts) if value.imag else mpfr(parts[0]))
