"""Rows that a loop prints, and sums with a term on each line, come back whole or not at all."""

import io
import math
from fractions import Fraction

import printed
import pytest
from test_reading import outcome
from test_reading_printed import needs
from test_reading_remedies import followed

import symodm as so

LONG = [math.factorial(8 * k) for k in range(10)]


def assert_read(text, terms, **options):
    series, messages = outcome(text, **options)
    assert not messages and series.coefficients == so.Series(terms).coefficients


def cut(rows, width, mark=""):
    return "\n".join(f"{mark}\n".join(row[at : at + width] for at in range(0, len(row), width)) for row in rows)


@pytest.mark.parametrize("width", [40, 60, 80])
@pytest.mark.parametrize("row", ["{1}", "{0} {1}", "c[{0}] = {1}"])
@pytest.mark.parametrize("terms", [LONG, [(-3) ** (20 * k) for k in range(11)]], ids=["factorials", "powers"])
def test_a_cut_number_is_not_read_as_two(terms, row, width):
    rows = [row.format(*pair) for pair in enumerate(terms)]
    series, messages = outcome(cut(rows, width))
    assert series is None and f"cut at column {width}" in messages[0]
    assert_read(cut(rows, width, "\\"), terms)


@pytest.mark.parametrize("base", [3, -7, 10**4 + 1, Fraction(3**5, 7**3), Fraction(-(3**20), 7**9)])
def test_a_cut_is_never_silent_wherever_the_series_ends(base):
    rows = [str(base**k) for k in range(90)]
    first = next(k for k, row in enumerate(rows) if len(row) > 40)
    for last in range(first, first + 5):
        assert outcome(cut(rows[: last + 1], 40))[1], last


def test_a_cut_between_zeros():
    assert "cut at column 40" in outcome(cut([str(x) for k in range(6) for x in (3 ** (20 * k), 0)], 40))[1][0]


def test_one_short_number_below_the_longest_is_in_doubt():
    terms = [3**60, 3**70, 3**80, 17]
    series, messages = outcome("\n".join(map(str, terms)))
    assert list(series.coefficients) == terms and "cut at column 39" in messages[0]
    assert_read("\n".join(map(str, terms[:3])) + "\n 17", terms)


@pytest.mark.parametrize(
    "terms",
    [LONG, LONG[::-1], [x for c in LONG for x in (c, 0)], [Fraction(1, c) for c in LONG], [10**40 + 1] * 4],
    ids=["rising", "falling", "even", "fractions", "level"],
)
def test_long_numbers_that_are_whole(terms):
    assert_read("\n".join(map(str, terms)), terms)


@pytest.mark.parametrize(
    "text",
    [
        "\n(%i1) 0 1 \n1 - 2 \n2 24 \n(%i2) ",
        "\n(%i1) 1 \n- 2 \n24 \n(%o1)          done\n(%i2) ",
        "\n(%i1)            1\n\n          - 2\n\n          24\n\n(%i2) ",
        "\n(%i1) (%t1)      1\n\n(%t2)     - 2\n\n(%t3)     24\n\n(%i4) ",
        "(%i1) for k:0 thru 2 do print(c[k]);\n1 \n- 2 \n24 \n(%o1) done",
        "(%i1) a:2\n(%i2) for k from 0 thru 2 do print(k,c[k])\n0 1 \n1 -2 \n2 24 \n",
        "           1\n\n          - 2\n\n          24\n\n",
        "      F = + 1\n     &  - 2*x\n     &\n      F = F + 2\n     & 4.*x**2\n     &\n",
        "      F =\n     &  + x * (  - 2&\n      &   . )\n      F = F + x**2 * ( 24.0&\n      &   _dp ) + 1.",
        "   F =\n       + 1\n       - 2*x\n       + 48/2*x^2\n      ;",
    ],
)
def test_printed_rows(text):
    assert_read(text, [1, -2, 24])


