"""A quadrature rule for the Borel–Leroy integral ∫ tᵇ e⁻ᵗ B(h tᵐ) dt / Γ(b+1).

With τ = t h**(1/m), the nodes s = τᵐ lie on a ray that does not depend on |h|. So the values of B serve many h, and
only the weights exp(−τ / h**(1/m)) change. On the ray |τ| = τ₀ exp(v − e⁻ᵛ), which makes the trapezoid rule in v
converge geometrically, at a rate that the angle between the ray and the nearest obstacle sets.
"""

import math
from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache, partial
from itertools import accumulate
from operator import mul, truediv
from typing import NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpc, mpfr, mpq

from .._numbers.arrays import Array, Reals, as_numbers, exp, like, log_sizes, power
from .._numbers.coupling import Point
from .._numbers.points import Points, gathered, grouped
from .._numbers.precision import DIGITS_PER_BIT, ONE, Number, current_bits, working
from .._runtime.cache import cached
from .._runtime.progress import progress
from .conformal import Disc

#: Up to this accuracy the nodes hold doubles.
DOUBLE_BITS = 44
#: The narrowest free angle, over π, at which the rule is still affordable.
_NARROWEST = 0.1
#: Angles are rounded to so many steps of a half turn, and |h| to so many octaves, so that couplings share a ray.
_STEPS, _OCTAVES = 16, 6
_BATCH = 128


def borel_transform(terms: Sequence[Number], b: mpq, m: int) -> list[Number]:
    """terms[k] / (b+1)_(mk)."""
    return list(map(truediv, terms, _rising(b, m, len(terms), current_bits())))


@lru_cache(maxsize=32)
def _rising(b: mpq, m: int, count: int, bits: int) -> list[mpfr]:
    factors = (math.prod(b + 1 + m * k + j for j in range(m)) for k in range(count - 1))
    return list(map(mpfr, accumulate(factors, mul, initial=1)))


def direction(turn: float, m: int, lowest: float, highest: float) -> tuple[float, float] | None:
    """arg s / π within the sector where B is regular, and the free angle / π of t on both its sides.

    It is None if h, at the angle `turn`, lies too far round.
    """
    low = max(lowest, math.ceil(turn * _STEPS) / _STEPS - m / 2)
    high = min(highest, math.floor(turn * _STEPS) / _STEPS + m / 2)
    return ((low + high) / 2, (high - low) / (2 * m)) if high - low >= _NARROWEST else None


class Columns:
    """Arrays with the nodes on their last axis, which grow as further ones are needed. `make` fills a range."""

    def __init__(self, make: Callable[[range], Sequence[Array]]) -> None:
        self._make, self._columns = make, list[Array]()

    def at(self, nodes: range) -> list[Array]:
        """The entries of these nodes. Threads may share the columns: they are replaced in one step."""
        columns = self._columns
        if nodes.start and not columns:  # those that are too large for the cache start afresh
            return list(self._make(nodes))
        if (done := columns[0].shape[-1] if columns else 0) < nodes.stop:
            starts = progress(range(done, nodes.stop, _BATCH), "Borel integral")
            parts = [columns] * bool(done) + [self._make(range(i, min(i + _BATCH, nodes.stop))) for i in starts]
            self._columns = columns = [np.concatenate(column, axis=-1) for column in zip(*parts)]
        return [column[..., nodes.start : nodes.stop] for column in columns]


