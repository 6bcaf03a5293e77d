"""The singular points of the Borel transform, against transforms that are known."""

import pickle
from collections import Counter
from math import factorial

import pytest
import singularities as benchmark
import sympy
from sympy import I, Rational

import symodm as so
from symodm._analysis.borel_singularities import borel_singularities
from symodm._plots.borel_plots import borel_plane

QUARTIC = so.models.quartic(24).coefficients
HALF = Rational(1, 2)


def with_transform(coefficient, order):
    return so.Series([sympy.expand(factorial(k) * coefficient(k)) for k in range(order + 1)], growth=1)


def power(point, exponent):
    """The coefficients of (1 − t/point)**exponent."""
    return lambda k: sympy.binomial(exponent, k) * (-1 / sympy.S(point)) ** k


def covers(result, truth, largest_error):
    distance = abs(sympy.N(sympy.Float(result.value.real, 80) + I * sympy.Float(result.value.imag, 80) - truth, 40))
    return distance <= result.error < largest_error


def assert_found(results, expected, largest_error):
    assert len(results) == len(expected)
    for result, (point, exponent) in zip(results, expected):
        assert covers(result, point, largest_error * abs(complex(point)))
        assert covers(result.exponent, exponent, 1000 * largest_error)


@pytest.mark.parametrize(
    ("s", "exponent", "error"),
    [
        (so.models.quartic(30), -HALF, 1e-6),
        (so.models.cubic(30), -HALF, 1e-6),
        (so.models.quartic(36, level=2), -5 * HALF, 1e-5),
        (so.models.oscillator(6, 24), -HALF, 1e-6),
    ],
)
def test_an_oscillator_is_singular_at_minus_its_action(s, exponent, error):
    assert_found(borel_singularities(s)[:1], [(-s.action, exponent)], error)


def test_zeros_along_a_cut_are_left_out():
    """The mean level of the double well is the series of the oscillator in the plane, at −g."""
    x = sympy.Symbol("x")
    found = borel_singularities(so.models.potential(x**2 / 2 - x**4, x, 40, dimension=2))
    assert_found(found[:1], [(Rational(1, 3), -1)], 1e-8)
    assert len(found) == 2 and covers(found[1], Rational(2, 3), 0.02)


def test_a_row_of_double_poles():
    """Euler and Heisenberg's Lagrangian, whose growth is not given."""
    terms = [
        -(4 ** (k + 2)) * sympy.bernoulli(2 * k + 4) / ((2 * k + 4) * (2 * k + 3) * (2 * k + 2)) for k in range(31)
    ]
    found = borel_singularities(so.Series(terms))
    assert_found(found[:3], [(-((n * sympy.pi) ** 2), -2) for n in (1, 2, 3)], 1e-3)
    assert found[0].notes == ("growth = 2 estimated",)


def test_both_axes_and_a_complex_pair():
    parts = [power(-1, -2), power(2, -1), power(1 + I, -HALF), power(1 - I, -HALF)]
    found = borel_singularities(with_transform(lambda k: sum(part(k) for part in parts), 38))
    assert_found(found, [(-1, -2), (1 + I, -HALF), (1 - I, -HALF), (2, -1)], 1e-3)


def test_complex_coefficients():
    found = borel_singularities(with_transform(lambda k: (1 + I) ** k + k + 1, 13))
    assert_found(found, [((1 - I) / 2, -1), (1, -2)], 1e-20)


@pytest.mark.parametrize("exponent", [0, 1, 3])
def test_a_logarithm_has_a_whole_exponent(exponent):
    s = with_transform(lambda k: (-1) ** k / sympy.ff(k, exponent + 1) if k > exponent else 10**6, 24)
    assert_found(borel_singularities(s), [(-1, exponent)], 1e-20)


def test_a_zero_of_the_transform_is_no_singular_point():
    """The equation of (1 − 2t)⁹ / √(1 + t) is singular at t = 1/2, where every solution is regular."""
    s = with_transform(lambda k: sum(power(HALF, 9)(j) * power(-1, -HALF)(k - j) for j in range(k + 1)), 18)
    assert_found(borel_singularities(s), [(-1, -HALF)], 1e-20)


