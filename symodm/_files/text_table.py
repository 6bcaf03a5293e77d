"""Lines of text as a table: the labels, the separator, the header, and the cells."""

import re
from functools import partial
from itertools import pairwise

from .._numbers.literal import EXPONENT
from .._runtime.errors import MAX_ORDER, SymodmError, brief
from .account import Account, Found, Line
from .calculator import Measured
from .cells import LABELLED, numbers_in, split, strongest_mark
from .columns import INDEX, from_rows, role
from .printed_rows import check_uncut
from .records import read_tree
from .row_labels import orders_across, without_labels

_COMMA_NUMBER = re.compile(
    rf"[-+]?\d[\d.]*(?:,\d+)?(?:\(\d+\))?(?:{EXPONENT}[-+]?\d+)?(?:/\d+|(?:±|\+/-)\d+(?:,\d+)?)?"
)
_NAMED_ROW = re.compile(r"[\s|\"]*([^,;|\t=:\"]*?)[\s,;|=:\"]+?(?=\"?[-+.]?\d)(.*)")
#: So many rows "0,a", "1,b", … in a row are orders and values, not decimal commas.
_CONVINCING_ROWS = 5


def read_table(titles: list[Line], data: list[Line], reading: Account) -> list[Measured]:
    check_uncut(data, reading)
    labelled = any(LABELLED.fullmatch(line.text) for line in data[:2])
    data = without_labels(data, reading) if labelled else data
    separator = _separator(data, "," if labelled else titles[-1].text if titles else "", reading.decimal)
    grouped = r"\d 0\d\d\b" + r"|^\s*-?\d{1,3}(?:\.\d{3})?(?: \d{3})+(?:\.\d+| \d\d?)?\s*$" * (len(data) == 1)
    if not separator and not reading.column and (odd := [line for line in data if re.search(grouped, line.text)]):
        remedy = "remove the spaces from one number, or give column='all' for several (--column all)"
        raise SymodmError(f"{odd[0].place}: {brief(odd[0].text.strip())} may be one number or several: {remedy}")
    rows = [split(line.text, separator) for line in data]
    if titles and not labelled and (across := _across(titles[-1], data, rows, separator, reading)):
        return reading.pick(across)
    header = _header(titles, data[0], rows, separator, reading)
    data = data[len(data) - len(rows) :]
    header = ["order", *(header or [""] * len(rows[0]))[1:]] if labelled else header
    ends = [line.text.rstrip().endswith(",") for line in data]
    if separator == "," and not header and ends[1:] and all(ends[:-1]) and not ends[-1]:  # one list, wrapped
        reading.column = reading.column or "all"
    if re.match(r'\s*"1"', data[0].text) and header and header[0] in ("", INDEX):  # R quotes its row numbers
        header, rows = header[1:], [row[1:] for row in rows]
    rows, header = _trimmed(rows, header, ragged=reading.column == "all")
    commas = separator == ";" or (len(rows[0]) == 1 and any("," in row[0] for row in rows if row))
    values = from_rows([(line.place, row) for line, row in zip(data, rows)], header, reading, "," if commas else ".")
    if not reading.ordered and reading.column != "all":
        _doubt_blocks(data, len(rows[0]) == 1, reading)
    return values


def read_rows_with_names(lines: list[Line], reading: Account) -> list[Measured]:
    """Every row starts with a word: they are the rows of a table with a header, or each a list with its name."""
    cells = [numbers_in(line.text, reading) for line in lines]
    start = next((j for j, row in enumerate(cells) if any(row) and len(row) >= len(cells[-1]) - 1), len(cells))
    if 0 < start < len(lines) and len(cells[start - 1]) == len(cells[start]):
        return read_table(lines[:start], lines[start:], reading)
    rows = [match for line in lines[start:] if (match := _NAMED_ROW.fullmatch(line.text))]
    if not rows or len({row[1] for row in rows}) < len(lines) - start or sum(cells[start]) < 2:
        raise SymodmError("the file holds no coefficients: give one number a line, a table, a list or a polynomial")
    reading.taken |= {line.place: "a list with its name" for line in lines[start:]}
    names = {line.place: row[1] for line, row in zip(lines[start:], rows)}
    reading.column = names.get(str(reading.column), reading.column)
    return read_tree({row[1]: [*split(row[2].rstrip(" \t,;|"), "")] for row in rows}, reading)


def _across(
    title: Line, data: list[Line], rows: list[list[str]], separator: str | None, reading: Account
) -> list[Found]:
    """Each row as a series, if the headings hold the orders and `column` asks for none of them."""
    header = split(title.text if separator else re.sub(" ?= ?", "=", title.text), separator)
    orders, found = orders_across(header, rows), []
    if reading.column in (*header, "all") or str(reading.column).isdigit() or any(len(x) != len(header) for x in rows):
        return []

    def read(line: Line, row: list[str]) -> list[Measured]:
        reading.taken |= {title.place: "the orders", line.place: "data, with the orders across"}
        cells = [(f"column {j + 1}", [order, row[j]]) for j, order in orders.items()]
        return from_rows(cells, ["order", "value"], reading, "," if separator == ";" else ".")

    for line, row in zip(data, rows) if orders else ():
        names = [f"{name}={cell}" for j, (name, cell) in enumerate(zip(header, row)) if j not in orders and cell]
        found.append(Found([*names, line.place], line.text.strip(), partial(read, line, row)))
    return found


