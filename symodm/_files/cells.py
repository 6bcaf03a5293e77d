"""The cells of a line and their numbers, and whether a line is data, prose, or in doubt between the two."""

import csv
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from gmpy2 import mpq

from .._numbers.literal import EXPONENT, FORTRAN_EXPONENT, parse_real
from .._runtime.errors import SymodmError, brief
from .account import Account, Line
from .calculator import Measured, Sparse, Tree
from .grammar import Parser, names_in

_FORTRAN_WIDE_EXPONENT = re.compile(r"^([-+]?\d?\.\d+)([-+]\d{3})$")
#: The grammar would read these, but they are dates, ranges, Fortran's repeat counts, an accountant's −5, a list,
#: or a number with Fortran's mark for a comment.
_NO_SINGLE_NUMBER = re.compile(
    rf"[-+]?(?:[\d.]+(?: ?[-+] ?[\d.]+)+|\d+/\d+/\d+|\d+\*[\d.]+(?:{FORTRAN_EXPONENT}\S+)?)|\([\d.]+\)|.*,"
    r"|[^/]*!.*"
)
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(?:(?:\.\d{3})+(?:,\d*)?|(?: \d{3})+,\d+)"),
}
_WHOLE_OR_FRACTION = re.compile(r"[-+]?\d+(?:/\d+)?")
_ABSENT = re.compile(r"|nan|none|null|<?n/?a>?|#n/a|-+", re.I)
#: A row such as ``E_2 = -21/8``, ``c[2] -21/8`` or ``2: -21/8``, as its name, its order and the rest.
LABELLED = re.compile(
    r"\s*(?:([^\W\d_]{1,20}(?:_[^\W\d_]{1,20}){0,3}?)(?:[_^]?[\[({] ?|[_^]|( )|))?(-?\d+(?:[./]\d+)?)(?: ?[\])}])?"
    r"(?:[ \t]*(?::=|=>?|->|:(?!\d\d(?::|$)))|(?(2)(?!)|(?(1)(?=[ \t,;|])|(?!))))(.*)"
)
# Spaces that stand inside a number. They go before a line is split at its spaces.
_INNER_SPACES = re.compile(r" ?(±|\+/-|//|/|\*|\^) ?|(?<=\d) (?=\(\d+\)|E-?\d)|(?:^| )([-+]) ")
_MISSING = re.compile(r"[-+]?(?:nan|inf|infinity|indeterminate|none|null|n/?a|#.*|[\W_]{0,2}|\?+|\*+|\.+)", re.I)
_MISTYPED = re.compile(rf"(?![A-HJ-NP-Za-km-z]\d$)[^\s_]?[-+]?[\d./]+(?:{EXPONENT}[-+]?\d+)?")
_REMARK_AND_NUMBER = re.compile(r"\s*[^\W\d]+\.? +[-+]?\d+[.,/]\d+\s*")
_TWO_WORDS = re.compile(r"(?<![\w.])(?=([^\W\d_]{2,}[,:]?[ -]+[^\W\d_]{2,})\b)")
_NUMBER = re.compile(r"(?<![\w^.])(?<!\^[-(])\d[\d.,/]*|\.\d+|\^\S{1,9} ?[-+]|[-+] ?\w\^")
#: Numbers that belong to prose: in dates, names, captions and settings.
_NO_DATA = re.compile(
    r"\b(?:(?<![./])(?:19|20)\d\d\b(?![./]\d)[-\d :]*|\d+(?:D\b|\*\d+\b(?!\.)|-[a-z]{3})|(?i:table|level|state|run) ?"
    r"\d+\b(?![./]\d)|[^\W\d]+ ?:?= ?\d+(?=\s*(?:,\D|[;:)]|$))|(?:alpha|beta|action|growth) ?[:=]+[-\d ./]+$)|U\(\d\)"
)
#: A heading or a title such as E*10^3, (-1)^k E, E/k!, -E or mantissa, whose numbers are not the coefficients.
SCALED = re.compile(
    r"(?<![\w.^])(?:\d+|\(-1\)) ?(?:\^|\*\*|\* ?[^\W\d])"
    rf"|(?:^|[*/x(\[]|of) ?1(?:\.?0?{EXPONENT}[-+]?\d|00+\b(?! ?[a-z]{{3}}))"
    r"|\b[kn]\)?!|^(?:-[^\W\d]|\|\w+\|$|[^\W\d]\w* ?[*/] ?\d|(?i:(?:log|ln|abs)\d*[(|_]|sign\b|mantissa))"
)


