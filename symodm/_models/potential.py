"""Levels of any potential with a harmonic minimum, by the hypervirial and Hellmann–Feynman relations.

With V(εx)/ε² = Σ_n v_n ε**(n−2) xⁿ and v_2 = 1/2, the moments X_j = ⟨xʲ⟩ of one level obey

    Σ_n (2j+n) v_n ε**(n−2) X_(j+n−1) = 2j E X_(j−1) + (j−1)(j(j−2)/4 − J) X_(j−3),
    dE/dε = Σ_n (n−2) v_n ε**(n−3) X_n,

and g = ε². The barrier J/(2x²) is zero on the line, and J = (d+2l−1)(d+2l−3)/4 for a radial x and an even V.
The expansion runs in ε**s, where s divides every n − 2. Nothing is divided but by integers, so the
coefficients may lie in any ring.
"""

import math
from collections.abc import Sequence
from operator import mul

import sympy

from .._runtime.progress import progress
from .forecast import Recurrence, steps
from .ring import Element, Ring


def potential_levels(taylor: Sequence[sympy.Expr], quanta: sympy.Expr, barrier: sympy.Expr, order: int) -> Recurrence:
    """E_0 … E_order, from E_0 = quanta and the Taylor coefficients v_0 … v_(2·order+2) of V."""
    ring = Ring([quanta, barrier], taylor[3 : 2 * order + 3])
    couplings = [(n, v) for n, v in enumerate(ring.elements[2:], 3) if v]
    stride = math.gcd(*(n - 2 for n, _ in couplings)) or 2 * order + 2
    spacing = stride if stride % 2 else stride // 2  # of the orders in g that are not zero
    energies, moments = _hypervirial(ring, couplings, stride, order // spacing)
    results = [ring.zero] * (order + 1)
    results[::spacing] = [ring.spelled_out(e) for e in progress(energies, "levels", cost=lambda k: k**4)]
    return Recurrence(results, moments, 1 - order % spacing / max(order, 1))


def _hypervirial(
    ring: Ring, couplings: list[tuple[int, Element]], stride: int, terms: int
) -> tuple[list[Element], list[list[Element]]]:
    """moments[j] holds the orders h of X_j that are not zero, which for an odd stride are every other one."""
    (harmonic, barrier), zero, period = ring.elements[:2], ring.zero, 1 + stride % 2
    count, energies = terms * period, [harmonic]
    moments: list[list[Element]] = [[] for _ in range(stride * count + 3)]
    moments[0] = [zero + 1]
    delays = [(n, v, (n - 2) // stride) for n, v in couplings]
    for h in steps(count, lambda h: (count - h) * (h + 1) ** 1.7):
        if h and h % period == 0:
            moments[0].append(zero)
        for j in progress(range(1 - stride * h % 2, stride * (count - h) + 2, 2), "moments"):
            total = 2 * j * sum(map(mul, energies, reversed(moments[j - 1])), zero) if j else zero
            if j > 2:
                total += moments[j - 3][-1] * (j * (j - 2) - 4 * barrier) * (j - 1) / 4
            for n, v, delay in delays:
                if delay <= h:
                    total -= (2 * j + n) * v * moments[j + n - 1][(h - delay) // period]
            moments[j + 1].append(total / (j + 1))
        if (h + 1) % period == 0:
            slopes = (delay * v * moments[n][(h + 1 - delay) // period] for n, v, delay in delays if delay <= h + 1)
            energies.append(sum(slopes, zero) / (h + 1))
    return energies, moments
