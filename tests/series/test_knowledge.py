"""What a Series knows beyond its coefficients, and what arithmetic keeps of it."""

import pickle

import pytest
import sympy
from gmpy2 import mpq
from sympy import I, Rational, oo

import symodm as so
from symodm._series.series import content

g, N = sympy.symbols("g N")
x = sympy.Symbol("x", positive=True)
QUARTIC, CUBIC = so.models.quartic(8), so.models.cubic(8)
THIRD = Rational(1, 3)


def exponents(s):
    return tuple(None if value is None else str(value) for value in (s.alpha, s.beta))


def test_several_and_complex_actions():
    s = so.Series([1, 2], action=[-3, "1-2i", 1 + 2j, 2, 2])
    assert s.action == (2, 1 + 2 * I, 1 - 2 * I, -3) == content(s).known.actions
    assert content(s).known.action == 2
    assert repr(s) == "Series(1 + 2*g + O(g**2), action=(2, 1 + 2*I, 1 - 2*I, -3))"
    assert so.Series(s, action=[5]).action == 5 and so.Series(s, action=s.action) == s
    assert so.Series([1], action=[N, 2]).subs(N, 3).action == (2, 3)


def test_known_values_are_kept():
    s = so.Series([1, N, 3], beta=2).with_value(oo, 5).with_value(2, 7).with_value("-1+i", N, uncertainty="1/8")
    s = s.with_value(2.0, "0.75(1)")
    assert s.values == ((-1 + I, N, Rational(1, 8)), (2, Rational(3, 4), Rational(1, 100)), (oo, 5, 0))
    for same in (s.truncate(1), so.Series(s, alpha=2, beta=2, action=1), pickle.loads(pickle.dumps(s))):
        assert same.values == s.values
    assert s.subs(N, 4).values[0].value == 4
    assert so.Series(s, beta=1).values == s.values[:2]
    assert s.with_value(1, 0.75).values[0] == (1, Rational(3, 4), 0)
    assert s.with_value(1, 0.46).values[0] == (1, Rational(46, 100), Rational(1, 200))
    assert s.with_value(so.polar(2, sympy.pi), 1).values == s.with_value(-2, 1).values


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((0, 1), "first coefficient"),
        ((oo, 1), "beta first"),
        ((-oo, 1), "positive axis"),
        ((N, 1), "symbol"),
        ((so.polar(1, 4), 1), "first sheet"),
        ((1, "one"), "known value.*not a number"),
        ((1, oo), "finite"),
        ((1, g), "depends on g"),
        ((1, 1, -1), "negative"),
    ],
)
def test_bad_values(arguments, message):
    with pytest.raises(so.SymodmError, match=message):
        so.Series([1, 2]).with_value(*arguments)


def informed(expr, beta):
    s = so.Series.from_expr(expr, x, 4, beta=beta).with_value(oo, sympy.limit(expr / x**beta, x, oo))
    return s.with_value(3, expr.subs(x, 3)).with_value(I, expr.subs(x, I))


@pytest.mark.parametrize(
    ("operation", "points"),
    [
        (lambda a, b, f: 3 * a - 2, {3, I, oo}),
        (lambda a, b, f: 2 / a + 1, {3, I, oo}),
        (lambda a, b, f: a * b - a, {3, I, oo}),
        (lambda a, b, f: (a - 2) / (b - 1), {3, I, oo}),
        (lambda a, b, f: (a + 1) + (b - 5), {3, I, oo}),
        (lambda a, b, f: (a - 2) ** 7, {3, I, oo}),
        (lambda a, b, f: a ** Rational(1, 3), {3, oo}),
        (lambda a, b, f: (3 - a) ** Rational(1, 2), set()),
        (lambda a, b, f: 1 / (a - 4), {I, oo}),
        (lambda a, b, f: f("log", a), {3}),
        (lambda a, b, f: f("log", b), {3, oo}),
        (lambda a, b, f: f("exp", a), {3, I}),
        (lambda a, b, f: f("exp", b), {3, I, oo}),
        (lambda a, b, f: f("derivative", a), {oo}),
        (lambda a, b, f: f("derivative", b), set()),
    ],
)
def test_values_follow_as_the_functions_do(operation, points):
    a, b = 2 * sympy.sqrt(1 + x), (1 + 3 * x) / (1 + x)
    s = operation(informed(a, Rational(1, 2)), informed(b, 0), lambda name, s: getattr(s, name)())
    truth = operation(a, b, lambda name, e: e.diff(x) if name == "derivative" else getattr(sympy, name)(e))
    assert {known.g for known in s.values} == points
    for at, value, uncertainty in s.values:
        true = sympy.limit(truth / x**s.beta, x, oo) if at is oo else truth.subs(x, at)
        assert abs((value - true).evalf(30)) < 1e-25 and uncertainty == 0


