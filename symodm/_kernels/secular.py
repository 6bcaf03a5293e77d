"""Aberth's iteration on a secular equation, after Bini and Robol's method in MPSolve.

With nodes b_i and Weierstrass corrections a_i = p(b_i) / (c_n Π_(j≠i) (b_i − b_j)), the zeros of p are those of
1 + Σ a_i / (x − b_i). That form is the better conditioned the closer the nodes are to the zeros. So only p(b_i)
needs high precision: the iteration runs in doubles, and its outcome gives the next nodes.
"""

import cmath
import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from gmpy2 import exp2, mpc, mpfr
from numpy.typing import NDArray

from .._numbers.precision import Number, log2_abs, working
from .._runtime.progress import progress
from .horner import Horner

#: Python's numbers in doubles, and gmpy2's at a higher precision.
_Node: TypeAlias = complex | mpc
_Real: TypeAlias = float | mpfr
_Nodes: TypeAlias = NDArray[Any]
_Places: TypeAlias = NDArray[np.int_]

DOUBLE = 53
_SWEEPS, _BATCHES = 60, 3
_FACTORS_AT_ONCE = 8
#: A step this much smaller than the way from the node ends the sweeps: new nodes will do better.
_SETTLED = 1e-7


class Inclusion(NamedTuple):
    """A node, its Weierstrass correction, and log₂ of about |p′| there."""

    centre: mpc
    correction: mpc
    log2_slope: float


def polygon_start(p: Horner) -> list[mpc]:
    """Starting points on the circles that the Newton polygon gives."""
    points = []
    with working(DOUBLE):
        for (low, y_low), (high, y_high) in pairwise(p.polygon):
            count = high - low
            angles = (2 * math.pi * (j / count + low / p.degree) + 0.7 for j in range(count))
            points += [exp2((y_low - y_high) / count) * mpc(cmath.rect(1, angle)) for angle in angles]
    return points


def approach(p: Horner, start: Sequence[mpc], bits: int) -> list[Inclusion]:
    """Move the nodes until each is as close to a zero as `bits` bits allow, or stops improving.

    In doubles this raises an ArithmeticError if the zeros span more than a double's range.
    """
    number: Callable[[_Node], _Node] = complex if bits == DOUBLE else mpc
    values: dict[_Node, tuple[Number, float]] = {}
    with working(bits):
        scale = exp2(round((p.polygon[0][1] - p.polygon[-1][1]) / p.degree))
        epsilon = 2.0 ** (2 - bits) if bits == DOUBLE else exp2(2 - bits)
        nodes = [number(z / scale) for z in start]
        for _ in progress(iter(range(20 + p.degree // 2)), "zeros"):
            nodes = _distinct(nodes, epsilon)
            discs = [_disc(p, nodes, i, scale, bits, values) for i in range(p.degree)]
            weights = [number(disc.correction / scale) for disc in discs]
            active = [i for i, b in enumerate(nodes) if not abs(weights[i]) <= 4 * epsilon * abs(b)]
            moved = _aberth([nodes[i] for i in active], [weights[i] for i in active], epsilon)
            if all(abs(x - nodes[i]) <= 8 * epsilon * abs(x) for i, x in zip(active, moved)):
                break
            for i, x in zip(active, moved):
                nodes[i] = x
    return discs


def _distinct(nodes: list[_Node], epsilon: _Real) -> list[_Node]:
    seen: dict[_Node, None] = {}
    for node in nodes:
        if not 0 < abs(node) < math.inf:
            raise OverflowError
        while node in seen:
            node *= 1 + (3 + 5j) * epsilon
        seen[node] = None
    return list(seen)


def _disc(
    p: Horner, nodes: list[_Node], i: int, scale: Number, bits: int, values: dict[_Node, tuple[Number, float]]
) -> Inclusion:
    node = nodes[i]
    factors = [node - b for b in nodes]
    del factors[i]
    slope = p.leading * scale ** (p.degree - 1)
    for j in range(0, len(factors), _FACTORS_AT_ONCE):
        slope *= math.prod(factors[j : j + _FACTORS_AT_ONCE])
    log2_slope, centre = log2_abs(slope), mpc(node) * scale
    if not math.isfinite(log2_slope):
        raise OverflowError
    tolerance = log2_slope + log2_abs(centre) - 2 * bits
    if node not in values or values[node][1] > tolerance + bits / 2:
        values[node] = p(centre, tolerance), tolerance
    return Inclusion(centre, mpc(values[node][0] / slope), log2_slope)


def _aberth(nodes: list[_Node], weights: list[_Node], epsilon: _Real) -> list[_Node]:
    """The zeros of 1 + Σ weights[j] / (x − nodes[j]), each as far as rounding lets it be found."""
    poles, residues = np.array(nodes), np.array(weights)
    zeros, pending = poles.copy(), np.arange(len(nodes))
    for _ in range(_SWEEPS):
        if not len(pending):
            break
        with np.errstate(all="ignore"):
            pending = np.concatenate([_move(zeros, some, poles, residues, epsilon) for some in _batches(pending)])
    return list(zeros.tolist())


def _batches(places: _Places) -> list[_Places]:
    """Neighbours go into different batches, so that each sees where the other has gone."""
    return [places[first::_BATCHES] for first in range(min(_BATCHES, len(places)))]


def _move(zeros: _Nodes, places: _Places, nodes: _Nodes, weights: _Nodes, epsilon: _Real) -> _Places:
    """Take one of Aberth's steps for the zeros at these places, and return the places that need another."""
    x, own = zeros[places], weights[places]
    poles, others = _reciprocals(x[:, None] - nodes, places), _reciprocals(x[:, None] - zeros, places)
    terms = poles * weights
    rest, offset = 1 + terms.sum(axis=1), x - nodes[places]
    value = own + offset * rest
    is_open = abs(value) > epsilon * (abs(own) + abs(offset) * (1 + abs(terms).sum(axis=1)))
    slope = rest - offset * (terms * poles).sum(axis=1)
    if zeros.dtype == complex and not np.isfinite(slope).all():
        raise OverflowError
    step = value / (slope + value * (poles.sum(axis=1) - others.sum(axis=1)))
    is_open &= abs(step) < math.inf
    zeros[places[is_open]] -= step[is_open]
    return np.asarray(places[is_open & (abs(step) > _SETTLED * abs(offset)) & (abs(step) > epsilon * abs(x))])


def _reciprocals(differences: _Nodes, places: _Places) -> _Nodes:
    """One over each, but zero for a point's own place and for one that it has hit."""
    absent = differences == 0
    absent[np.arange(len(places)), places] = True
    return np.where(absent, 0, 1 / np.where(absent, 1, differences))
