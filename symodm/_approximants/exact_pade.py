"""Exact Padé approximants, on the order basis."""

from collections import deque
from dataclasses import dataclass

import sympy

from .._display.text import significant
from .._kernels.roots import isolate
from .._numbers.aliases import MpNumber
from .._numbers.conversion import scalar, to_mpmath
from .._numbers.digits import exact_text
from .._numbers.precision import bits_for
from .._pickles import State
from .._runtime.errors import MAX_ORDER, checked_digits, whole_number
from .._runtime.memory import require
from .._series.parameters import variable
from .._series.series import SeriesLike, as_series, content, length, taken_as_exact
from .exact_relation import ExactApproximant, ExactTerms, without_a_power

#: A longer polynomial is shown in brief.
_LONGEST_TEXT = 2000


@dataclass(frozen=True, repr=False, eq=False)
class PadeApproximant(ExactApproximant):
    """`numerator` / `denominator`: coprime sympy polynomials in g. The denominator starts with 1."""

    numerator: sympy.Poly
    denominator: sympy.Poly

    def __repr__(self) -> str:
        return f"PadeApproximant(numerator={_text(self.numerator)}, denominator={_text(self.denominator)})"

    @classmethod
    def _from_state(cls, state: State) -> object:
        return super()._from_state(state | {name: state[name].to_field() for name in ("numerator", "denominator")})

    def as_expr(self) -> sympy.Expr:
        return self.numerator.as_expr() / self.denominator.as_expr()

    def poles(self, digits: int = 30) -> list[MpNumber]:
        """The poles as mpmath numbers, with multiplicity, by falling real part."""
        bits = bits_for(checked_digits(digits)) + 8
        return [to_mpmath(zero.to(bits)) for zero in isolate([scalar(c) for c in self.denominator.all_coeffs()[::-1]])]


def _text(p: sympy.Poly) -> str:
    """As sympy writes it or, if that is too long to read, its ends to six digits."""
    if len(text := exact_text(p)) <= _LONGEST_TEXT:
        return text
    terms = [f"{significant(scalar(c), 6) if c.is_Rational else '(...)'}*{p.gen}**{k}" for (k,), c in p.terms()]
    shown = terms if len(terms) <= 4 else [terms[0], "...", *terms[-2:]]
    return f"Poly({' + '.join(shown).replace('+ -', '- ').removesuffix(f'*{p.gen}**0').replace('**1 ', ' ')}, {p.gen})"


def pade(s: SeriesLike, m: int | None = None, n: int | None = None) -> PadeApproximant:
    """The exact [m/n] Padé approximant, by default the one nearest to the diagonal that uses every order.

    In a block of equal entries of the Padé table, the degrees come out lower. In the lower right half of such a block
    no quotient matches the series to order m + n, and the answer is the block's, which matches fewer terms.

    The answer has `numerator`, `denominator`, `as_expr()` and `poles(digits)`.

    >>> import symodm as so
    >>> so.pade([1, 1, 1, 1, 1], 2, 2).as_expr()
    1/(1 - g)
    >>> so.pade([1, -1, 2], 1, 1).poles()
    [mpf('-0.5')]
    """
    m, n = (None if d is None else whole_number(d, "a degree", 0, MAX_ORDER) for d in (m, n))
    s = taken_as_exact(as_series(s, None if m is None or n is None else m + n))
    n = n if n is not None else s.order // 2 if m is None else max(s.order - m, 0)
    m = m if m is not None else max(s.order - n, 0)
    require(lambda k: (k * n / max(m + n, 1)) * 2 * k * length(s, k), m + n, "the exact Pade approximant")
    exact = ExactTerms(content(s.truncate(m + n)).terms)
    series = [[-exact.denominator, *[exact.one - exact.one] * (m + n)], exact.terms]
    [last] = deque(exact.relations(series, "exact Pade approximant", shifts=(n, m)), maxlen=1)
    relation = without_a_power(exact.completed(last[0], series, m + n))[0]
    return PadeApproximant(*exact.over_a_field(relation, variable(content(s))))
