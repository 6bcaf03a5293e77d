"""Lines of text as a table: titles, the header, the separator, and the cells."""

import csv
import re
from itertools import zip_longest

from ..._numbers.errors import MAX_ORDER, SymodmError, brief
from .cells import Cells, Row, is_title
from .columns import from_rows, role
from .values import Measured

#: The number of a line, and its text.
Line = tuple[int, str]

_EMPTY_OR_RULE = re.compile(r"[\s,;|\"]*|[-=_+:|~,;\s]{3,}|-[,;\t]")
_LABELLED = re.compile(r"\s*(?:([^\W\d_]{1,20})_?[\[({]? ?)?(\d+) ?[\])}]?[ \t]*(?::=|=|->|:)(?!\d\d(?::|$))(.*)")
# Spaces that stand inside a number. They go before a line is split at its spaces.
_INNER_SPACES = re.compile(r" ?(±|\+/-|//|/|\*|\^) ?|(?<=\d) (?=\(\d+\)|E-?\d)|(?:^| )([-+]) ")
_COMMA_NUMBER = re.compile(r"[-+]?\d[\d.]*(?:,\d+)?(?:\(\d+\))?(?:[eEdD][-+]?\d+)?(?:/\d+|(?:±|\+/-)\d+(?:,\d+)?)?")
_ORDERS_ACROSS = re.compile(r"\W*[^\W\d]+\W+(?:0\W+)?1\W+2(?!\d)")
_QUOTED = re.compile(r'"[^"]*"')
#: So many rows "0,a", "1,b", … in a row are orders and values, not decimal commas.
_CONVINCING_ROWS = 5


def read_table(text: list[str], comments: dict[int, str], cells: Cells, column: int | str | None) -> list[Measured]:
    lines = [(i, line) for i, line in enumerate(text, 1) if not _EMPTY_OR_RULE.fullmatch(line)]
    if len(lines) > MAX_ORDER + 100:
        raise SymodmError(f"the table is past the size limit of order {MAX_ORDER}: keep fewer rows")
    for j, (_, line) in enumerate(lines):
        if _ORDERS_ACROSS.match(line) and role(re.split(r"[\s,;|]+", line.strip(' "|'))[0].strip('"')) == "order":
            return _read_sideways(lines[j:], cells, column)
    start = next((j for j, (_, line) in enumerate(lines) if _is_data(line, cells)), len(lines))
    titles, data = lines[:start], lines[start:]
    if not data:
        raise SymodmError("the file holds no coefficients: give one number a line, a table, a list or a polynomial")
    if all(_LABELLED.fullmatch(line) for _, line in data):
        return from_rows(_rows(_labelled(data), cells, None), ["order", "value"], column)
    return _read_separated(titles, data, comments.get(data[0][0] - 1, ""), cells, column)


def _read_separated(
    titles: list[Line], data: list[Line], comment: str, cells: Cells, column: int | str | None
) -> list[Measured]:
    above = titles[-1][1] if titles else ""
    data = [(i, line) for i, line in data if line != above]
    separator = _separator(data, above, cells.decimal)
    split = [(i, _split(line, separator, i)) for i, line in data]
    # The names stand right above the data, above a row of units, or in a comment.
    texts = [above, *(line for _, line in titles[-2:-1]), comment]
    header, *others = (_header(_split(text, separator, 0), split) for text in texts)
    if _is_spoilt_row(_split(above, separator, 0), split[0][1], cells):
        raise SymodmError(f"line {titles[-1][0]}: {brief(above)} is not a number: correct it, or put # before a title")
    header = next((names for names in (header, *others) if names and any(map(role, names))), header)
    if separator == "," and not header and len(data) > 1 and _is_wrapped_list(data):
        column = column or "all"
    split, header = _trimmed(split, header, ragged=column == "all")
    commas = len(split[0][1]) == 1 and any("," in row[0] for _, row in split if row)
    return from_rows(_rows(split, cells, "," if separator == ";" or commas else None), header, column)


def _is_spoilt_row(title: list[str], first: list[str], cells: Cells) -> bool:
    """Whether what looks like a title is the row of order 0, with a word before its order."""
    like_a_row = len(title) == len(first) > 1 and cells.is_number(title[-1].replace(",", "."))
    return like_a_row and bool(re.search(r"\d", title[0])) and first[0] != "0"


def _read_sideways(lines: list[Line], cells: Cells, column: int | str | None) -> list[Measured]:
    """A table whose rows start with their names, the first row holding the orders."""
    separator = _separator(lines[:1], "", ".")
    rows = [_without_tail(_split(line.strip("|"), separator, i)) for i, line in lines]
    header, *columns = map(list, zip_longest(*rows, fillvalue=""))
    if len(columns) > MAX_ORDER + 1:
        raise SymodmError(f"the table is past the size limit of order {MAX_ORDER}: keep fewer columns")
    return from_rows(cells.rows([(f"column {j}", texts) for j, texts in enumerate(columns, 2)], None), header, column)


