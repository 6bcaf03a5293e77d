"""True values, found without any perturbation series, and ways to compare with them at full precision."""

import csv
from functools import cache
from pathlib import Path

import corpus
import mpmath
import sympy

import symodm as so

DATA = Path(__file__).parent / "data"
ISING = Path(__file__).parent.parent / "notebooks" / "data"

with open(DATA / "true_values.csv") as file, mpmath.workdps(80):
    #: (model, power, level, g) -> value. g is modulus@angle, with the angle in units of π.
    TRUE = {
        (row["model"], int(row["power"]), int(row["level"]), row["g"]): mpmath.mpc(row["re"], row["im"])
        for row in csv.DictReader(file)
    }


@cache
def _published():
    folder = Path(corpus.__file__).parent
    return {
        x.name: x
        for name in ("series.json", "hard_series.json", "two_sided.json")
        for x in corpus.from_file(folder / name)
    }


def subject(name):
    """A series from physics, with its true sums."""
    return _published()[name]


def truth_of(name, g):
    return next(point.truth for point in subject(name).points if point.g == g)


@cache
def tilted_integral(digits=100):
    """The subject "tilted-quartic-integral" at g = 1/10, by the trapezoid rule."""
    with mpmath.workdps(digits):
        g, points = mpmath.mpf(1) / 10, (mpmath.mpf(j) / 20 for j in range(-320, 280))
        total = sum(mpmath.exp(-(x**2) / 2 - mpmath.sqrt(g) * x**3 / 2 - g * x**4 / 4) for x in points)
        return total / 20 / mpmath.sqrt(2 * mpmath.pi)


def level(power, g, n=0):
    return TRUE["oscillator", power, n, g if "@" in g else f"{g}@0"]


def series(model, power, n, order):
    return so.models.oscillator(power, order, n) if model == "oscillator" else so.models.integral(power, order)


def distance(a, b, digits=250):
    """|a − b| for Results, mpmath or sympy numbers, and decimal strings."""
    with mpmath.workdps(digits):
        a, b = (x.evalf(digits) if isinstance(x, sympy.Expr) else x for x in (a, b))
        return abs(mpmath.mpmathify(a) - mpmath.mpmathify(b))


def covers(result, truth):
    return result.converged and distance(result, truth) <= result.error


def honest(result, truth):
    return not result.converged or covers(result, truth)
