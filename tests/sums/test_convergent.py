"""Convergent series: inside the circle, on it and beyond it; and series that obey a differential equation."""

import math
from fractions import Fraction

import mpmath
import pytest
import sympy
from truth import covers, distance, honest, subject, tilted_integral, truth_of

import symodm as so

G = sympy.Symbol("g")


def taylor(expression, order):
    return so.Series.from_expr(expression, G, order)


@pytest.mark.parametrize("method", ["auto", "odm-algebraic", "differential"])
def test_a_negative_g_is_reached_along_the_ray(method):
    """The arc from |g| would pass outside the branch point exp(2πi/3), and give the other root."""
    r = so.resum([sympy.legendre(k, -sympy.S.Half) for k in range(20)], -2, method)
    assert covers(r, 1 / sympy.sqrt(3)) and r.error < 1e-20 and not r.value.imag


@pytest.mark.filterwarnings("ignore::symodm.ConvergenceWarning")
@pytest.mark.parametrize("method", ["auto", "odm", "odm-pade", "pade", "borel", "levin", "differential"])
@pytest.mark.parametrize(("f", "parity"), [(sympy.tanh, -1), (sympy.atan, -1), (lambda g: 1 / sympy.cosh(g), 1)])
def test_odd_and_even_series_do_at_minus_g_what_they_do_at_g(f, parity, method):
    right, left = so.resum(taylor(f(G), 15), [2, -2], method)
    assert honest(right, f(sympy.Integer(2))) and right.converged == left.converged
    assert distance(parity * right, left) <= right.error / 1000 and 0.99 < left.error / right.error < 1.01


@pytest.mark.parametrize("order", [8, 20])
def test_inside_the_circle_a_sum_is_real_and_unambiguous(order):
    r = so.resum(subject("light-deflection").series.truncate(order), "0.1")
    assert distance(r, truth_of("light-deflection", "0.1")) < max(r.error, 1e-39) and r.error < 10.0 ** (2 - order)
    assert r.ambiguity is None and not r.value.imag


def test_beyond_the_circle():
    r = so.resum(subject("spherical-collapse").series.truncate(20), "-2.7")
    assert covers(r, truth_of("spherical-collapse", "-2.7")) and r.error < 1e-12


@pytest.mark.parametrize(
    ("term", "truth", "digits"),
    [
        (lambda n: Fraction(1, n * (n + 1)), 1, 20),
        (lambda n: Fraction(1, (2 * n - 1) ** 2), sympy.pi**2 / 8, 20),
        (lambda n: 1 / n**2, sympy.pi**2 / 6, 8),
    ],
    ids=["telescoping", "odd squares", "floats"],
)
def test_sums_on_the_circle(term, truth, digits):
    r = so.resum([term(n) for n in range(1, 31)], 1)
    assert covers(r, truth) and r.digits >= digits


@pytest.mark.parametrize(
    ("term", "method"),
    [
        (lambda n: Fraction(1, n), "auto"),
        (lambda n: n, "auto"),
        (lambda n: n**-0.5, "auto"),
        (lambda n: n**-0.5, "levin"),
    ],
)
def test_a_sum_that_is_infinite_is_declined(term, method):
    with pytest.warns(so.ConvergenceWarning, match="infinite"):
        assert not so.resum([term(n) for n in range(1, 13)], 1, method).converged


def test_just_short_of_an_infinite_sum():
    r = so.resum([Fraction(1, n) for n in range(1, 13)], "0.999999")
    assert covers(r, -sympy.log(sympy.Rational(1, 10**6)) / sympy.Rational("0.999999")) and r.error < 1e-20


@pytest.mark.parametrize(("g", "side"), [("3", 1), ("3", -1), ("3@1/2", None), ("3@3/2", None)])
def test_past_a_branch_point(g, side):
    r = so.resum(taylor(sympy.log(1 - G) * sympy.exp(G), 20), g, "differential", side=side)
    z = {"3": 3, "3@1/2": 3 * sympy.I, "3@3/2": -3 * sympy.I}[g]
    logarithm = sympy.log(2) - side * sympy.pi * sympy.I if side else sympy.log(1 - z)
    # Beyond π the way goes on along the arc, which meets no cut before 2π.
    assert covers(r, logarithm * sympy.exp(z)) and r.error < 1e-20


@pytest.mark.parametrize("method", ["auto", "differential"])
def test_a_confirmed_equation_gives_the_digits_that_are_asked(method):
    r = so.resum(so.models.cubic_integral(30), "0.1", method, digits=60)
    assert covers(r, so.reference.integral(3, "0.1", 90)) and r.digits >= 60
    assert "spare coefficients confirm" in r.notes[-1]


def test_an_equation_with_a_complex_pair_in_the_borel_plane():
    r = so.resum(subject("tilted-quartic-integral").series, "0.1", digits=60)
    assert covers(r, tilted_integral()) and r.digits >= 60


def test_a_rational_function_is_named():
    assert "rational function, which 5 spare" in so.resum([1, 1, 2, 3, 5, 8, 13, 21, 34, 55], "1/3").notes[0]


