"""The form of the corrections to a limit: a = L + Σ c t**p (log t)**m, where t = 1/n or h tends to 0."""

from collections.abc import Iterable, Iterator
from itertools import count, pairwise
from typing import Any, NamedTuple

from gmpy2 import mpq

from ..._numbers.aliases import NumberLike
from ..._numbers.several import is_many
from ..._numbers.way_in import rational
from ..._runtime.errors import SymodmError, whole_number

_MOST_LOGS = 4
_HIGHEST_POWER = 1000


class Form(NamedTuple):
    """The `first` powers, then further ones a `step` apart."""

    first: tuple[mpq, ...]
    step: mpq
    logs: int = 0

    def terms(self) -> Iterator[tuple[mpq, int]]:
        """p and m of each correction, from the largest on."""
        further = (self.first[-1] + j * self.step for j in count(1))
        return ((p, m) for powers in (self.first, further) for p in powers for m in range(self.logs, -1, -1))

    def __str__(self) -> str:
        powers = [*self.first, self.first[-1] + self.step, "..."]
        return ", ".join(map(str, powers)) + ", with logarithms" * bool(self.logs)


def multiples(p: mpq, logs: int = 0) -> Form:
    return Form((p,), p, logs)


def given_form(powers: "NumberLike | Iterable[NumberLike] | None", logs: int) -> Form | None:
    """None if the powers are to be found. A list goes on in its last step, so that a fit can see what is missing."""
    logs = whole_number(logs, "logs", 0, _MOST_LOGS)
    if powers is None:
        return multiples(mpq(1), logs) if logs else None
    each: Any = powers if is_many(powers) else [powers]
    listed = sorted({rational(p, "powers") for p in each})
    if not listed or not 0 < listed[0] <= listed[-1] <= _HIGHEST_POWER:
        raise SymodmError(f"powers must lie above 0 and up to {_HIGHEST_POWER}: for corrections in 1/n**2, give 2")
    steps = [b - a for a, b in pairwise([mpq(0), *listed])]
    return Form(tuple(listed), steps[-1], logs)
