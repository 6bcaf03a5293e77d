"""How far each approximant is likely to be from the truth. That is its scale.

With logarithms to base 10,

    own = step + network(features) + offset of its kind,    10**(2·scale) = 10**(2·own) + 10**(2·blind spot).

The features say how the approximant moves with the order, and how it lies among its neighbours and the other lineages.
Each is counted from the step, so units drop out, and is clipped, so that no fit is followed far beyond its cases.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .constants import Constants
from .traits import TRAITS
from .value_table import LINEAGES, Reals, ValueTable, log_sum, power_of_ten, ramp, steps, usable_distances, within

CLIP = 3.0
#: An agreement closer than this, in decades below the step, is luck and counts for no more.
CLOSE = -1.0
#: The formulas for the blind spots of a row are generous by about so many decades.
_GENEROSITY = 1.0
#: The fit moves a step by no more than so many decades.
_SHIFT = -3.5, 2.0
#: The fit sees the rows whose doubts lie within so many decades of the least. It does not promote those far behind.
CONTENDERS = 1.2
#: A blind spot is no larger than so many decades above the value.
_WORST = 2.0
#: Between so many decades beyond the radius, a small value comes to be a sign of failure, and not of a zero of the sum.
_STRONG = 0.0, 1.0
#: The kinds that take terms at g = ∞. Between so many decades beyond the radius, the others lose so many of their say.
_TWO_POINT = "odm-pade, two-point", "odm, zero", "odm, stationary"
_REACHING, _OUTVOTED = (-1.0, 0.0), 1.0


class Evidence(NamedTuple):
    """What the rows of a table show, before any fitted constant is used."""

    step: Reals
    features: Reals
    blind: Reals
    #: The distance of each value from each other one.
    apart: Reals
    #: Each row counts 1/√n, if its kind has n rows, so that mere numbers count for little. In a short series it is 1/n.
    say: Reals


def evidence_of(table: ValueTable) -> Evidence:
    motion, kinds = table.motion, one_hot(table.kind, len(table.kinds))
    fellows = np.maximum(kinds @ kinds.sum(axis=-2)[..., None], 1)[..., 0]
    say = (table.kind >= 0) / (fellows if table.is_short else np.sqrt(fellows))
    say = say * _say_beside_strong_terms(table)
    apart = np.abs(table.values[..., None] - table.values[..., None, :])
    own_step, distances = steps(motion), usable_distances(motion)
    blind = np.minimum(table.blind.max(axis=-1) - _GENEROSITY, np.maximum(motion.size, own_step) + _WORST)
    doubt = log_sum(own_step, table.noise, blind)
    is_strong = ramp(table.traits[..., TRAITS.index("strength"), None], *_STRONG)
    step = own_step + is_strong * np.maximum(*(_standing_still(x, doubt, say) for x in (motion.size, motion.moved)))
    columns = [
        1,
        *(excess(distance, step) for distance in distances[:5]),
        log_sum(distances[0] - step, -CLIP),
        *(np.log10(1 + within(size - step, 0, 30)) for size in (motion.size, motion.moved)),
        *_neighbours(table, step),
        *_other_lineages(table, apart, step, np.maximum(doubt, step), say),
        *np.moveaxis(table.marks, -1, 0),
        *(table.lineage == j for j in range(len(LINEAGES) - 1)),
        *np.moveaxis(table.traits[..., None, :], -1, 0),
    ]
    features = np.empty((len(columns), *step.shape))
    for feature, column in zip(features, columns):
        feature[...] = column
    return Evidence(step, np.moveaxis(features, 0, -1), blind, apart, say)


def _say_beside_strong_terms(table: ValueTable) -> Reals:
    """Beyond the radius, a row that does not take the known terms at g = ∞ loses most of its say."""
    takes_them = np.array([kind in _TWO_POINT for kind in table.kinds])[table.kind] & (table.kind >= 0)
    has_them = (table.traits[..., TRAITS.index("strong terms"), None] > 1) & takes_them.any(axis=-1, keepdims=True)
    share = ramp(table.traits[..., TRAITS.index("strength"), None], *_REACHING)
    return power_of_ten(-_OUTVOTED * share * has_them * ~takes_them)


def one_hot(labels: NDArray[np.int_], count: int) -> Reals:
    return np.asarray(labels[..., None] == np.arange(count), float)


def doubts_of(table: ValueTable, evidence: Evidence) -> Reals:
    """A rough error of each row, without any fitted constant. It is infinite where there is no row."""
    return np.where(table.kind >= 0, log_sum(evidence.step, table.noise, evidence.blind), np.inf)


def scales_of(table: ValueTable, evidence: Evidence, constants: Constants) -> tuple[Reals, Reals]:
    """The scale of each row, without its blind spots and with them."""
    offsets = np.array([constants.offset(kind) for kind in table.kinds])[table.kind]
    shift = within(constants.rows(evidence.features)[..., 0] + offsets, *_SHIFT)
    doubt = doubts_of(table, evidence)
    is_unseen = ramp(doubt - doubt.min(axis=-1, keepdims=True), CONTENDERS, 2 * CONTENDERS)
    own = np.maximum(evidence.step + shift - is_unseen * np.minimum(shift, 0), table.motion.rounding)
    return own, log_sum(own, evidence.blind)


def weights(scales: Reals, say: Reals, sharpness: float = 1) -> Reals:
    """Each row weighs say / scale**sharpness. They sum to 1, or to 0 if no row has a say."""
    least = np.where(say > 0, scales, np.inf).min(axis=-1, keepdims=True)
    found = say * power_of_ten(sharpness * np.minimum(least - scales, 0))
    return np.asarray(found / np.maximum(found.sum(axis=-1, keepdims=True), 1e-300))


def excess(size: Reals, unit: Reals | float) -> Reals:
    """size − unit, eased into the range from CLOSE to CLIP."""
    return np.minimum(log_sum(size - unit, CLOSE), CLIP)


def logarithm(x: Reals) -> Reals:
    return np.log10(x + 1e-150)


def _standing_still(size: Reals, doubt: Reals, say: Reals) -> Reals:
    """At very large g most methods fail. They stay small, or near the first term, and so their steps stay small too.

    Those that have some digits say how large the sum is. A row gains nothing by what it falls short of that.
    """
    belief = ramp(size - doubt, 1, 2.5) * (say > 0)
    weight = belief * power_of_ten(within(size - doubt, 0, 5))
    known = (weight * size).sum(axis=-1, keepdims=True) / (weight.sum(axis=-1, keepdims=True) + 1e-300)
    return ramp(belief.sum(axis=-1, keepdims=True), 1, 3) * np.maximum(known - np.maximum(size, doubt), 0)


def _neighbours(table: ValueTable, step: Reals) -> list[Reals]:
    """The distances to the adjacent rows of the same group, and their steps. A row at an end has only one."""
    places, last = np.arange(step.shape[-1]), step.shape[-1] - 1
    before, after = np.maximum(places - 1, 0), np.minimum(places + 1, last)
    has_before, has_after = ((table.group[..., j] == table.group) & (j != places) for j in (before, after))

    def of_both(x: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
        return np.where(has_before, x[..., before], x[..., after]), np.where(has_after, x[..., after], x[..., before])

    a, b = (excess(logarithm(abs(theirs - table.values)), step) for theirs in of_both(table.values))
    their_steps = sum(within(theirs - step, -CLIP, CLIP) for theirs in of_both(step)) / 2
    has_any = has_before | has_after
    return [has_any * np.minimum(a, b), has_any * np.maximum(a, b), has_any * their_steps, ~has_any]


def _other_lineages(table: ValueTable, apart: Reals, step: Reals, doubt: Reals, say: Reals) -> list[Reals]:
    """How good the rows of other lineages are, how far off they lie, and by how much that exceeds their own doubt."""
    lineages = np.swapaxes(one_hot(table.lineage, len(LINEAGES)), -1, -2)
    # The weights that the rows have for each lineage, and so for each of its rows.
    weight = weights(doubt[..., None, :], say[..., None, :] * (1 - lineages))
    distance = np.maximum(power_of_ten(doubt + CLOSE)[..., None], power_of_ten(step + CLOSE)[..., None, :])
    distance += apart
    means = weight.sum(-1, keepdims=True), weight @ doubt[..., None], weight @ np.log10(distance, out=distance)
    total, lead, away = ((lineages * x).sum(axis=-2) for x in means)
    lead, away = lead - total * step, away - total * step
    return [within(lead, -CLIP, CLIP), within(away, CLOSE, CLIP), within(away - np.maximum(lead, 0), CLOSE, CLIP)]
