"""A column that is cut at one decimal place throughout."""

import io
import math

import pytest
import sympy

import symodm as so

HALF = sympy.Rational(1, 2 * 10**6)
READERS = [so.Series, lambda rows: so.read_series(io.StringIO("\n".join(rows)))]


@pytest.mark.parametrize("read", READERS, ids=["list", "file"])
def test_small_entries_and_the_last_zeros_are_rounded_too(read):
    assert set(read([f"{1 / math.factorial(k):.6f}" for k in range(13)]).uncertainties) == {HALF}


def test_zeros_of_a_symmetry_stay_exact():
    s = so.Series([f"{(k % 2 == 0) / math.factorial(k):.6f}" for k in range(14)])
    assert s.uncertainties == (HALF, 0) * 7


@pytest.mark.parametrize(
    "rows",
    [
        ["1.000000", "0.5", "0", "0"],
        ["0.490(5)", "0.125", "0.001"],
        ["1.2345", "0.12345", "0.0012"],
        ["1.2345", "1/5000"],
    ],
    ids=str,
)
def test_other_short_decimals_stay_exact(rows):
    assert so.Series(rows).uncertainties[-1] == 0


def test_exact_and_exported_series_keep_their_uncertainties():
    assert not any(so.Series(["1.23456", "0.00012"], exact=True).uncertainties)
    s = so.Series(["1.23456", "0.00012"], uncertainties=["0.000005", 0])
    assert all(so.read_series(io.StringIO(so.export(s, form))) == s for form in ("csv", "mathematica", "latex"))


def test_a_stated_uncertainty_is_not_overruled_in_silence():
    with pytest.warns(UserWarning, match="coefficient 0 states a larger uncertainty"):
        so.Series(["1.0(5)", -1], uncertainties=[0, "0.1"])
