"""Exact arithmetic on lists of terms."""

from collections.abc import Callable
from operator import add

from gmpy2 import mpq

from .._kernels.power_series import Terms
from .._numbers.conversion import Scalar, tidy, to_sympy


def applied(kernel: Callable[..., Terms], *lists: Terms) -> tuple[Scalar, ...]:
    """The outcome of a kernel, which runs on `mpq` if every input is rational, and on sympy expressions otherwise."""
    if all(isinstance(x, mpq) for terms in lists for x in terms):
        return tuple(kernel(*lists))
    return tuple(tidy(x) for x in kernel(*([to_sympy(x) for x in terms] for terms in lists)))


def term_sum(a: Terms, b: Terms) -> tuple[Scalar, ...]:
    return applied(lambda x, y: list(map(add, x, y)), a, b)


def multiple(a: Terms, factor: Scalar) -> tuple[Scalar, ...]:
    return applied(lambda x, c: [term * c[0] for term in x], a, [factor])
