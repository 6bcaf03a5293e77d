"""What FORM, Maxima, PARI/GP and Fortran print around and inside a result. Every line keeps its number."""

import re
from itertools import pairwise

from .._numbers.literal import FORTRAN_EXPONENT
from .._runtime.errors import SymodmError, brief
from .account import Account, Line

#: Banners, statistics and farewells. FORM wraps even its statistics in a narrow format.
_REPORTS = re.compile(
    r"^(?:T|Par)?FORM (?:by J|\d|version).*(?:\nRun at.*)?"
    r"|^W?Time = +[\d.]+ sec(?s:.{0,400}?)Bytes used\s*=\s*\d+(?:\n\d+$)?"
    r"|^ {0,9}[\d.]+ sec(?: \+ +[\d.]+ sec: +[\d.]+ sec)? out of +[\d.]+\s+sec\b.*"
    r"|^Maxima [\d.]+ http(?s:.{0,400}?)bug reporting information\.$|^read and interpret .*"
    r"|^ {0,40}GP/PARI CALCULATOR(?s:.{0,1500}?)^parisize.*|^Goodbye! *$"
    r"|^(?:cpu )?time = \d[\d,hmins ]* ms[.,].*|^Evaluation took [\d.]+ seconds.*",
    re.M,
)
_FORM_MODULE_END = re.compile(r"^ {4}[ \t]*\.(?:sort|end|store|global|clear)\b", re.M | re.I)
_FORM_RESULT = re.compile(r"(?: {3}| {6})[^\s=;*#]+ ?\+?=")
_FORM_FORTRAN = re.compile(r"^ {6}\w+ ?=\n {5}&", re.M)
_NARROWEST_FORM_LINE = 39

_MAXIMA_CONSTANTS = dict(
    zip(("pi", "e", "i", "gamma", "phi", "catalan"), ("Pi", "exp(1)", "I", "EulerGamma", "GoldenRatio", "Catalan"))
)
#: Words that follow without a sign between them make it a comment, as in %phi^4 theory.
_MAXIMA_CONSTANT = re.compile(
    rf"%({'|'.join(_MAXIMA_CONSTANTS)})\b(?!-[a-z]{{4}}| ?=|:|(?:[^%\n]{{0,80}}\w)? +[^\W\d])"
)
_SURE_CONSTANT = re.compile(r"(?:[-+*/^(\[=]|%o\d+\)(?:/\w/)?) *%|%(?:pi|e\^|i\*)|, *%\w+ *[-+*/^,\]]")
_BIGFLOAT = re.compile(r"(?<![\w.])(\d+\.\d+)[bB](?=-?\d)")
#: 2.5b-1 alone might be 2.5 b - 1.
_SURE_BIGFLOAT = re.compile(r"\d\.\d+b(?:\d|-\d+(?:\*(?!b\b)|[,\]]|\n *-?\d+\.\d+b))", re.I)

_FIXED_FORM_MARK = re.compile(r" {5}([^\s0a-zA-Z(\[{])(.*)")
_OPERATORS = tuple("+-*/=,(")

_EXPONENTS = re.compile(r" +-? ?\d+(?: +-? ?\d+)* *")
_FRACTION_BAR = re.compile(r"[-─]+")


def without_reports(text: str, reading: Account) -> str:
    """The text without what a program says about itself, and without the input that FORM echoes."""
    blanked = _REPORTS.sub(lambda match: "\n" * match[0].count("\n"), text)
    if _FORM_MODULE_END.search(blanked):
        blanked = _without_echo(blanked)
    if blanked != text:
        pairs = enumerate(zip(text.split("\n"), blanked.split("\n")), 1)
        reading.taken |= {f"line {number}": "a program's log" for number, (old, new) in pairs if old != new}
    if _FORM_FORTRAN.search(blanked):  # FORM's numbers are exact, and this ending only makes them reals
        blanked = re.sub(rf"\.(\n {{5}}& )?{FORTRAN_EXPONENT}(\n {{5}}& )?0(?!\d)", r".\1\2", blanked)
    return blanked


def _without_echo(text: str) -> str:
    """FORM indents its input by four spaces, and prints results only after the end of a module."""
    kept, echoed, in_result = [], "", False
    for line in text.split("\n"):
        in_result = in_result or (not echoed and bool(_FORM_RESULT.match(line)))
        in_result = in_result and not re.match(r" {4}\S", line)
        is_echo = not in_result and (line.startswith("    ") or len(echoed) >= _NARROWEST_FORM_LINE)
        echoed = line if is_echo and not _FORM_MODULE_END.match(line) else ""
        kept.append("" if is_echo else line)
        in_result = in_result and not line.rstrip().endswith(";")
    return "\n".join(kept)


