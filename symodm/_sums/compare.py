"""Every method on one problem, in one table."""

from collections.abc import Iterable

import gmpy2

from .._engine.methods import METHODS, MethodLike, listed, name_of
from .._numbers.coupling import CouplingLike, coupling
from .._numbers.precision import working
from .._result.result import Result
from .._result.results import Results
from .._runtime.errors import SymodmError
from .._runtime.progress import progress
from .._series.series import SeriesLike, as_series
from .general_sums import any_request
from .report import judged
from .task import Task


def compare(
    s: SeriesLike,
    g: CouplingLike,
    order: int | None = None,
    methods: MethodLike | Iterable[MethodLike] | None = None,
    *,
    side: int | None = None,
) -> Results:
    """The Result of each method at g, as a list that shows as a table.

    A method that fails is a row with `converged=False` and its reason, and gives no warning.

    >>> import symodm as so
    >>> [r.method for r in so.compare(so.models.quartic(20), so.oo) if r.converged]
    ['odm', 'odm-pade', 'odm-algebraic', 'differential']
    """
    series = as_series(s, order, whole=True, general=True)
    point, methods = coupling(g), [name for name in METHODS if name != "auto"] if methods is None else listed(methods)
    tasks = [any_request(series, method, order, side=side).at(point) for method in methods]
    return Results(map(_row, progress(tasks, "methods")))


def _row(job: Task) -> Result:
    try:
        return job()
    except SymodmError as error:
        with working(53):
            return judged(gmpy2.nan(), gmpy2.inf(), name_of(job.method), job.order, doubt=str(error), g=job.g)
