"""The Results that users get for the jobs, beside their truths."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import corpus
import numpy as np
from jobs import Job, Label, label, sums

import symodm as so
from symodm._engine.policy import Policy
from symodm._numbers.conversion import exact_bits
from symodm._numbers.precision import log_size, working
from symodm._numbers.uncertainty import CONFIDENCE, LEVELS
from symodm._sums.report import report

#: No sum counts for more true digits than these.
_MOST_DIGITS = 16


class Scored(NamedTuple):
    """One Result. All sizes are logarithms to base 10."""

    label: Label
    converged: bool
    is_regular: bool
    is_short: bool
    #: Whether a method is exact for the series, so that the error is only where the work stopped.
    is_exact: bool
    #: The stated error at each of LEVELS, and the true one.
    errors: tuple[float, ...]
    miss: float
    #: |truth|, and how well it is known.
    size: float
    tolerance: float

    def excess(self, level: float = CONFIDENCE) -> float:
        """The true error over the stated one."""
        return self.miss - self.errors[LEVELS.index(level)]

    @property
    def tells(self) -> bool:
        """Whether it is converged, and the truth is known well enough to judge its error."""
        is_resolved = max(self.errors[0], self.miss) > self.tolerance + math.log10(3)
        return self.converged and is_resolved and (not self.is_exact or self.excess() > 0)

    @property
    def true_digits(self) -> float:
        return min(max(self.size - self.miss, 0), _MOST_DIGITS)

    @property
    def stated_digits(self) -> float:
        return min(max(self.size - self.errors[LEVELS.index(CONFIDENCE)], 0), _MOST_DIGITS) * self.converged


def results_of(job: Job, policy: Policy, digits: int | None = None) -> list[Scored]:
    found = []
    for point, task, best, g in sums(job, policy, digits):
        result = report(best, task.informative()[0], task.order, g)
        table = best.rows.as_judged()[0]
        found.append(scored(result, label(job, point), point, bool(table.regular == 1), table.is_short))
    return found


def scored(
    result: so.Result, what: Label, point: corpus.Point, is_regular: bool = False, is_short: bool = False
) -> Scored:
    with working(600):
        truth, tolerance = exact_bits(point.truth), exact_bits(point.tolerance)
        miss = max(abs(exact_bits(result.value) - truth) - tolerance, tolerance)
        errors = tuple(log_size(result._sources().at(level)) for level in LEVELS)
        sizes = map(log_size, (miss, truth, tolerance))
        is_exact = result.limited_by == "precision"
        return Scored(what, result.converged, is_regular, is_short, is_exact, errors, *sizes)


def excesses(results: Sequence[Scored], level: float = CONFIDENCE) -> np.ndarray:
    """The logarithm of the true error over the stated one, for the results that tell."""
    return np.array([result.excess(level) for result in results if result.tells])
