"""Meijer-G approximants and the hypergeometric function under them, against closed forms and mpmath."""

import math
import random

import gmpy2
import mpmath
import pytest
from gmpy2 import mpc, mpfr, mpq

import symodm as so
from symodm._kernels.hypergeometric import Hypergeometric
from symodm._kernels.meijer_fit import MeijerFits, accuracy
from symodm._numbers.conversion import rounded, to_mpmath
from symodm._numbers.coupling import Point
from symodm._numbers.precision import working
from symodm._series.series import content

BITS = 256
EULER = [(-1) ** k * math.factorial(k) for k in range(10)]


@pytest.fixture(autouse=True)
def _precise():
    with mpmath.workdps(50):
        yield


def approximant(terms, growth, order, modulus, turn=0):
    with working(BITS):
        numbers = [c if isinstance(c, mpc) else rounded(mpq(c)) for c in terms]
        return to_mpmath(MeijerFits(numbers, growth).at(Point(mpfr(modulus), mpfr(turn)))(order))


def agrees(value, truth):
    return abs(value - truth) <= abs(truth) * 2.0 ** -accuracy(BITS)


def by_the_definition(terms, m, order, h):
    """A dense solve, mpmath's roots and mpmath's G-function."""
    if order % 2 == 0:
        return terms[0] + h * by_the_definition(terms[1:], m, order - 1, h)
    borel, degree = [c / mpmath.factorial(m * k) for k, c in enumerate(terms)], order // 2
    ratios = [borel[k + 1] / borel[k] for k in range(order)]
    rows = [[k**j for j in range(degree + 1)] + [-r * k**j for j in range(1, degree + 1)] for k, r in enumerate(ratios)]
    solution = list(mpmath.lu_solve(rows, ratios))
    p, q = solution[: degree + 1], [1, *solution[degree + 1 :]]
    a, b = ([-x for x in mpmath.polyroots(f[::-1], maxsteps=500, extraprec=200)] for f in (p, q))
    a += [1, *(mpmath.mpf(j + 1) / m for j in range(m))]
    z = -(m**m) * p[-1] / q[-1] * h
    return terms[0] * mpmath.gammaprod(b, a) * mpmath.meijerg([[1 - x for x in a], []], [[0], [1 - x for x in b]], z)


@pytest.mark.parametrize("modulus", [1e-9, 0.01, 0.03, 1, 1e6])
@pytest.mark.parametrize("turn", [0, 0.5, 1, -1, 1.25, 2])
def test_eulers_series_is_exact_on_every_sheet(modulus, turn):
    x = mpmath.expjpi(-turn) / modulus
    logarithm = -mpmath.log(modulus) - 1j * mpmath.pi * turn
    truth = x * mpmath.exp(x) * (mpmath.e1(x) + (mpmath.log(x) - logarithm if abs(turn) >= 1 else 0))
    values = [approximant(EULER, 1, order, modulus, turn) for order in (1, 4, 9)]
    if (modulus, turn) == (1e-9, 2):  # exp(10**9): too much work
        assert all(map(mpmath.isnan, values))
    else:
        assert all(agrees(value, truth) for value in values)


@pytest.mark.parametrize("g", [0.125, 1, 100])
def test_the_quartic_integral_is_exact_from_order_three(g):
    """The weight is exp(−x²/2 − g x⁴/24)."""
    terms = [mpq(gmpy2.double_fac(max(4 * k - 1, 0)), (-24) ** k * math.factorial(k)) for k in range(9)]
    x = 3 / (4 * mpmath.mpf(g))
    truth = mpmath.sqrt(2 * x / mpmath.pi) * mpmath.exp(x) * mpmath.besselk(0.25, x)
    assert [agrees(approximant(terms, 1, order, g), truth) for order in (1, 2, 5, 6, 7, 8)] == [False] * 2 + [True] * 4


