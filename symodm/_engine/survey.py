"""Step 2 of a sum: the rows of a plan, each at the order and to the accuracy that is worth its cost at its g.

A long series with many families first runs them all at a low order. Those that fall far behind stay in the table at
that order. The first look is in doubles. Borel's integrals come last, and are computed only a little more accurately
than the rest has reached.
"""

import math
from collections import defaultdict
from functools import lru_cache
from itertools import compress
from typing import NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpfr

from .._approximants.borel_sum import GUARD_BITS, BorelSum
from .._approximants.family import Family
from .._approximants.foretold import foretold
from .._approximants.laplace import DOUBLE_BITS
from .._approximants.odm_pade import PadeInLambda
from .._estimate.value_table import is_held_back
from .._numbers.arrays import Mask, Reals
from .._numbers.coupling import Point
from .._numbers.points import Points, grouped
from .._numbers.precision import DIGITS_PER_BIT, starting_bits, working
from .._runtime.errors import SymodmError
from .block import Block
from .evaluation import Job, Wanted, evaluated, everywhere, past_doubles, rough_rows
from .plan import Plan
from .rows import Rows, empty_cells

#: A table with more approximants × orders than this is first tried at a low order.
_MOST_WORK = 1500
#: A family must have this share of the leader's digits to go on.
_QUALIFYING_SHARE = 0.75
#: Up to this order integrals are first done in doubles, which will do unless they have so many digits.
_DOUBLES_UP_TO, _DIGITS_IN_DOUBLES = 40, 9
#: Otherwise they get about so many more bits than the leader has.
_SPARE_BITS = 32
#: A row of a low order stays in the table if it is so many decades behind.
_BEHIND = 0.5
#: The best families are picked once, at so many times the action or the radius, so that a curve has no seams.
_TRIAL_COUPLING = 3


class FirstLook(NamedTuple):
    """The rows in doubles, and for each coupling what the low order has shown."""

    rows: Rows
    wanted: Wanted
    #: The rows of the families that do not go on to the full order.
    dropped: Rows
    #: The digits that the best integral promises.
    expected: Reals

    def where(self, some: Mask) -> "FirstLook":
        wanted = {family: couplings[some] for family, couplings in self.wanted.items()}
        return FirstLook(self.rows.where(some), wanted, self.dropped.where(some), self.expected[some])


def first_look(plan: Plan, g: Block, with_all: bool = False) -> FirstLook:
    """The integrals of a long series take part only `with_all`, since they will mostly need more than doubles."""
    wanted, dropped, expected = _qualified(plan, g)
    with working(starting_bits(plan.order)):
        return FirstLook(_rough(wanted, g.points(), with_all), wanted, dropped, expected)


def rough_survey(plan: Plan, g: Block, look: FirstLook) -> Rows:
    """What doubles give at little cost. Only a named method gets the families that are built on the best."""
    rows = look.rows
    if plan.name:
        with working(starting_bits(plan.order)):
            rows = rows.overlaid(_rough(_built_on_the_best(plan, rows, look.dropped), g.points(), with_all=True))
    return _with_witnesses(plan, rows, look.dropped)


def surveyed(plan: Plan, g: Block, look: FirstLook | None = None) -> Rows:
    """All rows, each with the digits that it has."""
    rough, wanted, dropped, expected = look or first_look(plan, g)
    with working(starting_bits(plan.order)):
        points = g.points()
        rows = _finished(rough, wanted, points, expected)
        further = _built_on_the_best(plan, rows, dropped)
        rows = rows.overlaid(_finished(_rough(further, points), further, points, rows.most_digits()))
    rows = _with_witnesses(plan, rows, dropped)
    if not has_a_value(plan, rows).all():
        raise SymodmError("no approximant has a value at this g: change rho or g a little, or use another method")
    return rows


def has_a_value(plan: Plan, rows: Rows) -> Mask:
    return np.asarray((rows.cells.present & _may_be_shown(plan, rows)).any(axis=-1))


def _may_be_shown(plan: Plan, rows: Rows) -> Mask:
    return rows.which(lambda family: not plan.name or plan.owns(family))


