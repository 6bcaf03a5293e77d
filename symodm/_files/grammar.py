"""A small strict grammar for the lists and polynomials that algebra systems print. It runs no code.

    values   = item { "," item }
    item     = value [ ":" value ]
    value    = sum [ "±" sum ]
    sum      = product { ("+" | "-") product }
    product  = signed { ("*" | "/" | "//" | nothing, before a name or "(") signed }
    signed   = { "+" | "-" } atom [ "!" ] [ ("^" | "**") signed ]
    atom     = number | string | constant | parameter | variable | name "(" values ")" | "(" values ")"

Round, square and curly brackets are interchangeable. Only the names listed here have a meaning.
"""

import re
from dataclasses import replace

import sympy
from gmpy2 import mpq

from .._numbers.digits import exact_text
from .._numbers.literal import EXPONENT, parse_real
from .._numbers.written import Spread
from .._runtime.errors import MAX_EXPONENT, MAX_ORDER, SymodmError, brief
from .account import Account
from .calculator import ONE, Measured, Power, Sparse, Tree, number, with_the_log_of_the_inverse

MAX_NESTING = 50
#: A value and its uncertainty, which share the power of ten or the percent sign behind them: (1.5+/-0.1)e-09.
PLUS_MINUS = r"\(\ *[-+]?[\d.]+\ *(?:±|\+/-)\ *[\d.]+\ *\)"
_TOKEN = re.compile(
    rf"""\s*(?:(?P<number>
            (?P<mantissa>(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:\(\d+(?:\.\d+)?\))?
                |{PLUS_MINUS}(?={EXPONENT}[-+]?\d|%))
            (?P<mark>`(?:`-?)?[\d.]*)?
            (?:(?:{EXPONENT}|\ E(?=-?\d)|\*\^)(?P<exponent>[-+]?\d+)|(?<=\))(?P<percent>%))?
            (?:_(?:[A-Za-z]\w*|4|8|16)\b)?)
        |(?P<name>[^\W\d_]\w*(?:\.[A-Za-z]\w*)*)
        |(?P<string>'[^'\n]*'|"[^"\n]*")
        |(?P<sign>\*\*|//|\+/-|\.\.\.|\S))""",
    re.VERBOSE,
)
_CLOSER = {"(": ")", "[": "]", "{": "}"}
_CONSTANTS = (
    dict.fromkeys(("Pi", "pi", "π", "M_PI", "np.pi", "math.pi"), sympy.pi)
    | dict.fromkeys(("I", "im"), sympy.I)
    | dict.fromkeys(("EulerGamma", "Euler", "euler_gamma", "gamma_E"), sympy.EulerGamma)
    | {"Catalan": sympy.Catalan, "GoldenRatio": sympy.GoldenRatio}
)
_NOT_NUMBERS = re.compile("nan|inf|infinity|indeterminate|complexinfinity|oo|zoo|none|null|na|true|false", re.I)
_SPELLINGS = {
    "same": r"S|mpf|(?:float|int|complex)\d+",
    "list": "[Ll]ist|[Aa]rray|Matrix|c|Polynomial",
    "descending": "poly1d|Poly",
    "ratio": "Rational|Fraction|mpq|frac|rat",
    "complex": "[Cc]omplex|d?cmplx|mpc",
    "around": "Around",
    "order": "O|Order|𝒪",
    "remainder": "order_size",
    "root": "[Ss]qrt|root",
    "power": "pow",
    "series": "SeriesData|series",
    "one": "(?ai:abs|re|im|conjugate|exp|log|ln|factorial|gamma|zeta|ζ|erf|(?:a|arc)?(?:sin|cos|tan)h?)|elliptic_[ke]",
    "two": "(?ai:binomial|polygamma|polylog)",
}
_KINDS = re.compile("|".join(f"(?P<{kind}>{names})" for kind, names in _SPELLINGS.items()))
_IN_SYMPY = {"abs": "Abs", "ln": "log", "ζ": "zeta"}


def names_in(text: str) -> list[str]:
    """The names that have no meaning of their own, in the order in which they first appear."""
    text = re.sub(r"(?<=[\d.]) ?[ij]\b|\b(?:log|ln)\b", "", text)
    text = re.sub(r"(?<![^\W\d])(?!c\b)[^\W\d]\w*(?= ?[(\[])", lambda m: m[0] * (not _kind_of(m[0])), text)
    names = dict.fromkeys(match["name"] for match in _TOKEN.finditer(text.rstrip()) if match["name"])
    return [name for name in names if name not in _CONSTANTS]


