"""Every public object pickles as a call of `load` with plain data. Saved pickles name it, so it must never move.

The data is a dict of numbers, text, lists, sympy objects and further objects that pickle in the same way. A class may
move, as long as `_HOMES` follows. If its data changes, raise `VERSION`, and let `load` convert the older data.
"""

from dataclasses import fields
from importlib import import_module
from typing import Any, TypeAlias

VERSION = 2
State: TypeAlias = dict[str, Any]

_HOMES = {
    "_runtime.errors": "SymodmError ConvergenceWarning",
    "_numbers.conversion": "AllBits",
    "_numbers.coupling": "Coupling StatedError",
    "_numbers.uncertainty": "Uncertainty",
    "_series.knowledge": "Knowledge EquivalentForm KnownValue Shift",
    "_series.series": "Series Value BeyondTheSeries",
    "_odm.saddle": "Saddle",
    "_result.history": "History Step",
    "_result.result": "Result Derived",
    "_result.results": "Results",
    "_approximants.algebraic": "ODMAlgebraic",
    "_approximants.borel": "Borel",
    "_approximants.exact_algebraic": "AlgebraicApproximant",
    "_approximants.exact_differential": "DifferentialApproximant",
    "_approximants.exact_pade": "PadeApproximant",
    "_approximants.odm": "ODM",
    "_approximants.odm_pade": "ODMPade",
    "_analysis.bounds": "Bounds",
    "_analysis.convergence": "RhoFit ErrorFit Domain",
    "_analysis.fixed_point": "FixedPoint",
    "_analysis.law": "LargeOrder",
    "_analysis.singular_plane": "SingularPoint",
    "_function.function": "Function",
}
_KINDS = {kind: f"symodm.{home}" for home, kinds in _HOMES.items() for kind in kinds.split()}


def load(version: int, kind: Any, state: State) -> object:
    """`kind` is the name of one of our classes, or a user's subclass itself."""
    if version > VERSION or (isinstance(kind, str) and kind not in _KINDS):
        raise import_module("symodm").SymodmError("this pickle comes from a later release: upgrade symodm")
    cls = getattr(import_module(_KINDS[kind]), kind) if isinstance(kind, str) else kind
    thing = cls._from_state(state)
    if kind == "Borel" and "side" in state:
        restore_old_borel(thing, state)
    return thing


def restore_old_borel(borel: object, state: State) -> None:
    """Before version 2, the state of a Borel had a side."""
    import_module("symodm._legacy.sided_borel").restore(borel, state)


def reduced(cls: type, state: State) -> tuple[object, ...]:
    """What `__reduce__` returns. A private subclass of ours pickles as its nearest public base."""
    ours = cls.__module__.startswith("symodm.")
    kind = next(base.__name__ for base in cls.__mro__ if base.__name__ in _KINDS) if ours else cls
    return load, (VERSION, kind, {name: _with_all_bits(value) for name, value in state.items()})


def _with_all_bits(x: Any) -> object:
    is_mpmath = type(x).__module__.startswith("mpmath.") and type(x).__name__ in ("mpf", "mpc")
    return import_module(_KINDS["AllBits"]).AllBits(x) if is_mpmath else x


class Picklable:
    """A base that pickles through `load`. Its state is the fields of a dataclass, unless it says otherwise."""

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced(type(self), self._state())

    def __copy__(self) -> object:
        return self._from_state(self._state())

    def _state(self) -> State:
        return {field.name: getattr(self, field.name) for field in fields(self)}  # type: ignore[arg-type]

    @classmethod
    def _from_state(cls, state: State) -> object:
        new = cls.__new__(cls)
        vars(new).update(state)
        return new
