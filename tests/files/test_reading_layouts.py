"""Headings with spaces, series in rows, labels, factorials, Giac's remainder, and what `uncertainties` prints."""

import pandas
import pytest
from test_reading import listed, read, short
from uncertainties import ufloat

import symodm as so

SPACED = "  n   Bare term   Dressed term\n  0   5           1\n  1   7           -4\n  2   3           9"
ROWS = "1 3 15 105 945\n1 -4 9 -16 25\n1 5 35 315 3465"
FRAME = pandas.DataFrame({"Bare term": [0.5, 7, 3], "Dressed term": [1, -4, 9]})

LAYOUTS = [
    # a heading with a space
    (SPACED, "1, -4, 9", {"column": "Dressed term"}),
    (SPACED, "5, 7, 3", {"column": "bare term"}),
    ("#" + SPACED, "1, -4, 9", {"column": "Dressed term"}),
    ("Self energy\n\n" + SPACED, "1, -4, 9", {"column": "Dressed term"}),
    ("n Dressed term sum\n0 1 1\n1 -4 -3\n2 9 6", "1, -4, 9", {"column": "Dressed term"}),
    ("n\tBare term\tDressed term\n0 5 1\n1 7 -4\n2 3 9", "1, -4, 9", {"column": "Dressed term"}),
    ("Loop order  Dressed term\n0 1\n1 -4\n2 9", "1, -4, 9", {"column": "Dressed term"}),
    ("n Dressed term\n0 1\n1 -4\n2 9", "1, -4, 9", {"column": "Dressed term"}),
    ("n  Dressed term  Standard error\n0 1 0\n1 -4 1\n2 9 2", "1, -4, 9", {}),
    (str(FRAME), "1, -4, 9", {"column": "Dressed term"}),
    (str(FRAME[["Dressed term"]]), "1, -4, 9", {"column": "Dressed term"}),
    (FRAME.to_string(index=False), "1, -4, 9", {"column": "Dressed term"}),
    # a series in each row
    (ROWS, "1, 3, 15, 105, 945", {"column": "line 1"}),
    (ROWS, "1, -4, 9, -16, 25", {"column": "line 2"}),
    (ROWS, "1, 5, 35, 315, 3465", {"column": "line 3"}),
    (ROWS.replace(" ", ","), "1, -4, 9, -16, 25", {"column": "line 2"}),
    (ROWS.replace("\n", "\n\n"), "1, -4, 9, -16, 25", {"column": "line 3"}),
    ("# three models\n" + ROWS, "1, -4, 9, -16, 25", {"column": "line 3"}),
    ("Three models\n" + ROWS, "1, 3, 15, 105, 945", {"column": "line 2"}),
    ("Three series of one model\n" + ROWS, "1, -4, 9, -16, 25", {"column": "line 3"}),
    ("0 1 2 3 4\n" + ROWS, "1, -4, 9, -16, 25", {"column": "line 3"}),
    ("1 3 15 105\n2 -4 9", "2, -4, 9", {"column": "line 2"}),
    ("0 1 -2 6\n0 1 -4 9", "0, 1, -4, 9", {"column": "line 2"}),
    ("nu 1 3 15\neta 1 -4 9", "1, -4, 9", {"column": "line 2"}),
    ("0 1\n1 -4\n2 9", "1, -4, 9", {"column": "line 1"}),
    # a label
    *(
        (f"{label} 1 - 4*x + 9*x^2 + ...", "1, -4, 9", {})
        for label in ("G.f.: A(x) =", "O.g.f.:", "G.f. =", "G.f. A(x) =", "G.f.:A(x)=", "Eq. (12): E =")
    ),
    ("Coeff. list: c = [1, -4, 9]", "1, -4, 9", {}),
    ("G.f.: A(x) = 1 + x\nG.f.: B(x) = 1 - 4*x", "1, -4", {"column": "B"}),
    # factorials
    ("E.g.f.: A(x) = 1 + 3*x^2/2! - 4*x^3/3! + ...", "1, 0, 3/2, -2/3", {}),
    ("x - x^3/3! + O(x^5)", "0, 1, 0, -1/6, 0", {}),
    ("1 - 1! x + 2! x^2 - 3! x^3", "1, -1, 2, -6", {}),
    ("1 + x/(1!*2!) + x^2/(2!*3!) + x^3/(3!)^2 + x^4/3!^2", "1, 1/2, 1/12, 1/36, 1/36", {}),
    ("1 + x + \\frac{x^2}{2!} + \\frac{5}{3!} x^3", "1, 1, 1/2, 5/6", {}),
    ("1 + x + x^2/2!\n + x^3/3!", "1, 1, 1/2, 1/6", {}),
    ("{1, 1/2!, 5/3!}", "1, 1/2, 5/6", {}),
    ("1/0!\n-1/2!\n5/3!", "1, -1/2, 5/6", {}),
    # Giac's remainder
    ("1+3*t-t^2/2+t^5*order_size(t)", "1, 3, -1/2, 0, 0", {}),
    ("7+x*order_size(x)", "7", {}),
    ("x-1-1/2*(x-1)^2+(x-1)^4*order_size(x-1)", "0, 1, -1/2, 0", {}),
    ("1+1/x+1/2*(1/x)^2+(1/x)^4*order_size(1/x)", "1, 1, 1/2, 0", {}),
    ("1+N*x+x^2*order_size(x)", "1, N", {"variable": "x"}),
    # a power of ten behind a bracket, or the variable e
    ("1 + (1.5+/-0.1)e-12*g + (2.0+/-0.1)e+03*g^2", "1, 15/10**13, 2000", {}),
    ("1 + (1.5+/-0.1)e-12*e^2", "1, 0, 15/10**13", {}),
    ("1+(1.5+/-0.1)e+3e^2", "1, 3/2, 3", {"variable": "e"}),
]


