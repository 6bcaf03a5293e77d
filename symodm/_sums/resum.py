"""`resum`: from a series and a coupling to a Result."""

from concurrent.futures import Executor
from typing import Any, overload

from .._numbers.coupling import CouplingLike, Couplings
from .._numbers.several import is_many, rows_of, several
from .._result.result import Result, warn_if_unconverged
from .._result.results import Results
from .._series.series import SeriesLike
from .batches import run_tasks
from .methods import MethodLike
from .task import Request, request


@overload
def resum(
    s: SeriesLike,
    g: Couplings,
    method: MethodLike = "auto",
    order: int | None = None,
    digits: int | None = None,
    *,
    side: int | None = None,
    executor: Executor | None = None,
) -> Results: ...
@overload
def resum(
    s: SeriesLike,
    g: CouplingLike,
    method: MethodLike = "auto",
    order: int | None = None,
    digits: int | None = None,
    *,
    side: int | None = None,
    executor: Executor | None = None,
) -> Result: ...
def resum(
    s: SeriesLike,
    g: Any,
    method: MethodLike = "auto",
    order: int | None = None,
    digits: int | None = None,
    *,
    side: int | None = None,
    executor: Executor | None = None,
) -> Result | list[Results] | Results:
    """Sum the series at the coupling g, and estimate the error. The answer is a `Result`.

    - `s`: a `Series`, a list of coefficients, or with `order` a rule k → E_k.
    - `g`: any real or complex number, reached along the ray from 0. A negative g is g + i0, `polar` reaches other
      sheets, and `oo` gives the limit of E(g) / g**beta. ``"1.0(1)"``, or a Result such as that of `find_zero`,
      carries its error along. A sequence or array of couplings gives a table of Results, computed on `executor` if
      there is one. It is a list that also has the numpy arrays `values` and `errors`. An array with two axes
      gives a list of such tables.
    - `method`: ``"auto"``, ``"odm"``, ``"odm-pade"``, ``"odm-algebraic"``, ``"pade"``, ``"borel"``, ``"meijer-g"``,
      ``"differential"``, ``"weniger"``, ``"levin"``, or an `ODM`, `ODMPade`, `ODMAlgebraic` or `Borel` with options.
    - `order`: the highest power to use; by default all.
    - `digits`: the accuracy wanted; by default as many digits as the series gives. Up to 11 are the quickest.
      Near a zero of the sum they count from its size nearby.
    - `side`: where a singularity lies on the path to a real g, +1 or −1 gives the lateral sum at g ± i0, and 0 their
      mean, the principal value. Without it, the error at positive g spans the ambiguity.

    `error` covers the truth in 99% of cases, and `at_confidence` gives other levels. If no digit can be trusted, or
    `digits` are not reached, `converged` is false and a `ConvergenceWarning` says why.

    >>> import symodm as so
    >>> s = so.models.cubic(20)
    >>> f"{so.resum(s, 1):.14f}"
    '0.53078175930418'
    >>> print(so.resum(s, so.oo, digits=6))
    0.37254579(1)
    """
    results = _at(request(s, method, order, digits, side), g, executor)
    return results if is_many(g) else results[0]


def _at(asked: Request, g: Any, executor: Executor | None) -> Any:
    """A table for each row of couplings."""
    if getattr(g, "ndim", 1) > 1:
        return [_at(asked, row, executor) for row in rows_of(g)]
    tasks = [asked.at(x) for x in several(g)]
    results = Results(run_tasks(tasks, executor, "couplings") if is_many(g) else [tasks[0]()])
    warn_if_unconverged(results)
    return results
