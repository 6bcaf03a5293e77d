"""The couplings that go through the steps of a sum together."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import compress
from typing import Any, TypeVar

from .._numbers.arrays import Mask
from .._numbers.coupling import Coupling, locate
from .._numbers.points import Points, grouped
from .._numbers.precision import current_bits

K = TypeVar("K", bound=Hashable)
T = TypeVar("T")


class Block:
    """They are all finite, or all infinite. No step lets the sum at one of them depend on the others."""

    def __init__(self, couplings: Iterable[Coupling]) -> None:
        self.couplings, self._points = list(couplings), dict[int, Points]()

    def __len__(self) -> int:
        return len(self.couplings)

    def points(self) -> Points:
        """At the working precision."""
        if (bits := current_bits()) not in self._points:
            self._points[bits] = Points(map(locate, self.couplings))
        return self._points[bits]

    def where(self, some: Mask) -> "Block":
        return self if some.all() else Block(compress(self.couplings, some))


def in_groups(labels: Iterable[K], items: Sequence[Any], work: Callable[[K, list[Any]], Iterable[T]]) -> list[T]:
    """`work` gets each label with its items, and has an answer for each. The answers are in the order of the items."""
    answers: dict[int, T] = {}
    for label, places in grouped(labels).items():
        answers.update(zip(places, work(label, [items[i] for i in places]), strict=True))
    return [answers[i] for i in range(len(items))]
