"""Rows that a loop prints: behind Maxima's prompt, wrapped by it, or cut where a line is full."""

import re
from itertools import pairwise

from .._numbers.literal import EXPONENT
from .._runtime.errors import SymodmError, brief
from .account import Account, Line
from .grammar import is_function
from .programs import two_dimensional
from .statements import SHORTEST_FULL_LINE

_MAXIMA_LABEL = re.compile(r"^(?=\(%[io]\d+\))", re.M)
_PROMPT = re.compile(r"(?:\(%i\d+\) )*\(%i(\d+)\) ")
#: A batch run echoes its input without the closing ; or $.
_COMMAND = re.compile(r"\s*(?:for|while|if) |.*?(?:[\w\])]:\S|:=)")
_ROW = re.compile(rf"(?:\(%t\d+\))? *(?:[^\W\d][\w\[\] ]{{0,40}}= )?(?:[-+\d./() \\]|(?<=[\d.]){EXPONENT})*")
_BAR = re.compile(r"(?:\S+ +){0,3}[-─]+ *")
#: A long row breaks before the / of a fraction, after its order or label, or before the space that ends it.
_WRAPPED = re.compile(r".*[\d)]\n {1,8}/|(?:\d+|\S.*=) \n {1,8}\S{30}|.{60,}[\d)]\n +\Z")

_NUMBER_START = re.compile(rf"[-+]?\d[\d./]{{19,}}(?: ?{EXPONENT}[-+]?\d*)?")
_NUMBER = re.compile(rf"[-+]?\d+(?:/\d+|(?:\.\d*)?(?: ?{EXPONENT}[-+]?\d+)?)")


def with_maxima_rows(text: str) -> str:
    """Maxima does not echo what it reads from a pipe, so what it prints stands where the input would."""
    parts, number = _MAXIMA_LABEL.split(text), 1
    for j, (part, following) in enumerate(pairwise([*parts, ""])):
        if (prompt := _PROMPT.match(part)) and _is_printed(part[prompt.end() :], prompt[1], following):
            parts[j] = _whole_rows(part[prompt.end() :], number)
        elif prompt and (typed := re.match(r".*[;$][ \t]*\n", part)):
            parts[j] = typed[0] + _whole_rows(part[typed.end() :], number + 1)
        number += part.count("\n")
    return "".join(parts)


def _is_printed(text: str, label: str, following: str) -> bool:
    """Input ends with ; or $, or is a command, or has an answer."""
    first = text.partition("\n")[0]
    if re.search(r"[;$][ \t]*$", text, re.M) or _COMMAND.match(first):
        return False
    answered = re.match(rf"\(%o{label}\)(?! +done\b)", following) and not _ROW.fullmatch(first)
    return not answered and all(map(is_function, re.findall(r"\b([^\W\d]\w*)\(", first)))


def _whole_rows(text: str, number: int) -> str:
    """Rows of numbers, with each minus at its number, and a backslash where a long row goes on, indented."""
    lines = text.split("\n")
    for j, (above, line, below) in enumerate(zip(lines, lines[1:], lines[2:]), 1):
        if above.strip().isdigit() and below.strip().isdigit() and _BAR.fullmatch(line):
            raise two_dimensional(number + j)
    start = next((j for j, line in enumerate(lines) if line.strip() and _ROW.fullmatch(line)), len(lines))
    if any(re.search(r"[-+*^]", line) for line in lines[:start]) or not all(map(_ROW.fullmatch, lines[start:])):
        return text
    for j, (above, line) in enumerate(pairwise(lines[start:]), start):
        lines[j] += "\\" * bool(_WRAPPED.match(f"{above}\n{line}"))
    return re.sub(r"(?<!\S)- (?=\d)", "-", "\n".join(lines))


def check_uncut(rows: list[Line], reading: Account) -> None:
    """A number that is cut at a full line would pass for two.

    They are not joined, since nothing tells a number that just fills its line from one that goes on.
    """
    width = max(len(row.text) for row in rows)
    if width < SHORTEST_FULL_LINE:
        return
    cuts, whole, first = list[tuple[int, int]](), 0, 0  # the first and the last row of each number that may be cut
    for j, (above, row) in enumerate(pairwise(rows), 1):
        if len(above.text) < width or row.number != above.number + 1:
            first = j
        elif not _may_go_on(rows[first], row):
            first, whole = j, whole + 1
        elif len(row.text) < width:
            cuts.append((first, j))
    odd = list[tuple[int, int]]()
    for a, b in cuts:
        odd += [(a, b)] * ((bool(odd) and odd[-1][1] + 1 == a) or _is_stub(rows, a, b))
    sure = [(a, b) for a, b in cuts if re.match(r"0\d|/", rows[b].text)]
    if not sure and len(odd) <= whole * any("." in rows[a].text for a, _ in odd):  # decimals often share a width
        return
    # In a series that grows, every number from the first long one on is cut.
    steady = len(cuts) > 1 and cuts[0][0] > 0 and all(b + 1 == a for (_, b), (a, _) in pairwise(cuts))
    row = rows[(sure or odd)[0][1]]
    cause = f"{row.place}: {brief(row.text)} may be the end of a number that is cut at column {width}"
    remedy = "print it without line wrap, or end each cut line with a backslash; if it is whole, put a space before it"
    if sure or (steady and odd[0] == cuts[0] and cuts[-1][1] == len(rows) - 1):
        raise SymodmError(f"{cause}: {remedy}")
    reading.doubts.append(f"{cause}, but is read by itself: {remedy}")


def _last_number(row: Line) -> str:
    return re.split(r"[\s,;=](?!E-?\d*$)", row.text)[-1]


def _may_go_on(first: Line, row: Line) -> bool:
    start = _last_number(first)
    return bool(_NUMBER_START.fullmatch(start) and _NUMBER.fullmatch(start + row.text))


def _is_stub(rows: list[Line], a: int, b: int) -> bool:
    """Whether row b is unlike the long number in row a, and unlike those before it. Zeros may come at regular steps."""
    start, end = _last_number(rows[a]), rows[b].text
    above = [_last_number(row) for row in rows[max(a - 4, 0) : a]]
    if above[-1:] == [end] == ["0"]:
        return above[-2:-1] != ["0"] and [row.text for row in rows[b + 1 : b + 2]] == ["0"]
    before = next((number for number in reversed(above) if number != "0"), start)
    if "." in start or "/" in start:
        return len(end) > 9 or len(before) > 2 * len(end) + 9
    return 4 * len(end) < 3 * len(start) and len(before) > len(end) + 9
