"""Aberth's iteration on a secular equation, after Bini and Robol's method in MPSolve.

With nodes b_i and Weierstrass corrections a_i = p(b_i) / (c_n Π_(j≠i) (b_i − b_j)), the zeros of p are those of
1 + Σ a_i / (x − b_i). That form is the better conditioned the closer the nodes are to the zeros. So only p(b_i)
needs high precision: the iteration runs in doubles, and its outcome gives the next nodes.
"""

import cmath
import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from operator import mul
from typing import NamedTuple, TypeAlias

from gmpy2 import exp2, mpc, mpfr

from .._numbers.precision import Number, log2_abs, working
from .._runtime.progress import progress
from .horner import Horner

#: Python's numbers in doubles, and gmpy2's at a higher precision.
_Node: TypeAlias = complex | mpc
_Real: TypeAlias = float | mpfr

DOUBLE = 53
_SWEEPS = 60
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
    zeros, pending = list(nodes), list(range(len(nodes)))
    for _ in range(_SWEEPS):
        unfinished = []
        for i in pending:
            x = zeros[i]
            try:
                poles = [1 / (x - b) for b in nodes[:i] + nodes[i + 1 :]]
                terms = list(map(mul, weights[:i] + weights[i + 1 :], poles))
                rest, offset = 1 + sum(terms), x - nodes[i]
                value = weights[i] + offset * rest
                if abs(value) <= epsilon * (abs(weights[i]) + abs(offset) * (1 + sum(map(abs, terms)))):
                    continue
                repulsion = sum(poles) - sum([1 / (x - y) for y in zeros[:i] + zeros[i + 1 :]])
                step = 1 / ((rest - offset * sum(map(mul, terms, poles))) / value + repulsion)
            except ZeroDivisionError:
                continue
            if abs(step) < math.inf:
                zeros[i] = x - step
                if abs(step) > _SETTLED * abs(x - nodes[i]) and abs(step) > epsilon * abs(x):
                    unfinished.append(i)
            elif isinstance(step, complex):
                raise OverflowError
        if not (pending := unfinished):
            break
    return zeros
