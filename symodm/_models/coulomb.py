"""Levels of −Z/r + J/(2r²) + Σ v_kn g**k rⁿ, by the hypervirial and Hellmann–Feynman relations.

With the principal quantum number N, lengths are in units of N/Z and energies in units of Z²/N². For
w_kn = v_kn N**(n+1) / Z**(n+2) and the moments X_j = N⟨rʲ⟩, nothing is divided but by integers:

    N Σ (2j+n) w_kn g**k X_(j+n−1) = 2j E X_(j−1) + (2j−1) N X_(j−2) + (j−1)(j(j−2)/4 − J) X_(j−3),
    dE/dg = Σ k w_kn g**(k−1) X_n,    E(0) = −1/2.

A perturbation in 1/r² makes series of J and N, which are put into the levels afterwards.
"""

from collections.abc import Sequence
from fractions import Fraction
from operator import mul
from typing import NamedTuple

import sympy

from .._kernels import power_series
from .._numbers.conversion import Scalar, scalar, to_sympy
from .._runtime.errors import SymodmError
from .._runtime.progress import progress
from .forecast import Recurrence, expressions, steps, within_budget
from .perturbation import Perturbation
from .ring import Element, Ring

_ZERO, _HALF = sympy.S.Zero, sympy.S.Half
_FIRST_LOOK = 8


class Atom(NamedTuple):
    """A level at g = 0: the charge Z, the root √(J + 1/4), which is l + 1/2 without a term in 1/r², and N."""

    charge: sympy.Expr
    root: sympy.Expr
    principal: sympy.Expr


def unperturbed(V: Perturbation, level: sympy.Expr, l: sympy.Expr) -> Atom:  # noqa: E741
    (start,) = V.up_to(0)
    if others := [c * V.r**n for n, c in start.items() if n > 0]:
        raise SymodmError(
            f"V keeps the term {others[0]} at {V.g} = 0, where the levels are then not hydrogen's: multiply it by {V.g}"
        )
    charge, square = 1 - start.get(-1, _ZERO), (l + _HALF) ** 2 + 2 * start.get(-2, _ZERO)
    if charge.is_positive is False:
        raise SymodmError(
            f"-1/{V.r} + V has no bound state at {V.g} = 0, where the charge is {charge}: it must be positive"
        )
    if square.is_positive is False:
        raise SymodmError(
            f"the term {start[-2] / V.r**2} pulls the particle into the centre, so that there is no bound state "
            f"at {V.g} = 0: weaken it, or raise l"
        )
    root = sympy.sqrt(square) if -2 in start else l + _HALF
    return Atom(charge, root, level + _HALF + root)


def coulomb_levels(V: Perturbation, atom: Atom, order: int) -> list[Scalar]:
    """E_0 … E_order."""

    def barrier_moves(reach: int) -> bool:
        return any(-2 in term for term in V.up_to(min(reach, order))[1:])

    # V is expanded to the full order only once `_levels` has found that the order fits in memory.
    if not barrier_moves(_FIRST_LOOK):
        energies = _levels(V, atom.charge, atom.principal, atom.root**2 - _HALF**2, order)
        if not barrier_moves(order):
            return [scalar(e) for e in energies]
    return _with_moving_barrier(V, atom, order)


def _levels(V: Perturbation, Z: sympy.Expr, N: sympy.Expr, J: sympy.Expr, order: int) -> list[sympy.Expr]:
    """Without the terms in 1/r². The part of each level that is no polynomial in N stays a fraction."""
    charge = _named(Z)
    parts = expressions(
        within_budget(lambda k: _table(V.up_to(k), charge, N, J), order, "this Coulomb problem").results
    )
    levels = [to_sympy(whole) + to_sympy(rest) / N**2 for whole, rest in zip(parts[::2], parts[1::2])]
    levels = levels if charge is Z else [e.xreplace({charge: Z}) for e in levels]
    return [levels[0] + V.up_to(0)[0].get(0, 0), *levels[1:]]


def _named(value: sympy.Expr) -> sympy.Expr:
    """A symbol in place of a sum, whose reciprocal sympy would expand beyond recognition."""
    return sympy.Dummy() if value.is_Add else value


