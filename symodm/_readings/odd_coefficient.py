"""One odd coefficient in a regular series.

Padé approximants absorb it in a pole beside a zero, and so converge to the sum without it. So in one view it is
replaced by what its neighbours suggest, and the difference δ h**k is added to each approximant. The series as it is
given stays in the table, with that difference as a blind spot.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import gmpy2
from gmpy2 import mpfr, mpq

from .._numbers.arrays import Array
from .._numbers.coupling import Point
from .._numbers.points import Points
from .._numbers.precision import working
from .view import View

#: A coefficient is odd if it misses the suggestion by this share of it, and by so many times the suggestion's error.
_LEAST_MISS, _CLEARLY = 0.5, 15


@dataclass(frozen=True, eq=False, kw_only=True)
class Repaired(View):
    whole: View
    k: int
    excess: mpq
    error: mpfr

    def _parts(self, sample: int) -> list[list[mpq]]:
        terms = self.whole.parts(sample)[0][: self.order + 1]
        return [[c - self.excess * (k == self.k) for k, c in enumerate(terms)]]

    def restore(self, h: Points, values: Array, sample: int) -> Array:
        return values + (h.cast([mpfr(self.excess)]) * h.power(self.k))[:, None, None]

    def unseen(self, h: Point) -> mpfr:
        """What is left of the oddity may be lost in the same way."""
        return self.error * h.modulus**self.k


@dataclass(frozen=True, eq=False, kw_only=True)
class Unrepaired(View):
    k: int
    excess: mpq

    def unseen(self, h: Point) -> mpfr:
        return mpfr(0) if h.infinite else abs(self.excess) * h.modulus**self.k


def with_and_without_oddity(view: View) -> tuple[View, ...]:
    """The view alone or, if exactly one coefficient breaks its alternating pattern, its repaired and its given form."""
    if not view.real or view.values:
        return (view,)
    with working(64):
        odd = [(k, *found) for k in range(3, view.order - 1) if (found := _suggested(view.coarse, k))]
        if len(odd) != 1:
            return (view,)
        [(k, suggestion, error)] = odd
        later = [suggestion if j == k else c for j, c in enumerate(view.coarse)][min(k - 2, 2) :]
        if not all(a * b < 0 for a, b in pairwise(later)):
            return (view,)
    with working(256):
        excess = view.parts(0)[0][k] - mpq(suggestion)
    data = view.data._replace(terms=tuple(mpq(suggestion) if j == k else c for j, c in enumerate(view.data.terms)))
    repaired = view.part_of_itself(Repaired, data=data, limit_power=None, k=k, excess=excess, error=error)
    return repaired, replace(view.part_of_itself(Unrepaired, k=k, excess=excess), whole=None)


def _suggested(terms: list[mpfr], k: int) -> tuple[mpfr, mpfr] | None:
    """The coefficient by cubic interpolation of logarithms, and its error, if the given one is far from that."""
    a, b, c, d, e = terms[k - 2 : k + 3]
    if not (a * e > 0 and b * d > 0 and a * b < 0):
        return None
    linear, cubic = gmpy2.sqrt(b * d), gmpy2.cbrt(b * d) ** 2 / gmpy2.root(a * e, 6)
    suggestion, bend = gmpy2.copy_sign(cubic, a), abs(gmpy2.log(cubic / linear))
    clear = abs(c / suggestion - 1) > max(_LEAST_MISS, _CLEARLY * bend / 3) and bend < 0.3
    return (suggestion, cubic * (bend + 1e-6) / 3) if clear else None
