"""Taylor's method, against hypergeometric functions."""

import gmpy2
import mpmath
import pytest
from gmpy2 import mpfr

from symodm._kernels.continuation import Continuation
from symodm._kernels.differential_equation import Equation
from symodm._numbers.coupling import Point
from symodm._numbers.precision import working


def gauss(c, bits, is_exact, modulus, turn=0):
    """₂F₁(1/2, 1; c; −z), whose equation has the exponent 1 − c at z = 0."""
    with working(400):
        equation = Equation([], [list(map(mpfr, q)) for q in ([0, 0.5], [c, 2.5], [1, 1])])
        assert equation.exponent_at_zero == c
        solution = Continuation(equation, [mpfr(1), mpfr(-0.5) / c], bits, is_exact, is_stiff=c > 100)
        return solution.at(Point(mpfr(modulus), mpfr(turn)))


def missed_bits(value, c, modulus, turn=0):
    with mpmath.workprec(400):
        found = mpmath.mpc(*(mpmath.ldexp(*map(int, x.as_mantissa_exp())) for x in (value.real, value.imag)))
        return mpmath.log(abs(found / mpmath.hyp2f1(0.5, 1, c, -modulus * mpmath.expjpi(turn)) - 1), 2)


@pytest.mark.parametrize("bits", [44, 150])
@pytest.mark.parametrize(("modulus", "turn"), [(0.25, 0), (30, 0), (5, 0.75), (1, -0.984375)])
def test_a_mild_equation_has_its_bits_in_doubles_and_in_mpfr(bits, modulus, turn):
    assert missed_bits(gauss(2.25, bits, False, modulus, turn), 2.25, modulus, turn) < -bits


def test_a_stiff_equation_is_followed_far_only_if_it_is_exact():
    assert missed_bits(gauss(150, 44, True, 3), 150, 3) < -36
    assert missed_bits(gauss(150, 44, False, 0.25), 150, 0.25) < -44
    assert gmpy2.is_nan(gauss(150, 44, False, 3))
