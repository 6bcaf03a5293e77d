import cmath
import dataclasses
import math
import operator
import pickle
from decimal import Decimal
from fractions import Fraction

import gmpy2
import mpmath
import numpy as np
import pytest
import sympy
from by_hand import FINE, fine, made
from hypothesis import given, settings
from hypothesis import strategies as st

import symodm as so
from symodm._numbers.uncertainty import LEVELS, NORM

OPERATORS = [operator.add, operator.sub, operator.mul, operator.truediv, operator.pow]
X, Y, Z = made("0.7", "1e-50"), made("1.3", "1e-3"), made("0.3+0.4j", "1e-3")
NUMBERS = [3, True, Fraction(1, 8), 0.1, 2.0, 1 + 0.5j, Decimal("2"), np.int64(3), np.float64(0.1), np.complex128(2j)]
NUMBERS += [
    gmpy2.mpq(1, 3),
    gmpy2.mpz(3),
    sympy.Rational(1, 3),
    sympy.Integer(3),
    sympy.pi,
    1 + sympy.I,
    sympy.Float(2),
]


@pytest.mark.parametrize("number", NUMBERS, ids=repr)
def test_every_kind_of_number_on_either_side_keeps_every_digit(number):
    exact = fine(sympy.sympify(str(number + 0), rational=True).evalf(120)._to_mpmath(400))
    for op in OPERATORS:
        with mpmath.workprec(10), gmpy2.context(precision=10):
            found = op(X, number), op(number, X)
        for r, truth in zip(found, (op(fine(X.value), exact), op(exact, fine(X.value)))):
            assert abs(fine(r.value) - truth) < 1e-58 and 0 <= r.error < 3e-49 and r.converged


def test_long_floats_are_uncertain_in_their_last_bit():
    truth = fine(X.value) * FINE.pi
    for pi, limit in ((math.pi, 1e-15), (np.float32(math.pi), 1e-6), (+mpmath.pi, 1e-15), (mpmath.pi, 1e-49)):
        assert abs(fine((X * pi).value) - truth) < (X * pi).error < limit
    assert (X * mpmath.mpf(2)).error == (X * np.float32(2)).error == (X * 2).error and (X - X.value).value == 0


def test_a_huge_term_does_not_swamp_the_error():
    assert str(Y + Fraction(10**200, 3) - Fraction(10**200, 3)) == "1.300(1)"


def test_a_shared_error_counts_once():
    for zero in (Y - Y, Y + -Y, Y**2 / 3 - Y**2 / 3, Y * Z - Z * Y, Y / Y - 1, abs(-Y) - Y, Y.real - Y):
        assert zero.value == 0 and zero.error < 1e-55 and zero.converged
    assert repr(Y - pickle.loads(pickle.dumps(Y))) == "0  [from odm, order 10]"
    assert (Y + Y).error == (2 * Y).error and (Z.real + 1j * Z.imag - Z).error == 0
    assert (Z + Z.conjugate()).imag.error == 0
    assert float((Y + Z).error) == pytest.approx(2 ** (1 / NORM) * 1e-3)
    assert float((Y * (1 + Fraction(1, 10**30)) - Y).error * 10**33) == pytest.approx(1)


FORMULAS = {
    "square": lambda x: x**2,
    "product": lambda x: x * (x + 1),
    "fifth": lambda x: x**5,
    "inverse": lambda x: 1 / x,
    "ratio": lambda x: (x + 1) / (x - 1),
    "inverse cube": lambda x: x**-3,
    "root": lambda x: x**0.5,
    "power 1.5": lambda x: x**1.5,
    "power 2.5": lambda x: x**2.5,
    "exponential": lambda x: 2**x,
    "tower": lambda x: x**x,
    "complex power": lambda x: x ** (1 + 2j),
    "size": abs,
    "size less itself": lambda x: abs(x) - x,
    "parts": lambda x: x.real * x.imag + x.conjugate(),
}
PARTS = st.integers(-24, 24).map(lambda n: n / 8)


@pytest.mark.parametrize("name", FORMULAS)
@settings(max_examples=40)
@given(PARTS, st.just(0.0) | PARTS, st.sampled_from([1e-9, 0.01, 0.3, 1.1, 5]), st.sampled_from([0.68, 0.99, 0.999]))
def test_the_error_covers_the_whole_disc(name, real, imaginary, error, level):
    f, x = FORMULAS[name], made(complex(real, imaginary) if imaginary else real, error).at_confidence(level)
    r = f(x)
    shifts = [cmath.rect(0.999, j * math.pi / 8) for j in range(16)] if imaginary else [-0.999, -0.3, 0.3, 0.999]
    for shift in shifts:
        assert r.error == mpmath.inf or abs(f(fine(x.value) + fine(x.error) * shift) - fine(r.value)) <= r.error
    assert r.confidence == level and (r.at_confidence(0.99).error < mpmath.inf or not r.converged)


