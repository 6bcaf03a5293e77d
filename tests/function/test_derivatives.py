"""Derivatives of a sum, against closed forms and the direct solver."""

import math

import mpmath
import pytest
import sympy
from truth import covers, distance

import symodm as so

G = sympy.Symbol("g")
EULER = so.Series([(-1) ** k * math.factorial(k) for k in range(11)])
QUARTIC = so.models.quartic(8)


def by_differences(g, n):
    """The quartic's first or second derivative, from three diagonalisations."""
    step = sympy.Rational(1, 10**6)
    with mpmath.workdps(40):
        low, middle, high = (so.reference.energy(4, g + j * step, digits=25) for j in (-1, 0, 1))
        return (high - low) / 2 * 10**6 if n == 1 else (high - 2 * middle + low) * 10**12


@pytest.mark.parametrize(("g", "n"), [("1/100", 1), (1, 2), ("1+2j", 1), (100, 4)])
def test_an_exact_method_stays_exact(g, n):
    with mpmath.workdps(70):
        truth = mpmath.diff(lambda x: mpmath.exp(1 / x) * mpmath.e1(1 / x) / x, mpmath.mpmathify(g), n)
    r = so.resum(EULER, g, derivative=n)
    assert covers(r, truth) and r.digits > 40


@pytest.mark.parametrize(("g", "n", "error"), [(1, 1, 1e-4), (1, 2, 1e-4), (2 * sympy.I, 2, 1e-4), (-1, 1, 3e-3)])
def test_the_quartic(g, n, error):
    r = so.resum(QUARTIC, g, derivative=n)
    assert covers(r, by_differences(sympy.S(g), n)) and r.error < error
    assert distance(r.history[-1].value, r) < r.error


@pytest.mark.parametrize("method", ["odm", "pade", "borel", "levin", "meijer-g"])
def test_a_method_by_name(method):
    r = so.resum(QUARTIC, "1/10", method, derivative=1)
    assert r.method == method and covers(r, by_differences(sympy.Rational(1, 10), 1))


def test_the_two_sides_of_a_cut_are_conjugate():
    above, below = (so.resum(QUARTIC, -1, derivative=2, side=side) for side in (1, -1))
    assert complex(above) == pytest.approx(complex(below).conjugate()) and abs(above.value.imag) > 0.1


def test_at_zero_at_infinity_and_of_a_polynomial():
    assert so.resum(QUARTIC, 0, derivative=2).value == -5.25
    assert covers(so.resum(QUARTIC, so.oo, derivative=2), -2 / 9 * 0.6679862591557771)
    assert [so.resum(so.Series([1, 2, 3, 0], exact=True), 2, derivative=n).value for n in (1, 2, 5)] == [14, 6, 0]


def test_other_powers():
    f = sympy.sqrt(G / (1 + G))
    assert covers(so.resum(so.Series.from_expr(f, G, 10), 2, derivative=2), f.diff(G, 2).subs(G, 2))


def test_uncertain_input_is_carried():
    noisy = so.resum(QUARTIC * "1.00(1)", 1, derivative=1).at_confidence(0.68)
    assert noisy.error == pytest.approx(0.0018, rel=0.05)
    at_a_rough_g = so.resum(QUARTIC, "1.00(1)", derivative=1).at_confidence(0.68)
    assert at_a_rough_g.error == pytest.approx(0.00099, rel=0.05)


def test_a_derivative_does_not_depend_on_its_neighbours():
    s, couplings = so.Series.from_expr(sympy.sqrt(1 + G + G**2), G, 12), ["1/10", 3, 10**4]
    assert so.resum(s, couplings, derivative=2, digits=16)[-1] == so.resum(s, 10**4, derivative=2, digits=16)


@pytest.mark.parametrize(("n", "words"), [(-1, "negative"), (1.5, "integer"), (9, "too few"), (99, "limit")])
def test_a_derivative_that_cannot_be_had(n, words):
    with pytest.raises(so.SymodmError, match=words):
        so.resum(QUARTIC, 1, derivative=n)
