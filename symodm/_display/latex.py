r"""Text and exact values as LaTeX that pdflatex compiles. A name stays a name, whatever it holds.

Text needs no package. Mathematics needs amsmath, as sympy's own does.
"""

import re
import unicodedata

import sympy
from gmpy2 import mpq, mpz
from sympy.printing.latex import LatexPrinter

from .._numbers.conversion import Scalar, to_sympy

_GREEK = {c: unicodedata.name(c).split()[-1].lower() for c in "αβγδζηθικμνξπρστυχψω"}
_GREEK |= {c: unicodedata.name(c).split()[-1].title() for c in "ΓΔΘΞΠΣΥΦΨΩ"}
_GREEK |= {"λ": "lambda", "Λ": "Lambda", "ε": "varepsilon", "ϵ": "epsilon", "φ": "varphi", "ϕ": "phi", "µ": "mu"}
_GREEK |= {"ħ": "hbar", "ℏ": "hbar", "ℓ": "ell"}
_SIGNS = {"·": "cdot", "±": "pm", "∞": "infty", "×": "times", "≤": "leq", "≥": "geq", "≈": "approx", "√": "surd"}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc"))
_ESCAPES = (
    {c: "\\" + c for c in "&%$#_{}"}
    | {c: f"$\\{name}$" for c, name in (_GREEK | _SIGNS).items()}
    | {c: f"$^{n}$" for n, c in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
    | {c: f"$_{n}$" for n, c in enumerate("₀₁₂₃₄₅₆₇₈₉")}
    | {c: f"\\{name}{{}}" for c, name in zip("ßøØłŁæ…", ("ss", "o", "O", "l", "L", "ae", "ldots"))}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "−": "$-$", "–": "--", "—": "---", "′": "$'$", "’": "'"}
)
_PLAIN_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*(_{1,2}[A-Za-z0-9]+)*")
_SPELLED = re.compile(rf"^\\({'|'.join(_GREEK.values())})(?![A-Za-z])")
#: What sympy makes of some names, and no plain document knows.
_FROM_PACKAGES = re.compile(r"\\(mathscr|mathfrak|beth|daleth|gimel|eth\b|hslash|mho|digamma|varkappa)")
_NUMBER = re.compile(r"-?[0-9][-+0-9.() ei/]*")
_POLAR = re.compile(r"([-+0-9.e/]+)\*exp\(([-+0-9.e/]+)\*pi\*i\)")
_EXPONENT = re.compile(r"e([-+][0-9]+)")


def latex_text(text: str) -> str:
    """Text that stays text inside a LaTeX document. A character that LaTeX lacks appears as its code."""
    return "".join(map(_character, unicodedata.normalize("NFC", text)))


def _character(c: str) -> str:
    if c in _ESCAPES or " " <= c <= "~":
        return _ESCAPES.get(c, c)
    letter, accent = (parts := unicodedata.normalize("NFD", c))[0], parts[1:]
    if letter.isascii() and letter.isalpha() and accent in _ACCENTS:
        return f"\\{_ACCENTS[accent]}{{{letter}}}"
    return " " if c.isspace() else f"(U+{ord(c):04X})"


def latex_number(text: str) -> str:
    """A printed number, such as ``1.2(3)e-06 + 4(1)i``, as LaTeX mathematics."""
    return _EXPONENT.sub(lambda match: rf"\times 10^{{{int(match[1])}}}", text.replace("i", r"\,i"))


def latex_cell(cell: str) -> str:
    r"""A cell of a table: a number as mathematics, and anything else as text.

    >>> print(latex_cell("1.2(3)e-06 + 4(1)i"))
    $1.2(3)\times 10^{-6} + 4(1)\,i$
    """
    if _NUMBER.fullmatch(cell):
        return f"${latex_number(cell)}$"
    if polar := _POLAR.fullmatch(cell):
        modulus, turn = map(latex_number, polar.groups())
        return rf"${modulus}\,e^{{{turn}\,\pi i}}$"
    # At the start of a row, [ and * would belong to the \\ before them.
    return r"$\infty$" if cell == "inf" else "{}" * cell.lstrip().startswith(("[", "*")) + latex_text(cell)


class _SafeLatex(LatexPrinter):
    """sympy's printer, with names kept as text, and free of Python's limit of 4300 digits."""

    def _deal_with_super_sub(self, string: str, style: str = "plain") -> str:
        name = _SPELLED.sub(r"\1", string)
        if name[:1] in _GREEK and not name[1:2].isalpha():
            name = _GREEK[name[0]] + name[1:]
        if _PLAIN_NAME.fullmatch(name):
            latex = str(super()._deal_with_super_sub(name, style))
            if not _FROM_PACKAGES.search(latex):
                return latex
        # sympy passes a function's name through Python's % operator.
        return rf"\text{{{latex_text(string)}}}".replace(r"\%", r"\symbol{37}")

    def _print_Integer(self, x: sympy.Integer) -> str:
        return str(mpz(int(x.p)))

    def _print_Rational(self, x: sympy.Rational) -> str:
        return "- " * (x.p < 0) + exact_latex(mpq(abs(int(x.p)), int(x.q)))


def exact_latex(x: Scalar) -> str:
    """An exact value in full, as LaTeX mathematics."""
    if isinstance(x, mpq):
        size = rf"\frac{{{abs(x.numerator)}}}{{{x.denominator}}}" if x.denominator != 1 else str(abs(x))
        return "-" * (x < 0) + size
    return str(_SafeLatex().doprint(to_sympy(x)))
