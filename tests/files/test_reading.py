import io
import json
import random
import warnings
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from samples import DOUBTED, READ, REFUSED
from sympy import Rational

import symodm as so

QUARTIC = tuple(map(Rational, ["1/2", "3/4", "-21/8", "333/16", "-30885/128"]))

WAYS_TO_WRITE_THE_QUARTIC = [
    "# quartic oscillator, ground state\n1/2\n3/4\n\n-21/8   # second order\n333/16\n-30885/128\n",
    "Ground state energy\n\nk   E_k\n0   1/2\n1   3/4\n2   −21/8\n3   333/16\n4   −30885/128\n",
    "order,numerator,denominator\n0,1,2\n1,3,4\n2,-21,8\n3,333,16\n4,-30885,128\n",
    "\ufeffk;Koeffizient\r\n0;0,5\r\n1;0,75\r\n2;-2,625\r\n3;20,8125\r\n4;-2,412890625E+02\r\n;\r\n",
    "   0  0.5000000000D+00\n   1  0.7500000000D+00\n   2 -0.2625000000D+01\n   3  0.2081250000D+02\n"
    "   4 -0.2412890625D+03\n",
    "(* saved from a notebook *)\n{1/2, 0.75`20., -21/8, 2.08125`20.*^1, -308\\\n85/128}\n",
    "energy = 1/2 + (3*g)/4 - (21 g^2)/8 + (333*g^3)/16 -\n  (30885*g^4)/128 + O[g]^5;\n",
    "SeriesData[g, 0, {1/2, 3/4, -21/8, 333/16, -30885/128}, 0, 5, 1]\n",
    "1/2 + 3*g/4 - 21*g**2/8 + 333*g**3/16 - 30885*g**4/128 + O(g**5)\n",
    "c := [1/2, 3/4, -21/8, 333/16, -30885/128]:\n",
    "Rational{BigInt}[1//2, 3//4, -21//8, 333//16, -30885//128]\n",
    '["1\\/2", 0.75, "-21\\/8", "333\\/16", "-30885\\/128"]\n',
    "1/2 3/4 -21/8 333/16 -30885/128",
    "1/2, 3/4, -21/8, 333/16, -30885/128",
    "0.5,0.75,-2.625,20.8125,-241.2890625",
    "0,5;0,75;-2,625;20,8125;-241,2890625",
    "1/2, 3/4,\n-21/8, 333/16,\n-30885/128",
    "0,5\n0,75\n-2,625\n20,8125\n-241,2890625",
    "0 0,5\n1 0,75\n2 -2,625\n3 20,8125\n4 -241,2890625",
    'k,E\n0,"0,5"\n1,"0,75"\n2,"-2,625"\n3,"20,8125"\n4,"-241,2890625"',
    "3\t333/16\n0\t1/2\n4\t-30885/128\n1\t3/4\n2\t-21/8",
    "value,order\n1/2,0\n3/4,1\n-21/8,2\n333/16,3\n-30885/128,4",
    "0 1 2 3 4\n1/2 3/4 -21/8 333/16 -30885/128",
    "k,0,1,2,3,4\nE,1/2,3/4,-21/8,333/16,-30885/128",
    ",k,E\n0,0,1/2\n1,1,3/4\n2,2,-21/8\n3,3,333/16\n4,4,-30885/128",
    "| k | E |\n|---|---|\n| 0 | 1/2 |\n| 1 | 3/4 |\n| 2 | -21/8 |\n| 3 | 333/16 |\n| 4 | -30885/128 |",
    "3D model, N = 1\nE_0 = 1/2\nE_1 = 3/4\nE_2 = -21/8\nE_3 = 333/16\nE_4 = -30885/128",
    "c[0] = 1/2;\nc[1] = 3/4;\nc[2] = -21/8;\nc[3] = 333/16;\nc[4] = -30885/128;",
    "k,E,note\n0,1/2,exact\n1,3/4,\n2,-21/8,Bender and Wu\n3,333/16,\n4,-30885/128,",
    "Quartic oscillator\n{1/2, 3/4, -21/8, 333/16, -30885/128}",
    "Quartic oscillator\n1/2 + 3/4 g - 21/8 g² + 333/16 g³ - 30885/128 g⁴",
    "In[1]:= Series[e[g],\n {g, 0, 4}] // InputForm\n\nOut[1]//InputForm=\n"
    "SeriesData[g, 0, {1/2, 3/4, -21/8, 333/16, -30885/128}, 0, 5, 1]",
    "In[7]:= c = {{0, 1/2}, {1, 3/4}, {2, -21/8}, {3, 333/16}, {4, -30885/128}};",
    "? energy(4) \\\\ PARI\n%1 = 1/2 + 3/4*x - 21/8*x^2 + 333/16*x^3 - 30885/128*x^4 + O(x^5)",
    "gp > v\n%2 = [1/2, 3/4, -21/8, 333/16, -2.412890625 E2]~",
    "julia> c\n5-element Vector{Rational{Int64}}:\n   1//2\n   3//4\n -21//8\n 333//16\n -30885//128",
    ">>> c\n[Fraction(1, 2), Fraction(3, 4), Rational(-21, 8), S(333)/16, mpf('-241.2890625')]",
    ">>> s.coefficients\n(1/2, 3/4, -21/8, 333/16, -30885/128)",
    "array([ 5.00000e-01,  7.5e-01, -2.625e+00,  2.08125e+01,\n       -2.412890625e+02])",
    "Poly(-30885/128*g**4 + 333/16*g**3 - 21/8*g**2 + 3/4*g + 1/2, g, domain='QQ')",
    "> e;\nseries(1/2+3/4*g-21/8*g^2+333/16*g^3-30885/128*g^4+O(g^5),g,5)",
    "1/2\n + 3/4*g\n - 21/8*g^2\n + 333/16*g^3\n - 30885/128*g^4",
    "real(dp), parameter :: c(0:4) = (/ 0.5_dp, 0.75d0, -21.d0/8.d0, & ! more\n  & 20.8125_dp, -241.2890625_8 /)",
    "      DATA C /0.5D0, 0.75D0, -2.625D0, 20.8125D0, -241.2890625D0/",
    r"$\frac{1}{2} + \frac{3 g}{4} - \frac{21 g^{2}}{8} + \frac{333 g^{3}}{16} - \frac{30885 g^{4}}{128}$",
    '{"name": "quartic", "coefficients": [0.5, 0.75, "-21/8", "333/16", "-30885/128"]}',
    '{"4": "-30885/128", "0": 0.5, "1": 0.75, "2": -2.625, "3": "333/16"}',
    '[{"k": 1, "c": 0.75}, {"k": 0, "c": 0.5}, {"k": 2, "c": -2.625}, {"k": 3, "c": "333/16"}, '
    '{"k": 4, "c": "-30885/128"}]',
    '{"k": [0, 1, 2, 3, 4], "E": [0.5, 0.75, -2.625, "333/16", "-30885/128"]}',
    "5.0 × 10^-1\n7.5×10⁻¹\n-2.625\n2.08125 * 10^1\n-0.2412890625+003",
]


