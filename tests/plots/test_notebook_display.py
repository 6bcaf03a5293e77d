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


def test_numeric_rows():
    table = so.sweep({"cubic": CUBIC.truncate(8)}, [0, "1/8", 0.25j], method="pade")
    frame = pandas.DataFrame(table.rows(numeric=True))
    kinds = {name: frame[name].dtype.kind for name in ("g", "value", "error", "converged", "order", "rho")}
    assert kinds == {"g": "c", "value": "c", "error": "f", "converged": "b", "order": "i", "rho": "f"}
    assert list(frame["g"]) == [0, 0.125, 0.25j] and list(frame["value"]) == list(map(complex, table))
    assert list(frame["series"]) == ["cubic"] * 3 and table.rows()[1]["value"] is table[1].value
    assert {dtype.kind for dtype in pandas.DataFrame(table[1].history.rows(numeric=True)).dtypes} == {"i", "f"}


def test_a_long_pade_approximant_displays_briefly():
    assert repr(so.pade([1, -1, 2], 1, 1)) == (
        "PadeApproximant(numerator=Poly(g + 1, g, domain='QQ'), denominator=Poly(2*g + 1, g, domain='QQ'))"
    )
    assert repr(so.pade([1, -(10**5000), 3 * 10**10000], 1, 1)) == (
        "PadeApproximant(numerator=Poly(2e+5000*g + 1, g), denominator=Poly(3e+5000*g + 1, g))"
    )


def test_text_stays_text():
    table = so.sweep({r"<b>$\x_1&": CUBIC}, 1, [5])
    assert "&lt;b&gt;" in table._repr_html_() and "<b>" not in table._repr_html_()
    assert r"\textless{}b\textgreater{}\$\textbackslash{}x\_1\&" in table.to_latex()
    assert "<i>" not in dataclasses.replace(table[0], notes=("<i>",))._repr_html_()


