"""The sums of one ensemble, each with as much work as it needs.

If few digits are asked for, the first look in doubles may settle a sum. Otherwise all rows are computed and checked,
and the leaders climb the ladder of precisions. If the noise of the input limits a sum, lower orders are tried too.
"""

from collections.abc import Sequence
from dataclasses import replace

import gmpy2
import numpy as np

from .._numbers.coupling import Coupling, locate
from .._numbers.precision import NOTHING, working
from .block import Block, in_groups
from .checks.higher_sheet import hidden_on_the_way
from .checks.listed import with_doubts
from .ensemble import Ensemble
from .ladder import climbed
from .noisy_terms import lower_order, without_idle_terms
from .sum import Sum
from .survey import FirstLook, first_look, full_survey, has_a_value, rough_survey
from .verdict import verdicts


def settled(ensemble: Ensemble, couplings: Sequence[Coupling], digits: int | None) -> list[Sum]:
    """The sum at each g. Couplings that have the same families are summed as one block."""

    def together(label: tuple[Ensemble, object, object], some: list[Coupling]) -> list[Sum]:
        sums = _of_a_block(label[0], Block(some), digits)
        return _with_lower_orders(label[0], some, sums, sums, digits) if ensemble.policy.lower_orders else sums

    with working(64):
        points = list(map(locate, couplings))
        ensembles = map(without_idle_terms, ensemble.reaching(points), points)
        # Real couplings stay among themselves, so that their arrays are real.
        labels = [(own, g.infinite, gmpy2.is_integer(g.turn) and (g.turn,)) for own, g in zip(ensembles, points)]
    return in_groups(labels, couplings, together)


def _of_a_block(ensemble: Ensemble, g: Block, digits: int | None) -> list[Sum]:
    policy = ensemble.policy
    few_digits = digits if digits and policy.quick_look and digits <= policy.quick_digits else None
    with np.errstate(all="ignore"):
        look = first_look(ensemble, g, with_all=bool(few_digits))
        sums = _quick_sums(ensemble, g, look, few_digits) if few_digits else {}
        is_open = np.array([i not in sums for i in range(len(g))])
        if is_open.any():
            rest = g.where(is_open)
            rows = with_doubts(full_survey(ensemble, rest, look.where(is_open)), rest, ensemble)
            found = climbed(ensemble, rows, rest, hidden_on_the_way(rows, rest), digits, [policy.retries] * len(rest))
            sums.update(zip(np.flatnonzero(is_open).tolist(), found))
    return [sums[i] for i in range(len(g))]


def _quick_sums(ensemble: Ensemble, g: Block, look: FirstLook, digits: int) -> dict[int, Sum]:
    """The sums on the first sheet that have these digits in doubles, by their places.

    All rows would have moved such a sum within its error. That is widened, so that this move is a small part of it.
    """
    policy = ensemble.policy
    with working(64):
        is_hopeful = (look.rows.most_digits() > digits) & (abs(g.points().turns) <= 1)
    if not is_hopeful.any():
        return {}
    rows = rough_survey(ensemble, g.where(is_hopeful), look.where(is_hopeful))
    has_own = has_a_value(ensemble, rows)
    if not has_own.any():
        return {}
    places, some = np.flatnonzero(is_hopeful)[has_own].tolist(), g.where(is_hopeful).where(has_own)
    rows = with_doubts(rows.where(has_own), some, ensemble)
    sums = {}
    for i, verdict in zip(places, verdicts(ensemble, rows, some, np.full(len(some), NOTHING))):
        best = verdict.shown()
        with working(64):
            best = replace(best, truncation=tuple(policy.quick_caution * size for size in best.truncation))
            if 10**digits * best.error < abs(best.value):
                sums[i] = best
    return sums


def _with_lower_orders(
    ensemble: Ensemble, couplings: list[Coupling], best: list[Sum], latest: Sequence[Sum | None], digits: int | None
) -> list[Sum]:
    """The `best` sums, or those of a lower order where that amplifies the noise less.

    The `latest` sum is that of the last order that was tried, and None where lower orders have begun to do worse.
    """

    def at_order(order: int | None, places: list[int]) -> list[Sum]:
        before = [best[i] for i in places]
        if order is None:
            return before
        shorter, some = ensemble.truncated(order), [couplings[i] for i in places]
        better, goes_on = [], []
        for new, old in zip(_of_a_block(shorter, Block(some), digits), before):
            with working(64):
                # Fewer terms have less noise, but may miss a singular point, so they must not contradict.
                agrees = abs(new.value - old.value) <= new.error + old.error
                better.append(new if agrees and ensemble.policy.gain_of_a_lower_order * new.error < old.error else old)
                goes_on.append(new if agrees and new.error < 2 * old.error else None)
        return _with_lower_orders(shorter, some, better, goes_on, digits)

    orders = [lower_order(found, g, ensemble.policy) if found else None for found, g in zip(latest, couplings)]
    return in_groups(orders, range(len(best)), at_order)
