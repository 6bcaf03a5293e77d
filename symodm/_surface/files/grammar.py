"""A small strict grammar for the lists and polynomials that algebra systems print. It runs no code.

    value    = sum [ "±" sum ]
    sum      = product { ("+" | "-") product }
    product  = signed { ("*" | "/" | "//" | nothing, before a name or "(") signed }
    signed   = { "+" | "-" } atom [ ("^" | "**") signed ]
    atom     = number | quoted number | constant | variable | name "(" values ")" | "(" values ")"

Round, square and curly brackets are interchangeable. Only the names listed here have a meaning.
"""

import re
from typing import TypeAlias

import sympy
from gmpy2 import mpq

from ..._numbers.convert import scalar, to_sympy
from ..._numbers.errors import MAX_EXPONENT, MAX_ORDER, SymodmError, brief
from ..._numbers.literal import parse_real
from .values import Calculator, Polynomial, number

MAX_NESTING = 50

Value: TypeAlias = "Polynomial | list[Value]"

_TOKEN = re.compile(
    r"""\s*(?:(?P<number>
            (?P<mantissa>(?:\d+\.?\d*|\.\d+)(?:\(\d+(?:\.\d+)?\))?)
            (?P<mark>``?[\d.]*)?
            (?:(?:[eEdDqQ]|\ E(?=-?\d)|\*\^)(?P<exponent>[-+]?\d+))?
            (?:_(?:[A-Za-z]\w*|4|8|16)\b)?)
        |(?P<name>[^\W\d_]\w*(?:\.[A-Za-z]\w*)*)
        |(?P<sign>\*\*|//|\+/-|\S))""",
    re.VERBOSE,
)
_CLOSER = {"(": ")", "[": "]", "{": "}"}
_CONSTANTS = (
    dict.fromkeys(("Pi", "pi", "π"), sympy.pi)
    | dict.fromkeys(("I", "im"), sympy.I)
    | {"EulerGamma": sympy.EulerGamma, "Euler": sympy.EulerGamma, "Catalan": sympy.Catalan}
)
_NOT_NUMBERS = {
    "nan",
    "inf",
    "infinity",
    "indeterminate",
    "complexinfinity",
    "oo",
    "zoo",
    "none",
    "null",
    "na",
}
_SAME = {
    "S",
    "big",
    "mpf",
    "mpz",
    "Integer",
    "Float",
    "Decimal",
    "float64",
    "BigFloat",
    "BigInt",
    "dble",
    "N",
}
_RATIOS = {"Rational", "Fraction", "mpq", "QQ"}
_LISTS = {
    "List",
    "list",
    "array",
    "Array",
    "Vec",
    "Vector",
    "vector",
    "Matrix",
    "Float64",
    "Int",
    "Int64",
    "Any",
}
_OF_RATIONALS = {"zeta": sympy.zeta, "ζ": sympy.zeta, "log": sympy.log, "ln": sympy.log}


