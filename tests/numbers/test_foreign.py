"""Numbers and series of gvar, uncertainties and python-flint, and the sign of a zero."""

import cmath
import math
from fractions import Fraction

import gvar
import numpy as np
import pytest
import sympy
import uncertainties

import symodm as so

EULER = [(-1) ** k * math.factorial(k) for k in range(10)]
LOG = [0, *(Fraction((-1) ** (k + 1), k) for k in range(1, 14))]


def ball(value, radius):
    return pytest.importorskip("flint").arb(value, radius)


KINDS = pytest.mark.parametrize("kind", [gvar.gvar, uncertainties.ufloat, ball])


@KINDS
def test_a_coefficient_keeps_its_error(kind):
    s = so.Series([1, kind(1.5, 0.125)], exact=True)
    assert s[1] == sympy.Rational(3, 2)
    assert float(s.uncertainties[1]) == pytest.approx(0.125)


@KINDS
def test_a_coupling_and_a_factor_keep_their_errors(kind):
    x, text = kind(0.25, 0.015625), "0.25 +/- 0.015625"
    assert float(so.resum(EULER, x).error) == pytest.approx(float(so.resum(EULER, text).error))
    assert float((so.Series([2]) * x).uncertainties[0]) == pytest.approx(0.03125)


@KINDS
def test_an_exponent_warns_that_its_error_is_left_out(kind):
    with pytest.warns(UserWarning, match="cannot be carried"):
        so.Series(EULER, alpha=kind(1.5, 0.125))


@pytest.mark.filterwarnings("ignore::symodm.ConvergenceWarning")
def test_an_uncertain_coupling_that_reaches_across_the_cut():
    found = so.resum(LOG, "-3+0.001(10)i")
    assert abs(found.value - cmath.log(-2 - 0.005j)) < found.error
    assert so.resum(LOG, "3+0.001(10)i").error < 0.01


def test_a_complex_ball_and_one_without_a_value():
    flint = pytest.importorskip("flint")
    s = so.Series([flint.acb(ball(1, 0.25), ball(2, 0.5))])
    assert s[0] == 1 + 2 * sympy.I
    assert float(s.uncertainties[0]) == pytest.approx(0.75)
    with pytest.raises(so.SymodmError, match="not a finite number"):
        so.Series([ball(1, math.inf)])


@pytest.mark.parametrize("name", ["fmpz_series", "fmpq_series", "arb_series", "acb_series"])
def test_a_series_of_flint_keeps_its_last_zeros(name):
    kind = getattr(pytest.importorskip("flint"), name)
    assert so.Series(kind([1, 2], prec=5)) == so.Series([1, 2, 0, 0, 0])


@pytest.mark.parametrize("kind", [complex, np.complex128, np.complex64, str])
@pytest.mark.parametrize("zero", [0.0, -0.0])
def test_the_sign_of_a_zero_picks_the_side_as_in_cmath(kind, zero):
    g = complex(-3, zero)
    assert complex(so.resum(LOG, kind(g))) == pytest.approx(cmath.log(complex(-2, zero)))


def test_minus_zero_at_positive_g_and_beside_a_given_side():
    one_sign, below = [abs(c) for c in LOG], complex(3, -0.0)
    assert complex(so.resum(one_sign, below)) == pytest.approx(-cmath.log(complex(-2, 0.0)))
    assert so.sweep([one_sign], [below])[0].value == so.resum(one_sign, 3, side=-1).value
    assert so.resum(LOG, complex(-3, -0.0), side=1) == so.resum(LOG, -3, side=1)
    assert so.resum(EULER, complex(1, -0.0)).value == so.resum(EULER, 1).value
