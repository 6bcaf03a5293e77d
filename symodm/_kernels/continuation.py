"""The solution of a differential equation that has a given series, continued from z = 0 by Taylor's method.

With u_i = step**i f⁽ⁱ⁾ and t = (z − centre) / step, the equation gives each Taylor coefficient of u_M from those
before, and u_(i−1) is the integral of u_i. A step goes half the way to the nearest singular point.
"""

import cmath
import math
from bisect import bisect_right
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from itertools import accumulate, chain, islice, pairwise, repeat, zip_longest
from operator import mul, truediv
from typing import NamedTuple

import gmpy2
from gmpy2 import mpc, mpfr

from .._numbers.coupling import Point, phase
from .._numbers.precision import ONE, ZERO, Number, current_bits, log2_abs, working
from .._runtime.progress import progress
from .continued_fraction import ContinuedFraction
from .differential_equation import Equation
from .polynomials import Polynomial, about, powers, with_slope
from .power_series import derivative

#: Within the first angle, over π, a zero of Q_M lies on a ray, or within the second if the equation is exact.
_ON_THE_RAY = 0.002, 1e-14
#: A path keeps at most this angle from its ray.
_DETOUR = 0.04
_GUARD_BITS = 12
#: Up to this accuracy, with the guard, the terms of a piece are doubles.
_DOUBLES_UP_TO = 56
#: Nearer than this share of its size, a zero in doubles says too little about the distance.
_CLOSE = 1e-3
_HALVINGS = 6
#: An approximate equation may take so many steps along a ray.
_MOST_STEPS = 40


class Lost(ArithmeticError):
    """The solution cannot be continued so far."""


class _Piece(NamedTuple):
    """f = Σ terms[n] tⁿ for |t| ≤ 1."""

    centre: Number
    step: Number
    terms: Polynomial
    #: The u_i at t = 1, if they are known.
    last: Sequence[Number] = ()

    def at(self, z: Number) -> Number:
        t, total = (z - self.centre) / self.step, 0
        if isinstance(self.terms[-1], (float, complex)):
            [t] = _as_doubles([t])
        for c in reversed(self.terms):
            total = total * t + c
        return ONE * total

    def derivatives(self, z: Number, count: int) -> list[Number]:
        is_the_end = z == self.centre + self.step
        if not (found := list(self.last if is_the_end else ())):
            for terms in accumulate(range(count - 1), lambda p, _: derivative(p), initial=self.terms):
                found.append(sum(terms) if is_the_end else self._replace(terms=terms).at(z))
        return list(map(truediv, found, powers(self.step, count)))


