"""The models by the names that the command line knows them by."""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import sympy

from .._series.series import Series
from . import builders

_POWERS = {"cubic": 3, "quartic": 4, "quintic": 5, "sextic": 6, "octic": 8}
_WITH_POWER = re.compile(
    rf"(?P<name>{'|'.join(_POWERS)})(?P<integral>-integral)?|(?P<kind>oscillator|integral)-(?P<power>\d{{1,6}})"
)
_R, _G = sympy.symbols("r g")
#: What each adds to −1/r.
_PERTURBATIONS = {
    "yukawa": (1 - sympy.exp(-_G * _R)) / _R,
    "hulthen": 1 / _R - _G / (sympy.exp(_G * _R) - 1),
    "cornell": _G * _R,
}


class Model(NamedTuple):
    build: Callable[..., Series]
    options: tuple[str, ...] = ()


def named_model(name: str) -> Model | None:
    if name in ("zeeman", "stark"):
        return Model(getattr(builders, name))
    if (V := _PERTURBATIONS.get(name.replace("é", "e"))) is not None:
        return Model(partial(builders.coulomb, V, _R, _G), ("level", "l"))
    if not (match := _WITH_POWER.fullmatch(name)):
        return None
    power = _POWERS.get(match["name"]) or int(match["power"])
    if match["integral"] or match["kind"] == "integral":
        return Model(partial(builders.integral, power))
    return Model(partial(builders.oscillator, power), ("level",) if power % 2 else ("level", "l", "dimension"))