def without_maxima_notation(text: str, reading: Account) -> str:
    """With plain names for %pi and its kin, which would else open a comment, and with e for the b of a bigfloat."""
    lines = {number: line for number, line in enumerate(text.split("\n"), 1) if _MAXIMA_CONSTANT.search(line)}
    if any(_SURE_CONSTANT.search(line) for line in lines.values()):
        text = _MAXIMA_CONSTANT.sub(lambda match: _MAXIMA_CONSTANTS[match[1]], text)
    elif number := next((n for n, line in lines.items() if _MAXIMA_CONSTANT.match(line.lstrip())), None):
        remedy = "put it in brackets if it is Maxima's constant, or a space after the %"
        reading.doubts.append(f"line {number}: {brief(lines[number].strip())} is taken as a comment: {remedy}")
    text = _BIGFLOAT.sub(r"\1e", text) if _SURE_BIGFLOAT.search(text) else text
    return text.replace("+ . . .", "+ ...")


def fixed_form_joined(lines: list[Line], reading: Account) -> list[Line]:
    """A mark in column 6 continues a Fortran statement, even in the middle of a number."""
    statements = list[list[Line]]()
    for line in lines:
        match = _FIXED_FORM_MARK.fullmatch(line.text)
        if match and statements and _is_continuation(match[1], match[2], statements[-1]):
            statements[-1].append(line._replace(text=match[2]))
            reading.taken[line.place] = "continued"
        else:
            statements.append([line])
    return [
        first._replace(text="".join(x.text.strip() for x in (first, *rest))) if rest else first
        for first, *rest in statements
    ]


def _is_continuation(mark: str, rest: str, statement: list[Line]) -> bool:
    """Digits and signs serve as marks too, but in a table or a wrapped sum they mean themselves."""
    first, last = statement[0].text, statement[-1].text.rstrip()
    if not first.startswith(" " * 6) or not first.strip() or first.lstrip().startswith(("\\", "&")) or "\\" in rest:
        return False
    if mark in "&$" or (statement[1:] and mark in ":;<=>?@"):  # Maxima counts on beyond 9
        return True
    if mark in "+-*":
        return rest.startswith("  ") and (last.endswith(_OPERATORS) or rest.lstrip().startswith(_OPERATORS))
    formula = re.search(r"[-+].*\*|\*.*[-+]|(?i:data) .*/", first[:200]) and re.search("[a-zA-Z]", first)
    signed = last.endswith(_OPERATORS) or ("=" in first and rest.lstrip().startswith(_OPERATORS))
    return bool(mark.isdigit() and formula and (len(last) >= 60 or signed))


def refuse_two_dimensions(lines: list[Line]) -> None:
    """Exponents on the line above, or fractions with a bar, would be read as other numbers."""
    blank = Line(0, "")
    for (before, above), (_, line), (_, below) in zip(*(pairwise([blank, blank, *lines, blank][j:]) for j in range(3))):
        if not above.text.startswith(" "):
            continue
        finished = not before.text.rstrip().endswith(("^", "*", "/", "+", "-", ","))
        raised = finished and _has_raised_exponents(above.text, line.text)
        if raised or _has_fraction_bar(above.text, line.text, below.text):
            raise two_dimensional(line.number)


def two_dimensional(number: int) -> SymodmError:
    cause = "the output is two-dimensional, with exponents or numerators on the line above"
    ways = "display2d:false in Maxima, InputForm in Mathematica, lprint in Maple, or repr in Python"
    return SymodmError(f"line {number}: {cause}: print it in one dimension, with {ways}")


def _has_raised_exponents(above: str, line: str) -> bool:
    if not re.search(r"[^\W\d].* [-+] | [-+] .*[^\W\d]|, .*[^\W\d]", line[:300]) or not _EXPONENTS.fullmatch(above):
        return False
    letters = re.findall(r"(?<![^\W\d])[^\W\d](?!\w)", line)
    if len(set(letters)) < len(letters) and " + " in line.replace("-", "+") and not re.search(r"\^|\*\*|[=(\[]", line):
        return True  # the variable stands twice, and has no power in its own line
    spans = [match.span() for match in re.finditer(r"(?:- ?)?\d+", above)]
    return all(not line[a:b].strip() and re.fullmatch(r"[^\W\d]|[)\]]", line[a - 1 : a]) for a, b in spans)


def _has_fraction_bar(above: str, line: str, below: str) -> bool:
    """Whether a bar has something above and below it, in a line whose other signs have nothing there."""
    if not (below.startswith(" ") and re.search(r" [-+] |[-─], |, [-─]+\]", line)):
        return False
    if line.strip() == "-" and len(above.strip()) + len(below.strip()) > 2:
        return False  # a sign that is left alone before a long term
    if any(x != " " and y not in " -─" for other in (above, below) for x, y in zip(other, line)):
        return False
    spans = (match.span() for match in _FRACTION_BAR.finditer(line) if not re.match(r"\w| \d", line[match.end() :]))
    return any(re.search(r"\w", above[a:b]) and re.search(r"\w", below[a:b]) for a, b in spans)
