"""Fits in doubles whose leading power is fitted too, by Gauss and Newton's iteration."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from gmpy2 import mpfr

from ..._numbers.arrays import Reals
from .linear_fits import Guess, Samples, SizeFit, guess_of, steadiest

_DEEPEST, _ITERATIONS = 7, 25
#: Powers from which the iteration may start, in units of the whole range of log t. The negative ones have no limit.
_STARTS = np.concatenate([-np.geomspace(8, 0.05, 8), np.geomspace(0.05, 40, 24)])
#: An exponential decay ends early, so that it may look settled where a power still has far to go.
_DOUBT_OF_AN_EXPONENTIAL = 8
_STEEPEST, _ROUNDING = 300, 4e-16


class FreeFit(NamedTuple):
    """A fit, its leading power, and how far that may be off. For an exponential decay the power is its rate."""

    fit: SizeFit
    power: float
    doubt: float
    is_exponential: bool


class _Solution(NamedTuple):
    guess: Guess
    power: float
    noise_of_the_power: float


def free_fits(samples: Samples) -> list[FreeFit]:
    """With the powers p, p + 1, …; p, p + 2, …; p, 2p, …; and with the powers of exp(−pn)."""
    if len(samples.sizes) < 3 or any(a.imag for a in samples.values):
        return []
    sizes, shorter = np.array(samples.sizes / samples.sizes[-1], float), samples.without_the_largest()
    forms = [(-np.log(sizes), step, False) for step in (1, 2, 0)] + [(1 - sizes, 0, True)]
    found = []
    for log_t, step, is_exponential in forms:
        with np.errstate(all="ignore"):
            if solutions := list(_solutions(samples, log_t, step)):
                earlier = _chain(shorter, _solutions(shorter, log_t[1:], step))
                fit = steadiest(_chain(samples, solutions), earlier, samples=samples, method="least squares")
                fit = fit._replace(scale=fit.scale * _DOUBT_OF_AN_EXPONENTIAL) if is_exponential else fit
                own, *before = solutions[: max(len(fit.guesses) - 1, 1)][::-1]
                moved = abs(own.power - before[0].power) if before else abs(own.power) / 2
                found.append(FreeFit(fit, own.power, moved + 2 * own.noise_of_the_power, is_exponential))
    return found


def _chain(samples: Samples, solutions: Iterable[_Solution]) -> Iterator[Guess]:
    """The last term is the guess without a correction."""
    yield guess_of(samples.values[0], np.eye(len(samples.sizes), dtype=int)[0].astype(object), samples)
    yield from (solution.guess for solution in solutions)


def _solutions(samples: Samples, log_t: Reals, step: int) -> Iterator[_Solution]:
    """With one correction, two, …, as long as the iteration settles. A `step` of 0 stands for p itself."""
    offset, unit = samples.values[0].real, max(abs(samples.values - samples.values[0]))
    if not unit:
        return
    values = np.array([(a.real - offset) / unit for a in samples.values], float)
    sigma = np.maximum(np.array(samples.sigma / unit, float), _ROUNDING)
    power = min(_STARTS / np.ptp(log_t), key=lambda p: _misfit(np.exp(p * log_t)[:, None], values, sigma))
    for depth in range(1, min(len(values) - 2, _DEEPEST) + 1):
        if not (solved := _iterated(power, np.arange(depth, dtype=float), step, log_t, values, sigma)):
            return
        power, limit, inverse = solved
        guess = guess_of(offset + unit * limit, inverse[0].astype(object), samples)
        rounding = unit * _ROUNDING * np.linalg.norm(inverse[0])
        noise_of_the_power = float(np.linalg.norm(inverse[-1] * sigma))
        yield _Solution(guess._replace(noise=guess.noise + mpfr(rounding)), power, noise_of_the_power)


def _iterated(
    power: float, j: Reals, step: int, log_t: Reals, values: Reals, sigma: Reals
) -> tuple[float, float, Reals] | None:
    """The power, the limit, and how the parameters move with the values. The limit is the first, the power the last."""
    for _ in range(_ITERATIONS):
        columns = np.exp(np.outer(log_t, power + j * (step or power)))
        if not (np.isfinite(columns).all() and abs(power) * np.ptp(log_t) < _STEEPEST):
            return None
        slope = log_t * (columns @ ((_inverse(columns, sigma) @ values)[1:] * (1 if step else j + 1)))
        inverse = _inverse(np.column_stack([columns, slope]), sigma)
        limit, *_, change = inverse @ values
        if abs(change) < 1e-9 * abs(power) + 1e-3 * np.linalg.norm(inverse[-1] * sigma):
            return power + change, limit, inverse
        power += np.clip(change, -abs(power) / 2, abs(power) / 2)
    return None


def _inverse(columns: Reals, sigma: Reals) -> Reals:
    """The matrix that gives the weighted fit of a constant and these columns."""
    design = np.column_stack([np.ones(len(sigma)), columns]) / sigma[:, None]
    norms = np.maximum(np.linalg.norm(design, axis=0), 1e-300)
    return np.asarray(np.linalg.pinv(np.nan_to_num(design / norms), 1e-15) / norms[:, None] / sigma)


def _misfit(columns: Reals, values: Reals, sigma: Reals) -> float:
    constant, *factors = _inverse(columns, sigma) @ values
    return float(np.linalg.norm((constant + columns @ factors - values) / sigma))
