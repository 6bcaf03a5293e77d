"""What a Series holds."""

from typing import NamedTuple

import sympy
from gmpy2 import mpq

from .._numbers.conversion import Scalar
from .knowledge import Knowledge

#: Stands for log g in a coefficient.
LOG = sympy.Symbol("log(g)", real=True)


class Powers(NamedTuple):
    """Term k belongs to g**(lowest + k · step)."""

    lowest: mpq = mpq(0)
    step: mpq = mpq(1)

    def of(self, k: int) -> mpq:
        return self.lowest + k * self.step


WHOLE = Powers()


class SeriesData(NamedTuple):
    """The content of a Series. `sigma` holds the whole uncertainty of each of the `terms`; see `sources.py`."""

    terms: tuple[Scalar, ...]
    sigma: tuple[Scalar, ...]
    known: Knowledge
    #: For each source that terms share, how all of them move with it.
    joint: tuple[tuple[Scalar, ...], ...] = ()
    #: Whether `sigma` came through an operation that is not linear, and so is no bound.
    first_order: bool = False
    #: Whether all further terms are known to be zero.
    ends: bool = False
    #: The name of each joint source.
    origins: tuple[str, ...] = ()
    #: Whether an operation has mixed the terms' own uncertainties, so that those are no longer independent.
    mixed: bool = False
    #: Only `general.py` computes with other powers than whole ones from 0.
    powers: Powers = WHOLE
