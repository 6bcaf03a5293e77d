"""`Result`: a value, its error, and how it came about."""

import operator
from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from functools import cached_property, partial
from typing import Any, SupportsComplex, SupportsFloat, TypeAlias, TypeVar, overload

import gmpy2
import mpmath
import sympy

from .._display.formats import formatted
from .._display.latex import latex_number
from .._display.table import TABLE_DIGITS, USUAL_ERROR, html_table
from .._display.text import level_text, significant, with_error
from .._numbers.aliases import MaybeExact, MaybeMpNumber, MpNumber
from .._numbers.conversion import exact_bits, mantissa_bits, to_mpmath
from .._numbers.coupling import Coupling
from .._numbers.precision import bits_for, log2_abs, working
from .._numbers.uncertainty import CONFIDENCE, USUAL, Uncertainty
from .._numbers.way_in import checked_confidence
from .._pickles import Picklable, State
from .._runtime.errors import ConvergenceWarning, warn
from . import arithmetic, propagation, ufuncs
from .arithmetic import Operand
from .history import History, Trace, traced
from .in_numpy import InNumpy

_H = TypeVar("_H", bound="HoldsResults")
_R = TypeVar("_R", bound="Result")
#: A number that a Result computes with.
Factor: TypeAlias = SupportsFloat | SupportsComplex | complex


def _applied(operation: propagation.Operation, *operands: object) -> Any:
    outcome = arithmetic.combined(operation, *operands)
    return Derived(**outcome) if isinstance(outcome, dict) else outcome


def _operator(operation: propagation.Operation, reflected: bool = False) -> Callable[["Result", Factor], "Result"]:
    return lambda self, other: _applied(operation, *((other, self) if reflected else (self, other)))


def _comparison(relation: Callable[[Any, Any], bool]) -> Callable[["Result", Factor], bool]:
    return lambda self, other: arithmetic.compared(relation, self, other)


class HoldsResults(Picklable):
    """A base for a dataclass with Results among its fields."""

    def at_confidence(self: _H, confidence: float | str) -> _H:
        """The same, with the errors of another level, from 0.5 to 0.999."""
        parts = {name: x.at_confidence(confidence) for name, x in vars(self).items() if isinstance(x, Result)}
        return replace(self, **parts)  # type: ignore[type-var]


