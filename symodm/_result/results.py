"""A list of Results that shows as a table, and computes as an array."""

import math
import numbers
import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import reduce
from itertools import chain
from typing import Any, SupportsIndex, TypeAlias, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._display.table import Table
from .._numbers.aliases import ByName, Many
from .._numbers.coupling import machine_coupling
from .._numbers.way_in import checked_confidence
from .._pickles import Picklable, State
from .in_numpy import InNumpy
from .result import Factor, Result

_Factors: TypeAlias = "Factor | Many[Factor] | Many[Many[Factor]]"


def _operator(ufunc: np.ufunc, reflected: bool = False) -> Callable[["Results", _Factors], "Results"]:
    def method(self: "Results", other: object) -> Any:
        return self.__array_ufunc__(ufunc, "__call__", *((other, self) if reflected else (self, other)))

    return method


def _comparison(ufunc: np.ufunc) -> Callable[["Results", _Factors], NDArray[np.bool_]]:
    return lambda self, other: self.__array_ufunc__(ufunc, "__call__", self, other)


class Results(InNumpy, Table[Result], Picklable):
    """A list of Results that shows as a table. `labels` adds columns in front.

    Arithmetic and numpy's functions go entry by entry. With more than one axis, it is a list of such tables.
    """

    _OPTIONAL_NUMBERS = ("rho",)
    #: The further axes of a table without rows.
    _row_shape: tuple[int, ...] = ()

    def __init__(self, results: Iterable[Result] = (), **labels: Iterable[object]) -> None:
        super().__init__(results)
        columns = {name: list(values) for name, values in labels.items()}
        # Labels follow their Result, so that sorting the list keeps the table true.
        self._labels = [(r, dict(zip(columns, row))) for r, *row in zip(self, *columns.values()) if row]

    @overload  # type: ignore[override]
    def __getitem__(self, place: slice | list[int] | list[bool] | NDArray[Any]) -> "Results": ...  # type: ignore[overload-overlap]
    @overload
    def __getitem__(self, place: SupportsIndex) -> Result: ...
    @overload
    def __getitem__(self, place: tuple[object, ...]) -> Any: ...
    def __getitem__(self, place: Any) -> Any:
        """The entries that numpy would pick. Several of them are a table too."""
        if not isinstance(place, (slice, tuple, list, np.ndarray)):
            return super().__getitem__(place)
        if isinstance(place, tuple) and all(isinstance(i, numbers.Integral) for i in place):
            return reduce(operator.getitem, place, self)
        entries = np.asarray(np.asarray(self)[place])
        return table_of(entries, self._label_array()[place]) if entries.ndim else entries[()]

    @property
    def shape(self) -> tuple[int, ...]:
        """The length of each axis."""
        return (len(self), *(getattr(self[0], "shape", ()) if self else self._row_shape))

    def at_confidence(self, confidence: float | str) -> "Results":
        """The same table with the errors of another level, from 0.5 to 0.999."""
        at_level = operator.methodcaller("at_confidence", checked_confidence(confidence))
        return table_of(np.frompyfunc(at_level, 1, 1)(np.asarray(self)), self._label_array())

    def copy(self) -> "Results":
        """A new table of the same Results."""
        return self[:]

    # These replace the joining, repeating and ordering of a list. `+=` and `*=` give a new table.
    __add__ = _operator(np.add)  # type: ignore[assignment]
    __iadd__ = __add__  # type: ignore[assignment]
    __radd__ = _operator(np.add, True)
    __mul__ = _operator(np.multiply)  # type: ignore[assignment]
    __imul__ = __mul__  # type: ignore[assignment]
    __rmul__ = _operator(np.multiply, True)  # type: ignore[assignment]
    __sub__, __rsub__ = _operator(np.subtract), _operator(np.subtract, True)
    __truediv__, __rtruediv__ = _operator(np.divide), _operator(np.divide, True)
    __pow__, __rpow__ = _operator(np.power), _operator(np.power, True)
    __lt__, __le__ = _comparison(np.less), _comparison(np.less_equal)  # type: ignore[assignment]
    __gt__, __ge__ = _comparison(np.greater), _comparison(np.greater_equal)  # type: ignore[assignment]

    def __matmul__(self, other: _Factors) -> Any:
        return self.__array_ufunc__(np.matmul, "__call__", self, other)

    def __neg__(self) -> "Results":
        return self * -1

    def __pos__(self) -> "Results":
        return self.copy()

    def __abs__(self) -> "Results":
        return self._each(abs, abs)

    @property
    def real(self) -> "Results":
        return self._each(operator.attrgetter("real"), np.real)

    @property
    def imag(self) -> "Results":
        return self._each(operator.attrgetter("imag"), np.imag)

    def conjugate(self) -> "Results":
        return self._each(Result.conjugate, np.conjugate)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        """The Results in an array of objects, or their bare values if `dtype` is that of a number."""
        return np.array(list(self), dtype or object).reshape(self.shape)

    def _answer(self, entries: NDArray[Any], inputs: Sequence[object]) -> Any:
        """The entries as a table, with the couplings and labels on which the largest tables among the inputs agree."""
        if not all(isinstance(x, Result) for x in entries.flat):
            return super()._answer(entries, inputs)
        tables = [x for x in inputs if isinstance(x, Results)]
        tables = [table for table in tables if table.shape == entries.shape] or tables
        sources = zip(*(np.broadcast_to(np.asarray(table), entries.shape).flat for table in tables))
        labels = zip(*(np.broadcast_to(table._label_array(), entries.shape).flat for table in tables))
        results = list(map(_at_common_coupling, entries.flat, sources))
        return table_of(array_of(results, entries.shape), array_of(list(map(_common_label, labels)), entries.shape))

    def _state(self) -> State:
        return {"results": list(self), "labels": self._labels, "row_shape": self._row_shape}

    @classmethod
    def _from_state(cls, state: State) -> "Results":
        table = cls(state["results"])
        table._labels, table._row_shape = state["labels"], state.get("row_shape", ())
        return table

    def _label(self, index: int) -> ByName:
        pairs = chain(self._labels[index : index + 1], self._labels)
        return next((label for result, label in pairs if result is self[index]), {})

    def _label_array(self) -> NDArray[Any]:
        """The label of each entry, in the shape of the table."""
        labels = [row._label_array() if isinstance(row, Results) else self._label(i) for i, row in enumerate(self)]
        return array_of(labels, self.shape)

    def _flat(self) -> "Results":
        if len(self.shape) == 1:
            return self
        labels = [{"index": index} | label for index, label in np.ndenumerate(self._label_array())]
        return table_of(np.asarray(self).ravel(), array_of(labels, (len(labels),)))

    def _record(self, index: int) -> dict[str, object]:
        return self._label(index) | self[index]._record()

    def _numeric_record(self, index: int) -> dict[str, object]:
        g = self[index].g
        return super()._numeric_record(index) | {"g": math.nan if g is None else machine_coupling(g)}

    def _cells(self, index: int) -> dict[str, str]:
        return {name: str(label) for name, label in self._label(index).items()} | self[index]._cells()


def array_of(items: Sequence[object], shape: tuple[int, ...]) -> NDArray[Any]:
    """The items, which run row by row, as an array of objects."""
    return np.array(items, object).reshape(shape)


def table_of(results: NDArray[Any], labels: NDArray[Any] | None = None) -> Results:
    """An array of Results with at least one axis as a table. `labels` holds a dict for each."""
    labels = np.full(results.shape, {}) if labels is None else labels
    if results.ndim > 1:
        rows: Iterable[Any] = map(table_of, results, labels)
        table = Results(rows)
        table._row_shape = results.shape[1:]
    else:
        table = Results(results)
        table._labels = list(zip(results, labels)) if any(labels) else []
    return table


def _at_common_coupling(result: Result, sources: Sequence[Result]) -> Result:
    """The Result with the coupling of its sources, or with none if they differ."""
    g = sources[0].g if sources[0].g == sources[-1].g else None
    return result if result.g is g else replace(result, g=g)


def _common_label(labels: Sequence[ByName]) -> ByName:
    """The columns of one or two labels, apart from those in which they differ."""
    first, last = labels[0], labels[-1]
    return {name: x for name, x in (first | last).items() if first is last or first.get(name, x) == x}