class Continuation:
    """f to about `bits` bits. The steps along a ray are kept, and serve every point on it.

    An equation that `is_exact` is followed at any cost. Another is given up where its solutions run wild, and
    if it `is_stiff` no step is halved for it.
    """

    def __init__(self, equation: Equation, terms: Sequence[Number], bits: int, is_exact: bool, is_stiff: bool) -> None:
        self.equation, self._terms, self._bits, self._is_exact = equation, terms, bits + _GUARD_BITS, is_exact
        self._exact_bits, self._working_bits = current_bits(), bits + 48 + len(terms)
        self._most_steps = self._exact_bits if is_exact else _MOST_STEPS
        self._tries = 1 if is_stiff and not is_exact else _HALVINGS
        self._rank, self._rays = len(equation.factors) - 1, dict[Number, tuple[list[_Piece], list[mpfr]]]()
        self._factors = [[ZERO] * i + q for i, q in enumerate(equation.factors)]
        self._foretold, self._most_terms = list(terms), len(terms) + self._bits + 8 * self._rank

    def on_ray(self, points: Sequence[Number], direction: Number) -> list[Number]:
        """f at these points of a ray that meets no zero of Q_M. It is NaN from where the solution is lost."""
        if self._rank <= 0:
            return [self._rational(z) for z in points]
        with working(self._working_bits):
            pieces, ends = self._along(direction, max(map(abs, points)))
            places = (bisect_right(ends, abs(z)) for z in points)
            return [pieces[i].at(z) if i < len(pieces) else gmpy2.nan() for i, z in zip(places, points)]

    def at(self, end: Point) -> Number:
        """f at the end of a ray and an arc. It is NaN if the solution is lost on the way, or infinite there."""
        modulus, turn, arc, way = end
        z, start = end.power(), turn - arc
        if self._rank <= 0:
            return self._rational(z)
        with working(self._working_bits):
            if (value := self._by_the_series(z)) is not None:
                return value
        singular, zeros, on_it = self._vanishes_at(z), self.equation.rough_zeros, _ON_THE_RAY[self._is_exact]
        inner, outer = (float(modulus) * (1 + x * _CLOSE) for x in (-1, 2))
        if self._is_exact and any(abs(x) < outer and abs(angle_from(x, start)) < _ON_THE_RAY[0] for x in zeros):
            zeros = self.equation.sharp_zeros
        angles = [way * angle_from(x, start) for x in zeros if abs(x) < inner]
        start += way * _aside([angle * (abs(angle) >= on_it) for angle in angles])
        near = [x for x in zeros if abs(x - complex(z)) < 2 * _CLOSE * abs(x)]
        way *= any(abs(angle_from(x, turn)) < on_it for x in near)
        count = math.ceil(abs(turn - start) / _DETOUR)
        radius = modulus * (1 - 4 * _CLOSE * bool(near or singular))
        corners = [radius * phase(start + (turn - start) * j / count) for j in range(count)] + [radius * phase(turn)]
        try:
            with working(self._working_bits + singular * self._bits):
                if singular:
                    return self._limit(corners, z)
                piece = self._through(corners)
                return (self._walked(piece, corners[-1], z, way) if near else piece).at(z)
        except Lost:
            return gmpy2.nan()

    def _rational(self, z: Number) -> Number:
        if self._rank < 0:
            return gmpy2.nan()
        return -with_slope(self.equation.free, z)[0] / with_slope(self._factors[0], z)[0]

    def _vanishes_at(self, z: Number) -> bool:
        q = self.equation.factors[-1]
        size = with_slope(list(map(abs, q)), abs(z))[0]
        return bool(abs(with_slope(q, z)[0]) < size * gmpy2.exp2(-min(self._exact_bits, current_bits()) // 2))

    def _limit(self, corners: list[Number], z: Number) -> Number:
        """At a singular point. Halving the distance turns its powers and logarithms into geometric sequences, which
        Padé approximants remove. It is NaN if f is infinite there."""
        nearer = [z + (corners[-1] - z) / 2**n for n in range(4 * math.isqrt(self._bits))]
        finer = Continuation(self.equation, self._terms, 3 * self._bits // 2, self._is_exact, self._tries == 1)
        pieces = [finer._through(corners)]
        for start, end in progress(list(pairwise(nearer)), "limit"):
            pieces.append(finer._walked(pieces[-1], start, end))
        values = list(map(_Piece.at, pieces, nearer))
        changes = [b - a for a, b in pairwise(values)]
        if abs(changes[-1]) > 0.97 * abs(changes[-2]) and log2_abs(changes[-1] / values[-1]) > -self._bits:
            raise Lost
        return values[0] + ContinuedFraction(changes).at(mpfr(1))

    def _through(self, corners: Sequence[Number]) -> _Piece:
        """The piece that holds the last corner."""
        pieces, ends = self._along(corners[0] / abs(corners[0]), abs(corners[0]))
        if (i := bisect_right(ends, abs(corners[0]))) == len(pieces):
            raise Lost
        piece = pieces[i]
        for start, end in pairwise(corners):
            piece = self._walked(piece, start, end)
        return piece

    def _walked(self, piece: _Piece, start: Number, end: Number, way: int = 0) -> _Piece:
        """In a straight line. With a `way`, it steps aside from a zero of Q_M that lies on that line."""
        for _ in range(self._exact_bits):
            piece = self._step(start, piece.derivatives(start, self._rank), end - start, abs(end - start))
            if abs(piece.step) > 0.999 * abs(end - start):
                return piece
            start += piece.step
            if way and abs(piece.step) < abs(end - start) / 8:
                aside = start + (end - start) * mpc(1, way) / 2
                return self._walked(self._walked(piece, start, aside), aside, end)
        raise Lost

    def _along(self, direction: Number, reach: mpfr) -> tuple[list[_Piece], list[mpfr]]:
        """The pieces of a ray, and where each ends. Threads may share them: they are replaced in one step."""
        pieces, ends = map(list, self._rays.get(direction, ([], [])))
        try:
            for _ in progress(iter(range(len(pieces), self._most_steps)), "continuation"):
                if ends and ends[-1] > reach:
                    break
                z = pieces[-1].centre + pieces[-1].step if pieces else 0
                piece = self._step(z, pieces[-1].derivatives(z, self._rank), direction) if z else self._first(direction)
                pieces.append(piece)
                ends.append(abs(z + piece.step))
        except Lost:
            pass
        self._rays[direction] = pieces, ends
        return pieces, ends

    @cached_property
    def _radius(self) -> float:
        """It is 0 if the series diverges, and so does not say which solution is meant."""
        return min([4.0, *map(abs, self.equation.rough_zeros)]) if self.equation.factors[-1][0] != 0 else 0

    def _by_the_series(self, z: Number) -> Number | None:
        """Well inside its circle, a point needs fewer terms than a ray does."""
        if not 0 < 2 * abs(z) < self._radius:
            return None
        count = len(self._terms) + 3 + int(self._bits / (math.log2(self._radius) - log2_abs(z)))
        scaled = self._series(z, min(count, self._most_terms))
        return sum(scaled) if scaled else None

    def _first(self, direction: Number) -> _Piece:
        step = direction * self._radius / 2
        for _ in range(4 * _HALVINGS if self._radius else 0):
            if scaled := self._series(step, self._most_terms):
                return _Piece(ZERO, step, _as_doubles(scaled) if self._bits <= _DOUBLES_UP_TO else scaled)
            step /= 2
        raise Lost

    def _series(self, z: Number, count: int) -> Polynomial:
        """So many terms at z, most of which the equation foretells, or none if they grow or have not settled."""
        if len(terms := self._foretold) < count:  # threads may share them: they are replaced in one step
            self._foretold = terms = [*terms, *islice(self.equation.terms(terms), count - len(terms))]
        scaled = list(map(mul, terms, powers(z, count - 1)))
        is_good = _has_settled(scaled, max(map(abs, scaled[:4])), self._bits) and max(map(abs, scaled)) < 256
        return scaled if is_good else []

    def _step(self, z: Number, state: list[Number], direction: Number, most: float = math.inf) -> _Piece:
        free, *local = (about(p, z, len(p)) for p in (self.equation.free, *self._factors))
        if (room := min(abs(complex(z) - zero) for zero in (0, *self.equation.rough_zeros))) < _CLOSE * abs(z):
            room = 0.7 * min(abs(local[-1][0] / c) ** (1 / j) for j, c in enumerate(local[-1]) if j and c != 0)
        step = direction / abs(direction) * min(most, room / 2)
        for _ in range(self._tries):
            if history := self._taylor(free, local, state, step):
                columns = [history[i :: self._rank + 1] for i in range(self._rank)]
                return _Piece(z, step, columns[0], list(map(sum, columns)))
            step /= 2
        raise Lost

    def _taylor(self, free: Polynomial, local: list[Polynomial], state: list[Number], step: Number) -> Polynomial:
        """The terms of u_0 … u_M for each power of t in turn, or none if they fall too slowly."""
        rank, scale = self._rank, powers(step, max(map(len, [free, *local])) + self._rank)
        unit, bits = -ONE / local[-1][0], self._bits
        scale, state = [unit * x for x in scale], list(map(mul, state, scale))
        scaled = (map(mul, a, scale[j:]) for j, a in enumerate(reversed(local)))
        free, factors = list(map(mul, free, scale[rank:])), list(chain(*zip_longest(*scaled, fillvalue=ZERO)))[1:]
        # Near a singular point the steps are short, and few powers of t count.
        least = gmpy2.exp2(-bits - _GUARD_BITS)
        while factors and not abs(factors[-1]) > least:
            factors.pop()
        if bits <= _DOUBLES_UP_TO:
            free, factors, state, bits = _as_doubles(free), _as_doubles(factors), _as_doubles(state), bits - 6
        with suppress(OverflowError):
            return _recurrence(free, factors, state, bits)
        return []


def _aside(angles: Sequence[float]) -> float:
    """From a ray to the middle of the free sector, if zeros at these angles crowd it. Those on it stay below."""
    below, above = max((x for x in angles if x <= 0), default=-1), min((x for x in angles if x > 0), default=1)
    return min(max((below + above) / 2, -_DETOUR), _DETOUR) if min(-below, above) < _ON_THE_RAY[0] else 0


def _as_doubles(p: Polynomial) -> Polynomial:
    return list(map(complex if mpc in map(type, p) else float, p))


def _recurrence(free: Polynomial, factors: Polynomial, history: Polynomial, bits: int) -> Polynomial:
    """Extends the first terms of u_0 … u_(M−1), in their arithmetic. It is empty if the terms grow, or fall slowly.

    The `factors` multiply the history from its end backwards. That gives the next term of u_M, and each of the others
    is the integral of the one M places before it.
    """
    size, rank, append = 0, len(history), history.append
    lower, width = [-rank] * rank, rank + 1
    for n, constant in zip(range(1, 2 * bits + 20), chain(free, repeat(history[0] - history[0]))):
        append(sum(map(mul, factors, reversed(history)), constant))
        for i in lower:
            append(history[i] / n)
        if n % 4 == 0:
            size = size or max(map(abs, history[::width]))
            if size and not max(map(abs, history[-rank - 3 * width :: width])) < 256 * size:
                return []
            if _has_settled(history[-1 - 2 * width :: width], size, bits):
                return history if size else []
    return []


def _has_settled(terms: Polynomial, size: mpfr, bits: int) -> bool:
    return bool(sum(map(abs, terms[-3:])) * (1 << bits) <= size)


def angle_from(z: complex, turn: float) -> float:
    """The angle, over π, from the direction `turn` to z."""
    return math.remainder(cmath.phase(z) / math.pi - float(turn), 2)
