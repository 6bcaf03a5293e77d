"""A series as CSV, LaTeX or Mathematica text."""

import csv
import io
import os
import re
import unicodedata
from urllib.parse import quote, unquote

import sympy
from sympy.printing.latex import LatexPrinter
from sympy.printing.mathematica import MCodePrinter

from .._display.latex import exact_latex, latex_text
from .._numbers.conversion import scalar
from .._numbers.digits import decimal_text, exact_text
from .._runtime.atomic_write import write_atomically
from .._runtime.errors import SymodmError, brief
from .._series.series import Series, SeriesLike, as_series
from .calculator import Measured

_TERMS_PER_LINE = 3
_LATEX_FUNCTIONS = {"zeta": r"\zeta", "log": r"\log", "exp": r"\exp", "gamma": r"\Gamma"}


def export(s: SeriesLike, format: str, path: str | os.PathLike[str] | None = None) -> str:
    r"""The coefficients in full, with their uncertainties, as ``"csv"``, ``"latex"`` or ``"mathematica"`` text.

    With a `path` the text is also written there. `read_series` reads it back, parameters included.
    Only `Series.save` keeps the asymptotics too.

    >>> import symodm as so
    >>> print(so.export(so.Series(["1/2", "3/4", "-2.62(1)"]), "mathematica"))
    {1/2,
     3/4,
     Around[-131/50, 1/100]}
    """
    if format not in ("csv", "latex", "mathematica"):
        raise SymodmError(f"unknown format {brief(format)}: give 'csv', 'latex' or 'mathematica'")
    text = {"csv": _csv, "latex": _latex, "mathematica": _mathematica}[format](as_series(s))
    if path is not None:
        write_atomically(path, text + "\n")
    return text


def _spelt(s: Series, reserved: list[str]) -> tuple[list[Measured], str]:
    """The coefficients, under names that every format can hold and that are not `reserved`, and a note of these."""
    values, entries = sympy.Tuple(*s.coefficients, *s.uncertainties), []
    new = {sympy.E: sympy.Function("exp")(1)}  # a bare E may be a parameter, or a broken exponent
    for symbol in sorted(values.free_symbols, key=sympy.default_sort_key):
        letters = (c if c.isascii() else unicodedata.name(c, "x").split()[-1].lower() for c in symbol.name)
        name = re.sub("^(?![A-Za-z])", "p", "_".join(re.findall("[A-Za-z0-9]+", "".join(letters))))
        while name in reserved:
            name += "x"
        reserved = [*reserved, name]
        new |= {symbol: sympy.Symbol(name, **symbol.assumptions0)} if name != symbol.name else {}
        entries.append(_declaration(name, symbol))
    needed = entries or any(arg.has(sympy.Add) for x in values for term in sympy.Add.make_args(x) for arg in term.args)
    note = "symodm parameters: " + (" ".join(entries) or "-") if needed else ""
    return [(c.xreplace(new), u.xreplace(new)) for c, u in zip(s.coefficients, s.uncertainties)], note


def _declaration(name: str, symbol: sympy.Symbol) -> str:
    """The written name, then the symbol's own if that differs, then its assumptions: ``eps=%CE%B5:positive``."""
    facts = dict(symbol.assumptions0)
    for fact in sorted(facts, key=lambda fact: (facts[fact], -len(fact), fact)):  # drop those that follow
        rest = {key: value for key, value in facts.items() if key != fact}
        facts = rest if sympy.Symbol(symbol.name, **rest) == symbol else facts
    own = "" if name == symbol.name else "=" + quote(symbol.name, safe="")
    return name + own + "".join(f":{'' if facts[fact] else 'not-'}{fact}" for fact in sorted(facts))


def declared_parameters(text: str) -> dict[str, sympy.Symbol] | None:
    """The parameters by their written names, if `export` has left its note of them."""
    if not (note := re.search(r"symodm parameters:((?: [\w=%:.~-]+)*)", text)):
        return None
    symbols = {}
    for name, own, facts in re.findall(r"(\w+)(?:=([^ :]+))?(\S*)", note[1]):
        try:
            assumptions = {fact: not negated for negated, fact in re.findall(r":(not-)?(\w+)", facts)}
            symbols[name] = sympy.Symbol(unquote(own) or name, **assumptions)
        except (TypeError, ValueError):
            raise SymodmError(f"the assumptions on the parameter {name[:20]} do not agree: export it again") from None
    return symbols


