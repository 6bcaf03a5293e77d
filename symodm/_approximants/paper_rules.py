"""The paper's own approximants, with a ρ for each order. For three to six terms they rival their Padé form."""

from dataclasses import dataclass
from functools import cached_property

import gmpy2
import numpy as np
from gmpy2 import mpc, mpfr

from .._kernels.power_series import derivative
from .._kernels.quick_roots import quick_roots
from .._numbers.arrays import Array
from .._numbers.points import Points
from .._numbers.precision import ONE, Number, working
from .._readings.view import View
from .family import Orders, Parameter, Parameters
from .odm import Truncation
from .odm_pade import InLambda, mappings


@dataclass(frozen=True, eq=False)
class AtItsZeros(Truncation):
    """The approximant of order k at the zero of P_k, or if `stationary` of P′_k, with the largest real part."""

    stationary: bool

    smooth = False

    @property
    def kind(self) -> str:
        return "odm, stationary" if self.stationary else "odm, zero"

    @cached_property
    def _rhos(self) -> list[Number | None]:
        """For each order. One that has no suitable zero takes that of the next."""
        rhos: list[Number | None] = [None]
        for k in range(self.view.order, -1, -1):
            rhos.append(self._zero(k) or rhos[-1])
        return rhos[:0:-1]

    def _zero(self, k: int) -> Number | None:
        with working(64):
            unit = gmpy2.exp2(mpfr(self.view.trend.log_outline, 20))
            weights = self.mapping.row(self.gamma, k)
            p = [c * weight * unit**n for n, (c, weight) in enumerate(zip(self.view.coarse, weights))]
            zeros = quick_roots(derivative(p) if self.stationary and k > 1 else p) if any(p[1:]) else []
            best = max(zeros, key=lambda z: z.real, default=0j)
            if not best.real > abs(best) / 1000:
                return None
            is_real = abs(best.imag) < best.real / 10**6
            return unit * (mpfr(best.real) if is_real else mpc(best.real, abs(best.imag)))

    def approximants(self, parameters: Parameters, h: Points, orders: Orders, sample: int) -> Array:
        def of_order(k: int) -> Array:
            if (rho := self._rhos[k]) is None:
                return h.cast(np.full((len(h), 1, 1), gmpy2.nan(), object))
            return Truncation.approximants(self, (ONE * rho,), h, (k,), sample)

        found = {k: of_order(k) for k in set(orders)}
        return np.concatenate([found[k] for k in orders], axis=-1)

    def sees_cut(self, parameters: Parameters, h: Points) -> Array | bool:
        return super().sees_cut((self._rhos[-1] or ONE,), h)

    def rho(self, parameter: Parameter) -> Number | None:
        return self._rhos[-1]

    history = InLambda.history


def paper_families(view: View) -> list[AtItsZeros]:
    """Those of a real view with its exponents, or none."""
    if not view.real or view.alpha is None or view.known.beta is None:
        return []
    [(mapping, gamma)] = mappings(view, "standard")
    return [AtItsZeros(view, mapping, gamma, stationary) for stationary in (False, True)]
