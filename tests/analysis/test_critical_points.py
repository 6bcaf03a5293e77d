"""The singular points of convergent series, against functions whose points are known."""

import math
import pickle
from collections import Counter
from fractions import Fraction
from math import comb, factorial

import critical_series
import mpmath
import pytest
import singularities as benchmark
import sympy
from gmpy2 import mpfr
from sympy import I, Rational
from truth import covers

import symodm as so
from symodm._analysis.critical_points import _sharper
from symodm._kernels.persistent_points import Estimate
from symodm._numbers.precision import working

HALF = Rational(1, 2)
N = 26


def power(exponent, point=1, size=N):
    """(1 − g/point)**exponent."""
    return so.Series([sympy.binomial(Rational(exponent), k) / (-Rational(point)) ** k for k in range(size)])


def bare(s):
    """The coefficients, without what the Series knows."""
    return list(s.coefficients)


EXP = so.Series([Fraction(1, factorial(k)) for k in range(N)])
LOG = so.Series([0, *(Fraction(1, k) for k in range(1, N))])
ESSENTIAL = so.Series([0] + [1] * (N - 1)).exp()  # exp(g / (1 − g))
#: 1 / (1 + W(−g)), which obeys no linear equation. It is singular at 1/e, with the exponent −1/2.
TREES = [Rational(k**k, factorial(k)) for k in range(13)]
TREE_POINT = sympy.exp(-1)


def assert_exact(table, expected):
    assert len(table) == len(expected)
    for found, (point, exponent) in zip(table, expected):
        assert covers(found, point) and found.error < 1e-30 and "exactly" in found.notes[0]
        assert covers(found.exponent, exponent) and found.exponent.error < 1e-20


