"""What the corpus must know of a series from physics, noted beside the function that computes it."""

from collections.abc import Callable
from typing import NamedTuple

from ..function import Function


class Entry(NamedTuple):
    make: Callable[[int], Function]
    #: The physical family.
    kind: str
    couplings: tuple[str, ...]
    #: The significant digits of the true sums.
    digits: int
    #: The keywords of `Series` that a physicist would know.
    known: dict


ENTRIES: dict[str, Entry] = {}


def entry(kind: str, couplings: str, digits: int = 25, **known: object) -> Callable:
    def note(make: Callable[[int], Function]) -> Callable[[int], Function]:
        ENTRIES[make.__name__.replace("_", "-")] = Entry(make, kind, tuple(couplings.split()), digits, known)
        return make

    return note


def decimal(x: complex) -> str:
    """An irrational action, as text."""
    return f"{x.real:.14f}{x.imag:+.14f}i" if x.imag else f"{x:.14f}"
