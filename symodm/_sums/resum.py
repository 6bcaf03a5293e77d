"""`resum`: from a series and a coupling to a Result."""

from concurrent.futures import Executor
from typing import Any, overload

from .._engine.methods import MethodLike
from .._numbers.aliases import Many
from .._numbers.coupling import CouplingLike, Couplings
from .._numbers.several import shaped
from .._result.result import Result, warn_if_unconverged
from .._result.results import Results, array_of, table_of
from .._series.series import SeriesLike
from .batches import run_tasks
from .general_sums import any_request


@overload
def resum(
    s: SeriesLike,
    g: "Couplings | Many[Couplings] | Many[Many[Couplings]]",
    method: MethodLike = "auto",
    order: int | None = None,
    digits: int | None = None,
    *,
    derivative: int = 0,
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
    derivative: int = 0,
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
    derivative: int = 0,
    side: int | None = None,
    executor: Executor | None = None,
) -> Result | Results:
    """Sum the series at the coupling g, and estimate the error. The answer is a `Result`.

    - `s`: a `Series`, which may have fractional powers and logarithms, a list of coefficients, or with `order` a
      rule k → E_k.
    - `g`: any real or complex number, reached along the ray from 0. A negative g is g + i0, `polar` reaches other
      sheets, and `oo` gives the limit of E(g) / g**beta. ``"1.0(1)"``, or a Result such as that of `find_zero`,
      carries its error along. A sequence or array of couplings gives a table of Results, computed on `executor` if
      there is one. It is a list that computes entry by entry, and has the numpy arrays `values` and `errors` in
      the shape of g.
    - `method`: ``"auto"``, ``"odm"``, ``"odm-pade"``, ``"odm-algebraic"``, ``"pade"``, ``"borel"``, ``"meijer-g"``,
      ``"differential"``, ``"weniger"``, ``"levin"``, or an `ODM`, `ODMPade`, `ODMAlgebraic` or `Borel` with options.
    - `order`: the highest power to use; by default all.
    - `digits`: the accuracy wanted; by default as many digits as the series gives. Up to 11 are the quickest.
      Near a zero of the sum they count from its size nearby.
    - `derivative`: n gives the n-th derivative of the sum with respect to g. At `oo` it is over g**(beta − n).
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
    >>> f"{so.resum(so.models.quartic(20), 1, derivative=2):.8f}"
    '-0.09876278'
    """
    asked = any_request(s, method, order, digits, side).of_derivative(derivative)
    couplings, shape = shaped(g)
    tasks = [asked.at(x) for x in couplings]
    results = run_tasks(tasks, executor, "couplings") if shape else [tasks[0]()]
    warn_if_unconverged(results)
    return table_of(array_of(results, shape)) if shape else results[0]
