"""The decoration that LaTeX, Mathematica, R, MATLAB, Fortran, C, numpy and pandas put around plain numbers."""

import re
from collections.abc import Sequence
from functools import reduce

from .._numbers.literal import EXPONENT, FORTRAN_EXPONENT
from .._runtime.errors import SymodmError
from .account import Account, Line
from .cells import open_brackets
from .programs import fixed_form_joined, refuse_two_dimensions

#: Patterns, and what replaces each, in this sequence.
_LATEX = {
    r"\\(?:caption|label|h?phantom|cline|cmidrule)\*?\{(?:[^{}]|\{[^{}]*\})*\}|\\(?:hline|\w+rule|centering)\b": "",
    r"\\begin\{(?:tabular|array|longtable|table)\*?\}[^&\\]*|\\(?:begin|end)\{\w{1,20}\*?\}|\\nonumber|\\(?=_)": "",
    r"\\(?:math(?:cal|rm|it|bf)|text(?:bf|it)?|operatorname|num)\{([^{}]*)\}": r" \1",
    r"(?<=\d)(?<!\b10)\$\^": "?^",  # the mark of a footnote is no power
    r"(?<!-)-(?=-\$?\d)|(?<=\d)\\,(?=\d)|\\(?:left|right|displaystyle|[bB]igg?[lr]?)(?![a-z])|\\[\[\]()]|\$": "",
    r" *\\%": "%",
    r"\\[,;:! ]|\\q?quad|~": " ",
    r"(?<=_)\{ ?(\w+)\}|\{([-,])\}": r"\1\2",
    r"\\[lcv]?dots[bc]?": "...",
    r"\\(?:times|cdot)(?![a-z])|\\\*": "*",
    r"\\pm(?![a-z])": "±",
    r"\\[dt]?frac ?(\d)(\d)": r" frac(\1)(\2)",
    r"\\[dt]?frac ?": " frac",
    r"\\sqrt\[(\d+)\]": r" root(\1)",
    r"(?<=\d)\\(?=[A-Za-z])": "",
    r"\\(?=[A-Za-z{}])": " ",
    r"\{": "(",
    r"\}": ")",
}
_ROW_END = r"\\\\(?:\[\w+\])?"
_IS_LATEX = re.compile(r"\\[A-Za-z*]|[_^]\s*\{|\$[^$\n]+\$|\$\$|&.*\\\\")
_PLAIN_MATRIX = re.compile(r"\\pmatrix\{((?:[^\\]|\\(?!pmatrix))*?)\\cr(\s*)\}")
_IS_TABULAR = re.compile(r"\\begin\{(?:tabular|array|longtable)|\\hline|^[ $]*\d+[ $]*&", re.M)
#: Lines that hold no value: rules, empty rows, the footers of pandas, the column numbers of R.
_DECORATION = re.compile(
    r"(?!\"\"$)[\s,;|\"]*|(?!\s*:?=\s*-\s*$)(?=(?:[^-=_~]*[-=_~]){2})[-=_+:|~,;\s]{3,}"
    r"|(?:Name: .*)?(?:Length: \d+, )?dtype: \w+"
    r"|\[\d+ rows x \d+ columns\]|(?:\s*\[,\d+\])+\s*"
)
_NEXT_ASSIGNMENT = re.compile(r";\s*(?=[^\W\d]\w{0,40}(?:[(\[]\w+[)\]])? ?:?=)|,\s*(?=[^\W\d]{1,20}[(\[]?\d+[)\]]? ?=)")
_ORDERS_ACROSS = re.compile(r"\b([^\W\d]{1,20}) ?= ?\d+; ?\1 ?= ?\d+(?:;|\s*$)")
_STEP = re.compile(r"\s*(\w+(?:[(\[]\w+[)\]])?) *(?:\+=|:?= *\1 *(?=[-+]|$))")
_R_VECTOR = re.compile(r"\s*\[(\d+)\] +([-+\"\d.NI].*)")
_PAIR = re.compile(r"\s*\( *([-+]?[\d.][-+\w./]*) *, *([-+]?[\d.][-+\w./]*) *\)\s*")
_PAIR_OR_COMPLEX = "(1.0, a), (2.0, b) may be orders and values, or complex: write (1, a), or complex(1.0, a)"
_SCALE = re.compile(r"\s*1\.0+(e[-+]\d+) +\*\s*")
_COLUMNS = re.compile(r"\s*Columns? (\d+)(?: (?:through|to|and) \d+)?:?\s*")