def _table(terms: Sequence[dict[int, sympy.Expr]], Z: sympy.Expr, N: sympy.Expr, J: sympy.Expr) -> Recurrence:
    """The results are the quotient and the remainder of each N² E_k by N²."""
    scaled = {(k, n): v / Z ** (n + 2) for k, term in enumerate(terms) if k for n, v in term.items() if n > -2}
    ring = Ring([N, J], [Z**2, *scaled.values()])
    principal, _, unit, *strengths = ring.elements
    couplings = [(k, n, v * principal ** (n + 1)) for (k, n), v in zip(scaled, strengths)]
    energies, moments = _hypervirial(ring, couplings, len(terms) - 1)
    pairs = (
        (e * unit / principal**2, ring.zero) if N.is_Rational else divmod(e * unit, principal**2) for e in energies
    )
    parts = progress([part for pair in pairs for part in pair], "levels", cost=lambda k: k**4)
    return Recurrence([ring.spelled_out(part) for part in parts], moments)


def _hypervirial(
    ring: Ring, couplings: list[tuple[int, int, Element]], order: int
) -> tuple[list[Element], list[list[Element]]]:
    """moments[j] holds the orders of X_j, and moments[−1] those of X_(−1)."""
    (N, J), zero = ring.elements[:2], ring.zero
    reach = max([Fraction(0), *(Fraction(n, k) for k, n, _ in couplings)])  # in j, of each order in g
    energies = [(zero - 1) / 2]
    moments: list[list[Element]] = [[] for _ in range(int(reach * order) + 2)]
    for h in steps(order, lambda h: (order - h) * (h + 1) ** 1.7):
        acting = [coupling for coupling in couplings if coupling[0] <= h]
        moments[0].append(zero if h else N)
        moments[-1].append(sum(((2 + n) * w * moments[n][h - k] for k, n, w in acting), -2 * energies[h]))
        for j in progress(range(2, int(reach * (order - h)) + 2), "moments"):
            total = (2 * j - 1) * moments[j - 2][h]
            total -= sum(((2 * j + n) * w * moments[j + n - 1][h - k] for k, n, w in acting), zero)
            total = N * total + moments[j - 3][h] * (j * (j - 2) - 4 * J) * (j - 1) / 4
            moments[j - 1].append(total / j + 2 * sum(map(mul, energies[1:], reversed(moments[j - 1])), zero))
        energies.append(sum((k * w * moments[n][h + 1 - k] for k, n, w in couplings if k <= h + 1), zero) / (h + 1))
    return energies, moments


def _with_moving_barrier(V: Perturbation, atom: Atom, order: int) -> list[Scalar]:
    """The levels for any N and J, taken at J(g) = J + 2 Σ v_(k,−2) g**k and N(g) = N + √(J(g) + 1/4) − root."""
    N, J = sympy.Dummy(), sympy.Dummy()
    root, principal = _named(atom.root), _named(atom.principal)
    columns: dict[tuple[int, int], list[sympy.Expr]] = {}
    for k, e in enumerate(_levels(V, atom.charge, N, J, order)):
        for powers, c in sympy.Poly(sympy.expand(e * N**2), N, J).terms():
            columns.setdefault(powers, [_ZERO] * (order + 1))[k] = c
    change = [2 * term.get(-2, _ZERO) for term in V.up_to(order)[1:]]
    moved = [principal, *(root * c for c in power_series.unit_power([root**2, *change], _HALF)[1:])]
    total = _polynomial_at(columns, moved, [root**2 - _HALF**2, *change])
    levels = power_series.quotient(total, power_series.product(moved, moved))
    return [scalar(e.xreplace({root: atom.root, principal: atom.principal}) if e.free_symbols else e) for e in levels]


def _polynomial_at(
    columns: dict[tuple[int, int], list[sympy.Expr]], x: list[sympy.Expr], y: list[sympy.Expr]
) -> list[sympy.Expr]:
    """Σ columns[a, b] · x**a · y**b in series arithmetic, by Horner's rule."""

    def step(total: list[sympy.Expr], factor: list[sympy.Expr], term: Sequence[sympy.Expr]) -> list[sympy.Expr]:
        return [p + q for p, q in zip(power_series.product(total, factor) if any(total) else total, term)]

    outer = nothing = [_ZERO] * len(x)
    for b in progress(range(max(b for _, b in columns), -1, -1), "barrier"):
        inner = nothing
        for a in progress(range(max(a for a, _ in columns), -1, -1), "terms"):
            inner = step(inner, x, columns.get((a, b), nothing))
        outer = step(outer, y, inner)
    return outer
