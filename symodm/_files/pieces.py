"""A text as a sequence of lists, polynomials and tables, with prose around them. Every line is in one of these."""

import re
from functools import partial
from itertools import pairwise

from .._runtime.errors import MAX_ORDER, SymodmError, brief
from .account import Account, Found, Line
from .calculator import Measured, Tree
from .cells import LABELLED, SCALED, is_data, is_doubtful, is_like, is_number, is_prose, numbers_in
from .dialects import bare
from .grammar import Parser, names_in
from .records import read_tree
from .rivals import contenders, doubt_continuations, doubt_settings, doubt_updates
from .row_labels import with_worded_rows
from .statements import LIST, Statements, assigned
from .text_table import read_rows_with_names, read_table
from .variable import read_polynomial

_TERMS = re.compile(r"[\w)\].]\s*[-+].*[\d^*]|[\d^*].*[-+]|\+|\w - \w|SeriesData\[|Poly\(", re.S)
#: Cells between separators, or a name before plain numbers.
_ROW = re.compile(r"[^(\[]*(?:[,;|]|\w\t+\w)|[^\W\d]\w+:?(?: +-?[\d./]+(?:[eE][-+]?\d+)?)+$")


def read_lines(lines: list[Line], reading: Account) -> list[Measured]:
    """The only series in the lines, or the one that `column` names."""
    lines = with_worded_rows(_block(lines, reading), reading)
    found, lists, run, i = list[Found](), dict[str, list[Line]](), list[Line](), 0
    expressions = list[list[Line]]()
    statements = Statements(lines, reading)
    while i < len(lines):
        in_a_table = run and lines[i].gap is None and is_data(run[-1].text, reading)
        statement = [lines[i]] if in_a_table or is_prose(lines[i].text) else statements.at(i)
        if run and all(is_number(line.text, reading) for line in (run[-1], *statement)):  # rows such as - 2
            in_a_table = in_a_table or not any(line.text.lstrip().startswith(("(", "[", "{")) for line in statement)
        if not in_a_table and _is_expression(statement, lines[i + len(statement) : i + len(statement) + 3], reading):
            found += _tables(run, reading)
            names, body = assigned(statement)
            names += [line.text.strip(" \t:=") for line in run[-1:] if reading.taken[line.place] == "prose"]
            names += [*filter(None, [lines[i].gap]), *_places(statement)]
            read = partial(_expression, statement, len(names) > 1, reading)
            found.append(Found(names, " ".join(body[:80].split()), read))
            lists |= {names[0]: statement} if LIST.match(body) and assigned(statement)[0] else {}
            expressions.append(statement)
            reading.taken |= {line.place: "not read" for line in statement}
            run = []
        else:
            run += (statement := statement if statement[2:] or is_data(lines[i].text, reading) else statement[:1])
        if len(run) + len(found) > MAX_ORDER + 100:
            raise SymodmError(f"the table is past the size limit of order {MAX_ORDER}: keep fewer rows")
        i += len(statement)
    found += _tables(run, reading)
    if len(lists) == len(found) > 1:  # one may hold the orders or the uncertainties of another
        values = read_tree({name: _list(statement, reading) for name, statement in lists.items()}, reading)
    else:
        if len(expressions) == len(found) > 1 and reading.column is None:
            meant = {statement[0] for statement in contenders(expressions, reading)}
            found = [one for one, statement in zip(found, expressions) if statement[0] in meant]
        values = reading.pick(found) if found else read_rows_with_names(lines, reading)
    polynomials = [statement for statement in expressions if not LIST.match(assigned(statement)[1])]
    doubt_continuations(polynomials, reading)
    doubt_settings(polynomials, reading)
    doubt_updates(polynomials, lines, reading)
    _doubt_skipped(lines, reading)
    return values


def _block(lines: list[Line], reading: Account) -> list[Line]:
    """The lines below the comment that `column` names, or from a line to the next gap. Else all of them."""
    by_line = str(reading.column).startswith("line ")
    starts = [j for j, line in enumerate(lines) if line.gap or (by_line and (line.gap == "" or not j))]
    alone = {a for a, b in pairwise([*starts, len(lines)]) if b == a + 1}
    starts = [j for j in starts if lines[j].gap or not {j - 1, j} <= alone]  # spaced-out rows are one block
    for a, b in pairwise([*starts, len(lines)] if len(starts) > 1 else []):
        # Only a column of numbers ends at a gap. An expression may go on, and is picked among the others.
        if reading.column == (lines[a].gap or "?") or (reading.column == lines[a].place and not _is_formula(lines[a])):
            reading.column = reading.asked = None
            reading.taken |= {line.place: "not read" for line in lines}
            return lines[a:b]
    return lines


def _places(lines: list[Line]) -> list[str]:
    """The names of a series by its place, the best first. Its first line alone may mean only the rows up to a gap."""
    spans_a_gap = any(line.gap is not None for line in lines[1:]) and not _is_formula(lines[0])
    return [f"lines {lines[0].number}-{lines[-1].number}"] * spans_a_gap + [lines[0].place]


def _is_formula(line: Line) -> bool:
    names, body = assigned([line])
    return bool((names and not body.strip()) or (_TERMS.search(body[:500]) and names_in(body) and not is_prose(body)))


