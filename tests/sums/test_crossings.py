"""Levels of small matrices beyond an avoided crossing, where Padé's approximants converge to the other level."""

from fractions import Fraction

import gmpy2
import mpmath
import pytest
import sympy
from truth import covers, subject, truth_of

import symodm as so
from symodm._numbers.coupling import Point
from symodm._readings.viewing import views

pytestmark = pytest.mark.filterwarnings("ignore::symodm.ConvergenceWarning")

G = sympy.Symbol("g")
ROOT = sympy.sqrt(1 - 9 * G / 5 + G**2)
#: The diagonal of H₀, and V times the last number.
TWO = [0, 1], [[0, 1], [1, -20]], 20
WIDE = [0, 1], [[0, 1], [1, -3]], 3
THREE = [0, 5, 6], [[15, 0, -1], [0, -15, 3], [-1, 3, -12]], 9
FOUR = [0, 5, 7, 11], [[3, -6, -2, -2], [-6, -24, -1, -6], [-2, -1, 27, 1], [-2, -6, 1, -12]], 9
#: Only the algebraic approximant of the highest degree sees its crossing.
FINE = (
    [0, 334, 351, 359],
    [[-1494, -191, -992, -408], [-191, 984, -340, -193], [-992, -340, -1929, 700], [-408, -193, 700, -3384]],
    10,
)


def level(matrix, order):
    """That of the first state, whose energy is 0, by Rayleigh and Schrödinger's recurrence."""
    energies, v, unit = matrix
    states, terms = [[i == 0 for i in range(len(v))]], [Fraction(0)]
    for k in range(1, order + 1):
        pushed = [Fraction(sum(x * y for x, y in zip(row, states[-1])), unit) for row in v]
        terms.append(pushed[0])
        rest = [sum(terms[j] * states[k - j][i] for j in range(1, k + 1)) - x for i, x in enumerate(pushed)]
        states.append([x / energy if energy else 0 for x, energy in zip(rest, energies)])
    return terms


def eigenvalue(matrix, g, place=0):
    energies, v, unit = matrix
    with mpmath.workdps(60):
        return mpmath.eigsy(mpmath.diag(energies) + mpmath.matrix(v) * mpmath.mpmathify(g) / unit, eigvals_only=True)[
            place
        ]


@pytest.mark.parametrize(
    ("matrix", "order", "kind", "g"),
    [
        (TWO, 20, float, 2),
        (TWO, 12, float, 5),
        (THREE, 16, float, 10),
        (FOUR, 24, Fraction, -10),
        (FOUR, 24, float, 10),
        (FINE, 26, Fraction, 6),
        (([0, 1, 4], [[-10, 1, 1], [1, 20, -2], [1, -2, 5]], 5), 23, float, Fraction(-177, 100)),
    ],
)
def test_the_error_reaches_the_right_level(matrix, order, kind, g):
    r = so.resum(list(map(kind, level(matrix, order))), g)
    assert abs(r.value - eigenvalue(matrix, g)) < r.error


@pytest.mark.parametrize(("unit", "factor"), [(1, 1), (-(10**20), Fraction(1, 10**40))])
def test_a_curve_stays_on_its_level_in_any_units(unit, factor):
    terms = [float(factor * c / Fraction(unit) ** k) for k, c in enumerate(level(WIDE, 10))]
    couplings = [mpmath.mpf(g) / 2 for g in (1, 3, 4, 9)]
    for g, r in zip(couplings, so.resum(terms, [int(2 * g) * unit / Fraction(2) for g in couplings])):
        assert r.converged and abs(r.value / factor - eigenvalue(WIDE, g)) < r.error / factor


@pytest.mark.parametrize(
    "f",
    [
        (1 - G) * sympy.tan(G / 4) / ((1 - G) ** 2 + sympy.Rational(1, 400)),
        sympy.exp(sympy.sin(G)) / (1 - G) ** 2,
        sympy.exp(G / (1 - G) / 3) + sympy.tan(G / 7),
    ],
)
def test_poles_beside_the_ray_or_on_it_are_no_cut(f):
    r = so.resum(so.Series.from_expr(f, G, 17), 2)
    assert covers(r, f.subs(G, 2)) and r.error < 0.01


def test_poles_far_short_of_where_the_approximants_fail_are_no_cut():
    r = so.resum(subject("gaussian-well").series.coefficients[:13], "0.4")
    assert covers(r, truth_of("gaussian-well", "0.4")) and r.error < 1e-4