def test_the_uncertainty_of_a_value_follows():
    s = so.Series([1, 1]).with_value(1, "2.0(1)")
    results = [1 / s, s + "1.0(2)", -3 * s, s.log(), s**2, s + so.Series([1, 2])]
    assert [[str(v.uncertainty) for v in t.values] for t in results] == [
        *(["1/40"], ["3/10"], ["3/10"], ["1/20"], ["2/5"], [])
    ]
    assert (1 / (s - "1.95")).values == ()


def test_a_constant_is_an_offset():
    s = CUBIC.with_value(1, 2).with_value(oo, 3)
    moved = s - "1/2"
    assert exponents(moved) == ("5", "1/5") and moved.forms == ()
    assert (content(moved).known.base.constant, content(moved).known.base.known) == (mpq(-1, 2), content(s).known)
    assert moved + "1/2" == (2 * moved + 3 - 2) / 2 == (s + N).subs(N, 0) == s
    assert moved.with_value(4, 1) + "1/2" == s.with_value(4, "3/2")
    assert moved.with_value(oo, 1) + "1/2" == s.with_value(oo, 1)
    assert so.Series(moved, action=7) + "1/2" == so.Series(s, action=7)
    assert moved.derivative() == s.derivative()
    assert content(so.Series(moved, beta=1)).known.base is None
    assert so.Series([1, 2]) + 1 == so.Series([2, 2])


def test_a_form_has_its_own_values():
    [form] = CUBIC.with_value(2, 5).with_value(oo, 3).forms
    assert form.values == ((2, 10 + THIRD, 0), (oo, 3, 0))


LEVEL, FALLING = so.Series([1, 2, 3], alpha=2, beta=0), so.Series([1, 2, 3], alpha=2, beta="-1/4")


@pytest.mark.parametrize(
    ("s", "expected"),
    [
        ((QUARTIC - 1 / 2) ** 40, ("3", "40/3")),
        ((QUARTIC - "1/2") ** 0, (None, None)),
        (QUARTIC**sympy.pi, ("3/2", None)),
        (QUARTIC + QUARTIC, ("3/2", "1/3")),
        (QUARTIC - QUARTIC, (None, None)),
        (0 * QUARTIC, (None, None)),
        (QUARTIC + CUBIC, ("15/2", "1/3")),
        (QUARTIC + so.Series([1, 1], alpha=2), (None, None)),
        (so.Series([1, 1], alpha=2) + 1, (None, None)),
        (QUARTIC.log(), (None, None)),
        (QUARTIC.exp(), (None, None)),
        (LEVEL.derivative(), ("2", None)),
        (LEVEL - 1, ("2", None)),
        (LEVEL.with_value(oo, 3) - 1, ("2", "0")),
        (LEVEL.with_value(oo, 3) - 3, ("2", None)),
        (1 / LEVEL.with_value(oo, 0), ("2", None)),
        (LEVEL.log(), ("2", None)),
        (LEVEL.exp(), ("2", "0")),
        (FALLING.exp(), ("4", "0")),
        (FALLING.log(), (None, None)),
        (FALLING + 1, ("4", "0")),
        ((FALLING + 1).derivative(), ("2", "-5/4")),
    ],
)
def test_only_the_exponents_that_follow(s, expected):
    assert exponents(s) == expected


def test_equal_powers_may_cancel():
    a, b = (so.Series.from_expr(sympy.sqrt(c + g), g, 4, alpha=2, beta="1/2") for c in (4, 1))
    assert (a - b).beta is None and repr((a - b).truncate(0)) == "Series(1 + O(g), alpha=2, beta<=1/2)"
    assert content(1 / (a - b)).known.beta is None and content((a - b) ** 2).known.beta == 1
    assert (a.with_value(oo, 1) + b.with_value(oo, 1)).beta == so.Series(a - b, beta="1/2").beta == Rational(1, 2)


CONVERGENT = so.Series.from_expr((1 - 4 * g) / (1 + g), g, 8, action=1, growth=0)


@pytest.mark.parametrize(
    ("s", "action", "growth"),
    [
        (QUARTIC.log().exp().derivative() ** -2, THIRD, 1),
        ((QUARTIC - "1/2") ** 3, THIRD, 1),
        (so.models.quartic(8, 1) - QUARTIC, THIRD, 1),
        (QUARTIC * CUBIC, (THIRD, Rational(24, 5)), 1),
        (QUARTIC + so.models.oscillator(6, 8), sympy.pi**2 / 32, 2),
        (QUARTIC * CONVERGENT, THIRD, 1),
        (QUARTIC + so.Series(CUBIC.coefficients, growth=1), None, 1),
        (QUARTIC + so.Series(CUBIC.coefficients), None, None),
        (QUARTIC + CUBIC - QUARTIC, None, None),
        (QUARTIC * CUBIC / QUARTIC, None, None),
        (QUARTIC / QUARTIC, None, None),
        (CONVERGENT**2, 1, 0),
        (1 / CONVERGENT, None, 0),
        (CONVERGENT.log(), None, 0),
    ],
)
def test_only_the_large_orders_that_follow(s, action, growth):
    assert (s.action, s.growth) == (action, growth)
