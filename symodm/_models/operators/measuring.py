"""Coefficients from doubles, with their rounding measured.

The series is found again with H and g in other units. Every entry is then rounded anew, while zeros, symmetries and
degeneracies stay. The unit of g also takes up the growth of the terms, so that none overflows.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import gmpy2
import numpy as np
import sympy
from gmpy2 import mpfr, mpq

from ..._numbers.arrays import as_number
from ..._numbers.conversion import Scalar, scalar, to_sympy
from ..._numbers.precision import Number, working
from ..._runtime.errors import SymodmError
from .float_step import further_step
from .rayleigh import OutOfRange
from .splitting import Effective, split

#: The other units of H and of g.
_UNITS = (0.7071067811865476, 1.0986122886681098), (1.2599210498948732, 0.9159655941772191)
#: An uncertainty is so many times the largest change.
_CAUTION = 3
#: A term within its rounding vanishes by symmetry if that is below this share of its neighbours.
_SYMMETRY = 1e-7
_TRIES = 12

#: Gives the first step to an order, for the model whose term m has been multiplied by `factor(m)`.
FirstStep = Callable[[Callable[[int], float], int], Effective]


class MeasuredTerms(NamedTuple):
    terms: list[Scalar]
    sigma: list[mpq]
    ends: bool


def float_series(first: FirstStep, order: int, rounding: float) -> MeasuredTerms:
    """The coefficients up to the order, for entries with this relative rounding."""
    octaves, runs, ends = 0.0, [], True
    for of_h, of_g in ((1.0, 1.0), *_UNITS):
        for _ in range(_TRIES):
            unit = of_g * 2.0**-octaves
            try:
                with np.errstate(all="ignore"):
                    step = partial(first, partial(_factor, of_h, unit))
                    found = split(step, partial(further_step, rounding), complex, order)
                break
            except OutOfRange as error:
                octaves += round(error.octaves) if abs(error.octaves) > 8 else error.octaves
        else:
            raise SymodmError("the terms grow too fast for doubles: lower the order, or give exact entries")
        with working(64):
            runs.append([as_number(complex(c)) / of_h / mpfr(unit) ** k for k, c in enumerate(found.terms)])
        ends &= found.ends
    with working(64):
        return MeasuredTerms(*_with_uncertainties(runs, rounding), ends)


def _factor(of_h: float, of_g: float, m: int) -> float:
    return of_h * of_g**m


def _with_uncertainties(runs: list[list[Number]], rounding: float) -> tuple[list[Scalar], list[mpq]]:
    values = runs[0]
    if not all(map(gmpy2.is_finite, (c for run in runs for c in run))):
        raise SymodmError("the entries are too large for doubles: give H in other units")
    changes = [_CAUTION * max(abs(c - other) for other in others) + rounding * abs(c) for c, *others in zip(*runs)]
    # Two runs may agree by chance, but hardly at three orders in turn.
    sigma = [max(own, _between(changes, k)) if own else own for k, own in enumerate(changes)]
    is_real = all(abs(c.imag) <= u for c, u in zip(values, sigma))
    terms, sizes = [], list(map(abs, values))
    for k, (c, u) in enumerate(zip(values, sigma)):
        if abs(c) <= u < _SYMMETRY * _between(sizes, k):
            c = sigma[k] = mpfr(0)
        imaginary = 0 if is_real else sympy.I * to_sympy(mpq(c.imag))
        terms.append(scalar(to_sympy(mpq(c.real)) + imaginary))
    return terms, [mpq(mpfr(u, 8)) for u in sigma]


def _between(sizes: list[mpfr], k: int) -> mpfr:
    """What the neighbours suggest for the size at k. The last one follows the trend of those before it."""
    if k == len(sizes) - 1:
        return sizes[k - 1] * gmpy2.sqrt(sizes[k - 1] / sizes[k - 3]) if k > 2 and sizes[k - 3] else mpfr(0)
    return gmpy2.sqrt(sizes[k - 1] * sizes[k + 1]) if k else mpfr(0)
