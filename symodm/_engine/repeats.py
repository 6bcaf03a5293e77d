"""The values that a verdict names, computed once more: to measure their rounding and their noise, or to show them."""

from typing import NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpfr

from .._approximants.family import Approximant
from .._numbers.arrays import Array, as_numbers
from .._numbers.precision import Number, working
from .._readings.samples import SAMPLES, deviation
from .block import Block, in_groups
from .rows import Recipe, Rows

#: A value is repeated with so many more bits, or an integral with a rule that is so much finer.
CHECK_BITS = 32


class Checked(NamedTuple):
    approximant: Approximant
    bits: int
    value: Number
    noise: mpfr | int = 0
    rounding: mpfr | int = 0


def checked(rows: Rows, g: Block, slots: Array) -> list[Checked]:
    """The value in one slot for each g. One that was found in doubles gives way to its check, if that is in mpfr."""

    def check(recipe: Recipe, couplings: list[int]) -> list[Checked]:
        (approximant, bits, in_doubles), family, some = recipe, recipe.approximant.family, np.array(couplings)
        finer = Approximant(family.to_accuracy(family.accuracy() + CHECK_BITS), approximant.parameter)
        stays = in_doubles and family.integral
        with working(bits + CHECK_BITS * (not stays)):
            points, values = g.points().where(some), as_numbers(rows.cells.value[some, slots[some]])
            again = as_numbers(rows.quantity.of(finer, points.as_doubles() if stays else points))
            rounding = [10 * deviation(value, [other]) for value, other in zip(values, again)]
        if in_doubles and not stays:
            values, bits = np.where(list(map(gmpy2.is_finite, again)), again, values), bits + CHECK_BITS
        with working(bits):
            noise = [mpfr(0)] * len(some)
            if family.view.uncertain:
                points = g.points().where(some)
                samples = zip(*(rows.quantity.of(approximant, points, sample) for sample in range(1, SAMPLES + 1)))
                noise = list(map(deviation, values, samples))
        return [Checked(approximant, bits, *found) for found in zip(values, noise, rounding)]

    return in_groups(rows.recipes(np.arange(len(g)), slots), range(len(g)), check)


def in_full(rows: Rows, g: Block, slots: Array) -> list[Checked]:
    """The value in one slot for each g, with all its digits unless it is an integral. Its rounding is not measured."""

    def values(recipe: Recipe, couplings: list[int]) -> list[Checked]:
        with working(recipe.bits):
            found = rows.cells.value[couplings, slots[couplings]]
            if recipe.in_doubles and not recipe.approximant.family.integral:
                found = rows.quantity.of(recipe.approximant, g.points().where(np.array(couplings)))
            return [Checked(recipe.approximant, recipe.bits, value) for value in as_numbers(found)]

    return in_groups(rows.recipes(np.arange(len(g)), slots), range(len(g)), values)
