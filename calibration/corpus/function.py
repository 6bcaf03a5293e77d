"""A function that is known twice, by its series and by its values, and the bricks from which to build one."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from random import Random
from typing import NamedTuple

import gmpy2
import mpmath
from gmpy2 import mpc, mpq

from . import taylor
from .numeric import Number, laplace, special, turn_of


class Tail(NamedTuple):
    """E → limit · g**beta at large g. The powers fall in steps of 1/denominator, which is 0 if they do not."""

    beta: mpq
    limit: Number
    denominator: int | mpq


@dataclass(frozen=True)
class Function:
    """`at` continues the sum of `terms` to |arg g| ≤ π·widest. Its Borel singularities lie at minus the `actions`."""

    terms: list
    at: Callable[[Number], Number]
    tail: Tail | None = None
    actions: tuple[Number, ...] = ()
    growth: mpq | None = None
    widest: float = 1
    #: The range of |g| that is worth trying, or else the very couplings.
    span: tuple[float, float] = (0.03, 30)
    couplings: tuple[mpq, ...] = ()
    lowest_order: int = 4

    def __add__(self, other: "Function") -> "Function":
        terms = [a + b for a, b in zip(self.terms, other.terms)]
        return self._joined(other, terms, lambda g: self.at(g) + other.at(g), _sum_of_tails(self.tail, other.tail))

    def __mul__(self, other: "Function") -> "Function":
        a, b = self.tail, other.tail
        tail = a and b and Tail(a.beta + b.beta, a.limit * b.limit, math.lcm(a.denominator, b.denominator))
        return self._joined(other, taylor.product(self.terms, other.terms), lambda g: self.at(g) * other.at(g), tail)

    def __pow__(self, p: mpq) -> "Function":
        """The principal power, for a function whose values stay off the negative axis."""
        a = self.tail
        tail = a and Tail(a.beta * p, a.limit**p, math.lcm(a.denominator, (a.beta * p).denominator))
        return replace(self, terms=taylor.power(self.terms, p), at=lambda g: self.at(g) ** p, tail=tail)

    def log(self) -> "Function":
        return replace(self, terms=taylor.log(self.terms), at=lambda g: gmpy2.log(self.at(g)), tail=None)

    def times(self, weight: Number) -> "Function":
        tail = self.tail and self.tail._replace(limit=weight * self.tail.limit)
        return replace(self, terms=[weight * c for c in self.terms], at=lambda g: weight * self.at(g), tail=tail)

    def plus(self, weight: Number, power: int = 0) -> "Function":
        """This function + weight · g**power."""
        return self + monomial(power, len(self.terms) - 1).times(weight) if weight else self

    def shifted(self, power: int) -> "Function":
        """This function · g**power."""
        return self * monomial(power, len(self.terms) - 1)

    def _joined(self, other: "Function", terms: list, at: Callable, tail: Tail | None) -> "Function":
        actions, widest = self.actions + other.actions, min(self.widest, other.widest)
        growth = self.growth or other.growth
        return replace(self, terms=terms, at=at, tail=tail, actions=actions, growth=growth, widest=widest)


def _sum_of_tails(a: Tail | None, b: Tail | None) -> Tail | None:
    if a is None or b is None:
        return None
    beta = max(a.beta, b.beta)
    limit = sum(x.limit for x in (a, b) if x.beta == beta)
    return Tail(beta, limit, math.lcm(a.denominator, b.denominator)) if abs(limit) > 1e-50 else None


def total(parts: list[Function]) -> Function:
    return sum(parts[1:], parts[0])


def monomial(power: int, order: int) -> Function:
    return Function([mpq(k == power) for k in range(order + 1)], lambda g: g**power, Tail(mpq(power), mpq(1), 1))


def binomial(p: mpq, radius: Number, order: int) -> Function:
    """(1 + g/radius)**p."""
    terms = taylor.hypergeometric([-p], [], -1 / radius, order)
    tail = Tail(p, mpc(radius) ** -p, p.denominator)
    return Function(terms, lambda g: mpc(1 + g / radius) ** p, tail, widest=1 - abs(float(turn_of(radius))))


def tricomi(a: mpq, b: mpq, action: Number, order: int) -> Function:
    """₂F₀(a, b; −z) = z**(−a) U(a, 1 + a − b, 1/z) with z = g/action. It tends to z**(−a) Γ(b − a)/Γ(b) if a < b."""
    a, b = sorted((a, b))

    def at(g: Number) -> Number:
        x = action / (g + gmpy2.mpfr(0))
        return x**a * special(mpmath.hyperu, a, 1 + a - b, x)

    tail = None
    if a < b:
        denominator = 0 if (b - a).denominator == 1 else math.lcm(a.denominator, b.denominator)
        tail = Tail(-a, mpc(action) ** a * gmpy2.gamma(b - a) / gmpy2.gamma(b), denominator)
    terms = taylor.hypergeometric([a, b], [], -1 / action, order)
    return Function(terms, at, tail, (action,), mpq(1), widest=1 - abs(float(turn_of(action))))


def with_conjugate(brick: Callable[[Number], Function], place: mpc, weight: mpc) -> Function:
    """The real function weight · brick(place) + its conjugate."""
    f = brick(place).times(weight) + brick(place.conjugate()).times(weight.conjugate())
    return replace(f, terms=[c.real for c in f.terms])


def borel_sum(transform: Function, b: mpq, growth: mpq) -> Function:
    """∫ exp(−t) t**b B(g t**growth) dt / Γ(b + 1), where B is nearest singular at a distance of 1."""
    terms = [c * _rising(b + 1, growth * k) for k, c in enumerate(transform.terms)]

    def at(g: Number) -> Number:
        # The ray keeps as far from the singularities of B as from the imaginary axis.
        angle = turn_of(g)
        turn = max(0, (abs(angle) - transform.widest) / growth + 0.5) / 2 * gmpy2.sign(angle)
        return laplace(lambda t: transform.at(g * t**growth), b, -turn)

    tail = transform.tail
    if tail and b + 1 + growth * tail.beta > 0:
        tail = Tail(tail.beta, tail.limit * _rising(b + 1, growth * tail.beta), 0)
    else:
        tail = None
    return Function(terms, at, tail, transform.actions or (mpq(1),), growth, transform.widest)


def _rising(x: mpq, n: mpq) -> Number:
    if n.denominator == 1 and n >= 0:
        return math.prod((x + j for j in range(int(n))), start=mpq(1))
    return gmpy2.gamma(x + n) / gmpy2.gamma(x)


class Dice(Random):
    """Random parameters, as short rationals. The exponents of one series share a denominator, as in physics."""

    def __init__(self, seed: str) -> None:
        super().__init__(seed)
        self.denominator = self.choice((2, 3, 3, 4, 4, 5, 6, 6, 10, 12))

    def chance(self, p: float) -> bool:
        return self.random() < p

    def sign(self) -> int:
        return self.choice((-1, 1))

    def between(self, low: float, high: float) -> mpq:
        return mpq(f"{self.uniform(low, high):.2e}")

    def size(self, low: float, high: float) -> mpq:
        """Uniform in its logarithm."""
        return mpq(f"{math.exp(self.uniform(math.log(low), math.log(high))):.2e}")

    def weight(self) -> mpq:
        return self.size(0.2, 5) * self.choice((1, 1, -1))

    def exponent(self, low: float, high: float) -> mpq:
        """No whole number, since that would end a series or make it rational."""
        d = self.denominator
        return self.choice([mpq(n, d) for n in range(math.ceil(low * d), math.floor(high * d) + 1) if n % d])
