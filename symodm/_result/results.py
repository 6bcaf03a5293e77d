"""A list of Results that shows as a table."""

import math
import sys
from collections.abc import Iterable
from itertools import chain
from typing import Any, SupportsIndex, overload

import numpy as np
from numpy.typing import NDArray

from .._display.table import Table
from .._numbers.coupling import machine_coupling
from .._numbers.way_in import checked_confidence
from .._pickles import Picklable, State
from .result import Result


class Results(Table[Result], Picklable):
    """A list of Results that shows as a table. `labels` adds columns in front."""

    _OPTIONAL_NUMBERS = ("rho",)

    def __init__(self, results: Iterable[Result] = (), **labels: Iterable[object]) -> None:
        super().__init__(results)
        columns = {name: list(values) for name, values in labels.items()}
        # Labels follow their Result, so that sorting the list keeps the table true.
        self._labels = [(r, dict(zip(columns, row))) for r, *row in zip(self, *columns.values()) if row]

    @overload
    def __getitem__(self, place: SupportsIndex) -> Result: ...
    @overload
    def __getitem__(self, place: slice) -> "Results": ...
    def __getitem__(self, place: Any) -> Any:
        """A slice is a table too."""
        if not isinstance(place, slice):
            return super().__getitem__(place)
        table = Results(super().__getitem__(place))
        table._labels = [(self[i], self._label(i)) for i in range(len(self))[place] if self._labels]
        return table

    @property
    def values(self) -> NDArray[Any]:
        """The values as floats, or as complex numbers if any is complex. Those that did not converge are there too.

        If any lies beyond the range of floats, the array holds mpmath numbers, and so does that of the errors.
        """
        numbers = np.array([complex(result) for result in self], complex)
        if any(
            not sys.float_info.min <= abs(x) < math.inf and 0 < abs(r.value) < math.inf for x, r in zip(numbers, self)
        ):
            return np.array([result.value for result in self], object)
        return numbers if numbers.imag.any() else numbers.real.copy()

    @property
    def errors(self) -> NDArray[Any]:
        """The errors as floats. They are those of the Results, which may have more digits than `values` can hold."""
        if self.values.dtype == object:
            return np.array([result.error for result in self], object)
        return np.array([max(float(result.error), math.ulp(0) * bool(result.error)) for result in self], float)

    def at_confidence(self, confidence: float | str) -> "Results":
        """The same table with the errors of another level, from 0.5 to 0.999."""
        level = checked_confidence(confidence)
        table = Results(result.at_confidence(level) for result in self)
        table._labels = [(result, self._label(i)) for i, result in enumerate(table)] if self._labels else []
        return table

    def _state(self) -> State:
        return {"results": list(self), "labels": self._labels}

    @classmethod
    def _from_state(cls, state: State) -> "Results":
        table = cls(state["results"])
        table._labels = state["labels"]
        return table

    def _label(self, index: int) -> dict[str, object]:
        pairs = chain(self._labels[index : index + 1], self._labels)
        return next((label for result, label in pairs if result is self[index]), {})

    def _record(self, index: int) -> dict[str, object]:
        return self._label(index) | self[index]._record()

    def _numeric_record(self, index: int) -> dict[str, object]:
        g = self[index].g
        return super()._numeric_record(index) | {"g": math.nan if g is None else machine_coupling(g)}

    def _cells(self, index: int) -> dict[str, str]:
        return {name: str(label) for name, label in self._label(index).items()} | self[index]._cells()
