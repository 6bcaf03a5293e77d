"""One reading of one file: the user's options, how each line was taken, and what stays in doubt."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import sympy

from .._numbers.aliases import NumberLike
from .._numbers.way_in import rational
from .._runtime.errors import SymodmError, brief
from .._series.data import WHOLE, Powers
from .calculator import EXACT, Calculator, Measured


class Line(NamedTuple):
    """`gap` is None right below another line, else the last comment between the two, or empty."""

    number: int
    text: str
    gap: str | None = None

    @property
    def place(self) -> str:
        return f"line {self.number}"


class Found(NamedTuple):
    """One of the series in a file. The first of its names that no other has is the one to show."""

    names: list[str]
    sample: str
    read: Callable[[], list[Measured]]


@dataclass
class Account:
    exact: bool = False
    column: int | str | None = None
    decimal: str | None = None
    header: bool | None = None
    missing: NumberLike | None = None
    variable: str | None = None
    calculator: Calculator = field(default_factory=Calculator)
    parameters: dict[str, sympy.Symbol] = field(default_factory=dict)  # those that an export declares
    exported: bool = False  # the file looks like an export, but declares none
    found_variable: str | None = None  # that of a polynomial, as `variable` would name it
    ordered: bool = False  # the file gives the order of each coefficient
    powers: Powers = WHOLE  # those of the coefficients, as far as the file shows them
    known: dict[str, object] = field(default_factory=dict)  # the keywords of Series that the file states
    taken: dict[str, str] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise SymodmError(f"decimal must be '.' or ',', not {brief(self.decimal)}")
        if self.header is not None and not isinstance(self.header, bool):
            raise SymodmError(f"header must be True, if the first row holds names, or False, not {brief(self.header)}")
        self.filler = None if self.missing is None else (rational(self.missing, "missing"), EXACT)
        self.asked = self.column  # `column`, unless it picks one of several series; in the only table it may name a row
        self.variable = None if self.variable is None else str(self.variable).strip()

    def pick(self, found: list[Found]) -> list[Measured]:
        """The only series, or the one that `column` names."""
        if named := [one for one in found if self.column in one.names]:
            self.asked = self.asked if len(found) == 1 else None
            found, self.column = named, None
        if len(found) > 1:
            counts = Counter(name for one in found for name in set(one.names))
            names = [min(one.names, key=counts.__getitem__) for one in found[:6]]
            shown = " and ".join(f"{brief(name)} ({one.sample[:40]})" for name, one in zip(names, found))
            remedy = f"pick one with column={brief(names[0], 200)} (--column)"
            raise SymodmError(f"the file holds {len(found)} series, {shown}: {remedy}")
        return found[0].read()
