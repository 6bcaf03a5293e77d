from decimal import Decimal
from fractions import Fraction

import gmpy2
import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import I, Rational, pi
from truth import distance

import symodm as so
from symodm._display.text import with_error
from symodm._numbers.conversion import rounded, to_mpmath
from symodm._numbers.coupling import coupling
from symodm._numbers.evaluate import _FUNCTIONS
from symodm._numbers.precision import working


@pytest.mark.parametrize(
    "x",
    [
        Fraction(3, 4),
        "3/4",
        "0.75",
        " 7.5E-1",
        0.75,
        Decimal("0.75"),
        Rational(3, 4),
        sympy.Float(0.75),
        gmpy2.mpq(3, 4),
        gmpy2.mpfr(0.75),
        mpmath.mpf(0.75),
        np.float64(0.75),
        np.float32(0.75),
        0.75 + 0j,
    ],
    ids=repr,
)
def test_every_kind_of_number(x):
    assert so.Series([x, np.int64(2), gmpy2.mpz(3)]).coefficients == (Rational(3, 4), 2, 3)


def test_a_float_is_its_shortest_decimal_and_a_factor_is_uncertain_in_its_last_bit():
    s = so.Series([0.1, np.float32(0.1), 0.0])
    assert s.coefficients == (Rational(1, 10), Rational(1, 10), 0)
    assert (so.Series([1]) * 0.1).uncertainties == (Rational(1, 2**56),)
    assert (so.Series([1]) * np.float32(0.1)).uncertainties == (Rational(1, 2**27),)
    assert so.Series([0.1, "0.123456", "1.5(2)"], exact=True).uncertainties == (0, 0, Rational(1, 5))


def test_mpmath_numbers_keep_their_precision():
    with mpmath.workdps(50):
        values = [mpmath.mpf(1) / 3, mpmath.mpf(0.5)]
    s = so.Series(values)
    assert abs(s.coefficients[0] - Rational(1, 3)) <= s.uncertainties[0] < 1e-50
    assert 0 < s.uncertainties[1] < 1e-49


@pytest.mark.parametrize(
    "x",
    [
        float("nan"),
        float("inf"),
        "nan",
        sympy.nan,
        mpmath.nan,
        np.nan,
        None,
        True,
        "1/0",
        "1_000",
        "x",
        "2**3",
        [1],
    ],
)
def test_what_is_no_number_is_refused_with_its_place(x):
    with pytest.raises(so.SymodmError, match="coefficient 1"):
        so.Series([1, x])


@pytest.mark.parametrize(
    ("g", "modulus", "angle"),
    [
        (-5, 5, pi),
        (complex(-5, 0.0), 5, pi),
        (complex(-5, -0.0), 5, -pi),
        (0.1, Rational(1, 10), 0),
        ("-1+1i", sympy.sqrt(2), 3 * pi / 4),
        ("2.5e-1j", Rational(1, 4), pi / 2),
        ("-i", 1, -pi / 2),
        ("5@9/8", 5, 9 * pi / 8),
        (so.polar(2, -3 * pi), 2, -3 * pi),
        (so.polar(2, 7), 2, 7),
        (3 * sympy.exp_polar(5 * I * pi / 2), 3, 5 * pi / 2),
        (sympy.sqrt(2), sympy.sqrt(2), 0),
        (float("inf"), sympy.oo, 0),
        (mpmath.inf, sympy.oo, 0),
        (-sympy.oo, sympy.oo, pi),
    ],
    ids=str,
)
def test_couplings_keep_their_sheet(g, modulus, angle):
    assert (coupling(g).modulus, coupling(g).angle) == (modulus, angle)


@pytest.mark.parametrize("arguments", [(-1, 0), (1, I), (1, 1e9), ("a", 0), (sympy.Symbol("r"), 0)])
def test_bad_polar_couplings(arguments):
    with pytest.raises(so.SymodmError):
        so.polar(*arguments)


@given(st.floats(-1e30, 1e30), st.floats(1e-30, 1e30))
def test_what_is_printed_covers_all_that_the_error_covers(value, error):
    text = with_error(gmpy2.mpfr(value), gmpy2.mpfr(error))
    back = so.Series([text])
    assert distance(back.coefficients[0], value) + error <= back.uncertainties[0] * (1 + 1e-14) <= 22 * error


THIRD, TINY = Rational(1, 3), Rational(1, 10**200)
IRRATIONAL = [
    sympy.expand((sympy.sqrt(2) - 1) ** 400),
    (sympy.exp(TINY) - 1) / TINY + sympy.EulerGamma,
    1 + I * sympy.sin(TINY) + sympy.Catalan,
    (-THIRD) ** THIRD / sympy.log(1 + TINY),
    sympy.polygamma(1, THIRD) + sympy.polygamma(THIRD, 2) * sympy.hyper([1, THIRD], [Rational(5, 2)], THIRD),
    sympy.CRootOf(sympy.Symbol("x") ** 5 - sympy.Symbol("x") - 1, 0) + sympy.bernoulli(THIRD),
]


@pytest.mark.parametrize("x", IRRATIONAL, ids=range(len(IRRATIONAL)))
def test_each_part_of_an_irrational_number_has_all_its_bits(x):
    with working(100):
        value = to_mpmath(rounded(x))
    for found, part in zip((value.real, value.imag), x.evalf(260, maxn=1000).as_real_imag()):
        assert abs(sympy.Float(found, 40) - part) <= abs(part) / 2**99


@pytest.mark.parametrize("function", _FUNCTIONS, ids=lambda function: function.__name__)
def test_mpmaths_functions_are_sympys(function):
    for count in {1, 2} & set(getattr(function, "nargs", [2])):
        for z in (-THIRD, 2 * THIRD):
            x = function(*(Rational(2, 5), z)[-count:])
            if function is not sympy.LambertW or count == 1:
                assert complex(rounded(x)) == pytest.approx(complex(x.evalf(20)), rel=1e-14)


def test_a_hidden_zero_is_zero_and_a_pole_has_no_value():
    zero = sympy.sin(1) ** 2 + sympy.cos(1) ** 2 - 1
    assert rounded(zero) == 0 and isinstance(rounded(1 + I * zero), gmpy2.mpfr)
    for x in (1 / zero, sympy.Function("f")(1)):
        with pytest.raises(so.SymodmError, match="no numerical value"):
            rounded(x)
