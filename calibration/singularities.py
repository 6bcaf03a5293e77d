"""How often `singularities` and `borel_singularities` are right, on random series with known singular points.

    python calibration/singularities.py critical|borel [number of series] [first seed]

`calibrate.py` also reads from these series where each level of confidence lies.
"""

import cmath
import random
import sys
import warnings
from collections import Counter, defaultdict

import critical_series
import gmpy2
import numpy as np
from critical_series import NO_POWER, as_given, singular
from gmpy2 import mpfr

from symodm._analysis.borel_singularities import borel_singularities
from symodm._analysis.critical_points import singularities
from symodm._kernels import power_series
from symodm._numbers.precision import working
from symodm._numbers.uncertainty import CONFIDENCE, HEAVY_TAIL
from symodm._numbers.uncertainty import LEVELS as ALL_LEVELS
from symodm._runtime.errors import ConvergenceWarning, SymodmError
from symodm._series.series import Series

ORDERS = (7, 8, 10, 12, 15, 20, 30, 40)
#: The errors were tuned on other series.
FIRST_SEED = 2000
#: What doubles cannot tell apart.
ROUNDING = 1e-13
LEVELS = (0.5, 0.68, 0.9)
#: The levels are to hold for the harder half of the series.
_HARD_SHARE = 0.5


def scattered(rng, size):
    """Up to three points or pairs, some with a second exponent, and most times an entire function."""
    parts, truth, radius = [], {}, 1
    for _ in range(rng.randint(1, 3)):
        point = radius * rng.choice([-1, -1, 1, cmath.exp(1j * rng.uniform(0.3, 2.8))])
        exponent = rng.choice([-2, -1.5, -1, -0.5, 0, 0.5, 1, rng.uniform(-4, 2.5), rng.uniform(-4, 2.5)])
        terms = singular(point, exponent, size, exponent in (0, 1))
        if rng.random() < 0.2:
            weight, weaker = rng.uniform(-1, 1), singular(point, exponent + rng.uniform(0.3, 1.5), size, True)
            terms = [a + weight * b for a, b in zip(terms, weaker)]
        if rng.random() < 0.6:
            polynomial = [mpfr(0), mpfr(rng.uniform(-1, 1)), mpfr(rng.uniform(-0.3, 0.3))] + [mpfr(0)] * size
            terms = power_series.product(terms, power_series.unit_exp(polynomial))
        weight = rng.choice([-1, 1]) * 5 ** rng.uniform(-1, 1)
        parts.append([weight * c.real for c in terms])
        truth |= {point: exponent, point.conjugate(): exponent}
        radius *= rng.uniform(1.1, 2.2)
    return list(map(sum, zip(*parts))), truth


def row(rng, size):
    """Many points on one axis, or on both."""
    exponent, power, sign, fall = rng.choice([-2, -1, -0.5, 0.5]), rng.randint(1, 2), rng.choice([-1, 1]), rng.random()
    points = [-(sign**j) * j**power for j in range(1, 40)]
    parts = [[c.real / j ** (1 + 2 * fall) for c in singular(t, exponent, size)] for j, t in enumerate(points, 1)]
    return list(map(sum, zip(*parts))), dict.fromkeys(points, exponent)


def nonlinear(rng, size):
    """The logarithm or a power of a ₂F₀ series, which is singular at every multiple of its action."""
    a, b, sign, terms = mpfr(rng.uniform(0.1, 1.5)), mpfr(rng.uniform(0.1, 1.5)), rng.choice([-1, 1]), [mpfr(1)]
    for k in range(size - 1):
        terms.append(terms[-1] * sign * (a + k) * (b + k) / (k + 1))
    power = rng.choice([0, -1, 0.5])
    terms = power_series.unit_power(terms, mpfr(power)) if power else power_series.unit_log(terms)
    truth = {sign: float(1 - a - b)} | {sign * j: None for j in range(2, 9)}
    return [c / gmpy2.fac(k) for k, c in enumerate(terms)], truth


