"""The approximants behind a Result, order by order."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TypeAlias

import mpmath
from gmpy2 import mpfr

from .._display.table import TABLE_DIGITS, Table
from .._display.text import level_text, significant, with_error
from .._numbers.aliases import MaybeMpNumber, MpNumber
from .._numbers.conversion import exact_bits, to_mpmath
from .._numbers.precision import Number, bits_of, working
from .._numbers.uncertainty import CONFIDENCE, Uncertainty
from .._numbers.way_in import checked_confidence
from .._pickles import Picklable, State

#: The order, the approximant and its ρ, for each order.
Trace: TypeAlias = list[tuple[int, Number, Number | None]]


@dataclass(frozen=True)
class Step(Picklable):
    """One approximant. `error` is its distance from the final value plus that value's error, and `average`
    its mean with the approximant before it."""

    order: int
    value: MpNumber
    error: mpmath.mpf
    rho: MaybeMpNumber
    average: MaybeMpNumber


class History(Table[Step], Picklable):
    """The approximants of a Result, by rising order."""

    _OPTIONAL_NUMBERS = ("rho", "average")

    def __init__(self, steps: Iterable[Step], final: Number, uncertainty: Uncertainty, confidence: float) -> None:
        super().__init__(steps)
        self._final, self._uncertainty, self.confidence = final, uncertainty, confidence

    def at_confidence(self, confidence: float | str) -> "History":
        """The same table, with the error of the final value at another level."""
        level = checked_confidence(confidence)
        error = self._uncertainty.at(level)
        steps = (replace(step, error=_error(exact_bits(step.value), self._final, error)) for step in self)
        return History(steps, self._final, self._uncertainty, level)

    def _state(self) -> State:
        return {
            "steps": list(self),
            "final": self._final,
            "uncertainty": self._uncertainty,
            "confidence": self.confidence,
        }

    @classmethod
    def _from_state(cls, state: State) -> "History":
        return cls(**state)

    def _record(self, index: int) -> dict[str, object]:
        return vars(self[index]) | ({} if self.confidence == CONFIDENCE else {"confidence": self.confidence})

    def _cells(self, index: int) -> dict[str, str]:
        step = self[index]
        return {
            "order": str(step.order),
            "value": with_error(exact_bits(step.value), exact_bits(step.error), TABLE_DIGITS),
            "odd-even average": ""
            if step.average is None
            else with_error(exact_bits(step.average), self._wider(index), TABLE_DIGITS),
            "confidence": "" if self.confidence == CONFIDENCE else level_text(self.confidence),
            "rho": "" if step.rho is None else significant(exact_bits(step.rho), 6),
        }

    def _wider(self, index: int) -> Number:
        return exact_bits(max(step.error for step in self[max(index - 1, 0) : index + 1]))


def traced(trace: Trace, final: Number, uncertainty: Uncertainty, confidence: float) -> History:
    steps, before, error = [], None, uncertainty.at(confidence)
    for order, value, rho in trace:
        with working(bits_of(value)):
            average: MaybeMpNumber = None if before is None else to_mpmath((value + before) / 2)
        steps.append(Step(order, to_mpmath(value), _error(value, final, error), rho and to_mpmath(rho), average))
        before = value
    return History(steps, final, uncertainty, confidence)


def _error(value: Number, final: Number, error: mpfr) -> mpmath.mpf:
    with working(64):
        return to_mpmath(abs(value - final) + error)