def _is_data(line: str, cells: Cells) -> bool:
    labelled = _LABELLED.fullmatch(line)
    if re.search(r"[,;|\t]", line) and not re.search(r"(?i)\d|\b(?:nan|inf)\b", line):
        return False
    first = re.split(r"[\s;|]+", line.strip(" \t;|"), maxsplit=1)[0]
    return bool(labelled and cells.is_number(labelled[3].strip(" ,;").replace(",", "."))) or (
        not is_title(line) or cells.is_number(line) or (bool(re.search(r"\d", first)) and cells.is_number(first))
    )


def _labelled(data: list[Line]) -> list[tuple[int, list[str]]]:
    """Rows such as ``E_2 = -21/8`` or ``2: -21/8``."""
    matches = [(i, match) for i, line in data if (match := _LABELLED.fullmatch(line))]
    for i, match in matches:
        if match[1] != matches[0][1][1]:
            raise SymodmError(f"line {i}: {brief(match[0].strip())} belongs to another series: keep one in the file")
    return [(i, [match[2], match[3].strip(" \t,;:")]) for i, match in matches]


def _separator(data: list[Line], above: str, decimal: str | None) -> str | None:
    """The character between cells, or None for spaces."""
    bare = [_QUOTED.sub('""', line).strip(" ") for _, line in data]
    for separator in ";|\t":
        if any(separator in line.strip() or (separator != "\t" and separator in line) for line in bare):
            spaced = separator == "\t" and not all("\t" in line for line in bare)
            return None if spaced else separator
    if decimal == "," or not any("," in line for line in bare):
        return None
    if decimal == "." or ("," in above and " " not in above.replace(", ", ",").strip()):
        return ","
    words = [_split(line, None, 0) for line in bare]
    if not all(_COMMA_NUMBER.fullmatch(word) for line in words for word in line):
        return ","
    if any(len(line) > 1 or "," not in line[0] for line in words):
        return None
    if any("." in line or "/" in line or "(" in line.partition(",")[0] for line in bare):
        return ","
    return _comma_or_decimal(data[0], [line.partition(",")[0] for line in bare], above)


def _comma_or_decimal(first: Line, fronts: list[str], above: str) -> str | None:
    """Every line is like 2,625: a number with a decimal comma, or an order and its value."""
    if not all(front.isdigit() for front in fronts) or len(set(fronts)) < len(fronts) - (len(fronts) > 3):
        return None
    runs = [{str(k) for k in range(start, start + len(fronts))} for start in (0, 1)]
    if above.count(",") == 1 or (len(fronts) >= _CONVINCING_ROWS and set(fronts) in runs):
        return ","
    raise SymodmError(
        f"line {first[0]}: {brief(first[1].strip())} may be one number or two columns: "
        "give decimal=',' for one number, or decimal='.' for two columns (--decimal)"
    )


def _split(line: str, separator: str | None, number: int) -> list[str]:
    if separator is None:
        line = _INNER_SPACES.sub(lambda match: match[1] or match[2] or "", " ".join(line.split()))
    if '"' not in line:
        return [cell.strip() for cell in line.split(separator)]
    try:
        [cells] = csv.reader([line], delimiter=separator or " ", skipinitialspace=True)
    except csv.Error:
        raise SymodmError(f"line {number}: a quoted cell is too long: remove the quotes") from None
    return [cell.strip() for cell in cells]


def _header(names: list[str], split: list[tuple[int, list[str]]]) -> list[str] | None:
    """The line above the data, if it names the columns."""
    width = max(len(_without_tail(cells)) for _, cells in split)
    names = _without_tail(names)
    fits = len(names) == width or (len(names) > width and sum(map(bool, names)) > 1 and len(split[0][1]) >= len(names))
    return names if fits and any(names) and (len(split) > 1 or any(map(role, names))) else None


def _without_tail(cells: list[str]) -> list[str]:
    return cells[: max((j + 1 for j, cell in enumerate(cells) if cell), default=0)]


def _is_wrapped_list(data: list[Line]) -> bool:
    """One list over several lines: all but the last end in a comma."""
    return all(line.rstrip().endswith(",") for _, line in data[:-1]) and not data[-1][1].rstrip().endswith(",")


def _trimmed(
    split: list[tuple[int, list[str]]], header: list[str] | None, ragged: bool
) -> tuple[list[tuple[int, list[str]]], list[str] | None]:
    """Without the empty columns at both sides, and with short rows filled out where a header gives the width."""
    width = len(header) if header else max(len(_without_tail(cells)) for _, cells in split)
    left = min(next((j for j, cell in enumerate(cells) if cell), 0) for _, cells in split)
    if sum(len(cells) for _, cells in split) > 100 * MAX_ORDER or width > MAX_ORDER + 2:
        raise SymodmError(f"the table is past the size limit of order {MAX_ORDER}: keep fewer columns")
    padding = [""] * width if header else []
    rows = [(i, _without_tail(cells) if ragged else (cells + padding)[:width]) for i, cells in split]
    return [(i, cells[left:]) for i, cells in rows], header and header[left:]


def _rows(split: list[tuple[int, list[str]]], cells: Cells, likely_decimal: str | None) -> list[Row]:
    return cells.rows([(f"line {i}", texts) for i, texts in split], likely_decimal)