@pytest.mark.slow
def test_terms_below_the_noise_are_left_out():
    r = so.resum([(k + 1) ** -1.5 for k in range(1000)], "1/4")
    with mpmath.workdps(30):
        assert covers(r, 4 * mpmath.polylog(1.5, 0.25)) and r.digits >= 14 and r.order < 50


def test_no_equation_is_claimed_for_a_level():
    assert not any("equation" in note for note in so.resum(so.models.quartic(20), 1).notes)


def test_an_equation_that_steps_over_a_term_still_holds_it():
    terms = [(-1) ** k * math.factorial(k) for k in range(15)]
    with mpmath.workdps(90):
        truth = 4 * mpmath.exp(4) * mpmath.e1(4) - mpmath.mpf(terms[8] - 2) / 4**8
    r = so.resum([*terms[:8], 2, *terms[9:]], "1/4", "differential")
    assert covers(r, truth) and r.error < 1e-30


@pytest.mark.filterwarnings("ignore::symodm.ConvergenceWarning")
@pytest.mark.parametrize("order", [8, 11, 15, 24])
def test_a_gap_is_not_the_end_of_a_series(order):
    with mpmath.workdps(60):
        truth = (mpmath.jtheta(3, 0, mpmath.mpf(1) / 3) + 1) / 2
    assert honest(so.resum([int(math.isqrt(k) ** 2 == k) for k in range(order + 1)], "1/3"), truth)


@pytest.mark.parametrize(
    ("order", "decimals"), [(55, 33), pytest.param(150, 64, marks=pytest.mark.slow)], ids=["55", "150"]
)
def test_the_mapping_with_two_factors(order, decimals):
    r, truth = so.resum(so.models.cubic(order), so.oo), so.reference.energy(3, so.oo, digits=75)
    assert covers(r, truth) and distance(r, truth) < 10.0**-decimals


ROOT = [sympy.binomial(sympy.Rational(1, 2), k) * (-1) ** k for k in range(20)]


@pytest.mark.parametrize("order", [9, 19])
@pytest.mark.slow
def test_a_sum_that_vanishes_at_its_singular_point(order):
    r = so.resum(ROOT, 1, order=order)
    assert r.converged and covers(r, 0) and r.error < 1e-30


def test_a_rule_that_has_no_rho_for_the_best_guess_of_the_exponents():
    r = so.resum(ROOT, "1/2", so.ODM("zero"))
    assert r.converged and covers(r, mpmath.sqrt(0.5))


@pytest.mark.parametrize(("order", "g"), [(23, 20), (31, 45)])
def test_further_terms_do_not_hide_a_confirmed_equation(order, g):
    """Other approximants are far ahead of its solution in doubles, which cancels."""
    r = so.resum([Fraction((-1) ** k, math.factorial(k)) for k in range(order + 1)], g)
    with mpmath.workdps(200):
        assert covers(r, mpmath.exp(-g)) and r.digits > 40


def test_a_long_series_has_the_digits_asked_for_at_weak_coupling():
    r = so.resum([Fraction(math.comb(2 * k, k) ** 2, 16**k) for k in range(40)], "0.1", digits=100)
    with mpmath.workdps(200):
        assert r.converged and covers(r, 2 * mpmath.ellipk(mpmath.mpf("0.1")) / mpmath.pi)
    assert so.resum(so.models.cubic_integral(40), "0.01", digits=80).converged


THETA = [1, *(2 * (math.isqrt(k) ** 2 == k) for k in range(1, 30))]


@pytest.mark.filterwarnings("ignore::symodm.ConvergenceWarning")
@pytest.mark.parametrize(("count", "g"), [(10, "0.9"), (12, "0.5"), (16, "-0.8"), (26, "0.5"), (30, "0.9")])
def test_the_term_behind_a_gap_is_not_dropped(count, g):
    assert honest(so.resum(THETA[:count], g), mpmath.jtheta(3, 0, mpmath.mpf(g)))


@pytest.mark.parametrize("count", [16, 20])
@pytest.mark.slow
def test_terms_that_pass_through_zero(count):
    """Levin's transformation settles on the partial sum at n = 13.3, which is off by 0.005."""
    r = so.resum([(n - 13.3) / n**3.5 for n in range(1, count + 1)], 1)
    assert distance(r, mpmath.zeta(2.5) - 13.3 * mpmath.zeta(3.5)) < r.error < 1e-6


@pytest.mark.filterwarnings("ignore::symodm.ConvergenceWarning")
def test_a_pole_on_the_path_leaves_no_ambiguity():
    r = so.resum(taylor(sympy.tan(G), 15), 4)
    assert honest(r, mpmath.tan(4)) and not r.ambiguity


@pytest.mark.filterwarnings("ignore::symodm.ConvergenceWarning")
@pytest.mark.parametrize("order", [10, 14])
def test_even_and_odd_terms_of_different_sizes_are_no_sign_of_fast_growth(order):
    f = sympy.tan(G) ** 2 + sympy.exp(G / 3)
    s = so.Series.from_expr(f, G, order)
    assert covers(so.resum(s, 1), f.subs(G, 1)) and honest(so.resum(s, 2), f.subs(G, 2))


@pytest.mark.filterwarnings("ignore::symodm.ConvergenceWarning")
def test_no_cut_is_blamed_where_there_is_none():
    assert "cut" not in (so.resum([1, -1] * 4, 10**200).reason or "")
