"""A series as the methods see it: numerical, with its cut on the negative axis and no needless zeros."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property, lru_cache

import gmpy2
from gmpy2 import mpc, mpfr, mpq

from .._kernels.differential_equation import Singularity
from .._kernels.growth import Growth
from .._numbers.arrays import Array
from .._numbers.conversion import Scalar, rounded
from .._numbers.coupling import Point, phase, turn_of
from .._numbers.points import Points
from .._numbers.precision import ONE, Number, conjugate, current_bits, log2_abs, working
from .._numbers.side import Side
from .._runtime.cache import cached
from .._series import operations
from .._series.data import SeriesData
from .._series.knowledge import Knowledge, KnownValue
from .samples import Input, jointly_moved, signs

_HIGHEST_GROWTH = 100
#: A series is short up to this order.
SHORT_ORDER = 5
_ZERO, _NOTHING_KNOWN = mpq(0), Knowledge()
#: At so many times the action, nothing but the power of g at large g counts.
_STRONGEST = 10**20
#: Over π. It is more than any path goes beside its ray.
_NEAR_THE_AXIS = 0.05
#: Unseen terms are taken to fall at least by this factor from one to the next.
SLOWEST_FALL = 0.9


@dataclass(frozen=True, eq=False)
class View:
    """F(h), where E(g) = constant + g**power · (F(h) − offset) and h = g**stride, or −g**stride if `flipped`.

    Views are cached for each series and compared by identity, so they are cheap keys.
    """

    data: SeriesData
    power: int = 0
    stride: int = 1
    flipped: bool = False
    offset: mpq = _ZERO
    constant: Scalar = _ZERO
    is_form: bool = False
    #: On a cut, g is g + i0 unless this is BELOW. It is never MEAN.
    side: Side | None = None
    #: What is known of E itself, and those of its known values that the approximants take.
    whole_knowledge: Knowledge = _NOTHING_KNOWN
    values: tuple[KnownValue, ...] = ()
    #: If a known part has been taken out of F, the view with it. A subclass then says how to put it back.
    whole: "View | None" = None
    #: Of a convergent F, those on which its differential equations agree, nearest first.
    singular_points: tuple[Singularity, ...] = ()
    is_second_guess: bool = False

    @cached_property
    def order(self) -> int:
        return len(self.data.terms) - 1

    @property
    def is_short(self) -> bool:
        """Whether it has so few terms that they show no trend, and refute nothing that a user says."""
        return self.order <= SHORT_ORDER

    @property
    def known(self) -> Knowledge:
        return self.data.known

    @property
    def corrections(self) -> tuple[KnownValue, ...]:
        """The terms at g = ∞ behind the limit, if the approximants take that."""
        return self.whole_knowledge.corrections if self.values and self.values[-1].g is None else ()

    @cached_property
    def alpha(self) -> mpq | None:
        """The least whole multiple of the given α that is above 1, as a mapping needs it. It is as true as α."""
        alpha = self.known.alpha
        return alpha and alpha * (1 // alpha + 1)

    @cached_property
    def uncertain(self) -> bool:
        own = any(self.data.sigma) or any(known.sigma for known in (*self.values, *self.corrections))
        return own or bool(self.whole and self.whole.uncertain)

    @cached_property
    def coarse(self) -> list[Number]:
        with working(64):
            return [rounded(c) for c in self.data.terms]

    @cached_property
    def real(self) -> bool:
        return not any(c.imag for c in self.coarse)

    @cached_property
    def trend(self) -> Growth:
        with working(64):
            return Growth(self.coarse)

    @cached_property
    def growth(self) -> int:
        """The power of k!, given or estimated, as a whole number: 0 for a convergent series."""
        if self.known.growth is not None:
            return int(math.ceil(self.known.growth))  # noqa: RUF046 (it is an mpz)
        power = self.trend.power()  # taking a divergent series for convergent is the worse mistake
        growth = min(max(round(power), int(power > 0.25 or self.known.action is not None)), _HIGHEST_GROWTH)
        if self.known.action is None or self.trend.is_long:
            return growth
        with working(64):  # a few terms overstate their growth, and then do not fit the given action
            log_action = log2_abs(rounded(self.known.action))
        return min(range(1, growth + 1), key=lambda m: abs(self.trend.crude_log_action(m) - log_action))

    @property
    def is_said_to_diverge(self) -> bool:
        return self.growth > 0 and (self.known.action, self.known.growth) != (None, None)

    @cached_property
    def actions(self) -> tuple[Number, ...]:
        """The given actions of F, if they belong to the power of k! that the methods use."""
        with working(64):
            given = self.known.actions if self.known.growth in (None, self.growth) else ()
            return tuple(-rounded(action) if self.flipped else rounded(action) for action in given)

    @cached_property
    def action(self) -> mpfr:
        """The least |A|, given or estimated."""
        with working(64):
            return min(map(abs, self.actions)) if self.actions else gmpy2.exp2(self.trend.log_action(self.growth or 1))

    @property
    def reaches_infinity(self) -> bool:
        """Whether F gives the leading term of E at large g. It does not if the constant is that term."""
        return self.known.beta is not None and self.known.beta * self.stride + self.power == self.whole_knowledge.beta

    def is_like_infinity(self, h: Point) -> bool:
        return bool(h.modulus > _STRONGEST ** max(self.growth, 1) * self.action)

    def parts(self, sample: int) -> list[list[mpq]]:
        """The real parts of the coefficients, and the imaginary ones if any, as rationals.

        An irrational one is cut at the working precision. Sample 0 is the series itself.
        """
        return cached(("parts", self, sample, current_bits()), lambda: self._parts(sample), self.order, current_bits())

    def _parts(self, sample: int) -> list[list[mpq]]:
        terms, sigma = jointly_moved(self.data, sample) if sample else self.data[:2]
        values = [c if isinstance(c, mpq) else rounded(c) for c in terms]
        if sample:
            ways = signs(Input.TERM, [self.own_order(k) for k in range(len(terms))], sample)
            ways = [-way if sample < 0 and self.flipped and k % 2 else way for k, way in enumerate(ways)]
            values = [c + way * _size(u) for c, way, u in zip(values, ways, sigma)]
        real = [c if isinstance(c, mpq) else mpq(c.real) for c in values]
        return [real] if self.real else [real, [mpq(0 if isinstance(c, mpq) else c.imag) for c in values]]

    def numbers(self, sample: int) -> list[Number]:
        """The coefficients at the working precision."""

        def compute() -> list[Number]:
            return [from_parts(*map(mpfr, values)) for values in zip(*self.parts(sample))]

        return cached(("numbers", self, sample, current_bits()), compute, self.order, current_bits())

    def displaced(self, known: KnownValue, sample: int) -> Number:
        """A known value or a term at g = ∞, as this sample has it."""
        inputs = self.whole_knowledge.facts
        ways = signs(Input.VALUE, range(len(inputs)), sample)
        return rounded(known.value) + next(way for way, x in zip(ways, inputs) if x is known) * _size(known.sigma)

    def known_points(self, sample: int) -> list[tuple[Point, Number]]:
        """Each h where F is known, with F there, or at h = ∞ the limit of F / h**β."""
        known_points: dict[Point, Number] = {}
        for known in self.values:
            g, value = known_point(known), self.displaced(known, sample)
            if g.infinite and not self.reaches_infinity:
                continue
            if self.side is Side.BELOW and g.turn in (0, 1) and not g.infinite:  # it is given at g + i0
                if self.real:
                    g, value = Point(g.modulus, -g.turn), conjugate(value)
                elif not g.turn:
                    continue
            slope, intercept = self.line(g)
            h, value = self.point(g), (value - intercept) / slope
            known_points[h] = value
            if self.real and 0 < abs(h.turn) < 1:
                known_points[Point(h.modulus, -h.turn)] = conjugate(value)
        return list(known_points.items())

    def finite_points(self, sample: int) -> list[tuple[Points, Number]]:
        """The known points but h = ∞."""
        return [(Points([h]), value) for h, value in self.known_points(sample) if not h.infinite]

    def point(self, g: Point) -> Point:
        """h at g. The ray to g is a ray to h on the first sheet of F, and beyond ±π both go on along an arc.

        The positive axis is passed on the chosen side, and any other ray on the side of the positive axis. But singular
        points on the real axis of h are common, so a ray close to that keeps to its own side of it.
        """
        ray, way = max(min(g.turn, 1), -1), -1 if g.turn > 0 or (g.turn == 0 and self.side is Side.BELOW) else 1
        modulus, turn, arc = (
            g.modulus**self.stride,
            ONE * (ray * self.stride + self.flipped),
            (g.turn - ray) * self.stride,
        )
        way = _side_of_the_axis(ray * self.stride) or way
        turn = mpfr(-way) if turn % 2 == 1 else gmpy2.remainder(turn, 2) + 0
        if self.growth == 0 and arc and (self.entire or self.inside_radius(modulus)):
            return Point(modulus, gmpy2.remainder(turn + arc, 2), 0, way)
        return Point(modulus, turn + arc, arc, way)

    def points(self, g: Points) -> Points:
        return g.mapped((self.stride, self.flipped, self.side, self.growth or self), self.point)

    @cached_property
    def entire(self) -> bool:
        return self.growth == 0 and self.trend.power() < -0.3

    def inside_radius(self, modulus: mpfr) -> bool:
        """Whether the series converges at this |h|, or does so just before it."""
        if self.singular_points:
            return bool(modulus < abs(self.singular_points[0].point) + self.singular_points[0].width)
        return bool(gmpy2.log2(modulus) < self.trend.log_radius(self.order) - 0.2)

    def is_real_at(self, h: Point) -> bool:
        """Whether F is known to be real: at a real h, where a real series converges."""
        on_the_axis = self.growth == 0 and self.real and gmpy2.is_integer(h.turn) and not h.infinite
        return on_the_axis and (self.entire or self.inside_radius(h.modulus))

    @cached_property
    def may_converge(self) -> bool:
        """The last terms can mislead, so a series whose terms grow slowly overall counts too."""
        estimated = self.known.growth is None and self.known.action is None and self.trend.is_long
        return self.growth == 0 or (estimated and self.trend.levels_off())

    def beyond_radius(self, h: Point) -> bool:
        """Whether the series converges near 0, but perhaps not at h, or only just."""
        is_past_the_outline = not self.singular_points and gmpy2.log2(h.modulus) > self.trend.log_outline
        return self.may_converge and (is_past_the_outline or not self.inside_radius(1.05 * h.modulus))

    def line(self, g: Point) -> tuple[Number, Number]:
        """a and b in E = a F + b. At g = ∞ they turn the limit of F / h**β into that of E / g**β."""
        if g.infinite:
            slope = phase((self.point(g).turn - self.stride * g.turn) * self.known.beta)
            return slope, rounded(self.constant if self.whole_knowledge.beta == 0 else _ZERO)
        slope = g.power(self.power) if self.power else mpfr(1)
        return slope, rounded(self.constant) - slope * self.offset

    def lines(self, g: Points) -> tuple[Array, Array]:
        """`line` at each g."""
        if g.infinite:
            return tuple(g.cast(list(map(self.line, g.each))).T)

        def compute() -> tuple[Array, Array]:
            slope, (constant, offset) = g.power(self.power), g.cast([[rounded(self.constant)], [ONE * self.offset]])
            return slope, constant - slope * offset

        return g.shared(("lines", self.power, self.constant, self.offset, current_bits()), compute)

    @cached_property
    def without_limit(self) -> "View":
        finite = tuple(known for known in self.values if known.g is not None)
        return self if finite == self.values else replace(self, values=finite)

    def part_of_itself(self, kind: Callable[..., "View"], **changes: object) -> "View":
        return kind(**{field.name: getattr(self, field.name) for field in fields(View)} | changes | {"whole": self})

    def restore(self, h: Points, values: Array, sample: int) -> Array:
        """The approximants to the `whole`, from those to this view by coupling, parameter and order."""
        return values

    def unseen(self, h: Point) -> mpfr:
        """What the approximants may all miss. Behind a wide gap they absorb a term in a pole beside a zero.

        The terms behind further gaps of that width go with it.
        """
        if h.infinite or not self.trend.has_growing_gaps:
            return mpfr(0)
        ratio = min((h.modulus / gmpy2.exp2(self.trend.log_outline)) ** max(self.trend.gaps), SLOWEST_FALL)
        return max(abs(c) * h.modulus**k for k, c in list(enumerate(self.coarse))[-2:]) / (1 - ratio)

    def truncated(self, order: int) -> "View":
        return self if order >= self.order else _truncated(self, order)

    def own_order(self, order: int) -> int:
        """The order of E that an order of F stands for."""
        return order * self.stride + self.power


def _side_of_the_axis(turn: mpfr | int) -> int:
    """±1 for a ray that lies close to the real axis, by more than rounding, and otherwise 0."""
    if not (aside := turn and gmpy2.remainder(turn, 1)):
        return 0
    return int(gmpy2.sign(aside)) * (abs(turn) * gmpy2.exp2(8 - current_bits()) < abs(aside) < _NEAR_THE_AXIS)


def from_parts(real: mpfr, imaginary: mpfr | None = None) -> Number:
    return real if imaginary is None else mpc(real, imaginary)


def known_point(known: KnownValue) -> Point:
    g = gmpy2.inf() if known.g is None else rounded(known.g)
    return Point(abs(g), turn_of(g))


def _size(sigma: Scalar) -> mpq:
    return sigma if isinstance(sigma, mpq) else mpq(abs(rounded(sigma)))


@lru_cache(maxsize=64)
def _truncated(view: View, order: int) -> View:
    return replace(view, data=operations.sliced(view.data, 0, order + 1))
