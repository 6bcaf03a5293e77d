"""P_k for exponents and orders that are symbols, against the same for numbers."""

import pickle

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational

import symodm as so
from symodm import lam, rho

a, b, k, N = sympy.symbols("a b k N")
fractions = st.fractions(-4, 4, max_denominator=7).map(Rational)
alphas = st.fractions("8/7", 5, max_denominator=7).map(Rational)


@settings(max_examples=25)
@given(st.lists(fractions, min_size=1, max_size=7), alphas, fractions, st.sampled_from(["standard", "shifted"]))
def test_numbers_put_into_a_symbolic_polynomial_give_the_direct_one(terms, alpha, beta, mapping):
    general, direct = so.Series([N, *terms], alpha=a, beta=b), so.Series([2, *terms], alpha=alpha, beta=beta)
    found, expected = (so.polynomial(s, len(terms), mapping=mapping).as_expr() for s in (general, direct))
    assert found.xreplace({a: alpha, b: beta, N: 2}) == expected


@pytest.mark.parametrize("mapping", ["standard", "shifted", rho * lam * (1 + lam) / (1 - lam) ** 2])
def test_the_approximant_takes_symbolic_exponents(mapping):
    terms, point = so.models.quartic(4).coefficients, {rho: Rational(1, 3), lam: Rational(3, 4)}
    general = so.approximant(so.Series(terms, alpha=a, beta=b), mapping=mapping)
    direct = so.approximant(so.Series(terms, alpha=2, beta="1/4"), mapping=mapping)
    assert general.subs({a: 2, b: Rational(1, 4)} | point) == direct.subs(point)


def test_a_symbolic_order_gives_the_sum():
    def rule(n):
        return (-1) ** n * sympy.factorial(n)

    general = so.polynomial(so.Series(rule, order=3, alpha=a, beta=b).subs(a, 2), k)
    direct = so.polynomial(so.Series(rule, order=6, alpha=2, beta=-1), 6)
    assert isinstance(general, sympy.Sum) and general.subs({k: 6, b: -1}).doit().expand() == direct.as_expr()


def test_a_rule_that_branches_is_refused_for_a_symbolic_order():
    with pytest.raises(so.SymodmError, match="Piecewise"):
        so.polynomial(lambda n: 5 if n == 12 else n, k)


def test_open_exponents_are_named_until_they_are_numbers():
    model = so.models.quartic(8)
    general = so.Series(model, alpha=a, beta=b)
    with pytest.raises(so.SymodmError, match=r"a, b.*subs"):
        so.resum(general, 1)
    assert so.resum(general.subs({a: model.alpha, b: model.beta}), 1).value == so.resum(model, 1).value


def test_open_exponents_are_stored(tmp_path):
    general = so.Series([1, 2, N], alpha=a, beta=1 / a)
    general.save(tmp_path / "s.json")
    for copy in (so.read_series(tmp_path / "s.json"), pickle.loads(pickle.dumps(general))):
        assert (copy.alpha, copy.beta) == (a, 1 / a)
