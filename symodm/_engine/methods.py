"""The methods by name."""

from collections.abc import Iterable
from typing import TypeAlias

from .._approximants.algebraic import ODMAlgebraic
from .._approximants.borel import Borel
from .._approximants.family import Family
from .._approximants.levin import Levin, Weniger
from .._approximants.odm import ODM
from .._approximants.odm_pade import ODMPade
from .._approximants.pade import PadeInG
from .._runtime.errors import SymodmError, brief

Options: TypeAlias = ODM | ODMPade | ODMAlgebraic | Borel
#: A method as the user gives it.
MethodLike: TypeAlias = str | Options

#: The methods that need nothing but a view. Each takes part in "auto", and can be asked for by its name.
PLAIN_FAMILIES: dict[str, type[Family]] = {family.name: family for family in (PadeInG, Weniger, Levin)}

METHODS: dict[str, MethodLike] = {
    "auto": "auto",
    "odm": ODM(),
    "odm-pade": ODMPade(),
    "pade": "pade",
    "borel": Borel(),
    **{name: name for name in PLAIN_FAMILIES},
    "odm-algebraic": ODMAlgebraic(),
    "meijer-g": "meijer-g",
    "differential": "differential",
}


def method_for(choice: object) -> MethodLike:
    if isinstance(choice, Options):
        return choice
    if not isinstance(choice, str) or choice not in METHODS:
        raise SymodmError(f"unknown method {brief(choice)}: give {', '.join(METHODS)}, or an object such as ODM()")
    return METHODS[choice]


def listed(methods: MethodLike | Iterable[MethodLike]) -> list[MethodLike]:
    """One method or several, each checked."""
    one = isinstance(methods, str) or not isinstance(methods, Iterable)
    return [method_for(method) for method in ([methods] if one else methods)]  # type: ignore[union-attr]


def name_of(method: MethodLike) -> str:
    if isinstance(method, str):
        return method
    return next(name for name, known in METHODS.items() if isinstance(method, type(known)))
