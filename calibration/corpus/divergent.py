"""Random series whose coefficients grow factorially. The nearest Borel singularity lies at a distance of 1."""

from dataclasses import replace
from functools import partial

import gmpy2
from gmpy2 import mpfr, mpq

from . import taylor
from .function import Dice, Function, binomial, borel_sum, total, tricomi, with_conjugate
from .numeric import Number, phase, root, trapezoid

ONE = mpq(1)


def _brick(dice: Dice, action: Number, order: int) -> Function:
    return tricomi(dice.exponent(-1.5, 1.5), dice.exponent(0, 3) + dice.choice((0, 0, mpq(1, 2))), action, order)


def _pair(dice: Dice, distance: mpq, order: int, widest_turn: float = 0.75) -> Function:
    brick = partial(tricomi, dice.exponent(-1.5, 1.5), dice.between(0.2, 3), order=order)
    return with_conjugate(brick, distance * phase(dice.between(0.08, widest_turn)), phase(dice.between(-0.4, 0.4)) / 2)


def _farther(dice: Dice, order: int, sign: int = 1) -> Function:
    bricks = [_brick(dice, sign * dice.size(1.15, 6), order) for _ in range(dice.randint(1, 2))]
    return total([f.times(dice.weight()) for f in bricks])


def _zero_free(dice: Dice, action: mpq, order: int, sign: int = 0) -> Function:
    """An average of (1 + g t)**(−a) over t > 0 with |a| < 1, so that its phase stays below π."""
    return tricomi((sign or dice.sign()) * dice.exponent(0, 1), dice.between(0.3, 4), action, order)


def several_actions(dice: Dice, order: int) -> Function:
    return _brick(dice, ONE, order) + _farther(dice, order)


def complex_pair(dice: Dice, order: int) -> Function:
    f = _pair(dice, ONE, order) + _brick(dice, dice.size(0.8, 5), order).times(dice.weight() / 2)
    return replace(f, span=(0.03, 10 * f.widest**2))


def composite(dice: Dice, order: int) -> Function:
    """Products, ratios, powers and logarithms."""
    f, h = _zero_free(dice, ONE, order), _zero_free(dice, dice.size(1.1, 4), order)
    p = dice.exponent(-2, 3)
    form = dice.choice((lambda: f * h, lambda: f**-ONE * h, lambda: f**p, lambda: f**p * h, f.log, lambda: f.log() * h))
    return form()


def log_at_infinity(dice: Dice, order: int) -> Function:
    """g**β (ln g)**p at large g."""
    a = dice.exponent(-1, 1.5)
    if dice.chance(0.3):
        f = tricomi(a, a, ONE, order) * _zero_free(dice, dice.size(1.1, 4), order)
    else:
        logarithm = _zero_free(dice, ONE, order, sign=1).log().times(-dice.size(0.5, 3)).plus(1)
        f = logarithm ** dice.choice((-ONE, ONE, dice.exponent(-1, 2))) * _zero_free(dice, dice.size(1.1, 4), order)
        f = replace(f, widest=0.75)
    return replace(f, span=(0.1, 100))


def strong_coupling(dice: Dice, order: int) -> Function:
    """Far beyond the action, where a sum rests on its guess of the growth with g."""
    return replace(dice.choice((log_at_infinity, log_at_infinity, composite))(dice, order), span=(30, 5000))


def fixed_point(dice: Dice, order: int) -> Function:
    """h(u) at the root of ε = u f(u). As in φ⁴ theory, the ratios of f and h start near k + 7, and h is irregular."""

    def renormalisation(low: float, high: float) -> Function:
        weight = dice.between(0.2, 0.9)
        near = tricomi(dice.between(low, high), dice.between(3, 10), ONE, order)
        far = tricomi(dice.between(low, high), dice.between(2, 12), dice.size(1.2, 4), order)
        return near.times(weight) + far.times(1 - weight)

    f = renormalisation(0.1, 0.5)
    h = renormalisation(0.1, 2).shifted(1).times(dice.weight()).plus(dice.between(-1, 1))
    h = h.shifted(dice.choice((1, 1, 2))).plus(dice.choice((0, dice.between(0.5, 4))))

    def at(epsilon: mpq) -> Number:
        # In x = ln(u/ε), ln(u f) rises with a slope between 1/2 and 1.
        return h.at(epsilon * gmpy2.exp(root(lambda x: x + gmpy2.log(f.at(epsilon * gmpy2.exp(x))), mpfr(0.5))))

    terms = taylor.at_root(h.terms, [mpfr(c) for c in f.terms])
    return Function(terms, at, None, (ONE,), ONE, widest=0, span=(0.25, 0.9), lowest_order=5)