PLOTS = {
    "polynomial": lambda s, g, ax, **style: so.plot.polynomial(s, 20, derivative=True, ax=ax, **style),
    "zeros": lambda s, g, ax, **style: so.plot.zeros(s, 20, ax=ax, **style),
    "approximant": lambda s, g, ax, **style: so.plot.approximant(s, 20, g, ax=ax, **style),
    "approximants": lambda s, g, ax, **style: so.plot.approximants(s, g, 8, ax=ax, **style),
    "rho_law": lambda s, g, ax, **style: so.plot.rho_law(s, ax=ax, **style),
    "errors": lambda s, g, ax, **style: so.plot.errors(s, g, ["pade", "odm"], orders=[4, 8, 12], ax=ax, **style),
    "function": lambda s, g, ax, **style: so.plot.function(s, [-g, 0, g, 2 * g], "odm-pade", ax=ax, **style),
    "ratios": lambda s, g, ax, **style: so.plot.ratios(s, 12, ax=ax, **style),
    "cut": lambda s, g, ax, **style: so.plot.cut(s, ax=ax, **style),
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


def new_axes():
    return matplotlib.figure.Figure().subplots()


@pytest.mark.parametrize("name", PLOTS)
def test_plots_keep_the_users_words_and_take_styles(name):
    ax = new_axes()
    ax.set(title="mine", xlabel="my x")
    PLOTS[name](CUBIC, 1, ax, label="my curve", c="red", lw=3)
    assert (ax.get_title(), ax.get_xlabel()) == ("mine", "my x")
    assert (ax.lines[0].get_color(), ax.lines[0].get_linewidth()) == ("red", 3)
    assert any("my curve" in text.get_text() for text in ax.get_legend().get_texts())
    with pytest.raises(so.SymodmError, match="colour"):
        PLOTS[name](CUBIC, 1, ax, colour="red")


def test_a_plot_replaces_its_own_title_and_marks_a_scaled_axis():
    ax = so.plot.cut(3, ax=so.plot.cut(2, ax=new_axes()))
    assert ax.get_title() == r"$\alpha = 3$"
    ax.set_ylabel("energy")
    assert so.plot.function(HUGE, [0], ax=ax).get_ylabel() == "energy / $10^{500}$"


def test_logarithmic_axes_hold_the_numbers_themselves():
    s, couplings = CUBIC.truncate(6), [0.01, 1, 100]
    ax = so.plot.function(s, couplings, confidence=0.68, ax=new_axes())
    assert ax.get_xscale() == "log" and list(ax.lines[0].get_xdata()) == pytest.approx(couplings)
    last = so.resum(s, 100).at_confidence(0.68)
    assert ax.collections[0].get_paths()[0].vertices[:, 1].max() == pytest.approx(float(last.value + last.error), 1e-12)
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["sum", "error (68%)"]

    ax = so.plot.errors(s, 1, "pade", truth=level(3, "1"), orders=[6], confidence=0.9, ax=new_axes())
    r = so.resum(s, 1, "pade").at_confidence(0.9)
    expected = [float(distance(r, level(3, "1"))), float(r.error)]
    assert ax.get_yscale() == "log" and [line.get_ydata()[0] for line in ax.lines[:2]] == pytest.approx(expected)

    ax = so.plot.polynomial(s, 2, ax=new_axes())
    tau, height = ax.lines[0].get_xydata()[7]
    assert ax.get_yscale() == "symlog" and height == pytest.approx(float(so.polynomial(s, 2)(tau * s.action / 2)))


def test_a_curve_has_both_bands():
    ax, r = so.plot.function(CUBIC.truncate(6), [1, 100], ax=new_axes()), so.resum(CUBIC, 100, order=6)
    tops = [band.get_paths()[0].vertices[:, 1].max() for band in ax.collections]
    assert tops == pytest.approx([float(r.value + r.at_confidence(p).error) for p in (0.99, 0.68)], 1e-12)


def test_the_evidence_holds_each_methods_own_value():
    s = so.Series(CUBIC.coefficients[:8])
    ax, r, pade = so.plot.approximants(s, 1, ax=new_axes()), so.resum(s, 1), so.resum(s, 1, "pade")
    names = [label.get_text() for label in ax.get_yticklabels()]
    [offset] = (x for x, y in ax.lines[0].get_xydata() if names[round(y)] == "pade")
    assert offset == pytest.approx(float(pade - r)) and str(r) in ax.get_title()
    assert [band.get_width() / 2 for band in ax.patches] == pytest.approx([r.error, r.at_confidence(0.68).error])
    with pytest.raises(so.SymodmError, match="another g"):
        so.plot.approximants(s, 0)


def test_a_notebook_shows_the_usual_error_too():
    table = so.resum(CUBIC, [1, 2], order=8)
    usual = f"{float(table[0].at_confidence(0.68).error):.2g}"
    assert all(
        x in page for x in ("99% error", "68% error", usual) for page in (table._repr_html_(), table[0]._repr_html_())
    )
    assert "68" not in table.to_latex().split("hline")[1] and "68% error" not in table.at_confidence(0.9)._repr_html_()


def test_a_range_beyond_doubles_is_drawn_as_logarithms():
    ax = so.plot.function(so.Series([1, 0, 0, 0]), ["1e-400", "1e400"], "pade", ax=new_axes())
    assert ax.get_xlabel() == r"$\log_{10}$ $g$" and list(ax.lines[0].get_xdata()) == pytest.approx([-400, 400])


def test_without_matplotlib(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(so.SymodmError, match="pip install matplotlib"):
        so.plot.cut(2)


def test_a_curve_marks_what_did_not_converge():
    ax = so.plot.function([0, 1, -1, 2, -6, 24], [0.1, 0.5, 3000])
    [crosses] = (marks for marks in ax.collections if marks.get_label() == "not converged")
    assert crosses.get_offsets()[:, 0].tolist() == pytest.approx([3000]) and ax.get_xlim()[1] >= 3000


def test_the_evidence_is_in_view_beside_an_exact_method():
    x = so.plot.approximants([1, -1, 2, -6, 24, -120, 720], 1).lines[0].get_xdata()
    assert len(set(x)) > len(x) / 2


def test_two_curves_beyond_doubles_share_their_scale():
    s = so.models.quartic(8) * 10**400
    ax = so.plot.function(s * 1000, [0.1, 0.2], ax=so.plot.function(s, [0.1, 0.2]))
    first, second = (line.get_ydata()[0] for line in ax.lines)
    assert second / first == pytest.approx(1000) and "10^{400}" in ax.get_ylabel()
