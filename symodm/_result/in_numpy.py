"""Results in numpy's functions, which carry the error or refuse."""

import math
import sys
from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._display.table import Table
from .._numbers.aliases import ByName
from . import ufuncs
from .arithmetic import Operand
from .uncertain_operand import make_gvar_defer_to

#: The functions whose plain answer is that for the bare values.
_OF_VALUES = {np.iscomplex, np.isreal, np.iscomplexobj, np.isrealobj, np.isclose, np.allclose, np.round, np.around}
#: The functions that take an array of objects to be real, and so would leave out a conjugate.
_FOR_REALS = {np.linalg.norm, np.cov, np.corrcoef}


class InNumpy:
    """A base for a Result, a table and an array of Results, to which numpy hands its functions."""

    __slots__ = ()

    def __init_subclass__(cls, **options: object) -> None:
        super().__init_subclass__(**options)
        make_gvar_defer_to(cls)

    @property
    def values(self) -> NDArray[Any]:
        """The values as floats, or as complex numbers if any is complex. Those that did not converge are there too.

        If any lies beyond the range of floats, the array holds mpmath numbers, and so does that of the errors.
        """
        exact = entrywise(attrgetter("value"), lambda x: x, [self])
        numbers = entrywise(complex, complex, [self], complex)
        pairs = zip(numbers.flat, exact.flat)
        if any(not sys.float_info.min <= abs(x) < math.inf and 0 < abs(value) < math.inf for x, value in pairs):
            return exact
        return numbers if numbers.imag.any() else numbers.real.copy()

    @property
    def errors(self) -> NDArray[Any]:
        """The errors as floats. They are those of the Results, which may have more digits than `values` can hold."""
        if self.values.dtype == object:
            return entrywise(attrgetter("error"), lambda x: 0, [self])
        return entrywise(lambda r: max(float(r.error), math.ulp(0) * bool(r.error)), lambda x: 0, [self], float)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: object, **options: Any) -> Any:
        if not isinstance(self, Table) and any(isinstance(x, Table) for x in inputs):
            return NotImplemented  # the table has its labels to keep
        name = ufunc.__name__
        if not any(map(_may_hold_results, inputs)) or name in ufuncs.BY_OPERATORS:
            return _by_numpy(ufunc, method, inputs, options)
        if name not in ufuncs.CARRIED and name not in ufuncs.QUESTIONS:
            raise _cannot_carry(name)
        if method != "__call__" or options:
            return _by_numpy(ufunc, method, inputs, options)
        if name in ufuncs.QUESTIONS:
            question, kind = ufuncs.QUESTIONS[name]
            return entrywise(question, ufunc, inputs, kind)[()]
        return self._answer(entrywise(ufuncs.CARRIED[name], ufunc, inputs), inputs)

    def __array_function__(self, function: Any, types: object, args: Sequence[Any], kwargs: ByName) -> Any:
        def default(*args: object) -> Any:
            """What numpy's own code gives."""
            return np.empty(0).__array_function__(function, (np.ndarray,), args, kwargs)

        if not any(isinstance(x, Operand) for x in as_array(self).flat):
            return default(*args)
        if function is np.angle:
            return self._angle(*args, **kwargs)
        if function in _OF_VALUES:
            return default(*map(_bare, args))
        if function in _FOR_REALS and any(np.iscomplexobj(_bare(x)) for x in (self, *args)):
            raise TypeError(f"{function.__name__} takes real Results only: give it .real, .imag or abs()")
        answer = default(*args)
        asks_for_floats = "dtype" in kwargs or function.__name__.endswith("_like")
        if _is_bare(answer) and not asks_for_floats:
            raise _cannot_carry(function.__name__)
        return _wrapped(answer)

    def _angle(self, z: object, deg: bool = False) -> Any:
        """`np.angle` of z, which is self."""
        radians = self._each(ufuncs.angle, np.angle)
        return np.degrees(radians) if deg else radians

    def _each(self, formula: ufuncs.Formula, plain: ufuncs.Formula) -> Any:
        """The formula of each entry."""
        return self._answer(entrywise(formula, plain, [self]), [self])

    def _answer(self, entries: NDArray[Any], inputs: Sequence[object]) -> Any:
        """What the user gets for the entries that were computed from the inputs."""
        return _wrapped(entries) if entries.ndim else entries[()]


