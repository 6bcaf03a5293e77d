"""Stand-ins for the classes and functions of old pickles that today's code has no longer, or has in another shape.

An old Result holds the approximant behind it in place of its history. That is rebuilt when the history is read.
"""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from types import SimpleNamespace
from typing import Any

import gmpy2
from gmpy2 import mpfr, mpq

from .._analysis.bounds import Bounds
from .._analysis.singular_plane import SingularPoint
from .._approximants.algebraic import AlgebraicInLambda
from .._approximants.borel import Borel, borel_families
from .._approximants.family import Approximant, Parameter
from .._approximants.odm_pade import PadeInLambda
from .._engine.precisions import integral_bits
from .._engine.strong_sums import StrongTerm
from .._numbers.arrays import Array
from .._numbers.conversion import AllBits, exact_bits
from .._numbers.coupling import Coupling, locate
from .._numbers.points import Points
from .._numbers.precision import Number, working
from .._numbers.side import Side
from .._numbers.uncertainty import CONFIDENCE, Uncertainty
from .._odm.saddle import Saddle
from .._readings.view import View
from .._readings.without_values import WithoutValues
from .._result.history import History, Step, Trace
from .._result.result import Result
from .._series.data import SeriesData
from .._series.knowledge import EquivalentForm, Knowledge, Shift
from .._sums.report import history_of


class _Bits(tuple[tuple[int, ...], ...]):
    """An mpmath number, as the field of a record."""


def _set_state(self: object, state: dict[str, Any]) -> None:
    numbers = {name: AllBits._from_state({"parts": x}) for name, x in state.items() if isinstance(x, _Bits)}
    vars(self).update(state | numbers)


for _record in Result, Step, Saddle, Bounds:
    _record.__setstate__ = _set_state  # type: ignore[union-attr]


@dataclass(frozen=True, eq=False, kw_only=True)
class _WithoutOneTerm(View):
    """The stored series, from which excess · h**k had been taken out."""

    k: int
    excess: mpq

    def restore(self, h: Points, values: Array, sample: int) -> Array:
        return values + (h.cast([mpfr(self.excess)]) * h.power(self.k))[:, None, None]


class _View(SimpleNamespace):
    def today(self, usual_side: Side | None = None) -> View:
        names = [field.name for field in fields(View) if hasattr(self, field.name)]
        view = View(**{name: getattr(self, name) for name in names})
        known = Knowledge(beta=getattr(self, "limit_power", None), values=view.values)
        view = replace(view, side=Side(self.side) if self.side else usual_side, whole_knowledge=known)
        if (rest := getattr(self, "rest", None)) is None:
            return view
        if hasattr(rest, "excess"):
            part = view.part_of_itself(_WithoutOneTerm, k=rest.k, excess=rest.excess)
        else:
            part = view.part_of_itself(WithoutValues, **vars(rest))
        return replace(part, whole=rest.whole.today())


class _Borel(SimpleNamespace):
    pass


class _Coefficient(SimpleNamespace):
    pass


@dataclass(frozen=True)
class _StoredTerm(StrongTerm):
    """A term at strong coupling, as its view has it."""

    constant: mpq

    def in_view(self, view: View) -> tuple[int, int, mpq]:
        return self.n, self.terms, self.constant


class _History(History):
    """That of 0.1.0 holds the steps alone. The one of least error is the final value."""

    confidence = CONFIDENCE

    @cached_property
    def _final(self) -> Number:  # type: ignore[override]
        return exact_bits(min(self, key=lambda step: step.error).value) if self else mpfr(0)

    @cached_property
    def _uncertainty(self) -> Uncertainty:  # type: ignore[override]
        if not self:
            return Uncertainty()
        return Uncertainty.estimated(exact_bits(min(step.error for step in self)), self._final)


def _trace_of_0_1(old: Any, parameter: Parameter, g: Coupling, order: int, bits: int) -> Trace:
    with working(bits):
        view = old.view.today(Side.ABOVE)
        if isinstance(old, _Borel):
            family = borel_families(Borel(old.b, old.conformal), view)[0].to_accuracy(integral_bits(view.order))
        elif isinstance(old, _Coefficient):
            term = _StoredTerm(old.place, old.size, old.constant)
            pade = PadeInLambda(view, old.mapping, old.gamma).truncated(order)
            return history_of(Approximant(pade, parameter), g, bits, False, term)
        else:
            family = replace(old, view=view)
        steps = family.truncated(order).history(parameter, locate(g))
        return [step for step in steps if step[0] >= 0 and gmpy2.is_finite(step[1])]


def _trace_of_0_2(old: Any, g: Coupling, bits: int, real: bool) -> Trace:
    stored, view = old.family, old.family.view.today()
    if not isinstance(stored, _Coefficient):
        return history_of(Approximant(replace(stored, view=view), old.parameter), g, bits, real)
    mapped = view, stored.mapping, stored.gamma
    family = AlgebraicInLambda(*mapped, stored.degree) if hasattr(stored, "degree") else PadeInLambda(*mapped)
    term = _StoredTerm(stored.coefficient.place, stored.coefficient.size, stored.coefficient.constant)
    return history_of(Approximant(family, old.parameter), g, bits, real, term)


#: For each old module, the names that mean something else today, or nothing.
REPLACED: dict[str, dict[str, object]] = {
    "_numbers.convert": {"_Bits": _Bits},
    "_exact.algebra": {"Expansion": SeriesData},
    "_exact.asymptotics": {"Asymptotics": Knowledge, "Form": EquivalentForm, "Shifted": Shift},
    "_approximants.about_infinity": dict.fromkeys(
        ("Coefficient", "PadeCoefficient", "AlgebraicCoefficient"), _Coefficient
    ),
    "_approximants.view": {"View": _View},
    "_approximants.pins": {"_RestInG": SimpleNamespace},
    "_approximants.repair": {"_Repair": SimpleNamespace},
    "_sums.report": {"_trace": _trace_of_0_2},
    "_analysis.singularities": {"BorelSingularity": SingularPoint},
    "_analysis.strong": {"_Coefficient": _Coefficient},
    "_methods.borel": {"BorelPade": _Borel},
    "_methods.report": {"_trace": _trace_of_0_1},
    "_methods.result": {"History": _History},
    "_methods.view": {"View": _View},
}
