"""`find_zero` where the sum only touches zero, or says too little."""

from functools import cache

import mpmath
import pytest
import sympy
from truth import covers

import symodm as so

G, R = sympy.symbols("g r")


@cache
def critical_screening():
    """By shooting: at zero energy, u″ = −(2/g) exp(−x) u / x must end without a slope."""

    def last_slope(g):
        terms = [mpmath.mpf(0), mpmath.mpf(1)]
        for n in range(1, 40):
            terms.append(-2 / g * sum(terms[n - j] * (-1) ** j / mpmath.factorial(j) for j in range(n)) / (n * (n + 1)))
        x, (u, v), h = mpmath.mpf(1), mpmath.polyval(terms[::-1], 1, derivative=True), mpmath.mpf(1) / 50

        def force(x, u):
            return -2 / g * mpmath.exp(-x) * u / x

        for _ in range(1200):  # Runge, Kutta and Nyström
            a = force(x, u)
            b = force(x + h / 2, u + h * v / 2 + h * h * a / 8)
            c = force(x + h, u + h * v + h * h * b / 2)
            x, u, v = x + h, u + h * v + h * h * (a + 2 * b) / 6, v + h * (a + 4 * b + c) / 6
        return v

    return mpmath.findroot(last_slope, (1.19, 1.191), solver="secant", tol=1e-18, verify=False, maxsteps=5)


@pytest.mark.parametrize(
    "order", [20, pytest.param(30, marks=pytest.mark.slow), pytest.param(40, marks=pytest.mark.slow)]
)
def test_a_level_that_reaches_the_continuum(order):
    star = so.find_zero(so.models.coulomb((1 - sympy.exp(-G * R)) / R, R, G, order), 1.2)
    assert covers(star, critical_screening()) and star.error < 0.01 and "multiple zero" in star.notes[0]


@pytest.mark.parametrize("near", [0.8, 1.05, 2])
@pytest.mark.parametrize("power", [2, 3])
def test_an_exact_multiple_zero(power, near):
    star = so.find_zero(so.Series.from_expr((1 - G) ** power / (1 + G), G, 12), near)
    assert covers(star, 1) and star.error < 1e-15 and covers(star.slope + 1, 1) and "multiple zero" in star.notes[0]


@pytest.mark.parametrize("order", [8, 11, 19])
def test_a_sum_that_is_exactly_zero(order):
    """Its rows span more decades than one table holds."""
    r = so.resum([sympy.Integer(k * k - 3 * k + 1) / sympy.factorial(k) for k in range(order + 1)], 1)
    assert covers(r, 0) and r.error < 1e-12


def test_a_near_miss_is_no_zero():
    with pytest.raises(so.SymodmError, match="change of sign"):
        so.find_zero(so.Series.from_expr(((1 - G) ** 2 + sympy.Rational(1, 10**12)) / (1 + G), G, 10), 2)


def test_a_zero_behind_a_minimum():
    s = so.Series.from_expr(((1 - G) ** 2 + sympy.Rational(1, 10)) * (2 - G), G, 10)
    assert covers(so.find_zero(s, 1), 2)


@pytest.mark.filterwarnings("error::symodm.ConvergenceWarning")
def test_too_few_terms_to_find_a_zero():
    with pytest.raises((so.SymodmError, so.ConvergenceWarning), match="more orders"):
        so.find_zero([0, -1, 1], 2)
    with pytest.raises(so.SymodmError, match="every coefficient is zero"):
        so.find_zero([0] * 9, 1)
    assert covers(so.find_zero(so.Series([0, -1, 1, 0, 0, 0], exact=True), 2), 1)