class Parser:
    """Reads one text. With `constants_only`, as in the cell of a table, a variable is an error."""

    def __init__(self, text: str, calculator: Calculator, exact: bool, constants_only: bool = False) -> None:
        self._text, self._calculator, self._exact, self._constants_only = (
            text,
            calculator,
            exact,
            constants_only,
        )
        self._tokens = _TOKEN.finditer(text.rstrip())
        self._variable: str | None = None
        self._depth = 0
        self._next = ""
        self._match: re.Match[str] | None = None
        self._advance()

    @property
    def line(self) -> int:
        """The line, counted from 0, at which reading has arrived."""
        return self._text.count("\n", 0, self._match.end() if self._match else len(self._text.rstrip()))

    def parse(self) -> Value:
        values = self._values("")
        if not values:
            raise SymodmError("there are no coefficients")
        return values[0] if len(values) == 1 else values

    def _advance(self) -> str:
        taken, self._match = self._next, next(self._tokens, None)
        self._next = self._match[0].lstrip() if self._match else ""
        return taken

    def _kind(self, name: str) -> bool:
        return bool(self._match and self._match[name])

    def _unexpected(self) -> SymodmError:
        if not self._next:
            return SymodmError("the text ends too early: it may be cut off, or lack a bracket")
        return SymodmError(f"{brief(self._next)} is not expected here: keep one list or one polynomial in the file")

    def _values(self, closer: str) -> list[Value]:
        values = []
        while self._next != closer:
            values.append(self._value())
            if len(values) > MAX_ORDER + 1:
                raise SymodmError(f"the list is past the size limit of order {MAX_ORDER}: keep fewer terms")
            if self._next == "," or (self._next == ";" and closer == "]"):
                self._advance()
            elif self._next != closer:
                raise self._unexpected()
        self._advance()
        return values

    def _value(self) -> Value:
        value = self._sum()
        if self._next in ("±", "+/-"):
            self._advance()
            return _with_uncertainty(value, self._sum())
        return value

    def _sum(self) -> Value:
        total = self._product()
        while self._next in ("+", "-"):
            sign = 1 if self._advance() == "+" else -1
            total, term = _single(total), _single(self._product())
            if (
                self._depth == 0
                and 0 in total.terms
                and term.constant
                and isinstance(term.constant[0], mpq)
                and isinstance(total.terms[0][0], mpq)
            ):
                raise SymodmError("two plain numbers are added: correct the row or the polynomial")
            total = self._calculator.add(total, term, sign)
        return total

    def _product(self) -> Value:
        value = self._signed()
        while self._next in ("*", "/", "//") or self._adjoins():
            divides = self._next in ("*", "/", "//") and self._advance() != "*"
            factor = _single(self._signed())
            value = self._calculator.multiply(
                _single(value), self._calculator.reciprocal(factor) if divides else factor
            )
        return value

    def _adjoins(self) -> bool:
        """Whether a factor follows without a sign. It never does across lines, where it would start a new item."""
        return (self._kind("name") or self._next == "(") and self._match is not None and "\n" not in self._match[0]

    def _signed(self) -> Value:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise SymodmError(f"the nesting is past the limit of {MAX_NESTING} levels: expand the expression")
        if self._next in ("+", "-"):
            sign = 1 if self._advance() == "+" else -1
            value: Value = self._calculator.add(Polynomial(), _single(self._signed()), sign)
        else:
            value = self._atom()
            if self._next in ("^", "**"):
                self._advance()
                value = self._calculator.power(_single(value), _single(self._signed()).rational())
        self._depth -= 1
        return value

    def _atom(self) -> Value:
        if self._kind("number"):
            return self._number()
        if self._kind("name"):
            return self._named(self._advance())
        if self._next in ("'", '"'):
            return _only(self._values(self._advance()))
        if self._next not in _CLOSER:
            raise self._unexpected()
        opener = self._advance()
        values = self._values(_CLOSER[opener])
        return values[0] if opener == "(" and len(values) == 1 else values

    def _number(self) -> Polynomial:
        match = self._match
        assert match is not None
        mantissa, mark, exponent = match["mantissa"], match["mark"], match["exponent"]
        value, uncertainty = parse_real(mantissa + (f"e{exponent}" if exponent else ""))
        if mark:  # Mathematica: `20 is 20 significant digits, ``20 is 20 decimals, and ` alone is a double
            figures = parse_real(mark.lstrip("`") or "16")[0]
            uncertainty = (1 if mark.startswith("``") else value) / mpq(10) ** min(round(figures), MAX_EXPONENT)
        self._advance()
        self._calculator.charge(value)
        result = number(value, mpq(0) if self._exact and "(" not in mantissa else uncertainty)
        if self._next == "j" or (self._next == "i" and self._constants_only):
            self._advance()
            return self._calculator.multiply(result, number(sympy.I))
        return result

    def _named(self, name: str) -> Value:
        if name in _CONSTANTS:
            return number(_CONSTANTS[name])
        if self._next in ("(", "[") and name != self._variable:
            return self._call(name.rpartition(".")[2], self._values(_CLOSER[self._advance()]))
        if self._next == '"' and name == "big":
            return self._atom()
        if self._constants_only or name.lower() in _NOT_NUMBERS:
            raise SymodmError(f"{brief(name)} is not a number: replace it by one")
        if self._variable not in (None, name):
            raise SymodmError(f"there are two variables, {self._variable[:20]} and {name[:20]}: give one a value first")
        self._variable = name
        return Polynomial({1: (mpq(1), mpq(0))})

    def _call(self, name: str, arguments: list[Value]) -> Value:
        count, calculator = len(arguments), self._calculator
        if name in _SAME and count == 1:
            return arguments[0]
        if name in _LISTS:
            return arguments[0] if count == 1 and isinstance(arguments[0], list) else arguments
        if name in ("Poly", "series") and count > 1:
            return arguments[0]
        if name in _RATIOS and count in (1, 2):
            divisor = calculator.reciprocal(_single(arguments[1])) if count == 2 else number(mpq(1))
            return calculator.multiply(_single(arguments[0]), divisor)
        if name in ("Around", "measurement") and count == 2:
            return _with_uncertainty(*arguments)
        if name in ("O", "Order", "𝒪") and count == 1 and len(_single(arguments[0]).terms) == 1:
            return Polynomial(cut=next(iter(_single(arguments[0]).terms)))
        if name == "SeriesData" and count == 6:
            return _series_data(*arguments[1:])
        if name.lower() == "sqrt" and count == 1:
            return calculator.power(_single(arguments[0]), mpq(1, 2))
        if name.lower() in _OF_RATIONALS and count == 1:
            x = _single(arguments[0]).rational()
            if 0 < x <= 1000 and x != 1 and x.denominator <= 1000:
                return number(scalar(_OF_RATIONALS[name.lower()](to_sympy(x))))
        raise SymodmError(f"{brief(name)} with these arguments is not understood: replace it by its value")


def _single(value: Value) -> Polynomial:
    if isinstance(value, list):
        raise SymodmError("a list stands where a number belongs: keep one plain list")
    return value


def _only(values: list[Value]) -> Value:
    if len(values) != 1:
        raise SymodmError("quotes must hold one number, with a decimal point")
    return values[0]


def _with_uncertainty(value: Value, uncertainty: Value) -> Polynomial:
    centre, spread = _single(value).constant, _single(uncertainty).rational()
    if centre is None or spread < 0:
        raise SymodmError("± must stand between two numbers, in brackets if a power follows: (1.5 ± 0.1) g")
    return number(centre[0], spread)


def _series_data(centre: Value, terms: Value, *limits: Value) -> Polynomial:
    first, cut, denominator = (_single(limit).rational() for limit in limits)
    whole = first.denominator == cut.denominator == denominator == 1
    if _single(centre).rational() != 0 or not whole or not isinstance(terms, list) or cut > MAX_ORDER + 1:
        raise SymodmError(f"SeriesData must be about 0, in whole powers up to {MAX_ORDER}: change the variable")
    constants = [_single(term).constant for term in terms]
    if None in constants:
        raise SymodmError("a coefficient in SeriesData holds the variable: expand it first")
    return Polynomial({int(first) + k: c for k, c in enumerate(constants) if c is not None}, int(cut))
