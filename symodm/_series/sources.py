"""The one description of uncertain terms: each has an uncertainty of its own, and all move with some joint sources.

The sources of one covariance are independent, so they add in quadrature, and an operation on two series that share
one keeps that in mind. Of two covariances, or two uncertain constants, nothing says that. So they add by size.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import zip_longest
from typing import NamedTuple

import gmpy2
import sympy
from gmpy2 import mpfr, mpq

from .._kernels.power_series import Terms
from .._numbers.conversion import Scalar, to_sympy
from .._numbers.digits import to_digits
from .._numbers.precision import working
from .data import SeriesData
from .term_lists import multiple, term_sum

#: A root of a sum of squares keeps so many digits.
_DIGITS = 12


class Source(NamedTuple):
    """How all terms move with one normal variable. The `origin` is "covariance column", or empty for a constant."""

    origin: str
    change: Terms

    @property
    def covariance(self) -> str:
        return self.origin.partition(" ")[0]


def sources_of(a: SeriesData) -> list[Source]:
    return [Source(origin or "", change) for origin, change in zip_longest(a.origins, a.joint)]


def own_sigma(a: SeriesData) -> tuple[Scalar, ...]:
    """The part of each uncertainty that is not joint."""
    return reduce(term_sum, (multiple(size, mpq(-1)) for size in _sizes(sources_of(a))), a.sigma)


def with_sources(a: SeriesData, own: Terms, sources: Iterable[Source]) -> SeriesData:
    """The series with just these uncertainties. Changes of one origin are added."""
    merged: dict[str | int, Source] = {}
    for place, (origin, change) in enumerate(sources):
        earlier = merged.get(origin)
        merged[origin or place] = Source(origin, term_sum(earlier.change, change) if earlier else change)
    cut = (Source(origin, tuple(change[: len(a.terms)])) for origin, change in merged.values())
    kept = [source for source in cut if any(x != 0 for x in source.change)]
    origins = tuple(source.origin for source in kept)
    return a._replace(
        sigma=reduce(term_sum, _sizes(kept), tuple(own)),
        joint=tuple(tuple(source.change) for source in kept),
        origins=origins if any(origins) else (),
    )


def _sizes(sources: Sequence[Source]) -> list[list[Scalar]]:
    """What each constant and each covariance adds to the uncertainties."""
    groups: dict[str | int, list[Terms]] = defaultdict(list)
    for place, source in enumerate(sources):
        groups[source.covariance or place].append(source.change)
    return [
        list(map(abs, changes[0])) if isinstance(name, int) else list(map(_length, zip(*changes)))
        for name, changes in groups.items()
    ]


def _length(parts: Sequence[Scalar]) -> Scalar:
    if not all(isinstance(x, mpq) for x in parts):
        return sympy.sqrt(sympy.Add(*(abs(to_sympy(x)) ** 2 for x in parts)))
    with working(64):
        return mpq(to_digits(gmpy2.sqrt(gmpy2.fsum([mpfr(x) ** 2 for x in parts])), _DIGITS))
