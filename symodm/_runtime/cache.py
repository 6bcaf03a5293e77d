"""A store for what does not depend on g, bounded in bytes and safe to share between threads."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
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
        if entry := _entries.get(key):
            _entries.move_to_end(key)
            return cast(T, entry[0])
    value, size = compute(), (numbers + 10) * (bits // 8 + _BYTES_PER_OBJECT)
    with _lock:
        if _entries.setdefault(key, entry := (value, size)) is entry:  # or another thread was quicker
            _held += size
        while _held > CAPACITY_BYTES:
            _held -= _entries.popitem(last=False)[1][1]
    return value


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
