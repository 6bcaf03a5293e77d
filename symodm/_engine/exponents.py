"""A user's α or β may be wrong. From order 6 on they are doubted, until they sum the series well at g = ∞.

While they are, approximants with other exponents join the table. At and close to g = ∞ they cannot, so there
β is compared with the limit of g E′ / E.
"""

import math
from dataclasses import replace
from functools import lru_cache
from statistics import median

from gmpy2 import mpq

from .._approximants.odm_pade import ODMPade, pade_families
from .._display.text import with_error
from .._numbers.coupling import Coupling, coupling, locate, oo
from .._numbers.points import Points
from .._numbers.precision import log_size, starting_bits, working
from .._readings.viewing import views
from .._series import operations
from .._series.knowledge import Knowledge
from .._series.series import Series, wrap
from .consensus import settled
from .ensemble import Ensemble
from .evaluation import everywhere, full_rows
from .policy import Policy
from .sum import Sum

_INFINITY = coupling(oo)


def doubted(s: Series, policy: Policy) -> bool:
    """Whether the exponents are not given, or not yet proved.

    A short series cannot refute them, and believes them. So does one whose owner knows several terms at g = ∞.
    """
    view = views(s)[0]
    if view.reaches_infinity and (view.is_short or view.corrections):
        return False
    return policy.doubted_exponents and max(_digits_of_the_limit(s, policy)) < policy.proving_digits


@lru_cache(maxsize=32)
def _digits_of_the_limit(s: Series, policy: Policy) -> list[float]:
    """The digits at g = ∞ of each approximant that has the given exponents."""
    forms = [view.truncated(policy.proving_order) for view in views(s) if view.reaches_infinity]
    if not forms or forms[0].growth > policy.fastest_growth:
        return [math.inf if forms else -math.inf]
    # A known limit would make any exponents look right.
    families = pade_families(ODMPade(), [replace(view, values=()) if view.values else view for view in forms])
    with working(starting_bits(forms[0].order)):
        g = Points([locate(_INFINITY)])
        rows = full_rows(everywhere(families, g), g)
    return list((rows.cells.size - rows.doubts)[rows.cells.present].tolist()) or [-math.inf]


def rests_on_beta(s: Series, g: Coupling) -> bool:
    """Whether g is so large that no approximant with another β takes part."""
    if g._is_infinite or not (view := views(s)[0]).reaches_infinity:
        return g._is_infinite
    with working(64):
        return view.is_like_infinity(view.point(locate(g)))


@lru_cache(maxsize=32)
def refutation(s: Series, policy: Policy) -> str | None:
    """Evidence that h F′ / F does not tend to β, if there is any."""
    view = views(s)[0].truncated(policy.proving_order)
    data, beta = view.data, view.known.beta
    if beta is None or not doubted(s, policy) or data.terms[0] == 0 or view.order < 3:
        return None
    with working(starting_bits(view.order)):  # sympy's arithmetic on irrational terms would be slow
        data = data._replace(terms=tuple(view.parts(0)[0])) if view.real else data
    slope = operations.divide(operations.times_power(operations.derivative(data), 1), data)
    slope = slope._replace(known=Knowledge(data.known.alpha, mpq(0), None, data.known.growth))
    families = pade_families(ODMPade(), views(wrap(slope)), doubted=True)
    [found] = settled(Ensemble(tuple(families), policy), [_INFINITY], None)
    with working(found.bits):
        # A β that is off by δ moves the limit by about δ/K at each order. If it stands stiller, the slope is what errs.
        miss, step = abs(found.value - beta), -median(_digits_of_the_limit(s, policy))
        if not miss > found.error or log_size(miss / view.order) > step + policy.drift_of_a_wrong_beta:
            return None
        measured = with_error(found.value.real * view.stride + view.power, found.error * view.stride, 6)
    return f"the series grows like g**{measured}, which is not its beta"


def drift(s: Series, limit: Sum, policy: Policy) -> str | None:
    """A logarithm of g changes the slope too little to refute β. It shows in a limit that does not settle."""
    with working(64):
        if views(s)[0].order <= policy.proving_order or limit.error < policy.settled_limit * abs(limit.value):
            return None
    return f"{s.order + 1} terms settle no digit of the limit, so g**beta may lack a logarithm"
