"""Noise, disorder and random walks."""

import math
from dataclasses import replace

import gmpy2
import mpmath
from gmpy2 import mpq

from ..formula import closed, gaussian_mean, parametric
from ..function import Function
from ..numeric import Number, laplace
from .entry import decimal, entry

HALF = mpq(1, 2)


@entry("stochastic processes", "1/2 9/10 99/100 999/1000")
def first_return(order: int) -> Function:
    """The chance that a walk on the square lattice returns, if it survives each two steps with the probability g."""
    return closed(lambda g: 1 - mpmath.agm(1, mpmath.sqrt(1 - g)), 1, order)


@entry("stochastic processes", "1/10 1/2 3 30", beta="1/2", alpha=2, action=1)
def firing_rate(order: int) -> Function:
    """The inverse time in which dx = −x dt + √g dW first passes from 2 to 1: a leaky integrate-and-fire neuron."""

    def term(k: int) -> Number:
        return mpq(-1, 2) ** k * gmpy2.double_fac(2 * k - 1) * (1 - mpq(1, 4**k)) / (2 * k) if k else gmpy2.log(2)

    def time(g: mpq) -> Number:
        return laplace(lambda t: -gmpy2.expm1(-t) / t * gmpy2.exp(-g * t * t / 4))

    return Function([term(k) for k in range(order + 1)], time) ** mpq(-1)


@entry("disordered systems", "1/10 3/10 1/2 4/5", action=decimal(math.pi**2 / 8))
def spin_glass_overlap(order: int) -> Function:
    """The replica-symmetric q = ⟨tanh²(z √q / T)⟩ of Sherrington and Kirkpatrick in g = 1 − T, with u = q/T²."""
    terms = gaussian_mean(lambda x: mpmath.tanh(x) ** 2, 1.5, order + 1).terms

    def overlap(u: Number) -> Number:
        return laplace(lambda t: gmpy2.tanh(gmpy2.sqrt(2 * u * t)) ** 2, -HALF)

    temperature = Function([mpq(1), *terms[2:]], lambda u: overlap(u) / u) ** HALF
    return parametric(temperature.times(-1).plus(1), Function(terms[:-1], overlap), 40)


@entry(
    "disordered systems",
    "1/10 1/2 2 10",
    beta="-1/2",
    action=[decimal(-((2 + s * 0.5j * math.pi) ** 2) / 2) for s in (1, -1)],
)
def random_field_spin(order: int) -> Function:
    """The susceptibility ⟨sech² h⟩ of a spin in a Gaussian field of mean 2 and variance g."""

    def at(g: mpq) -> Number:
        return laplace(lambda t: sum(gmpy2.sech(2 + s * gmpy2.sqrt(2 * g * t)) ** 2 for s in (1, -1)) / 2, -HALF)

    return replace(gaussian_mean(lambda x: mpmath.sech(2 + x) ** 2, 2.5, order), at=at)
