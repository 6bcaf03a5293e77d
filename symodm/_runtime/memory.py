"""The memory at hand, and the refusal of work that cannot fit in it.

GMP ends the process when an allocation fails, so a costly call states its need before it starts.
"""

import re
import time
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

import psutil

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
    left = [psutil.virtual_memory().available]
    if psutil.LINUX:
        left += [*_left_by_process_limits(), *_left_by_control_groups()]
    return max(0, min(left))


def _left_by_process_limits() -> Iterator[int]:
    process = psutil.Process()
    used = process.memory_info()
    for kind, taken in (psutil.RLIMIT_AS, used.vms), (psutil.RLIMIT_DATA, used.data):
        if (limit := process.rlimit(kind)[0]) != psutil.RLIM_INFINITY:
            yield limit - taken


def _left_by_control_groups() -> Iterator[int]:
    """Every group above the process limits it too. A container sees its own group at the mount."""
    for version, path in re.findall(r"^\d+:(|memory):/(.*)", _text(_ROOT / "proc/self/cgroup"), re.MULTILINE):
        mount, limit, use, idle = _CGROUPS[version]
        for group in Path(path), *Path(path).parents:
            folder = _ROOT / mount / group
            statistics = dict(map(str.split, _text(folder / "memory.stat").splitlines()))
            with suppress(ValueError):  # no such file, or "max"
                yield int(_text(folder / limit)) - int(_text(folder / use)) + int(statistics.get(idle, 0))


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""


def _amount(count: float) -> str:
    unit, name = (1e6, "MB") if count < 1e9 else (1e9, "GB") if count < 1e12 else (1e12, "TB")
    return f"{float(f'{count / unit:.2g}'):g} {name}"
