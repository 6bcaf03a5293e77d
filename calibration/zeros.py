"""How often the error of `find_zero` holds. It has no constant of its own: it follows from the error of the sum."""

import random
import warnings
from concurrent.futures import Executor
from fractions import Fraction

import corpus
import mpmath
import numpy as np
from coverage_report import SHOWN

import symodm as so


def ratios(subject: corpus.Subject) -> list[float] | None:
    """A series less its true sum at some g vanishes there. These are its stated errors over the true one."""
    dice = random.Random(subject.name)
    points = [p for p in subject.points if not (p.side or p.truth.imag or set("@i-") & set(p.g))]
    if not points:
        return None
    point, order = dice.choice(points), min(dice.randint(6, 14), subject.series.order)
    with mpmath.workdps(60), warnings.catch_warnings():
        warnings.simplefilter("ignore", so.ConvergenceWarning)
        s = corpus.bare(subject.series.truncate(order)) - Fraction(mpmath.nstr(point.truth.real, 50))
        try:
            zero = so.find_zero(s, Fraction(point.g) * Fraction(99, 100))
        except so.SymodmError:
            return None
        miss = abs(zero.value - corpus.subject.number(point.g))
        is_told = zero.converged and zero.slope.converged and zero.error * abs(zero.slope.value) > 100 * point.tolerance
        return [float(zero.at_confidence(level).error / miss) for level in SHOWN] if is_told and miss else None


def report(pool: Executor) -> None:
    table = np.array([row for row in pool.map(ratios, corpus.physics()) if row])
    cells = (f"{level:.0%} holds in {np.mean(x >= 1):.0%} with {np.median(x):.2g}" for level, x in zip(SHOWN, table.T))
    print(f"Of {len(table)} zeros,", ", ".join(cells), "as the median of stated over true error.")
