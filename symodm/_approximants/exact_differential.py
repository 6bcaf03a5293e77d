"""Exact differential approximants: Σ_(i=0…M) Q_i(g) θ**i E = P(g) + O(g**(K+1)), with θ = g d/dg."""

from collections.abc import Sequence, Sized
from dataclasses import dataclass
from operator import mul
from typing import Any

import sympy
from sympy.functions.combinatorial.numbers import stirling

from .._kernels.differential_fit import CONFIRMING
from .._kernels.order_basis import Solution
from .._runtime.errors import SymodmError, whole_number
from .._series.parameters import require_free_names, variable
from .._series.series import SeriesLike, as_series, content, taken_as_exact
from .exact_relation import ExactApproximant, ExactTerms, degrees_of, is_short, without_a_power

_HIGHEST_RANK = 20
#: The time grows like K⁵. An equation is sought up to the first order, or if the user asks, up to the second.
_USUAL_ORDER, _HIGHEST_ORDER = 100, 300
_E = sympy.Function("E")


@dataclass(frozen=True, repr=False, eq=False)
class DifferentialApproximant(ExactApproximant):
    """The equation Σ Q_i (g d/dg)**i E = P, which the series obeys up to and including `order`.

    `polynomials` are P, Q_0 … Q_M: sympy polynomials in g. The sum can be singular only where the last one vanishes.
    `spare` is the number of coefficients that the equation reproduces, beyond those that fix it.
    """

    polynomials: tuple[sympy.Poly, ...]
    order: int
    spare: int

    def as_expr(self) -> sympy.Expr:
        """The left side less the right one, in the derivatives of the function E(g)."""
        g, (free, *factors) = self.polynomials[0].gen, self.polynomials
        of_derivatives = (sum(q * int(stirling(i, j)) for i, q in enumerate(factors)) for j in range(len(factors)))
        terms = ((q * g**j).as_expr() * _E(g).diff(g, j) for j, q in enumerate(of_derivatives))
        return sympy.Add(*terms, -free.as_expr())

    def __repr__(self) -> str:
        text = f"{self.as_expr()} = 0" if is_short(self.polynomials) else degrees_of(self.polynomials)
        return f"DifferentialApproximant({text}, order={self.order}, spare={self.spare})"


def differential(s: SeriesLike, rank: int = 1, order: int | None = None) -> DifferentialApproximant:
    """The exact linear differential equation that the series obeys, with polynomials as low as they can be.

    `rank` is the highest derivative allowed, and rank 0 is Padé's approximant. The equation is fitted to the terms up
    to `order`. Any series obeys one, but only a true equation reproduces further coefficients, which `spare` counts.

    The answer has `polynomials`, `as_expr()`, `order` and `spare`.

    >>> import symodm as so
    >>> so.differential([1, -1, 2, -6, 24, -120, 720, -5040, 40320])
    DifferentialApproximant(g**2*Derivative(E(g), g) + (g + 1)*E(g) - 1 = 0, order=8, spare=4)
    """
    whole, rank = (
        as_series(s, None if isinstance(s, Sized) else order, whole=True),
        whole_number(rank, "rank", 0, _HIGHEST_RANK),
    )
    data, fitted = content(whole), taken_as_exact(as_series(whole, order)).order
    if fitted < rank:
        raise SymodmError(f"too few coefficients: rank {rank} needs a series of order {rank} or more")
    if not any(c != 0 for c in data.terms[: fitted + 1]):
        raise SymodmError("every coefficient is zero, so any equation holds: give a series with a term")
    require_free_names(data, sympy.Symbol("E"), g := variable(data))
    exact = ExactTerms(data.terms)
    series = [[-exact.denominator, *[exact.one - exact.one] * whole.order]]
    series += [[c * k**i for k, c in enumerate(exact.terms)] for i in range(rank + 1)]
    reach = fitted if order is not None and fitted <= _HIGHEST_ORDER else min(fitted, _USUAL_ORDER)
    others, since = list[list[Any]](), -1
    for k, found in enumerate(exact.relations([f[: reach + 1] for f in series], "exact differential approximant")):
        # The derivative of a true equation is one too.
        shapes = [without_a_power(relation.others)[0] for relation in found]
        best = min(range(len(found)), key=lambda i: (not shapes[i], len(shapes[i])))
        if shapes[best] != others or since < 0 or k <= found[best].degree:
            others, since = shapes[best], k
        if k == reach or k == since + CONFIRMING:
            relation = without_a_power(exact.completed(found[best], series, k))[0]
            last = _obeyed_up_to(relation, series)
            if last >= fitted or k == fitted:
                return DifferentialApproximant(tuple(exact.polynomials(relation, g)), last, max(last - since, 0))
    raise SymodmError(
        f"the first {reach + 1} coefficients show no equation of rank {rank} that the others obey, and one for all "
        f"would take very long: try a higher rank, or give an order of at most {_HIGHEST_ORDER}"
    )


def _obeyed_up_to(relation: Solution[Any], series: Sequence[Sequence[Any]]) -> int:
    def residual(k: int) -> Any:
        return sum(sum(map(mul, q, reversed(f[max(k + 1 - len(q), 0) : k + 1]))) for q, f in zip(relation, series))

    return next(filter(residual, range(len(series[0]))), len(series[0])) - 1