@pytest.mark.parametrize(("text", "coefficients", "options"), LAYOUTS, ids=short)
def test_layouts(text, coefficients, options):
    assert read(text, **options).coefficients == listed(coefficients)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (SPACED, {}, "'Bare term' and 'Dressed term' could each hold"),
        ("0 1 5\n1 -4 7\n2 9 3", {"column": "line 2"}, "no column 'line 2'"),
        ("0 1\n1 -4\n2 9", {"column": "line 2"}, "no column 'line 2'"),
        ("1 7 5\n3 -4 7\n\nsecond run\n2 9 3\n8 1 4", {"column": "line 5"}, "could each hold"),
        ("0 1\n1 3! third", {}, "line 2.*not a number"),
        ("1 + x/2.5!", {}, "only a whole number"),
        ("1 + x/5!!", {}, "'!' is not expected"),
        ("1 + x/99999!", {}, "limit"),
        ("1+x^4+x^3*order_size(x)", {}, "beyond its O-term"),
    ],
    ids=short,
)
def test_layouts_with_no_single_reading(text, options, message):
    with pytest.raises(so.SymodmError, match=message):
        read(text, **options)


FRAMES = ["{}\n{}\n{}", "0 {}\n1 {}\n2 {}", "k,E\n0,{}\n1,{}\n2,{}", "[{}, {}, {}]", "[{} {} {}]"]


@pytest.mark.parametrize("frame", FRAMES, ids=short)
@pytest.mark.parametrize("style", ["", "S", "P", "L", "SP", "SL", "p", "e", "E", "eP", "eL", "%", "%S", "%P", "%L"])
def test_each_style_of_the_uncertainties_package(style, frame):
    pairs = [("1.5e-9", "1e-10"), ("-2.25", "0.2"), ("-1.234e7", "1.2e4")]
    text = frame.format(*(format(ufloat(float(x), float(dx)), style) for x, dx in pairs))
    assert read(text) == so.Series([f"{x} ± {dx}" for x, dx in pairs])
