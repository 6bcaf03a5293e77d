"""A degenerate level, split at the order that lifts it.

If W = E_0 + … + g**j W_j + …, and W_j is the first term that is no multiple of 1, then W_j + g W_(j+1) + … is a new
Hamiltonian, whose levels count in the same way at small positive g.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._numbers.arrays import Array
from ..._runtime.errors import SymodmError
from .choosing import LevelName

#: An observable waits so many orders for a degeneracy to be lifted.
_PATIENCE = 12
#: States are told apart at this share of the coupling at which the next order is as large.
_WEAK = 1e-3
#: Exact entries that agree to this share are equal, and so are the expectation values of doubles at the second.
_AGREEING, _ALIKE = 1e-60, 1e-9


class Effective(NamedTuple):
    """The series of H and of the observable within a level of H0, as square arrays."""

    hamiltonian: Sequence[Array]
    observable: Sequence[Array]
    #: The place from below of the level that is meant, or as a tuple the place of the state that it continues.
    name: LevelName
    #: For each order, how much of its matrix may be rounding.
    noise: Sequence[float]
    #: Whether V leads nowhere from the level, so that W is a polynomial.
    is_closed: bool


class Coefficients(NamedTuple):
    terms: list[Any]
    #: Whether all later terms are zero.
    ends: bool


#: Takes an effective Hamiltonian to that of its level.
NextStep = Callable[[Effective], Effective]


def split(
    first: Callable[[int], Effective], further: NextStep, rounded: Callable[[Any], Any], order: int
) -> Coefficients:
    """The series of the energy, or of the observable if there is one. `first(k)` is the first step, to the order k.

    Each splitting costs the states some orders, so an observable may need a second run.
    """
    extra = 0
    while True:
        found = start = first(order + extra)
        energies = []
        while (count := _multiples_of_one(found.hamiltonian, found.noise, rounded)) < len(found.hamiltonian):
            energies += [matrix[0, 0] for matrix in found.hamiltonian[:count]]
            rest = found.hamiltonian[count:]
            name = found.name if isinstance(found.name, int) else _continuing(rest, found.name[0], rounded)
            found = further(found._replace(hamiltonian=rest, name=name, noise=found.noise[count:]))
        if not start.observable:
            ends = start.is_closed and (found is start or found.is_closed)
            return Coefficients(energies + [matrix[0, 0] for matrix in found.hamiltonian], ends)
        wanted = found.observable[: order + 1]
        if _multiples_of_one(wanted, [0 if x.dtype.hasobject else _ALIKE * _size(x) for x in wanted], rounded) > order:
            return Coefficients([matrix[0, 0] for matrix in wanted], False)
        if extra >= _PATIENCE:
            raise SymodmError(
                "this level stays degenerate, and the observable differs between its states: "
                "add a term to V that lifts the degeneracy, or take an observable that has the symmetry of H"
            )
        extra += max(order + 1 - len(wanted), 0) or _PATIENCE // 2


def _size(matrix: Array) -> float:
    return float(abs(matrix).max())


def _multiples_of_one(matrices: Sequence[Array], noise: Sequence[float], rounded: Callable[[Any], Any]) -> int:
    """How many of the first matrices are that."""
    if len(matrices[0]) == 1:
        return len(matrices)
    for k, (matrix, blur) in enumerate(zip(matrices, noise)):
        if matrix.dtype.hasobject:  # equal expressions may look different
            matrix = np.frompyfunc(rounded, 1, 1)(matrix)
            blur = abs(matrix).max() * _AGREEING
        if abs(matrix - np.diag([matrix[0, 0]] * len(matrix))).max() > blur:
            return k
    return len(matrices)


def _continuing(matrices: Sequence[Array], state: int, rounded: Callable[[Any], Any]) -> int:
    """The place from below of the level that is most like a state. No two states get the same level."""
    first, *later = (np.array([[complex(rounded(c)) for c in row] for row in matrix]) for matrix in matrices[:6])
    g = _WEAK * min([(_size(first) / _size(x)) ** (1 / k) for k, x in enumerate(later, 1) if _size(x)], default=1)
    values, vectors = np.linalg.eig(first + sum(x * g**k for k, x in enumerate(later, 1)))
    shares = np.round(abs(vectors * np.linalg.pinv(vectors).T), 2)
    rising = sorted(range(len(values)), key=lambda j: (round(values[j].real / _size(first), 12), values[j].imag))
    shares = shares[:, rising]
    while True:
        taken, level = np.unravel_index(shares.argmax(), shares.shape)
        if taken == state:
            return int(level)
        shares[taken], shares[:, level] = -1, -1
