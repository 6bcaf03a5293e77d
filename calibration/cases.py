"""The cases that the estimate is fitted on: the table that `resum` judged for a sum, and the true error of each row."""

import math
from typing import NamedTuple

import corpus
import gmpy2
import numpy as np
from jobs import Job, Label, label, sums

from symodm._engine.policy import DEFAULT
from symodm._engine.rows import Row, RowsAt
from symodm._engine.sides import on_its_side
from symodm._engine.sum import Sum
from symodm._engine.tabulate import in_unit
from symodm._estimate.value_table import RANGE, ValueTable
from symodm._numbers.conversion import exact_bits
from symodm._numbers.coupling import Coupling
from symodm._numbers.precision import working
from symodm._numbers.uncertainty import LEVELS
from symodm._sums.task import Task

#: A row that is so many decades behind is never chosen.
_IN_THE_RUNNING = 4


class Case(NamedTuple):
    label: Label
    table: ValueTable
    #: The logarithm of the table's unit. All that follows is in that unit.
    unit: float
    #: |truth|, and how well it is known.
    size: float
    tolerance: float
    #: For each row: its value less the truth; and if it is chosen, what is shown less the truth, and the ambiguity.
    misses: np.ndarray
    shown: np.ndarray
    spanned: np.ndarray


def cases_of(job: Job) -> list[Case]:
    cases = []
    for point, task, best, g in sums(job, DEFAULT):
        table, unit = best.rows.as_judged()
        cases.append(Case(label(job, point), table, unit, *_outcomes(best.rows, task, g, point, unit)))
    return cases


def _outcomes(rows: RowsAt, task: Task, g: Coupling, point: corpus.Point, unit: float) -> tuple:
    """The last five fields of a Case."""
    least = min(row.doubt for row in rows)

    def as_the_sum(row: Row) -> Sum:
        with working(64):
            errors, zero = (gmpy2.exp10(gmpy2.mpfr(row.doubt + 1)),) * len(LEVELS), gmpy2.mpfr(0)
        best = Sum(row.approximant, row.bits, row.value, errors, zero, zero, rows, False, row.approximant, spanned=zero)
        if not row.doubt < least + _IN_THE_RUNNING:
            return best
        return on_its_side(best, g, task.rough.turn, task.side, lambda: best)

    sums = list(map(as_the_sum, rows))
    with working(max(600, *(row.bits for row in rows))):
        truth = exact_bits(point.truth)
        size, tolerance = (abs(in_unit(x, unit)) for x in (truth, exact_bits(point.tolerance)))
        misses, shown = (np.array([in_unit(x.value - truth, unit) for x in some]) for some in (rows, sums))
        spanned = [abs(in_unit(x.spanned, unit)) if x.truncation[0] < math.inf else 10**RANGE for x in sums]
    return size, tolerance, misses, shown, np.array(spanned)
