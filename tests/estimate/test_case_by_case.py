"""The error of one sum makes sense by itself: it is smooth in g, free of units, and shows a digit."""

import math
import re
from itertools import pairwise
from statistics import median

import corpus
import mpmath
import pytest
import sympy
from corpus.families import _family, subject_from
from truth import covers, distance, honest, subject, truth_of

import symodm as so

pytestmark = pytest.mark.filterwarnings("ignore::symodm.ConvergenceWarning")
CASES = [("eps-omega-N1", 7, 1), ("zeeman", 9, 1), ("lennard-jones", 12, "0.08"), ("lambert-w", 8, 2), ("cusp", 11, 1)]


def bare(name, order):
    return corpus.bare(subject(name).series.truncate(order))


def rescaled(s, size, unit):
    return so.Series(
        [size * c * unit**k for k, c in enumerate(s.coefficients)],
        uncertainties=[abs(size * u * unit**k) for k, u in enumerate(s.uncertainties)],
    )


@pytest.mark.parametrize(("name", "order", "g"), CASES)
def test_units_do_not_change_the_error(name, order, g):
    s, g = bare(name, order), sympy.Rational(g)
    plain = so.resum(s, g)
    for size, unit in (-1, sympy.Rational(10, 7)), (sympy.Rational(3, 10**400), sympy.Rational(1, 137)):
        r = so.resum(rescaled(s, size, unit), g / unit) / size
        assert 1 / 1.05 < r.error / plain.error < 1.05 and abs(r.value - plain.value) < plain.error / 3


@pytest.mark.parametrize(("name", "order", "g"), [("zeeman", 9, 1), ("lambert-w", 8, 2), ("spherical-collapse", 8, 1)])
def test_a_mirrored_series_at_minus_g(name, order, g):
    s = bare(name, order)
    assert 1 / 1.2 < so.resum(rescaled(s, 1, -1), -g).error / so.resum(s, g).error < 1.2


@pytest.mark.parametrize(("name", "order", "g"), CASES)
def test_the_error_has_no_seams(name, order, g):
    couplings = [sympy.Rational(g) * sympy.Rational(100, 103) ** j for j in range(12)]
    steps = [math.log(b.error / a.error) for a, b in pairwise(so.resum(bare(name, order), couplings))]
    assert max(abs(step - median(steps)) for step in steps) < math.log(1.5)


@pytest.mark.parametrize(
    ("name", "most"),
    [
        *(("nu-N0", 0.1), ("nu-N1", 0.1), ("eta-N0", 0.3), ("eta-N1", 0.3)),
        ("nu-N3", 0.1),
        pytest.param("omega-N1", 0.15, marks=pytest.mark.xfail(reason="the error holds, but is 17% of the value")),
    ],
)
def test_seven_loops(name, most):
    r = so.resum(corpus.bare(subject(f"eps-{name}").series), 1)
    assert covers(r, truth_of(f"eps-{name}", "1")) and r.error < most * r.value and r.limited_by == "truncation"


@pytest.mark.parametrize("order", [11, 15, *(pytest.param(k, marks=pytest.mark.slow) for k in (13, 23, 33))])
def test_signs_that_keep_turning(order):
    """A coefficient before a turn is small, but not odd, and does not show that the series converges."""
    assert honest(so.resum(bare("gaussian-well", order), 6), truth_of("gaussian-well", "6"))


@pytest.mark.parametrize("order", [3, 6, 12, 20, *(pytest.param(k, marks=pytest.mark.slow) for k in (30, 60, 100))])
def test_a_limit_that_does_not_exist(order):
    assert not so.resum(so.Series(lambda k: (-1) ** k * math.factorial(k), order=order, beta=-1), so.oo).converged


def test_a_converged_sum_shows_a_digit():
    for r in so.resum(bare("eps-omega-N1", 5), [sympy.Rational(n, 2) for n in range(1, 13)]):
        figures, doubt = re.match(r"([\d.]+)\((\d+)\)", str(r).lstrip("-")).groups()
        assert not r.converged or int(figures.replace(".", "")) > 1.3 * int(doubt)


def test_a_declined_sum_says_what_would_help():
    quartic = so.models.quartic(4).coefficients
    assert "give beta" in so.resum(quartic, 10**6).reason
    assert "give alpha" in so.resum(so.Series(quartic[:3], beta="1/3"), 10**6).reason
    assert "no pattern" in so.resum(bare("gaussian-well", 9), 6).reason
    assert "more digits" in so.resum(["1(1)", -1, 2, -6, 24], "0.1").reason


def test_a_short_series_may_converge():
    """Its ratios still rise, as those of a divergent series do."""
    r = so.resum([sympy.Rational(1, k**2) for k in range(1, 6)], "1/2")
    assert covers(r, sympy.pi**2 / 6 - sympy.log(2) ** 2) and r.error < 1e-2 and r.ambiguity is None


@pytest.mark.parametrize("g", ["1/100", "3/10"])
def test_a_short_irregular_series_at_either_sign(g):
    """Its Borel plane seems to have a complex pair, but so few terms do not show that it diverges."""
    terms = [0, -0.644092, -0.710615, 0.075529, 0.237721, -0.072336, -0.183432, 0.108045]
    r, mirrored = so.resum(terms, f"-{g}"), so.resum([c * (-1) ** k for k, c in enumerate(terms)], g)
    assert covers(r, mirrored.value) and r.error < 10 * mirrored.error