def read(text, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return so.read_series(io.BytesIO(text if isinstance(text, bytes) else text.encode()), **options)


def outcome(text, **options):
    """The series and the warnings, or None and the refusal."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            return so.read_series(io.StringIO(text), **options), [str(warning.message) for warning in caught]
        except so.SymodmError as error:
            return None, [str(error)]


def listed(coefficients):
    return sympy.sympify(f"({coefficients},)", {"N": sympy.Symbol("N")})


def short(value):
    return ascii(value)[:30]


@pytest.mark.parametrize("sample", READ, ids=lambda sample: short(sample[0]))
def test_ordinary_files(sample):
    text, coefficients, *options = sample
    assert read(text, **dict(*options)).coefficients == listed(coefficients)


@pytest.mark.parametrize(("text", "coefficients", "message"), DOUBTED, ids=short)
def test_what_stays_in_doubt_gives_one_warning(text, coefficients, message):
    with pytest.warns(UserWarning, match=message) as caught:
        assert so.read_series(io.StringIO(text)).coefficients == listed(coefficients)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("text", "options", "uncertainties"),
    [
        ('{"values": [1, 2], "coefficient_errors": [0, 0.5]}', {}, "0, 1/2"),
        ('{"a": [1, 2], "b": [3, 4], "a_err": [1, 1], "b_err": [0, 2]}', {"column": "b"}, "0, 2"),
        ("c = [1 2]; err = [0 3];", {}, "0, 3"),
        ("k,a,error,b,error\n0,1,1,3,2\n1,5,1,7,3", {"column": "b"}, "2, 3"),
        ("k,a,b,b_err,a_err\n0,1,3,2,4\n1,5,7,3,5", {"column": "a"}, "4, 5"),
        ("value,stat_err,sys_err\n1,1,2\n5,1,3", {}, "3, 4"),
        ("1.0e+03 *\n 0.0005 2.0000", {}, "1/20, 1/20"),
        ("{0``-2., 1}", {}, "100, 0"),
    ],
    ids=short,
)
def test_uncertainties_beside_the_values(text, options, uncertainties):
    assert read(text, **options).uncertainties == listed(uncertainties)


def test_what_is_known_of_a_series_stays(tmp_path):
    pair = ["1+2i", "1-2i"]
    assert read("1 2 3", action=pair) == so.Series([1, 2, 3], action=pair)
    assert read('{"c": [1, 2], "beta": -1, "action": ["1+2i", "1-2i"]}') == so.Series([1, 2], beta=-1, action=pair)
    s = so.Series([1, "2.5(1)"], beta=-1, action=pair).with_value(2, "0.4(1)").with_value(so.oo, 3)
    s.save(tmp_path / "s.json")
    assert so.read_series(tmp_path / "s.json") == s
    assert so.read_series(tmp_path / "s.json", alpha=3, beta=-1, growth=2) == so.Series(s, alpha=3, growth=2)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("nu = 1 + x", {"column": "eta"}, "not named 'eta'"),
        ("nu = [1, 2]", {"column": "eta"}, "not named 'eta'"),
        ("1 + x", {"variable": "g"}, "'g' is not in the polynomial"),
        ("E\n1\n2", {"header": False}, "line 1.*not a number"),
        ("1\n2", {"header": 0}, "header must be"),
        ("1\n2", {"missing": "x"}, "missing: "),
        ("k,E,E\n0,1,2\n1,3,4", {"column": "E"}, "no single column"),
        ("1 0 0.5\n2 2 0.7\n3 4 0.1", {"column": 3}, "may both hold the orders"),
    ],
    ids=short,
)
def test_options_that_do_not_fit(text, options, message):
    with pytest.raises(so.SymodmError, match=message):
        read(text, **options)


@pytest.mark.parametrize("text", WAYS_TO_WRITE_THE_QUARTIC)
def test_every_way_gives_the_same_series(text):
    assert read(text).coefficients == QUARTIC


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, end):
    s = read(end.join(["Größe", "1", "-0.3333(2)", "0.0741 +/- 0.0003", "-0.0443 ± 0.0005"]).encode(encoding))
    assert s.coefficients == tuple(Rational(n, 10000) for n in (10000, -3333, 741, -443))
    assert s.uncertainties == tuple(Rational(n, 10000) for n in (0, 2, 3, 5))


def test_a_table_from_one_has_no_constant_and_a_polynomial_has_no_gaps():
    assert read("1 -1\n2 2\n3 -6\n4 24\n").coefficients == (0, -1, 2, -6, 24)
    assert read("x - x^3/6 + O(x^5)").coefficients == (0, 1, 0, Rational(-1, 6), 0)


@pytest.mark.parametrize("header", ["E_k", "c1", "value", "a(n)", "x"])
def test_a_header_above_negative_numbers_is_no_variable(header):
    assert read(f"{header}\n-1\n-2\n-6").coefficients == (-1, -2, -6)


def test_rounding_and_stated_uncertainties():
    text = "1.234\n1.2345\n0.00012\n0.49(2)"
    assert read(text).uncertainties == (Rational(1, 20000),) * 2 + (Rational(1, 200000), Rational(1, 50))
    assert read(text, exact=True).uncertainties == (0, 0, 0, Rational(1, 50))
    assert read("# k value error\n0 1 0\n1 0.5 0.01").uncertainties == (0, Rational(1, 100))


def test_constants_and_complex_values():
    assert read("{1, Zeta[3] - Pi^2/6, 2 + 3 I}").coefficients == (
        1,
        sympy.zeta(3) - sympy.pi**2 / 6,
        2 + 3 * sympy.I,
    )
    assert read("1+2j\n3 - 4i").coefficients == (1 + 2 * sympy.I, 3 - 4 * sympy.I)


def test_options_settle_what_is_ambiguous():
    two = "k,ground,excited\n0,1/2,3/2\n1,3/4,15/4\n"
    assert (
        read(two, column="excited").coefficients
        == read(two, column=3).coefficients
        == (Rational(3, 2), Rational(15, 4))
    )
    assert read("0,5\n1,25", decimal=",").coefficients == (Rational(1, 2), Rational(5, 4))
    assert read("0,5\n1,25", decimal=".").coefficients == (5, 25)
    assert read("1 2 3\n4 5", column="all").coefficients == (1, 2, 3, 4, 5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 1\n1 -2\n3 -24\n4 120\n", "order 2 is missing"),
        ("0,1\n1,-2\n2,\n3,5", "line 3.*missing"),
        ("0 1\n1 2\n1 3", "line 3: order 1 is also in line 2"),
        ("k,ground,excited\n0,1/2,3/2\n1,3/4,15/4\n", "'ground' and 'excited'.*column="),
        ("1/2\n3/4\n-21/8x\n333/16\n", "line 3.*not a number"),
        ("1\n-2\n-3x", "line 3.*not a number"),
        ("k;E\nabout 0;0,5\n1;0,75", "line 2.*not a number"),
        ("order,numerator\n0,1\n1,3", "no denominators"),
        ("k\n0\n1\n2", "no coefficients"),
        ("1 -2 -6x", "two plain numbers"),
        ("1/2x\n3/4\n5", "line 1.*not a number"),
        ("O.5\n3/4\n5", "line 1.*not a number"),
        ("NaN\n1\n2", "line 1.*not a number"),
        ("1\n#DIV/0!\n2", "line 2.*not a number"),
        ("1\n3!\n2", "line 2.*not a number"),
        ("k,E\n0,2024-01-02\n1,3", "line 2.*not a number"),
        ("1\n1/0", "line 2.*zero"),
        ("1\n1e999999999\n2\n", "line 2.*limit"),
        ("0,5\n1,25\n2,125", "line 1.*decimal="),
        ("0,1\n1,2\n3,6\n4,24\n5,120\n6,720", "decimal="),
        ("0\t1,234\n1\t5,678", "decimal="),
        ("1 2 3\n4 5", "column='all'"),
        ("{1, 2}\n{3, 4}", "line 2"),
        ("{1, 2,\n 3", "line 2.*bracket"),
        ("1 + x + y", "two variables"),
        ("1/x + 2", "negative power"),
        ("1/(1 + x)", "divides by a polynomial"),
        ("1 + (1 + x)^(1/2)", "fractional power"),
        ("[1, null, 3]", "item 2.*missing"),
        ("[1, NaN]", "item 2.*not a number"),
        ('{"0": 1, "0": 2}', "twice"),
        ("1 + x^99999", "limit"),
        ("{9^9^9^9}", "limit"),
        ("{(10^100000)^100000}", "limit"),
        ("(1 + x)^5000", "limit"),
        ("{(Pi + Zeta[3] + Zeta[5] + Log[2] + 1)^99}", "limit"),
        ("(" * 5000 + "x" + ")" * 5000, "limit"),
        ("[" * 5000, "limit"),
        ("1\n" * 6000, "limit"),
        ("[__import__('os').system('true'), 2]", "line 1"),
        ("", "no coefficients"),
        ("only words", "no coefficients"),
        *REFUSED,
        (b"PK\x03\x04\x00\x00\x01", "text"),
    ],
    ids=short,
)
def test_refusals_name_the_place_and_the_cause(text, message):
    with pytest.raises(so.SymodmError, match=message):
        read(text)


def test_a_missing_file(tmp_path):
    with pytest.raises(so.SymodmError, match="cannot read"):
        so.read_series(tmp_path / "none.txt")


def _polynomial(terms, power):
    return " + ".join(f"({c})*g{power}{k}" for k, c in enumerate(terms)) + f" + O(g{power}{len(terms)})"


def _shuffled_table(terms, separator):
    rows = [f"{k}{separator}{c}" for k, c in enumerate(terms)]
    return "\n".join([f"k{separator}E", *random.Random(len(terms)).sample(rows, len(rows))])


WRITERS = [
    lambda c: "\n".join(map(str, c)),
    lambda c: " ".join(map(str, c)),
    lambda c: ", ".join(map(str, c)),
    *(lambda c, separator=separator: _shuffled_table(c, separator) for separator in ",;\t "),
    lambda c: json.dumps([str(x) for x in c]),
    lambda c: "{" + ", ".join(map(str, c)) + "}",
    lambda c: "c := [" + ",\n".join(map(str, c)) + "];",
    lambda c: "Rational{BigInt}[" + ", ".join(f"{x.numerator}//{x.denominator}" for x in c) + "]",
    lambda c: "c = (/ " + ", &\n".join(f"{x.numerator}.d0/{x.denominator}.d0" for x in c) + " /)",
    lambda c: _polynomial(c, "^"),
    lambda c: _polynomial(c, "**"),
    lambda c: str(so.Series(c).as_expr() + sympy.O(sympy.Symbol("g") ** len(c))),
    *(lambda c, format=format: so.export(so.Series(c), format) for format in ("csv", "latex", "mathematica")),
]


@given(
    st.lists(
        st.fractions(-(10**15), 10**15, max_denominator=10**6) | st.integers(-3, 9).map(Fraction),
        min_size=3,
        max_size=12,
    )
)
def test_random_series_come_back_from_every_format(terms):
    for write in WRITERS:
        assert read(write(terms), exact=True) == so.Series(terms, exact=True), write(terms)


@pytest.mark.parametrize("format", ["csv", "latex", "mathematica"])
def test_exports_keep_uncertainties(format):
    s = so.Series(["1/3", "-0.4955(2)", "1.23456e-7", 0, "2 ± 1/3"])
    assert read(so.export(s, format)) == s


@pytest.mark.slow
def test_mangled_text_gives_a_series_or_an_error():
    rng, outcomes = random.Random(1), set()
    pieces = [*"0123456789 \n\t,;.-+*/^()[]{}\"'#!\\&`eEdOx=:±", "Pi", "O(", "1e9", "//", "(*", "\x00", "٣"]
    for _ in range(1500):
        text = rng.choice(WAYS_TO_WRITE_THE_QUARTIC + [sample[0] for sample in READ])
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(text) + 1)
            text = text[:at] + rng.choice(pieces) * rng.randint(0, 1) + text[at + rng.choice([0, 1, 1, 5]) :]
        try:
            outcomes.add(type(read(text)))
        except (so.SymodmError, UserWarning):
            outcomes.add(so.SymodmError)
    assert outcomes == {so.Series, so.SymodmError}
