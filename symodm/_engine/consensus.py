"""The sums of one plan, each with as much work as it needs.

If few digits are asked for, the first look in doubles may settle a sum. Otherwise all rows are computed, and while
rounding is what limits the leaders, `sharpening.py` has them computed again more sharply.
"""

from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter

import gmpy2
import numpy as np

from .._numbers.arrays import Reals
from .._numbers.coupling import Coupling, locate
from .._numbers.precision import NOTHING, log_size, working
from .block import Block, in_groups
from .doubts import hidden_on_the_way, with_doubts
from .noisy_terms import lower_order, without_idle_terms
from .plan import Plan
from .reach import able
from .rows import Rows
from .sharpening import (
    Sharper,
    bits_wanted,
    exact_leaders,
    has_bits,
    is_far_past,
    sharpened,
    solution_behind,
    to_sharpen,
)
from .sum import Sum
from .survey import FirstLook, first_look, has_a_value, rough_survey, surveyed
from .verdict import Verdict, verdicts

#: A pole beside the ray spoils an integral at any accuracy. After so many tries its rounding just counts as an error.
_RETRIES = 4
#: A corner of the error bars may put a pole at g. Another row gets its turn if that adds so many decades of noise.
_SHAKEN = 3
#: Up to so many digits the first look may settle a sum, if its error is so many times smaller than it need be.
_QUICK_DIGITS, _MARGIN = 11, 2


def settled(plan: Plan, couplings: Sequence[Coupling], digits: int | None) -> list[Sum]:
    """The sum at each g. If the input's noise matters, a lower order may amplify it less, and is then taken."""

    def together(label: tuple[Plan, object, object], some: list[Coupling]) -> list[Sum]:
        sums = _at_enough_precision(label[0], Block(some), digits)
        return _with_lower_orders(label[0], some, sums, sums, digits)

    with working(64):
        points = list(map(locate, couplings))
        plans = map(without_idle_terms, able(plan, points), points)
        # Real couplings stay among themselves, so that their arrays are real.
        labels = [(own, g.infinite, gmpy2.is_integer(g.turn) and (g.turn,)) for own, g in zip(plans, points)]
    return in_groups(labels, couplings, together)


def _with_lower_orders(
    plan: Plan, couplings: list[Coupling], best: list[Sum], latest: Sequence[Sum | None], digits: int | None
) -> list[Sum]:
    """The `latest` sum is None where lower orders have begun to do worse."""

    def lower(order: int | None, places: list[int]) -> list[Sum]:
        before = [best[i] for i in places]
        if order is None:
            return before
        shorter, some = plan.truncated(order), [couplings[i] for i in places]
        found = _at_enough_precision(shorter, Block(some), digits)
        with working(64):
            # Fewer terms have less noise, but may miss a singular point, so they must not contradict.
            pairs = [(new, old, abs(new.value - old.value) <= new.error + old.error) for new, old in zip(found, before)]
            goes_on = [new if agrees and new.error < 2 * old.error else None for new, old, agrees in pairs]
            better = [new if agrees and 2 * new.error < old.error else old for new, old, agrees in pairs]
        return _with_lower_orders(shorter, some, better, goes_on, digits)

    orders = (None if new is None else lower_order(new, g) for new, g in zip(latest, couplings))
    return in_groups(orders, range(len(best)), lower)


def _at_enough_precision(plan: Plan, g: Block, digits: int | None) -> list[Sum]:
    is_quick = digits is not None and digits <= _QUICK_DIGITS
    with np.errstate(all="ignore"):
        look = first_look(plan, g, with_all=is_quick)
        found = _at_first_sight(plan, g, look, digits) if digits and is_quick else {}
        if (is_left := np.array([i not in found for i in range(len(g))])).any():
            rest = g.where(is_left)
            rows = with_doubts(surveyed(plan, rest, look.where(is_left)), rest)
            sums = _refined(plan, rows, rest, hidden_on_the_way(rows, rest), digits, [_RETRIES] * len(rest))
            found.update(zip(np.flatnonzero(is_left).tolist(), sums))
    return [found[i] for i in range(len(found))]


