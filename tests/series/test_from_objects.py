"""Python objects are read as the series that they mean, or refused."""

import itertools
import math
import subprocess
import sys
from collections.abc import Iterable

import mpmath
import numpy as np
import pandas as pd
import pytest
import sympy
from sympy import O, Rational, oo
from sympy.polys.ring_series import rs_exp

import symodm as so
from symodm._series.series import as_series

x, N = sympy.symbols("x N")
TABLE = pd.DataFrame({"order": [2, 0, 1], "value": [7, 5, 6], "error": ["1/4", 0, "1/2"]})


@pytest.mark.parametrize(
    "source",
    [
        np.array([[5], [6], [7]]),
        np.array([[5.0, 6, 7]]),
        np.ma.array([5, 6, 7]),
        np.poly1d([7, 6, 5]),
        np.polynomial.Polynomial([5, 6, 7]),
        np.polynomial.Polynomial([45, 68, 28], domain=[0, 4]),
        pd.Series([5, 6, 7]),
        pd.Series([7, 6, 5], index=[2.0, 1.0, 0.0]).rename_axis("k"),
        pd.Series({"c1": 6, "c0": 5, "c2": 7}).rename_axis("name"),
        pd.Series({"LO": 5, "NLO": 6, "NNLO": 7}),
        TABLE.set_index("order")["value"],
        TABLE.set_index("order")[["value"]],
        {2: 7, 0: 5, 1: 6},
        {"1": 6, "0": 5, "2": 7},
        sympy.Poly(7 * x**2 + 6 * x + 5),
        sympy.Poly(7 / x**2 + 6 / x + 5, 1 / x),
        sympy.ring("x", sympy.QQ)[0](7 * x**2 + 6 * x + 5),
        5 + 6 * x + 7 * x**2 + O(x**3),
        5 + 6 * (x - N) + 7 * (x - N) ** 2 + O((x - N) ** 3, (x, N)),
        5 + 6 / x + 7 / x**2 + O(x**-3, (x, oo)),
        5 + 6 / x + 7 / x**2 + O(x**-3, (x, -oo)),
        sympy.ImmutableMatrix([5, 6, 7]),
        sympy.sequence(x + 5, (x, 0, 2)),
        mpmath.matrix([5, 6, 7]),
    ],
    ids=lambda source: type(source).__name__,
)
def test_objects(source):
    assert so.Series(source).coefficients == (5, 6, 7)
    assert as_series(source, 1).coefficients == (5, 6)
    with pytest.raises(so.SymodmError, match="beyond"):
        so.Series(source, order=3)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (np.ones((3, 2)), "3 x 2 array"),
        (np.ones((2, 1, 2)), "2 x 1 x 2 array"),
        (np.array(3), "single number"),
        (sympy.eye(2), "2 x 2 array"),
        (mpmath.eye(2), "2 x 2 array"),
        ([(0, 1), (1, 5)], "row"),
        (pd.DataFrame([[1, 2], [3, 4]]), "columns"),
        (pd.Series([1, 2], index=[0, 2]).rename_axis("k"), "order 1 is missing"),
        (pd.Series([1, 2], index=[5, 6]).rename_axis("k"), "order 1 is missing"),
        (pd.Series([1, 2], index=[0, 0]).rename_axis("k"), "twice"),
        (pd.Series([1, 2], index=[0, 0.5]).rename_axis("k"), "fractional"),
        ({"N": 1, "c0": 2}, "no order"),
        ({"x^-1": 1, "x^-2": 2}, "no order"),
        ({(0, 0): 1, (0, 1): 2}, "no order"),
        (pd.Series([1, None]), "NaN"),
        (pd.Series([1, pd.NA]), "missing"),
        (np.ma.array([1, 2, 3], mask=[0, 1, 0]), "coefficient 1 is missing"),
        (np.polynomial.Chebyshev([1, 2, 3]), "Chebyshev"),
        ({-1: 1, 0: 1}, "negative"),
        ({10**30: 1}, "missing"),
        ({}, "too few"),
        ((1 + 2 * x).as_coefficients_dict(), "no order"),
        (sympy.Poly(x + N), "which"),
        (sympy.sequence(x, (x, 1, 5)), "starts at 1"),
        (x, "from_expr"),
        (bytearray(b"12"), "list"),
        (math.factorial, "order="),
        (itertools.count(), "endless"),
        (x**sympy.pi + O(x**4), "fractional power"),
        (1 + x / sympy.log(x) + O(x**2), "logarithm"),
        (1 + O(x * N), "one variable"),
        (O(1, x), "no power"),
        (sympy.sqrt(1 + x + O(x**2)), "inside"),
    ],
    ids=lambda value: value if isinstance(value, str) else type(value).__name__,
)
def test_refused_objects(source, message):
    with pytest.raises(so.SymodmError, match=message):
        so.Series(source)


