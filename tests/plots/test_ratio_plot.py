"""The plot of Domb and Sykes, on series whose ratios are exactly linear in 1/k."""

from fractions import Fraction
from math import comb, factorial

import pytest

import symodm as so

Figure = pytest.importorskip("matplotlib.figure").Figure


def drawn(s, **options):
    ax = so.plot.ratios(s, ax=Figure().subplots(), **options)
    return ax, [line.get_xydata() for line in ax.lines]


@pytest.mark.parametrize(
    ("term", "intercept", "slope", "title"),
    [
        (lambda k: comb(2 * k, k), 4, -2, "$g_c$ = 0.25"),
        (lambda k: factorial(k + 2) * (-3) ** k if k > 1 else 0, -3, -6, "$A$ = 0.333"),
        (lambda k: Fraction((k % 2) * (-1) ** (k // 2), k or 1), -1, 2, "$g_c^{2}$ = −1.0"),
        (lambda k: (k % 2) * factorial(k + 1), 1, 1, "$A$ = −1.0"),
        (lambda k: Fraction(2**k, factorial(k)), 2, 0, "$A$ = −0.5"),
    ],
    ids=["convergent", "divergent", "odd", "odd and divergent", "entire"],
)
def test_the_ratios_lie_on_the_law(term, intercept, slope, title):
    ax, (points, law) = drawn([term(k) for k in range(30)])
    for x, y in (points.T, law.T):
        assert y == pytest.approx(intercept + slope * x, abs=1e-4)
    assert law[0, 0] == 0 and ax.get_title().startswith(title)


def test_a_complex_pair_has_no_line_and_zeros_are_no_divisors():
    ax, [points] = drawn([(1, 1, 0, -1, -1, 0)[k % 6] for k in range(13)])
    assert [round(1 / x) for x in points[:, 0]] == [1, 2, 4, 5, 7, 8, 10, 11] and "0.866" in ax.get_title()


def test_complex_ratios_have_two_parts():
    _, lines = drawn([(1 + 2j) ** k for k in range(6)])
    assert [list(line[:, 1]) for line in lines[:2]] == [pytest.approx([1] * 5), pytest.approx([2] * 5)]


def test_uncertain_terms_have_bars_and_one_that_may_be_zero_is_no_divisor():
    ax, [points] = drawn(so.Series([1, "2.0(1)", "0.1(2)", 1], growth=0), confidence=0.6827)
    assert list(points[:, 0]) == [1, 0.5]
    assert ax.collections[0].get_segments()[0][:, 1] == pytest.approx([1.9, 2.1], abs=2e-3)


@pytest.mark.parametrize("s", [[1], [0] * 20])
def test_a_series_without_ratios_is_refused(s):
    with pytest.raises(so.SymodmError, match="too few coefficients"):
        drawn(s)
