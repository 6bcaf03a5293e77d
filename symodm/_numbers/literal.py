"""One number written as text, read by a strict grammar. Nothing is evaluated."""

import re

from gmpy2 import mpq, mpz

from .._runtime.errors import MAX_EXPONENT, MAX_LITERAL_DIGITS, SymodmError, brief

#: A decimal with at least this many significant digits counts as rounded in its last place.
ROUNDED_FROM_DIGITS = 5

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


def parse_real(text: str) -> tuple[mpq, mpq]:
    """The value and the uncertainty of an integer, fraction or decimal.

    >>> parse_real("-5/24"), parse_real("0.75")
    ((mpq(-5,24), mpq(0,1)), (mpq(3,4), mpq(0,1)))
    >>> parse_real("0.4955(2)") == parse_real("0.4955 ± 0.0002")
    True
    >>> parse_real("1.2345")  # five digits: rounded, by up to half a unit in the last place
    (mpq(2469,2000), mpq(1,20000))
    """
    if len(text) > MAX_LITERAL_DIGITS:
        raise SymodmError(f"{brief(text)} is past the size limit of {MAX_LITERAL_DIGITS} digits")
    parts = _PLUS_MINUS.split(text.replace("−", "-"))
    if len(parts) > 2:
        raise _not_a_number(text)
    value, uncertainty = _quotient(parts[0], text)
    if len(parts) == 2:
        uncertainty = _quotient(parts[1], text)[0]
        if uncertainty < 0:
            raise SymodmError(f"{brief(text)} has a negative uncertainty: drop its sign")
    return value, uncertainty


def parse_complex(text: str) -> tuple[mpq, mpq, mpq]:
    """Real part, imaginary part and uncertainty of text such as ``-1+2i``, ``0.5j`` or ``288/49``."""
    body = text.replace("−", "-").strip()
    if body.startswith("(") and body.endswith(")"):
        body = body[1:-1].strip()
    if not body.endswith(("i", "j", "I")):
        value, uncertainty = parse_real(body)
        return value, mpq(0), uncertainty
    body = body[:-1].rstrip(" *")
    if body.count("+") + body.count("-") > 4:
        raise _not_a_number(text)
    sign = _LAST_SIGN.search(body)
    cut = sign.start() if sign else 0
    imaginary = body[cut:] + ("1" if body[cut:].strip() in ("", "+", "-") else "")
    (x, dx), (y, dy) = _quotient(body[:cut] or "0", text), _quotient(imaginary, text)
    return x, y, dx + dy


def is_rounding(value: mpq, uncertainty: mpq) -> bool:
    """Whether an uncertainty is just what a long decimal implies, or the last bit of a 32-bit float."""
    size, places = abs(value) / uncertainty, uncertainty.numerator * uncertainty.denominator
    if places.bit_count() == 1 and 2**23 <= size <= 2**24:
        return True
    unit, figures = 2 * uncertainty, size / 2
    is_place = (unit.numerator * unit.denominator).digits().rstrip("0") == "1" and 1 in unit.as_integer_ratio()
    return bool(is_place and unit != 1 and figures.denominator == 1 and figures >= 10 ** (ROUNDED_FROM_DIGITS - 1))


def _quotient(part: str, text: str) -> tuple[mpq, mpq]:
    top, slash, bottom = part.partition("/")
    value, uncertainty = _decimal(top, text)
    if not slash:
        return value, uncertainty
    divisor, spread = _decimal(bottom, text)
    if not divisor:
        raise SymodmError(f"{brief(text)} divides by zero: correct its denominator")
    return value / divisor, (uncertainty + abs(value / divisor) * spread) / abs(divisor)


def _decimal(part: str, text: str) -> tuple[mpq, mpq]:
    match = _DECIMAL.fullmatch(part.strip())
    if not match:
        raise _not_a_number(text)
    exponent = mpz((match["exponent"] or "0").lstrip("+"))
    if abs(exponent) > MAX_EXPONENT:
        raise SymodmError(f"{brief(text)} is past the size limit: exponents go up to {MAX_EXPONENT}")
    fraction = match["fraction"] or ""
    figures = match["whole"] + fraction
    unit = mpq(10) ** (exponent - len(fraction))
    value = mpz(figures) * unit * (-1 if match["sign"] == "-" else 1)
    if bracket := match["bracket"]:
        # 12.3(1.5) gives the uncertainty in the units of the number, 12.3(15) in those of its last digit.
        return value, _decimal(bracket, text)[0] * (mpq(10) ** exponent if "." in bracket else unit)
    is_decimal = fraction or match["exponent"]
    rounded = is_decimal and len(figures.lstrip("0")) >= ROUNDED_FROM_DIGITS
    return value, unit / 2 if rounded else mpq(0)


def _not_a_number(text: str) -> SymodmError:
    return SymodmError(f"{brief(text)} is not a number: write it like 3, -5/24, 1.5e-3 or 0.4955(2)")
