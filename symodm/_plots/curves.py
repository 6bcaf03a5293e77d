"""The sums that a curve draws: those of a smooth function where there is one, and single sums elsewhere."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpfr

from .._function.building import rays_of
from .._numbers.arrays import as_number
from .._numbers.conversion import exact_bits
from .._numbers.precision import Number, bits_of, working
from .._result.result import Result
from .._series.general import has_logs, is_plain
from .._series.series import content
from .._sums.batches import run_tasks
from .._sums.task import Request, Task

#: Single sums have so many digits. A band below the second share of the height of their curve cannot be seen.
_DIGITS_SHOWN, _THINNEST = 7, 1e-5
#: Fewer couplings than these are quicker one by one.
_FOR_A_FUNCTION = 30
#: A function takes couplings within this factor of 1, whose ends differ by this share.
_RANGE, _NARROWEST = 1e100, 1e-5


class Drawn(NamedTuple):
    """One point of a curve, with its error at each level that is drawn."""

    value: Number
    errors: list[mpfr]
    converged: bool
    #: Whether it has an imaginary part, or an error that stands for one.
    is_complex: bool


def drawn_sums(asked: Request, jobs: Sequence[Task], levels: Sequence[float]) -> list[Drawn]:
    found = _from_a_function(asked, jobs, levels) if _is_an_interval(asked, jobs) else {}
    rest = [i for i in range(len(jobs)) if i not in found]
    for i, r in zip(rest, _as_sharp_as_drawn([jobs[i] for i in rest])):
        errors = [exact_bits(r.at_confidence(level).error) for level in levels]
        found[i] = Drawn(exact_bits(r.value), errors, r.converged, bool(r.value.imag) or r.limited_by == "cut")
    return [found[i] for i in range(len(jobs))]


def _is_an_interval(asked: Request, jobs: Sequence[Task]) -> bool:
    """Whether the couplings are many, exact and real, and `function` takes the series there."""
    data, sizes = content(asked.series), [float(job.rough.modulus) for job in jobs if job.rough.modulus]
    turns = (0, 1) if is_plain(data) else (0,)
    are_plain = all(job.rough.turn in turns and not job.g_error and job.side == asked.side for job in jobs)
    if len(sizes) < _FOR_A_FUNCTION or has_logs(data) or not are_plain:
        return False
    return 1 / _RANGE < min(sizes) < (1 - _NARROWEST) * max(sizes) < _RANGE


def _from_a_function(asked: Request, jobs: Sequence[Task], levels: Sequence[float]) -> dict[int, Drawn]:
    """The points, by their places, on as much of the interval as has a function."""
    g, found = np.array([-float(x.rough.modulus) if x.rough.turn else float(x.rough.modulus) for x in jobs]), {}
    for ray in rays_of(asked, g.min(), g.max()).rays:
        places = np.flatnonzero((ray.pieces[0].low <= ray.sign * g) & (ray.sign * g <= ray.pieces[-1].high))
        values, errors = ray.values(abs(g[places])), [ray.error(abs(g[places]), level) for level in levels]
        with working(64):
            for i, value, *sizes in zip(places.tolist(), values.tolist(), *(x.tolist() for x in errors)):
                found[i] = Drawn(as_number(value), list(map(mpfr, sizes)), True, isinstance(value, complex))
    return {i: point for i, point in found.items() if gmpy2.is_finite(point.value)}


def _as_sharp_as_drawn(jobs: list[Task]) -> list[Result]:
    """A few digits will do, unless the curve is so flat that their error would show."""
    results = run_tasks([replace(job, effort=_DIGITS_SHOWN) for job in jobs], None, "couplings")
    sharp = {i: r for i, r in enumerate(results) if r.digits >= _DIGITS_SHOWN and r.error}
    values = [exact_bits(r.value) for r in results if r.converged]
    with working(max(map(bits_of, values), default=64)):
        height = max((abs(value - values[0]) for value in values), default=0)
        again = [i for i, r in sharp.items() if exact_bits(r.error) > _THINNEST * height]
    for i, result in zip(again, run_tasks([jobs[i] for i in again], None, "couplings")):
        results[i] = result
    return results
