"""A long sympy expression that a notebook shows in brief. In every other way it is the plain expression."""

from collections.abc import Sequence
from typing import SupportsIndex

import sympy
from gmpy2 import mpq

from .._display.latex import exact_latex
from .._numbers.digits import exact_text
from .._series.printing import short

_TERMS_SHOWN = 3
_LONGEST_IN_FULL = 5


class _Brief:
    _plain: sympy.Expr
    _text: str
    _short_latex: str

    @property
    def func(self) -> type[sympy.Expr]:
        return self._plain.func

    def __repr__(self) -> str:
        return self._text

    def _repr_latex_(self) -> str:
        return self._short_latex

    def __eq__(self, other: object) -> bool:
        return bool(self._plain == getattr(other, "_plain", other))

    def __hash__(self) -> int:
        return hash(self._plain)

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[type[sympy.Expr], tuple[sympy.Expr, ...]]:
        return self._plain.func, self._plain.args


class _BriefSum(_Brief, sympy.Add):
    _from_args = sympy.Add._from_args  # so that whatever sympy derives from it is plain


class _BriefProduct(_Brief, sympy.Mul):
    _from_args = sympy.Mul._from_args


def abbreviated(factor: sympy.Expr, terms: Sequence[sympy.Expr], x: sympy.Symbol) -> sympy.Expr:
    """factor · Σ terms, where terms[k] is a multiple of x**k."""
    plain = factor * sympy.Add(*terms)
    if len(terms) <= _LONGEST_IN_FULL or not (plain.is_Add or plain.is_Mul):
        return plain
    brief = sympy.Basic.__new__(_BriefSum if plain.is_Add else _BriefProduct, *plain.args)
    brief.is_commutative = True
    last, first = len(terms) - 1, terms[:_TERMS_SHOWN]
    text, latex = (" + ".join(short(term, mpq(0), as_latex) for term in first) for as_latex in (False, True))
    brief._plain = plain
    brief._text = f"{exact_text(factor)}*({text} + ... + P_{last}(rho)*{x}**{last})".removeprefix("1*")
    tail = rf"\cdots + P_{{{last}}}(\rho)\,{exact_latex(x**last)}"
    brief._short_latex = rf"$\displaystyle {exact_latex(factor) * (factor != 1)} \left[{latex} + {tail}\right]$"
    return brief
