"""The saved format of a Series: versioned JSON that holds everything, and no code.

A rational is the string "p/q", so its size is free. Any other value is a tree of names from a fixed list.
"""

import json
import os
import re
from typing import Any

import sympy
from gmpy2 import mpq

from .._numbers.convert import Scalar, scalar, to_sympy
from .._numbers.errors import MAX_ORDER, SymodmError, brief, whole_number
from .._numbers.files import write_atomically
from .algebra import Expansion
from .asymptotics import Asymptotics, Form, checked_alpha

FORMAT = "symodm-series"
VERSION = 1

_KEYWORDS = ("alpha", "beta", "action", "growth")
_RATIONAL = re.compile(r"-?\d+(/0*[1-9]\d*)?", re.ASCII)
_CONSTANTS = {name: getattr(sympy, name) for name in ("I", "pi", "E", "EulerGamma", "Catalan", "GoldenRatio")}
_FUNCTIONS = {
    name: getattr(sympy, name)
    for name in (
        *("Add", "Mul", "Pow", "Abs", "re", "im", "conjugate", "exp", "log", "factorial", "binomial"),
        *(
            "sin",
            "cos",
            "tan",
            "cot",
            "asin",
            "acos",
            "atan",
            "sinh",
            "cosh",
            "tanh",
            "asinh",
            "acosh",
            "atanh",
        ),
        *("gamma", "polygamma", "zeta", "polylog", "harmonic", "erf", "elliptic_k", "elliptic_e"),
    )
}
#: Numbers in a power or a function are bounded, since sympy works out such as 9**(9**9) on sight.
_LARGEST_ARGUMENT = 100_000
_LARGEST_POWER_BITS = 1_000_000


def save(data: Expansion, path: str | os.PathLike[str]) -> None:
    record = {"format": FORMAT, "version": VERSION}
    record |= {name: _encode(value) for name in _KEYWORDS if (value := getattr(data.known, name)) is not None}
    record["forms"] = [{"offset": str(f.offset), "power": f.power, "alpha": str(f.alpha)} for f in data.known.forms]
    record["coefficients"] = [_encode(c) for c in data.terms]
    record["uncertainties"] = [_encode(u) for u in data.sigma]
    text = json.dumps(record, indent=1) + "\n"
    if not all(isinstance(x, mpq) for x in (*data.terms, *data.sigma)):
        load(json.loads(text))  # refuse now what could not be opened later
    write_atomically(path, text)


def load(record: dict[str, Any]) -> Expansion:
    """The content of a saved file, from its parsed JSON."""
    if str(record.get("version")) != str(VERSION):
        raise SymodmError(
            f"the file has format version {brief(record.get('version'))}, and this symodm reads version "
            f"{VERSION}: upgrade symodm"
        )
    try:
        terms, sigma = (tuple(map(_decode, _listed(record[name]))) for name in ("coefficients", "uncertainties"))
        known = {name: _decode(record[name]) for name in _KEYWORDS if record.get(name) is not None}
        forms = tuple(_form(**form) for form in record.get("forms", ()))
        if len(terms) != len(sigma) or any(isinstance(u, mpq) and u < 0 for u in sigma):
            raise ValueError("the uncertainties do not match the coefficients")
        if forms and "beta" not in known:
            raise ValueError("an equivalent form needs beta")
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise SymodmError(f"the saved series is damaged ({cause[:80]}): restore it, or save it again") from None
    checked = Asymptotics().updated(**known)
    return Expansion(terms, sigma, Asymptotics(checked.alpha, checked.beta, checked.action, checked.growth, forms))


def _listed(values: Any) -> list[Any]:
    if not isinstance(values, list) or not 0 < len(values) <= MAX_ORDER + 1:
        raise ValueError(f"a list must have 1 to {MAX_ORDER + 1} entries")
    return values


def _form(offset: str, power: Any, alpha: str) -> Form:
    return Form(mpq(_decode(offset)), whole_number(int(power), "power", 0, 100), checked_alpha(_decode(alpha)))


def _encode(x: Scalar) -> Any:
    x = x if isinstance(x, mpq) else scalar(x)
    if isinstance(x, mpq):
        return str(x)
    if type(x) is sympy.Symbol:
        return {"symbol": x.name, "assumptions": dict(sorted(x.assumptions0.items()))}
    for name, constant in _CONSTANTS.items():
        if x is constant:
            return {"constant": name}
    if x.func not in _FUNCTIONS.values():
        raise SymodmError(f"a saved series cannot hold {x.func.__name__}: replace it by a number, or use pickle")
    return {"function": x.func.__name__, "arguments": [_encode(argument) for argument in x.args]}


def _decode(node: Any) -> Scalar:
    if isinstance(node, str):
        if not _RATIONAL.fullmatch(node):
            raise ValueError(f"{brief(node)} is no rational")
        return mpq(node)
    if "symbol" in node:
        assumptions = {name: value for name, value in node["assumptions"].items() if isinstance(value, bool)}
        return sympy.Symbol(node["symbol"], **assumptions)
    if "constant" in node:
        return _CONSTANTS[node["constant"]]
    function, arguments = _FUNCTIONS[node["function"]], [to_sympy(_decode(x)) for x in node["arguments"]]
    if function not in (sympy.Add, sympy.Mul) and not _modest(function, arguments):
        raise ValueError(f"an argument of {node['function']} is past the size limit")
    value = function(*arguments)
    if value.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        raise ValueError("a value is not finite")
    return scalar(value)


def _modest(function: Any, arguments: list[sympy.Expr]) -> bool:
    def largest(x: sympy.Expr) -> int:
        return int(max((max(abs(n.p), n.q) for n in x.atoms(sympy.Rational)), default=1))

    if function is sympy.Pow:
        return largest(arguments[0]).bit_length() * largest(arguments[1]) <= _LARGEST_POWER_BITS
    if function in (sympy.Abs, sympy.log, sympy.re, sympy.im, sympy.conjugate):
        return True
    return all(abs(x.p) <= 1000 * x.q if x.is_Rational else largest(x) <= _LARGEST_ARGUMENT for x in arguments)
