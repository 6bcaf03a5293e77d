"""The true rounding of floats. A rule such as n (2**(1/n) − 1) loses bits, and only its terms can tell how many."""

import numpy as np
from gmpy2 import mpq

from ..._numbers.precision import working
from .linear_fits import Samples
from .sized_terms import SizedTerms

#: Terms are floats if they state at most this share of the largest as their uncertainty.
_FLOAT = 1e-15
_MOST_SAMPLES, _HIGHEST_ORDER, _FEWEST_DIFFERENCES = 30, 20, 3
#: Noise keeps its size, within this factor, over three orders of differences.
_PLATEAU = 3
#: Less than the first factor is the stated rounding. More than the second is no rounding.
_NOTICED, _LARGEST = 1.5, 1e7


def with_measured_rounding(terms: SizedTerms) -> SizedTerms:
    """The terms with wider uncertainties, if their high differences level off above what they state."""
    data = terms.data
    with working(256):
        samples = Samples.of(data, terms.sizes, _MOST_SAMPLES)
        largest = max(abs(samples.values), default=0)
        if data.joint or not 0 < (stated := max(samples.sigma, default=0)) <= _FLOAT * largest:
            return terms
        levels = [level / stated for level in _noise_levels(samples)]
        plateaus = (some for some in zip(levels, levels[1:], levels[2:]) if max(some) < _PLATEAU * min(some))
        factor = min((max(some) for some in plateaus), default=0)
        if not _NOTICED < factor < _LARGEST or min(levels) < factor / _PLATEAU**2:
            return terms
        noise = mpq(float(2 * factor)) * mpq(float(stated))
        return terms._replace(data=data._replace(sigma=tuple(max(noise, u) for u in data.sigma)))


def _noise_levels(samples: Samples) -> list[float]:
    """For each order of divided differences in 1/n, the noise of one term that would explain them."""
    t, count = 1 / samples.sizes, len(samples.sizes)
    rows, levels = np.eye(count, dtype=int).astype(object), []
    for order in range(1, min(count - _FEWEST_DIFFERENCES, _HIGHEST_ORDER) + 1):
        rows = (rows[1:] - rows[:-1]) / (t[order:] - t[:-order])[:, None]
        levels.append((abs(rows.dot(samples.values)) ** 2 / (rows**2).sum(axis=1)).mean() ** 0.5)
    return levels
