"""Elementary and hypergeometric functions, with which a user first tries a few terms."""

import mpmath
from gmpy2 import mpq

from . import taylor
from .function import Dice, Function, binomial, total
from .numeric import special

#: The upper and the lower parameters of ln(1+g)/g, arctan, arcsin, the polylogarithms, K, E, exp, cos, sin, erf and J₀.
_PARAMETERS = (
    *(("1 1", "2"), ("1/2 1", "3/2"), ("1/2 1/2", "3/2"), ("1 1 1", "2 2"), ("1 1 1 1", "2 2 2")),
    *(("1/2 1/2", "1"), ("-1/2 1/2", "1"), ("", ""), ("", "1/2"), ("", "3/2"), ("1/2", "3/2"), ("", "1"), ("1", "2")),
)


def elementary(dice: Dice, order: int) -> Function:
    """One of them, a root, or a rational function. With terms of one sign it is summed inside its circle."""
    sign = dice.choice((-1, -1, 1))
    if dice.chance(0.35):
        powers = dice.choice(([-1, -1], [-1, -1], [-2], [dice.exponent(-1.5, 1.5)]))
        radii = -sign * mpq(1), dice.size(1.3, 4) * dice.choice((1, -sign))
        f = total([binomial(mpq(p), radius, order).times(dice.weight()) for p, radius in zip(powers, radii)])
        terms, at, is_entire = [c.real for c in f.terms], f.at, False
    else:
        upper, lower = ([mpq(x) for x in row.split()] for row in dice.choice(_PARAMETERS))
        terms, is_entire = taylor.hypergeometric(upper, lower, mpq(sign), order), len(upper) <= len(lower)

        def hypergeometric(*arguments: mpmath.mpf) -> mpmath.mpc:
            return mpmath.hyper(arguments[: len(upper)], arguments[len(upper) : -1], arguments[-1])

        def at(g: mpq) -> mpmath.mpc:
            return special(hypergeometric, *upper, *lower, sign * g)

    return Function(terms, at, widest=0, span=(0.05, 3) if is_entire else (0.05, 8) if sign < 0 else (0.1, 0.95))
