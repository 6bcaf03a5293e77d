"""Classical and quantum gases."""

from functools import cache

import gmpy2
import mpmath
from gmpy2 import comb, fac, mpfr, mpq
from mpmath import cosh, sinh, sqrt
from mpmath.calculus.quadrature import GaussLegendre

from .. import taylor
from ..formula import curve, parametric
from ..function import Function
from ..numeric import Number, special
from .entry import entry


@entry("equations of state", "1/10 3/10 1/2 7/10")
def vapour_pressure(order: int) -> Function:
    """The coexistence pressure of van der Waals's fluid in g = 1 − T/T_c. The entropy jumps by 2√u."""

    def state(u):
        y = sqrt(u)
        f = (y * cosh(y) - sinh(y)) / (sinh(y) * cosh(y) - y)
        scale = 27 * f / (1 + 2 * f * cosh(y) + f * f) ** 2
        return scale * (f + cosh(y)) / 4, scale * f * (1 - f * f)

    return curve(lambda u: 1 - state(u)[0], lambda u: state(u)[1], 2, 100, order)


@entry("equations of state", "1/2 1 3/2 11/5")
def lennard_jones_virial(order: int) -> Function:
    """The second virial coefficient over that of hard spheres and over √g, in g = √(ε/T). It is entire."""

    def virial(g):
        def mayer(x):
            return -mpmath.expm1(-4 * g * g * (x**-4 - x**-2))

        core = (g * g / mpmath.mp.prec) ** 0.25 / 2
        return (core + mpmath.quad(mayer, [core, 2 * core, sqrt(g), 4 * sqrt(g), mpmath.inf])) / sqrt(g)

    terms = [-gmpy2.sqrt(2) * 2**k * gmpy2.gamma(mpq(2 * k - 1, 4)) / (4 * fac(k)) for k in range(order + 1)]
    return Function(terms, lambda g: special(virial, g))


@entry("quantum gases", "1/2 1 23/20 6/5")
def trapped_bosons(order: int) -> Function:
    """E/(3NT) of ideal bosons in a harmonic trap, in g = N (ω/T)³. They condense at ζ(3) = 1.202."""

    def polylog(s: int) -> Function:
        return Function(
            [mpq(1, k**s) if k else mpq(0) for k in range(order + 2)], lambda z: special(mpmath.polylog, s, z)
        )

    energy = parametric(polylog(3), polylog(4), 1)
    return Function(energy.terms[1:], lambda g: energy.at(g) / g)


@entry("quantum gases", "1/10 3/10 1/2 1", digits=20, beta=-1, alpha=2)
def lieb_liniger(order: int) -> Function:
    """The ground-state energy e(γ) in g = 1/γ. With u = 1/λ, g = u ∫ρ and e = ∫x²ρ / (∫ρ)³."""
    mass, second = (Function(terms, lambda u, i=i: _lieb_moments(u)[i]) for i, terms in enumerate(_lieb_terms(order)))
    return parametric(mass.shifted(1), second * mass ** mpq(-3), 3)


def _lieb_terms(order: int) -> tuple[list, list]:
    """Lieb's equation ρ(x) = 1/2π + ∫ u ρ(y) dy / π(1 + u² (x − y)²) on [−1, 1] gives a polynomial at each order."""
    pi, moments = gmpy2.const_pi(), []
    for n in range(order + 1):
        rho = [1 / (2 * pi) if n == j == 0 else 0 for j in range(n // 2 + 1)]
        for m in range((n + 1) // 2):
            for j in range(m + 1):
                rho[j] += (-1) ** m * comb(2 * m, 2 * j) * moments[n - 2 * m - 1][m - j] / pi
        moments.append([sum(2 * c / (2 * (i + j) + 1) for j, c in enumerate(rho)) for i in range(order // 2 + 2)])
    return [x[0] for x in moments], [x[1] for x in moments]


@cache
def _gauss_nodes(bits: int) -> list[tuple[mpfr, mpfr]]:
    """The positive ones of 48 nodes, or of 96 at a high precision."""
    nodes = GaussLegendre(mpmath.mp).calc_nodes(5 if bits < 150 else 6, bits)
    return [(special(lambda x=x: x), special(lambda w=w: w)) for x, w in nodes if x > 0]


def _lieb_moments(u: Number) -> tuple[mpfr, mpfr]:
    """∫ρ and ∫x²ρ, from the equation at Gauss's nodes."""
    pi, nodes = gmpy2.const_pi(), _gauss_nodes(gmpy2.get_context().precision)

    def kernel(x: mpfr) -> mpfr:
        return u / pi / (1 + (u * x) ** 2)

    rows = [[int(x == y) - w * (kernel(x - y) + kernel(x + y)) for y, w in nodes] + [1 / (2 * pi)] for x, _ in nodes]
    for i in range(len(rows)):
        pivot = [c / rows[i][i] for c in rows[i]]
        rows = [pivot if j == i else [a - row[i] * b for a, b in zip(row, pivot)] for j, row in enumerate(rows)]
    return tuple(2 * sum(w * x**p * row[-1] for (x, w), row in zip(nodes, rows)) for p in (0, 2))


@entry("reaction rates", "1/5 1 4 30", beta="1/2", action=["1.5+0.86602540378444i", "1.5-0.86602540378444i"])
def gamow_peak(order: int) -> Function:
    """A thermonuclear rate over its Gaussian estimate, in g = 1/τ: ∫ exp(−(x + 2/√x − 3)/3g) dx / √(4πg)."""
    barrier = [2 * c / 3 for c in taylor.hypergeometric([mpq(1, 2)], [], mpq(-1), 2 * order + 3)[2:]]
    x = taylor.at_root(taylor.padded([0, 1], 2 * order + 1), taylor.power([4 * c for c in barrier], mpq(1, 2)))

    def rate(g):
        width = min(sqrt(g), 0.1)
        cuts = [0, 1 - 8 * width, 1, 1 + 8 * width, 10 + 10 * g, mpmath.inf]
        return mpmath.quad(lambda y: mpmath.exp((3 - y - 2 / sqrt(y)) / (3 * g)), cuts) / sqrt(4 * mpmath.pi * g)

    terms = [x[2 * k + 1] * gmpy2.double_fac(2 * k + 1) * 2**k for k in range(order + 1)]
    return Function(terms, lambda g: special(rate, g))