class NoNumber(SymodmError):
    def __init__(self, message: str, text: str = "") -> None:
        self.args, self.text = (message,), text


class CellRow(NamedTuple):
    """Where a row stands, for messages, and its cells. A cell that is no number holds its error."""

    place: str
    cells: list[Measured | SymodmError]

    def is_empty(self, j: int) -> bool:
        return getattr(self.cells[j], "text", None) == ""

    def number(self, j: int, missing: Measured | None = None) -> Measured:
        if isinstance(cell := missing if missing and self.is_empty(j) else self.cells[j], SymodmError):
            raise SymodmError(f"{self.place}: {cell}")
        return cell


def read_cell(cell: Tree, reading: Account, lenient: bool = False) -> Measured | SymodmError:
    """The number in a cell, or the error to raise if the cell is needed."""
    text, remedy = cell.strip() if isinstance(cell, str) else "a list", "correct it, or put # before a remark"
    if not text or (reading.filler and _ABSENT.fullmatch(text)):
        return NoNumber("a value is missing, and unknown is not zero: write 0, or give missing=0 (--missing)")
    body = _plain(text.strip("'\"").strip(), reading.decimal)
    try:
        if _WHOLE_OR_FRACTION.fullmatch(body):  # the usual case, at a third of the grammar's cost
            return parse_real(body)
        if isinstance(cell, str) and not _NO_SINGLE_NUMBER.fullmatch(body) and not body.startswith("--"):
            cell = Parser(body, reading, lenient=lenient and text.startswith("(")).parse()
    except SymodmError as error:
        if re.search("limit|by zero", str(error)):
            return error
        remedy = str(error) if re.search("may be an? ?[/pi]", str(error)) else remedy
    if isinstance(cell, Sparse) and cell.constant:
        return cell.constant
    return NoNumber(f"{brief(text)} is not a number: {remedy}", text)


def is_number(text: str, reading: Account) -> bool:
    """Whether the text is written as a number, even one that is past a limit."""
    return not isinstance(read_cell(text, reading), NoNumber)


def decimal_mark(cells: Iterable[tuple[str, str]], likely: str) -> str:
    """The one decimal mark of a table's cells, each given with its place. That in 1,234 may group digits instead."""
    seen = dict[tuple[bool, str], tuple[str, str]]()  # by whether it is certain, and the mark
    for place, text in cells:
        if mark := re.fullmatch(rf"[-+]?[\d.,]*([.,])\d+(?:[^\w.,].*|{EXPONENT}[-+]?\d.*)?", text[-200:]):
            other = "," if mark[1] == "." else "."
            key = (text.count(mark[1]) > 1, other if text.count(mark[1]) > 1 else mark[1])
            seen.setdefault(key if _GROUPED[other].fullmatch(text) else (True, mark[1]), (place, text))
    marks = {mark for _, mark in seen}
    if len(marks) > 1 or (marks - {likely} and not max(seen)[0]):
        place, text = seen[min(seen)]
        remedy = "say which one the file uses, with decimal=',' or decimal='.' (--decimal)"
        raise SymodmError(f"{place}: the mark in {brief(text)} may be a decimal mark or not: {remedy}")
    return next(iter(marks), ".")


def _plain(text: str, decimal: str | None) -> str:
    if decimal and _GROUPED[decimal].fullmatch(text):
        text = re.sub("," if decimal == "." else "[. ]", "", text)
    if decimal == "," and not re.search(r"[^\W\d_]{2}", text):
        text = text.replace(",", ".")
    return _FORTRAN_WIDE_EXPONENT.sub(r"\1e\2", text)


def open_brackets(text: str) -> int:
    return sum(map(text.count, "([{")) - sum(map(text.count, ")]}"))


def strongest_mark(lines: list[str]) -> str | None:
    """The first of ; | tab and comma that parts cells, and does not just stand among the words of one."""
    marks = [mark for mark in ";|\t," if any(mark in line.strip() for line in lines)]
    everywhere = [mark for mark in marks if all(mark in line for line in lines)]
    for j, mark in enumerate(marks):
        weaker = next((other for other in marks[j + 1 :] if other in everywhere), None)
        if weaker is None or (mark in everywhere and any(_meets_a_number(mark, line, weaker) for line in lines)):
            return mark
    return None


def _meets_a_number(mark: str, text: str, separator: str) -> bool:
    """Whether, in the cells between separators, the mark has a number or nothing on one side."""
    pieces = (piece for cell in text.split(separator) if mark in cell for piece in cell.split(mark))
    return any(re.match(r"[\s\"]*(?:[-+(]?[\d.]|$)", piece) for piece in pieces)


