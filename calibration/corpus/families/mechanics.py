"""Orbits, waves and the expanding universe."""

import mpmath
from mpmath import cos, pi, sqrt, tanh

from ..formula import closed, curve
from ..function import Function
from ..numeric import special
from .entry import entry


@entry("relativistic orbits", "1/20 1/10 2/15 71/500")
def periastron_advance(order: int) -> Function:
    """The turns gained in one Schwarzschild orbit of eccentricity 1/2, in g = M/p. The orbit plunges at 1/7."""
    return closed(lambda g: 2 / pi * mpmath.ellipk(2 * g / (1 - 5 * g)) / sqrt(1 - 5 * g) - 1, 0.14, order)


@entry("relativistic orbits", "1/2 4/5 19/20 499/500")
def kerr_last_orbit(order: int) -> Function:
    """The binding energy of the innermost stable orbit, at r = 6 − u, in the spin g of the hole."""
    return curve(
        lambda u: sqrt(6 - u) * (4 - sqrt(16 - 3 * u)) / 3, lambda u: 1 - sqrt(1 - 2 / (18 - 3 * u)), 5, 5, order
    )


@entry("cosmology", "1/2 6/5 3 10", beta=1, alpha=2)
def luminosity_distance(order: int) -> Function:
    """H₀ d_L in the redshift g, for a flat universe with Ω_m = 3/10."""
    slowness = closed(lambda z: sqrt(10 / (7 + 3 * (1 + z) ** 3)), 1, order)

    def distance(g):
        return mpmath.quad(lambda z: sqrt(10 / (7 + 3 * (1 + z) ** 3)), [0, g / 4, g])

    comoving = Function([0, *(c / (k + 1) for k, c in enumerate(slowness.terms[:-1]))], lambda g: special(distance, g))
    return comoving + comoving.shifted(1)


@entry("cosmology", "1/2 1 7/3 20", beta="-2/3", alpha=3)
def growth_rate(order: int) -> Function:
    """d ln D / d ln a of linear perturbations in g = Ω_Λ/Ω_m, with D = a ₂F₁(1/3, 1; 11/6; −g)."""

    def rate(g):
        return 1 - 6 * g * mpmath.hyp2f1((4, 3), 2, (17, 6), -g) / (11 * mpmath.hyp2f1((1, 3), 1, (11, 6), -g))

    return closed(rate, 1, order)


@entry("classical mechanics", "5/2 6 9 49/5")
def pendulum(order: int) -> Function:
    """The frequency in the squared amplitude g. It vanishes as an inverse logarithm at π²."""
    return closed(lambda g: mpmath.agm(1, cos(sqrt(g) / 2)), 9, order)


@entry("classical mechanics", "4/25 1/2 1 3", beta=0)
def lagrange_point(order: int) -> Function:
    """The distance of L₁ from the body of mass m, in Hill's radius g = (m/3M)**(1/3)."""
    return curve(
        lambda r: r * mpmath.cbrt((1 - r + r * r / 3) / ((1 - r) ** 2 * (1 - r**3))), lambda r: r, 0.9, 0.99, order
    )


@entry("waves", "1/2 2 4 10", beta=2)
def water_waves(order: int) -> Function:
    """(kh)² from kh tanh kh = g, the squared frequency in units of the depth."""
    return curve(lambda u: sqrt(u) * tanh(sqrt(u)), lambda u: u, 2, 1000, order)


@entry("waves", "1/2 2 10 100", beta=1, alpha=2)
def slab_waveguide(order: int) -> Function:
    """The squared decay rate of the lowest mode in g = V², which is also the binding energy of a square well."""
    return curve(lambda u: u / cos(sqrt(u)) ** 2, lambda u: u * mpmath.tan(sqrt(u)) ** 2, 2, 2.46, order)
