"""True values, found without any perturbation series, and ways to compare with them at full precision."""

import csv
from pathlib import Path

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