class Parser:
    """Reads one text. A name without a meaning is a parameter if `lenient`, and else an error."""

    def __init__(self, text: str, reading: Account, variable: str = "", lenient: bool = False) -> None:
        self._text, self._reading, self._variable, self._lenient = text.rstrip(), reading, variable, lenient
        self._calculator, self._tokens = reading.calculator, _TOKEN.finditer(self._text)
        self._depth, self._next, self._taken, self._kind = 0, "", "", ""

    def parse(self, start: int = 0) -> Tree:
        """The value of the text. If that begins in the line `start`, an error names its own line."""
        try:
            self._advance()
            values = self._values("")
        except SymodmError as error:
            line = start + self._text.count("\n", 0, self._match.end() if self._match else None)
            raise SymodmError(f"line {line}: {error}" if start else str(error)) from None
        return values[0] if isinstance(values, list) and len(values) == 1 else values

    def _advance(self) -> str:
        taken, self._match = self._next, next(self._tokens, None)
        self._next = self._match[0].lstrip() if self._match else ""
        self._space = self._match[0][: -len(self._next)] if self._match else ""
        # The kinds of token: before the one that is taken, that one, and the next.
        self._before, self._taken, self._kind = self._taken, self._kind, str(self._match and self._match.lastgroup)
        return taken

    def _unexpected(self) -> SymodmError:
        if not self._next:
            return SymodmError("the text ends too early: it may be cut off, or lack a bracket")
        if self._next == "...":
            return SymodmError("'...' stands for terms that are left out: print them all")
        broken = ", or join a number that a line end cuts" * (self._taken == self._kind == "number")
        remedy = f"add the comma or the sign that is missing{broken}"
        return SymodmError(f"{brief(self._next)} is not expected here: {remedy}")

    def _values(self, closer: str) -> list[Tree] | dict[str, Tree]:
        values, pairs = list[Tree](), dict[str, Tree]()
        while self._next != closer:
            values.append(self._value())
            if self._next == ":":
                self._advance()
                pairs[key if isinstance(key := values[-1], str) else exact_text(_constant(key)[0])] = self._value()
            if pairs and len(pairs) != len(values):
                raise SymodmError("a key is missing, or stands twice: give each value its own")
            if len(values) > MAX_ORDER + 1:
                raise SymodmError(f"the list is past the size limit of order {MAX_ORDER}: keep fewer terms")
            if self._next == ",":
                self._advance()
            elif self._next != closer:
                raise self._unexpected()
        self._advance()
        return pairs or values

    def _value(self) -> Tree:
        value = self._sum()
        return with_uncertainty(value, self._sum()) if self._next in ("±", "+/-") and self._advance() else value

    def _sum(self) -> Tree:
        first = self._product()
        if self._next not in ("+", "-"):
            return first
        terms, seen, repeated = [single(first)], {_plain_power(single(first))}, 0
        while self._match and self._next in ("+", "-"):
            like_an_item = self._space and self._text[self._match.end() : self._match.end() + 1].strip()
            terms.append(single(self._product()))
            if (k := _plain_power(terms[-1])) in seen and k is not None and (k or self._taken != "name"):  # not 0j
                if k == 0 and (like_an_item or not self._depth):
                    raise SymodmError("two plain numbers are added, or a space parts two items: put a comma between")
                repeated = 0 if self._depth else k
            seen.add(k)
        return replace(self._calculator.add(*terms), repeated=repeated)

    def _product(self) -> Tree:
        value, divides = self._signed(), False
        while (written := self._next in ("*", "/", "//")) or self._adjoins():
            if divides and not written and not self._space and self._next != self._variable:
                name = self._next[:20].replace("(", "(...)")
                raise SymodmError(f"a/b{name} may be a/(b*{name}) or (a/b)*{name}: write the one that is meant")
            sign = self._advance() if written else ""
            divides, bracket, factor = "/" in sign, not sign and self._next in ("(", "frac"), single(self._signed())
            if bracket and _plain_power(single(value)) == 0 == _plain_power(factor):
                raise SymodmError("a (b) may be a product, an uncertainty or two items: write a*b, a(b) or a, b")
            value = self._calculator.multiply(single(value), self._calculator.reciprocal(factor) if divides else factor)
        return value

    def _adjoins(self) -> bool:
        """Whether a factor follows without a sign. A line break that is left in the text parts two items."""
        return (self._kind == "name" or self._next == "(") and "\n" not in self._space

    def _signed(self) -> Tree:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise SymodmError(f"the nesting is past the limit of {MAX_NESTING} levels: expand the expression")
        value = self._atom()
        if self._next == "!":
            value = self._factorial(value)
        if self._next in ("^", "**"):
            if value == number(sympy.I):
                raise SymodmError("the imaginary unit has a power: if it is the variable, say so with variable=")
            self._advance()
            value = self._calculator.power(single(value), single(self._signed()))
        self._depth -= 1
        return value

    def _factorial(self, value: Tree) -> Sparse:
        count, _ = _constant(value)
        if not isinstance(count, mpq) or count.denominator != 1:
            raise SymodmError("only a whole number has a factorial: put a space before a ! that starts a comment")
        self._advance()
        return self._calculator.function("factorial", [single(value)])

    def _atom(self) -> Tree:
        if self._match and self._kind == "number":
            exponent = "-2" if self._match["percent"] else self._match["exponent"]
            return self._number(self._match["mantissa"], self._match["mark"], exponent)
        if self._kind == "name":
            return self._named(self._advance())
        if self._kind == "string":
            return self._advance()[1:-1]
        if self._next in ("+", "-"):
            return self._calculator.multiply(number(mpq(-1 if self._advance() == "-" else 1)), single(self._signed()))
        if self._next not in _CLOSER:
            raise self._unexpected()
        values = self._values(_CLOSER[opener := self._advance()])
        return values[0] if opener == "(" and isinstance(values, list) and len(values) == 1 else values

    def _number(self, mantissa: str, mark: str | None, exponent: str | None) -> Sparse:
        parts = re.split(r"±|\+/-", mantissa[1:-1]) if mantissa.startswith("(") else [mantissa]
        power = f"e{exponent}" if exponent else ""
        value, spread = parse_real("±".join(part.strip() + power for part in parts))
        if re.fullmatch(r"0\d\d", mantissa) and self._depth > 1:
            raise SymodmError(f"{mantissa} may be an item or a group of digits: write each number in one piece")
        if self._reading.exact:
            spread = Spread(spread.stated)
        elif mark and mark.strip("`"):  # Mathematica: `20 is 20 significant digits, and ``20 is 20 decimals
            figures = max(min(round(parse_real(mark.lstrip("`"))[0]), MAX_EXPONENT), -MAX_EXPONENT)
            spread = spread.overruled((1 if mark.startswith("``") else value) / mpq(10) ** figures)
        self._advance()
        return number(self._calculator.charge(value), spread)

    def _named(self, name: str) -> Tree:
        own = name == self._variable or name in self._reading.parameters or name == "N"
        known = _kind_of(name) and not (own and (self._space or (len(name) == 1 and name != "O")))
        unknown = not own and not self._space and len(name) + (self._next == "[") > 1
        if self._next in ("(", "[") and name not in _CONSTANTS and (known or unknown):
            return self._call(name, self._values(_CLOSER[self._advance()]))
        if name == self._variable:
            return Sparse({1: ONE})
        if name in self._reading.parameters or name in _CONSTANTS:
            return number(self._reading.parameters.get(name, _CONSTANTS.get(name)))
        if _NOT_NUMBERS.fullmatch(name):
            return name
        if name in ("i", "j") and (self._before == "number" or (self._lenient and name == "i")):
            return number(sympy.I)
        if name.lower() in ("log", "ln"):  # without brackets, as in LaTeX
            return self._calculator.function("log", [single(self._signed())])
        if not self._lenient:
            raise SymodmError(f"{brief(name)} is not a number: correct it, or give variable='g' if it is a parameter")
        return number(sympy.E if name == "E" else sympy.Symbol(name))

    def _call(self, name: str, values: list[Tree] | dict[str, Tree]) -> Tree:
        arguments: list[Tree] = values if isinstance(values, list) else [values]
        if name in ("frac", "root") and self._next == "(":  # LaTeX gives each argument its own brackets
            arguments.append(self._atom())
        kind, count, first, calculator = _kind_of(name), len(arguments), next(iter(arguments), ""), self._calculator
        if name == "DirectedInfinity":
            return name
        if kind == "list":
            return first if count == 1 and (isinstance(first, (list, dict)) or name == "Polynomial") else arguments
        if kind == "descending" and isinstance(first, list):
            return first[::-1]
        if (kind, count) == ("series", 6) and name != "series":
            return _series_data(*arguments[1:])
        unquoted = (Parser(x, self._reading).parse() if isinstance(x, str) else x for x in arguments)  # mpf('0.5')
        if count and ((kind, count) == ("same", 1) or name in ("Poly", "series")):
            return next(unquoted)
        match kind, [single(x) for x in unquoted if kind]:
            case "ratio", [top, *bottom] if count < 3:
                return calculator.multiply(top, calculator.reciprocal(bottom[0])) if bottom else top
            case "power", [base, exponent]:
                return calculator.power(base, exponent)
            case "complex", [real, imaginary]:
                return calculator.add(real, calculator.multiply(imaginary, number(sympy.I)))
            case "around", [value, uncertainty]:
                return with_uncertainty(value, uncertainty)
            case "order", [power] if len(power.terms) == 1:
                return Sparse(cut=next(iter(power.terms)))
            case "remainder", [_]:  # Giac writes x^4*order_size(x) for O(x^4)
                return Sparse(cut=0)
            case "root", [*degree, base] if count == 1 + (name == "root"):
                return calculator.power(base, calculator.reciprocal(degree[0]) if degree else number(mpq(1, 2)))
            case ("one", [_] as constants) | ("two", [_, _] as constants):
                name = name.rpartition(".")[2].lower().replace("arc", "a")
                return calculator.function(_IN_SYMPY.get(name, name), constants)
        raise SymodmError(f"{brief(name)} with these arguments is not understood: replace it by its value")


