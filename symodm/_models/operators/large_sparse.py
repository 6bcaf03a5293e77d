"""A level of a large sparse H0 that is not diagonal. Nothing here is dense but a few states.

A narrow band, as from finite differences, is factored. Any other matrix is only applied, by Lanczos' methods.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse
from scipy.sparse import csgraph, linalg

from ..._numbers.arrays import Array
from ..._runtime.errors import SymodmError
from .choosing import ranked
from .maps import Whole

#: A matrix is factored if the square of its bandwidth is below so many times its size, as on a line or a plane.
_CHEAP = 30
_HIGHEST_LEVEL = 200
_NO_CONVERGENCE = (
    "the iteration for this sparse H0 does not converge: give H0 and V in the basis in which H0 is diagonal"
)


def sparse_start(matrix: Any, level: int, tolerance: float) -> tuple[float, Array, Array, Whole, int]:
    """The fields of a `Start`."""
    if abs(matrix - matrix.conj().T).max() > tolerance:
        raise SymodmError("a large sparse H0 must be Hermitian or diagonal: move the rest into V, or make it dense")
    if level > _HIGHEST_LEVEL:
        raise SymodmError(f"a large sparse H0 gives its levels up to {_HIGHEST_LEVEL}, unless it is diagonal")
    is_narrow = _bandwidth(matrix) ** 2 < _CHEAP * matrix.shape[0]
    try:
        values, vectors = _lowest(matrix, level, tolerance, is_narrow)
    except linalg.ArpackNoConvergence:
        raise SymodmError(_NO_CONVERGENCE) from None
    places, rank = ranked(values, level, lambda _: tolerance)
    energy, states = float(values[places].mean()), vectors[:, places]
    gaps = energy * scipy.sparse.identity(matrix.shape[0], format="csr") - matrix
    solve = _bordered(gaps, states) if is_narrow else _iterated(gaps, states)

    def resolved(columns: Array) -> Array:
        if np.iscomplexobj(columns) and not np.iscomplexobj(states):
            return resolved(columns.real) + 1j * resolved(columns.imag)
        return _outside(states, np.transpose([solve(x) for x in _outside(states, columns).T]))

    return energy, states.T, states.T.conj(), Whole(resolved, lambda x: resolved(x.conj()).conj()), rank


def _bandwidth(matrix: Any) -> float:
    places = np.argsort(csgraph.reverse_cuthill_mckee(matrix, symmetric_mode=True))
    rows, columns = matrix.nonzero()
    return float(abs(places[rows] - places[columns]).max())


def _outside(states: Array, x: Array) -> Array:
    return np.asarray(x - states @ (states.conj().T @ x))


def _lowest(matrix: Any, level: int, tolerance: float, is_narrow: bool) -> tuple[Array, Array]:
    """The eigenvalues up to the level and their states. Lanczos' method may miss copies, so it is run on the rest."""
    size, radii = matrix.shape[0], np.asarray(abs(matrix).sum(axis=1)).ravel()
    identity = scipy.sparse.identity(size, format="csc")
    # The largest eigenvalues of either map belong to the lowest of the matrix.
    if is_narrow:
        bottom = (2 * np.maximum(matrix.diagonal().real, 0) - radii).min() - 1e3 * tolerance
        apply = linalg.splu((matrix - bottom * identity).tocsc()).solve
    else:
        apply = (radii.max() * identity - matrix).tocsr().dot
    random, values, vectors = np.random.default_rng(0), np.zeros(0), np.zeros((size, 0), matrix.dtype)
    while True:
        rest = linalg.LinearOperator(matrix.shape, _deflated(apply, vectors), dtype=matrix.dtype)
        new = linalg.eigsh(rest, max(level + 1 - len(values), 1), v0=random.normal(size=size), which="LA")[1]
        new = np.linalg.qr(_outside(vectors, new))[0]
        own = (new.conj() * (matrix @ new)).sum(axis=0).real
        if len(values) > level and own.min() > np.sort(values)[level] + tolerance:
            return values, vectors
        values, vectors = np.r_[values, own], np.c_[vectors, new]
        if len(values) > 2 * _HIGHEST_LEVEL:
            raise SymodmError("this level of H0 is too degenerate: move a part of V into H0")


def _deflated(apply: Callable[[Array], Array], known: Array) -> Callable[[Array], Array]:
    return lambda x: _outside(known, apply(_outside(known, x)))


def _bordered(gaps: Any, states: Array) -> Callable[[Array], Array]:
    """A solver that pins one component for each state, which makes the matrix regular and keeps it sparse."""
    from scipy.linalg import qr

    pinned = np.zeros(gaps.shape[0])
    pinned[qr(states.T, mode="r", pivoting=True)[1][: states.shape[1]]] = abs(gaps).max()
    solve: Callable[[Array], Array] = linalg.splu((gaps + scipy.sparse.diags(pinned)).tocsc()).solve
    return solve


def _iterated(gaps: Any, states: Array) -> Callable[[Array], Array]:
    """A solver by MINRES, which is real. A complex vector is taken as twice as many real numbers."""
    kind, unit = states.dtype, abs(gaps).max()

    def apply(x: Array) -> Array:
        z = np.ascontiguousarray(x).view(kind)
        return np.asarray(gaps @ z + unit * states @ (states.conj().T @ z)).view(float)

    def solve(source: Array) -> Array:
        right = np.ascontiguousarray(source).view(float)
        operator, found, size = (
            linalg.LinearOperator((len(right),) * 2, apply, dtype=float),
            0 * right,
            abs(right).max(),
        )
        for _ in range(4):
            if (miss := abs(rest := right - apply(found)).max()) <= 1e-14 * max(size, unit * abs(found).max()):
                return np.asarray(found.view(kind))
            found += miss * linalg.minres(operator, rest / miss, rtol=1e-12)[0]
        raise SymodmError(_NO_CONVERGENCE)

    return solve
