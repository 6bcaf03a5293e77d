"""Rayleigh and Schrödinger's recurrence, in Bloch's form for a level of any degeneracy d.

With H = H0 + Σ g**m V_m, the d states Ψ = Σ g**k Ψ_k obey H Ψ = Ψ W, where W = Σ g**k W_k is a d × d matrix:

    W_k = Φ_0 Σ_m V_m Ψ_(k−m),        Ψ_k = R (Σ_m V_m Ψ_(k−m) − Σ_(j<k) Ψ_(k−j) W_j).

Φ_0 holds the left states of the level, and R is 1/(E_0 − H0) outside it. The recurrence never divides, so its numbers
may be doubles, integers or polynomials. The basis is sorted by the order at which V reaches each state, and so each Ψ_k
needs only its first components: those that have been reached, and that can still find their way back.
"""

import math
import sys
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._numbers.arrays import Array
from ..._runtime.memory import require
from ..._runtime.progress import progress
from ..forecast import steps
from .maps import LinearMap

#: A state in doubles stays within this factor of 1.
_RANGE = 1e100


class Level(NamedTuple):
    """A level of H0, and all that acts on it. The product of its `left` and `right` states is `norm` times 1."""

    right: Array
    left: Array
    norm: Any
    resolvent: LinearMap
    #: V_1, V_2, … and the terms of the observable. None is an operator that vanishes.
    perturbations: Sequence[LinearMap | None]
    observable: Sequence[LinearMap | None]
    #: For each order, how many components its states have.
    sizes: Sequence[int]

    def transposed(self) -> "Level":
        turned = [None if v is None else v.transposed() for v in self.perturbations]
        return Level(self.left, self.right, self.norm, self.resolvent.transposed(), turned, (), self.sizes)


class Wave(NamedTuple):
    """The Ψ_k by order, state and component, and the W_k times the norm, with W_0 left at zero."""

    states: Array
    effective: Array


class OutOfRange(ArithmeticError):
    """The states leave the range of doubles. They grow by so many octaves with each order."""

    def __init__(self, octaves: float) -> None:
        self.octaves = octaves


def wave_of(level: Level) -> Wave:
    (d, first), sizes, kind = level.right.shape, level.sizes, level.right.dtype
    order, n = len(sizes) - 1, max(sizes)
    require(lambda k: (k + 5) * d * n * kind.itemsize, order, "this Hamiltonian")
    states, effective = np.zeros((order + 1, d, n), kind), np.zeros((order + 1, d, d), kind)
    states[0, :, :first] = level.right
    for k in (i + 1 for i in steps(order, lambda i: sizes[i + 1] * (i + 1) ** (2 if kind.hasobject else 1))):
        pushed = _acted(level.perturbations, states[:k], sizes[k])
        effective[k] = level.left @ pushed[:, :first].T
        source = pushed if level.norm == 1 else pushed * level.norm
        source = source - _folded(effective[k - 1 : 0 : -1], states[1:k, :, : sizes[k]])
        states[k, :, : sizes[k]] = level.resolvent.applied(source, sizes[k])
        _watch(states[k, :, : sizes[k]], k, sizes)
    return Wave(states, effective)


def _acted(operators: Sequence[LinearMap | None], states: Array, size: int) -> Array:
    """The first operator on the last states, plus the second on those before, and so on."""
    parts = [v.applied(earlier, size) for v, earlier in zip(operators, states[::-1]) if v is not None]
    return sum(parts[1:], parts[0]) if parts else np.zeros((states.shape[1], size), states.dtype)


def _folded(matrices: Array, states: Array) -> Array | int:
    """Σ_j states[j] · matrices[j], as one product."""
    if states.dtype.hasobject:  # many orders vanish by symmetry, and each exact product costs
        is_present = matrices.astype(bool).any(axis=(1, 2))
        matrices, states = matrices[is_present], states[is_present]
    if not len(states):
        return 0
    return np.asarray(matrices.reshape(-1, matrices.shape[-1]).T @ states.reshape(-1, states.shape[-1]))


def _watch(states: Array, k: int, sizes: Sequence[int]) -> None:
    """Stop before doubles overflow, or exact numbers outgrow the memory. Their length grows at least like k."""
    if not states.dtype.hasobject:
        if (size := abs(states).max()) and not 1 / _RANGE < size < _RANGE:
            raise OutOfRange(math.log2(min(size, 1e308) if size == size else 1e308) / k)
    elif k >= 4 and k.bit_count() == 1:
        each = sum(map(sys.getsizeof, states.flat)) / states.shape[-1] / k
        whole, order = each * sum(j * size for j, size in enumerate(sizes[k:], k)), len(sizes) - 1
        power = 2 + math.log(max(sizes) / sizes[1]) / math.log(order)
        require(lambda lower: whole * (lower / order) ** power, order, "this Hamiltonian")


def expectations(level: Level, wave: Wave, in_the_field: Callable[[Array], Array]) -> list[Array]:
    """The observable within the level, in the basis of W: the series of (Φ Ψ)⁻¹ Φ O Ψ, where Φ are the left states."""
    left, right, sizes = wave_of(level.transposed()).states, wave.states, level.sizes
    observed = [_acted(level.observable, right[: k + 1], right.shape[-1]) for k in range(len(right))]

    def overlap(others: Sequence[Array] | Array, k: int) -> Array:
        parts = (left[i, :, : sizes[i]] @ others[k - i][:, : sizes[i]].T for i in range(k + 1))
        return in_the_field(sum(parts, np.zeros(left.shape[1:2] * 2, left.dtype)))

    norms, found = list[Array](), list[Array]()
    for k in progress(range(len(right)), "expectation values", cost=lambda k: k**2 * sizes[k]):
        norms.append(overlap(right, k))
        known = (norm @ earlier for norm, earlier in zip(norms[:0:-1], found))
        found.append(sum((-part for part in known), overlap(observed, k)) / norms[0][:1, :1])
    return found