def test_errors_beyond_first_order():
    near_zero, wide = made(0, 0.25), made(1, 0.5)
    assert (near_zero**2).error == (near_zero * near_zero).error == 1 / 16 and abs(near_zero).error == 1 / 4
    assert [float(r.error) for r in (wide**2, 1 / wide, near_zero**0.5)] == pytest.approx([1.25, 1, 0.5])
    doubtful = 1 / made(0.125, 0.25)
    assert repr(doubtful) == (
        "?  [from odm, order 10]\n"
        "  not converged: no digit can be trusted: a divisor, or the base of a power, is zero within its error"
    )
    assert doubtful.at_confidence(0.68).error < 8 and not doubtful.at_confidence(0.68).converged
    with pytest.raises(ZeroDivisionError):
        Y / 0


def test_an_error_that_reaches_across_the_cut_covers_the_other_side():
    above = made("-4+0.001j", 0.01)
    assert (above**0.5).error > 4 and (above ** made(0.5, 1e-3)).error > 4 and (made(-4, 0.01) ** 0.5).error < 0.003


def test_levels_pass_through():
    for level in LEVELS:
        assert (Y.at_confidence(level) / Z.at_confidence(level)) == (Y / Z).at_confidence(level)
    assert Y.at_confidence(0.68) * Z == Y * Z and (Y.at_confidence(0.68) - Y).error == 0


def test_the_verdict_and_the_record():
    other = made("1.3001", "1e-3", method="borel", order=8, notes=("a note",), limited_by="input", ambiguity=1.0)
    assert repr(Y - 3 * other + 2.6) == "0.000(4)  [from borel and odm, order 8]\n  a note"
    assert ((Y - 3 * other).limited_by, (3 * Y - other).limited_by) == ("input", "truncation")
    assert (Y - 3 * other).ambiguity == 3 and ((Y - other) / Y * Y).converged and not (Y**5000).converged
    failed = made(1, 0.25, False, reason="why")
    assert (2 * (failed + Y)).reason == "it rests on a result that did not converge (why)"
    lost = made(mpmath.nan, mpmath.inf, False, reason="why")
    assert {str(r) for r in (lost + 1, lost * 0, 1 / lost, lost**2, 2**lost, abs(lost))} == {"? (not converged)"}
    assert str(Y.imag) == "0.000(1)" and pickle.loads(pickle.dumps(Y / Z)) == Y / Z


def test_rounding_and_order():
    assert (round(Y), round(Y, 2), round(Z, 1), round(100 * Y, -2)) == (1, 1.3, 0.3 + 0.4j, 100)
    assert mpmath.nstr(round(X / 3, 20), 40) == "0.23333333333333333333"
    assert X < Y <= Y < 2 < math.inf > Y > Fraction(1, 3) and sympy.sqrt(2) > Y and sympy.oo > Y and Y.value <= Y
    assert X + Fraction(1, 10**40) > X > mpmath.mpf(0) and max(X, Y) is Y and np.float64(1) < Y
    assert Y != 1.3 and len({Y, dataclasses.replace(Y)}) == 1
    for bad in (lambda: Z < 1, lambda: Y < "2", lambda: Y + "2", lambda: Y * None):
        with pytest.raises(TypeError):
            bad()


def test_other_libraries_still_take_a_result():
    x = sympy.Symbol("x")
    assert x * Y == Y * x == x * sympy.sympify(Y)
    assert sympy.eye(1) * Y == sympy.eye(1) * sympy.sympify(Y)
    assert mpmath.mpf(2) * Y == 2 * Y.value and mpmath.sqrt(Y) == mpmath.sqrt(Y.value)
    assert list(np.array([1, 2]) * Y) == list(Y * np.array([1, 2])) == [1 * Y, 2 * Y]
    assert np.mean([Y, Y]) == sum([Y, Y]) / 2 == 1 * Y and sympy.oo * Y is sympy.oo


def test_a_level_spacing_covers_the_truth():
    low, high = (so.resum(so.models.quartic(12, n), 1) for n in (0, 1))
    gap = high - low
    assert abs(gap - so.reference.energy(4, 1, 1) + so.reference.energy(4, 1)) < gap.error < 1e-2 and gap.g == low.g
