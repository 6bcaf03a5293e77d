"""Exact algebraic approximants, by the identities that define them."""

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational

import symodm as so
from symodm._approximants.exact_algebraic import algebraic

g, E, N = sympy.symbols("g E N")


def residual(approximant, terms):
    """The coefficients of Σ Q_j φ**j, as far as the approximant says that they vanish."""
    z = approximant.polynomials[0].gen
    phi = sympy.Poly(list(terms)[::-1], z)
    total = sum((q * phi**j for j, q in enumerate(approximant.polynomials)), sympy.Poly(0, z))
    return [total.nth(k) for k in range(approximant.order + 1)]


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([0, 0, 0, 1, 1, -1, 2, Rational(1, 3)]), min_size=4, max_size=12), st.integers(1, 4))
def test_the_equation_holds_in_degenerate_blocks_too(terms, degree):
    found = algebraic(so.Series(terms), degree)
    assert not any(residual(found, terms))
    assert len(found.polynomials) > 1 and sympy.gcd_list([q.as_expr() for q in found.polynomials]) == 1
    lost = len(terms) - 1 - found.order
    assert max(q.degree() for q in found.polynomials) + lost <= len(terms) // (degree + 1)


@pytest.mark.parametrize(
    ("function", "degree", "equation"),
    [
        (1 / (1 - g), 3, E * (1 - g) - 1),
        ((1 + g) ** Rational(1, 3), 3, E**3 - 1 - g),
        (g + sympy.sqrt(1 + g**2), 4, E**2 - 2 * g * E - 1),
        (sympy.sqrt(1 + N * g), 2, E**2 - 1 - N * g),
        (sympy.sqrt(2 + sympy.pi * g), 2, E**2 - 2 - sympy.pi * g),
        (sympy.sqrt(1 + sympy.I * g), 2, E**2 - 1 - sympy.I * g),
        (sympy.S.Zero, 2, E),
    ],
)
def test_an_algebraic_function_gives_its_own_equation(function, degree, equation):
    found = algebraic(so.Series.from_expr(function, g, 4 * degree), degree)
    assert sympy.expand(found.as_expr() - equation) == 0


def test_degree_one_is_pade():
    s = so.models.quartic(8)
    [solution] = sympy.solve(algebraic(s, 1).as_expr(), E)
    assert sympy.cancel(solution - so.pade(s).as_expr()) == 0


@pytest.mark.parametrize("mapping", ["standard", "shifted"])
def test_in_lambda_the_terms_are_the_polynomials_at_rho(mapping):
    s, rho = so.models.quartic(10), Rational(1, 9)
    found = algebraic(s, 2, rho=rho, mapping=mapping)
    assert not any(residual(found, [so.polynomial(s, k, mapping=mapping).subs(so.rho, rho) for k in range(11)]))
    assert (found.order, found.prefactor) == (10, sympy.sqrt(1 - so.lam))
    assert repr(found) == "AlgebraicApproximant(degrees 3, 3, 3 in lambda, order=10)"


def test_the_equation_in_lambda_is_one_for_the_energy():
    """At λ = 3/4 the coupling is 6ρ."""
    equation = algebraic(so.models.quartic(14), rho="1/6").as_expr().subs(so.lam, Rational(3, 4))
    assert min(abs(root - 0.8037706512342738) for root in sympy.Poly(equation, E).nroots()) < 1e-7


def test_branch_points_are_distinct_and_nearest_first():
    found = algebraic(so.Series.from_expr(((1 + g / 2) * (1 + g**2)) ** Rational(1, 3), g, 16), 3)
    assert found.discriminant.as_expr().factor() == -108 * (g + 2) ** 2 * (g**2 + 1) ** 2
    assert list(map(complex, found.branch_points())) == pytest.approx([1j, -1j, -2], abs=1e-30)
    assert algebraic(so.Series([1, 1, 1, 1])).branch_points() == []


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: algebraic([1, 2, 3], 0), "degree 0 is too small"),
        (lambda: algebraic([1, 2], 4), "too few coefficients"),
        (lambda: algebraic([1, 2, 3], rho=1), "needs alpha"),
        (lambda: algebraic(so.Series([1, 2, 3], alpha=2), rho=1), "needs beta"),
        (lambda: algebraic(so.models.quartic(4), rho=-1), "not positive"),
        (lambda: algebraic(so.models.quartic(4), mapping="shifted"), "needs rho"),
        (lambda: algebraic([1, E, 3]), "rename that parameter"),
        (lambda: algebraic([0, 0, 1, 1]).branch_points(), "agree everywhere"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(so.SymodmError, match=message):
        call()