def test_labels_and_precision_reach_the_uncertainties():
    table = TABLE.set_index("order")
    assert so.Series(table["value"], uncertainties=table["error"]).uncertainties == (0, Rational(1, 2), Rational(1, 4))
    assert so.Series(pd.Series([1 / 3], dtype="float32")).uncertainties == (Rational(1, 2**25),)
    assert so.Series({1: 3, 2: 4}).coefficients == (0, 3, 4)
    assert so.Series(np.ma.array([1, 2, 3], mask=[0, 0, 1]), order=1).coefficients == (1, 2)


def test_a_fitted_polynomial_is_read_in_its_own_variable():
    points = np.linspace(1, 3, 9)
    s = so.Series(np.polynomial.Polynomial.fit(points, 1 - 2 * points + 3 * points**2, 2))
    assert all(abs(c - true) < 1e-12 for c, true in zip(s.coefficients, (1, -2, 3)))
    assert s.uncertainties[0] > 10 * 2**-52


def test_rules_and_endless_generators():
    k, factorials = sympy.Symbol("k"), so.Series([1, 1, 2, 6])
    endless = map(math.factorial, itertools.count())
    for rule in (math.factorial, sympy.factorial, sympy.Lambda(k, sympy.factorial(k)), endless):
        assert as_series(rule, 3) == factorials
    assert next(endless) == 24
    assert so.Series(lambda k: k, order=2, uncertainties=lambda k: k / 2).uncertainties == (0, Rational(1, 2), 1)
    with pytest.raises(so.SymodmError, match="fails at k = 0 with ZeroDivisionError"):
        so.Series(lambda k: 1 / k, order=3)


def test_series_about_a_point():
    from_expr = so.Series.from_expr
    assert from_expr((1 / x).series(x, 2, 3)).coefficients == (Rational(1, 2), Rational(-1, 4), Rational(1, 8))
    assert from_expr((x / (x + N)).series(x, oo, 3), x) == from_expr(x / (x + N), 1 / x, 2) == so.Series([1, -N, N**2])
    assert from_expr(x**2, x - 3).coefficients == (9, 6, 1)
    assert from_expr((1 + x + O(x**2)) * (2 + x)).coefficients == (2, 3)
    _, y = sympy.ring("y", sympy.QQ)
    assert so.Series(rs_exp(y, y, 3)) == from_expr(sympy.exp(x) + O(x**3))
    with pytest.raises(so.SymodmError, match="not the remainder"):
        from_expr(1 + x + O(N**2), x)


def test_a_series_has_items_but_is_one_argument():
    s = so.Series([1, "1/2", N])
    assert (s[0], s[np.int64(1)], s[-1], s[1:]) == (1, Rational(1, 2), N, (Rational(1, 2), N))
    for k, error in [(3, IndexError), (3, so.SymodmError), (-4, IndexError), (1.0, so.SymodmError)]:
        with pytest.raises(error):
            s[k]
    with pytest.raises(TypeError):
        list(s)
    assert (
        not isinstance(s, Iterable) and not pd.api.types.is_list_like(s) and not sympy.utilities.iterables.iterable(s)
    )
    assert np.array([s, s]).shape == pd.Series([s, s]).shape == (2,)
    assert pd.DataFrame({"s": [s, s]}).shape == pd.DataFrame([s, s]).shape == (2, 1)
    assert "Series(1 + 1/2*g" in repr(pd.DataFrame({"s": [s]})) and np.float64(2) * s == s * 2.0


def test_numpy_and_pandas_stay_out():
    code = "import sys, symodm; symodm.Series({0: 1}); sys.exit(bool({'numpy', 'pandas'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