def _doubt_blocks(data: list[Line], one_column: bool, reading: Account) -> None:
    """Without orders only a gap shows where a second series starts. Below a comment, it would have its own."""
    starts = [0, *(j for j, line in enumerate(data) if j and line.gap is not None), len(data)]
    blank = 3 if data[0].gap else 2 if len(starts) > len(data) else 1  # rows on each side; all may be spaced out
    for (a, b), (_, c) in pairwise(pairwise(starts)):
        if min(b - a, c - b) >= (blank if not data[b].gap else 2 if str(data[b].gap).strip("-#") else 1):
            remedy = "confirm it with column='all'" if one_column else "close the gap if there is only one"
            remedy += f", or pick one with column={data[b].place!r} (--column)" * one_column
            return reading.doubts.append(f"{data[b].place}: a second series may start here, but is joined: {remedy}")


def _separator(data: list[Line], above: str, decimal: str | None) -> str | None:
    """The character between cells, or None for spaces."""
    bare = [re.sub('"[^"]*"', '""', line.text).strip(" ") for line in data]
    if (separator := strongest_mark(bare)) != ",":
        return None if separator == "\t" and not all("\t" in line for line in bare) else separator
    if decimal == ",":
        return None
    words, named = [split(line, None) for line in bare], "," in above and " " not in above.replace(", ", ",").strip()
    if decimal == "." or named or not all(_COMMA_NUMBER.fullmatch(word) for line in words for word in line):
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
    remedy = "give decimal=',' for one number, or decimal='.' for two columns (--decimal)"
    raise SymodmError(f"{first.place}: {brief(first.text.strip())} may be one number or two columns: {remedy}")


def _header(titles: list[Line], top: Line, rows: list[list[str]], separator: str | None, reading: Account) -> list[str]:
    """The names above the data, above a row of units, or in a comment. If they are the `top` row, it leaves `rows`."""
    width, fitting = max(len(_without_tail(row)) for row in rows), []
    for line in [*titles[:-3:-1], Line(top.number - 1, top.gap or ""), *[top] * (len(rows) > 1)]:
        names = _without_tail(split(line.text, separator) if separator else _headings(line.text, width, reading))
        indented = separator is None and line.text.startswith((" ", '"')) and rows[line is top][0].isdigit()
        indented = indented and not (line in titles[-1:] and _is_indented_title(line, top, rows, reading))
        index = titles[-1].text.strip() if line in titles[-2:-1] and role(titles[-1].text) else INDEX  # pandas names it
        names = [index, *names] if indented and len(names) == width - 1 > 0 else names
        fits = len(names) == width or (len(rows[0]) >= len(names) > width and sum(map(bool, names)) > 1)
        roles, indexed = any(map(role, names)) or reading.column in names, len(names) > 1 and names[0] in ("", INDEX)
        if line is top:  # pandas numbers the columns that have no name
            numbered = indexed and names[1:] == [str(j) for j in range(width - 1)] and rows[1][0]
            fitting += [(0, line, names)] if reading.header or (numbered and reading.header is None) else []
        elif fits and (roles or (line in titles and indexed) or (rows[1:] and line in titles[-1:])):
            fitting.append((1 + roles, line, names))
    _, line, names = max(fitting, key=lambda fit: fit[0], default=(0, Line(0, ""), []))
    if line is top:
        del rows[0]
    reading.taken |= {line.place: "the header"} if names else {}
    return names


def _headings(text: str, width: int, reading: Account) -> list[str]:
    """The names in a line without a separator. One may hold spaces, if wider gaps part them or `column` spells it."""
    phrases = [phrase.strip('"') for phrase in re.split(r"\s\s+|\t", text.strip())]
    beside_an_index = len(phrases) == width - 1 and len(text.split()) != width
    if len(phrases) > 1 and (len(phrases) == width or beside_an_index):
        return phrases
    if " " in str(reading.asked):
        text = re.sub(rf"(?<!\S){re.escape(str(reading.asked))}(?!\S)", r'"\g<0>"', text)
    return split(text, None)


def _is_indented_title(line: Line, top: Line, rows: list[list[str]], reading: Account) -> bool:
    """pandas and R print the name of a column flush right with its values."""
    aligned = len(line.text.rstrip()) == len(top.text.rstrip())
    plain = len(rows[0]) == 2 and len(line.text.strip()) > 3 and '"' not in line.text
    return plain and not aligned and not reading.header and reading.column != line.text.strip()


def _without_tail(cells: list[str]) -> list[str]:
    return cells[: max((j + 1 for j, cell in enumerate(cells) if cell), default=0)]


def _trimmed(rows: list[list[str]], header: list[str], ragged: bool) -> tuple[list[list[str]], list[str]]:
    """Without the empty columns at both sides, and with short rows filled out where a header gives the width."""
    width = len(header) if header else max(len(_without_tail(row)) for row in rows)
    left = min(next((j for j, cell in enumerate(row) if cell), 0) for row in rows)
    if len(rows) * width > 100 * MAX_ORDER or width > MAX_ORDER + 2:
        raise SymodmError(f"the table is past the size limit of order {MAX_ORDER}: keep fewer columns")
    padding = [""] * width if header else []
    return [(_without_tail(row) if ragged else (row + padding)[:width])[left:] for row in rows], header[left:]
