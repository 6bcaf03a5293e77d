"""A store for what does not depend on g, bounded in bytes and safe to share between threads."""

import threading
from collections.abc import Callable, Hashable
from operator import itemgetter
from typing import ClassVar, TypeVar

import cachetools

T = TypeVar("T")

_CAPACITY_BYTES = 256 * 2**20
_BYTES_PER_OBJECT = 100


def cached(key: Hashable, compute: Callable[[], T], numbers: int, bits: int) -> T:
    """`compute()`, which holds about so many numbers of so many bits. The least recently used go first."""
    return _with_size(key, compute, numbers, bits)[0]


@cachetools.cached(cachetools.LRUCache(_CAPACITY_BYTES, itemgetter(1)), lambda key, *_: key, threading.Lock())
def _with_size(key: Hashable, compute: Callable[[], T], numbers: int, bits: int) -> tuple[T, int]:
    return compute(), (numbers + 10) * (bits // 8 + _BYTES_PER_OBJECT)


class Keyed:
    """A base for frozen dataclasses that serve as keys very often: they compare by their fields, and hash once."""

    __match_args__: ClassVar[tuple[str, ...]]
    _hash: ClassVar[int | None] = None

    def __hash__(self) -> int:
        if self._hash is None:
            vars(self)["_hash"] = hash(self._fields())
        return self._hash  # type: ignore[return-value]

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Keyed) and self._fields() == other._fields())

    def _fields(self) -> tuple[object, ...]:
        return type(self), *map(vars(self).get, self.__match_args__)
