"""What linear recurrences make of the next terms of a series.

Each is fitted to b_k = c_k / (mk)!, and has the shape Σ_(j=0…L) p_j(k) b_(k−j) = 0 with polynomials p_j of degree M.
A differential approximant keeps M and lets L grow with the order, so it can resolve more and more singular points.
A short recurrence keeps L and lets M grow, so it can resolve more and more corrections in 1/k to a few of them.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from itertools import count, islice

import gmpy2
from gmpy2 import mpfr, mpq

from .._numbers.precision import Number, current_bits
from .differential_equation import Equations
from .differential_fit import in_units
from .order_basis import cleared_above, relations
from .polynomials import full_product

#: From the first terms of a series, those that follow.
_Rule = Callable[[Sequence[Number]], Iterator[Number]]


@dataclass(frozen=True)
class DifferentialRecurrence:
    """An equation of this `rank`, in which the degree of P is lower by `shift`. With None there is no P.

    The transform is taken to be singular at minus each of the `actions`.
    """

    growth: mpq
    rank: int
    shift: int | None
    actions: tuple[Number, ...] = ()

    def fitted(self, terms: Sequence[Number], unit: mpfr) -> _Rule:
        factor = reduce(full_product, ([mpfr(1), unit / action] for action in self.actions), [mpfr(1)])
        factor = [c.real if c.imag == 0 else c for c in factor[: len(self.actions) + 1]]
        equations = Equations(terms, self.rank, len(terms) + 1 if self.shift is None else self.shift, factor)
        return lambda known: equations[len(known) - 1].terms(known)


@dataclass(frozen=True)
class ShortRecurrence:
    """A recurrence that reaches back by `rank` terms, and leaves out the first `shift` terms of the series."""

    growth: mpq
    rank: int
    shift: int

    def fitted(self, terms: Sequence[Number], unit: mpfr) -> _Rule:
        first = self.rank + self.shift
        columns = [terms[first - j : max(len(terms) - j, 0)] for j in range(self.rank + 1)]
        step = partial(cleared_above, rounding())
        solutions = list(relations(columns, mpfr(1), step, values=True))

        def following(known: Sequence[Number]) -> Iterator[Number]:
            if len(known) <= first:
                return
            row, last = solutions[len(known) - first - 1][0], list(known[::-1][: self.rank])
            for x in count(len(known) - first):
                lead, *others = (reduce(lambda total, c: total * x + c, p[::-1], mpfr(0)) for p in row)
                last = [-sum(p * c for p, c in zip(others, last)) / lead, *last[:-1]]
                yield last[0]

        return following


Recurrence = DifferentialRecurrence | ShortRecurrence


class Guesser:
    """The `terms` are c_first, c_(first+1), …, at the working precision. Each recurrence is fitted once."""

    def __init__(self, terms: Sequence[Number], first: int = 0) -> None:
        self.terms, self._first = terms, first
        self._transforms: dict[mpq, _Transform] = {}
        self._rules: dict[Recurrence, _Rule] = {}
        self._found: dict[tuple[Recurrence, int], list[Number]] = {}

    def guesses(self, recurrence: Recurrence, known: int, count: int) -> list[Number]:
        """So many terms that follow the first `known`, from those alone. They are NaN where it has no answer."""
        if len(self._found.get((recurrence, known), ())) < count:
            found = list(islice(self._following(recurrence, known), count))
            self._found[recurrence, known] = found + [gmpy2.nan()] * (count - len(found))
        return self._found[recurrence, known][:count]

    def _following(self, recurrence: Recurrence, known: int) -> Iterator[Number]:
        if recurrence.growth not in self._transforms:
            self._transforms[recurrence.growth] = _Transform(self.terms, self._first, recurrence.growth)
        transform = self._transforms[recurrence.growth]
        if recurrence not in self._rules:
            self._rules[recurrence] = recurrence.fitted(transform.terms, transform.unit)
        last = next((b for b in reversed(transform.terms[:known]) if b != 0), mpfr(0))
        for k, b in enumerate(self._rules[recurrence](transform.terms[:known]), known):
            vanishes = abs(b) < rounding() * abs(last)
            last = last if vanishes else b
            yield mpfr(0) if vanishes else b * transform.divisor(k)


def rounding() -> mpfr:
    """What is below this share of a term is taken for rounding."""
    return gmpy2.exp2(-current_bits() // 2)


class _Transform:
    """The b_k, in units in which they are near 1."""

    def __init__(self, terms: Sequence[Number], first: int, growth: mpq) -> None:
        self._first, self._growth, self._divisors = first, growth, dict[int, mpfr]()
        self.unit, self._size, [self.terms] = in_units([[c / self._factorial(k) for k, c in enumerate(terms)]])

    def divisor(self, k: int) -> mpfr:
        if k not in self._divisors:
            self._divisors[k] = self._size * self._factorial(k) / self.unit**k
        return self._divisors[k]

    def _factorial(self, k: int) -> mpfr:
        n = abs(self._growth) * (self._first + k)
        value = gmpy2.factorial(int(n)) if n.denominator == 1 and n < 10_000 else gmpy2.gamma(mpfr(n + 1))
        return value if self._growth >= 0 else 1 / value
