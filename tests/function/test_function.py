"""The sum as a smooth function, and its formula."""

import math
import pickle
import re
from functools import cache

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from truth import covers

import symodm as so

pytestmark = pytest.mark.filterwarnings("ignore::symodm.ConvergenceWarning")

G = sympy.Symbol("g")
BARE = so.Series(so.models.quartic(8).coefficients)


@cache
def quartic(order=20):
    return so.function(so.models.quartic(order), (0, so.oo))


def of(expr, interval, order=12, **known):
    return so.function(so.Series.from_expr(expr, G, order, **known), interval)


def in_numpy(expr):
    return sympy.lambdify(G, expr, "numpy")


@pytest.mark.parametrize("s", [BARE, so.models.quartic(8)], ids=["bare", "known"])
@pytest.mark.slow
def test_second_differences_are_right(s):
    f, g, step = so.function(s, (0.2, 2)), np.linspace(0.21, 1.99, 300), 1e-3
    truth = quartic().derivative(2)(g)
    assert truth[0] == pytest.approx(float(so.resum(so.models.quartic(30), 0.21, derivative=2)), rel=1e-8)
    assert (f(g + step) - 2 * f(g) + f(g - step)) / step**2 == pytest.approx(truth, rel=0.05)
    assert (abs(f.derivative(2)(g) - truth) <= f.derivative(2).error(g)).all()


@settings(max_examples=8)
@given(st.integers(6, 14), st.integers(0, 3), st.booleans(), st.floats(0, 1), st.floats(0.1, 30))
def test_it_lies_within_the_errors_of_resum(order, level, is_bare, start, width):
    s = so.models.quartic(order, level)
    s = so.Series(s.coefficients, action=s.action) if is_bare else s
    start = round(start, 2)
    f, g = so.function(s, (start, start + width)), start + width * np.array([0.013, 0.17, 0.43, 0.81])
    sums = so.resum(s, g)
    assert (abs(f(g) - sums.values) <= sums.errors + 1e-14).all()
    assert (sums.errors / 3 < f.error(g)).all() and (f.error(g) < 5 * sums.errors + 1e-13).all()


@pytest.mark.parametrize(
    ("expr", "interval"),
    [
        (sympy.exp(-G), (-3, 20)),
        (G**2 * (1 - G) / sympy.sqrt(1 + 3 * G), (0, 3)),
        (sympy.sqrt(G / (1 + sympy.sqrt(G))), (0, 5)),
        (1 / (G * (1 - G)), (0.1, 0.999)),
    ],
    ids=str,
)
def test_closed_forms_with_their_derivatives_and_integrals(expr, interval):
    f, g = of(expr, interval), np.linspace(*interval, 41)[1:]
    for n, digits in enumerate((11, 7)):
        truth, errors = in_numpy(expr.diff(G, n))(g), f.derivative(n).error(g)
        assert (abs(f.derivative(n)(g) - truth) <= errors + 1e-13 * abs(truth)).all()
        assert np.median(errors / abs(truth)) < 10.0**-digits
    with mpmath.workdps(25):
        assert covers(f.integral(), mpmath.quad(sympy.lambdify(G, expr, "mpmath"), np.linspace(*interval, 9)))


def test_an_integral_to_infinity():
    f = of((1 + G) ** sympy.Rational(-5, 4), (0, so.oo), alpha=1, beta="-5/4")
    assert covers(f.integral(), 4) and f.integral().error < 1e-9 and covers(f.integral(so.oo, 15), -2)
    with pytest.raises(so.SymodmError, match="diverges"):
        quartic().integral()


def test_both_sides_of_zero_and_a_cut():
    f = so.function(so.models.quartic(12), (-1, 1))
    for g in (-1.0, -0.3, 0.4):
        assert abs(f(g) - complex(so.reference.energy(4, g, digits=12))) < f.error(g) < 1e-4
    assert so.function(so.models.quartic(12), (-1, -0.5), side=-1)(-1.0) == pytest.approx(f(-1.0).conjugate(), abs=1e-4)


@pytest.mark.slow
def test_rounded_terms_and_known_values():
    s = so.Series([f"{float(c):.3e}" for c in so.models.quartic(10).coefficients]).with_value(2, "0.951568")
    f, g = so.function(s, (0, 2)), np.linspace(0, 2, 30)
    assert (abs(f(g) - quartic()(g)) < f.error(g)).all()
    assert (abs(f.derivative()(g) - quartic().derivative()(g)) < f.derivative().error(g)).all()


