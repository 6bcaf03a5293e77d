"""Independent tasks, run on the user's executor."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import TypeVar

from .errors import SymodmError, brief
from .progress import progress

T = TypeVar("T")


def run_all(tasks: Sequence[Callable[[], T]], executor: Executor, label: str) -> list[T]:
    """The results in the order of the tasks. An error or Ctrl-C cancels those that have not started."""
    if not isinstance(executor, Executor):
        raise SymodmError(f"{brief(executor)} is no concurrent.futures.Executor: for Dask, give client.get_executor()")
    futures = [executor.submit(task) for task in tasks]
    try:
        return [future.result() for future in progress(futures, label)]
    except BaseException:
        for future in futures:
            future.cancel()
        raise
