"""Seeded random series with known sums: in random units, at random couplings, some with an irregular start."""

import inspect
from dataclasses import replace
from itertools import pairwise

import gmpy2
import mpmath
from gmpy2 import mpq

from . import (
    convergent,
    crossings,
    divergent,
    elementary,
    erratic,
    formula,
    function,
    implicit,
    numeric,
    singular,
    slow,
    strong_terms,
    taylor,
)
from .cache import stored
from .function import Dice, Function
from .numeric import Number, phase, text, to_mpmath, working
from .subject import Subject, orders_up_to, point_record, subject_from

KINDS = {
    "several actions": divergent.several_actions,
    "complex pair": divergent.complex_pair,
    "composite": divergent.composite,
    "fixed point": divergent.fixed_point,
    "Borel logs and poles": divergent.borel_logs_and_poles,
    "matrix level": convergent.matrix_level,
    "tilted integral": divergent.tilted_integral,
    "fast growth": divergent.fast_growth,
    "log at infinity": divergent.log_at_infinity,
    "branch points": convergent.branch_points,
    "on the circle": convergent.on_the_circle,
    "one sign": divergent.one_sign,
    "both axes": divergent.both_axes,
    "odd coefficient": divergent.odd_coefficient,
    "late singularity": divergent.late_singularity,
    "strong coupling": divergent.strong_coupling,
    "entire": convergent.entire,
    "erratic terms": erratic.erratic,
    "limit of a sequence": slow.limit_of_a_sequence,
    "near a critical point": singular.near_critical,
    "at a critical point": singular.at_critical,
    "close pair": singular.close_pair,
    "close Borel pair": singular.close_borel_pair,
    "essential singularity": singular.essential,
    "reverted": implicit.reverted,
    "nonlinear ODE": implicit.nonlinear_ode,
    "many poles": implicit.many_poles,
    "avoided crossing": crossings.avoided_crossing,
    "weakly coupled level": crossings.weakly_coupled_level,
    "Rabi level": crossings.rabi_level,
    "changed term": divergent.changed_term,
    "elementary": elementary.elementary,
}
POINTS = 4
#: Digits that a truth is computed with, beyond those that it claims.
GUARD = 18


def random_subjects(count_per_kind: int, seed: int) -> list[Subject]:
    """Subject i of a kind depends only on the kind, the seed and i. Every tenth goes beyond order 24."""
    return [random_subject(kind, seed, i) for kind in KINDS for i in range(count_per_kind)]


def random_subject(kind: str, seed: int, index: int) -> Subject:
    needs = (
        inspect.getmodule(KINDS[kind]),
        inspect.getmodule(_random),
        convergent,
        formula,
        function,
        numeric,
        strong_terms.interpolated,
        taylor,
        point_record,
    )
    record = stored(*needs)(_random)(kind, seed, index)
    subject = subject_from(record, "random")
    return replace(subject, orders=orders_up_to(subject.series.order, record["lowest order"]))


def _random(kind: str, seed: int, index: int) -> dict:
    name = f"{kind} {seed}.{index}"
    dice = Dice(name)
    order, digits = (dice.choice((30, 40, 60)), 80) if index % 10 == 9 else (24, 40)
    with working(2 * digits + 40):
        f = dressed(KINDS[kind](dice, order), dice)
        unit = dice.size(0.01, 100) if dice.chance(0.6) and kind != "on the circle" else mpq(1)
        coefficients = [text(c / unit**k, 2 * digits) for k, c in enumerate(f.terms)]
        known = asymptotics(f, unit)
    with working(digits + GUARD), mpmath.workdps(digits + GUARD):
        points = [_point(f, unit, modulus, turn, digits) for modulus, turn in _couplings(f, dice)]
        if f.tail and not f.couplings and not _lateral(f) and dice.chance(0.3):
            points.append(point_record("inf", to_mpmath(f.tail.limit.real / unit**f.tail.beta), digits))
        has_terms = "alpha" in known and not f.couplings and not _lateral(f)
        strong = {"terms": strong_terms.interpolated(f, unit)} if has_terms else {}
    record = {"name": name, "kind": kind, "coefficients": coefficients, "known": known, "points": points}
    return {**record, "strong": strong, "lowest order": f.lowest_order}


