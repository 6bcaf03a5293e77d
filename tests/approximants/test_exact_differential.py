"""`differential`: the exact equation, against the equations that define known functions."""

import math
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symodm as so

G, N = sympy.symbols("g N")
E = sympy.Function("E")
EULER = [(-1) ** k * math.factorial(k) for k in range(13)]


def residual(equation, s):
    """The lowest power of g that the series leaves in the equation."""
    left = sympy.expand(equation.as_expr().subs(E(G), so.Series(s).as_expr(G)).doit())
    return min(k for (k,) in sympy.Poly(left, G).monoms()) if left != 0 else math.inf


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(st.fractions(-9, 9, max_denominator=5), min_size=4, max_size=10).filter(any), st.integers(0, 3))
def test_any_series_obeys_its_equation(terms, rank):
    equation = so.differential(terms, rank)
    assert residual(equation, terms) > equation.order and len(equation.polynomials) <= rank + 2


def test_the_equation_of_the_elliptic_integral():
    s = [Fraction(math.comb(2 * k, k), 4**k) ** 2 for k in range(20)]
    legendre = 4 * G * (1 - G) * E(G).diff(G, 2) + 4 * (1 - 2 * G) * E(G).diff(G) - E(G)
    for rank in (2, 4):
        equation = so.differential(s, rank)
        assert sympy.simplify(equation.as_expr() / legendre) == G and equation.spare >= 10
    assert sympy.roots(equation.polynomials[-1]) == {1: 1}
    assert so.differential(s, 1).spare == 0


def test_spare_counts_the_terms_beyond_the_order_too():
    assert so.differential(EULER, 1, 6) == so.differential(EULER) and so.differential(EULER).spare == 8
    assert so.differential(EULER, 1, 3).spare == 0


def test_an_equation_says_where_it_ends():
    equation = so.differential([*EULER, 1, 1], 1, 8)
    assert (equation.order, equation.spare) == (12, 8)


def test_a_parameter():
    equation = so.differential([sympy.rf(N, k) / math.factorial(k) for k in range(8)])
    assert sympy.simplify(equation.as_expr().subs(E(G), (1 - G) ** -N).doit()) == 0 and equation.spare > 2


def test_a_long_series_with_a_short_equation():
    assert so.differential([Fraction(1, math.factorial(k)) for k in range(1000)]).spare > 990


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(([0] * 9,), "is zero"), (([1, 2], 3), "too few"), ((EULER, -1), "negative"), ((EULER, 1, 20), "order")],
)
def test_refusals(arguments, message):
    with pytest.raises(so.SymodmError, match=message):
        so.differential(*arguments)


def test_a_long_series_without_an_equation_is_refused():
    with pytest.raises(so.SymodmError, match="higher rank"):
        so.differential([sympy.prime(k + 1) for k in range(400)])
