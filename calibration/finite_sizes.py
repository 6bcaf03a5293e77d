"""The errors of `limit`, on random finite-size data with uneven sizes and noise."""

import json
import warnings
from concurrent.futures import Executor
from pathlib import Path
from random import Random

import mpmath
import numpy as np
from gmpy2 import mpq

import symodm as so
from symodm._analysis.limits.extrapolated import extrapolated
from symodm._analysis.limits.float_noise import with_measured_rounding
from symodm._analysis.limits.forms import given_form
from symodm._analysis.limits.sized_terms import sized_terms
from symodm._numbers.uncertainty import LEVELS, SIGMAS

_FITTED, _TESTED = range(1500), range(10000, 10500)
#: The levels are set to cover a little more, for kinds that the corpus lacks.
_COVERED = [{0.98: 0.984, 0.99: 0.992, 0.999: 0.998}.get(level, level) for level in LEVELS]
_LEAST_SHARE = 0.02


def _correction(rng: Random):
    """A function of n that tends to 0, and the options that describe it, if any do."""
    a, b, c = (rng.gauss(0, 1) * 10 ** rng.uniform(-0.5, 0.5) for _ in range(3))
    p, omega, length = rng.choice(("1", "1", "2", "2", "1/2", "3/2")), rng.uniform(0.3, 2.5), rng.uniform(1, 10)
    shape = rng.choice(
        (
            lambda t: a * t + b * t**2 + c * t**3,
            lambda t: a * t / (1 + abs(b) * t) + c * t**2,
            lambda t: a * mpmath.expm1(b * t),
            lambda t: a * (mpmath.sqrt(1 + abs(3 * b) * t) - 1) + c * t * mpmath.cos(2 * t),
        )
    )

    def in_p(n):
        return shape(n ** -float(mpq(p)))

    return rng.choice(
        (
            (in_p, {"powers": p}),
            (in_p, {"powers": p}),
            (in_p, {"powers": p}),
            (lambda n: in_p(n) + c * mpmath.exp(-n / min(length, 3)), {"powers": p}),
            (lambda n: shape(1 / n) + c * mpmath.log(n) / (n + abs(b)), {"logs": 1}),
            (lambda n: n * shape(1 / n) * n**-omega, {"powers": [mpq(omega), mpq(omega) + 1]}),
            (lambda n: shape(n**-omega), {"powers": mpq(omega)}),
            (lambda n: a * n**-omega + b * n ** -(omega + length / 8), None),
            (lambda n: shape(mpmath.exp(-n / length)) / n ** abs(float(mpq(p)) - 1), None),
        )
    )


def case(seed: int) -> tuple[dict, dict, float]:
    """The terms by size, the options, and the limit."""
    rng = Random(seed)
    (correction, options), truth = _correction(rng), rng.uniform(0.5, 5) * rng.choice((1, -1))
    sizes, growth = [rng.choice((2, 4, 4, 6, 8, 10, 16))], rng.uniform(1.1, 2)
    for _ in range(rng.choice((3, 4, 4, 5, 5, 6, 7, 9, 12))):
        sizes.append(sizes[-1] + max(1, round(sizes[-1] * (growth - 1) * rng.uniform(0.5, 1.5))))
    sizes[-1] += 1 + (len(set(np.diff(sizes))) > 1)
    noise, rise = rng.choice((0, 10 ** rng.uniform(-12, -6), 10 ** rng.uniform(-6, -2.5))), rng.choice((0, 0, 1))

    def term(n):
        value, sigma = float(truth + correction(mpmath.mpf(n))), noise * (n / sizes[-1]) ** rise
        return f"{value + rng.gauss(0, sigma)!r} +/- {sigma:.3g}" if noise else value

    with mpmath.workdps(30):
        return {n: term(n) for n in sizes}, options if options and seed % 3 == 0 else {}, truth


def _needed_shares(seed: int) -> tuple[str, list[float]] | None:
    """What is known of the form, and for each level the share of the scale that would just cover the truth."""
    values, options, truth = case(seed)
    terms = with_measured_rounding(sized_terms(values, None, None, False))
    found = extrapolated(terms, given_form(options.get("powers"), options.get("logs", 0)))
    miss, noise, scale = abs(float(found.fit.value) - truth), float(found.fit.guesses[-1].noise), float(found.fit.scale)
    if not (found.settles and 0 < scale < abs(truth) / 4):
        return None
    return found.kind, [max(miss**2 - (z * noise) ** 2, 0) ** 0.5 / scale for z in SIGMAS]


def _outcome(seed: int) -> tuple[bool, bool, float, float]:
    values, options, truth = case(seed)
    with warnings.catch_warnings(action="ignore"):
        r = so.limit(values, **options)
    miss = max(float(abs(r.value - truth)), 1e-16)
    return bool(options), r.converged, miss / float(r.at_confidence(0.68).error), miss / float(r.error)


def calibrate(pool: Executor, target: Path | None) -> None:
    """Fit the levels, and report on other seeds through `limit`."""
    needed = list(filter(None, pool.map(_needed_shares, _FITTED, chunksize=20)))
    levels = {}
    for name in ("given", "found", "open"):
        columns = np.array([shares for kind, shares in needed if kind == name]).T
        shares = np.maximum.accumulate([max(np.quantile(x, p), _LEAST_SHARE) for x, p in zip(columns, _COVERED)])
        levels[name] = shares.round(3).tolist()
    if target:
        target.write_text(json.dumps(levels) + "\n")
    outcomes = np.array(list(pool.map(_outcome, _TESTED, chunksize=20)))
    print("\n| form | limits | declined | 68% covers | 99% covers | misses by ten errors | width at 99% |")
    print("|---|---|---|---|---|---|---|")
    for name, is_given in (("given", True), ("not given", False)):
        own = outcomes[outcomes[:, 0] == is_given]
        usual, stated = own[own[:, 1] == 1, 2:].T
        covered = f"{np.mean(usual <= 1):.0%} | {np.mean(stated <= 1):.1%} | {np.mean(stated > 10):.1%}"
        print(f"| {name} | {len(own)} | {1 - own[:, 1].mean():.0%} | {covered} | {1 / np.median(stated):.0f} |")
