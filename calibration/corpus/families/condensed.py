"""Magnets, superconductors and electrons in solids."""

import math
from functools import cache

import gmpy2
import mpmath
from gmpy2 import fac, mpq
from mpmath import cosh, exp, log, pi, psi, sinh, sqrt, tanh

from .. import taylor
from ..formula import closed, curve, watson
from ..function import Function
from ..numeric import special
from .entry import decimal, entry

ONE = mpq(1)


@entry("Ising models", "1/10 3/20 17/100 343/2000")
def ising_cold_energy(order: int) -> Function:
    """The correlation of neighbours on the square lattice in g = exp(−4K). The transition is at 3 − √8 = 0.17157."""

    def correlation(u):
        t = (1 - u) / (1 + u)
        return (1 + 2 / pi * (2 * t * t - 1) * mpmath.ellipk(4 * t * t * (1 - t * t))) / (2 * t)

    return closed(correlation, 0.17, order)


@entry("Ising models", "3/10 4/5 2 6", beta=1)
def ising_chain_in_field(order: int) -> Function:
    """ln Z per site of the antiferromagnetic chain at h = |J|, in g = |J|/T."""
    return closed(lambda g: log(exp(-g) * cosh(g) + sqrt(exp(-2 * g) * sinh(g) ** 2 + exp(2 * g))), 0.3, order)


@entry("Ising models", "3/10 3/5 4/5 19/20")
def weiss_magnetisation(order: int) -> Function:
    """m² from m = tanh(m/T), in g = 1 − T."""
    return curve(lambda u: 1 - tanh(sqrt(u)) / sqrt(u), lambda u: tanh(sqrt(u)) ** 2, 2, 1000, order)


@entry("spin chains", "1 5/2 10 60", beta="1/2")
def xx_chain(order: int) -> Function:
    """The mean of ln cosh(√g cos k): the free energy of the XX chain from the hot side."""
    single = closed(lambda g: log(cosh(sqrt(g))), 2, order).terms

    def mean(g):
        return mpmath.quad(lambda k: log(cosh(sqrt(g) * mpmath.cos(k))), [0, 1, pi / 2]) * 2 / pi

    return Function([c * mpq(gmpy2.comb(2 * k, k), 4**k) for k, c in enumerate(single)], lambda g: special(mean, g))


@entry("spin chains", "1/2 9/10 99/100 1")
def transverse_ising_chain(order: int) -> Function:
    """The ground-state energy per site in g = (J/h)², up to the quantum critical point."""
    return closed(lambda g: -2 / pi * (1 + sqrt(g)) * mpmath.ellipe(4 * sqrt(g) / (1 + sqrt(g)) ** 2), 1, order)


@entry("spin chains", "1/2 4/5 19/20 1")
def xxz_chain(order: int) -> Function:
    """The ground-state energy per site over Δ, in g = 1/Δ². The Heisenberg point is an essential singularity."""

    def energy(g):
        if g == 1:
            return 0.25 - log(2)
        s = sqrt(1 - g)
        q = (1 - s) / (1 + s)
        return 0.25 - s * (0.5 + 2 * sum(1 / (1 + q**-n) for n in range(1, int(-mpmath.mp.prec / log(abs(q))) + 3)))

    return closed(energy, 1, order)


@entry("superconductors", "1/20 1/10 13/100 139/1000")
def pair_breaking(order: int) -> Function:
    """Abrikosov and Gorkov's t = T_c/T_c0 from ln t = ψ(1/2) − ψ(1/2 + g/t). It vanishes at g = 0.1404."""

    def temperature(u):
        return exp(psi(0, 0.5) - psi(0, 0.5 + u))

    return curve(lambda u: u * temperature(u), temperature, 0.5, 10, order)


