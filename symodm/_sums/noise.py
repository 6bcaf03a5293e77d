"""The noise of a sum as a linear form in its uncertain inputs, so that all sums of a series share each of them.

With w_i the change of the sum when input i alone moves by one standard deviation, the sum is uncertain by Σ w_i δ_i.
Independent inputs add in quadrature. Where their correlation is unknown they add by size, and the excess over the
linear form is a bound. Noise that is too small to be worth this work stays as the probes of the engine found it.
"""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from hashlib import blake2b
from itertools import starmap
from typing import NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpc, mpfr, mpq

from .._approximants.family import Approximant
from .._engine.block import in_groups
from .._engine.quantity import LinearQuantity
from .._engine.sum import Sum
from .._numbers.conversion import Scalar, rounded
from .._numbers.coupling import Coupling, locate
from .._numbers.digits import exact_text
from .._numbers.points import Points, grouped
from .._numbers.precision import Number, working
from .._numbers.uncertainty import LEVELS, Uncertainty
from .._readings.samples import Input, alone
from .._readings.view import View
from .._series.data import SeriesData
from .._series.knowledge import KnownValue
from .._series.sources import Source, own_sigma, sources_of
from .._series.uncertain_constants import is_coarse

#: Series that begin with the same so many coefficients are taken for one, cut at different orders.
_TELLING_TERMS = 4
#: Each input costs one more approximant. With more terms than these that are uncertain by themselves, probes must do.
_MOST_TERMS = 64
#: One input alone can upset an approximant that is nearly exact. So many times the noise of the probes shows that.
_MOST_OVER_THE_PROBES = 10
#: Noise below this share of the other errors is not followed.
_LEAST_SHARE = 0.1


_NO_SOURCES = Uncertainty()


class Noise(NamedTuple):
    """One standard deviation of a sum, the sources that it shares with others, and whether those are all of it."""

    size: mpfr
    sources: Uncertainty = _NO_SOURCES
    is_whole: bool = False

    def of(self, best: Sum) -> Sum:
        """The sum with this noise, in place of what the probes found."""
        return replace(best, noise=self.size) if best.noise else best


class _Input(NamedTuple):
    """The sample that moves one input, its name in every Result, and the group within which it is independent."""

    sample: int
    key: str
    group: str


class _Label(NamedTuple):
    """What sums have in common whose noise is measured together."""

    approximant: Approximant
    quantity: LinearQuantity
    bits: int
    is_infinite: bool


def term_source(data: SeriesData, k: int) -> Uncertainty:
    """The uncertainty of E_k."""
    parts = [(own_sigma(data)[k], _term_key(data, k))]
    parts += [(source.change[k], _joint_key(data, j, source)) for j, source in enumerate(sources_of(data))]
    with working(64):
        return Uncertainty.total([_source(key).scaled(rounded(size)) for size, key in parts if size != 0])


def value_source(data: SeriesData, known: KnownValue) -> Uncertainty:
    with working(64):
        return _source(_value_key(data, known)).scaled(rounded(known.sigma))


def noise_of(sums: Sequence[Sum], data: SeriesData, couplings: Sequence[Coupling]) -> list[Noise]:
    """The noise of each sum of this series."""

    def label(best: Sum, g: Coupling) -> _Label | None:
        with working(64):
            matters = best.noise and _LEAST_SHARE * best.quiet.errors[LEVELS.index(0.68)] < best.noise < gmpy2.inf()
        return _Label(best.sampled, best.rows.quantity, best.bits, g._is_infinite) if matters else None

    def together(label: _Label | None, places: list[int]) -> list[Noise]:
        if label is None or not (inputs := _inputs(data, label.approximant.family.view)):
            return [Noise(sums[i].noise) for i in places]
        with working(label.bits), np.errstate(all="ignore"):
            points = Points(locate(couplings[i]) for i in places)
            of_sample = partial(label.quantity.of, label.approximant, points)
            centre = of_sample(0)
            changes = np.transpose([of_sample(each.sample) - centre for each in inputs])
            return [_linear_form(sums[i], inputs, row) for i, row in zip(places, changes)]

    return in_groups(map(label, sums, couplings), range(len(sums)), together)


def _linear_form(best: Sum, inputs: Sequence[_Input], changes: Sequence[Number]) -> Noise:
    """The noise from the change of the sum with each input."""
    groups = grouped(each.group for each in inputs).values()
    size = gmpy2.fsum([gmpy2.sqrt(gmpy2.fsum([abs(changes[j]) ** 2 for j in group])) for group in groups])
    if not size < _MOST_OVER_THE_PROBES * best.noise:
        return Noise(best.noise)
    is_real = not isinstance(best.value, mpc)
    sources = [_source(each.key).scaled(w.real if is_real else w) for each, w in zip(inputs, changes)]
    return Noise(size, Uncertainty.total(sources), len(groups) == 1)


def with_sources(errors: Sequence[mpfr], quiet: Sequence[mpfr], sources: Uncertainty, key: Hashable) -> Uncertainty:
    """An uncertainty of the size `errors` that holds the shared `sources`. `quiet` is its size without any noise."""
    total = Uncertainty.of(quiet, key) + sources
    if list(errors) == list(quiet):
        return total
    with working(64):
        excess = [max(error - total.at(level), mpfr(0)) for error, level in zip(errors, LEVELS)]
    return total + Uncertainty.bound(excess, key)


def _inputs(data: SeriesData, view: View) -> list[_Input]:
    """Those that reach this view. There are none if all are as sharp as floats, or if they are too many."""
    own, count = own_sigma(data), view.own_order(view.order) + 1
    terms = [k for k, sigma in enumerate(own[:count]) if sigma != 0]
    facts = [(j, known) for j, known in enumerate(data.known.facts) if known.sigma != 0]
    sizes = [*zip(data.terms[:count], data.sigma), *((known.value, known.sigma) for _, known in facts)]
    if len(terms) > _MOST_TERMS or not any(starmap(is_coarse, sizes)):
        return []
    sources = [(j, source) for j, source in enumerate(sources_of(data)) if any(x != 0 for x in source.change[:count])]
    # The first covariance or constant is independent of the terms' own errors and of the known values.
    groups = [source.covariance or f"constant {j}" for j, source in sources]
    first = groups[0] if groups else ""
    return [
        *(_Input(alone(Input.JOINT, j), _joint_key(data, j, x), group) for (j, x), group in zip(sources, groups)),
        *(_Input(alone(Input.VALUE, j), _value_key(data, known), first) for j, known in facts),
        *(_Input(alone(Input.TERM, k), _term_key(data, k), f"term {k}" if data.mixed else first) for k in terms),
    ]


@lru_cache(maxsize=4 * _MOST_TERMS)
def _source(key: str) -> Uncertainty:
    return Uncertainty.normal(mpq(1), key)


def _term_key(data: SeriesData, k: int) -> str:
    return _key(f"term {k}", data, *data.terms[: k + 1], data.sigma[k])


def _joint_key(data: SeriesData, j: int, source: Source) -> str:
    return source.origin or _key(f"constant {j}", data, *source.change[:_TELLING_TERMS])


def _value_key(data: SeriesData, known: KnownValue) -> str:
    return _key(f"value at {known.g}", data, known.value, known.sigma)


def _key(name: str, data: SeriesData, *numbers: Scalar) -> str:
    """The same in every process."""
    text = " ".join(map(exact_text, (*data.terms[:_TELLING_TERMS], *numbers)))
    return f"{name} {blake2b(text.encode(), digest_size=8).hexdigest()}"
