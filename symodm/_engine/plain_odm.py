"""The method "odm": the paper's own approximant at each g, with the error that its Padé form finds for it."""

from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple, TypeAlias

import gmpy2
import numpy as np
from gmpy2 import mpq

from .._approximants.family import Approximant, Parameter
from .._approximants.odm import ODM, Truncation, odm_family
from .._approximants.odm_pade import PadeInLambda
from .._numbers.conversion import to_sympy
from .._numbers.coupling import Coupling, locate
from .._numbers.points import Points
from .._numbers.precision import starting_bits, working
from .._numbers.side import Side
from .._runtime.errors import SymodmError
from .._series.series import Series, content
from .block import in_groups
from .sum import Sum

_AT_THE_BRANCH_POINT = "the arc to g meets the branch point of the mapping: change rho a little"

_Exponents: TypeAlias = tuple[mpq | None, mpq | None]


class _Case(NamedTuple):
    g: Coupling
    judge: Sum
    #: The exponents that are still to be tried, and why the first ones have failed.
    guesses: list[_Exponents]
    failure: SymodmError | None = None


def plain_odm(
    options: ODM, s: Series, order: int, side: Side | None, couplings: Sequence[Coupling], judges: Sequence[Sum]
) -> list[Sum]:
    """A rule for ρ may fail for one guess of the exponents, and hold for the next."""

    def summed(cases: list[_Case]) -> list[Sum]:
        return in_groups(((case.guesses[0], case.judge.bits, case.g._is_infinite) for case in cases), cases, together)

    def together(label: tuple[_Exponents, int, bool], cases: list[_Case]) -> list[Sum]:
        with working(bits := label[1] + starting_bits(order) // 2):
            try:
                found = _at_each(odm_family(options, _with_exponents(s, label[0]), order, side), cases, bits)
                failure = SymodmError(_AT_THE_BRANCH_POINT)
            except SymodmError as error:
                found, failure = [None] * len(cases), error
        return [best or with_the_next_guess(case, failure) for best, case in zip(found, cases)]

    def with_the_next_guess(case: _Case, failure: SymodmError) -> Sum:
        if len(case.guesses) == 1:
            raise case.failure or failure
        return summed([case._replace(guesses=case.guesses[1:], failure=case.failure or failure)])[0]

    return summed([_Case(g, judge, _guesses(s, judge)) for g, judge in zip(couplings, judges)])


def _at_each(family: Truncation, cases: list[_Case], bits: int) -> list[Sum | None]:
    points = Points(locate(case.g) for case in cases)

    def with_one(rho: Parameter, places: list[int]) -> list[Sum | None]:
        approximant = Approximant(family, rho)
        values = zip(places, cases[0].judge.rows.quantity.of(approximant, points.where(np.array(places))))
        return [cases[i].judge.moved_to(approximant, bits, x) if gmpy2.is_finite(x) else None for i, x in values]

    return in_groups(family.choose(points), range(len(cases)), with_one)


def _guesses(s: Series, judge: Sum) -> list[_Exponents]:
    """An unknown α or β is taken from the Padé form, which has twice the digits. Its best guesses come first."""
    known = content(s).known
    if known.alpha is not None and known.beta is not None:
        return [(None, None)]
    ranked = (row.family for row in sorted(judge.rows, key=attrgetter("scale")))
    families = judge.approximant.family, *(family for family in ranked if isinstance(family, PadeInLambda))
    return list(dict.fromkeys(family.own_exponents() for family in dict.fromkeys(families)))


def _with_exponents(s: Series, guess: _Exponents) -> Series:
    alpha, beta = (x if x is None else to_sympy(x) for x in guess)
    return Series(s, alpha=s.alpha or alpha, beta=beta if content(s).known.beta is None else None) if alpha else s
