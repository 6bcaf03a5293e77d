"""Series from field theory, statistical mechanics and classical physics, with a closed form, an integral or an ODE."""

from collections.abc import Callable
from dataclasses import replace

import gmpy2
import mpmath
from gmpy2 import fac, mpfr, mpq

from . import taylor
from .function import Function, Tail, binomial, tricomi
from .numeric import Number, laplace, root, special

ONE, HALF = mpq(1), mpq(1, 2)


def _moment(n: mpq | int, order: int) -> Function:
    """∫ r**(n−1) exp(−r²/2 − g r⁴) dr over its value at g = 0."""
    return tricomi(n / mpq(4), n / mpq(4) + HALF, mpq(1, 16), order)


def vector_self_energy(order: int) -> Function:
    """The inverse propagator of the O(3) model in zero dimensions."""
    return _moment(3, order) * _moment(5, order) ** -ONE


def zero_dimensional_beta(order: int) -> Function:
    """g du/dg as a function of the renormalised coupling u = (3 − ⟨x⁴⟩/⟨x²⟩²)/24. It ends at u* = 0.0338."""
    m0, m2, m4, m6, m8 = (_moment(n + 1, order).times(gmpy2.double_fac(max(n - 1, 0))) for n in range(0, 10, 2))
    ratio = m0 * m4 * m2 ** mpq(-2)
    u = ratio.plus(-3).times(mpq(-1, 24))
    beta = (ratio * (m4 * m0**-ONE + m8 * m4**-ONE + (m6 * m2**-ONE).times(-2))).times(mpq(1, 24)).shifted(1)

    def at(target: mpq) -> Number:
        near = target / (1 - target / mpfr(0.03382)) ** 2
        return beta.at(gmpy2.exp(root(lambda x: u.at(gmpy2.exp(x)).real - target, gmpy2.log(near))))

    return Function(taylor.at_root(beta.terms, u.terms[1:]), at, actions=(mpq(1, 16),), growth=ONE)


def large_n_eta(order: int) -> Function:
    """N η of the O(N) model at N = ∞ in 4 − g dimensions: g² Γ(2 − g) / [Γ(1 + g/2) Γ(1 − g/2)² Γ(3 − g/2)]."""
    gammas = ((2, -ONE, 1), (1, HALF, -1), (1, -HALF, -2), (3, -HALF, -1))

    def log_term(k: int) -> Number:
        return sum(p * slope**k * special(lambda x: mpmath.psi(k - 1, x), a) for a, slope, p in gammas) / fac(k)

    def at(g: mpq) -> Number:
        return gmpy2.exp(sum(p * gmpy2.lngamma(a + slope * g) for a, slope, p in gammas))

    return Function([c / 2 for c in taylor.exp([0, *map(log_term, range(1, order + 1))])], at).shifted(2)


def planar_free_energy(order: int) -> Function:
    """The quartic matrix model at N = ∞: (a − 1)(9 − a)/24 − (ln a)/2, with a = 2/(1 + √(1 + 48g))."""
    a = binomial(HALF, mpq(1, 48), order).plus(1).times(HALF) ** -ONE
    return (a.plus(-1) * a.plus(-9)).times(mpq(-1, 24)) + a.log().times(-HALF)


def vacuum_polarisation(order: int) -> Function:
    """∫ 6x(1 − x) ln(1 + g x(1 − x)) dx over 0 < x < 1, with g = Q²/m²."""

    def at(g: Number) -> Number:
        s = gmpy2.sqrt(1 + 4 / g)
        return 4 / g - mpq(5, 3) + (1 - 2 / g) * s * gmpy2.log((s + 1) / (s - 1))

    terms = [mpq(-6 * (-1) ** k * fac(k + 1) ** 2, k * fac(2 * k + 3)) if k else mpq(0) for k in range(order + 1)]
    return Function(terms, at)


def plaquette(order: int) -> Function:
    """I₁(1/g)/I₀(1/g): U(1) lattice gauge theory in two dimensions, at weak coupling."""
    f = tricomi(-HALF, 3 * HALF, mpq(-2), order) * tricomi(HALF, HALF, mpq(-2), order) ** -ONE
    return replace(f, at=lambda g: special(mpmath.besseli, 1, 1 / g) / special(mpmath.besseli, 0, 1 / g), tail=None)


def relativistic_gas(order: int) -> Function:
    """K₃(1/g)/K₂(1/g): the enthalpy per rest mass of an ideal gas at g = T/m."""
    f = tricomi(-5 * HALF, 7 * HALF, mpq(2), order) * tricomi(-3 * HALF, 5 * HALF, mpq(2), order) ** -ONE
    return replace(f, at=lambda g: special(mpmath.besselk, 3, 1 / g) / special(mpmath.besselk, 2, 1 / g))


def airy_momentum(order: int) -> Function:
    """The WKB series of −Ai'(x) / (√x Ai(x)) in g = x**(−3/2)."""
    action = mpq(4, 3)
    f = tricomi(mpq(-1, 6), mpq(7, 6), action, order) * tricomi(mpq(1, 6), mpq(5, 6), action, order) ** -ONE

    def at(g: Number) -> Number:
        x = g ** mpq(-2, 3)
        return -special(lambda y: mpmath.airyai(y, 1) / mpmath.airyai(y), x) / gmpy2.sqrt(x)

    return replace(f, at=at, tail=f.tail._replace(denominator=3 * HALF))


