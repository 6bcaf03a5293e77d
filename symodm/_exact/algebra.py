"""The operations of a Series: on the coefficients, on their uncertainties, and on the asymptotics.

Uncertainties propagate to first order and add by size, since rounding errors may all point one way.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from operator import add as plus
from operator import mul as times
from typing import Any, NamedTuple

import sympy
from gmpy2 import mpq

from .._numbers.convert import Scalar, measured, scalar, to_sympy
from .._numbers.errors import SymodmError, brief
from . import arithmetic
from .arithmetic import Terms, valuation
from .asymptotics import Asymptotics, Form


class Expansion(NamedTuple):
    """The content of a Series. `sigma` holds the uncertainty of each of the `terms`."""

    terms: tuple[Scalar, ...]
    sigma: tuple[Scalar, ...]
    known: Asymptotics


def _apply(kernel: Callable[..., Terms], *lists: Terms) -> tuple[Scalar, ...]:
    """Run a kernel on `mpq` if every input is rational, and on sympy expressions otherwise."""
    if all(isinstance(x, mpq) for terms in lists for x in terms):
        return tuple(kernel(*lists))
    return tuple(scalar(sympy.expand(x)) for x in kernel(*([to_sympy(x) for x in terms] for terms in lists)))


def _summed(a: Terms, b: Terms) -> tuple[Scalar, ...]:
    return _apply(lambda x, y: list(map(plus, x, y)), a, b)


def _scaled(a: Terms, factor: Scalar) -> tuple[Scalar, ...]:
    return _apply(lambda x, c: [term * c[0] for term in x], a, [factor])


def _spread(sigma: Terms, slope: Callable[[], Terms]) -> tuple[Scalar, ...]:
    """The uncertainty of f(a), from that of a and the series f′(a)."""
    if not any(sigma):
        return tuple(sigma)
    return _apply(arithmetic.product, [abs(x) for x in slope()], sigma)


def sliced(a: Expansion, start: int, stop: int | None = None) -> Expansion:
    return Expansion(a.terms[start:stop], a.sigma[start:stop], a.known)


def times_power(a: Expansion, n: int) -> Expansion:
    """g**n · a. For n < 0 the terms that drop out must be zero."""
    padding = (mpq(0),) * max(n, 0)
    known = a.known.with_beta(None if a.known.beta is None else a.known.beta + n)
    return Expansion(padding + a.terms[max(-n, 0) :], padding + a.sigma[max(-n, 0) :], known)


def in_form(a: Expansion, form: Form) -> Expansion:
    raised = times_power(a, form.power)
    return add_constant(raised, form.offset, mpq(0))._replace(known=replace(raised.known, alpha=form.alpha))


def add(a: Expansion, b: Expansion) -> Expansion:
    return Expansion(_summed(a.terms, b.terms), _summed(a.sigma, b.sigma), a.known.plus(b.known))


def add_constant(a: Expansion, value: Scalar, uncertainty: Scalar) -> Expansion:
    terms = _summed(a.terms[:1], [value]) + a.terms[1:]
    sigma = _summed(a.sigma[:1], [uncertainty]) + a.sigma[1:]
    return Expansion(terms, sigma, a.known.plus(None) if value != 0 else a.known)


def scale(a: Expansion, value: Scalar, uncertainty: Scalar) -> Expansion:
    sigma = _scaled(a.sigma, abs(value))
    if uncertainty != 0:
        sigma = _summed(sigma, _scaled([abs(x) for x in a.terms], uncertainty))
    forms = [replace(f, offset=f.offset * value) for f in a.known.forms] if isinstance(value, mpq) else []
    return Expansion(_scaled(a.terms, value), sigma, replace(a.known, forms=tuple(forms)))


def weighted(a: Expansion, weights: Terms) -> Expansion:
    """Each term times its own positive weight."""
    terms, sigma = (_apply(lambda x, w: list(map(times, x, w)), values, weights) for values in a[:2])
    return Expansion(terms, sigma, a.known)


def multiply(a: Expansion, b: Expansion) -> Expansion:
    sigma = _summed(_spread(a.sigma, lambda: b.terms), _spread(b.sigma, lambda: a.terms))
    return Expansion(_apply(arithmetic.product, a.terms, b.terms), sigma, a.known.times(b.known))


def divide(a: Expansion, b: Expansion) -> Expansion:
    zeros = valuation(b.terms)
    if zeros >= min(len(a.terms), len(b.terms)) or valuation(a.terms) < zeros:
        raise SymodmError("the quotient is no power series: the divisor has more leading zeros than the dividend")
    return multiply(times_power(a, -zeros), power(times_power(b, -zeros), mpq(-1)))


def power(a: Expansion, exponent: Scalar) -> Expansion:
    if a.terms[0] == 0:
        return _power_from_zero(a, exponent)
    factor = scalar(to_sympy(a.terms[0]) ** to_sympy(exponent))
    terms = _scaled(_apply(lambda x, p: arithmetic.unit_power(x, p[0]), a.terms, [exponent]), factor)
    sigma = _spread(a.sigma, lambda: _scaled(_apply(arithmetic.quotient, terms, a.terms), exponent))
    return Expansion(terms, sigma, a.known.to_power(exponent))


def _power_from_zero(a: Expansion, exponent: Scalar) -> Expansion:
    if not isinstance(exponent, mpq) or exponent < 0 or exponent.denominator != 1:
        raise SymodmError("this power of a series with a leading zero is no power series: divide out g first")
    size = len(a.terms)
    result = Expansion((mpq(1),) + (mpq(0),) * (size - 1), (mpq(0),) * size, a.known.with_beta(mpq(0)))
    for _ in range(min(int(exponent), size)):
        result = multiply(result, a)
    return result


def derivative(a: Expansion) -> Expansion:
    if len(a.terms) < 2:
        raise SymodmError("too few coefficients for a derivative: the series must reach order 1")
    known = times_power(a, -1).known
    return Expansion(_apply(arithmetic.derivative, a.terms), _apply(arithmetic.derivative, a.sigma), known)


def log(a: Expansion) -> Expansion:
    if a.terms[0] == 0:
        raise SymodmError("the logarithm of a series with a leading zero is no power series: divide out g first")
    terms = (scalar(sympy.log(to_sympy(a.terms[0]))), *_apply(arithmetic.unit_log, a.terms)[1:])
    return Expansion(terms, _spread(a.sigma, lambda: power(a, mpq(-1)).terms), a.known.with_beta(None))


def exp(a: Expansion) -> Expansion:
    terms = _scaled(_apply(arithmetic.unit_exp, a.terms), scalar(sympy.exp(to_sympy(a.terms[0]))))
    return Expansion(terms, _spread(a.sigma, lambda: terms), replace(a.known.with_beta(None), alpha=None))


def substituted(a: Expansion, substitution: Sequence[Any]) -> Expansion:
    values = _values_of_symbols(a, substitution)

    def put(x: Scalar) -> Scalar:
        return x if isinstance(x, mpq) else measured(sympy.expand(x.xreplace(values)))[0]

    known = a.known if a.known.action is None else a.known.updated(action=put(a.known.action))
    return Expansion(tuple(map(put, a.terms)), tuple(map(put, a.sigma)), known)


def _values_of_symbols(a: Expansion, substitution: Sequence[Any]) -> dict[Any, Any]:
    """Symbols are matched by name, and values read as numbers: sympy's own subs would evaluate text."""
    pairs = [substitution] if len(substitution) == 2 else substitution[0] if len(substitution) == 1 else None
    if not isinstance(pairs, (Mapping, list, tuple)):
        raise SymodmError("subs takes a symbol and its value, or a dict of them: s.subs(N, 3)")
    present = {x.name: x for term in (*a.terms, a.known.action) for x in getattr(term, "free_symbols", ())}
    values = {}
    for symbol, value in dict(pairs).items():
        name = getattr(symbol, "name", symbol)
        if name in present:
            values[present[name]] = to_sympy(measured(value)[0])
        elif present and not isinstance(symbol, sympy.Symbol):
            raise SymodmError(f"the series has no parameter {brief(symbol)}: it has {', '.join(sorted(present))}")
    return values
