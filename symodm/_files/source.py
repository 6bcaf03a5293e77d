"""From bytes to clean lines that keep their numbers: encodings, line ends, typography, comments and prompts."""

import csv
import os
import re
import unicodedata
from contextlib import suppress
from typing import IO

from .._numbers.literal import SPACED_EXPONENT
from .._runtime.errors import SymodmError, brief
from .account import Account, Line
from .cells import csv_records, open_brackets

Source = str | os.PathLike[str] | IO[str] | IO[bytes]
MAX_FILE_BYTES = 100 * 2**20
MAX_LINES = 2_000_000

_ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252"]
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("−–‐‑‒", "-")
    | dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060\x1a\x0c", "")
    | dict.fromkeys("\r\x85\u2028\u2029", "\n")
    | dict(zip("×·⋅“”„‘’⁄⋯", [*'***"""\'\'/', "..."]))
)
#: What Unicode itself maps to ASCII. After a digit, a fraction or a subscript would become more digits.
_STYLED = r"(?<!\d)(?<!\d )[¼-¾⅐-⅞]|(?<=[^\W\d])[₀-₉]+|[⁰¹²³⁴-⁻…\u00a0\u2002-\u200a\u202f\u3000\uff01-\uff5e]"
#: PARI's printf writes 7.5 e-1.
_SPACE_BEFORE_EXPONENT = rf"(\d\.\d+) (?={SPACED_EXPONENT}-?\d+(?![\w.*^]))"

_CLOSERS = {"(*": "*)", "/*": "*/", "#=": "=#"}
# ! and % need a space before them, so that 3! and 5% are not read as 3 and 5. A spreadsheet's
# #NUM! is no comment either.
_COMMENT = (
    r"^```|^sep=|\(\*|/\*|#=(?=\s)|#(?!(?:DIV/0|NUM|REF|VALUE|NULL)!|NAME\?|N/A)"
    r"|(?<!\S)(?:!|%(?!\d+ ?=)|//(?! ?[-\d(]))"
)
#: A backslash or Fortran's & continues a line, even in the middle of a number, of its _dp, or of **.
#: An & that stands alone in column 6 continues the line above instead.
_JOINT = re.compile(
    r"(?:(?<=[\d._])|(?<=_\w))&\n *& +(?=[\w.])|(?<=\*)&\n *& +(?=\*)"
    r"|(?:(?<!\n {5})&|&(?=[ \t]*\n[ \t]*&)|(?<!\\)\\)[ \t]*\n(?: \n(?=>))?[ \t>]*&?"
)
_INPUT = re.compile(
    r"(?! {5}[?>] {3})"  # a continued line of Fortran
    r"[ \t]*(?:In ?\[\d+\] ?:=?|>>>?|julia>|sage:|octave:\d+>|(?:\(\d\d:\d\d\) )?gp ?>|\(%i\d+\)|[?>](?= ))"
)
#: What Maxima's tex and fortran print follows the prompt. Its answers `done` and `false` hold nothing.
_OUTPUT = re.compile(
    r"[ \t]*(?:Out ?\[\d+\](?://\w+)? ?[=:]|%\d+ ?=|\(%i\d+\) (?=\$\$| {6})|/T/"
    r'|(?:\(%i\d+\) )*\(%[ot]\d+\)(?:/\w/)?(?: +(?:done|false|true|"?[^\s"]+\.mac"?) *$)?)'
)
#: The Mathematica kernel starts the further lines of an output with the sign that is a prompt in Maple and R.
_WRAPPED_OUTPUT = re.compile(r">(?= +[-+*/^] | {2,}\S)")


def read_content(source: Source) -> str | bytes:
    """All that a path or an open file holds."""
    try:
        if isinstance(source, (str, os.PathLike)):
            with open(os.path.expanduser(source), "rb") as file:
                return read_content(file)
        if not hasattr(source, "read"):
            raise SymodmError(f"{brief(source)} is no path: give a file name or an open file")
        data = source.read(MAX_FILE_BYTES + 1)
    except UnicodeError:
        raise SymodmError("the open file does not decode: give its path, or open it in binary mode") from None
    except OSError as error:
        name = brief(os.fspath(source) if isinstance(source, os.PathLike) else source, 200)
        raise SymodmError(f"cannot read {name} ({error.strerror}): check the path") from None
    if len(data) > MAX_FILE_BYTES:
        raise SymodmError(f"the file is past the size limit of {MAX_FILE_BYTES // 2**20} MB: keep fewer orders")
    return data


def as_text(data: str | bytes) -> str:
    """The text of a file, with Windows' line ends as plain ones."""
    text = data if isinstance(data, str) else _decoded(data)
    if text is None or "\0" in text:
        remedy = "save it as CSV or plain text in UTF-8, or as .npy"
        raise SymodmError(f"the file is not text in UTF-8, Windows-1252, or UTF-16 or -32 with a BOM: {remedy}")
    return re.sub("\r\r?\n", "\n", text).lstrip("\ufeff")


def _decoded(data: bytes) -> str | None:
    """The text in the first of the encodings that fits, or None."""
    from charset_normalizer import from_bytes

    # An empty sample turns off the statistics of languages, which take a few numbers and signs for Chinese.
    match = from_bytes(data, steps=1, chunk_size=0, cp_isolation=_ENCODINGS, preemptive_behaviour=False).best()
    return None if match is None else str(match)


