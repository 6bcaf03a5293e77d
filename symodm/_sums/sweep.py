"""Many sums at once, over series, couplings and orders."""

from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor
from itertools import chain, islice, product
from typing import Any, TypeVar

from .._engine.methods import MethodLike
from .._numbers.coupling import CouplingLike, Couplings, coupling
from .._numbers.several import flattened, is_many, several
from .._result.result import warn_if_unconverged
from .._result.results import Results
from .._runtime.errors import checked_order
from .._series.series import SeriesLike, as_series, holds_terms
from .batches import run_tasks
from .general_sums import any_request

T = TypeVar("T")

#: The label of a series that comes alone.
_ONLY = object()


def sweep(
    series: "SeriesLike | Iterable[SeriesLike] | Mapping[T, SeriesLike]",
    g: "CouplingLike | Couplings",
    orders: int | Iterable[int] | None = None,
    method: MethodLike = "auto",
    digits: int | None = None,
    *,
    side: int | None = None,
    executor: Executor | None = None,
) -> Results:
    """`resum` for each series, each coupling and each order, nested in that sequence, as one table.

    `series` may be one series, a list of them, or a dict or DataFrame whose keys label the rows. Any
    `concurrent.futures.Executor` shares out the work, and gives the same bits as a serial run. For a cluster, that is
    Dask's ``client.get_executor()``.

    >>> import symodm as so
    >>> levels = {n: so.models.quartic(12, level=n) for n in (0, 1)}
    >>> [(row["series"], row["order"], round(float(row["value"]), 4)) for row in so.sweep(levels, 1, [8, 12]).rows()]
    [(0, 8, 0.8038), (0, 12, 0.8038), (1, 8, 2.7379), (1, 12, 2.7379)]
    """
    cuts = [None if order is None else checked_order(order) for order in several(orders)]
    highest = None if None in cuts else max(filter(None, cuts), default=0)
    labelled = {label: as_series(s, highest, whole=True, general=True) for label, s in _labelled(series)}
    couplings = [coupling(x) for x in flattened(g)]
    requests = {
        (label, order): any_request(labelled[label], method, order, digits, side)
        for label in labelled
        for order in cuts
    }
    jobs = list(product(labelled, couplings, cuts))
    tasks = [requests[label, order].at(x) for label, x, order in jobs]
    labels = {} if _ONLY in labelled else {"series": [label for label, _, _ in jobs]}
    results = Results(run_tasks(tasks, executor, "sweep"), **labels)
    warn_if_unconverged(results)
    return results


def _labelled(series: Any) -> Iterable[tuple[object, SeriesLike]]:
    """Each series with its label. Numbers are the coefficients of a single one."""
    if isinstance(series, Mapping):
        return series.items() if all(map(holds_terms, series.values())) else [(_ONLY, series)]
    if getattr(series, "ndim", 1) == 2 and series.shape[1] == 1:
        return [(_ONLY, series)]
    if hasattr(series, "columns"):
        return series.items()
    if not is_many(series):
        return [(_ONLY, series)]
    first = list(islice(items := iter(series), 1))
    series = chain(first, items) if isinstance(series, Iterator) else series
    return enumerate(series) if all(map(holds_terms, first)) else [(_ONLY, series)]
