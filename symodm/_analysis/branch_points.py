"""Level crossings: the square-root branch points of E, from algebraic approximants in λ.

The zeros of the discriminant of the quadratic approximant that persist, as the order and ρ change, are the points.
From each of them Newton's iteration finds the double root of the approximants of degree 3 and 4, which is sharper.
All are compared as y = h**(−1/α) = (1−λ) (ρλ)**(−1/α), which does not depend on ρ.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr, mpq

from .._approximants.algebraic import degrees
from .._approximants.odm_pade import PadeInLambda, mappings
from .._display.text import significant
from .._kernels.hermite_pade import discriminants, double_root, equations
from .._kernels.polynomials import Polynomial, with_slope
from .._kernels.roots import isolate
from .._numbers.conversion import exact_value
from .._numbers.coupling import Coupling, Point, turn_of
from .._numbers.precision import Number, current_bits, starting_bits, working
from .._odm.in_lambda import power_of_two
from .._readings.samples import SAMPLES
from .._readings.view import View
from .._readings.viewing import views
from .._result.result import Result
from .._result.results import Results
from .._runtime.errors import SymodmError
from .._runtime.progress import progress
from .._series.series import Series, SeriesLike, as_series, exponents
from .._sums.report import judged

_LEAST_ORDER = 10
#: A true branch point is in nearly every approximant, within this share of its size.
_SCATTER = 0.02
#: It is also this many times nearer to its twins in other approximants than to any zero of its own.
_ISOLATION = 8
_CAUTION = 4


def branch_points(s: SeriesLike, order: int | None = None) -> Results:
    """The branch points where E meets another level, as Results whose value is x = g**(−1/alpha).

    They come nearest to x = 0 first, so the first gives the radius of the strong-coupling expansion. Each
    Result's `g` has the `modulus` and `angle` of the point. Zeros that move with the order or with ρ,
    or that come in close pairs, are spurious and left out. So a short series may give an empty list.

    >>> import symodm as so
    >>> first = so.branch_points(so.models.cubic(30))[0]
    >>> round(float((first.value**2).real), 4), first.g.angle
    (-1.351, 5*pi/4)
    """
    s = as_series(s, order)
    alpha = exponents(s, "a search for branch points")[0]
    if views(s)[0].order < _LEAST_ORDER:
        raise SymodmError(f"too few coefficients: branch points need a series of order {_LEAST_ORDER} or more")
    with working(starting_bits(s.order) + 4 * s.order):
        found = [point for view in views(s) if view.known.alpha for point in _in_view(view, alpha)]
        distinct: list[tuple[Number, mpfr]] = []
        for x, error in sorted(found, key=lambda point: point[1]):
            if all(abs(x - other) > 3 * (error + spread) for other, spread in distinct):
                distinct.append((x, error))
        ranked = sorted(distinct, key=lambda point: (mpfr(abs(point[0]), 40), point[0].imag))
        return Results(_result(s, alpha, x, error) for x, error in ranked)


def _result(s: Series, alpha: mpq, x: Number, error: mpfr) -> Result:
    turn = -alpha * turn_of(x)
    # g is rounded to two digits more than x is good for.
    digits = 2 + max(1, int(gmpy2.log10(abs(x) / error)))
    g = Coupling(mpq(significant(abs(x) ** -alpha, digits)), _turn=mpq(significant(turn, digits)))
    return judged(x, error, "hermite-pade", s.order, g=g, alpha=s.alpha, beta=s.beta)


def _in_view(view: View, alpha: mpq) -> list[tuple[Number, mpfr]]:
    """The branch points that this form shows, in the series' own x."""
    family = PadeInLambda(view, *mappings(view, "standard")[0])
    grid = family.lattice(per_octave=2)
    middle, step = grid[len(grid) // 2], max(1, view.order // 30)
    orders = [view.order - j * step for j in range(4)]
    fits = [
        _Fits(family, middle * power_of_two(j / 4, bits=7), orders, 0) for j in progress((0, -1, 1), "branch points")
    ]
    displaced = [_Fits(family, middle, orders[:1], j + 1) for j in range(SAMPLES) if any(view.data.sigma)]
    power, points = family.mapping.alpha / (alpha * view.stride), []
    for rough in _persistent(fits, displaced):
        y, error = _refined(rough, fits, displaced, view.order)
        # A negative y is reached from both sides, at arg y = ±π.
        turns = [turn_of(y)] if y.imag or y.real > 0 else [mpfr(1), mpfr(-1)]
        for own, side in product(turns, (1, -1) if view.flipped else (0,)):
            turn = own + side / family.mapping.alpha
            points.append((Point(abs(y), turn).power(power), error * power * abs(y) ** (power - 1)))
    return points


class _Estimate(NamedTuple):
    y: Number
    error: mpfr


class _Fits:
    """The approximants of a few orders, the highest first, to one sample of the series at one ρ."""

    def __init__(self, family: PadeInLambda, rho: mpq, orders: Sequence[int], sample: int) -> None:
        self._rho, self._alpha, self._orders = rho, family.mapping.alpha, orders
        self._terms = family.at(rho, sample).terms()
        self._equations: dict[int, dict[int, list[Polynomial]]] = {}
        #: For each order, λ at each y where the discriminant vanishes.
        self.zeros = [{self._y(lam): lam for lam in lams} for lams in self._zeros()][::-1]

    def twins(self, y: Number) -> list[Number]:
        """The zero nearest to y at each order."""
        return [min(zeros, key=lambda z: abs(z - y), default=gmpy2.inf()) for zeros in self.zeros]

    def refined(self, y: Number, degree: int) -> list[Number]:
        """The branch point near y at each order, for this degree. It is infinite where none is found."""
        twins = self.twins(y)
        i = min(range(len(twins)), key=lambda i: abs(twins[i] - y))
        if not self.zeros[i]:
            return twins
        lam = self.zeros[i][twins[i]]
        _, linear, square = (with_slope(q, lam)[0] for q in self._of_degree(2)[self._orders[i]])
        found = (double_root(self._of_degree(degree)[k], lam, -linear / (2 * square)) for k in self._orders)
        return [self._y(z) if z is not None and _off_the_cut(z) else gmpy2.inf() for z in found]

    def _of_degree(self, degree: int) -> dict[int, list[Polynomial]]:
        if degree not in self._equations:
            self._equations[degree] = equations(self._terms, degree, self._orders)
        return self._equations[degree]

    def _zeros(self) -> Iterator[list[Number]]:
        """By rising order, since the zeros of one order are the start for the next."""
        near: list[Number] = []
        for _, polynomial in sorted(discriminants(self._terms, self._orders).items()):
            zeros = isolate(list(map(exact_value, polynomial)), near) if any(c != 0 for c in polynomial) else []
            near = [zero.estimate for zero in zeros]
            yield list(filter(_off_the_cut, (zero.to(64 + 2 * self._orders[0]) for zero in zeros)))

    def _y(self, lam: Number) -> Number:
        return (1 - lam) * (self._rho * lam) ** (-1 / self._alpha)


def _off_the_cut(lam: Number) -> bool:
    """The negative axis of λ is the image of the cut, which the approximants mimic by a row of zeros."""
    return bool(lam.imag or lam.real > 0)


def _persistent(fits: Sequence[_Fits], displaced: Sequence[_Fits]) -> Iterator[_Estimate]:
    centre = fits[0].zeros[0]
    for y in centre:
        twins = [twin for fit in fits for twin in fit.twins(y)][1:]
        best, scatter = _agreed(y, twins, [twin for fit in displaced for twin in fit.twins(y)])
        gap = min((abs(z - y) for z in centre if z != y), default=gmpy2.inf())
        if scatter < _SCATTER * abs(y) and _ISOLATION * scatter < gap:
            yield _Estimate(best, _CAUTION * scatter + _rounding(y))


def _agreed(y: Number, twins: Sequence[Number], displaced: Sequence[Number]) -> tuple[Number, mpfr]:
    """The most central of y and its nearer twins, and how far y typically is from them or moves with the input."""
    distances = sorted(abs(twin - y) for twin in twins)
    noise = sorted(abs(twin - y) for twin in displaced)[len(displaced) // 2] if displaced else 0
    close = [y, *(twin for twin in twins if abs(twin - y) <= distances[len(distances) // 2])]
    best = min(close, key=lambda z: sum(abs(z - other) for other in close))
    return best, max(distances[3 * len(distances) // 4], noise)


def _refined(rough: _Estimate, fits: Sequence[_Fits], displaced: Sequence[_Fits], order: int) -> _Estimate:
    """The sharpest estimate of any degree that lies within the error of the quadratic one."""
    estimates = [rough]
    for degree in (d for d in degrees(order) if d > 2):
        found, moved = ([z for fit in group for z in fit.refined(rough.y, degree)] for group in (fits, displaced))
        centre, *twins = sorted(found, key=partial(_remoteness, found))
        if not gmpy2.is_finite(centre):
            continue
        best, scatter = _agreed(centre, twins, moved)
        if abs(best - rough.y) <= rough.error:
            estimates.append(_Estimate(best if rough.y.imag else best.real, _CAUTION * scatter + _rounding(best)))
    return min(estimates, key=lambda estimate: estimate.error)


def _remoteness(points: Sequence[Number], y: Number) -> mpfr:
    """The median distance from y to the points."""
    return sorted(abs(z - y) for z in points)[len(points) // 2] if gmpy2.is_finite(y) else gmpy2.inf()


def _rounding(y: Number) -> mpfr:
    return abs(y) * gmpy2.exp2(-current_bits() // 6)
