"""Random series that are summed near a singularity. As a rule they obey no linear differential equation."""

from dataclasses import replace
from functools import partial

from gmpy2 import mpq

from .formula import exponential
from .function import Dice, Function, binomial, monomial, tricomi, with_conjugate
from .numeric import phase

ONE = mpq(1)


def _real_axis(f: Function, *couplings: mpq) -> Function:
    return replace(f, terms=[c.real for c in f.terms], tail=None, widest=0, couplings=couplings)


def _critical(dice: Dice, p: mpq, order: int, logarithms: bool) -> Function:
    """(1 − g)**p with endless corrections to scaling, an analytic amplitude, and a background with singularities."""
    if logarithms:
        base = binomial(ONE, -ONE, order).log().times(-dice.between(0.2, 1.3))
    else:
        base = binomial(dice.between(0.35, 0.95), -ONE, order).times(dice.size(0.1, 2))
    second = binomial(dice.between(1.05, 1.9), -ONE, order).times(dice.between(-0.7, 0.7))
    amplitude = exponential(second.plus(dice.between(-0.7, 0.7), 1))
    f = binomial(p, -ONE, order) * base.plus(1) ** dice.exponent(-2, 2) * amplitude
    distance = dice.choice((ONE, ONE, dice.between(0.55, 1), dice.between(1, 1.6)))
    brick = partial(binomial, dice.exponent(-0.5, 2), order=order)
    if dice.chance(0.6):
        other = brick(distance)
    else:
        other = with_conjugate(brick, distance * phase(dice.between(0.15, 0.7)), phase(dice.between(-0.4, 0.4)) / 2)
    other = other.times(dice.sign() * dice.size(0.03, 1))
    return f + other if dice.chance(0.6) else f * other.plus(2) + other


def near_critical(dice: Dice, order: int) -> Function:
    """As a lattice or a virial series, from 0.9 to 0.999 of its critical point."""
    f = _critical(dice, dice.exponent(-2.5, 1.5), order, dice.chance(0.2))
    gaps = ((0.04, 0.1), (0.012, 0.04), (0.004, 0.012), (0.001, 0.004))
    return _real_axis(f, *(1 - dice.size(*gap) for gap in gaps))


def at_critical(dice: Dice, order: int) -> Function:
    """As a critical energy: finite at its singular point."""
    f = _critical(dice, dice.exponent(0, 2.5), order, logarithms=False)
    return _real_axis(f.plus(dice.weight()), ONE)


def close_pair(dice: Dice, order: int) -> Function:
    """Branch points at exp(±iθ) with a small θ, so that the signs turn near the order π/θ."""
    place = -phase(dice.between(0.03, 0.15))

    def both(p: mpq) -> Function:
        return _real_axis(binomial(p, place, order) * binomial(p, place.conjugate(), order))

    p = dice.exponent(-1.5, 1.5)
    skewed = with_conjugate(partial(binomial, p, order=order), place, phase(dice.between(-0.3, 0.3)) / 2)
    correction = both(dice.between(0.25, 0.9)).times(dice.size(0.1, 1.5)).plus(1) ** dice.exponent(-1, 1)
    f = dice.choice((both(p), skewed)) * correction
    f += binomial(dice.exponent(-1, 1), dice.size(1.1, 4), order).times(dice.weight() / 2)
    return _real_axis(f, dice.between(0.5, 0.85), dice.between(0.9, 1.1), dice.between(1.15, 1.6), dice.size(1.7, 4))


def close_borel_pair(dice: Dice, order: int) -> Function:
    """The same pair in the Borel plane. The series looks as if it had no Borel sum, yet has one."""
    brick = partial(tricomi, dice.exponent(-1.5, 1.5), dice.between(0.2, 2) + mpq(1, 1001), order=order)
    pair = with_conjugate(brick, -phase(dice.between(0.03, 0.15)), phase(dice.between(-0.25, 0.25)) / 2)
    far = tricomi(dice.exponent(0, 1), dice.between(0.3, 3) + mpq(1, 1001), dice.size(1.5, 6), order)
    far **= dice.exponent(-2, 2)
    f = pair * far if dice.chance(0.6) else pair + far.times(dice.weight())
    return replace(f, tail=None, widest=0, span=(0.04, 3))


def essential(dice: Dice, order: int) -> Function:
    """exp(c/x**p) with x = 0 on either axis or at a complex pair, as at a Kosterlitz–Thouless transition."""
    place, p = dice.choice(("negative", "positive", "positive", "pair")), -dice.choice((ONE, dice.exponent(0, 1.5)))
    if place == "pair":
        brick = partial(binomial, p, order=order)
        inner = with_conjugate(brick, phase(dice.between(0.2, 0.7)), phase(dice.between(-0.4, 0.4)) / 2)
    else:
        inner = binomial(p, ONE if place == "negative" else -ONE, order)
    # The logarithm keeps the exponent from being algebraic.
    drift = binomial(ONE, dice.size(1.2, 5), order).log().times(dice.between(0.1, 0.6))
    f = exponential(inner.times(dice.sign() * dice.size(0.2, 1.5)) * (monomial(0, order) + drift))
    if dice.chance(0.4):
        f += binomial(dice.exponent(-1, 1), dice.size(1.2, 5), order).times(dice.weight())
    return replace(_real_axis(f), span=(0.35, 0.9) if place == "positive" else (0.4, 15))
