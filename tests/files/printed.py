"""Runs FORM, Maxima and PARI/GP on known series. `python tests/printed.py` records a few outputs in data/printed."""

import math
import re
import subprocess
import tempfile
from fractions import Fraction
from pathlib import Path

import symodm as so

FOLDER = Path(__file__).parents[1] / "data" / "printed"


def series(name, order):
    if name == "quartic":
        return [Fraction(int(c.p), int(c.q)) for c in so.models.quartic(order).coefficients]
    if name == "euler":
        return [Fraction((-1) ** k * math.factorial(k)) for k in range(order + 1)]
    return [Fraction(k and (-1) ** (k // 2) * math.factorial(4 * k), 7**k) for k in range(order + 1)]


def polynomial(terms):
    return "+".join(f"({c})*g^{k}" for k, c in enumerate(terms))


def run(*command, typed):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "series.frm").write_text(typed)
        return subprocess.run(command, input=typed, cwd=folder, capture_output=True, text=True, check=True).stdout


#: The statements before `.end`.
FORM = {
    "default": "Print;",
    "terms": "Print +s;",
    "factors": "Print +ss;",
    "nospaces": "Format nospaces;\nPrint;",
    "narrow": "Format 40;\nPrint;",
    "medium": "Format 57;\nPrint;",
    "wide": "Format 255;\nPrint;",
    "fortran": "Format Fortran;\nPrint;",
    "double": "Format doublefortran;\nPrint;",
    "fortran90": "Format Fortran90;\nPrint;",
    "c": "Format C;\nPrint;",
    "mathematica": "Format Mathematica;\nPrint;",
    "maple": "Format Maple;\nPrint;",
    "reduce": "Format reduce;\nPrint;",
    "brackets": "Bracket g;\nPrint;",
    "bracketed_terms": "Bracket g;\nPrint +s;",
    "tight_brackets": "Format nospaces;\nBracket g;\nPrint;",
    "fortran_brackets": "Format Fortran;\nBracket g;\nPrint;",
}
MAXIMA = {
    "plain": "p;",
    "taylor": "taylor(p, g, 0, hipow(p, g));",
    "grind": "grind(p);",
    "string": "string(p);",
    "tex": "tex(p);",
    "taylor_tex": "tex(taylor(p, g, 0, hipow(p, g)));",
    "list": "makelist(coeff(p, g, k), k, 0, hipow(p, g));",
    "rat": "rat(p);",
    "fortran": "fortran(p);",
    "float": "float(p);",
    "bigfloat": "bfloat(p);",
    "bigfloat_list": "bfloat(makelist(coeff(p, g, k), k, 0, hipow(p, g)));",
}
GP = {
    "plain": "p",
    "print": "print(p)",
    "series": "p + O(g^(poldegree(p) + 1))",
    "tex": "printtex(p)",
    "series_tex": "printtex(Ser(Vecrev(p), g))",
    "vector": "Vecrev(p)",
    "vector_tex": "printtex(Vecrev(p))",
    "matrix": "Mat(Colrev(p))",
    "float": "p * 1.",
    "wrapped": "default(linewrap, 60);\np",
    "wrapped_float": "default(linewrap, 80);\np * 1.",
    "wrapped_vector": "default(linewrap, 40);\nVecrev(p)",
}


def form(terms, way, log=True):
    source = f"Symbols g;\n* the series\nLocal F =\n  {polynomial(terms)};\n.sort\n{FORM[way]}\n.end\n"
    if log:
        return re.sub("Run: .*", "Run: Mon Jan  1 00:00:00 2024", run("form", "series.frm", typed=source))
    return run("form", "-q", "series.frm", typed="Off statistics;\n" + source)


def maxima(terms, way, flat=True):
    setting = "display2d:false$\n" * flat
    return run("maxima", typed=f"{setting}p: {polynomial(terms)}$\n{MAXIMA[way]}\n")


def gp(terms, way):
    return run("gp", "-f", typed=f"p = {polynomial(terms)};\n{GP[way]}\n")


#: The program, its way to print, the series and its order.
RECORDED = [
    *((form, way, "quartic", 24) for way in ("default", "narrow", "fortran", "c")),
    (form, "fortran", "euler", 40),
    *((form, way, "euler", 5) for way in ("tight_brackets", "bracketed_terms")),
    *((maxima, way, "quartic", 9) for way in ("taylor", "grind", "tex", "bigfloat")),
    (maxima, "fortran", "quartic", 25),
    *((gp, way, "quartic", 9) for way in ("series_tex", "vector_tex", "matrix", "wrapped")),
]


def path(program, way, name, order):
    return FOLDER / f"{program.__name__}_{way}_{name}_{order}.txt"


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for program, way, name, order in RECORDED:
        path(program, way, name, order).write_text(program(series(name, order), way))
    (FOLDER / "maxima_two_dimensions.txt").write_text(maxima(series("quartic", 5), "taylor", flat=False))
