"""Richardson's scheme and least squares, for a given form. Each further correction gives one more estimate."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple, TypeAlias

import gmpy2
import numpy as np
from gmpy2 import mpfr, mpq
from numpy.typing import NDArray

from ..._numbers.conversion import rounded
from ..._numbers.precision import Number, current_bits
from ..._series.data import SeriesData
from .forms import Form

Vector: TypeAlias = NDArray[Any]

#: Fits are ranked by their scale plus so many standard deviations of their noise.
_NOISE_WEIGHT = 2
#: A chain of fits ends once its noise is so many times the best error before.
_HOPELESS = 100
#: Least squares also try to do without this share of the smallest sizes.
_LEFT_OUT = 0.35


class Samples(NamedTuple):
    """Terms as vectors of gmpy2 numbers, the largest size first. `places` are theirs in the whole sequence."""

    places: NDArray[np.int_]
    sizes: Vector
    values: Vector
    sigma: Vector

    @classmethod
    def of(cls, data: SeriesData, sizes: Sequence[mpq], most: int) -> "Samples":
        """At most so many terms of positive size, spread evenly."""
        usable = [i for i, n in enumerate(sizes) if n > 0][::-1]
        places = [usable[round(j)] for j in np.linspace(0, len(usable) - 1, min(most, len(usable)))]
        columns = (np.array([rounded(x[i]) for i in places], object) for x in (sizes, data.terms, data.sigma))
        return cls(np.array(places, int), *columns)

    def largest(self, count: int) -> "Samples":
        return Samples(*(column[:count] for column in self))

    def without_the_largest(self) -> "Samples":
        return Samples(*(column[1:] for column in self))


class Guess(NamedTuple):
    """One estimate of the limit. It moves with the samples by its `weights`, which gives it its `noise`."""

    value: Number
    weights: Vector
    noise: mpfr


class SizeFit(NamedTuple):
    """The last of these guesses, and its likely distance from the limit if there were no noise."""

    guesses: Sequence[Guess]
    scale: mpfr
    samples: Samples
    method: str

    @property
    def value(self) -> Number:
        return self.guesses[-1].value

    @property
    def error(self) -> mpfr:
        """What fits are ranked by."""
        return self.scale + _NOISE_WEIGHT * self.guesses[-1].noise


def guess_of(value: Number, weights: Vector, samples: Samples) -> Guess:
    return Guess(value, weights, gmpy2.sqrt(((weights * samples.sigma) ** 2).sum()))


def best_fit(samples: Samples, form: Form, is_known: bool = False) -> SizeFit:
    """The steadiest of all schemes and depths."""

    def fit_of(some: Samples, interpolates: bool) -> SizeFit:
        chains = (_guesses(x, form, interpolates) for x in (some, some.without_the_largest()))
        method = "richardson" if interpolates else "least squares"
        return steadiest(*chains, samples=some, method=method, is_known=is_known)

    count, fits = len(samples.sizes), [fit_of(samples, True)]
    if any(samples.sigma):
        counts = sorted({count, max(count - int(_LEFT_OUT * count), min(count, 5))})
        fits += [fit_of(samples.largest(some), False) for some in counts]
    return min(fits, key=lambda fit: fit.error)


def steadiest(
    chain: Iterator[Guess], earlier: Iterator[Guess], *, samples: Samples, method: str, is_known: bool = False
) -> SizeFit:
    """The best of a chain of guesses with more and more corrections, of which the first has none.

    The `earlier` chain lacks the largest size. A wrong form shows in how far that size has moved a guess. The last
    guess has no earlier one. Only if the form `is_known` is its drift taken to fall as that of the others did.
    """
    guesses, before, drifts, least = [next(chain)], next(earlier), [gmpy2.inf()], gmpy2.inf()
    for guess in chain:
        guesses.append(guess)
        before, last = next(earlier, before), before
        goes_on = is_known and before is last and len(drifts) > 2 and min(drifts[-2:]) > 0
        fall = min(drifts[-1] / drifts[-2], 1) if goes_on else 1
        drifts.append((abs(guess.value - before.value) - before.noise) * fall)
        if guess.noise > _HOPELESS * least:
            break
        least = min(least, max(_scale(guesses, len(guesses) - 1), drifts[-1]) + guess.noise)
    fits = (
        SizeFit(guesses[: d + 1], max(_scale(guesses, d), drift), samples, method) for d, drift in enumerate(drifts)
    )
    return min(fits, key=lambda fit: fit.error)


def _scale(guesses: Sequence[Guess], depth: int) -> mpfr:
    """From the steps that led to this guess, and from how far the next two leave it."""
    if not depth:
        return gmpy2.inf()
    value, noise = guesses[depth].value, guesses[depth].noise
    steps = [abs(guesses[d].value - guesses[d - 1].value) for d in range(depth, max(depth - 3, 0), -1)]
    onward = [abs(later.value - value) - 2 * later.noise for later in guesses[depth + 1 : depth + 3]]
    # Steps that fall slowly have a long way to go.
    ratio = max(steps[0] - noise, 0) / steps[1] if len(steps) > 1 and steps[1] else 0
    remaining = steps[0] * max(1, min(ratio / (1 - ratio), 2 * depth) if ratio < 1 else 2 * depth)
    # One step may be small by chance, unless the next guess stays too.
    trend = steps[1] * min(steps[1] / steps[2] if len(steps) > 2 and steps[2] else mpfr(0.3), 1) if steps[1:] else 0
    if onward:
        trend = min(trend, abs(guesses[depth + 1].value - value) + guesses[depth + 1].noise)
    rounding = abs(guesses[0].value) * gmpy2.exp2(-current_bits() // 2)
    return max(remaining, trend, rounding, *onward)


def _guesses(samples: Samples, form: Form, interpolates: bool) -> Iterator[Guess]:
    """Each function of the form is cleared of the earlier ones, and gets a functional that measures its share.

    For Richardson's scheme that takes one more sample, and for least squares it is the weighted scalar product.
    """
    count, least = len(samples.sizes), min(filter(None, samples.sigma), default=1)
    precisions = np.array([1 / max(sigma, least) ** 2 for sigma in samples.sigma], object)
    cleared: list[tuple[Vector, Vector]] = []
    weights = np.array([mpfr(0)] * count, object)
    for k, function in enumerate(islice(_functions(samples, form), count)):
        for earlier, measure in cleared:
            function = function - earlier * measure.dot(function[: len(measure)])
        if interpolates:
            functional = np.array([*[mpfr(0)] * k, mpfr(1)], object)
            for earlier, measure in cleared:
                functional[: len(measure)] -= measure * earlier[k]
        else:
            functional = precisions * function[:-1]
        if not (share := functional.dot(function[: len(functional)])):
            return
        cleared.append((function, functional := functional / share))
        weights = weights.copy()
        weights[: len(functional)] += functional * function[-1]
        yield guess_of(weights.dot(samples.values), weights, samples)


def _functions(samples: Samples, form: Form) -> Iterator[Vector]:
    """The constant and then the corrections, at the samples and, last, at the limit."""
    logs = [gmpy2.log(n) for n in samples.sizes]
    yield np.array([mpfr(1)] * (len(logs) + 1), object)
    for p, m in form.terms():
        yield np.array([*(gmpy2.exp(-p * x) * x**m for x in logs), mpfr(0)], object)


def needed_bits(count: int, digits: int | None) -> int:
    """Twice what so many samples can give, and lose."""
    return 256 + 20 * count + 7 * math.ceil(digits or 0)
