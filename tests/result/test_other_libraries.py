"""A Result in sympy, and beside the uncertain numbers of other libraries."""

import math
import operator
import subprocess
import sys

import gvar
import numpy as np
import pytest
import sympy
import uncertainties
from by_hand import FINE, fine, made

from symodm._result.results import Results

R = made("0.8038", "0.015")
OPERATIONS = [operator.add, operator.sub, operator.mul, operator.truediv, operator.pow, np.multiply, np.hypot]


def test_sympy_gets_every_digit():
    assert float(100 + sympy.log(R)) == pytest.approx(100 + math.log(0.8038), abs=1e-13)
    assert abs(fine(sympy.log(made("0.5", "1e-50"))) + FINE.log(2)) < 1e-50
    assert complex(sympy.sympify(made(0.3 + 0.4j, 0.1))) == 0.3 + 0.4j


def test_latex_is_mathematics_with_the_error():
    small = made("1.2e-6", "2.5e-7")
    assert sympy.latex(R) == "0.80(2)"
    assert sympy.latex(small) == r"1.2(3)\times 10^{-6}"
    assert sympy.latex(made(1 - 2j, 0.25, False)) == r"1.0(3) - 2.0(3)\,i\text{ (not converged)}"
    assert sympy.latex(Results([R, small])) == r"\left[ 0.80(2), \  1.2(3)\times 10^{-6}\right]"


@pytest.mark.parametrize("make", [gvar.gvar, uncertainties.ufloat])
@pytest.mark.parametrize("op", OPERATIONS)
def test_a_correlated_number_is_refused_on_either_side(op, make):
    for ours in (R, 2 * R, Results([R]), np.ones(1) * R):
        for operands in ((ours, make(2, 0.1)), (make(2, 0.1), ours)):
            with pytest.raises(TypeError, match="cannot keep the correlations"):
                op(*operands)


def test_gvar_is_refused_if_it_is_imported_later():
    program = "import symodm; r = symodm.Result(1.0, 0.1, True, 'odm', 3); import gvar; gvar.gvar(2, 1) / r"
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "cannot keep the correlations" in run.stderr


@pytest.mark.parametrize("op", OPERATIONS)
def test_the_radius_of_a_ball_is_carried_on_either_side(op):
    flint = pytest.importorskip("flint")
    r = made(0.75, "1e-30")
    for ball in (flint.arb(2, 0.125), flint.acb(flint.arb(2, 0.125))):
        for order in (1, -1):
            found = op(*(r, ball)[::order])
            distance = max(abs(op(*(0.75, end)[::order]) - float(found)) for end in (1.875, 2.125))
            assert distance <= found.error * (1 + 1e-12) < 1.2 * distance


def test_equal_balls_do_not_cancel():
    flint = pytest.importorskip("flint")
    assert (R + flint.arb(0, 1) - flint.arb(0, 1)).error > 2
