"""The fitted constants of the estimates. `make calibrate` writes them to the JSON files beside this one."""

import json
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np

from .value_table import Reals


class Network(NamedTuple):
    """features · linear + tanh(features · inner) · outer. The first feature is 1."""

    linear: Reals
    inner: Reals
    outer: Reals

    def __call__(self, features: Reals) -> Reals:
        return features @ self.linear + np.tanh(features @ self.inner) @ self.outer


@dataclass(frozen=True, eq=False)
class Constants:
    """The first two are those of scales.py, and the others those of error.py."""

    rows: Network
    offsets: dict[str, float]
    error: Reals
    shares: Reals
    of_the_remainder: Reals

    def offset(self, kind: str) -> float:
        """A kind that the fit has not seen is trusted as little as the worst one."""
        return self.offsets.get(kind, max(self.offsets.values()))


class Fits(NamedTuple):
    """The constants for a series that is long enough to show a trend, and for one that is short."""

    long: Constants
    short: Constants


def recorded(name: str) -> Any:
    return json.loads(files(__package__).joinpath(f"{name}.json").read_text(encoding="utf-8"))


@cache
def point_levels() -> tuple[float, ...]:
    """The error of a singular point or its exponent at each of LEVELS, over that at 99%."""
    return tuple(recorded("singular_points").values())


@cache
def law_levels() -> tuple[float, ...]:
    """The error of a part of the law at large order at each of LEVELS, over that which its extrapolation finds."""
    return tuple(recorded("laws").values())


@cache
def limit_levels() -> dict[str, list[float]]:
    """The error of a fitted limit at each of LEVELS, over its scale: for a "given", "found" or "open" form."""
    return dict(recorded("limits"))


@cache
def calibrated() -> Fits:
    return Fits(*(_constants(recorded(f"{name}_series")) for name in Fits._fields))


def _constants(record: Any) -> Constants:
    rows = Network(*map(np.array, record["rows"]))
    return Constants(rows, record["offsets"], *(np.array(record[x]) for x in ("error", "shares", "of_the_remainder")))
