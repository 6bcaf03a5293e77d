"""How often the errors hold for series with other powers of g or with logarithms, which no fit has seen."""

import warnings
from concurrent.futures import Executor

import corpus
import mpmath
from corpus.general import general_subjects
from coverage_report import table_of
from jobs import Label
from results import Scored, scored

import symodm as so

_ORDERS = 3, 4, 5, 6, 8, 11, 16


def results_of(name: str) -> list[Scored]:
    """The Results of one subject, at each order and coupling."""
    kind, series, truth, couplings = general_subjects()[name]
    with mpmath.workdps(40):
        points = [corpus.Point(g, mpmath.mpc(truth(mpmath.mpf(g))), mpmath.mpf("1e-32")) for g in couplings]
    with warnings.catch_warnings(action="ignore"):
        sums = {order: so.resum(series, couplings, order=order) for order in _ORDERS}
    return [
        scored(result, Label("general", kind, name, "bare", order, point.g, False), point)
        for order, results in sums.items()
        for result, point in zip(results, points)
    ]


def report(pool: Executor) -> None:
    results = [result for some in pool.map(results_of, general_subjects()) for result in some]
    kinds = dict.fromkeys(result.label.kind for result in results)
    print(table_of({kind: [x for x in results if x.label.kind == kind] for kind in kinds}))
