import dataclasses
import math
import pickle
import sys

import matplotlib.figure
import mpmath
import numpy as np
import pandas
import pytest
import sympy
from truth import distance, level

import symodm as so

CUBIC = so.models.cubic(24)
#: The cubic in other units, so that its coefficients, its sums and its ρ are all beyond a double.
HUGE = so.Series([c * 10**500 * 10 ** (400 * k) for k, c in enumerate(CUBIC.coefficients)], alpha="5/2", beta="1/5")


def test_a_result_prints_only_what_it_believes():
    r = so.resum(CUBIC, 5)
    shown = so.Series([str(r)])
    assert distance(shown.coefficients[0], level(3, "5")) < shown.uncertainties[0] < 3 * r.error
    assert f"{r:.3f}" == "0.602" and float(r) == pytest.approx(0.60168393320519) and f"{r}" == str(r)
    assert distance(mpmath.mpf(1) * r, r) < 1e-15 and distance(sympy.Integer(1) * r, r) < 20 * r.error


def test_long_series_display_briefly():
    s = so.Series([sympy.Rational((-7) ** (6 * k), 3 ** (10 * k)) for k in range(1001)])
    assert max(len(repr(s)), len(s._repr_latex_())) < 400 and "g^{1000}" in s._repr_latex_()
    long = so.approximant(so.models.cubic_integral(30))
    assert max(len(long._repr_latex_()), len(repr(long))) < 400 and r"\lambda^{30}" in long._repr_latex_()
    assert long == long.func(*long.args) == pickle.loads(pickle.dumps(long)) and long.subs(so.lam, 0) == 1


def test_tables():
    table = so.compare(CUBIC, -1)
    assert list(pandas.DataFrame(table.rows())["method"]) == [r.method for r in table]
    assert table._repr_html_().count("<tr>") == table.to_latex().count(r"\\") == len(table) + 1
    history = so.resum(so.models.cubic(50), 1, "pade").history
    assert len(pandas.DataFrame(history.rows())) == 51 and len(repr(history).splitlines()) == 22


def test_text_stays_text():
    table = so.sweep({r"<b>$\x_1&": CUBIC}, 1, [5])
    assert "&lt;b&gt;" in table._repr_html_() and "<b>" not in table._repr_html_()
    assert r"\textless{}b\textgreater{}\$\textbackslash{}x\_1\&" in table.to_latex()
    assert "<i>" not in dataclasses.replace(table[0], notes=("<i>",))._repr_html_()


PLOTS = {
    "polynomial": lambda s, g, ax: so.plot.polynomial(s, 20, derivative=True, ax=ax),
    "zeros": lambda s, g, ax: so.plot.zeros(s, 20, ax=ax),
    "approximant": lambda s, g, ax: so.plot.approximant(s, 20, g, ax=ax),
    "rho_law": lambda s, g, ax: so.plot.rho_law(s, ax=ax),
    "errors": lambda s, g, ax: so.plot.errors(s, g, ["pade", "odm"], orders=[4, 8, 12], ax=ax),
    "function": lambda s, g, ax: so.plot.function(s, [-g, 0, g, 2 * g], "odm-pade", ax=ax),
    "cut": lambda s, g, ax: so.plot.cut(s, ax=ax),
}


@pytest.mark.parametrize(("s", "g"), [(CUBIC, 1), (HUGE, sympy.Rational(1, 10**400))], ids=["plain", "huge"])
@pytest.mark.parametrize("name", PLOTS)
def test_plots_draw_finite_curves_on_the_given_axes(name, s, g):
    figure = matplotlib.figure.Figure()
    ax = figure.subplots()
    assert PLOTS[name](s, g, ax) is ax and ax.get_xlabel() and ax.get_ylabel()
    curve = ax.lines[0].get_xydata()
    assert np.isfinite(curve).all() and np.ptp(curve, axis=0).all()
    figure.draw_without_rendering()


def test_plots_show_the_right_values():
    ax = so.plot.function(CUBIC, [1, 5], ax=matplotlib.figure.Figure().subplots())
    assert list(ax.lines[0].get_ydata()) == pytest.approx([float(level(3, g).real) for g in "15"])
    ax = so.plot.domain(CUBIC, ax=matplotlib.figure.Figure().subplots())
    assert sorted(ax.lines[-1].get_ydata()) == pytest.approx([-math.sqrt(1.35104), math.sqrt(1.35104)], abs=1e-3)


def test_without_matplotlib(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(so.SymodmError, match="pip install matplotlib"):
        so.plot.cut(2)
