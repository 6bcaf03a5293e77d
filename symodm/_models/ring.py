"""The arithmetic in which a model's recurrence runs: `mpq`, or sparse polynomials in whatever is not rational."""

from collections.abc import Sequence
from typing import TypeAlias

import sympy
from gmpy2 import mpq
from sympy.polys.rings import PolyElement

from .._numbers.conversion import Scalar, scalar, to_sympy
from .._runtime.progress import progress

Element: TypeAlias = mpq | PolyElement


class Ring:
    """`compound` and `plain` values as `elements` of one ring, in that sequence.

    A compound value such as 2n + l + d/2 is one variable until `spelled_out`, which spares most terms.
    """

    def __init__(self, compound: Sequence[sympy.Expr], plain: Sequence[sympy.Expr]) -> None:
        self._values: dict[int, Element] = {}
        if all(value.is_Rational for value in (*compound, *plain)):
            self.elements, self.zero = [scalar(value) for value in (*compound, *plain)], mpq(0)
            return
        names = [value if value.is_Rational else sympy.Dummy() for value in compound]
        ring, elements = sympy.sring([sympy.expand(value) for value in (*compound, *names, *plain)], field=True)
        self.elements, self.zero = elements[len(compound) :], ring.zero
        for name, value in zip(names, elements):
            if name.is_Dummy:
                self._values[ring.symbols.index(name)] = value

    def spelled_out(self, element: Element) -> Element:
        """The element with the compound values in place of their names, by Horner's rule."""
        for index, value in self._values.items():
            parts: dict[int, dict[tuple[int, ...], Element]] = {}
            for monomial, c in element.items():
                parts.setdefault(monomial[index], {})[(*monomial[:index], 0, *monomial[index + 1 :])] = c
            element = self.zero
            for n in progress(range(max(parts, default=0), -1, -1), "powers", cost=lambda i: i**2):
                element = element * value + element.new(parts.get(n, {}))
        return element


def exported(element: Element) -> Scalar:
    if isinstance(element, mpq):
        return element
    plain = element.ring.domain.is_QQ and all(x.is_Symbol for x in element.ring.symbols)
    return scalar(element.as_expr() if plain else sympy.expand(element.as_expr()))


def times(value: Scalar, factor: sympy.Expr) -> Scalar:
    """The product, expanded."""
    if factor == 1:
        return value
    product = to_sympy(value) * factor
    return scalar(product if isinstance(value, mpq) and not factor.has(sympy.Add) else sympy.expand(product))
