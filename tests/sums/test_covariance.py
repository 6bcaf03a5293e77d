"""Correlated coefficients. Inside the radius a sum is linear in them, so its variance is known exactly."""

import pickle

import gvar
import numpy as np
import pytest
import sympy
import uncertainties
from hypothesis import given, settings
from hypothesis import strategies as st

import symodm as so


def measured(count, correlation, noise=1e-3):
    """A draw of the terms of log(1 + g) / g, and their covariance."""
    orders = np.arange(count)
    terms, correlations = (-1.0) ** orders / (orders + 1), correlation ** abs(orders[:, None] - orders)
    draw = np.linalg.cholesky(correlations) @ np.random.default_rng(count).normal(size=count)
    return terms * (1 + noise * draw), noise**2 * np.outer(terms, terms) * correlations


def usual_error(r):
    return float(r.at_confidence(0.68).error)


@pytest.mark.parametrize(("count", "correlation"), [(10, 0.9), (10, -0.9), (30, 0.7)])
def test_the_error_is_that_of_the_linear_form(count, correlation):
    terms, covariance = measured(count, correlation)
    powers = 0.6 ** np.arange(count)
    r = so.resum(so.Series(terms, covariance=covariance), 0.6)
    assert usual_error(r) == pytest.approx(np.sqrt(powers @ covariance @ powers), rel=0.15)


def test_beyond_the_radius_the_error_is_that_of_the_samples():
    t = np.random.default_rng(0).uniform(size=4000)
    samples = (-t) ** np.arange(12)[:, None]
    r = so.resum(so.Series(samples.mean(axis=1), covariance=np.cov(samples) / len(t)), 3)
    assert usual_error(r) == pytest.approx(np.std(1 / (1 + 3 * t)) / len(t) ** 0.5, rel=0.3)
    assert abs(r.value - np.log(4) / 3) < r.error


@pytest.mark.parametrize("library", [gvar.gvar, uncertainties.correlated_values])
def test_numbers_with_errors_bring_their_correlations(library):
    terms, covariance = measured(8, -0.9)
    theirs, ours = so.Series(library(terms, covariance)), so.Series(terms, covariance=covariance)
    assert usual_error(so.resum(theirs, 0.5)) == pytest.approx(usual_error(so.resum(ours, 0.5)), rel=1e-3)


def test_uncertainties_are_a_diagonal_covariance():
    terms, covariance = measured(8, 0)
    listed = so.Series(terms, uncertainties=np.sqrt(covariance.diagonal()))
    diagonal = so.Series(terms, covariance=covariance)
    assert usual_error(so.resum(listed, 0.5)) == pytest.approx(usual_error(so.resum(diagonal, 0.5)), rel=0.02)


@settings(max_examples=10)
@given(st.sampled_from([lambda s: s * s, lambda s: 1 / s, lambda s: s.log(), lambda s: s.derivative() / s]), st.data())
def test_arithmetic_carries_the_covariance(operation, data):
    """Against the derivatives of the exact operation, by differences."""
    terms, covariance = measured(4, data.draw(st.floats(-0.9, 0.9)))

    def outcome(values):
        return np.array(operation(so.Series(values, exact=True)).coefficients, float)

    slopes = np.transpose([(outcome(terms + step) - outcome(terms - step)) / 2e-6 for step in 1e-6 * np.eye(4)])
    found = np.array(operation(so.Series(terms, covariance=covariance)).uncertainties, float)
    assert found == pytest.approx(np.sqrt((slopes @ covariance @ slopes.T).diagonal()), rel=1e-4)


def test_an_operation_and_its_inverse_leave_no_uncertainty():
    s = so.Series([0, 2, 3, 5], covariance=np.diag([0, 1, 2, 3]) + np.outer([0, 1, 1, 1], [0, 1, 1, 1]))
    assert not any((s - s).uncertainties + (s / s).uncertainties + s.compose(s.reverted()).uncertainties)


def test_two_sums_share_their_errors():
    terms, covariance = measured(10, 0.5)
    low, high = so.resum(so.Series(terms, covariance=covariance), [0.3, 0.31])
    change = 0.31 ** np.arange(10) - 0.3 ** np.arange(10)
    assert usual_error(high - low) == pytest.approx(np.sqrt(change @ covariance @ change), rel=0.2)


def test_many_sources_are_kept(tmp_path):
    terms, covariance = measured(40, 0.99)
    s = so.Series(terms, covariance=covariance)
    s.save(tmp_path / "s.json")
    assert so.read_series(tmp_path / "s.json") == s == pickle.loads(pickle.dumps(s))
    assert not any((s * 2 - s - s).uncertainties)


@pytest.mark.parametrize("matrix", [[[4, 2], [2, 1]], sympy.Matrix([[4, 0], [0, 1]]), [["4", "1/2"], ["1/2", "1.0"]]])
def test_the_uncertainties_are_the_roots_of_the_diagonal(matrix):
    assert so.Series([1, 2], covariance=matrix).uncertainties == (2, 1)
    assert so.Series([1, 2], covariance=matrix, order=0).uncertainties == (2,)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"covariance": [[1, 0.5], [0.4, 1]]}, "not symmetric"),
        ({"covariance": [[1, 2], [2, 1]]}, "not positive"),
        ({"covariance": [[-1, 0], [0, 1]]}, "not positive"),
        ({"covariance": [[0, 1e-9], [1e-9, 1]]}, "not positive"),
        ({"covariance": np.eye(3)}, "2 x 2 matrix"),
        ({"covariance": [1, 1]}, "2 x 2 matrix"),
        ({"covariance": [[1, 0], [1]]}, "2 x 2 matrix"),
        ({"covariance": 3}, "2 x 2 matrix"),
        ({"covariance": [[1, 0], [0, np.nan]]}, "covariance"),
        ({"covariance": np.eye(2), "uncertainties": [1, 1]}, "only one"),
    ],
)
def test_refusals(keywords, message):
    with pytest.raises(so.SymodmError, match=message):
        so.Series([1, 2], **keywords)
