"""Exact linear relations between series, with polynomial factors: what `algebraic` and `differential` share."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any

import gmpy2
import sympy
from gmpy2 import mpq, mpz

from .._kernels.order_basis import Solution, cleared, relations
from .._numbers.conversion import Scalar, to_sympy
from .._pickles import Picklable
from .._runtime.memory import guarded
from .._runtime.progress import progress

#: An equation is shown in full if it has at most so many terms, and no number with more bits.
_SHOWN_TERMS, _SHOWN_BITS = 24, 64


class ExactApproximant(Picklable):
    """Equal if the polynomials are, over whatever domain: sympy does not pickle that."""

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ExactApproximant) or type(other) is not type(self):
            return NotImplemented
        (outline, polynomials), (other_outline, others) = self._parts(), other._parts()
        return outline == other_outline and all(p == q or (p - q).is_zero for p, q in zip(polynomials, others))

    def __hash__(self) -> int:
        return hash(self._parts()[0])

    def _parts(self) -> tuple[tuple[object, ...], list[sympy.Poly]]:
        """The fields, with the variable and the degree in place of each polynomial; and the polynomials."""
        items = [x for field in self._state().values() for x in (field if isinstance(field, tuple) else [field])]
        outline = tuple((x.gen, x.degree()) if isinstance(x, sympy.Poly) else x for x in items)
        return outline, [x for x in items if isinstance(x, sympy.Poly)]


class ExactTerms:
    """The coefficients of a series as `terms` / `denominator`.

    Rationals become integers, since fractions would cost a gcd for each operation. Anything else lies in a field.
    """

    def __init__(self, coefficients: Sequence[Scalar]) -> None:
        if all(isinstance(c, mpq) for c in coefficients):
            self._field, self.one = None, mpz(1)
            self.denominator = gmpy2.lcm(*(c.denominator for c in coefficients))
            self.terms = [mpz(c * self.denominator) for c in coefficients]
        else:
            exact = [*map(to_sympy, coefficients)]
            self._field, self.terms = sympy.construct_domain(exact, field=True, extension=True)
            self.one = self.denominator = self._field.one

    def relations(self, series: Sequence[Sequence[Any]], what: str) -> Iterator[list[Solution[Any]]]:
        """For each order, the relations of the least degree."""
        rows = relations(series, self.one, cleared if self._field else _cleared_in_integers)
        return (found for _, found in zip(guarded(progress(range(len(series[0])), what), f"the {what}"), rows))

    def polynomials(self, relation: Solution[Any], z: sympy.Symbol) -> list[sympy.Poly]:
        """The first term of the last one is 1, or over the integers positive."""
        unit = next(c for q in reversed(relation) for c in q if c)
        if self._field:
            return [
                sympy.Poly([self._field.to_sympy(c / unit) for c in q[::-1]], z, domain=self._field) for q in relation
            ]
        sign = gmpy2.sign(unit)
        return [sympy.Poly([int(sign * c) for c in q[::-1]], z, domain=sympy.ZZ) for q in _primitive(relation)]


def is_short(polynomials: Sequence[sympy.Poly]) -> bool:
    """Whether an equation can be read at a glance."""
    numbers = [c for q in polynomials for c in q.coeffs()]
    return len(numbers) <= _SHOWN_TERMS and all(c.is_Integer and c.p.bit_length() <= _SHOWN_BITS for c in numbers)


def degrees_of(polynomials: Sequence[sympy.Poly]) -> str:
    return f"degrees {', '.join(str(max(q.degree(), 0)) for q in polynomials)} in {polynomials[0].gen}"


def _cleared_in_integers(row: list[mpz], pivot: list[mpz], size: int) -> list[mpz]:
    ratio = mpq(row[0], pivot[0])
    a, b = ratio.denominator, ratio.numerator
    return _primitive([[a * x - b * y for x, y in zip_longest(row[1:], pivot[1:], fillvalue=0)]])[0]


def _primitive(row: Solution[mpz]) -> Solution[mpz]:
    common = gmpy2.gcd(*(c for p in row for c in p))
    return [[gmpy2.divexact(c, common) for c in p] for p in row]