def dressed(f: Function, dice: Dice) -> Function:
    """Real series start irregularly or with zeros, and come in any unit."""
    if dice.chance(0.3):
        f = f.plus(dice.between(-2, 2) * (f.terms[0] or f.terms[1])).plus(dice.between(-1.5, 1.5) * f.terms[1], 1)
    elif dice.chance(0.1):
        f = f.plus(-f.terms[0])
    if dice.chance(0.15) and f.terms[0]:
        zeros = dice.choice((1, 1, 2))
        f = replace(f.shifted(zeros), lowest_order=f.lowest_order + zeros)
    return f.times(dice.sign() * dice.size(1e-3, 1e3)) if dice.chance(0.5) else f


def asymptotics(f: Function, unit: mpq) -> dict[str, str | list[str]]:
    known = {}
    if f.tail:
        known["beta"] = str(f.tail.beta)
        if 0 < f.tail.denominator <= 6:
            known["alpha"] = str(f.tail.denominator)
    if f.actions:
        known["growth"] = str(f.growth)
        actions = [_complex_text(a * unit) for a in _nearest(f.actions)]
        known["action"] = actions if len(actions) > 1 else actions[0]
    return known


def _nearest(actions: tuple[Number, ...]) -> list[Number]:
    """What a physicist would know: the nearest action, with its conjugate or the nearest one on the opposite axis."""
    first, *others = sorted(actions, key=abs)
    if first.imag:
        return [first, first.conjugate()]
    return [first, *[a for a in others if not a.imag and a.real * first.real < 0][:1]]


def _complex_text(z: Number) -> str:
    return f"{z.real:.60f}{z.imag:+.60f}i" if z.imag else text(z.real, 60)


def _lateral(f: Function) -> bool:
    return any(not a.imag and a.real < 0 for a in f.actions)


def _couplings(f: Function, dice: Dice) -> list[tuple[mpq, mpq]]:
    """|g| and arg g / π: one coupling from each quarter of the span, in its logarithm."""
    if f.couplings:
        return [(g, mpq(0)) for g in f.couplings]
    low, high = f.span
    edges = [low * (high / low) ** (i / POINTS) for i in range(POINTS + 1)]
    return [(dice.size(a, b), _turn(f, dice)) for a, b in pairwise(edges)]


def _turn(f: Function, dice: Dice) -> mpq:
    if _lateral(f):
        return mpq(dice.randint(2, 15), 20) if dice.chance(0.25) else mpq(0)
    if f.widest == 1 and dice.chance(0.07):
        return mpq(1)
    turns = [mpq(n, 20) for n in range(1, 20) if n / 20 <= 0.85 * f.widest]
    return dice.choice(turns) * dice.choice((1, 1, -1)) if turns and dice.chance(0.27) else mpq(0)


def value(f: Function, modulus: mpq, turn: mpq) -> Number:
    """The sum at modulus · exp(iπ·turn), and on a cut its limit from above."""
    if turn == 0 and not _lateral(f):
        return f.at(modulus).real
    nudge = 64 * gmpy2.exp2(-gmpy2.get_context().precision)
    return f.at(modulus * phase(turn + (nudge if turn == 0 else -nudge)))


def _point(f: Function, unit: mpq, modulus: mpq, turn: mpq, digits: int) -> dict:
    g = f"{modulus * unit}@{turn}" if turn else str(modulus * unit)
    return point_record(g, to_mpmath(value(f, modulus, turn)), digits, 1 if turn == 0 and _lateral(f) else None)
