"""Hydrogen's ground state in a magnetic field, g = B², and in an electric one, g = F².

Zeeman. The perturbation is g r² s / 8 with s = sin²θ, and ψ = exp(−r) Σ_k (g/8)**k Σ c_k[b][n] rⁿ s**b, where
2b ≤ n ≤ 2k + b. With S = Σ_(j=1…k) e_j c_(k−j) − r² s c_(k−1), each order is solved from the highest powers down:

    (n+1) c[b][n+1] = S[b][n] + ((n+2)(n+3)/2 − b(2b+1)) c[b][n+2] + 2(b+1)² c[b+1][n+2].

The unknown e_k enters at b = n = 0 alone, where the cusp condition asks for c[0][1] = 0. An order is held as
integers over one denominator.

Stark. In parabolic coordinates the problem splits into two quartic oscillators in the plane, with couplings
±F/(2κ³) for E = −κ²/2. If b(F²/κ⁶) is the mean of their ground levels, κ b = 1, and Lagrange's inversion gives

    E_k = [u**k] b(u)**(6k−2) / (6k−2).
"""

from collections.abc import Sequence
from itertools import repeat
from operator import add, mul
from typing import NamedTuple

import gmpy2
import sympy
from gmpy2 import mpq, mpz

from .._kernels.power_series import unit_power
from .._runtime.memory import require
from .._runtime.progress import progress
from .forecast import Recurrence, within_budget
from .potential import potential_levels


class _Order(NamedTuple):
    """c[b][n] = rows[b][n − 2b] / denominator."""

    rows: list[list[mpz]]
    denominator: mpz


def zeeman_bytes(order: int) -> float:
    """There are order³/2 integers, whose length grows like order², as that of their denominator does."""
    return (order + 2) ** 3 / 2 * (100 + 0.16 * order**2)


def zeeman_coefficients(order: int) -> list[mpq]:
    require(zeeman_bytes, order, "zeeman")
    orders, energies = [_Order([[mpz(1)]], mpz(1))], [mpq(-1, 2)]
    for _ in progress(range(order), "coefficients", cost=lambda k: (k + 2) ** 3 * (1 + (k / 50) ** 3)):
        energy, solution = _solved(_source(orders, energies))
        energies.append(energy)
        orders.append(solution)
    return [e / 8**k for k, e in enumerate(energies)]


def _source(orders: Sequence[_Order], energies: Sequence[mpq]) -> _Order:
    """S at the next order k, but for e_k. Its denominator holds enough factors for the divisions to come."""
    k, latest = len(orders), orders[-1]
    weights = [energies[k - i] / orders[i].denominator for i in range(1, k)]
    denominator = gmpy2.lcm(latest.denominator, *(w.denominator for w in weights))
    factor = -denominator // latest.denominator
    rows = [[mpz(0)] * (2 * k + 1), *([factor * c for c in row] + [mpz(0)] for row in latest.rows)]
    for weight, earlier in zip(weights, orders[1:]):
        factor = (weight * denominator).numerator
        for total, row in zip(rows, earlier.rows):
            total[: len(row)] = map(add, total, map(mul, repeat(factor), row))
    return _Order(rows, denominator)


def _solved(source: _Order) -> tuple[mpq, _Order]:
    """Each c[b][n] is divided by n once on the way down, so a factor (3k)! keeps all of them whole."""
    k = len(source.rows) - 1
    spare = gmpy2.fac(3 * k)
    rows: list[list[mpz]] = []
    above: list[mpz] = []
    for b in reversed(range(k + 1)):
        given, row = source.rows[b], [mpz(0)] * (2 * k - b + 2)
        for i in range(2 * k - b, -1 if b else 1, -1):
            n = 2 * b + i
            total = ((n + 1) * (n + 2) // 2 - b * (2 * b + 1)) * row[i + 1]
            if i:
                total += spare * given[i - 1] + (2 * (b + 1) ** 2 * above[i - 1] if i <= len(above) else 0)
            row[i] = gmpy2.divexact(total, n)
        above = row[:-1]
        rows.insert(0, above)
    denominator = source.denominator * spare
    energy = mpq(-3 * rows[0][2] - 2 * rows[1][0], denominator)
    common = gmpy2.gcd(denominator, *(c for row in rows for c in row))
    return energy, _Order([[gmpy2.divexact(c, common) for c in row] for row in rows], denominator // common)


def stark_coefficients(order: int) -> list[mpq]:
    """In v = u/256 the mean level has whole coefficients, which spares the fractions their common divisors."""
    mean = within_budget(_planar_quartic, order, "stark").results[::2]
    orders = progress(range(order + 1), "inversion", cost=lambda k: k**3)
    return [unit_power(mean[: k + 1], 6 * k - 2)[k] / ((6 * k - 2) * 256**k) for k in orders]


def _planar_quartic(order: int) -> Recurrence:
    """The ground level of p²/2 + x²/2 + 8g x⁴ in the plane."""
    taylor = [sympy.Rational(c, 2) for c in (0, 0, 1, 0, 16)]
    return potential_levels(taylor, sympy.S.One, sympy.Rational(-1, 4), 2 * order)
