"""From families to their rows: in doubles, and again in mpfr for the couplings at which doubles will not do."""

import math
from collections.abc import Iterable, Mapping, Sequence, Sized
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from .._approximants.borel_plane import plane_of
from .._approximants.family import Approximant, Bundle, Family, Parameters, recent_orders
from .._estimate.cut import behind_other_singularities, unseen_term
from .._estimate.value_table import Blind, is_exact, steps
from .._numbers.arrays import Array, Mask, Reals, log_sizes
from .._numbers.coupling import Point
from .._numbers.points import Points, grouped
from .._numbers.precision import DIGITS_PER_BIT, NOTHING, current_bits, log_size, working
from .._readings.view import View
from .._runtime.progress import progress
from .block import Block
from .quantity import VALUE, LinearQuantity, accuracy_of
from .rows import Cells, Rows, empty_cells

#: A value in doubles is rounded by no less than so many times the distance from its twin.
_TWIN_MARGIN = 16
#: A value in doubles lies within so many decades of 1, so that nothing that it needs can have underflowed.
_RANGE = 100
#: Doubles will do for a row if its step is so many decades above their rounding.
_CLEARANCE = 3
#: The first so many of the recent orders are the samples of the rounding.
_SAMPLED = 3
#: Above this order a family is work enough by itself.
_BUNDLED_UP_TO = 40

#: Each family with the couplings at which it is wanted.
Wanted = Mapping[Family, Mask]


class Job(NamedTuple):
    family: Family
    parameters: Parameters
    couplings: Mask


def everywhere(families: Iterable[Family], g: Sized) -> Wanted:
    return dict.fromkeys(families, np.ones(len(g), bool))


def full_rows(wanted: Wanted, g: Points) -> Rows:
    """The rows of the value, with all the digits that the approximants have, at the working precision."""
    return past_doubles(rough_rows(wanted, g, VALUE), g)


def rough_rows(wanted: Wanted, g: Points, quantity: LinearQuantity) -> Rows:
    """The rows in doubles, or in mpfr where doubles give no value."""
    jobs = [Job(family, family.window(), some) for family, some in wanted.items() if some.any()]
    return _with_the_lost(evaluated(jobs, g, quantity, in_doubles=True), g)


def _with_the_lost(rows: Rows, g: Points) -> Rows:
    is_lost = rows.cells.in_doubles & ~rows.cells.present
    return rows.overlaid(evaluated(_jobs_at(rows, is_lost), g, rows.quantity)) if is_lost.any() else rows


def past_doubles(rows: Rows, g: Points) -> Rows:
    """The rows, with each family in mpfr where rounding may have touched its steps. Integrals keep their accuracy."""
    cells, is_integral = rows.cells, rows.which(lambda family: family.integral)
    is_blurred = cells.in_doubles & cells.present & ~is_integral & (cells.step < cells.rounding + _CLEARANCE)
    return rows.overlaid(evaluated(_jobs_at(rows, is_blurred), g, rows.quantity)) if is_blurred.any() else rows


def as_values(rows: Rows, g: Block, gain: Reals) -> Rows:
    """The rows of the value of E for the same approximants. They are the `rows` themselves if those hold the value.

    `gain` is the `log_gain` of their quantity.
    """
    if rows.quantity is VALUE:
        return rows
    with working(int(rows.cells.bits.max())):
        rough = evaluated(_jobs_at(rows, rows.cells.present), g.points(), in_doubles=True)
        values = _with_the_lost(replace(rows.overlaid(rough), quantity=VALUE), g.points())
        values = past_doubles(values, g.points())
    return values.changed(noise=rows.cells.noise - gain)


def distances_to(rows: Rows, g: Block, some: Mask, order: int | None = None, sample: int = 0) -> Reals:
    """The logarithm of the distance from `some` cells to their values at another order, or for another sample.

    Each is computed in the arithmetic of its cell. The rows of one family have the same one at each g.
    """
    found = np.full(some.shape, NOTHING)
    for slots in map(np.array, rows.slots.values()):
        couplings = np.flatnonzero(some[:, slots].any(axis=-1))
        if not len(couplings):
            continue
        slots = slots[some[:, slots].any(axis=0)]
        parameters = tuple(rows.approximants[j].parameter for j in slots)
        recipes = rows.recipes(couplings, np.full(len(couplings), slots[0]))
        for ((family, _), bits, in_doubles), places in grouped(recipes).items():
            orders = (family.view.order if order is None else min(order, family.view.order),)
            there = np.ix_(couplings[places], slots)
            with working(bits):
                points = g.points().where(couplings[places])
                points = points.as_doubles() if in_doubles else points
                others = rows.quantity.values([(family, parameters)], points, orders, sample)[..., 0]
                found[there] = log_sizes(others - rows.cells.value[there])
    return np.where(some, found, NOTHING)


def _jobs_at(rows: Rows, cells: Mask) -> list[Job]:
    """The families of these cells once more, each with all its parameters."""
    jobs = []
    for family, slots in rows.slots.items():
        accuracies, some = rows.cells.accuracy[:, slots[0]], cells[:, slots].any(axis=-1)
        for bits in set(accuracies[some].tolist()):
            jobs.append(Job(family.to_accuracy(bits), family.window(), some & (accuracies == bits)))
    return jobs


class _Opening(NamedTuple):
    """What all approximants to one view share at each g. All but `first`, the first term, are logarithms."""

    first: Array
    second: Reals
    #: What cancels against F, and the factor from F to E.
    cancelled: Reals
    factor: Reals
    #: The blind spots that the view itself has.
    behind: Reals
    gap: Reals


