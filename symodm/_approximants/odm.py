"""The order-dependent mapping of Zinn-Justin and Jentschura: Σ P_ℓ(ρ_k) λ**ℓ, cut at ℓ = k."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import sympy
from gmpy2 import mpc

from .._numbers.aliases import NumberLike
from .._numbers.arrays import Array, conjugate, log_sizes, real_part
from .._numbers.conversion import Scalar
from .._numbers.coupling import Point
from .._numbers.points import Points
from .._numbers.side import Side
from .._numbers.way_in import as_option
from .._odm.mapping_choice import checked_mapping
from .._odm.polynomial import own_mapping
from .._odm.rules import NAMED_RULES, checked_rho, rho_by_rule
from .._pickles import Picklable
from .._readings.viewing import literal_view, views
from .._result.history import Trace
from .._runtime.errors import SymodmError
from .._runtime.progress import progress
from .._series.series import Series
from .family import Approximant, Orders, Parameter, Parameters
from .odm_pade import InLambda, mappings

Rule: TypeAlias = NumberLike | Callable[[int], NumberLike]


@dataclass(frozen=True)
class ODM(Picklable):
    """The method ``"odm"``, with options. `mapping` is as for `polynomial`, and `rho` is the rule for ρ_k:

    - ``"auto"``: the real ρ at which the approximants are steadiest.
    - ``"zero"``, ``"stationary"``: the zero of P_k, or of P′_k, with the largest real part.
    - ``"mixed"``: the one of their larger zeros where both P_k and P′_k are small.
    - ``"asymptotic"``: the law of the saddle analysis, with a correction fitted to the stationary zeros.
    - a number, or a function of k.

    With any rule but ``"auto"`` the value is exactly the paper's k-th approximant. For a complex ρ it is the mean
    over ρ and its conjugate.

    >>> import symodm as so
    >>> r = so.resum(so.models.cubic_integral(30), so.oo, method=so.ODM(rho="stationary"))
    >>> f"{r:.3f}"
    '1.121'
    """

    rho: Rule = "auto"
    mapping: str | sympy.Expr = "standard"

    def __post_init__(self) -> None:
        object.__setattr__(self, "rho", as_option(self.rho, "rho"))
        checked_mapping(self.mapping)
        if not (callable(self.rho) or (isinstance(self.rho, str) and self.rho in ("auto", *NAMED_RULES))):
            checked_rho(self.rho)


def odm_family(options: ODM, s: Series, order: int, side: Side | None) -> "Truncation":
    """For a series with its α and β. A rule may read the orders beyond `order`."""
    short = s.truncate(order)
    if not (isinstance(options.rho, str) and options.rho == "auto"):
        rule = _frozen(options.rho, order)
        return ByRule(literal_view(short), *own_mapping(s, options.mapping), s, rule, options.mapping)
    view = views(short, side)[0]
    [(mapping, gamma)] = mappings(view, options.mapping)
    return Truncation(view, mapping, gamma)


@dataclass(frozen=True, eq=False)
class Truncation(InLambda):
    """The truncated series in λ, with ρ chosen from a grid."""

    name = "odm"

    def approximants(self, parameters: Parameters, h: Points, orders: Orders, sample: int) -> Array:
        window = self.across(parameters, sample)
        upper = window.truncated(h, orders)
        if not isinstance(parameters[0], mpc) or not self.view.real:
            return upper
        if not h.turns.any() or h.infinite:
            return real_part(upper)
        # The approximant at the conjugate ρ is the conjugate of that at the conjugate h.
        lower = window.truncated(h.mapped("conjugate", lambda point: Point(point.modulus, -point.turn)), orders)
        return np.asarray((upper + conjugate(lower)) / 2)

    def choose(self, g: Points) -> list[Parameter]:
        """For each g, the ρ at which the last terms, and the change to the neighbouring ρ, are smallest."""
        k, rhos = self.view.order, self.lattice(per_octave=10, shift=0.2)[:-1]
        values = self.values(rhos, g, (k, max(k - 1, 0), max(k - 2, 0)))
        with np.errstate(all="ignore"):
            steps = log_sizes(values[:, 1:, :1] - values[:, 1:, 1:]).max(axis=-1)
            changes = np.logaddexp(*(x * math.log(10) for x in (steps, log_sizes(np.diff(values[..., 0])))))
        return [rhos[j + 1] for j in changes.argmin(axis=-1)]

    def history(self, parameter: Parameter, g: Point) -> Trace:
        steps = []
        for k in progress(range(1, self.view.order + 1), "history"):
            family = self.truncated(k)
            with suppress(SymodmError):  # the rule may have no ρ at this order
                rho = parameter if k == self.view.order else family.choose(Points([g]))[0]
                steps.append((self.view.own_order(k), Approximant(family, rho).at(g), self.rho(rho)))
        return steps


@dataclass(frozen=True, eq=False)
class ByRule(Truncation):
    """The truncated series in λ, with the ρ that a rule gives."""

    series: Series
    rule: Rule | tuple[Scalar | None, ...]
    mapping_choice: str | sympy.Expr

    def choose(self, g: Points) -> list[Parameter]:
        k = self.view.order
        rule = self.rule[k] if isinstance(self.rule, tuple) else self.rule
        return [rho_by_rule(rule, self.series, k, self.mapping_choice)] * len(g)


def _frozen(rule: Rule, order: int) -> Rule | tuple[Scalar | None, ...]:
    """A function of k as the tuple of its values, since the function may have changed when the history is read."""
    if not callable(rule) or hasattr(rule, "is_number") or hasattr(rule, "_mpf_"):
        return rule
    values: list[Scalar | None] = [None] * order + [checked_rho(rule(order))]
    for k in range(1, order):
        with suppress(ArithmeticError, LookupError, TypeError, ValueError):
            values[k] = checked_rho(rule(k))
    return tuple(values)
