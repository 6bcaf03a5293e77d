"""A list or a polynomial as Mathematica, Maple, PARI, sympy, Julia, Fortran or LaTeX writes it."""

import re
from collections.abc import Callable
from itertools import pairwise

from ..._numbers.errors import SymodmError
from .cells import Cells, Row, is_title
from .columns import from_rows
from .grammar import Parser, Value
from .values import Measured, Polynomial

_NAME = r"[^\W\d]\w{0,80}"
_ASSIGNMENT = re.compile(
    rf"\s*(?:[^\n:=]{{0,120}}::|const |local |my\()?[ \t]*{_NAME}(?:[(\[][\w:*, ]{{0,40}}[)\]])?[ \t]*:?=(?!=)"
)
_FORTRAN_DATA = re.compile(rf"(\s*)data +{_NAME} */(.*)/\s*", re.I | re.S)
#: Decoration that carries no value, and what replaces it.
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (r"\(/", "["),
        (r"/\)", "]"),
        (
            r"\b(?:Rational|Vector|Complex)\{[\w{}]{1,40}\}(?=[\[(])|\b(?:BigFloat|BigInt|Rational(?=\[[^\],]{1,999}//))(?=\[)",
            "",
        ),
        (r", ?(?:domain|dtype) ?= ?[\w'.]{1,20}", ""),
        (r"\\(?:left|right|displaystyle|[,;! ]|[\[\]()]|(?:begin|end)\{\w{1,20}\*?\})|\$|\\\\|&", ""),
        (r"\\mathcal\{O\}", "O"),
        (r"\\(?:times|cdot)\b", "*"),
        (r"\\pm\b", "±"),
        (r"\^\{(-?\d+)\}", r"^(\1)"),
        (r"\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))"),
        (r"\\(?=[A-Za-z])", " "),
    ]
]
_JOINED_BEFORE = ("+", "-", "*", "/", "^", "(", "[", "{", ",", "=", "\\\\")
_JOINED_AFTER = ("+", "-", "*", "/", ")", "&", "\\", "$")
_OPENS_LIST = re.compile(r"[\[{]|[\w.]{1,40}\[[-\d{\[ A-Za-z]|[\w.]{1,40}\(\[|Poly\(|series\(")
_SECTION_TITLE = re.compile(r"\[[\w ]{1,80}\]$(?<!\d\])")
_PROSE = re.compile(r"[^\W\d_]+(?:[ ,;\t]+[^\W\d_]|$)")


def read_pasted(lines: list[str], cells: Cells, column: int | str | None) -> list[Measured] | None:
    """The coefficients, or None if the lines are no list and no polynomial, and so a table."""
    start = _start(lines, cells)
    if start is None:
        return None
    parser = Parser(_bare("\n".join(lines[start:])), cells.calculator, cells.exact)
    try:
        value = parser.parse()
        if isinstance(value, Polynomial):
            return value.listed()
        while len(value) == 1 and isinstance(value[0], list):
            value = value[0]
        if not value or not isinstance(value[0], list):
            return [_constant(item) for item in value]
        rows = [Row(f"row {i}", [_constant(x) for x in _as_list(item)]) for i, item in enumerate(value, 1)]
    except SymodmError as error:
        raise SymodmError(f"line {start + parser.line + 1}: {error}") from None
    return from_rows(rows, None, column)


def _as_list(value: Value) -> list[Value]:
    return value if isinstance(value, list) else [value]


def _constant(value: Value) -> Measured:
    if isinstance(value, list) or value.constant is None:
        raise SymodmError("the list holds something other than numbers: keep only the coefficients")
    return value.constant


def _bare(text: str) -> str:
    """The expression alone, without its assignment, its closing mark and its decoration."""
    if data := _FORTRAN_DATA.fullmatch(text):
        text = f"{data[1]}[{data[2]}]"
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    if assignment := _ASSIGNMENT.match(text):
        text = "\n" * assignment[0].count("\n") + text[assignment.end() :]
    return text.rstrip(" \t\n;:~")


def _start(lines: list[str], cells: Cells) -> int | None:
    """The line at which an expression starts, below any titles."""
    filled = [(i, line.strip()) for i, line in enumerate(lines) if line.strip(" \t;")]
    for position, (i, line) in enumerate(filled[:50]):
        rest = [text for _, text in filled[position:]]
        if _opens_expression(rest, cells.is_number):
            return i
        if not is_title(line):
            break
    return None


def _opens_expression(lines: list[str], is_number: Callable[[str], bool]) -> bool:
    first = _bare(lines[0]).strip()
    if _FORTRAN_DATA.match(lines[0] + "/") or (not first and not lines[0].endswith((":", ";"))):
        return True
    if _OPENS_LIST.match(first):
        return not is_number(first) and not _SECTION_TITLE.match(first)
    if not all(a.endswith(_JOINED_BEFORE) or b.startswith(_JOINED_AFTER) for a, b in pairwise(lines)):
        return False
    return (first.startswith("(") and "," in first) or _is_polynomial(first, lines, is_number)


def _is_polynomial(first: str, lines: list[str], is_number: Callable[[str], bool]) -> bool:
    """Lines that could be joined by their signs may still be a column of negative numbers, or a row."""
    if len(lines) > 1:
        column = is_number(lines[1]) and not lines[1].startswith(("+ ", "- ")) and not lines[0].endswith(_JOINED_BEFORE)
        if column or _PROSE.match(first):
            return False
    whole = _bare("\n".join(lines)).strip()
    row = "," in whole.split("(")[0] or all(map(is_number, re.split(r"[\s;|]+", whole)))
    return not row and bool(re.search(r"[\d+*^]", whole))
