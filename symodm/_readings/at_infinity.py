"""The known terms of E at g = ∞, as terms of a view: F = h**β Σ f_j h**(−j/α)."""

import math
from collections import defaultdict

import gmpy2
from gmpy2 import mpq

from .._numbers.conversion import rounded
from .._numbers.coupling import Point, phase
from .._numbers.precision import ZERO, Number
from .view import View


def terms_at_infinity(view: View, alpha: mpq, sample: int) -> list[Number]:
    """The f_j for this α, with the zeros between the known terms. They end before a term that this α has no place for.

    The view must reach infinity, and know the limit there.
    """
    whole = view.whole_knowledge
    assert whole.alpha is not None and whole.beta is not None
    terms = [view.displaced(term, sample) for term in whole.strong]
    *powers, unknown = (whole.beta - n / whole.alpha - view.power for n in range(len(terms) + 1))
    by_power: dict[mpq, Number] = defaultdict(lambda: ZERO, zip(powers, terms))
    by_power[mpq(-view.power)] -= rounded(view.constant)
    by_power[mpq(0)] += view.offset

    def place(power: mpq) -> mpq:
        return (view.known.beta - power / view.stride) * alpha

    strays = [power for power, term in by_power.items() if term != 0 and place(power).denominator != 1]
    count = math.ceil(place(max([unknown, *strays])))
    turn = view.point(Point(gmpy2.inf(), ZERO)).turn
    exponents = (view.known.beta - j / alpha for j in range(count))
    return [by_power[q * view.stride] * phase(-turn * q) for q in exponents]
