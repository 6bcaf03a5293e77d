"""Exact linear relations between series, with polynomial factors: what `algebraic` and `differential` share."""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import zip_longest
from typing import Any, NamedTuple

import gmpy2
import sympy
from gmpy2 import mpq, mpz

from .._kernels.order_basis import Solution, cleared, packed_relations, unpacked
from .._kernels.power_series import over_one_denominator, whole_product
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


class Relation(NamedTuple):
    """The Q_j of Σ Q_j f_j = O(z**(K+1)), where f_0 is a constant. Q_0 follows from the others, up to its `degree`."""

    others: Solution[Any]
    degree: int


class ExactTerms:
    """The coefficients of a series as `terms` / `denominator`.

    Fractions become integers or polynomials, since they would cost a gcd for each operation. Roots lie in a field.
    """

    def __init__(self, coefficients: Sequence[Scalar]) -> None:
        self._field: Any = None
        values = list(coefficients)
        if not all(isinstance(c, mpq) for c in values):
            self._field, values = sympy.construct_domain(list(map(to_sympy, values)), field=True, extension=True)
        self.terms, denominator = over_one_denominator(values)
        self.one = (
            mpz(1) if self._field is None else self._field.field.ring.one if self._is_cleared else self._field.one
        )
        self.denominator = self.one * denominator

    @property
    def _is_cleared(self) -> bool:
        return self._field is None or bool(self._field.is_FractionField)

    def relations(
        self, series: Sequence[Sequence[Any]], what: str, shifts: Sequence[int] = ()
    ) -> Iterator[list[Relation]]:
        """For each order, the relations of the least degree. The degree of Q_j counts as `shifts[j]` higher."""
        step = _cleared_in_a_ring if self._is_cleared else cleared
        found = packed_relations(series, self.one, step, shifts, skipped=1)
        orders = guarded(progress(range(len(series[0])), what, cost=lambda k: k**3), f"the {what}")
        for _, (rows, degree) in zip(orders, found):
            yield [Relation(unpacked(row, len(series) - 1), degree - (shifts[0] if shifts else 0)) for row in rows]

    def completed(self, relation: Relation, series: Sequence[Sequence[Any]], order: int) -> Solution[Any]:
        """All its Q_j, for a relation that holds up to this order."""
        size, zero, (unit, *_) = min(relation.degree, order) + 1, self.one - self.one, series[0]
        products = (whole_product([*q, *[zero] * size][:size], f[:size]) for q, f in zip(relation.others, series[1:]))
        first = [-sum(column, zero) for column in zip(*products)]
        if not any(c for q in relation.others for c in q):  # it is a high power of z alone
            first = [*[zero] * relation.degree, unit]
        return [first, *([c * unit for c in q] for q in relation.others)]

    def polynomials(self, relation: Solution[Any], z: sympy.Symbol) -> list[sympy.Poly]:
        """The first term of the last one is 1, or over the integers positive."""
        if self._field:
            return self.over_a_field(relation, z)
        unit, common = _unit(relation), _content([c for q in relation for c in q])
        divisor = gmpy2.sign(unit) * common
        return [sympy.Poly.from_list([int(c // divisor) for c in q[::-1]], z, domain=sympy.ZZ) for q in relation]

    def over_a_field(self, relation: Solution[Any], z: sympy.Symbol) -> list[sympy.Poly]:
        """The polynomials, of which the last one starts with 1."""
        unit, field = _unit(relation), self._field or sympy.QQ

        def divided(c: Any) -> Any:
            if self._field is None:
                return field.convert(mpq(c, unit)) if field.dtype is mpq else field(int(c), int(unit))
            return field.field.new(self.one * c, unit) if self._is_cleared else c / unit

        return [sympy.Poly.from_list(list(map(divided, q[::-1])), z, domain=field) for q in relation]


def _unit(relation: Solution[Any]) -> Any:
    return next(c for q in reversed(relation) for c in q if c)


def without_a_power(relation: Solution[Any]) -> tuple[Solution[Any], int]:
    """Without zeros at the ends, and without a common power of z, which marks a degenerate block; and that power."""
    places = [[k for k, c in enumerate(q) if c] for q in relation]
    if not any(places):
        return [], 0
    shared, last = min(found[0] for found in places if found), max(i for i, found in enumerate(places) if found)
    return [q[shared : found[-1] + 1] if found else [] for q, found in zip(relation[: last + 1], places)], shared


def is_short(polynomials: Sequence[sympy.Poly]) -> bool:
    """Whether an equation can be read at a glance."""
    numbers = [c for q in polynomials for c in q.coeffs()]
    return len(numbers) <= _SHOWN_TERMS and all(c.is_Integer and c.p.bit_length() <= _SHOWN_BITS for c in numbers)


def degrees_of(polynomials: Sequence[sympy.Poly]) -> str:
    return f"degrees {', '.join(str(max(q.degree(), 0)) for q in polynomials)} in {polynomials[0].gen}"


def _cleared_in_a_ring(row: list[Any], pivot: list[Any], size: int) -> list[Any]:
    """The step of the order basis for integers or polynomials, with their common divisor taken out."""
    common = _gcd(row[0], pivot[0])
    a, b = pivot[0] // common, row[0] // common
    new = [a * x - b * y for x, y in zip_longest(row[1:], pivot[1:], fillvalue=0)]
    # The divisor of a few entries is mostly that of all, and the remainders tell if it is not.
    divisor, found = _content([x for x in new if x][-3:]), list[Any]()
    for x in new:
        whole, rest = divmod(x, divisor)
        if rest:
            return [x // common for common in [_content(new)] for x in new]
        found.append(whole)
    return found


def _content(values: Sequence[Any]) -> Any:
    return reduce(_gcd, filter(None, values)) if any(values) else 1


def _gcd(a: Any, b: Any) -> Any:
    return gmpy2.gcd(a, b) if isinstance(a, mpz) else a.gcd(b)
