"""Slow sums at g = 1, as the limits of sequences: their terms are the steps of a sequence with a known limit."""

from itertools import pairwise

import gmpy2
from gmpy2 import mpfr, mpq

from .function import Dice, Function


def limit_of_a_sequence(dice: Dice, order: int) -> Function:
    """a_n = L + rⁿ x**p φ(x), with x = 1/(n + c), a smooth φ, and sometimes a logarithm or a fast second part."""
    p, c = dice.choice((1, 1, 2, 3, dice.exponent(0.4, 3))), dice.choice((1, 2, dice.between(0.6, 4)))
    b, ratio = dice.sign() * dice.size(0.1, 0.9) * c, dice.choice((1, 1, 1, 1, -1, dice.between(0.6, 0.95)))
    shapes = (gmpy2.exp, gmpy2.cos, lambda y: (1 + y) ** -p, lambda y: gmpy2.log(1 + y) / y, lambda y: 1 + y * y)
    shape, extra, weight = dice.choice(shapes), dice.choice((None, None, None, "logarithm", "fast")), dice.weight()

    def rest(n: int) -> mpfr:
        x = 1 / mpfr(n + c)
        slow = ratio**n * x**p * shape(b * x) * (1 - weight * gmpy2.log(x) if extra == "logarithm" else 1)
        return slow + (weight / 3**n if extra == "fast" else 0)

    terms = [later - earlier for earlier, later in pairwise(map(rest, range(order + 2)))]
    return Function(terms, lambda g: -rest(0), couplings=(mpq(1),))
