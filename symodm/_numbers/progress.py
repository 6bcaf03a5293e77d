"""A progress bar for long work: shown in a terminal or a notebook, never in a pipe."""

import sys
import threading
from collections.abc import Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")

_DELAY_SECONDS = 2.0
_local = threading.local()


def progress(steps: Iterable[T], label: str, total: int | None = None) -> Iterator[T]:
    """Yield `steps`. The outermost loop of the main thread draws a bar once it has proved slow."""
    if getattr(_local, "drawing", False) or not _watched():
        yield from steps
        return
    from tqdm import tqdm

    _local.drawing = True
    try:
        with tqdm(steps, desc=label, total=total, delay=_DELAY_SECONDS, leave=False) as bar:
            yield from bar
    finally:
        _local.drawing = False


def _watched() -> bool:
    if sys.stderr is None or threading.current_thread() is not threading.main_thread():
        return False
    return type(sys.stderr).__module__.startswith("ipykernel") or sys.stderr.isatty()