@dataclass(frozen=True, repr=False)
class Result(Operand, InNumpy, HoldsResults):
    """A sum. It prints only the digits that it believes, with the error in the last one in brackets.

    - `value`, `error`: mpmath numbers. The error is absolute. It is an estimate, and no bound.
    - `confidence`: the share of cases in which `error` covers the truth; 0.99 unless `at_confidence` changed it.
    - `ambiguity`: the size of the ambiguity of a sum with a singularity on its path, else None.
    - `converged`: false when no digit can be trusted, or the `digits` asked for were not reached.
      Then `reason` says why.
    - `method`, `order`, `rho`, `alpha`, `beta`: what was used; None where it does not apply.
    - `form`: the equivalent form that was summed in place of the series, if one was.
    - `limited_by`: ``"truncation"``, ``"input"`` (uncertain coefficients or g), ``"cut"`` or ``"precision"``.
    - `notes`: what else a reader of the number should know.
    - `g`: the coupling, with its `modulus` and `angle`.

    Arithmetic and numpy's elementary functions give Results, and an error that two of them share counts once.
    """

    value: MpNumber
    error: mpmath.mpf
    converged: bool
    method: str
    order: int
    rho: MaybeMpNumber = None
    alpha: MaybeExact = None
    beta: MaybeExact = None
    form: str | None = None
    g: Coupling | None = None
    reason: str | None = None
    limited_by: str = "truncation"
    notes: tuple[str, ...] = ()
    _wanted: int | None = None
    _trace: Callable[[], Trace] | None = field(default=None, compare=False)
    _: KW_ONLY
    confidence: float = CONFIDENCE
    ambiguity: MaybeMpNumber = None
    _uncertainty: Uncertainty | None = field(default=None, compare=False)

    @property
    def digits(self) -> int | float:
        """How many significant digits the error leaves: `inf` for an exact value."""
        if not self.error:
            return float("inf")
        excess = log2_abs(exact_bits(self.value)) - log2_abs(exact_bits(self.error))
        return int(excess * 0.30103) if excess > 0 else 0

    @cached_property
    def history(self) -> History:
        """The approximant at each order, with odd–even averages. It is computed on first use."""
        return traced(self._steps, exact_bits(self.value), self._sources(), self.confidence)

    @cached_property
    def _steps(self) -> Trace:
        return self._trace() if self._trace else []

    def at_confidence(self: _R, confidence: float | str) -> _R:
        """The same Result with the error of another level, from 0.5 to 0.999. Physicists quote 0.68."""
        level, uncertainty = checked_confidence(confidence), self._sources()
        error = self.error if level == self.confidence else to_mpmath(uncertainty.at(level))
        return replace(super().at_confidence(level), error=error, confidence=level, _uncertainty=uncertainty)

    #: So that sympy leaves `number * result` to the Result.
    _op_priority = 100.0
    _applied = staticmethod(_applied)
    __add__, __radd__ = _operator(propagation.add), _operator(propagation.add, True)
    __sub__, __rsub__ = _operator(propagation.subtract), _operator(propagation.subtract, True)
    __mul__, __rmul__ = _operator(propagation.multiply), _operator(propagation.multiply, True)
    __truediv__, __rtruediv__ = _operator(propagation.divide), _operator(propagation.divide, True)
    __pow__, __rpow__ = _operator(propagation.power), _operator(propagation.power, True)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)

    def __neg__(self) -> "Result":
        return self * -1

    def __pos__(self) -> "Result":
        return self

    def __abs__(self) -> "Result":
        return _applied(propagation.absolute, self)

    @property
    def real(self) -> "Result":
        return _applied(propagation.real_part, self)

    @property
    def imag(self) -> "Result":
        return _applied(propagation.imaginary_part, self)

    def conjugate(self) -> "Result":
        return _applied(propagation.conjugated, self)

    @overload
    def __round__(self, places: None = None) -> int: ...
    @overload
    def __round__(self, places: int) -> float: ...
    def __round__(self, places: int | None = None) -> Any:
        """The value as a plain number: an int, a float, or an mpmath number if a float cannot hold the digits."""
        return arithmetic.rounded_value(self, places)

    def __copy__(self: _R, memo: object = None) -> _R:
        return replace(self)  # unlike a pickle, it need not work out the history

    __deepcopy__ = __copy__

    def _state(self) -> State:
        return super()._state() | {"_trace": self._steps}

    @classmethod
    def _from_state(cls, state: State) -> object:
        return super()._from_state(state | {"_trace": partial(list, state["_trace"])})

    def __str__(self) -> str:
        return self._number() + ("" if self.converged else " (not converged)")

    def __repr__(self) -> str:
        remarks = "".join(f"\n  {remark}" for remark in self._remarks())
        level = "" if self.confidence == CONFIDENCE else f", {level_text(self.confidence)} confidence"
        return f"{self._number()}  [{self._origin()}{level}]{remarks}"

    def __format__(self, spec: str) -> str:
        """A float's format, such as ``.25f`` or ``.5``, shows the plain value. A mere width pads the text."""
        with working(64):
            return formatted(exact_bits(self.value), str(self), spec)

    def __float__(self) -> float:
        value = exact_bits(self.value)
        if value.imag:
            raise TypeError("the result is complex: use complex(result)")
        return complex(self).real

    def __complex__(self) -> complex:
        with working(53):
            return complex(gmpy2.mpc(exact_bits(self.value)))

    def _mpmath_(self, prec: int, rounding: str) -> MpNumber:
        return self.value

    def _sympy_(self) -> sympy.Expr:
        """The value with all its bits, and with no fewer than a double: a short Float would round all that it meets."""
        digits = int(min(self.digits + 3, 1000 if self.error else 30))
        bits = max(mantissa_bits([self.value]), bits_for(digits))
        real, imaginary = (sympy.Float(part, precision=bits) for part in (self.value.real, self.value.imag))
        return real + sympy.I * imaginary if self.value.imag else real

    def _latex(self, printer: object) -> str:
        return latex_number(self._number()) + ("" if self.converged else r"\text{ (not converged)}")

    def _repr_html_(self) -> str:
        cells = {name: cell for name, cell in self._cells(2 * TABLE_DIGITS).items() if cell}
        return html_table(list(cells), list(cells.values()))

    def _as(self, kind: Callable[..., _R], **more: object) -> _R:
        """The same fields in a subclass that has more."""
        return kind(**{field.name: getattr(self, field.name) for field in fields(self)}, **more)

    def _sources(self) -> Uncertainty:
        """The sources of the error. They follow `error`, should somebody have replaced it."""
        error, known = exact_bits(self.error), self._uncertainty
        if known is None or (known.at(self.confidence) != error and not gmpy2.is_regular(known.at(self.confidence))):
            known = Uncertainty.estimated(error, exact_bits(self.value))
        size = known.at(self.confidence)
        with working(64):
            return known if size == error else known.scaled(error / size)

    def _usual_error(self) -> gmpy2.mpfr | None:
        """The error at 68%, if it is worth showing beside that at 99%."""
        is_wanted = self.confidence == CONFIDENCE and 0 < self.error < mpmath.inf
        return self._sources().at(USUAL) if is_wanted else None

    def _number(self, most_digits: int | None = None) -> str:
        shown = min(filter(None, (most_digits, self._wanted and self._wanted + 2)), default=None)
        return with_error(exact_bits(self.value), exact_bits(self.error), shown)

    def _origin(self) -> str:
        return f"{self.method}, order {self.order}"

    def _remarks(self) -> list[str]:
        return [*([] if self.converged else [f"not converged: {self.reason}"]), *self.notes]

    def _cells(self, most_digits: int = TABLE_DIGITS) -> dict[str, str]:
        return {
            "g": "" if self.g is None else repr(self.g),
            "value": self._number(most_digits),
            "error": significant(exact_bits(self.error), 2),
            USUAL_ERROR: "" if (usual := self._usual_error()) is None else significant(usual, 2),
            "confidence": "" if self.confidence == CONFIDENCE else level_text(self.confidence),
            "method": self.method,
            "order": str(self.order),
            "remarks": "; ".join(self._remarks()),
        }

    def _record(self) -> dict[str, object]:
        names: tuple[str, ...] = ("value", "error", "converged", "method", "order", "rho", "reason")
        names += ("confidence",) * (self.confidence != CONFIDENCE)
        return {"g": None if self.g is None else repr(self.g)} | {name: getattr(self, name) for name in names}


for _name, _formula in ufuncs.METHODS.items():
    setattr(Result, _name, _formula)


@dataclass(frozen=True, repr=False)
class Derived(Result):
    """What arithmetic on Results gives. It has their methods, their lowest order and their notes, and no history."""

    _scale: gmpy2.mpfr = field(default=0, compare=False)

    def _origin(self) -> str:
        return f"from {super()._origin()}"


def warn_if_unconverged(results: Iterable[Result]) -> None:
    """One warning for all of them."""
    failed = [result for result in results if not result.converged]
    if not failed:
        return
    others = f" (in all, {len(failed)} results did not converge)" if len(failed) > 1 else ""
    warn(f"{failed[0].reason}{others}", ConvergenceWarning)
