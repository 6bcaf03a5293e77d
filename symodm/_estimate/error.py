"""From the scales of a table to one value, and to its error at every level.

Each row weighs 1/scale. The value is that of the weighted median, the row with the least Σ_j w_j |v − v_j|. The error
is a smooth function of all rows, whichever is chosen. With logarithms to base 10,

    base = the weighted mean of the scales, or the scatter of the leading rows if that is larger,
    log error(p) = base + shift + t_p.

The shift is linear in the features below, and eased into bounds. Each class of series has its own t_p: regular and
familiar ones have a short tail, and all others a long one. A tail that varies from sum to sum gains nothing on unseen
kinds. Where the terms of a short series fall, the error is at most a multiple of their remainder.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._numbers.uncertainty import CONFIDENCE, LEVELS
from .constants import Constants, Fits
from .scales import CLIP, CLOSE, Evidence, evidence_of, excess, logarithm, one_hot, scales_of, weights
from .traits import TRAITS
from .value_table import LINEAGES, Blind, Reals, ValueTable, log_sum, power_of_ten, ramp, within

#: The shift lies within so many decades of the second number.
REACH, _MIDDLE = 2.0, 0.5
#: A row is nearly the median if its cost is within 1 / this of the least.
_SHARPNESS = 10
#: In the scatter, rows behind the leaders keep this share of their weight, so that a firm contradiction shows.
_DISSENT = 0.1
#: Between so many decades behind, they lose it. A row that has run wild can lie any distance off.
_BEHIND = 4.0, 2.5
#: Noise that all leaders have counts so many decades less.
_SHARED_NOISE = 1.5
#: So many rows are read at a time, since the distances between them should stay in the processor's cache.
_CELLS = 3000


class Consensus(NamedTuple):
    chosen: NDArray[np.int_]
    #: Logarithms: the scale of each row, and the base.
    scales: Reals
    base: Reals
    #: The share of the base that is due to what the approximants cannot see.
    unseen: Reals
    features: Reals


def judge(table: ValueTable, fits: Fits) -> tuple[Consensus, Reals]:
    """The consensus, and the logarithm of its error at each of LEVELS."""
    if table.values.ndim > 1 and len(table.values) > (most := _CELLS // table.values.shape[-1] + 1):
        parts = [judge(table.at(slice(i, i + most)), fits) for i in range(0, len(table.values), most)]
        consensuses, each = zip(*parts)
        return Consensus(*map(np.concatenate, zip(*consensuses))), np.concatenate(each)
    constants = fits.short if table.is_short else fits.long
    consensus = consensus_of(table, evidence_of(table), constants)
    shares = (classes_of(table.regular, table.traits)[..., None] * constants.shares).sum(axis=-2)
    factors = constants.of_the_remainder[table.traits[..., TRAITS.index("simple")].astype(int)]
    errors = errors_of(consensus.base, consensus.features @ constants.error, shares)
    errors = np.minimum(errors, table.remainder[..., None] + factors)
    # Rows that agree lower the shift, but their agreement says nothing about what all of them have lost.
    # Nor does it answer a check, so the stated error reaches as far as the doubt of that.
    doubt = np.take_along_axis(table.blind[..., Blind.CHECK], consensus.chosen[..., None], axis=-1)
    long_tail = constants.shares[0]
    least = np.maximum(table.hidden[..., None], doubt - long_tail[LEVELS.index(CONFIDENCE)])
    return consensus, np.maximum(errors, least + long_tail)


def classes_of(regular: Reals, traits: Reals) -> Reals:
    """How far each sum is that of any series, of a regular one and of a familiar one, on a last axis.

    A short series is familiar if it is simple or fully known.
    """
    familiar = np.maximum(*(traits[..., TRAITS.index(name)] for name in ("simple", "fully known")))
    return np.stack([(1 - familiar) * (1 - regular), (1 - familiar) * regular, familiar], axis=-1)


def errors_of(base: Reals, linear: Reals, shares: Reals) -> Reals:
    """`linear` has a last axis of length 1, and `shares` are the t_p."""
    return np.asarray(base[..., None] + _MIDDLE + REACH * np.tanh(linear / REACH) + shares)


def consensus_of(table: ValueTable, evidence: Evidence, constants: Constants) -> Consensus:
    own, scales = scales_of(table, evidence, constants)
    rank = _rank(scales, table.noise, evidence.say)
    sharp, weight, broad = (weights(rank, evidence.say, sharpness) for sharpness in (2, 1, 0.5))
    chosen, distances = _median(evidence.apart, weight)
    typical = _mean(weight, scales)
    dissent = _DISSENT * weight * ramp(logarithm(weight.max(axis=-1, keepdims=True)) - logarithm(weight), *_BEHIND)
    base = log_sum(typical, logarithm(_mean(sharp + dissent, distances)), table.hidden)
    above, away = scales - base[..., None], logarithm(distances) - base[..., None]
    surprise, lineages = excess(away, above), one_hot(table.lineage, len(LINEAGES) - 1)
    shares = _means(weight, lineages)
    others = weights(rank, evidence.say * np.square(np.square(1.001 - (lineages @ shares[..., None])[..., 0])))
    size, moved = (_mean(weight, x) - base for x in (table.motion.size, table.motion.moved))
    unseen = 1 - (1 - 100 ** (table.hidden - base)) * _mean(weight, power_of_ten(2 * (own - scales)))
    sizes = excess(away, 0), excess(above, 0), surprise
    columns = [
        np.ones_like(base),
        np.maximum(typical - base, -CLIP),
        np.log10(_mean(weight, power_of_ten(np.minimum(away, CLIP))) + 10**CLOSE),
        np.log10(_mean(broad, power_of_ten(np.minimum(away, CLIP))) + 10**CLOSE),
        *(_mean(w, x) for w in (weight, broad, others) for x in sizes),
        np.log10(np.square(_means(weight, one_hot(table.kind, len(table.kinds)))).sum(axis=-1)),
        *(np.log10(1 + within(x, 0, 30)) for x in (size, moved)),
        within(size / np.maximum(table.motion.order.max(axis=-1), 1), 0, 1.5),
        unseen,
        table.regular,
        within(table.remainder - base, -1, CLIP),
    ]
    features = np.concatenate([np.stack(columns, axis=-1), _means(weight, evidence.features)[..., 1:]], -1)
    return Consensus(chosen, scales, base, unseen, features)


def median_among(table: ValueTable, consensus: Consensus, some: NDArray[np.bool_]) -> NDArray[np.int_]:
    """The weighted median of some of the rows."""
    apart = np.abs(table.values[..., None] - table.values[..., None, :])
    say = some.astype(float)
    return _median(apart, weights(_rank(consensus.scales, table.noise, say), say))[0]


def _rank(scales: Reals, noise: Reals, say: Reals) -> Reals:
    """Noise counts against a row. That which the leaders share says little about which of them is the best."""
    shared = _mean(weights(log_sum(scales, noise), say, 2), noise)[..., None]
    return log_sum(scales, noise - _SHARED_NOISE * ramp(noise - shared, 1, 0))


def _median(apart: Reals, weight: Reals) -> tuple[NDArray[np.int_], Reals]:
    """The median, and the distance of each row from the rows that nearly are the median."""
    costs = np.where(weight > 0, _means(weight, apart) + 1e-150, np.inf)
    near = weight * (costs.min(axis=-1, keepdims=True) / costs) ** _SHARPNESS
    return near.argmax(axis=-1), _means(near, apart) / near.sum(axis=-1, keepdims=True)


def _mean(weight: Reals, x: Reals) -> Reals:
    return np.asarray((weight * x).sum(axis=-1))


def _means(weight: Reals, x: Reals) -> Reals:
    """The mean of each column of x."""
    return np.asarray((weight[..., None, :] @ x)[..., 0, :])
