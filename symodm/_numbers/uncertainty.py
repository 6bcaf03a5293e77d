"""An error at every confidence, as a linear form in independent sources, so that a shared source counts once.

Source i is an unknown complex number δ_i with |δ_i| ≤ size_i(p) in the share p of cases. An uncertainty is

    Σ (a_i δ_i + b_i conj δ_i),    with the size  (Σ s_i**q)**(1/q) + Σ s_j,    s = (|a| + |b|) · size(p).

The plain sum is over bounds: what rounding and the curvature of a formula add. They are not independent of the rest.
"""

import math
from bisect import bisect_left
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from statistics import NormalDist
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr, mpq

from .._pickles import Picklable, State
from .precision import Number, conjugate, working

LEVELS = (0.5, 0.68, 0.8, 0.9, 0.95, 0.98, 0.99, 0.999)
#: The level of every error, unless the user asks for another.
CONFIDENCE = 0.99
#: The level of one standard deviation, which physicists quote.
USUAL = 0.68
#: The error at each of LEVELS over that at CONFIDENCE, where nothing better is known.
HEAVY_TAIL = (0.04, 0.075, 0.12, 0.21, 0.33, 0.62, 1, 4)
#: The error at each of LEVELS, in standard deviations of a normal distribution.
SIGMAS = tuple(NormalDist().inv_cdf((1 + level) / 2) for level in LEVELS)
#: q: how independent sources combine.
NORM = 2

_BITS = 64


class _Source(NamedTuple):
    key: Hashable
    sizes: tuple[mpfr, ...]
    is_bound: bool

    def at(self, confidence: float) -> mpfr:
        """Between two levels the size is a power of 1 − p, as in a heavy tail."""
        i = bisect_left(LEVELS, confidence)
        if LEVELS[i] == confidence:
            return self.sizes[i]
        low, high = self.sizes[i - 1 : i + 1]
        share = math.log((1 - confidence) / (1 - LEVELS[i - 1])) / math.log((1 - LEVELS[i]) / (1 - LEVELS[i - 1]))
        if gmpy2.is_infinite(high):
            return high
        return min(low * (high / low) ** share, high) if low else high * share


class _Term(NamedTuple):
    source: _Source
    a: Number
    b: Number


with working(_BITS):
    _ZERO, _ONE = mpfr(0), mpfr(1)


@dataclass(frozen=True, eq=False)
class Uncertainty(Picklable):
    """A linear combination of sources of error. Without any, it is the uncertainty of an exact number."""

    _terms: tuple[_Term, ...] = ()

    @classmethod
    def of(cls, sizes: Sequence[mpfr], key: Hashable) -> "Uncertainty":
        """One source, with its absolute error at each of LEVELS. Equal keys and sizes mean the same source."""
        return cls._single(sizes, key, False)

    @classmethod
    def estimated(cls, error: mpfr, key: Hashable) -> "Uncertainty":
        """One source, of which only the error at CONFIDENCE is known."""
        with working(_BITS):
            return cls.of([error if ratio == 1 else mpfr(error) * ratio for ratio in HEAVY_TAIL], key)

    @classmethod
    def normal(cls, sigma: mpfr | mpq, key: Hashable) -> "Uncertainty":
        """One source with this standard deviation."""
        with working(_BITS):
            return cls.of([mpfr(sigma) * sigmas for sigmas in SIGMAS], key)

    @classmethod
    def bound(cls, sizes: Sequence[mpfr], key: Hashable) -> "Uncertainty":
        """A source that adds to the others in full."""
        return cls._single(sizes, key, True)

    @classmethod
    def _single(cls, sizes: Sequence[mpfr], key: Hashable, is_bound: bool) -> "Uncertainty":
        if len(sizes) != len(LEVELS):
            raise ValueError(f"{len(sizes)} sizes for {len(LEVELS)} levels")
        with working(_BITS):
            rising = tuple(accumulate((gmpy2.inf() if x != x else mpfr(x, 1) for x in sizes), max))
        return cls((_Term(_Source(key, rising, is_bound), _ONE, _ZERO),) if rising[-1] else ())

    def scaled(self, weight: Number) -> "Uncertainty":
        """The uncertainty of `weight` times the number."""
        if weight == 1:
            return self
        with working(_bits([weight, *self._weights()])):
            return _collected(_Term(source, a * weight, b * weight) for source, a, b in self._terms)

    def conjugate(self) -> "Uncertainty":
        with working(_bits(self._weights())):
            return Uncertainty(tuple(_Term(source, conjugate(b), conjugate(a)) for source, a, b in self._terms))

    @staticmethod
    def total(parts: Sequence["Uncertainty"]) -> "Uncertainty":
        with working(_bits(weight for part in parts for weight in part._weights())):
            return _collected(term for part in parts for term in part._terms)

    def __add__(self, other: "Uncertainty") -> "Uncertainty":
        if not (self._terms and other._terms):
            return self if self._terms else other
        return self.total([self, other])

    def at(self, confidence: float) -> mpfr:
        """The absolute error that covers the truth in this share of cases."""
        with working(_BITS):
            independent: list[mpfr] = []
            bounds: list[mpfr] = []
            for source, a, b in self._terms:
                if size := source.at(confidence):
                    (bounds if source.is_bound else independent).append(
                        size if a == 1 and not b else size * (abs(a) + abs(b))
                    )
            total = _norm(independent) + gmpy2.fsum(bounds) if bounds else _norm(independent)
            return gmpy2.inf() if gmpy2.is_nan(total) else total

    def fingerprint(self) -> int:
        """A number that tells this combination from others, and is the same in every process."""
        return hash(frozenset((source.sizes, a, b) for source, a, b in self._terms))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Uncertainty) and set(self._terms) == set(other._terms)

    def __hash__(self) -> int:
        return self.fingerprint()

    def _state(self) -> State:
        return {"terms": [(*source, a, b) for source, a, b in self._terms]}

    @classmethod
    def _from_state(cls, state: State) -> "Uncertainty":
        return cls(tuple(_Term(_Source(*source), a, b) for *source, a, b in state["terms"]))

    def _weights(self) -> list[Number]:
        return [weight for _, a, b in self._terms for weight in (a, b)]


def _bits(weights: Iterable[Number]) -> int:
    """Weights keep their precision, so that a near cancellation is not taken for a whole one."""
    return max([_BITS, *(int(getattr(weight.real, "precision", 0)) for weight in weights)])


def _collected(terms: Iterable[_Term]) -> Uncertainty:
    total: dict[_Source, _Term] = {}
    for term in terms:
        before = total.get(term.source)
        total[term.source] = _Term(term.source, before.a + term.a, before.b + term.b) if before else term
    return Uncertainty(tuple(term for term in total.values() if term.a != 0 or term.b != 0))


def _norm(sizes: list[mpfr]) -> mpfr:
    if len(sizes) < 2:
        return sizes[0] if sizes else _ZERO
    largest = max(sizes)
    return largest * gmpy2.fsum([(size / largest) ** NORM for size in sizes]) ** (_ONE / NORM)