class ResultArray(InNumpy, np.ndarray):  # type: ignore[misc]
    """An array of Results. Before numpy 2.6, a plain one has itself as `real` and zeros as `imag`."""

    @property  # type: ignore[misc]
    def real(self) -> Any:
        return self._each(attrgetter("real"), np.real) if self.dtype == object else np.asarray(self).real

    @property  # type: ignore[misc]
    def imag(self) -> Any:
        return self._each(attrgetter("imag"), np.imag) if self.dtype == object else np.asarray(self).imag

    def __reduce__(self) -> Any:
        return np.asarray(self).__reduce__()


def as_array(x: object) -> NDArray[Any]:
    """x as a plain array. Numbers keep their type, and with it their precision."""
    if isinstance(x, np.ma.MaskedArray) and np.ma.is_masked(x):
        raise TypeError("a masked entry has no value to compute with: fill it, or leave it out")
    array = np.asarray(x) if hasattr(x, "__array__") else np.array(x, object)
    return array.astype(int) if array.dtype == bool else array


def entrywise(
    formula: ufuncs.Formula, plain: Callable[..., object], inputs: Sequence[object], dtype: DTypeLike = object
) -> NDArray[Any]:
    """The array of `formula` over the broadcast inputs, and of `plain` at the places where none has a Result."""
    arrays = [as_array(x) for x in inputs]
    try:
        places = np.broadcast(*arrays)
    except ValueError:
        shapes = " and ".join(str(array.shape) for array in arrays)
        raise ValueError(f"the shapes {shapes} do not match entry by entry: to join tables, use extend") from None
    entries = (formula(*xs) if any(isinstance(x, Operand) for x in xs) else plain(*xs) for xs in places)
    return np.fromiter(entries, dtype, places.size).reshape(places.shape)


def _may_hold_results(x: object) -> bool:
    return x.dtype == object if isinstance(x, np.ndarray) else isinstance(x, (InNumpy, list, tuple))


def _by_numpy(ufunc: np.ufunc, method: str, inputs: Sequence[object], options: ByName) -> Any:
    """What numpy's own loop over objects gives. It knows reductions, `out` and `where`."""
    outputs = options.get("out", ())
    if not all(isinstance(x, np.ndarray) for x in outputs):
        raise TypeError("out must be an array of objects: leave it out to get a new table")
    if outputs:
        options = options | {"out": tuple(map(np.asarray, outputs))}
    answer = getattr(ufunc, method)(*(np.asarray(x) if isinstance(x, InNumpy) else x for x in inputs), **options)
    return outputs[0] if len(outputs) == 1 else _wrapped(answer)


def _wrapped(answer: Any) -> Any:
    """A plain array that holds Results as a `ResultArray`. Anything else stays as it is."""
    is_of_objects = type(answer) is np.ndarray and answer.dtype == object
    return answer.view(ResultArray) if is_of_objects and any(isinstance(x, Operand) for x in answer.flat) else answer


def _bare(x: object) -> Any:
    """The values of Results. Anything else stays as it is."""
    return x.values if isinstance(x, InNumpy) and _may_hold_results(x) else x


def _is_bare(answer: object) -> bool:
    """Whether a function gave floats, and so has dropped the errors."""
    parts = answer if isinstance(answer, (tuple, list)) else [answer]
    kinds = {np.asarray(part).dtype.kind for part in parts}
    return bool(kinds & {"f", "c"}) and "O" not in kinds


def _cannot_carry(name: str) -> TypeError:
    return TypeError(f"np.{name} cannot carry the error of a Result: give it .values to do without the error")
