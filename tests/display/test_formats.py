import shutil
import subprocess
from decimal import Decimal
from fractions import Fraction

import gmpy2
import mpmath
import pytest
import sympy
from hypothesis import example, given, settings
from hypothesis import strategies as st

import symodm as so
from symodm._display.latex import exact_latex
from symodm._result.results import Results


def made(value, error="1e-3", **fields):
    with mpmath.workdps(80):
        return so.Result(mpmath.mpmathify(value), mpmath.mpf(error), True, "odm", 10, **fields)


def specs(*choices):
    return st.tuples(*map(st.sampled_from, choices)).map("".join)


PRECISIONS = [f".{n}" for n in (0, 1, 2, 3, 5, 12, 17, 25, 60)]
LAYOUTS = ["", "<", "*^", "_>", "=", "0="], ["", "+", " ", "-"], ["", "#"], ["", "0"], ["", "9", "24"], ["", ",", "_"]


@settings(max_examples=300)
@given(
    st.floats(-1e300, 1e300).filter(bool) | st.floats(-20, 20).filter(bool),
    specs(*LAYOUTS, PRECISIONS, [*"eEfFgG", ""]),
)
@example(8.04e8, ".5")
@example(9.9996, ".3e")
@example(0.125, "010,.1%")
@example(0.000099999, "g")
def test_a_double_is_formatted_as_python_does(x, spec):
    assert format(made(x), spec) == format(x, spec)


@settings(max_examples=150)
@given(st.integers(-(10**70), 10**70), st.integers(-600, 500), specs(["", "+", "030"], PRECISIONS, [*"efgn%", ""]))
def test_any_format_agrees_with_the_value_to_the_last_digit_shown(mantissa, exponent, spec):
    r = made(f"{mantissa}e{exponent}")
    value = Fraction(*map(int, mpmath.libmp.to_rational(r.value._mpf_))) * (100 if "%" in spec else 1)
    shown = Decimal(format(r, spec).removesuffix("%"))
    assert abs(Fraction(shown) - value) <= Fraction(10) ** shown.as_tuple().exponent / 2


def test_text_is_padded_and_never_cut():
    r = made("803770651.2", 2000)
    assert [format(r, spec) for spec in ("", "16", ">16", "+", ".5s", "016", ".5")] == [
        *("8.03771(3)e+8", "8.03771(3)e+8   ", "   8.03771(3)e+8", "+8.03771(3)e+8", "8.03771(3)e+8"),
        *("0008.03771(3)e+8", "8.0377e+08"),
    ]
    assert f"{made('1/3'):.25f}" == "0." + "3" * 25 and f"{made('-1e-9'):z.2f} {made('nan'):.2f}" == "0.00 nan"
    assert f"{made(1 - 0.3j):+14.2f}" == f"{1 - 0.3j:+14.2f}" and f"{made('1e5000'):.0f}"[:3] in ("100", "999")
    with pytest.raises(so.SymodmError, match="no format"):
        format(r, "d")


def test_a_table_as_latex():
    table = Results([made("1.25e-7", "1e-9"), made(300 + 40j, 20, notes=("α & é",))], name=["[a]", "e_1"])
    assert table.at_confidence(0.99).to_latex().splitlines() == [
        r"\begin{tabular}{llllll}",
        r"\hline",
        r"name & value & error & method & order & remarks \\",
        r"\hline",
        r"{}[a] & $1.25(2)\times 10^{-7}$ & $1\times 10^{-9}$ & odm & $10$ &  \\",
        r"e\_1 & $3.0(2)\times 10^{2} + 4(2)\times 10^{1}\,i$ & $20$ & odm & $10$ & $\alpha$ \& \'{e} \\",
        r"\hline",
        r"\end{tabular}",
    ]


NAMES = {
    "alpha_1": r"\alpha_{1}",
    "λ": r"\lambda",
    r"\epsilon": r"\epsilon",
    r"\input{a}": r"\text{\textbackslash{}input\{a\}}",
    "a$%#^": r"\text{a\$\symbol{37}\#\textasciicircum{}}",
    "hslash": r"\text{hslash}",
    "中": r"\text{(U+4E2D)}",
}


@pytest.mark.parametrize("name", NAMES)
def test_names_stay_names(name):
    assert exact_latex(sympy.Symbol(name)) == NAMES[name]
    call = exact_latex(sympy.Function(name)(1))
    assert call == NAMES[name] + r"{\left(1 \right)}"


def test_latex_has_no_limit_of_digits():
    zeros = "0" * 5000
    assert exact_latex(10**5000 * sympy.pi - sympy.Rational(10**5000, 3)) == rf"- \frac{{1{zeros}}}{{3}} + 1{zeros} \pi"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.filterwarnings("ignore::symodm.ConvergenceWarning")
def test_latex_compiles(tmp_path):
    s, characters = (
        so.models.quartic(6),
        [chr(n) for n in (*range(0x180), *range(0x370, 0x3D8), *range(0x2010, 0x2090))],
    )
    names = [*NAMES, "a__b_c", "_", "xscr", "x_1_2", "a^b^c", "f'", "a b", "Ω_2", "xdot", "𝛼"]
    symbols = [f for name in names for f in (sympy.Symbol(name), sympy.Function(name)(1) ** 2, sympy.Dummy(name))]
    tables = [
        Results([made(1)] * len(characters), name=characters),
        Results(),
        so.compare(s, so.oo).at_confidence(0.68),
        so.resum(s, [0, "1e-9", "1+2i", "2@9/8"], "odm-pade"),
        so.resum(s, "1/3", "odm").history,
    ]
    shown = [so.Series([1, *symbols[:5]]), so.Series([1, "1.5(2)e-9", 10**90]), so.approximant(s)]
    parts = [*(table.to_latex() for table in tables), *(x._repr_latex_() for x in shown)]
    parts += [f"${exact_latex(x)}$" for x in symbols]
    body = "\n\n".join([r"\documentclass{article}\usepackage{amsmath}\begin{document}", *parts, r"\end{document}"])
    (tmp_path / "all.tex").write_text(body, encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "-draftmode", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-800:]


def test_a_complex_result_is_formatted_in_any_context():
    z = so.resum(so.models.quartic(8), -1)
    usual = f"{z:.5f}"
    with gmpy2.context(precision=5, trap_inexact=True):
        assert f"{z:.5f}" == usual


def test_a_slice_of_a_table_is_a_table():
    table = so.compare(so.models.quartic(8), "0.1")
    assert list(table[1:3].values) == list(table.values[1:3]) and table[::-1].rows() == table.rows()[::-1]


def test_numeric_rows_keep_what_a_float_cannot_hold():
    [row] = so.resum(so.models.quartic(8) / 10**400, [1]).rows(numeric=True)
    assert 0 < row["error"] < row["value"]
