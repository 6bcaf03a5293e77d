"""`LargeOrder`: the law of the coefficients at large order, as a user sees it."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

import gmpy2
import sympy
from gmpy2 import mpq

from .._display.latex import exact_latex
from .._display.text import significant
from .._numbers.conversion import exact_bits, to_sympy
from .._numbers.digits import exact_text
from .._numbers.precision import working
from .._result.result import HoldsResults, Result
from .._result.results import Results
from .._runtime.errors import SymodmError
from .._series.series import Series
from .richardson import Estimate

#: A fraction is singled out if one as simple would lie within the error by chance in at most this share of cases.
_CHANCE = mpq(1, 300)
_SHOWN_DIGITS = 6
_NAMES = "action", "b", "amplitude", "growth"


@dataclass(frozen=True)
class LargeOrder(HoldsResults):
    """E_k ~ amplitude · (−action)**(−k) · Γ(growth·k + b + 1) · (1 + c_1/k + c_2/k² + …). Each part is a Result."""

    action: Result
    b: Result
    amplitude: Result
    growth: Result
    _corrections: tuple[Result, ...] = ()
    #: The terms of `instanton` behind the first, and their step. A series that does not diverge has none.
    _instanton: tuple[Result, ...] = ()
    _step: sympy.Rational | None = None

    @property
    def corrections(self) -> Results:
        """c_1, c_2, …, as many as were asked for."""
        return Results(self._corrections, n=range(1, len(self._corrections) + 1))

    @property
    def instanton(self) -> Series:
        """The Series 1 + a_1 g + … that multiplies the leading term of Im E on the cut, as far as its terms are known.

        For a growth m other than 1 it runs in steps of 1/m, and holds at g + i0.
        """
        if self._step is None:
            raise SymodmError("only a series that diverges has an instanton: for a convergent one, use singularities")
        count = next((n for n, term in enumerate(self._instanton) if not term.converged), len(self._instanton))
        return Series([1, *self._instanton[:count]], step=self._step)

    def at_confidence(self, confidence: float | str) -> "LargeOrder":
        corrections = tuple(c.at_confidence(confidence) for c in self._corrections)
        return replace(super().at_confidence(confidence), _corrections=corrections)

    def _table(self) -> Results:
        parts = {name: getattr(self, name) for name in _NAMES}
        parts |= {f"c_{n}": c for n, c in enumerate(self._corrections, 1)}
        return Results(parts.values(), quantity=parts)

    def _formula(self) -> sympy.Expr | None:
        """With the fractions that are singled out, and other numbers to a few digits. None if a part has no digit."""
        if not all(getattr(self, name).converged for name in _NAMES):
            return None
        k, (action, b, amplitude) = sympy.Symbol("k"), map(_shown, (self.action, self.b, self.amplitude))
        m = sympy.Rational(round(2 * float(self.growth.value.real)), 2)
        size = sympy.gamma(m * k + b + 1) if m > 0 else k**b if m == 0 else 1 / sympy.gamma(-m * k - b)
        known = next((n for n, c in enumerate(self._corrections) if not c.converged), len(self._corrections))
        factor = sympy.Add(1, *(_shown(c) / k**n for n, c in enumerate(self._corrections[:known], 1)))
        return sympy.Mul(amplitude, (-1 / action) ** k, size, factor)

    def __repr__(self) -> str:
        formula = self._formula()
        return ("" if formula is None else f"E_k ~ {exact_text(formula)}\n") + repr(self._table())

    def _repr_html_(self) -> str | None:
        formula = self._formula()
        return ("" if formula is None else f"<p>$E_k \\sim {exact_latex(formula)}$</p>") + (
            self._table()._repr_html_() or ""
        )

    def _latex(self, printer: object) -> str:
        formula = self._formula()
        return r"\text{no law}" if formula is None else rf"E_k \sim {exact_latex(formula)}"


def singled_out(x: Estimate, chance: mpq = _CHANCE) -> mpq | None:
    """The simplest fraction within the error, if one so simple would lie there with no more than this `chance`."""
    value, error = x
    if value.imag or not gmpy2.is_finite(error) or not gmpy2.is_finite(value):
        return None
    centre, radius = mpq(value.real), mpq(error) or mpq(1, 10**40)
    largest = math.isqrt(int(chance / radius))
    if largest < 1 or radius < abs(centre) < radius / chance:
        return None
    nearest = Fraction(int(centre.numerator), int(centre.denominator)).limit_denominator(min(largest, 10**15))
    return mpq(nearest) if abs(mpq(nearest) - centre) <= radius else None


def estimate_of(result: Result) -> Estimate:
    return exact_bits(result.value), exact_bits(result.error)


def with_its_fraction(result: Result, may_vanish: bool) -> Result:
    """The Result with a note of the fraction that it singles out."""
    fraction = singled_out(estimate_of(result))
    if fraction is None or not (fraction or may_vanish) or not result.error:
        return result
    return replace(
        result, notes=(*result.notes, f"{'exactly' if result.method == 'given' else 'singles out'} {fraction}")
    )


def _shown(result: Result) -> sympy.Expr:
    fraction = singled_out(estimate_of(result))
    if fraction is not None and (fraction or abs(result.value) < result.error):
        return to_sympy(fraction)
    with working(64):
        value, error = estimate_of(result)
        if abs(value) <= error:
            return sympy.S.Zero
        digits = int(max(min(result.digits, _SHOWN_DIGITS), 2))
        real, imaginary = (sympy.Float(significant(part, digits), 15) for part in (value.real, value.imag))
    return real + sympy.I * imaginary if value.imag else real