@pytest.mark.parametrize("terms", [[1, -1], [1, -1, 2]], ids=len)
def test_the_error_of_two_or_three_terms_falls_with_g(terms):
    g = sympy.Rational(1, 10**12)
    assert covers(r := so.resum(terms, g), 1 - g + 2 * g**2) and r.error < 10 * g


@pytest.mark.parametrize("order", [6, 7, 8, 9])
@pytest.mark.parametrize("digits", [None, 8])
def test_a_short_series_past_an_avoided_crossing(order, digits):
    g = sympy.Symbol("g")
    s = so.Series.from_expr(-sympy.sqrt((1 - g) ** 2 + g**2 / 100), g, order)
    assert honest(so.resum(corpus.rounded(s, digits) if digits else s, "3/2"), -sympy.sqrt(109) / 20)


def test_a_confirmed_equation_is_not_doubted_by_a_guess():
    terms = [(-1) ** k * math.factorial(k) * (sympy.Rational(1, 4**k) + sympy.Rational(2**k, 10**6)) for k in range(12)]
    assert all(r.error < 1e-40 for r in so.resum(terms, ["0.265", "0.27", "0.3", "0.31"]))


def test_counts_whose_ratios_zigzag_may_converge():
    partitions, divisors = so.resum([1, 1, 2, 3, 5, 7, 11, 15], "1/5"), so.resum([0, 1, 2, 2, 3, 2, 4, 2], "1/5")
    assert covers(partitions, 1 / mpmath.qp(0.2)) and not partitions.notes and partitions.limited_by == "truncation"
    assert covers(divisors, sum(1 / (5**n - 1) for n in range(1, 30))) and isinstance(divisors.value, mpmath.mpf)


def test_a_corner_of_the_error_bars_with_a_pole_at_g():
    """Equal shifts of all the later terms add a pole at g = 1."""
    s = so.Series(
        [1.645, -0.9375, 0.9946, *[-1.0, 1.0] * 3, -1.0], uncertainties=[2**-52] + [2**-53] * 2 + [2**-52] * 7
    )
    assert so.resum(s, 1).error < 1e-4


def test_idle_zeros_are_not_blamed_on_the_input():
    assert so.resum([float(math.isqrt(k) ** 2 == k) for k in range(12)], 0.7).limited_by == "truncation"


@pytest.mark.parametrize("terms", [[1, 0], [1, 0, 0], [0, 0, 1, 0], [1.0, 0.0]], ids=str)
def test_one_term_and_a_zero_or_two_is_no_polynomial(terms):
    assert so.resum(terms, 1).error > 1e-3


def test_rows_far_behind_the_leader_do_not_outvote_it():
    """On the cut, a dozen Borel sums agree to three digits, and the Padé form of ODM has five."""
    assert distance(so.resum(so.models.cubic(6), -5), so.reference.energy(3, -5)) < 1e-5


def test_a_row_at_the_floor_of_doubles_does_not_pass_for_exact():
    """From g = 1.85 down, a truncated Borel sum stands still in doubles. The foretold terms must still be tried."""
    toda = subject_from(_family("toda-pair"), "physics").series
    above, below = so.resum(corpus.bare(toda.truncate(14)), ["1.8852", "1.8303"]).errors
    assert 1 < above / below < 2


def test_a_remedy_counts_the_terms_that_were_used():
    assert "these 4 terms" in so.resum(so.models.quartic(8).coefficients, 1000, order=3).reason


@pytest.mark.parametrize("decades", [50, 400])
def test_a_huge_coupling_is_summed_like_an_infinite_one(decades):
    s = so.Series([sympy.bernoulli(2 * k) for k in range(10)], alpha=2, beta="1/2")
    r, limit = so.resum(s, f"1e{decades}") / 10 ** (decades // 2), so.resum(s, so.oo)
    assert covers(r, "0.5") and r.error < 1.5 * limit.error


def test_a_wrong_beta_is_refuted_at_a_huge_coupling():
    wrong = so.Series(so.models.quartic(30).coefficients, alpha="3/2", beta="1/2")
    assert "correct beta" in so.resum(wrong, "1e60").reason


def test_digits_that_rest_on_a_pattern_say_so():
    assert "pattern" in so.resum([1, -1, 3, -15, 105], "1/4").notes[0]
    assert not any("pattern" in note for note in so.resum(so.models.quartic(8), "1e-40").notes)


@pytest.mark.parametrize("convert", [str, sympy.Rational], ids=["text", "exact"])
def test_a_column_with_six_decimals(convert):
    """Its zeros would confirm a polynomial, which is 0.0346 at g = 3."""
    r = so.resum([convert(f"{(-1) ** k / math.factorial(k):.6f}") for k in range(16)], 3)
    assert abs(r.value - mpmath.exp(-3)) < r.error


def test_a_right_beta_is_not_refuted_by_a_slope_that_stalls():
    """The sum of g E′/E stands at 0.4925 for ten orders. The limit is that of p²/2 + x⁶."""
    x = sympy.Symbol("x")
    r = so.resum(so.models.potential(x**2 / 2 + x**4 + x**6, x, 20), so.oo)
    assert covers(r, so.reference.energy(6, so.oo, digits=10))


@pytest.mark.slow
@pytest.mark.parametrize("order", [12, 16])
def test_hard_hexagons_close_to_their_critical_point(order):
    points = subject("hard-hexagons").points
    assert all(honest(so.resum(bare("hard-hexagons", order), point.g), point.truth) for point in points)
