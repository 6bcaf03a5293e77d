import copy
import pickle

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational

import symodm as so

g, N = sympy.symbols("g N")
fractions = st.fractions(-5, 5, max_denominator=12)
units = st.lists(fractions, min_size=2, max_size=6).map(lambda tail: so.Series([1, *tail]))


def expanded(expr, order):
    return tuple(sympy.series(expr, g, 0, order + 1).removeO().expand().coeff(g, k) for k in range(order + 1))


@given(units, units, fractions)
def test_field_identities(a, b, p):
    order = min(a.order, b.order)
    assert (a * b / b).coefficients == (a + b - b).coefficients == a.truncate(order).coefficients
    assert (a * b).log().coefficients == (a.log() + b.log()).coefficients
    assert (a.log() * p).exp().coefficients == (a**p).coefficients
    assert (a * b).derivative().coefficients == (a.derivative() * b + a * b.derivative()).coefficients


def test_functions_against_sympy():
    s = so.Series([2, "-1/3", 5, N])
    e = s.as_expr()
    for ours, theirs in [
        (s.log(), sympy.log(e)),
        (s.exp(), sympy.exp(e)),
        (s ** "1/2", sympy.sqrt(e)),
        (3 / s - 1, 3 / e - 1),
    ]:
        assert [sympy.simplify(a - b) for a, b in zip(ours.coefficients, expanded(theirs, 3))] == [0] * 4


def test_leading_zeros():
    s = so.Series([0, 1, 2, 3])
    assert (s**2).coefficients == (0, 0, 1, 4)
    assert (s / so.Series([0, 1, 1, 0])).coefficients == (1, 1, 2)
    for operation in ((s * 0).log, lambda: s / (s * 0), lambda: s**N, lambda: s / 0):
        with pytest.raises(so.SymodmError):
            operation()


def test_expressions():
    assert so.Series.from_expr(1 + N * g**2 + sympy.O(g**4), g).coefficients == (1, 0, N, 0)
    for expr in (sympy.sin(g) / g, sympy.exp(g) / sympy.sqrt(4 + g), sympy.log(2 + g)):
        assert so.Series.from_expr(expr, order=5).coefficients == expanded(expr, 5)
    for expr in (sympy.exp(1 / g), g**N, sympy.sqrt(sympy.log(g)), abs(g), "1 + g"):
        with pytest.raises(so.SymodmError):
            so.Series.from_expr(expr, g, 3)


def test_asymptotics_follow_the_arithmetic():
    s = so.models.quartic(4)
    for t, alpha, beta in [
        (2 * s, "3/2", "1/3"),
        (s * s, "3/2", "2/3"),
        (s.derivative(), "3/2", "-2/3"),
        (s - 1, 3, "1/3"),
    ]:
        assert (t.alpha, t.beta, t.action) == (Rational(alpha), Rational(beta), Rational(1, 3))
    assert s.log().beta is None


def test_uncertainties_propagate():
    s = so.Series([1, "2.0(1)", "3.0(2)"])
    assert (s * s).uncertainties == (0, Rational(1, 5), Rational(4, 5))
    assert s.log().uncertainties == (0, Rational(1, 10), Rational(2, 5))
    assert (s * "2.0(5)").uncertainties[1] == Rational(6, 5)


def test_parameters():
    s = so.Series([1, N + 2, 0.5 * N], alpha=2, beta=1)
    assert s.subs(N, 3).coefficients == s.subs({"N": "3"}).coefficients == (1, 5, Rational(3, 2))
    assert s.subs(N, 3).uncertainties[2] == Rational(3, 20)
    with pytest.raises(so.SymodmError, match=r"N.*subs"):
        so.resum(s, 1)
    with pytest.raises(so.SymodmError, match="not a number"):
        s.subs(N, "__import__('os')")


def test_immutable_hashable_and_picklable():
    s = so.models.cubic(5)
    with pytest.raises(AttributeError):
        s.alpha = 2
    assert len({s, pickle.loads(pickle.dumps(s)), copy.deepcopy(s), so.Series(s)}) == 1
    assert s != so.Series(s.coefficients)


def test_the_equivalent_form_of_the_cubic():
    [form] = so.models.cubic(2).forms
    assert form.coefficients == (Rational(1, 3), Rational(1, 2), Rational(11, 288), Rational(-155, 13824))
    assert (form.alpha, form.beta) == (Rational(5, 4), Rational(6, 5))
    assert so.Series(so.models.cubic(2), alpha=3).forms == ()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: so.Series([]), "too few"),
        (lambda: so.Series("123"), "list"),
        (lambda: so.Series({0, 1}), "list"),
        (lambda: so.Series(iter(int, 1)), "limit"),
        (lambda: so.Series([1], alpha=0), "alpha"),
        (lambda: so.Series([1], beta=sympy.pi), "rational"),
        (lambda: so.Series([1], action=0), "action"),
        (lambda: so.Series([1, 2], uncertainties=[1]), "2 uncertainties"),
        (lambda: so.Series([1, 2]).truncate(2), "beyond"),
        (lambda: so.Series([1, 2]) * sympy.sin(g), "depends on g"),
    ],
)
def test_bad_series(make, message):
    with pytest.raises(so.SymodmError, match=message):
        make()


def test_a_power_too_large_to_hold():
    with pytest.raises(so.SymodmError, match="divide the series by E_0"):
        so.Series(["1/2", 1]) ** 10**11
    assert (so.Series([1, 1]) ** 10**11).coefficients == (1, 10**11)


def test_an_expression_with_an_o_term_is_no_constant():
    x = sympy.Symbol("x")
    for operation in so.Series.__add__, so.Series.__mul__, so.Series.__truediv__:
        with pytest.raises(so.SymodmError, match="give it as Series"):
            operation(so.Series([1, -1, 2]), 1 + x + sympy.O(x**2))