def _doubt_skipped(lines: list[Line], reading: Account) -> None:
    """Above a table that gives order 0 no row can be lost. Below the data, a lone word may be a spoilt row."""
    above, whole = True, reading.ordered and "order 0" in reading.taken.values()
    for line in lines:
        how = reading.taken[line.place]
        above = above and not how.startswith(("order", "data", "a "))
        skipped = (how == "prose" or (how == "the header" and not reading.header)) and not (whole and above)
        doubtful = skipped and (is_doubtful(line.text) or (not above and line.text.strip().isalpha()))
        if doubtful or (how == "prose" and SCALED.search(line.text.strip())):
            remedy = "correct it if it is data, or put # before it"
            reading.doubts.append(f"{line.place}: {brief(line.text.strip())} is skipped: {remedy}")


def _is_expression(statement: list[Line], below: list[Line], reading: Account) -> bool:
    names, body = assigned(statement)
    if LIST.match(body):
        return True
    if is_prose(body) or _ROW.match(body.strip(" \t\n;,")):
        return False
    if all(numbers_in(body.replace("\n", " "), reading)) or is_number(body, reading):
        return any(re.match(r"\s*[-+] ", line.text) for line in statement[1 + statement[0].text.endswith("=") :])
    below = _above_next_sum(below, statement) if names else below
    if below and _is_title(names, body, below, reading):
        return False
    one_term = re.search(r"[*^/]", body) if names else not below and re.search(r"[*^]|\d[^\W\d]", body)
    return bool(_TERMS.search(body[:500]) or (one_term and names_in(body)))


def _above_next_sum(lines: list[Line], above: list[Line]) -> list[Line]:
    """The lines up to a named sum with a term on each line, as FORM prints it. Its constant is no row of a table."""
    for j, (line, following) in enumerate(pairwise(lines)):
        names, body = assigned([line])
        if body.strip():
            is_sum = names_in(body) and re.match(r"\s*[-+] ", following.text)
        else:
            spread = above[0].text.rstrip().endswith("=") or names_in(lines[-1].text)
            is_sum = spread and re.match(r"\s*[-+]", following.text)
        if names and is_sum:
            return lines[:j]
    return lines


def _is_title(names: list[str], body: str, below: list[Line], reading: Account) -> bool:
    """Whether a formula stands above a table, or is none of a series, since it has several variables."""
    if any(is_data(line.text, reading) and not names_in(line.text) for line in below):
        return True
    if reading.variable or reading.column in names or re.search(r"O ?[(\[]|;", body):
        return False
    if below[1:] and all(LABELLED.fullmatch(line.text) and is_data(line.text, reading) for line in below[:2]):
        return True
    starts_with_a_name = not re.match(r"\s*[-\d(]", body)
    return starts_with_a_name and (len(names_in(body)) > 1 or bool(LABELLED.fullmatch(below[0].text)))


def _expression(statement: list[Line], titled: bool, reading: Account) -> list[Measured]:
    start, (names, body) = statement[0].number, assigned(statement)
    asked = reading.column is not None and not re.fullmatch(r"(?i)\d+|all|coef\w*|values?", str(reading.column))
    has_columns = LIST.match(body) and re.search(r"[\[{(].*[\[{]", body, re.S)
    if asked and (names or titled) and not has_columns:
        raise SymodmError(f"line {start}: the only series is not named {brief(reading.column)}: leave out column=")
    if LIST.match(body):
        return read_tree(_list(statement, reading), reading, f"line {start}, ")
    reading.taken |= {line.place: "continued" for line in statement if statement[1:]}
    return read_polynomial(bare(body, reading).rstrip(",."), start, reading)


def _list(statement: list[Line], reading: Account) -> Tree:
    reading.taken |= {line.place: "continued" for line in statement} | {statement[0].place: "a list"}
    text = bare(assigned(statement)[1], reading, fortran=" ::" in statement[0].text)
    return Parser(text, reading, lenient=reading.exported or bool(reading.variable)).parse(statement[0].number)


def _tables(run: list[Line], reading: Account) -> list[Found]:
    """The tables in lines that hold no expression. Prose after a gap starts a new one."""
    titles, data, found = list[Line](), list[Line](), list[tuple[list[Line], list[Line], str]]()
    setting = [line for line in run if re.match(r"\s*[^\W\d]+\^\d *=", line.text)]  # m^2 = 1, if it has no kin
    for line in run:
        row = reading.header is False or (is_data(line.text, reading) and (bool(data) or setting != [line]))
        reading.taken[line.place] = "prose"
        if data and (row or line.gap is None or is_like(line, data[-1], reading)):
            data.append(line)
        elif data or not row:
            titles, data = [line] if data else [*titles, line], []
        else:
            data.append(line)
            while titles and not reading.header and is_like(titles[-1], line, reading):
                data.insert(0, titles.pop())
            found.append((titles, data, line.text.strip()))
        reading.taken |= {line.place: "not read"} if data and data[-1].number == line.number else {}
    return [_table(*table, reading) for table in found]


def _table(titles: list[Line], data: list[Line], sample: str, reading: Account) -> Found:
    names = [title.text.strip(" \t:=") for title in titles[-2:]]
    return Found([*names, *_places(data)], sample, partial(read_table, titles, data, reading))
