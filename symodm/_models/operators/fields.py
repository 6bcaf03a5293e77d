"""Exact eigenvalues, and the field of sympy in which a level is computed."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Any, NamedTuple

import sympy
from sympy.polys.domains.domain import Domain

from ..._kernels.exact_linear import Adjoined, Extension

#: The highest degree of an algebraic level.
_HIGHEST_DEGREE = 8
_X = sympy.Dummy("x")


class Root(NamedTuple):
    """An eigenvalue, with the factor of the characteristic polynomial that it solves, if it is no plain entry."""

    value: sympy.Expr
    polynomial: sympy.Expr | None = None


class Field(NamedTuple):
    """The element of each factor and of the energy, and the way back. An extension has no `domain` of sympy's."""

    domain: Domain | None
    one: Any
    elements: dict[sympy.Expr, Any]
    energy: Any
    exported: Callable[[Any], sympy.Expr]


def exact_eigenvalues(matrix: sympy.Matrix) -> list[Root]:
    """All of them, each as often as it occurs, or none if they have no short exact form."""
    characteristic = sum(c * _X**k for k, c in enumerate(matrix.charpoly().all_coeffs()[::-1]))
    roots = []
    for factor, times in sympy.factor_list(sympy.together(sympy.expand(characteristic)).as_numer_denom()[0], _X)[1]:
        polynomial = sympy.Poly(factor, _X)
        is_rational = all(c.is_Rational for c in polynomial.all_coeffs())
        if polynomial.degree() > (_HIGHEST_DEGREE if is_rational else 2):
            return []
        values = polynomial.all_roots() if is_rational else sympy.roots(polynomial, multiple=True)
        roots += [Root(value, factor if polynomial.degree() > 1 else None) for value in values] * times
    return roots


def field_for(factors: Collection[sympy.Expr], energy: Root, is_diagonal: bool) -> Field:
    """A root of high degree, or of an expression with symbols, is adjoined by its polynomial."""
    if energy.polynomial is None or (energy.value.is_number and not energy.value.has(sympy.CRootOf)):
        domain, elements = _domain_of({*factors, energy.value}, is_diagonal)
        if not domain.is_AlgebraicField:
            return Field(domain, domain.one, elements, elements[energy.value], partial(_exported, domain))
        field = Extension(domain.dom, domain.mod.to_list())
        elements = {c: Adjoined(x.to_list(), field) for c, x in elements.items()}
        one = Adjoined([field.base.one], field)
        return Field(None, one, elements, elements[energy.value], lambda x: domain.to_sympy(domain(x.terms)))
    terms = sympy.Poly(energy.polynomial, _X).all_coeffs()
    base, elements = _domain_of({*factors, *terms}, False)
    field = Extension(base, [elements[c] / elements[terms[0]] for c in terms])

    def exported(x: Adjoined) -> sympy.Expr:
        return sympy.Add(*(_exported(base, c) * energy.value**k for k, c in enumerate(x.terms[::-1])))

    elements = {c: Adjoined([x] if x else [], field) for c, x in elements.items()}
    return Field(None, Adjoined([base.one], field), elements, Adjoined([base.one, base.zero], field), exported)


def _domain_of(values: Collection[sympy.Expr], is_diagonal: bool) -> tuple[Domain, dict[sympy.Expr, Any]]:
    """sympy's general domain is very slow. With a diagonal H0, roots beside symbols may count as further symbols."""
    values = list(values)
    domain, elements = sympy.construct_domain(values, field=True, extension=True)
    if domain.is_EX and is_diagonal:
        domain, elements = sympy.construct_domain(values, field=True, composite=True)
    return domain, dict(zip(values, elements))


def _exported(domain: Domain, x: Any) -> sympy.Expr:
    """A quotient of polynomials has its denominator in factors."""
    if not domain.is_FractionField or x.denom.is_ground:
        return domain.to_sympy(x)
    content, factors = x.denom.factor_list()
    denominator = sympy.Mul(*(factor.as_expr() ** times for factor, times in factors))
    return x.numer.as_expr() / denominator / domain.domain.to_sympy(content)
