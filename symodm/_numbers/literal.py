"""One number written as text, read by a strict grammar. Nothing is evaluated."""

import re

from gmpy2 import mpq, mpz

from .._runtime.errors import MAX_EXPONENT, MAX_LITERAL_DIGITS, SymodmError, brief
from .floats import from_float
from .written import Figures, Spread

#: Text such as 362900.0 is a float as Python prints it, if it has no more figures than these. Its zeros do not count.
_WHOLE_FLOAT = 16

#: Patterns for the letter before a power of ten: any, Fortran's own, and those that still mark one beside a space or
#: a line break, where q is a variable.
EXPONENT, FORTRAN_EXPONENT, SPACED_EXPONENT = "[eEdDqQ]", "[dDqQ]", "[edD]"

_DECIMAL = re.compile(
    r"(?P<sign>[-+]?)\s*(?=\.?\d)(?P<whole>\d*)(?P<point>\.(?P<fraction>\d*))?"
    rf"(?:\((?P<bracket>\d+(?:\.\d+)?)\))?(?:{EXPONENT}(?P<exponent>[-+]?\d+))?",
    re.ASCII,
)
_PLUS_MINUS = re.compile(r"±|\+/-|\+-")
_LAST_SIGN = re.compile(rf"(?<!{EXPONENT})[-+](?=(?:[^-+]|(?<={EXPONENT})[-+])*$)")


def parse_real(text: str) -> tuple[mpq, Spread]:
    """The value of an integer, fraction or decimal, and what the text says of its uncertainty.

    >>> parse_real("-5/24")
    (mpq(-5,24), Spread(stated=mpq(0,1), decimals=()))
    >>> parse_real("0.4955(2)")[1].stated, parse_real("0.4955 ± 0.0002")[1].stated
    (mpq(1,5000), mpq(1,5000))
    """
    if len(text) > MAX_LITERAL_DIGITS:
        raise SymodmError(f"{brief(text)} is past the size limit of {MAX_LITERAL_DIGITS} digits")
    parts = _PLUS_MINUS.split(text.replace("−", "-"))
    if len(parts) > 2:
        raise _not_a_number(text)
    value, spread = _quotient(parts[0], text)
    if len(parts) == 1:
        return value, spread
    stated = _quotient(parts[1], text)[0]
    if stated < 0:
        raise SymodmError(f"{brief(text)} has a negative uncertainty: drop its sign")
    return value, spread.overruled(stated)


def parse_complex(text: str) -> tuple[mpq, mpq, Spread]:
    """Real part, imaginary part and uncertainty of text such as ``-1+2i``, ``0.5j`` or ``288/49``."""
    body = text.replace("−", "-").strip()
    if body.startswith("(") and body.endswith(")"):
        body = body[1:-1].strip()
    if not body.endswith(("i", "j", "I")):
        value, spread = parse_real(body)
        return value, mpq(0), spread
    body = body[:-1].rstrip(" *")
    if body.count("+") + body.count("-") > 4:
        raise _not_a_number(text)
    sign = _LAST_SIGN.search(body)
    cut = sign.start() if sign else 0
    imaginary = body[cut:] + ("1" if body[cut:].strip() in ("", "+", "-") else "")
    (x, dx), (y, dy) = _quotient(body[:cut] or "0", text), _quotient(imaginary, text)
    return x, y, dx + dy


def _quotient(part: str, text: str) -> tuple[mpq, Spread]:
    top, slash, bottom = part.partition("/")
    value, spread = _decimal(top, text)
    if not slash:
        return value, spread
    divisor, of_divisor = _decimal(bottom, text)
    if not divisor:
        raise SymodmError(f"{brief(text)} divides by zero: correct its denominator")
    return value / divisor, spread.times(1 / divisor) + of_divisor.times(value / divisor**2)


def _decimal(part: str, text: str) -> tuple[mpq, Spread]:
    match = _DECIMAL.fullmatch(part.strip())
    if not match:
        raise _not_a_number(text)
    exponent = mpz((match["exponent"] or "0").lstrip("+"))
    if abs(exponent) > MAX_EXPONENT:
        raise SymodmError(f"{brief(text)} is past the size limit: exponents go up to {MAX_EXPONENT}")
    fraction = match["fraction"] or ""
    figures, place = (match["whole"] + fraction).lstrip("0"), int(exponent) - len(fraction)
    size = mpz(figures or 0) * mpq(10) ** place
    value = -size if match["sign"] == "-" else size
    # Fortran writes a whole number as 3. or 3.D0.
    spread = Spread.of(Figures(size, len(figures), place)) if fraction or exponent else Spread()
    if fraction == "0" and not match["exponent"] and len(figures) <= _WHOLE_FLOAT:
        spread = Spread.of(from_float(int(size))[1])
    if bracket := match["bracket"]:
        # 12.3(1.5) gives the uncertainty in the units of the number, 12.3(15) in those of its last digit.
        return value, spread.overruled(_decimal(bracket, text)[0] * mpq(10) ** (exponent if "." in bracket else place))
    return value, spread


def _not_a_number(text: str) -> SymodmError:
    return SymodmError(f"{brief(text)} is not a number: write it like 3, -5/24, 1.5e-3 or 0.4955(2)")
