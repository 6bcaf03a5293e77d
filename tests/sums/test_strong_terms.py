"""Short series, with their exponents, their terms at g = ∞, their actions and their known values."""

import math
from fractions import Fraction

import mpmath
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from truth import covers, distance, honest, level, subject, truth_of

import symodm as so
from symodm._cli.main import main
from symodm._numbers.conversion import to_sympy

pytestmark = pytest.mark.filterwarnings("ignore::symodm.ConvergenceWarning")

G = sympy.Symbol("g")
QUARTIC = ["0.66798625915577710827", "0.14366878338086491002", "-0.00862756568080227913"]
#: A function whose expansion at large g runs in whole powers of 1/g.
ROOTS = sympy.sqrt(1 + G) * (2 + G) ** sympy.Rational(-1, 3) + (1 + 3 * G) ** sympy.Rational(1, 6)


def from_both_ends(f, alpha, beta, order=4, count=3):
    x, alpha, beta = sympy.Symbol("x", positive=True), sympy.Rational(alpha), sympy.Rational(beta)
    scaled = sympy.series(sympy.powdenest(f.subs(G, x**-alpha) * x ** (alpha * beta)), x, 0, count).removeO()
    s = so.Series.from_expr(f, G, order, alpha=alpha, beta=beta)
    return s.with_strong([sympy.expand(scaled).coeff(x, n) for n in range(count)])


@pytest.mark.parametrize(("order", "error"), [(2, 1e-3), (3, 1e-5), (6, 1e-6), (10, 1e-9)])
def test_three_terms_sharpen_the_quartic(order, error):
    r = so.resum(so.models.quartic(order).with_strong(QUARTIC), 1)
    assert covers(r, level(4, "1")) and r.error < error


@pytest.mark.parametrize("g", [3, 50, "2+5i"])
def test_an_alpha_of_one(g):
    s = from_both_ends(ROOTS, 1, "1/6")
    r = so.resum(s, g)
    assert covers(r, ROOTS.subs(G, sympy.sympify(str(g).replace("5i", "5*I")))) and r.error < 1e-3
    assert not any("chosen" in note for note in r.notes)


@pytest.mark.parametrize(
    ("f", "alpha", "beta", "order"), [(1 / sympy.sqrt(1 + G + G**2), 1, -1, 6), (G + sympy.sqrt(1 + G**2), "1/2", 1, 2)]
)
def test_the_terms_do_not_lead_round_branch_points_to_negative_g(f, alpha, beta, order):
    assert honest(so.resum(from_both_ends(f, alpha, beta, order, count=2), -5), f.subs(G, -5))


def test_true_terms_are_not_contradicted_by_a_series_that_has_no_digit_of_them():
    f = (1 + 3 * G) ** 2 / (1 + G / 4 + G**2) / sympy.sqrt(1 + 1 / (1 + G))
    assert not any("contradicts" in note for note in so.resum(from_both_ends(f, 1, 0, order=6), 2).notes)


def test_a_series_in_the_square_with_a_leading_zero():
    f = G * (1 + G**2) ** sympy.Rational(-1, 3) * sympy.sqrt((2 + G**2) / (5 + G**2))
    r = so.resum(from_both_ends(f, "1/2", "1/3", order=7), 4)
    assert covers(r, f.subs(G, 4)) and r.error < 1e-2


def test_an_equivalent_form_takes_the_terms():
    terms = ["0.372545790452207098", 0, "0.367535805544193603", "-1/3"]
    r = so.resum(so.models.cubic(3).with_strong(terms), 5)
    assert covers(r, so.reference.energy(3, 5)) and r.error < 1e-3


def test_the_terms_come_back_from_the_expansion():
    found = so.strong_coupling(so.models.quartic(6).with_strong(QUARTIC), 3)
    assert all(distance(r, term) < 1e-15 for r, term in zip(found, QUARTIC))


def test_an_uncertain_term_widens_the_sum():
    r = so.resum(so.models.quartic(3).with_strong(["0.6685(5)", *QUARTIC[1:]]), 10)
    assert covers(r, so.reference.energy(4, 10)) and r.limited_by == "input"


@pytest.mark.parametrize("terms", [["0.700000"], ["0.667986", "0.200000"]])
def test_a_contradicted_term_is_as_uncertain_as_that(terms):
    r = so.resum(so.models.quartic(8).with_strong(terms), 10)
    assert covers(r, so.reference.energy(4, 10)) and "contradicts the series" in r.notes[0]


