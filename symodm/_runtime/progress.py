"""A progress line for long work: shown in a terminal or a notebook, never in a pipe.

Loops may nest. The bar is that of the outermost one, and an inner loop keeps it moving and adds its own count:

    couplings:   2%|#         | 3/200 [00:12<13:08,  4.00s/it, approximants 2/7]
"""

import multiprocessing
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterable, Sized
from itertools import accumulate
from typing import Any, TypeVar

from tqdm import tqdm

T = TypeVar("T")

#: The time left follows from the mean speed. Without `nrows`, a terminal that states no size would show nothing.
_SETTINGS: dict[str, Any] = {"delay": 2, "leave": False, "miniters": 0, "smoothing": 0, "nrows": 20}
#: Quicker work gets no bar, not even a hidden one: making it flushes the output, which is slow in a notebook.
_QUICK_SECONDS = 0.5
#: A sum of costs is no count that a user could read.
_WITHOUT_COUNT = "{l_bar}{bar}| [{elapsed}<{remaining}{postfix}]"


class _Bar(tqdm):
    """A bar that leaves behind no thread, and no lock that would settle how processes are started."""

    monitor_interval = 0
    _lock = threading.RLock()


class _Loop:
    def __init__(self, label: str, total: int | None, cost: Callable[[int], float] | None) -> None:
        self.label, self.total, self.cost = label, total, cost
        self.done, self.start = 0, time.time()
        self.bar: _Bar | None = None

    def show(self, inner: "_Loop") -> None:
        """Bring the bar up to date. tqdm decides whether it is time to draw it."""
        if self.bar is None:
            self.spent = list(accumulate(map(self.cost, range(self.total or 0)), initial=0)) if self.cost else []
            total, layout = (self.spent[-1], _WITHOUT_COUNT) if self.spent else (self.total, None)
            self.bar = _Bar(desc=self.label, total=total, bar_format=layout, **_SETTINGS)
            self.bar.start_t = self.bar.last_print_t = self.start
        count = f"{inner.done}/{inner.total}" if inner.total else inner.done
        self.bar.set_postfix_str("" if inner is self else f"{inner.label} {count}", refresh=False)
        self.bar.n = self.spent[self.done] if self.spent else self.done
        self.bar.update(0)


#: The main thread's loops in progress, outermost first.
_loops: list[_Loop] = []


def progress(
    steps: Iterable[T], label: str, total: int | None = None, cost: Callable[[int], float] | None = None
) -> Generator[T, None, None]:
    """Yield `steps`, and show how far they are once the work has proved slow.

    `cost(i)` is the relative time of step number i, if the steps differ.
    A loop that may end early should pass an iterator and no `total`: it is then counted, and promises no time.
    """
    if not _is_watched():
        yield from steps
        return
    loop = _Loop(label, len(steps) if isinstance(steps, Sized) else total, cost)
    _loops.append(loop)
    try:
        for step in steps:
            if time.time() - _loops[0].start >= _QUICK_SECONDS:
                _loops[0].show(loop)
            yield step
            loop.done += 1
    finally:
        _loops.remove(loop)
        if loop.bar is not None:
            loop.bar.close()


def _is_watched() -> bool:
    """Whether this is no worker, and writes to a terminal or a notebook."""
    if threading.current_thread() is not threading.main_thread() or multiprocessing.parent_process() or not sys.stderr:
        return False
    return bool(_loops) or type(sys.stderr).__module__.startswith("ipykernel") or sys.stderr.isatty()
