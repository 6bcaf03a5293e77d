"""Coefficients in floats keep the digits that they have, however many there are."""

import mpmath
import pytest

import symodm as so

#: The coefficient of g**k, and the sum.
CLOSED_FORMS = {
    "cube root": (lambda k: mpmath.binomial(mpmath.mpf(1) / 3, k), lambda g: mpmath.cbrt(1 + g)),
    "logarithm": (lambda k: mpmath.mpf(-1) ** k / (k + 1), lambda g: mpmath.log(1 + g) / g),
    "dilogarithm": (lambda k: mpmath.mpf(-1) ** k / (k + 1) ** 2, lambda g: -mpmath.polylog(2, -g) / g),
    "complex pair": (lambda k: mpmath.binomial(0.5, k // 2) * (1 - k % 2) / 3**k, lambda g: mpmath.sqrt(1 + g * g / 9)),
}


def zeta_terms(s, count):
    return [k**-s for k in range(1, count + 1)]


@pytest.mark.parametrize("name", CLOSED_FORMS)
@pytest.mark.parametrize(("count", "g"), [(30, 10), (50, 3 + 4j)])
def test_floats_keep_twelve_digits_beyond_the_radius(name, count, g):
    term, closed_form = CLOSED_FORMS[name]
    with mpmath.workdps(40):
        result = so.resum([float(term(k)) for k in range(count)], g)
        assert abs(result.value - closed_form(mpmath.mpmathify(g))) <= result.error
        assert result.error < 1e-12 * abs(result.value)


def test_the_noise_of_an_algebraic_approximant_covers_the_truth():
    term, closed_form = CLOSED_FORMS["logarithm"]
    with mpmath.workdps(40):
        result = so.resum([float(term(k)) for k in range(40)], 10, method="odm-algebraic")
        assert abs(result.value - closed_form(10)) <= result.error
        assert result.error < 1e-7


@pytest.mark.parametrize(("s", "count"), [(0.5, 15), (0.5, 30), (0.9, 24), (1, 12), (1, 30)])
def test_an_infinite_sum_is_declined(s, count):
    with pytest.warns(so.ConvergenceWarning, match="the sum is infinite"):
        result = so.resum(zeta_terms(s, count), 1)
    assert not result.converged
    assert result.error == mpmath.inf


@pytest.mark.parametrize(
    ("s", "count", "most_error"),
    [(1.1, 19, 1e-4), (1.1, 20, 1e-4), (1.1, 30, 1e-4), (1.1, 40, 1e-4), (1.5, 11, 1e-7), (1.5, 23, 1e-7)],
)
def test_a_slow_sum_keeps_its_digits_with_more_terms(s, count, most_error):
    result = so.resum(zeta_terms(s, count), 1)
    assert result.converged
    assert abs(result.value - mpmath.zeta(s)) <= result.error
    assert result.error < most_error


@pytest.mark.parametrize("count", [20, 36])
def test_a_slow_sum_does_not_overlook_an_odd_late_term(count):
    terms = zeta_terms(1.5, count)
    terms[-3] += 1e-4
    result = so.resum(terms, 1)
    assert abs(result.value - mpmath.zeta(1.5) - 1e-4) <= result.error
