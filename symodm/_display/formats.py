"""Python's formats for floats, such as ``+12.25f``, applied to every bit of a number of any size."""

import re

import gmpy2
from gmpy2 import mpc, mpfr, mpq

from .._numbers.digits import float_text
from .._numbers.precision import Number
from .._runtime.errors import MAX_LITERAL_DIGITS, SymodmError, brief

_SPEC = re.compile(
    r"(?:(?P<fill>.)?(?P<align>[<>=^]))?(?P<sign>[-+ ])?(?P<z>z)?(?P<point>#)?(?P<zeros>0)?(?P<width>[0-9]{1,7})?"
    r"(?P<group>[,_])?(?:\.(?P<precision>[0-9]{1,7}))?(?P<kind>[eEfFgGn%s])?",
    re.DOTALL,
)


def formatted(value: Number, text: str, spec: str) -> str:
    """The value as a float's format shows it. With no precision and no type, `text` stands for it, and is never cut.

    >>> formatted(mpfr("0.1", 200), "0.1(1)", ".20f"), formatted(mpfr("0.1"), "0.1(1)", ">8")
    ('0.10000000000000000000', '  0.1(1)')
    """
    match = _SPEC.fullmatch(spec)
    if not match or int(match["precision"] or 0) > MAX_LITERAL_DIGITS:
        raise SymodmError(f"{brief(spec)} is no format for a Result: give one for a float, such as '.6f' or '>30'")
    if match["kind"] == "s" or not (match["kind"] or match["precision"]):
        return _padded(_sign(text.startswith("-"), match), text.removeprefix("-"), match, "<")
    sign, body = _real(value.real, match)
    if isinstance(value, mpc) and value.imag:
        between, imaginary = _real(value.imag, match)
        body += f"{'-' if between == '-' else '+'}{imaginary}j"
    return _padded(sign, body, match, ">")


def _sign(negative: bool, spec: re.Match[str]) -> str:
    return "-" if negative else (spec["sign"] or "").strip("-")


def _real(x: mpfr, spec: re.Match[str]) -> tuple[str, str]:
    """The sign, and the rest."""
    kind = spec["kind"] or ""
    if gmpy2.is_finite(x):
        size = abs(mpq(x)) * (100 if kind == "%" else 1)
        body = float_text(size, kind.lower(), int(spec["precision"] or 6), bool(spec["point"]))
    else:
        body = "nan" if gmpy2.is_nan(x) else "inf"
    negative = gmpy2.is_signed(x) and body != "nan" and not (spec["z"] and not body.strip("0.e+"))
    whole = len(body) - len(body.lstrip("0123456789"))
    body = _grouped(body[:whole], spec["group"]) + body[whole:] + "%" * (kind == "%")
    return _sign(negative, spec), body.upper() if kind.isupper() else body


def _grouped(digits: str, mark: str | None) -> str:
    return (mark or "").join(digits[max(end - 3, 0) : end] for end in reversed(range(len(digits), 0, -3)))


def _padded(sign: str, body: str, spec: re.Match[str], side: str) -> str:
    fill, width = spec["fill"] or ("0" if spec["zeros"] else " "), int(spec["width"] or 0)
    side = spec["align"] or ("=" if spec["zeros"] else side)
    if side != "=":
        return format(sign + body, f"{fill}{side}{width or 1}")
    missing, mark = width - len(sign + body), spec["group"]
    if fill == "0" and mark and missing > 0 and (whole := re.match(r"[0-9,_]+", body)):
        length = len(whole[0]) + missing  # the zeros are grouped too
        return sign + _grouped(whole[0].replace(mark, "").zfill(length - (length - 1) // 4), mark) + body[whole.end() :]
    return sign + fill * missing + body
