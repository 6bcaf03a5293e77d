"""Series with erratic coefficients, as from counting and from number theory. They are summed inside their circle."""

import math
from collections.abc import Callable

import sympy
from gmpy2 import mpq

from .function import Dice, Function
from .numeric import Number

#: At the largest coupling, so many terms give 90 digits.
_TERMS, _SPAN = 800, (0.12, 0.72)


def erratic(dice: Dice, order: int) -> Function:
    """Gaps, steps or noise, on a trend like a power of k."""
    rule = dice.choice((_gaps, _gaps, _arithmetic, _noise))(dice)
    sign, power = dice.choice((1, 1, -1)), dice.choice((0, 0, 1, -1))
    terms = [sign**k * rule(k) * mpq(k + 1) ** power for k in range(_TERMS)]

    def at(g: Number) -> Number:
        total = 0
        for c in reversed(terms):
            total = total * g + c
        return total

    return Function(terms[: order + 1], at, span=_SPAN, lowest_order=7)


def _gaps(dice: Dice) -> Callable[[int], mpq]:
    step, density = dice.choice((1, 1, 2)), dice.uniform(0.35, 0.7)
    if dice.chance(0.5):
        places = {n * (step * n + 2 - step) // 2 for n in range(_TERMS)}
    else:
        places = {0, 1, 3, *(k for k in range(_TERMS) if dice.chance(density))}
    signs = [dice.sign() for _ in range(_TERMS)] if dice.chance(0.3) else [1] * _TERMS
    return lambda k: mpq(signs[k] * (k in places or k == 2))


def _arithmetic(dice: Dice) -> Callable[[int], mpq]:
    slope, shift = math.sqrt(dice.choice((2, 3, 5, 7))), dice.randint(1, 4)
    rule = dice.choice((sympy.divisor_count, sympy.totient, sympy.nextprime, int.bit_count, lambda n: int(slope * n)))
    return lambda k: mpq(int(rule(k + shift)))


def _noise(dice: Dice) -> Callable[[int], mpq]:
    size = dice.size(0.01, 1.5)
    return [1 + size * dice.between(-1, 1) for _ in range(_TERMS)].__getitem__
