"""The package's one error, its one warning, and the limits on what it accepts."""

import operator
import sys
import warnings
from typing import SupportsIndex

from .._pickles import Picklable, State

MAX_ORDER = 5000
MAX_DIGITS = 100_000
MAX_POWER = 100
MAX_LEVEL = 1_000_000
#: Largest decimal exponent, and largest number of digits, in a number that is given as text.
MAX_EXPONENT = 100_000
MAX_LITERAL_DIGITS = 1_000_000


class _Message(Picklable, Exception):
    def _state(self) -> State:
        return {"args": self.args, **vars(self)}

    @classmethod
    def _from_state(cls, state: State) -> object:
        new = cls.__new__(cls)
        new.__setstate__(state)
        return new


class SymodmError(_Message, ValueError):
    """Bad input, or a computation that cannot finish. The message names the cause and the remedy."""


class ConvergenceWarning(_Message, UserWarning):
    """A result has `converged=False`. The message is its `reason`."""


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """A warning that points at the user's own line."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("symodm."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def brief(value: object, width: int = 40) -> str:
    """A repr for an error message: short, on one line, and safe for integers of any size."""
    try:
        text = " ".join(repr(value).split())
    except ValueError:
        return f"a very long {type(value).__name__}"
    return text if len(text) <= width else text[: width - 3] + "..."


def whole_number(value: object, name: str, lowest: int, highest: int) -> int:
    """`value` as an int, if it is an integer of any library from `lowest` to `highest`."""
    if isinstance(value, bool) or not isinstance(value, SupportsIndex):
        raise SymodmError(f"{name} must be an integer, not {brief(value)}")
    number = operator.index(value)
    if number < lowest:
        fault = "is negative" if number < 0 else "is too small"
        raise SymodmError(f"{name} {brief(number)} {fault}: give at least {lowest}")
    if number > highest:
        raise SymodmError(f"{name} {brief(number)} is past the limit: give at most {highest}")
    return number


def checked_digits(digits: object) -> int:
    return whole_number(digits, "digits", 1, MAX_DIGITS)


def checked_order(order: object) -> int:
    return whole_number(order, "order", 0, MAX_ORDER)


def checked_power(power: object) -> int:
    return whole_number(power, "power", 3, MAX_POWER)
