"""Levels of any potential with a harmonic minimum, by the hypervirial and Hellmann–Feynman relations.

With V(εx)/ε² = Σ_n v_n ε**(n−2) xⁿ and ω² = 2 v_2, the moments X_j = ⟨xʲ⟩ of one level obey

    Σ_n (2j+n) v_n ε**(n−2) X_(j+n−1) = 2j E X_(j−1) + j(j−1)(j−2)/4 · X_(j−3),
    dE/dε = Σ_n (n−2) v_n ε**(n−3) X_n,

and g = ε². Nothing is divided but by integers and ω², so the coefficients may lie in any ring.
"""

from collections.abc import Callable, Sequence
from operator import mul
from typing import Any

import sympy
from gmpy2 import mpq

from .._numbers.convert import Scalar, scalar
from .._numbers.progress import progress


def potential_levels(taylor: Sequence[sympy.Expr], level: sympy.Expr, order: int) -> list[Scalar]:
    """E_0 … E_order, from the Taylor coefficients v_0 … v_(2·order+2) of V."""
    harmonic = sympy.sqrt(2 * taylor[2]) * (level + sympy.S.Half)
    (energy, compliance, *rest), export = _in_one_ring([harmonic, 1 / (2 * taylor[2]), *taylor[3:]])
    couplings = [(n, v) for n, v in enumerate(rest, 3) if v]
    return [export(e) for e in _hypervirial(energy, compliance, couplings, order)]


def _in_one_ring(values: Sequence[sympy.Expr]) -> tuple[list[Any], Callable[[Any], Scalar]]:
    """The values as `mpq`, or as sparse polynomials in whatever is not rational, and the way back."""
    if all(value.is_Rational for value in values):
        return [scalar(value) for value in values], mpq
    _, elements = sympy.sring([sympy.expand(value) for value in values], field=True)
    return elements, lambda element: scalar(sympy.expand(element.as_expr()))


def _hypervirial(harmonic: Any, compliance: Any, couplings: list[tuple[int, Any]], order: int) -> list[Any]:
    zero, steps = 0 * compliance, 2 * order
    energies = [harmonic]
    # moments[j][h] is order εʰ of X_j, which is zero unless j + h is even.
    moments = [[zero] * (steps + 1) for _ in range(steps + 4)]
    moments[0][0] = zero + 1
    for h in progress(range(steps), "coefficients"):
        for j in range(1 - h % 2, steps - h + 2, 2):
            total = 2 * j * sum(map(mul, energies, moments[j - 1][h::-2]), zero)
            if j > 2:
                total += moments[j - 3][h] * (j * (j - 1) * (j - 2)) / 4
            for n, v in couplings:
                if n - 2 <= h:
                    total -= (2 * j + n) * v * moments[j + n - 1][h - n + 2]
            moments[j + 1][h] = total * compliance / (j + 1)
        if h % 2:
            slope = sum(((n - 2) * v * moments[n][h - n + 3] for n, v in couplings if n - 3 <= h), zero)
            energies.append(slope / (h + 1))
    return energies
