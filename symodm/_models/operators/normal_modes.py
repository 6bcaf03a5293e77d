"""A potential in several variables as a model of bosons, in powers of √g.

Along an eigenvector u of the Hessian, x = u q, and q = b† + s b with s = 1/(2ω |u|²). That is the usual
(b + b†)/√(2ω) with b rescaled, and needs no root but ω.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
import sympy

from ..._runtime.errors import SymodmError, brief
from ..._series.from_sympy import NOT_ANALYTIC
from ..perturbation import checked_symbol, exact_expression, taylor_terms
from .fields import exact_eigenvalues
from .terms import Operator, PerturbedSystem, Polynomial, collected, in_a_matrix

#: Frequencies are kept exactly if they hold no more roots than these, and no longer numbers.
_MOST_ROOTS, _LONGEST = 2, 10**6


class Mode(NamedTuple):
    direction: Sequence[sympy.Expr]
    frequency: sympy.Expr


class Expanded(NamedTuple):
    """The model, and if the potential is a polynomial, its parts beyond the harmonic one by their degrees."""

    model: PerturbedSystem
    parts: dict[int, sympy.Poly] | None


def in_bosons(V: object, variables: Sequence[object], observable: object, order: int) -> Expanded:
    """The model up to √g**order."""
    x = [checked_symbol(symbol, "a variable") for symbol in variables]
    if not x or len(set(x)) < len(x):
        raise SymodmError(f"the variables {brief(tuple(variables))} must be one or more different symbols")
    expr, t = exact_expression(V), sympy.Dummy()
    degree = sympy.Poly(expr, *x).total_degree() if expr.is_polynomial(*x) else None
    if expr.has(*NOT_ANALYTIC):
        raise SymodmError(f"V = {brief(V)} is not analytic at the origin: give a function that is")
    along_rays = expr.xreplace({symbol: t * symbol for symbol in x})
    parts = taylor_terms(along_rays, t, order + 2 if degree is None else max(degree, 2))
    if not all(part.is_polynomial(*x) for part in parts):
        raise SymodmError(f"V = {brief(V)} is not analytic at the origin: give a function that is")
    if sympy.simplify(parts[1]) != 0:
        raise SymodmError(
            f"V has the slope {parts[1]} at the origin: shift the variables so that the minimum lies there"
        )
    if sympy.simplify(parts[0]) != 0:
        raise SymodmError(f"V(0) = {parts[0]} adds V(0)/g to every level, which is no power series: subtract it")
    modes = _modes(sympy.hessian(parts[2], x))
    operators = [_harmonic(modes), *(_operator(part, x, modes) for part in parts[3 : order + 3])]
    observed = [] if observable is None else [_operator(_checked_observable(observable, x), x, modes)]
    anharmonic = {n: sympy.Poly(part, *x) for n, part in enumerate(parts) if n > 2 and part != 0}
    return Expanded(PerturbedSystem(operators, observed, 1, len(x)), None if degree is None else anharmonic)


def _checked_observable(observable: object, x: Sequence[sympy.Symbol]) -> sympy.Expr:
    if not isinstance(observable, sympy.Expr) or not observable.is_polynomial(*x):
        raise SymodmError(f"the observable {brief(observable)} is no polynomial in the variables: expand it into one")
    return exact_expression(observable)


def _modes(hessian: sympy.Matrix) -> list[Mode]:
    """The normal modes, in the order of the variables for a diagonal Hessian, and else of rising frequency."""
    size = hessian.rows
    pairs = list(zip(sympy.eye(size).tolist(), hessian.diagonal())) if hessian.is_diagonal() else _exact_pairs(hessian)
    if pairs is not None and any(square.is_positive is False for _, square in pairs):
        pairs = []
    modes = [Mode(u, sympy.sqrtdenest(sympy.sqrt(square))) for u, square in pairs or ()]
    if not hessian.free_symbols and (pairs is None or not _are_short([mode.frequency for mode in modes])):
        matrix = np.array(hessian.tolist(), float)
        squares, vectors = (np.diagonal(matrix), np.eye(size)) if hessian.is_diagonal() else np.linalg.eigh(matrix)
        found = zip(sympy.Matrix(vectors.T).tolist(), map(sympy.Float, np.sqrt(abs(squares))))
        modes = [Mode(*each) for each in found] if squares.min() > 1e-14 * squares.max() else []
    elif pairs is None:
        raise SymodmError("the normal modes of V have no short form in its symbols: give those values")
    if not modes:
        raise SymodmError(
            "V has no harmonic minimum at the origin, so no bound state at g = 0: "
            "its second derivative must be positive in every direction"
        )
    return modes


def _exact_pairs(hessian: sympy.Matrix) -> list[tuple[list[sympy.Expr], sympy.Expr]] | None:
    """Orthogonal eigenvectors with their eigenvalues, if those need square roots at most."""
    squares = list(dict.fromkeys(root.value for root in exact_eigenvalues(hessian)))
    if not squares or any(square.has(sympy.CRootOf) for square in squares):
        return None
    squares = squares if hessian.free_symbols else sorted(squares)
    spaces = ((hessian - square * sympy.eye(hessian.rows)).nullspace(simplify=True) for square in squares)
    bases = (sympy.Matrix.orthogonalize(*space) for space in spaces)
    return [(list(map(sympy.radsimp, u)), square) for basis, square in zip(bases, squares) for u in basis]


def _are_short(frequencies: Sequence[sympy.Expr]) -> bool:
    roots = {root for omega in frequencies for root in omega.atoms(sympy.Pow)}
    numbers = (n for omega in frequencies for n in omega.atoms(sympy.Rational))
    return len(roots) <= _MOST_ROOTS and all(max(abs(n.p), n.q) <= _LONGEST for n in numbers)


def _harmonic(modes: Sequence[Mode]) -> Operator:
    none, ones = (0,) * len(modes), [tuple(row) for row in np.eye(len(modes), dtype=int).tolist()]
    terms = {(one, one): mode.frequency for one, mode in zip(ones, modes)}
    return in_a_matrix({(0, 0): terms | {(none, none): sum(mode.frequency for mode in modes) / 2}})


def _operator(expr: sympy.Expr, x: Sequence[sympy.Symbol], modes: Sequence[Mode]) -> Operator:
    q = [sympy.Dummy() for _ in modes]
    turned = expr.xreplace(
        {symbol: sum(mode.direction[i] * y for mode, y in zip(modes, q)) for i, symbol in enumerate(x)}
    )
    shares = [sympy.radsimp(1 / sympy.expand(2 * omega * sum(c**2 for c in u))) for u, omega in modes]
    terms = []
    for powers, c in sympy.Poly(sympy.expand(turned), *q, domain=sympy.EXRAW).terms():
        for parts in product(*map(_normal_order, powers, shares)):
            ups, downs, factors = zip(*parts)
            terms.append(((ups, downs), c * sympy.Mul(*factors)))
    found: Polynomial = collected(terms)
    return in_a_matrix({(0, 0): found})


def _normal_order(n: int, s: sympy.Expr) -> Iterator[tuple[int, int, sympy.Expr]]:
    """The powers of b† and of b in (b† + s b)**n, with their factors."""
    for pairs in range(n // 2 + 1):
        ways = math.perm(n, 2 * pairs) // (math.factorial(pairs) * 2**pairs)
        for downs in range(n - 2 * pairs + 1):
            yield n - 2 * pairs - downs, downs, ways * math.comb(n - 2 * pairs, downs) * s ** (downs + pairs)
