"""The sum for one term ε_n of the expansion about g = ∞, from the approximants in λ expanded about λ = 1."""

from gmpy2 import mpq

from .._approximants.about_infinity import AlgebraicCoefficient, Coefficient, PadeCoefficient
from .._approximants.algebraic import degrees
from .._approximants.odm_pade import PadeInLambda, mappings
from .._numbers.conversion import Scalar
from .._numbers.coupling import coupling
from .._readings.view import View
from .._readings.viewing import views
from .._series.series import Series
from .consensus import settled
from .ensemble import Ensemble
from .policy import DEFAULT, Policy
from .sum import Sum

INFINITY = coupling("inf")


def coefficient_sum(s: Series, n: int, terms: int, policy: Policy = DEFAULT) -> Sum:
    """The sum for ε_n, one of so many `terms`. The series has its α and β."""
    families = []
    for view in strong_forms(s):
        if (place := place_in(view, n)).denominator == 1:
            wanted = Coefficient(int(place), int(place_in(view, terms - 1)) + 1, fixed_part(view, n))
            families += [PadeCoefficient(view, *choice, None, wanted) for choice in mappings(view, "standard")]
    return settled(Ensemble(tuple(families), policy, algebraic=_algebraic), [INFINITY], None)[0]


def strong_forms(s: Series) -> list[View]:
    """The views that have an expansion about infinity of their own."""
    return [view for view in views(s) if view.reaches_infinity and view.alpha]


def place_in(view: View, n: int) -> mpq:
    """Which coefficient of the view's own expansion ε_n is. It is none of them if this is no whole number."""
    return mpq(n) * view.alpha / view.stride / view.whole_knowledge.alpha


def fixed_part(view: View, n: int) -> Scalar:
    """The part of ε_n that the offset or the constant of an equivalent form supplies."""
    alpha, beta = view.whole_knowledge.alpha, view.whole_knowledge.beta
    assert alpha is not None and beta is not None
    return -view.offset * int(n == alpha * (beta - view.power)) + view.constant * int(n == alpha * beta)


def _algebraic(pade: PadeInLambda) -> list[AlgebraicCoefficient]:
    assert isinstance(pade, PadeCoefficient)
    shared = pade.view, pade.mapping, pade.gamma
    return [AlgebraicCoefficient(*shared, degree, None, pade.coefficient) for degree in degrees(pade.view.order)]
