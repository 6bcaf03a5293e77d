"""A level in doubles: of matrices from numpy or scipy, or of a model with bosons."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..._numbers.arrays import Array
from ..._runtime.errors import SymodmError
from .choosing import DEFECTIVE, Eigenvalue, LevelName, assembled, chosen_level, ranked, reach_of
from .fock_basis import Action, Cell, FockBasis
from .maps import LinearMap, Whole
from .rayleigh import Level, expectations, wave_of
from .splitting import Effective
from .terms import PerturbedSystem

EPSILON = 2.0**-52
#: Entries are equal within so many times their rounding, and the results of a computation within the second number.
_ENTRIES, _RESULTS = 8, 300
#: Left and right states with a smaller overlap have merged.
_MERGED = 1e-6
#: A sparse H0 that is not diagonal is made dense up to this size.
_SMALL = 400


class Matrices(NamedTuple):
    """The terms of H and of the observable as arrays or sparse matrices of doubles, and their relative rounding."""

    hamiltonian: Sequence[Any]
    observable: Sequence[Any]
    rounding: float


class Start(NamedTuple):
    """A level of H0, as `Level` holds it, with its energy and the name of the level that is meant within it."""

    energy: complex
    right: Array
    left: Array
    resolvent: LinearMap
    name: LevelName


def matrix_step(given: Matrices, name: LevelName, order: int, noise: Sequence[float] = ()) -> Effective:
    """`noise` is how much of each term of H may be the rounding of an earlier step."""
    (unperturbed, *perturbations), kind = given.hamiltonian, np.result_type(*(x.dtype for x in chained(given)))
    start = _start(unperturbed, name, given.rounding, noise[0] if noise else 0)
    right, left = (x.astype(np.result_type(kind, start.right, start.left), copy=False) for x in start[1:3])
    pushing, observable = list(map(Whole.of, perturbations)), list(map(Whole.of, given.observable))
    level = Level(right, left, 1, start.resolvent, pushing, observable, [unperturbed.shape[0]] * (order + 1))
    return _effective(level, start.energy, start.name, given.rounding, noise)


def chained(given: Matrices) -> list[Any]:
    return [*given.hamiltonian, *given.observable]


def further_step(rounding: float, found: Effective) -> Effective:
    inner = Matrices(found.hamiltonian, found.observable, rounding)
    return matrix_step(inner, found.name, len(found.hamiltonian) - 1, found.noise)


def _effective(level: Level, energy: complex, name: LevelName, rounding: float, noise: Sequence[float]) -> Effective:
    wave, d = wave_of(level), len(level.right)
    wave.effective[0] = np.eye(d) * energy if np.iscomplexobj(wave.effective) else np.eye(d) * energy.real
    observable = expectations(level, wave, np.asarray) if level.observable else []
    blur = np.zeros(len(wave.states))
    if d > 1:  # W_k is a sum of terms of the size of V_m Ψ_(k−m), which may cancel
        sizes = np.array([np.linalg.norm(x) for x in wave.states])
        whole = np.pad(level.left, [(0, 0), (0, max(level.sizes) - level.left.shape[1])])
        pulls = [
            0 if v is None else np.linalg.norm(v.transposed().applied(whole, whole.shape[1]))
            for v in level.perturbations
        ]
        blur = _RESULTS * rounding * np.convolve([0, *pulls], sizes)[: len(sizes)]
        blur[: len(noise)] += noise
    is_closed = len(level.perturbations) < len(blur) - 1 and not wave.states[1:].any()
    return Effective(list(wave.effective), observable, name, blur.tolist(), is_closed)


def _start(unperturbed: Any, name: LevelName, rounding: float, noise: float) -> Start:
    diagonal, is_sparse = unperturbed.diagonal(), not isinstance(unperturbed, np.ndarray)
    if np.count_nonzero(diagonal) == (unperturbed.count_nonzero() if is_sparse else np.count_nonzero(unperturbed)):
        return _on_the_diagonal(diagonal, name, rounding, noise)
    if not isinstance(name, int):
        raise SymodmError("H0 is not diagonal, so a row names no level: count the level from below")
    tolerance = noise + _RESULTS * rounding * abs(unperturbed).sum(axis=1).max()
    if is_sparse and len(diagonal) > _SMALL:
        from .large_sparse import sparse_start  # it needs scipy, with which the user has made the matrix

        return Start(*sparse_start(unperturbed, name, tolerance))
    matrix = unperturbed.toarray() if is_sparse else unperturbed
    values = _eigenvalues_of(matrix, tolerance)
    places, rank = ranked(values, name, lambda _: tolerance)
    energy = _plain(values[places].mean(), tolerance)
    inverse, right, left = _reduced_inverse(matrix, energy, len(places), tolerance)
    return Start(energy, right, left, Whole.of(inverse), rank)


def _on_the_diagonal(diagonal: Array, name: LevelName, rounding: float, noise: float) -> Start:
    centre = np.partition(diagonal.real, name)[name] if isinstance(name, int) else diagonal[name[0]].real
    tolerance = noise + _ENTRIES * rounding * abs(centre)
    near = np.flatnonzero(abs(diagonal.real - centre) <= tolerance)
    if isinstance(name, int):
        below = int((diagonal.real - centre < -tolerance).sum())
        places, rank = ranked(diagonal[near], name - below, lambda _: tolerance)
        members, place = near[places], rank
    else:
        members = near[abs(diagonal[near] - diagonal[name[0]]) <= 2 * tolerance]
        place = (members.tolist().index(name[0]),)  # type: ignore[assignment]
    require_states(len(members), len(diagonal))
    states = np.zeros((len(members), len(diagonal)))
    states[range(len(members)), members] = 1
    gaps = diagonal[members[0]] - diagonal
    gaps[members] = np.inf
    divided = partial(np.multiply, 1 / gaps[:, None])
    return Start(diagonal[members[0]], states, states, Whole(divided, divided), place)


def require_states(count: int, size: int) -> None:
    if count * size > 1e8:
        raise SymodmError(f"this level of H0 is {count}-fold degenerate, which is too much: move a part of V into H0")


def _plain(energy: complex, tolerance: float) -> complex:
    return energy if abs(energy.imag) > tolerance else energy.real


def _is_hermitian(matrix: Array, tolerance: float) -> bool:
    return bool(abs(matrix - matrix.conj().T).max() <= tolerance / _RESULTS)


def _eigenvalues_of(matrix: Array, tolerance: float) -> Array:
    return np.asarray((np.linalg.eigvalsh if _is_hermitian(matrix, tolerance) else np.linalg.eigvals)(matrix))


def _reduced_inverse(matrix: Array, energy: complex, count: int, tolerance: float) -> tuple[Array, Array, Array]:
    """1/(energy − matrix) outside the level, and the level's `count` right and left states."""
    gaps = energy * np.eye(len(matrix)) - matrix
    if not count:
        return np.linalg.inv(gaps), gaps[:0], gaps[:0]
    if count == len(matrix) == 1:
        return 0 * gaps, np.ones((1, 1)), np.ones((1, 1))
    u, sizes, v = np.linalg.svd(gaps, hermitian=_is_hermitian(gaps, tolerance))
    right = v[-count:].conj()
    left = right.conj() if _is_hermitian(gaps, tolerance) else u[:, -count:].T.conj()
    if sizes[-count] > _RESULTS * tolerance or np.linalg.svd(left @ right.T, compute_uv=False)[-1] < _MERGED:
        raise SymodmError(DEFECTIVE)
    left = np.linalg.solve(left @ right.T, left)
    projector, unit = right.T @ left, max(sizes[0], abs(energy)) or 1
    return np.linalg.inv(gaps + unit * projector) - projector / unit, right, left