@cache
def _far_frequencies(bits: int) -> list:
    """The terms of Σ [1/x − 1/√(x² + u)] over x = 120.5, 121.5, …"""
    with mpmath.workprec(2 * bits):
        return [-mpmath.binomial(-0.5, k) * mpmath.zeta(2 * k + 1, 120.5) for k in range(1, bits // 8)]


@entry("superconductors", "1/5 1/2 3/4 9/10")
def bcs_gap(order: int) -> Function:
    """(Δ/T_c)² in g = 1 − T/T_c, from the sum over Matsubara frequencies with u = (Δ/2πT)²."""

    def temperature(u):
        near = sum(1 / x - 1 / sqrt(x * x + u) for x in mpmath.arange(0.5, 120))
        return exp(-near - u * mpmath.polyval(_far_frequencies(mpmath.mp.prec)[::-1], u))

    return curve(lambda u: 1 - temperature(u), lambda u: u * (2 * pi * temperature(u)) ** 2, 0.25, 20, order)


@entry("transport", "1/2000 1/100 1/5 5", beta=0, growth=3, action=1)
def magnetoresistance(order: int) -> Function:
    """ρ(B)/ρ(0) of a Boltzmann gas with τ ∝ E**(3/2), as for ionised impurities, in g = (ω τ(T))²."""
    along, across = (watson(lambda s: 1 / (1 + s), 1, b, 3, order) for b in (mpq(3), mpq(9, 2)))
    hall = (across * across).shifted(1).times((gmpy2.gamma(mpq(11, 2)) / 6) ** 2)
    return along * (along * along + hall) ** -ONE


@entry("transport", "1/20 1/5 2 50", beta="-2/3", alpha=3)
def shear_thinning(order: int) -> Function:
    """The viscosity (1 + 2λ)⁻² of a BGK gas of Maxwell molecules, in the squared shear rate g = 3λ(1 + 2λ)²."""
    return curve(lambda u: 3 * u * (1 + 2 * u) ** 2, lambda u: (1 + 2 * u) ** -2, 0.5, 10, order)


def _midpoint_bernoulli(k: int) -> mpq:
    """B_k(1/2)."""
    return (mpq(2, 2**k) - 1) * mpq(*mpmath.bernfrac(k))


@entry("Landau levels", "1 3 10 50", action=[decimal(2j * math.pi), decimal(-2j * math.pi)])
def antilocalisation(order: int) -> Function:
    """The magnetoconductance 3f(g/3)/2 − f(g)/2 of a film with spin-orbit scattering, f = ψ(1/2 + 1/g) + ln g."""

    def f(g):
        return psi(0, 0.5 + 1 / g) + log(g)

    terms = [-_midpoint_bernoulli(k) / k * (mpq(3, 3**k) - 1) / 2 if k else 0 for k in range(order + 1)]
    return Function(terms, lambda g: special(lambda y: (3 * f(y / 3) - f(y)) / 2, g))


@entry("Landau levels", "1 5 40 1000", beta="3/4", alpha=2, growth=2, action=decimal(4 * math.pi**2))
def dirac_sea(order: int) -> Function:
    """The regularised Σ √(x + n + 1/2) over the levels of a gapped Dirac layer, over its value at x = 1/√g = ∞."""
    binomials = taylor.hypergeometric([mpq(-3, 2)], [], ONE, 2 * order)
    terms = [_midpoint_bernoulli(2 * k) * binomials[2 * k] for k in range(order + 1)]
    return Function(terms, lambda g: special(lambda y: -1.5 * y**0.75 * mpmath.zeta(-0.5, 0.5 + y**-0.5), g))


@entry("matrix models", "2 6 25 200", beta="1/2")
def unitary_plaquette(order: int) -> Function:
    """ln(I₀² − I₁²) at √g: the free energy of the Gross–Witten model for U(2), from strong coupling."""
    z = [mpq(fac(2 * k), fac(k) ** 3 * fac(k + 1) * 4**k) for k in range(order + 1)]
    return Function(
        taylor.log(z),
        lambda g: special(lambda x: log(mpmath.besseli(0, x) ** 2 - mpmath.besseli(1, x) ** 2), gmpy2.sqrt(g)),
    )


@entry("matrix models", "1/4 1 9 100", growth=2, action=decimal(4 * math.pi**2))
def gaussian_genus(order: int) -> Function:
    """The genera from two on of the Gaussian matrix model, in g = 1/N²: what remains of Barnes's ln G(N + 1)."""

    def rest(g):
        with mpmath.extradps(30):
            n = g**-0.5
            smooth = n * n * (log(n) / 2 - 0.75) + n * log(2 * pi) / 2 - log(n) / 12 + mpmath.zeta(-1, 1, 1)
            return log(mpmath.barnesg(n + 1)) - smooth

    terms = [mpq(*mpmath.bernfrac(2 * k + 2)) / (4 * k * (k + 1)) if k else 0 for k in range(order + 1)]
    return Function(terms, lambda g: special(rest, g))