def hubbard(order: int) -> Function:
    """U times the energy per site of the half-filled Hubbard chain, in g = 1/U², from Lieb and Wu's integral."""

    def term(k: int) -> Number:
        weight = mpq(fac(2 * k + 1) * fac(2 * k), (fac(k) * fac(k + 1)) ** 2)
        return -4 * (-1) ** k * weight * special(mpmath.altzeta, 2 * k + 1)

    def at(g: mpq) -> Number:
        c = 2 * gmpy2.sqrt(g)
        return -8 * laplace(lambda x: gmpy2.j0(c * x) * gmpy2.j1(c * x) / (c * x) / (1 + gmpy2.exp(-x)))

    return Function([term(k) for k in range(order + 1)], at, Tail(-HALF, -4 / gmpy2.const_pi(), 2))


def fermi_virial(order: int) -> Function:
    """P/(nT) of the ideal Fermi gas in g = nλ³."""

    def fermi(s: mpq, log_z: mpfr) -> mpfr:
        return laplace(lambda t: 1 / (gmpy2.exp(-log_z) + gmpy2.exp(-t)), s - 1)

    def at(g: mpq) -> Number:
        near = gmpy2.log(g) + gmpy2.log1p(g ** mpq(2, 3))
        return fermi(5 * HALF, root(lambda x: gmpy2.log(fermi(3 * HALF, x) / g), near)) / g

    pressure, density = ([(-1) ** k / mpfr(k + 1) ** s for k in range(order + 1)] for s in (2.5, 1.5))
    limit = 2 * (3 * gmpy2.sqrt(gmpy2.const_pi()) / 4) ** mpq(2, 3) / 5
    return Function(taylor.at_root([0, *pressure], density)[1:], at, Tail(mpq(2, 3), limit, 3 * HALF))


def cubic_lattice(order: int) -> Function:
    """The returns of a random walk on the cubic lattice, two steps for each g. At g = 1 it is Watson's integral."""
    line = [mpq(1, fac(k) ** 2 * 36**k) for k in range(order + 1)]

    def at(g: Number) -> Number:
        if g == 1:
            a, b, c, d = (gmpy2.gamma(mpq(n, 24)) for n in (1, 5, 7, 11))
            return gmpy2.sqrt(6) / (32 * gmpy2.const_pi() ** 3) * a * b * c * d
        return laplace(lambda t: special(mpmath.hyp0f1, 1, g * t * t / 36) ** 3)

    return Function([c * fac(2 * k) for k, c in enumerate(taylor.power(line, 3))], at)


def duffing(order: int) -> Function:
    """The frequency of x'' + x + g x³ = 0 at amplitude 1: the arithmetic-geometric mean of √(1 + g) and √(1 + g/2)."""
    a, b = (binomial(HALF, radius, order).terms for radius in (ONE, mpq(2)))
    for _ in range(order.bit_length()):
        a, b = [(x + y) / 2 for x, y in zip(a, b)], taylor.power(taylor.product(a, b), HALF)
    tail = Tail(HALF, gmpy2.agm(1, gmpy2.sqrt(HALF)), 1)
    return Function(a, lambda g: gmpy2.agm(gmpy2.sqrt(1 + g), gmpy2.sqrt(1 + g / 2)), tail)


def kepler(order: int) -> Function:
    """The root of E = 1 + g sin E, also for eccentricities g beyond the radius of convergence."""
    sine = [gmpy2.sin(1 + k * gmpy2.const_pi() / 2) / fac(k) for k in range(order + 1)]
    terms = taylor.at_root(taylor.padded([ONE, ONE], order), taylor.power(sine, -1))
    return Function(terms, lambda g: root(lambda e: 1 + g * gmpy2.sin(e) - e, 1 + g))


def _solution(slopes: Callable, start: mpq, values: list, end: Number, component: int) -> Number:
    return special(lambda x0, x, *y0: mpmath.odefun(slopes, x0, y0)(x)[component], start, end, *values)


def blasius(order: int) -> Function:
    """f'(x)/x in g = x³ for the boundary layer f''' + f f''/2 = 0, with f(0) = f'(0) = 0 and f''(0) = 1."""
    f = [HALF]
    for k in range(1, order + 1):
        source = sum(f[k - 1 - j] * f[j] * (3 * j + 2) * (3 * j + 1) for j in range(k))
        f.append(-source / (2 * (3 * k + 2) * (3 * k + 1) * 3 * k))

    def velocity(x: Number) -> Number:
        return _solution(lambda _, y: [y[1], y[2], -y[0] * y[2] / 2], mpq(0), [0, 0, 1], x, 1)

    terms = [(3 * k + 2) * c for k, c in enumerate(f)]
    return Function(terms, lambda g: velocity(gmpy2.cbrt(g)) / gmpy2.cbrt(g), Tail(mpq(-1, 3), velocity(16), 1))


def lane_emden(order: int) -> Function:
    """The polytrope θ'' + 2θ'/x + θ³ = 0 in g = x², out to near its surface."""
    return _sphere(lambda theta: taylor.power(theta, 3), lambda y: y**3, ONE, order)


def isothermal_sphere(order: int) -> Function:
    """The logarithm of the density, θ'' + 2θ'/x + exp θ = 0, in g = x²."""
    return _sphere(taylor.exp, mpmath.exp, mpq(0), order)


def _sphere(source_terms: Callable, source: Callable, centre: mpq, order: int) -> Function:
    terms = [centre]
    for k in range(1, max(order, 20) + 1):
        terms.append(-source_terms(terms)[-1] / (2 * k * (2 * k + 1)))
    # The equation is singular at the centre, so the series takes the first small step.
    x = mpq(1, 50)
    start = [
        sum(c * x ** (2 * k) for k, c in enumerate(terms)),
        sum(2 * k * c * x ** (2 * k - 1) for k, c in enumerate(terms)),
    ]

    def at(g: mpq) -> Number:
        return _solution(lambda r, y: [y[1], -2 * y[1] / r - source(y[0])], x, start, gmpy2.sqrt(g), 0)

    return Function(terms[: order + 1], at)
