"""Exact arithmetic on lists of terms."""

from collections.abc import Callable
from itertools import islice
from operator import add
from typing import Any

import sympy
from gmpy2 import mpq
from sympy.polys.domains.domain import Domain

from .._kernels.power_series import Terms
from .._numbers.conversion import Scalar, scalar, tidy, to_sympy


def applied(kernel: Callable[..., Terms], *lists: Terms) -> tuple[Scalar, ...]:
    """The outcome of a kernel, which runs on `mpq` if every input is rational, and on sympy expressions otherwise."""
    if all(isinstance(x, mpq) for terms in lists for x in terms):
        return tuple(kernel(*lists))
    return tuple(tidy(x) for x in kernel(*([to_sympy(x) for x in terms] for terms in lists)))


def on_a_field(kernel: Callable[..., Terms], *lists: Terms) -> tuple[Scalar, ...]:
    """The outcome of a kernel that multiplies terms. It runs on their rational functions, which do not swell."""
    values = [x for terms in lists for x in terms]
    if all(isinstance(x, mpq) for x in values):
        return tuple(kernel(*lists))
    field, elements = sympy.construct_domain([to_sympy(x) for x in values], field=True, composite=True)
    rest = iter(elements)
    return tuple(_as_scalar(field, x) for x in kernel(*(list(islice(rest, len(terms))) for terms in lists)))


def _as_scalar(field: Domain, x: Any) -> Scalar:
    """Expanded, but over one factored denominator if that is a polynomial in the parameters."""
    if not field.is_FractionField:
        return tidy(field.to_sympy(x))
    bottom, is_plain = x.denom.as_expr(), all(symbol.is_Symbol for symbol in field.symbols)
    if bottom.is_Add and bottom.free_symbols:
        return scalar((x.numer.as_expr() if is_plain else sympy.expand(x.numer.as_expr())) / sympy.factor(bottom))
    quotient = x.numer.as_expr() / bottom
    return scalar(quotient) if is_plain and bottom.is_Rational else tidy(quotient)


def term_sum(a: Terms, b: Terms) -> tuple[Scalar, ...]:
    return applied(lambda x, y: list(map(add, x, y)), a, b)


def multiple(a: Terms, factor: Scalar) -> tuple[Scalar, ...]:
    return applied(lambda x, c: [term * c[0] for term in x], a, [factor])
