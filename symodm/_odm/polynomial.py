"""The polynomials P_k(ρ) and the approximants, as sympy objects."""

from collections.abc import Iterable
from typing import Any

import sympy
from gmpy2 import mpq

from .._numbers.conversion import Scalar, to_sympy
from .._runtime.errors import SymodmError, checked_order
from .._runtime.memory import require
from .._runtime.progress import progress
from .._series.parameters import require_free_names, require_numbers
from .._series.series import Series, SeriesLike, as_series, content, length, rule_of, taken_as_exact
from .abbreviation import abbreviated
from .mapping import Mapping
from .mapping_choice import lam, mapping_for, rho
from .symbolic import exponents_of, factored_row, general_approximant, general_polynomial, symbolic_polynomial


def polynomial(s: SeriesLike, k: int | sympy.Expr, *, mapping: str | sympy.Expr = "standard") -> sympy.Poly | sympy.Sum:
    """P_k(ρ), the coefficient of λ**k in (1−λ)**(αβ) E(g) under the mapping g = ρλ/(1−λ)**α.

    It is P_k = Σ_n E_n ρ**n (α(n−β))_(k−n) / (k−n)!, with a rising factorial. Parameters in the coefficients stay
    symbolic, and so do an α and β that are symbols. `mapping` may also be ``"shifted"``, for g = ρ((1−λ)**(−α) − 1),
    or a sympy expression in `rho` and `lam`. For a rule k → E_k, or a Series made from one, a symbolic k gives the
    `Sum` of the standard mapping. Exponents that are not known are then the symbols alpha and beta.

    >>> import symodm as so
    >>> so.polynomial(so.Series([1, "-5/24", "385/1152"], alpha=3, beta="-1/6"), 2).as_expr()
    385*rho**2/1152 - 35*rho/48 + 3/8
    """
    if isinstance(k, sympy.Expr) and k.free_symbols:
        return general_polynomial(*_for_any_order(s, k, mapping))
    s = taken_as_exact(as_series(s, checked_order(k)))
    require_free_names(content(s), rho)
    if _has_open_exponents(s):
        require(lambda k: 60 * k**3 * (1 + k / 100), s.order, "this polynomial")
        return symbolic_polynomial(s, mapping)
    return sympy.Poly([to_sympy(c) for c in reversed(polynomial_terms(s, k, mapping))], rho)


def approximant(
    s: SeriesLike, k: int | sympy.Expr | None = None, *, mapping: str | sympy.Expr = "standard"
) -> sympy.Expr:
    """The k-th approximant to E, (1−λ)**(−αβ) Σ_(ℓ≤k) P_ℓ(ρ) λ**ℓ, in the symbols `rho` and `lam`.

    A long one is abbreviated when a notebook displays it; `print` shows it all.

    >>> import symodm as so
    >>> so.approximant(so.Series([1, "-5/24"], alpha=3, beta="-1/6"))
    sqrt(1 - lambda)*(lambda*(1/2 - 5*rho/24) + 1)
    """
    if isinstance(k, sympy.Expr) and k.free_symbols:
        return general_approximant(*_for_any_order(s, k, mapping))
    s = taken_as_exact(as_series(s, k))
    require_free_names(content(s), rho, lam)
    require(lambda k: k**2 / 2 * (700 + k + length(s, k) / 2), s.order, "the approximant")
    if _has_open_exponents(s):
        gamma, rows = sympy.Mul(*exponents_of(s, mapping)), (factored_row(s, j, mapping) for j in range(s.order + 1))
    else:
        chosen, gamma = own_mapping(s, mapping)
        rows = (_weighted(s, row) for row in chosen.rows(gamma, s.order))
    terms = (
        sympy.Add(*(to_sympy(c) * rho**n for n, c in enumerate(row)))
        for row in progress(rows, "approximant", s.order + 1, cost=lambda k: k)
    )
    factor, series = (1 - lam) ** to_sympy(-gamma), [p * lam**j for j, p in enumerate(terms)]
    return abbreviated(factor, series, lam)


def _has_open_exponents(s: Series) -> bool:
    return content(s).known.closed is not content(s).known


def _for_any_order(s: SeriesLike, k: sympy.Expr, mapping: object) -> tuple[Any, sympy.Expr, sympy.Expr, sympy.Expr]:
    """The rule, k, α and β."""
    if (rule := rule_of(s)) is None or (isinstance(s, Series) and (s.lowest, s.step) != (0, 1)):
        raise SymodmError("a symbolic order needs every coefficient: give a rule k -> E_k, or a Series made from one")
    if mapping != "standard":
        raise SymodmError("a symbolic order is for the standard mapping: give a whole number, or leave out mapping=")
    given = (s.alpha, s.beta) if isinstance(s, Series) else (None, None)
    alpha, beta = (sympy.Symbol(name) if x is None else x for name, x in zip(("alpha", "beta"), given))
    return rule, k, alpha, beta


def polynomial_terms(s: Series, k: int, mapping: str | sympy.Expr) -> list[Scalar]:
    """The ascending coefficients of P_k."""
    s = s.truncate(k)
    chosen, gamma = own_mapping(s, mapping)
    return _weighted(s, chosen.row(gamma, s.order))


def own_mapping(s: Series, choice: object) -> tuple[Mapping, mpq]:
    """The mapping in the series' own α, and γ = αβ."""
    if _has_open_exponents(s):
        require_numbers(content(s))
    mapping, beta = mapping_for(choice, content(s).known.alpha), content(s).known.beta
    if beta is None:
        raise SymodmError(
            "the mapping needs beta, the power of g at large g: give it, as in Series(s, beta='1/3') or --beta"
        )
    return mapping, mapping.alpha * beta


def _weighted(s: Series, row: Iterable[mpq]) -> list[Scalar]:
    return [c * w if isinstance(c, mpq) else c * to_sympy(w) for c, w in zip(content(s).terms, row)]