@pytest.mark.parametrize(
    "operation",
    [
        lambda f: f * f,
        lambda f: 1 / f,
        lambda f: 3 * f + 2,
        lambda f: f + G * f,
        lambda f: f ** sympy.Rational(1, 3),
        lambda f: f.derivative() if isinstance(f, so.Series) else f.diff(G),
    ],
)
def test_the_terms_follow_arithmetic(operation):
    """At g = 10⁶ they must give the function up to the first term that is not known."""
    f = sympy.sqrt(1 + G) * (G + 3) / (G + 2)
    known = operation(from_both_ends(f, 1, "1/2"))._data.known
    powers = [sympy.Rational(str(known.beta - n / known.alpha)) for n in range(len(known.strong) + 1)]
    total = sum(to_sympy(term.value) * G**p for term, p in zip(known.strong, powers))
    assert powers[0] - powers[-1] >= 3 and abs(((total - operation(f)) / G ** powers[-1]).evalf(40, {G: 10**6})) < 100


def test_new_exponents_drop_the_terms():
    s = so.models.quartic(3).with_strong(QUARTIC)
    assert "strong" in repr(s) and "strong" not in repr(so.Series(s, alpha=3)) and not so.Series(s, beta=1).values


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: so.Series([1, 2]).with_strong([1]), "needs alpha and beta"),
        (lambda: so.Series([1, 2], beta=1).with_strong([1]), "needs alpha and beta"),
        (lambda: so.models.quartic(2).with_strong(0.668), "a list of terms"),
        (lambda: so.models.quartic(2).with_strong([]), "empty"),
        (lambda: so.models.quartic(2).with_strong([1, math.nan]), "finite|NaN|not a number"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(so.SymodmError, match=message):
        make()


def test_the_command_line_takes_the_terms(capsys):
    assert (
        main(["sum", "quartic", "--order", "3", "--g", "1", "--strong", QUARTIC[0], "--strong", ",".join(QUARTIC[1:])])
        == 0
    )
    assert "0.80377" in capsys.readouterr().out


@pytest.mark.parametrize("order", [2, 3])
@pytest.mark.parametrize("n", [0, 1, 2])
def test_the_lowest_levels_from_three_or_four_terms(order, n):
    for g, r in zip((1, 10, 1000), so.resum(so.models.quartic(order, n), [1, 10, 1000])):
        truth = so.reference.energy(4, g, n, digits=6)
        assert distance(r, truth) < min(truth / 100, r.error)


@pytest.mark.parametrize(
    ("terms", "g", "truth", "error"),
    [
        (so.models.quartic(3), 1000, "6.69422085050403", 3),
        ([1, 1, 2, 3, 5, 8], 0.5, 4, 0.5),
        ([1, "1/4", "1/9", "1/16", "1/25"], 1, sympy.pi**2 / 6, 0.2),
        ([1, 0, "-1/2", 0, "1/24"], 1, sympy.cos(1), 0.1),
        ([0, 1, "-1/2", "1/3", "-1/4"], 5, sympy.log(6), 0.8),
    ],
)
def test_short_elementary_series_are_not_declined(terms, g, truth, error):
    r = so.resum(terms, g)
    assert covers(r, truth) and r.error <= error


def test_five_terms_of_the_harmonic_series_have_no_sum():
    assert not so.resum([Fraction(1, k) for k in range(1, 6)], 1).converged


def test_falling_terms_bound_the_error():
    """The ratio R at the mass of the Z, whose last term is 0.00016."""
    r = so.resum([0, 1, 1.40923, -12.7671, -79.98], 0.118 / math.pi)
    assert r.converged and 2e-4 < r.error < 1e-3


def test_true_renormalons_do_not_move_the_adler_function():
    terms, g = [0, 1, 1.6398212, 6.3710145, 49.0757], 0.2 / math.pi
    bare, told = so.resum(terms, g), so.resum(so.Series(terms, action=["4/9", "-8/9"]), g)
    assert told.converged and abs(told.value - bare.value) < 0.002 and told.error <= bare.error


def test_a_known_value_reaches_a_differential_approximant():
    f = sympy.sqrt(1 + sympy.log(1 + G) / 2)
    s = so.Series.from_expr(f, G, 9)
    without, told = (so.resum(x, "3.1", "differential") for x in (s, s.with_value(3, f.subs(G, 3))))
    assert covers(told, f.subs(G, sympy.Rational(31, 10))) and told.error < without.error / 5


@settings(max_examples=8)
@given(st.integers(1, 4), st.integers(2, 5), st.fractions(Fraction(1, 5), 5, max_denominator=5))
def test_every_sum_takes_the_terms_at_very_large_g(count, order, a):
    """Far out, the sum must be the expansion, up to its first unknown term."""
    a = sympy.Rational(a)
    f = (1 + a * G) ** sympy.Rational(1, 3) * (2 + G) / (7 + G)
    r = so.resum(from_both_ends(f, 1, "1/3", order, count), 10**6, "odm-pade")
    assert distance(r, f.subs(G, 10**6)) < abs(r.value) * mpmath.mpf(1e-2) ** count


@pytest.mark.parametrize("order", [12, 24])
def test_a_series_that_keeps_changing_its_law(order):
    s = so.Series(subject("cylinder-array").series.truncate(order))
    assert covers(so.resum(s, "0.4"), truth_of("cylinder-array", "0.4"))
