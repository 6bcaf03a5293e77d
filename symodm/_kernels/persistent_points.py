"""The singular points of a power series, as those on which many differential approximants agree.

The approximants of one rank M, at several orders and degrees of P, are a family. For each point and for its
exponent, the family that scatters least gives the value, and

    error = caution · (its scatter + its distance from the next best family) + the drift that is still to come.

A spurious zero moves from one approximant to the next, so its error is about as large as itself.
A biased approximant is one whose Q_M is made to vanish at a known point.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from statistics import median_high
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr

from .._numbers.precision import Number, conjugate, working
from .._runtime.progress import progress
from .differential_equation import Equation, Equations, Singularity, singularities
from .differential_fit import in_units
from .exact_points import exact_points, is_exact, is_polynomial
from .polynomials import Polynomial, with_roots, with_slope

#: The zeros are found to so many bits, and trusted to a third of them.
_BITS = 256
_RANKS = (1, 2, 3, 4)
#: These ranks serve only if they give an exact equation.
_HIGH_RANKS = (6, 9)
_POINT_CAUTION = 3
_EXPONENT_CAUTION = 5
#: Biased approximants scatter less, but share the error that a confluent correction causes.
_BIASED_CAUTION = 7
#: A point is spurious if its error is above this share of its size.
_LARGEST_ERROR = 0.4
#: Or if it is within so many times its error of a much sharper point.
_CLEARANCE = 7
#: A drift counts if it is so many times the scatter of all approximants. It may go on for so many more steps.
_COHERENCE, _MOST_STEPS, _DRIFT_CAUTION = 2, 6, 3
#: A zero with no other within this share of its size is simple beyond doubt.
_ALONE = 0.002
_LONG = 50
_ABSENT = Singularity(gmpy2.inf(), gmpy2.nan(), mpfr(0))


class Estimate(NamedTuple):
    value: Number
    error: mpfr
    #: The part of the error that is due to the uncertainty of the input.
    noise: mpfr | int = 0

    @property
    def noisy(self) -> bool:
        return bool(self.noise > self.error / 2)

    def times(self, factor: Number) -> "Estimate":
        return Estimate(self.value * factor, self.error * abs(factor), self.noise * abs(factor))


class PersistentPoint(NamedTuple):
    point: Estimate
    exponent: Estimate
    #: Whether it comes from an equation that the series obeys exactly.
    exact: bool = False


class _Family(NamedTuple):
    """The singular points of each approximant: of the last orders, of earlier ones, and of perturbed input."""

    recent: list[list[Singularity]]
    earlier: list[list[Singularity]]
    perturbed: list[list[Singularity]]
    at_two_thirds: list[list[Singularity]]
    at_half: list[list[Singularity]]


def singular_points(samples: Sequence[Sequence[Number]]) -> list[PersistentPoint]:
    """Those of Σ samples[0][k] z**k, sharpest first. Further samples are that series, moved within its errors."""
    (unit, _, [terms, *moved]), order = in_units(samples), len(samples[0]) - 1
    if is_polynomial(terms):
        return []
    fits = {rank: _fits(terms, rank) for rank in _ranks(order)}
    high = (Equations(terms, rank, order + 1) for rank in _HIGH_RANKS if 3 * rank <= order)
    if not moved and (exact := next((fit for fit in chain(*fits.values(), high) if is_exact(fit, terms)), None)):
        return [
            PersistentPoint(Estimate(*point).times(unit), Estimate(*exponent), exact=True)
            for point, exponent in exact_points(exact[order], terms)
        ]
    families = [
        _family(own, _perturbed(moved, rank), order, partial(singularities, bits=_BITS))
        for rank, own in progress(list(fits.items()), "singular points")
    ]
    with working(_BITS):
        return [
            PersistentPoint(z.times(unit), _agreed(families, z.value, _EXPONENT_CAUTION, exponent=True))
            for z in _distinct(families)
        ]


def biased_exponent(samples: Sequence[Sequence[Number]], point: Number, error: mpfr) -> Estimate:
    """The exponent at a point that is known to within `error`."""
    (unit, _, [terms, *moved]), order = in_units(samples), len(samples[0]) - 1
    real = not any(c.imag for c in terms)

    def factor(z: Number) -> Polynomial:
        return [c.real for c in with_roots([z, conjugate(z)])] if real and z.imag else with_roots([z])

    z, ranks = point / unit, _ranks(order)
    families = [
        _family(_fits(terms, rank, factor(z)), _perturbed(moved, rank, factor(z)), order, partial(_forced, z))
        for rank in progress(ranks, "known point")
    ]
    with working(_BITS):
        found = _agreed(families, z, _BIASED_CAUTION, exponent=True)
    # The exponent moves with the point by far less than the cube of the order.
    if not (share := error / abs(point)) * order**3 > found.error / 10:
        return found
    shift = mpfr(0)
    for end in z * (1 - share), z * (1 + share):
        there = [_forced(end, fit[order]) or [_ABSENT] for rank in ranks for fit in _fits(terms, rank, factor(end))]
        shift = max(shift, _reach(found.value, [_central([x.exponent for x, *_ in there])], 0))
    return Estimate(found.value, found.error + shift, found.noise + shift)


def pade_poles(terms: Sequence[Number]) -> list[Number]:
    """The poles of the Padé approximant, which is the differential one of rank 0."""
    (unit, _, [scaled]), order = in_units([terms]), len(terms) - 1
    return [unit * x.point for x in singularities(Equations(scaled, 0)[order], _BITS)]


def _ranks(order: int) -> list[int]:
    return [rank for rank in _RANKS if 2 * rank + 2 <= order]


def _shifts(order: int, rank: int) -> tuple[int, ...]:
    """For a P of full degree, of half that, and none."""
    return 0, order // (2 * rank + 4) + 1, order + 1


def _fits(terms: Sequence[Number], rank: int, factor: Sequence[Number] = (1,)) -> list[Equations]:
    return [Equations(terms, rank, shift, factor) for shift in _shifts(len(terms) - 1, rank)]


def _perturbed(samples: Sequence[Sequence[Number]], rank: int, factor: Sequence[Number] = (1,)) -> Iterator[Equations]:
    """Each sample of a long series gets one degree of P, to save time."""
    for i, terms in enumerate(samples):
        shifts = _shifts(len(terms) - 1, rank)
        for shift in shifts if len(terms) <= _LONG else [shifts[i % len(shifts)]]:
            yield Equations(terms, rank, shift, factor)


def _family(
    fits: Sequence[Equations],
    perturbed: Iterable[Equations],
    order: int,
    points: Callable[[Equation], list[Singularity]],
) -> _Family:
    def found(orders: Iterable[int]) -> list[list[Singularity]]:
        return [points(fit[k]) for fit in fits for k in sorted(orders)]

    recent = {order - j for j in range(2 if order < 12 else 3)}
    earlier = {min(recent) - 1 - order // 12, min(recent) - 1 - order // 6}
    moved = [points(fit[order]) for fit in perturbed]
    return _Family(found(recent), found(earlier), moved, found([2 * order // 3]), found([order // 2]))


def _forced(z: Number, equation: Equation) -> list[Singularity]:
    """The singular point of a biased approximant at z, unless every solution is regular there."""
    rank = len(equation.factors) - 1
    if rank > 0 and sum(abs(zero - z) < _ALONE * abs(z) for zero in equation.rough_zeros) == 1:
        lower, slope = with_slope(equation.factors[-2], z)[0], with_slope(equation.factors[-1], z)[1]
        exponent = rank - 1 - lower / (z * slope)
        if exponent.real < -0.5 or abs(exponent - gmpy2.rint(exponent.real)) > _ALONE:
            return [Singularity(z, exponent, mpfr(0))]
    return [x for x in singularities(equation, _BITS) if abs(x.point - z) <= x.width + abs(z) * 2.0 ** (-_BITS // 3)]


def _distinct(families: Sequence[_Family]) -> list[Estimate]:
    """Try the zeros of two approximants of each family, and keep the sharpest estimate of each point."""
    seeds = [x.point for family in families for x in family.recent[0] + family.recent[-1]]
    kept: list[Estimate] = []
    for point, seed in sorted(((_agreed(families, seed), seed) for seed in seeds), key=lambda pair: pair[0].error):
        steady = max(point.error, abs(point.value - seed)) < _LARGEST_ERROR * abs(point.value)
        if steady and all(_resolved(point, sharper) for sharper in kept):
            kept.append(point)
    return kept


def _resolved(point: Estimate, sharper: Estimate) -> bool:
    """Zeros line the cut behind a branch point, and move little. Only one that stands well clear of it counts."""
    clearance = _CLEARANCE if point.error > 3 * sharper.error else 1
    return bool(abs(point.value - sharper.value) > clearance * point.error + sharper.error)


def _agreed(
    families: Sequence[_Family], near: Number, caution: int = _POINT_CAUTION, exponent: bool = False
) -> Estimate:
    """The point that a zero stands for, or its exponent. A cluster may be several points, so its width is scatter."""
    size, estimates = 1 if exponent else abs(near), []
    stages: tuple[list[Number], ...] = ([], [], [], [])
    for family in families:
        groups = family if exponent else family[:3]
        twins = [[min(xs, key=lambda x: abs(x.point - near), default=_ABSENT) for xs in group] for group in groups]
        recent, earlier, perturbed, *early = ([x.exponent if exponent else x.point for x in group] for group in twins)
        value = _central(recent)
        truncation = max(_reach(value, recent, 0.75), _reach(value, earlier, 0.49) / 2)
        truncation += median_high(x.width for x in twins[0]) * size / abs(near)
        noise = _reach(value, perturbed, 0.75)
        estimates.append(Estimate(value, truncation + noise, noise))
        for stage, values in zip(stages, (recent, earlier, *early)):
            stage += values
    best, second = sorted(estimates, key=lambda estimate: estimate.error)[:2]
    error = caution * (best.error + _reach(best.value, [second.value], 0))
    noise = error * best.noise / best.error if gmpy2.is_regular(best.error) and best.noise else mpfr(0)
    error += size * gmpy2.exp2(-_BITS // 3) + (_DRIFT_CAUTION * _drift_to_come(*stages) if exponent else 0)
    if abs(best.value.imag) < error / 2:
        return Estimate(best.value.real, error + abs(best.value.imag), noise)
    return Estimate(best.value, error, noise)


def _drift_to_come(*stages: Sequence[Number]) -> mpfr:
    """Beside a logarithm, or with no power law at all, the approximants agree at each order but move on together.

    The stages are the last orders, earlier ones, two thirds and half. The steps to come shrink as the last one did.
    """
    last, earlier, middle, first = centres = list(map(_central, stages))
    step, blur = last - middle, [_COHERENCE * _reach(centre, stage, 0.5) for centre, stage in zip(centres, stages)]
    clear = abs(step) > max(blur[0], blur[2]) and abs(last - first) > blur[3] and abs(middle - first) > 0
    if not (clear and 0 < ((last - earlier) / step).real < 1):
        return mpfr(0)
    ratio = (step / gmpy2.log(1.5) / ((middle - first) / gmpy2.log(4 / 3))).real
    steps = _MOST_STEPS if ratio >= 1 else min(max(ratio, 0) / (1 - ratio), _MOST_STEPS)
    # A steady drift makes about half of its step since the earlier orders. One that makes far less has ended.
    return steps * min(abs(step), 3 * abs(last - earlier))


def _central(values: Sequence[Number]) -> Number:
    return min(values, key=lambda x: _reach(x, values, 0.5))


def _reach(centre: Number, values: Sequence[Number], share: float) -> mpfr:
    """The distance from the centre within which more than that share of the values lie."""
    distances = sorted(d if gmpy2.is_finite(d := abs(x - centre)) else gmpy2.inf() for x in values)
    return distances[int(share * len(distances))] if distances else mpfr(0)