def test_it_takes_what_numpy_takes():
    f = quartic()
    assert type(f(1)) is type(f(1.0)) is type(f(np.float64(1))) is type(f.error(1)) is float and f(0) == pytest.approx(
        0.5, abs=1e-15
    )
    assert f([[1, 2, 3]] * 2).shape == f.error(np.ones((2, 3))).shape == (2, 3) and f([]).shape == (0,)
    assert f(sympy.Rational(1, 2)) == f(0.5) == f(np.full(10**5, 0.5))[-1] and f(math.inf) == math.inf
    assert f.error(1, 0.68) < f.error(1) < f.error(1, 0.999)
    assert pickle.loads(pickle.dumps(f)).derivative()(3.0) == f.derivative()(3.0)
    assert f._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(AttributeError):
        f.interval = 0, 1


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: quartic()(-0.1), "outside the interval"),
        (lambda: quartic()([1, math.nan]), "outside the interval"),
        (lambda: quartic()(1j), "real numbers"),
        (lambda: quartic()(so.resum(BARE, 1)), "drop the error"),
        (lambda: quartic().derivative(12), "no digit"),
        (lambda: quartic().integral(-1, 1), "outside the interval"),
        (lambda: so.function(BARE, (2, 1)), "a < b"),
        (lambda: so.function(BARE, 3), "pair"),
        (lambda: so.function(BARE, (0, 1j)), "not real"),
        (lambda: so.function(BARE, (0, so.oo)), "needs beta"),
        (lambda: so.function([1, sympy.log(G), 3], (0, 1)), "logarithms"),
        (lambda: so.function(BARE, (0, 9)).as_expr(6), "has only"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(so.SymodmError, match=words):
        call()


@pytest.mark.parametrize(
    ("s", "b", "words"),
    [([2**k for k in range(8)], 1, "singular at .* 0.5"), ([1, -1, 2, -6, 24], 1e4, "declined")],
)
def test_the_interval_that_is_named_will_do(s, b, words):
    with pytest.raises(so.SymodmError, match=words) as refusal:
        so.function(s, (0, b))
    end = float(re.search(r"\(0, (.*)\) would do", str(refusal.value))[1])
    assert so.function(s, (0, end)).interval == (0, end) and end > 0.45


def test_a_formula_for_the_quartic():
    formula = quartic().as_expr(4)
    assert len(str(formula)) <= 200 and formula.free_symbols == {G} and "g" in sympy.latex(formula)
    for g in (1e-6, 0.03, 0.4, 7, 1e3, 1e12):
        assert float(sympy.sympify(str(formula)).subs(G, g)) == pytest.approx(quartic()(g), rel=1e-4)
    assert float((formula / G ** sympy.Rational(1, 3)).subs(G, 10**60)) == pytest.approx(0.667986, rel=1e-4)


@pytest.mark.parametrize("expr", [1 / (1 + G), 1 / sympy.sqrt(1 + 2 * G), G / (1 + 3 * G**2)], ids=str)
def test_a_simple_function_is_its_own_formula(expr):
    assert sympy.simplify(of(expr, (0, 4)).as_expr(8) ** 2 - expr**2) == 0


@pytest.mark.parametrize(("expr", "n"), [(sympy.log(1 + G) - 1, 0), (sympy.sqrt(1 + G**2), 1)], ids=str)
def test_a_formula_passes_through_a_zero(expr, n):
    g, truth = np.linspace(0, 4, 500), in_numpy(expr.diff(G, n))
    assert in_numpy(of(expr, (0, 4)).derivative(n).as_expr(5))(g) == pytest.approx(truth(g), rel=1e-5, abs=2e-6)


def test_a_plot_is_smooth_and_draws_a_declined_stretch_faintly():
    g = np.geomspace(0.01, 1e4, 60)
    ax = so.plot.function(BARE.truncate(4), g, ax=Figure().subplots())
    sure, faint = (line.get_ydata() for line in ax.lines)
    assert np.isfinite(sure[:10]).all() and np.isnan(sure[-1]) and np.isfinite(faint[-1]) and np.isnan(faint[0])
    g = np.linspace(0.2, 2, 100)
    assert so.plot.function(BARE, g, ax=Figure().subplots()).lines[0].get_ydata() == pytest.approx(
        so.function(BARE, (0.2, 2))(g), rel=1e-14
    )