def borel_logs_and_poles(dice: Dice, order: int) -> Function:
    transform = dice.choice((_logarithms, _logarithms, _row_of_poles, _endless_row))(dice, order)
    f = borel_sum(transform, mpq(dice.randint(0, 6), 2), ONE)
    return replace(f, span=(0.03, 10 * f.widest**2))


def _logarithms(dice: Dice, order: int) -> Function:
    logarithm = binomial(ONE, ONE, order).log()
    factor = logarithm * logarithm if dice.chance(0.3) else logarithm
    return factor.plus(dice.between(-1, 2)) * binomial(dice.exponent(-2, 1), dice.choice((ONE, dice.size(1, 4))), order)


def _row_of_poles(dice: Dice, order: int) -> Function:
    """Like renormalons: simple or double, at equal distances."""
    p, gap, sign, fall = mpq(-dice.randint(1, 2)), dice.size(0.3, 2), dice.sign(), dice.randint(0, 2)
    places = [1 + n * gap for n in range(dice.randint(4, 9))]
    row = total([binomial(p, x, order).times(sign**n / x**fall) for n, x in enumerate(places)])
    # A row alone is rational, which some methods sum exactly.
    return row * binomial(dice.exponent(-1, 1), dice.size(1.5, 5), order) if dice.chance(0.9) else row