def test_a_sign_alone_on_its_line_is_no_fraction_bar():
    assert_read(
        "   F =\n       + 1\n       + 3/\n      1354*x\n       - \n      3288*x^2\n      ;", [1, "3/1354", -3288]
    )


def test_a_long_row_of_maxima():
    top, bottom = -(3**150), 7**90
    text = f"(%i1) \n(%i2) \n0 1 \n1 \n {top}\n  /{bottom}\n  \n2 5 \n(%i3) "
    assert_read(text, [1, Fraction(top, bottom), 5])


def test_fractions_in_two_dimensions_behind_a_prompt():
    series, messages = outcome("(%i1) 1\n- \n2\n1\n- \n3\n(%i2) ")
    assert series is None and "display2d:false" in messages[0]


@pytest.mark.parametrize(
    "text",
    [
        "F =\n + 1\n - 2*x\n + 24*x^2\n ;\n\nG =\n + 1\n + x\n ;\n",
        "F=\n +1\n -2*x\n +24*x^2\n ;\n\nG=\n +1\n +x\n ;\n",
        "F = 1 - 2*x + 24*x^2;\n\nG =\n + 1\n + x\n ;\n",
        "      F = 1 - 2*x + 24*x**2\n\n      G =\n     &  + x * ( 1 )\n      G = G + 1\n",
    ],
)
def test_two_sums_with_a_term_on_each_line(text):
    assert_read(text, [1, -2, 24], column="F")
    assert_read(text, [1, 1], column="G")


def test_a_recommended_place_gives_the_whole_series():
    assert followed("1\n\n2\n\n5\n\nsecond series\n7\n8\n9") == {(1, 2, 5)}
    assert followed("1\n2\n5\n\n6\n7\n9\n\nsecond series\n7\n8\n9") == set()  # it warns of the gap
    assert_read("1\n\n2\n\n5\n\n7\n8\n9", [1, 2, 5], column="line 1")


@pytest.mark.parametrize("letter", "eEdDqQ")
def test_every_exponent_letter(letter):
    assert so.Series([f"1.0{letter}-3", f"2{letter}+1-1{letter}-1i"], exact=True) == so.Series(["1/1000", "20-1/10i"])
    assert_read(f"1,5{letter}-3\n2,5{letter}+1", ["3/2000", 25], decimal=",")
    assert_read("1 + 1.5q\n+3q^2", [1, "3/2", 3])


@needs("form")
@pytest.mark.parametrize("way", ["Print +s;", "Bracket g;\nPrint;"])
@pytest.mark.parametrize("form", ["40", "C", "fortran", "doublefortran", "fortran90", "fortran90,.0_dp"])
def test_several_results_of_form(form, way):
    sums = {"F": printed.series("gapped", 22), "G": printed.series("quartic", 26), "H": [1, 1]}
    source = "".join(f"Local {name} = {printed.polynomial(terms)};\n" for name, terms in sums.items())
    text = printed.run("form", "-q", "series.frm", typed=f"Symbols g;\nFormat {form};\n{source}{way}\n.end\n")
    for name, terms in sums.items():
        assert_read(text, terms, column=name)


def test_a_pair_on_each_line():
    assert_read(" (1.0,2.0)\n (-1.0,-0.5)\n (3.0,0.0)", ["1+2i", "-1-0.5i", 3])
    with pytest.raises(so.SymodmError, match="orders and values, or complex"):
        so.read_series(io.StringIO("(0.0, 1.0)\n(1.0, -1.0)\n(2.0, 2.0)"))


def test_the_rationals_of_form():
    assert_read("F = 1 - rat(1,2)*g + rat(3,4)*g^2;", [1, "-1/2", "3/4"])


def test_a_second_column_may_hold_the_uncertainties():
    with pytest.raises(so.SymodmError, match="head the second one 'error'"):
        so.read_series(io.StringIO("k,E,dE\n0,1,.1\n1,-1,.2"))
    assert all(so.read_series(io.StringIO("k,E,error\n0,1,.1\n1,-1,.2")).uncertainties)