_IN_EXPRESSIONS = {
    r"\+/-": "±",
    r"\(/": "[",
    r"(?<=[\s,])&": "",
    r"/\)|\]\.?'$": "]",
    r"\bRational\{\w{1,40}\}(?=\[)": "",
    r",\s*(?:domain|dtype|symbol) ?= ?[\w'.<]{1,20}": "",
    r",\s*(?:(?:domain|window)=\[-1\.?, +1\.?\]|shape=\([\d, ]+\))|-(?=Infinity,)": "",
}
#: Dots after the last term. Those right after a decimal stand for more digits.
_LAST_DOTS = re.compile(r"(?:[,+-]\s{0,9}|\s|^)\.\.\.(?=,?\s*[\])}]?[\s;.]*$)")
_NUMPY_WRAPS_BEYOND = 40
_FORTRAN_DATA = re.compile(r"(\s*)data +\w+(?:\([\w:]+\))? */(.*)/\s*", re.I | re.S)
_REPEAT = re.compile(r"(?<![^,\s])(\d{1,3})\*([^,()]{1,99}(?![^,])|\([^()]{1,99}\))")
_SPACE_BETWEEN = re.compile(r"\s(?<=[\w.)%'\"]\s)(?=\s*[-+]?[\w.('\"])(?!E-?\d|\s*[-+][\d.]+(?:e[-+]\d+)?j)")


def plain_lines(lines: list[Line], comments: dict[int, str], reading: Account) -> list[Line]:
    """The lines that hold something, without decoration, each with the gap above it."""
    refuse_two_dimensions(lines)
    lines = [line._replace(text=re.sub(r"\\\[([A-Z]\w+)\]", r"\1", line.text)) for line in lines]
    kept, gap, depth = list[Line](), None, 0
    for line in _without_latex(fixed_form_joined(lines, reading)):
        if not _DECORATION.fullmatch(line.text) or (depth > 0 and line.text.strip() in (",", ";")):
            text = re.sub(r"^ *(?:k|n|order) ?= ?(\d+)[,;:]? +([^\W\d_]+)\w* ?=", r"\2_\1 =", line.text)
            text = re.sub(r"^ *\[\d+,\]", "", text)  # R numbers the rows of a matrix
            first, *others = [text] if _ORDERS_ACROSS.search(text) else _NEXT_ASSIGNMENT.split(text)
            kept += [Line(line.number, first, gap), *(Line(line.number, other) for other in others)]
            gap, depth = None, max(depth + open_brackets(text), 0)
        elif kept or line.number in comments:
            gap = comments.get(line.number, "").strip() or gap or "---" * ("--" in line.text)
    if kept and re.fullmatch(r"[\s,;|+]*(?:\.\.\.[\s,;|]*)+", kept[-1].text):
        reading.taken[kept.pop().place] = "the series goes on"
        kept[-1:] = [line._replace(text=line.text.rstrip(" +-")) for line in kept[-1:]]
    kept[-1:] = [line._replace(text=_LAST_DOTS.sub("", line.text)) for line in kept[-1:]]
    kept = _pairs(_accumulated(kept), reading)
    return _r_vectors(_matlab_matrices(_pari_matrix(kept, reading), reading), reading)


def _accumulated(lines: list[Line]) -> list[Line]:
    """C and Fortran build a long sum in steps: F = a, then F += b or F = F + b. FORM may write _ for the name."""
    kept, name = list[Line](), None
    for line in lines:
        step = _STEP.match(line.text)
        if step and name and step[1] in (name, "_"):
            kept[-1] = kept[-1]._replace(text=kept[-1].text.rstrip(";: "))
            rest = line.text[step.end() :].strip()
            line = Line(line.number, re.sub(r"^(?:([-+]) *)?", lambda sign: f"{sign[1] or '+'} ", rest))
        elif "=" in line.text:
            name = match[1] if (match := re.match(r"\s*(?:\w+ +)?([\w()\[\]]+) *:?=", line.text)) else None
        kept.append(line)
    return kept


