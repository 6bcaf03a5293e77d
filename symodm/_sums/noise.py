"""The noise of a sum as a linear form in its uncertain inputs, so that all sums of a series share each of them.

With w_i the change of the sum when input i alone moves by one standard deviation, the sum is uncertain by Σ w_i δ_i.
The corners of the error bars may give more. That excess, and noise too small to be worth the work, adds in full.
"""

from collections.abc import Hashable, Iterator, Sequence
from functools import lru_cache
from hashlib import blake2b
from itertools import islice

import gmpy2
import numpy as np
from gmpy2 import mpc, mpfr, mpq

from .._approximants.family import Approximant
from .._engine.block import in_groups
from .._engine.sum import Sum
from .._numbers.conversion import Scalar, rounded
from .._numbers.coupling import Coupling, locate
from .._numbers.digits import exact_text
from .._numbers.points import Points
from .._numbers.precision import Number, working
from .._numbers.uncertainty import LEVELS, Uncertainty
from .._readings.samples import Input, alone
from .._series.knowledge import KnownValue
from .._series.operations import SeriesData, own_sigma
from .._series.uncertain_constants import is_coarse

#: Series that begin with the same so many coefficients are taken for one, cut at different orders.
_TELLING_TERMS = 4
#: Each input costs one more approximant, so only the first so many are followed.
_MOST_INPUTS = 24
#: Noise below this share of the other errors is not followed.
_LEAST_SHARE = 0.1


def term_source(data: SeriesData, k: int) -> Uncertainty:
    """The uncertainty of E_k."""
    parts = [(own_sigma(data)[k], _term_key(data, k))]
    parts += [(change[k], _joint_key(data, j)) for j, change in enumerate(data.joint)]
    with working(64):
        return sum((_source(key).scaled(rounded(size)) for size, key in parts if size != 0), Uncertainty())


def value_source(data: SeriesData, known: KnownValue) -> Uncertainty:
    with working(64):
        return _source(_value_key(data, known)).scaled(rounded(known.sigma))


def sum_sources(sums: Sequence[Sum], data: SeriesData, couplings: Sequence[Coupling]) -> list[Uncertainty]:
    """Σ w_i δ_i for each sum. It is no larger than the noise at the corners."""

    def label(best: Sum, g: Coupling) -> tuple[Approximant, int, bool] | None:
        with working(64):
            matters = best.noise and _LEAST_SHARE * best.quiet.errors[LEVELS.index(0.68)] < best.noise < gmpy2.inf()
        return (best.sampled, best.bits, g._is_infinite) if matters else None

    def together(label: tuple[Approximant, int, bool] | None, places: list[int]) -> list[Uncertainty]:
        if label is None:
            return [Uncertainty()] * len(places)
        with working(label[1]), np.errstate(all="ignore"):
            points, inputs = Points(locate(couplings[i]) for i in places), islice(_inputs(data), _MOST_INPUTS)
            centre = label[0].on(points)
            changes = {key: label[0].on(points, sample) - centre for sample, key in inputs}
            return [_linear_form(sums[i], {key: w[j] for key, w in changes.items()}) for j, i in enumerate(places)]

    return in_groups(map(label, sums, couplings), range(len(sums)), together)


def _linear_form(best: Sum, changes: dict[str, Number]) -> Uncertainty:
    size = gmpy2.sqrt(gmpy2.fsum([abs(change) ** 2 for change in changes.values()]))
    if not 0 < size < gmpy2.inf():
        return Uncertainty()
    share, real = min(1, best.noise / size), not isinstance(best.value, mpc)
    return Uncertainty.total([_source(key).scaled(share * (w.real if real else w)) for key, w in changes.items()])


def with_sources(errors: Sequence[mpfr], quiet: Sequence[mpfr], sources: Uncertainty, key: Hashable) -> Uncertainty:
    """An uncertainty of the size `errors` that holds the shared `sources`. `quiet` is its size without any noise."""
    total = Uncertainty.of(quiet, key) + sources
    if list(errors) == list(quiet):
        return total
    with working(64):
        excess = [max(error - total.at(level), mpfr(0)) for error, level in zip(errors, LEVELS)]
    return total + Uncertainty.bound(excess, key)


def _inputs(data: SeriesData) -> Iterator[tuple[int, str]]:
    """The sample and the key of each input that is more uncertain than a float."""
    for j in range(len(data.joint)):
        yield alone(Input.JOINT, j), _joint_key(data, j)
    for j, known in enumerate(data.known.facts):
        if is_coarse(known.value, known.sigma):
            yield alone(Input.VALUE, j), _value_key(data, known)
    for k, (term, sigma) in enumerate(zip(data.terms, own_sigma(data))):
        if is_coarse(term, sigma):
            yield alone(Input.TERM, k), _term_key(data, k)


@lru_cache(maxsize=4 * _MOST_INPUTS)
def _source(key: str) -> Uncertainty:
    return Uncertainty.normal(mpq(1), key)


def _term_key(data: SeriesData, k: int) -> str:
    return _key(f"term {k}", data, *data.terms[: k + 1], data.sigma[k])


def _joint_key(data: SeriesData, j: int) -> str:
    return _key(f"constant {j}", data, *data.joint[j][:_TELLING_TERMS])


def _value_key(data: SeriesData, known: KnownValue) -> str:
    return _key(f"value at {known.g}", data, known.value, known.sigma)


def _key(name: str, data: SeriesData, *numbers: Scalar) -> str:
    """The same in every process."""
    text = " ".join(map(exact_text, (*data.terms[:_TELLING_TERMS], *numbers)))
    return f"{name} {blake2b(text.encode(), digest_size=8).hexdigest()}"
