"""P_k(ρ) for exponents that are symbols, and for a symbolic k."""

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import pairwise
from operator import mul
from typing import Any

import sympy
from sympy.functions.combinatorial.numbers import stirling
from sympy.polys.domains.domain import Domain

from .._kernels import power_series
from .._numbers.conversion import to_sympy
from .._numbers.way_in import measured
from .._runtime.errors import SymodmError, brief
from .._series.series import Series
from .mapping import Mapping
from .mapping_choice import checked_mapping, lam, mapping_for, rho

#: A rule must give the same for a symbol as for so many of the first orders.
_CHECKED_ORDERS = 41


def exponents_of(s: Series, mapping: object) -> tuple[sympy.Expr, sympy.Expr]:
    """α and β, of which one or both hold symbols. A mapping that is an expression brings its own α."""
    chosen = checked_mapping(mapping)
    alpha = to_sympy(chosen.alpha) if isinstance(chosen, Mapping) else s.alpha
    if alpha is None or s.beta is None:
        raise SymodmError("the mapping needs alpha and beta: give each a number or a symbol, as in Series(s, alpha=a)")
    return alpha, s.beta


def in_one_domain(values: Sequence[sympy.Expr]) -> tuple[Domain, list[Any]]:
    """Polynomials over the rationals in whatever else they hold, if that will do, and otherwise their quotients."""
    domain, elements = sympy.construct_domain(list(values), composite=True)
    if domain.is_Field or (domain.is_PolynomialRing and domain.domain.is_Field):
        return domain, elements
    wider = domain.domain.get_field()[domain.symbols] if domain.is_PolynomialRing else domain.get_field()
    return wider, [wider.convert_from(x, domain) for x in elements]


def symbolic_polynomial(s: Series, mapping: object) -> sympy.Poly:
    """P_k for the whole of this series."""
    domain, (alpha, beta, *terms) = in_one_domain([*exponents_of(s, mapping), *s.coefficients])
    weights = _weights(domain, alpha, beta, s.order, mapping)
    return sympy.Poly.from_list(list(map(mul, terms, weights))[::-1], rho, domain=domain)


def _weights(domain: Domain, alpha: Any, beta: Any, k: int, mapping: object) -> list[Any]:
    """The term k of (1−λ)**(αβ) ζ**n, for each n."""
    if mapping == "standard":
        return [_rising(alpha * (n - beta), k - n, domain) for n in range(k + 1)]
    if mapping == "shifted":  # ζ**n is the n-th difference of the powers of (1−λ)**−α
        row, found = [_rising(alpha * (n - beta), k, domain) for n in range(k + 1)], []
        while row:
            found.append(row[0])
            row = [b - a for a, b in pairwise(row)]
        return found
    factors = power_series.unit_power([domain.one, -domain.one, *[domain.zero] * k][: k + 1], alpha * beta)
    rows = [list(map(domain.from_sympy, map(to_sympy, row))) for row in mapping_for(mapping, None).rows(0, k)]
    return [sum((factors[k - j] * rows[j][n] for j in range(n, k + 1)), domain.zero) for n in range(k + 1)]


def _rising(x: Any, count: int, domain: Domain) -> Any:
    """x (x + 1) … (x + count − 1) / count!, by Horner's rule."""
    terms = (int(stirling(count, j, kind=1)) for j in range(count, -1, -1))
    return reduce(lambda total, c: total * x + c, terms, domain.zero) * domain.from_sympy(1 / sympy.factorial(count))


def factored_row(s: Series, k: int, mapping: object) -> list[sympy.Expr]:
    """The terms of P_k as expressions. Those of the standard mapping keep their linear factors."""
    if mapping != "standard":
        return symbolic_polynomial(s.truncate(k), mapping).all_coeffs()[::-1]
    alpha, beta = exponents_of(s, mapping)
    factors = ([alpha * (n - beta) + j for j in range(k - n)] for n in range(k + 1))
    return [sympy.Mul(c / sympy.factorial(len(some)), *some) for c, some in zip(s.coefficients, factors)]


def general_polynomial(rule: Callable[[Any], Any], k: sympy.Expr, alpha: sympy.Expr, beta: sympy.Expr) -> sympy.Sum:
    """P_k of the standard mapping, as a sum over the terms that the rule gives."""
    n = _free_symbol("n", k, alpha, beta, measured(rule(1)).value)
    term = _general_term(rule, n)
    return sympy.Sum(term * rho**n * sympy.rf(alpha * (n - beta), k - n) / sympy.factorial(k - n), (n, 0, k))


def general_approximant(rule: Callable[[Any], Any], k: sympy.Expr, alpha: sympy.Expr, beta: sympy.Expr) -> sympy.Expr:
    j = _free_symbol("j", k, alpha, beta, measured(rule(1)).value)
    return (1 - lam) ** (-alpha * beta) * sympy.Sum(general_polynomial(rule, j, alpha, beta) * lam**j, (j, 0, k))


def _free_symbol(name: str, *others: object) -> sympy.Symbol:
    taken = {x.name for other in others for x in getattr(other, "free_symbols", ())}
    return sympy.Symbol(
        next(x for i in range(99) if (x := name + "_" * i) not in taken), integer=True, nonnegative=True
    )


def _general_term(rule: Callable[[Any], Any], n: sympy.Symbol) -> sympy.Expr:
    """A rule that branches on its argument gives the same branch for any symbol, which the first orders show."""
    remedy = "write it with sympy's functions alone, such as sympy.factorial and sympy.Piecewise"
    try:
        term = to_sympy(measured(rule(n)).value)
        pairs = [
            (term.xreplace({n: sympy.Integer(j)}), to_sympy(measured(rule(j)).value)) for j in range(_CHECKED_ORDERS)
        ]
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        raise SymodmError(f"the rule fails for a symbol, with {brief(error, 60)}: {remedy}") from error
    for general, own in pairs:
        difference = sympy.S.Zero if general == own else sympy.simplify(general.doit() - own)
        if difference != 0 and not (difference.is_number and own.is_number and abs(difference) < 1e-14 * abs(own)):
            raise SymodmError(f"the rule gives other terms for a symbol than for numbers: {remedy}")
    return term
