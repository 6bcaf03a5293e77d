"""At g = ∞ a wrong β makes the limit zero or infinite, while the approximants only drift. So β is checked."""

from dataclasses import replace

import gmpy2
from gmpy2 import mpq

from .._exact import algebra
from .._exact.series import wrap
from .._numbers.coupling import coupling
from .._numbers.precision import working
from .._numbers.text import with_error
from .family import Candidate
from .odm_pade import ODMPade

#: A wrong β spoils the convergence, so a limit with more digits than this has proved its β.
_PROOF = 1e-7
_CHECK_ORDER = 40


def with_beta_checked(best: Candidate) -> Candidate:
    """The candidate, or its refusal if h F′ / F does not tend to β."""
    view = best.family.view
    data = view.truncated(_CHECK_ORDER).data
    with working(best.bits):
        if best.error < _PROOF * abs(best.value) or data.terms[0] == 0 or view.order < 3:
            return best
    slope = algebra.divide(algebra.times_power(algebra.derivative(data), 1), data)
    slope = wrap(slope._replace(known=replace(data.known, beta=mpq(0), action=None, forms=())))
    found = ODMPade()._sum(slope, slope.order, coupling("inf"), None)
    with working(best.bits):
        if abs(found.value - view.known.beta) <= 2 * found.error:
            return best
        measured = with_error(found.value.real * view.stride + view.power, found.error * view.stride, 6)
        return best.widened(gmpy2.inf(), f"the series grows like g**{measured}, which is not its beta: correct beta")
