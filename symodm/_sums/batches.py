"""Many tasks, cut into blocks that are run here or on an executor."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from itertools import chain

from .._numbers.points import grouped
from .._result.result import Result
from .._runtime.memory import require
from .._runtime.parallel import run_all
from .._runtime.progress import progress
from .task import Task

#: A block has at most so many couplings. Above this order it has fewer, so that each takes about a second.
_LARGEST, _SHORT = 256, 30
#: An executor gets about so many blocks at least.
_SHARES = 16
#: A Result of a short series, as measured.
_BYTES_FOR_EACH = 4000


def run_tasks(tasks: Sequence[Task], executor: Executor | None, label: str) -> list[Result]:
    """A pickle would hold the history, which few read. So that of a worker's Result is worked out here, on demand."""
    require(lambda count: count * _BYTES_FOR_EACH, len(tasks), "these sums", "couplings")
    places = list(_blocks(tasks, len(tasks) if executor is None else -(-len(tasks) // _SHARES)))
    blocks = [[tasks[i] for i in block] for block in places]
    if executor is None:
        results = list(progress(chain.from_iterable(block[0].together(block) for block in blocks), label, len(tasks)))
    else:
        found = chain(*run_all([partial(_without_history, block) for block in blocks], executor, label))
        results = [replace(result, _trace=task.history) for task, result in zip(chain(*blocks), found)]
    by_place = dict(zip(chain(*places), results))
    return [by_place[i] for i in range(len(tasks))]


def _blocks(tasks: Sequence[Task], most: int) -> Iterator[list[int]]:
    """The places of tasks that differ in g alone."""
    for (_, order), places in grouped((id(task.series), task.order) for task in tasks).items():
        size = max(1, min(most, _LARGEST * _SHORT**2 // max(order, _SHORT) ** 2))
        yield from (places[i : i + size] for i in range(0, len(places), size))


def _without_history(tasks: Sequence[Task]) -> list[Result]:
    return [replace(result, _trace=None) for result in tasks[0].together(tasks)]