def _kind_of(name: str) -> str | None:
    """What a name does with its arguments, if the grammar knows it."""
    return match.lastgroup if (match := _KINDS.fullmatch(name.rpartition(".")[2])) else None


def is_function(name: str) -> bool:
    """Whether a bracket after the name holds arguments. After most single letters it holds a factor."""
    return bool(_kind_of(name)) and (len(name) > 1 or name in "O𝒪ζ")


def single(value: Tree) -> Sparse:
    if not isinstance(value, Sparse):
        raise SymodmError(f"{brief(value) if isinstance(value, str) else 'a list'} is not a number: replace it by one")
    return value


def _constant(value: Tree) -> Measured:
    if (constant := single(value).constant) is None:
        raise SymodmError("the variable stands where a number must: expand it, or put brackets, as in (1.5 +/- 0.1) g")
    return constant


def with_uncertainty(value: Tree, uncertainty: Tree) -> Sparse:
    if isinstance(stated := _constant(uncertainty)[0], mpq) and stated < 0:
        raise SymodmError("an uncertainty is negative: drop its sign")
    central, spread = _constant(value)
    return number(central, spread.overruled(stated))


def _series_data(point: Tree, terms: Tree, *limits: Tree) -> Sparse:
    """Whatever the point of the expansion, the terms are those in its own variable. About infinity that is 1/x."""
    first, cut, denominator = bounds = [_constant(limit)[0] for limit in limits]
    if not all(isinstance(k, mpq) and k.denominator == 1 for k in bounds) or denominator < 1:
        raise SymodmError("SeriesData needs three whole numbers behind its terms: correct them")
    if not isinstance(terms, list) or cut > (MAX_ORDER + 1) * denominator:
        raise SymodmError(f"SeriesData needs a list of terms, within the size limit of order {MAX_ORDER}")
    values = list(map(_constant, terms))
    values = list(map(with_the_log_of_the_inverse, values)) if _is_infinite(point) else values
    return Sparse({(first + j) / denominator: value for j, value in enumerate(values)}, cut / denominator)


def _is_infinite(point: Tree) -> bool:
    return isinstance(point, str) and "inf" in point.lower()


def _plain_power(term: Sparse) -> Power | None:
    """k, if the term is a rational times x**k."""
    return next((k for k, (x, _) in term.terms.items() if isinstance(x, mpq)), None) if len(term.terms) == 1 else None
