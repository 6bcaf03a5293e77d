"""The sheet on which a path ends, if it is long or passes close to a singular point."""

import math
from fractions import Fraction

import mpmath
import pytest
import sympy
from truth import covers, distance, honest

import symodm as so

pytestmark = pytest.mark.filterwarnings("ignore::symodm.ConvergenceWarning")

G, HALF = sympy.Symbol("g"), sympy.S.Half


def taylor(expression, order):
    return so.Series.from_expr(expression, G, order)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("f", "g", "across"),
    [
        (sympy.log(1 - G), 2, sympy.I / 300),
        (sympy.sqrt(1 - G), 3, sympy.I / 10**100),
        (sympy.atan(G), 2 * sympy.I, sympy.Rational(1, 10**6)),
    ],
)
def test_g_beside_a_cut_stays_on_its_side(f, g, across, sign):
    r = so.resum(taylor(f, 15), g + sign * across, digits=8)
    assert covers(r, f.evalf(250, subs={G: g + sign * across}))


@pytest.mark.parametrize("sign", [1, -1])
def test_so_it_does_without_an_exact_equation(sign):
    f, g = sympy.log(1 - G) * sympy.exp(G**2 / (5 + G)) + sympy.tan(G / 9), 3 * HALF + sign * sympy.I / 1000
    assert covers(so.resum(taylor(f, 13), g), f.subs(G, g))


def test_a_divergent_series_beside_its_cut():
    above, below = so.resum([math.factorial(k) for k in range(9)], [1 + 1e-200j, 1 - 1e-200j], digits=8)
    assert above.value.imag > 1 and below.value.imag < -1


@pytest.mark.parametrize("angle", [1e-3, 1e-7, -1e-7, -1e-3])
def test_a_ray_beside_a_complex_branch_point(angle):
    with mpmath.workdps(100):
        point = mpmath.expjpi(mpmath.mpf(2) / 3)
        g = 2 * point * mpmath.expj(angle)
        truth = 1 / (mpmath.sqrt(1 - g / point) * mpmath.sqrt(1 - g * point))
    r = so.resum([sympy.legendre(k, -HALF) for k in range(12)], g, digits=8)
    assert covers(r, truth)


@pytest.mark.parametrize(("width", "g"), [(300, 2), (1000, 1), (1000, sympy.Rational(1001, 1000)), (10**5, 2)])
def test_a_narrow_avoided_crossing(width, g):
    f = sympy.sqrt((1 - G) ** 2 + G / width**2)
    r = so.resum(taylor(f, 10), g, digits=8)
    assert covers(r, f.subs(G, g))


@pytest.mark.parametrize(
    ("f", "order", "g"),
    [((1 + G**3) ** -HALF, 21, 1000), ((1 + G) ** (-3 * HALF), 19, 10**6), ((1 + G) ** -HALF, 29, 10**9)],
)
def test_a_root_keeps_its_sign_far_out(f, order, g):
    r = so.resum(taylor(f, order), g, "odm-algebraic")
    assert covers(r, f.subs(G, g))


def test_noise_that_makes_an_equation_stiff_does_not_silence_it():
    r = so.resum([0, *(f"{1 / n**2:.5e}" for n in range(1, 12))], 1)
    assert covers(r, sympy.zeta(2)) and distance(r, sympy.zeta(2)) < 1e-3


def test_a_root_that_leaves_the_range_of_doubles():
    f = (1 - G / 5 + 2 * G**2) ** (5 * HALF) + (1 + 2 * G) ** (-3 * HALF)
    assert all(honest(r, f.subs(G, g)) for g in (10**60, 10**250) for r in [so.resum(taylor(f, 15), g, digits=4)])


@pytest.mark.parametrize(("g", "is_found"), [("-0.5", True), ("-0.9", True), ("-0.99", False), ("-0.999", False)])
def test_a_borel_transform_that_grows_nearly_as_fast_as_the_weight_falls(g, is_found):
    """Euler's series plus that of log(1 + g) / g, whose transform grows like exp(−s)."""
    r = so.resum([(-1) ** k * (math.factorial(k) + Fraction(1, k + 1)) for k in range(22)], g, digits=4)
    with mpmath.workdps(40):
        x = mpmath.mpf(g)
        truth = (mpmath.exp(1 / x) * mpmath.e1(mpmath.mpc(1 / x, -1e-35)) + mpmath.log(1 + x)) / x
    assert r.converged == is_found and honest(r, truth)


@pytest.mark.parametrize("g", ["0.8", "0.9"])
def test_such_a_sum_keeps_its_digits_if_all_are_asked_for(g):
    """The transform is exp(t) / (1 + t)."""
    terms = [(-1) ** k * sum((-1) ** j * math.perm(k, k - j) for j in range(k + 1)) for k in range(13)]
    with mpmath.workdps(80):
        x = 1 / mpmath.mpf(g)
        truth = x * mpmath.exp(x - 1) * mpmath.e1(x - 1)
    assert covers(r := so.resum(terms, g), truth) and r.error < 1e-25
