"""Several expressions in one file: whether one is plainly the result, and whether two may be parts of one."""

import re
from itertools import pairwise

from .._runtime.errors import brief
from .account import Account, Line
from .cells import is_number
from .grammar import names_in
from .statements import LIST, assigned, powers_in
from .variable import written_variable

_DIMENSION = re.compile(r"(?i)(?:(?:d|dim|dimension)=\d[-+](?:2\*?)?[^\W\d]+|(?:e|eps|epsilon|ε)=\d-d)[;:$]?")


def contenders(statements: list[list[Line]], reading: Account) -> list[list[Line]]:
    """The statements that may be meant. The last stands out below definitions, or with a warning below shorter ones."""
    kept = [statement for statement in statements if not _is_dimension(statement)] or statements
    *earlier, last = kept
    names, body = assigned(last)
    variable = written_variable(body, reading) if not LIST.match(body) else ""
    size = len(powers_in(last, reading)) if variable else len(re.findall(r"[,\s]+", body.strip())) + 1
    rivals = [other for other in earlier if not _defines(variable, other)]
    if size < 2 or not all(_is_shorter(other, size, reading) for other in rivals):
        return kept
    if rivals:
        left_out, name = assigned(rivals[0])[0][0], names[0] if names else last[0].place
        remedy = f"confirm it with column={name!r}, or pick that with column={left_out!r} (--column)"
        reading.doubts.append(f"{last[0].place} is read, and {brief(left_out)} is left out: {remedy}")
    return [last]


def _is_dimension(statement: list[Line]) -> bool:
    """As in d = 4 - e, or e = 4 - d."""
    names, body = assigned(statement)
    return bool(names and _DIMENSION.fullmatch(f"{names[0]}={''.join(body[:80].split())}"))


def _defines(variable: str, statement: list[Line]) -> bool:
    """As in g = u/6, above a series in g."""
    names, body = assigned(statement)
    return names[:1] == [variable] and variable not in names_in(body) and not LIST.match(body)


def _is_shorter(statement: list[Line], size: int, reading: Account) -> bool:
    """Whether a named formula has fewer terms than the result, and no O-term."""
    names, body = assigned(statement)
    if not names or LIST.match(body) or re.search(r"O ?[(\[]|SeriesData", body):
        return False
    return max(len(powers_in(statement, reading)), 2) < size


def doubt_continuations(polynomials: list[list[Line]], reading: Account) -> None:
    """Warn if a polynomial is read without a neighbour whose powers take up where its own leave off."""
    for above, below in pairwise(polynomials):
        unread = [part for part in (above, below) if reading.taken[part[0].place] == "not read"]
        if len(unread) != 1 or below[0].gap or assigned(below)[0] or _is_dimension(above):
            continue
        if above[-1].text.rstrip().endswith((";", "$")):
            continue
        first, second = powers_in(above, reading), powers_in(below, reading)
        if not (first and second) or max(first) < min(second) or min(first) > max(second):
            doubt = f"{brief(unread[0][0].text.strip())} is left out, but may be part of the same series"
            reading.doubts.append(f"{unread[0][0].place}: {doubt}: join the two with a sign, or put # before it")


def doubt_settings(polynomials: list[list[Line]], reading: Account) -> None:
    """Warn of N = 3 above -g + g^2, where nothing but the minus sign joins the two."""
    for first, second, *rest in (part for part in polynomials if part[1:]):
        names, value = assigned([first])
        read = reading.taken[first.place] != "not read"
        alone = second.text.startswith("-") and not any(line.text.startswith(("+", "-")) for line in rest)
        if read and alone and names and is_number(value, reading) and not second.text.startswith("- "):
            doubt = f"{brief(first.text.strip())} is taken as the constant term"
            reading.doubts.append(f"{first.place}: {doubt}: join the two lines if that is right, or put # before it")


def doubt_updates(polynomials: list[list[Line]], lines: list[Line], reading: Account) -> None:
    """Warn if a later line changes the polynomial that is read, as F -= g or F = 2*F does."""
    read = [part for part in polynomials if reading.taken[part[0].place] != "not read"]
    for part, name in ((one, re.escape(name)) for one in read for name in assigned(one)[0][:1]):
        update = re.compile(rf"\s*(?:{name}|_) *(?:[-+*/]=|:?=.*(?<!\w)(?:{name}|_)(?!\w))")
        unread = (line for line in lines if line.number >= part[-1].number and line not in part)
        if line := next((line for line in unread if update.match(line.text)), None):
            doubt = f"{brief(line.text.strip())} changes the series, but is left out"
            reading.doubts.append(f"{line.place}: {doubt}: write the series as one sum")
