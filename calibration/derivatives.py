"""How often the errors of derivatives hold. No fit has seen a derivative.

The truths are differences of the true sums, for the series from physics whose values can be computed anywhere.
"""

import inspect
import warnings
from concurrent.futures import Executor
from itertools import product

import corpus
import mpmath
import numpy as np
from corpus import computed, families
from corpus.cache import stored
from corpus.families.entry import ENTRIES
from corpus.numeric import to_mpmath, working
from coverage_report import table_of
from gmpy2 import mpq
from jobs import Label
from results import Scored, scored

import symodm as so

_ORDERS, _SHOWN_ORDER = (4, 6, 8, 12, 20), 8
#: The step of the differences, over g. With true sums of 20 digits they have about ten.
_STEP = mpq(1, 1000)
_MAKERS = {name: entry.make for name, entry in ENTRIES.items()}
_MAKERS |= {make.__name__.replace("_", "-"): make for make in computed.SERIES}


def _true_derivatives(name: str, g: str) -> list[mpmath.mpc]:
    """The first two, and the larger of their changes from the stencil of five points to that of seven.

    There are none at a critical coupling, beyond which the true sum ends.
    """
    with working(40), mpmath.workdps(40):
        f, x = _MAKERS[name](4), mpq(g)
        try:
            values = [mpmath.mpmathify(to_mpmath(f.at(x * (1 + j * _STEP)))) for j in range(-3, 4)]
        except ArithmeticError:
            return []
        step = to_mpmath(x * _STEP)
        first = mpmath.fdot([-1, 9, -45, 0, 45, -9, 1], values) / (60 * step)
        second = mpmath.fdot([2, -27, 270, -490, 270, -27, 2], values) / (180 * step**2)
        rough = mpmath.fdot([0, -1, 16, -30, 16, -1, 0], values) / (12 * step**2)
        return [mpmath.mpc(x) for x in (first, second, abs(rough / second - 1) + 1e-14)]


def results_of(subject: corpus.Subject) -> list[Scored]:
    """Those of both derivatives, with and without the asymptotics, at the positive couplings that need no side."""
    couplings = [p.g for p in subject.points if not p.side and p.g[0].isdigit() and "@" not in p.g.removesuffix("@0")]
    couplings = [g.removesuffix("@0") for g in couplings]
    cached = stored(inspect.getmodule(_MAKERS[subject.name]), _true_derivatives)(_true_derivatives)
    truths, found = {g: truth for g in couplings if (truth := cached(subject.name, g))}, []
    couplings = list(truths)
    guises = {"known": subject.series, "bare": corpus.bare(subject.series)}
    for (guise, s), order, n in product(guises.items(), _ORDERS, (1, 2)):
        with warnings.catch_warnings(action="ignore"):
            results = so.resum(s, couplings, order=order, derivative=n) if couplings else []
        for g, result, truth in zip(couplings, results, truths.values()):
            point = corpus.Point(g, truth[n - 1], abs(truth[n - 1] * truth[2]))
            found.append(scored(result, Label(str(n), subject.kind, subject.name, guise, order, g, False), point))
    return found


def report(pool: Executor) -> None:
    subjects = [*computed.computed_subjects(), *families.family_subjects()]
    results = [result for some in pool.map(results_of, subjects) for result in some]
    by_n = {name: [x for x in results if x.label.part == n] for n, name in (("1", "E′"), ("2", "E″"))}
    print(table_of(by_n))
    diverging = {x.name for x in subjects if x.series.growth or x.series.action is not None}
    for (name, some), guise in product(by_n.items(), ("known", "bare")):
        chosen = [x for x in some if x.label[3:5] == (guise, _SHOWN_ORDER) and x.label.name in diverging]
        digits = np.mean([min(x.true_digits, 8) for x in chosen])
        print(f"{name} of {guise} divergent series at order {_SHOWN_ORDER}: {digits:.1f} true digits, up to 8.")