def integral_bits(order: int) -> int:
    """More than a Borel sum of this order is good to, unless it is exact or g is tiny."""
    return 40 + 3 * order


def _with_witnesses(plan: Plan, rows: Rows, dropped: Rows) -> Rows:
    if not dropped.approximants:
        return rows
    # If rounding holds a row back, it is not known to be behind.
    cells = dropped.cells
    stays = cells.present & ~is_held_back(cells.step, cells.rounding) & ~dropped.which(plan.owns)
    return with_witnesses_behind(
        rows.overlaid(dropped.changed(present=stays, is_witness=stays, bits=cells.bits * stays))
    )


def with_witnesses_behind(rows: Rows) -> Rows:
    """A row of a low order has not seen the later terms, so it may bear witness but never lead."""
    cells = rows.cells
    least = np.where(cells.is_witness, math.inf, rows.doubts).min(axis=-1, keepdims=True)
    return rows.changed(present=cells.present & (~cells.is_witness | (cells.step > least + _BEHIND)))


def _order_of_integrals(wanted: Wanted) -> int:
    return max((family.view.order for family in wanted if family.integral), default=0)


def _rough(wanted: Wanted, g: Points, with_all: bool = False) -> Rows:
    with_all = with_all or _order_of_integrals(wanted) <= _DOUBLES_UP_TO
    integrals = {f.to_accuracy(DOUBLE_BITS - GUARD_BITS): some for f, some in wanted.items() if f.integral and with_all}
    return rough_rows({family: some for family, some in wanted.items() if not family.integral} | integrals, g)


def _finished(rough: Rows, wanted: Wanted, g: Points, expected: Reals) -> Rows:
    """The rows of the `wanted` families, with more than doubles where they have the digits for that."""
    rows, order = past_doubles(rough, g), _order_of_integrals(wanted)
    cells, is_integral = rows.cells, rows.which(lambda family: family.integral)
    again: dict[object, Mask] = defaultdict(lambda: np.full(len(g), order > _DOUBLES_UP_TO))
    is_sharp = cells.present & (cells.step < cells.size - _DIGITS_IN_DOUBLES) & is_integral
    for (family, _), some in compress(zip(rows.approximants, is_sharp.T), is_sharp.any(axis=0).flat):
        again[family.group] |= some & family.converges_fast
    if not again and order <= _DOUBLES_UP_TO:
        return rows
    stays = ~(is_integral & np.transpose([again[a.family.group] for a in rows.approximants]).astype(bool))
    reached = np.maximum(expected, rows.most_digits(stays)) / DIGITS_PER_BIT
    bits = np.ceil(np.minimum(np.maximum(DOUBLE_BITS, reached), integral_bits(order)) / _SPARE_BITS + 0.5) * _SPARE_BITS
    integrals = [(family, some & again[family.group]) for family, some in wanted.items() if family.integral]
    jobs = [
        Job(f.to_accuracy(int(x)), f.window(), some & (bits == x)) for f, some in integrals for x in set(bits[some])
    ]
    return rows.overlaid(evaluated(jobs, g))


def _low_order(order: int) -> int:
    return 20 if order <= 80 else 32


def _keeps_up(digits: Reals, leader: Reals, order: int) -> Mask:
    return np.asarray(digits >= _QUALIFYING_SHARE * np.minimum(leader, order + 10) - 1.2)