def evaluated(jobs: Sequence[Job], g: Points, quantity: LinearQuantity = VALUE, in_doubles: bool = False) -> Rows:
    """A row for each approximant, at the working precision or, for the families that take them, `in_doubles`."""
    families = [job.family.to_accuracy(None) for job in jobs]
    approximants = [Approximant(family, x) for family, job in zip(families, jobs) for x in job.parameters]
    cells, known = empty_cells(len(g), len(approximants)), dict[object, Points]()
    starts = list(accumulate((len(job.parameters) for job in jobs), initial=0))
    with np.errstate(all="ignore"):
        for places in progress(grouped(map(_bundle_of, jobs)).values(), "approximants"):
            family, _, some = jobs[places[0]]
            doubles = in_doubles and quantity.takes_doubles and family.takes_doubles(g)
            if (key := (some.tobytes(), doubles, doubles and not family.integral)) not in known:
                known[key] = g.where(some).as_doubles(twins=key[2]) if doubles else g.where(some)
            slots = np.array([j for i in places for j in range(starts[i], starts[i + 1])])
            there = slice(None) if some.all() else np.flatnonzero(some)[:, None], slots
            for name, array in _measured([jobs[i][:2] for i in places], known[key], quantity).items():
                getattr(cells, name)[there] = array
        cells.noise[:] = NOTHING
        return Rows(approximants, _with_steps(cells), quantity)


def _bundle_of(job: Job) -> tuple[object, bytes]:
    return job.family.bundle if job.family.view.order <= _BUNDLED_UP_TO else job.family, job.couplings.tobytes()


def _measured(bundle: Bundle[Family], g: Points, quantity: LinearQuantity) -> dict[str, object]:
    """The fields of the cells of a bundle, but for those that follow from them."""
    family, count = bundle[0][0], len(g) // (1 + g.has_twins)
    view = family.view
    opening = g.shared(("opening", view, quantity), lambda: _opening(view, g, quantity, count))
    found = quantity.values(bundle, g, recent_orders(view.order))
    value = found[:count, :, :1]
    sizes = log_sizes(np.concatenate([value, value - opening.first[..., None], value - found[:count, :, 1:]], axis=-1))
    size, moved = sizes[..., 0], sizes[..., 1]
    # A value that was carried from 0 has the rounding of where it started.
    rounding = np.maximum(size, opening.cancelled)
    rounding = np.maximum(rounding, log_sizes(opening.first)) if family.follows_the_path else rounding
    rounding = rounding - quantity.kept * accuracy_of(family, g) * DIGITS_PER_BIT
    if g.has_twins:
        apart = np.fmax.reduce(abs(found[count:, :, :_SAMPLED] - found[:count, :, :_SAMPLED]), axis=-1)
        rounding = np.maximum(rounding, np.log10(_TWIN_MARGIN * apart))
    return {
        "bits": current_bits(),
        "accuracy": family.accuracy(),
        "in_doubles": g.in_doubles,
        "present": (abs(size) < _RANGE) & (moved + rounding < math.inf) if g.in_doubles else size < math.inf,
        "value": value[..., 0],
        "order": view.order,
        "distances": sizes[..., 2:],
        "size": size,
        "moved": moved,
        "correction": opening.second,
        "rounding": rounding,
        "blind": _blind_spots(bundle, view.points(g), opening, count),
    }


def _blind_spots(bundle: Bundle[Family], h: Points, opening: _Opening, count: int) -> Reals:
    ends = list(accumulate(len(parameters) for _, parameters in bundle))
    view, blind = bundle[0][0].view, np.full((len(h), ends[-1], len(Blind)), NOTHING)
    meets_the_cut = h.shared("meets the cut", lambda: (abs(h.turns) >= 1).any())
    for (family, parameters), end in zip(bundle, ends):
        own = blind[:, end - len(parameters) : end]
        if meets_the_cut:
            unseen = h.shared(("unseen", view), lambda: [_unseen(view, point) for point in h.each])
            own[..., Blind.CUT] = np.where(family.sees_cut(parameters, h), NOTHING, np.array(unseen)[:, None])
        own[..., Blind.BRANCH] = family.branch_error(parameters, h)
    blind = blind[:count]
    if not family.integral:
        blind[..., Blind.CUT] = np.maximum(blind[..., Blind.CUT], opening.behind)
    blind[..., Blind.GAP] = opening.gap
    blind[..., : Blind.CHECK] += opening.factor[..., None]
    return blind


def _unseen(view: View, h: Point) -> float:
    return log_size(unseen_term(view, h)) if abs(h.turn) >= 1 else NOTHING


def _opening(view: View, g: Points, quantity: LinearQuantity, count: int) -> _Opening:
    """What the approximants to a view share at the first `count` points. The other points are their twins."""
    h, factor = view.points(g), log_sizes(view.lines(g)[0]) + quantity.log_gain(view, g)
    behind, gap = np.full((2, len(g)), NOTHING)
    if plane_of(view).points:
        behind[:] = [log_size(behind_other_singularities(view, point)) for point in h.each]
    if view.trend.has_growing_gaps:
        gap[:] = [log_size(view.unseen(point)) for point in h.each]
    columns = *quantity.first_terms(view, g), quantity.log_cancelled(view, g), factor, behind, gap
    return _Opening(*(column[:count, None] for column in columns))


def _with_steps(cells: Cells) -> Cells:
    """Where there is no value, all else is zero."""
    if not cells.present.all():
        for array in (cells.value, *cells.motion, cells.blind):
            array[~cells.present] = 0
    return cells._replace(step=steps(cells.motion), exact=is_exact(cells.motion) & cells.present)