def _pairs(lines: list[Line], reading: Account) -> list[Line]:
    """One pair of decimals on each line is a complex number, as Fortran and C++ print it."""
    pairs = [match.groups() for line in lines if (match := _PAIR.fullmatch(line.text))]
    if len(pairs) < max(len(lines), 2) or reading.column is not None:
        return lines
    if not all("." in part for pair in pairs for part in pair):
        return lines
    if all(re.fullmatch(r"\d+\.0*", first) for first, _ in pairs):
        raise SymodmError(f"{lines[0].place}: {_PAIR_OR_COMPLEX}")
    return [line._replace(text=f"{a}{'+' * (b[0] not in '+-')}{b}i") for line, (a, b) in zip(lines, pairs)]


def _pari_matrix(lines: list[Line], reading: Account) -> list[Line]:
    """PARI puts each row of a matrix in its own brackets, with a blank line between rows, padded to one width.

    Rows that a loop prints, or that are too long to pad, are known by the orders in their first column.
    """
    pairs = [re.fullmatch(r"\[ *(\d+),? +([^\[\],;]+)\]", line.text) for line in lines]
    if len(lines) > 2 and all(pairs) and not reading.column and _counts_up([pair[1] for pair in pairs if pair]):
        return [Line(line.number, f"{pair[1]} {pair[2]}") for line, pair in zip(lines, pairs) if pair]
    even = len({len(line.text) for line in lines}) == 1 or not any(" " in line.text for line in lines)
    rows = even and all(re.fullmatch(r"\[[^\[\],;]+\]", line.text) for line in lines)
    if len(lines) > 2 and rows and all(line.gap == "" for line in lines[1:]) and len(lines[0].text.split()) <= 3:
        return [Line(line.number, line.text[1:-1]) for line in lines]
    return lines


def _without_latex(lines: list[Line]) -> list[Line]:
    if not _IS_LATEX.search(whole := "\n".join(line.text for line in lines)):
        return lines
    if re.search(r"@\{[.,]\}", whole):
        raise SymodmError("the table splits its numbers at the decimal mark, with @{.}: write each in one cell")
    whole = _PLAIN_MATRIX.sub(_plain_matrix, _without_over(whole))
    lines = [line._replace(text=text) for line, text in zip(lines, whole.split("\n"))]
    between = "|" if _IS_TABULAR.search(whole) else " "
    rows = ((x, _rewritten(row, _LATEX)) for x in lines for row in re.split(_ROW_END, x.text.replace("&", between)))
    return [line._replace(text=row) for line, row in rows if row.strip() or not line.text.strip()]


def _without_over(text: str) -> str:
    """Plain TeX, as Maxima writes it, has {a \\over b} for a fraction."""
    parts, groups = list[str](), list[int]()  # where in `parts` each open group starts
    for part in re.split(r"(\\over(?![a-z])|\\[{}]|[{}])", text) if "\\over" in text else [text]:
        if part == "{":
            groups.append(len(parts))
        elif part == "}" and groups:
            part = "}" * len(parts[groups.pop()])
        elif part == "\\over" and groups:
            parts[groups[-1]], part = "{{", "}/{"
        parts.append(part)
    return "".join(parts)


def _plain_matrix(match: re.Match[str]) -> str:
    """PARI's \\pmatrix{a&b\\cr} as a list of rows."""
    return "[[" + match[1].replace("&", ",").replace("\\cr", "],[") + match[2] + "]]"


def _rewritten(text: str, rules: dict[str, str]) -> str:
    return reduce(lambda text, pattern: re.sub(pattern, rules[pattern], text), rules, text)


def _r_vectors(lines: list[Line], reading: Account) -> list[Line]:
    """R starts each line of a vector with the number of its first item."""
    kept, count = list[Line](), 0
    for line in lines:
        if not (match := _R_VECTOR.fullmatch(line.text)) or match[1] == "1":
            kept.append(line._replace(text=f"[{match[2]}]") if match else line)
        elif match[1] == str(count + 1):
            kept[-1] = kept[-1]._replace(text=f"{kept[-1].text[:-1]} {match[2]}]")
            reading.taken[line.place] = "continued"
        else:
            raise SymodmError(f"{line.place}: item {match[1][:9]} does not follow item {count}: print the whole vector")
        count = int(match[1]) - 1 + len(match[2].split()) if match else 0
    return kept


