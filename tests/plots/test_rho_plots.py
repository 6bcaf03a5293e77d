"""The plots against ρ."""

from itertools import pairwise

import sympy

import symodm as so


def test_a_low_polynomial_shows_its_largest_zero():
    x = sympy.Symbol("x")
    s = so.models.potential(x**2 / 2 - x**3 / 2 + x**4 / 2, x, 16, level=1)
    crossings = sum(a * b < 0 for a, b in pairwise(so.plot.polynomial(s, 3).lines[0].get_ydata()))
    assert crossings == sum(z.real > 0 and not z.imag for z in so.zeros(s, 3)) == 2
