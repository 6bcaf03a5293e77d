"""A progress line for long work: shown in a terminal or a notebook, never in a pipe.

Loops may nest, and a step of any of them redraws the line. It has a bar for the outermost loop that can tell
how far it is, and names the others that have proved slow:

    couplings 3/200 > methods 2/7:   2%|▏         | 00:12, about 13:08 left
"""

import os
import sys
import threading
from collections.abc import Callable, Generator, Iterable, Iterator, Sized
from contextlib import contextmanager
from itertools import accumulate, count
from time import monotonic
from typing import TYPE_CHECKING, NoReturn, TypeVar

if TYPE_CHECKING:
    from tqdm import tqdm

T = TypeVar("T")

_DELAY_SECONDS = 2.0
_REDRAW_SECONDS = 0.2
_USUAL_COLUMNS = 100
#: Steps of unknown cost give a time estimate only once so many are done.
_FAIR_SAMPLE = 5


def progress(
    steps: Iterable[T], label: str, total: int | None = None, cost: Callable[[int], float] | None = None
) -> Iterator[T]:
    """Yield `steps`, and show how far they are once the work has proved slow.

    `cost(i)` is the relative time of step number i, if the steps differ; it is called only when the line is drawn.
    A loop that may end early should pass an iterator and no `total`: it is then counted, and promises no time.
    """
    if threading.current_thread() is not threading.main_thread() or not (_line.loops or _watched()):
        return iter(steps)
    return _followed(steps, _Loop(label, len(steps) if isinstance(steps, Sized) else total, cost))


@contextmanager
def ticks(label: str) -> Iterator[Callable[[], object]]:
    """For work whose loop is out of reach: a function to call at each of its steps."""
    steps = progress(count(), label)
    try:
        yield steps.__next__
    finally:
        if isinstance(steps, Generator):
            steps.close()


def _watched() -> bool:
    stream = sys.stderr
    if stream is None or not (type(stream).__module__.startswith("ipykernel") or stream.isatty()):
        return False
    workers = sys.modules.get("multiprocessing")  # a pool's workers share the terminal, and leave it to the parent
    return workers is None or workers.parent_process() is None


class _Loop:
    __slots__ = ("_spent", "cost", "done", "label", "start", "total")

    def __init__(self, label: str, total: int | None, cost: Callable[[int], float] | None) -> None:
        self.label, self.total, self.cost = label, total, cost
        self.done, self.start = 0, 0.0
        self._spent: list[float] = []

    def share(self) -> float:
        """The part of the work that is done."""
        if not self.total or self.cost is None:
            return min(self.done / self.total, 1) if self.total else 0
        self._spent = self._spent or list(accumulate(map(self.cost, range(self.total)), initial=0))
        return self._spent[min(self.done, self.total)] / (self._spent[-1] or 1)

    def seconds_left(self, now: float) -> float | None:
        share = self.share()
        if not share or self.done < (2 if self.cost else _FAIR_SAMPLE):
            return None
        return (now - self.start) * (1 - share) / share

    def __str__(self) -> str:
        if self.cost or self.total == 1:
            return self.label
        return f"{self.label} {self.done}/{self.total}" if self.total else f"{self.label} {self.done + 1}"


class _Line:
    """The main thread's loops in progress, outermost first, and their display."""

    def __init__(self) -> None:
        self.loops: list[_Loop] = []
        self.due = 0.0
        self._bar: tqdm[NoReturn] | None = None

    def draw(self) -> None:
        now = monotonic()
        self.due = now + _REDRAW_SECONDS
        if not _watched():
            return
        slow = [loop for loop in self.loops if now - loop.start >= _DELAY_SECONDS / 2] or self.loops[:1]
        share = next((loop.share() for loop in slow if loop.total and loop.total > 1), None)
        layout = "{desc}: " + ("" if share is None else "{percentage:3.0f}%|{bar}| ") + _times(slow, now)
        self._show(" > ".join(map(str, slow)), share or 0, layout)

    def _show(self, names: str, share: float, layout: str) -> None:
        from tqdm import tqdm

        if self._bar is None:
            width = _columns() - 1
            self._bar = tqdm(desc=names, total=1, initial=share, bar_format=layout, leave=False, ncols=width, nrows=9)
        else:
            self._bar.n, self._bar.bar_format = share, layout
            self._bar.set_description_str(names)

    def clear(self) -> None:
        if self._bar is not None:
            bar, self._bar = self._bar, None
            bar.close()


_line = _Line()


def _columns() -> int:
    try:
        return os.get_terminal_size(sys.stderr.fileno()).columns or _USUAL_COLUMNS
    except (OSError, ValueError):
        return _USUAL_COLUMNS


def _times(loops: list[_Loop], now: float) -> str:
    """The time so far, and the time left in the outermost loop that can tell."""
    from tqdm import tqdm

    elapsed = tqdm.format_interval(now - loops[0].start)
    for depth, loop in enumerate(loops):
        if (left := loop.seconds_left(now)) is not None:
            scope = "" if all(outer.total == 1 for outer in loops[:depth]) else f" in {loop.label}"
            return f"{elapsed}, about {tqdm.format_interval(left + 1)} left{scope}"
    return elapsed


def _followed(steps: Iterable[T], loop: _Loop) -> Iterator[T]:
    line, loop.start = _line, monotonic()
    if not line.loops:
        line.due = loop.start + _DELAY_SECONDS
    line.loops.append(loop)
    try:
        for step in steps:
            if monotonic() >= line.due:
                line.draw()
            yield step
            loop.done += 1
    finally:
        line.loops.remove(loop)
        if not line.loops:
            line.clear()