def _at_first_sight(plan: Plan, g: Block, look: FirstLook, digits: int) -> dict[int, Sum]:
    """The sums on the first sheet that have these digits in doubles, by their places."""
    with working(64):
        is_hopeful = (look.rows.most_digits() > digits) & (abs(g.points().turns) <= 1)
    if not is_hopeful.any():
        return {}
    some = g.where(is_hopeful)
    rows = rough_survey(plan, some, look.where(is_hopeful))
    if not (has_own := has_a_value(plan, rows)).any():
        return {}
    some = some.where(has_own)
    found = verdicts(plan, with_doubts(rows.where(has_own), some), some, np.full(len(some), NOTHING))
    sums = zip(np.flatnonzero(is_hopeful)[has_own].tolist(), map(Verdict.shown, found))
    with working(64):
        return {i: best for i, best in sums if _MARGIN * 10**digits * best.error < abs(best.value)}


def _is_shaken(verdict: Verdict) -> bool:
    best = verdict.best
    return bool(best.noise) and log_size(best.noise) > max(verdict.doubt, log_size(best.truncation[1])) + _SHAKEN


def _refined(plan: Plan, rows: Rows, g: Block, hidden: Reals, digits: int | None, retries: list[int]) -> list[Sum]:
    found, noise, sharper = dict[int, Sum](), rows.cells.noise.copy(), dict[int, list[Sharper]]()
    for i, verdict in enumerate(so_far := verdicts(plan, rows, g, hidden)):
        best, sharper[i] = verdict.best, []
        if retries[i] and _is_shaken(verdict):
            noise[i, verdict.slot], retries[i] = log_size(best.noise), retries[i] - 1
            continue
        with working(best.bits):
            is_spoilt = retries[i] > 0 and best.rounding > (best.truncation[1] + best.noise) / 2
            is_held = verdict.is_held_back and best.truncation[0] > best.noise and not best.is_blind
            if not (is_spoilt or is_held):
                sharper[i] = solution_behind(best, g.couplings[i], digits) if verdict.has_a_solution else []
                if not sharper[i]:
                    found[i] = verdict.shown()
                continue
            wanted = bits_wanted(best.approximant, g.couplings[i], digits)
            chosen = next(row for row in best.rows if row.slot == verdict.slot)
            exact = exact_leaders(best.rows) if is_held else []
            if has_bits(best, wanted) or any(is_far_past(row, wanted) for row in (chosen, *exact)):
                # A method that is exact for this series could go on for ever, so it stops at a stated accuracy.
                rounding = max(best.rounding, abs(best.value) * gmpy2.exp2(-wanted))
                found[i] = verdict._replace(best=replace(best, rounding=rounding)).shown()
                continue
        if is_spoilt and chosen.family.integral and not exact:  # another approximant has its poles elsewhere
            noise[i, verdict.slot] = log_size(best.rounding)
        else:
            sharper[i] = to_sharpen(plan, chosen, is_spoilt, exact, wanted)
        retries[i] -= is_spoilt
    if left := [i for i in range(len(g)) if i not in found]:
        is_left = np.isin(np.arange(len(g)), left)
        rest = g.where(is_left)
        rows = sharpened(rows.changed(noise=noise).where(is_left), rest, [sharper[i] for i in left])
        found.update(zip(left, _refined(plan, rows, rest, hidden[is_left], digits, [retries[i] for i in left])))
        for i in left:  # a solution that is lost at a higher accuracy leaves what it gave before
            if so_far[i].best.approximant.family.is_confirmed and not found[i].approximant.family.is_confirmed:
                with working(64):
                    found[i] = min(found[i], so_far[i].shown(), key=attrgetter("error"))
    return [found[i] for i in range(len(g))]