def test_a_long_series_with_a_growth_to_be_found():
    found = borel_singularities(so.Series([sympy.gamma(3 * HALF * k + 2) for k in range(44)]))
    assert_found(found, [(1, -2)], 1e-20)


def test_two_points_that_are_too_close_to_part_share_one_error():
    points = (-1, Rational(-10001, 10000))
    [found] = borel_singularities(with_transform(lambda k: sum(power(t, -1)(k) for t in points), 12))
    assert all(covers(found, t, 1e-3) for t in points)


def test_leading_zeros_raise_the_exponent():
    assert_found(borel_singularities(so.Series([0, 0, *QUARTIC]))[:1], [(Rational(-1, 3), 3 * HALF)], 1e-3)


def test_a_series_in_the_square_has_both_roots():
    s = so.Series([(k % 2) * (-4) ** (k // 2) * factorial(k) for k in range(20)])
    assert_found(borel_singularities(s), [(I / 2, -1), (-I / 2, -1)], 1e-20)


def test_a_growth_between_whole_numbers_is_found_and_a_wrong_one_gives_nothing():
    terms = [sympy.gamma(3 * HALF * k + 2) * (-1) ** k for k in range(16)]
    found = borel_singularities(so.Series(terms))
    assert_found(found, [(-1, -2)], 1e-20)
    assert found[0].notes == ("growth = 3/2 estimated",)
    assert borel_singularities(so.Series(QUARTIC, growth=2)) == []


def test_an_uncertainty_counts_though_the_terms_look_exact():
    terms = [(-1) ** k * factorial(k) for k in range(11)]
    [found] = borel_singularities(so.Series(terms, uncertainties=[Rational(abs(c), 10**6) for c in terms]))
    assert covers(found, -1, 1e-3) and found.error > 1e-7 and found.limited_by == "input"


def test_terms_beyond_the_range_of_a_double():
    s = with_transform(power(-(Rational(10) ** -400), HALF), 9)
    [found] = borel_singularities(s)
    assert str(found).startswith("-1.000000000") and str(found).endswith("e-400")


@pytest.mark.slow
def test_random_series():
    counts = sum((benchmark.tally(*benchmark.case(seed, (10, 15, 20))) for seed in range(10)), Counter())
    assert counts["first"] >= 7 and counts["spurious"] == 0
    assert (counts["covered"], counts["exponents_covered"]) == (counts["points"], counts["exponents"])


def test_the_exponent_stays_with_its_point():
    table = borel_singularities(so.Series(QUARTIC), order=18)
    [found], [narrower] = table, table.at_confidence(0.68)
    assert pickle.loads(pickle.dumps(found)) == found
    assert narrower.exponent.error < found.exponent.error
    assert repr(found) == f"{found}  [differential, order 18]\n  exponent {found.exponent}"
    assert repr(table).split()[:5] == ["value", "error", "exponent", "method", "order"]
    assert table.rows()[0]["exponent"] == found.exponent.value


@pytest.mark.parametrize(
    ("s", "message"),
    [
        (so.Series(QUARTIC[:6]), "too few coefficients"),
        (so.Series([1, 2, 3] + [0] * 20), "too few coefficients"),
        (so.Series([Rational(1, k + 1) for k in range(12)]), "the series converges"),
        (so.Series([sympy.Symbol("N"), *QUARTIC]), "give them values"),
    ],
)
def test_refusals(s, message):
    with pytest.raises(so.SymodmError, match=message):
        borel_singularities(s)


def test_the_plot_shows_points_poles_and_exponents():
    figure = pytest.importorskip("matplotlib.figure").Figure()
    ax = borel_plane(with_transform(lambda k: power(-1, -2)(k) + power(2, -1)(k), 12), ax=figure.subplots(), c="k")
    _, poles, points = ax.lines
    assert sorted(poles.get_xdata()) == pytest.approx([-1, 2]) == list(points.get_xdata())
    assert [(text.get_text(), text.get_color()) for text in ax.texts] == [("−2", "k"), ("−1", "k")]