def csv_records(lines: list[str], separator: str, strict: bool = False) -> Iterator[tuple[int, list[str]]]:
    """The cells of each record, with the number of its last line."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    limit = csv.field_size_limit(2**31 - 1)  # a number may be longer than the process's own limit
    try:
        yield from ((reader.line_num, cells) for cells in reader)
    finally:
        csv.field_size_limit(limit)


def split(text: str, separator: str | None) -> list[str]:
    """The cells between separators: spaces for None, and the strongest mark in the line for ""."""
    if separator == "":
        separator = strongest_mark([text])
    if separator is None:
        text = _INNER_SPACES.sub(lambda match: match[1] or match[2] or "", " ".join(text.split()))
    [(_, cells)] = csv_records([text.replace("\n", " ")], separator or " ")
    return [cell.strip() for cell in cells]


def numbers_in(text: str, reading: Account) -> list[bool]:
    """For each cell of a line, whether it holds numbers alone."""
    cells = split(text.strip(" \t;|"), "") or [""]
    return [all(is_number(word, reading) for word in cell.replace(",", ".").split() or "?") for cell in cells]


def is_data(text: str, reading: Account) -> bool:
    """Whether a line starts like a number, a mistyped number, or the mark for a missing one."""
    if re.match(r"\s*[-+]?\d[\d./]*(?![^\s,;|])", text):
        return True
    first, *rest = (word.strip("\"'") for word in re.split(r"[\s,;|]+", text.strip(" \t,;|\"'"), maxsplit=1))
    if (labelled := LABELLED.fullmatch(text)) and numbers_in(labelled[4].rstrip(": ").replace(",", " "), reading)[0]:
        return True
    if not re.search(r"\d", text):
        return (not rest or first.lower() == "nan") and bool(_MISSING.fullmatch(first) or is_number(text, reading))
    if re.fullmatch(r"\d+(?:-?[^\W\d_]+|\*\d+)|\d{4}-\d\d-\d\d\S*", first) and (rest or "-" in first):  # 3D, a date
        return is_number(first, reading)
    marked = (_MISSING.fullmatch(first) and not is_prose(text)) or _REMARK_AND_NUMBER.fullmatch(text)
    number = is_number(text, reading) or (re.search(r"\d", first) and is_number(first, reading))
    return bool(re.match(r"[-+.(]*\d", first) or _MISTYPED.fullmatch(first) or marked or number)


def is_like(line: Line, row: Line, reading: Account) -> bool:
    """Whether a line that starts with a word is built like a row of data: the same label, or as many cells."""
    a, b = LABELLED.fullmatch(line.text), LABELLED.fullmatch(row.text)
    if b and b[3] == "1" and re.fullmatch(rf"\s*{b[1]} ?= ?[-\d./]+[\s;,]*", line.text):  # order 0 without its label
        return True
    if (same := bool(a and b and a[1] == b[1])) or not re.search(r"[,;|\t]", line.text.strip(" \t;")):
        return same
    cells, after_zero = numbers_in(line.text, reading), re.match(r'[\s|"]*0[",;|\s]', row.text)
    return any(cells) and not after_zero and len(cells) == len(numbers_in(row.text, reading))


def is_prose(text: str) -> bool:
    """Whether two words follow each other, or there is a date or a 5-loop, as in no formula."""
    text = text.strip()[:300]
    words = any(len(names_in(pair)) > 1 for pair in _TWO_WORDS.findall(text))
    dated = re.search(r"^\d+-[a-z]{4,}\b(?![*^])|[a-z]\W+\d{4}-\d\d-\d\d", text)
    return bool(dated or (words and not re.search(r"[=\[{]|^[-+(]|^\d+\b", text)))


def is_doubtful(text: str) -> bool:
    """Whether a line has so few words for its numbers that it may be data. A fraction counts as three numbers."""
    weight = sum(3 if re.search(r"[./]\d", number) else 1 for number in _NUMBER.findall(_NO_DATA.sub("", text)))
    return weight > 0 and len(re.findall(r"[^\W\d_]{2,}", text)) < 2 + weight


def whole(value: Measured | SymodmError) -> int | None:
    """The value as an order, if it can be one."""
    if isinstance(value, SymodmError) or not isinstance(value[0], mpq):
        return None
    return int(value[0]) if value[0].denominator == 1 and 0 <= value[0] < 10**9 else None