@pytest.mark.parametrize(
    ("s", "expected"),
    [
        ([3**k for k in range(7)], [(Rational(1, 3), -1)]),
        ([sympy.fibonacci(k) for k in range(12)], [(sympy.GoldenRatio - 1, -1), (-sympy.GoldenRatio, -1)]),
        ([0, 0, *(sympy.catalan(k) for k in range(12))], [(Rational(1, 4), HALF)]),
        ([Fraction((k % 2) * (-1) ** (k // 2), k or 1) for k in range(20)], [(I, 0), (-I, 0)]),
        ([sympy.expand((1 + I) ** k) * comb(2 * k, k) for k in range(12)], [((1 - I) / 8, -HALF)]),
        ([Fraction(comb(2 * k, k) ** 2, 1 - 2 * k) for k in range(20)], [(Rational(1, 16), 1)]),
        (bare(LOG * LOG), [(1, 0)]),
        (bare(power(-1) + power(HALF)), [(1, -1)]),
        (bare(power(5 * HALF) + power(1) * EXP), [(1, 5 * HALF)]),
        (bare((power(HALF) - HALF) * power(-1, "3/4")), [(1, HALF)]),
    ],
    ids=[
        "pole",
        "two poles",
        "leading zeros",
        "arctangent",
        "complex",
        "elliptic",
        "square of a logarithm",
        "a pole that P forces",
        "a regular solution with a whole exponent",
        "a nearer pole on the other sheet",
    ],
)
def test_an_exact_equation_gives_many_digits(s, expected):
    assert_exact(so.singularities(s), expected)


def test_a_fit_that_only_converges_fast_is_no_exact_equation():
    """The Padé approximants to this function reach the rounding, with a ring of poles far out."""
    table = so.singularities(
        bare(power(5 * HALF, size=40) + so.Series(lambda k: Fraction(1 - k, factorial(k)), order=39))
    )
    assert_exact(table, [(1, 5 * HALF)])


@pytest.mark.parametrize(
    "s", [ESSENTIAL, ESSENTIAL + power(HALF), power(-1) + power(-1, "1.0001")], ids=["alone", "with a root", "two"]
)
def test_an_exact_equation_may_show_no_power(s):
    first = so.singularities(bare(s))[0]
    assert covers(first, 1) and not first.exponent.converged and "no plain power" in first.exponent.reason


@pytest.mark.parametrize(
    "s",
    [
        EXP,
        [sympy.bell(k) / factorial(k) for k in range(15)],
        so.Series([*range(1, 10), *[0] * 20], exact=True),
        [*map(float, EXP[:12])],
    ],
    ids=["exp", "exp of exp", "polynomial", "floats"],
)
def test_an_entire_function_has_none(s):
    assert so.singularities(s) == []


def test_a_known_point_sharpens_the_exponent():
    _, s, truth = critical_series.case(1, (15,))
    free, known = so.singularities(s)[0], so.singularities(s, at=1)
    assert covers(free, 1) and covers(free.exponent, truth[1]) and covers(known.exponent, truth[1])
    assert known.value == 1 and known.error == 0 and known.exponent.error < free.exponent.error / 2


def test_the_uncertainty_of_a_known_point_is_carried():
    _, s, truth = critical_series.case(7, (15,))
    free, exact = so.singularities(s)[0], so.singularities(s, at=1)
    shift = Fraction(f"{float(free.error) / 10:.1e}")
    point = so.Result(mpmath.mpf(float(1 + shift)), mpmath.mpf(float(2 * shift)), True, "other", 9)
    found = so.singularities(s, at=point)
    assert 1.5 * exact.exponent.error < found.exponent.error < free.exponent.error and covers(found.exponent, truth[1])
    assert (found - point).error == 0
    assert so.singularities(s, at=f"1 ± {float(shift):.9f}").exponent.error > 1.5 * exact.exponent.error


def test_a_vague_point_only_picks_one_of_the_table():
    found = so.singularities(TREES, at="0.37(1)")
    assert found.exponent == so.singularities(TREES)[0].exponent and "does not use" in found.notes[0]
    assert float(found.at_confidence(0.6827).error) == pytest.approx(0.01, rel=0.01)


def test_a_float_may_be_off_in_its_last_bit():
    assert covers(so.singularities([3**k for k in range(9)], at=1 / 3).exponent, -1)


def test_a_known_point_of_a_complex_pair_and_of_a_series_in_the_square():
    pair = so.Series([sympy.legendre(k, HALF) for k in range(17)]) + so.Series([c / 8**k for k, c in enumerate(TREES)])
    found = so.singularities(bare(pair), at=(1 + sympy.sqrt(3) * I) / 2)
    assert covers(found.exponent, -HALF)
    even = [c for k, tree in enumerate(TREES) for c in ((-1) ** k * tree, 0)]
    assert covers(so.singularities(even, at=-I * sympy.sqrt(TREE_POINT)).exponent, -HALF)


@pytest.mark.parametrize(
    ("s", "at", "reason"),
    [
        (TREES, "0.368", "contradicts this point, and is singular at 0.367879"),
        (TREES, -TREE_POINT, "no singularity at this point"),
        ([3**k for k in range(9)], 5, "contradicts"),
        (EXP, 1, "no singularity at this point"),
        (bare(power(-1) + power(-2, "1.1")), "1.05(5)", "several singular points"),
    ],
)
def test_a_point_that_the_series_does_not_bear_out(s, at, reason):
    with pytest.warns(so.ConvergenceWarning, match=reason):
        found = so.singularities(s, at=at)
    assert not found.converged and not found.exponent.converged and mpmath.isinf(found.exponent.error)


def test_a_stretched_exponential_has_no_exponent():
    s = [f"{math.exp(-3 * math.sqrt(k)):.15e}" for k in range(1, 19)]
    with pytest.warns(so.ConvergenceWarning, match="drifts with the order"):
        known = so.singularities(so.Series(s, growth=0), at=1)
    free = so.singularities(s)[0]
    assert covers(free, 1) and not free.exponent.converged and not known.exponent.converged


def test_the_error_reaches_where_the_exponent_drifts():
    """A power of a logarithm multiplies this double pole, and all approximants of one order miss it alike."""
    _, s, truth = critical_series.case(54, (15,))
    assert covers(so.singularities(s, at=1).exponent, truth[1])


def test_the_error_reaches_a_free_exponent_that_disagrees():
    with working(64):
        biased, free = Estimate(mpfr(1), mpfr(0.01)), Estimate(mpfr(1.25), mpfr(0.1))
        assert _sharper(biased, free)[:2] == (1, 0.25) and _sharper(biased, free._replace(error=mpfr(1))) == biased


def test_a_point_without_a_power_law_has_a_wider_error():
    [point] = so.singularities([f"{math.exp(-math.sqrt(k)):.7e}" for k in range(1, 13)])
    assert covers(point, 1)


def test_uncertain_coefficients_widen_the_error_like_a_normal_distribution():
    [exact] = so.singularities(TREES[:10])
    [found] = so.singularities(so.Series(TREES[:10], uncertainties=[c / 10**5 for c in TREES[:10]]))
    assert covers(found, TREE_POINT) and covers(found.exponent, -HALF) and found.error > 10 * exact.error
    assert found.limited_by == "input" and found.at_confidence(0.999).error < 1.5 * found.error
    assert exact.at_confidence(0.68).exponent.error < exact.exponent.error / 2


@pytest.mark.parametrize("unit", [Rational(7, 3), -1, -Rational(1, 10**50)])
def test_the_unit_of_g_does_not_matter(unit):
    """The signs of this series follow no pattern, and its terms are uncertain."""
    terms = [sympy.legendre(k, Rational(1, 5)) + tree / 9**k for k, tree in enumerate(TREES[:11])]

    def table(unit):
        scaled = [c * unit**k for k, c in enumerate(terms)]
        found = so.singularities(so.Series(scaled, growth=0, uncertainties=[abs(c) / 10**6 for c in scaled]))
        rows = [(complex(r * unit), r.error * abs(float(unit)), complex(r.exponent), r.exponent.error) for r in found]
        return [complex(x) for row in sorted(rows, key=lambda row: row[0].imag) for x in row]

    assert table(unit) == pytest.approx(table(1), rel=1e-9) != []


def test_a_long_series_is_cut():
    [found] = so.singularities([comb(2 * k, k) for k in range(2000)])
    assert found.order == 100 and covers(found, Rational(1, 4))


def test_a_result_pickles_whole():
    found = so.singularities(TREES, at=TREE_POINT)
    assert pickle.loads(pickle.dumps(found)) == found
    assert type(found) is type(so.borel_singularities([factorial(k) for k in range(9)])[0])


@pytest.mark.parametrize(
    ("s", "at", "message"),
    [
        ([1, 2, 3], None, "too few coefficients"),
        ([0] * 3000, None, "too few coefficients"),
        (so.models.quartic(12), None, "diverges.*borel_singularities"),
        ([factorial(k) for k in range(12)], 1, "seems to diverge.*borel_singularities"),
        (TREES, "0.1(1)", "may be 0"),
        (TREES, "x", "at: 'x' is not a number"),
    ],
)
def test_refusals(s, at, message):
    with pytest.raises(so.SymodmError, match=message):
        so.singularities(s, at=at)


@pytest.mark.slow
def test_random_series():
    cases = (critical_series.case(seed, (12, 15, 20)) for seed in range(21))
    counts = sum((benchmark.critical_tally(s, truth) for kind, s, truth in cases if kind != "marginal"), Counter())
    for name in ("points", "exponents", "biased"):
        assert counts[f"{name}_covered"] == counts[name] >= 10


def test_a_nearest_point_without_a_digit_gives_a_warning():
    with pytest.warns(so.ConvergenceWarning):
        assert not so.singularities([0, 1, 1, 2, 4, 9, 20, 48, 115, 286, 719, 1842, 4766])[0].converged


def test_a_polynomial_does_not_seem_to_diverge():
    assert not so.singularities([1, 7, 21, 35, 35, 21, 7, 1, *[0] * 7])


@pytest.mark.parametrize("radius", [1, 7])
def test_the_radius_stands_in_for_a_point_that_is_not_resolved(radius):
    first = so.singularities([(1 / (k + 1) + 3**k / factorial(k)) / radius**k for k in range(20)])[0]
    assert covers(abs(first), radius) and first.error < 0.3 * radius


def test_scattered_terms_have_a_radius():
    assert covers(abs(so.singularities([math.sin(k * k) / 3**k for k in range(40)])[0]), 3)
