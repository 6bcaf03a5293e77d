"""The saved format of a Series: versioned JSON that holds everything, and no code.

A rational is the string "p/q", so its size is free. Any other value is a tree of names from a fixed list.
Version 2 adds several actions, known values and the base of a shifted series, and turns "action" into "actions".
Version 3 adds other powers and logarithms of g, the terms at g = ∞ behind the limit, and the origins of joint sources.
Each key that it adds may be absent, so a file of version 2 is read as it stands.
"""

import json
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeAlias

import sympy
from gmpy2 import mpq

from .._numbers.conversion import Scalar, scalar, to_sympy
from .._runtime.atomic_write import write_atomically
from .._runtime.errors import MAX_ORDER, SymodmError, brief, whole_number
from .data import LOG, WHOLE, Powers, SeriesData
from .general import checked_logs, relabelled
from .knowledge import EquivalentForm, Knowledge, KnownValue, Shift, checked_alpha, checked_point

FORMAT = "symodm-series"
VERSION = 3

#: Parsed JSON. `load` turns whatever a wrong shape raises into one error.
_Node: TypeAlias = Any

_EXPONENTS = ("alpha", "beta", "growth")
_RATIONAL = re.compile(r"-?\d+(/0*[1-9]\d*)?", re.ASCII)
_CONSTANTS = {name: getattr(sympy, name) for name in ("I", "pi", "E", "EulerGamma", "Catalan", "GoldenRatio")}
_CONSTANTS[LOG.name] = LOG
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


def save(data: SeriesData, path: str | os.PathLike[str]) -> None:
    record = {"format": FORMAT, "version": VERSION, **_known_record(data.known)}
    record["coefficients"] = [_encode(c) for c in data.terms]
    record["uncertainties"] = [_encode(u) for u in data.sigma]
    record |= {"joint": [list(map(_encode, change)) for change in data.joint]} if data.joint else {}
    record |= {"origins": list(data.origins)} if data.origins else {}
    record |= {"mixed": True} if data.mixed else {}
    record |= dict(zip(Powers._fields, map(str, data.powers))) if data.powers != WHOLE else {}
    record |= {"first_order": True} if data.first_order else {}
    record |= {"ends": True} if data.ends else {}
    text = json.dumps(record, indent=1) + "\n"
    if '"function"' in text:
        load(json.loads(text))  # refuse now what could not be opened later
    write_atomically(path, text)


def load(record: Mapping[str, _Node]) -> SeriesData:
    """The content of a saved file, from its parsed JSON."""
    version = str(record.get("version"))
    if version not in map(str, range(1, VERSION + 1)):
        raise SymodmError(
            f"the file has format version {brief(record.get('version'))}, and this symodm reads versions 1 to "
            f"{VERSION}: upgrade symodm"
        )
    try:
        terms, sigma = (tuple(map(_decode, _listed(record[name]))) for name in ("coefficients", "uncertainties"))
        joint = tuple(tuple(map(_decode, _listed(change))) for change in _listed(record.get("joint", []), 0))
        if any(len(row) != len(terms) for row in (sigma, *joint)) or any(map(_negative, sigma)):
            raise ValueError("the uncertainties do not match the coefficients")
        known = _known(_from_version_1(record) if version == "1" else record)
        origins = tuple(map(str, _listed(record.get("origins", []), 0)))
        if origins and len(origins) != len(joint):
            raise ValueError("the origins do not match the joint sources")
        flags: dict[str, Any] = {name: record.get(name) is True for name in ("first_order", "ends", "mixed")}
        lowest, step = (_decode(record.get(name, str(usual))) for name, usual in WHOLE._asdict().items())
        data = relabelled(SeriesData(terms, sigma, Knowledge(), joint, origins=origins, **flags), lowest, step)
        return checked_logs(data._replace(known=known))
    except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error).partition(": ")[0]
        raise SymodmError(f"the saved series is damaged ({cause[:80]}): restore it, or save it again") from None


def _from_version_1(record: Mapping[str, _Node]) -> dict[str, _Node]:
    actions = [] if record.get("action") is None else [record["action"]]
    return {"forms": [], **record, "actions": actions, "values": []}