def case(seed, orders=ORDERS):
    """A series, and the exponent of each singular point. Half are rounded, and many start irregularly."""
    rng = random.Random(seed)
    with working(1200):
        borel, truth = rng.choice([scattered] * 5 + [row, nonlinear])(rng, rng.choice(orders) + 1)
        if rng.random() < 0.4:
            borel[:2] = [c * rng.uniform(0.3, 2) + rng.uniform(-0.3, 0.3) for c in borel[:2]]
        terms = [c * gmpy2.fac(k) for k, c in enumerate(borel)]
    return Series(as_given(terms, rng.choice([0, 0, 0, 5, 8, 16])), growth=1), truth


def tally(s, truth):
    """A point is spurious if it is farther from every true one than its error, and than a tenth of its size."""
    counts, nearest = Counter(series=1), min(map(abs, truth))
    for i, found in enumerate(borel_singularities(s)):
        point = min(truth, key=lambda t: abs(t - complex(found)))
        distance = abs(point - complex(found))
        covered = distance <= found.error + ROUNDING * abs(point)
        spurious = not covered and distance > abs(point) / 10
        first = i == 0 and not spurious and abs(point) < 1.001 * nearest
        counts.update(points=1, covered=int(covered), spurious=int(spurious), first=int(first))
        if found.exponent.converged and truth[point] is not None:
            right = abs(complex(found.exponent) - truth[point]) <= found.exponent.error + ROUNDING
            counts.update(exponents=1, exponents_covered=int(right))
    return counts


def critical_tally(s, truth):
    """The critical point, its exponent, and that exponent with the point known."""
    try:
        table = singularities(s)
    except SymodmError:
        return Counter(series=1, refused=1)
    point = min((r for r in table if abs(complex(r) - 1) < 0.2), key=lambda r: abs(complex(r) - 1), default=None)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        biased = singularities(s, at=1).exponent
    counts = Counter(series=1, spurious=sum(all(abs(complex(r) - t) > r.error + 0.1 for t in truth) for r in table))
    found = [("biased", biased, truth[1])]
    found += [("points", point, 1), ("exponents", point.exponent, truth[1])] if point is not None else []
    for name, result, true in found:
        if result.converged:
            distance = float("inf") if true == NO_POWER else abs(complex(result) - true) - ROUNDING
            counts.update({name: 1, f"{name}_covered": int(distance <= result.error), "all": 1})
            counts.update({f"at {level}": int(distance <= result.at_confidence(level).error) for level in LEVELS})
    return counts


def relative_misses(seed):
    """True over stated error, for the converged answers about one series whose singularity is a power."""
    kind, s, truth = critical_series.case(seed)
    if kind in ("marginal", "stretched"):
        return []
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)
            near = [r for r in singularities(s) if abs(complex(r) - 1) < 0.2]
    except SymodmError:
        return []
    pairs = [pair for r in near[:1] for pair in ((r, 1), (r.exponent, truth[1]))]
    told = [(r, true) for r, true in pairs if r.converged and r.limited_by == "truncation" and r.error > 30 * ROUNDING]
    return [float(abs(complex(r) - true) / r.error) for r, true in told]


def fitted_levels(count=210):
    """The error at each level over that at 99%. So few series cannot tell the last level, which keeps a heavy tail."""
    misses = [x for found in map(relative_misses, range(count)) for x in found]
    below = [level for level in ALL_LEVELS if level < CONFIDENCE]
    # Series with confluent corrections make up the tail here, but are the rule in physics.
    shares = np.minimum(np.quantile(misses, [1 - (1 - level) * _HARD_SHARE for level in below]), 1)
    return dict(zip(ALL_LEVELS, [*shares.round(3).tolist(), *HEAVY_TAIL[len(below) :]]))


def borel_rows(seeds):
    for seed in seeds:
        s, truth = case(seed)
        yield s.order, tally(s, truth)


def critical_rows(seeds):
    for seed in seeds:
        kind, s, truth = critical_series.case(seed)
        yield kind, critical_tally(s, truth)


def main(plane="critical", count=140, first=FIRST_SEED):
    totals, seeds = defaultdict(Counter), range(int(first), int(first) + int(count))
    for group, counts in {"borel": borel_rows, "critical": critical_rows}[plane](seeds):
        totals[group].update(counts)
    names = sorted({name for counts in totals.values() for name in counts})
    print("", *names, sep="\t")
    for group, counts in [*sorted(totals.items()), ("all", sum(totals.values(), Counter()))]:
        print(group, *(counts[name] for name in names), sep="\t")


if __name__ == "__main__":
    main(*sys.argv[1:])
