import math

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational, oo, zeta

import symodm as so

g, N = sympy.symbols("g N")
fractions = st.fractions(-5, 5, max_denominator=12)
tails = st.lists(fractions, min_size=1, max_size=5)
gapped = st.builds(lambda zeros, tail: [0] * zeros + tail, st.integers(0, 2), tails)


@given(gapped, gapped, fractions)
def test_composition_gives_just_the_orders_that_are_known(outer, inner, constant):
    a, t = so.Series([constant, *outer]), so.Series([0, *inner])
    s, (p, q) = a.compose(t), sympy.symbols("p q")
    whole = sympy.Poly(a.as_expr() + p * g ** (a.order + 1), g)
    true = whole.compose(sympy.Poly(t.as_expr() + q * g ** (t.order + 1), g))
    assert s.coefficients == tuple(true.nth(k) for k in range(s.order + 1))
    assert true.nth(s.order + 1).has(p, q)


@given(fractions.filter(bool), tails)
def test_reversion_undoes_composition(slope, tail):
    s = so.Series([0, slope, *tail])
    assert s.compose(s.reverted()) == s.reverted().compose(s) == so.Series([0, 1] + [0] * len(tail))


def test_lamberts_function():
    w = so.Series.from_expr(g * sympy.exp(g), order=60).reverted()
    assert w.coefficients[1:] == tuple(Rational((-n) ** (n - 1), math.factorial(n)) for n in range(1, 61))


@pytest.mark.parametrize("c", [N, sympy.sqrt(2), 1 + sympy.I, sympy.pi + 1, sympy.sqrt(N), sympy.exp(N) + N])
def test_any_constants(c):
    inverse = so.Series([0, c, 1, c]).reverted()
    assert [sympy.simplify(x - y) for x, y in zip(inverse.coefficients, (0, 1 / c, -1 / c**3, (2 - c**2) / c**5))] == [
        0
    ] * 4


def test_the_epsilon_expansion_from_the_beta_function():
    """O(N) φ⁴ theory in minimal subtraction gives Wilson's η, and the first terms of ω."""
    three_loops = (33 * N**2 + 922 * N + 2960 + 96 * (5 * N + 22) * zeta(3)) / 216
    epsilon = so.Series([0, (N + 8) / 3, -(3 * N + 14) / 3, three_loops])  # β = −εu + u · this
    fixed_point = epsilon.reverted()
    eta = so.Series([0, 0, (N + 2) / 18, -(N + 2) * (N + 8) / 216]).compose(fixed_point)
    omega = (so.Series([0, 1, 0, 0]) * so.Series([*epsilon.derivative().coefficients, 0])).compose(fixed_point)
    wilson = (N + 2) / (2 * (N + 8) ** 2)
    for ours, known in [
        (eta[2], wilson),
        (eta[3], wilson * (6 * (3 * N + 14) / (N + 8) ** 2 - Rational(1, 4))),
        (omega[1], 1),
        (omega[2], -3 * (3 * N + 14) / (N + 8) ** 2),
    ]:
        assert sympy.cancel(ours - known) == 0
    assert str(fixed_point[1]) == "3/(N + 8)"
    assert omega.subs(N, 1)[3] == Rational(1603, 2916) + Rational(8, 9) * zeta(3)


def test_the_pseudo_epsilon_expansion_from_the_beta_function():
    """The Ising model in d = 3, where β = −τu + u² − …, against a root of the polynomial at small τ."""
    tau = so.Series([0, 1, "-308/729", "0.3510695978", "-0.376526828"])
    fixed_point = tau.reverted()
    assert fixed_point[2] == Rational(308, 729) and 0 < fixed_point.uncertainties[4] < 1e-9
    small = Rational(1, 10**6)
    root = sympy.nsolve(tau.as_expr() - small, small, prec=50)
    assert abs(fixed_point.as_expr(small) - root) < small**5


@pytest.mark.parametrize("operation", [lambda a, t: a.compose(t), lambda a, t: t.reverted()])
@pytest.mark.parametrize("c", [Rational(-3, 2), -sympy.sqrt(2)])
def test_uncertainties_are_the_sizes_of_the_derivatives(operation, c):
    values, sigma = [2, -1, 3, 1, c, 2, -5], [Rational(1, 100 + k) for k in range(7)]
    x = sympy.symbols("x:7")
    general = operation(so.Series(x[:4]), so.Series([0, *x[4:]]))
    s = operation(
        so.Series(values[:4], uncertainties=sigma[:4]), so.Series([0, *values[4:]], uncertainties=[0, *sigma[4:]])
    )
    for term, uncertainty in zip(general.coefficients, s.uncertainties, strict=True):
        true = sum(abs(term.diff(y).subs(dict(zip(x, values)))) * u for y, u in zip(x, sigma))
        assert abs(sympy.N(true - uncertainty)) < 1e-14


def test_an_inner_expression():
    s = so.Series([1, 2, 3])
    assert s.compose(g / (1 + N * g)).coefficients == (1, 2, 3 - 2 * N)
    assert s.compose(N**2).coefficients == (1, 0, 2, 0, 3, 0)
    assert s.compose(g + sympy.O(g**2)).coefficients == s.compose([0, 1]).coefficients == (1, 2)


def test_what_is_known_of_a_composition():
    s = so.models.quartic(40).with_value(2, 5).with_value(oo, 1)
    assert repr(s.compose(8 * g).truncate(0)) == (
        "Series(1/2 + O(g), alpha=3/2, beta=1/3, action=1/24, E(1/4)=5, E/g**beta->2)"
    )
    assert repr(s.compose(-g).truncate(0)) == "Series(1/2 + O(g), action=-1/3)"
    assert repr(s.compose(g**2).truncate(0)) == "Series(1/2 + O(g), alpha=3/4, beta=2/3, E(sqrt(2))=5, E/g**beta->1)"
    assert s.compose(so.Series([0, 1, 1]).with_value(7, 2)).values == ((7, 5, 0),)
    assert so.models.cubic(3).compose(2 * g).forms[0][0] == Rational(1, 6)
    inverse = (s - s[0]).reverted()
    assert (inverse.alpha, inverse.beta, inverse.values, inverse.action) == (None, None, (), Rational(1, 4))
    for t in (inverse, s.compose(2 * g / (1 + g))):
        assert abs(-t[39] / t[40] * 40 / t.action - 1) < 0.05
    assert s.compose(inverse).action is None


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: so.Series([1, 1]).reverted(), "constant term"),
        (lambda: so.Series([0]).reverted(), "too few"),
        (lambda: so.Series([0, 0, 1]).reverted(), "linear term"),
        (lambda: so.Series([0, N / (N + 1) + 1 / (N + 1) - 1, 1]).reverted(), "linear term"),
        (lambda: so.Series([0, "0.1(2)", 1]).reverted(), "linear term"),
        (lambda: so.Series([1, 1]).compose(so.Series([1, 1])), "start with 0"),
        (lambda: so.Series([1, 1]).compose(1 + g), "start with 0"),
        (lambda: so.Series([1, 1]).compose(sympy.sqrt(g)), "fractional"),
        (lambda: so.Series([1, 1]).compose(sympy.pi), "one variable"),
        (lambda: so.Series([1, 1]).compose(2), "list"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(so.SymodmError, match=message):
        make()