@pytest.mark.parametrize(("model", "m"), [(so.models.quartic(9), 1), (so.models.oscillator(6, 9), 2)])
@pytest.mark.parametrize("order", [2, 3, 6, 9])
def test_oscillators_follow_the_definition(model, m, order):
    truth = by_the_definition([mpmath.mpf(c.p) / c.q for c in model.coefficients], m, order, mpmath.expjpi(0.25) * 2)
    assert agrees(approximant(content(model).terms, m, order, 2, 0.25), truth)


def test_high_orders_approach_the_true_level():
    value = approximant(content(so.models.quartic(25)).terms, 1, 25, 1)
    assert isinstance(value, mpmath.mpf)
    assert abs(value - mpmath.mpf("0.80377065123427376935")) < 1e-7


@pytest.mark.parametrize("modulus", [0.3, 0.9, 1, 1 + 2**-20, 1.2, 50])
@pytest.mark.parametrize("turn", [0, 0.7, 1, -1])
def test_a_convergent_series_is_continued_across_its_circle(modulus, turn):
    h = modulus * mpmath.expjpi(turn)
    terms = [mpq((-1) ** k, (k + 1) ** 2) for k in range(7)]
    truth = -mpmath.quad(lambda t: mpmath.log(t) / (1 + h * t), [0, 0.5 - 0.3j * turn, 1])
    assert agrees(approximant(terms, 0, 5, modulus, turn), truth)


def test_a_growth_that_is_too_high_lowers_the_degree():
    assert agrees(approximant([1, -1, 1, -1], 1, 3, 5), mpmath.mpf(1) / 6)
    assert agrees(approximant([mpq((-1) ** k, math.factorial(k)) for k in range(4)], 0, 3, 100), mpmath.exp(-100))


def test_a_cut_on_the_positive_axis_is_passed_above():
    assert agrees(approximant([1, 1], 1, 1, 0.5), approximant(EULER, 1, 1, 0.5, -1))
    assert approximant([1, 1], 1, 1, 0.5).imag > 0


def test_complex_terms_turn_the_coupling():
    terms = [mpc(c * 1j**k) for k, c in enumerate(EULER)]
    assert agrees(approximant(terms, 1, 5, 2, 0.25), approximant(EULER, 1, 5, 2, 0.75))


def test_complex_zeros_count_as_zeros():
    assert mpmath.isnan(approximant([mpc(1), mpc(1j), mpc(0), mpc(2)], 1, 3, 1))


def test_orders_without_an_approximant():
    assert approximant([3, 0, 2], 1, 0, 1) == approximant([3, 1, 2], 1, 2, 0) == 3
    assert mpmath.isnan(approximant([1, -1, 0, -6], 1, 3, 1))
    assert mpmath.isnan(approximant([5, -1, 2, -6], 1, 3, 1))  # no P / Q takes the values 1/5, 1, 1
    assert mpmath.isnan(approximant([1, -1], 0, 1, 1, 1))  # a pole
    assert mpmath.isnan(approximant(EULER, 1, 3, "inf"))


@pytest.mark.parametrize("seed", range(24))
def test_random_parameters_agree_with_mpmath(seed):
    rng = random.Random(seed)
    lower = [complex(rng.uniform(-9, 9), rng.uniform(-3, 3)) for _ in range(rng.randint(1, 3))]
    upper = [complex(rng.uniform(-9, 9), rng.uniform(-3, 3)) for _ in range(len(lower) + seed % 4)]
    modulus, turn = 10 ** rng.uniform(-1, 2), rng.uniform(-1, 1)
    with working(BITS):
        value = Hypergeometric([*map(mpc, upper)], [*map(mpc, lower)], 64)(Point(mpfr(modulus), mpfr(turn)))
    a, b = ([1 - mpmath.mpc(x) for x in xs] for xs in (upper, lower))
    truth = mpmath.gammaprod(lower, upper) * mpmath.meijerg([a, []], [[0], b], modulus * mpmath.expjpi(turn))
    assert agrees(to_mpmath(value), truth)
