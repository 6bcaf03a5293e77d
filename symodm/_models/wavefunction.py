"""The perturbed states of a potential with a harmonic minimum, by Bender and Wu's recurrence.

In y = √ω x and with ε² = g/ω, the potential in units of ω is y²/2 + Σ_n u_n ε**(n−2) yⁿ, where u_n = v_n/ω².
The state of level ν is exp(−y²/2) Σ_h ε**h P_h(y), and its polynomials obey

    −P_h″/2 + y P_h′ − ν P_h = Σ_(i=1…h) (E_i − u_(i+2) y**(i+2)) P_(h−i).

This is solved from the highest power down. The power y**ν drops out on the left, and so gives E_h.
A multiple of P_0 is free: it is chosen to cancel the constant term, or for odd ν the linear one.
"""

from collections.abc import Sequence

import sympy

from .._numbers.conversion import Scalar, scalar, to_sympy
from .._runtime.progress import progress
from .forecast import Recurrence, steps
from .ring import Element, Ring, exported, times

#: A polynomial in y, by its powers.
_Polynomial = dict[int, Element]


def state_table(taylor: Sequence[sympy.Expr], level: int, count: int, stride: int) -> Recurrence:
    """The polynomials of the orders ε**(stride·k) up to k = count, each as a row of ascending coefficients."""
    ring = Ring([], taylor[3:])
    couplings = [(n, u, (n - 2) // stride) for n, u in enumerate(ring.elements, 3) if u]
    states, energies = [_hermite(level, ring.zero + 1)], [ring.zero]
    for k in steps(count, lambda k: (k + 1) ** 2.5):
        source: _Polynomial = {}
        for n, u, delay in couplings:
            if delay <= k + 1:
                _add(source, states[k + 1 - delay], -u, n)
        for energy, state in progress(list(zip(energies[1:], reversed(states))), "terms"):
            _add(source, state, energy)
        energy, state = _solved(source, states[0], level, ring.zero)
        energies.append(energy)
        states.append(state)
    rows = [[state.get(m, ring.zero) for m in range(max(state, default=0) + 1)] for state in states]
    return Recurrence([c for state in states for c in state.values()], rows)


def polynomials(table: Recurrence, x: sympy.Symbol, frequency: sympy.Expr, level: int, stride: int) -> list[Scalar]:
    """The rows as polynomials in x. An odd level is divided by √ω, so that its slope is 1 in x."""

    def term(c: Element, k: int, m: int) -> sympy.Expr:
        return to_sympy(times(exported(c), frequency ** sympy.Rational(m - level % 2 - stride * k, 2) * x**m))

    rows = progress(table.rows, "polynomials", cost=lambda k: len(table.rows[k]))
    return [scalar(sympy.Add(*(term(c, k, m) for m, c in enumerate(row) if c))) for k, row in enumerate(rows)]


def _hermite(level: int, one: Element) -> _Polynomial:
    state = {level % 2: one}
    for m in range(level % 2, level, 2):
        state[m + 2] = state[m] * (2 * (m - level)) / ((m + 1) * (m + 2))
    return state


def _add(total: _Polynomial, state: _Polynomial, factor: Element, shift: int = 0) -> None:
    """total += factor · y**shift · state."""
    if factor:
        for m, c in state.items():
            total[m + shift] = factor * c + total.get(m + shift, 0)


def _solved(source: _Polynomial, first: _Polynomial, level: int, zero: Element) -> tuple[Element, _Polynomial]:
    """E and P in −P″/2 + y P′ − ν P = source + E · first."""
    state: _Polynomial = {}
    energy = zero
    for m in range(max(level, *source, 0), -1, -1):
        total = source.get(m, zero) + state.get(m + 2, zero) * ((m + 1) * (m + 2) // 2)
        if m == level:
            energy = -total / first[level]
            _add(source, first, energy)
        elif total:
            state[m] = total / (m - level)
    _add(state, first, -state.get(level % 2, zero))
    return energy, state
