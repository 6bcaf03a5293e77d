"""The upper rungs of the ladder of precisions. While rounding limits a sum, its leaders are computed more sharply."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

import gmpy2
import numpy as np

from .._approximants.family import Approximant
from .._numbers.arrays import Reals
from .._numbers.coupling import Coupling, locate
from .._numbers.precision import DIGITS_PER_BIT, bits_for, log2_abs, log_size, starting_bits, working
from .._runtime.memory import require
from .block import Block
from .ensemble import Ensemble
from .evaluation import Job, evaluated
from .policy import Policy
from .precisions import integral_bits
from .repeats import CHECK_BITS
from .rows import Row, Rows
from .sum import Sum
from .trial import without_leading_witnesses
from .verdict import Verdict, verdicts


class _Sharper(NamedTuple):
    """An approximant to compute again, and the working precision for that."""

    approximant: Approximant
    bits: int


class _Move(NamedTuple):
    """What follows a verdict: its `sum` stands, or the chosen row gets a `doubt`, or some rows become `sharper`."""

    sum: Sum | None = None
    doubt: float | None = None
    sharper: Sequence[_Sharper] = ()
    is_a_retry: bool = False


def climbed(
    ensemble: Ensemble, rows: Rows, g: Block, hidden: Reals, digits: int | None, retries: Sequence[int]
) -> list[Sum]:
    """The sum at each g, at the precision that it needs. Each may try so many further rows as its `retries` say."""
    now = verdicts(ensemble, rows, g, hidden)
    moves = [_move(ensemble, *each, digits) for each in zip(now, g.couplings, retries)]
    sums = {i: move.sum for i, move in enumerate(moves) if move.sum is not None}
    is_open = np.array([move.sum is None for move in moves])
    if is_open.any():
        places, noise = np.flatnonzero(is_open).tolist(), rows.cells.noise.copy()
        for i in places:
            if moves[i].doubt is not None:
                noise[i, now[i].slot] = moves[i].doubt
        rest, wishes = g.where(is_open), [moves[i].sharper for i in places]
        sharp = _sharpened(rows.changed(noise=noise).where(is_open), rest, wishes, ensemble.policy)
        left = [retries[i] - moves[i].is_a_retry for i in places]
        for i, found in zip(places, climbed(ensemble, sharp, rest, hidden[is_open], digits, left)):
            sums[i] = _unless_lost(found, now[i])
    return [sums[i] for i in range(len(g))]


def _move(ensemble: Ensemble, verdict: Verdict, g: Coupling, retries: int, digits: int | None) -> _Move:
    best, policy = verdict.best, ensemble.policy
    if retries and _has_surprising_noise(verdict, policy):
        return _Move(doubt=log_size(best.noise), is_a_retry=True)
    with working(best.bits):
        is_spoilt = retries > 0 and best.rounding > (best.truncation[1] + best.noise) / 2
        is_held = verdict.is_held_back and best.truncation[0] > best.noise and not best.is_blind
        if not (is_spoilt or is_held):
            solution = _unsharp_solution(best, g, digits, policy) if verdict.has_a_solution else None
            return _Move(verdict.shown()) if solution is None else _Move(sharper=[solution])
        wanted = _bits_wanted(best.approximant, g, digits, policy)
        chosen = next(row for row in best.rows if row.slot == verdict.slot)
        held = _held_leaders(best.rows, policy) if is_held else []
        if _has_bits(best, wanted) or any(_is_far_past(row, wanted) for row in (chosen, *held)):
            # A method that is exact for this series could go on for ever, so it stops at a stated accuracy.
            rounding = max(best.rounding, abs(best.value) * gmpy2.exp2(-wanted))
            return _Move(verdict._replace(best=replace(best, rounding=rounding)).shown())
    if is_spoilt and chosen.family.integral and not held:
        # A pole beside the ray spoils this integral at any accuracy. Another approximant has its poles elsewhere.
        return _Move(doubt=log_size(best.rounding), is_a_retry=True)
    again = _rows_to_sharpen(ensemble, chosen, is_spoilt, held)
    return _Move(sharper=[_sharper(row, wanted) for row in again], is_a_retry=is_spoilt)


def _has_surprising_noise(verdict: Verdict, policy: Policy) -> bool:
    """Whether the chosen row is far noisier than the table knew, as when a probe of the noise has a pole at g."""
    best = verdict.best
    if not (policy.second_choices and best.noise):
        return False
    return log_size(best.noise) > max(verdict.doubt, log_size(best.truncation[1])) + policy.surprising_noise


def _unless_lost(found: Sum, before: Verdict) -> Sum:
    """The sharper sum, unless the solution of a confirmed equation was lost on the way, and had been better."""
    if found.approximant.family.is_confirmed or not before.best.approximant.family.is_confirmed:
        return found
    with working(64):
        return min(found, before.shown(), key=attrgetter("error"))


def _held_leaders(rows: Iterable[Row], policy: Policy) -> list[Row]:
    """The rows near the lead that rounding holds back, the best first."""
    ranked = sorted(rows, key=attrgetter("scale"))
    return [row for row in ranked if row.scale < ranked[0].scale + policy.near_the_lead and row.is_held_back]


def _rows_to_sharpen(ensemble: Ensemble, chosen: Row, is_spoilt: bool, held: Sequence[Row]) -> Iterable[Row]:
    """The chosen row if it needs that, all held integrals while they are cheap, and the best of each other kind."""
    again = [chosen] if chosen.is_held_back or is_spoilt else []
    if not chosen.is_held_back:
        again += held[:1]
    integrals = [row for row in held if row.family.integral]
    again += [row for row in integrals if row.family.accuracy() < integral_bits(row.family.view.order)]
    best_of_kind = {row.family.kind: row for row in reversed(held) if not row.family.integral}
    again += best_of_kind.values()
    again += [row for row in held if ensemble.owns(row.family)][:1]
    return {row.slot: row for row in again}.values()


def _unsharp_solution(best: Sum, g: Coupling, digits: int | None, policy: Policy) -> _Sharper | None:
    """The solution of a confirmed equation, if it would lead at a higher accuracy, however far behind it is now."""
    row = next(row for row in best.rows if row.exact and row.family.is_confirmed)
    wanted = _bits_wanted(row.approximant, g, digits, policy)
    is_in_vain = best.noise > best.truncation[0] or best.is_blind or row.doubt > row.step
    if is_in_vain or _is_far_past(row, wanted) or _has_bits(best, wanted):
        return None
    return _sharper(row, wanted)


def _has_bits(best: Sum, bits: float) -> bool:
    return not best.error or log2_abs(best.value) - log2_abs(best.error) > bits


def _is_far_past(row: Row, wanted: float) -> bool:
    """Whether the row has been computed with so many more bits than are wanted that further ones would not help."""
    if row.family.integral:
        return row.family.accuracy() > 2 * (wanted + 2 * CHECK_BITS)
    return row.bits > 4 * (wanted + starting_bits(row.family.view.order))


def _sharper(row: Row, wanted: float) -> _Sharper:
    """The next rung for one row: twice the bits, or for an integral up to three times the accuracy."""
    family, parameter = row.approximant
    if not family.integral:
        return _Sharper(row.approximant, 2 * row.bits)
    require(_integral_bytes, int(wanted * DIGITS_PER_BIT), "Borel's integral", "digits")
    accuracy, enough = family.accuracy(), int(wanted) + 2 * CHECK_BITS
    accuracy = min(3 * accuracy, enough) if accuracy < enough else 3 * accuracy // 2
    bits = max(row.bits, accuracy + starting_bits(family.view.order) // 2)
    return _Sharper(Approximant(family.to_accuracy(accuracy), parameter), bits)


def _sharpened(rows: Rows, g: Block, wishes: Sequence[Sequence[_Sharper]], policy: Policy) -> Rows:
    """The rows, with what is wished at each g. They keep their blind spots and their noise."""
    jobs: dict[int, dict[Approximant, Job]] = {}
    for i, wished in enumerate(wishes):
        for approximant, bits in wished:
            job = Job(approximant.family, (approximant.parameter,), np.zeros(len(g), bool))
            jobs.setdefault(bits, {}).setdefault(approximant, job).couplings[i] = True
    sharp = rows
    for bits, some in jobs.items():
        with working(bits):
            sharp = sharp.overlaid(evaluated(list(some.values()), g.points(), rows.quantity))
    kept = sharp.changed(blind=rows.cells.blind, noise=rows.cells.noise, is_witness=rows.cells.is_witness)
    return without_leading_witnesses(kept, policy)


def _integral_bytes(digits: int) -> float:
    """The measured need: about 1.5 nodes for each bit, each with some numbers for two or three accuracies."""
    return 29 * bits_for(digits) * (bits_for(digits) / 8 + 100)


def _bits_wanted(approximant: Approximant, g: Coupling, digits: int | None, policy: Policy) -> float:
    """The bits of the digits that were asked for, or else a generous guess at what the series can give."""
    if digits:
        return bits_for(digits) + 8
    family, point = approximant.family, locate(g)
    log_h = log2_abs(family.view.point(point).modulus)
    sizes = [log2_abs(c) + k * log_h for k, c in enumerate(family.view.coarse) if c]
    decline = max(sizes) - sizes[-1] if sizes and not point.infinite else 0
    most = bits_for(policy.unasked_digits_of_integrals if family.integral else policy.unasked_digits)
    return max(160, 100 + 3 * family.view.order) + min(1.5 * decline, most)