def _known_record(known: Knowledge) -> dict[str, _Node]:
    record = {name: _encode(value) for name in _EXPONENTS if (value := getattr(known, name)) is not None}
    opened = {"alpha": known.open_alpha, "beta": known.open_beta}
    record |= {name: _encode(value) for name, value in opened.items() if value is not None}
    if known.may_cancel:
        record["beta_is_a_bound"] = True
    record["actions"] = [_encode(action) for action in known.actions]
    record["forms"] = [{"offset": str(f.offset), "power": f.power, "alpha": str(f.alpha)} for f in known.forms]
    record["values"] = [
        {"g": "oo" if v.g is None else _encode(v.g), "value": _encode(v.value), "uncertainty": _encode(v.sigma)}
        for v in known.values
    ]
    if known.corrections:
        record["corrections"] = [
            {"value": _encode(v.value), "uncertainty": _encode(v.sigma)} for v in known.corrections
        ]
    if known.base is not None:
        record["base"] = {"constant": _encode(known.base.constant), **_known_record(known.base.known)}
    return record


def _known(record: Mapping[str, _Node]) -> Knowledge:
    exponents = {name: _decode(record[name]) for name in _EXPONENTS if record.get(name) is not None}
    actions, forms, values = (_listed(record[name], 0) for name in ("actions", "forms", "values"))
    known = Knowledge().updated(action=list(map(_decode, actions)) or None, **exponents)
    bound = record.get("beta_is_a_bound") is True
    if (forms or bound) and known.beta is None:
        raise ValueError("beta is missing")
    known = replace(known, forms=tuple(_form(**form) for form in forms), may_cancel=bound)
    known = known.with_values(_value(known.beta, **value) for value in values)
    if corrections := _listed(record.get("corrections", []), 0):
        if known.alpha is None or known.limit is None:
            raise ValueError("the terms at strong coupling lack alpha or the limit")
        known = known.with_strong([known.limit, *(_value(known.beta, "oo", **term) for term in corrections)])
    if (base := record.get("base")) is None:
        return known
    if "base" in base:
        raise ValueError("a base has no base of its own")
    return replace(known, base=Shift(_decode(base["constant"]), _known(base)))


def _listed(values: object, fewest: int = 1) -> list[_Node]:
    if not isinstance(values, list) or not fewest <= len(values) <= MAX_ORDER + 1:
        raise ValueError(f"a list must have {fewest} to {MAX_ORDER + 1} entries")
    return values


def _negative(sigma: Scalar) -> bool:
    return isinstance(sigma, mpq) and sigma < 0


def _form(offset: str, power: int, alpha: str) -> EquivalentForm:
    return EquivalentForm(
        mpq(_decode(offset)), whole_number(int(power), "power", 0, 100), checked_alpha(_decode(alpha))
    )


def _value(beta: mpq | None, g: _Node, value: _Node, uncertainty: _Node) -> KnownValue:
    known = KnownValue(checked_point(g if g == "oo" else _decode(g), beta), _decode(value), _decode(uncertainty))
    if _negative(known.sigma):
        raise ValueError("an uncertainty is negative")
    return known


def _encode(x: Scalar) -> _Node:
    x = x if isinstance(x, mpq) else scalar(x)
    if isinstance(x, mpq):
        return str(x)
    for name, constant in _CONSTANTS.items():
        if x == constant:
            return {"constant": name}
    if type(x) is sympy.Symbol:
        return {"symbol": x.name, "assumptions": dict(sorted(x.assumptions0.items()))}
    if x.func not in _FUNCTIONS.values():
        raise SymodmError(f"a saved series cannot hold {x.func.__name__}: replace it by a number, or use pickle")
    return {"function": x.func.__name__, "arguments": [_encode(argument) for argument in x.args]}


def _decode(node: _Node) -> Scalar:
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


def _modest(function: Callable[..., sympy.Expr], arguments: list[sympy.Expr]) -> bool:
    def largest(x: sympy.Expr) -> int:
        return int(max((max(abs(n.p), n.q) for n in x.atoms(sympy.Rational)), default=1))

    if function is sympy.Pow:
        return largest(arguments[0]).bit_length() * largest(arguments[1]) <= _LARGEST_POWER_BITS
    if function in (sympy.Abs, sympy.log, sympy.re, sympy.im, sympy.conjugate):
        return True
    return all(abs(x.p) <= 1000 * x.q if x.is_Rational else largest(x) <= _LARGEST_ARGUMENT for x in arguments)