def _endless_row(dice: Dice, order: int) -> Function:
    """A power of x/sinh x, with x = π√t (poles at −n²), or x = πt (poles at ±in, as in Stirling's series)."""
    pi, p, imaginary = gmpy2.const_pi(), dice.randint(1, 3), dice.chance(0.4)
    sinh = taylor.hypergeometric([], [mpq(3, 2)], pi**2 / 4, order)
    if imaginary:
        sinh = [0 if k % 2 else sinh[k // 2] for k in range(order + 1)]

    def at(t: Number) -> Number:
        x = pi * (t if imaginary else gmpy2.sqrt(t))
        return (x / gmpy2.sinh(x)) ** p

    actions = (gmpy2.mpc(0, 1), gmpy2.mpc(0, -1)) if imaginary else (ONE,)
    row = Function(taylor.power(sinh, -p), at, actions=actions, widest=0.45 if imaginary else 0.75)
    return row * binomial(dice.exponent(-1, 1), dice.size(1.5, 5), order)


def fast_growth(dice: Dice, order: int) -> Function:
    """Mostly (2k)!, at times (3k/2)! or (3k)!."""
    near, far = (binomial(dice.exponent(-2, 1), radius, order) for radius in (ONE, dice.size(1.3, 8)))
    transform = near * far if dice.chance(0.5) else near + far.times(dice.weight())
    growth = dice.choice((mpq(2),) * 4 + (mpq(3, 2), mpq(3)))
    return replace(borel_sum(transform, mpq(dice.randint(0, 4), 2), growth), span=(0.003, 3))


def tilted_integral(dice: Dice, order: int) -> Function:
    """ln ∫ x**(2m) exp(−x²/2 − c √g x³ − g x⁴) dx for a single well. An imaginary c makes the series alternate."""
    square, m = dice.choice((dice.between(0.05, 1.3), -dice.size(0.05, 4))), dice.choice((0, 0, 1))
    saddles = [(-3 * gmpy2.sqrt(gmpy2.mpc(square)) + s * gmpy2.sqrt(gmpy2.mpc(9 * square - 16))) / 8 for s in (1, -1)]
    actions = [-(x**2) * (1 - 2 * x**2) / 6 for x in saddles]
    unit = mpq(f"{float(min(map(abs, actions))):.2e}")

    def term(k: int) -> mpq:
        parts = (
            square**j
            * (-1) ** (k - j)
            * gmpy2.double_fac(4 * k + 2 * j + 2 * m - 1)
            / gmpy2.fac(2 * j)
            / gmpy2.fac(k - j)
            for j in range(k + 1)
        )
        return sum(parts) * unit**k if k else ONE

    def at(g: mpq) -> Number:
        c, wave = gmpy2.sqrt(abs(square) * g * unit), gmpy2.cosh if square > 0 else gmpy2.cos
        reach = 2 * min(gmpy2.get_context().precision ** 0.5, (gmpy2.get_context().precision / (g * unit)) ** 0.25)
        z = trapezoid(lambda x: x ** (2 * m) * gmpy2.exp(-x * x / 2 - g * unit * x**4) * wave(c * x**3), 1.5 * reach)
        return z / gmpy2.sqrt(2 * gmpy2.const_pi())

    actions = tuple(a / unit if square > 0 else a.real / unit for a in actions)
    span = (0.03, 30 if square < 0 else 3)
    return Function([term(k) for k in range(order + 1)], at, None, actions, ONE, widest=0, span=span).log()


def one_sign(dice: Dice, order: int) -> Function:
    return replace(_brick(dice, -ONE, order) + _farther(dice, order, -1), span=(0.03, 2))


def both_axes(dice: Dice, order: int) -> Function:
    sign = dice.sign()
    return replace(_brick(dice, sign * ONE, order) + _farther(dice, order, -sign), span=(0.03, 1.5))


def odd_coefficient(dice: Dice, order: int) -> Function:
    """A regular series in which one coefficient is zero, tiny or huge. No order before that one can know of it."""
    plain = dice.choice((several_actions, composite, lambda *_: tricomi(ONE, dice.between(0.3, 3), ONE, order)))
    f, k = plain(dice, order), dice.randint(2, 8)
    factor = dice.choice((0, dice.sign() * dice.size(1e-5, 0.03), dice.sign() * dice.size(5, 100)))
    return replace(f.plus((factor - 1) * f.terms[k], k), tail=None, span=(0.02, 0.6), lowest_order=max(4, k + 1))


def changed_term(dice: Dice, order: int) -> Function:
    """A series that some method sums exactly, but for one term. That is often one of the last that are given."""
    plain = dice.choice(
        (
            lambda: binomial(dice.exponent(-2, 2), ONE, order),
            lambda: binomial(-ONE, ONE, order) + binomial(-ONE, dice.size(1.2, 4), order).times(dice.weight()),
            lambda: binomial(ONE, ONE, order).log(),
            lambda: tricomi(ONE, dice.between(0.3, 3), 6 * ONE, order),
        )
    )
    f, k = plain(), dice.randint(5, 14)
    change = dice.choice((-2, dice.sign() * dice.size(0.1, 0.9), dice.sign() * dice.size(1e-4, 0.1)))
    return replace(f.plus(change * f.terms[k], k), tail=None, span=(0.1, 1.2), lowest_order=k)


def late_singularity(dice: Dice, order: int) -> Function:
    """A benign series, and a nearer singularity that is too weak to show before an order between 5 and 16."""
    distance = dice.size(1.6, 4)
    benign = _zero_free(dice, distance, order) * _zero_free(dice, distance * dice.size(1.1, 3), order)
    if dice.chance(0.25):
        # As an RG function at its fixed point: a weak branch point on the positive axis, at the last coupling.
        end = dice.size(0.3, 1.5)
        weak = binomial(dice.between(1.1, 1.9), -end, order).times(dice.sign() * dice.size(1e-4, 3e-2))
        return replace(benign + weak, tail=None, couplings=(end / 4, end / 2, end * 4 / 5, end))
    weak = _pair(dice, ONE, order, 0.6) if dice.chance(0.4) else _brick(dice, ONE, order)
    k = dice.randint(5, 16)
    weight = mpq(f"{float(min(abs(benign.terms[k] / weak.terms[k]), 0.1)):.2e}")
    return replace(benign + weak.times(dice.sign() * weight), span=(0.1, 10))
