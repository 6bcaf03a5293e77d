"""H = p²/2 + Z x²/2 + C xᴺ in an oscillator basis, where it is banded and complex symmetric."""

from collections.abc import Sequence
from operator import mul

import gmpy2

from .._numbers.precision import Number
from .._runtime.progress import progress

#: Row i holds the elements (i, i), (i, i+1), … of the upper band.
Band = list[list[Number]]


class Basis:
    """The lowest `size` oscillator states that can mix with `level`: for even N, those of its parity."""

    def __init__(self, power: int, level: int, size: int) -> None:
        step = 1 if power % 2 else 2
        self.index = level // step
        states = range(level % step, step * size, step)
        roots = [gmpy2.sqrt(gmpy2.mpfr(n) / 2) for n in range(states[-1] + power + 2)]
        self._parts = []
        for i, n in enumerate(progress(states, "basis")):
            square, highest = (_column(n, k, roots) for k in (2, power))
            targets = states[i : i + power // step + 1]
            self._parts.append([((n + 0.5) * (m == n), square.get(m, 0), highest.get(m, 0)) for m in targets])

    def hamiltonian(self, Z: Number, C: Number) -> Band:
        shift = (Z - 1) / 2
        return [[free + shift * square + C * highest for free, square, highest in row] for row in self._parts]


def solver_bytes(power: int, size: int, bits: int, complex_: bool) -> float:
    """Each element of the band is held in the basis, in H, and twice in its factors; vectors add to that."""
    width, real = power // (2 - power % 2) + 1, 120 + bits / 8
    return size * ((width + 4) * real + (3 * width + 4) * real * (1 + complex_))


def _column(n: int, power: int, roots: Sequence[Number]) -> dict[int, Number]:
    """x**power applied to the state n."""
    vector: dict[int, Number] = {n: 1}
    for _ in range(power):
        raised = {m + 1: c * roots[m + 1] for m, c in vector.items()}
        for m, c in vector.items():
            if m:
                raised[m - 1] = raised.get(m - 1, 0) + c * roots[m]
        vector = raised
    return vector


def dot(a: Sequence[Number], b: Sequence[Number]) -> Number:
    """The product without conjugation, under which eigenvectors of a symmetric matrix are orthogonal."""
    return sum(map(mul, a, b))


def rayleigh_quotient(band: Band, v: Sequence[Number]) -> Number:
    total = sum(v[i] * (row[0] * v[i] + 2 * dot(row[1:], v[i + 1 : i + len(row)])) for i, row in enumerate(band))
    return total / dot(v, v)


def inverse_iteration(band: Band, shift: Number, v: list[Number], steps: int) -> list[Number]:
    """(H − shift)**(−steps) v, normalised. The factorisation L D Lᵀ does not pivot: guard bits serve instead."""
    rows = [[row[0] - shift, *row[1:]] for row in band]
    lower = []
    for i, row in enumerate(progress(rows, "factors")):
        row[0] = row[0] or gmpy2.exp2(-gmpy2.get_context().precision)
        lower.append([element / row[0] for element in row[1:]])
        for j, factor in enumerate(lower[i], 1):
            rows[i + j][: len(row) - j] = [a - factor * b for a, b in zip(rows[i + j], row[j:])]
    for _ in progress(range(steps), "iteration"):
        v = list(v)
        for i, factors in enumerate(lower):
            for j, factor in enumerate(factors, i + 1):
                v[j] -= factor * v[i]
        for i in reversed(range(len(v))):
            v[i] = v[i] / rows[i][0] - dot(lower[i], v[i + 1 : i + len(rows[i])])
        largest = max(v, key=abs)
        v = [x / largest for x in v]
    return v
