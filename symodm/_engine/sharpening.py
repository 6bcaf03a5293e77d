"""Which rows are computed again when rounding limits a sum, and with how many bits."""

from collections.abc import Iterable, Sequence
from itertools import islice
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from .._approximants.family import Approximant
from .._numbers.coupling import Coupling, Point, locate
from .._numbers.precision import DIGITS_PER_BIT, bits_for, log2_abs, starting_bits, working
from .._runtime.memory import require
from .block import Block
from .checking import CHECK_BITS
from .evaluation import Job, evaluated
from .plan import Plan
from .rows import Row, Rows
from .sum import Sum
from .survey import integral_bits, with_witnesses_behind
from .verdict import NEAR_THE_LEAD

#: At tiny g a series gives thousands of digits. Beyond these, for an integral and otherwise, the user must ask.
_MOST_DIGITS_UNASKED = {True: 100, False: 3000}


class Sharper(NamedTuple):
    approximant: Approximant
    bits: int


def exact_leaders(rows: Iterable[Row]) -> list[Row]:
    """The rows near the lead that rounding holds back, the best first."""
    ranked = sorted(rows, key=attrgetter("scale"))
    return [row for row in ranked if row.scale < ranked[0].scale + NEAR_THE_LEAD and row.is_held_back]


def is_far_past(row: Row, wanted: float) -> bool:
    if row.family.integral:
        return row.family.accuracy() > 2 * (wanted + 2 * CHECK_BITS)
    return row.bits > 4 * (wanted + starting_bits(row.family.view.order))


def to_sharpen(plan: Plan, chosen: Row, is_spoilt: bool, exact: Sequence[Row], wanted: float) -> list[Sharper]:
    """Sharper are the chosen row if it needs that, all exact integrals while cheap, and else the best of each kind."""
    cheap = [
        row for row in exact if row.family.integral and row.family.accuracy() < integral_bits(row.family.view.order)
    ]
    best_of_kind = {row.family.kind: row for row in reversed(exact) if not row.family.integral}
    own = islice((row for row in exact if plan.owns(row.family)), 1)
    first = [chosen] if chosen.is_held_back else [chosen] * is_spoilt + list(exact[:1])
    again = {row.slot: row for row in (*first, *cheap, *best_of_kind.values(), *own)}
    return [_sharper(row, wanted) for row in again.values()]


def solution_behind(best: Sum, g: Coupling, digits: int | None) -> list[Sharper]:
    """The solution of a confirmed equation would lead at a higher accuracy, however far behind it is at this one."""
    row = next(row for row in best.rows if row.exact and row.family.is_confirmed)
    wanted = bits_wanted(row.approximant, g, digits)
    is_in_vain = best.noise > best.truncation[0] or best.is_blind or row.doubt > row.step or is_far_past(row, wanted)
    return [] if is_in_vain or has_bits(best, wanted) else [_sharper(row, wanted)]


def has_bits(best: Sum, bits: float) -> bool:
    return not best.error or log2_abs(best.value) - log2_abs(best.error) > bits


def _sharper(row: Row, wanted: float) -> Sharper:
    (family, parameter), bits = row.approximant, 2 * row.bits
    if family.integral:
        accuracy, enough = family.accuracy(), int(wanted) + 2 * CHECK_BITS
        accuracy = min(3 * accuracy, enough) if accuracy < enough else 3 * accuracy // 2
        require(_integral_bytes, int(wanted * DIGITS_PER_BIT), "Borel's integral", "digits")
        family, bits = family.to_accuracy(accuracy), max(row.bits, accuracy + starting_bits(family.view.order) // 2)
    return Sharper(Approximant(family, parameter), bits)


def sharpened(rows: Rows, g: Block, wishes: Sequence[Sequence[Sharper]]) -> Rows:
    """The rows, with what is wished at each g. They keep their blind spots and their noise."""
    jobs: dict[int, dict[Approximant, Job]] = {}
    for i, (approximant, bits) in ((i, wish) for i, some in enumerate(wishes) for wish in some):
        job = Job(approximant.family, (approximant.parameter,), np.zeros(len(g), bool))
        jobs.setdefault(bits, {}).setdefault(approximant, job).couplings[i] = True
    sharp = rows
    for bits, some in jobs.items():
        with working(bits):
            sharp = sharp.overlaid(evaluated(list(some.values()), g.points()))
    kept = {name: getattr(rows.cells, name) for name in ("blind", "noise", "is_witness")}
    return with_witnesses_behind(sharp.changed(**kept))


def _integral_bytes(digits: int) -> float:
    """Measured. There are about 1.5 nodes for each bit, each with some numbers for two or three accuracies."""
    return 29 * bits_for(digits) * (bits_for(digits) / 8 + 100)


def bits_wanted(approximant: Approximant, g: Coupling, digits: int | None) -> float:
    return bits_for(digits) + 8 if digits else _bits_on_offer(approximant, locate(g))


def _bits_on_offer(approximant: Approximant, g: Point) -> float:
    """A generous guess at the accuracy that the series can give. It ends the doubling for an exact sum."""
    view, most = approximant.family.view, bits_for(_MOST_DIGITS_UNASKED[approximant.family.integral])
    log_h = log2_abs(view.point(g).modulus)
    sizes = [log2_abs(c) + k * log_h for k, c in enumerate(view.coarse) if c]
    decline = max(sizes) - sizes[-1] if sizes and not g.infinite else 0
    return max(160, 100 + 3 * view.order) + min(1.5 * decline, most)
