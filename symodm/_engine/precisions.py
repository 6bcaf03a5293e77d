"""The first two rungs of the ladder of precisions: rows in doubles, and in mpfr where they have the digits for that.

Borel's integrals come last, and are computed only a little more accurately than the rest has reached. `ladder.py` has
the further rungs, which only the leaders climb.
"""

from collections import defaultdict
from itertools import compress

import numpy as np

from .._approximants.borel_sum import GUARD_BITS
from .._approximants.laplace import DOUBLE_BITS
from .._numbers.arrays import Mask, Reals
from .._numbers.points import Points
from .._numbers.precision import DIGITS_PER_BIT
from .ensemble import Ensemble
from .evaluation import Job, Wanted, evaluated, past_doubles, rough_rows
from .rows import Rows


def integral_bits(order: int) -> int:
    """More bits than a Borel sum of this order is good to, unless it is exact or g is tiny."""
    return 40 + 3 * order


def in_doubles(ensemble: Ensemble, wanted: Wanted, g: Points, with_all: bool = False) -> Rows:
    """The rows in doubles. The integrals of a long series take part only `with_all`, since most need more."""
    families = {family: some for family, some in wanted.items() if not family.integral}
    if with_all or _order_of_integrals(wanted) <= ensemble.policy.integrals_in_doubles_up_to:
        integrals = (family for family in wanted if family.integral)
        families |= {family.to_accuracy(DOUBLE_BITS - GUARD_BITS): wanted[family] for family in integrals}
    return rough_rows(families, g, ensemble.quantity)


def beyond_doubles(ensemble: Ensemble, rough: Rows, wanted: Wanted, g: Points, expected: Reals) -> Rows:
    """The `rough` rows, with more than doubles where they have the digits. Integrals may have the `expected` digits."""
    policy, order = ensemble.policy, _order_of_integrals(wanted)
    rows = past_doubles(rough, g)
    is_long = order > policy.integrals_in_doubles_up_to
    again = _groups_to_repeat(rows, policy.digits_in_doubles, is_long)
    if not again and not is_long:
        return rows
    is_repeated = np.transpose([again[family.group] & family.integral for family, _ in rows.approximants])
    reached = np.maximum(expected, rows.most_digits(~is_repeated.astype(bool))) / DIGITS_PER_BIT / rows.quantity.kept
    needed = np.minimum(np.maximum(DOUBLE_BITS, reached), integral_bits(order))
    accuracies = np.ceil(needed / policy.spare_bits + 0.5) * policy.spare_bits
    jobs = []
    for family in (family for family in wanted if family.integral):
        some = wanted[family] & again[family.group]
        for bits in set(accuracies[some]):
            jobs.append(Job(family.to_accuracy(int(bits)), family.window(), some & (accuracies == bits)))
    return rows.overlaid(evaluated(jobs, g, rows.quantity))


def in_enough_bits(ensemble: Ensemble, wanted: Wanted, g: Points, expected: Reals) -> Rows:
    """Both rungs."""
    return beyond_doubles(ensemble, in_doubles(ensemble, wanted, g), wanted, g, expected)


def _order_of_integrals(wanted: Wanted) -> int:
    return max((family.view.order for family in wanted if family.integral), default=0)


def _groups_to_repeat(rows: Rows, digits_in_doubles: int, everywhere: bool) -> dict[object, Mask]:
    """For each group of integrals, the couplings at which one of them has more digits than doubles can show."""
    cells = rows.cells
    again: dict[object, Mask] = defaultdict(lambda: np.full(len(cells.step), everywhere))
    has_the_digits = cells.step < cells.size - rows.quantity.kept * digits_in_doubles
    is_sharp = cells.present & has_the_digits & rows.which(lambda family: family.integral)
    for (family, _), some in compress(zip(rows.approximants, is_sharp.T), is_sharp.any(axis=0).flat):
        again[family.group] |= some & family.converges_fast
    return again