class Ray(NamedTuple):
    """The nodes for an integral good to about `bits` bits, for every b from `lowest` to `highest`."""

    m: int
    turn: float
    free: float
    #: τ₀ᵐ. It is in proportion to the action, so that the units of h do not move the nodes.
    anchor: mpfr
    lowest: float
    highest: float
    bits: int
    in_doubles: bool
    #: The nodes go so many times as far as e⁻ᵗ alone needs.
    stretch: int = 1

    def points(self, nodes: range) -> list[Number]:
        """s."""
        return list(as_numbers(self._nodes(nodes)[0]) * self.anchor)

    def mapped(self, disc: Disc, beta: mpq, nodes: range) -> list[Array]:
        """w and D(w)**β."""

        def make(nodes: range) -> list[Array]:
            w, d = self._kept(disc, lambda nodes: disc.locate(self._nodes(nodes)[0], self.anchor), 2).at(nodes)
            return [w, power(d, beta)]

        return self._kept((disc, beta), make, 2).at(nodes)

    def measure(self, b: mpq, nodes: range) -> Array:
        """τᵇ dτ, in units of τ₀."""

        def make(nodes: range) -> list[Array]:
            _, logs, steps, taus = self._nodes(nodes)
            is_whole = b.denominator == 1 and not self.in_doubles
            return [steps * (taus ** int(b + 1) if is_whole else exp(logs * like(logs, b + 1)))]

        return self._replace(anchor=ONE)._kept(("measure", b), make, 1).at(nodes)[0]

    def integrals(self, h: Points, bs: Sequence[mpq], integrands: Columns, bits: int) -> Array:
        """By h, b and integrand, each of which is B times the measure. They are summed with `bits` bits."""
        with working(bits):
            there, groups, columns = self._parts(h, integrands, bits)
            factors = {b: there.power(-(b + 1) / self.m, self.anchor) for b in set(bs)}
            factors = {b: x / like(x, _gamma(b + 1, bits)) for b, x in factors.items()}
            # Each h and each b has a product of its own, whose order of summation then depends on no other.
            sums = gathered([(places, (columns[..., : w.shape[-2]] @ w)[..., 0]) for places, w in groups])
            sums = sums * np.array([factors[b] for b in bs]).T[..., None]
            return sums if there is h else as_numbers(sums)

    def fall(self, h: Points, integrands: Columns, bits: int) -> Reals:
        """In the shape of `integrals`, how far the last term lies below the largest, as a share of the accuracy."""

        def share(columns: Array, weights: Array) -> Reals:
            sizes = log_sizes(columns[..., : weights.shape[-2]]) + log_sizes(weights).swapaxes(-1, -2)
            return np.asarray((sizes.max(axis=-1) - sizes[..., -1]) / (self.bits * DIGITS_PER_BIT))

        with working(bits):
            _, groups, columns = self._parts(h, integrands, bits)
            return gathered([(places, share(columns, weights)) for places, weights in groups])

    def _parts(self, h: Points, integrands: Columns, bits: int) -> tuple[Points, list[tuple[list[int], Array]], Array]:
        """The points in the arithmetic of the nodes, their weights, and as much of the integrands as those need."""
        if self.in_doubles and not h.in_doubles:
            h = h.shared("in doubles", partial(Points, h.each, in_doubles=True))
        groups = h.shared((self, bits), lambda: self._weights(h))
        return h, groups, integrands.at(range(max(weights.shape[-2] for _, weights in groups)))[0]

    def _weights(self, h: Points) -> list[tuple[list[int], Array]]:
        """exp(−t) for each h at just as many nodes as it needs, so that no h changes the sum at another."""
        (nats, step, first), rate = self._spacing(), -h.power(mpq(-1, self.m), self.anchor)
        decay = log_sizes(rate) * math.log(10) + np.log(np.cos(math.pi * (self.turn - h.turns) / self.m))
        reach = np.nan_to_num(math.log(self.stretch * (nats + 8 * (self.highest + 2))) - decay, neginf=0)
        counts = grouped((8 * np.ceil((np.ceil(reach / step) - first + 1) / 8)).astype(int).tolist())
        taus = self._nodes(range(max(counts)))[3]
        return [(places, exp(rate[places, None, None, None] * taus[:count, None])) for count, places in counts.items()]

    def _kept(self, key: Hashable, make: Callable[[range], Sequence[Array]], count: int) -> Columns:
        bits = 0 if self.in_doubles else current_bits()
        return cached((self, key, bits), lambda: Columns(make), 3 * count * self.bits, bits)

    def _spacing(self) -> tuple[float, float, int]:
        """The accuracy as a natural logarithm, the step in v, and the index of the first node."""
        nats = self.bits * math.log(2) + 3
        step = 2 * math.pi * 0.8 * self.free * math.pi / (nats + 2 * self.highest)
        return nats, step, -math.ceil(math.log(nats / (self.lowest + 1)) / step)

    def _nodes(self, nodes: range) -> list[Array]:
        """(τ/τ₀)ᵐ, ln τ/τ₀, d ln τ and τ/τ₀."""

        def make(nodes: range) -> list[Array]:
            _, spacing, first = self._spacing()
            places = np.arange(nodes.start + first, nodes.stop + first).astype(float if self.in_doubles else object)
            step, angle = like(places, mpfr(spacing)), like(places, mpc(0, self.turn * gmpy2.const_pi() / self.m))
            squeezes = exp(-places * step)
            logs = places * step - squeezes + (angle if self.turn else 0)
            taus = exp(logs)
            return [taus**self.m, logs, (1 + squeezes) * step, taus]

        return self._replace(anchor=ONE)._kept("nodes", make, 4).at(nodes)


def ray_for(h: Point, m: int, angles: tuple[float, float], distance: mpfr, span: tuple[float, float], bits: int) -> Ray:
    """`angles` are as `direction` gives them, and `distance` is that from s = 0 to the nearest singularity of B."""
    with working(64):
        return Ray(m, *angles, distance * gmpy2.exp2(_below(h, distance) - m - 0.5), *span, bits, bits <= DOUBLE_BITS)


def sharing_a_ray(h: Points, distance: mpfr) -> list[tuple[list[int], Points]]:
    """The places of the points that have the same ray, and those points."""
    with working(64):
        octaves = [(_below(point, distance), point.way) for point in h.each]
    groups = grouped(zip(octaves, np.floor(h.turns * _STEPS).tolist(), np.ceil(h.turns * _STEPS).tolist())).values()
    return [(places, Points([h.each[i] for i in places], h.in_doubles)) for places in groups]


def _below(h: Point, distance: mpfr) -> int:
    """How many octaves the nodes start below the singularity. All but weak couplings have the same ones."""
    return min(-_OCTAVES, (int(gmpy2.get_exp(h.modulus / distance)) - 2) // _OCTAVES * _OCTAVES)


@lru_cache(maxsize=64)
def _gamma(x: mpq, bits: int) -> mpfr:
    return gmpy2.gamma(mpfr(x))
