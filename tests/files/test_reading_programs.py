"""Random series, printed by the real programs, come back. Spoilt or joined, they never come back wrong in silence."""

import csv
import io
import json
import pickle
import pprint
import random
import shutil
import string
import subprocess
import warnings
from fractions import Fraction

import numpy
import pandas
import pytest
import sympy
from sympy import I, Rational, Symbol, pi

import symodm as so

N, X = Symbol("N"), Symbol("x")


def read(text, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return so.read_series(io.BytesIO(text if isinstance(text, bytes) else text.encode()), **options)


def eighths(rng, least=3):
    """Numbers that every program prints in full. The second is negative, so that they never count up."""
    values = [rng.choice([rng.randint(-999, 999) / 8, float(rng.randint(0, 4))]) for _ in range(rng.randint(least, 20))]
    return [values[0], -1.5, *values[2:-1], values[-1] or 1.0]


def saved(save, *arguments, **options):
    file = io.BytesIO()
    save(file, *arguments, **options)
    return file.getvalue()


def written(rows, **options):
    file = io.StringIO()
    csv.writer(file, **options).writerows(rows)
    return file.getvalue()


def frame(c):
    return pandas.DataFrame({"k": range(len(c)), "E": c})


def pairs(c):
    return numpy.array(list(enumerate(c)))


TABLES = [
    lambda c: saved(numpy.savetxt, c).decode(),
    lambda c: saved(numpy.savetxt, pairs(c), header="k E").decode(),
    lambda c: saved(numpy.savetxt, pairs(c), delimiter=",").decode(),
    lambda c: str(pandas.Series(c, name="E")),
    lambda c: str(pandas.DataFrame(c)),
    lambda c: str(frame(c)),
    lambda c: str(frame(c).set_index("k")),
    lambda c: frame(c).to_string(index=False),
    lambda c: pandas.Series(c).to_csv(),
    lambda c: pandas.Series(c, name="E").to_csv(index=False),
    lambda c: frame(c).to_csv(),
    lambda c: frame(c).to_csv(sep=";", decimal=",", index=False, float_format="%.4f"),
    lambda c: frame(c).to_latex(index=False),
    lambda c: written([("order", "value"), *enumerate(c)], quoting=csv.QUOTE_ALL),
    lambda c: written(enumerate(c), delimiter="\t"),
    lambda c: written([("note", "E", "k"), *(("exact", x, k) for k, x in enumerate(c))]),
    lambda c: "".join(f"E_{k} = {x}\n" for k, x in enumerate(c)),
]
LISTS = [
    lambda c: str(numpy.array(c)),
    lambda c: repr(numpy.array(c, dtype="float32")),
    lambda c: str(numpy.array(c, dtype=complex)),
    lambda c: repr(numpy.array(c, dtype=complex)),
    lambda c: str(numpy.array(c)[:, None]),
    lambda c: str(pairs(c)),
    lambda c: repr(pairs(c)),
    lambda c: str(list(numpy.array(c))),
    lambda c: repr(numpy.poly1d(c[::-1])),
    lambda c: repr(numpy.polynomial.Polynomial(c)),
    lambda c: str(numpy.polynomial.Polynomial(c)),
    lambda c: pandas.Series(c).to_json(),
    lambda c: pandas.Series(c).to_json(orient="split"),
    *(lambda c, way=way: frame(c).to_json(orient=way) for way in ("columns", "records", "index", "split", "values")),
    lambda c: frame(c).to_json(orient="records", lines=True),
    lambda c: frame(c).to_json(orient="table"),
    lambda c: str(frame(c).to_dict()),
    lambda c: pprint.pformat(dict(enumerate(map(Fraction, c)))),
    lambda c: json.dumps({"model": "quartic", "coefficients": c}, indent=1),
    lambda c: written([c]),
    lambda c: written([["k", *range(len(c))], ["E", *c]]),
    lambda c: str(sympy.Matrix([Rational(x) for x in c])),
    lambda c: str(sympy.Poly([Rational(x) for x in c[::-1]], X)),
    lambda c: sympy.latex(sum(Rational(x) * X**k for k, x in enumerate(c))),
]


@pytest.mark.parametrize("seed", range(3))
def test_what_numpy_pandas_sympy_json_and_csv_write(seed):
    rng = random.Random(seed)
    for write in TABLES + LISTS:
        c = eighths(rng)
        assert read(write(c), exact=True) == so.Series(c, exact=True), write(c)


@pytest.mark.parametrize("letter", string.ascii_letters + "ελ")
def test_every_letter_as_the_variable(letter):
    rng, x = random.Random(letter), Symbol(letter)
    c = [Rational(rng.randint(-99, 99) or 1, rng.choice([1, 1, 7])) for _ in range(4)]
    polynomial, whole = sum(a * x**k for k, a in enumerate(c)), [rng.randint(1, 99) for _ in range(4)]
    for text in (str(polynomial), str(polynomial + sympy.O(x**4)), str(polynomial).replace(" ", "")):
        assert read(text) == so.Series(c), text
    for text in ("{}+{}x+{}x^2+{}x^3", "{} + {} x + {} x^2 + {} x^3 + O[x]^4", "{} + {}/x + {}/x^2 + {}/x^3"):
        assert read(text.replace("x", letter).format(*whole)) == so.Series(whole), text
    assert read(str(1 + 2.5e-7 * x - 1e20 * x**2), exact=True) == so.Series([1, "2.5e-7", "-1e20"], exact=True)


@pytest.mark.parametrize(
    ("function", "point", "coefficients"),
    [
        (sympy.log(X), 1, "0 1 -1/2 1/3"),
        (1 / X, -2, "-1/2 -1/4 -1/8 -1/16"),
        (sympy.cos(X), pi / 2, "0 -1 0 1/6"),
        (sympy.exp(1 / X), sympy.oo, "1 1 1/2 1/6"),
    ],
)
def test_sympy_series_about_a_point(function, point, coefficients):
    assert read(str(function.series(X, point, 4))) == so.Series(coefficients.split())


def outcome(text, **options):
    """The series, or None for a warning or a refusal."""
    try:
        return read(text, exact=True, **options)
    except (so.SymodmError, UserWarning):
        return None


SPOILT = ["{} eV", "{}x", "~{}", "about {}", "{}?", "{}*", "{}.1", "{} 7", "{}%", "({}", "?", "nan", "-", "{}e", ">{}"]


@pytest.mark.parametrize("seed", range(3))
def test_a_spoilt_row_is_never_misread_in_silence(seed):
    rng = random.Random(seed)
    for write in TABLES + LISTS[:2] + LISTS[20:25]:
        c = eighths(rng)[:6]
        for k in (0, rng.randrange(len(c)), len(c) - 1):
            marked = [*c[:k], 77.125, *c[k + 1 :]]
            text = write(marked).replace("7.712500000000000000e+01", "77.125").replace("77.125000", "77.125")
            for way in rng.sample(SPOILT, 3):
                if way != "{} 7" or write in TABLES:  # in a list that is one more item
                    spoilt = text.replace("77.125", way.format(77.125))
                    assert outcome(spoilt) in (None, so.Series(marked, exact=True)), spoilt


@pytest.mark.parametrize("between", ["\n\n", "\n# excited\n", "\n\nSecond series\n"])
def test_two_series_are_never_joined_in_silence(between):
    rng = random.Random(between)
    for write in TABLES + LISTS:
        text = write(eighths(rng)[:5]).rstrip() + between + write(eighths(rng)[:5])
        assert outcome(text) is None, text


def test_npy_files():
    c = [0.1, -1.5, 3.0]
    for array in (numpy.array(c), numpy.array(c, ">f4"), numpy.array([1 + 2j, 3]), numpy.array([1, -2], "int8")):
        assert read(saved(numpy.save, array)) == so.Series(array)
    for array in (numpy.asfortranarray(pairs(c)), frame(c).to_records(index=False), numpy.array(list(map(str, c)))):
        assert read(saved(numpy.save, array), exact=True) == so.Series(c, exact=True)
    for data, message in [
        (saved(numpy.save, numpy.array([1.0, numpy.nan])), "item 2.*not a number"),
        (saved(numpy.save, numpy.zeros((2, 2, 2))), "shape"),
        (saved(numpy.save, numpy.array(c))[:-5], "cannot be read"),
    ]:
        with pytest.raises(so.SymodmError, match=message):
            read(data)


def test_npy_is_never_unpickled(monkeypatch):
    data = saved(numpy.save, numpy.array([Fraction(1, 2)], dtype=object))
    monkeypatch.setattr(pickle, "load", pytest.fail)
    with pytest.raises(so.SymodmError, match="Object arrays"):
        read(data)


POSITIVE, ODD = Symbol("m", positive=True), sympy.symbols("g E I pi gamma lambda x1 Nf S O i ε")
EXPORTED = [
    so.Series([0]),
    so.Series([-7]),
    so.Series([0, 1, 2, 3, 0]),
    so.Series(["1/3", "-0.4955(2)", "1.23456e-7", 0, "2 ± 1/3", 0.1]),
    so.Series([pi, Rational(12345, 100000), 1 + 2 * I, -I / 3, sympy.E, sympy.exp(2), sympy.EulerGamma, sympy.Catalan]),
    so.Series([sympy.zeta(3) ** 2 - pi**4 / 90, sympy.sqrt(2) * (1 + pi), 2 ** Rational(1, 3), sympy.log(2) / pi]),
    so.Series([sympy.gamma(Rational(1, 3)) ** 2, sympy.polylog(4, Rational(1, 2)), sympy.atan(Rational(1, 2))]),
    so.Series([1, (N + 2) / (2 * (N + 8)), -(N + 2) * (N**2 - 56 * N - 272) / (8 * (N + 8) ** 4), N * (N + 2), -N]),
    so.Series([sympy.sqrt(N + 1), 1 / sympy.sqrt(N), 2**N, sympy.exp(-N), sympy.factor(2 * N + 2), abs(N), I * N]),
    so.Series([N, 1.5 * N + 0.25, POSITIVE * Symbol("n", integer=True, zero=False)]),
    so.Series([sum(ODD), sympy.prod(ODD), I * pi * sympy.E * sympy.gamma(ODD[4])]),
    so.Series([Rational(10**400 + 1, 3), 1]),
]


@pytest.mark.parametrize("format", ["csv", "latex", "mathematica"])
@pytest.mark.parametrize("s", EXPORTED, ids=range(len(EXPORTED)))
def test_every_export_is_read_back_equal(s, format):
    assert read(so.export(s, format)) == s, so.export(s, format)


NAMES = so.Series([Symbol(name) for name in ("N_f", "N_{f}", "\\alpha", "=cmd|\\input{x}", "a b", "2", "%$#&")])


@pytest.mark.parametrize("format", ["csv", "latex"])
def test_any_name_of_a_parameter_is_read_back(format):
    assert read(so.export(NAMES, format)) == NAMES


def test_the_whole_text_of_an_export():
    s = so.Series(["1/2", "-0.25(1)", POSITIVE * sympy.zeta(3)])
    assert so.export(s, "csv") == (
        "order,coefficient,uncertainty,symodm parameters: m:positive\n0,0.5,0,\n1,-0.25,0.01,\n2,(m*zeta(3)),0,"
    )
    assert so.export(s, "mathematica") == (
        "(* symodm parameters: m:positive *)\n{1/2,\n Around[-1/4, 1/100],\n m*Zeta[3]}"
    )
    assert so.export(s, "latex").split("\n") == [
        "% symodm parameters: m:positive",
        r"\begin{aligned}",
        r"  & \frac{1}{2} + \left(-0.25 \pm 0.01\right)\,g + \left(m \zeta\left(3\right)\right)\,g^{2} \\",
        r"  & + O\left(g^{3}\right)",
        r"\end{aligned}",
    ]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_exported_latex_compiles(tmp_path):
    body = "".join(f"\\[{so.export(s, 'latex')}\\]\n" for s in [*EXPORTED, NAMES])
    (tmp_path / "a.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
    )
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "a"], cwd=tmp_path, capture_output=True
    )
    assert done.returncode == 0, done.stdout[-1000:]