def boson_step(model: PerturbedSystem, name: LevelName, order: int) -> Effective:
    """For a model whose factors are Python numbers."""
    basis, unperturbed = FockBasis(model), Action(model.hamiltonian[0])
    size = max(map(abs, model.hamiltonian[0].values()), default=0)

    def tolerance(energy: complex) -> float:
        return float(_RESULTS * EPSILON * (size + abs(energy)))

    def matrix_of(cell: Cell) -> Array:
        entries = unperturbed.elements({state: i for i, state in enumerate(cell)}, normalised=True)
        return np.array([[entries.get((i, j), 0.0) for j in range(len(cell))] for i in range(len(cell))])

    def eigenvalues(cell: Cell) -> list[Eigenvalue]:
        return [Eigenvalue(x, None, cell) for x in _eigenvalues_of(matrix_of(cell), tolerance(0))]

    chosen = chosen_level(basis, name, order, eigenvalues, tolerance)
    reach, energy = reach_of(basis, chosen, order), _plain(chosen.members[0].number, tolerance(0))
    kind = complex if any(isinstance(c, complex) for c in (energy, *model.factors())) else float

    def reduced(cell: Cell, count: int) -> tuple[Array, Array, Array]:
        return _reduced_inverse(matrix_of(cell), energy, count, tolerance(energy))

    level, place = assembled(model, chosen, reach, reduced, kind)
    return _effective(level, energy, place, EPSILON, ())