def _csv(s: Series) -> str:
    """Numerators and denominators stand apart, since a spreadsheet takes 1/2 for a date."""
    (values, note), text = _spelt(s, ["I", "pi"]), io.StringIO()
    rational, stated = all(c.is_Rational for c, _ in values), any(u != 0 for _, u in values)
    writer, names = csv.writer(text, lineterminator="\n"), ["numerator", "denominator"] if rational else ["coefficient"]
    writer.writerow(["order", *names, *["uncertainty"] * stated, *[note] * bool(note)])
    for k, (c, u) in enumerate(values):
        cells = map(exact_text, c.as_numer_denom()) if rational else [_csv_cell(c, stated)]
        writer.writerow([k, *cells, *[_csv_cell(u, True)] * stated, *[""] * bool(note)])
    return text.getvalue().rstrip("\n")


def _csv_cell(x: sympy.Expr, stated: bool) -> str:
    """Brackets keep a spreadsheet from running a formula. A decimal passes for rounded, unless `stated`."""
    decimal = decimal_text(x)
    return decimal if decimal and (stated or x.is_Integer) else f"({exact_text(x)})"


class _Latex(LatexPrinter):
    """Each name and function is written in one way that shows which it is."""

    def _print(self, x: object, exp: str | None = None, **settings: object) -> str:
        if isinstance(x, sympy.Function):
            name = _LATEX_FUNCTIONS.get(x.func.__name__, rf"\operatorname{{{latex_text(x.func.__name__)}}}")
            return rf"{name}\left({', '.join(map(self._print, x.args))}\right)" + f"^{{{exp}}}" * bool(exp)
        if isinstance(x, sympy.Symbol):
            head, _, index = x.name.partition("_")
            if (letter := exact_latex(sympy.Symbol(head))) != "\\" * (len(head) > 1) + head or "_" in index:
                return rf"\mathit{{{latex_text(x.name)}}}"
            return letter + f"_{{{index}}}" * bool(index)
        if isinstance(x, sympy.NumberSymbol) and x not in (sympy.pi, sympy.E):
            return r"\gamma_{E}" if x is sympy.EulerGamma else rf"\mathrm{{{x}}}"
        return exact_latex(scalar(x)) if isinstance(x, sympy.Rational) else str(super()._print(x, **settings))


def _latex(s: Series) -> str:
    (values, note), text, terms = _spelt(s, ["g", "i", "pi", "O", "gamma_E"]), _Latex().doprint, []
    for k, (c, u) in enumerate(values):
        size = rf"{decimal_text(c) or text(c)} \pm {decimal_text(u) or text(u)}" if u != 0 else text(c)
        size = size if c.is_Rational and u == 0 else rf"\left({size}\right)"
        if c != 0 or u != 0:
            sign = "- " if size.startswith("-") else "+ "
            terms.append(sign + size.removeprefix("-") + ("" if k == 0 else r"\,g" if k == 1 else rf"\,g^{{{k}}}"))
    terms.append(rf"+ O\left(g^{{{len(values)}}}\right)")
    lines = [" ".join(terms[i : i + _TERMS_PER_LINE]) for i in range(0, len(terms), _TERMS_PER_LINE)]
    body = " \\\\\n  & ".join(lines).removeprefix("+ ")
    return f"% {note}\n" * bool(note) + f"\\begin{{aligned}}\n  & {body}\n\\end{{aligned}}"


class _Mathematica(MCodePrinter):
    _print_Integer = _print_Rational = staticmethod(exact_text)

    def _print_Mul(self, x: sympy.Expr) -> str:
        factor, rest = x.as_coeff_Mul()  # sympy would multiply out 2 (N + 1)
        return f"{exact_text(factor)}*({self._print(rest)})" if rest.is_Add else str(super()._print_Mul(x))


def _mathematica(s: Series) -> str:
    for symbol in sympy.Tuple(*s.coefficients, *s.uncertainties).free_symbols:
        if not (symbol.name.isalnum() and symbol.name[0].isalpha()):
            raise SymodmError(f"Mathematica has no symbol named {brief(symbol.name)}: rename it with subs")
    (values, note), text = _spelt(s, ["I", "Pi"]), _Mathematica().doprint
    items = (f"Around[{text(c)}, {text(u)}]" if u != 0 else text(c) for c, u in values)
    return f"(* {note} *)\n" * bool(note) + "{" + ",\n ".join(items) + "}"
