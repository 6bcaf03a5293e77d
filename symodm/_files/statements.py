"""Where a statement ends. A line break inside an expression means nothing, so the grammar decides what is inside."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

from .._numbers.literal import EXPONENT, SPACED_EXPONENT
from .._runtime.errors import SymodmError, brief
from .account import Account, Line
from .calculator import Calculator, Power
from .cells import is_number, is_prose, numbers_in, open_brackets
from .dialects import bare
from .grammar import is_function, names_in
from .variable import written_powers, written_variable

#: What stands left of an assignment: a label such as G.f.:, a type, a name, and its arguments or bounds.
ASSIGNMENT = re.compile(
    r"\s*(?:[^\n]{0,120}:: ?|[^\W\d][\w.() -]{0,40}(?:: *|\. +))??"
    r"(?:[\w:<>*]{1,40} +){0,4}?\*?([^\W\d][\w.']{0,80}|1/\w+)(?:\^\(?-?\w+\)?)?"
    r" ?((?:[(\[][\w:*,.() \[\]]{0,60}[)\]])?)\s*(?::?=(?![=>])|<-|(?<=\])(?=\{)|: ?(?=[\[{])|:(?=[^:;]*[;$]\s*\Z)"
    r"|(?<=\.\w\.):(?![^=]*=))"
)
#: How a list begins.
LIST = re.compile(
    r"\s*(?:(?!\[[^\W\d][\w ]*\](?<!\d\])$)[\[{]|\(/|\((?:[^(),]|\([^()]*\))*,(?!\d+\)$)|(?i:data) +[\w(:)]+ */"
    r"|[\w.]{1,40}\(\[|c\(|List\[|Rational\{\w{1,40}\}\[)"
)
_OPERATORS = tuple("+-*/^=")
_CLOSING_MARKS = (";", ":", "$")
_WORD = re.compile(r"[^\W\d]\w*")
_LETTERS = re.compile(r"[^\W\d]+")
#: A program breaks a number without a mark only where the line is full, and none has shorter lines than this.
SHORTEST_FULL_LINE = 30
#: A digit that is glued to an exponent by mistake raises it by this much at least.
_LEAST_FALSE_STEP = 9
#: So many lines of one paragraph are tried as the start of a polynomial. More would take quadratic time.
_MOST_ATTEMPTS = 6


class Statements:
    """Finds the lines that belong together."""

    def __init__(self, lines: list[Line], reading: Account) -> None:
        self._lines, self._reading = lines, reading
        self._tried_until, self._attempts = 0, Counter[int]()

    def at(self, start: int) -> list[Line]:
        """The lines of the statement that begins at this index."""
        lines, end = self._lines, self._evident_end(start)
        if start >= self._tried_until or self._attempts[self._tried_until] < _MOST_ATTEMPTS:
            farthest = self._farthest_end(start)
            self._tried_until = max(self._tried_until, farthest)
            self._attempts[self._tried_until] += 1
            if farthest > end and self._is_one_polynomial(lines[start:farthest]):
                return lines[start:farthest]
        return lines[start:end]

    def _evident_end(self, start: int) -> int:
        """The end of what open brackets and signs join, whether or not it then fits the grammar."""
        lines, first, end = self._lines, self._lines[start].text.strip(), start + 1
        depth = open_brackets(first) + bool(re.fullmatch(r"(?i)data +[\w(:)]+ */[^/]*", first))
        goes_on = (*_OPERATORS, *((",", "...") if ASSIGNMENT.match(first) else ()))
        powers = any(re.match(r"\s*[-+][\d./]+ [^\W\d]\w*(?:\^|\*\*)\d", line.text) for line in lines[end : end + 2])
        while end < len(lines):
            last, (_, following, gap) = lines[end - 1].text.strip(), lines[end]
            unfinished = last.endswith(goes_on) and not last.endswith(("--", "=="))
            called = re.search(r"\b(?:Poly|poly1d|SeriesData)$", last[-20:]) and re.match(r"\s*[(\[]", following)
            if depth <= 0 and not (unfinished or called or re.match(r"\s*:?=(?![=>])", following)):
                named = re.fullmatch(r"[^\W\d][\w()]*|\[.*\]", last) and last not in following
                named = named and not last.startswith("frac(")
                term = powers or not numbers_in(following, self._reading)[0]
                signed = re.match(r"\s*[-+]" if gap is None else r"\s*\+", following) and term
                if named or last.endswith(_CLOSING_MARKS) or not (signed or re.match(r"\s*[-+*/] ", following)):
                    break
            depth, end = depth + open_brackets(following), end + 1
        return end

    def _farthest_end(self, start: int) -> int:
        """The end of the lines that might still be one polynomial."""
        lines, depth = self._lines, open_brackets(self._lines[start].text)
        names = set(_WORD.findall(re.sub(r"\d", " ", lines[start].text)))
        for end in range(start + 1, len(lines)):
            last, line = lines[end - 1].text.strip(), lines[end]
            following = line.text.strip()
            if depth <= 0 and not last.endswith(_OPERATORS):
                if last.endswith(_CLOSING_MARKS) or is_prose(following) or ASSIGNMENT.match(following):
                    return end
                # FORM leaves a blank line before each bracket, and before the constant that ends the sum.
                closes = line.gap == "" and following.endswith(";") and lines[start].text.rstrip().endswith("=")
                if line.gap is not None and not (closes or re.match(r"[+*/^]|- ", following)):
                    return end
                is_new_word = following.rstrip("!.").isalpha() and following not in names
                if is_new_word and not _leads_on(lines[end + 1 : end + 2]):
                    return end + (len(following) == 1 or not names_in(following))
            depth += open_brackets(following)
            names.update(_WORD.findall(re.sub(r"\d", " ", following)))
        return len(lines)

    def _is_one_polynomial(self, lines: list[Line]) -> bool:
        """Whether the lines together give each power once. Where no sign joins them, the powers must be in sequence."""
        texts = [line.text.strip() for line in lines]
        variable = written_variable(assigned(lines)[1], self._reading) if any(map(_WORD.search, texts)) else ""
        if not variable or all(text.isalpha() or is_number(text, self._reading) for text in texts):
            return False
        labelled = re.fullmatch(r"[^\W\d]\w*[(\[]\w+[)\]]", texts[0]) and "=" not in texts[1]
        if (labelled and names_in(texts[0])) or (texts[0] == variable and variable not in "".join(texts[1:])):
            return False  # a heading
        if _WORD.fullmatch(texts[0]) and texts[0] != variable and names_in(texts[0]) and "=" not in texts[1]:
            return is_function(texts[0]) and texts[1].startswith(("(", "[")) and bool(powers_in(lines, self._reading))
        unsigned = _unsigned_breaks(lines)
        if any(_holds_twice(variable, texts[j - 1], texts[j]) for j in unsigned):
            return False
        if not (powers := powers_in(lines, self._reading)):
            return False
        if not unsigned:
            return True
        if re.search(r"SeriesData|\bO[(\[]", "".join(texts[: unsigned[-1]])):
            return False  # no factor follows an O-term
        if not _in_sequence(powers) or any(self._reading.column == line.place for line in lines):
            return False
        return self._goes_on(lines, unsigned[0], variable)

    def _goes_on(self, lines: list[Line], j: int, variable: str) -> bool:
        """Whether line j continues those above. If each side is whole, and no layout binds them, that is in doubt."""
        first, line, (names, above) = lines[0].text, lines[j].text, assigned(lines[:j])
        indented = len(line) - len(line.lstrip()) > len(first) - len(first.lstrip())
        foreign = names_in(above) and variable not in names_in(above) and not (indented and re.search("[-+*/]", above))
        cut = len(lines) > 2 and {len(x.text) for x in lines[:-1]} == {max(len(first), SHORTEST_FULL_LINE)}
        if (foreign and not cut) or re.match(r"\s*(?:SeriesData|series|Poly)\b", line):
            return False
        closed = names and lines[-1].text.rstrip().endswith(_CLOSING_MARKS)
        is_short = j == 1 and len(first) < SHORTEST_FULL_LINE
        setting = is_short and names and re.fullmatch(r"[-+\d./ ]+(?:e[-+]?\d+)? *", above)
        halves = (powers_in(half, self._reading) for half in (lines[:j], lines[j:]))
        bound = cut or ((indented and closed) if setting else (indented or closed))
        if bound or not (setting or all(powers and _in_sequence(powers) for powers in halves)):
            return True
        if setting:
            remedy = "put # before it, or end it with * if it is a factor of the next line"
            self._reading.doubts.append(f"{lines[0].place}: {brief(first.strip())} is taken as a setting: {remedy}")
            return False
        remedy = f"join the two if that is right, or pick one with column={lines[j].place!r} (--column)"
        doubt = f"{brief(line.strip())} is taken to continue the line above"
        self._reading.doubts.append(f"{lines[j].place}: {doubt}: {remedy}")
        return True


def powers_in(lines: list[Line], reading: Account) -> list[Power]:
    """The powers as they are written, or none if the lines are no polynomial."""
    body = assigned(lines)[1].replace("\n", " ")
    trial = replace(reading, calculator=Calculator(len(body)), taken={}, doubts=[])
    try:
        return written_powers(bare(body, trial).rstrip(",."), trial)
    except SymodmError:
        return []


def _leads_on(lines: list[Line]) -> bool:
    """Whether there is a line, and it may go on from a name."""
    return any(re.match(r"\s*[-+*/^(\[;]", line.text) for line in lines)


def _unsigned_breaks(lines: list[Line]) -> list[int]:
    """The lines that follow the one above with no operator between the two, outside all brackets."""
    breaks, depth = [], 0
    for j, (above, line) in enumerate(pairwise(lines), 1):
        depth, left, right = depth + open_brackets(above.text), above.text.strip(), line.text.strip()
        signed = left.endswith(_OPERATORS) or right.startswith((*_OPERATORS, ":"))
        breaks += [j] if depth <= 0 and not signed and not _is_call(left, right) else []
    return breaks


def _is_call(left: str, right: str) -> bool:
    name = re.search(r"[^\W\d]\w*$", left[-40:])
    return bool(name and right.startswith(("(", "[")) and is_function(name[0]))


def _holds_twice(variable: str, left: str, right: str) -> bool:
    """Whether the term that spans a break would have the variable on both sides of it."""
    plain = [re.sub(r"\([^()]*\)", lambda match: re.sub("[-+]", " ", match[0]), text) for text in (left, right)]
    sides = re.split("[-+]", plain[0])[-1], re.split("[-+]", plain[1])[0]
    return all(variable in names_in(side) for side in sides)


def _in_sequence(powers: list[Power]) -> bool:
    steps = [b - a for a, b in pairwise(powers)]
    one_way = all(step > 0 for step in steps) or all(step < 0 for step in steps)
    return one_way and (len(set(steps)) == 1 < len(steps) or all(abs(step) < _LEAST_FALSE_STEP for step in steps))


def assigned(statement: list[Line]) -> tuple[list[str], str]:
    """The names that a statement gives to its value, and the value."""
    text = unwrapped(statement)
    if not (match := ASSIGNMENT.match(text)) or open_brackets(match[2]):
        return [], text
    body = "\n" * match[0].count("\n") + text[match.end() :]
    return [match[1] + match[2] * ("::" not in match[0] and not body.lstrip().startswith("{")), match[1]], body


def unwrapped(statement: list[Line]) -> str:
    """The text of a statement, with each line break moved on to where one item or term ends and the next begins.

    So no later step meets a break inside a term, and an error still names its line, or one shortly before it.
    """
    if len(statement) == 1:
        return statement[0].text
    whole = "".join(line.text for line in statement)
    has_rows = "," not in re.sub(r"\([^()]*\)", "", whole) and bool(re.search(r"(?<![\w\] ]) *\[|^ *\[", whole))
    full, parts, owed, depth = _full_lines(statement), [statement[0].text.strip()], 0, 0
    names = {word for line in statement if full for word in _LETTERS.findall(line.text)}
    for above, line in pairwise(statement):
        left, right = above.text.strip(), line.text.strip()
        depth, owed = depth + open_brackets(left), owed + line.number - above.number
        if above.number in full and _is_cut(above.text, right, names):
            joint = ""
        elif _is_between_parts(left, right, depth, has_rows):
            joint, owed = "\n" * owed + " ", 0
        else:
            joint = "" if _is_tight(left, right) else " "
        parts += [joint, right]
    return "".join(parts)


def _is_cut(left: str, right: str, names: set[str]) -> bool:
    """Whether a full line ends inside a number, or inside a name that is a function or stands whole elsewhere."""
    if (end := re.search(r"[^\W\d]+$", left[-40:])) and (start := _LETTERS.match(right)):
        return end[0] + start[0] in names or is_function(end[0] + start[0])
    return left[-1] in "0123456789." and bool(re.match(rf"[\d.]|{EXPONENT}[-+]?\d", right))


def _full_lines(statement: list[Line]) -> set[int]:
    """The numbers of the lines that may end in the middle of a number, as a terminal and FORM cut them."""
    widths = [len(line.text) for line in statement]
    if max(widths) < SHORTEST_FULL_LINE:
        return set()
    # In a list, a break between digits may also be a missing comma, or the end of a row.
    whole = "".join(line.text for line in statement)
    if "," in re.sub(r"pow\(\w+,", "", whole) or not written_variable(whole[:2000], Account()):
        cut = "," in whole and len(widths) > 2 and set(widths[:-1]) == {max(widths)}
        lost_commas = all(re.fullmatch(r"\d[\d.]*,.*", line.text) for line in statement[1:]) and len(widths) < 4
        return {line.number for line in statement} if cut and not lost_commas else set()
    return {line.number for line in statement if len(line.text) >= max(widths) - 2}


def _is_between_parts(left: str, right: str, depth: int, has_rows: bool) -> bool:
    if depth > 0:
        spaced = has_rows and not left.endswith((*_OPERATORS, "(", "[")) and not right.startswith(tuple("*/^)]"))
        return (spaced and not _is_call(left, right)) or (left.endswith(",") and not right.startswith("("))
    signed = left.endswith((" +", " -", "=")) or (right.startswith(("+ ", "- ")) and not left.endswith(_OPERATORS))
    return signed and not left.endswith(("^ -", "* -"))


def _is_tight(left: str, right: str) -> bool:
    """Whether the two sides belong together without a space, as in x^-1, 1.5*^3, 1.5E-3, 12.5 and O[x]."""
    exponent = re.search(rf"\d\.\d*(?: ?E|{SPACED_EXPONENT})[-+]?$", left[-200:]) and re.match(r"[-+]?\d", right)
    sign = re.search(r"[\^*(\[{,] ?[-+]$", left[-3:]) or left in ("+", "-")
    point = left[-1:].isdigit() and re.match(r"\.(?![.\d])", right)
    marks = left.endswith(tuple("([{^*/")) or right.startswith(tuple(")]}^*/,"))
    return bool(exponent or sign or point or marks or _is_call(left, right))
