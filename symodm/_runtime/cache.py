"""A store for what does not depend on g, bounded in bytes and safe to share between threads."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import cached_property
from typing import ClassVar, TypeVar, cast

T = TypeVar("T")

CAPACITY_BYTES = 256 * 2**20
_BYTES_PER_OBJECT = 100

_lock = threading.Lock()
_entries: OrderedDict[Hashable, tuple[object, int]] = OrderedDict()
_held = 0


def cached(key: Hashable, compute: Callable[[], T], numbers: int, bits: int) -> T:
    """`compute()`, which holds about so many numbers of so many bits. The least recently used go first."""
    global _held
    with _lock:
        if key in _entries:
            _entries.move_to_end(key)
            return cast(T, _entries[key][0])
    value, size = compute(), (numbers + 10) * (bits // 8 + _BYTES_PER_OBJECT)
    with _lock:
        _held += size - _entries.pop(key, (None, 0))[1]
        _entries[key] = value, size
        while _held > CAPACITY_BYTES:
            _held -= _entries.popitem(last=False)[1][1]
    return value


class Keyed:
    """A base for frozen dataclasses that serve as keys very often: they compare by their fields, and hash once."""

    __match_args__: ClassVar[tuple[str, ...]]

    @cached_property
    def _key(self) -> tuple[object, ...]:
        return type(self), *(getattr(self, name) for name in self.__match_args__)

    @cached_property
    def _hash(self) -> int:
        return hash(self._key)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Keyed) and self._key == other._key)
