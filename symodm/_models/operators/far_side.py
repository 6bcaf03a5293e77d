"""The first terms of a level of a Hermitian matrix at g = ∞.

Levels of one symmetry do not cross at real g, so each keeps its place among them. The symmetries need not be known: two
eigenstates at a generic g have the same one if the terms of H lead from one to the other.
"""

from collections.abc import Sequence

import numpy as np

from ..._numbers.arrays import Array, Reals

#: So small an element counts as zero, and one up to the second share leaves the symmetry in doubt.
_ZERO, _DOUBTFUL = 1e-11, 1e-8
#: The ends of the axis are taken at this share of the least gap, and at its inverse.
_END = 1e-4
#: Two levels are equal within this share of the size of H.
_EQUAL = 1e-13
_GENERIC = 0.7390851332


def level_at_infinity(matrices: Sequence[Array], level: int) -> int | None:
    """The place from below at large g of the level that has this place at small g, or None if that is in doubt."""
    sizes = [abs(matrix).max() for matrix in matrices]
    if not (sizes[0] and sizes[-1]) or any(abs(x - x.conj().T).max() > _EQUAL * n for x, n in zip(matrices, sizes)):
        return None
    unit = (sizes[0] / sizes[-1]) ** (1 / (len(matrices) - 1))
    terms = [matrix * unit**m / sizes[0] for m, matrix in enumerate(matrices)]
    if (sectors := _sectors(terms)) is None:
        return None
    weak, strong = (_levels_near_an_end(some, sectors) for some in (terms, terms[::-1]))
    ends = strong[abs(weak - np.sort(weak)[level]) < _EQUAL]
    return int((strong < ends.min()).sum()) if np.ptp(ends) < _EQUAL else None


def _sectors(terms: Sequence[Array]) -> list[Array] | None:
    """For each symmetry, its states as columns."""
    vectors = np.linalg.eigh(sum(x * _GENERIC**m for m, x in enumerate(terms)))[1]
    elements = sum(abs(vectors.conj().T @ x @ vectors) for x in terms) + np.eye(len(vectors))
    sure, possible = (_components(elements > least) for least in (_DOUBTFUL, _ZERO))
    return [vectors[:, sure == label] for label in np.unique(sure)] if (sure == possible).all() else None


def _components(is_linked: Array) -> Array:
    """For each state, the first one that it is linked with, however indirectly."""
    labels = np.arange(len(is_linked))
    while ((lower := np.where(is_linked | is_linked.T, labels, len(labels)).min(axis=1)) != labels).any():
        labels = lower[lower]
    return labels


def _levels_near_an_end(terms: Sequence[Array], sectors: Sequence[Array]) -> Reals:
    """The rising levels of each sector in turn, where the first term rules."""
    gaps = np.diff(np.linalg.eigvalsh(terms[0]))
    g = _END * gaps[gaps > _DOUBTFUL].min(initial=1)
    matrix = sum(x * g**m for m, x in enumerate(terms))
    return np.concatenate([np.linalg.eigvalsh(states.conj().T @ matrix @ states) for states in sectors])
