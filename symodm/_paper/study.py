"""The series, rules and sums that the paper's claims and figures share."""

from functools import cache

import sympy

from .._approximants.odm import ODM
from .._models import builders
from .._numbers.aliases import MpNumber
from .._numbers.coupling import CouplingLike, oo
from .._odm.zeros import zeros
from .._reference.integral import integral
from .._result.result import Result
from .._sums.task import request

INTEGRAL = builders.cubic_integral(61)
CUBIC = builders.cubic(193)


def law(k: int) -> float:
    """The paper's ρ_k for the oscillator."""
    return (4.895690188 - 3.02 / k**0.4) * 4.8 / k


def odm(g: CouplingLike, order: int = 55) -> Result:
    """The paper's approximant to the ground state."""
    return request(CUBIC, ODM(rho=law), order).at(g)()


def exact(x: MpNumber) -> sympy.Expr:
    """An mpmath number as a sympy one that computes with 40 digits, whatever mpmath's precision is."""
    return sympy.Float(x.real, 40) + sympy.I * sympy.Float(x.imag, 40)


@cache
def taus(k: int) -> list[complex]:
    """τ = kρ/A at the zeros of the integral's P′_k in the upper half plane, by falling real part."""
    return [1.5 * k * complex(z) for z in zeros(INTEGRAL, k, derivative=True) if z.imag >= 0]


@cache
def deltas(rule: str) -> dict[int, float]:
    """The relative error δ_k of the integral's approximants at g = ∞."""
    limit = exact(integral(3, oo))
    history = request(INTEGRAL, ODM(rho=rule), 60).at(oo)().history
    return {step.order: abs(float(exact(step.value) / limit - 1)) for step in history}


def instanton(g: float) -> float:
    """Im E_0 at g + i0 for small negative g, with the first correction."""
    return float(6 * sympy.exp(4.8 / g) / sympy.sqrt(-g * sympy.pi) * (1 + 169 / 576 * g))


@cache
def on_the_cut() -> dict[float, Result]:
    """E_0(g + i0) from 55 orders, at negative g from weak to strong."""
    couplings = [-round(0.25 * 1.2**j, 3) for j in range(27)]
    return {g: request(CUBIC, "odm-pade", 55).at(g)() for g in couplings}
