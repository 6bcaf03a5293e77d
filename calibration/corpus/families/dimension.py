"""Expansions in the dimension d that have exact answers. An exponent of a large-N model is its coefficient of 1/N."""

import mpmath
from gmpy2 import fac, mpq
from mpmath import gamma, hyp0f1, psi, rgamma

from .. import taylor
from ..formula import closed
from ..function import Function
from ..numeric import special
from .entry import entry

KIND = "critical dimension"


def _eta(d):
    """η of the O(N) model, which is 8/3π² at d = 3."""
    return (4 - d) ** 2 * gamma(d - 2) * rgamma(3 - d / 2) * rgamma(d / 2 - 1) ** 2 * rgamma(d / 2 + 1)


def _fermion(d):
    """The anomalous dimension of the Gross–Neveu fermion, which is 4/3π² at d = 3."""
    return gamma(d - 1) * (d / 2 - 1) ** 2 * rgamma(2 - d / 2) * rgamma(d / 2 + 1) * rgamma(d / 2) ** 2


def _singlet(d):
    """The dimension of φ² in the O(N) model, d − 1/ν."""
    return 2 * (d - 1) * (d - 2) / (d - 4) * _eta(d)


@entry(KIND, "1/2 1 3/2 9/5")
def sigma_model_eta(order: int) -> Function:
    """η of the O(N) model in 2 + g dimensions."""
    return closed(lambda g: _eta(2 + g), 1, order)


@entry(KIND, "1/2 1 3/2 9/5")
def vector_singlet(order: int) -> Function:
    """The dimension of φ² in 4 − g dimensions."""
    return closed(lambda g: _singlet(4 - g), 3, order)


@entry(KIND, "1/2 1 3/2 3")
def cubic_singlet(order: int) -> Function:
    """The same in 6 − g dimensions, where the theory is cubic."""
    return closed(lambda g: _singlet(6 - g), 3, order)


@entry(KIND, "1/2 1 3/2 9/5")
def vector_omega(order: int) -> Function:
    """The correction to scaling ω in 4 − g dimensions."""
    return closed(lambda g: -2 * (3 - g) ** 2 * _eta(4 - g), 3, order)


@entry(KIND, "1/2 1 3/2 9/5")
def vector_central_charge(order: int) -> Function:
    """C_T over its free value in 4 − g dimensions."""

    def charge(d):
        harmonic = psi(0, 3 - d / 2) + psi(0, d - 1) - psi(0, 1) - psi(0, d / 2)
        return -_eta(d) * (2 * harmonic / (d + 2) + (d * d + 6 * d - 8) / (d * (d * d - 4)))

    return closed(lambda g: charge(4 - g), 2, order)


@entry(KIND, "1/2 1 3/2 9/5")
def gross_neveu_fermion(order: int) -> Function:
    """The fermion's anomalous dimension in 2 + g dimensions."""
    return closed(lambda g: _fermion(2 + g), 1, order)


@entry(KIND, "1/2 1 3/2 9/5")
def gross_neveu_yukawa_scalar(order: int) -> Function:
    """The dimension of the scalar σ in 4 − g dimensions."""
    return closed(lambda g: -4 * (3 - g) / (2 - g) * _fermion(4 - g), 2, order)


@entry(KIND, "1/2 1 3/2 9/5")
def massless_bubble(order: int) -> Function:
    """The one-loop integral in 4 − g dimensions times g/2, as minimal subtraction writes it. It has a pole at d = 2."""
    return closed(
        lambda g: mpmath.exp(mpmath.euler * g / 2) * gamma(1 + g / 2) * gamma(1 - g / 2) ** 2 * rgamma(2 - g), 2, order
    )


@entry(KIND, "1 2 3 6", beta=2)
def ball_eigenvalue(order: int) -> Function:
    """The lowest Dirichlet eigenvalue of the unit ball in g dimensions."""

    def eigenvalue(d):
        def wall(x):
            """₀F₁(d/2; −xd/4), in a form that is regular at d = 0."""
            return hyp0f1(d / 2 + 1, -x * d / 4) - x / (d + 2) * hyp0f1(d / 2 + 2, -x * d / 4)

        return d * mpmath.findroot(wall, 2 * mpmath.sqrt(1 + d / 2))

    return closed(eigenvalue, 2, order)


@entry(KIND, "1/10 1/6 1/4 1/3", digits=20)
def spherical_critical_point(order: int) -> Function:
    """Watson's integral ∫ exp(−t) I₀(t/d)**d dt in g = 1/d, which fixes the critical point of the spherical model."""
    logarithm = taylor.log(taylor.hypergeometric([], [1], mpq(1, 4), order))
    terms, power = taylor.padded([mpq(1)], order), taylor.padded([mpq(1)], order)
    for n in range(1, order + 1):
        power = taylor.product(power, logarithm)
        for j in range(n, (order + n) // 2 + 1):
            terms[2 * j - n] += power[j] * fac(2 * j) / fac(n)

    def watson(g):
        def returns(t):
            return (mpmath.besseli(0, g * t) * mpmath.exp(-g * t)) ** (1 / g)

        # With t = 1/x² the algebraic tail is regular at x = 0.
        return mpmath.quad(returns, [0, 4, 25]) + mpmath.quad(
            lambda x: 2 * returns(x**-2) / x**3, [0, mpmath.mpf(1) / 5]
        )

    return Function(terms, lambda g: special(watson, g))