def _qualified(plan: Plan, g: Block) -> tuple[Wanted, Rows, Reals]:
    """Where each family runs at the full order, its rows at a low one elsewhere, and the digits to expect."""
    order, families, low = plan.order, plan.families, _low_order(plan.order)
    if order < 1.3 * low or order * sum(len(family.window()) for family in families) <= _MOST_WORK:
        return everywhere(families, g), Rows([], empty_cells(len(g), 0)), np.zeros(len(g))
    short = {family.truncated(low): family for family in families if family.shows_early}
    with working(starting_bits(low)):
        points, tried = g.points(), everywhere(short, g)
        rows = _finished(_rough(tried, points), tried, points, np.zeros(len(g)))
    slots = grouped(short[approximant.family] for approximant in rows.approximants)
    digits = np.where(rows.cells.present, np.maximum(rows.cells.size - rows.doubts, -1e300), -math.inf)
    best = np.transpose([digits[:, some].max(axis=-1) for some in slots.values()])
    is_own, leaders = np.array([family in plan.own for family in slots]), rows.most_digits()[:, None]
    goes_on = np.where(is_own, best > -math.inf, _keeps_up(np.where(best > -1e300, best, -math.inf), leaders, low))
    for rivals in grouped((family.kind, family in plan.own) for family in slots).values():
        ranks = np.argsort(np.argsort(-best[:, rivals], axis=-1, kind="stable"), axis=-1)
        goes_on[:, rivals] &= ranks < (3 if order <= 80 else 2)
    chosen = dict(zip(slots, goes_on.T))
    wanted = {family: chosen.get(family, np.full(len(g), not family.shows_early)) for family in families}
    is_dropped = ~np.transpose([chosen[short[approximant.family]] for approximant in rows.approximants])
    expected = rows.most_digits(rows.which(lambda family: family.integral)) * order / low
    return wanted, rows.changed(present=rows.cells.present & is_dropped), expected


def _built_on_the_best(plan: Plan, rows: Rows, dropped: Rows) -> Wanted:
    """The algebraic approximants to the best series in λ, and the best families again with foretold terms."""
    cells, families = rows.cells, [approximant.family for approximant in rows.approximants]
    wanted: dict[Family, Mask] = defaultdict(lambda: np.zeros(len(cells.bits), bool))
    in_lambda = rows.most_digits(rows.which(lambda family: isinstance(family, PadeInLambda)))
    is_worth_it = bool(plan.own) | ~dropped.cells.present.any(-1) | _keeps_up(in_lambda, rows.most_digits(), plan.order)
    # An approximant that converges slowly is never sharpened, so it only seems exact.
    is_exact = cells.exact & _may_be_shown(plan, rows) & rows.which(lambda family: family.converges_fast)
    is_open = np.asarray(~is_exact.any(axis=-1))
    for places in grouped(map(bytes, cells.present)).values():
        present = dict.fromkeys(compress(families, cells.present[places[0]]))
        pades = tuple(f for f in present if isinstance(f, PadeInLambda) and (f in plan.own or not plan.own))
        borels = tuple(f for f in present if isinstance(f, BorelSum) and f.converges_fast)
        if plan.algebraic and any(map(plan.algebraic, pades)) and is_worth_it[places].any():
            for family in plan.algebraic(_best(pades)):  # type: ignore[arg-type]
                wanted[family][places] = is_worth_it[places]
        for some in (pades, borels) if plan.foretells and is_open[places].any() else ():
            if plain := tuple(family for family in some if not (family.view.whole or family.view.is_second_guess)):
                wanted[foretold(_best(plain))][places] = is_open[places]
    return dict(wanted)


@lru_cache(maxsize=64)
def _best(families: tuple[Family, ...]) -> Family:
    """The one whose middling approximant has the most digits at a strong coupling, away from the cut."""
    if len(families) == 1:
        return families[0]
    view = families[0].view
    short = {family.truncated(_low_order(view.order)): family for family in families}
    with working(starting_bits(min(view.order, _low_order(view.order)))):
        unit = view.action if view.growth else gmpy2.exp2(view.trend.log_radius(view.order))
        g = Points([Point(gmpy2.root(_TRIAL_COUPLING * unit, view.stride), mpfr(view.flipped) / view.stride)])
        rows = past_doubles(_rough(everywhere(short, g), g, with_all=True), g)
    digits: dict[Family, list[float]] = defaultdict(list)
    for (family, _), count in compress(
        zip(rows.approximants, (rows.cells.size - rows.doubts)[0]), rows.cells.present[0]
    ):
        digits[short[family]].append(count)
    return max(digits, key=lambda family: sorted(digits[family])[len(digits[family]) // 2], default=families[0])