def plain(text: str) -> str:
    """The text with ASCII signs, spaces, quotes, fractions and exponents, and one kind of line end."""
    text = re.sub(r"\x1b\[[\d;]*m|(?<=\d)[\u2009\u202f](?=\d{3})", "", text)  # colours, and gaps between digits
    text = re.sub("[⁻⁺]?[⁰¹²³⁴-⁹]+", r"^\g<0>", text)
    joined = re.sub(_SPACE_BEFORE_EXPONENT, r"\1", text)
    if not re.search(rf"(?<![^\W\d]){SPACED_EXPONENT}\b(?!-\d)", joined):  # unless that letter may be the variable
        text = joined
    text = re.sub(r"(?<=[\d.)]) ?[xX] ?(?=10\s{0,80}(?:\^|\*\*))", "*", text)
    wrapped = re.sub(r"(?<=[\d.)])(\s{0,80})[xX](?=\s{0,80}10\s{0,80}(?:\^|\*\*))", r"\1*", text)
    text = text if re.search(r"(?<![^\W\d])[xX]\b", wrapped) else wrapped  # unless x may be the variable
    text = re.sub(_STYLED, lambda match: unicodedata.normalize("NFKD", match[0]), text).translate(_TYPOGRAPHY)
    if text.count("\n") > MAX_LINES:
        raise SymodmError(f"the file is past the size limit of {MAX_LINES} lines: keep only the coefficients")
    return re.sub(r'(?m)^""$(?![\s"]{0,999}[-+.\d])|(?<=[^\W\d]\n)-[,;\t]$', "", text)  # empty rows that are no values


def with_whole_records(text: str) -> str:
    """The text with each quoted CSV cell on one line. Backslashes stand in for the lines that the cell took."""
    if '"' not in text:
        return text
    lines, start = text.split("\n"), 0
    with_commas = re.sub("[;\t]", ",", text).split("\n")  # a record ends at the same line, whichever the separator
    with suppress(csv.Error):  # what follows is no CSV
        for end, _ in csv_records(with_commas, ",", strict=True):
            joined = [" ".join(lines[start:end]), *[""] * (end - start - 1)]
            lines[start:end] = "\\\n".join(joined).split("\n")
            start = end
    return "\n".join(lines)


def without_comments(text: str) -> tuple[str, dict[int, str]]:
    """The text with its comments blanked, and the comments by line."""
    opening = re.compile(_COMMENT + ("" if re.search(r"&|\\begin|frac", text) else r"|\\\\ "), re.M)  # PARI's \\
    kept, comments, position, line = [], dict[int, str](), 0, 1
    while match := opening.search(text, position):
        before = text[position : match.start()]
        line += before.count("\n")
        position = _comment_end(text, match, line)
        breaks = text.count("\n", match.start(), position)
        comments |= dict.fromkeys(range(line, line + breaks + 1), text[match.end() : position].removesuffix("*)"))
        kept += [before, " " + "\n" * breaks]
        line += breaks
    return "".join([*kept, text[position:]]), comments


def _comment_end(text: str, opening: re.Match[str], line: int) -> int:
    closer, depth = _CLOSERS.get(opening[0]), 1
    marks = f"{re.escape(opening[0])}|{re.escape(closer)}" if closer else "(?m)$"
    for mark in re.compile(marks).finditer(text, opening.end()):
        depth += 1 if mark[0] == opening[0] else -1
        if not depth:
            return mark.end()
    raise SymodmError(f"line {line}: a comment is never closed: add {closer}")


def without_prompts(text: str, reading: Account) -> list[Line]:
    """The lines of a pasted session: its output if it has any, else what was typed."""
    typed, printed, depth, continued, end = [], [], 0, False, 1
    above, kernel = "", False  # the last line printed since the last prompt, and whether Mathematica printed it
    for parts in _JOINT.sub(lambda match: "\0" * match[0].count("\n"), text + "\n").split("\n"):
        line, number, end = parts.replace("\0", ""), end, end + 1 + parts.count("\0")
        reading.taken |= {f"line {other}": "continued" for other in range(number + 1, end)}
        output = _OUTPUT.match(line)
        if (above or kernel) and not output:
            is_open = kernel or re.search(r"(?<!-)[-+*/^,]$", above[-2:])
            output = re.match(">", line) if is_open else _WRAPPED_OUTPUT.match(line)
        prompt = None if output else _INPUT.match(line)
        body = line[match.end() :] if (match := output or prompt) else line
        is_input = bool(prompt or (continued and not output))
        typed.append(Line(number, body if is_input else ""))
        # The label of an output becomes spaces, so that each sign keeps its column.
        printed.append(Line(number, "" if is_input else body if "%i" in line[:4] else body.rjust(len(line))))
        reading.taken |= {f"line {number}": "typed at a prompt"} if is_input else {}
        if prompt and re.fullmatch(r"\s*[-+]?\d[\d.,/\s]*", body):
            reading.doubts.append(f"line {number}: {brief(line)} is taken as a prompt: if it is data, correct it")
        depth = depth + open_brackets(body) if is_input else 0
        continued = is_input and (depth > 0 or body.rstrip().endswith(("+", "-", "*", "/", ",", "=")))
        above = "" if is_input else body.strip() or above
        kernel = not is_input and (kernel or bool(re.match(r"\s*Out\[\d+\](?://\w+)?=", line)))
    return printed if any(line.text.strip() for line in printed) else typed
