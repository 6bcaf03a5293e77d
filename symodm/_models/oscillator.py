"""Exact levels of p²/2 + x²/2 − λxᴺ, on integers.

With y = √2 x and λ scaled to match, the moments X_j = ⟨yʲ⟩ of a level with energy e/2 obey the hypervirial and
Hellmann–Feynman relations

    (j+1) X_(j+1) = 2j e X_(j−1) + j(j−1)(j−2) X_(j−3) + λ(4j+2N) X_(j+N−1),    de/dλ = −2 X_N.

The normal-ordered moments G_j = ⟨He_j(y)⟩ are cheaper, since order λʰ of level n has none beyond j = 2n + Nh:

    (j+1) G_(j+1) = 2j (e − j) G_(j−1) + λ ⟨y**(N−1) ((4j+2N) He_j + 4j(j−1) He_(j−2))⟩.

All their orders are integers, so every division is exact and no gcd is taken. The products e · G_j take
nearly all the time.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from operator import mul
from typing import NamedTuple

import gmpy2
from gmpy2 import mpq, mpz

from .._runtime.memory import require
from .._runtime.progress import progress
from .convolution import OnlineProduct, SharedFactor

_TILE = 32
_NUMBER_BYTES = 100
_MARGIN = 1.5


class _Piece(NamedTuple):
    """Some of the j at order h, and whether they are its last."""

    h: int
    columns: range
    last: bool


def growth(power: int) -> int:
    """m, the power of k! in the coefficients of x**power."""
    return power - 2 if power % 2 else power // 2 - 1


def level_coefficients(power: int, order: int, level: int) -> list[mpq]:
    """E_0 … E_order, in the conventions of `models.oscillator`."""
    known = _longest(power, level)
    if len(known) <= order:
        require(lambda k: level_bytes(power, k, level), order, "this oscillator")
        unit = mpq(-1, 2**power * gmpy2.fac(power) ** 2 if power % 2 else 2 ** (power // 2))
        known[: order + 1] = [e * unit**k / 2 for k, e in enumerate(_scaled_energy(power, order, level))]
    return known[: order + 1]


@lru_cache(maxsize=64)
def _longest(power: int, level: int) -> list[mpq]:
    """The coefficients computed so far. Threads may share the list: it only gains equal values, in one step."""
    return []


def level_bytes(power: int, order: int, level: int) -> float:
    """The peak memory. A column holds two numbers for each of its orders so far, some for its block, and weights."""
    steps, block = order * (1 + power % 2), math.isqrt(order)

    def column(j: float, h: float) -> float:
        first = max(0, (j - 2 * level) / power)
        mean, latest = (_NUMBER_BYTES + _bits(power, level, j, at) / 8 for at in ((first + h) / 2, h))
        weights = 2 * (power + 1) * (_NUMBER_BYTES + power * math.log2(j + power) / 16) / (1 + power % 2)
        return 2 * (h - first) / (1 + power % 2) * mean + 3 * block * latest + weights

    def held(h: float) -> float:
        top = min(_top(power, steps, h), 2 * level + power * h)
        return top / (2 - power % 2) * sum(column(top * (i + 0.5) / 4, h) for i in range(4)) / 4

    return _MARGIN * max(held(steps * i / 8) for i in range(1, 8))


def _bits(power: int, level: int, j: float, h: float) -> float:
    """About the length of order h of G_j."""
    quanta = (j + power * h) / 2
    return (math.lgamma(level + 1 + quanta - h) - math.lgamma(level + 1)) / math.log(2) + 2 * quanta


def _cost(power: int, level: int, block: int, piece: _Piece) -> float:
    """Each term takes some products by small numbers, and two long ones for each block before it."""
    j, h = piece.columns[0], piece.h
    words, blocks = _bits(power, level, j, h) / 64, max(0, h - max(0, j - 2 * level) / power) / (1 + power % 2) / block
    return len(piece.columns) * ((2.5 * block + power) * (60 + words) + 2 * blocks * (60 + 0.5 * words**1.7))


def _scaled_energy(power: int, order: int, level: int) -> list[mpz]:
    """The orders of e that are not zero: all for even N, and the even ones for odd N."""
    steps, block, harmonic = order * (1 + power % 2), max(2, math.isqrt(order)), 2 * level + 1
    energy = SharedFactor(block)
    energy.terms.append(mpz(harmonic))
    pieces = _schedule(power, steps, level, 2 * growth(power) * (block + 1))
    products: list[OnlineProduct] = []
    weights: list[list[mpz]] = []
    more_weights, highest = _weights(power), _hermite_expansion(power)
    # rows[h][N + i] is order h of G_(2i) or G_(2i+1), as the parity allows. Zeros stand for the j below 0.
    rows: dict[int, list[mpz]] = {-1: []}
    for h, columns, last in progress(pieces, "coefficients", cost=lambda i: _cost(power, level, block, pieces[i])):
        while len(weights) <= columns[-1]:
            weights.append(next(more_weights))
            products.append(OnlineProduct(energy))
        if h not in rows:
            rows[h] = [mpz(0)] * power + [mpz(h == 0)] * (1 - h * power % 2)
        row, previous = rows[h], rows[h - 1]
        below = row[-1]
        for j in columns:
            start = (j + power - 1) // 2
            total = sum(map(mul, weights[j], previous[start : start + power + 1]))
            if j:
                total += 2 * j * (products[j - 1].push(below) - j * below)
            row.append(below := gmpy2.divexact(total, j + 1))
            if j + 1 == power:
                energy.terms.append(-gmpy2.divexact(2 * sum(map(mul, highest, row[power:])), h + 1))
        if last:
            del rows[h - 1], products[_top(power, steps, h) :]
    return energy.terms


def _weights(power: int) -> Iterator[list[mpz]]:
    """For j = 0, 1, …, the term in λ as a sum of G_(j−N−1), G_(j−N+1), … G_(j+N−1).

    Q_j holds y**(N−1) He_j as a sum of He_(j−N+1), He_(j−N+3), … He_(j+N−1), and He_(j+1) = y He_j − j He_(j−1).
    """
    lowest = _hermite_expansion(power - 1)
    zeros = [mpz(0)] * power
    older, old, latest, j = zeros, zeros, (zeros + lowest)[-power:], 0
    while True:
        yield [(4 * j + 2 * power) * a + 4 * j * (j - 1) * b for a, b in zip([0, *latest], [*older, 0])]
        above = zip(latest, [*latest[1:], 0], [*old[1:], 0], range(j - power + 3, j + power + 3, 2))
        older, old, latest, j = old, latest, [a + m * b - j * c for a, b, c, m in above], j + 1


def _hermite_expansion(power: int) -> list[mpz]:
    """y**power as a sum of the He_m of its parity, from the lowest m."""
    return [gmpy2.comb(power, m) * gmpy2.double_fac(max(power - m - 1, 0)) for m in range(power % 2, power + 1, 2)]


def _top(power: int, steps: int, h: float) -> int:
    """From this j on, order h no longer reaches the energy."""
    return int(power + (steps - h - 1) * (power - 2))


def _schedule(power: int, steps: int, level: int, lagging: int) -> list[_Piece]:
    """The pieces in a sequence that respects the recurrence.

    A high moment reaches the energy only many orders later. So the moments may trail the energy, the further
    the higher they are, up to j = `lagging`. And several orders advance together, a tile of columns at a time,
    which keeps those columns in the processor's cache.
    """
    tiles: dict[tuple[int, int], list[_Piece]] = {}
    for h in range(steps):
        top, time = min(_top(power, steps, h), max(2 * level + power * h + 2, power)), h * (power - 2)
        j = 1 - h * power % 2
        while j < top:
            front, reach = time + min(j, lagging), time + j
            end = j + _TILE - reach % _TILE
            columns = range(j, min(end, top), 2)
            j = columns[-1] + 2
            tiles.setdefault((front // _TILE, reach // _TILE), []).append(_Piece(h, columns, j >= top))
    return [piece for key in sorted(tiles) for piece in tiles[key]]
