"""Polynomials as FORM prints them. It breaks its lines between any two tokens, and inside long numbers."""

import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from fractions import Fraction
from math import factorial
from pathlib import Path

SERIES = {
    "euler": lambda k: Fraction((-1) ** k * factorial(k)),
    "integral": lambda k: Fraction((-1) ** k * factorial(4 * k), factorial(2 * k) * factorial(k) * 96**k),
    "binomial": lambda k: Fraction((-1) ** k * factorial(2 * k), factorial(k) ** 2 * 4**k),
}
#: Other ways to print, which need the program itself.
_STYLES = (
    "Print +s;",
    "Format nospaces; Print;",
    "Format 50; Print;",
    "Format 255; Print;",
    "Format mathematica; Print;",
    "Format maple; Print;",
    "Format fortran; Print;",
    "Bracket g; Print;",
)
_INDENT, _WIDTH, _LONGEST_WHOLE = " " * 6, 78, 42


def outputs() -> Iterator[tuple[str, str, list[Fraction]]]:
    """A name, the text and its coefficients."""
    installed = shutil.which("form")
    for name, rule in SERIES.items():
        for order in range(5, 41):
            terms = [rule(k) for k in range(order + 1)]
            yield f"FORM {name} {order}", printed(terms) if installed else wrapped(terms), terms
            for style in _STYLES if installed and order in (5, 17, 40) else ():
                yield f"FORM {name} {order} ({style})", printed(terms, style), terms


def printed(terms: list[Fraction], style: str = "Print;") -> str:
    polynomial = "\n".join(f"+({c})*g^{k}" for k, c in enumerate(terms))
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "f.frm").write_text(f"Off statistics;\nSymbol g;\nLocal F =\n{polynomial};\n{style}\n.end\n")
        return subprocess.run(["form", "-q", "f.frm"], cwd=scratch, capture_output=True, text=True, check=True).stdout


def wrapped(terms: list[Fraction]) -> str:
    """A stand-in for `printed` where FORM is missing. FORM breaks some very long numbers at other places."""
    text = str(terms[0])
    for k, c in enumerate(terms[1:], 1):
        text += (" - " if c < 0 else " + ") + (f"{abs(c)}*" if abs(c) != 1 else "") + (f"g^{k}" if k > 1 else "g")
    lines = [_INDENT]
    for token in re.findall(r" [-+] |\d+|g\^\d+|.", text + ";"):
        if len(token) > _LONGEST_WHOLE:  # a long number fills the line, and goes on after a backslash
            while len(token) > (room := _WIDTH - len(lines[-1])):
                lines[-1:], token = [f"{lines[-1]}{token[:room]}\\", _INDENT], token[room:]
        elif len(lines[-1] + token) > _WIDTH:
            lines.append(_INDENT)
        lines[-1] += token
    return "\n   F =\n" + "\n".join(lines) + "\n\n"
