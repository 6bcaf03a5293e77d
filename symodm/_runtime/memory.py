"""The memory at hand, and the refusal of work that cannot fit in it.

GMP ends the process when an allocation fails, so a costly call states its need before it starts.
"""

import math
import os
import sys
import time
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from .errors import SymodmError

T = TypeVar("T")

#: A smaller need is granted without asking the system.
_SMALL_BYTES = 16 * 10**6
_RESERVE_BYTES = 4 * 10**6
_SECONDS_BETWEEN_CHECKS = 0.1
_ROOT = Path("/")
#: For each version of control groups: the mount, the limit, the use, and the part of it that is idle file cache.
_CGROUPS = {
    "": ("sys/fs/cgroup", "memory.max", "memory.current", "inactive_file"),
    "memory": ("sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
}


def require(bytes_at: Callable[[int], float], size: int, what: str, name: str = "order") -> None:
    """Refuse `what` unless `bytes_at(size)` more bytes fit. `bytes_at` rises with the size, an order or digits."""
    need = bytes_at(size)
    if need < _SMALL_BYTES or need <= (free := at_hand()):
        return
    # The margin lets the size that is offered pass when the user comes back with it.
    fitting = bisect_right(range(1, size), 0.9 * free - _RESERVE_BYTES, key=bytes_at)
    asked, offered = (f"{n} {name}" if name.endswith("s") else f"{name} {n}" for n in (size, fitting))
    remedy = f"{offered} would fit" if fitting else "free some memory, or ask for less"
    amount = f"about {_amount(need)}" if need < 1e15 else "over 1000 TB"
    raise SymodmError(f"{what} at {asked} would need {amount} of memory, and {_amount(free)} is at hand: {remedy}")


def guarded(steps: Iterable[T], what: str) -> Iterator[T]:
    """Yield `steps`, but stop while there is still room for a few more. For work whose need is only extrapolated."""
    checked, before = time.monotonic(), None
    for step in steps:
        if time.monotonic() - checked >= _SECONDS_BETWEEN_CHECKS:
            checked, free = time.monotonic(), at_hand()
            if free < _RESERVE_BYTES + (0 if before is None else 3 * (before - free)):
                raise SymodmError(f"{what} is running out of memory, with {_amount(free)} left: lower the order")
            before = free
        yield step


def at_hand() -> float:
    """The bytes that this process may still take: the least that its limits, its container and the machine allow."""
    return max(0.0, min([_of_machine(), *_of_process(), *_of_container()]))


def _of_machine() -> float:
    if (kilobytes := _fields(_ROOT / "proc/meminfo").get("MemAvailable")) is not None:
        return 1024 * kilobytes
    if sys.platform == "win32":
        import ctypes

        status = (ctypes.c_uint64 * 8)(64)  # a MEMORYSTATUSEX, which starts with its own size
        return status[2] if ctypes.windll.kernel32.GlobalMemoryStatusEx(status) else math.inf
    with suppress(ValueError, OSError):
        if (pages := os.sysconf("SC_PHYS_PAGES")) > 0:
            return pages * os.sysconf("SC_PAGE_SIZE")
    return math.inf


def _of_process() -> Iterator[float]:
    try:
        import resource
    except ImportError:
        return
    kilobytes = _fields(_ROOT / "proc/self/status")
    for kind, used in ((resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData")):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            yield limit - 1024 * kilobytes.get(used, 0)


def _of_container() -> Iterator[float]:
    """Every control group above the process limits it too. A container sees its own group at the mount."""
    for line in _text(_ROOT / "proc/self/cgroup").splitlines():
        _, controllers, path = line.split(":", 2)
        group = Path(path.lstrip("/"))
        for mount, limit, use, idle in (_CGROUPS[name] for name in controllers.split(",") if name in _CGROUPS):
            for folder in (_ROOT / mount / part for part in (group, *group.parents)):
                with suppress(ValueError):  # no such file, or "max"
                    free = int(_text(folder / limit)) - int(_text(folder / use))
                    yield free + _fields(folder / "memory.stat").get(idle, 0)


def _fields(path: Path) -> dict[str, int]:
    rows = (line.split() for line in _text(path).splitlines())
    return {row[0].rstrip(":"): int(row[1]) for row in rows if len(row) > 1 and row[1].isdecimal()}


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""


def _amount(count: float) -> str:
    unit, name = (1e6, "MB") if count < 1e9 else (1e9, "GB") if count < 1e12 else (1e12, "TB")
    return f"{float(f'{count / unit:.2g}'):g} {name}"
