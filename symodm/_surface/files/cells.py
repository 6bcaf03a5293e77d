"""One cell of a table: its number, with decimal commas and thousands separators settled for the whole file."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from gmpy2 import mpq

from ..._numbers.errors import SymodmError, brief
from .grammar import Parser
from .values import Calculator, Measured

_FORTRAN_WIDE_EXPONENT = re.compile(r"([-+]?\d?\.\d+)([-+]\d{3})")
# Sums and double fractions of plain numbers are dates or ranges, never coefficients.
_DATE_OR_RANGE = re.compile(r"[\d.]+(?: ?[-+] ?[\d.]+)+|\d+/\d+/\d+")
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"),
}
_REMARK_AND_NUMBER = re.compile(r"\s*[^\W\d]+\.? +[-+]?\d+[.,/]\d+\s*")
_WORD = re.compile(r"[^\W\d_]{2,}")
_MISSING = re.compile(
    r"[\"' ]*[-+]?(?:nan|inf|infinity|indeterminate|none|null|n/?a|#.*|\?+|\*+|-|\.\.\.|…)[\"' ]*", re.I
)


class _NoNumber(SymodmError):
    pass


class _Empty(_NoNumber):
    pass


def is_empty(cell: Measured | SymodmError) -> bool:
    return isinstance(cell, _Empty)


class Row(NamedTuple):
    """Where a row stands, for messages, and its cells. A cell that is no number holds its error."""

    place: str
    cells: list[Measured | SymodmError]


class Cells:
    """Reads the cells of one file."""

    def __init__(self, length: int, exact: bool, decimal: str | None) -> None:
        self.calculator, self.exact, self.decimal = Calculator(length), exact, decimal

    def read(self, text: str) -> Measured | SymodmError:
        """The number in a cell, or the error to raise if the cell is needed."""
        body = self._plain(text.strip().removeprefix("'").strip() if text.count("'") == 1 else text.strip())
        try:
            if body and not _DATE_OR_RANGE.fullmatch(body.lstrip("+-")):
                value = Parser(body, self.calculator, self.exact, constants_only=True).parse()
                if not isinstance(value, list) and value.constant is not None:
                    return value.constant
        except SymodmError as error:
            if "limit" in str(error) or "by zero" in str(error):
                return error
        if not body:
            return _Empty("a value is missing, and unknown is not zero: write 0 if it is zero")
        return _NoNumber(f"{brief(text.strip())} is not a number: correct it, or put # before a remark")

    def is_number(self, text: str) -> bool:
        """Whether the text is written as a number, even one that is past a limit."""
        return not isinstance(self.read(text), _NoNumber)

    def rows(self, texts: list[tuple[str, list[str]]], likely_decimal: str | None) -> list[Row]:
        """Read a whole table, given as the place and the cells of each row."""
        self._settle_decimal(((place, text) for place, row in texts for text in row), likely_decimal)
        return [Row(place, [self.read(text) for text in row]) for place, row in texts]

    def _settle_decimal(self, cells: Iterable[tuple[str, str]], likely: str | None) -> None:
        """Find the decimal mark from the (place, text) of all cells, unless the user has named it."""
        if self.decimal:
            return
        certain: dict[str, tuple[str, str]] = {}
        doubtful: dict[str, tuple[str, str]] = {}
        for place, text in cells:
            text = text.strip()
            if mark := re.fullmatch(r"[-+]?[\d.,]*([.,])\d+(?:[^\w.,].*|[eEdD][-+]?\d.*)?", text[-200:]):
                other = "," if mark[1] == "." else "."
                if text.count(mark[1]) > 1 and _GROUPED[other].fullmatch(text):
                    certain.setdefault(other, (place, text))
                else:
                    (doubtful if _GROUPED[other].fullmatch(text) else certain).setdefault(mark[1], (place, text))
        marks = certain.keys() | doubtful.keys()
        if len(marks) > 1 or (marks and not certain and marks != {likely or "."}):
            place, text = next(iter(doubtful.values()), None) or certain[","]
            raise SymodmError(
                f"{place}: the mark in {brief(text)} may be a decimal mark or not: "
                "say which one the file uses, with decimal=',' or decimal='.' (--decimal)"
            )
        self.decimal = next(iter(marks), ".")

    def _plain(self, text: str) -> str:
        if self.decimal and _GROUPED[self.decimal].fullmatch(text):
            text = text.replace("," if self.decimal == "." else ".", "")
        if self.decimal == "," and not _WORD.search(text):
            text = text.replace(",", ".")
        if wide := _FORTRAN_WIDE_EXPONENT.fullmatch(text):
            return f"{wide[1]}e{wide[2]}"
        # In accounts (5) is −5 and in algebra it is 5, and a last comma would make a list of one.
        return "?" if re.fullmatch(r"\([\d.]+\)", text) or text.endswith(",") else text


def is_title(line: str) -> bool:
    """Whether a line above the data is prose or a header. A mistyped number is neither."""
    first = re.split(r"[\s,;|]+", line.strip(" \t,;|\"'"), maxsplit=1)[0].strip("\"'")
    if _MISSING.fullmatch(first) or _REMARK_AND_NUMBER.fullmatch(line):
        return False
    if not re.search(r"\d", line):
        return True
    if re.match(r"[-+.(]*\d", first):
        return bool(re.fullmatch(r"\d+-?[^\W\d_]+|\d{4}-\d\d-\d\d\S*", first) and (" " in line.strip() or "-" in first))
    return not re.fullmatch(r"[^\s_]?[-+]?[\d./]+(?:[eEdD][-+]?\d+)?", first) or bool(
        re.fullmatch(r"[A-HJ-NP-Za-km-z]\d", first)
    )


def whole(value: Measured | SymodmError) -> int | None:
    """The value as an order, if it can be one."""
    if isinstance(value, SymodmError) or not isinstance(value[0], mpq):
        return None
    return int(value[0]) if value[0].denominator == 1 and 0 <= value[0] < 10**9 else None