def _matlab_matrices(lines: list[Line], reading: Account) -> list[Line]:
    """MATLAB takes out a common power of ten, under which every decimal is rounded, and prints in blocks of columns."""
    kept, scale, top, row = list[Line](), "", 0, None
    for line in lines:
        if match := _SCALE.fullmatch(line.text):
            scale, reading.taken[line.place] = match[1], "a factor of the numbers below"
        elif match := _COLUMNS.fullmatch(line.text):
            top, row = (len(kept), None) if match[1] == "1" else (top, top)
        else:
            scale, row = ("", None) if re.search(r"[^\d\s.ei+/-]", line.text) else (scale, row)
            places = len(re.findall(r"\.(\d*)", line.text + ".")[0])
            text = re.sub(r"\.\d+", rf"\g<0>(0.{'0' * places}5){scale}", line.text) if scale else line.text
            if row is None or row >= len(kept):
                kept.append(line._replace(text=text))
            else:
                kept[row], row = kept[row]._replace(text=f"{kept[row].text} {text}"), row + 1
                reading.taken[line.place] = "continued"
    return kept


def bare(text: str, reading: Account, fortran: bool = False) -> str:
    """An expression in the grammar's own notation."""
    text = re.sub(r'^(\s*)"([^"]+)"\s*$', r"\1\2", text)  # as Maxima's string() gives it
    if data := _FORTRAN_DATA.fullmatch(text):
        repeated = _REPEAT.sub(lambda match: ",".join([match[2]] * int(match[1])), data[2], count=100)
        text, fortran = f"{data[1]}[{repeated.replace('*', '?')}]", True  # a count that is left is no factor
    if fortran or re.search(rf"\(/|\d\.?{FORTRAN_EXPONENT}[-+]?\d|\d_[dw]p", text):
        text = re.sub(r"(?<![\w)])\(([^(),/]+,[^(),/]+)\)", r"complex(\1)", text)
    if re.match(r"[\s\[]*\(1\.\d*, ?[^(),]+\), ?\(2\.", text):
        raise SymodmError(_PAIR_OR_COMPLEX)
    text = _rewritten(_LAST_DOTS.sub("", text.rstrip(" \t\n;:~$")), _IN_EXPRESSIONS)
    text = re.sub(r"\](?=\s+\[)", "],", text) if text.lstrip().startswith("[[") else text
    if text.lstrip().startswith(("{", "c(")):  # C and R mark the type of a number
        text = re.sub(r"(?<=[\d.])(?:[fFL]|LL)(?=\s*[,/})])", "", text)
    return re.sub(r"(?<![\w\]])\[([^\[\]]*)\]", lambda match: _matrix(match[1], reading), text)


def _matrix(body: str, reading: Account) -> str:
    """In square brackets a space may part items, and ; rows."""
    if "," not in re.sub(r"\([^()]*\)", "", body):
        if ";" not in body and reading.column != "all":
            _check_one_list(body.split("\n"), reading)
        # A sign that is left between plain numbers is spaced so that the grammar refuses it.
        body = re.sub(rf"([-+])(?<!{EXPONENT}.)\s*(?=[\d./]+(?:[\s,;]|$))", r" \1", _SPACE_BETWEEN.sub(r",\g<0>", body))
    rows = body.rstrip("; \n").split(";")
    return "[" + (rows[0] if len(rows) == 1 else ",".join(f"[{row}]" for row in rows)) + "]"


def _check_one_list(lines: list[str], reading: Account) -> None:
    """Refuse lines in brackets that look like the rows of a matrix with orders, and warn of other even, short ones."""
    rows = [line.split() for line in lines if line.strip()]
    if len(rows) < 2 or all(len(row) == 1 for row in rows):
        return
    is_block = len(set(map(len, rows))) == 1 and max(map(len, lines)) < _NUMPY_WRAPS_BEYOND
    remedy = "put ; between the rows of a matrix, or give column='all' (--column all) for one list"
    if (is_block or len(rows) > 2) and any(_counts_up(part) for part in (*zip(*rows), rows[0]) if len(part) > 1):
        raise SymodmError(f"the lines in brackets may be rows with their orders: {remedy}")
    if is_block:
        reading.doubts.append(f"the lines in brackets are taken as one list: {remedy}")


def _counts_up(words: Sequence[str]) -> bool:
    numbers = [re.sub(r"\.0*$", "", word) for word in words]
    return any(sorted(numbers) == sorted(map(str, range(start, start + len(words)))) for start in (0, 1))