@pytest.mark.parametrize(
    ("b", "order", "kind", "g"), [("9/5", 10, Fraction, "2"), ("8/5", 28, float, "2.41"), ("8/5", 29, float, "3")]
)
def test_a_root_keeps_its_sign_past_a_wide_pair(b, order, kind, g):
    """The last of the exact terms are about to turn their sign, and the floats tempt to a lower order."""
    f = sympy.sqrt(1 - sympy.Rational(b) * G + G**2)
    terms = [kind(Fraction(c.p, c.q)) for c in so.Series.from_expr(f, G, order).coefficients]
    assert covers(so.resum(terms, g), f.subs(G, sympy.Rational(g)))


def test_an_excited_level_whose_last_terms_dip():
    matrix = [0, -1, 5, 7], [[20, 2, -1, 2], [2, 5, 2, 1], [-1, 2, 0, -2], [2, 1, -2, 0]], 5
    r = so.resum(level(matrix, 15), "-0.6")
    assert covers(r, eigenvalue(matrix, Fraction(-3, 5), place=1))


@pytest.mark.parametrize(
    ("f", "order", "g"), [(ROOT, 10, 1.2), (ROOT * sympy.exp(sympy.sin(G) / 3) + sympy.tan(G / 2), 9, 2)]
)
def test_a_dip_in_the_last_terms_does_not_stretch_the_radius(f, order, g):
    """The radius is 1. Only the first series has equations that agree on it."""
    [view] = views(so.Series.from_expr(f, G, order))
    assert view.beyond_radius(Point(gmpy2.mpfr(g), gmpy2.mpfr(0)))


@pytest.mark.parametrize("unit", [Fraction(10**400), Fraction(1, 10**400)])
def test_a_crossing_is_seen_outside_the_range_of_doubles(unit):
    r = so.resum([c / unit**k for k, c in enumerate(level(FOUR, 24))], -10 * unit)
    assert abs(r.value - eigenvalue(FOUR, -10)) < r.error


#: Its levels cross near g = 1 and 1.5, and are so weakly coupled that Padé's approximants have one pole for each.
NARROW = [0, 2, 3], [[1000, 4, 7], [4, -1000, 3], [7, 3, -950]], 1000


@pytest.mark.parametrize("g", ["1.2", "4"])
@pytest.mark.parametrize("kind", [Fraction, float])
@pytest.mark.parametrize("order", [6, 7, 9])
def test_one_pole_on_the_ray_stands_for_a_narrow_crossing(order, kind, g):
    r = so.resum(list(map(kind, level(NARROW, order))), g)
    assert abs(r.value - eigenvalue(NARROW, g)) < r.error


@pytest.mark.parametrize(("order", "error"), [(7, 1e-5), (20, 1e-12)])
def test_a_level_keeps_its_digits_before_the_crossing(order, error):
    r = so.resum(list(map(float, level(NARROW, order))), "0.7")
    assert abs(r.value - eigenvalue(NARROW, "0.7")) < r.error < error


def test_seven_terms_of_a_level_show_its_crossing():
    terms = ["0", "-3/4", "-19/5000", "-5299/1000000", "-327433/40000000", "-483338543/40000000000"]
    r = so.resum([*terms, "-145078555905/8000000000000"], "1.3")
    assert abs(r.value + 1.93153309018) < r.error


def test_a_level_far_beyond_its_radius_may_have_crossed_another():
    """The third even level of the Rabi model. A similar matrix without roots gives its terms in g**2."""
    energies = [n - (-1) ** n * Fraction(9, 20) for n in range(40)]
    states = [2, 0, 1, *range(3, 40)]
    v = [[(j == i + 1) * j + (j == i - 1) for j in states] for i in states]
    terms = level(([energies[n] - energies[2] for n in states], v, 1), 24)
    r = so.resum([energies[2], *terms[1:]], "0.7")
    assert abs(r.value - 1.6472298383972) < r.error


@pytest.mark.slow
def test_true_poles_at_equal_steps_are_no_crossings():
    with mpmath.workdps(60):
        terms = [mpmath.nstr(c, 40) for c in mpmath.taylor(lambda g: mpmath.gamma(1 - g), 0, 20)]
    r = so.resum(terms, "2.32")
    assert abs(r.value - mpmath.gamma(-1.32)) < r.error < 0.01


def test_a_straight_level_may_hide_its_crossing():
    """The singular point at g = −1 is the nearer one, and no approximant has a pole for that at g = 2."""
    matrix = [0, -1, 2], [[100, 20, 5], [20, 0, 0], [5, 0, 0]], 100
    r = so.resum(level(matrix, 6), 4)
    assert abs(r.value - eigenvalue(matrix, 4, place=1)) < r.error


def test_a_crude_guide_does_not_clear_the_wrong_level():
    matrix = [0, 1], [[972, 11], [11, -28]], 1000
    r = so.resum(list(map(float, level(matrix, 16))), "1.45")
    assert abs(r.value - eigenvalue(matrix, "1.45")) < r.error
